//! The rows of a file, cut at white space.

use std::borrow::Cow;

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::take_while,
    character::complete::satisfy,
    combinator::recognize,
    multi::{many0, many1_count},
    sequence::preceded,
};

use crate::tree::quoted;

/// A line that is neither blank nor a comment.
#[derive(Clone)]
pub(super) struct Row<'a> {
    line: &'a str,
    /// Slices of the line. White space within quotes does not end one.
    pub tokens: Vec<&'a str>,
}

pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| Row { line, tokens: tokens(line).map_or_else(|_| vec![line], |(_, tokens)| tokens) })
}

fn tokens(line: &str) -> IResult<&str, Vec<&str>> {
    // Once a quote has failed to close, looking again from each later one would take quadratic time.
    let mut closes = true;
    let in_quotes = move |input: &'_ str| -> Option<usize> {
        if !closes || !input.starts_with('"') {
            return None;
        }
        let length = quoted(input).ok().map(|(rest, _)| input.len() - rest.len());
        closes = length.is_some();
        length
    };
    let token = recognize(many1_count(alt((prefix(in_quotes), recognize(satisfy(|c| !c.is_whitespace()))))));
    many0(preceded(take_while(char::is_whitespace), token)).parse(line)
}

/// A parser that takes as many bytes as `length` says.
fn prefix<'a>(
    mut length: impl FnMut(&str) -> Option<usize>,
) -> impl FnMut(&'a str) -> IResult<&'a str, &'a str> {
    move |input| match length(input) {
        Some(length) => Ok((&input[length..], &input[..length])),
        None => nom::combinator::fail().parse(input),
    }
}

impl<'a> Row<'a> {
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

/// A token's text without its quotes, and whether it had them.
pub(super) fn unquote(token: &str) -> (Cow<'_, str>, bool) {
    match quoted(token) {
        Ok(("", text)) => (text, true),
        _ => (token.into(), false),
    }
}

pub(super) fn is_number(token: &str) -> bool {
    !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit())
}
