//! Multiple context-free grammars, `.mcfg`: the rule form itself as text, or else in the [`indexed`] notation.

mod front_end;
mod indexed;
mod read;
mod syntax;
mod weights;
mod write;

use std::sync::Arc;

pub(super) use indexed::has_indexes;
pub(super) use write::write;

use super::Options;
use crate::{
    Result,
    rules::Lowered,
    text::{Report, Source},
};

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    if indexed::is_indexed(source.text()) {
        indexed::read(source, options, report)
    } else {
        read::read(source, options, report)
    }
}
