//! A tree's storage, and the view of one node.
//!
//! Nodes are stored in threaded order, each with one successor for each dimension. `(S a b)` is:
//!
//! | index | label | 1-successor | 2-successor |
//! |---|---|---|---|
//! | 0 | `S` | | 1 |
//! | 1 | `a` | 2 | |
//! | 2 | `b` | | |

use std::fmt;

/// An index or a position that may be absent, in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct OptionalIndex(u32);

impl OptionalIndex {
    pub const NONE: Self = Self(u32::MAX);

    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn get(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0 as usize)
    }
}

/// How a tree prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    /// `A(~,B(C,~))`
    Threaded,
    /// `(A B C)`, for 2-d trees.
    Penn,
    /// `(A 0=b 1=c)`, for 2-d trees whose words know their positions.
    Discbracket,
}

impl Style {
    /// How a label's parentheses are spelt. The Penn Treebank and disco-dop each have their own way.
    pub(super) fn parentheses(self) -> [&'static str; 2] {
        if self == Self::Discbracket { ["#LRB#", "#RRB#"] } else { ["-LRB-", "-RRB-"] }
    }
}

/// What a treebank's file said of a tree, beyond its nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Provenance {
    /// The file keeps functions apart from labels, so a hyphen is part of its label.
    pub has_whole_labels: bool,
    /// The file has no label for the root, so the reader gave it one.
    pub has_added_root: bool,
}

/// A tree of one or more dimensions.
///
/// Each node has a label and up to one successor in each dimension. In a 2-d tree the 2-successor is the first
/// child and the 1-successor is the next sibling; in a 3-d tree the 3-successor is the root of a whole 2-d tree.
/// Two trees are equal when their dimensions, labels, successors and spine lengths are.
///
/// ```
/// let tree: treefold::Tree = "A(~,~,B[1](~,C[1](D,~,~),~))".parse()?;
/// assert_eq!(tree.root().head(3).unwrap().label(), "D");
/// assert_eq!(tree.project(1)?.to_string(), "C(D)");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    pub(super) dimension: usize,
    pub(super) style: Style,
    pub(crate) provenance: Provenance,
    /// Every label, end to end.
    pub(super) labels: String,
    pub(super) entries: Vec<NodeEntry>,
    /// For each node, its successor in each dimension.
    pub(super) successors: Vec<OptionalIndex>,
    /// For each node, its head in each dimension.
    pub(super) heads: Vec<OptionalIndex>,
}

/// What a node has besides its links.
#[derive(Clone, Copy, Debug)]
pub(super) struct NodeEntry {
    pub label_end: usize,
    pub spine: u32,
    pub position: OptionalIndex,
}

impl Tree {
    /// How many successors a node can have.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The node of index 0.
    pub fn root(&self) -> Node<'_> {
        self.at(0)
    }

    /// Every node, in the order that threaded text names them.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        (0..self.len()).map(|index| self.at(index))
    }

    /// The node with this [`Node::index`].
    pub fn node(&self, index: usize) -> Option<Node<'_>> {
        (index < self.len()).then(|| self.at(index))
    }

    pub(crate) fn at(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn style(&self) -> Style {
        self.style
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let shape = |entry: &NodeEntry| (entry.label_end, entry.spine);
        (self.dimension, &self.labels, &self.successors)
            == (other.dimension, &other.labels, &other.successors)
            && self.entries.iter().map(shape).eq(other.entries.iter().map(shape))
    }
}

impl Eq for Tree {}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}

/// A node of a [`Tree`].
///
/// ```
/// use treefold::Tree;
///
/// let tree: Tree = "(S (NP owls) hoot)".parse()?;
/// let labels: Vec<&str> = tree.root().children().map(|child| child.label()).collect();
/// assert_eq!(labels, ["NP", "hoot"]);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: usize,
}

impl<'t> Node<'t> {
    /// Its place in [`Tree::nodes`]. A node comes before its successors.
    pub fn index(self) -> usize {
        self.index
    }

    /// Its label, without quotes or escapes.
    pub fn label(self) -> &'t str {
        let start = self.index.checked_sub(1).map_or(0, |before| self.tree.entries[before].label_end);
        &self.tree.labels[start..self.entry().label_end]
    }

    /// The root of its child structure in `dimension`, counted from 1.
    pub fn successor(self, dimension: usize) -> Option<Self> {
        self.follow(&self.tree.successors, dimension)
    }

    /// The head of its child structure in `dimension`, in constant time.
    pub fn head(self, dimension: usize) -> Option<Self> {
        self.follow(&self.tree.heads, dimension)
    }

    /// How many steps lead from this node to the head of the structure that it is the root of.
    pub fn spine_length(self) -> usize {
        self.entry().spine as usize
    }

    /// If it is a word of a parsed sentence, its position there, counted from 0.
    pub fn position(self) -> Option<usize> {
        self.entry().position.get()
    }

    /// Its 2-successor and that node's 1-successors: in an ordinary tree, its children from left to right.
    pub fn children(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.successor(2), |child| child.successor(1))
    }

    /// Tells a word of a parse from a phrase that has no children.
    pub(crate) fn is_word(self) -> bool {
        self.position().is_some()
    }

    /// The successors that it has, each after its dimension, lowest first.
    pub(crate) fn successors(self) -> impl DoubleEndedIterator<Item = (usize, Self)> {
        (1..=self.tree.dimension).filter_map(move |dimension| Some((dimension, self.successor(dimension)?)))
    }

    /// The lowest dimension in which it has a successor or, if it has none, the tree's dimension.
    pub(super) fn lowest_dimension(self) -> usize {
        self.successors().next().map_or(self.tree.dimension, |(dimension, _)| dimension)
    }

    /// The nodes of its child structure in the highest dimension, in threaded order.
    pub(crate) fn child_structure(self) -> Vec<Self> {
        let top = self.tree.dimension;
        let mut nodes = Vec::new();
        let mut waiting = Vec::from_iter(self.successor(top));
        while let Some(node) = waiting.pop() {
            nodes.push(node);
            let within = node.successors().rev().filter(|&(dimension, _)| dimension != top);
            waiting.extend(within.map(|(_, successor)| successor));
        }
        nodes
    }

    /// A bit for each dimension but the highest in which it has a successor. Bit 0 is for dimension 1.
    pub(crate) fn links_within_structure(self) -> u64 {
        let lower = (1..self.tree.dimension).filter(|&dimension| self.successor(dimension).is_some());
        lower.fold(0, |links, dimension| links | 1 << (dimension - 1))
    }

    /// The nodes that follow this one on its spine in `dimension`, down to the foot.
    pub(crate) fn spine(self, dimension: usize) -> impl Iterator<Item = Self> {
        std::iter::successors(self.head(dimension), move |node| node.head(dimension))
    }

    fn entry(self) -> &'t NodeEntry {
        &self.tree.entries[self.index]
    }

    fn follow(self, links: &[OptionalIndex], dimension: usize) -> Option<Self> {
        let own = &links[self.index * self.tree.dimension..][..self.tree.dimension];
        Some(self.tree.at(own.get(dimension.checked_sub(1)?)?.get()?))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("index", &self.index).field("label", &self.label()).finish()
    }
}
