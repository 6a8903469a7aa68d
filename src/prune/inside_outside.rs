//! Inside and outside values on a hypergraph, with a vector of states at each item.
//!
//! Unary hyperedges may form cycles within a level. So what an item has yet to pass on is kept apart, as *pending*, and
//! is passed on until it is negligible: the generic shortest-distance algorithm (Mohri 2002).
//! With `NP -> NP [0.01]` and 1 from below, an `NP` gains 1, then 0.01, then 0.0001, and so on.

use std::{collections::VecDeque, ops::Range};

use multiversion::multiversion;

use super::{
    blocks::{Blocks, LANES, Quad},
    hypergraph::{CoarseEdge, Hypergraph, UNIT},
};
use crate::{Result, limits::Budget, rules::WordId};

/// A gain that is less than this share of a value is not passed on.
const MIN_RELATIVE_GAIN: f64 = 1e-10;
/// How often the items of a level may pass something on, on average. A cycle that needs more weighs nearly 1.
const MAX_RELAXATIONS: usize = 400;
/// The product of two values in this range is still a normal float.
const SAFE_TOTALS: Range<f64> = 1e-150..1e150;

/// A number for each state of each item.
#[derive(Clone)]
pub(super) struct ItemValues {
    /// For each item, its first quad; and then their number.
    starts: Vec<usize>,
    quads: Vec<Quad>,
}

pub(super) struct OutsideValues {
    pub items: ItemValues,
    /// For each hyperedge, the inside value that passes through it, times its head's outside value.
    pub edges: Vec<f64>,
}

impl ItemValues {
    fn zeros(graph: &Hypergraph, blocks: &Blocks, budget: &Budget) -> Result<Self> {
        let mut starts = vec![0, 1];
        for item in graph.items() {
            starts.push(starts[item] + blocks.states[graph.symbols[item] as usize].div_ceil(LANES));
        }
        let quads = starts[graph.symbols.len()];
        // Inside, outside and pending.
        budget.check(3 * quads * size_of::<Quad>())?;
        Ok(Self { starts, quads: vec![[0.0; LANES]; quads] })
    }

    #[inline(always)]
    fn place(&self, item: usize) -> Range<usize> {
        self.starts[item]..self.starts[item + 1]
    }

    /// Padded with zeros.
    #[inline(always)]
    pub fn of(&self, item: usize) -> &[f64] {
        self.quads[self.place(item)].as_flattened()
    }

    #[inline(always)]
    pub fn of_mut(&mut self, item: usize) -> &mut [f64] {
        self.quads_mut(item).as_flattened_mut()
    }

    #[inline(always)]
    fn quads_mut(&mut self, item: usize) -> &mut [Quad] {
        let place = self.place(item);
        &mut self.quads[place]
    }

    #[inline(always)]
    fn of_children_mut(&mut self, edge: CoarseEdge) -> [&mut [f64]; 2] {
        let places = [self.place(edge.left as usize), self.place(edge.right as usize)];
        let [left, right] = self.quads.get_disjoint_mut(places).expect("two children share no word");
        [left.as_flattened_mut(), right.as_flattened_mut()]
    }
}

/// The values so far, and the items that have something to pass on.
struct Relaxation {
    values: ItemValues,
    pending: ItemValues,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// What the item at hand has just gained.
    gain: Vec<Quad>,
    relaxations_left: usize,
}

impl Relaxation {
    fn new(graph: &Hypergraph, blocks: &Blocks, budget: &Budget) -> Result<Self> {
        let values = ItemValues::zeros(graph, blocks, budget)?;
        Ok(Self {
            pending: values.clone(),
            values,
            queue: VecDeque::new(),
            is_queued: vec![false; graph.symbols.len()],
            gain: Vec::new(),
            relaxations_left: 0,
        })
    }

    fn begin_level(&mut self, level: impl ExactSizeIterator<Item = usize>) {
        self.relaxations_left = level.len() * MAX_RELAXATIONS;
        level.for_each(|item| self.enqueue(item));
    }

    #[inline(always)]
    fn enqueue(&mut self, item: usize) {
        if !std::mem::replace(&mut self.is_queued[item], true) {
            self.queue.push_back(item);
        }
    }

    /// The next item of the level whose `gain` matters.
    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            let item = self.queue.pop_front()?;
            self.is_queued[item] = false;
            let pending = self.pending.quads_mut(item);
            self.gain.clear();
            self.gain.extend_from_slice(pending);
            pending.fill([0.0; LANES]);
            let mut matters = false;
            for (value, gain) in self.values.of_mut(item).iter_mut().zip(self.gain.as_flattened()) {
                matters |= *gain > MIN_RELATIVE_GAIN * *value;
                *value += gain;
            }
            if matters && self.relaxations_left > 0 {
                self.relaxations_left -= 1;
                return Some(item);
            }
        }
    }
}

/// `None` if a cycle does not converge, or if the goal's value is not among the [`SAFE_TOTALS`].
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn inside(
    graph: &Hypergraph,
    blocks: &Blocks,
    words: &[WordId],
    scales: &[f64],
    budget: &Budget,
) -> Result<Option<ItemValues>> {
    let mut relaxation = Relaxation::new(graph, blocks, budget)?;
    // The items of one word come first.
    for item in graph.items() {
        let Some(position) = graph.only_word(item) else { break };
        for tag in blocks.tags_with_symbol(words[position], graph.symbols[item]) {
            relaxation.pending.of_mut(item)[usize::from(tag.state)] += tag.weight * scales[position];
        }
    }
    for level in &graph.levels {
        budget.check(0)?;
        for edge in graph.edges[graph.edges_into(level.clone())].iter().filter(|edge| !edge.is_unary()) {
            let left = relaxation.values.of(edge.left as usize);
            let right = relaxation.values.of(edge.right as usize);
            blocks.add_inside(
                edge.rule as usize,
                relaxation.pending.quads_mut(edge.head as usize),
                left,
                right,
            );
        }
        // Items were numbered from the goal down, so the later ones of a level tend to be below the earlier.
        relaxation.begin_level(level.clone().rev());
        while let Some(child) = relaxation.next() {
            for &edge in graph.unary_uses.of(child) {
                let CoarseEdge { rule, head, .. } = graph.edges[edge as usize];
                let sums = relaxation.pending.quads_mut(head as usize);
                blocks.add_inside(rule as usize, sums, relaxation.gain.as_flattened(), &[1.0]);
                relaxation.enqueue(head as usize);
            }
        }
        if relaxation.relaxations_left == 0 {
            return Ok(None);
        }
    }
    relaxation.values.of_mut(UNIT)[0] = 1.0;
    Ok(SAFE_TOTALS.contains(&relaxation.values.of(graph.goal)[0]).then_some(relaxation.values))
}

/// `root` is an item with the outside values that it starts from.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn outside(
    graph: &Hypergraph,
    blocks: &Blocks,
    inside: &ItemValues,
    root: (usize, &[f64]),
    budget: &Budget,
) -> Result<OutsideValues> {
    let mut relaxation = Relaxation::new(graph, blocks, budget)?;
    let mut edges = vec![0.0; graph.edges.len()];
    relaxation.pending.of_mut(root.0)[..root.1.len()].copy_from_slice(root.1);
    for level in graph.levels.iter().rev() {
        budget.check(0)?;
        relaxation.begin_level(level.clone());
        while let Some(head) = relaxation.next() {
            for number in graph.edges_into(head..head + 1).filter(|&number| graph.edges[number].is_unary()) {
                let edge = graph.edges[number];
                let children = [inside.of(edge.left as usize), inside.of(UNIT)];
                let sums = relaxation.pending.of_children_mut(edge);
                edges[number] += blocks.add_outside(edge.rule as usize, &relaxation.gain, children, sums);
                relaxation.enqueue(edge.left as usize);
            }
        }
        for number in graph.edges_into(level.clone()).filter(|&number| !graph.edges[number].is_unary()) {
            let edge = graph.edges[number];
            let head = &relaxation.values.quads[relaxation.values.place(edge.head as usize)];
            let children = [inside.of(edge.left as usize), inside.of(edge.right as usize)];
            edges[number] = blocks.add_outside(
                edge.rule as usize,
                head,
                children,
                relaxation.pending.of_children_mut(edge),
            );
        }
    }
    Ok(OutsideValues { items: relaxation.values, edges })
}
