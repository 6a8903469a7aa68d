//! Inside weights and EM on a complete PCFG, against the NumPy of `inside_outside.py`. Loading is left out.

use std::ffi::OsStr;

use treefold::{ExpectedCounts, Grammar, Training, TrainingOptions};

use crate::{
    Result, Size, command,
    pcfg::Pcfg,
    python::Python,
    table,
    timing::{self, Timed},
};

/// Each side makes this many inside passes and this many steps of EM, and its quickest of each counts.
const ROUNDS: usize = 5;

/// For each round, the corpus's log likelihood.
type Rounds = Vec<Timed<f64>>;

pub fn compare(python: &Python, size: Size) -> Result {
    let pcfg = size.pick::<fn() -> Pcfg>(|| Pcfg::complete(30, 60, 500), || Pcfg::complete(3, 4, 10))();
    let sentences = size.pick(pcfg.sentences(20..=20, 20), pcfg.sentences(2..=7, 6));
    let path = pcfg.write("complete")?;
    let corpus = command::scratch("sentences.txt", &sentences.join("\n"))?;
    let rounds = ROUNDS.to_string();
    let printed =
        python.run("inside_outside.py", &[path.as_os_str(), corpus.as_os_str(), OsStr::new(&rounds)])?;
    let theirs: [Vec<(f64, f64)>; 2] = serde_json::from_value(printed)?;
    let [their_inside, their_steps] = theirs
        .map(|rounds| Rounds::from_iter(rounds.into_iter().map(|(value, seconds)| Timed { value, seconds })));

    let grammar = Grammar::open(&path)?;
    let name =
        format!("complete PCFG of {} rules, {} sentences", table::number(pcfg.rules()), sentences.len());
    report(&format!("{name}, `log_inside`"), &inside_passes(&grammar, &sentences)?, &their_inside)?;
    report(&format!("{name}, one step of EM"), &em_steps(&grammar, &sentences)?, &their_steps)
}

fn inside_passes(grammar: &Grammar, sentences: &[String]) -> Result<Rounds> {
    let mut parser = grammar.parser();
    let mut log_likelihood = || sentences.iter().map(|line| Ok(parser.parse(line)?.log_inside()?)).sum();
    (0..ROUNDS).map(|_| timing::once(&mut log_likelihood)).collect()
}

/// Each step has new weights, so it pays for whatever the parser prepares from them.
fn em_steps(grammar: &Grammar, sentences: &[String]) -> Result<Rounds> {
    let step = |training: &mut Training| {
        let mut parser = training.grammar().parser();
        let mut counts = ExpectedCounts::default();
        for line in sentences {
            counts += &parser.parse(line)?.expected_counts()?;
        }
        training.advance(&counts)?;
        Ok(counts.log_likelihood())
    };
    let mut training = grammar.training(&TrainingOptions::default())?;
    let mut steps = (0..ROUNDS).map(|_| timing::once(|| step(&mut training))).collect::<Result<Rounds>>()?;
    // The first step finds its weights prepared by the inside passes, so its time must not count.
    steps[0].seconds = f64::INFINITY;
    Ok(steps)
}

fn report(workload: &str, ours: &Rounds, theirs: &Rounds) -> Result {
    for (own, other) in ours.iter().zip(theirs) {
        let is_close = (own.value / other.value - 1.0).abs() < 1e-9;
        if !is_close {
            return Err(
                format!("NumPy gives {} and treefold {} for {workload}", other.value, own.value).into()
            );
        }
    }
    let quickest = |rounds: &Rounds| rounds.iter().map(|round| round.seconds).fold(f64::INFINITY, f64::min);
    table::comparison(workload, quickest(ours), "NumPy", quickest(theirs));
    Ok(())
}
