//! The syntax of categories, as NLTK's `FeatStructReader` has it.
//!
//! `S[+INV]/NP` is the record of the category `S`, the feature `INV` and a slash, whose value is the record of `NP`.

use super::{
    scanner::{CategoryScanner, is_word_character},
    term::FeatureTerm,
};
use crate::{
    features::{CATEGORY, FALSE, LENGTH, LIST, NameId, SLASH, TRUE},
    formats::cursor::{Read, fault},
    tables::Ordered,
};

impl<'s> CategoryScanner<'s, '_> {
    /// `NP`, `NP[NUM=?n]` or `S[+INV]/NP`.
    pub fn category(&mut self) -> Read<'s, FeatureTerm<'s>> {
        self.numbers.clear();
        self.depth = 0;
        self.skip_blanks();
        let start = self.rest;
        let category = self.structure()?;
        match category.features().iter().find(|&&(name, _)| name == CATEGORY) {
            Some(_) => Ok(category),
            None => {
                fault(self.since(start), "a category needs a name before its features, as in `NP[NUM=sg]`")
            }
        }
    }

    /// `(1)`, if that is next.
    fn number(&mut self) -> Option<&'s str> {
        let inside = self.rest.strip_prefix('(')?;
        let digits = inside.bytes().take_while(u8::is_ascii_digit).count();
        let after = inside[digits..].strip_prefix(')').filter(|_| digits > 0)?;
        self.rest = after;
        Some(&inside[..digits])
    }

    /// A category's name or a variable, which may be empty. It ends before an arrow.
    pub fn prefix(&mut self) -> &'s str {
        let start = self.rest;
        self.rest = start.strip_prefix('?').unwrap_or(start);
        self.take_while(is_word_character);
        while self.rest.starts_with('-') && !self.rest.starts_with("->") {
            self.take(1);
            self.take_while(is_word_character);
        }
        self.since(start)
    }

    fn structure(&mut self) -> Read<'s, FeatureTerm<'s>> {
        self.go_deeper()?;
        let number = self.number();
        if let Some(number) = number {
            if self.numbers.contains(&number) {
                return fault(number, format!("this category already has a structure ({number})"));
            }
            self.numbers.push(number);
            self.skip_blanks();
        }
        let mut features = Vec::new();
        match self.prefix() {
            "" if !self.rest.starts_with('[') => return self.expected("a category"),
            "" => {}
            variable if variable.starts_with('?') => {
                features.push((CATEGORY, FeatureTerm::Variable(variable)))
            }
            name => features.push((CATEGORY, FeatureTerm::Atom(self.names.add(name)))),
        }
        if self.rest.starts_with('[') {
            self.take(1);
            self.bracket(&mut features)?;
        }
        if features.iter().all(|&(name, _)| name != SLASH) {
            // A category without a slash lacks nothing, so it does not unify with one that has one.
            let slash = if self.eat("/") { self.slash()? } else { FeatureTerm::Atom(FALSE) };
            features.push((SLASH, slash));
        }
        features.order_by_key(|&(name, _)| name);
        self.depth -= 1;
        Ok(FeatureTerm::Record(number, features))
    }

    fn slash(&mut self) -> Read<'s, FeatureTerm<'s>> {
        self.skip_blanks();
        self.structure()
    }

    /// What follows `[`: features, or the members of a list.
    fn bracket(&mut self, features: &mut Vec<(NameId, FeatureTerm<'s>)>) -> Read<'s, ()> {
        let is_list = features.is_empty() && !self.starts_features();
        while !self.eat("]") {
            let start = self.rest;
            let feature = match is_list {
                true => (self.names.add(&features.len().to_string()), self.reference_or(Self::value)?),
                false => self.feature()?,
            };
            if !is_list && features.iter().any(|&(name, _)| name == feature.0) {
                return fault(self.since(start), format!("`{}` is given twice", self.names.text(feature.0)));
            }
            features.push(feature);
            if !self.eat(",") && !self.rest.starts_with(']') {
                return self.expected("`,` or `]`");
            }
        }
        if is_list {
            self.end_sequence(LIST, features);
        }
        Ok(())
    }

    /// Makes `members` a record of the `kind` [`LIST`] or [`TUPLE`](crate::features::TUPLE).
    pub fn end_sequence(&mut self, kind: NameId, members: &mut Vec<(NameId, FeatureTerm<'s>)>) {
        let length = self.names.add(&members.len().to_string());
        members.extend([(LENGTH, FeatureTerm::Atom(length)), (SLASH, FeatureTerm::Atom(kind))]);
        members.order_by_key(|&(name, _)| name);
    }

    fn starts_features(&mut self) -> bool {
        self.skip_blanks();
        let start = self.rest;
        let is_signed = self.eat("+") || self.eat("-");
        let name = self.feature_name();
        let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
        let starts =
            if is_signed { !is_number } else { !name.is_empty() && (self.eat("=") || self.eat("->")) };
        self.rest = start;
        starts || start.starts_with(']')
    }

    fn feature_name(&mut self) -> &'s str {
        self.take_while(|c| {
            !c.is_whitespace()
                && !matches!(c, '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ',')
        })
    }

    fn feature(&mut self) -> Read<'s, (NameId, FeatureTerm<'s>)> {
        let sign = [("+", TRUE), ("-", FALSE)].into_iter().find(|(sign, _)| self.rest.starts_with(sign));
        self.take(usize::from(sign.is_some()));
        let written = self.feature_name();
        let name = match written {
            "" => return self.expected("a feature or `]`"),
            "*type*" => CATEGORY,
            "*slash*" => SLASH,
            _ => self.names.add(written),
        };
        if let Some((_, value)) = sign {
            return Ok((name, FeatureTerm::Atom(value)));
        }
        let value = self.reference_or(|scanner| match scanner.eat("=") {
            true if name == SLASH && !scanner.rest.starts_with("False") => scanner.slash(),
            true => scanner.value(),
            false if written.parse::<f64>().is_ok() => {
                fault(written, "a feature grammar keeps its weights in a file of their own")
            }
            false => {
                fault(written, format!("`{written}` needs a value, as in `{written}=x` or `+{written}`"))
            }
        })?;
        Ok((name, value))
    }

    fn reference_or(
        &mut self,
        other: impl FnOnce(&mut Self) -> Read<'s, FeatureTerm<'s>>,
    ) -> Read<'s, FeatureTerm<'s>> {
        if !self.eat("->") {
            return other(self);
        }
        self.skip_blanks();
        match self.number() {
            Some(number) if self.numbers.contains(&number) => Ok(FeatureTerm::Reference(number)),
            Some(number) => {
                fault(number, format!("no structure before this one in its category is marked ({number})"))
            }
            None => self.expected("a number in brackets, as in `->(1)`"),
        }
    }

    fn value(&mut self) -> Read<'s, FeatureTerm<'s>> {
        self.skip_blanks();
        let start = self.rest;
        if self.number().is_some() {
            self.skip_blanks();
        }
        self.prefix();
        let is_structure = self.rest.starts_with('[');
        self.rest = start;
        if is_structure {
            return self.structure();
        }
        let unprefixed =
            start.strip_prefix(['u', 'U', 'r', 'R']).filter(|after| after.starts_with(['\'', '"']));
        match start.chars().next() {
            _ if unprefixed.is_some() => {
                self.take(1);
                self.string().map(FeatureTerm::Atom)
            }
            Some('\'' | '"') => self.string().map(FeatureTerm::Atom),
            Some('?') => Ok(FeatureTerm::Variable(self.prefix())),
            Some('<') => self.lambda_term(),
            Some('(' | '{') => self.collection(),
            _ => self.bare_value(),
        }
    }
}
