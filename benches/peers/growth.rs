//! How time and memory grow with the sentence, the grammar, the corpus and the cores.

use std::path::Path;

use crate::{
    Result, Size,
    command::{self, Run},
    dense, feature_tag, grammars, table,
};

pub fn run(size: Size) -> Result {
    table::heading("Growth", &["change", "time before", "after", "ratio", "memory before", "after"]);
    lengths(size)?;
    rules_and_corpus(size)?;
    let feature_tag = |trees| {
        let grammar = command::scratch("features.tag", &feature_tag::grammar(trees, 36))?;
        sentences("count", &grammar, &feature_tag::sentences(), 1)
    };
    let [few, many] = size.pick([400, 4000], [80, 160]);
    let change = format!("TAG with 36 features, {} trees", from_to(few, many));
    report(&change, [feature_tag(few)?, feature_tag(many)?]);
    Ok(())
}

fn from_to(before: usize, after: usize) -> String {
    format!("{} to {}", table::number(before), table::number(after))
}

fn lengths(size: Size) -> Result {
    let copy = |length: usize| {
        let mut random = fastrand::Rng::with_seed(0);
        String::from_iter((0..length / 2).map(|_| random.char('a'..='b'))).repeat(2)
    };
    let abcd = |length: usize| ["a", "b", "c", "d"].map(|word| word.repeat(length / 4)).concat();
    let pick = |full| size.pick(full, [8, 16]);
    length("dense TAG", grammars::DENSE_TAG, dense::words, pick([60, 120]))?;
    length("dense CFG", grammars::DENSE_CFG, dense::words, pick([2000, 4000]))?;
    length("copy language", grammars::COPY, copy, pick([4000, 40_000]))?;
    length("aⁿbⁿcⁿdⁿ", grammars::ABCD, abcd, pick([4000, 40_000]))
}

fn length(name: &str, grammar: &str, line: fn(usize) -> String, [short, long]: [usize; 2]) -> Result {
    let grammar = command::scratch("growth.mcfg", grammar)?;
    let run = |length| sentences("recognize", &grammar, &[line(length)], 1);
    report(&format!("{name}, {} words", from_to(short, long)), [run(short)?, run(long)?]);
    Ok(())
}

fn rules_and_corpus(size: Size) -> Result {
    let small = command::scratch("small.cfg", &grammars::sparse_cfg(1))?;
    let large = command::scratch("large.cfg", &grammars::sparse_cfg(10))?;
    let corpus = command::samples(&small, 10..=30, size.pick(500, 5))?;
    let count = |grammar, copies, threads| {
        sentences("count", grammar, &vec![corpus.clone(); copies].concat(), threads)
    };
    report(
        "2,000 to 20,000 rules, for words that the sentences lack",
        [count(&small, 1, 1)?, count(&large, 1, 1)?],
    );
    let change = format!("{} sentences", from_to(corpus.len(), 10 * corpus.len()));
    report(&change, [count(&small, 1, 1)?, count(&small, 10, 1)?]);
    report("2 cores to 1", [count(&small, 10, 2)?, count(&small, 10, 1)?]);
    Ok(())
}

/// A word that no grammar has goes first, so that loading is over when the clock starts.
fn sentences(verb: &str, grammar: &Path, lines: &[String], threads: usize) -> Result<Run> {
    let mut run = command::measure(verb, grammar, &[&["?".to_owned()], lines].concat(), threads)?;
    run.answers.remove(0);
    run.all_accepted()
}

fn report(change: &str, runs: [Run; 2]) {
    let [before, after] = runs.each_ref().map(|run| run.after_first);
    let [held, holds] =
        runs.map(|run| run.megabytes.map_or(String::new(), |megabytes| format!("{megabytes:.0} MB")));
    table::row(&[
        change,
        &table::time(before),
        &table::time(after),
        &table::ratio(after / before),
        &held,
        &holds,
    ]);
}
