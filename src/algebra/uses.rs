//! The index that bottom-up constructions follow: from a state to the transitions that have it as a child.

use super::{LetterId, TableStateId, TransitionTable};
use crate::tables::Groups;

/// One child of one transition.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TransitionChild {
    pub letter: LetterId,
    pub position: u32,
    pub transition: u32,
}

impl TransitionChild {
    pub fn has_same_letter_and_position(&self, other: &Self) -> bool {
        (self.letter, self.position) == (other.letter, other.position)
    }
}

pub(super) struct ChildUses {
    /// For each state, sorted.
    by_state: Groups<TransitionChild>,
    /// For each letter, its transitions if they have no children.
    leaves: Groups<u32>,
}

impl ChildUses {
    pub fn new(table: &TransitionTable) -> Self {
        let uses = table.transitions().iter().zip(0..).flat_map(|(rule, transition)| {
            let children = table.children(rule).iter().zip(0..);
            children.map(move |(child, position)| {
                (child.index(), TransitionChild { letter: rule.letter, position, transition })
            })
        });
        let mut by_state = Groups::new(table.state_count(), uses);
        by_state.each_mut(<[TransitionChild]>::sort_unstable);
        let leaves = table.leaves().map(|(number, leaf)| (leaf.letter.index(), number as u32));
        Self { by_state, leaves: Groups::new(table.letters().len(), leaves) }
    }

    /// In the order of their letters, and then of their positions.
    pub fn of(&self, state: TableStateId) -> &[TransitionChild] {
        self.by_state.of(state.index())
    }

    /// The uses of a state at one position of one letter.
    pub fn at(&self, state: TableStateId, letter: LetterId, position: u32) -> &[TransitionChild] {
        let uses = self.of(state);
        let first = uses.partition_point(|used| (used.letter, used.position) < (letter, position));
        let count = uses[first..].partition_point(|used| (used.letter, used.position) == (letter, position));
        &uses[first..][..count]
    }

    /// The transitions of a letter without children.
    pub fn leaves(&self, letter: LetterId) -> &[u32] {
        self.leaves.of(letter.index())
    }
}
