//! The items that have too many strings for the diagonals, kept one by one.
//!
//! A dense CFG with `G("a", "b")` and `N(x y z) <- G(x, z) N(y)` has a handful of items with a gap. Diagonals for them
//! would take n^4 lanes, and rows would give up the matrix products for all the other rules. So the steps with a gap
//! are *listed*: an agenda applies them to single items, by rising size, in step with the diagonals.
//!
//! Together they are an explicit hypergraph. Its nodes are of three kinds:
//!
//! ```text
//! N(3,5)        imported    a copy of an item on the diagonals, which is a child of a listed step
//! G(2,3, 5,6)   own         an item with too many strings
//! N(2,6)        exported    what listed steps add to an item on the diagonals
//! ```

mod agenda;
mod backward;
mod plan;

use std::ops::ControlFlow;

pub(super) use agenda::ListedAgenda;
pub(super) use backward::ListedBackward;
pub(super) use plan::ListedPlan;

use super::{
    plan::{ArrayId, DiagonalPlan},
    worker::Entering,
};
use crate::{
    Numbered,
    chart::{Boundaries, Hyperedge, ItemId},
    compile::Kind,
    tables::ids,
    values::Semiring,
};

ids! {
    /// Indexes the nodes of an [`ItemList`].
    NodeId
    /// Indexes its edges.
    EdgeId
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    array: ArrayId,
    /// Tells a dense relation's imported item from its exported one.
    is_imported: bool,
    boundaries: Boundaries,
}

impl Key {
    fn size(&self) -> u32 {
        self.boundaries.chunks(2).map(|span| span[1] - span[0]).sum()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeState {
    Waiting,
    Settled,
    /// A score forbids it.
    Dropped,
}

struct ListedNode {
    state: NodeState,
    last_edge: Option<EdgeId>,
}

#[derive(Clone, Copy)]
struct ListedEdge {
    /// Indexes [`ListedPlan::steps`].
    step: u32,
    trigger: NodeId,
    stored: Option<NodeId>,
    /// The edge into the same node that was found before this one.
    previous: Option<EdgeId>,
}

pub(super) struct ItemList<S> {
    keys: Numbered<Key>,
    nodes: Vec<ListedNode>,
    pub values: Vec<S>,
    edges: Vec<ListedEdge>,
    /// The own and the exported nodes, each after its children.
    order: Vec<NodeId>,
    /// The imported nodes, by their size.
    imported: Vec<Vec<NodeId>>,
}

impl<S: Semiring> ItemList<S> {
    pub fn new() -> Self {
        Self {
            keys: Numbered::default(),
            nodes: Vec::new(),
            values: Vec::new(),
            edges: Vec::new(),
            order: Vec::new(),
            imported: Vec::new(),
        }
    }

    fn key(&self, node: NodeId) -> &Key {
        &self.keys[node.index()]
    }

    /// An own or an exported node.
    fn node(&self, array: ArrayId, boundaries: &[u32]) -> Option<NodeId> {
        let key = Key { array, is_imported: false, boundaries: Boundaries::from_slice(boundaries) };
        self.keys.get_index_of(&key).map(NodeId::new)
    }

    fn settled_node(&self, array: ArrayId, boundaries: &[u32]) -> Option<NodeId> {
        self.node(array, boundaries).filter(|&node| self.nodes[node].state == NodeState::Settled)
    }

    fn edges_into(&self, node: NodeId) -> impl Iterator<Item = ListedEdge> {
        let edge = |id: Option<EdgeId>| id.map(|id| self.edges[id]);
        std::iter::successors(edge(self.nodes[node].last_edge), move |later| edge(later.previous))
    }

    /// The lane of an own item is its node's number.
    fn item(&self, plan: &DiagonalPlan, node: NodeId) -> ItemId {
        let Key { array, boundaries, .. } = self.key(node);
        let lane = if plan.is_listed(*array) { node.index() } else { plan.outlines.offset(boundaries) };
        ItemId { group: array.index() as u32, lane: lane as u32 }
    }

    pub fn boundaries(&self, item: ItemId) -> &Boundaries {
        &self.keys[item.lane as usize].boundaries
    }

    pub fn find(&self, plan: &DiagonalPlan, array: ArrayId, boundaries: &[u32]) -> Option<ItemId> {
        self.settled_node(array, boundaries).map(|node| self.item(plan, node))
    }

    pub fn own_items(&self, plan: &DiagonalPlan) -> impl Iterator<Item = ItemId> {
        let own = self.order.iter().filter(|&&node| plan.is_listed(self.key(node).array));
        own.map(|&node| self.item(plan, node))
    }

    /// Visits an item's incoming hyperedges of listed steps. The item may be listed or on the diagonals.
    pub fn each_hyperedge<B>(
        &self,
        plan: &DiagonalPlan,
        (array, boundaries): (ArrayId, &[u32]),
        is_wanted: impl Fn(Kind) -> bool,
        visit: &mut impl FnMut(Hyperedge) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for edge in self.node(array, boundaries).into_iter().flat_map(|node| self.edges_into(node)) {
            let step = plan.listed.steps[edge.step as usize].id;
            if is_wanted(plan.compiled.steps[step].kind) {
                let stored = edge.stored.map(|stored| self.item(plan, stored));
                visit(Hyperedge { step, trigger: self.item(plan, edge.trigger), stored })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Adds those of the `exported` nodes that have so many `strings`, and keeps `entering` in the order of its offsets.
    pub fn add_entering(
        &self,
        plan: &DiagonalPlan,
        exported: &[NodeId],
        strings: usize,
        entering: &mut Vec<Entering<S>>,
    ) {
        for &node in exported.iter().filter(|&&node| self.key(node).boundaries.len() == 2 * strings) {
            let Key { array, boundaries, .. } = self.key(node);
            let offset = plan.outlines.offset(boundaries);
            entering.push(Entering { offset, array: *array, value: self.values[node].clone() });
        }
        if !exported.is_empty() {
            entering.sort_by_cached_key(|entering| entering.offset);
        }
    }

    pub fn bytes(&self) -> usize {
        // A table that grows has up to twice the room that it uses. A node is also in an index or two.
        let node = 2 * size_of::<Key>() + size_of::<ListedNode>() + size_of::<S>();
        2 * (self.nodes.len() * node + size_of_val(&self.edges[..]))
    }
}
