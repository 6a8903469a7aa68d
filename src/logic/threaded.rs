//! A table whose transitions each read one node of a threaded tree, and its conversion back to whole lines.
//!
//! A formula's automaton reads a node and its d successors at a time, while a line has a whole child structure. Trying
//! each of s states at each of a line's n nodes would take sⁿ steps. So `S(a, B, c) -> q` is first cut into steps:
//!
//! ```text
//! node(c) -> n3      node(B, n3) -> n2      node(a, n2) -> n1      line(n1) -> q      node(q) -> root, if q is final
//! ```
//!
//! Each node of a tree is then two steps, so a smallest tree of steps stands for a smallest tree.

use smallvec::{SmallVec, smallvec};

use super::{formula::ClosedFormula, letter::Attachment};
use crate::{
    Map, Numbered, Result,
    algebra::{ChildShape, GrowthGuard, Letter, LetterId, TableStateId, TransitionTable},
    limits::Budget,
    tables::{Groups, Ordered},
    weight::Weight,
};

/// What a letter of a threaded table stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ThreadedStep {
    /// The original transition with this number. Its child, if it has one, is the root of its child structure.
    Line(usize),
    /// A node in its place. The first child is the line that it takes, and the others are its successors in these
    /// dimensions, which are below the highest.
    Node(Attachment, SmallVec<[usize; 3]>),
}

pub(super) struct ThreadedTable<'t> {
    pub original: &'t TransitionTable,
    /// It is deterministic, and has no weights. It begins with the original's states.
    pub table: TransitionTable,
    /// One for each letter.
    pub steps: Numbered<ThreadedStep>,
}

/// A line's children, of which some are still to be chosen.
#[derive(Clone)]
struct PartialLine {
    children: Vec<TableStateId>,
    /// The states of the nodes that remain, the next one last.
    waiting: Vec<TableStateId>,
}

impl<'t> ThreadedTable<'t> {
    pub fn new(original: &'t TransitionTable, formula: &ClosedFormula, budget: &Budget) -> Result<Self> {
        let mut threaded = Self { original, table: TransitionTable::new(2), steps: Numbered::default() };
        for state in original.states() {
            threaded.table.add_state(original.name(state).clone());
        }
        let nodes: usize = original.transitions().iter().map(|line| 1 + original.children(line).len()).sum();
        let mut guard = GrowthGuard::new(nodes, budget);
        // Lines that end alike share the states of those nodes.
        let mut node_states: Map<(LetterId, SmallVec<[TableStateId; 4]>), TableStateId> = Map::default();
        let mut attachments_of: Map<&ChildShape, Vec<Attachment>> = Map::default();
        for (number, line) in original.transitions().iter().enumerate() {
            guard.step(&threaded.table, 0)?;
            let mut states = original.children(line).to_vec();
            if let Some(shape) = &original.letter(line.letter).shape {
                let attachments =
                    attachments_of.entry(shape).or_insert_with(|| attachments_in(shape, formula));
                for node in shape.tree().nodes().rev() {
                    let dimensions = node.successors().map(|(dimension, _)| dimension).collect();
                    let mut children: SmallVec<_> = smallvec![states[node.index()]];
                    children.extend(node.successors().map(|(_, successor)| states[successor.index()]));
                    let letter = threaded
                        .letter(ThreadedStep::Node(attachments[node.index()], dimensions), children.len());
                    let add_node = |(_, children): &(LetterId, SmallVec<[TableStateId; 4]>)| {
                        let state = threaded.table.add_state("");
                        threaded.table.add_transition(letter, children.iter().copied(), state, Weight::ONE);
                        state
                    };
                    states[node.index()] =
                        *node_states.entry((letter, children)).or_insert_with_key(add_node);
                }
            }
            states.truncate(1);
            let letter = threaded.letter(ThreadedStep::Line(number), states.len());
            threaded.table.add_transition(letter, states, line.target, Weight::ONE);
        }
        let root = threaded.table.add_state("");
        threaded.table.set_final(root, true);
        let letter = threaded.letter(ThreadedStep::Node(Attachment::ROOT, SmallVec::new()), 1);
        for state in original.finals() {
            threaded.table.add_transition(letter, [state], root, Weight::ONE);
        }
        Ok(threaded)
    }

    fn letter(&mut self, step: ThreadedStep, arity: usize) -> LetterId {
        let (number, is_new) = self.steps.insert_full(step);
        if is_new {
            let shape = (arity > 0).then(|| ChildShape::siblings(arity));
            self.table.add_letter(Letter::nonterminal(number.to_string(), shape));
        }
        LetterId::new(number)
    }

    /// The table of whole lines that stands for `steps`, a trimmed table over this one's letters.
    pub fn unthreaded(&self, steps: &TransitionTable, budget: &Budget) -> Result<TransitionTable> {
        let mut lines = self.original.with_same_letters();
        for state in steps.states() {
            lines.add_state(steps.name(state).clone());
        }
        let by_target = steps.by_target();
        let mut guard = GrowthGuard::new(self.original.transitions().len(), budget);
        // In the original's order, so that the result reads like it.
        let mut in_order = Vec::from_iter(steps.transitions());
        in_order.order_by_key(|step| step.letter);
        for step in in_order {
            if steps.is_final(step.target) {
                lines.set_final(steps.children(step)[0], true);
            }
            let ThreadedStep::Line(number) = self.steps[step.letter.index()] else { continue };
            let line = &self.original.transitions()[number];
            let mut partial_lines =
                vec![PartialLine { children: Vec::new(), waiting: steps.children(step).to_vec() }];
            while let Some(partial) = partial_lines.pop() {
                guard.step(&lines, 0)?;
                if partial.waiting.is_empty() {
                    lines.add_transition(line.letter, partial.children, step.target, line.weight);
                } else {
                    partial_lines.extend(partial.with_next_node(steps, &by_target));
                }
            }
        }
        Ok(lines.trimmed())
    }
}

impl PartialLine {
    /// One for each step that the next node can take, in reverse order.
    fn with_next_node(
        mut self,
        steps: &TransitionTable,
        by_target: &Groups<u32>,
    ) -> impl Iterator<Item = Self> {
        let choices = self.waiting.pop().map_or(&[][..], |state| by_target.of(state.index()));
        std::iter::repeat_n(self, choices.len()).zip(choices.iter().rev()).map(|(mut partial, &choice)| {
            let children = steps.children(&steps.transitions()[choice as usize]);
            partial.children.push(children[0]);
            partial.waiting.extend(children[1..].iter().rev());
            partial
        })
    }
}

/// The attachment of each node of a child structure.
fn attachments_in(shape: &ChildShape, formula: &ClosedFormula) -> Vec<Attachment> {
    let local_tree = shape.below_new_root(shape.tree().dimension());
    formula.attachments(&local_tree).split_off(1)
}
