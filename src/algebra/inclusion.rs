//! Language inclusion without determinising, by antichains (Bouajjani, Habermehl, Holík, Touili and Vojnar 2008).
//!
//! The search goes bottom-up through *pairs*: a state of the first automaton, and all the states of the second that the
//! same tree reaches. A pair whose state is final and whose set has no final state is a witness. Once `(p, {q})` is known,
//! `(p, {q, r})` is *subsumed*: a context that the second automaton rejects around the new tree, it rejects around the known one.
//!
//! Three steps are taken, each only if the one before leaves the question open:
//!
//! | step | finds | because |
//! |---|---|---|
//! | [simulation](super::simulation) | most inclusions | it takes polynomial time |
//! | the search, smallest set first | whether there is a witness | small sets subsume the most, so the antichains stay short |
//! | the search, smallest tree first | a smallest witness | it is A*, with a state's smallest context as the admissible estimate |

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    LetterId, TableStateId, TransitionTable,
    binary::{BinaryTable, LeftSide},
    macrostates::{Macrostate, Macrostates},
    simulation::is_simulated,
    terms::{TermId, Terms},
};
use crate::{
    Map, Result, Tree,
    limits::{Budget, Pace, size},
};

impl TransitionTable {
    /// A smallest tree that this accepts and `other` does not.
    pub fn smallest_missing_from(&self, other: &Self, budget: &Budget) -> Result<Option<Tree>> {
        let [own, theirs] = self.binary_with(other);
        let mut theirs = Macrostates::new(&theirs);
        if is_simulated(&own, &mut theirs, budget)? {
            return Ok(None);
        }
        let mut terms = Terms::default();
        let Some(witness) =
            AntichainSearch::new(&own, &mut theirs, &mut terms, SearchOrder::SmallestSet).run(budget)?
        else {
            return Ok(None);
        };
        let order =
            SearchOrder::SmallestTree { contexts: own.smallest_contexts(), upper_bound: terms.size(witness) };
        let smaller = AntichainSearch::new(&own, &mut theirs, &mut terms, order).run(budget)?;
        terms.tree(smaller.unwrap_or(witness), self, budget).map(Some)
    }

    /// Whether a simulation shows that `other` accepts every tree of this. If not, it still may.
    pub fn is_simulated_by(&self, other: &Self, budget: &Budget) -> Result<bool> {
        let [own, theirs] = self.binary_with(other);
        is_simulated(&own, &mut Macrostates::new(&theirs), budget)
    }

    /// Both tables, over the letters of this one.
    fn binary_with(&self, other: &Self) -> [BinaryTable; 2] {
        let letters = other.letters_in(self);
        [BinaryTable::new(self, &Some), BinaryTable::new(other, &|letter| letters[letter])]
    }
}

enum SearchOrder {
    SmallestSet,
    /// Only witnesses with fewer nodes than `upper_bound` are looked for.
    SmallestTree {
        /// For each state.
        contexts: Vec<u64>,
        upper_bound: u64,
    },
}

/// A tree, with all the states of the second automaton that it reaches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reached {
    set: Macrostate,
    term: TermId,
}

/// Entries are compared field by field, and the least is taken next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct AgendaEntry {
    /// The fewest nodes that a witness around it can have; or 0, if size does not matter.
    estimate: u64,
    set_size: u32,
    size: u64,
    state: TableStateId,
    reached: Reached,
}

struct AntichainSearch<'a, 't> {
    own: &'a BinaryTable,
    theirs: &'a mut Macrostates<'t>,
    terms: &'a mut Terms,
    order: SearchOrder,
    /// For each state, the pairs that have been taken from the agenda.
    antichains: Vec<Vec<Reached>>,
    agenda: BinaryHeap<Reverse<AgendaEntry>>,
    /// The size of the smallest tree with which a left side has led to a set.
    best_sizes: Map<(u32, Macrostate), u64>,
}

impl<'a, 't> AntichainSearch<'a, 't> {
    fn new(
        own: &'a BinaryTable,
        theirs: &'a mut Macrostates<'t>,
        terms: &'a mut Terms,
        order: SearchOrder,
    ) -> Self {
        let antichains = vec![Vec::new(); own.state_count()];
        Self { own, theirs, terms, order, antichains, agenda: BinaryHeap::new(), best_sizes: Map::default() }
    }

    /// The first witness in the order of the search.
    fn run(mut self, budget: &Budget) -> Result<Option<TermId>> {
        let own = self.own;
        for &(letter, state) in &own.leaves {
            let reached = Reached { set: self.theirs.leaf(letter), term: self.terms.add(letter, None) };
            self.push(state, reached);
        }
        let mut pace = Pace::new(budget);
        while let Some(Reverse(AgendaEntry { state, reached, .. })) = self.agenda.pop() {
            pace.step(|| self.bytes())?;
            if self.is_subsumed(state, reached.set) {
                continue;
            }
            if own.is_final[state] && !self.theirs.has_final(reached.set) {
                return Ok(Some(reached.term));
            }
            // A pair with a larger set but a smaller tree may still be part of the smallest witness.
            if matches!(self.order, SearchOrder::SmallestSet) {
                self.antichains[state].retain(|older| !self.theirs.is_subset(reached.set, older.set));
            }
            self.antichains[state].push(reached);
            for (side, position) in own.uses_of(state) {
                let LeftSide { letter, children } = own.sides[side];
                let sibling = children[1 - position];
                for partner in 0..self.antichains[sibling].len() {
                    pace.step(|| self.bytes())?;
                    let mut pair = [self.antichains[sibling][partner]; 2];
                    pair[position] = reached;
                    self.combine(side, letter, pair);
                }
            }
        }
        Ok(None)
    }

    /// Sizes need no comparing: where they matter, a state's pairs leave the agenda smallest tree first.
    fn is_subsumed(&self, state: TableStateId, set: Macrostate) -> bool {
        self.antichains[state].iter().rev().any(|known| self.theirs.is_subset(known.set, set))
    }

    fn combine(&mut self, side: usize, letter: Option<LetterId>, children: [Reached; 2]) {
        let set = self.theirs.step(letter, children.map(|child| child.set));
        let below = Some(children.map(|child| child.term));
        let size = match self.order {
            SearchOrder::SmallestSet => 0,
            SearchOrder::SmallestTree { .. } => self.terms.size_of(letter, below),
        };
        let smallest = self.best_sizes.entry((side as u32, set)).or_insert(u64::MAX);
        if size < *smallest {
            *smallest = size;
            let reached = Reached { set, term: self.terms.add(letter, below) };
            self.own.targets.of(side).iter().for_each(|&target| self.push(target, reached));
        }
    }

    fn push(&mut self, state: TableStateId, reached: Reached) {
        let size = self.terms.size(reached.term);
        let estimate = match &self.order {
            SearchOrder::SmallestSet => 0,
            SearchOrder::SmallestTree { contexts, upper_bound } => {
                let estimate = size.saturating_add(contexts[state]);
                if estimate >= *upper_bound {
                    return;
                }
                estimate
            }
        };
        if !self.is_subsumed(state, reached.set) {
            let set_size = self.theirs.size(reached.set);
            self.agenda.push(Reverse(AgendaEntry { estimate, set_size, size, state, reached }));
        }
    }

    fn bytes(&self) -> usize {
        self.theirs.bytes()
            + self.terms.bytes()
            + self.best_sizes.len() * size::in_map::<((u32, Macrostate), u64)>()
            + self.agenda.len() * size::in_vec::<AgendaEntry>()
    }
}
