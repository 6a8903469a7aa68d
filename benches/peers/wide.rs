//! Wide-coverage feature grammars: how many sentences parse, and what each costs.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Instant,
};

use treefold::{Format, Grammar};

use crate::{Result, command, table};

const COLUMNS: &[&str] =
    &["grammar", "sentences", "words", "parsed", "whole run", "memory", "loading", "median", "slowest"];

/// Counts the sentences in `NAME.txt` and each `NAME.PART.txt`, for each `NAME.gram` and `NAME.fcfg` in `folder`.
pub fn run(folder: &Path) -> Result {
    table::heading("Feature grammars", COLUMNS);
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    files.sort();
    let is_wide = |file: &&PathBuf| matches!(Format::of_path(file), Some(Format::Xtag | Format::Fcfg));
    for grammar in files.iter().filter(is_wide) {
        for corpus in files.iter().filter(|file| is_corpus_of(file, grammar)) {
            measure(grammar, corpus)?;
        }
    }
    Ok(())
}

fn name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_corpus_of(file: &Path, grammar: &Path) -> bool {
    let file = name(file);
    file.ends_with(".txt") && file.split('.').next() == name(grammar).split('.').next()
}

fn measure(grammar: &Path, corpus: &Path) -> Result {
    let text = fs::read_to_string(corpus)?;
    let sentences: Vec<String> =
        text.lines().filter(|line| !line.trim().is_empty()).map(String::from).collect();
    let lengths = sentences.iter().map(|sentence| sentence.split_whitespace().count());
    let (shortest, longest) = lengths.clone().min().zip(lengths.max()).ok_or("a file has no sentences")?;
    let run = command::measure("count", grammar, &sentences, 1)?;
    let parsed = run.answers.iter().filter(|answer| answer["accepted"] == true).count();

    let started = Instant::now();
    let mut parser = Grammar::open(grammar)?.parser();
    let loading = started.elapsed().as_secs_f64();
    let mut times = Vec::new();
    for sentence in &sentences {
        let started = Instant::now();
        parser.parse(sentence)?.count()?;
        times.push(started.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);

    table::row(&[
        &format!("`{}`", name(grammar)),
        &format!("{} in `{}`", sentences.len(), name(corpus)),
        &format!("{shortest} to {longest}"),
        &parsed.to_string(),
        &table::time(run.whole),
        &run.megabytes.map_or_else(String::new, |megabytes| format!("{megabytes:.0} MB")),
        &table::time(loading),
        &table::time(times[times.len() / 2]),
        &table::time(times[times.len() - 1]),
    ]);
    Ok(())
}
