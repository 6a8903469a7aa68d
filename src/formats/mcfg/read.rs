//! From the lines of an `.mcfg` file to rules.
//!
//! In `A("a" y, x) <- B(x) C(y)`, the right side binds `x` to child 0's string 0 and `y` to child 1's. The left side
//! then becomes the pieces `[["a", child 1], [child 0]]`, and the variables' names are forgotten.

use std::{cmp::Ordering, sync::Arc};

use super::{
    front_end::{McfgFrontEnd, WeightStyle},
    syntax::{self, Clause, Predicate, Statement, WrittenName, WrittenPiece},
};
use crate::{
    Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{self, Read, fault},
        lines::uncommented_lines,
        rewrite::WeightSlots,
    },
    rules::{Lowered, Piece, SymbolId},
    tables::Ordered,
    text::{Report, Source},
    weight::Weight,
};

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    let mut reader = ClauseReader {
        builder: Builder::new(source, report),
        weights: WeightSlots::new(source),
        start: None,
        variables: Vec::new(),
    };
    let mut clause = Clause::default();
    for line in uncommented_lines(source.text()) {
        let read = reader.line(line, &mut clause);
        reader.builder.recover(read);
    }
    let ClauseReader { mut builder, weights, start, .. } = reader;
    let Builder { rules, report, .. } = &mut builder;
    for rule in rules.rules.iter().filter(|rule| rules.separated && rule.strings.iter().any(Vec::is_empty)) {
        report.error(rule.place.clone(), "under `%separated`, no string may be empty");
    }
    builder.stop_on_errors()?;
    builder.choose_start(options.start.as_deref(), start.as_ref().map(|start| (&*start.name, start.at)))?;
    builder.duplicates("it counts twice");
    Ok(Lowered {
        rules: builder.finish(),
        front_end: Arc::new(McfgFrontEnd { weights, style: WeightStyle::Suffix }),
    })
}

struct ClauseReader<'a> {
    builder: Builder<'a>,
    weights: WeightSlots,
    start: Option<WrittenName<'a>>,
    /// The variables of the rule being read, sorted by name.
    variables: Vec<Binding<'a>>,
}

struct Binding<'a> {
    /// Where the right side binds it.
    name: &'a str,
    /// What it stands for, until the left side uses it.
    piece: Option<Piece>,
}

impl<'a> ClauseReader<'a> {
    fn line(&mut self, text: &'a str, clause: &mut Clause<'a>) -> Read<'a, ()> {
        match syntax::line(text, clause)? {
            Statement::Start(name) if self.start.as_ref().is_some_and(|first| first.name != name.name) => {
                return fault(name.at, "a second `%start`; expected only one");
            }
            Statement::Start(name) => self.start = Some(name),
            Statement::Separated => self.builder.rules.separated = true,
            Statement::Rule => self.rule(clause)?,
        }
        Ok(())
    }

    fn rule(&mut self, clause: &Clause<'a>) -> Read<'a, ()> {
        self.bind_variables(clause)?;
        let head = self.symbol(&clause.predicates[0])?;
        for child in &clause.predicates[1..] {
            let child = self.symbol(child)?;
            self.builder.draft.add_child(child);
        }
        for pieces in clause.arguments(&clause.predicates[0]) {
            self.string(pieces)?;
        }
        let unused = self.variables.iter().filter(|variable| variable.piece.is_some());
        if let Some(name) = unused.map(|variable| variable.name).min_by_key(|name| name.as_ptr()) {
            return fault(name, format!("the variable `{name}` is not used; expected it once on the left"));
        }
        let weight = if clause.weight.is_empty() { Weight::ONE } else { cursor::weight(clause.weight)? };
        self.builder.add_draft(head, weight, clause.text);
        self.weights.add(clause.weight);
        Ok(())
    }

    fn symbol(&mut self, predicate: &Predicate<'a>) -> Read<'a, SymbolId> {
        self.builder.symbol(predicate.name.name.clone(), predicate.fanout(), predicate.name.at)
    }

    fn bind_variables(&mut self, clause: &Clause<'a>) -> Read<'a, ()> {
        self.variables.clear();
        for (child, predicate) in clause.predicates[1..].iter().enumerate() {
            for (string, argument) in clause.arguments(predicate).enumerate() {
                let &[WrittenPiece::Variable(name)] = argument else {
                    let message = format!(
                        "expected one variable for each argument of the child `{}`",
                        predicate.name.name
                    );
                    return fault(predicate.name.at, message);
                };
                self.variables.push(Binding { name, piece: Some(Piece::child(child, string)) });
            }
        }
        self.variables.order_by(|a, b| order(a.name, b.name));
        match self.variables.windows(2).find(|pair| order(pair[0].name, pair[1].name).is_eq()) {
            Some([_, Binding { name, .. }]) => {
                fault(name, format!("the variable `{name}` is bound twice; expected a new name"))
            }
            _ => Ok(()),
        }
    }

    fn string(&mut self, pieces: &[WrittenPiece<'a>]) -> Read<'a, ()> {
        for piece in pieces {
            match piece {
                WrittenPiece::Word(word) if word.is_empty() => {}
                WrittenPiece::Word(word) => self.builder.add_word(word),
                WrittenPiece::Variable(name) => {
                    let piece = self.use_variable(name)?;
                    self.builder.draft.add_piece(piece);
                }
            }
        }
        self.builder.draft.end_string();
        Ok(())
    }

    fn use_variable(&mut self, name: &'a str) -> Read<'a, Piece> {
        let Ok(found) = self.variables.binary_search_by(|variable| order(variable.name, name)) else {
            let fix = match name {
                "ε" | "ϵ" => "the empty string is written \"\"".to_owned(),
                _ => format!("a word is written \"{name}\""),
            };
            return fault(name, format!("no child binds the variable `{name}`; {fix}"));
        };
        match self.variables[found].piece.take() {
            Some(piece) => Ok(piece),
            None => fault(name, format!("the variable `{name}` is used twice; expected it once")),
        }
    }
}

/// Names of variables are so short that a loop is faster than a call to `memcmp`.
fn order(a: &str, b: &str) -> Ordering {
    a.bytes().cmp(b.bytes())
}
