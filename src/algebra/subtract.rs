//! Subtraction, by a lazy subset construction.
//!
//! The complement of an automaton has no finite table, since child structures can be of any size. But it can be run: its state
//! at a node is the set of all the states that the node can take, and it accepts if none of them is final.

use super::{LazyAutomaton, LetterId, TableStateId, TransitionTable, uses::ChildUses};
use crate::{
    Map, Numbered, Result,
    limits::{Budget, size},
};

impl TransitionTable {
    /// The trees that `other` lacks, with the derivations and weights that they have here.
    pub fn subtract(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut complement = Complement {
            table: other,
            uses: ChildUses::new(other),
            letters: self.letters_in(other),
            subsets: Numbered::default(),
            cache: Map::default(),
            bytes: 0,
        };
        self.filtered(&mut complement, budget)
    }
}

struct Complement<'a> {
    table: &'a TransitionTable,
    uses: ChildUses,
    /// For each letter that it is asked about, the same one in `table`.
    letters: Vec<Option<LetterId>>,
    /// Each is sorted.
    subsets: Numbered<Box<[TableStateId]>>,
    cache: Map<(LetterId, Box<[u32]>), u32>,
    bytes: usize,
}

impl Complement<'_> {
    /// The targets of a letter's transitions whose children are in the given subsets.
    fn targets(&self, letter: LetterId, children: &[u32]) -> Vec<TableStateId> {
        let transitions = self.table.transitions();
        let subset = |position: usize| &self.subsets[children[position] as usize];
        let Some(narrowest) = (0..children.len()).min_by_key(|&position| subset(position).len()) else {
            return self.uses.leaves(letter).iter().map(|&leaf| transitions[leaf as usize].target).collect();
        };
        let uses = subset(narrowest).iter().flat_map(|&state| self.uses.at(state, letter, narrowest as u32));
        let applicable = uses.map(|used| &transitions[used.transition as usize]).filter(|transition| {
            let mut states = self.table.children(transition).iter().enumerate();
            states.all(|(position, state)| subset(position).binary_search(state).is_ok())
        });
        applicable.map(|transition| transition.target).collect()
    }
}

impl LazyAutomaton for Complement<'_> {
    fn step(&mut self, letter: LetterId, children: &[u32]) -> Result<Option<u32>> {
        let key = (letter, Box::from(children));
        if let Some(&subset) = self.cache.get(&key) {
            return Ok(Some(subset));
        }
        let mut targets =
            self.letters[letter].map(|letter| self.targets(letter, children)).unwrap_or_default();
        targets.sort_unstable();
        targets.dedup();
        let subset_bytes = size::numbered_list(&targets);
        let (subset, is_new) = self.subsets.insert_full(targets.into());
        self.bytes += size::in_map::<(LetterId, Box<[u32]>, u32)>()
            + size::boxed(children)
            + usize::from(is_new) * subset_bytes;
        self.cache.insert(key, subset as u32);
        Ok(Some(subset as u32))
    }

    fn accepts(&mut self, state: u32) -> Result<bool> {
        Ok(!self.subsets[state as usize].iter().any(|&member| self.table.is_final(member)))
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
