//! Each vertex's derivations, best first and lazily: algorithm 3 of Huang and Chiang (2005), without recursion.
//!
//! It is right through cycles too. A vertex's next derivation needs only the successors of parts of its last one, and a
//! derivation is never a part of itself.

use std::{cmp::Ordering, collections::BinaryHeap};

use super::{
    edges::{Edge, Vertex},
    first::Weighed,
};
use crate::{
    Map, Result,
    limits::Budget,
    values::{Best, Semiring},
};

/// How many vertices are visited between two looks at the budget.
const PATIENCE: usize = 1 << 10;

/// An edge, with which derivation of each child it takes.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub edge: Edge,
    ranks: [u32; 2],
    pub weight: Best,
}

impl Choice {
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = (Vertex, usize)> + use<> {
        self.edge
            .children
            .into_iter()
            .zip(self.ranks)
            .filter_map(|(child, rank)| Some((child?, rank as usize)))
    }

    /// The children whose rank may rise next. The first rises only while the second is at its best, so that every
    /// pair of ranks has one predecessor.
    fn movable(&self) -> impl Iterator<Item = (usize, Vertex, usize)> + use<> {
        let Self { edge, ranks, .. } = *self;
        (usize::from(ranks[1] > 0)..2)
            .filter_map(move |at| Some((at, edge.children[at]?, ranks[at] as usize + 1)))
    }
}

struct Candidate {
    choice: Choice,
    /// Ties go to the older candidate.
    age: usize,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.choice.weight.0.total_cmp(&other.choice.weight.0).then(other.age.cmp(&self.age))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Candidate {}

/// One vertex's derivations so far.
#[derive(Default)]
struct List {
    found: smallvec::SmallVec<[Choice; 1]>,
    candidates: BinaryHeap<Candidate>,
    exhausted: bool,
}

#[derive(Default)]
pub(super) struct Lists {
    by_vertex: Map<Vertex, List>,
    candidates: usize,
}

impl Lists {
    fn get(&self, vertex: Vertex, rank: usize) -> Option<Choice> {
        self.by_vertex.get(&vertex)?.found.get(rank).copied()
    }

    /// Whether it is known if `vertex` has a derivation of this rank.
    fn knows(&self, vertex: Vertex, rank: usize) -> bool {
        self.by_vertex.get(&vertex).is_some_and(|list| list.exhausted || rank < list.found.len())
    }

    fn bytes(&self) -> usize {
        2 * (self.by_vertex.len() * size_of::<(Vertex, List)>() + self.candidates * size_of::<Candidate>())
    }
}

pub(super) struct RankSearch<'f> {
    pub weighed: Weighed<'f>,
    lists: &'f mut Lists,
    budget: &'f Budget,
    visits: usize,
    /// Whether best edges are kept. One derivation visits each vertex once, so it has no use for that.
    remembers: bool,
}

impl<'f> RankSearch<'f> {
    pub fn new(weighed: Weighed<'f>, lists: &'f mut Lists, budget: &'f Budget, remembers: bool) -> Self {
        Self { weighed, lists, budget, visits: 0, remembers }
    }

    /// The derivation of this rank, counting from 0, if there are that many.
    pub fn reach(&mut self, vertex: Vertex, rank: usize) -> Result<Option<Choice>> {
        let mut wanted: smallvec::SmallVec<[(Vertex, usize); 8]> = smallvec::smallvec![(vertex, rank)];
        while let Some(&(vertex, rank)) = wanted.last() {
            self.spend(1, 0)?;
            if self.lists.knows(vertex, rank) {
                wanted.pop();
                continue;
            }
            let Some(&last) = self.lists.by_vertex.get(&vertex).and_then(|list| list.found.last()) else {
                self.start(vertex);
                continue;
            };
            match last.movable().find(|&(_, child, rank)| !self.lists.knows(child, rank)) {
                Some((_, child, rank)) => wanted.push((child, rank)),
                None => self.advance(vertex, last)?,
            }
        }
        Ok(self.lists.get(vertex, rank))
    }

    /// Finds a vertex's best derivation.
    fn start(&mut self, vertex: Vertex) {
        let weighed = self.weighed;
        let chosen = match vertex {
            Vertex::Empty(empty) => weighed.first_edges_of_empties(empty),
            Vertex::Item(item) if weighed.edges.is_in_cycle(item) => {
                weighed.first_edges_in_cycle(item, |member| self.lists.knows(member, 0))
            }
            _ => vec![(vertex, weighed.first_edge(vertex))],
        };
        for (head, edge) in chosen {
            let first = Choice { edge, ranks: [0, 0], weight: weighed.best(head) };
            self.lists.by_vertex.insert(head, List { found: [first].into(), ..List::default() });
        }
    }

    /// Finds the derivation after `last`, whose children's successors are known.
    fn advance(&mut self, vertex: Vertex, last: Choice) -> Result<()> {
        let mut choices: Vec<Choice> =
            last.movable().filter_map(|(at, ..)| self.successor(vertex, last, at)).collect();
        if self.lists.get(vertex, 1).is_none() {
            let score = self.weighed.score(vertex);
            let others = self.weighed.edges.all(vertex).into_iter().filter(|edge| *edge != last.edge);
            choices.extend(others.map(|edge| Choice {
                edge,
                ranks: [0, 0],
                weight: self.weighed.best_through(&edge).times(&score),
            }));
        }
        self.spend(choices.len(), 0)?;
        let list = self.lists.by_vertex.entry(vertex).or_default();
        for choice in choices {
            self.lists.candidates += 1;
            list.candidates.push(Candidate { choice, age: self.lists.candidates });
        }
        match list.candidates.pop() {
            Some(next) => list.found.push(next.choice),
            None => list.exhausted = true,
        }
        Ok(())
    }

    fn successor(&self, head: Vertex, mut choice: Choice, at: usize) -> Option<Choice> {
        choice.ranks[at] += 1;
        choice.weight = self.weighed.weight(&choice.edge).times(&self.weighed.score(head));
        for (child, rank) in choice.parts() {
            let weight =
                if rank == 0 { self.weighed.best(child) } else { self.lists.get(child, rank)?.weight };
            choice.weight = choice.weight.times(&weight);
        }
        Some(choice)
    }

    /// A derivation that is a part of one that [`Self::reach`] has given.
    #[inline]
    pub fn known(&mut self, vertex: Vertex, rank: usize) -> Result<Choice> {
        let is_plain = matches!(vertex, Vertex::Item(item) if !self.weighed.edges.is_in_cycle(item));
        if is_plain && !self.remembers {
            debug_assert_eq!(rank, 0);
            return Ok(Choice {
                edge: self.weighed.first_edge(vertex),
                ranks: [0, 0],
                weight: self.weighed.best(vertex),
            });
        }
        let found = match self.lists.get(vertex, rank) {
            None => self.reach(vertex, rank)?,
            found => found,
        };
        Ok(found.expect("every vertex has a derivation, and later ranks are chosen only once found"))
    }

    #[inline]
    pub fn spend(&mut self, visits: usize, bytes: usize) -> Result<()> {
        // The first visit looks too, so that many cheap derivations cannot outlast the budget.
        if self.visits == 0 {
            self.visits = PATIENCE;
            self.budget.check(self.weighed.edges.bytes() + self.lists.bytes() + bytes)?;
        }
        self.visits = self.visits.saturating_sub(visits);
        Ok(())
    }
}
