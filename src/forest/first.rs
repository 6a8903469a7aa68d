//! The best edge into each node, chosen so that following best edges never goes round a cycle.

use std::{cmp::Reverse, collections::BinaryHeap, ops::ControlFlow};

use super::edges::{Edge, Edges, Node};
use crate::{
    Map,
    values::{Best, Semiring, Valuation},
};

/// A forest with the weight of each node's best derivation.
#[derive(Clone, Copy)]
pub(super) struct Scored<'f> {
    pub edges: &'f Edges<Best>,
    pub valuation: &'f Valuation<Best>,
}

impl Scored<'_> {
    pub fn best(&self, node: Node) -> Best {
        match node {
            Node::Item { row, lane } => self.edges.chart.value(row, lane as usize),
            Node::Empty(empty) => self.valuation.empties[empty],
        }
    }

    pub fn best_through(&self, edge: &Edge) -> Best {
        edge.children
            .iter()
            .flatten()
            .fold(self.valuation.rules[edge.rule], |weight, &child| weight.times(&self.best(child)))
    }

    /// How far an edge falls short of its head's best, with rounding counted as nothing.
    fn regret(&self, head: Node, edge: &Edge) -> f64 {
        let best = self.best(head).0;
        let regret = best - self.best_through(edge).0;
        if regret > 4.0 * f64::EPSILON * best.abs() || regret == f64::INFINITY { regret } else { 0.0 }
    }

    /// The best edge into `node`, and into the other nodes of its cycle.
    pub fn first_edges(&self, node: Node) -> Vec<(Node, Edge)> {
        if let Some(fellows) = self.edges.fellows(node) {
            return self.first_edges_in_cycle(&fellows);
        }
        let mut least: Option<(f64, Edge)> = None;
        _ = self.edges.each(node, |edge| {
            let regret = self.regret(node, &edge);
            if least.is_none_or(|(least, _)| regret < least) {
                least = Some((regret, edge));
            }
            if regret == 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        least.map(|(_, edge)| (node, edge)).into_iter().collect()
    }

    /// Knuth's generalisation of Dijkstra's algorithm, on regrets: an edge is open once its children have their own.
    fn first_edges_in_cycle(&self, fellows: &[Node]) -> Vec<(Node, Edge)> {
        let edges: Vec<(Node, Edge)> = fellows
            .iter()
            .flat_map(|&head| self.edges.all(head).into_iter().map(move |edge| (head, edge)))
            .collect();
        let mut users: Map<Node, Vec<usize>> = fellows.iter().map(|&fellow| (fellow, Vec::new())).collect();
        let mut missing = vec![0; edges.len()];
        for (at, (_, edge)) in edges.iter().enumerate() {
            for child in edge.children.iter().flatten() {
                if let Some(users) = users.get_mut(child) {
                    users.push(at);
                    missing[at] += 1;
                }
            }
        }
        // Floats that are not negative order as their bits do. Ties go to the edge that opened first.
        let mut clock = 0..;
        let mut ranked =
            |at: usize| Reverse((self.regret(edges[at].0, &edges[at].1).to_bits(), clock.next(), at));
        let mut open: BinaryHeap<_> =
            (0..edges.len()).filter(|&at| missing[at] == 0).map(&mut ranked).collect();
        let mut chosen = Vec::new();
        while let Some(Reverse((_, _, at))) = open.pop() {
            let Some(users) = users.remove(&edges[at].0) else { continue };
            chosen.push(edges[at]);
            for user in users {
                missing[user] -= 1;
                if missing[user] == 0 {
                    open.push(ranked(user));
                }
            }
        }
        chosen
    }
}
