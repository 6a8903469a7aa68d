//! One line of an `.mcfg` file, as it is written.

use std::borrow::Cow;

use nom::{
    Parser,
    branch::alt,
    bytes::complete::{is_not, tag, take_till1, take_while},
    character::complete::{anychar, char, satisfy},
    combinator::recognize,
    multi::many0_count,
    sequence::preceded,
};

use crate::formats::cursor::{Cursor, Read, Token, fault, is_curly_quote};

pub(super) enum Line<'a> {
    Start(Name<'a>),
    Separated,
    Rule(Clause<'a>),
}

pub(super) struct Name<'a> {
    pub name: Cow<'a, str>,
    pub at: &'a str,
}

/// `head <- body @ weight`
pub(super) struct Clause<'a> {
    pub head: Atom<'a>,
    pub body: Vec<Atom<'a>>,
    /// If there is none, the empty slice where it would go.
    pub weight: &'a str,
    pub text: &'a str,
}

/// `name(arguments)`
pub(super) struct Atom<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Vec<Term<'a>>>,
}

pub(super) enum Term<'a> {
    Word(Cow<'a, str>),
    Variable(&'a str),
}

pub(super) fn line(text: &str) -> Read<'_, Line<'_>> {
    let mut cursor = Cursor::new(text);
    if cursor.take(char('%')).is_none() {
        return clause(&mut cursor).map(Line::Rule);
    }
    let line = match cursor.expect(take_till1(char::is_whitespace), "`start` or `separated`")? {
        "start" => Line::Start(name(&mut cursor)?),
        "separated" => Line::Separated,
        other => return fault(other, format!("expected `%start` or `%separated`, but found `%{other}`")),
    };
    cursor.expect_end("the end of the line").map(|()| line)
}

fn clause<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Clause<'a>> {
    let start = cursor.rest();
    let head = atom(cursor)?;
    let mut body = Vec::new();
    let has_arrow = cursor.take(alt((tag("<-"), tag("←"), tag("->"), tag("→")))).is_some();
    while has_arrow && !cursor.at_end() && !cursor.rest().starts_with('@') {
        body.push(atom(cursor)?);
        cursor.take(char(','));
    }
    let weight = match cursor.take(char('@')) {
        Some(_) => cursor.expect(take_till1(|c: char| c.is_whitespace() || c == '#'), "a weight")?,
        None => cursor.after_token(),
    };
    cursor.expect_end(if weight.is_empty() {
        "`<-`, `@` or the end of the line"
    } else {
        "the end of the line"
    })?;
    Ok(Clause { head, body, weight, text: cursor.since(start) })
}

fn atom<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Atom<'a>> {
    let name = name(cursor)?;
    if cursor.take(char('(')).is_none() {
        return cursor.unexpected(&format!("`(` after the nonterminal `{}`", name.name));
    }
    let mut arguments = Vec::new();
    loop {
        arguments.push(terms(cursor)?);
        if cursor.expect(alt((char(','), char(')'))), "a variable, a word in double quotes, `,` or `)`")?
            == ')'
        {
            return Ok(Atom { name, arguments });
        }
    }
}

fn terms<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Vec<Term<'a>>> {
    let mut terms = Vec::new();
    loop {
        if let Some(variable) = cursor.take(variable()) {
            terms.push(Term::Variable(variable));
        } else if let Some(word) = quoted(cursor)? {
            terms.push(Term::Word(word));
        } else {
            return Ok(terms);
        }
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Read<'a, Name<'a>> {
    let start = cursor.rest();
    let name = match quoted(cursor)? {
        Some(name) => name,
        None => cursor.expect(take_till1(ends_name), "a nonterminal")?.into(),
    };
    Ok(Name { name, at: cursor.since(start) })
}

pub(super) fn ends_name(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | '"') || is_curly_quote(c)
}

fn variable<'a>() -> impl Token<'a, &'a str> {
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
