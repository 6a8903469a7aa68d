//! S-expressions, as far as XTAG's files use them.

use std::sync::Arc;

use crate::{Diagnostic, text::Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LispForm {
    List,
    Symbol,
    Text,
}

#[derive(Debug)]
struct Cons<'s> {
    form: LispForm,
    /// A list's opening bracket, a symbol, or what is between a string's quotes.
    text: &'s str,
    /// The first expression after this one and all that it holds.
    end: usize,
}

/// The expressions of one file, in the order they begin, after a list that holds them all.
pub(super) struct SExpressions<'s>(Vec<Cons<'s>>);

#[derive(Clone, Copy)]
pub(super) struct SExpression<'e, 's> {
    all: &'e [Cons<'s>],
    index: usize,
}

impl<'s> SExpressions<'s> {
    pub fn read(source: &'s Arc<Source>) -> Result<Self, Diagnostic> {
        let error = |at: &str, message: &str| Err(Diagnostic::error(source.place(at), message));
        let mut rest = source.text();
        let mut all = vec![Cons { form: LispForm::List, text: &rest[..0], end: 0 }];
        let mut open = Vec::new();
        loop {
            rest = rest.trim_start();
            let end = all.len() + 1;
            let length = match rest.as_bytes().first() {
                None => break,
                Some(b';') => rest.find('\n').unwrap_or(rest.len()),
                Some(b'(') => {
                    open.push(all.len());
                    all.push(Cons { form: LispForm::List, text: &rest[..1], end });
                    1
                }
                Some(b')') => {
                    let Some(list) = open.pop() else {
                        return error(&rest[..1], "this bracket closes nothing");
                    };
                    all[list].end = all.len();
                    1
                }
                Some(b'"') => {
                    let Some(close) = closing_quote(rest) else {
                        return error(&rest[..1], "this string never ends");
                    };
                    all.push(Cons { form: LispForm::Text, text: &rest[1..close], end });
                    close + 1
                }
                Some(_) => {
                    let length = rest
                        .find(|c: char| c.is_whitespace() || matches!(c, '(' | ')' | '"' | ';'))
                        .unwrap_or(rest.len());
                    all.push(Cons { form: LispForm::Symbol, text: &rest[..length], end });
                    length
                }
            };
            rest = &rest[length..];
        }
        if let Some(&list) = open.first() {
            return error(all[list].text, "this bracket is never closed");
        }
        all[0].end = all.len();
        Ok(Self(all))
    }

    /// The top-level expressions.
    pub fn top(&self) -> impl Iterator<Item = SExpression<'_, 's>> {
        SExpression { all: &self.0, index: 0 }.members()
    }
}

fn closing_quote(string: &str) -> Option<usize> {
    let is_escaped =
        |at: usize| string[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    string.match_indices('"').skip(1).map(|(at, _)| at).find(|&at| !is_escaped(at))
}

impl<'e, 's> SExpression<'e, 's> {
    /// Where it stands, as a slice of the file.
    pub fn text(self) -> &'s str {
        self.all[self.index].text
    }

    pub fn is_list(self) -> bool {
        self.all[self.index].form == LispForm::List
    }

    /// What is between a string's quotes, with its escapes as they are.
    pub fn string(self) -> Option<&'s str> {
        (self.all[self.index].form == LispForm::Text).then(|| self.text())
    }

    /// Lisp's symbols ignore case.
    pub fn is(self, symbol: &str) -> bool {
        self.all[self.index].form == LispForm::Symbol && self.text().eq_ignore_ascii_case(symbol)
    }

    /// Empty, unless it is a list.
    pub fn members(self) -> impl Iterator<Item = Self> + use<'e, 's> {
        let Self { all, index } = self;
        let within = move |&member: &usize| member < all[index].end;
        let indexes = std::iter::successors(Some(index + 1).filter(within), move |&member| {
            Some(all[member].end).filter(within)
        });
        indexes.map(move |index| Self { all, index })
    }

    /// The member after the symbol `key`.
    pub fn property(self, key: &str) -> Option<Self> {
        self.members().skip_while(|member| !member.is(key)).nth(1)
    }

    /// The last string in it, at any depth.
    pub fn last_string(self) -> Option<&'s str> {
        let inside = &self.all[self.index..self.all[self.index].end];
        inside.iter().rfind(|cons| cons.form == LispForm::Text).map(|cons| cons.text)
    }
}

/// A string's text without its escapes, and with the bytes that XTAG shows as Greek letters replaced by those.
pub(super) fn spelled(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len() + 1);
    let mut characters = raw.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => text.extend(characters.next()),
            '\x02' => text.push('α'),
            '\x03' => text.push('β'),
            '\x06' => text.push('ε'),
            _ => text.push(character),
        }
    }
    text
}
