//! A top-down filter: keeps the part of an expansion that a derivation of the whole input could use.
//!
//! Expansion works up from the words, and finds the spans that each state *can* have. This works down from the start,
//! and finds the spans where it is *wanted*. In "she saw owls", a relative clause "she saw" can lie at 0-2, but no noun
//! ends at 0, so nothing wants it there, and it gets no rules.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::{
    skeleton::{Action, Skeleton},
    span_sets::{self, InputString, MAX_ROWS},
    states::{Application, StateGraph, StateId},
};
use crate::{
    Result,
    limits::{Budget, Pace},
    tables::{Groups, ones},
};

/// A step, applied to the states that were kept.
#[derive(Clone, Debug)]
pub(crate) struct KeptEdge {
    pub step: usize,
    pub children: SmallVec<[usize; 2]>,
}

/// The first is the start; it has no edges if nothing can be derived.
#[derive(Clone, Debug)]
pub(crate) struct KeptState {
    pub part: usize,
    pub edges: Vec<KeptEdge>,
}

/// The states of derivations from the first position to one of `finals`.
pub(crate) fn whole_derivations(
    skeleton: &Skeleton,
    expansion: &StateGraph,
    finals: &[usize],
    budget: &Budget,
) -> Result<Vec<KeptState>> {
    let by_state = edges_by_state(expansion);
    let mut pruner = Pruner {
        expansion,
        wanted: vec![0; expansion.spans.len()],
        is_waiting: vec![false; expansion.states.len()],
        agenda: VecDeque::new(),
        passed: Vec::new(),
    };
    if let Some(start) = expansion.start {
        let mut whole = vec![0; expansion.grid.rows];
        finals.iter().for_each(|&last| expansion.grid.add_span(&mut whole, 0, last));
        pruner.want(start, 0, &whole);
    }
    let mut is_used = vec![false; expansion.edges.len()];
    let mut pace = Pace::new(budget);
    while let Some(state) = pruner.agenda.pop_front() {
        pruner.is_waiting[state] = false;
        for &edge in by_state.of(state.index()) {
            let (_, application) = expansion.edges[edge as usize];
            is_used[edge as usize] |=
                pruner.pass_down(state, application, skeleton.steps[application.step()].strings);
        }
        pace.steps(by_state.of(state.index()).len(), || expansion.bytes() + size_of_val(&*pruner.wanted))?;
    }
    Ok(renumber(skeleton, expansion, &by_state, &[], |edge| is_used[edge]))
}

/// The states of whole derivations, and of those that any tree is the root of.
pub(crate) fn all_pieces(skeleton: &Skeleton, expansion: &StateGraph) -> Vec<KeptState> {
    let is_tree =
        |application: &Application| matches!(skeleton.steps[application.step()].action, Action::Finish(_));
    let trees: Vec<StateId> =
        expansion.edges.iter().filter(|(_, edge)| is_tree(edge)).map(|&(state, _)| state).collect();
    renumber(skeleton, expansion, &edges_by_state(expansion), &trees, |_| true)
}

fn edges_by_state(expansion: &StateGraph) -> Groups<u32> {
    let edges = expansion.edges.iter().enumerate().map(|(edge, (state, _))| (state.index(), edge as u32));
    Groups::new(expansion.states.len(), edges)
}

/// The states that the used edges reach from the start and from `others`, numbered breadth first.
fn renumber(
    skeleton: &Skeleton,
    expansion: &StateGraph,
    by_state: &Groups<u32>,
    others: &[StateId],
    is_used: impl Fn(usize) -> bool,
) -> Vec<KeptState> {
    let mut kept = Vec::new();
    if expansion.start.is_none() {
        kept.push(KeptState { part: skeleton.start, edges: Vec::new() });
    }
    let mut numbers: Vec<Option<usize>> = vec![None; expansion.states.len()];
    let mut next_number = kept.len();
    let mut number = |state: StateId, reached: &mut VecDeque<StateId>| {
        *numbers[state].get_or_insert_with(|| {
            reached.push_back(state);
            next_number += 1;
            next_number - 1
        })
    };
    let mut reached = VecDeque::new();
    expansion.start.iter().chain(others).for_each(|&state| _ = number(state, &mut reached));
    while let Some(state) = reached.pop_front() {
        let used = by_state.of(state.index()).iter().map(|&edge| edge as usize).filter(|&edge| is_used(edge));
        let mut applications: Vec<Application> = used.map(|edge| expansion.edges[edge].1).collect();
        applications.sort_by_key(Application::step);
        let keep = |application: Application| {
            let inputs = &application.inputs[..skeleton.steps[application.step()].inputs.len()];
            KeptEdge {
                step: application.step(),
                children: inputs.iter().map(|&input| number(input, &mut reached)).collect(),
            }
        };
        let edges = applications.into_iter().map(keep).collect();
        kept.push(KeptState { part: expansion.states[state].part, edges });
    }
    kept
}

struct Pruner<'a> {
    expansion: &'a StateGraph,
    /// The spans where each state is wanted, laid out as [`StateGraph::spans`] is.
    wanted: Vec<u64>,
    is_waiting: Vec<bool>,
    agenda: VecDeque<StateId>,
    /// The spans that the current edge passes down to each of its segments.
    passed: Vec<u64>,
}

impl Pruner<'_> {
    fn want(&mut self, state: StateId, string: usize, spans: &[u64]) {
        let start = self.expansion.states[state].span_set.start + string * spans.len();
        if span_sets::widen(&mut self.wanted[start..], spans)
            && !std::mem::replace(&mut self.is_waiting[state], true)
        {
            self.agenda.push_back(state);
        }
    }

    /// Passes the wanted spans of `state` down to the inputs of one of its edges. Tells whether the edge has any of
    /// them.
    fn pass_down(&mut self, state: StateId, edge: Application, strings: &[&[InputString]]) -> bool {
        let expansion = self.expansion;
        let grid = expansion.grid;
        let mut passed = std::mem::take(&mut self.passed);
        passed.clear();
        let wanted = &self.wanted[expansion.states[state].span_set.clone()];
        let fits = strings.iter().enumerate().all(|(string, segments)| {
            let spans = |segment: &InputString| {
                grid.string(expansion.span_set(edge.inputs[segment.input]), segment.string)
            };
            let pieces: SmallVec<[&[u64]; 3]> = segments.iter().map(spans).collect();
            let start = passed.len();
            passed.resize(start + pieces.len() * grid.rows, 0);
            divide_among(grid.string(wanted, string), &pieces, &mut passed[start..])
        });
        if fits {
            for (segment, spans) in strings.iter().copied().flatten().zip(passed.chunks(grid.rows)) {
                self.want(edge.inputs[segment.input], segment.string, spans);
            }
        }
        self.passed = passed;
        fits
    }
}

/// Adds to `passed` the spans of each piece that are part of a `wanted` span, when the pieces are concatenated. Tells
/// whether there are any.
fn divide_among(wanted: &[u64], pieces: &[&[u64]], passed: &mut [u64]) -> bool {
    let rows = wanted.len();
    match pieces {
        // A leaf is kept wherever its state is wanted at all.
        [] => true,
        [only] => {
            for (row, (wanted, own)) in passed.iter_mut().zip(wanted.iter().zip(*only)) {
                *row = wanted & own;
            }
            !span_sets::is_empty(passed)
        }
        [first, second] => {
            let (to_first, to_second) = passed.split_at_mut(rows);
            divide_between(wanted, first, second, to_first, to_second)
        }
        [first, rest @ .., last] => {
            let mut joined = [0; MAX_ROWS];
            let joined = &mut joined[..rows];
            joined.copy_from_slice(first);
            rest.iter().for_each(|next| span_sets::append(joined, next));
            let mut to_joined = [0; MAX_ROWS];
            let (to_others, to_last) = passed.split_at_mut(passed.len() - rows);
            divide_between(wanted, joined, last, &mut to_joined[..rows], to_last)
                && divide_among(&to_joined[..rows], &pieces[..pieces.len() - 1], to_others)
        }
    }
}

/// As [`divide_among`], for two pieces: each wanted span is cut at every position where `left` can end and `right`
/// start.
fn divide_between(
    wanted: &[u64],
    left: &[u64],
    right: &[u64],
    to_left: &mut [u64],
    to_right: &mut [u64],
) -> bool {
    for (start, &ends) in wanted.iter().enumerate().filter(|&(_, &ends)| ends != 0) {
        for middle in ones(left[start]) {
            let reached = right[middle] & ends;
            to_left[start] |= u64::from(reached != 0) << middle;
            to_right[middle] |= reached;
        }
    }
    !span_sets::is_empty(to_left)
}
