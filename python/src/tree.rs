//! Trees and their nodes.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use pyo3::{exceptions::PyValueError, prelude::*};
use treefold::{Parse, TreeReader};

use crate::{Reduced, errors, helper, reduced, signals::detached};

/// A node of a tree. Dimensions count from 1, so `successors[0]` is the 1-successor.
#[pyclass(frozen, subclass, module = "treefold")]
pub struct Node {
    tree: Arc<treefold::Tree>,
    index: usize,
}

impl Node {
    fn get(&self) -> treefold::Node<'_> {
        self.tree.node(self.index).expect("the index came from this tree")
    }

    fn wrap(&self, node: treefold::Node<'_>) -> Self {
        Self { tree: Arc::clone(&self.tree), index: node.index() }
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

/// The target side of a synchronous parse: its words, its tree, and the aligned positions.
type Target = (Vec<String>, Py<Tree>, Vec<(usize, usize)>);

/// A tree of any dimension, which is also its own root node. `Tree(text)` reads threaded text.
#[pyclass(frozen, extends = Node, module = "treefold")]
pub struct Tree {
    inner: Arc<treefold::Tree>,
    log_weight: Option<f64>,
    target: Option<Target>,
    /// A synchronous parse, to draw both of its trees from.
    pair: Option<Parse>,
}

impl Tree {
    fn plain(tree: treefold::Tree) -> Self {
        Self { inner: Arc::new(tree), log_weight: None, target: None, pair: None }
    }

    fn rooted(self) -> PyClassInitializer<Self> {
        PyClassInitializer::from(Node { tree: Arc::clone(&self.inner), index: 0 }).add_subclass(self)
    }

    pub fn of_parse(py: Python<'_>, parse: &Parse) -> PyResult<Py<Self>> {
        let mut tree = Self { log_weight: Some(parse.log_weight()), ..Self::plain(parse.tree()) };
        if let Some(target) = parse.target_tree() {
            let words = parse.target().into_iter().flatten().map(String::from).collect();
            let target = Py::new(py, Self::plain(target).rooted())?;
            tree.target = Some((words, target, parse.alignment().unwrap_or_default()));
            tree.pair = Some(parse.clone());
        }
        Py::new(py, tree.rooted())
    }
}

#[pymethods]
impl Tree {
    #[new]
    #[pyo3(signature = (text, dimension=None))]
    fn new(py: Python<'_>, text: &str, dimension: Option<usize>) -> PyResult<PyClassInitializer<Self>> {
        let reader = dimension.map_or(TreeReader::new(), |dimension| TreeReader::new().dimension(dimension));
        let read = detached(py, || reader.read(text))?;
        errors::warn(py, &read.warnings)?;
        let [tree] = <[_; 1]>::try_from(read.trees).map_err(|trees| {
            PyValueError::new_err(format!("expected one tree, but found {}", trees.len()))
        })?;
        Ok(Self::plain(tree).rooted())
    }

    /// How many successors a node can have.
    #[getter]
    fn dimension(&self) -> usize {
        self.inner.dimension()
    }

    /// Every node, each before its successors.
    #[getter]
    fn nodes(&self) -> Vec<Node> {
        self.inner.nodes().map(|node| Node { tree: Arc::clone(&self.inner), index: node.index() }).collect()
    }

    /// If it is a parse, the natural logarithm of its derivation's weight.
    #[getter]
    fn log_weight(&self) -> Option<f64> {
        self.log_weight
    }

    /// If it is a synchronous parse, the target words.
    #[getter]
    fn target(&self) -> Option<Vec<String>> {
        self.target.as_ref().map(|(words, ..)| words.clone())
    }

    /// If it is a synchronous parse, the tree over the target words.
    #[getter]
    fn target_tree(&self) -> Option<&Py<Self>> {
        self.target.as_ref().map(|(_, tree, _)| tree)
    }

    /// If it is a synchronous parse, the aligned source and target positions, from 0.
    #[getter]
    fn alignment(&self) -> Option<Vec<(usize, usize)>> {
        self.target.as_ref().map(|(.., alignment)| alignment.clone())
    }

    /// Its projection to a lower dimension: 2 for an ordinary tree, 1 for the string.
    fn project(&self, py: Python<'_>, dimension: usize) -> PyResult<Py<Self>> {
        let projected = detached(py, || self.inner.project(dimension))?;
        Py::new(py, Self { log_weight: self.log_weight, ..Self::plain(projected) }.rooted())
    }

    /// An `nltk.Tree` of its projection to dimension 2.
    fn to_nltk<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        helper(this.py(), "_nltk", "tree_to_nltk")?.call1((this,))
    }

    /// A picture of it: `svg`, `html`, `tikz`, `dot` or `text`.
    #[pyo3(signature = (format="svg"))]
    fn draw(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        detached(py, || {
            let picture = format.parse()?;
            Ok(self.pair.as_ref().map_or_else(|| self.inner.draw(picture), |pair| pair.draw(picture)))
        })
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, "svg")
    }

    #[staticmethod]
    fn _restore(
        py: Python<'_>,
        snapshot: &str,
        log_weight: Option<f64>,
        target: Option<Target>,
    ) -> PyResult<Py<Self>> {
        let tree = detached(py, || treefold::Tree::from_snapshot(snapshot))?;
        Py::new(py, Self { log_weight, target, ..Self::plain(tree) }.rooted())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        reduced::<Self>(py, (self.inner.snapshot(), self.log_weight, &self.target))
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Tree {}>", self.inner)
    }
}
