//! What there is to draw, whatever the format.

use std::ops::Range;

use super::{marked::Marked, walk::words};
use crate::tree::{Node, Tree};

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
