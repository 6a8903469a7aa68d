//! What there is to draw, whatever the format.

use std::ops::Range;

use bitvec::vec::BitVec;

use super::label::visible;
use crate::tree::{Node, Style, Tree};

/// A tree, or one parse.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub caption: Option<String>,
    pub tree: Tree,
    pub target: Option<Target>,
    pub steps: Vec<Step>,
}

/// The other half of a synchronous parse.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub tree: Tree,
    /// The source and target node of each pair of linked phrases.
    pub links: Vec<[usize; 2]>,
    /// The source and target position of each pair of aligned words.
    pub alignment: Vec<(usize, usize)>,
}

/// A line of a numbered derivation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub text: String,
    /// The node that it is about.
    pub node: Option<usize>,
    /// The positions of its words, unless it completes the node and so has all the node's.
    pub words: Option<Vec<Range<usize>>>,
    /// The steps that it is made from, counted from 0.
    pub premises: Vec<usize>,
}

impl Step {
    /// A step of an automaton's derivation of a sentence of `length` words.
    pub fn of_inference(step: &crate::Step, length: usize) -> Self {
        Self {
            text: step.unnumbered(),
            node: step.item.node,
            words: Some(step.item.spans(length)),
            premises: step.from.iter().map(|number| number - 1).collect(),
        }
    }

    /// A step for each phrase of an ordinary tree, from the bottom up and from left to right.
    pub fn of_phrases(tree: &Tree) -> Vec<Self> {
        let (mut phrases, mut open) = (Vec::new(), vec![tree.root()]);
        while let Some(phrase) = open.pop() {
            phrases.push(phrase);
            open.extend(phrase.children().filter(|child| !child.is_word()));
        }
        let mut numbers = vec![None; tree.len()];
        let step = |(number, phrase): (usize, &Node)| {
            numbers[phrase.index()] = Some(number);
            let children: Vec<&str> = phrase.children().map(Node::label).collect();
            Self {
                text: format!("{} → {}", phrase.label(), children.join(" ")),
                node: Some(phrase.index()),
                words: None,
                premises: phrase.children().filter_map(|child| numbers[child.index()]).collect(),
            }
        };
        phrases.iter().rev().enumerate().map(step).collect()
    }
}

impl Figure {
    pub fn of(tree: Tree) -> Self {
        Self { caption: None, tree, target: None, steps: Vec::new() }
    }

    /// Its tree, and then its target tree if it has one.
    pub(super) fn sides(&self) -> Vec<Marked<'_>> {
        let mut sides = vec![Marked::new(&self.tree)];
        if let Some(target) = &self.target {
            sides.push(Marked::new(&target.tree));
            for (side, marked) in sides.iter_mut().enumerate() {
                marked.links = vec![None; marked.tree.len()];
                target
                    .links
                    .iter()
                    .zip(1..)
                    .for_each(|(pair, number)| marked.links[pair[side]] = Some(number));
            }
        }
        sides
    }

    /// The source and target node of each pair of aligned words.
    pub(super) fn aligned_nodes(&self) -> Vec<[usize; 2]> {
        let Some(target) = &self.target else { return Vec::new() };
        let [above, below] = [&self.tree, &target.tree].map(words);
        let nodes = |&(from, to): &(usize, usize)| Some([above.get(from)?.index(), below.get(to)?.index()]);
        target.alignment.iter().filter_map(nodes).collect()
    }
}

/// Each figure with its caption, unless it is alone and so needs none.
pub(super) fn captioned(figures: &[Figure]) -> impl Iterator<Item = (Option<&str>, &Figure)> {
    figures.iter().map(|figure| (figure.caption.as_deref().filter(|_| figures.len() > 1), figure))
}

/// The words of a parse tree, in the order of the sentence.
pub(super) fn words(tree: &Tree) -> Vec<Node<'_>> {
    let mut words: Vec<Node> = tree.nodes().filter(|node| node.is_word()).collect();
    words.sort_by_key(|word| word.position());
    words
}

/// A tree, with what a picture points out in it.
pub(super) struct Marked<'t> {
    pub tree: &'t Tree,
    /// The heads of child structures of two dimensions or more; in a 2-d tree, of rows of two siblings or more.
    pub heads: BitVec,
    /// Whether the link into a node is on the way from the root of a structure to its foot.
    pub spines: BitVec,
    /// The number that a phrase shares with its counterpart in the other language. Empty for a lone tree.
    links: Vec<Option<usize>>,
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

/// What a picture draws below a node, each after its dimension: all its children, then its higher successors.
pub(super) fn below(node: Node<'_>) -> impl Iterator<Item = (usize, Node<'_>)> {
    node.children().map(|child| (2, child)).chain(node.successors().filter(|&(dimension, _)| dimension > 2))
}

/// A node and its 1-successors.
pub(super) fn row(first: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    std::iter::successors(Some(first), |node| node.successor(1))
}

/// For each node, the one whose child structure in the tree's highest dimension holds it.
pub(super) fn owners(tree: &Tree) -> Vec<Option<usize>> {
    let mut owners = vec![None; tree.len()];
    for node in tree.nodes() {
        for (dimension, next) in node.successors() {
            owners[next.index()] =
                if dimension == tree.dimension() { Some(node.index()) } else { owners[node.index()] };
        }
    }
    owners
}
