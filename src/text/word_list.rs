//! A sentence's words, kept compactly.

use std::{fmt, sync::OnceLock};

/// Words in one piece of text. A million of them as a `String` each would take more memory than their chart.
#[derive(Default)]
pub(crate) struct WordList {
    text: String,
    ends: Vec<usize>,
    strings: OnceLock<Vec<String>>,
}

impl WordList {
    pub fn push(&mut self, word: &str) {
        self.text.push_str(word);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, position: usize) -> Option<&str> {
        (position < self.len()).then(|| self.at(position))
    }

    fn at(&self, position: usize) -> &str {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[position]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.at(position))
    }

    pub fn strings(&self) -> &[String] {
        self.strings.get_or_init(|| self.iter().map(String::from).collect())
    }
}

impl<W: AsRef<str>> FromIterator<W> for WordList {
    fn from_iter<I: IntoIterator<Item = W>>(words: I) -> Self {
        let mut list = Self::default();
        words.into_iter().for_each(|word| list.push(word.as_ref()));
        list
    }
}

impl PartialEq for WordList {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends
    }
}

impl Eq for WordList {}

impl fmt::Debug for WordList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
