//! Trees of any dimension: heads, projection, and the notations.
//!
//! After the Earlham theory blog of June 21, 28 and 29, 2004. Nothing here recurses: a successor's index is
//! always greater than its node's, so a loop over the indices goes top-down, and bottom-up when reversed.

mod arena;
mod brackets;
mod draft;
mod print;
mod project;
mod read;
mod snapshot;
mod syntax;

pub(crate) use arena::Style;
pub use arena::{Node, Tree};
pub(crate) use brackets::Brackets;
pub(crate) use draft::{Draft, Finished};
pub(crate) use print::Label;
pub use print::Notation;
pub(crate) use read::assemble;
pub use read::{TreeReader, Trees};
pub(crate) use syntax::{Scanner, WrittenNode, quoted};
