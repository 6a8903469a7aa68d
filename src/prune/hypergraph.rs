//! The coarse items of one sentence, and the hyperedges between them.
//!
//! A *level* has the items that cover the same number of words. The children of a binary hyperedge are on lower levels
//! than its head, and the child of a unary one is on the same.

use std::ops::Range;

use crate::{limits::size, tables::Groups};

/// An item of no words whose value is 1. It is the right child of every unary hyperedge.
pub(super) const UNIT: usize = 0;

/// A hyperedge: one use of a coarse rule, between three items.
#[derive(Clone, Copy, Default)]
pub(super) struct CoarseEdge {
    /// A coarse rule.
    pub rule: u32,
    pub head: u32,
    pub left: u32,
    pub right: u32,
}

pub(super) struct Hypergraph {
    /// For each item, its coarse symbol. Items are numbered level by level.
    pub symbols: Vec<u32>,
    boundaries: Groups<u32>,
    /// For each level, from that of one word.
    pub levels: Vec<Range<usize>>,
    /// By head.
    pub edges: Vec<CoarseEdge>,
    /// For each item, its first hyperedge; and then their number.
    first_edges: Vec<u32>,
    /// For each item, the unary hyperedges that have it for their child.
    pub unary_uses: Groups<u32>,
    pub goal: usize,
}

impl CoarseEdge {
    pub fn is_unary(self) -> bool {
        self.right as usize == UNIT
    }
}

impl Hypergraph {
    /// The part of a graph that the goal leads to. `item` gives the symbol and the boundaries of each of the `items`,
    /// of which the first is the [`UNIT`].
    pub fn new<'a>(
        items: usize,
        item: impl Fn(usize) -> (u32, &'a [u32]),
        edges: &[CoarseEdge],
        goal: usize,
    ) -> Self {
        let by_head = Groups::new(items, edges.iter().map(|&edge| (edge.head as usize, edge)));
        let mut is_reached = vec![false; items];
        is_reached[UNIT] = true;
        is_reached[goal] = true;
        let mut reached = vec![UNIT, goal];
        let mut done = 1;
        while let Some(&head) = reached.get(done) {
            for child in by_head.of(head).iter().flat_map(|edge| [edge.left as usize, edge.right as usize]) {
                if !std::mem::replace(&mut is_reached[child], true) {
                    reached.push(child);
                }
            }
            done += 1;
        }
        let words = |old: usize| item(old).1.chunks(2).map(|span| span[1] - span[0]).sum::<u32>();
        reached.sort_by_cached_key(|&old| words(old));
        let mut numbers = vec![0; items];
        reached.iter().zip(0..).for_each(|(&old, new)| numbers[old] = new);

        let mut kept = Vec::new();
        let mut first_edges = vec![0];
        for &old in &reached {
            kept.extend(by_head.of(old).iter().map(|edge| CoarseEdge {
                rule: edge.rule,
                head: numbers[edge.head as usize],
                left: numbers[edge.left as usize],
                right: numbers[edge.right as usize],
            }));
            first_edges.push(kept.len() as u32);
        }
        let mut levels = Vec::new();
        let mut first = UNIT + 1;
        for level in reached[first..].chunk_by(|&one, &other| words(one) == words(other)) {
            levels.push(first..first + level.len());
            first += level.len();
        }
        let unary = kept.iter().zip(0..).filter(|(edge, _)| edge.is_unary());
        let item = &item;
        let boundaries =
            reached.iter().enumerate().flat_map(|(new, &old)| item(old).1.iter().map(move |&at| (new, at)));
        Self {
            symbols: reached.iter().map(|&old| item(old).0).collect(),
            boundaries: Groups::new(reached.len(), boundaries),
            levels,
            unary_uses: Groups::new(reached.len(), unary.map(|(edge, number)| (edge.left as usize, number))),
            edges: kept,
            first_edges,
            goal: numbers[goal] as usize,
        }
    }

    /// The same graph with only the hyperedges whose numbers are kept.
    pub fn with_edges(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let kept = (0..self.edges.len()).filter(|&edge| is_kept(edge));
        let edges: Vec<_> = kept.map(|edge| self.edges[edge]).collect();
        Self::new(self.symbols.len(), |item| (self.symbols[item], self.boundaries(item)), &edges, self.goal)
    }

    /// All but the [`UNIT`].
    pub fn items(&self) -> Range<usize> {
        UNIT + 1..self.symbols.len()
    }

    pub fn boundaries(&self, item: usize) -> &[u32] {
        self.boundaries.of(item)
    }

    /// The position of an item's word, if it has just one.
    pub fn only_word(&self, item: usize) -> Option<usize> {
        match *self.boundaries(item) {
            [start, end] if start + 1 == end => Some(start as usize),
            _ => None,
        }
    }

    /// The numbers of the hyperedges whose heads are these items.
    pub fn edges_into(&self, heads: Range<usize>) -> Range<usize> {
        self.first_edges[heads.start] as usize..self.first_edges[heads.end] as usize
    }

    pub fn bytes(&self) -> usize {
        // An item has its symbol, and the starts of its boundaries, its hyperedges and its unary uses.
        self.symbols.len() * size_of::<[u32; 4]>()
            + self.boundaries.members().len() * size::in_vec::<u32>()
            + self.edges.len() * size::in_vec::<CoarseEdge>()
    }
}
