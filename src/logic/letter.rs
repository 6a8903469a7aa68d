//! The alphabet of a formula's automaton: what the formula can test of one node.
//!
//! There are infinitely many labels, but a formula names only a few, and cannot tell the others apart. So two nodes have the
//! same letter if they differ in nothing that the formula mentions.

use super::formula::{ClosedFormula, Property};
use crate::{Node, Tree, tree::Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeLetter {
    pub name: NodeName,
    pub attachment: Attachment,
}

/// What a node is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Default)]
pub(super) struct NodeName {
    /// Its number among the formula's labels, if it is one.
    label: Option<usize>,
    is_word: bool,
}

/// How a node is attached to those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Attachment {
    /// The dimension in which it is a successor. The root has one above all others.
    pub link: usize,
    /// Bit k - 1 says that it is the head of a child structure in dimension k.
    heads: u64,
    /// The same for the foot.
    feet: u64,
}

impl Attachment {
    pub const ROOT: Self = Self { link: usize::MAX, heads: 0, feet: 0 };
}

fn bit(dimension: usize) -> u64 {
    1 << (dimension - 1)
}

impl NodeLetter {
    pub fn has(&self, property: Property) -> bool {
        match property {
            Property::Root => self.attachment.link == Attachment::ROOT.link,
            Property::Word => self.name.is_word,
            Property::Label(label) => self.name.label == Some(label),
            Property::Head(dimension) => self.attachment.heads & bit(dimension) != 0,
            Property::Foot(dimension) => self.attachment.feet & bit(dimension) != 0,
        }
    }
}

impl ClosedFormula {
    fn mentions(&self, property: Property) -> bool {
        self.properties.contains(&property)
    }

    pub(super) fn name(&self, label: &str, is_word: bool) -> NodeName {
        NodeName { label: self.labels.get_index_of(label), is_word: is_word && self.mentions(Property::Word) }
    }

    /// One for each node.
    pub(super) fn attachments(&self, tree: &Tree) -> Vec<Attachment> {
        let mut attachments = vec![Attachment::ROOT; tree.len()];
        for (dimension, successor) in tree.nodes().flat_map(Node::successors) {
            attachments[successor.index()].link = dimension;
        }
        for dimension in 1..=tree.dimension() {
            if self.mentions(Property::Head(dimension)) {
                for head in tree.nodes().filter_map(|node| node.head(dimension)) {
                    attachments[head.index()].heads |= bit(dimension);
                }
            }
            if self.mentions(Property::Foot(dimension)) {
                for root in tree.nodes().filter_map(|node| node.successor(dimension)) {
                    let foot = root.spine(dimension - 1).last().unwrap_or(root);
                    attachments[foot.index()].feet |= bit(dimension);
                }
            }
        }
        attachments
    }

    /// One for each node.
    pub(super) fn letters(&self, tree: &Tree) -> Vec<NodeLetter> {
        let are_words = if self.mentions(Property::Word) { words(tree) } else { vec![false; tree.len()] };
        let letter = |(node, attachment): (Node, Attachment)| NodeLetter {
            name: self.name(node.label(), are_words[node.index()]),
            attachment,
        };
        tree.nodes().zip(self.attachments(tree)).map(letter).collect()
    }
}

/// Which nodes are words. Brackets say so. In any other tree they are those that its string has: if a grammar's tree
/// yields a string, those are just the grammar's words.
fn words(tree: &Tree) -> Vec<bool> {
    if tree.style() != Style::Threaded {
        return tree.nodes().map(Node::is_word).collect();
    }
    let mut are_words = vec![false; tree.len()];
    for node in tree.project_traced(1).1 {
        are_words[node] = true;
    }
    are_words
}
