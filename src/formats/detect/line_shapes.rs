//! Tests on single lines, by which formats are told apart.

use crate::formats::{
    lines::{content_lines, tokens},
    nltk,
};

/// The lines that are neither comments nor directives.
pub(super) fn significant_lines(text: &str) -> impl Iterator<Item = &str> {
    let is_comment = |line: &str| line.starts_with('#') && !line.starts_with("#include");
    content_lines(text).filter(move |line| !is_comment(line) && !line.starts_with('%'))
}

pub(super) fn is_weight_first(line: &str) -> bool {
    let mut tokens = tokens(line);
    let has_weight = tokens.next().is_some_and(is_number);
    has_weight && tokens.next().is_some_and(|head| head != "~") && !nltk::is_rule(line)
}

pub(super) fn mostly(lines: &[&str], holds: impl Fn(&str) -> bool) -> bool {
    lines.iter().filter(|line| holds(line)).count() * 2 > lines.len()
}

pub(super) fn ends_in_number(line: &str) -> bool {
    let mut from_end = line.split_whitespace().rev();
    from_end.next().is_some_and(is_number) && from_end.next() != Some("@")
}

pub(super) fn is_number(token: &str) -> bool {
    token.contains(|c: char| c.is_ascii_digit()) && token.parse::<f64>().is_ok()
}
