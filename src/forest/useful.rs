//! What some parse uses, found without storing an edge.

use bitvec::bitvec;

use super::{
    Packed,
    edges::{Edge, Edges, Node},
    packed::Parsed,
};
use crate::{
    Map, Numbered, Result, chart::Scratch, compile::Part, limits::Budget, rules::RuleId, values::Present,
};

impl Packed {
    /// In the grammar's order.
    pub fn useful_rules(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Vec<RuleId>> {
        let mut useful = bitvec![0; self.model.rules().rules.len()];
        if let Some((edges, goal)) = self.parse::<Present>(scratch, budget)?.map(Parsed::edges) {
            let completed = |edge: &Edge| edges.compiled().binary.rules[edge.rule].completes;
            walk(&edges, goal, budget, |edge| {
                _ = completed(edge).inspect(|rule| useful.set(rule.index(), true))
            })?;
        }
        Ok(useful.iter_ones().map(RuleId::new).collect())
    }

    /// How many nodes and edges the [graph](Self::graph) has.
    pub fn size(&self, scratch: &mut Scratch, budget: &Budget) -> Result<(usize, u64)> {
        let Some((edges, goal)) = self.parse::<Present>(scratch, budget)?.map(Parsed::edges) else {
            return Ok((0, 0));
        };
        let (mut joined, symbols): (Vec<Node>, Vec<Node>) = walk(&edges, goal, budget, |_| ())?
            .into_iter()
            .partition(|&node| edges.part(node) == Part::Joined);
        // An edge of the graph is one of a symbol's, with a way to unfold each joined node below it.
        let ways_to_derive = |node: Node, unfoldings: &Map<Node, u64>| {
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

/// Visits every edge below `goal`, and gives the nodes.
fn walk(
    edges: &Edges<Present>,
    goal: Node,
    budget: &Budget,
    mut visit: impl FnMut(&Edge),
) -> Result<Numbered<Node>> {
    let (mut nodes, mut next) = (Numbered::from_iter([goal]), 0);
    while let Some(&node) = nodes.get_index(next) {
        next += 1;
        for edge in edges.all(node) {
            nodes.extend(edge.children.into_iter().flatten());
            visit(&edge);
        }
        budget.check(edges.bytes() + 8 * nodes.len() * size_of::<Node>())?;
    }
    Ok(nodes)
}
