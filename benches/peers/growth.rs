//! How time and memory grow with the sentence, the grammar, the corpus and the cores.

use std::path::Path;

use crate::{
    Result,
    command::{self, Run},
    dense, feature_tag, grammars, sparse, table,
};

pub fn run() -> Result {
    table::heading("Growth", &["change", "time before", "after", "ratio", "memory before", "after"]);
    lengths()?;
    rules_and_corpus()?;
    let feature_tag = |trees| {
        let grammar = command::scratch("features.tag", &feature_tag::grammar(trees, 36))?;
        sentences("count", &grammar, &feature_tag::sentences(), 1)
    };
    report("TAG with 36 features, 400 to 4,000 trees", [feature_tag(400)?, feature_tag(4000)?]);
    Ok(())
}

fn lengths() -> Result {
    let copy = |length: usize| {
        let mut random = fastrand::Rng::with_seed(0);
        String::from_iter((0..length / 2).map(|_| random.char('a'..='b'))).repeat(2)
    };
    let abcd = |length: usize| ["a", "b", "c", "d"].map(|word| word.repeat(length / 4)).concat();
    length("dense TAG", grammars::DENSE_TAG, dense::words, [60, 120])?;
    length("dense CFG", grammars::DENSE_CFG, dense::words, [2000, 4000])?;
    length("copy language", grammars::COPY, copy, [4000, 40_000])?;
    length("aⁿbⁿcⁿdⁿ", grammars::ABCD, abcd, [4000, 40_000])
}

fn length(name: &str, grammar: &str, line: fn(usize) -> String, [short, long]: [usize; 2]) -> Result {
    let grammar = command::scratch("growth.mcfg", grammar)?;
    let run = |length| sentences("recognize", &grammar, &[line(length)], 1);
    report(&format!("{name}, {short} to {long} words"), [run(short)?, run(long)?]);
    Ok(())
}

fn rules_and_corpus() -> Result {
    let small = command::scratch("small.cfg", &grammars::sparse_cfg(1))?;
    let large = command::scratch("large.cfg", &grammars::sparse_cfg(10))?;
    let corpus = sparse::sentences(&small, 10..=30, 500)?;
    let count = |grammar, copies, threads| {
        sentences("count", grammar, &vec![corpus.clone(); copies].concat(), threads)
    };
    report(
        "2,000 to 20,000 rules, for words that the sentences lack",
        [count(&small, 1, 1)?, count(&large, 1, 1)?],
    );
    report("500 to 5,000 sentences", [count(&small, 1, 1)?, count(&small, 10, 1)?]);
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
