//! Pictures of trees, parses, plans and grammars.

mod drawing;
mod sheet;

pub use drawing::{Drawing, ParseView, Picture};
pub use sheet::{Sheet, SheetOptions};
