//! Names that a lexicon uses and nothing defines. There can be thousands, so they share one warning.

use super::messages::listed;
use crate::{Diagnostic, Numbered, text::Place};

#[derive(Default)]
pub(super) struct MissingNames {
    first: Option<Place>,
    /// As the warning shows them.
    names: Numbered<String>,
}

impl MissingNames {
    pub fn add(&mut self, name: &str, place: impl FnOnce() -> Place) {
        self.add_described(format!("`{name}`"), place);
    }

    /// For a name that needs more said about it, such as its category.
    pub fn add_described(&mut self, description: String, place: impl FnOnce() -> Place) {
        self.first.get_or_insert_with(place);
        self.names.insert(description);
    }

    pub fn warning(self, what: &str) -> Option<Diagnostic> {
        Some(Diagnostic::warning(self.first?, format!("{what}: {}", listed(self.names.into_iter()))))
    }
}
