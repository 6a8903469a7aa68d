//! Text as people save it: decoding, positions in it, and messages about it.

mod byte_range;
mod decode;
mod diagnostic;
mod excerpt;
mod files;
mod lines;
mod location;
mod normalize;
mod sanitize;
mod source;
mod spelling;
mod title;
mod unpack;
mod word_list;
mod xml_error;

pub(crate) use byte_range::ByteRange;
pub(crate) use diagnostic::Report;
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use files::Files;
pub use lines::Lines;
pub use location::Location;
pub(crate) use normalize::{NO_BREAK_SPACES, nfc, normalize, survives_reading, undo_double_encoding};
pub(crate) use source::{Place, Source};
pub(crate) use spelling::{nearest, suggestion};
pub(crate) use title::below_title;
pub(crate) use unpack::{ByteStream, unpack};
pub(crate) use word_list::WordList;
pub(crate) use xml_error::{xml_error_message, xml_error_offset};
