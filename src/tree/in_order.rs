//! Builds an ordinary tree directly in its stored order, with no draft to copy from.
//!
//! That order has all the children of a node side by side, and then the descendants of the last child first. So
//! `(S (A a) (B b))` is built as `S`; the children of `S`: `A`, `B`; those of `B`: `b`; those of `A`: `a`.

use super::{
    Style, Tree,
    arena::{NodeEntry, OptionalIndex},
};

// Where each of a node's two successors is stored.
const SIBLING: usize = 0;
const FIRST_CHILD: usize = 1;

pub(crate) struct InOrderBuilder {
    tree: Tree,
    /// The link that leads to the next node.
    next_link: Option<usize>,
}

impl InOrderBuilder {
    /// The root is node 0.
    pub fn new(style: Style, root: &str) -> Self {
        let tree = Tree {
            dimension: 2,
            style,
            provenance: Default::default(),
            labels: String::new(),
            entries: Vec::new(),
            successors: Vec::new(),
            heads: Vec::new(),
        };
        let mut builder = Self { tree, next_link: None };
        builder.add(root, None);
        builder
    }

    /// The next nodes are the children of `parent`, which is the latest node that is still to get its own.
    pub fn start(&mut self, parent: usize) {
        self.next_link = Some(2 * parent + FIRST_CHILD);
    }

    /// Adds a phrase, or the word at a position of the sentence, and gives its index.
    #[inline]
    pub fn add(&mut self, label: &str, position: Option<usize>) -> usize {
        let tree = &mut self.tree;
        let node = tree.len();
        tree.labels.push_str(label);
        let position = position.map_or(OptionalIndex::NONE, OptionalIndex::new);
        tree.entries.push(NodeEntry { label_end: tree.labels.len(), spine: 0, position });
        tree.successors.extend([OptionalIndex::NONE; 2]);
        if let Some(link) = self.next_link.replace(2 * node + SIBLING) {
            tree.successors[link] = OptionalIndex::new(node);
        }
        node
    }

    pub fn finish(mut self) -> Tree {
        // Without spines, the root of each structure is its head.
        self.tree.heads.clone_from(&self.tree.successors);
        self.tree
    }
}
