//! The fields of a rule and of a lexicon entry.
//!
//! ```text
//! S VP_2 N 010 3          a rule with its yield function, and its weight last
//! 3 S NP VP               a rule in bitpar's layout: its weight is first, and its children stand in a row
//! saw  V 3/4  N 1/4       an entry: a word, and then tags and weights by turns
//! ```
//!
//! The first rule decides the layout. In a yield function each digit is the next string of that child, and a comma is a
//! gap, so `01,0` is `A(x y, z) <- B(x, z) C(y)`.

use nom::{
    Parser,
    bytes::complete::tag_no_case,
    character::complete::{char, hex_digit0, i32 as integer, one_of},
    combinator::{all_consuming, opt},
    sequence::preceded,
};

use crate::{
    formats::{
        cursor::{self, Read, fault},
        lines::tokens,
    },
    rules::{Piece, Strings},
    weight::Weight,
};

/// Where a rule's weight stands.
#[derive(Clone, Copy)]
pub(super) enum RuleColumns {
    /// `LHS RHS1 [RHS2] yield-function weight`
    Plcfrs,
    /// `weight LHS RHS...`
    Bitpar,
}

impl RuleColumns {
    pub fn of(first_rule: &str) -> Self {
        let fields: Vec<&str> = first_rule.split_whitespace().collect();
        let is_number = |field: &str| count(field).is_ok();
        match fields[..] {
            [.., function, weight] if is_number(weight) && function.chars().all(|c| "01,".contains(c)) => {
                Self::Plcfrs
            }
            [first, ..] if first.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-') => {
                Self::Bitpar
            }
            _ => Self::Plcfrs,
        }
    }

    /// The weight of the rule on a trimmed line.
    pub fn weight_field(self, line: &str) -> &str {
        let field = match self {
            Self::Plcfrs => line.rsplit(char::is_whitespace).next(),
            Self::Bitpar => line.split(char::is_whitespace).next(),
        };
        field.unwrap_or(line)
    }
}

/// Replaces `fields` by the parts of `line` between white space.
pub(super) fn split_fields<'a>(line: &'a str, fields: &mut Vec<&'a str>) {
    fields.clear();
    fields.extend(tokens(line));
}

/// How a rule makes its strings from its children's.
#[derive(Clone)]
pub(super) struct YieldFunction {
    pub strings: Strings,
    /// Of the first two children. Any further child has one string.
    fanouts: [usize; 2],
}

impl YieldFunction {
    pub fn context_free(strings: Strings) -> Self {
        Self { strings, fanouts: [1, 1] }
    }

    /// Reads a function of `rank` children, such as `01,0`.
    pub fn read(text: &str, rank: usize) -> Read<'_, Self> {
        let mut fanouts = [0; 2];
        let mut strings = Vec::new();
        for component in text.split(',') {
            let mut pieces = Vec::with_capacity(component.len());
            for digit in component.bytes() {
                let child = usize::from(digit.wrapping_sub(b'0'));
                if child >= rank {
                    let digits = if rank == 1 { "`0`" } else { "`0`, `1`" };
                    return fault(
                        text,
                        format!("expected a yield function of {digits} and `,`, but found `{text}`"),
                    );
                }
                pieces.push(Piece::child(child, fanouts[child]));
                fanouts[child] += 1;
            }
            strings.push(pieces);
        }
        if strings.iter().any(Vec::is_empty) {
            return fault(text, format!("the yield function `{text}` has an empty component"));
        }
        match fanouts[..rank].iter().position(|&fanout| fanout == 0) {
            Some(child) => {
                fault(text, format!("the yield function `{text}` leaves out a child; expected a `{child}`"))
            }
            None => Ok(Self { strings: strings.into(), fanouts }),
        }
    }

    /// How many strings the child has.
    pub fn fanout(&self, child: usize) -> usize {
        self.fanouts.get(child).copied().unwrap_or(1)
    }
}

/// A weight, with its denominator if it is a fraction. disco-dop takes the numerator for the count.
pub(super) fn count(text: &str) -> Read<'_, (Weight, Option<Weight>)> {
    if let Some(plain) = plain_number(text) {
        return Ok((plain, None));
    }
    let number = |text| hexadecimal(text).map_or_else(|| cursor::weight(text), Ok);
    match text.split_once('/') {
        Some((numerator, denominator)) => Ok((number(numerator)?, Some(number(denominator)?))),
        None => Ok((number(text)?, None)),
    }
}

/// A quick way for nearly every weight: a whole number, or a decimal that a float can hold.
fn plain_number(text: &str) -> Option<Weight> {
    let value = text.parse::<u32>().map(f64::from).or_else(|_| text.parse::<f64>()).ok()?;
    (value.is_normal() && value > 0.0).then(|| Weight::new(value))
}

/// A float as Python's `float.hex` writes it: `0x1.8p-3`.
fn hexadecimal(text: &str) -> Option<Weight> {
    let digits = (hex_digit0::<_, ()>, opt(preceded(char('.'), hex_digit0)));
    let mut number =
        all_consuming(preceded(tag_no_case("0x"), (digits, opt(preceded(one_of("pP"), integer)))));
    let (_, ((whole, fraction), power)) = number.parse(text).ok()?;
    let fraction = fraction.unwrap_or_default();
    let digits = u128::from_str_radix(&[whole, fraction].concat(), 16).ok()?;
    let weight = Weight::scaled(digits as f64, i64::from(power.unwrap_or(0)) - 4 * fraction.len() as i64);
    weight.to_f64().is_finite().then_some(weight)
}

/// Gives the word of a lexicon line, and puts its tags and weights in `fields`, by turns.
pub(super) fn entry<'a>(line: &'a str, fields: &mut Vec<&'a str>) -> Read<'a, &'a str> {
    let mut split_at = |(word, rest): (&'a str, &'a str)| {
        split_fields(rest, fields);
        let weighted = |pair: &[&str]| pair.get(1).is_some_and(|weight| weight.contains(char::is_numeric));
        fields.chunks(2).all(weighted).then_some(word.trim_end())
    };
    // Only a tab ends a word for disco-dop, so a word may hold spaces; but files are also typed with spaces alone.
    let by_tab = line.split_once('\t').and_then(&mut split_at);
    let word = by_tab.or_else(|| line.split_once(char::is_whitespace).and_then(split_at));
    word.map_or_else(|| fault(line, "expected a word, and then a tag and a weight for each of its tags"), Ok)
}
