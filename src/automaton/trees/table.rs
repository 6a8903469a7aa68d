//! From an automaton's lines to a plain table of transitions.
//!
//! Each state is a state of the table, and so is each word in a child structure and each name that allows several states.
//! With `cat Noun ~` and `cat Verb ~`, the line `S S (cat dog)` gives:
//!
//! ```text
//! "cat" -> Noun    "cat" -> Verb    "cat" -> cat  (twice)    "dog" -> dog    S(cat, dog) -> S
//! ```
//!
//! Then the trees that yield no string are taken out. That splits a state which has both open and closed trees.

use super::yields::YieldFilter;
use crate::{
    Map, Result,
    algebra::{ChildShape, GrowthGuard, Letter, LetterId, Refinement, TableStateId, TransitionTable},
    automaton::{
        definition::{
            listing::{AutNameId, LineId, NamedNode, TopologyId},
            model::{Automaton, LineChoice},
        },
        lowering::deduction::Deduction,
    },
    limits::Budget,
    rules::RuleSet,
    weight::Weight,
};

/// In the flat line `W t X Y Z`, the position of `Z`.
const SECOND_HEAD_POSITION: usize = 2;

impl Deduction {
    /// The trimmed table of the trees that yield a string, with the weights in `rules`.
    pub fn table(&self, rules: &RuleSet, budget: &Budget) -> Result<TransitionTable> {
        let automaton = &self.automaton;
        let mut builder = LineTabulator::new(automaton);
        let choices_by_state = automaton.choices_by_state();
        let mut guard = GrowthGuard::new(automaton.listing.lines.len(), budget);
        for (line, production) in automaton.listing.line_ids().zip(&rules.productions) {
            let state = automaton.state_of(line).index();
            let mut targets = vec![TableStateId::new(state)];
            for &choice in choices_by_state.of(state) {
                targets.extend(Some(builder.choice_states[choice]).filter(|target| target.index() != state));
            }
            for target in targets {
                guard.step(&builder.table, 0)?;
                builder.add_line(line, target, production.weight);
            }
        }
        for state in &automaton.choices[automaton.start].states {
            builder.table.set_final(TableStateId::new(state.index()), true);
        }
        builder.keep_yielding(budget)
    }
}

struct LineTabulator<'a> {
    automaton: &'a Automaton,
    /// Its first states are the automaton's.
    table: TransitionTable,
    /// For each topology.
    shapes: Vec<ChildShape>,
    /// By label, topology and whether it is a word.
    letters: Map<(AutNameId, Option<TopologyId>, bool), LetterId>,
    /// For each choice.
    choice_states: Vec<TableStateId>,
    word_states: Map<AutNameId, TableStateId>,
    /// The transitions that read a flat line with its second head, which they may do only if that is open. Sorted.
    second_readings: Vec<u32>,
}

impl<'a> LineTabulator<'a> {
    fn new(automaton: &'a Automaton) -> Self {
        let mut builder = Self {
            automaton,
            table: TransitionTable::new(automaton.dimension()),
            shapes: automaton.listing.topologies.iter().cloned().map(ChildShape::new).collect(),
            letters: Map::default(),
            choice_states: Vec::new(),
            word_states: Map::default(),
            second_readings: Vec::new(),
        };
        for name in automaton.state_names() {
            builder.table.add_state(name);
        }
        builder.choice_states = automaton.choices.iter().map(|choice| builder.choice_state(choice)).collect();
        builder
    }

    fn choice_state(&mut self, choice: &LineChoice) -> TableStateId {
        if let ([only], false) = (&choice.states[..], choice.may_stay) {
            return TableStateId::new(only.index());
        }
        let state = self.table.add_state(self.automaton.text(choice.name));
        if choice.may_stay {
            self.add_leaf(choice.name, self.automaton.is_terminal(choice.name), state, Weight::ONE);
        }
        state
    }

    fn add_line(&mut self, line: LineId, target: TableStateId, weight: Weight) {
        let label = self.automaton.line(line).label;
        let is_word = self.automaton.is_word_line(line);
        let Some(tree) = self.automaton.local_tree(line) else {
            return self.add_leaf(label, is_word, target, weight);
        };
        let children: Vec<_> = tree.nodes().iter().map(|node| self.child_state(node)).collect();
        let letter = self.letter(label, Some(tree.structure.topology), is_word);
        self.table.add_transition(letter, children.iter().copied(), target, weight);
        if let Some(topology) = tree.structure.second_head {
            self.second_readings.push(self.table.transitions().len() as u32);
            let letter = self.letter(label, Some(topology), is_word);
            self.table.add_transition(letter, children, target, weight);
        }
    }

    fn add_leaf(&mut self, label: AutNameId, is_word: bool, target: TableStateId, weight: Weight) {
        // In two dimensions nothing can hang from a leaf, so one that is no word would stay in the string.
        if is_word || self.automaton.dimension() > 2 {
            let letter = self.letter(label, None, is_word);
            self.table.add_transition(letter, [], target, weight);
        }
    }

    fn child_state(&mut self, node: &NamedNode) -> TableStateId {
        if let Some(choice) = self.automaton.choice_of(node) {
            return self.choice_states[choice];
        }
        if let Some(&known) = self.word_states.get(&node.name) {
            return known;
        }
        let state = self.table.add_state(self.automaton.text(node.name));
        self.add_leaf(node.name, true, state, Weight::ONE);
        self.word_states.insert(node.name, state);
        state
    }

    fn letter(&mut self, label: AutNameId, topology: Option<TopologyId>, is_word: bool) -> LetterId {
        *self.letters.entry((label, topology, is_word)).or_insert_with(|| {
            let shape = topology.map(|topology| self.shapes[topology].clone());
            self.table.add_letter(Letter { label: self.automaton.text(label).into(), is_word, shape })
        })
    }

    /// Removes the trees that yield no string.
    fn keep_yielding(self, budget: &Budget) -> Result<TransitionTable> {
        if self.automaton.dimension() <= 2 {
            return Ok(self.table.trimmed());
        }
        let mut filter = YieldFilter::new(&self.table);
        let Refinement { mut table, pairs, origins } = self.table.refined(&mut filter, budget)?;
        let is_closed = |state: TableStateId| filter.is_closed(pairs[state.index()].1);

        let is_allowed = |(transition, origin)| {
            self.second_readings.binary_search(origin).is_err()
                || !is_closed(table.children(transition)[SECOND_HEAD_POSITION])
        };
        let is_kept: Vec<bool> = table.transitions().iter().zip(&origins).map(is_allowed).collect();
        table.retain_transitions(|number| is_kept[number]);

        let is_useful = table.useful_states();
        let unrefined = |state: TableStateId| pairs[state.index()].0;
        let mut has_closed_part = vec![false; self.table.state_count()];
        for state in table.states().filter(|&state| is_useful[state] && is_closed(state)) {
            has_closed_part[unrefined(state)] = true;
        }
        for state in table.states().filter(|&state| has_closed_part[unrefined(state)] && !is_closed(state)) {
            table.rename(state, format!("{}_open", table.name(state)));
        }
        Ok(table.trimmed())
    }
}
