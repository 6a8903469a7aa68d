//! Trimming: drops the useless states, which are those that no accepted tree uses.

use super::{TableStateId, TransitionTable};
use crate::tables::{productive, reachable};

impl TransitionTable {
    /// The same trees, derivations and weights, with only the states that some accepted tree uses.
    pub fn trimmed(&self) -> Self {
        self.with_states(&self.useful_states())
    }

    /// The same without the states that no tree reaches.
    pub fn productive(&self) -> Self {
        self.with_states(&self.productive_states())
    }

    /// For each state, whether some accepted tree uses it.
    pub fn useful_states(&self) -> Vec<bool> {
        let is_productive = self.productive_states();
        let finals = self.finals().map(TableStateId::index).filter(|&state| is_productive[state]);
        let usable = self
            .transitions()
            .iter()
            .filter(|transition| self.children(transition).iter().all(|&child| is_productive[child]));
        let edges = usable.flat_map(|transition| {
            self.children(transition).iter().map(|child| (transition.target.index(), child.index()))
        });
        reachable(self.state_count(), finals, edges)
    }

    fn productive_states(&self) -> Vec<bool> {
        productive(
            self.state_count(),
            self.transitions(),
            |transition| transition.target.index(),
            |transition| self.children(transition).iter().map(|child| child.index()),
        )
    }

    /// The states that are kept, and the transitions among them, all in their old order.
    fn with_states(&self, is_kept: &[bool]) -> Self {
        let mut kept = self.with_same_letters();
        let mut numbers = vec![TableStateId::default(); self.state_count()];
        for state in self.states().filter(|state| is_kept[state.index()]) {
            numbers[state] = kept.add_state(self.name(state).clone());
            kept.set_final(numbers[state], self.is_final(state));
        }
        for transition in self.transitions() {
            let children = self.children(transition);
            if children.iter().chain([&transition.target]).all(|state| is_kept[state.index()]) {
                let children = children.iter().map(|&child| numbers[child]);
                kept.add_transition(
                    transition.letter,
                    children,
                    numbers[transition.target],
                    transition.weight,
                );
            }
        }
        kept
    }
}
