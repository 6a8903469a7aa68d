//! A whole grammar: its trees, and the entries by which words select them.

use super::elementary::{Elementary, Side};
use crate::features::{CATEGORY, FEATURES, Frozen, Name};
use crate::{Numbered, text::Place};

/// An index into [`Lexicon::words`], or the empty word.
pub(crate) type Word = Option<usize>;

/// The feature structure of a tree that an [`Equation`] adds to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Interface,
    Anchor(Side),
    Named(Name, Side),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Equation {
    pub target: Target,
    /// Has one root, which is a side.
    pub features: Frozen,
}

/// What an entry adds to each tree that it selects, besides its word.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Anchoring {
    pub equations: Vec<Equation>,
    /// Words for named nodes.
    pub co_anchors: Vec<(Name, Word)>,
}

impl Anchoring {
    fn bytes(&self) -> usize {
        let features: usize = self.equations.iter().map(|equation| equation.features.bytes()).sum();
        size_of::<Self>() + features + size_of_val(&*self.co_anchors)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// What goes below the anchor.
    pub word: Word,
    pub family: usize,
    pub anchoring: usize,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(crate) struct Lexicon {
    names: Numbered<String>,
    pub words: Numbered<String>,
    pub trees: Vec<Elementary>,
    /// Lists of trees.
    pub families: Vec<Vec<usize>>,
    pub anchorings: Numbered<Anchoring>,
    anchoring_bytes: usize,
    pub entries: Vec<Entry>,
    /// The entries that each word selects, then those that every sentence does.
    by_word: Vec<Vec<usize>>,
    always: Vec<usize>,
    /// A word selects a tree once, however many equal entries say so.
    pub entries_are_a_set: bool,
    pub start: Name,
}

impl Lexicon {
    pub fn add_name(&mut self, name: &str) -> Name {
        intern(&mut self.names, name) as Name
    }

    pub fn name(&self, name: Name) -> &str {
        match name {
            CATEGORY => "cat",
            FEATURES => "features",
            _ => &self.names[name as usize],
        }
    }

    pub fn add_word(&mut self, word: &str) -> Word {
        (!word.is_empty()).then(|| intern(&mut self.words, word))
    }

    pub fn add_family(&mut self, trees: Vec<usize>) -> usize {
        self.families.push(trees);
        self.families.len() - 1
    }

    /// Equal anchorings get one number.
    pub fn add_anchoring(&mut self, anchoring: Anchoring) -> usize {
        let bytes = anchoring.bytes();
        let (number, is_new) = self.anchorings.insert_full(anchoring);
        self.anchoring_bytes += if is_new { bytes } else { 0 };
        number
    }

    /// About how much memory the entries take.
    pub fn bytes(&self) -> usize {
        self.anchoring_bytes + size_of_val(&*self.entries)
    }

    /// Adds an entry for the sentences that have the word `needed`.
    pub fn add_entry(&mut self, needed: Word, entry: Entry) {
        self.by_word.resize(self.words.len(), Vec::new());
        needed.map_or(&mut self.always, |word| &mut self.by_word[word]).push(self.entries.len());
        self.entries.push(entry);
    }

    /// The entries for a sentence with these words, in file order.
    pub fn entries_for(&self, words: impl Iterator<Item = usize>) -> Vec<usize> {
        let selected = words.filter_map(|word| self.by_word.get(word)).flatten();
        let mut entries: Vec<usize> = selected.chain(&self.always).copied().collect();
        entries.sort_unstable();
        entries
    }

    /// The categories at the roots of initial trees, in file order.
    pub fn root_categories(&self) -> Numbered<Option<Name>> {
        self.trees.iter().filter(|tree| tree.foot.is_none()).map(|tree| tree.nodes[0].category).collect()
    }
}

fn intern(table: &mut Numbered<String>, text: &str) -> usize {
    table.get_index_of(text).unwrap_or_else(|| table.insert_full(text.to_owned()).0)
}
