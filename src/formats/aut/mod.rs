//! Tree automata, `.aut`: a header, and then one line for each local tree or leaf.

mod header;
mod lines;
mod tokens;

use std::sync::Arc;

use super::Loaded;
use super::Options;
use crate::{
    Diagnostic, Error, Result,
    automaton::{self, Automaton},
    text::{Report, Source},
};

/// Reads an automaton and lowers it.
pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Loaded> {
    let (header, rows) = header::read(source, report)?;
    let lines = lines::read(source, &header, &rows, report);
    report.stop_on_errors()?;
    let declared = header.start.map(|name| tokens::unquote(name).0);
    let start = options.start.as_deref().or(declared.as_deref());
    let automaton =
        Automaton::new(source, header.dimension, header.empty_name, lines, start).map_err(|name| {
            let why = format!("the start name `{name}` is neither a state nor a label");
            match header.start.filter(|_| options.start.is_none()) {
                Some(written) => Diagnostic::error(source.place(written), why).into(),
                None => Error::Unsupported(format!("{}: {why}", source.name())),
            }
        })?;
    automaton.warn_of_duplicates(report);
    automaton::lower(automaton).map(Loaded::from)
}
