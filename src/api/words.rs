//! The words of a grammar.

use crate::{Grammar, text::undo_double_encoding};

impl Grammar {
    /// Every terminal, once each.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.vocabulary().iter().map(String::as_str)
    }

    /// If the grammar lacks `word` only because its UTF-8 was once read as Latin-1, the grammar's word: `café` for
    /// `cafÃ©`.
    pub fn repaired(&self, word: &str) -> Option<&str> {
        let known = self.vocabulary().get(&undo_double_encoding(word)?)?;
        let is_spelled =
            || self.is_spelled_out() && word.chars().all(|c| self.vocabulary().contains(&c.to_string()));
        (!self.vocabulary().contains(word) && !is_spelled()).then_some(known)
    }
}
