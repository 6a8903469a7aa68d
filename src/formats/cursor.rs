//! Reading a line token by token, with messages that say what was expected.
//!
//! On `S( x`, a reader takes `S`, `(` and `x`. Then expecting `)` fails with a [`Fault`] at the empty
//! slice after `x`: "expected `)`, but the line ends".

use std::sync::Arc;

use nom::Parser;

use super::lines::trim_start;
use crate::{Diagnostic, text::Source, weight::Weight};

/// A nom parser for one token.
pub(super) trait TokenParser<'a, O>: Parser<&'a str, Output = O, Error = ()> {}

impl<'a, O, P: Parser<&'a str, Output = O, Error = ()>> TokenParser<'a, O> for P {}

/// What is wrong with a slice of the file.
pub(super) struct Fault<'a> {
    pub at: &'a str,
    pub message: String,
}

impl Fault<'_> {
    /// `source` is the file that it is in.
    pub fn into_error(self, source: &Arc<Source>) -> Diagnostic {
        Diagnostic::error(source.place(self.at), self.message)
    }
}

/// The result of reading a part of a line.
pub(super) type Read<'a, T> = Result<T, Fault<'a>>;

pub(super) fn fault<'a, T>(at: &'a str, message: impl Into<String>) -> Read<'a, T> {
    Err(Fault { at, message: message.into() })
}

pub(super) fn weight(text: &str) -> Read<'_, Weight> {
    match text.parse::<f64>() {
        Ok(plain) if plain.is_normal() && plain > 0.0 => Ok(Weight::new(plain)),
        _ => Weight::parse(text).or_else(|message| fault(text, message)),
    }
}

/// A position in a line. It always stands at a token or at the end.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
    /// The empty slice where the last token ended.
    after_token: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: trim_start(line), after_token: &line[..0] }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The empty slice where the last token ended.
    pub fn after_token(&self) -> &'a str {
        self.after_token
    }

    /// From `start`, an earlier [`Self::rest`], to the end of the last token.
    pub fn since(&self, start: &'a str) -> &'a str {
        &start[..(self.after_token.as_ptr() as usize).saturating_sub(start.as_ptr() as usize)]
    }

    /// Whether only a comment is left, or nothing.
    pub fn at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    /// Takes the token if it is next.
    pub fn take<O>(&mut self, mut token: impl TokenParser<'a, O>) -> Option<O> {
        let (rest, found) = token.parse(self.rest).ok()?;
        self.after_token = &rest[..0];
        self.rest = trim_start(rest);
        Some(found)
    }

    /// Takes the next `length` bytes as a token.
    #[inline]
    pub fn advance(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.after_token = &rest[..0];
        self.rest = trim_start(rest);
        token
    }

    /// Skips the next `length` bytes, which count as white space.
    pub fn pass(&mut self, length: usize) {
        self.rest = trim_start(&self.rest[length..]);
    }

    pub fn expect<O>(&mut self, token: impl TokenParser<'a, O>, expected: &str) -> Read<'a, O> {
        self.take(token).map_or_else(|| self.unexpected(expected), Ok)
    }

    pub fn expect_end(&self, expected: &str) -> Read<'a, ()> {
        if self.at_end() { Ok(()) } else { self.unexpected(expected) }
    }

    pub fn unexpected<T>(&self, expected: &str) -> Read<'a, T> {
        match self.rest.split_whitespace().next() {
            None => fault(self.after_token, format!("expected {expected}, but the line ends")),
            Some(found) if found.starts_with(is_curly_quote) => {
                fault(found, format!("`{found}` has curly quotes; write straight ones (\")"))
            }
            Some(found) => fault(found, format!("expected {expected}, but found `{}`", shortened(found))),
        }
    }
}

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '‘' | '’' | '‚' | '“' | '”' | '„' | '«' | '»')
}

/// The start of `text`, for a message.
pub(super) fn shortened(text: &str) -> String {
    const MAX_CHARACTERS_SHOWN: usize = 40;
    let cut = text.char_indices().nth(MAX_CHARACTERS_SHOWN);
    cut.map_or_else(|| text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}
