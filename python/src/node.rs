//! The nodes of a tree.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use pyo3::prelude::*;

/// A node of a tree. Dimensions count from 1, so `successors[0]` is the 1-successor.
#[pyclass(frozen, subclass, module = "treefold")]
pub struct Node {
    tree: Arc<treefold::Tree>,
    index: usize,
}

impl Node {
    pub fn new(tree: &Arc<treefold::Tree>, index: usize) -> Self {
        Self { tree: Arc::clone(tree), index }
    }

    fn get(&self) -> treefold::Node<'_> {
        self.tree.node(self.index).expect("the index came from this tree")
    }

    fn wrap(&self, node: treefold::Node<'_>) -> Self {
        Self::new(&self.tree, node.index())
    }

    fn in_each_dimension<'a>(
        &'a self,
        follow: impl Fn(usize) -> Option<treefold::Node<'a>>,
    ) -> Vec<Option<Self>> {
        (1..=self.tree.dimension()).map(|dimension| follow(dimension).map(|node| self.wrap(node))).collect()
    }
}

#[pymethods]
impl Node {
    /// Its label, without quotes or escapes.
    #[getter]
    fn label(&self) -> &str {
        self.get().label()
    }

    /// For each dimension, the root of its child structure, or `None`.
    #[getter]
    fn successors(&self) -> Vec<Option<Self>> {
        self.in_each_dimension(|dimension| self.get().successor(dimension))
    }

    /// For each dimension, the head of its child structure, or `None`.
    #[getter]
    fn heads(&self) -> Vec<Option<Self>> {
        self.in_each_dimension(|dimension| self.get().head(dimension))
    }

    /// Its 2-successor and that node's 1-successors: in an ordinary tree, its children.
    #[getter]
    fn children(&self) -> Vec<Self> {
        self.get().children().map(|child| self.wrap(child)).collect()
    }

    /// How many steps lead from it to the head of the structure that it is the root of.
    #[getter]
    fn spine_length(&self) -> usize {
        self.get().spine_length()
    }

    /// If it is a word of a parsed sentence, its position there, from 0.
    #[getter]
    fn position(&self) -> Option<usize> {
        self.get().position()
    }

    /// Its place in its tree's `nodes`.
    #[getter]
    fn index(&self) -> usize {
        self.index
    }

    /// Nodes are equal if they have the same place in equal trees.
    fn __eq__(&self, other: &Self) -> bool {
        self.index == other.index && self.tree == other.tree
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.index, self.label()).hash(&mut hasher);
        // A tree is its root, and the trees of one forest all have the same label there.
        if self.index == 0 {
            self.tree.nodes().for_each(|node| {
                (node.label(), node.successor(1).map(|next| next.index())).hash(&mut hasher)
            });
        }
        hasher.finish()
    }

    fn __repr__(&self) -> String {
        format!("<Node {} {:?}>", self.index, self.label())
    }
}
