//! Expands a skeleton's features, bottom up.
//!
//! A state is a part with the most general features that some derivation of it has. A step's inputs determine its
//! result, so each derivation of the skeleton whose features unify is exactly one derivation of states. Variables
//! and choices of atoms stay as they are: nothing is grounded.

use std::collections::VecDeque;

use foldhash::fast::FixedState;
use indexmap::{IndexMap, map::Entry};
use smallvec::{SmallVec, smallvec};

use super::{
    extent::{Extent, Positions},
    skeleton::{Action, Skeleton, Step, check_growth},
};
use crate::features::{Frozen, Graph, Value};
use crate::{Map, Numbered, Result, limits::Budget};

type Children = SmallVec<[usize; 2]>;

/// A step, applied to states.
#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub step: usize,
    pub children: Children,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub part: usize,
    pub edges: Vec<Edge>,
}

/// The states of whole derivations and, if `pieces` is set, of those that any tree is the root of. The first is the
/// start; it has no edges if nothing can be derived.
pub(super) fn expand(
    skeleton: &Skeleton,
    positions: &Positions,
    pieces: bool,
    budget: &Budget,
) -> Result<Vec<State>> {
    let mut expansion = Expansion {
        skeleton,
        positions,
        budget,
        graph: Graph::default(),
        features: Numbered::default(),
        found: IndexMap::default(),
        of_part: vec![Vec::new(); skeleton.parts.len()],
        results: Map::default(),
        agenda: VecDeque::new(),
        attempts: 0,
        bytes: skeleton.bytes,
    };
    expansion.run()?;
    Ok(expansion.useful(pieces))
}

struct Found {
    extent: Extent,
    edges: Vec<Edge>,
    waiting: bool,
}

struct Expansion<'a> {
    skeleton: &'a Skeleton,
    positions: &'a Positions,
    budget: &'a Budget,
    graph: Graph,
    features: Numbered<Frozen>,
    /// States, by part and features.
    found: IndexMap<(usize, usize), Found, FixedState>,
    of_part: Vec<Vec<usize>>,
    /// What each step made of its children, if their features unified.
    results: Map<(usize, Children), Option<usize>>,
    /// States that are new, or whose extent has grown.
    agenda: VecDeque<usize>,
    attempts: usize,
    bytes: usize,
}

impl Expansion<'_> {
    fn run(&mut self) -> Result<()> {
        let skeleton = self.skeleton;
        let mut consumers = vec![Vec::new(); skeleton.parts.len()];
        for (index, (_, step, _)) in skeleton.steps.iter().enumerate() {
            step.inputs
                .iter()
                .enumerate()
                .for_each(|(input, (part, _))| consumers[*part].push((index, input)));
            if step.inputs.is_empty() {
                self.attempt(index, Children::new())?;
            }
        }
        while let Some(state) = self.agenda.pop_front() {
            self.found[state].waiting = false;
            for &(step, input) in &consumers[self.key(state).0] {
                let Some(&(other, _)) = skeleton.steps[step].1.inputs.get(1 - input) else {
                    self.attempt(step, smallvec![state])?;
                    continue;
                };
                for partner in 0..self.of_part[other].len() {
                    let partner = self.of_part[other][partner];
                    // One that is still waiting will meet this state when its own turn comes.
                    if !self.found[partner].waiting {
                        let children = if input == 0 { [state, partner] } else { [partner, state] };
                        self.attempt(step, children.into())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A state's part and features.
    fn key(&self, state: usize) -> (usize, usize) {
        *self.found.get_index(state).expect("states are never removed").0
    }

    fn attempt(&mut self, index: usize, children: Children) -> Result<()> {
        self.attempts += 1;
        if self.attempts.is_multiple_of(64) {
            check_growth(self.budget, self.results.len(), self.bytes)?;
        }
        let step = &self.skeleton.steps[index].1;
        let extents: SmallVec<[&Extent; 2]> =
            children.iter().map(|&child| &self.found[child].extent).collect();
        let Some(extent) = self.positions.extent(self.skeleton.strings(step), step.word(), &extents) else {
            return Ok(());
        };
        drop(extents);
        let key = (index, children);
        let result = self.results.get(&key).copied().unwrap_or_else(|| {
            let result = self.add_edge(Edge { step: index, children: key.1.clone() }, &extent);
            self.bytes += 2 * size_of::<Edge>();
            self.results.insert(key, result);
            result
        });
        if let Some(state) = result
            && self.found[state].extent.widen(&extent)
            && !std::mem::replace(&mut self.found[state].waiting, true)
        {
            self.agenda.push_back(state);
        }
        Ok(())
    }

    fn add_edge(&mut self, edge: Edge, extent: &Extent) -> Option<usize> {
        let (part, step, _) = &self.skeleton.steps[edge.step];
        let features = self.unify(step, &edge.children)?;
        let (features, new) = self.features.insert_full(features);
        self.bytes += if new { self.features[features].bytes() } else { 0 };
        let entry = self.found.entry((*part, features));
        let state = entry.index();
        if let Entry::Vacant(vacant) = entry {
            vacant.insert(Found { extent: extent.clone(), edges: Vec::new(), waiting: true });
            self.of_part[*part].push(state);
            self.agenda.push_back(state);
            self.bytes += extent.bytes();
        }
        self.found[state].edges.push(edge);
        Some(state)
    }

    fn unify(&mut self, step: &Step, children: &[usize]) -> Option<Frozen> {
        let pattern = step.pattern.iter().map(|(pattern, wires)| (&self.skeleton.patterns[*pattern], wires));
        let features: Children = children.iter().map(|&child| self.key(child).1).collect();
        let inputs =
            features.iter().zip(&step.inputs).map(|(&index, (_, wires))| (&self.features[index], wires));
        self.graph.clear();
        // Wires number the variables in the order of first use.
        let mut variables: Vec<Value> = Vec::new();
        for (frozen, wires) in pattern.chain(inputs) {
            for (value, &wire) in self.graph.thaw(frozen).into_iter().zip(wires) {
                match variables.get(wire as usize) {
                    Some(&variable) => self.graph.unify(variable, value).ok()?,
                    None => variables.push(value),
                }
            }
        }
        let output: Vec<Value> = step.output.iter().map(|&wire| variables[wire as usize]).collect();
        Some(self.graph.freeze(&output))
    }

    fn useful(mut self, pieces: bool) -> Vec<State> {
        let start = self.of_part[self.skeleton.start].first().copied().unwrap_or_else(|| {
            let nothing = Found { extent: Extent::default(), edges: Vec::new(), waiting: false };
            self.found.insert_full((self.skeleton.start, 0), nothing).0
        });
        let mut reached = Numbered::from_iter([start]);
        let is_tree = |edge: &Edge| matches!(self.skeleton.steps[edge.step].1.action, Action::Finish(_));
        reached.extend(
            (0..self.found.len()).filter(|&state| pieces && self.found[state].edges.iter().any(is_tree)),
        );
        let mut states = Vec::new();
        while let Some(&state) = reached.get_index(states.len()) {
            let mut edges = std::mem::take(&mut self.found[state].edges);
            edges.sort_by_key(|edge| edge.step);
            for child in edges.iter_mut().flat_map(|edge| &mut edge.children) {
                *child = reached.insert_full(*child).0;
            }
            states.push(State { part: self.key(state).0, edges });
        }
        states
    }
}
