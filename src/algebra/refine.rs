//! The product of a table with a deterministic automaton whose states are built on demand.
//!
//! Each state of the table is split by the states that the other automaton reaches on its trees. If that one counts
//! the `a`s modulo 2, then `S(a, S) -> S` becomes `S(a, S.even) -> S.odd` and `S(a, S.odd) -> S.even`. A tree has one run
//! there, so its derivations and weights stay as they were.

use super::{
    LetterId, TableStateId, TransitionTable,
    growth::GrowthGuard,
    tuples::for_each_tuple,
    uses::{ChildUses, TransitionChild},
};
use crate::{
    Numbered, Result,
    limits::{Budget, size},
};

/// A deterministic bottom-up automaton over the letters of one table. It numbers its own states.
pub(crate) trait LazyAutomaton {
    /// The state of a node, from those of its child structure in threaded order. `None` rejects every tree with the node.
    fn step(&mut self, letter: LetterId, children: &[u32]) -> Result<Option<u32>>;

    /// Whether a tree whose root has this state is accepted.
    fn accepts(&mut self, state: u32) -> Result<bool>;

    /// False only if [`Self::step`] rejects this child whatever the others are. It saves trying them all.
    fn admits(&mut self, _letter: LetterId, _position: usize, _child: u32) -> bool {
        true
    }

    /// Roughly what it holds, for the memory limit.
    fn bytes(&self) -> usize;
}

/// A product before it is trimmed. Each state has the name of the original state that it was split from.
pub(crate) struct Refinement {
    pub table: TransitionTable,
    /// For each state, that of the original table and that of the lazy automaton.
    pub pairs: Numbered<(TableStateId, u32)>,
    /// For each transition, the number of the original one.
    pub origins: Vec<u32>,
}

impl TransitionTable {
    /// The trees that `filter` accepts too, with the derivations and weights that they have here. It is trimmed.
    pub fn filtered(&self, filter: &mut dyn LazyAutomaton, budget: &Budget) -> Result<Self> {
        Ok(self.refined(filter, budget)?.table.trimmed())
    }

    /// The same before trimming, with the origin of each state and transition.
    pub fn refined(&self, filter: &mut dyn LazyAutomaton, budget: &Budget) -> Result<Refinement> {
        let uses = ChildUses::new(self);
        // For each transition, how many of its children no tree has reached yet.
        let mut missing: Vec<usize> =
            self.transitions().iter().map(|transition| self.children(transition).len()).collect();
        let mut refiner = Refiner {
            original: self,
            filter,
            refinement: Refinement {
                table: self.with_same_letters(),
                pairs: Numbered::default(),
                origins: Vec::new(),
            },
            parts: vec![Vec::new(); self.state_count()],
            guard: GrowthGuard::new(self.transitions().len(), budget),
        };
        for (number, _) in self.leaves() {
            refiner.apply(number, &[])?;
        }
        let mut processed = 0;
        while let Some(&(whole, _)) = refiner.refinement.pairs.get_index(processed) {
            if refiner.parts[whole].is_empty() {
                uses.of(whole).iter().for_each(|used| missing[used.transition as usize] -= 1);
            }
            refiner.parts[whole].push(TableStateId::new(processed));
            for used in uses.of(whole).iter().filter(|used| missing[used.transition as usize] == 0) {
                let candidates = refiner.candidates(used, TableStateId::new(processed));
                for_each_tuple(&candidates, |children| refiner.apply(used.transition as usize, children))?;
            }
            processed += 1;
        }
        Ok(refiner.refinement)
    }
}

struct Refiner<'a> {
    original: &'a TransitionTable,
    filter: &'a mut dyn LazyAutomaton,
    refinement: Refinement,
    /// For each original state, its parts that have been processed.
    parts: Vec<Vec<TableStateId>>,
    guard: GrowthGuard<'a>,
}

impl Refiner<'_> {
    /// What each child can be, if `newest` first stands at the position of `used`. The lists stop at an empty one.
    fn candidates(&mut self, used: &TransitionChild, newest: TableStateId) -> Vec<Vec<TableStateId>> {
        let children = self.original.children(&self.original.transitions()[used.transition as usize]);
        let mut lists = Vec::new();
        for (position, &child) in children.iter().enumerate() {
            let parts = if position == used.position as usize { &[newest][..] } else { &self.parts[child] };
            let mut list = parts.to_vec();
            list.retain(|&part| {
                let (_, state) = self.refinement.pairs[part.index()];
                (part != newest || position >= used.position as usize)
                    && self.filter.admits(used.letter, position, state)
            });
            let is_empty = list.is_empty();
            lists.push(list);
            if is_empty {
                break;
            }
        }
        lists
    }

    fn apply(&mut self, number: usize, children: &[TableStateId]) -> Result<()> {
        let Refinement { table, pairs, origins } = &mut self.refinement;
        self.guard
            .step(table, pairs.len() * size::in_numbered::<(TableStateId, u32)>() + self.filter.bytes())?;
        let transition = &self.original.transitions()[number];
        let states: Vec<u32> = children.iter().map(|child| pairs[child.index()].1).collect();
        let Some(state) = self.filter.step(transition.letter, &states)? else { return Ok(()) };
        let (target, is_new) = pairs.insert_full((transition.target, state));
        let target = TableStateId::new(target);
        if is_new {
            table.add_state(self.original.name(transition.target).clone());
            table.set_final(target, self.original.is_final(transition.target) && self.filter.accepts(state)?);
        }
        table.add_transition(transition.letter, children.iter().copied(), target, transition.weight);
        origins.push(number as u32);
        Ok(())
    }
}
