//! A place in a file's tokens, and the small phrases that every declaration is made of.

use std::sync::Arc;

use super::tokens::{self, TulipacToken};
use crate::{
    Diagnostic,
    text::{Place, Source, below_title},
};

pub(super) type SyntaxResult<T> = Result<T, Diagnostic>;

/// A name, and where it is written.
#[derive(Clone, Debug)]
pub(super) struct PlacedName {
    pub name: String,
    pub place: Place,
}

/// `name=value` or `name=?variable`.
#[derive(Clone, Copy, Debug)]
pub(super) struct WrittenFeature<'s> {
    pub name: &'s str,
    pub value: &'s str,
    pub is_variable: bool,
}

pub(super) struct TokenCursor<'s> {
    source: &'s Arc<Source>,
    pub token: TulipacToken<'s>,
    text: &'s str,
    rest: &'s str,
}

impl<'s> TokenCursor<'s> {
    pub fn new(source: &'s Arc<Source>) -> Self {
        let (token, text, rest) = tokens::next(below_title(source.text()));
        Self { source, token, text, rest }
    }

    pub fn advance(&mut self) {
        (self.token, self.text, self.rest) = tokens::next(self.rest);
    }

    /// Whether a declaration starts here. A keyword before a colon was meant as a name.
    pub fn at_declaration(&self) -> bool {
        matches!(self.token, TulipacToken::Keyword(_)) && tokens::next(self.rest).0 != TulipacToken::Mark(':')
    }

    /// Whether a keyword, a name and a colon come next, which can only be a declaration.
    pub fn at_named_declaration(&self) -> bool {
        if !matches!(self.token, TulipacToken::Keyword(_)) {
            return false;
        }
        let (name, _, after_name) = tokens::next(self.rest);
        matches!(name, TulipacToken::Name(_)) && tokens::next(after_name).0 == TulipacToken::Mark(':')
    }

    pub fn is_quoted(&self) -> bool {
        self.text.starts_with(['\'', '"'])
    }

    pub fn is_down_arrow(&self) -> bool {
        self.text == "↓"
    }

    pub fn place(&self) -> Place {
        self.place_of(self.text)
    }

    pub fn place_of(&self, text: &str) -> Place {
        self.source.place(text)
    }

    pub fn expected<T>(&self, what: &str) -> SyntaxResult<T> {
        let found = match self.token {
            TulipacToken::End => "the end of the file".to_owned(),
            token => format!("`{}`{}", self.text, token.hint()),
        };
        Err(Diagnostic::error(self.place(), format!("expected {what}, but found {found}")))
    }

    /// An error at the next token.
    pub fn error<T>(&self, message: &str) -> SyntaxResult<T> {
        Err(Diagnostic::error(self.place(), message))
    }

    /// Passes `mark` if it is next.
    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.token == TulipacToken::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    pub fn mark(&mut self, mark: char) -> SyntaxResult<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&format!("`{mark}`")) }
    }

    pub fn name(&mut self, what: &str) -> SyntaxResult<&'s str> {
        let TulipacToken::Name(name) = self.token else { return self.expected(what) };
        self.advance();
        Ok(name)
    }

    pub fn placed_name(&mut self, what: &str) -> SyntaxResult<PlacedName> {
        let place = self.place();
        Ok(PlacedName { name: self.name(what)?.to_owned(), place })
    }

    /// `[name=value, ...]`; no features if no bracket is next.
    pub fn features(&mut self) -> SyntaxResult<Vec<WrittenFeature<'s>>> {
        let mut features = Vec::new();
        if !self.eat('[') {
            return Ok(features);
        }
        while !self.eat(']') {
            let name = self.name("a feature's name or `]`")?;
            self.mark('=')?;
            let (TulipacToken::Name(value) | TulipacToken::Variable(value)) = self.token else {
                return self.expected("a value or a `?variable`");
            };
            features.push(WrittenFeature {
                name,
                value,
                is_variable: matches!(self.token, TulipacToken::Variable(_)),
            });
            self.advance();
            if !self.eat(',') && self.token != TulipacToken::Mark(']') {
                return self.expected("`,` or `]`");
            }
        }
        Ok(features)
    }
}
