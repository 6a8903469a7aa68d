//! The items of a context-free forest, by how little the best parse through each falls short of the best of all.
//!
//! That shortfall is the least sum of regrets on a path down from the goal, so this is Dijkstra's algorithm, and it
//! never meets the many items that only poor parses have.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{edges::Node, first::Scored};
use crate::{Map, Result, chart::Span, compile::Part, limits::Budget};

pub(super) struct Bounds<'f> {
    scored: Scored<'f>,
    /// The least shortfall found for each node.
    least: Map<Node, f64>,
    /// Floats that are not negative order as their bits do.
    open: BinaryHeap<Reverse<(u64, Node)>>,
    spans: Vec<Span>,
    /// How many more items it is worth visiting.
    visits_left: usize,
}

impl<'f> Bounds<'f> {
    pub fn new(scored: Scored<'f>, goal: Node) -> Self {
        let chart = &scored.edges.chart;
        let items: usize = chart.rows().map(|row| chart.lanes(row).items().count()).sum();
        let (least, open) = (Map::from_iter([(goal, 0.0)]), BinaryHeap::from([Reverse((0, goal))]));
        Self { scored, least, open, spans: Vec::new(), visits_left: items / 2 }
    }

    /// The spans of symbols that fall short by at most `margin`. `None` if they are too many to be of use.
    pub fn within(&mut self, margin: f64, budget: &Budget) -> Result<Option<&[Span]>> {
        while let Some(&Reverse((bits, node))) = self.open.peek() {
            let shortfall = f64::from_bits(bits);
            if shortfall > margin {
                return Ok(Some(&self.spans));
            }
            self.open.pop();
            if shortfall > self.least[&node] {
                continue;
            }
            if self.visits_left == 0 {
                break;
            }
            self.visits_left -= 1;
            self.visit(node, shortfall);
            budget.check(self.scored.edges.bytes() + 4 * self.least.len() * size_of::<(Node, f64)>())?;
        }
        Ok(None)
    }

    fn visit(&mut self, node: Node, shortfall: f64) {
        let edges = self.scored.edges;
        if let Part::Symbol(symbol) = edges.part(node) {
            self.spans.extend(edges.spans(node).into_iter().map(|(_, start, end)| Span {
                symbol,
                start,
                end,
            }));
        }
        for edge in edges.all(node) {
            let shortfall =
                shortfall + (self.scored.best(node).0 - self.scored.best_through(&edge).0).max(0.0);
            for child in edge.children.into_iter().flatten() {
                let least = self.least.entry(child).or_insert(f64::INFINITY);
                if shortfall < *least {
                    *least = shortfall;
                    self.open.push(Reverse((shortfall.to_bits(), child)));
                }
            }
        }
    }
}
