//! What lattices, scores, marginals and surprisal cost, each against the plain work that is most like it.
//!
//! These run in the library, on inputs that are built beforehand.

use fastrand::Rng;
use treefold::{Forest, Grammar, Input, Lattice, LatticeArc, Limits, ScoredSentence, Sentence};

use crate::{Result, Size, command, grammars, pcfg::Pcfg, table, timing};

const COLUMNS: &[&str] = &["grammar", "work", "time", "against", "its time", "ratio"];

pub fn run(size: Size) -> Result {
    table::heading("Lattices, scores, marginals and surprisal", COLUMNS);
    let pcfg = Pcfg::treebank_shaped(size.pick(3000, 50));
    let lines = size.pick(pcfg.sentences(20..=30, 10), pcfg.sentences(4..=8, 2));
    measure("treebank-shaped PCFG", &Grammar::open(pcfg.write("treebank")?)?, &lines)?;

    let path = grammars::write_lcfrs()?;
    let lines = command::samples(&path, size.pick(10..=12, 4..=5), size.pick(5, 2))?;
    measure("PLCFRS with gaps", &Grammar::open(path)?, &lines)
}

fn measure(name: &str, grammar: &Grammar, lines: &[String]) -> Result {
    let sentences = Vec::from_iter(lines.iter().map(|line| Sentence::new(line.split_whitespace())));
    let vocabulary = Vec::from_iter(lines.iter().flat_map(|line| line.split_whitespace()));
    let plain = Vec::from_iter(sentences.iter().cloned().map(Input::from));
    let mut random = Rng::with_seed(0);
    let mut inputs = |make: &dyn Fn(&Sentence, &mut Rng) -> Result<Input>| {
        sentences.iter().map(|sentence| make(sentence, &mut random)).collect::<Result<Vec<_>>>()
    };
    let row = |work: &str, seconds: f64, against: &str, its_seconds: f64| {
        let ratio = table::ratio(seconds / its_seconds);
        table::row(&[name, work, &table::time(seconds), against, &table::time(its_seconds), &ratio]);
    };

    let inside = seconds(grammar, &plain, log_inside)?;
    let row_against_inside = |work, seconds| row(work, seconds, "`log_inside` of the sentences", inside);
    let lattices = inputs(&|sentence, random| lattice(sentence, &vocabulary, random))?;
    row_against_inside("lattices with five arcs a state", seconds(grammar, &lattices, log_inside)?);
    let with_spans = inputs(&|sentence, random| with_span_scores(sentence, grammar, random))?;
    row_against_inside("a score for every span and label", seconds(grammar, &with_spans, log_inside)?);
    let with_tags = inputs(&|sentence, random| with_tag_scores(sentence, grammar, random))?;
    row_against_inside("a score for every word and tag", seconds(grammar, &with_tags, log_inside)?);
    let marginals = seconds(grammar, &plain, |forest| Ok(forest.marginals()?.log_inside()))?;
    row_against_inside("marginals", marginals);

    let score = seconds(grammar, &plain, |forest| Ok(forest.log_inside()? + forest.log_best()?))?;
    let predictor = grammar.predictor(&Limits::default())?;
    let surprisal =
        seconds(grammar, &plain, |forest| Ok(predictor.surprisal(forest, 0)?.log_prefix.iter().sum()))?;
    row("surprisal of every word", surprisal, "`score`", score);
    Ok(())
}

fn log_inside(forest: &Forest) -> Result<f64> {
    Ok(forest.log_inside()?)
}

/// The time that `log_weight` takes for all the inputs, each of which must have some weight.
fn seconds(grammar: &Grammar, inputs: &[Input], log_weight: impl Fn(&Forest) -> Result<f64>) -> Result<f64> {
    let mut parser = grammar.parser();
    let mut answer = |input| log_weight(&parser.parse_input(input)?);
    // Whatever is prepared on first use is prepared here.
    answer(&inputs[0])?;
    let total = timing::quickest(|| inputs.iter().map(&mut answer).sum::<Result<f64>>())?;
    if total.value.is_finite() { Ok(total.seconds) } else { Err("an input has no weight".into()) }
}

/// Each state keeps its word, and gets four arcs with other words. Two of those skip one or two states.
fn lattice(sentence: &Sentence, vocabulary: &[&str], random: &mut Rng) -> Result<Input> {
    let last_state = sentence.words().len();
    let mut arcs = Vec::new();
    for (state, word) in sentence.words().iter().enumerate() {
        arcs.push(LatticeArc::new(state, state + 1, Some(word), 0.0));
        for distance in [1, 1, 2, 3] {
            let other = vocabulary[random.usize(..vocabulary.len())];
            arcs.push(LatticeArc::new(state, last_state.min(state + distance), Some(other), -random.f64()));
        }
    }
    Ok(Lattice::new(arcs, 0, &[(last_state, 0.0)])?.into())
}

fn with_span_scores(sentence: &Sentence, grammar: &Grammar, random: &mut Rng) -> Result<Input> {
    let labels = grammar.labels();
    let positions = sentence.words().len() + 1;
    let mut scored = ScoredSentence::new(sentence.clone());
    scored.score_span_table(&labels, &random_scores(positions * positions * labels.len(), random))?;
    Ok(scored.into())
}

fn with_tag_scores(sentence: &Sentence, grammar: &Grammar, random: &mut Rng) -> Result<Input> {
    let tags = grammar.tags();
    let mut scored = ScoredSentence::new(sentence.clone());
    scored.set_tag_table(&tags, &random_scores(sentence.words().len() * tags.len(), random))?;
    Ok(scored.into())
}

fn random_scores(count: usize, random: &mut Rng) -> Vec<f64> {
    (0..count).map(|_| random.f64() - 0.5).collect()
}
