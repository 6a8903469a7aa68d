//! Says which words took a lexicon's default entries.

use std::{
    collections::HashSet,
    sync::{Mutex, PoisonError},
};

use treefold::Forest;

use super::messages::{self, quoted};

/// The words that have had their note.
#[derive(Default)]
pub struct DefaultNotes(Mutex<HashSet<String>>);

impl DefaultNotes {
    /// Names each word once in a run.
    pub fn note(&self, forest: &Forest) {
        let mut words = forest.defaulted_words();
        if !words.is_empty() {
            let mut noted = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            words.retain(|&word| noted.insert(word.to_owned()));
        }
        if !words.is_empty() {
            let words: Vec<String> = words.into_iter().map(quoted).collect();
            messages::note(format_args!(
                "default trees stand in for entries that the lexicon lacks: {}",
                words.join(", ")
            ));
        }
    }
}
