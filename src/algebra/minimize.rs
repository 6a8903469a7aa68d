//! The smallest deterministic automaton, by Hopcroft's algorithm in the form that Valmari and Lehtinen (2008) give for
//! partial transition functions.
//!
//! Two states are the same if no context tells them apart (Myhill and Nerode). A context is a series of steps, each a
//! transition with one child left out. So `f(p, q) -> r` is read as two *edges* of a string automaton:
//!
//! ```text
//! p --f(_, q)--> r          q --f(p, _)--> r
//! ```

use super::{TableStateId, TransitionTable, partition::RefinablePartition};
use crate::{
    Numbered, Result,
    limits::{Budget, Pace, size},
    tables::Groups,
};

/// An edge, with its places in the tables that number the steps and in the partition.
const BYTES_PER_EDGE: usize = 3 * size::in_vec::<u32>() + 2 * size::in_numbered::<[u32; 3]>();

impl TransitionTable {
    /// The deterministic automaton with the fewest states that accepts just these trees.
    pub fn minimize(&self, budget: &Budget) -> Result<Self> {
        let deterministic = self.determinize(budget)?;
        let _held = budget.hold(deterministic.bytes())?;
        let classes = deterministic.nerode_classes(budget)?;

        // The first state of each class stands for it. A class has the transitions of these, and no others.
        let mut minimal = self.with_same_letters();
        let mut class_states = vec![None; classes.block_count()];
        let mut is_first = vec![false; deterministic.state_count()];
        let mut merged = Vec::new();
        for state in deterministic.states() {
            let class = *class_states[classes.block_of(state.index())].get_or_insert_with(|| {
                is_first[state] = true;
                minimal.add_state(deterministic.name(state).clone())
            });
            minimal.set_final(class, deterministic.is_final(state));
            merged.push(class);
        }
        for transition in deterministic.transitions() {
            let children = deterministic.children(transition);
            if children.iter().all(|&child| is_first[child]) {
                let children = children.iter().map(|&child| merged[child]);
                minimal.add_transition(
                    transition.letter,
                    children,
                    merged[transition.target],
                    transition.weight,
                );
            }
        }
        Ok(minimal)
    }

    /// The table must be deterministic and trimmed.
    fn nerode_classes(&self, budget: &Budget) -> Result<RefinablePartition> {
        let ContextEdges { sources, steps, targets } = ContextEdges::new(self, budget)?;
        let incoming =
            Groups::new(self.state_count(), targets.iter().map(|target| target.index()).zip(0u32..));
        let finality: Vec<u32> = self.states().map(|state| self.is_final(state).into()).collect();
        let mut classes = RefinablePartition::new(&finality);
        // The edges of a splitter have one step, and their targets are in one class. The table is deterministic, so no
        // two of them have the same source.
        let mut splitters = RefinablePartition::new(&steps);
        let mut pace = Pace::new(budget);
        let mut next_class = 0;
        let mut next_splitter = 0;
        while next_splitter < splitters.block_count() {
            pace.step(|| steps.len() * BYTES_PER_EDGE)?;
            splitters.members(next_splitter).for_each(|edge| classes.mark(sources[edge].index()));
            classes.split();
            next_splitter += 1;
            while next_class < classes.block_count() {
                let edges = classes.members(next_class).flat_map(|state| incoming.of(state));
                edges.for_each(|&edge| splitters.mark(edge as usize));
                splitters.split();
                next_class += 1;
            }
        }
        Ok(classes)
    }
}

/// One edge for each child of each transition.
#[derive(Default)]
struct ContextEdges {
    sources: Vec<TableStateId>,
    /// The same number for the same letter with the same states before and after the gap.
    steps: Vec<u32>,
    targets: Vec<TableStateId>,
}

impl ContextEdges {
    fn new(table: &TransitionTable, budget: &Budget) -> Result<Self> {
        let mut edges = Self::default();
        // A list is numbered by its last state and the list before that, so a long transition costs linear time.
        let mut lists = Numbered::default();
        let mut extended = |list: &mut u32, &state: &TableStateId| {
            let longer = lists.insert_full((*list, state)).0 as u32 + 1;
            Some(std::mem::replace(list, longer))
        };
        let mut steps = Numbered::default();
        let mut pace = Pace::new(budget);
        for transition in table.transitions() {
            pace.step(|| edges.steps.len() * BYTES_PER_EDGE)?;
            let children = table.children(transition);
            let before: Vec<u32> = children.iter().scan(0, &mut extended).collect();
            let after: Vec<u32> = children.iter().rev().scan(0, &mut extended).collect();
            for (&before, &after) in before.iter().zip(after.iter().rev()) {
                edges.steps.push(steps.insert_full((transition.letter, before, after)).0 as u32);
                edges.targets.push(transition.target);
            }
            edges.sources.extend(children);
        }
        Ok(edges)
    }
}
