//! Text as people save it: decoding, positions in it, and messages about it.

mod byte_range;
mod decode;
mod diagnostic;
mod excerpt;
mod files;
mod harmless;
mod lines;
mod location;
mod normalize;
mod source;
mod title;
mod unpack;
mod word_list;

pub(crate) use byte_range::ByteRange;
pub(crate) use diagnostic::Report;
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use files::Files;
pub use lines::Lines;
pub use location::Location;
pub(crate) use normalize::{nfc, normalize, undo_double_encoding};
pub(crate) use source::{Place, Source};
pub(crate) use title::below_title;
pub(crate) use unpack::unpack;
pub(crate) use word_list::WordList;
