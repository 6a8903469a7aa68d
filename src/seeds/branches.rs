//! Divides a lattice's paths among smaller lattices, where most of its states are on no path together.
//!
//! A chart has room for every pair of states, so a list of a hundred sentences, given as one lattice, would take a hundred
//! times the room that it needs. But all paths go through some states, and each leaves such a state for one next state:
//!
//! ```text
//!          ┌ b ─ c ┐                        a ─ b ─ c ─ f
//!      a ──┤       ├── f        becomes
//!          └ d ─ e ┘                        a ─ d ─ e ─ f
//! ```
//!
//! Each path is in exactly one *branch*. What branches share is parsed once for each, so a lattice is divided only while
//! that leaves fewer pairs of states in all.

use std::ops::Range;

use super::{ChartInput, InputArc, Reading};
use crate::{Result, compile::RelationId, limits::Budget, tables::Groups};

/// Setting up a chart takes about as long as this many more states in it would.
const STATES_OF_SETUP: usize = 4;

/// Some of a lattice's paths, in the terms of the whole.
pub(crate) struct Branch {
    /// Rising. An arc's place here is its number in the branch.
    pub arcs: Vec<usize>,
    /// Likewise.
    pub states: Vec<u32>,
}

impl ChartInput {
    /// None at all, if the input is better parsed whole.
    pub fn branches(&self, budget: &Budget) -> Result<Vec<Branch>> {
        let Some(paths) = self.paths.as_ref().filter(|_| self.scores.is_none()) else {
            return Ok(Vec::new());
        };
        let arcs = &paths.arcs;
        if arcs.iter().all(|arc| arc.to == arc.from + 1) {
            return Ok(Vec::new());
        }
        let mut branches = Vec::new();
        let mut bytes = 0;
        let mut waiting = vec![Branch::of(on_some_path(arcs, self.length), arcs)];
        while let Some(branch) = waiting.pop() {
            let _held = budget.hold(bytes)?;
            match BranchGraph::new(&branch, arcs).division(budget)? {
                Some(parts) => waiting.extend(parts.into_iter().rev().map(|part| Branch::of(part, arcs))),
                None => {
                    bytes += branch.bytes();
                    branches.push(branch);
                }
            }
        }
        // Even one branch may be smaller than the whole, which has dead ends.
        let is_whole =
            matches!(&branches[..], [only] if only.arcs.is_empty() || only.states.len() > self.length);
        Ok(if is_whole { Vec::new() } else { branches })
    }

    /// One of the [branches](Self::branches), as an input of its own.
    pub fn along(
        &self,
        branch: &Branch,
        relation_of: &dyn Fn(Reading) -> Option<RelationId>,
        budget: &Budget,
    ) -> Result<Self> {
        let arcs = &self.paths.as_ref().expect("only a lattice has branches").arcs;
        Self::lattice(branch.own_arcs(arcs).collect(), branch.states.len() - 1, relation_of, budget)
    }
}

impl Branch {
    fn of(mut arcs: Vec<usize>, whole: &[InputArc]) -> Self {
        arcs.sort_unstable();
        let mut states: Vec<u32> = arcs.iter().flat_map(|&arc| [whole[arc].from, whole[arc].to]).collect();
        states.sort_unstable();
        states.dedup();
        states.shrink_to_fit();
        Self { arcs, states }
    }

    /// Its arcs, between its own numbers for the states.
    fn own_arcs(&self, whole: &[InputArc]) -> impl Iterator<Item = InputArc> {
        let own = |state: u32| self.states.partition_point(|&other| other < state) as u32;
        self.arcs.iter().map(move |&arc| InputArc {
            from: own(whole[arc].from),
            to: own(whole[arc].to),
            ..whole[arc]
        })
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.arcs[..]) + size_of_val(&self.states[..])
    }
}

/// Dropping the arcs of unknown words has left dead ends.
fn on_some_path(arcs: &[InputArc], last: usize) -> Vec<usize> {
    let leaving =
        Groups::new(last + 1, arcs.iter().enumerate().map(|(number, arc)| (arc.from as usize, number)));
    let mut is_reached = vec![false; last + 1];
    is_reached[0] = true;
    for &arc in leaving.members() {
        is_reached[arcs[arc].to as usize] |= is_reached[arcs[arc].from as usize];
    }
    let mut leads_to_the_end = vec![false; last + 1];
    leads_to_the_end[last] = true;
    for &arc in leaving.members().iter().rev() {
        leads_to_the_end[arcs[arc].from as usize] |= leads_to_the_end[arcs[arc].to as usize];
    }
    let is_on_a_path = |arc: &InputArc| is_reached[arc.from as usize] && leads_to_the_end[arc.to as usize];
    (0..arcs.len()).filter(|&arc| is_on_a_path(&arcs[arc])).collect()
}

/// A branch, with its states numbered from 0.
struct BranchGraph {
    /// For each state, where each arc from it leads, and that arc's number in the whole lattice.
    leaving: Groups<(usize, usize)>,
}

/// The paths that leave a fork for some of its next states, until all paths meet again.
struct Alternative {
    /// The arcs that they take from the fork.
    first_arcs: Vec<usize>,
    states: Vec<usize>,
}

impl BranchGraph {
    fn new(branch: &Branch, whole: &[InputArc]) -> Self {
        let arcs = branch.own_arcs(whole).zip(&branch.arcs);
        let arcs: Vec<_> =
            arcs.map(|(arc, &number)| (arc.from as usize, (arc.to as usize, number))).collect();
        let mut leaving = Groups::new(branch.states.len(), arcs.iter().copied());
        leaving.each_mut(<[_]>::sort_unstable);
        Self { leaving }
    }

    /// The arcs of each part, at the first fork where dividing pays.
    fn division(&self, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
        // All paths go through `fork`, and through the next state that no arc leads past.
        let mut fork = 0;
        let mut farthest = 0;
        for state in 0..self.leaving.len() {
            if state == farthest {
                if let Some(alternatives) = self.alternatives(fork..state, budget)? {
                    return self.parts(&alternatives, fork..state, budget).map(Some);
                }
                fork = state;
            }
            farthest = self.leaving.of(state).last().map_or(farthest, |&(to, _)| to.max(farthest));
        }
        Ok(None)
    }

    /// The alternatives from a fork to where all paths meet again, if they are cheaper apart.
    fn alternatives(
        &self,
        Range { start: fork, end: meeting }: Range<usize>,
        budget: &Budget,
    ) -> Result<Option<Vec<Alternative>>> {
        let between = (meeting - fork).saturating_sub(1);
        if between < 2 {
            return Ok(None);
        }
        let shared = self.leaving.len() - between;
        let mut alternatives: Vec<Alternative> = Vec::new();
        let mut total = 0;
        // For each state from the fork on, the latest alternative that has it.
        let mut owners: Vec<Option<usize>> = vec![None; meeting - fork + 1];
        owners[meeting - fork] = Some(0);
        for &(next, arc) in self.leaving.of(fork) {
            // An alternative that has the next state has all that follows it, so the arc costs nothing there.
            if let Some(alternative) = owners[next - fork] {
                alternatives[alternative].first_arcs.push(arc);
                continue;
            }
            let owner = Some(alternatives.len());
            owners[next - fork] = owner;
            let mut states = vec![next];
            let mut visited = 0;
            while let Some(&state) = states.get(visited) {
                visited += 1;
                for &(to, _) in self.leaving.of(state).iter().filter(|&&(to, _)| to < meeting) {
                    if std::mem::replace(&mut owners[to - fork], owner) != owner {
                        states.push(to);
                    }
                }
            }
            total += cost(shared + states.len());
            if total >= cost(self.leaving.len()) {
                return Ok(None);
            }
            budget.check(0)?;
            alternatives.push(Alternative { first_arcs: vec![arc], states });
        }
        Ok(Some(alternatives))
    }

    fn parts(
        &self,
        alternatives: &[Alternative],
        forked: Range<usize>,
        budget: &Budget,
    ) -> Result<Vec<Vec<usize>>> {
        let mut parts = Vec::new();
        let mut bytes = 0;
        for alternative in alternatives {
            let states = (0..forked.start)
                .chain(alternative.states.iter().copied())
                .chain(forked.end..self.leaving.len());
            let arcs = states.flat_map(|state| self.leaving.of(state)).map(|&(_, arc)| arc);
            let part: Vec<usize> = arcs.chain(alternative.first_arcs.iter().copied()).collect();
            bytes += 2 * size_of_val(&part[..]);
            budget.check(bytes)?;
            parts.push(part);
        }
        Ok(parts)
    }
}

fn cost(states: usize) -> u64 {
    ((states + STATES_OF_SETUP) as u64).pow(2)
}
