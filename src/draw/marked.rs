//! The heads, spines and links that a picture points out.

use bitvec::vec::BitVec;

use super::label::visible;
use crate::tree::{Node, Style, Tree};

/// A tree, with what a picture points out in it.
pub(super) struct Marked<'t> {
    pub tree: &'t Tree,
    /// The heads of child structures of two dimensions or more; in a 2-d tree, of rows of two siblings or more.
    pub heads: BitVec,
    /// Whether the link into a node is on the way from the root of a structure to its foot.
    pub spines: BitVec,
    /// The number that a phrase shares with its counterpart in the other language. Empty for a lone tree.
    pub links: Vec<Option<usize>>,
}

impl<'t> Marked<'t> {
    pub fn new(tree: &'t Tree) -> Self {
        let none = BitVec::repeat(false, tree.len());
        let mut marked = Self { tree, heads: none.clone(), spines: none, links: Vec::new() };
        if tree.root().spine_length() > 0 {
            marked.mark_spine(tree.root(), tree.dimension());
        }
        if !marked.is_ordinary() {
            for (dimension, root) in tree.nodes().flat_map(Node::successors) {
                if dimension > 2 || (dimension == 2 && tree.dimension() == 2 && root.successor(1).is_some()) {
                    marked.mark_spine(root, dimension - 1);
                }
            }
        }
        marked
    }

    fn mark_spine(&mut self, root: Node, dimension: usize) {
        let mut at = root;
        for next in root.spine(dimension) {
            // Rows of siblings are drawn with a line to each, so there the spine goes straight to the head.
            let entered = if dimension == 2 { next } else { at.successor(dimension).unwrap_or(next) };
            if dimension > 1 || self.tree.dimension() == 1 {
                self.spines.set(entered.index(), true);
            }
            at = next;
        }
        let head = root.spine(dimension).take(root.spine_length()).last().unwrap_or(root);
        self.heads.set(head.index(), true);
    }

    /// Whether it is a phrase-structure tree, with no heads and no dimensions to tell apart.
    pub fn is_ordinary(&self) -> bool {
        self.tree.style() != Style::Threaded
    }

    /// Whether its words, read off its leaves, are out of order.
    pub fn is_crossing(&self) -> bool {
        self.is_ordinary() && !self.leaves().filter_map(Node::position).is_sorted()
    }

    /// The nodes without children that the root and its 2-successors lead to, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'t>> {
        let mut open = vec![self.tree.root()];
        std::iter::from_fn(move || {
            loop {
                let node = open.pop()?;
                open.extend(node.successor(1));
                match node.successor(2) {
                    Some(child) => open.push(child),
                    None => return Some(node),
                }
            }
        })
    }

    pub fn label(&self, node: Node) -> String {
        visible(node.label())
    }

    /// What follows a label: its spine length, or the number of its link.
    pub fn note(&self, node: Node) -> String {
        match (self.links.get(node.index()), node.spine_length()) {
            (Some(Some(number)), _) => format!("({number})"),
            (_, 0) => String::new(),
            (_, length) => format!("[{length}]"),
        }
    }

    /// The label and its note, with a star if it is a head.
    pub fn plain(&self, node: Node) -> String {
        format!("{}{}{}", self.label(node), self.note(node), if self.heads[node.index()] { "*" } else { "" })
    }
}
