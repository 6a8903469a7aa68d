//! Finds the coarse items that the allowed spans leave, bottom-up with an agenda (Shieber, Schabes and Pereira 1995).
//!
//! When `V(0,1)` comes off the agenda, the rule `VP(x y) <- V(x) NP(y)` looks up the earlier items in which an `NP`
//! starts at 1. With `NP(1,3)` it makes a hyperedge, if the first pass allows a `VP` over `0..3`. Weights play no part.

use smallvec::SmallVec;

use super::{
    hypergraph::{CoarseEdge, Hypergraph, UNIT},
    projection::Projection,
    spans::AllowedSpans,
};
use crate::{
    Numbered, Result,
    limits::{Budget, Pace, size},
    rules::{Piece, WordId},
};

type ItemBoundaries = SmallVec<[u32; 6]>;

/// The rules that have the same children, put together in the same way.
struct CoarsePairing {
    /// For each string of the head, its pieces: a child, and one of its strings.
    strings: Vec<Vec<(usize, usize)>>,
    /// Each coarse rule, with its head.
    rules: Vec<(u32, u32)>,
    /// Whether it is `A(x y) <- B(x) C(y)`, as most are.
    is_concatenation: bool,
}

/// What an item can do as one child of a pairing.
struct ChildUse {
    pairing: usize,
    side: usize,
    sibling: Sibling,
    /// Which of the head's strings is just the item's first. That span can be checked before any sibling is sought.
    own_string: Option<usize>,
}

enum Sibling {
    None,
    /// Its boundary `theirs`, which is a [`boundary_kind`], is at the same position as the item's boundary `own`.
    Touching {
        own: usize,
        theirs: usize,
    },
    /// Any item of this symbol may do.
    Apart(u32),
}

pub(super) struct Deducer {
    pairings: Vec<CoarsePairing>,
    /// For each coarse symbol.
    uses: Vec<Vec<ChildUse>>,
    /// The fewest words between two strings of an item.
    min_gap: u32,
}

/// Numbers the boundaries of all the symbols.
fn boundary_kind(projection: &Projection, symbol: u32, boundary: usize) -> usize {
    2 * projection.string(symbol, 0) + boundary
}

impl Deducer {
    pub fn new(projection: &Projection, is_separated: bool) -> Self {
        let mut keys = Numbered::default();
        let mut deducer = Self {
            pairings: Vec::new(),
            uses: (0..projection.states.len()).map(|_| Vec::new()).collect(),
            min_gap: is_separated.into(),
        };
        for (rule, number) in projection.rules.iter().zip(0..) {
            let (pairing, is_new) = keys.insert_full((rule.left, rule.right, rule.left_side));
            if is_new {
                let child_string = |piece: &Piece| match *piece {
                    Piece::Child { child, string } => Some((usize::from(child), usize::from(string))),
                    Piece::Word(_) => None,
                };
                let strings = projection.left_sides[rule.left_side as usize].iter();
                let strings =
                    strings.map(|pieces| pieces.iter().filter_map(child_string).collect()).collect();
                deducer.add_pairing(strings, [Some(rule.left), rule.right], projection);
            }
            deducer.pairings[pairing].rules.push((number, rule.head));
        }
        deducer
    }

    fn add_pairing(
        &mut self,
        strings: Vec<Vec<(usize, usize)>>,
        children: [Option<u32>; 2],
        projection: &Projection,
    ) {
        let junction =
            strings.iter().flat_map(|pieces| pieces.windows(2)).find(|pair| pair[0].0 != pair[1].0);
        // For each side, which of its boundaries lies at the junction.
        let meeting = junction.map(|pair| {
            let mut boundaries = [0; 2];
            boundaries[pair[0].0] = 2 * pair[0].1 + 1;
            boundaries[pair[1].0] = 2 * pair[1].1;
            boundaries
        });
        for side in 0..2 {
            let Some(symbol) = children[side] else { continue };
            let sibling = match (children[1 - side], meeting) {
                (None, _) => Sibling::None,
                (Some(other), None) => Sibling::Apart(other),
                (Some(other), Some(at)) => Sibling::Touching {
                    own: at[side],
                    theirs: boundary_kind(projection, other, at[1 - side]),
                },
            };
            let own_string = strings.iter().position(|pieces| pieces[..] == [(side, 0)]);
            self.uses[symbol as usize].push(ChildUse {
                pairing: self.pairings.len(),
                side,
                sibling,
                own_string,
            });
        }
        let is_concatenation = strings == [[(0, 0), (1, 0)]];
        self.pairings.push(CoarsePairing { strings, rules: Vec::new(), is_concatenation });
    }

    /// `None` if the goal is not among the items.
    pub fn hypergraph(
        &self,
        projection: &Projection,
        words: &[WordId],
        allowed: &AllowedSpans,
        budget: &Budget,
    ) -> Result<Option<Hypergraph>> {
        let positions = words.len() + 1;
        // For each string and position, `SettledItems` has two lists, and `AllowedSpans` a word of bits.
        let bytes_each = 2 * size_of::<u32>() + size_of::<u64>();
        let _held = budget.hold(projection.string_count() * positions * bytes_each)?;
        let mut deduction = HypergraphBuilder {
            deducer: self,
            projection,
            allowed,
            items: Numbered::from_iter([(0, ItemBoundaries::new())]),
            span_items: vec![None; allowed.len()],
            edges: Vec::new(),
            tries: 0,
        };
        for (&word, start) in words.iter().zip(0..) {
            for tag in projection.coarse.tags(word) {
                if allowed.has(projection.string(tag.symbol, 0), start, start + 1) {
                    deduction.items.insert((tag.symbol, ItemBoundaries::from_slice(&[start, start + 1])));
                }
            }
        }
        let mut settled = SettledItems::new(projection, positions);
        let mut item = UNIT + 1;
        let mut pace = Pace::new(budget);
        while let Some((symbol, boundaries)) = deduction.items.get_index(item).cloned() {
            deduction.combine(item as u32, symbol, &boundaries, &settled);
            settled.add(item as u32, symbol, &boundaries, projection);
            item += 1;
            pace.steps(1 + std::mem::take(&mut deduction.tries), || deduction.bytes())?;
        }
        let HypergraphBuilder { items, edges, .. } = deduction;
        let goal =
            items.get_index_of(&(projection.start, ItemBoundaries::from_slice(&[0, words.len() as u32])));
        Ok(goal.map(|goal| {
            Hypergraph::new(items.len(), |item| (items[item].0, &items[item].1[..]), &edges, goal)
        }))
    }
}

/// The items that have come off the agenda.
struct SettledItems {
    positions: usize,
    by_symbol: Vec<Vec<u32>>,
    /// For each kind of boundary and each position, the latest of a list of `entries`, or 0.
    latest: Vec<u32>,
    entries: Vec<ListEntry>,
}

#[derive(Clone, Copy, Default)]
struct ListEntry {
    item: u32,
    /// The other boundary of the same string.
    far_end: u32,
    earlier: u32,
}

impl SettledItems {
    fn new(projection: &Projection, positions: usize) -> Self {
        Self {
            positions,
            by_symbol: vec![Vec::new(); projection.states.len()],
            latest: vec![0; 2 * projection.string_count() * positions],
            entries: vec![ListEntry::default()],
        }
    }

    fn add(&mut self, item: u32, symbol: u32, boundaries: &[u32], projection: &Projection) {
        self.by_symbol[symbol as usize].push(item);
        for (boundary, &position) in boundaries.iter().enumerate() {
            let list = boundary_kind(projection, symbol, boundary) * self.positions + position as usize;
            // A string's start has an even number, and its end the next.
            let far_end = boundaries[boundary ^ 1];
            self.entries.push(ListEntry { item, far_end, earlier: self.latest[list] });
            self.latest[list] = self.entries.len() as u32 - 1;
        }
    }

    #[inline]
    fn with_boundary(&self, kind: usize, position: u32) -> impl Iterator<Item = ListEntry> {
        let entry = |number: u32| (number != 0).then(|| self.entries[number as usize]);
        std::iter::successors(entry(self.latest[kind * self.positions + position as usize]), move |it| {
            entry(it.earlier)
        })
    }
}

/// The items and the hyperedges of one sentence so far.
struct HypergraphBuilder<'a> {
    deducer: &'a Deducer,
    projection: &'a Projection,
    allowed: &'a AllowedSpans,
    /// In the order in which they were found, which is that of the agenda.
    items: Numbered<(u32, ItemBoundaries)>,
    /// For each allowed span, the item that is just that, if it has been found. It saves most of the hashing.
    span_items: Vec<Option<u32>>,
    edges: Vec<CoarseEdge>,
    /// How many pairs of items were tried since they were last counted against the budget.
    tries: usize,
}

impl HypergraphBuilder<'_> {
    fn combine(&mut self, item: u32, symbol: u32, boundaries: &[u32], settled: &SettledItems) {
        let deducer = self.deducer;
        for child_use in &deducer.uses[symbol as usize] {
            let pairing = &deducer.pairings[child_use.pairing];
            let with = |sibling: u32| if child_use.side == 0 { [item, sibling] } else { [sibling, item] };
            match child_use.sibling {
                Sibling::None => self.join(pairing, with(UNIT as u32)),
                Sibling::Touching { own, theirs } if pairing.is_concatenation => {
                    for sibling in settled.with_boundary(theirs, boundaries[own]) {
                        let mut span = [boundaries[0], boundaries[1]];
                        span[own] = sibling.far_end;
                        self.tries += 1;
                        self.add_edges(pairing, with(sibling.item), &span);
                    }
                }
                Sibling::Touching { own, theirs } => {
                    for sibling in settled.with_boundary(theirs, boundaries[own]) {
                        self.join(pairing, with(sibling.item));
                    }
                }
                Sibling::Apart(other) => {
                    let is_allowed = |string: usize| {
                        let mut strings =
                            pairing.rules.iter().map(|&(_, head)| self.projection.string(head, string));
                        strings.any(|string| self.allowed.has(string, boundaries[0], boundaries[1]))
                    };
                    let siblings = &settled.by_symbol[other as usize];
                    if !siblings.is_empty() && child_use.own_string.is_none_or(is_allowed) {
                        siblings.iter().for_each(|&sibling| self.join(pairing, with(sibling)));
                    }
                }
            }
        }
    }

    fn join(&mut self, pairing: &CoarsePairing, children: [u32; 2]) {
        self.tries += 1;
        if let Some(boundaries) = self.joined(pairing, children) {
            self.add_edges(pairing, children, &boundaries);
        }
    }

    /// Adds a hyperedge for each rule of the pairing whose head is allowed at these boundaries.
    #[inline(always)]
    fn add_edges(&mut self, pairing: &CoarsePairing, [left, right]: [u32; 2], boundaries: &[u32]) {
        for &(rule, symbol) in &pairing.rules {
            let first = self.projection.string(symbol, 0);
            let Some(first_span) = self.allowed.find(first, boundaries[0], boundaries[1]) else { continue };
            let mut item =
                || self.items.insert_full((symbol, ItemBoundaries::from_slice(boundaries))).0 as u32;
            let head = if boundaries.len() == 2 {
                *self.span_items[first_span].get_or_insert_with(item)
            } else if self.allowed.has_all(first, boundaries) {
                item()
            } else {
                continue;
            };
            self.edges.push(CoarseEdge { rule, head, left, right });
        }
    }

    /// The boundaries of the head, if the children fit together.
    #[inline]
    fn joined(&self, pairing: &CoarsePairing, children: [u32; 2]) -> Option<ItemBoundaries> {
        let children = children.map(|child| &self.items[child as usize].1[..]);
        let span =
            |&(side, string): &(usize, usize)| (children[side][2 * string], children[side][2 * string + 1]);
        let mut boundaries = ItemBoundaries::new();
        let mut earliest = 0;
        for pieces in &pairing.strings {
            let (start, mut end) = span(&pieces[0]);
            if start < earliest {
                return None;
            }
            for (next_start, next_end) in pieces[1..].iter().map(span) {
                if next_start != end {
                    return None;
                }
                end = next_end;
            }
            boundaries.push(start);
            boundaries.push(end);
            earliest = end + self.deducer.min_gap;
        }
        Some(boundaries)
    }

    /// With as much again for the hypergraph that is made of it.
    fn bytes(&self) -> usize {
        2 * (self.edges.len() * size::in_vec::<CoarseEdge>()
            + self.items.len() * size::in_vec::<(u32, ItemBoundaries)>())
    }
}
