//! From a rule's lexemes to the tokens of a regular expression.
//!
//! | written | becomes |
//! |---|---|
//! | `"a".."z"`, `"a" - "z"`, `"a" \| ... \| "z"` | the class `[a-z]` |
//! | `x{2,3}` | `(x x x?)` |
//! | `2 * x` | `(x x)` |
//! | `x y [0.5]` | the weight 0.5, and `x y` |

use std::slice;

use super::scan::Lexeme;
use crate::{
    formats::{
        cursor::{Read, fault},
        regular_rules::{Atom, CharacterSet, WrittenToken},
    },
    regular::{Bracket, Token},
};

/// The most tokens that counted repetitions may add to one rule. Nested counts multiply, so a short rule could
/// otherwise fill the memory.
const MAX_REPEATED_TOKENS: usize = 2000;

/// `name` says what a name stands for.
pub(super) fn tokens<'a>(
    lexemes: &[(Lexeme<'a>, &'a str)],
    name: impl FnMut(&'a str) -> Token<Atom<'a>>,
) -> Read<'a, Vec<WrittenToken<'a>>> {
    let mut writer = TokenWriter {
        lexemes: lexemes.iter(),
        name,
        tokens: Vec::new(),
        item_start: None,
        groups: Vec::new(),
        count: None,
        alternative_start: 0,
        repeated: 0,
    };
    while let Some((lexeme, at)) = writer.lexemes.next() {
        writer.add(lexeme, at)?;
    }
    Ok(writer.tokens)
}

/// The `3 *` before an item, with its text.
type Repetitions<'a> = (usize, &'a str);

struct TokenWriter<'a, 'l, N> {
    lexemes: slice::Iter<'l, (Lexeme<'a>, &'a str)>,
    name: N,
    tokens: Vec<WrittenToken<'a>>,
    /// Where the item that has just ended begins in `tokens`.
    item_start: Option<usize>,
    /// For each open bracket, where it is in `tokens` and the count before it.
    groups: Vec<(usize, Option<Repetitions<'a>>)>,
    /// A count that applies to the next item.
    count: Option<Repetitions<'a>>,
    /// Where the whole alternative that is being read begins in `tokens`.
    alternative_start: usize,
    /// How many tokens the counts have added.
    repeated: usize,
}

impl<'a, N: FnMut(&'a str) -> Token<Atom<'a>>> TokenWriter<'a, '_, N> {
    fn add(&mut self, lexeme: &Lexeme<'a>, at: &'a str) -> Read<'a, ()> {
        if let Some(class) = self.range(lexeme, at)? {
            return self.item(Token::Atom(Atom::Class(class)), at);
        }
        match *lexeme {
            Lexeme::Name(name) => match (name.parse(), self.lexemes.as_slice()) {
                (Ok(count), [(Lexeme::Token(Token::Star), _), (next, _), ..]) if begins_item(next) => {
                    self.count = Some((count, at));
                    self.lexemes.next();
                    Ok(())
                }
                _ => {
                    let token = (self.name)(name);
                    self.item(token, at)
                }
            },
            Lexeme::Token(ref token) => self.token(token.clone(), at),
            Lexeme::Dot => self.item(Token::Atom(Atom::Class(CharacterSet::new([]).complement())), at),
            Lexeme::Bounds(min, max) => self.repeat(min, max, at),
            Lexeme::Probability(_) if !self.groups.is_empty() => {
                fault(at, "a probability is for a whole alternative, and cannot stand in brackets")
            }
            Lexeme::Probability(weight) => {
                self.tokens.insert(self.alternative_start, (Token::Weight(weight), at));
                self.item_start = None;
                Ok(())
            }
            Lexeme::Dots => fault(at, "a range needs one character on each side, as in `\"a\"..\"z\"`"),
            Lexeme::Dash => {
                fault(at, "exceptions, `a - b`, are not read; for characters, write a class such as `[^b]`")
            }
            Lexeme::Semicolon => fault(
                at,
                "a rule ends here, but no other begins; put a word in quotes, and begin a comment with `//`",
            ),
        }
    }

    fn token(&mut self, token: Token<Atom<'a>>, at: &'a str) -> Read<'a, ()> {
        match token {
            Token::Atom(_) | Token::Empty => return self.item(token, at),
            Token::Open(_) => self.groups.push((self.tokens.len(), self.count.take())),
            Token::Close(_) => {
                self.tokens.push((token, at));
                // The reader of expressions reports a bracket that closes nothing.
                return self.groups.pop().map_or(Ok(()), |(start, count)| self.end_item(start, count));
            }
            Token::Bar if self.groups.is_empty() => self.alternative_start = self.tokens.len() + 1,
            _ => {}
        }
        self.tokens.push((token, at));
        Ok(())
    }

    fn item(&mut self, token: Token<Atom<'a>>, at: &'a str) -> Read<'a, ()> {
        self.tokens.push((token, at));
        let count = self.count.take();
        self.end_item(self.tokens.len() - 1, count)
    }

    fn end_item(&mut self, start: usize, count: Option<Repetitions<'a>>) -> Read<'a, ()> {
        self.item_start = Some(start);
        count.map_or(Ok(()), |(count, at)| self.repeat(count, Some(count), at))
    }

    /// Replaces the last item by a group of its copies.
    fn repeat(&mut self, min: usize, max: Option<usize>, at: &'a str) -> Read<'a, ()> {
        let Some(start) = self.item_start else { return fault(at, "this count has nothing before it") };
        if max.is_some_and(|max| max < min) {
            return fault(at, "the least number of repetitions is above the most");
        }
        let item = self.tokens.split_off(start);
        let copies = max.unwrap_or(min.saturating_add(1));
        self.repeated = self.repeated.saturating_add(copies.saturating_mul(item.len()));
        if self.repeated > MAX_REPEATED_TOKENS {
            return fault(
                at,
                format!("counts may add at most {MAX_REPEATED_TOKENS} symbols to a rule; use `*` or `+`"),
            );
        }
        self.tokens.push((Token::Open(Bracket::Round), at));
        for copy in 0..copies {
            self.tokens.extend_from_slice(&item);
            let operator = if max.is_some() { Token::Question } else { Token::Star };
            self.tokens.extend((copy >= min).then_some((operator, at)));
        }
        self.tokens.push((Token::Close(Bracket::Round), at));
        Ok(())
    }

    /// Takes the rest of the range that begins with `first`, if one does.
    fn range(&mut self, first: &Lexeme<'a>, at: &'a str) -> Read<'a, Option<CharacterSet>> {
        let Some(low) = character(first) else { return Ok(None) };
        let is_quoted = |lexeme: &Lexeme<'_>| !matches!(lexeme, Lexeme::Name(_));
        let (last, length) = match self.lexemes.as_slice() {
            [(Lexeme::Dots, _), (last, _), ..] => (last, 2),
            [(Lexeme::Dash, _), (last, _), ..] if is_quoted(first) && is_quoted(last) => (last, 2),
            [(before, _), (Lexeme::Dots, _), (after, _), (last, _), ..]
                if before.is_bar() && after.is_bar() =>
            {
                (last, 4)
            }
            _ => return Ok(None),
        };
        let Some(high) = character(last) else { return Ok(None) };
        if high < low {
            return fault(at, "this range runs backwards");
        }
        self.lexemes.nth(length - 1);
        Ok(Some(CharacterSet::new([low..=high])))
    }
}

fn begins_item(lexeme: &Lexeme<'_>) -> bool {
    matches!(lexeme, Lexeme::Name(_) | Lexeme::Token(Token::Atom(_) | Token::Open(_)))
}

/// The one character that a lexeme is.
fn character(lexeme: &Lexeme<'_>) -> Option<char> {
    match lexeme {
        Lexeme::Name(name) => name.parse().ok(),
        Lexeme::Token(Token::Atom(Atom::Text(text))) => text.parse().ok(),
        Lexeme::Token(Token::Atom(Atom::Class(class))) => class.only_member(),
        _ => None,
    }
}
