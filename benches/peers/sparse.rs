//! Large grammars, generated and real, against NLTK and disco-dop.

use std::{fs, ops::RangeInclusive, path::Path};

use serde_json::Value;

use crate::{Result, command, grammars, python::Python, table};

pub fn run(python: &Python, real: Option<&Path>) -> Result {
    table::heading("Large grammars", table::COMPARISON);
    let cfg = command::scratch("generated.cfg", &grammars::sparse_cfg(1))?;
    compare(python, &cfg, &sentences(&cfg, 10..=30, 100)?)?;
    let (rules, lexicon) = grammars::treebank_lcfrs();
    command::scratch("generated.lex", &lexicon)?;
    let lcfrs = command::scratch("generated.rules", &rules)?;
    compare(python, &lcfrs, &sentences(&lcfrs, 10..=20, 30)?)?;

    let mut files: Vec<_> =
        real.map(fs::read_dir).transpose()?.into_iter().flatten().collect::<std::io::Result<_>>()?;
    files.sort_by_key(fs::DirEntry::file_name);
    for grammar in files.iter().map(fs::DirEntry::path) {
        if grammar
            .extension()
            .is_some_and(|ending| ["cfg", "pcfg", "fcfg", "rules"].iter().any(|known| ending == *known))
        {
            let path = grammar.with_extension("txt");
            let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            compare(
                python,
                &grammar,
                &Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()).map(String::from)),
            )?;
        }
    }
    Ok(())
}

/// Seeded samples of a grammar's language.
pub fn sentences(grammar: &Path, lengths: RangeInclusive<usize>, wanted: usize) -> Result<Vec<String>> {
    let samples =
        command::output("generate", grammar, &["--sample", &(40 * wanted).to_string(), "--seed", "1"])?;
    let fitting = samples.lines().filter(|line| lengths.contains(&line.split_whitespace().count()));
    Ok(fitting.take(wanted).map(String::from).collect())
}

fn compare(python: &Python, grammar: &Path, sentences: &[String]) -> Result {
    let name = grammar.file_name().unwrap_or_default().to_string_lossy();
    let (verb, task, field) = if name.ends_with(".cfg") || name.ends_with(".fcfg") {
        ("count", "counted", "/count")
    } else {
        ("parse", "best trees", "/parses/0/log_weight")
    };
    let (peer, module) = if name.ends_with(".rules") { ("disco-dop", "discodop") } else { ("NLTK", "nltk") };
    let workload = format!("`{name}`, {} sentences, {task}", sentences.len());
    let ours = command::measure(verb, grammar, sentences, 1)?;
    if !python.has(module) {
        table::row(&[&workload, &table::time(ours.whole), peer, "not installed", ""]);
        return Ok(());
    }
    let theirs = python.parse(grammar, &command::scratch("sentences.txt", &sentences.join("\n"))?)?;
    for (answer, value) in ours.answers.iter().zip(&theirs.values) {
        let own = answer.pointer(field).unwrap_or(&Value::Null);
        let is_close =
            own.as_f64().zip(value.as_f64()).is_some_and(|(own, value)| (own - value).abs() < 1e-6);
        if own != value && !is_close {
            return Err(format!("{peer} gives {value} for {answer}").into());
        }
    }
    table::comparison(&workload, ours.whole, peer, theirs.seconds);
    Ok(())
}
