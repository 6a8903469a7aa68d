//! The ranked alphabet.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use crate::{Tree, tables::ids, tree::Draft};

ids! {
    /// Indexes the letters of a table.
    LetterId
}

/// What a transition reads of a node: its label, and how the nodes of its child structure are linked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Letter {
    pub label: Arc<str>,
    /// The empty word is one too. Only in one dimension can a word have a child structure.
    pub is_word: bool,
    pub shape: Option<ChildShape>,
}

impl Letter {
    pub fn word(label: impl Into<Arc<str>>) -> Self {
        Self { label: label.into(), is_word: true, shape: None }
    }

    pub fn nonterminal(label: impl Into<Arc<str>>, shape: Option<ChildShape>) -> Self {
        Self { label: label.into(), is_word: false, shape }
    }

    /// How many nodes its child structure has.
    pub fn arity(&self) -> usize {
        self.shape.as_ref().map_or(0, |shape| shape.tree().len())
    }
}

/// A child structure without its labels. Its nodes, in threaded order, are the arguments of a letter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChildShape(Arc<Tree>);

impl ChildShape {
    /// `tree` has the automaton's dimension, but no successor in that dimension, and its labels are empty.
    pub fn new(tree: Tree) -> Self {
        debug_assert!(tree.nodes().all(|node| node.label().is_empty()));
        debug_assert!(tree.nodes().all(|node| node.successor(tree.dimension()).is_none()));
        Self(Arc::new(tree))
    }

    /// So many siblings, below a node of a 2-d tree.
    pub fn siblings(count: usize) -> Self {
        let mut draft = Draft::new(2);
        draft.add("");
        for sibling in 1..count {
            draft.add("");
            draft.link(sibling - 1, 1, sibling);
        }
        Self::new(draft.finish(0).tree)
    }

    pub fn tree(&self) -> &Tree {
        &self.0
    }

    /// A tree of `dimension` without labels, whose root has this shape for its child structure in the shape's dimension.
    pub fn below_new_root(&self, dimension: usize) -> Tree {
        let mut draft = Draft::new(dimension);
        for _ in 0..=self.0.len() {
            draft.add("");
        }
        draft.link(0, self.0.dimension(), 1);
        self.link_in(&mut draft, |position| position + 1);
        draft.finish(0).tree
    }

    /// Links nodes of a draft as those of this shape are linked. `node_at` gives the draft's node for each position.
    pub fn link_in(&self, draft: &mut Draft, node_at: impl Fn(usize) -> usize) {
        for node in self.0.nodes() {
            draft.set_spine(node_at(node.index()), node.spine_length());
            for (dimension, successor) in node.successors() {
                draft.link(node_at(node.index()), dimension, node_at(successor.index()));
            }
        }
    }
}

impl Hash for ChildShape {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for node in self.0.nodes() {
            node.spine_length().hash(hasher);
            node.successors().for_each(|(dimension, _)| dimension.hash(hasher));
        }
    }
}
