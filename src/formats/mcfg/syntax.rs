//! One line of an `.mcfg` file, as it is written.
//!
//! `A("a" x, y) <- B(x, y) @ 0.5` is a [`Clause`] of two predicates. The first has two arguments: a word and a
//! variable, and then a variable. Whether the variables match up is for `read` to say.

use std::{borrow::Cow, ops::Range};

use nom::{
    Parser,
    branch::alt,
    bytes::complete::{is_not, tag, take_till1, take_while},
    character::complete::{anychar, char, satisfy},
    combinator::recognize,
    multi::many0_count,
    sequence::preceded,
};

use crate::formats::cursor::{Cursor, Read, TokenParser, fault, is_curly_quote};

pub(super) enum Statement<'a> {
    Start(WrittenName<'a>),
    Separated,
    /// Its parts are in the [`Clause`] that was passed.
    Rule,
}

pub(super) struct WrittenName<'a> {
    pub name: Cow<'a, str>,
    pub at: &'a str,
}

/// `head <- body @ weight`, in buffers that serve one line after another.
#[derive(Default)]
pub(super) struct Clause<'a> {
    /// The head, and then the body.
    pub predicates: Vec<Predicate<'a>>,
    /// For each argument of each predicate, its range of `pieces`.
    arguments: Vec<Range<usize>>,
    pieces: Vec<WrittenPiece<'a>>,
    /// If there is none, the empty slice where it would go.
    pub weight: &'a str,
    pub text: &'a str,
}

/// `name(arguments)`
pub(super) struct Predicate<'a> {
    pub name: WrittenName<'a>,
    arguments: Range<usize>,
}

pub(super) enum WrittenPiece<'a> {
    Word(Cow<'a, str>),
    Variable(&'a str),
}

impl Predicate<'_> {
    pub fn fanout(&self) -> usize {
        self.arguments.len()
    }
}

pub(super) fn line<'a>(text: &'a str, clause: &mut Clause<'a>) -> Read<'a, Statement<'a>> {
    let mut cursor = Cursor::new(text);
    if cursor.take(char('%')).is_none() {
        return clause.read(&mut cursor).map(|()| Statement::Rule);
    }
    let line = match cursor.expect(take_till1(char::is_whitespace), "`start` or `separated`")? {
        "start" => Statement::Start(name(&mut cursor)?),
        "separated" => Statement::Separated,
        other => return fault(other, format!("expected `%start` or `%separated`, but found `%{other}`")),
    };
    cursor.expect_end("the end of the line").map(|()| line)
}

impl<'a> Clause<'a> {
    pub fn arguments(&self, predicate: &Predicate<'a>) -> impl Iterator<Item = &[WrittenPiece<'a>]> {
        self.arguments[predicate.arguments.clone()].iter().map(|pieces| &self.pieces[pieces.clone()])
    }

    fn read(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        self.predicates.clear();
        self.arguments.clear();
        self.pieces.clear();
        let start = cursor.rest();
        self.read_predicate(cursor)?;
        let has_arrow = cursor.take(alt((tag("<-"), tag("←"), tag("->"), tag("→")))).is_some();
        while has_arrow && !cursor.at_end() && !cursor.rest().starts_with('@') {
            self.read_predicate(cursor)?;
            cursor.take(char(','));
        }
        self.weight = match cursor.take(char('@')) {
            Some(_) => cursor.expect(take_till1(|c: char| c.is_whitespace() || c == '#'), "a weight")?,
            None => cursor.after_token(),
        };
        self.text = cursor.since(start);
        cursor.expect_end(if self.weight.is_empty() {
            "`<-`, `@` or the end of the line"
        } else {
            "the end of the line"
        })
    }

    fn read_predicate(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        let name = name(cursor)?;
        if cursor.take(char('(')).is_none() {
            return cursor.unexpected(&format!("`(` after the nonterminal `{}`", name.name));
        }
        let first = self.arguments.len();
        loop {
            self.read_argument(cursor)?;
            let expected = "a variable, a word in double quotes, `,` or `)`";
            if cursor.expect(alt((char(','), char(')'))), expected)? == ')' {
                self.predicates.push(Predicate { name, arguments: first..self.arguments.len() });
                return Ok(());
            }
        }
    }

    fn read_argument(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        let first = self.pieces.len();
        loop {
            if let Some(variable) = cursor.take(variable()) {
                self.pieces.push(WrittenPiece::Variable(variable));
            } else if let Some(word) = quoted(cursor)? {
                self.pieces.push(WrittenPiece::Word(word));
            } else {
                self.arguments.push(first..self.pieces.len());
                return Ok(());
            }
        }
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Read<'a, WrittenName<'a>> {
    let start = cursor.rest();
    let name = match quoted(cursor)? {
        Some(name) => name,
        None => cursor.expect(take_till1(ends_name), "a nonterminal")?.into(),
    };
    Ok(WrittenName { name, at: cursor.since(start) })
}

pub(super) fn ends_name(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | '"') || is_curly_quote(c)
}

fn variable<'a>() -> impl TokenParser<'a, &'a str> {
    let starts = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$' | '?');
    recognize((satisfy(starts), take_while(move |c| starts(c) || matches!(c, '\'' | '.' | '-'))))
}

/// The text between double quotes, if they come next.
fn quoted<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Option<Cow<'a, str>>> {
    if !cursor.rest().starts_with('"') {
        return Ok(None);
    }
    let inside = recognize(many0_count(alt((is_not("\\\""), recognize(preceded(char('\\'), anychar))))));
    match cursor.take((char('"'), inside, char('"')).map(|(_, inside, _)| inside)) {
        Some(inside) => unescaped(inside).map(Some),
        None if cursor.rest().contains(is_curly_quote) => {
            fault(cursor.rest(), "this quote is never closed; a curly quote does not close it")
        }
        None => fault(cursor.rest(), "this quote is never closed; expected `\"`"),
    }
}

fn unescaped(mut text: &str) -> Read<'_, Cow<'_, str>> {
    let mut plain = Cow::Borrowed("");
    while let Some(at) = text.find('\\') {
        let Some(escaped @ ("\"" | "\\")) = text.get(at + 1..at + 2) else {
            return fault(&text[at..=at], "expected `\\\"` for a quote or `\\\\` for a backslash");
        };
        plain.to_mut().extend([&text[..at], escaped]);
        text = &text[at + 2..];
    }
    Ok(plain + text)
}
