//! The words to parse.

use std::sync::Arc;

use crate::{
    rules::MARKERS,
    text::{WordList, nfc},
};

/// A string of words, or a pair of them. Accents are composed, as they are in grammars. Cloning it is cheap.
///
/// ```
/// use treefold::{Format, Grammar, Sentence};
///
/// let grammar = Grammar::from_text("S -> 'New York' 'sleeps'", Format::Nltk)?;
/// let sentence = Sentence::new(["New York", "sleeps"]);
/// assert!(grammar.parser().parse_sentence(&sentence)?.accepted()?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    source: Arc<WordList>,
    target: Option<Arc<WordList>>,
    /// The user did not write the `<s>` and `</s>` around the words.
    has_added_markers: bool,
}

impl Sentence {
    /// One string.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of_lists(composed(words), None)
    }

    /// A source and a target, for a synchronous grammar.
    pub fn pair(
        source: impl IntoIterator<Item = impl AsRef<str>>,
        target: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self::of_lists(composed(source), Some(composed(target)))
    }

    /// The words' accents are composed already.
    pub(crate) fn of_lists(source: WordList, target: Option<WordList>) -> Self {
        Self { source: Arc::new(source), target: target.map(Arc::new), has_added_markers: false }
    }

    /// The words, or the source words of a pair.
    pub fn words(&self) -> &[String] {
        self.source.strings()
    }

    /// The target words of a pair.
    pub fn target(&self) -> Option<&[String]> {
        self.target.as_deref().map(WordList::strings)
    }

    /// How many words there are, or source words.
    pub fn len(&self) -> usize {
        self.source.len()
    }

    /// Whether there are no words, or no source words.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn source(&self) -> &WordList {
        &self.source
    }

    pub(crate) fn is_pair(&self) -> bool {
        self.target.is_some()
    }

    pub(crate) fn has_added_markers(&self) -> bool {
        self.has_added_markers
    }

    /// Puts `<s>` and `</s>` around each side, unless the source begins with `<s>`.
    pub(crate) fn marked(&self) -> Self {
        let [open, close] = MARKERS;
        if self.source.get(0) == Some(open) {
            return self.clone();
        }
        let marked = |side: &WordList| [open].into_iter().chain(side.iter()).chain([close]).collect();
        Self::of_lists(marked(&self.source), self.target.as_deref().map(marked)).with_added_markers(true)
    }

    pub(crate) fn with_added_markers(self, has_added_markers: bool) -> Self {
        Self { has_added_markers, ..self }
    }
}

fn composed(words: impl IntoIterator<Item = impl AsRef<str>>) -> WordList {
    let mut list = WordList::default();
    words.into_iter().for_each(|word| list.push(&nfc(word.as_ref())));
    list
}
