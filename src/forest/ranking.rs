//! Derivations, best first and lazily: algorithm 3 of Huang and Chiang (2005), without recursion.
//!
//! It is right through cycles too. A node's next derivation needs only the successors of parts of its last one, and a
//! derivation is never a part of itself.

use std::{cmp::Ordering, collections::BinaryHeap, sync::Arc};

use super::{
    Packed,
    edges::{Edge, Edges, Node},
    first::Scored,
    packed::Parsed,
};
use crate::{
    Error, Map, Result,
    chart::Scratch,
    limits::Budget,
    rules::RuleId,
    values::{Best, Semiring},
};

/// How many nodes are visited between two looks at the budget.
const PATIENCE: usize = 1 << 10;

pub(crate) struct Ranking {
    edges: Edges<Best>,
    goal: Node,
    lists: Lists,
    /// Whether the chart is good for the best derivation alone.
    pruned: bool,
    /// The derivation that a pruned chart gave, until the whole chart's list has passed it.
    early: Option<Vec<RuleId>>,
    rank: usize,
    /// The weight of the last derivation given.
    ceiling: f64,
}

impl Ranking {
    /// `None` if the sentence does not parse.
    pub fn new(packed: &Packed, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Self>> {
        Ok(packed.best_chart(scratch, budget)?.map(|parsed| Self::of(packed, parsed)))
    }

    fn of(packed: &Packed, parsed: Parsed<Best>) -> Self {
        let pruned = !Arc::ptr_eq(&parsed.program, &packed.program);
        let (edges, goal) = parsed.edges();
        Self { edges, goal, lists: Lists::default(), pruned, early: None, rank: 0, ceiling: f64::INFINITY }
    }

    /// The next derivation's rules in preorder, and the logarithm of its weight.
    pub fn next(
        &mut self,
        packed: &Packed,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<(Vec<RuleId>, f64)>> {
        if self.pruned && self.rank > 0 {
            let Some(whole) = packed.parse(scratch, budget)? else { return Ok(None) };
            *self = Self { early: self.early.take(), ceiling: self.ceiling, ..Self::of(packed, whole) };
        }
        let scored = Scored { edges: &self.edges, valuation: packed.model.valuation(budget)? };
        if scored.best(self.goal).0 == f64::INFINITY {
            return Err(Error::NoBest);
        }
        let mut search = Search { scored, lists: &mut self.lists, budget, visits: 0 };
        while let Some(found) = search.reach(self.goal, self.rank)? {
            let rules = search.rules_of(self.goal, self.rank)?;
            self.rank += 1;
            if self.early.take_if(|early| *early == rules).is_some() {
                continue;
            }
            if self.pruned {
                self.early = Some(rules.clone());
            }
            // Equal weights summed in different orders must not seem to rise.
            self.ceiling = self.ceiling.min(found.weight.0);
            return Ok(Some((rules, self.ceiling)));
        }
        Ok(None)
    }
}

/// An edge, with which derivation of each child it takes.
#[derive(Clone, Copy)]
struct Choice {
    edge: Edge,
    ranks: [u32; 2],
    weight: Best,
}

impl Choice {
    fn parts(&self) -> impl DoubleEndedIterator<Item = (Node, usize)> + use<> {
        self.edge
            .children
            .into_iter()
            .zip(self.ranks)
            .filter_map(|(child, rank)| Some((child?, rank as usize)))
    }

    /// The children whose rank may rise next. The first rises only while the second is at its best, so that every
    /// pair of ranks has one predecessor.
    fn movable(&self) -> impl Iterator<Item = (usize, Node, usize)> + use<> {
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

/// One node's derivations so far.
#[derive(Default)]
struct List {
    found: smallvec::SmallVec<[Choice; 1]>,
    candidates: BinaryHeap<Candidate>,
    exhausted: bool,
}

#[derive(Default)]
struct Lists {
    by_node: Map<Node, List>,
    candidates: usize,
}

impl Lists {
    fn get(&self, node: Node, rank: usize) -> Option<Choice> {
        self.by_node.get(&node)?.found.get(rank).copied()
    }

    /// Whether it is known if `node` has a derivation of this rank.
    fn knows(&self, node: Node, rank: usize) -> bool {
        self.by_node.get(&node).is_some_and(|list| list.exhausted || rank < list.found.len())
    }

    fn bytes(&self) -> usize {
        2 * (self.by_node.len() * size_of::<(Node, List)>() + self.candidates * size_of::<Candidate>())
    }
}

struct Search<'f> {
    scored: Scored<'f>,
    lists: &'f mut Lists,
    budget: &'f Budget,
    visits: usize,
}

impl Search<'_> {
    fn reach(&mut self, node: Node, rank: usize) -> Result<Option<Choice>> {
        let mut wanted: smallvec::SmallVec<[(Node, usize); 8]> = smallvec::smallvec![(node, rank)];
        while let Some(&(node, rank)) = wanted.last() {
            self.spend(1, 0)?;
            if self.lists.knows(node, rank) {
                wanted.pop();
                continue;
            }
            let Some(&last) = self.lists.by_node.get(&node).and_then(|list| list.found.last()) else {
                self.start(node);
                continue;
            };
            match last.movable().find(|&(_, child, rank)| !self.lists.knows(child, rank)) {
                Some((_, child, rank)) => wanted.push((child, rank)),
                None => self.advance(node, last)?,
            }
        }
        Ok(self.lists.get(node, rank))
    }

    fn start(&mut self, node: Node) {
        for (head, edge) in self.scored.first_edges(node) {
            let first = Choice { edge, ranks: [0, 0], weight: self.scored.best(head) };
            self.lists.by_node.insert(head, List { found: [first].into(), ..List::default() });
        }
        self.lists.by_node.entry(node).or_insert_with(|| List { exhausted: true, ..List::default() });
    }

    /// Finds the derivation after `last`, whose children's successors are known.
    fn advance(&mut self, node: Node, last: Choice) -> Result<()> {
        let mut choices: Vec<Choice> =
            last.movable().filter_map(|(at, ..)| self.successor(last, at)).collect();
        if self.lists.get(node, 1).is_none() {
            let is_first = |edge: &Edge| (edge.rule, edge.children) == (last.edge.rule, last.edge.children);
            let others = self.scored.edges.all(node).into_iter().filter(|edge| !is_first(edge));
            choices.extend(others.map(|edge| Choice {
                edge,
                ranks: [0, 0],
                weight: self.scored.best_through(&edge),
            }));
        }
        self.spend(choices.len(), 0)?;
        let list = self.lists.by_node.entry(node).or_default();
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

    fn successor(&self, mut choice: Choice, at: usize) -> Option<Choice> {
        choice.ranks[at] += 1;
        choice.weight = self.scored.valuation.rules[choice.edge.rule];
        for (child, rank) in choice.parts() {
            let weight =
                if rank == 0 { self.scored.best(child) } else { self.lists.get(child, rank)?.weight };
            choice.weight = choice.weight.times(&weight);
        }
        Some(choice)
    }

    /// Undoes the binarisation: the user's own rules, in preorder.
    fn rules_of(&mut self, node: Node, rank: usize) -> Result<Vec<RuleId>> {
        /// What the caller builds from each rule, generously.
        const BYTES_PER_RULE: usize = 256;
        let binary = &self.scored.edges.compiled().binary;
        let (mut rules, mut symbols) = (Vec::new(), vec![(node, rank)]);
        let (mut parts, mut leaves) = (Vec::new(), Vec::new());
        while let Some((node, rank)) = symbols.pop() {
            self.spend(1, rules.len() * BYTES_PER_RULE)?;
            let top = self.known(node, rank)?;
            parts.extend(top.parts().rev());
            while let Some((node, rank)) = parts.pop() {
                let choice = self.known(node, rank)?;
                match binary.rules[choice.edge.rule].completes {
                    Some(_) => leaves.push((node, rank)),
                    None => parts.extend(choice.parts().rev()),
                }
            }
            rules.extend(binary.rules[top.edge.rule].completes);
            symbols.extend(binary.in_rule_order(top.edge.rule, &leaves).into_iter().rev());
            leaves.clear();
        }
        Ok(rules)
    }

    fn known(&mut self, node: Node, rank: usize) -> Result<Choice> {
        let found =
            self.lists.get(node, rank).map_or_else(|| self.reach(node, rank), |found| Ok(Some(found)))?;
        Ok(found.expect("every item has a derivation, and later ranks are chosen only once found"))
    }

    fn spend(&mut self, visits: usize, bytes: usize) -> Result<()> {
        // The first visit looks too, so that many cheap derivations cannot outlast the budget.
        if self.visits == 0 {
            self.visits = PATIENCE;
            self.budget.check(self.scored.edges.bytes() + self.lists.bytes() + bytes)?;
        }
        self.visits = self.visits.saturating_sub(visits);
        Ok(())
    }
}
