//! The ways to write an alternative's probability.

use super::{
    dialect::{BareWeights, NltkDialect},
    lines::is_final_comment,
    names::{Heads, is_in_name, plain_length},
};
use crate::weight::Weight;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// `[0.5]`, which is NLTK's.
    Brackets,
    /// `(0.5)`
    Parentheses,
    /// `: 0.5` or `; 0.5`
    Colon,
    /// `0.5`
    BareFraction,
    /// `1`, or another number that NLTK would take for a nonterminal.
    BareInteger,
}

/// A probability as it is written.
pub(super) struct Probability<'a> {
    pub spelling: Spelling,
    /// All of it.
    pub text: &'a str,
    pub number: &'a str,
}

impl<'a> Probability<'a> {
    /// The probability in brackets that `text` starts with. It may stand anywhere in its alternative.
    pub fn in_brackets(text: &'a str) -> Option<Self> {
        let end = 1 + text.bytes().skip(1).position(|byte| matches!(byte, b'[' | b']' | b'\n'))?;
        let is_bracketed = text.starts_with('[') && text[end..].starts_with(']');
        is_bracketed.then(|| Self {
            spelling: Spelling::Brackets,
            text: &text[..=end],
            number: text[1..end].trim(),
        })
    }

    /// The probability of another spelling that `text` starts with, which must end its alternative.
    pub fn at_end(text: &'a str, dialect: NltkDialect, heads: &Heads<'_>) -> Option<Self> {
        let (spelling, from_number) = match text.as_bytes().first()? {
            // Among bare words, `( 1 )` is three of them.
            b'(' if dialect.bare_words => (Spelling::Parentheses, &text[1..]),
            b'(' => (Spelling::Parentheses, text[1..].trim_start()),
            b':' | b';' if dialect.colon_weights => (Spelling::Colon, text[1..].trim_start()),
            b'0'..=b'9' | b'.' | b'-' => (Spelling::BareFraction, text),
            _ => return None,
        };
        let (number, mut rest) = from_number.split_at(number_length(from_number)?);
        if spelling == Spelling::Parentheses {
            rest = rest.trim_start().strip_prefix(')')?;
        }
        let spelling = match spelling {
            Spelling::BareFraction if plain_length(number) == number.len() => Spelling::BareInteger,
            spelling => spelling,
        };
        let is_allowed = match spelling {
            Spelling::Brackets | Spelling::Parentheses => true,
            Spelling::Colon => !(heads.contains(&text[..1]) && heads.contains(number)),
            Spelling::BareFraction => dialect.bare_weights != BareWeights::None && !heads.contains(number),
            Spelling::BareInteger => dialect.bare_weights == BareWeights::All && !heads.contains(number),
        };
        (is_allowed && ends_alternative(rest)).then(|| Self {
            spelling,
            text: &text[..text.len() - rest.len()],
            number,
        })
    }

    /// What training replaces.
    pub fn slot(&self) -> &'a str {
        if self.spelling == Spelling::Brackets { self.text } else { self.number }
    }
}

/// A decimal comma and a minus are let through, so that the error can name them.
fn number_length(text: &str) -> Option<usize> {
    let in_number = |byte: u8| byte.is_ascii_digit() || b".,eE+-".contains(&byte);
    let number = &text[..text.bytes().position(|byte| !in_number(byte)).unwrap_or(text.len())];
    let is_number = number.parse::<f64>().is_ok()
        || number.starts_with("0,") && number.replacen(',', ".", 1).parse::<f64>().is_ok();
    is_number.then_some(number.len())
}

pub(super) fn ends_alternative(rest: &str) -> bool {
    let rest = rest.trim_start();
    let rest = rest.strip_prefix('\\').map_or(rest, str::trim_start);
    rest.is_empty() || rest.starts_with(['|', '#']) || is_final_comment(rest)
}

/// `weight` in brackets.
pub(super) fn bracketed(weight: Weight) -> String {
    format!("[{}]", decimal(weight))
}

/// What takes the place of `old`, a [`Probability::slot`] or else empty, that follows the character `before`.
pub(super) fn replacement(before: Option<char>, old: &str, weight: Weight) -> String {
    if old.is_empty() {
        return format!(" {}", bracketed(weight));
    }
    if old.starts_with('[') {
        return bracketed(weight);
    }
    // With its point, a bare weight cannot be taken for a nonterminal or a word.
    let mut number = decimal(weight);
    if !number.contains('.') {
        number.insert_str(number.find('e').unwrap_or(number.len()), ".0");
    }
    // `S.4` is `S` and a weight, but in `S0.4` the name would take the first digit.
    if before.is_some_and(|character| is_in_name(character, false)) {
        number.insert(0, ' ');
    }
    number
}

/// NLTK reads no exponents, so one is written only for a weight that no float can hold.
fn decimal(weight: Weight) -> String {
    let plain = weight.to_f64();
    if Weight::new(plain) == weight { plain.to_string() } else { weight.to_string() }
}
