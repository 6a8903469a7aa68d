//! The words to parse.

use super::Grammar;
use crate::{rules::MARKERS, text::nfc};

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
    /// Each character is a word. White space is passed over, unless the grammar has it as a word.
    Chars,
    /// As the Penn Treebank cuts English: `won't.` is `wo n't .`. A word that the grammar has stays whole.
    Treebank,
}

/// A string of words, or a pair of them. Accents are composed, as they are in grammars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    words: Vec<String>,
    target: Option<Vec<String>>,
    /// The user did not write the `<s>` and `</s>` around the words.
    has_added_markers: bool,
}

impl Sentence {
    /// One string.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { words: composed(words), target: None, has_added_markers: false }
    }

    /// A source and a target, for a synchronous grammar.
    pub fn pair(
        source: impl IntoIterator<Item = impl AsRef<str>>,
        target: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self { words: composed(source), target: Some(composed(target)), has_added_markers: false }
    }

    /// The words, or the source words of a pair.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The target words of a pair.
    pub fn target(&self) -> Option<&[String]> {
        self.target.as_deref()
    }

    pub(super) fn has_added_markers(&self) -> bool {
        self.has_added_markers
    }

    /// Puts `<s>` and `</s>` around each side, unless the source begins with `<s>`.
    fn marked(mut self) -> Self {
        let [open, close] = MARKERS;
        self.has_added_markers = self.words.first().is_none_or(|first| first != open);
        if self.has_added_markers {
            for side in std::iter::once(&mut self.words).chain(&mut self.target) {
                side.insert(0, open.to_owned());
                side.push(close.to_owned());
            }
        }
        self
    }
}

fn composed(words: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    words.into_iter().map(|word| nfc(word.as_ref()).into_owned()).collect()
}

impl Grammar {
    /// Cuts a line into words.
    ///
    /// `""` stands for the empty string. For a synchronous grammar `|||` separates source from target, and `<eps>` is
    /// empty too. If its rules want `<s>` and `</s>` around every sentence, as Joshua's do, they are added.
    pub fn sentence(&self, line: &str, tokens: Tokens) -> Sentence {
        let line = nfc(line);
        let by_character = match tokens {
            Tokens::Auto => self.is_spelled_out() && !self.vocabulary().is_empty(),
            Tokens::Words | Tokens::Treebank => false,
            Tokens::Chars => true,
        };
        let is_word =
            |character: &&str| !character.trim().is_empty() || self.vocabulary().contains(*character);
        let cut = |text: &str| match text.trim() {
            "\"\"" => Vec::new(),
            "<eps>" if self.is_synchronous() => Vec::new(),
            text if tokens == Tokens::Treebank => self.tokenized(text),
            _ if by_character => text.split_inclusive(|_| true).filter(is_word).map(String::from).collect(),
            text => text.split_whitespace().map(String::from).collect(),
        };
        let (words, target) = match line.split_once(SEPARATOR).filter(|_| self.is_synchronous()) {
            Some((source, target)) => (cut(source), Some(cut(target))),
            None => (cut(&line), None),
        };
        let sentence = Sentence { words, target, has_added_markers: false };
        let needs_markers = self.unlexicalised().is_some_and(|lowered| lowered.front_end.needs_markers());
        if needs_markers { sentence.marked() } else { sentence }
    }
}
