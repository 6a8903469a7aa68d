//! The lines of a file: rules, and the start.

use std::{rc::Rc, sync::Arc};

use super::{
    scanner::{CategoryScanner, is_word_character},
    term::FeatureTerm,
};
use crate::{
    features::FeatureNames,
    formats::cursor::{Read, fault},
    text::{Report, Source, below_title},
};

/// A category, with its text.
#[derive(Clone)]
pub(super) struct WrittenCategory<'s> {
    pub term: FeatureTerm<'s>,
    pub text: &'s str,
}

pub(super) enum Daughter<'s> {
    Category(WrittenCategory<'s>),
    Word(&'s str),
}

/// One alternative of a line.
pub(super) struct FeatureRule<'s> {
    pub left: Rc<WrittenCategory<'s>>,
    pub right: Vec<Daughter<'s>>,
    pub right_text: &'s str,
}

#[derive(Default)]
pub(super) struct FeatureRules<'s> {
    pub rules: Vec<FeatureRule<'s>>,
    pub start: Option<WrittenCategory<'s>>,
}

impl<'s> FeatureRules<'s> {
    pub fn read(source: &'s Arc<Source>, names: &mut FeatureNames, report: &mut Report) -> Self {
        let mut found = Self::default();
        let mut scanner = CategoryScanner::new(below_title(source.text()), names);
        while !scanner.rest.is_empty() {
            if let Err(fault) = found.line(&mut scanner) {
                report.add(fault.into_error(source));
            }
            scanner.take_while(|character| character != '\n');
            scanner.eat("\n");
        }
        found
    }

    /// The declared start, or else the first rule's left side.
    pub fn start(&self) -> Option<&WrittenCategory<'s>> {
        self.start.as_ref().or_else(|| self.rules.first().map(|rule| &*rule.left))
    }

    fn line(&mut self, scanner: &mut CategoryScanner<'s, '_>) -> Read<'s, ()> {
        if at_line_end(scanner) {
            return Ok(());
        }
        if scanner.eat("%") {
            if !scanner.eat("start") {
                let directive = scanner.take_while(is_word_character);
                let advice = if directive == "include" { "; paste that file's rules in here" } else { "" };
                return fault(directive, format!("the only directive is `% start`, as in NLTK{advice}"));
            }
            self.start = Some(category(scanner)?);
            return if at_line_end(scanner) { Ok(()) } else { scanner.expected("the end of the line") };
        }
        // What NLTK prints above a grammar's rules.
        if scanner.eat("Grammar with ") {
            scanner.take_while(|character| character != '=' && character != '\n');
            if scanner.eat("=") {
                self.start = Some(category(scanner)?);
            }
            return Ok(());
        }
        scanner.is_left_side = true;
        let left = category(scanner);
        scanner.is_left_side = false;
        let left = Rc::new(left?);
        if scanner.rest.starts_with('\'') && scanner.rest.as_ptr() == left.text.as_bytes().as_ptr_range().end
        {
            let message = "a category's name cannot have `'`, as in NLTK; write `Sbar` for `S'`";
            return fault(&scanner.rest[..1], message);
        }
        if !scanner.eat("->") && !scanner.eat("→") {
            return scanner.expected("`->`");
        }
        loop {
            let (right, right_text) = daughters(scanner)?;
            self.rules.push(FeatureRule { left: Rc::clone(&left), right, right_text });
            if !scanner.eat("|") {
                return Ok(());
            }
        }
    }
}

fn at_line_end(scanner: &mut CategoryScanner) -> bool {
    scanner.skip_blanks();
    scanner.rest.is_empty() || scanner.rest.starts_with(['\n', '#'])
}

pub(super) fn category<'s>(scanner: &mut CategoryScanner<'s, '_>) -> Read<'s, WrittenCategory<'s>> {
    scanner.skip_blanks();
    let start = scanner.rest;
    Ok(WrittenCategory { term: scanner.category()?, text: scanner.since(start).trim_end() })
}

fn daughters<'s>(scanner: &mut CategoryScanner<'s, '_>) -> Read<'s, (Vec<Daughter<'s>>, &'s str)> {
    scanner.skip_blanks();
    let start = scanner.rest;
    let mut daughters = Vec::new();
    while !at_line_end(scanner) && !scanner.rest.starts_with('|') {
        let is_word = scanner.rest.starts_with(['\'', '"']);
        daughters.push(if is_word {
            Daughter::Word(scanner.quoted(false)?)
        } else {
            Daughter::Category(category(scanner)?)
        });
    }
    Ok((daughters, scanner.since(start).trim_end()))
}

impl<'s> FeatureRule<'s> {
    /// The left side first.
    pub fn categories(&self) -> impl Iterator<Item = &WrittenCategory<'s>> {
        let daughters = self.right.iter().filter_map(|daughter| match daughter {
            Daughter::Category(category) => Some(category),
            Daughter::Word(_) => None,
        });
        [&*self.left].into_iter().chain(daughters)
    }

    pub fn words(&self) -> impl Iterator<Item = &'s str> + Clone {
        self.right.iter().filter_map(|daughter| match daughter {
            Daughter::Category(_) => None,
            Daughter::Word(word) => Some(*word),
        })
    }
}
