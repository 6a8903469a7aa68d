//! The words of a grammar.

use crate::{
    Grammar, analysis::treebank_tokens, formats::is_word_class, tag::FeatureGrammar,
    text::undo_double_encoding,
};

impl Grammar {
    /// Every terminal, once each.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.vocabulary().iter().map(String::as_str)
    }

    /// Whether a token of the input stands for a terminal.
    pub(in crate::api) fn knows(&self, token: &str) -> bool {
        match self.lexicalised() {
            Some(lexicalised) => lexicalised.words().contains(token),
            None => {
                self.unlexicalised().is_some_and(|whole| whole.front_end.word(&whole.rules, token).is_some())
            }
        }
    }

    /// The same, but a class of unseen words does not count. Under a treebank's grammar every token has such a class.
    pub(in crate::api) fn knows_without_class(&self, token: &str) -> bool {
        // A token with a tag is never cut up, so its class may count.
        let Some(whole) = self.unlexicalised().filter(|_| !self.options().tagged) else {
            return self.knows(token);
        };
        whole.front_end.word(&whole.rules, token).is_some_and(|word| !is_word_class(&whole.rules[word]))
    }

    /// Cuts text into words as [`Tokens::Treebank`](crate::Tokens::Treebank) says.
    pub(in crate::api) fn tokenized(&self, text: &str) -> Vec<String> {
        self.tokenized_keeping(text, None)
    }

    /// The same, with `blank` kept whole.
    pub(in crate::api) fn tokenized_keeping(&self, text: &str, blank: Option<&str>) -> Vec<String> {
        let mut tokens = treebank_tokens(text, &|word| blank == Some(word) || self.knows_without_class(word));
        // Any other grammar rejects a capital that it lacks, and a hint says why. XTAG would take `The` for a noun.
        if self.lexicalised().is_some_and(FeatureGrammar::guesses_words)
            && let Some(first) = tokens.iter_mut().find(|token| token.starts_with(char::is_alphanumeric))
            && !self.knows(first)
            && self.knows(&first.to_lowercase())
        {
            *first = first.to_lowercase();
        }
        tokens
    }

    /// If the grammar lacks `word` only because its UTF-8 was once read as Latin-1, the grammar's word: `café` for
    /// `cafÃ©`.
    pub fn repaired(&self, word: &str) -> Option<&str> {
        let known = self.vocabulary().get(&undo_double_encoding(word)?)?;
        let is_spelled =
            || self.is_character_level() && word.chars().all(|c| self.vocabulary().contains(&c.to_string()));
        (!self.vocabulary().contains(word) && !is_spelled()).then_some(known)
    }
}
