//! From expanded states to the rule form.
//!
//! A state becomes a symbol, and an edge a rule. A state that can only be one word, or nothing, is written into the
//! rules that use it: `VP -> V NP` with `V -> "saw"` comes out as `VP -> "saw" NP`.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    expansion::{Action, InputString, InputWords, KeptEdge, KeptState, Selection, Skeleton, SkeletonStep},
    lexicon::Lexicon,
    results::{RuleActions, TagFrontEnd},
};
use crate::{
    Map, Numbered,
    limits::Held,
    rules::{Lowered, Piece, ProductionEntry, ProductionId, Rule, RuleSet, Strings, SymbolId},
};

/// The part of a grammar that an input selects, with its features expanded.
pub(super) struct Expanded {
    pub lexicon: Arc<Lexicon>,
    /// One for each of the lexicon's trees.
    pub productions: Arc<[ProductionEntry]>,
    pub input: InputWords,
    pub selection: Selection,
    pub skeleton: Skeleton,
    pub states: Vec<KeptState>,
    /// The memory that an input is charged for its rules.
    pub held: Option<Held>,
}

/// The pieces of a rule's strings, each string followed by `None`.
type FlatStrings = SmallVec<[Option<Piece>; 8]>;

impl Expanded {
    pub fn step(&self, edge: &KeptEdge) -> &SkeletonStep {
        &self.skeleton.steps[edge.step]
    }

    /// The only step of a state that is a fixed word or nothing. Such a state needs no symbol.
    pub fn constant(&self, state: usize) -> Option<&SkeletonStep> {
        match &self.states[state].edges[..] {
            [edge] if edge.children.is_empty() => Some(self.step(edge)),
            _ => None,
        }
    }

    pub fn lower(self) -> Lowered {
        let mut rules = RuleSet::default();
        self.add_words(&mut rules);
        let symbols: Vec<Option<SymbolId>> =
            (0..self.states.len()).map(|state| self.symbol(state, &mut rules)).collect();
        let mut trees = Numbered::default();
        let mut left_sides: Map<FlatStrings, Strings> = Map::default();
        let mut actions = Vec::new();
        for (state, head) in self.states.iter().zip(&symbols) {
            let Some(head) = *head else { continue };
            for edge in &state.edges {
                let step = self.step(edge);
                let strings = left_sides.entry(self.flatten(edge, &symbols)).or_insert_with_key(unflatten);
                rules.add_rule(Rule {
                    head,
                    children: edge.children.iter().filter_map(|&child| symbols[child]).collect(),
                    strings: strings.clone(),
                    production: self
                        .weighted_tree(step)
                        .map(|tree| ProductionId::new(trees.insert_full(tree).0)),
                    place: self.lexicon.trees[step.origin.tree].nodes[step.origin.node].place.clone(),
                });
                let inputs = edge.children.iter().map(|&child| self.constant(child).map(|step| step.action));
                actions.push(RuleActions { own: step.action, inputs: inputs.collect() });
            }
        }
        rules.productions.extend(trees.iter().map(|&tree| self.productions[tree].clone()));
        let Self { lexicon, input, selection, skeleton, held, .. } = self;
        let trees = trees.into_iter().collect();
        let front_end =
            TagFrontEnd { lexicon, input, selection, sites: skeleton.sites, actions, trees, _held: held };
        Lowered { rules, front_end: Arc::new(front_end) }
    }

    /// A tagged word is a terminal of its own, so it needs a spelling of its own.
    fn add_words(&self, rules: &mut RuleSet) {
        let plain = self.input.readings.iter().filter(|reading| reading.is_plain());
        let plain: Numbered<&str> = plain.map(|reading| reading.spelling.as_str()).collect();
        for reading in &self.input.readings {
            let mut spelling = reading.spelling.clone();
            while !reading.is_plain()
                && (plain.contains(spelling.as_str()) || rules.words.contains(&spelling))
            {
                spelling.push('\'');
            }
            rules.words.insert(spelling);
        }
        debug_assert_eq!(rules.words.len(), self.input.readings.len());
    }

    fn symbol(&self, state: usize, rules: &mut RuleSet) -> Option<SymbolId> {
        let part = self.skeleton.parts[self.states[state].part];
        let category = self.lexicon.category_name(part.category);
        self.constant(state)
            .is_none()
            .then(|| rules.add_symbol([category, part.suffix].concat(), 1 + usize::from(part.open)))
    }

    /// The step that completes a tree has its weight.
    fn weighted_tree(&self, step: &SkeletonStep) -> Option<usize> {
        let Action::Finish(instance) = step.action else { return None };
        let instance = &self.selection.instances[instance];
        (!instance.is_tagged).then_some(instance.tree)
    }

    fn flatten(&self, edge: &KeptEdge, symbols: &[Option<SymbolId>]) -> FlatStrings {
        let piece = |&InputString { input, string }: &InputString| match self.constant(edge.children[input]) {
            Some(constant) => constant.word().map(Piece::Word),
            None => {
                let earlier = edge.children[..input].iter().filter(|&&child| symbols[child].is_some());
                Some(Piece::child(earlier.count(), string))
            }
        };
        let step = self.step(edge);
        let mut flat = FlatStrings::new();
        for segments in step.strings {
            flat.extend(segments.iter().filter_map(piece).chain(step.word().map(Piece::Word)).map(Some));
            flat.push(None);
        }
        flat
    }
}

fn unflatten(flat: &FlatStrings) -> Strings {
    flat.split_inclusive(Option::is_none).map(|string| string.iter().flatten().copied().collect()).collect()
}
