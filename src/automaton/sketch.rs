//! An automaton's lines, as pictures show them.

use super::{deduction::Deduction, listing::LineId};
use crate::{Tree, tree::Draft};

/// One line.
pub(crate) struct LineSketch<'a> {
    pub state: &'a str,
    /// The line's label, with its child structure for a successor. The words have positions.
    pub tree: Tree,
    /// A flat line leaves it to the parse which of two siblings is the head.
    pub has_either_head: bool,
}

impl Deduction {
    /// The state and the label of a line.
    pub fn names_of_line(&self, production: usize) -> [&str; 2] {
        let line = self.automaton.line(LineId::new(production));
        [line.state, line.label].map(|name| self.automaton.text(name))
    }

    /// `production` counts the lines from 0.
    pub fn sketch_line(&self, production: usize) -> LineSketch<'_> {
        let automaton = &self.automaton;
        let line = LineId::new(production);
        let state = automaton.state_name(automaton.state_of(line));
        let mut draft = Draft::new(self.dimension());
        let root = draft.add(automaton.label(line));
        let Some(local_tree) = automaton.local_tree(line) else {
            draft.set_position(root, automaton.is_terminal(automaton.line(line).label).then_some(0));
            return LineSketch { state, tree: draft.finish(root).tree, has_either_head: false };
        };
        let first = root + 1;
        for node in local_tree.outline().nodes() {
            let copy = draft.add(local_tree.name(node.index()));
            draft.set_spine(copy, node.spine_length());
            draft.set_position(copy, local_tree.choice(node.index()).is_none().then_some(node.index()));
            for (dimension, successor) in node.successors() {
                draft.link(copy, dimension, first + successor.index());
            }
        }
        draft.link(root, self.dimension(), first);
        let has_either_head = local_tree.with_second_head().is_some();
        LineSketch { state, tree: draft.finish(root).tree, has_either_head }
    }
}
