//! A TAG as a 3-d automaton.
//!
//! An elementary tree becomes a local tree, whose nodes take states that stand for features. A site's state has a line for
//! each tree that can go there, and a `~` line if none has to:
//!
//! ```text
//! tree often: V { Adv+ V* }      V V.4 (V.4 (Adv "often") V*)     at its root another such tree adjoins,
//!                                V V.4 ~                          or nothing does
//! ```
//!
//! Where features tie several nodes together, the tree is written once for each way to fill them. If that makes too many
//! lines, each such choice gets a state of its own instead, which adds a *layer* of nodes that the TAG does not have.

use std::sync::Arc;

use super::{
    expansion::{Action, KeptEdge},
    lower::Expanded,
};
use crate::{
    OrderedMap, Result,
    algebra::{ChildShape, Letter, TableStateId, TransitionTable},
    limits::{Budget, Pace},
    tree::Draft,
    weight::Weight,
};

/// The label of a node that only groups siblings.
const GROUP_LABEL: &str = "_";
/// An automaton without layers may have a line for each edge of the expanded grammar, and this many more. Independent
/// features multiply the lines, so without a bound a small grammar could meet the limit on transitions.
const MAX_EXTRA_LINES: usize = 200_000;

/// A TAG as a 3-d automaton.
pub(crate) struct TagAutomaton {
    pub table: TransitionTable,
    /// For each transition, the elementary tree that it stands for.
    pub tree_names: Vec<Option<Arc<str>>>,
    /// Its trees have nodes that the TAG's do not, since there would be too many lines without them.
    pub has_layers: bool,
}

/// `expanded` must have a site at every node.
pub(super) fn tabulate(expanded: &Expanded, budget: &Budget) -> Result<TagAutomaton> {
    let edges: usize = expanded.states.iter().map(|state| state.edges.len()).sum();
    let mut flat = TagTabulator::new(expanded, false, budget);
    if flat.add_lines(edges + MAX_EXTRA_LINES)? {
        return Ok(flat.automaton);
    }
    drop(flat);
    let mut layered = TagTabulator::new(expanded, true, budget);
    layered.add_lines(usize::MAX)?;
    Ok(layered.automaton)
}

/// A piece of a child structure, in the order of its brackets.
#[derive(Clone, Copy)]
enum BracketPiece {
    Node(TableStateId),
    /// The children of the latest node begin.
    Open,
    Close,
    /// The node whose children these would be is the foot.
    Foot,
    /// Whatever this state of the expanded grammar derives. It has yet to be written out.
    Pending(usize),
}

/// A child structure that is being written out.
#[derive(Clone, Default)]
struct PartialStructure {
    done: Vec<BracketPiece>,
    /// In reverse order.
    rest: Vec<BracketPiece>,
}

struct TagTabulator<'e> {
    expanded: &'e Expanded,
    automaton: TagAutomaton,
    /// The states of the expanded grammar that some line asks for.
    needed: OrderedMap<usize, TableStateId>,
    /// The states that have just one leaf: a word, or a node where nothing adjoins.
    leaves: OrderedMap<Letter, TableStateId>,
    pace: Pace<'e>,
}

impl<'e> TagTabulator<'e> {
    fn new(expanded: &'e Expanded, has_layers: bool, budget: &'e Budget) -> Self {
        Self {
            expanded,
            automaton: TagAutomaton { table: TransitionTable::new(3), tree_names: Vec::new(), has_layers },
            needed: OrderedMap::default(),
            leaves: OrderedMap::default(),
            pace: Pace::new(budget),
        }
    }

    /// False if there would be more than `max_lines` lines.
    fn add_lines(&mut self, max_lines: usize) -> Result<bool> {
        let expanded = self.expanded;
        if expanded.states[0].edges.is_empty() {
            return Ok(true);
        }
        let start = self.node_state(0);
        self.automaton.table.set_final(start, true);
        let mut next = 0;
        while let Some((&state, &target)) = self.needed.get_index(next) {
            for edge in &expanded.states[state].edges {
                let is_copied = expanded.step(edge).action == Action::Attach && !self.automaton.has_layers;
                let owner = if is_copied { edge.children[0] } else { state };
                let edges =
                    if is_copied { &expanded.states[owner].edges[..] } else { std::slice::from_ref(edge) };
                for edge in edges {
                    if !self.add_edge(edge, self.label(owner), target, max_lines)? {
                        return Ok(false);
                    }
                }
            }
            next += 1;
        }
        for (letter, state) in std::mem::take(&mut self.leaves) {
            self.add_line(letter, Vec::new(), state, Weight::ONE, None);
        }
        Ok(true)
    }

    /// Adds a line for each way to write an edge out. False if there would be more than `max_lines` lines.
    fn add_edge(
        &mut self,
        edge: &KeptEdge,
        label: &str,
        target: TableStateId,
        max_lines: usize,
    ) -> Result<bool> {
        let expanded = self.expanded;
        if let Some(leaf) = self.leaf_of(edge, label) {
            self.add_line(leaf, Vec::new(), target, Weight::ONE, None);
            return Ok(true);
        }
        let tree = match expanded.step(edge).action {
            Action::Finish(instance) => Some(expanded.selection.instances[instance].tree),
            _ => None,
        };
        let weight = tree.map_or(Weight::ONE, |tree| expanded.productions[tree].weight);
        let name: Option<Arc<str>> = tree.map(|tree| expanded.lexicon.trees[tree].name.as_str().into());
        let mut partials = vec![self.continued(PartialStructure::default(), edge)];
        while let Some(mut partial) = partials.pop() {
            self.pace.step(|| self.automaton.table.bytes())?;
            match partial.rest.pop() {
                None if self.automaton.tree_names.len() >= max_lines => return Ok(false),
                None => {
                    let (shape, children) = self.structure(partial.done);
                    self.add_line(Letter::nonterminal(label, shape), children, target, weight, name.clone());
                }
                Some(BracketPiece::Pending(state)) if self.is_one_node(state) => {
                    self.add_leaf_node(&mut partial, state);
                    partials.push(partial);
                }
                Some(BracketPiece::Pending(state)) => {
                    let Some((first, others)) = expanded.states[state].edges.split_first() else { continue };
                    for edge in others.iter().rev() {
                        partials.push(self.continued(partial.clone(), edge));
                    }
                    partials.push(self.continued(partial, first));
                }
                Some(piece) => {
                    partial.done.push(piece);
                    partials.push(partial);
                }
            }
        }
        Ok(true)
    }

    /// `partial`, continued with what `edge` derives.
    fn continued(&mut self, mut partial: PartialStructure, edge: &KeptEdge) -> PartialStructure {
        use BracketPiece::{Close, Foot, Node, Open, Pending};
        match (self.expanded.step(edge).action, &edge.children[..]) {
            (Action::Foot, _) => partial.rest.push(Foot),
            (Action::Attach, &[root]) => self.add_leaf_node(&mut partial, root),
            (Action::Wrap, &[site, inside]) => {
                partial.rest.extend([Close, Pending(inside), Open, Node(self.node_state(site))])
            }
            (_, children) => partial.rest.extend(children.iter().rev().map(|&child| Pending(child))),
        }
        partial
    }

    /// Adds a node without children that takes whatever `state` derives. If that has the foot, the node is the foot.
    fn add_leaf_node(&mut self, partial: &mut PartialStructure, state: usize) {
        partial.done.push(BracketPiece::Node(self.node_state(state)));
        if self.expanded.skeleton.parts[self.expanded.states[state].part].open {
            partial.done.extend([BracketPiece::Open, BracketPiece::Foot, BracketPiece::Close]);
        }
    }

    /// Whether what a state derives is one node with a state of its own, and not a sequence of siblings that is written
    /// in place.
    fn is_one_node(&self, state: usize) -> bool {
        let edges = &self.expanded.states[state].edges;
        let is_leaf_or_site =
            |edge| matches!(self.expanded.step(edge).action, Action::Word(_) | Action::Skip | Action::Attach);
        edges.iter().all(is_leaf_or_site) || self.automaton.has_layers && edges.len() > 1
    }

    /// The state of a node that takes whatever `state` derives.
    fn node_state(&mut self, state: usize) -> TableStateId {
        let label = self.label(state);
        if let [edge] = &self.expanded.states[state].edges[..] {
            if self.expanded.step(edge).action == Action::Attach {
                return self.node_state(edge.children[0]);
            }
            if let Some(leaf) = self.leaf_of(edge, label) {
                return self.leaf_state(leaf);
            }
        }
        let number = self.needed.len();
        *self
            .needed
            .entry(state)
            .or_insert_with(|| self.automaton.table.add_state(format!("{label}.{number}")))
    }

    fn leaf_of(&self, edge: &KeptEdge, label: &str) -> Option<Letter> {
        match self.expanded.step(edge).action {
            Action::Word(word) => {
                Some(Letter::word(word.map_or("", |word| self.expanded.input.spelling(word))))
            }
            Action::Skip | Action::Foot => Some(Letter::nonterminal(label, None)),
            _ => None,
        }
    }

    fn leaf_state(&mut self, leaf: Letter) -> TableStateId {
        *self.leaves.entry(leaf).or_insert_with_key(|leaf| self.automaton.table.add_state(leaf.label.clone()))
    }

    /// The state's category.
    fn label(&self, state: usize) -> &'e str {
        let Expanded { lexicon, skeleton, states, .. } = self.expanded;
        skeleton.parts[states[state].part].category.map_or(GROUP_LABEL, |category| lexicon.name(category))
    }

    /// The shape of some pieces, and their states in threaded order. Several siblings go below a node that groups them.
    fn structure(&mut self, mut pieces: Vec<BracketPiece>) -> (Option<ChildShape>, Vec<TableStateId>) {
        let mut nodes = node_positions(&pieces);
        if nodes.iter().filter(|position| position.parent.is_none()).count() > 1 {
            let group = self.leaf_state(Letter::nonterminal(GROUP_LABEL, None));
            pieces.splice(0..0, [BracketPiece::Node(group), BracketPiece::Open]);
            nodes = node_positions(&pieces);
        }
        if nodes.is_empty() {
            return (None, Vec::new());
        }
        let mut draft = Draft::new(3);
        let mut latest_child = vec![None; nodes.len()];
        for position in &nodes {
            let node = draft.add("");
            let Some(parent) = position.parent else { continue };
            match latest_child[parent].replace(node) {
                Some(sibling) => draft.link(sibling, 1, node),
                None => draft.link(parent, 2, node),
            }
        }
        // The first child of each node above the foot says which child leads there, and the root says how far down it is.
        let foot = nodes.iter().position(|position| position.is_foot);
        for (depth, node) in (1..).zip(std::iter::successors(foot, |&node| nodes[node].parent)) {
            if let Some(parent) = nodes[node].parent {
                draft.set_spine(parent + 1, nodes[node].siblings_before);
                draft.set_spine(0, depth);
            }
        }
        let finished = draft.finish(0);
        (
            Some(ChildShape::new(finished.tree)),
            finished.origins.iter().map(|&node| nodes[node].state).collect(),
        )
    }

    fn add_line(
        &mut self,
        letter: Letter,
        children: Vec<TableStateId>,
        target: TableStateId,
        weight: Weight,
        tree_name: Option<Arc<str>>,
    ) {
        let letter = self.automaton.table.add_letter(letter);
        self.automaton.table.add_transition(letter, children, target, weight);
        self.automaton.tree_names.push(tree_name);
    }
}

/// Where a node stands in a child structure.
struct NodePosition {
    state: TableStateId,
    parent: Option<usize>,
    siblings_before: usize,
    children: usize,
    is_foot: bool,
}

/// The nodes, each before its children.
fn node_positions(pieces: &[BracketPiece]) -> Vec<NodePosition> {
    let mut nodes: Vec<NodePosition> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for &piece in pieces {
        let parent = open.last().copied();
        match piece {
            BracketPiece::Node(state) => {
                let siblings_before = parent.map_or(0, |parent| nodes[parent].children);
                if let Some(parent) = parent {
                    nodes[parent].children += 1;
                }
                nodes.push(NodePosition { state, parent, siblings_before, children: 0, is_foot: false });
            }
            BracketPiece::Open => open.push(nodes.len() - 1),
            BracketPiece::Close => _ = open.pop(),
            BracketPiece::Foot => {
                if let Some(parent) = parent {
                    nodes[parent].is_foot = true;
                }
            }
            BracketPiece::Pending(_) => unreachable!("a finished structure has nothing pending"),
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::TagTabulator;
    use crate::{
        Format, Grammar, Limits, formats::write_table, limits::Budget, tag::expansion::ExpansionMode,
    };

    #[test]
    fn layers_keep_the_counts() {
        let text = "tree t: S { A![f=?x] A![f=?x] S { V+ B![f=?y] B![f=?y] } A![f=?z] B![f=?z] }
            tree aux: S { A![f=?x] B![f=?x] S { S* V+ } A![f=?y] A![f=?y] }
            tree a: A[f=?x] { W+ [f=?x] }
            tree b: B[f=?x] { W+ [f=?x] }
            word v: t
            word u: aux
            word p: a[f=one]
            word p: a[f=two]
            word q: a[f=three]
            word p: b[f=one]
            word p: b[f=two]
            word q: b[f=three]";
        let tag = Grammar::from_text(text, Format::Tulipac).unwrap();
        let budget = Budget::start(&Limits::default());
        let mode = ExpansionMode { every_node: true, ..ExpansionMode::default() };
        let expanded = tag.lexicalised().unwrap().whole(mode, &budget).unwrap();
        // Only a very large grammar gets layers unasked.
        let mut layered = TagTabulator::new(&expanded, true, &budget);
        assert!(layered.add_lines(usize::MAX).unwrap());
        let written = write_table(&layered.automaton.table, Format::Aut, &[]).unwrap();
        let automaton = Grammar::from_text(&written.main, Format::Aut).unwrap();
        for (sentence, count) in [("p p v p p q q", 4), ("p p q q v p p u p p q q", 8), ("p q v p p p p", 0)]
        {
            for grammar in [&tag, &automaton] {
                let forest = grammar.parser().parse(sentence).unwrap();
                assert_eq!(forest.count().unwrap().to_u64(), Some(count), "{sentence}");
            }
        }
    }
}
