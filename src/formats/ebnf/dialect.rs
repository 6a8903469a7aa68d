//! The conventions of an EBNF file, which depend on all of its text.
//!
//! `[eE]` is a class in a file that has `[a-z]`, and an optional `eE` in one that has `["-"]`. `'\'` is a backslash
//! unless the file has escapes. So a file is scanned once, and again if the [`EbnfObservations`] call for another
//! [`EbnfDialect`].

use super::{
    heads::{Head, HeadNames},
    literals::SquareBrackets,
    scan::{Lexeme, Scan, first_head, scan},
};
use crate::{
    formats::Format,
    text::{Source, below_title},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct EbnfDialect {
    /// Rules have arrows, in a file that is not called EBNF. They then keep to NLTK's conventions.
    pub is_like_nltk: bool,
    /// A backslash in quotes begins an escape.
    pub has_escapes: bool,
    /// Punctuation such as `(` is words, as in the first BNF, which had no quotes.
    pub punctuation_is_words: bool,
    /// What square brackets are if their own text does not show it. None if the rest of the file does not either.
    pub square_brackets: Option<SquareBrackets>,
}

/// What one scan of a file found.
#[derive(Default)]
pub(super) struct EbnfObservations<'a> {
    pub quotes: bool,
    pub classes: bool,
    /// `#x41`, but not the start of `#xcellent`.
    pub code_points: bool,
    pub optionals: bool,
    /// The first square brackets whose own text does not show what they are, and what they were taken for.
    pub ambiguous_brackets: Option<(&'a str, SquareBrackets)>,
    /// Any of `? * + ( [ {` as an operator.
    pub operators: bool,
    /// The first bracket that was taken for a word.
    pub bracket_as_word: Option<&'a str>,
}

/// A file's tokens, in the dialect that fits it.
pub(super) struct ScannedFile<'a> {
    pub first: Head<'a>,
    pub dialect: EbnfDialect,
    pub scan: Scan<'a>,
}

impl<'a> ScannedFile<'a> {
    /// If the file does not begin with a rule, this gives the text that it begins with.
    pub fn new(source: &'a Source) -> Result<Self, &'a str> {
        let text = below_title(source.text());
        let first = first_head(text)?;
        let heads = HeadNames::new(text, &first);
        let mut dialect = EbnfDialect {
            is_like_nltk: first.has_arrow() && Format::of_path(source.name()) != Some(Format::Ebnf),
            has_escapes: false,
            punctuation_is_words: false,
            square_brackets: None,
        };
        let scan_in = |dialect| scan(text, &first, &heads, dialect);
        let mut scan = scan_in(dialect);
        if !dialect.is_like_nltk && text.contains('\\') {
            let escaping = EbnfDialect { has_escapes: true, ..dialect };
            let with_escapes = scan_in(escaping);
            if with_escapes.faults.len() <= scan.faults.len() {
                dialect = escaping;
                scan = with_escapes;
            }
        }
        let EbnfObservations { quotes, classes, optionals, ambiguous_brackets, .. } = scan.seen;
        let says_ebnf = source.name().to_lowercase().contains(".ebnf");
        let revised = EbnfDialect {
            punctuation_is_words: first.is_angled() && !quotes && !classes && !says_ebnf,
            square_brackets: ambiguous_brackets.and(match (classes, optionals) {
                (true, false) => Some(SquareBrackets::Class),
                (false, true) => Some(SquareBrackets::Optional),
                _ => None,
            }),
            ..dialect
        };
        if revised != dialect {
            scan = scan_in(revised);
        }
        Ok(Self { first, dialect: revised, scan })
    }
}

/// What shows that a file is EBNF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum EbnfEvidence {
    /// Its rules have `::=`, or have `=` and use each other.
    DefiningSymbols,
    /// Its rules have arrows, and operators.
    Operators,
}

pub(in crate::formats) fn evidence(source: &Source) -> Option<EbnfEvidence> {
    let ScannedFile { first, scan, .. } = ScannedFile::new(source).ok()?;
    if first.has_arrow() {
        return (scan.seen.operators || scan.seen.classes).then_some(EbnfEvidence::Operators);
    }
    // Settings have `=` and quotes too, but they have no alternatives, and seldom name each other.
    let lexemes = || scan.rules.iter().flat_map(|rule| &rule.lexemes).map(|(lexeme, _)| lexeme);
    let heads: crate::Numbered<&str> = scan.rules.iter().map(|rule| rule.name).collect();
    let clues = [
        lexemes().any(|lexeme| matches!(lexeme, Lexeme::Name(name) if heads.contains(name))),
        lexemes().any(|lexeme| lexeme.is_bar() || *lexeme == Lexeme::Semicolon),
        scan.seen.quotes
            && (scan.seen.operators || lexemes().any(Lexeme::is_comma) || lexemes().any(Lexeme::is_bar)),
    ];
    let is_grammar = first.defining_symbol == "::=" || clues.into_iter().filter(|&holds| holds).count() >= 2;
    is_grammar.then_some(EbnfEvidence::DefiningSymbols)
}

/// Whether it has the W3C's notation for a character, as in `tab ::= #x9`. Plain BNF would take that for a comment.
pub(in crate::formats) fn has_code_points(source: &Source) -> bool {
    let is_w3c = |file: ScannedFile| file.first.defining_symbol == "::=" && file.scan.seen.code_points;
    source.text().contains("#x") && ScannedFile::new(source).is_ok_and(is_w3c)
}
