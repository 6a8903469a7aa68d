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
//! A node of a tree may answer to several names, so matching follows a set of paths.

use super::{
    listing::{AutNameId, LineForm, LineId},
    model::{AutStateId, Automaton, LineChoiceId},
};
use crate::{
    Map, Node,
    tables::{Groups, ids},
};

ids! {
    /// A point of the trie. The first ones are where the paths of each name begin, as a label.
    TriePoint
}

/// What a line asks of one node of its child structure.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeTest {
    /// One bit for each dimension in which it has a successor, the highest aside. These also say where a path ends.
    links: u64,
    /// None if any spine length will do.
    spine: Option<u32>,
    role: ChildRole,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum ChildRole {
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

pub(super) struct LineMatcher {
    /// By the point that they leave, and sorted.
    edges: Groups<(NodeTest, TriePoint)>,
    /// The lines whose paths end at each point, one for each state.
    endings: Groups<(AutStateId, LineId)>,
    choices_by_state: Groups<LineChoiceId>,
    /// By the label that they let a node keep.
    staying_choices: Map<AutNameId, LineChoiceId>,
}

impl LineMatcher {
    pub fn new(automaton: &Automaton) -> Self {
        let mut points = automaton.listing.names.len();
        let mut edges = Map::default();
        let mut endings = Vec::with_capacity(automaton.listing.lines.len());
        for line in automaton.listing.line_ids() {
            let mut point = TriePoint::new(automaton.line(line).label.index());
            for test in tests(automaton, line) {
                point = *edges.entry((point, test)).or_insert_with(|| {
                    points += 1;
                    TriePoint::new(points - 1)
                });
            }
            endings.push((point, automaton.state_of(line), line));
        }
        let mut edges = Vec::from_iter(edges);
        edges.sort_unstable();
        endings.sort_unstable();
        endings.dedup_by_key(|&mut (point, state, _)| (point, state));
        let staying = automaton.choices.iter().enumerate().filter(|(_, choice)| choice.may_stay);
        Self {
            edges: Groups::new(points, edges.iter().map(|&((from, test), to)| (from.index(), (test, to)))),
            endings: Groups::new(
                points,
                endings.iter().map(|&(point, state, line)| (point.index(), (state, line))),
            ),
            choices_by_state: automaton.choices_by_state(),
            staying_choices: staying.map(|(index, choice)| (choice.name, LineChoiceId::new(index))).collect(),
        }
    }

    /// Where the paths of the lines with this label begin. Those without children also end there.
    pub fn start(label: AutNameId) -> TriePoint {
        TriePoint::new(label.index())
    }

    /// The points that `node` leads to from any of `points`. `roles` are all that it can have, sorted.
    pub fn advance(
        &self,
        points: &[TriePoint],
        node: Node<'_>,
        top: usize,
        roles: &[ChildRole],
    ) -> Vec<TriePoint> {
        let links = links(node, top);
        let spines = [None, Some(node.spine_length() as u32)];
        let mut reached = Vec::new();
        for point in points {
            let edges = self.edges.of(point.index());
            // Go through the shorter list, and search the longer.
            if edges.len() <= roles.len() {
                let passes = |test: &NodeTest| {
                    test.links == links
                        && spines.contains(&test.spine)
                        && roles.binary_search(&test.role).is_ok()
                };
                reached.extend(edges.iter().filter(|(test, _)| passes(test)).map(|&(_, next)| next));
            } else {
                let passed =
                    roles.iter().flat_map(|&role| spines.map(|spine| NodeTest { links, spine, role }));
                let found =
                    passed.filter_map(|test| edges.binary_search_by_key(&test, |&(test, _)| test).ok());
                reached.extend(found.map(|edge| edges[edge].1));
            }
        }
        reached
    }

    /// The lines that end at a point. They all quote the same nodes.
    pub fn lines_at(&self, point: TriePoint) -> impl Iterator<Item = LineId> {
        self.endings.of(point.index()).iter().map(|&(_, line)| line)
    }

    /// The roles of a node with this label whose child structure has led to `points`, sorted.
    pub fn roles(&self, label: AutNameId, is_leaf: bool, points: &[TriePoint]) -> Vec<ChildRole> {
        let states = points.iter().flat_map(|point| self.endings.of(point.index()));
        let choices = states.flat_map(|(state, _)| self.choices_by_state.of(state.index()));
        let mut roles: Vec<_> = choices.map(|&choice| ChildRole::Takes(choice)).collect();
        if is_leaf {
            roles.extend(self.staying_choices.get(&label).map(|&choice| ChildRole::Takes(choice)));
            roles.extend([false, true].map(|quoted| ChildRole::Word { name: label, quoted }));
        }
        roles.sort_unstable();
        roles.dedup();
        roles
    }
}

/// The path of a line's child structure.
fn tests(automaton: &Automaton, line: LineId) -> impl Iterator<Item = NodeTest> {
    automaton.local_tree(line).into_iter().flat_map(move |tree| {
        tree.outline().nodes().zip(tree.nodes()).map(move |(node, named)| {
            let holds_spine = tree.structure.form != LineForm::Flat && node.index() > 0;
            let word = ChildRole::Word { name: named.name, quoted: named.quoted };
            NodeTest {
                links: links(node, automaton.dimension()),
                spine: holds_spine.then_some(node.spine_length() as u32),
                role: automaton.choice_of(named).map_or(word, ChildRole::Takes),
            }
        })
    })
}

/// As in [`NodeTest::links`]: bit 0 is for dimension 1.
fn links(node: Node<'_>, top: usize) -> u64 {
    let dimensions = node.successors().map(|(dimension, _)| dimension).filter(|&dimension| dimension != top);
    dimensions.fold(0, |links, dimension| links | 1 << (dimension - 1))
}
