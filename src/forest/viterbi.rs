//! Viterbi backpointers: the best hyperedge into each vertex, chosen so that following them never goes round a cycle.
//!
//! The chart holds only Viterbi scores, so a backpointer is found when it is wanted. An edge's *slack* is how far the
//! best derivation through it falls short of its head's best. If `S` scores -1, and its two edges give -1 and -3, they
//! have the slacks 0 and 2.

use std::{cell::Cell, cmp::Reverse, collections::BinaryHeap, ops::ControlFlow};

use super::edges::{Cause, Edge, Edges, Vertex};
use crate::{
    Map,
    chart::ItemId,
    compile::{Kind, NullableId, StepId},
    values::{Semiring, Valuation, Viterbi},
};

/// Far more than the relative error of adding up a few logarithms.
const ROUNDING: f64 = 1e-9;

/// A forest with the weight of each vertex's best derivation.
#[derive(Clone, Copy)]
pub(super) struct ViterbiForest<'f> {
    pub edges: &'f Edges<Viterbi>,
    pub valuation: &'f Valuation<Viterbi>,
    /// For each node of the input's paths.
    pub paths: &'f [Viterbi],
    pub root: Viterbi,
}

impl ViterbiForest<'_> {
    #[inline]
    pub fn best(&self, vertex: Vertex) -> Viterbi {
        match vertex {
            Vertex::Root => self.root,
            Vertex::Item(item) => self.edges.chart().value(item),
            Vertex::Empty(empty) => *self.valuation.known_empty(empty),
            Vertex::Path(path) => self.paths[path.index()],
        }
    }

    /// The score that the input gives a vertex.
    pub fn score(&self, vertex: Vertex) -> Viterbi {
        self.edges.factor(vertex).map_or(Viterbi(0.0), Viterbi::of)
    }

    /// An edge's own weight.
    #[inline]
    pub fn weight(&self, edge: &Edge) -> Viterbi {
        match edge.cause {
            Cause::Goal | Cause::Tag(_) => Viterbi(0.0),
            Cause::Step(step) => self.valuation.rules[step],
            Cause::NullableRule(rule) => self.valuation.rule(rule),
            Cause::Arc(edge) => {
                let paths = self.edges.input.paths.as_ref().expect("only a lattice has arcs");
                Viterbi::of(paths.arcs[paths.edges[edge].arc].weight)
            }
        }
    }

    /// The best derivation that ends in `edge`, before its head's score.
    #[inline]
    pub fn best_through(&self, edge: &Edge) -> Viterbi {
        edge.children
            .iter()
            .flatten()
            .fold(self.weight(edge), |weight, &child| weight.times(&self.best(child)))
    }

    /// Visits the edges into `vertex` in order, but may pass over those whose best derivation weighs no more than `floor`.
    pub fn each_above(
        &self,
        vertex: Vertex,
        floor: &Cell<Option<Viterbi>>,
        visit: impl FnMut(Edge) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Vertex::Item(item) = vertex else { return self.edges.each(vertex, visit) };
        let score = self.score(vertex).0;
        let filter = |step: StepId| {
            let rule = self.valuation.rules[step].0;
            // Nothing is at or below a floor that is not a number.
            let floor = floor.get().map_or(f64::NAN, |floor| floor.0);
            // Children that together weigh no more than this are below the floor however the sum is rounded.
            let hopeless = floor - rule - score - ROUNDING * (1.0 + floor.abs() + rule.abs() + score.abs());
            move |&Viterbi(trigger): &Viterbi, &Viterbi(stored): &Viterbi| {
                if trigger + stored <= hopeless {
                    return false;
                }
                // Either child may be the rule's first, and the two sums may round differently.
                !(rule + trigger + stored + score <= floor && rule + stored + trigger + score <= floor)
            }
        };
        self.edges.each_filtered(item, filter, visit)
    }

    /// Gives the slack of each edge into `head`, with rounding counted as nothing.
    fn slacks(&self, head: Vertex) -> impl Fn(&Edge) -> f64 {
        let best = self.best(head).0;
        let score = self.score(head);
        let rounding = 8.0 * f64::EPSILON * best.abs();
        move |edge| {
            let slack = best - self.best_through(edge).times(&score).0;
            if slack > rounding || slack == f64::INFINITY { slack } else { 0.0 }
        }
    }

    pub fn least_slack(&self, head: Vertex) -> LeastSlack<impl Fn(&Edge) -> f64> {
        LeastSlack { slack_of: self.slacks(head), found: None }
    }

    /// The best edge into a vertex that is in no cycle.
    pub fn best_edge(&self, vertex: Vertex) -> Edge {
        let mut least = self.least_slack(vertex);
        let score = self.score(vertex);
        let floor = Cell::new(None);
        _ = self.each_above(vertex, &floor, |edge| {
            least.offer(edge)?;
            if least.found.is_some_and(|(_, best)| best == edge) {
                floor.set(Some(self.best_through(&edge).times(&score)));
            }
            ControlFlow::Continue(())
        });
        least.edge()
    }

    /// The best edges on a path from an item out of its cycle, or to a member for which `is_chosen` holds.
    ///
    /// This is Dijkstra's algorithm on slacks. A member has few edges from within its cycle, and may have thousands
    /// from outside. So the first kind are followed first, and the second are usually read for one member only.
    pub fn best_edges_in_cycle(
        &self,
        item: ItemId,
        is_chosen: impl Fn(Vertex) -> bool,
    ) -> Vec<(Vertex, Edge)> {
        // Each path ends in an edge, and says which path led to that edge's head.
        let mut paths: Vec<CyclePath> = Vec::new();
        let mut open = BinaryHeap::from([QueueEntry {
            slack: Reverse(Slack::new(0.0)),
            stage: Stage::Enter,
            path: None,
            member: item,
        }]);
        let mut is_entered: Map<ItemId, ()> = Map::default();
        loop {
            let entry = open.pop().expect("every item has a derivation");
            let head = Vertex::Item(entry.member);
            let slack_of = self.slacks(head);
            let mut follow = |edge: Edge, slack: f64, stage, member| {
                paths.push(CyclePath { head, edge, before: entry.path });
                let slack = Reverse(Slack::new(entry.slack.0.get() + slack));
                QueueEntry { slack, stage, path: Some(paths.len() - 1), member }
            };
            match entry.stage {
                Stage::Enter if is_entered.insert(entry.member, ()).is_some() => {}
                Stage::Enter if !is_chosen(head) => {
                    open.push(QueueEntry { stage: Stage::Leave, ..entry });
                    _ = self.edges.each_of_kind(
                        entry.member,
                        |kind| kind == Kind::Loop,
                        |edge| {
                            open.push(follow(edge, slack_of(&edge), Stage::Enter, child_in_cycle(&edge)));
                            ControlFlow::<()>::Continue(())
                        },
                    );
                }
                Stage::Leave => {
                    let mut least = LeastSlack { slack_of, found: None };
                    _ = self.edges.each_of_kind(
                        entry.member,
                        |kind| kind != Kind::Loop,
                        |edge| least.offer(edge),
                    );
                    open.extend(
                        least.found.map(|(slack, edge)| follow(edge, slack, Stage::Done, entry.member)),
                    );
                }
                Stage::Enter | Stage::Done => {
                    let taken = std::iter::successors(entry.path, |&path| paths[path].before);
                    return taken.map(|path| (paths[path].head, paths[path].edge)).collect();
                }
            }
        }
    }

    /// The best edges into all the members of an empty part's component.
    ///
    /// This is Knuth's generalisation of Dijkstra's algorithm: an edge is open once its children have their own.
    pub fn best_edges_of_empties(&self, empty: NullableId) -> Vec<(Vertex, Edge)> {
        let nullables = &self.edges.compiled.nullables;
        let members =
            nullables.components[nullables.parts[empty].component].iter().copied().map(Vertex::Empty);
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
            Reverse((Slack::new(self.slacks(*head)(edge)), clock.next(), at))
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

/// The first edge with the least slack among those offered.
pub(super) struct LeastSlack<F> {
    slack_of: F,
    found: Option<(f64, Edge)>,
}

impl<F: Fn(&Edge) -> f64> LeastSlack<F> {
    pub fn edge(&self) -> Edge {
        self.found.expect("every vertex has a derivation").1
    }

    /// Breaks once no better edge can come.
    #[inline]
    pub fn offer(&mut self, edge: Edge) -> ControlFlow<()> {
        let slack = (self.slack_of)(&edge);
        if self.found.is_none_or(|(least, _)| slack < least) {
            self.found = Some((slack, edge));
        }
        if slack == 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

struct CyclePath {
    head: Vertex,
    edge: Edge,
    before: Option<usize>,
}

/// What to do next about a member of a cycle. The greatest is taken first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct QueueEntry {
    /// Along its path.
    slack: Reverse<Slack>,
    stage: Stage,
    path: Option<usize>,
    member: ItemId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Look at its edges from outside the cycle.
    Leave,
    /// Look at its edges from within the cycle.
    Enter,
    /// The path has left the cycle.
    Done,
}

/// The child of an edge within a cycle. Any other is empty.
fn child_in_cycle(edge: &Edge) -> ItemId {
    let item = |child| if let Some(Vertex::Item(item)) = child { Some(item) } else { None };
    edge.children.into_iter().find_map(item).expect("a copy has an item for a child")
}

/// A slack that a heap can order. Floats that are not negative order as their bits do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slack(u64);

impl Slack {
    fn new(slack: f64) -> Self {
        debug_assert!(slack.is_sign_positive() && !slack.is_nan());
        Self(slack.to_bits())
    }

    fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}
