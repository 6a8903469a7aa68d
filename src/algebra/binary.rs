//! A binarised table, whose transitions have two children or none, for the searches that need no weights.
//!
//! Longer lists of children are joined from the left, by auxiliary steps that make no node but a *row* of siblings. A
//! single child gets an empty row beside it. With `row` for such a step:
//!
//! ```text
//! f(p, q, r) -> s     becomes     row(p, q) -> pq     f(pq, r) -> s
//! g(p) -> s           becomes     row -> empty        g(p, empty) -> s
//! ```
//!
//! So a search tries pairs, and never all the lists that a long transition could take.

use super::{LetterId, TableStateId, TransitionTable};
use crate::{Map, Numbered, tables::Groups};

/// The left side of some transitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LeftSide {
    /// None for a step that only makes a row.
    pub letter: Option<LetterId>,
    pub children: [TableStateId; 2],
}

pub(super) struct BinaryTable {
    /// The first states are those of the original table.
    pub is_final: Vec<bool>,
    /// Sorted.
    pub leaves: Vec<(Option<LetterId>, TableStateId)>,
    /// Each once.
    pub sides: Vec<LeftSide>,
    /// For each left side.
    pub targets: Groups<TableStateId>,
    /// For each position and each state, the left sides that have it there.
    pub uses: [Groups<u32>; 2],
}

impl BinaryTable {
    /// `renumbered` gives the number that each letter is to have, or nothing to leave its transitions out.
    pub fn new(table: &TransitionTable, renumbered: &dyn Fn(LetterId) -> Option<LetterId>) -> Self {
        let mut is_final: Vec<bool> = table.states().map(|state| table.is_final(state)).collect();
        let mut add_row_state = || {
            is_final.push(false);
            TableStateId::new(is_final.len() - 1)
        };
        let empty_row = add_row_state();
        let mut leaves = vec![(None, empty_row)];
        let mut rows = Map::default();
        let mut sides = Numbered::default();
        let mut transitions = Vec::with_capacity(table.transitions().len());
        for transition in table.transitions() {
            let Some(letter) = renumbered(transition.letter) else { continue };
            let children = match *table.children(transition) {
                [] => {
                    leaves.push((Some(letter), transition.target));
                    continue;
                }
                [only] => [only, empty_row],
                [first, ref middle @ .., last] => {
                    let row = middle.iter().fold(first, |row, &next| {
                        *rows.entry([row, next]).or_insert_with_key(|&children| {
                            let longer = add_row_state();
                            transitions
                                .push((sides.insert_full(LeftSide { letter: None, children }).0, longer));
                            longer
                        })
                    });
                    [row, last]
                }
            };
            transitions
                .push((sides.insert_full(LeftSide { letter: Some(letter), children }).0, transition.target));
        }
        leaves.sort_unstable();
        let sides = Vec::from_iter(sides);
        let uses = [0, 1].map(|position| {
            Groups::new(is_final.len(), sides.iter().map(|side| side.children[position].index()).zip(0..))
        });
        let targets = Groups::new(sides.len(), transitions.iter().copied());
        Self { is_final, leaves, sides, targets, uses }
    }

    pub fn state_count(&self) -> usize {
        self.is_final.len()
    }

    /// Each left side that has `state` for a child, as its number and that position.
    pub fn uses_of(&self, state: TableStateId) -> impl Iterator<Item = (usize, usize)> {
        (0..2).flat_map(move |position| {
            self.uses[position].of(state.index()).iter().map(move |&side| (side as usize, position))
        })
    }
}
