//! The words of a grammar.

use crate::Grammar;

impl Grammar {
    /// Every terminal, once each.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.vocabulary().iter().map(String::as_str)
    }
}
