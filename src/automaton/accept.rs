//! The blog's recognizer for trees of any dimension.
//!
//! It goes bottom-up, and gives each node every role that it could have in its parent's line. With the lines
//! `S Top (X Noun)`, `X X ~` and `cat Noun ~`, in the tree `(S{(X cat)})` the node `cat` can take `Noun` and `X` can take
//! `X`. So the child structure of `S` matches the first line, and `S` can take `Top`.

use super::{
    deduction::Deduction,
    matcher::{ChildRole, LineMatcher},
    model::Automaton,
};
use crate::{Node, Tree};

/// What an automaton says of a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Acceptance {
    /// Whether the tree's root takes the start name.
    pub accepted: bool,
    /// The words that an accepted tree yields. It yields none if projection hangs something from a terminal, or
    /// leaves a nonterminal.
    pub string: Option<Vec<String>>,
}

impl Deduction {
    pub fn accept(&self, tree: &Tree) -> Acceptance {
        let automaton = &self.automaton;
        let mut run = BottomUpRun {
            automaton,
            matcher: self.matcher.get_or_init(|| LineMatcher::new(automaton)),
            roles: vec![Vec::new(); tree.len()],
            quoted: vec![false; tree.len()],
        };
        tree.nodes().rev().for_each(|node| run.visit(node));
        let stands_alone = tree.root().successors().all(|(dimension, _)| dimension == automaton.dimension());
        let accepted = stands_alone && run.roles[0].contains(&ChildRole::Takes(automaton.start));
        Acceptance { accepted, string: accepted.then(|| run.string(tree)).flatten() }
    }
}

struct BottomUpRun<'a> {
    automaton: &'a Automaton,
    matcher: &'a LineMatcher,
    /// For each node, all that it can be in its parent's line.
    roles: Vec<Vec<ChildRole>>,
    /// The nodes that match a quoted name, and so are words even if a nonterminal is spelt the same.
    quoted: Vec<bool>,
}

impl BottomUpRun<'_> {
    fn visit(&mut self, node: Node<'_>) {
        let Some(label) = self.automaton.listing.find_name(node.label()) else { return };
        let top = self.automaton.dimension();
        let children = child_structure(node, top);
        let mut points = vec![LineMatcher::start(label)];
        for &child in &children {
            points = self.matcher.advance(&points, child, top, &self.roles[child.index()]);
        }
        let lines = points.iter().filter_map(|&point| self.matcher.lines_at(point).next());
        for local_tree in lines.filter_map(|line| self.automaton.local_tree(line)) {
            for (child, named) in children.iter().zip(local_tree.nodes()) {
                self.quoted[child.index()] |= named.quoted;
            }
        }
        self.roles[node.index()] = self.matcher.roles(label, children.is_empty(), &points);
    }

    fn is_terminal(&self, node: Node<'_>) -> bool {
        self.automaton.listing.find_name(node.label()).is_none_or(|label| self.automaton.is_terminal(label))
    }

    fn string(&self, tree: &Tree) -> Option<Vec<String>> {
        let mut tree = tree.clone();
        let mut quoted = self.quoted.clone();
        while tree.dimension() > 1 {
            if tree.nodes().any(|node| node.successor(tree.dimension()).is_some() && self.is_terminal(node)) {
                return None;
            }
            let (lower, origins) = tree.project_once();
            tree = lower;
            quoted = origins.into_iter().map(|origin| quoted[origin]).collect();
        }
        let word = |node: Node<'_>| {
            (quoted[node.index()] || self.is_terminal(node)).then(|| node.label().to_owned())
        };
        tree.nodes().filter(|node| !node.label().is_empty()).map(word).collect()
    }
}

/// The nodes of a node's child structure in dimension `top`, in threaded order.
fn child_structure(parent: Node<'_>, top: usize) -> Vec<Node<'_>> {
    let mut nodes = Vec::new();
    let mut waiting = Vec::from_iter(parent.successor(top));
    while let Some(node) = waiting.pop() {
        nodes.push(node);
        let within = node.successors().rev().filter(|&(dimension, _)| dimension != top);
        waiting.extend(within.map(|(_, successor)| successor));
    }
    nodes
}
