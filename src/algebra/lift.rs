//! The same trees, one dimension higher.
//!
//! Each local tree becomes a child structure, whose root repeats the node's label. Projection puts that root in the
//! node's place, which gives the old tree back:
//!
//! ```text
//! S q (a q b)     becomes     S q (S a q b)     and     S S ~
//! ```
//!
//! In one dimension the labels are words, and nothing hangs from a word. There `a p (q)` becomes `S p (a q)`.

use super::{ChildShape, Letter, TableStateId, TransitionTable};
use crate::{Limit, Map, Result, limits::MAX_DIMENSION, weight::Weight};

/// The label of the nodes that are put above the words of a string.
const STRING_LABEL: &str = "S";

impl TransitionTable {
    /// An automaton whose trees project to these, one for one, with the same derivations and weights.
    pub fn lift(&self) -> Result<Self> {
        if self.dimension() == MAX_DIMENSION {
            return Err(Limit::Dimension(MAX_DIMENSION).into());
        }
        let mut lifted = Self::new(self.dimension() + 1);
        for state in self.states() {
            lifted.add_state(self.name(state).clone());
            lifted.set_final(state, self.is_final(state));
        }
        let lifted_shape = |shape: &ChildShape| ChildShape::new(shape.below_new_root(lifted.dimension()));
        let shapes: Vec<_> =
            self.letters().iter().map(|letter| letter.shape.as_ref().map(lifted_shape)).collect();
        let mut root_states: Map<Letter, TableStateId> = Map::default();
        for transition in self.transitions() {
            let letter = self.letter(transition.letter);
            let Some(shape) = shapes[transition.letter].clone() else {
                let leaf = lifted.add_letter(letter.clone());
                lifted.add_transition(leaf, [], transition.target, transition.weight);
                continue;
            };
            let root = Letter { shape: None, ..letter.clone() };
            let root_state = *root_states.entry(root).or_insert_with_key(|root| {
                let state = lifted.add_state(root.label.clone());
                let leaf = lifted.add_letter(root.clone());
                lifted.add_transition(leaf, [], state, Weight::ONE);
                state
            });
            let label = if letter.is_word { STRING_LABEL.into() } else { letter.label.clone() };
            let parent = lifted.add_letter(Letter::nonterminal(label, Some(shape)));
            let children = [root_state].into_iter().chain(self.children(transition).iter().copied());
            lifted.add_transition(parent, children, transition.target, transition.weight);
        }
        Ok(lifted.trimmed())
    }
}
