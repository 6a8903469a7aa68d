//! The fields of a Hiero rule, and the tokens on its two sides.

use crate::formats::cursor::{Read, fault};

pub(super) const SEPARATOR: &str = "|||";
pub(super) const EMPTY: &str = "<eps>";

/// `[head] ||| source ||| target ||| features ||| alignment`
pub(super) struct RuleFields<'a> {
    pub head: &'a str,
    pub source: &'a str,
    pub target: &'a str,
    pub features: Option<&'a str>,
    pub alignment: &'a str,
    /// cdec's tree annotation, or whatever else follows.
    pub extra: &'a str,
}

pub(super) fn fields(line: &str) -> Read<'_, RuleFields<'_>> {
    let mut rest = Some(line);
    let mut next = || {
        let (field, after) = split_field(rest?);
        rest = after;
        Some(field)
    };
    let (Some(head), Some(source), Some(target)) = (next(), next(), next()) else {
        return fault(line, "expected a rule: `[X] ||| source ||| target ||| features`");
    };
    let head = head.trim();
    let Some(head) = in_brackets(head).filter(|name| !name.contains(char::is_whitespace)) else {
        return fault(head, format!("expected a nonterminal in brackets, such as `[X]`, but found `{head}`"));
    };
    let features = next();
    let alignment = next().unwrap_or_default();
    Ok(RuleFields { head, source, target, features, alignment, extra: rest.unwrap_or_default().trim() })
}

/// Splits at the first separator that is not a part of a word.
fn split_field(text: &str) -> (&str, Option<&str>) {
    // Fields are short, so a plain loop beats setting up a search.
    for at in (0..text.len()).filter(|&at| text.as_bytes()[at] == b'|') {
        let before = &text[..at];
        if let Some(after) = text[at..].strip_prefix(SEPARATOR)
            && !before.ends_with(|c: char| !c.is_whitespace() && c != ']')
            && !after.starts_with(|c: char| !c.is_whitespace() && c != '[')
        {
            return (before, Some(after));
        }
    }
    (text, None)
}

fn in_brackets(token: &str) -> Option<&str> {
    token
        .strip_prefix('[')?
        .strip_suffix(']')
        .filter(|inside| !inside.is_empty() && !inside.contains(['[', ']']))
}

/// `[X,1]`. The source may leave out the number, and the target the label.
pub(super) struct Nonterminal<'a> {
    pub label: Option<&'a str>,
    pub link: Option<usize>,
}

pub(super) fn source_nonterminal(token: &str) -> Option<Nonterminal<'_>> {
    let inside = in_brackets(token)?;
    let unnumbered = (!inside.contains(',')).then_some(Nonterminal { label: Some(inside), link: None });
    unnumbered.or_else(|| linked(inside))
}

pub(super) fn target_nonterminal(token: &str) -> Option<Nonterminal<'_>> {
    let inside = in_brackets(token)?;
    linked(inside).or_else(|| Some(Nonterminal { label: None, link: Some(link(inside)?) }))
}

fn linked(inside: &str) -> Option<Nonterminal<'_>> {
    let (label, digits) = inside.rsplit_once(',').filter(|(label, _)| !label.is_empty())?;
    Some(Nonterminal { label: Some(label), link: Some(link(digits)?) })
}

fn link(digits: &str) -> Option<usize> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}
