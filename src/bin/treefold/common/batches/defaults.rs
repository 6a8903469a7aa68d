//! Says which words took a lexicon's default entries.

use std::{
    collections::HashSet,
    sync::{Mutex, PoisonError},
};

use treefold::Forest;

use crate::common::printing::messages::{self, quoted};

/// This is more than a sentence has, but a blank stands for thousands of words.
const MAX_WORDS_NAMED: usize = 30;

/// The words that have had their note.
#[derive(Default)]
pub struct DefaultNotes(Mutex<HashSet<String>>);

impl DefaultNotes {
    /// Names each word once in a run.
    pub fn note(&self, forest: &Forest) {
        if let Some(words) = self.not_yet_noted(forest.guessed_words()) {
            messages::note(format_args!(
                "not in the lexicon, and so given a noun's default trees: {words}{}",
                advice(forest)
            ));
        }
        if let Some(words) = self.not_yet_noted(forest.defaulted_words()) {
            messages::note(format_args!(
                "given default trees for a part of speech that has no entry: {words}"
            ));
        }
    }

    /// A list of those among `words` that have had no note, if there are any.
    fn not_yet_noted(&self, words: Vec<&str>) -> Option<String> {
        if words.is_empty() {
            return None;
        }
        let mut noted = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let new: Vec<&str> = words.into_iter().filter(|&word| noted.insert(word.to_owned())).collect();
        let named: Vec<String> = new.iter().copied().take(MAX_WORDS_NAMED).map(quoted).collect();
        match new.len() - named.len() {
            _ if new.is_empty() => None,
            0 => Some(named.join(", ")),
            more => Some(format!("{} and {more} more", named.join(", "))),
        }
    }
}

/// Typed text is seldom rejected here, since `The` and `sleeps.` pass for nouns. So the note must point out the mistake.
fn advice(forest: &Forest) -> &'static str {
    if forest.looks_untokenized() { "; for typed text, add --tokenize" } else { "" }
}
