//! From the lines of an NLTK grammar to rules.

use std::sync::{Arc, LazyLock};

use nom::{
    IResult,
    branch::alt,
    bytes::complete::{tag, take_till, take_till1},
    character::complete::char,
    combinator::{eof, recognize},
    sequence::delimited,
};

use super::{Nltk, is_in_name, unnormalised};
use crate::{
    Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{self, Cursor, Read, Token, fault},
        duplicates::drop_duplicates,
        rewrite::Slots,
    },
    rules::{Lowered, Piece, SymbolId},
    text::{Report, Source, below_title},
    weight::Weight,
};

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    report: &mut Report,
) -> Result<Lowered> {
    let (builder, probabilities) = (Builder::new(source, report), Slots::new(source));
    let mut reader = Reader { builder, probabilities, unweighted: Vec::new(), start: None };
    for line in logical_lines(below_title(source.text())) {
        let read = reader.line(&mut Cursor::new(line));
        reader.builder.recover(read);
    }
    reader.builder.stop_on_errors()?;
    reader.builder.choose_start(options.start.as_deref(), reader.start.map(|name| (name, name)))?;
    Ok(reader.finish())
}

/// Rules and directives, each with the lines that a final `\` joins to it.
fn logical_lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        while text.starts_with('#') {
            text = text.split_once('\n')?.1.trim_start();
        }
        let mut length = 0;
        for line in text.split_inclusive('\n') {
            length += line.len();
            if !line.trim_end().ends_with('\\') {
                break;
            }
        }
        let line;
        (line, text) = text.split_at(length);
        (length > 0).then(|| line.trim_end())
    })
}

struct Reader<'a> {
    builder: Builder<'a>,
    probabilities: Slots,
    /// The alternatives that have no probability.
    unweighted: Vec<usize>,
    start: Option<&'a str>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        skip_joins(cursor);
        if cursor.take(char('%')).is_some() {
            return self.directive(cursor);
        }
        let mut start = cursor.rest();
        let name = nonterminal(cursor, "a nonterminal")?;
        if cursor.take(alt((tag("->"), tag("→")))).is_none() {
            return match name.split_once("->") {
                Some((name, _)) => {
                    fault(name, "a nonterminal may hold `->`, so the arrow needs a space before it")
                }
                None => cursor.unexpected("`->`"),
            };
        }
        let head = self.builder.symbol(name, 1, name)?;
        loop {
            self.alternative(head, start, cursor)?;
            start = cursor.rest();
            if cursor.take(char('|')).is_none() {
                return Ok(());
            }
            if cursor.rest().starts_with(|c| is_in_name(c, true) || matches!(c, '\'' | '"')) {
                start = cursor.rest();
            }
        }
    }

    fn directive(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        let directive = cursor.expect(take_till1(char::is_whitespace), "`start`")?;
        if directive != "start" {
            return fault(directive, format!("expected `%start`, but found `%{directive}`"));
        }
        skip_joins(cursor);
        self.start = Some(nonterminal(cursor, "the start symbol")?);
        cursor.expect_end("the end of the line")
    }

    /// Reads up to a `|` or the end. The rule's text begins at `start`.
    fn alternative(&mut self, head: SymbolId, start: &'a str, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        let mut probability = None;
        loop {
            skip_joins(cursor);
            let name = match cursor.rest().as_bytes().first() {
                None | Some(b'|') => break,
                Some(b'[') => {
                    probability = Some(bracketed_number(cursor)?);
                    continue;
                }
                Some(&quote @ (b'\'' | b'"')) => match self.terminal(char::from(quote), cursor)? {
                    Terminal::Word(word) => {
                        self.builder.draft.add_piece(word);
                        continue;
                    }
                    Terminal::Unmatchable(quotes) => quotes,
                },
                Some(_) => nonterminal(cursor, "a nonterminal, a word in quotes, a probability or `|`")?,
            };
            let child = self.builder.symbol(name, 1, name)?;
            self.builder.draft.add_whole_child(child);
        }
        let (slot, weight) = probability.unwrap_or((cursor.after_token(), Weight::ONE));
        if probability.is_none() {
            self.unweighted.push(self.probabilities.len());
        }
        self.probabilities.add(slot);
        self.builder.draft.end_string();
        self.builder.add_draft(head, weight, cursor.since(start));
        Ok(())
    }

    fn terminal(&mut self, quote: char, cursor: &mut Cursor<'a>) -> Read<'a, Terminal<'a>> {
        let start = cursor.rest();
        match cursor.take(delimited(char(quote), take_till(|c| c == quote || c == '\n'), char(quote))) {
            Some("") => {
                let message = "to NLTK, empty quotes are a word that no sentence has; for the empty string, write nothing";
                self.builder.warn(cursor.since(start), message);
                Ok(Terminal::Unmatchable(cursor.since(start)))
            }
            Some(word) => Ok(Terminal::Word(Piece::Word(self.builder.rules.add_word(word)))),
            None if start.contains(cursor::is_curly_quote) => {
                fault(&start[..1], "this quote is never closed; a curly quote does not close it")
            }
            None => fault(&start[..1], format!("this quote is never closed; expected `{quote}`")),
        }
    }

    fn finish(mut self) -> Lowered {
        let weighted = self.unweighted.len() < self.probabilities.len();
        if weighted {
            self.check_probabilities();
        }
        let effect = if weighted { "each has its own probability" } else { "it counts once, as in NLTK" };
        let mut duplicates = self.builder.duplicates(effect);
        let rules = &mut self.builder.rules;
        duplicates.retain(|pair| !weighted || rules.productions[pair.again].weight.is_zero());
        if !duplicates.is_empty() {
            drop_duplicates(rules, &duplicates);
        }
        let dropped = duplicates.iter().map(|pair| pair.again).collect();
        let front_end = Arc::new(Nltk { probabilities: self.probabilities, dropped, weighted });
        Lowered { rules: self.builder.finish(), front_end }
    }

    fn check_probabilities(&mut self) {
        let Builder { rules, report, .. } = &mut self.builder;
        for &alternative in &self.unweighted {
            let production = &mut rules.productions[alternative];
            production.weight = Weight::ZERO;
            report.warning(
                production.place.clone(),
                "this alternative has no probability, so it weighs 0, as in NLTK",
            );
        }
        unnormalised(rules).into_iter().for_each(|warning| report.add(warning));
    }
}

enum Terminal<'a> {
    Word(Piece),
    /// Empty quotes, which stand as a nonterminal that has no rules.
    Unmatchable(&'a str),
}

/// Passes over a `\` that ends a line, and over comments.
fn skip_joins(cursor: &mut Cursor<'_>) {
    let line_end = || (take_till(|c: char| c == '\n' || !c.is_whitespace()), alt((tag("\n"), eof)));
    while cursor.rest().starts_with(['\\', '#'])
        && (cursor.skip((char('\\'), line_end())) || cursor.skip((char('#'), take_till(|c| c == '\n'))))
    {}
}

fn nonterminal<'a>(cursor: &mut Cursor<'a>, expected: &str) -> Read<'a, &'a str> {
    let name = cursor.expect(name, expected)?;
    if cursor.rest().strip_prefix('[').is_some_and(is_feature_list) {
        return fault(
            name,
            format!("`{name}` has features; NLTK's feature grammars (.fcfg) are not supported"),
        );
    }
    skip_joins(cursor);
    Ok(name)
}

/// Whether what follows a `[` is like `NUM=?n]` or `+AUX]`, and not a probability.
fn is_feature_list(text: &str) -> bool {
    let inside = text.split(']').next().unwrap_or_default().trim();
    inside.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_alphabetic() || c == '?')
        && inside.parse::<f64>().is_err()
}

/// Most of a large grammar is names, so the common letters are scanned as bytes.
fn name(input: &str) -> IResult<&str, &str, ()> {
    static IS_COMMON: LazyLock<[bool; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| (byte as u8).is_ascii() && is_in_name(char::from(byte as u8), true))
    });
    let is_common = &*IS_COMMON;
    let common = input.bytes().position(|byte| !is_common[usize::from(byte)]).unwrap_or(input.len());
    let others = input[common..].char_indices().find(|&(at, c)| !is_in_name(c, common + at == 0));
    match others.map_or(input.len(), |(at, _)| common + at) {
        0 => Err(nom::Err::Error(())),
        length => Ok((&input[length..], &input[..length])),
    }
}

fn bracketed<'a>() -> impl Token<'a, &'a str> {
    recognize((char('['), take_till(|c| c == ']' || c == '\n'), char(']')))
}

/// A probability, and its text with the brackets.
fn bracketed_number<'a>(cursor: &mut Cursor<'a>) -> Read<'a, (&'a str, Weight)> {
    let text = cursor.expect(bracketed(), "a probability in brackets, such as `[0.25]`")?;
    Ok((text, cursor::weight(text[1..text.len() - 1].trim())?))
}
