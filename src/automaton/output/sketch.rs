//! An automaton's lines, as pictures show them.
//!
//! From three dimensions up, a leaf gets the mark that it would have in a TAG, by the lines that it can take:
//!
//! | given | the leaf `A` | is |
//! |---|---|---|
//! | `A A ~` | may stay a nonterminal | unmarked, or the foot if the spine ends there |
//! | `cat A ~` alone | becomes a word | an anchor |
//! | `A A (X a)` alone | must take a tree | a substitution site |

use crate::{
    automaton::{
        definition::{
            listing::LineId,
            model::{Automaton, LineChoiceId},
        },
        lowering::deduction::Deduction,
    },
    rules::{Annotation, LeafRole, Sketch},
    tree::Draft,
};

/// Sketches the lines of one automaton. Lines are counted from 0, as productions are.
pub(crate) struct LineSketcher<'a> {
    automaton: &'a Automaton,
    /// For each state, which sorts of line it has.
    state_lines: Vec<StateLines>,
}

#[derive(Clone, Copy, Default)]
struct StateLines {
    has_nonterminal_leaf: bool,
    has_tree: bool,
}

/// One line.
pub(crate) struct LineSketch<'a> {
    pub state: &'a str,
    /// The line's label, with its child structure for a successor. The words have positions.
    pub sketch: Sketch,
    /// A flat line leaves it to the parse which of two siblings is the head.
    pub has_either_head: bool,
}

impl Deduction {
    pub fn sketcher(&self) -> LineSketcher<'_> {
        let automaton = &self.automaton;
        let mut state_lines = vec![StateLines::default(); automaton.first_lines.len()];
        for id in automaton.listing.line_ids() {
            let line = automaton.line(id);
            let lines = &mut state_lines[automaton.state_of(id)];
            lines.has_tree |= line.structure.is_some();
            lines.has_nonterminal_leaf |= line.structure.is_none() && !automaton.is_word_line(id);
        }
        LineSketcher { automaton, state_lines }
    }
}

impl<'a> LineSketcher<'a> {
    pub fn line_count(&self) -> usize {
        self.automaton.listing.lines.len()
    }

    /// The state and the label of a line.
    pub fn names(&self, line: usize) -> [&'a str; 2] {
        let line = self.automaton.line(LineId::new(line));
        [line.state, line.label].map(|name| self.automaton.text(name))
    }

    pub fn sketch(&self, line: usize) -> LineSketch<'a> {
        let automaton = self.automaton;
        let line = LineId::new(line);
        let state = automaton.state_name_of(line);
        let mut draft = Draft::new(automaton.dimension());
        let root = draft.add(automaton.label(line));
        let Some(local_tree) = automaton.local_tree(line) else {
            draft.set_position(root, automaton.is_word_line(line).then_some(0));
            let sketch = Sketch { tree: draft.finish(root).tree, annotations: Vec::new() };
            return LineSketch { state, sketch, has_either_head: false };
        };
        let first = root + 1;
        // The topology is in threaded order, so the finished tree has its nodes in the order that they are added.
        let mut annotations = vec![Annotation::default()];
        for node in 0..local_tree.nodes().len() {
            let choice = local_tree.choice(node);
            let copy = draft.add(local_tree.name(node));
            draft.set_position(copy, choice.is_none().then_some(node));
            let is_leaf = !local_tree.has_children(node);
            let role = choice.filter(|_| is_leaf).and_then(|choice| self.leaf_role(choice));
            annotations.push(Annotation { role, ..Annotation::default() });
        }
        draft.copy_structure(local_tree.topology(), first);
        draft.link(root, automaton.dimension(), first);
        let sketch = Sketch { tree: draft.finish(root).tree, annotations };
        LineSketch { state, sketch, has_either_head: local_tree.with_second_head().is_some() }
    }

    fn leaf_role(&self, choice: LineChoiceId) -> Option<LeafRole> {
        let choice = &self.automaton.choices[choice];
        let mut state_lines = choice.states.iter().map(|state| self.state_lines[state.index()]);
        let may_stay = choice.may_stay || state_lines.clone().any(|lines| lines.has_nonterminal_leaf);
        if may_stay || self.automaton.dimension() < 3 {
            None
        } else if state_lines.any(|lines| lines.has_tree) {
            Some(LeafRole::Substitution)
        } else {
            Some(LeafRole::Anchor)
        }
    }
}
