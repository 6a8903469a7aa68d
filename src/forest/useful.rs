//! What some parse uses, found without storing an edge.
//!
//! Over "Kim sees Lee today", the chart may hold `S(0,3)` though no parse of all four words uses it. A walk down from
//! the root never meets it, so neither it nor its rules are counted.

use bitvec::bitvec;

use super::{
    Packed,
    edges::{Edge, Edges, Vertex},
};
use crate::{
    Map, Numbered, Result, chart::Scratch, compile::Part, limits::Budget, rules::RuleId, values::Present,
};

/// What the tables of a walk take for a vertex, while they grow.
const BYTES_PER_VERTEX: usize = 96;

impl Packed {
    /// In the grammar's order.
    pub fn useful_rules(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Vec<RuleId>> {
        let mut useful = bitvec![0; self.model.rules().rules.len()];
        if let Some(edges) = self.edges(self.parse::<Present>(scratch, budget)?) {
            walk(&edges, budget, |edge| _ = edges.rule(edge).inspect(|rule| useful.set(rule.index(), true)))?;
        }
        Ok(useful.iter_ones().map(RuleId::new).collect())
    }

    pub(super) fn useful_vertices(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Numbered<Vertex>> {
        let edges = self.edges(self.parse::<Present>(scratch, budget)?);
        edges.map_or_else(|| Ok(Numbered::default()), |edges| walk(&edges, budget, |_| ()))
    }

    /// How many nodes and edges the [graph](Self::graph) has.
    pub fn size(&self, scratch: &mut Scratch, budget: &Budget) -> Result<(usize, u64)> {
        let Some(edges) = self.edges(self.parse::<Present>(scratch, budget)?) else { return Ok((0, 0)) };
        let vertices = walk(&edges, budget, |_| ())?;
        let _held = budget.hold(BYTES_PER_VERTEX * vertices.len())?;
        let parts = vertices.into_iter().filter(|&vertex| edges.part(vertex).is_some());
        let (mut joined, symbols): (Vec<Vertex>, Vec<Vertex>) =
            parts.partition(|&vertex| edges.part(vertex) == Some(Part::Joined));
        // An edge of the graph is one of a symbol's, with a way to unfold each joined node below it.
        let ways_to_derive = |node: Vertex, unfoldings: &Map<Vertex, u64>| {
            let below =
                |edge: Edge| edge.children.into_iter().filter_map(|child| unfoldings.get(&child?).copied());
            let ways = edges.all(node).into_iter().map(|edge| below(edge).fold(1, u64::saturating_mul));
            budget.check(edges.bytes()).map(|()| ways.fold(0, u64::saturating_add))
        };
        // A joined part is numbered after those that it joins.
        joined.sort_by_key(|&node| edges.part_id(node));
        let mut unfoldings = Map::default();
        for node in joined {
            unfoldings.insert(node, ways_to_derive(node, &unfoldings)?);
        }
        let mut total: u64 = 0;
        for &node in &symbols {
            total = total.saturating_add(ways_to_derive(node, &unfoldings)?);
        }
        Ok((symbols.len(), total))
    }
}

/// Visits every edge below the root, and gives the vertices.
fn walk(edges: &Edges<Present>, budget: &Budget, mut visit: impl FnMut(&Edge)) -> Result<Numbered<Vertex>> {
    let mut nodes = Numbered::from_iter([Vertex::Root]);
    let mut next = 0;
    while let Some(&node) = nodes.get_index(next) {
        next += 1;
        for edge in edges.all(node) {
            nodes.extend(edge.children.into_iter().flatten());
            visit(&edge);
        }
        budget.check(edges.bytes() + BYTES_PER_VERTEX * nodes.len())?;
    }
    Ok(nodes)
}
