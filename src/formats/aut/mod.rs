//! Tree automata, `.aut`: a header, and then one line for each local tree or leaf.

mod advice;
mod header;
mod lines;
mod tokens;

use std::sync::Arc;

use super::{Loaded, Options};
use crate::{
    Diagnostic, Error, Result,
    automaton::{self, Automaton},
    limits::Budget,
    text::{Report, Source},
};

/// Reads an automaton and lowers it.
pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Loaded> {
    let budget = Budget::for_reading(&options.limits, source.text().len());
    let (header, rows) = header::read(source, report)?;
    let listing = lines::read(source, &header, rows, report, &budget)?;
    report.stop_on_errors()?;
    let declared = header.start.map(|name| tokens::unquote(name).0);
    let start = options.start.as_deref().or(declared.as_deref());
    let automaton = Automaton::new(listing, start).map_err(|unknown| {
        let why = unknown.to_string();
        match header.start.filter(|_| options.start.is_none()) {
            Some(written) => Diagnostic::error(source.place(written), why).into(),
            None => Error::unknown_name(format!("{}: {why}", source.name())),
        }
    })?;
    automaton.warn_of_duplicates(report);
    automaton::lower(automaton, &budget).map(Loaded::from)
}
