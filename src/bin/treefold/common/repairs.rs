//! Reads words that were encoded twice as the grammar's words, and says so.

use std::{
    borrow::Cow,
    collections::HashSet,
    sync::{Mutex, PoisonError},
};

use treefold::Grammar;

use super::messages::{self, quoted};

/// Remembers which words have been warned of.
#[derive(Default)]
pub struct Repairs(Mutex<HashSet<String>>);

impl Repairs {
    pub fn apply<'a>(&self, grammar: &Grammar, line: &'a str) -> Cow<'a, str> {
        if line.is_ascii() {
            return line.into();
        }
        let repair = |word| grammar.repaired(word).inspect(|known| self.warn(word, known)).unwrap_or(word);
        line.split_whitespace().map(repair).collect::<Vec<_>>().join(" ").into()
    }

    fn warn(&self, word: &str, known: &str) {
        if self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(word.into()) {
            let (word, known) = (quoted(word), quoted(known));
            messages::warning(format_args!(
                "reading {word} as {known}: its UTF-8 was once taken for Latin-1"
            ));
        }
    }
}
