//! Wide-coverage feature grammars: how many sentences parse, and what each costs.

use std::path::{Path, PathBuf};

use treefold::{Format, Grammar};

use crate::{
    Result, command,
    real::{self, file_name},
    table, timing,
};

const COLUMNS: &[&str] =
    &["grammar", "sentences", "words", "parsed", "whole run", "memory", "loading", "median", "slowest"];

/// Counts the sentences in `NAME.txt` and each `NAME.PART.txt`, for each `NAME.gram` and `NAME.fcfg` in `folder`.
pub fn run(folder: &Path) -> Result {
    table::heading("Feature grammars", COLUMNS);
    let files = real::files_in(folder)?;
    let is_wide = |file: &&PathBuf| matches!(Format::of_path(file), Some(Format::Xtag | Format::Fcfg));
    for grammar in files.iter().filter(is_wide) {
        for corpus in files.iter().filter(|file| is_corpus_of(file, grammar)) {
            measure(grammar, corpus)?;
        }
    }
    Ok(())
}

fn is_corpus_of(file: &Path, grammar: &Path) -> bool {
    let file = file_name(file);
    file.ends_with(".txt") && file.split('.').next() == file_name(grammar).split('.').next()
}

fn measure(grammar: &Path, corpus: &Path) -> Result {
    let sentences = real::sentences_in(corpus)?;
    let lengths = sentences.iter().map(|sentence| sentence.split_whitespace().count());
    let shortest = lengths.clone().min().unwrap_or_default();
    let longest = lengths.max().unwrap_or_default();
    let run = command::measure("count", grammar, &sentences, 1)?;
    let parsed = run.answers.iter().filter(|answer| answer["accepted"] == true).count();

    let loading = timing::once(|| Ok(Grammar::open(grammar)?.parser()))?;
    let mut parser = loading.value;
    let mut times = Vec::new();
    for sentence in &sentences {
        times.push(timing::once(|| Ok(parser.parse(sentence)?.count()?))?.seconds);
    }
    times.sort_by(f64::total_cmp);

    table::row(&[
        &format!("`{}`", file_name(grammar)),
        &format!("{} in `{}`", sentences.len(), file_name(corpus)),
        &format!("{shortest} to {longest}"),
        &parsed.to_string(),
        &table::time(run.whole),
        &run.megabytes.map_or_else(String::new, |megabytes| format!("{megabytes:.0} MB")),
        &table::time(loading.seconds),
        &table::time(times[times.len() / 2]),
        &table::time(times[times.len() - 1]),
    ]);
    Ok(())
}
