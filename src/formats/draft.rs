//! The rule that a reader is putting together, in buffers that serve one rule after another.
//!
//! For `S -> NP 'and' NP` a reader calls `add_whole_child(NP)`, `add_piece(and)`, `add_whole_child(NP)` and
//! `end_string()`. That gives the children `[NP, NP]` and the left side `[[child 0, and, child 1]]`. The next rule
//! of that shape, such as `VP -> V 'and' V`, shares the left side, and so allocates nothing.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::rules::{Children, Piece, Rule, Strings, SymbolId};

/// The children and the left side of the next rule.
#[derive(Default)]
pub(super) struct RuleDraft {
    children: Children,
    /// The pieces of all the strings, in a row.
    pieces: Vec<Piece>,
    /// Where in `pieces` each finished string ends.
    ends: Vec<usize>,
}

impl RuleDraft {
    /// Adds a child, and gives its number. Its strings are still to be placed, with [`Self::add_piece`].
    pub fn add_child(&mut self, symbol: SymbolId) -> usize {
        self.children.push(symbol);
        self.children.len() - 1
    }

    /// Adds a child, and places its first string next, as a context-free rule does.
    pub fn add_whole_child(&mut self, symbol: SymbolId) {
        let child = self.add_child(symbol);
        self.add_piece(Piece::child(child, 0));
    }

    pub fn add_piece(&mut self, piece: Piece) {
        self.pieces.push(piece);
    }

    /// Ends one string of the head. The last string needs this too.
    pub fn end_string(&mut self) {
        self.ends.push(self.pieces.len());
    }

    pub fn children(&self) -> &[SymbolId] {
        &self.children
    }

    /// The pieces so far, of all the strings.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The child whose string was placed last, unless a word has come since.
    pub fn final_child(&self) -> Option<SymbolId> {
        match self.pieces.last()? {
            Piece::Child { child, .. } => Some(self.children[usize::from(*child)]),
            Piece::Word(_) => None,
        }
    }

    pub fn clear(&mut self) {
        self.children.clear();
        self.pieces.clear();
        self.ends.clear();
    }

    fn strings(&self) -> impl Iterator<Item = &[Piece]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.pieces[start..end])
    }
}

/// A rule that was the first to have some left side.
struct FirstUse {
    /// Kept, so that the table can grow without visiting the rules.
    hash: u32,
    rule: u32,
}

/// Finds the left sides that earlier rules have.
#[derive(Default)]
pub(super) struct LeftSides(HashTable<FirstUse>);

impl LeftSides {
    /// The left side of `draft`, for the rule that will be pushed onto `rules` next.
    pub fn share(&mut self, draft: &RuleDraft, rules: &[Rule]) -> Strings {
        debug_assert_eq!(draft.ends.last(), Some(&draft.pieces.len()), "the last string was not ended");
        let hash = FixedState::default().hash_one((&draft.pieces, &draft.ends)) as u32;
        let is_same = |first: &FirstUse| {
            first.hash == hash
                && draft.strings().eq(rules[first.rule as usize].strings.iter().map(Vec::as_slice))
        };
        if let Some(first) = self.0.find(widened(hash), is_same) {
            return rules[first.rule as usize].strings.clone();
        }
        let first = FirstUse { hash, rule: rules.len() as u32 };
        self.0.insert_unique(widened(hash), first, |first| widened(first.hash));
        let mut strings = Vec::with_capacity(draft.ends.len());
        strings.extend(draft.strings().map(<[Piece]>::to_vec));
        strings.into()
    }
}

/// The table reads both the low and the high bits of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
