//! Intersection, by the product construction.
//!
//! `f(p1, p2) -> p` and `f(q1, q2) -> q` make `f(p1&q1, p2&q2) -> p&q`. Only the reachable pairs are built. Each is
//! processed in the order in which it was found, and completes the pairs of transitions of which it is the latest child.

use super::{
    TableStateId, TransitionTable,
    growth::GrowthGuard,
    uses::{ChildUses, TransitionChild},
};
use crate::{
    Numbered, Result,
    limits::{Budget, size},
};

impl TransitionTable {
    /// The trees of both. The derivations and the weight of each are those here times those in `other`.
    pub fn intersect(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let same_letters = self.letters_in(other);
        let own_uses = ChildUses::new(self);
        let other_uses = ChildUses::new(other);
        let mut product = PairProduct {
            operands: [self, other],
            table: self.with_same_letters(),
            pairs: Numbered::default(),
            children: Vec::new(),
            guard: GrowthGuard::new(self.transitions().len() + other.transitions().len(), budget),
        };
        for (number, leaf) in self.leaves() {
            for &partner in same_letters[leaf.letter].map_or(&[][..], |letter| other_uses.leaves(letter)) {
                product.add([number, partner as usize])?;
            }
        }
        let mut current = 0;
        while let Some(&[own, theirs]) = product.pairs.get_index(current) {
            for group in own_uses.of(own).chunk_by(TransitionChild::has_same_letter_and_position) {
                let TransitionChild { letter, position, .. } = group[0];
                let Some(letter) = same_letters[letter] else { continue };
                for partner in other_uses.at(theirs, letter, position) {
                    for used in group {
                        let transitions = [used.transition as usize, partner.transition as usize];
                        product.try_to_add(transitions, position as usize, current)?;
                    }
                }
            }
            current += 1;
        }
        Ok(product.table.trimmed())
    }
}

struct PairProduct<'a> {
    operands: [&'a TransitionTable; 2],
    table: TransitionTable,
    /// Numbered as the states of `table` are.
    pairs: Numbered<[TableStateId; 2]>,
    /// Those of the transition that is about to be added.
    children: Vec<TableStateId>,
    guard: GrowthGuard<'a>,
}

impl PairProduct<'_> {
    /// Adds the product of two transitions if the pair `current` is its latest child, and first stands at `position`.
    fn try_to_add(&mut self, transitions: [usize; 2], position: usize, current: usize) -> Result<()> {
        let [own, theirs] = [0, 1].map(|side| {
            let operand = self.operands[side];
            operand.children(&operand.transitions()[transitions[side]])
        });
        self.children.clear();
        for (at, (&own, &theirs)) in own.iter().zip(theirs).enumerate() {
            match self.pairs.get_index_of(&[own, theirs]) {
                Some(pair) if pair < current || pair == current && at >= position => {
                    self.children.push(TableStateId::new(pair));
                }
                _ => return self.step(),
            }
        }
        self.add(transitions)
    }

    fn add(&mut self, transitions: [usize; 2]) -> Result<()> {
        let [own, theirs] = [0, 1].map(|side| &self.operands[side].transitions()[transitions[side]]);
        let target = self.state([own.target, theirs.target]);
        self.table.add_transition(own.letter, self.children.drain(..), target, own.weight * theirs.weight);
        self.step()
    }

    fn state(&mut self, pair: [TableStateId; 2]) -> TableStateId {
        let (number, is_new) = self.pairs.insert_full(pair);
        if is_new {
            let [own, theirs] = [0, 1].map(|side| self.operands[side].name(pair[side]));
            let name = if own == theirs { own.clone() } else { format!("{own}&{theirs}").into() };
            let state = self.table.add_state(name);
            self.table.set_final(state, (0..2).all(|side| self.operands[side].is_final(pair[side])));
        }
        TableStateId::new(number)
    }

    fn step(&mut self) -> Result<()> {
        self.guard.step(&self.table, self.pairs.len() * size::in_numbered::<[TableStateId; 2]>())
    }
}
