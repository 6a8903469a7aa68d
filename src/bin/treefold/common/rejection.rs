//! What to tell someone whose string was rejected.

use std::{cell::OnceCell, collections::HashMap};

use treefold::Grammar;

use super::messages::{self, quoted};

/// More unknown words than this in one string are counted and not named.
const NAMED: usize = 10;

/// Says what is unknown about unknown words.
pub struct UnknownWords<'g> {
    grammar: &'g Grammar,
    by_lower_case: OnceCell<HashMap<String, &'g str>>,
}

impl<'g> UnknownWords<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, by_lower_case: OnceCell::new() }
    }

    /// Names each of `words` on standard error; or, if the output `lists` them, only those with a likely cause.
    pub fn report(&self, words: &[String], lists: bool) {
        for word in words.iter().take(NAMED) {
            match self.cause(word) {
                Some(cause) => messages::note(format_args!("unknown word {}: {cause}", quoted(word))),
                None if lists => {}
                None => messages::note(format_args!("unknown word {}", quoted(word))),
            }
        }
        if words.len() > NAMED && !lists {
            messages::note(format_args!("and {} more; --json lists them all", words.len() - NAMED));
        }
    }

    fn cause(&self, word: &str) -> Option<String> {
        let known = self
            .by_lower_case
            .get_or_init(|| self.grammar.words().map(|known| (known.to_lowercase(), known)).collect());
        let straight = word.replace(['‘', '’'], "'").replace(['“', '”'], "\"");
        let similar = *known.get(&straight.to_lowercase())?;
        let difference = if straight == word { "letter case" } else { "its curly quotes" };
        (similar != word)
            .then(|| format!("the grammar has {}, which differs in {difference}", quoted(similar)))
    }
}
