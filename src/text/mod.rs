//! Text as people save it: decoding, positions in it, and messages about it.

mod decode;
mod diagnostic;
mod excerpt;
mod files;
mod lines;
mod normalize;
mod source;
mod title;
mod unpack;

pub(crate) use diagnostic::Report;
pub use diagnostic::{Diagnostic, Location, Severity};
pub(crate) use files::Files;
pub use lines::Lines;
pub(crate) use normalize::{nfc, normalize, undo_double_encoding};
pub(crate) use source::{Place, Source};
pub(crate) use title::below_title;
pub(crate) use unpack::unpack;
