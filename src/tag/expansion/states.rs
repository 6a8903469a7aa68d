//! What expanding features finds: a hypergraph of states, and the hyperedges that derive them.

use std::ops::Range;

use super::span_sets::SpanGrid;
use crate::{features::StructureId, tables::ids};

ids! {
    /// A part with one set of features.
    StateId
}

/// A hyperedge: a step, applied to states.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Application {
    pub step: u32,
    /// The default stands where the step has no input.
    pub inputs: [StateId; 2],
}

impl Application {
    pub fn step(&self) -> usize {
        self.step as usize
    }

    pub fn key(&self) -> (u32, StateId, StateId) {
        (self.step, self.inputs[0], self.inputs[1])
    }
}

/// All that a skeleton derives somewhere in the input.
pub(crate) struct StateGraph {
    pub states: Vec<ExpandedState>,
    /// Each with the state that it makes.
    pub edges: Vec<(StateId, Application)>,
    /// The state of the skeleton's start, if it has one. The start has no features, so it never has two.
    pub start: Option<StateId>,
    /// The span sets of all the states, one after another.
    pub spans: Vec<u64>,
    pub grid: SpanGrid,
}

pub(crate) struct ExpandedState {
    pub part: usize,
    pub features: StructureId,
    /// Where its span set is, among [`StateGraph::spans`].
    pub span_set: Range<usize>,
    /// The fewest words that it derives. Span sets wrap around in a long sentence, and this does not.
    pub min_words: usize,
    /// Its index among the states of its part.
    pub rank: usize,
    /// The edges that have it as their only input, once they have been found.
    pub unary_edges: Option<Range<usize>>,
}

impl StateGraph {
    pub fn span_set(&self, state: StateId) -> &[u64] {
        &self.spans[self.states[state].span_set.clone()]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.states) + size_of_val(&*self.edges) + size_of_val(&*self.spans)
    }
}
