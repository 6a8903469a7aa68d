//! The questions about one sentence are answered by different passes, which must agree.

use treefold::{Error, Forest, Grammar, Input, Parse, Result};

use crate::{assert_close, limited_parser};

const MOST_PARSES: usize = 30;

/// Compares acceptance, count, summed and best weight, the best parses, and the forest's own grammar.
pub fn check_answers(grammar: &Grammar, input: &Input) -> Result<()> {
    let mut parser = limited_parser(grammar);
    // A forest remembers whether it is empty, so each question gets a new one.
    let accepted = parser.parse_input(input)?.accepted()?;
    let count = parser.parse_input(input)?.count()?;
    let log_inside = parser.parse_input(input)?.log_inside()?;
    let log_best = parser.parse_input(input)?.log_best()?;
    assert_eq!(accepted, count.to_u64() != Some(0), "accepted, with a count of {count}");
    assert!(log_best <= log_inside + 1e-6, "the best weight, {log_best}, is above the sum, {log_inside}");
    assert_eq!(log_best == f64::NEG_INFINITY, log_inside == f64::NEG_INFINITY, "only one weight is 0");

    let forest = parser.parse_input(input)?;
    let parses = match forest.parses().take(MOST_PARSES).collect::<Result<Vec<Parse>>>() {
        Err(Error::NoBest) => {
            assert!(count.is_infinite(), "no best parse among {count}");
            return Ok(());
        }
        parses => parses?,
    };
    let expected = count.to_u64().map_or(MOST_PARSES, |count| MOST_PARSES.min(count as usize));
    assert_eq!(parses.len(), expected, "parses listed, of {count}");
    let weights: Vec<f64> = parses.iter().map(Parse::log_weight).collect();
    assert!(weights.is_sorted_by(|a, b| a + 1e-6 >= *b), "parses out of order: {weights:?}");
    assert_close(weights.first().copied().unwrap_or(f64::NEG_INFINITY), log_best, "first parse and best");
    if parses.len() < MOST_PARSES {
        let sum: f64 = weights.iter().map(|weight| weight.exp()).sum();
        assert_close(sum.ln(), log_inside, "all parses and the summed weight");
    }
    parses.iter().for_each(check_words_of);
    if log_inside.is_finite() {
        assert_close(forest.marginals()?.log_inside(), log_inside, "the sum behind the marginals");
    }
    if accepted { check_graph(grammar, &forest) } else { Ok(()) }
}

/// The words in a tree stand at different positions.
fn check_words_of(parse: &Parse) {
    let mut positions: Vec<usize> = parse.tree().nodes().filter_map(|node| node.position()).collect();
    positions.sort_unstable();
    assert!(positions.iter().copied().eq(0..positions.len()), "word positions in {}", parse.tree());
}

fn check_graph(grammar: &Grammar, forest: &Forest) -> Result<()> {
    let text = forest.graph()?.to_grammar()?;
    let of_forest = Grammar::from_text(&text, grammar.format()).expect("a forest reads as a grammar");
    let Some(sentence) = forest.input().sentence() else { return Ok(()) };
    // A grammar's word that holds spaces is read as several words.
    if sentence.words().iter().any(|word| word.contains(char::is_whitespace)) {
        return Ok(());
    }
    let again = limited_parser(&of_forest).parse_sentence(sentence)?;
    assert_eq!(forest.count()?, again.count()?, "counts of a forest and of its grammar:\n{text}");
    Ok(())
}
