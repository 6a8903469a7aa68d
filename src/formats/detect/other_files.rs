//! Names the kind of file that was given in place of a grammar.

use super::line_shapes::{ends_in_number, is_weight_first, mostly};
use crate::formats::lines::tokens;

/// What a file that is no grammar seems to be.
pub(super) fn kind_of_file(lines: &[&str]) -> Option<&'static str> {
    let first = lines.first()?;
    let has_columns = |min: usize| move |line: &str| tokens(line).count() >= min;
    Some(if mostly(lines, |line| line.contains("|||")) {
        "a phrase table or a parallel corpus, since its lines have `|||` but no `[X]` first"
    } else if first.starts_with('(') {
        "a treebank"
    } else if first.starts_with(['{', '[']) {
        "JSON or a configuration file"
    } else if first.starts_with("\\data\\") {
        "a language model"
    } else if mostly(lines, |line| line.contains("->") || line.contains("::=") || line.contains('→')) {
        "context-free rules below a first line that is not a rule"
    } else if mostly(lines, |line| matches!(tokens(line).nth(1), Some("=" | ":" | ":=" | "=>"))) {
        "settings, or rules in a notation that is not read; context-free rules are written `S -> NP 'sleeps'`"
    } else if mostly(lines, |line| line.split('\t').count() >= 8 && is_weight_first(line)) {
        "a dependency treebank"
    } else if mostly(lines, |line| has_columns(3)(line) && is_weight_first(line)) {
        "counts, or weight-first rules without `ROOT`"
    } else if mostly(lines, |line| tokens(line).count() == 2 && ends_in_number(line)) {
        "a list of weights"
    } else if mostly(lines, |line| has_columns(3)(line) && ends_in_number(line)) {
        "a lexicon, or a table of rules with their weights last"
    } else if mostly(lines, |line| {
        line.contains('\t') || line.contains(',') && !has_columns(2)(line) || tokens(line).count() == 2
    }) {
        "a lexicon or a table"
    } else if mostly(lines, has_columns(3)) {
        "sentences or a lexicon"
    } else {
        return None;
    })
}
