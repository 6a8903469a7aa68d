//! The rows of a file, cut at white space.

use std::{borrow::Cow, sync::Arc};

use smallvec::SmallVec;

use crate::{
    formats::lines::tokens,
    text::Source,
    tree::{Scanner, quoted},
};

/// A line that is neither blank nor a comment.
#[derive(Clone)]
pub(super) struct TokenRow<'a> {
    line: &'a str,
    /// Slices of the line. White space within quotes does not end one.
    pub tokens: SmallVec<[&'a str; 8]>,
}

/// The lines that are neither blank nor comments, trimmed.
pub(super) fn content(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

impl<'a> TokenRow<'a> {
    pub fn new(line: &'a str) -> Self {
        if !line.contains('"') {
            return Self { line, tokens: tokens(line).collect() };
        }
        let mut tokens = SmallVec::new();
        // Once a quote has failed to close, looking again from each later one would take quadratic time.
        let mut quotes_close = true;
        let mut token_start = line;
        while !token_start.is_empty() {
            let mut rest = token_start;
            loop {
                rest = rest.trim_start_matches(|it: char| !(it.is_whitespace() || quotes_close && it == '"'));
                if !rest.starts_with('"') {
                    break;
                }
                match quoted(rest) {
                    Ok((after, _)) => rest = after,
                    Err(_) => quotes_close = false,
                }
            }
            tokens.push(&token_start[..token_start.len() - rest.len()]);
            token_start = rest.trim_start();
        }
        Self { line, tokens }
    }

    /// The text from the start of token `first` to the end of the last token.
    pub fn text_from(&self, first: usize) -> &'a str {
        let offset = |token: &str| token.as_ptr() as usize - self.line.as_ptr() as usize;
        let end = self.tokens.last().map_or(0, |last| offset(last) + last.len());
        &self.line[self.tokens.get(first).map_or(end, |token| offset(token))..end]
    }

    /// The tokens before the first one from `from` on that begins a comment.
    pub fn uncommented(&self, from: usize) -> &[&'a str] {
        let comment = (from..self.tokens.len()).find(|&at| self.tokens[at].starts_with('#'));
        &self.tokens[..comment.unwrap_or(self.tokens.len())]
    }
}

/// Splits `@ 0.5` or `@0.5` off the end of a line's tokens.
pub(super) fn split_weight<'t, 'a>(tokens: &'t [&'a str]) -> (&'t [&'a str], Option<&'a str>) {
    let numeric =
        |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || ".-+".contains(first));
    match tokens {
        [body @ .., "@", weight] if body.len() >= 3 => (body, Some(weight)),
        [body @ .., last] if body.len() >= 3 && last.strip_prefix('@').is_some_and(numeric) => {
            (body, Some(&last[1..]))
        }
        _ => (tokens, None),
    }
}

/// Whether a token could be a column of a flat line, rather than a piece of tree text.
pub(super) fn is_column(token: &str) -> bool {
    token.len() == 1 || !token.contains(['(', ')']) || unquote(token).1
}

/// Whether a tree line's children are in brackets. `X{(a b)}` may go without its outer pair, but `X{(a)` is threaded.
pub(super) fn is_in_brackets(source: &Arc<Source>, children: &str) -> bool {
    let is_threaded = || {
        let mut scanner = Scanner::new(source, children);
        scanner.tree().is_ok() && !scanner.rest.starts_with('}')
    };
    children.starts_with('(') || children.contains('{') && children.contains(")}") && !is_threaded()
}

/// A token's text without its quotes, and whether it had them.
pub(super) fn unquote(token: &str) -> (Cow<'_, str>, bool) {
    if !token.starts_with('"') {
        return (token.into(), false);
    }
    match quoted(token) {
        Ok(("", text)) => (text, true),
        _ => (token.into(), false),
    }
}

pub(super) fn is_number(token: &str) -> bool {
    !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit())
}
