//! The lattices of Moses and cdec, which are Python tuples: for each state its arcs, as word, number and distance.
//!
//! `((('a',0.5,1),('the',0.5,2),),(('b',1,1),),)` has `a` from state 0 to 1, `the` from 0 to 2, and `b` from 1 to 2.

use nom::{bytes::complete::take_till1, character::complete::char};

use super::arc_word;
use crate::{
    Lattice,
    formats::cursor::{Cursor, Read, fault, weight},
    input::Link,
    weight::Weight,
};

pub(super) fn read(text: &str, log_weights: bool) -> Read<'_, Lattice> {
    let mut cursor = Cursor::new(text);
    let mut links = Vec::new();
    let mut written = Vec::new();
    let mut states = 0;
    tuple(&mut cursor, "`(` to open the lattice", |cursor| {
        tuple(cursor, "`(` to open a state's arcs", |cursor| {
            let start = cursor.rest();
            links.push(arc(cursor, states, log_weights)?);
            written.push(cursor.since(start));
            Ok(())
        })?;
        states += 1;
        Ok(())
    })?;
    if !cursor.rest().is_empty() {
        return cursor.unexpected("the end of the lattice");
    }
    match links.iter().position(|link| link.to > states) {
        Some(beyond) => {
            fault(written[beyond], format!("this arc leads beyond state {states}, where the lattice ends"))
        }
        None => Ok(Lattice::of_sorted(links, states)),
    }
}

/// `(A, B)` or `(A, B,)`, with any number of members.
fn tuple<'a>(
    cursor: &mut Cursor<'a>,
    opening: &str,
    mut member: impl FnMut(&mut Cursor<'a>) -> Read<'a, ()>,
) -> Read<'a, ()> {
    cursor.expect(char('('), opening)?;
    while cursor.take(char(')')).is_none() {
        member(cursor)?;
        if cursor.take(char(',')).is_none() {
            return cursor.expect(char(')'), "`,` or `)`").map(drop);
        }
    }
    Ok(())
}

fn arc<'a>(cursor: &mut Cursor<'a>, from: usize, log_weights: bool) -> Read<'a, Link> {
    cursor.expect(char('('), "an arc such as `('word',0.5,1)`")?;
    let word = quoted_word(cursor)?;
    let mut numbers = Vec::new();
    while cursor.take(char(',')).is_some() && !cursor.rest().starts_with(')') {
        let ends_number = |character: char| character.is_whitespace() || matches!(character, ',' | '(' | ')');
        numbers.push(cursor.expect(take_till1(ends_number), "a number")?);
    }
    let (weight, distance) = match numbers[..] {
        [] => return cursor.unexpected("the arc's weight"),
        [weight] => (arc_weight(weight, log_weights)?, 1),
        [weight, distance] => (arc_weight(weight, log_weights)?, arc_distance(distance)?),
        [_, extra, ..] => {
            return fault(extra, "an arc has one weight and a distance; combine its features into one");
        }
    };
    cursor.expect(char(')'), "`,` or `)`")?;
    Ok(Link { from, to: from.saturating_add(distance), word: arc_word(&word), weight })
}

/// In either kind of quotes. A backslash takes the next character as it is.
fn quoted_word<'a>(cursor: &mut Cursor<'a>) -> Read<'a, String> {
    let text = cursor.rest();
    let mut characters = text.char_indices();
    let Some((_, quote @ ('\'' | '"'))) = characters.next() else {
        return cursor.unexpected("a word in quotes");
    };
    let mut word = String::new();
    while let Some((at, character)) = characters.next() {
        if character == quote {
            let written = cursor.advance(at + 1);
            return if word.is_empty() {
                fault(written, "an empty arc is written '*EPS*'")
            } else {
                Ok(word)
            };
        }
        word.extend(if character == '\\' {
            characters.next().map(|escaped| escaped.1)
        } else {
            Some(character)
        });
    }
    fault(&text[..1], "this quote is never closed")
}

fn arc_weight(text: &str, log_weights: bool) -> Read<'_, Weight> {
    let Ok(number) = text.parse::<f64>() else {
        return fault(text, format!("expected a number, but found `{text}`"));
    };
    if log_weights {
        Lattice::weight_of_log(number).or_else(|message| fault(text, message))
    } else if number < 0.0 {
        fault(text, "a probability cannot be negative; if these are logarithms, use the option `log_weights`")
    } else {
        weight(text)
    }
}

fn arc_distance(text: &str) -> Read<'_, usize> {
    match text.parse() {
        Ok(0) => fault(text, "a distance of 0 makes a cycle, and a lattice must have none"),
        Ok(distance) => Ok(distance),
        Err(_) if text.parse::<i64>().is_ok() => {
            fault(text, "an arc that leads back makes a cycle, and a lattice must have none")
        }
        Err(_) => fault(text, format!("expected the number of states to go on by, but found `{text}`")),
    }
}
