//! Looks ahead at the next trees, to detect a convention that one tree cannot prove.

use crate::treebank::labels::METADATA;

/// How many brackets are enough to judge by.
const SAMPLE_BRACKETS: usize = 4096;

/// The tokens in each of the first brackets of `text` that hold no other, but for comments and metadata.
pub(super) fn innermost_brackets(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let insides = lines.flat_map(|line| line.split('(').skip(1)).filter_map(|after| after.split_once(')'));
    let brackets = insides.map(|(inside, _)| Vec::from_iter(inside.split_whitespace()));
    let is_text = |tokens: &Vec<&str>| tokens.first().is_some_and(|first| !METADATA.contains(first));
    brackets.filter(is_text).take(SAMPLE_BRACKETS).collect()
}
