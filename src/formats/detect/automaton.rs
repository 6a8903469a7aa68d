//! Whether columns of names are an automaton. Almost any table can be read as one, so this requires evidence.
//!
//! | text | automaton? | because |
//! |---|---|---|
//! | `3`, `0 ~`, ... | yes | only an automaton has that header |
//! | `S S A B`, `a A ~`, `b B ~` | yes | it has lines without children, and other lines have their states as children |
//! | `wren noun sg`, `sings verb sg` | no | no line has `noun` or `verb` as a child |
//! | `S NP VP 0.5`, `NP NP PP 0.2` | no | an automaton's weights follow an `@` |
//! | `S S A b`, `A A a a` | with a warning | the states recur as children, but nothing else is typical of an automaton |
//! | `3`, `S NP VP`, `NP Det N` | no | no line has three children |

use super::line_shapes::{ends_in_number, is_number, is_weight_first, mostly, significant_lines};
use crate::{
    Numbered,
    formats::lines::{content_lines, tokens},
};

/// What shows that a file is an automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// Something that only automata are written with, such as `~`.
    Syntax,
    /// Only that its states recur as children.
    Columns,
}

/// `sample` has the first significant lines of `text`.
pub(super) fn evidence_of_automaton(text: &str, sample: &[&str]) -> Option<Evidence> {
    if mostly(sample, |line| tokens(line).any(|token| token == "|||")) {
        return None;
    }
    // A title of up to three lines and its underline may stand above the header.
    let opening: Vec<Vec<&str>> = sample.iter().take(6).map(|line| columns(line)).collect();
    let dimension = opening.iter().find_map(|row| match row[..] {
        [number] | [number, _, "~"] if number.bytes().all(|byte| byte.is_ascii_digit()) => {
            number.parse().ok()
        }
        _ => None,
    });
    let names_empty_tree = opening.iter().any(|row| matches!(row[..], [_, "~"]));
    let has_header = dimension.is_some() && names_empty_tree;
    if has_header || mostly(sample, |line| is_childless(line) || has_tree(line)) {
        return Some(Evidence::Syntax);
    }
    if mostly(sample, has_bare_fraction) {
        return None;
    }
    let has_own_syntax = names_empty_tree
        || significant_lines(text)
            .any(|line| is_childless(line) || has_tree(line) || line.ends_with(" 0 0 0"))
        || content_lines(text).any(|line| line.starts_with("%start "));
    // Many tables begin with a count of their rows, which is no dimension.
    let has_dimension = dimension.is_some_and(|dimension| sample.iter().any(|line| fits(line, dimension)));
    if has_own_syntax || has_dimension {
        return is_linked(text, true).then_some(Evidence::Syntax);
    }
    (is_flat(sample) && is_linked(text, false)).then_some(Evidence::Columns)
}

/// Whether a line has a column of children for each dimension, or a tree of them.
fn fits(line: &str, dimension: usize) -> bool {
    let names = names(line);
    let children = names.get(2..).unwrap_or_default();
    children.len() == dimension || children.iter().any(|child| child.contains('('))
}

/// `LABEL STATE ~`
fn is_childless(line: &str) -> bool {
    tokens(line).nth(2) == Some("~") && tokens(line).nth(3).is_none_or(|next| next.starts_with(['@', '#']))
}

/// Whether a line has threaded text, such as `a(b,~)`.
fn has_tree(line: &str) -> bool {
    line.contains("~)") || line.contains("(~") || line.contains("~,")
}

/// Whether a number such as `0.5` stands where an automaton has a name.
fn has_bare_fraction(line: &str) -> bool {
    names(line).iter().any(|name| name.contains('.') && is_number(name))
}

/// A name with no line is a word, so flat lines need no other syntax. But then they all have one length, with at least
/// two children, and one of them is of `S` or has its label as its state.
fn is_flat(sample: &[&str]) -> bool {
    let rows: Vec<Vec<&str>> = sample.iter().map(|line| names(line)).collect();
    rows.iter().all(|row| row.len() >= 4 && row.len() == rows[0].len())
        && rows.iter().any(|row| row[0] == row[1] || row[..2].contains(&"S"))
        && !mostly(sample, |line| is_weight_first(line) || ends_in_number(line))
}

/// The tokens before a weight or a comment.
fn names(line: &str) -> Vec<&str> {
    tokens(line).take_while(|token| !token.starts_with(['@', '#'])).collect()
}

/// The tokens before a comment.
fn columns(line: &str) -> Vec<&str> {
    tokens(line).take_while(|token| !token.starts_with('#')).collect()
}

/// Whether most states occur as children. In a lexicon, the second column is not met again further right.
///
/// With `by_label`, a line's label may be the child in place of its state.
fn is_linked(text: &str, by_label: bool) -> bool {
    let mut children = Numbered::default();
    for line in significant_lines(text) {
        children.extend(tokens(line).skip(2).flat_map(|token| token.split(['(', ')', ',', '[', ']'])));
    }
    let mut states = Numbered::default();
    let mut referenced = Numbered::default();
    for line in significant_lines(text) {
        let mut tokens = tokens(line);
        if let (Some(label), Some(state), Some(_)) = (tokens.next(), tokens.next(), tokens.next()) {
            states.insert(state);
            if children.contains(state) || by_label && children.contains(label) {
                referenced.insert(state);
            }
        }
    }
    // The start need not be any line's child.
    let min_referenced = if by_label { states.len() / 2 } else { (states.len() * 2 / 3).max(1) };
    !states.is_empty() && referenced.len() >= min_referenced
}
