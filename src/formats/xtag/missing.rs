//! Names that a lexicon uses and nothing defines. A lexicon outgrows its grammar, so many share one warning.

use crate::{Diagnostic, Numbered, formats::wording::listed, text::Place};

#[derive(Default)]
pub(super) struct MissingNames {
    first: Option<Place>,
    names: Numbered<String>,
}

impl MissingNames {
    pub fn add(&mut self, name: &str, place: impl FnOnce() -> Place) {
        self.first.get_or_insert_with(place);
        self.names.insert(format!("`{name}`"));
    }

    pub fn warning(self, what: &str) -> Option<Diagnostic> {
        Some(Diagnostic::warning(self.first?, format!("{what}: {}", listed(self.names.into_iter()))))
    }
}
