//! Tree-adjoining grammars.

mod enumeration;
mod growth;
mod tulipac;
mod xmg;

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
