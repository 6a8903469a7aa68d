//! Searches in graphs and hypergraphs, which find a grammar's useless symbols and its cycles. All take linear time.
//!
//! Under `S -> A B`, `A -> 'a'`, `B -> B` and `C -> 'c'`, the symbols `A` and `C` are *productive*, and `S`, `A` and `B` are
//! *reachable* from `S`.

use super::Groups;

/// For each node, whether a path leads to it from one of `starts`. An edge is a source and a target.
pub(crate) fn reachable(
    nodes: usize,
    starts: impl IntoIterator<Item = usize>,
    edges: impl Iterator<Item = (usize, usize)> + Clone,
) -> Vec<bool> {
    let targets = Groups::new(nodes, edges);
    let mut is_reached = vec![false; nodes];
    let mut waiting = Vec::from_iter(starts);
    while let Some(node) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            waiting.extend(targets.of(node).iter().filter(|&&target| !is_reached[target]));
        }
    }
    is_reached
}

/// For each node, whether it is the `head` of a hyperedge whose `children` are all productive.
pub(crate) fn productive<'e, Edge, Children>(
    nodes: usize,
    hyperedges: &'e [Edge],
    head: impl Fn(&Edge) -> usize,
    children: impl Fn(&'e Edge) -> Children,
) -> Vec<bool>
where
    Children: ExactSizeIterator<Item = usize> + Clone,
{
    let numbered = hyperedges.iter().enumerate();
    let uses = numbered.flat_map(|(number, edge)| children(edge).map(move |child| (child, number)));
    let uses = Groups::new(nodes, uses);
    let mut missing: Vec<usize> = hyperedges.iter().map(|edge| children(edge).len()).collect();
    let leaves = hyperedges.iter().filter(|&edge| children(edge).len() == 0);
    let mut waiting: Vec<usize> = leaves.map(&head).collect();
    let mut is_productive = vec![false; nodes];
    while let Some(node) = waiting.pop() {
        if std::mem::replace(&mut is_productive[node], true) {
            continue;
        }
        for &number in uses.of(node) {
            missing[number] -= 1;
            if missing[number] == 0 {
                waiting.push(head(&hyperedges[number]));
            }
        }
    }
    is_productive
}

/// The strongly connected components of a graph, each after all those that it depends on.
///
/// An edge `(a, b)` says that `a` depends on `b`.
pub(crate) fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(nodes, 0);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|(a, b)| (a as u32, b as u32)));
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    let found = petgraph::algo::kosaraju_scc(&graph);
    found.into_iter().map(|members| members.into_iter().map(|node| node.index()).collect()).collect()
}
