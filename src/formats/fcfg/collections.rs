//! Tuples and sets, which NLTK compares for equality and never unifies.
//!
//! It fills in their variables only when a rule is complete. So with `?x` bound to `a`, a left side's `(?x, b)` becomes
//! `(a, b)`, but a daughter's is compared as it is written, and equals nothing.
//!
//! | value | becomes |
//! |---|---|
//! | a tuple of constants, or any tuple on a left side | a record of its members |
//! | a set of constants | an atom, whose text has them in order |
//! | a daughter's tuple or set with a variable | an atom, which no left side has |
//! | a left side's set with a variable; any with `+`, a lambda term or a structure | ignored |

use super::{scanner::CategoryScanner, term::FeatureTerm};
use crate::{
    features::{FALSE, NameId, TRUE, TUPLE},
    formats::cursor::{Read, fault},
};

/// A tuple, a set, or one of their members.
struct Member<'s> {
    term: FeatureTerm<'s>,
    /// The same for equal values.
    spelling: String,
    has_variable: bool,
}

impl<'s> CategoryScanner<'s, '_> {
    pub fn collection(&mut self) -> Read<'s, FeatureTerm<'s>> {
        self.nested_collection().map(|collection| collection.term)
    }

    fn nested_collection(&mut self) -> Read<'s, Member<'s>> {
        self.go_deeper()?;
        let start = self.rest;
        let is_set = self.take(1) == "{";
        let mut members = Vec::new();
        while !self.eat(")") && !self.eat("}") {
            if self.rest.is_empty() || self.rest.starts_with('\n') {
                return fault(&start[..1], "this bracket is not closed on its line");
            }
            // The empty set is `{/}`.
            if !self.eat(",") && !self.eat("/") {
                members.push(self.member()?);
            }
        }
        self.depth -= 1;

        let spelling = spelling(&members, is_set);
        let has_variable = members.iter().any(|member| member.has_variable);
        let has_ignored = members.iter().any(|member| matches!(member.term, FeatureTerm::Ignored(_)));
        let term = if has_ignored || (is_set && has_variable && self.is_left_side) {
            FeatureTerm::Ignored(self.since(start))
        } else if is_set || (has_variable && !self.is_left_side) {
            FeatureTerm::Atom(self.names.add(&spelling))
        } else {
            self.tuple(members)
        };
        Ok(Member { term, spelling, has_variable })
    }

    fn member(&mut self) -> Read<'s, Member<'s>> {
        let ignored = |term| Member { term, spelling: String::new(), has_variable: false };
        Ok(match self.rest.chars().next() {
            Some('(' | '{') => self.nested_collection()?,
            Some('<') => ignored(self.lambda_term()?),
            Some('+' | '[') => ignored(FeatureTerm::Ignored(self.take(1))),
            Some('?') => {
                let variable = self.prefix();
                let term = FeatureTerm::InTuple { variable, unbound: self.names.add(variable) };
                Member { term, spelling: variable.to_owned(), has_variable: true }
            }
            Some('\'' | '"') => {
                let atom = self.string()?;
                self.constant(atom)
            }
            _ => {
                let text = self.take_while(|c| !c.is_whitespace() && !"(){}<+[?'\",/".contains(c));
                let atom = self.bare_atom(text);
                self.constant(atom)
            }
        })
    }

    fn constant(&self, atom: NameId) -> Member<'s> {
        let spelling = match atom {
            TRUE => "1",
            FALSE => "0",
            _ => self.names.text(atom),
        };
        Member { term: FeatureTerm::Atom(atom), spelling: spelling.to_owned(), has_variable: false }
    }

    fn tuple(&mut self, members: Vec<Member<'s>>) -> FeatureTerm<'s> {
        let numbered = members.into_iter().enumerate();
        let mut features =
            numbered.map(|(at, member)| (self.names.add(&at.to_string()), member.term)).collect();
        self.end_sequence(TUPLE, &mut features);
        FeatureTerm::Record(None, features)
    }
}

fn spelling(members: &[Member], is_set: bool) -> String {
    let mut spellings: Vec<&str> = members.iter().map(|member| member.spelling.as_str()).collect();
    if !is_set {
        return format!("({})", spellings.join(","));
    }
    spellings.sort_unstable();
    spellings.dedup();
    format!("{{{}}}", spellings.join(","))
}
