//! Expands a skeleton's features bottom up, by agenda-driven deduction (Shieber, Schabes and Pereira 1995).
//!
//! A state is a part with the most general features that some derivation of it has. A step's inputs determine its
//! result, so each derivation of the skeleton whose features unify is exactly one derivation of states. Variables
//! and choices of atoms stay as they are: nothing is grounded.
//!
//! ```text
//! words      the: D[num=?]    sheep: N[num=?]    owls: N[num=pl]
//! step       NP[num=?n] from D[num=?n] and N[num=?n]
//! states     NP[num=?] for "the sheep", and NP[num=pl] for "the owls"
//! ```
//!
//! Each state also has a [span set](super::span_sets), and two states are tried together only if they can be neighbours.
//! When a state's span set grows, it is tried again. That is why this has its own agenda: a
//! [`Closure`](crate::tables::Closure) visits each member once.

use std::collections::VecDeque;

use super::{
    cache::ExpansionCache,
    input::InputWords,
    partners::PartnerIndexes,
    skeleton::{Skeleton, SkeletonStep},
    span_sets::{self, Endpoints, MAX_ROWS},
    states::{Application, ExpandedState, StateGraph, StateId},
};
use crate::{
    Error, Limit, Map, Result,
    features::StructureId,
    limits::{Budget, Countdown, check_feature_growth, size},
    tables::InputUse,
    tag::lexicon::Lexicon,
};

/// What the search for partners reads of a state. The members of a part are stored together, because it scans them all.
#[derive(Clone, Copy)]
struct PartMember {
    state: StateId,
    endpoints: Endpoints,
    /// Whether it is on the agenda.
    is_waiting: bool,
}

struct Expander<'a> {
    lexicon: &'a Lexicon,
    skeleton: &'a Skeleton,
    input: &'a InputWords,
    cache: &'a mut ExpansionCache,
    budget: &'a Budget,
    found: StateGraph,
    /// States, by part and features.
    numbers: Map<(u32, StructureId), StateId>,
    /// The states of each part.
    members: Vec<Vec<PartMember>>,
    /// The result of each binary step on each pair of states, or `None` if their features clash.
    results: Map<(u32, StateId, StateId), Option<StateId>>,
    indexes: PartnerIndexes,
    /// States that are new, or whose span set has grown.
    agenda: VecDeque<StateId>,
    /// The span set of the current application.
    span_set: Vec<u64>,
    countdown: Countdown,
    max_edges: usize,
    /// The most values in the features of one selected tree.
    largest_tree: usize,
}

/// Fails if there are more than `max_edges` ways to apply the steps.
pub(crate) fn expand(
    lexicon: &Lexicon,
    skeleton: &Skeleton,
    input: &InputWords,
    max_edges: usize,
    cache: &mut ExpansionCache,
    budget: &Budget,
) -> Result<StateGraph> {
    let tree_sizes = skeleton.steps.iter().map(|step| lexicon.trees[step.origin.tree].features.size());
    let mut expander = Expander {
        lexicon,
        skeleton,
        input,
        cache,
        budget,
        found: StateGraph {
            states: Vec::new(),
            edges: Vec::new(),
            start: None,
            spans: Vec::new(),
            grid: input.grid,
        },
        numbers: Map::default(),
        members: vec![Vec::new(); skeleton.parts.len()],
        results: Map::default(),
        indexes: PartnerIndexes::default(),
        agenda: VecDeque::new(),
        span_set: Vec::with_capacity(2 * MAX_ROWS),
        countdown: Countdown::default(),
        max_edges,
        largest_tree: tree_sizes.max().unwrap_or(0),
    };
    expander.run()?;
    let start = expander.members[skeleton.start].first().map(|member| member.state);
    Ok(StateGraph { start, ..expander.found })
}

/// The indices in `listed` or, without a list, all below `count`.
fn listed_or_all(listed: &Option<Vec<u32>>, count: usize) -> impl Iterator<Item = usize> {
    let listed = listed.as_deref();
    (0..listed.map_or(count, <[_]>::len)).map(move |at| listed.map_or(at, |listed| listed[at] as usize))
}

impl Expander<'_> {
    fn run(&mut self) -> Result<()> {
        let steps = &self.skeleton.steps;
        let consumers = |inputs: usize| {
            let steps = steps.iter().enumerate().filter(move |(_, step)| step.inputs.len() == inputs);
            let inputs = steps.map(|(index, step)| (index, step.inputs.iter().copied()));
            InputUse::by_group(self.skeleton.parts.len(), inputs)
        };
        let unary = consumers(1);
        let binary = consumers(2);
        for (index, _) in steps.iter().enumerate().filter(|(_, step)| step.inputs.is_empty()) {
            self.attempt(Application { step: index as u32, ..Application::default() })?;
        }
        while let Some(state) = self.agenda.pop_front() {
            self.member(state).is_waiting = false;
            let part = self.found.states[state].part;
            self.apply_unary(state, unary.of(part))?;
            for &used in binary.of(part) {
                self.apply_binary(state, used)?;
            }
        }
        Ok(())
    }

    /// Applies the steps that have `state` as their only input. They pass its span set on unchanged.
    fn apply_unary(&mut self, state: StateId, uses: &[InputUse]) -> Result<()> {
        if uses.is_empty() {
            return Ok(());
        }
        self.span_set.clear();
        self.span_set.extend_from_slice(self.found.span_set(state));
        let min_words = self.found.states[state].min_words;
        if self.found.states[state].unary_edges.is_none() {
            let first = self.found.edges.len();
            let ExpandedState { part, features, .. } = self.found.states[state];
            let candidates = self.indexes.steps(self.skeleton, &self.cache.unifier, part, features, uses);
            for place in listed_or_all(&candidates, uses.len()) {
                self.count_attempt()?;
                let step = uses[place].rule() as u32;
                self.add_edge(Application { step, inputs: [state, StateId::default()] }, min_words)?;
            }
            self.found.states[state].unary_edges = Some(first..self.found.edges.len());
        }
        for edge in self.found.states[state].unary_edges.clone().into_iter().flatten() {
            self.widen(self.found.edges[edge].0, min_words);
        }
        Ok(())
    }

    fn member(&mut self, state: StateId) -> &mut PartMember {
        let ExpandedState { part, rank, .. } = self.found.states[state];
        &mut self.members[part][rank]
    }

    /// Tries `state` as one input of a step, with every state that could be the other.
    fn apply_binary(&mut self, state: StateId, used: InputUse) -> Result<()> {
        let partners = used.other_group().expect("the step has two inputs");
        let strings = self.skeleton.steps[used.rule()].strings;
        let wanted = self.member(state).endpoints.wanted_of_partner(strings, used.input());
        let members = &self.members[partners];
        let states = &self.found.states;
        let features_of = |rank: usize| states[members[rank].state].features;
        let unifier = &self.cache.unifier;
        let candidates = self.indexes.partners(
            self.skeleton,
            unifier,
            used,
            states[state].features,
            members.len(),
            &features_of,
        );
        for rank in listed_or_all(&candidates, members.len()) {
            let partner = &self.members[partners][rank];
            // One that is still waiting will be combined with this state when it leaves the agenda.
            if !partner.is_waiting && partner.endpoints.meets(&wanted) {
                self.attempt(Application {
                    step: used.rule() as u32,
                    inputs: used.inputs(state, partner.state),
                })?;
            }
        }
        Ok(())
    }

    #[inline]
    fn count_attempt(&mut self) -> Result<()> {
        if self.countdown.is_due(1) { self.check_growth() } else { Ok(()) }
    }

    fn attempt(&mut self, application: Application) -> Result<()> {
        self.count_attempt()?;
        let known = self.results.get(&application.key()).copied();
        if known == Some(None) {
            return Ok(());
        }
        let step = &self.skeleton.steps[application.step()];
        let inputs = &application.inputs[..step.inputs.len()];
        let lengths = inputs.iter().map(|&input| self.found.states[input].min_words);
        let min_words = lengths.fold(usize::from(step.word().is_some()), usize::saturating_add);
        let is_too_long = self.input.max_words.is_some_and(|max_words| min_words > max_words);
        if is_too_long || !self.compute_span_set(step, inputs) {
            return Ok(());
        }
        let result = match known {
            Some(known) => known,
            None => {
                let result = self.add_edge(application, min_words)?;
                self.results.insert(application.key(), result);
                result
            }
        };
        if let Some(state) = result {
            self.widen(state, min_words);
        }
        Ok(())
    }

    /// Works out the span set of `step` on `inputs`, and tells whether each of its strings fits somewhere.
    fn compute_span_set(&mut self, step: &SkeletonStep, inputs: &[StateId]) -> bool {
        let grid = self.input.grid;
        self.span_set.clear();
        for segments in step.strings {
            let start = self.span_set.len();
            let mut pieces = segments
                .iter()
                .map(|segment| grid.string(self.found.span_set(inputs[segment.input]), segment.string));
            if let Some(first) = pieces.next() {
                self.span_set.extend_from_slice(first);
                pieces.for_each(|next| span_sets::append(&mut self.span_set[start..], next));
            } else {
                self.span_set.resize(start + grid.rows, 0);
                let spans = &mut self.span_set[start..];
                match step.word() {
                    Some(word) => self.input.readings[word]
                        .arcs
                        .iter()
                        .for_each(|&(from, to)| grid.add_span(spans, from, to)),
                    None => grid.add_empty(spans),
                }
            }
            if span_sets::is_empty(&self.span_set[start..]) {
                return false;
            }
        }
        true
    }

    /// Unifies, and gives the state that results. A new one has the current span set.
    fn add_edge(&mut self, application: Application, min_words: usize) -> Result<Option<StateId>> {
        let step = &self.skeleton.steps[application.step()];
        let mut inputs = [StructureId::default(); 2];
        for (features, &state) in inputs.iter_mut().zip(&application.inputs[..step.inputs.len()]) {
            *features = self.found.states[state].features;
        }
        let Some(features) = self.cache.unifier.apply(step.op, inputs) else { return Ok(None) };
        let next = StateId::new(self.found.states.len());
        let state = *self.numbers.entry((step.part as u32, features)).or_insert(next);
        if state == next {
            self.add_state(application, features, min_words)?;
        }
        self.found.edges.push((state, application));
        Ok(Some(state))
    }

    fn add_state(&mut self, application: Application, features: StructureId, min_words: usize) -> Result<()> {
        let step = &self.skeleton.steps[application.step()];
        self.check_features(step, features, min_words)?;
        let state = StateId::new(self.found.states.len());
        let start = self.found.spans.len();
        self.found.spans.extend_from_slice(&self.span_set);
        let members = &mut self.members[step.part];
        let span_set = start..self.found.spans.len();
        self.found.states.push(ExpandedState {
            part: step.part,
            features,
            span_set,
            min_words,
            rank: members.len(),
            unary_edges: None,
        });
        members.push(PartMember {
            state,
            endpoints: Endpoints::of(&self.span_set, self.input.grid),
            is_waiting: true,
        });

        // Features that grow without using up words are followed first, so that they reach their limit before they
        // have branched into millions of states.
        let inputs = &application.inputs[..step.inputs.len()];
        let grows = |&input: &StateId| self.found.states[input].min_words == min_words;
        if self.cache.unifier.structure(features).size() > self.largest_tree && inputs.iter().any(grows) {
            self.agenda.push_front(state);
        } else {
            self.agenda.push_back(state);
        }
        Ok(())
    }

    /// Adds the current span set to that of `state`.
    fn widen(&mut self, state: StateId, min_words: usize) {
        let found = &mut self.found.states[state];
        let spans = &mut self.found.spans[found.span_set.clone()];
        let is_wider = span_sets::widen(spans, &self.span_set);
        // Without an input there is no length to exceed, and a shorter string changes nothing.
        let is_shorter = min_words < found.min_words && self.input.max_words.is_some();
        found.min_words = found.min_words.min(min_words);
        if is_wider || is_shorter {
            let member = &mut self.members[found.part][found.rank];
            member.endpoints = Endpoints::of(spans, self.input.grid);
            if !std::mem::replace(&mut member.is_waiting, true) {
                self.agenda.push_back(state);
            }
        }
    }

    /// Fails if a state has far more features than one tree for each of its words. Only recursive rules that build ever
    /// larger categories can cause that.
    fn check_features(&self, step: &SkeletonStep, features: StructureId, words: usize) -> Result<()> {
        /// Allows for a category that grows through some rules without words, and then stops.
        const MAX_EXTRA_VALUES: usize = 1000;
        /// The length that is assumed when there is no input, so that a category that grows with each word also meets
        /// the limit.
        const MAX_WORDS_WITHOUT_INPUT: usize = 16;
        let words = words.min(self.input.max_words.unwrap_or(MAX_WORDS_WITHOUT_INPUT));
        let values = MAX_EXTRA_VALUES + self.largest_tree * (words + 2);
        if self.cache.unifier.structure(features).size() > values {
            return Err(Error::limit_at(
                Limit::Features(values),
                self.lexicon.trees[step.origin.tree].place().clone(),
            ));
        }
        Ok(())
    }

    fn check_growth(&self) -> Result<()> {
        if self.found.edges.len() > self.max_edges {
            return Err(Limit::Growth(self.max_edges).into());
        }
        let members = self.found.states.len() * size::in_vec::<PartMember>();
        let tables = size::table(&self.results) + size::table(&self.numbers) + members + self.indexes.bytes;
        let bytes = self.skeleton.bytes() + self.cache.added_bytes() + self.found.bytes() + tables;
        check_feature_growth(0, bytes)?;
        self.budget.check(bytes)
    }
}
