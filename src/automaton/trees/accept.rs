//! Tree acceptance: the bottom-up run of a nondeterministic automaton on a tree of any dimension, as in the blog.
//!
//! It goes bottom-up, and gives each node every role that it could have in its parent's line, with the summed weight of
//! the ways to have it. With the lines `S Top (X Noun)`, `X X ~` and `cat Noun ~`, in the tree `(S{(X cat)})` the node
//! `cat` can take `Noun` and `X` can take `X`. So the child structure of `S` matches the first line, and `S` can take `Top`.

use super::matcher::{ChildRole, LineMatcher, TrieNodeId};
use crate::{
    Node, Tree,
    automaton::{
        definition::{
            listing::LineForm,
            model::{AutStateId, Automaton},
        },
        lowering::deduction::Deduction,
    },
    rules::ProductionEntry,
    tables::Ordered,
    weight::Weight,
};

/// What an automaton says of a tree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Acceptance {
    /// Whether the tree's root takes the start name.
    pub accepted: bool,
    /// The words that an accepted tree yields. It yields none if projection hangs something from a terminal, or
    /// leaves a nonterminal.
    pub string: Option<Vec<String>>,
    /// The natural logarithm of the tree's weight, summed over the states that its nodes can have. It is negative
    /// infinity for a rejected tree.
    pub log_weight: f64,
    /// For a rejected tree, the [index](Node::index) of a lowest node that no line fits, or else of the root.
    pub failing_node: Option<usize>,
}

// A logarithm of a weight is never NaN.
impl Eq for Acceptance {}

impl Deduction {
    /// `productions` has the weight of each line.
    pub fn accept(&self, tree: &Tree, productions: &[ProductionEntry]) -> Acceptance {
        let automaton = &self.automaton;
        let mut run = BottomUpRun {
            automaton,
            productions,
            matcher: self.matcher.get_or_init(|| LineMatcher::new(automaton)),
            roles: vec![Vec::new(); tree.len()],
            quoted: vec![false; tree.len()],
        };
        tree.nodes().rev().for_each(|node| run.visit(node));
        let stands_alone = tree.root().successors().all(|(dimension, _)| dimension == automaton.dimension());
        let as_start = run.roles[0].iter().find(|(role, _)| *role == ChildRole::Takes(automaton.start));
        let weight = as_start.filter(|_| stands_alone).map(|&(_, weight)| weight);
        let accepted = weight.is_some();
        Acceptance {
            accepted,
            string: accepted.then(|| run.string(tree)).flatten(),
            log_weight: weight.unwrap_or(Weight::ZERO).ln(),
            failing_node: (!accepted).then(|| run.failing_node(tree).index()),
        }
    }
}

struct BottomUpRun<'a> {
    automaton: &'a Automaton,
    productions: &'a [ProductionEntry],
    matcher: &'a LineMatcher,
    /// For each node, all that it can be in its parent's line.
    roles: Vec<Vec<(ChildRole, Weight)>>,
    /// The nodes that match a quoted name or the line of a word, and so are words even if a nonterminal is spelt the same.
    quoted: Vec<bool>,
}

impl BottomUpRun<'_> {
    fn visit(&mut self, node: Node<'_>) {
        let Some(label) = self.automaton.listing.find_name(node.label()) else { return };
        let children = node.child_structure();
        let mut trie_nodes = vec![(LineMatcher::start(label), Weight::ONE)];
        for &child in &children {
            trie_nodes = self.matcher.advance(&trie_nodes, child, &self.roles[child.index()]);
        }
        if children.is_empty() {
            let mut own_lines = self.matcher.lines_at(LineMatcher::start(label));
            self.quoted[node.index()] = own_lines.any(|line| self.automaton.is_word_line(line));
        }
        let lines = trie_nodes.iter().filter_map(|&(trie_node, _)| self.matcher.lines_at(trie_node).next());
        for local_tree in lines.filter_map(|line| self.automaton.local_tree(line)) {
            for (child, named) in children.iter().zip(local_tree.nodes()) {
                self.quoted[child.index()] |= named.quoted;
            }
        }
        let states = self.states(&trie_nodes, children.first().map(|root| root.spine_length()));
        self.roles[node.index()] = self.matcher.roles(label, children.is_empty(), &states);
    }

    /// The state of each line that ends at one of the `trie_nodes`, with its weight there.
    ///
    /// A line fits whatever the `spine` length of its structure's root. But two lines that differ only in that make two
    /// trees, so where a state has a line with the right length, its others do not count.
    fn states(&self, trie_nodes: &[(TrieNodeId, Weight)], spine: Option<usize>) -> Vec<(AutStateId, Weight)> {
        struct TakenLine {
            state: AutStateId,
            has_other_spine: bool,
            weight: Weight,
        }
        let mut taken = Vec::new();
        for &(trie_node, below) in trie_nodes {
            for line in self.matcher.lines_at(trie_node) {
                let tree =
                    self.automaton.local_tree(line).filter(|tree| tree.structure.form != LineForm::Flat);
                taken.push(TakenLine {
                    state: self.automaton.state_of(line),
                    has_other_spine: tree
                        .is_some_and(|tree| Some(tree.topology().root().spine_length()) != spine),
                    weight: self.productions[line.index()].weight * below,
                });
            }
        }
        taken.order_by_key(|line| (line.state, line.has_other_spine));
        let of_state = |lines: &[TakenLine]| {
            let counted = lines.iter().take_while(|line| line.has_other_spine == lines[0].has_other_spine);
            (lines[0].state, counted.fold(Weight::ZERO, |sum, line| sum + line.weight))
        };
        taken.chunk_by(|one, other| one.state == other.state).map(of_state).collect()
    }

    fn failing_node<'t>(&self, tree: &'t Tree) -> Node<'t> {
        // Successors come after their node, so all below the last that fails fit some line.
        let lowest =
            tree.nodes().rev().find(|node| self.roles[node.index()].is_empty()).unwrap_or(tree.root());
        // Any leaf can match as a word, so a nonterminal that must have children is noticed only at its parent.
        let lacks_line = |node: &Node<'_>| {
            let takes_line =
                self.roles[node.index()].iter().any(|(role, _)| matches!(role, ChildRole::Takes(_)));
            !takes_line && !self.is_terminal(*node)
        };
        lowest.child_structure().into_iter().find(lacks_line).unwrap_or(lowest)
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
