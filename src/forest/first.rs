//! The best edge into each vertex, chosen so that following best edges never goes round a cycle.
//!
//! An edge's *regret* is how far the best derivation through it falls short of its head's best.

use std::{cmp::Reverse, collections::BinaryHeap, ops::ControlFlow};

use super::edges::{Cause, Edge, Edges, Vertex};
use crate::{
    Map,
    chart::ItemId,
    compile::{EmptyId, Kind},
    values::{Best, Semiring, Valuation},
};

/// A forest with the weight of each vertex's best derivation.
#[derive(Clone, Copy)]
pub(super) struct Weighed<'f> {
    pub edges: &'f Edges<Best>,
    pub valuation: &'f Valuation<Best>,
    /// For each node of the input's paths.
    pub paths: &'f [Best],
    pub root: Best,
}

impl Weighed<'_> {
    #[inline]
    pub fn best(&self, vertex: Vertex) -> Best {
        match vertex {
            Vertex::Root => self.root,
            Vertex::Item(item) => self.edges.chart().value(item),
            Vertex::Empty(empty) => *self.valuation.known_empty(empty),
            Vertex::Path(path) => self.paths[path.index()],
        }
    }

    /// The score that the input gives a vertex.
    pub fn score(&self, vertex: Vertex) -> Best {
        self.edges.factor(vertex).map_or(Best(0.0), Best::of)
    }

    /// An edge's own weight.
    #[inline]
    pub fn weight(&self, edge: &Edge) -> Best {
        match edge.cause {
            Cause::Goal | Cause::Tag(_) => Best(0.0),
            Cause::Step(step) => self.valuation.rules[step],
            Cause::EmptyRule(rule) => self.valuation.rule(rule),
            Cause::Arc(edge) => {
                let paths = self.edges.input.paths.as_ref().expect("only a lattice has arcs");
                Best::of(paths.arcs[paths.edges[edge].arc].weight)
            }
        }
    }

    /// The best derivation that ends in `edge`, before its head's score.
    #[inline]
    pub fn best_through(&self, edge: &Edge) -> Best {
        edge.children
            .iter()
            .flatten()
            .fold(self.weight(edge), |weight, &child| weight.times(&self.best(child)))
    }

    /// Gives the regret of each edge into `head`, with rounding counted as nothing.
    fn regrets(&self, head: Vertex) -> impl Fn(&Edge) -> f64 {
        let best = self.best(head).0;
        let score = self.score(head);
        let rounding = 8.0 * f64::EPSILON * best.abs();
        move |edge| {
            let regret = best - self.best_through(edge).times(&score).0;
            if regret > rounding || regret == f64::INFINITY { regret } else { 0.0 }
        }
    }

    /// The best edge into a vertex that is in no cycle.
    pub fn first_edge(&self, vertex: Vertex) -> Edge {
        let mut least = LeastRegret { regret_of: self.regrets(vertex), found: None };
        _ = self.edges.each(vertex, |edge| least.offer(edge));
        least.found.expect("every vertex has a derivation").1
    }

    /// The best edges on a way from an item out of its cycle, or to a member for which `is_chosen` holds.
    ///
    /// This is Dijkstra's algorithm on regrets. A member has few edges from its fellows and may have thousands of
    /// others, so the fellows are followed first, and mostly the others of only one member are looked at.
    pub fn first_edges_in_cycle(
        &self,
        item: ItemId,
        is_chosen: impl Fn(Vertex) -> bool,
    ) -> Vec<(Vertex, Edge)> {
        // Each trail ends in an edge, and says which trail led to that edge's head.
        let mut trails: Vec<Trail> = Vec::new();
        let mut open = BinaryHeap::from([Lead {
            regret: Reverse(Regret::new(0.0)),
            stage: Stage::Enter,
            trail: None,
            member: item,
        }]);
        let mut is_entered: Map<ItemId, ()> = Map::default();
        loop {
            let lead = open.pop().expect("every item has a derivation");
            let head = Vertex::Item(lead.member);
            let regret_of = self.regrets(head);
            let mut follow = |edge: Edge, regret: f64, stage, member| {
                trails.push(Trail { head, edge, before: lead.trail });
                let regret = Reverse(Regret::new(lead.regret.0.get() + regret));
                Lead { regret, stage, trail: Some(trails.len() - 1), member }
            };
            match lead.stage {
                Stage::Enter if is_entered.insert(lead.member, ()).is_some() => {}
                Stage::Enter if !is_chosen(head) => {
                    open.push(Lead { stage: Stage::Leave, ..lead });
                    _ = self.edges.each_of_kind(
                        lead.member,
                        |kind| kind == Kind::Loop,
                        |edge| {
                            open.push(follow(edge, regret_of(&edge), Stage::Enter, fellow_of(&edge)));
                            ControlFlow::<()>::Continue(())
                        },
                    );
                }
                Stage::Leave => {
                    let mut least = LeastRegret { regret_of, found: None };
                    _ = self.edges.each_of_kind(
                        lead.member,
                        |kind| kind != Kind::Loop,
                        |edge| least.offer(edge),
                    );
                    open.extend(
                        least.found.map(|(regret, edge)| follow(edge, regret, Stage::Done, lead.member)),
                    );
                }
                Stage::Enter | Stage::Done => {
                    let taken = std::iter::successors(lead.trail, |&trail| trails[trail].before);
                    return taken.map(|trail| (trails[trail].head, trails[trail].edge)).collect();
                }
            }
        }
    }

    /// The best edges into all the members of an empty part's component.
    ///
    /// This is Knuth's generalisation of Dijkstra's algorithm: an edge is open once its children have their own.
    pub fn first_edges_of_empties(&self, empty: EmptyId) -> Vec<(Vertex, Edge)> {
        let empties = &self.edges.compiled.empties;
        let members = empties.components[empties.parts[empty].component].iter().copied().map(Vertex::Empty);
        let own_edges = |head| self.edges.all(head).into_iter().map(move |edge| (head, edge));
        let edges: Vec<(Vertex, Edge)> = members.clone().flat_map(own_edges).collect();
        let mut users: Map<Vertex, Vec<usize>> = members.map(|member| (member, Vec::new())).collect();
        let mut missing = vec![0; edges.len()];
        for (at, (_, edge)) in edges.iter().enumerate() {
            for child in edge.children.iter().flatten() {
                if let Some(users) = users.get_mut(child) {
                    users.push(at);
                    missing[at] += 1;
                }
            }
        }
        // Ties go to the edge that opened first.
        let mut clock = 0..;
        let mut ranked = |at: usize| {
            let (head, edge) = &edges[at];
            Reverse((Regret::new(self.regrets(*head)(edge)), clock.next(), at))
        };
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

/// The first edge with the least regret among those offered.
struct LeastRegret<F> {
    regret_of: F,
    found: Option<(f64, Edge)>,
}

impl<F: Fn(&Edge) -> f64> LeastRegret<F> {
    /// Breaks once no better edge can come.
    #[inline]
    fn offer(&mut self, edge: Edge) -> ControlFlow<()> {
        let regret = (self.regret_of)(&edge);
        if self.found.is_none_or(|(least, _)| regret < least) {
            self.found = Some((regret, edge));
        }
        if regret == 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

struct Trail {
    head: Vertex,
    edge: Edge,
    before: Option<usize>,
}

/// What to do next about a member of a cycle. The greatest is taken first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    /// Along its trail.
    regret: Reverse<Regret>,
    stage: Stage,
    trail: Option<usize>,
    member: ItemId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Look at its edges from outside the cycle.
    Leave,
    /// Look at its edges from its fellows.
    Enter,
    /// The trail has left the cycle.
    Done,
}

/// The child of an edge within a cycle. Any other is empty.
fn fellow_of(edge: &Edge) -> ItemId {
    let item = |child| if let Some(Vertex::Item(item)) = child { Some(item) } else { None };
    edge.children.into_iter().find_map(item).expect("a copy has an item for a child")
}

/// A regret that a heap can order. Floats that are not negative order as their bits do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Regret(u64);

impl Regret {
    fn new(regret: f64) -> Self {
        debug_assert!(regret.is_sign_positive() && !regret.is_nan());
        Self(regret.to_bits())
    }

    fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}
