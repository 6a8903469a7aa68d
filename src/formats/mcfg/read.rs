//! From the lines of an `.mcfg` file to rules.

use std::sync::Arc;

use super::{
    Mcfg,
    syntax::{self, Atom, Clause, Line, Name, Term},
};
use crate::{
    Map, Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{self, Read, fault},
        lines::uncommented_lines,
        rewrite::Slots,
    },
    rules::{Lowered, Piece, SymbolId},
    text::{Report, Source},
    weight::Weight,
};

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    report: &mut Report,
) -> Result<Lowered> {
    let mut reader =
        Reader { builder: Builder::new(source, report), weights: Slots::new(source), start: None };
    for line in uncommented_lines(source.text()) {
        let read = reader.line(line);
        reader.builder.recover(read);
    }
    let Reader { mut builder, weights, start } = reader;
    let Builder { rules, report, .. } = &mut builder;
    for rule in rules.rules.iter().filter(|rule| rules.separated && rule.strings.iter().any(Vec::is_empty)) {
        report.error(rule.place.clone(), "under `%separated`, no string may be empty");
    }
    builder.stop_on_errors()?;
    builder.choose_start(options.start.as_deref(), start.as_ref().map(|start| (&*start.name, start.at)))?;
    builder.duplicates("it counts twice");
    Ok(Lowered { rules: builder.finish(), front_end: Arc::new(Mcfg { weights }) })
}

struct Reader<'a> {
    builder: Builder<'a>,
    weights: Slots,
    start: Option<Name<'a>>,
}

/// What each variable on the right stands for, until the left side uses it.
type Variables<'a> = Map<&'a str, Option<Piece>>;

impl<'a> Reader<'a> {
    fn line(&mut self, text: &'a str) -> Read<'a, ()> {
        match syntax::line(text)? {
            Line::Start(name) if self.start.as_ref().is_some_and(|first| first.name != name.name) => {
                return fault(name.at, "a second `%start`; expected only one");
            }
            Line::Start(name) => self.start = Some(name),
            Line::Separated => self.builder.rules.separated = true,
            Line::Rule(clause) => self.rule(&clause)?,
        }
        Ok(())
    }

    fn rule(&mut self, clause: &Clause<'a>) -> Read<'a, ()> {
        let mut variables = variables(&clause.body)?;
        let head = self.symbol(&clause.head)?;
        let children = clause.body.iter().map(|child| self.symbol(child)).collect::<Read<Vec<_>>>()?;
        let strings = clause.head.arguments.iter().map(|terms| self.string(terms, &mut variables));
        let strings = strings.collect::<Read<Vec<_>>>()?;
        let unused = variables.iter().filter_map(|(&name, piece)| piece.and(Some(name)));
        if let Some(name) = unused.min_by_key(|name| name.as_ptr()) {
            return fault(name, format!("the variable `{name}` is not used; expected it once on the left"));
        }
        let weight = if clause.weight.is_empty() { Weight::ONE } else { cursor::weight(clause.weight)? };
        self.builder.add(head, children, strings, weight, clause.text);
        self.weights.add(clause.weight);
        Ok(())
    }

    fn symbol(&mut self, atom: &Atom<'a>) -> Read<'a, SymbolId> {
        self.builder.symbol(atom.name.name.clone(), atom.arguments.len(), atom.name.at)
    }

    fn string(&mut self, terms: &[Term<'a>], variables: &mut Variables<'a>) -> Read<'a, Vec<Piece>> {
        let mut pieces = Vec::with_capacity(terms.len());
        for term in terms {
            match *term {
                Term::Word(ref word) if word.is_empty() => {}
                Term::Word(ref word) => pieces.push(Piece::Word(self.builder.rules.add_word(word))),
                Term::Variable(name) => match variables.get_mut(name).map(Option::take) {
                    Some(Some(piece)) => pieces.push(piece),
                    Some(None) => {
                        return fault(name, format!("the variable `{name}` is used twice; expected it once"));
                    }
                    None => {
                        let message =
                            format!("no child binds the variable `{name}`; a word is written \"{name}\"");
                        return fault(name, message);
                    }
                },
            }
        }
        Ok(pieces)
    }
}

fn variables<'a>(body: &[Atom<'a>]) -> Read<'a, Variables<'a>> {
    let mut variables = Variables::default();
    for (child, atom) in body.iter().enumerate() {
        for (string, argument) in atom.arguments.iter().enumerate() {
            let &[Term::Variable(name)] = &argument[..] else {
                let message =
                    format!("expected one variable for each argument of the child `{}`", atom.name.name);
                return fault(atom.name.at, message);
            };
            if variables.insert(name, Some(Piece::child(child, string))).is_some() {
                return fault(name, format!("the variable `{name}` is bound twice; expected a new name"));
            }
        }
    }
    Ok(variables)
}
