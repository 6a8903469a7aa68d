//! Finds the lines that a node of a tree can take, without looking at the others.
//!
//! The lines form a trie. A path begins with a line's label, and has one edge for each node of its child structure, in
//! threaded order. `S S a(B)` and `S T a(c)` share all but their last edge:
//!
//! ```text
//! S ── the word a, with a 1-successor ─┬─ what B can take ── state S
//!                                      └─ the word c ─────── state T
//! ```
//!
//! A node of a tree may match several names, so matching follows a set of paths.

use crate::{
    Map, Node,
    automaton::definition::{
        listing::{AutNameId, LineForm, LineId},
        model::{AutStateId, Automaton, LineChoiceId},
    },
    tables::{Groups, Ordered, ids},
    weight::Weight,
};

ids! {
    /// The first ones are the roots, one for each name that could be a label.
    TrieNodeId
}

/// What a line asks of one node of its child structure.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeTest {
    /// One bit for each dimension in which it has a successor, the highest aside. These also say where a path ends.
    links: u64,
    /// None if any spine length will do.
    spine: Option<u32>,
    role: ChildRole,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ChildRole {
    /// It takes a line that this choice allows, or stays as the choice allows.
    Takes(LineChoiceId),
    /// It has this label, and no child structure.
    Word { name: AutNameId, quoted: bool },
}

impl Default for ChildRole {
    fn default() -> Self {
        Self::Takes(LineChoiceId::default())
    }
}

pub(crate) struct LineMatcher {
    /// By the trie node that they leave, and sorted.
    edges: Groups<(NodeTest, TrieNodeId)>,
    /// The lines whose paths end at each trie node.
    endings: Groups<LineId>,
    choices_by_state: Groups<LineChoiceId>,
    /// By the label that they let a node keep.
    staying_choices: Map<AutNameId, LineChoiceId>,
}

impl LineMatcher {
    pub fn new(automaton: &Automaton) -> Self {
        let mut size = automaton.listing.names.len();
        let mut edges = Map::default();
        let mut endings = Vec::with_capacity(automaton.listing.lines.len());
        for line in automaton.listing.line_ids() {
            let mut trie_node = TrieNodeId::new(automaton.line(line).label.index());
            for test in tests(automaton, line) {
                trie_node = *edges.entry((trie_node, test)).or_insert_with(|| {
                    size += 1;
                    TrieNodeId::new(size - 1)
                });
            }
            endings.push((trie_node.index(), line));
        }
        let mut edges = Vec::from_iter(edges);
        edges.sort_unstable();
        let staying = automaton.choices.iter().enumerate().filter(|(_, choice)| choice.may_stay);
        Self {
            edges: Groups::new(size, edges.iter().map(|&((from, test), to)| (from.index(), (test, to)))),
            endings: Groups::new(size, endings.iter().copied()),
            choices_by_state: automaton.choices_by_state(),
            staying_choices: staying.map(|(index, choice)| (choice.name, LineChoiceId::new(index))).collect(),
        }
    }

    /// Where the paths of the lines with this label begin. Those without children also end there.
    pub fn start(label: AutNameId) -> TrieNodeId {
        TrieNodeId::new(label.index())
    }

    /// The trie nodes that `node` leads to from any of `trie_nodes`, with the weights so far. `roles` are all that it
    /// can have, sorted.
    pub fn advance(
        &self,
        trie_nodes: &[(TrieNodeId, Weight)],
        node: Node<'_>,
        roles: &[(ChildRole, Weight)],
    ) -> Vec<(TrieNodeId, Weight)> {
        let links = node.links_within_structure();
        let spines = [None, Some(node.spine_length() as u32)];
        let mut reached = Vec::new();
        for &(trie_node, before) in trie_nodes {
            let edges = self.edges.of(trie_node.index());
            // Go through the shorter list, and search the longer.
            if edges.len() <= roles.len() {
                for (test, next) in
                    edges.iter().filter(|(test, _)| test.links == links && spines.contains(&test.spine))
                {
                    let role = roles.binary_search_by_key(&test.role, |&(role, _)| role);
                    reached.extend(role.map(|role| (*next, before * roles[role].1)));
                }
            } else {
                for &(role, weight) in roles {
                    let tests = spines.into_iter().map(|spine| NodeTest { links, spine, role });
                    let found =
                        tests.filter_map(|test| edges.binary_search_by_key(&test, |&(test, _)| test).ok());
                    reached.extend(found.map(|edge| (edges[edge].1, before * weight)));
                }
            }
        }
        reached
    }

    /// The lines that end at a trie node. They all quote the same nodes.
    pub fn lines_at(&self, trie_node: TrieNodeId) -> impl Iterator<Item = LineId> {
        self.endings.of(trie_node.index()).iter().copied()
    }

    /// The roles of a node with this label that can have these `states`, sorted.
    pub fn roles(
        &self,
        label: AutNameId,
        is_leaf: bool,
        states: &[(AutStateId, Weight)],
    ) -> Vec<(ChildRole, Weight)> {
        let mut roles = Vec::new();
        for &(state, weight) in states {
            roles.extend(
                self.choices_by_state
                    .of(state.index())
                    .iter()
                    .map(|&choice| (ChildRole::Takes(choice), weight)),
            );
        }
        if is_leaf {
            roles.extend(
                self.staying_choices.get(&label).map(|&choice| (ChildRole::Takes(choice), Weight::ONE)),
            );
            roles.extend([false, true].map(|quoted| (ChildRole::Word { name: label, quoted }, Weight::ONE)));
        }
        roles.order_by_key(|&(role, _)| role);
        let summed = |same: &[(ChildRole, Weight)]| {
            (same[0].0, same.iter().fold(Weight::ZERO, |sum, role| sum + role.1))
        };
        roles.chunk_by(|one, other| one.0 == other.0).map(summed).collect()
    }
}

/// The path of a line's child structure.
fn tests(automaton: &Automaton, line: LineId) -> impl Iterator<Item = NodeTest> {
    automaton.local_tree(line).into_iter().flat_map(move |tree| {
        tree.topology().nodes().zip(tree.nodes()).map(move |(node, named)| {
            let tests_spine = tree.structure.form != LineForm::Flat && node.index() > 0;
            let word = ChildRole::Word { name: named.name, quoted: named.quoted };
            NodeTest {
                links: node.links_within_structure(),
                spine: tests_spine.then_some(node.spine_length() as u32),
                role: automaton.choice_of(named).map_or(word, ChildRole::Takes),
            }
        })
    })
}
