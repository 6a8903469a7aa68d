//! Expands a skeleton's features, bottom up.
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
//! Each state also has an [extent](super::extent), and two states are tried together only if they can be neighbours.
//! When a state's extent grows, it is tried again. That is why the turns are not left to a
//! [`Closure`](crate::tables::Closure), which gives each member one.

use std::collections::VecDeque;

use super::{
    extent::{self, Borders, MOST_ROWS},
    input::InputWords,
    skeleton::{Skeleton, SkeletonStep, check_size},
    states::{Application, FoundState, FoundStates, StateId},
    workshop::Workshop,
};
use crate::{
    Error, Limit, Map, Result, features::StructureId, limits::Budget, tables::InputUse, tag::lexicon::Lexicon,
};

/// A state as its partners see it. A part's members lie side by side, since every one is looked at in turn.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    borders: Borders,
    is_waiting: bool,
}

struct Expander<'a> {
    lexicon: &'a Lexicon,
    skeleton: &'a Skeleton,
    input: &'a InputWords,
    workshop: &'a mut Workshop,
    budget: &'a Budget,
    found: FoundStates,
    /// States, by part and features.
    numbers: Map<(u32, StructureId), StateId>,
    /// For each part.
    members: Vec<Vec<Member>>,
    /// What each step of two inputs made of them, if their features unified.
    results: Map<(u32, StateId, StateId), Option<StateId>>,
    /// States that are new, or whose extent has grown.
    agenda: VecDeque<StateId>,
    /// The extent of the application in hand.
    extent: Vec<u64>,
    attempts: usize,
    most_edges: usize,
    /// The most values in the features of one selected tree.
    largest_tree: usize,
}

/// Fails if there are more than `most_edges` ways to apply the steps.
pub(crate) fn expand(
    lexicon: &Lexicon,
    skeleton: &Skeleton,
    input: &InputWords,
    most_edges: usize,
    workshop: &mut Workshop,
    budget: &Budget,
) -> Result<FoundStates> {
    let tree_sizes = skeleton.steps.iter().map(|step| lexicon.trees[step.origin.tree].features.size());
    let mut expander = Expander {
        lexicon,
        skeleton,
        input,
        workshop,
        budget,
        found: FoundStates {
            states: Vec::new(),
            edges: Vec::new(),
            start: None,
            spans: Vec::new(),
            ruler: input.ruler,
        },
        numbers: Map::default(),
        members: vec![Vec::new(); skeleton.parts.len()],
        results: Map::default(),
        agenda: VecDeque::new(),
        extent: Vec::with_capacity(2 * MOST_ROWS),
        attempts: 0,
        most_edges,
        largest_tree: tree_sizes.max().unwrap_or(0),
    };
    expander.run()?;
    let start = expander.members[skeleton.start].first().map(|member| member.state);
    Ok(FoundStates { start, ..expander.found })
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
            self.pass_on(state, unary.of(part))?;
            for &used in binary.of(part) {
                self.meet_partners(state, used)?;
            }
        }
        Ok(())
    }

    /// Applies the steps that have `state` as their only input. They hand its extent on as it is.
    fn pass_on(&mut self, state: StateId, uses: &[InputUse]) -> Result<()> {
        if uses.is_empty() {
            return Ok(());
        }
        self.extent.clear();
        self.extent.extend_from_slice(self.found.extent(state));
        let shortest = self.found.states[state].shortest;
        if self.found.states[state].followers.is_none() {
            let first = self.found.edges.len();
            for used in uses {
                self.count_attempt()?;
                let step = used.rule() as u32;
                self.add_edge(Application { step, inputs: [state, StateId::default()] }, shortest)?;
            }
            self.found.states[state].followers = Some(first..self.found.edges.len());
        }
        for edge in self.found.states[state].followers.clone().into_iter().flatten() {
            self.widen(self.found.edges[edge].0, shortest);
        }
        Ok(())
    }

    fn member(&mut self, state: StateId) -> &mut Member {
        let FoundState { part, rank, .. } = self.found.states[state];
        &mut self.members[part][rank]
    }

    /// Tries `state` as one input of a step, with every state that could be the other.
    fn meet_partners(&mut self, state: StateId, used: InputUse) -> Result<()> {
        let partners = used.other_group().expect("the step has two inputs");
        let strings = self.skeleton.steps[used.rule()].strings;
        let wanted = self.member(state).borders.wanted_of_partner(strings, used.input());
        for rank in 0..self.members[partners].len() {
            let partner = &self.members[partners][rank];
            // One that is still waiting will meet this state when its own turn comes.
            if !partner.is_waiting && partner.borders.meets(&wanted) {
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
        self.attempts += 1;
        if self.attempts.is_multiple_of(1024) { self.check_growth() } else { Ok(()) }
    }

    fn attempt(&mut self, application: Application) -> Result<()> {
        self.count_attempt()?;
        let known = self.results.get(&application.key()).copied();
        if known == Some(None) {
            return Ok(());
        }
        let step = &self.skeleton.steps[application.step()];
        let inputs = &application.inputs[..step.inputs.len()];
        let lengths = inputs.iter().map(|&input| self.found.states[input].shortest);
        let shortest = lengths.fold(usize::from(step.word().is_some()), usize::saturating_add);
        if self.input.longest.is_some_and(|longest| shortest > longest) || !self.place(step, inputs) {
            return Ok(());
        }
        let made = match known {
            Some(known) => known,
            None => {
                let made = self.add_edge(application, shortest)?;
                self.results.insert(application.key(), made);
                made
            }
        };
        if let Some(state) = made {
            self.widen(state, shortest);
        }
        Ok(())
    }

    /// Works out the extent of `step` on `inputs`, and tells whether each of its strings fits somewhere.
    fn place(&mut self, step: &SkeletonStep, inputs: &[StateId]) -> bool {
        let ruler = self.input.ruler;
        self.extent.clear();
        for strands in step.strings {
            let start = self.extent.len();
            let mut pieces = strands
                .iter()
                .map(|strand| ruler.string(self.found.extent(inputs[strand.input]), strand.string));
            if let Some(first) = pieces.next() {
                self.extent.extend_from_slice(first);
                pieces.for_each(|next| extent::append(&mut self.extent[start..], next));
            } else {
                self.extent.resize(start + ruler.rows, 0);
                let spans = &mut self.extent[start..];
                match step.word() {
                    Some(word) => self.input.readings[word]
                        .arcs
                        .iter()
                        .for_each(|&(from, to)| ruler.add_span(spans, from, to)),
                    None => ruler.add_empty(spans),
                }
            }
            if extent::is_empty(&self.extent[start..]) {
                return false;
            }
        }
        true
    }

    /// Unifies, and gives the state that results. A new one has the extent in hand.
    fn add_edge(&mut self, application: Application, shortest: usize) -> Result<Option<StateId>> {
        let step = &self.skeleton.steps[application.step()];
        let mut inputs = [StructureId::default(); 2];
        for (features, &state) in inputs.iter_mut().zip(&application.inputs[..step.inputs.len()]) {
            *features = self.found.states[state].features;
        }
        let Some(features) = self.workshop.unifier.apply(step.recipe, inputs) else { return Ok(None) };
        let next = StateId::new(self.found.states.len());
        let state = *self.numbers.entry((step.part as u32, features)).or_insert(next);
        if state == next {
            self.add_state(application, features, shortest)?;
        }
        self.found.edges.push((state, application));
        Ok(Some(state))
    }

    fn add_state(&mut self, application: Application, features: StructureId, shortest: usize) -> Result<()> {
        let step = &self.skeleton.steps[application.step()];
        self.check_features(step, features, shortest)?;
        let state = StateId::new(self.found.states.len());
        let start = self.found.spans.len();
        self.found.spans.extend_from_slice(&self.extent);
        let members = &mut self.members[step.part];
        let extent = start..self.found.spans.len();
        self.found.states.push(FoundState {
            part: step.part,
            features,
            extent,
            shortest,
            rank: members.len(),
            followers: None,
        });
        members.push(Member {
            state,
            borders: Borders::of(&self.extent, self.input.ruler),
            is_waiting: true,
        });

        // Features that grow without using up words are followed first, so that they reach their limit before they
        // have branched into millions of states.
        let inputs = &application.inputs[..step.inputs.len()];
        let grows = |&input: &StateId| self.found.states[input].shortest == shortest;
        if self.workshop.unifier.structure(features).size() > self.largest_tree && inputs.iter().any(grows) {
            self.agenda.push_front(state);
        } else {
            self.agenda.push_back(state);
        }
        Ok(())
    }

    /// Adds the extent in hand to that of `state`.
    fn widen(&mut self, state: StateId, shortest: usize) {
        let found = &mut self.found.states[state];
        let spans = &mut self.found.spans[found.extent.clone()];
        let is_wider = extent::widen(spans, &self.extent);
        // Without an input there is no length to exceed, and a shorter string changes nothing.
        let is_shorter = shortest < found.shortest && self.input.longest.is_some();
        found.shortest = found.shortest.min(shortest);
        if is_wider || is_shorter {
            let member = &mut self.members[found.part][found.rank];
            member.borders = Borders::of(spans, self.input.ruler);
            if !std::mem::replace(&mut member.is_waiting, true) {
                self.agenda.push_back(state);
            }
        }
    }

    /// Each word may bring a tree's worth of features. Far more than that comes from rules that feed on themselves.
    fn check_features(&self, step: &SkeletonStep, features: StructureId, words: usize) -> Result<()> {
        const SPARE_VALUES: usize = 1000;
        const WORDS_OF_WHOLE_GRAMMAR: usize = 16;
        let words = words.min(self.input.longest.unwrap_or(WORDS_OF_WHOLE_GRAMMAR));
        let values = SPARE_VALUES + self.largest_tree * (words + 2);
        if self.workshop.unifier.structure(features).size() > values {
            return Err(Error::limit_at(
                Limit::Features(values),
                self.lexicon.trees[step.origin.tree].place().clone(),
            ));
        }
        Ok(())
    }

    fn check_growth(&self) -> Result<()> {
        if self.found.edges.len() > self.most_edges {
            return Err(Limit::Growth(self.most_edges).into());
        }
        let results = self.results.capacity() * size_of::<(Application, Option<StateId>)>();
        let members = self.found.states.len() * 2 * size_of::<Member>();
        let bytes =
            self.skeleton.bytes() + self.workshop.added_bytes() + self.found.bytes() + results + members;
        check_size(0, bytes)?;
        self.budget.check(bytes)
    }
}
