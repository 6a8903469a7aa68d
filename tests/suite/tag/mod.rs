//! Tree-adjoining grammars, and the other grammars with features.

mod enumeration;
mod fcfg;
mod growth;
mod inputs;
mod textbook;
mod tulipac;
mod weights;
mod xmg;
mod xtag;

use treefold::Grammar;

fn count(grammar: &Grammar, sentence: &str) -> String {
    grammar.parser().parse(sentence).unwrap().count().unwrap().to_string()
}

fn counts(grammar: &Grammar, sentences: &[&str]) -> String {
    sentences.iter().map(|sentence| count(grammar, sentence)).collect::<Vec<_>>().join(" ")
}

/// The derived trees of a sentence, sorted.
fn trees(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let forest = grammar.parser().parse(sentence).unwrap();
    let mut trees: Vec<String> = forest.parses().map(|parse| parse.unwrap().tree().to_string()).collect();
    trees.sort();
    trees
}

/// The best tree of a sentence, with its features.
fn features(grammar: &Grammar, sentence: &str) -> String {
    let parse = grammar.parser().parse(sentence).unwrap().best().unwrap().unwrap();
    parse.feature_tree().unwrap().to_string()
}

/// The features that are blamed for a rejection.
fn blamed(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let clashes = grammar.clashes(&grammar.parser().parse(sentence).unwrap()).unwrap();
    clashes.into_iter().map(|clash| clash.feature).collect()
}
