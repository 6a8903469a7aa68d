//! The words to parse.

use super::Grammar;
use crate::text::nfc;

/// What stands between the source and the target of a pair.
const SEPARATOR: &str = "|||";

/// How a line of text is cut into words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// By character if every terminal of the grammar is one character, else at white space.
    #[default]
    Auto,
    /// At white space.
    Words,
    /// Each character that is not white space is a word.
    Chars,
    /// As the Penn Treebank cuts English: `won't.` is `wo n't .`. A word that the grammar has stays whole.
    Treebank,
}

/// A string of words, or a pair of them. Accents are composed, as they are in grammars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    words: Vec<String>,
    target: Option<Vec<String>>,
}

impl Sentence {
    /// One string.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { words: composed(words), target: None }
    }

    /// A source and a target, for a synchronous grammar.
    pub fn pair(
        source: impl IntoIterator<Item = impl AsRef<str>>,
        target: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self { words: composed(source), target: Some(composed(target)) }
    }

    /// The words, or the source words of a pair.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The target words of a pair.
    pub fn target(&self) -> Option<&[String]> {
        self.target.as_deref()
    }
}

fn composed(words: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    words.into_iter().map(|word| nfc(word.as_ref()).into_owned()).collect()
}

impl Grammar {
    /// Cuts a line into words.
    ///
    /// `""` stands for the empty string. For a synchronous grammar `|||` separates source from target, and `<eps>` is
    /// empty too.
    pub fn sentence(&self, line: &str, tokens: Tokens) -> Sentence {
        let line = nfc(line);
        let by_character = tokens == Tokens::Chars || tokens == Tokens::Auto && self.is_spelled_out();
        let cut = |text: &str| match text.trim() {
            "\"\"" => Vec::new(),
            "<eps>" if self.is_synchronous() => Vec::new(),
            text if tokens == Tokens::Treebank => self.tokenized(text),
            text if by_character => text.chars().filter(|c| !c.is_whitespace()).map(String::from).collect(),
            text => text.split_whitespace().map(String::from).collect(),
        };
        match line.split_once(SEPARATOR).filter(|_| self.is_synchronous()) {
            Some((source, target)) => Sentence { words: cut(source), target: Some(cut(target)) },
            None => Sentence { words: cut(&line), target: None },
        }
    }
}
