//! The blog's recognizer for trees of any dimension.

use super::{
    front_end::Deduction,
    model::{Automaton, Children, Line},
};
use crate::{Map, Node, Tree};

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
        let mut by_label = Map::<&str, Vec<&Line>>::default();
        automaton.lines.iter().for_each(|line| by_label.entry(&line.label).or_default().push(line));
        let mut run =
            Run { automaton, states: vec![Vec::new(); tree.len()], quoted: vec![false; tree.len()] };
        for node in tree.nodes().rev() {
            for line in by_label.get(node.label()).into_iter().flatten() {
                if run.takes(node, line) {
                    run.states[node.index()].push(automaton.state_of(line));
                }
            }
        }
        let alone = tree.root().successors().all(|(dimension, _)| dimension == automaton.dimension);
        let accepted = alone && run.may_be(tree.root(), automaton.start);
        Acceptance { accepted, string: accepted.then(|| run.string(tree)).flatten() }
    }
}

struct Run<'a> {
    automaton: &'a Automaton,
    /// For each node, the states of the lines that it can take.
    states: Vec<Vec<usize>>,
    /// The nodes that match a quoted name, and so are words even if a nonterminal is spelt the same.
    quoted: Vec<bool>,
}

impl Run<'_> {
    fn takes(&mut self, node: Node<'_>, line: &Line) -> bool {
        let (root, children) = match (node.successor(self.automaton.dimension), &line.children) {
            (Some(root), Some(children)) => (root, children),
            (root, children) => return root.is_none() && children.is_none(),
        };
        let Some(matched) = self.matches(root, children) else { return false };
        for (node, name) in matched.iter().zip(&children.names) {
            self.quoted[node.index()] |= name.quoted;
        }
        true
    }

    /// The node that answers to each of the child structure's.
    fn matches<'t>(&self, root: Node<'t>, children: &Children) -> Option<Vec<Node<'t>>> {
        let top = self.automaton.dimension;
        let (mut matched, mut waiting) = (Vec::new(), vec![root]);
        for (pattern, name) in children.tree.nodes().zip(&children.names) {
            let node = waiting.pop()?;
            let links = || node.successors().filter(|&(dimension, _)| dimension != top);
            let same_links = links()
                .map(|(dimension, _)| dimension)
                .eq(pattern.successors().map(|(dimension, _)| dimension));
            let same_spine =
                children.flat || pattern.index() == 0 || pattern.spine_length() == node.spine_length();
            let named = name
                .choice
                .map_or_else(|| self.is_leaf(node, pattern.label()), |choice| self.may_be(node, choice));
            if !(same_links && same_spine && named) {
                return None;
            }
            waiting.extend(links().rev().map(|(_, successor)| successor));
            matched.push(node);
        }
        Some(matched)
    }

    fn may_be(&self, node: Node<'_>, choice: usize) -> bool {
        let choice = &self.automaton.choices[choice];
        self.states[node.index()].iter().any(|state| choice.states.binary_search(state).is_ok())
            || choice.may_stay && self.is_leaf(node, &choice.name)
    }

    fn is_leaf(&self, node: Node<'_>, label: &str) -> bool {
        node.label() == label && node.successor(self.automaton.dimension).is_none()
    }

    fn string(&self, tree: &Tree) -> Option<Vec<String>> {
        let (mut tree, mut quoted) = (tree.clone(), self.quoted.clone());
        while tree.dimension() > 1 {
            if tree.nodes().any(|node| {
                node.successor(tree.dimension()).is_some() && self.automaton.is_terminal(node.label())
            }) {
                return None;
            }
            let (lower, origins) = tree.project_once();
            (tree, quoted) = (lower, origins.into_iter().map(|origin| quoted[origin]).collect());
        }
        let words = tree.nodes().filter(|node| !node.label().is_empty());
        words
            .map(|node| {
                (quoted[node.index()] || self.automaton.is_terminal(node.label()))
                    .then(|| node.label().to_owned())
            })
            .collect()
    }
}
