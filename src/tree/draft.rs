//! A tree under construction, whose nodes may be added and linked in any order.
//!
//! Add `b`, `S` and `a`, then link `S` to `a` in dimension 2 and `a` to `b` in dimension 1. Finishing at `S` gives the
//! tree `(S a b)`, whose nodes have the origins 1, 2 and 0.

use std::ops::Range;

use super::{
    Style, Tree,
    arena::{NodeEntry, OptionalIndex},
};

/// Nodes are numbered as they are added; finishing renumbers them in threaded order and finds the heads.
pub(crate) struct Draft {
    dimension: usize,
    labels: String,
    nodes: Vec<DraftNode>,
    successors: Vec<OptionalIndex>,
}

struct DraftNode {
    label: Range<usize>,
    spine: u32,
    position: OptionalIndex,
}

/// The result of finishing a [`Draft`].
pub(crate) struct Finished {
    pub tree: Tree,
    /// For each node of the tree, its number in the draft.
    pub origins: Vec<usize>,
    /// The draft's nodes whose spine lengths ran off their structures, with the lengths they were cut to.
    pub shortened: Vec<(usize, usize)>,
}

impl Finished {
    /// For each node of the draft, its index in the tree, which must have them all.
    pub fn indices(&self) -> Vec<usize> {
        let mut indices = vec![0; self.origins.len()];
        for (index, &number) in self.origins.iter().enumerate() {
            indices[number] = index;
        }
        indices
    }
}

impl Draft {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, labels: String::new(), nodes: Vec::new(), successors: Vec::new() }
    }

    pub fn add(&mut self, label: &str) -> usize {
        let start = self.labels.len();
        self.labels.push_str(label);
        self.nodes.push(DraftNode {
            label: start..self.labels.len(),
            spine: 0,
            position: OptionalIndex::NONE,
        });
        self.successors.resize(self.nodes.len() * self.dimension, OptionalIndex::NONE);
        self.nodes.len() - 1
    }

    pub fn link(&mut self, node: usize, dimension: usize, successor: usize) {
        self.successors[node * self.dimension + dimension - 1] = OptionalIndex::new(successor);
    }

    pub fn has_link(&self, node: usize, dimension: usize) -> bool {
        self.links(node)[dimension - 1] != OptionalIndex::NONE
    }

    pub fn set_spine(&mut self, node: usize, length: usize) {
        self.nodes[node].spine = u32::try_from(length).unwrap_or(u32::MAX);
    }

    pub fn set_position(&mut self, node: usize, position: Option<usize>) {
        self.nodes[node].position = position.map_or(OptionalIndex::NONE, OptionalIndex::new);
    }

    /// Gives the nodes from `first` on the links and the spine lengths of the nodes of `tree`, in threaded order.
    pub fn copy_structure(&mut self, tree: &Tree, first: usize) {
        for node in tree.nodes() {
            let copy = first + node.index();
            self.set_spine(copy, node.spine_length());
            for (dimension, successor) in node.successors() {
                self.link(copy, dimension, first + successor.index());
            }
        }
    }

    /// The tree of the nodes that `root` reaches. No node may be reached twice.
    pub fn finish(self, root: usize) -> Finished {
        let origins = self.threaded_order(root);
        let mut indices = vec![OptionalIndex::NONE; self.nodes.len()];
        for (index, &node) in origins.iter().enumerate() {
            indices[node] = OptionalIndex::new(index);
        }
        let mut labels = String::with_capacity(self.labels.len());
        let mut entries = Vec::with_capacity(origins.len());
        let mut successors = Vec::with_capacity(origins.len() * self.dimension);
        for &node in &origins {
            let DraftNode { ref label, spine, position } = self.nodes[node];
            labels.push_str(&self.labels[label.clone()]);
            entries.push(NodeEntry { label_end: labels.len(), spine, position });
            successors.extend(
                self.links(node).iter().map(|link| link.get().map_or(OptionalIndex::NONE, |to| indices[to])),
            );
        }
        let heads = vec![OptionalIndex::NONE; successors.len()];
        let mut tree = Tree {
            dimension: self.dimension,
            style: Style::Threaded,
            provenance: Default::default(),
            labels,
            entries,
            successors,
            heads,
        };
        let shortened = tree
            .find_heads()
            .into_iter()
            .map(|index| (origins[index], tree.at(index).spine_length()))
            .collect();
        Finished { tree, origins, shortened }
    }

    fn links(&self, node: usize) -> &[OptionalIndex] {
        &self.successors[node * self.dimension..][..self.dimension]
    }

    fn threaded_order(&self, root: usize) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            order.push(node);
            waiting.extend(self.links(node).iter().rev().filter_map(|link| link.get()));
        }
        order
    }
}

impl Tree {
    /// Sets every head pointer, and lists the nodes whose spine lengths had to be cut.
    ///
    /// The spines of one dimension share no node, so this is linear.
    fn find_heads(&mut self) -> Vec<usize> {
        let mut shortened = Vec::new();
        for slot in (0..self.successors.len()).rev() {
            if let Some(root) = self.successors[slot].get() {
                self.heads[slot] =
                    OptionalIndex::new(self.walk_to_head(root, slot % self.dimension, &mut shortened));
            }
        }
        self.walk_to_head(0, self.root().lowest_dimension(), &mut shortened);
        shortened
    }

    fn walk_to_head(&mut self, root: usize, dimension: usize, shortened: &mut Vec<usize>) -> usize {
        let wanted = self.at(root).spine_length();
        let steps = self.at(root).spine(dimension).take(wanted);
        let (taken, head) = steps.fold((0, root), |(taken, _), node| (taken + 1, node.index()));
        if taken < wanted {
            self.entries[root].spine = taken as u32;
            shortened.push(root);
        }
        head
    }
}
