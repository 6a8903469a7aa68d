//! Text as people save it: decoding, positions in it, and messages about it.

mod diagnostic;
mod files;
mod source;

pub(crate) use diagnostic::Report;
pub use diagnostic::{Diagnostic, Location, Severity};
pub(crate) use files::Files;
pub(crate) use source::{Place, Source};
