//! An automaton's lines as data, for programs that build them or read them.

use super::listing::LineId;
use crate::{Tree, automaton::lowering::deduction::Deduction, tree::Draft};

/// A line of an automaton: a node with this label may have this child structure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AutomatonLine {
    /// What the node shows in a tree.
    pub label: String,
    /// The name by which child structures ask for it.
    pub state: String,
    /// A tree of names, with one dimension less than the automaton; or `None` for a node that has no child structure.
    pub structure: Option<Tree>,
    /// The nodes of `structure` that are words whatever their names, by [index](crate::Node::index). A line that is
    /// [read](crate::Production::line) lists all its words here.
    pub words: Vec<usize>,
    /// Whether a node that takes the line is a word. `None` lets the other lines decide, as they do in a file.
    pub is_word: Option<bool>,
}

impl AutomatonLine {
    /// A line of these parts.
    pub fn new(label: impl Into<String>, state: impl Into<String>, structure: Option<Tree>) -> Self {
        Self { label: label.into(), state: state.into(), structure, words: Vec::new(), is_word: None }
    }
}

impl Deduction {
    /// The line that is the production with this number.
    pub fn line(&self, production: usize) -> AutomatonLine {
        let automaton = &self.automaton;
        let id = LineId::new(production);
        let mut line = AutomatonLine::new(automaton.label(id), automaton.state_name_of(id), None);
        line.is_word = Some(automaton.is_word_line(id));
        let Some(tree) = automaton.local_tree(id) else { return line };
        let mut draft = Draft::new(automaton.own_levels());
        for node in tree.nodes() {
            draft.add(automaton.text(node.name));
        }
        draft.copy_structure(tree.topology(), 0);
        line.structure = Some(draft.finish(0).tree);
        line.words = (0..tree.nodes().len()).filter(|&node| tree.choice(node).is_none()).collect();
        line
    }

    /// The root may take a line that any of these allows.
    pub fn start_names(&self) -> Vec<&str> {
        self.automaton.start_names.iter().map(|&name| self.automaton.text(name)).collect()
    }
}
