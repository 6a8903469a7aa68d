//! What can be said of an input that has no parse.

mod explain;
mod hints;
mod pieces;

pub use explain::{Explainer, Explanation};
pub use hints::{Adviser, Hint};
pub use pieces::Phrase;
