//! The tokens of a tulipac file.

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{tag, take_till, take_until, take_while1},
    character::complete::{anychar, char, one_of},
    combinator::{consumed, rest, value},
    multi::many0_count,
    sequence::{delimited, preceded},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lexeme<'s> {
    /// `tree`, `family`, `word`, `lemma` or `#include`.
    Keyword(&'s str),
    /// Bare or quoted.
    Name(&'s str),
    /// `<name>`
    Family(&'s str),
    /// `@name`
    Annotation(&'s str),
    /// `?name`
    Variable(&'s str),
    Mark(char),
    /// Starts no token.
    Stray(char),
    /// `/*` without its end.
    OpenComment,
    End,
}

impl Lexeme<'_> {
    /// What probably went wrong, where this is found out of place.
    pub fn hint(self) -> &'static str {
        match self {
            Self::Keyword(_) => " (to use a keyword as a name, quote it)",
            Self::Stray('\'' | '"') => " (the quote is not closed on this line)",
            Self::Stray('‘' | '’' | '“' | '”' | '„') => " (a curly quote; use ' or \")",
            Self::Stray('#') => " (comments start with `//`)",
            Self::Stray(_) => " (a name with such a character needs quotes)",
            Self::OpenComment => " (the comment is never closed)",
            _ => "",
        }
    }
}

/// The first token of `text` with its own text, and what follows it.
pub(super) fn next(text: &str) -> (Lexeme<'_>, &str, &str) {
    let text = blank(text).map_or(text, |(after, _)| after);
    match consumed(token).parse(text) {
        Ok((after, (own, Lexeme::OpenComment))) => (Lexeme::OpenComment, &own[..2], after),
        Ok((after, (own, token))) => (token, own, after),
        Err(_) => (Lexeme::End, text, text),
    }
}

fn blank(text: &str) -> IResult<&str, usize> {
    many0_count(alt((
        take_while1(char::is_whitespace),
        preceded(tag("//"), take_till(|c| c == '\n')),
        delimited(tag("/*"), take_until("*/"), tag("*/")),
    )))
    .parse(text)
}

fn token(text: &str) -> IResult<&str, Lexeme<'_>> {
    let between =
        |open, close| delimited(char(open), take_till(move |c| c == close || c == '\n'), char(close));
    alt((
        value(Lexeme::Mark('!'), char('↓')),
        one_of("!*+:{}[],=").map(Lexeme::Mark),
        bare.map(|name| match name {
            "tree" | "family" | "word" | "lemma" => Lexeme::Keyword(name),
            _ => Lexeme::Name(name),
        }),
        preceded(char('?'), bare).map(Lexeme::Variable),
        between('\'', '\'').map(Lexeme::Name),
        between('"', '"').map(Lexeme::Name),
        delimited(char('<'), take_till(|c| matches!(c, '<' | '>' | '\n')), char('>')).map(Lexeme::Family),
        preceded(char('@'), bare).map(Lexeme::Annotation),
        tag("#include").map(Lexeme::Keyword),
        value(Lexeme::OpenComment, (tag("/*"), rest)),
        anychar.map(Lexeme::Stray),
    ))
    .parse(text)
}

fn bare(text: &str) -> IResult<&str, &str> {
    take_while1(|c: char| c.is_alphanumeric() || c == '_')(text)
}
