//! Where in the sentence a string could lie.
//!
//! Features are expanded before parsing, so without this test any subset of a sentence's modifiers would be tried
//! together. With it, only those that are neighbours are. It never rules out a string that does occur.

use smallvec::SmallVec;

use super::lexicon::{Lexicon, Word};
use crate::Map;

/// A set of spans: bit `j` of row `i` stands for the span from `i` to `j`.
type Spans = SmallVec<[u64; 16]>;

/// Where each word starts. Positions are counted modulo 64, so a long sentence is tested less sharply.
#[derive(Debug)]
pub(super) struct Positions {
    rows: usize,
    starts: Map<usize, u64>,
}

impl Positions {
    /// Without tokens there is one position, and every word leads from it to itself.
    pub fn new(lexicon: &Lexicon, tokens: Option<&[String]>) -> Self {
        let Some(tokens) = tokens else {
            return Self { rows: 1, starts: (0..lexicon.words.len()).map(|word| (word, 1)).collect() };
        };
        let rows = (tokens.len() + 1).min(u64::BITS as usize);
        let mut starts = Map::default();
        for (at, token) in tokens.iter().enumerate() {
            if let Some(word) = lexicon.words.get_index_of(token) {
                *starts.entry(word).or_default() |= 1 << (at % rows);
            }
        }
        Self { rows, starts }
    }

    /// In the grammar's order.
    pub fn words(&self) -> impl Iterator<Item = usize> {
        let mut words: Vec<usize> = self.starts.keys().copied().collect();
        words.sort_unstable();
        words.into_iter()
    }

    pub fn has(&self, word: usize) -> bool {
        self.starts.contains_key(&word)
    }

    fn spans(&self, word: Word) -> Spans {
        let starts = word.map_or(u64::MAX, |word| self.starts.get(&word).copied().unwrap_or(0));
        let length = usize::from(word.is_some());
        (0..self.rows).map(|row| (starts >> row & 1) << ((row + length) % self.rows)).collect()
    }

    /// The extent of `strings`, each a list of (child, string of that child); a string with no pieces is `word`.
    /// Nothing if some string fits nowhere.
    pub fn extent(&self, strings: &[&[(usize, usize)]], word: Word, children: &[&Extent]) -> Option<Extent> {
        let spans = |&(child, string): &(usize, usize)| &children[child].0[string * self.rows..][..self.rows];
        let mut extent = Extent::default();
        for pieces in strings {
            let start = extent.0.len();
            match pieces.first() {
                None => extent.0.extend(self.spans(word)),
                Some(first) => extent.0.extend_from_slice(spans(first)),
            }
            let joined = &mut extent.0[start..];
            pieces.iter().skip(1).for_each(|piece| append(joined, spans(piece)));
            if joined.iter().all(|&row| row == 0) {
                return None;
            }
        }
        Some(extent)
    }
}

fn append(spans: &mut [u64], next: &[u64]) {
    for row in spans {
        let mut middles = std::mem::take(row);
        while middles != 0 {
            *row |= next[middles.trailing_zeros() as usize];
            middles &= middles - 1;
        }
    }
}

/// The spans of each string of a tuple, one set after another.
#[derive(Clone, Debug, Default)]
pub(super) struct Extent(Spans);

impl Extent {
    /// Adds the other's spans, and tells whether any was new.
    pub fn widen(&mut self, other: &Self) -> bool {
        let mut grew = false;
        for (row, more) in self.0.iter_mut().zip(&other.0) {
            grew |= more & !*row != 0;
            *row |= more;
        }
        grew
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.0)
    }
}
