//! Tree automata: the `.aut` format, and the way from its trees to tuples of strings.
//!
//! After the Earlham theory blog of June 2004. A file goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | `tokens`, `header`, `lines` | the lines as written |
//! | `model` | lines whose names have meanings |
//! | `factor` | for each local tree, a list of binary moves |
//! | `network` | the moves of all local trees, joined by their names |
//! | `status`, `shape`, `specialise` | each move once for each shape of item that can reach it |
//! | `lower`, `gaps` | rules, with no symbol or string to spare |
//!
//! Results come back through `sites` (the tree), `steps` and `trace` (the derivation) and `instances`.

mod accept;
mod factor;
mod front_end;
mod gaps;
mod header;
mod instances;
mod item;
mod lines;
mod lower;
mod model;
mod network;
mod normal_form;
mod shape;
mod sites;
mod specialise;
mod status;
mod steps;
mod tokens;
mod trace;
mod warnings;

use std::sync::Arc;

pub use accept::Acceptance;
pub(crate) use front_end::Deduction;
pub(crate) use header::looks_like;
pub use item::{Item, Step};

use crate::{
    Result,
    rules::Lowered,
    text::{Report, Source},
};

/// Reads an automaton and lowers it. `start` overrides its start name.
pub(crate) fn read(source: &Arc<Source>, start: Option<&str>, report: &mut Report) -> Result<Lowered> {
    let (header, rows) = header::read(source, report)?;
    let lines = lines::read(source, &header, &rows, report);
    report.stop_on_errors()?;
    let automaton = model::Automaton::new(source, &header, lines, start)?;
    warnings::duplicates(&automaton, report);
    lower::lower(automaton)
}
