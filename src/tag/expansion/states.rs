//! What expanding features finds: states, and the edges that derive them.

use std::ops::Range;

use super::extent::Ruler;
use crate::{features::StructureId, tables::ids};

ids! {
    /// A part with one set of features.
    StateId
}

/// A step, applied to states.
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
pub(crate) struct FoundStates {
    pub states: Vec<FoundState>,
    /// Each with the state that it makes.
    pub edges: Vec<(StateId, Application)>,
    /// The state of the skeleton's start, if it has one. The start has no features, so it never has two.
    pub start: Option<StateId>,
    /// The extents of all the states, one after another.
    pub spans: Vec<u64>,
    pub ruler: Ruler,
}

pub(crate) struct FoundState {
    pub part: usize,
    pub features: StructureId,
    /// Where its extent is, among [`FoundStates::spans`].
    pub extent: Range<usize>,
    /// The fewest words that it derives. Extents wrap around in a long sentence, and this does not.
    pub shortest: usize,
    /// Its place among the states of its part.
    pub rank: usize,
    /// The edges that have it as their only input, once its first turn has found them.
    pub followers: Option<Range<usize>>,
}

impl FoundStates {
    pub fn extent(&self, state: StateId) -> &[u64] {
        &self.spans[self.states[state].extent.clone()]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.states) + size_of_val(&*self.edges) + size_of_val(&*self.spans)
    }
}
