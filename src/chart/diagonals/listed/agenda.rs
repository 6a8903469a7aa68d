//! Applies the listed steps item by item, as an agenda-based chart parser does.
//!
//! An item that is settled is joined with the settled items that it meets, and is then filed for later ones. So each
//! edge is found once, when the later of its two children is settled.

use std::{cmp::Reverse, collections::BTreeMap};

use smallvec::smallvec;

use super::{
    EdgeId, ItemList, Key, ListedEdge, ListedNode, NodeId, NodeState,
    plan::{ListedJoin, Partners},
};
use crate::{
    Map,
    chart::{
        Boundaries, Halt, Pass, cycles,
        diagonals::{DiagonalChart, DiagonalPlan, MAX_STRINGS, WorkCounts, plan::ArrayId},
        meter::Meter,
        ones,
    },
    compile::{ChildLayout, CycleId, Kind, TRIGGER},
    tables::widen,
    values::Valued,
    weight::Weight,
};

/// What one join costs on a [`Meter`].
const WORK_OF_JOIN: usize = 4;

/// Puts children first. Among items of one size, a merge leads to fewer strings, and a copy to a later relation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    size: u32,
    strings: Reverse<usize>,
    array: ArrayId,
}

pub(in crate::chart::diagonals) struct ListedAgenda<'p, S: Valued> {
    plan: &'p DiagonalPlan,
    pass: &'p Pass<'p, S>,
    is_too_slow: &'p dyn Fn(&WorkCounts) -> bool,
    weights: Vec<S>,
    waiting: BTreeMap<Turn, Vec<NodeId>>,
    /// The settled nodes, by the number of an index and the boundaries that they share there.
    filed: Map<(usize, Boundaries), Vec<NodeId>>,
    meter: Meter<'p>,
}

impl<'p, S: Valued> ListedAgenda<'p, S> {
    pub fn new(
        plan: &'p DiagonalPlan,
        pass: &'p Pass<'p, S>,
        is_too_slow: &'p dyn Fn(&WorkCounts) -> bool,
    ) -> Result<Self, Halt> {
        Ok(Self {
            plan,
            pass,
            is_too_slow,
            weights: plan.listed.steps.iter().map(|step| pass.step(step.id)).collect::<Result<_, _>>()?,
            waiting: BTreeMap::new(),
            filed: Map::default(),
            meter: Meter::new(pass.budget),
        })
    }

    /// Settles the own items of this size. Gives the exported nodes of this size, which are then complete.
    pub fn settle(&mut self, chart: &mut DiagonalChart<S>, size: u32) -> Result<Vec<NodeId>, Halt> {
        let mut exported = Vec::new();
        while let Some(entry) = self.waiting.first_entry().filter(|entry| entry.key().size == size) {
            let (Turn { array, .. }, nodes) = entry.remove_entry();
            if !self.plan.is_listed(array) {
                exported.extend(nodes);
                continue;
            }
            for node in nodes {
                match self.plan.relations[array].cycle {
                    None => self.settle_alone(chart, node)?,
                    Some(_) if chart.listed.nodes[node].state != NodeState::Waiting => {}
                    Some(cycle) => self.settle_cycle(chart, node, cycle)?,
                }
            }
        }
        chart.listed.order.extend(&exported);
        Ok(exported)
    }

    /// Takes in the diagonals' items of this size that listed steps have a use for.
    pub fn import(&mut self, chart: &mut DiagonalChart<S>, size: u32) -> Result<(), Halt> {
        let plan = self.plan;
        let mut boundaries = Boundaries::new();
        for &array in plan.listed.children.iter().filter(|&&array| !plan.is_listed(array)) {
            for outline in plan.outlines.of_size(size, plan.relations[array].strings) {
                for window in outline.windows() {
                    for lane in ones(chart.items_in(array, outline, window)) {
                        let start = (window.first + lane) as u32;
                        boundaries.clear();
                        boundaries.extend(outline.boundaries.iter().map(|offset| start + offset));
                        if self.has_use_for(array, &boundaries) {
                            let node = import(chart, array, &boundaries).expect("the item exists");
                            self.join_all(chart, node)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether an item on the diagonals must be filed, or has a partner that is waiting for it.
    fn has_use_for(&self, array: ArrayId, boundaries: &[u32]) -> bool {
        let DiagonalPlan { compiled, listed: plan, .. } = self.plan;
        let has_partner = |join: &ListedJoin| match join.partners {
            Partners::Filed(index) => self
                .filed
                .contains_key(&(index, shared(&compiled.layouts[join.layout].sides[join.side], boundaries))),
            Partners::None | Partners::InArray(_) => true,
        };
        !plan.indexes_of.of(array.index()).is_empty()
            || plan.joins_of.of(array.index()).iter().any(|&join| has_partner(&plan.joins[join as usize]))
    }

    /// What an item is multiplied by, or `None` if it may not exist.
    fn factor(&self, array: ArrayId, boundaries: &[u32]) -> Option<Weight> {
        self.plan.factor(self.pass.input, array, boundaries)
    }

    fn settle_alone(&mut self, chart: &mut DiagonalChart<S>, node: NodeId) -> Result<(), Halt> {
        let key = chart.listed.key(node);
        let value = self.factor(key.array, &key.boundaries).map(|factor| {
            let value = &chart.listed.values[node];
            if factor == Weight::ONE { value.clone() } else { value.times(&S::of(factor)) }
        });
        let exists = value.is_some();
        self.finish(chart, node, value);
        if exists { self.join_all(chart, node) } else { Ok(()) }
    }

    /// Settles all the members of a cycle at the boundaries of one of them.
    fn settle_cycle(
        &mut self,
        chart: &mut DiagonalChart<S>,
        node: NodeId,
        cycle: CycleId,
    ) -> Result<(), Halt> {
        let Key { array, boundaries, .. } = chart.listed.key(node).clone();
        let members = self.plan.cycle_members(array, cycle).map(ArrayId::new);
        let factors: Vec<_> = members.clone().map(|member| self.factor(member, &boundaries)).collect();
        let entered = |member| Some(chart.listed.values[chart.listed.node(member, &boundaries)?].clone());
        let mut values: Vec<Option<S>> = members.clone().map(entered).collect();
        cycles::close_with_factors(self.pass, cycle, &factors, &mut values)?;

        let first = chart.listed.order.len();
        for (array, value) in members.zip(values) {
            let (node, _) =
                chart.listed.add_node(Key { array, is_imported: false, boundaries: boundaries.clone() });
            self.finish(chart, node, value);
        }
        (first..chart.listed.order.len()).try_for_each(|at| self.join_all(chart, chart.listed.order[at]))
    }

    /// Gives an own item its final value, or drops it.
    fn finish(&self, chart: &mut DiagonalChart<S>, node: NodeId, value: Option<S>) {
        let Some(mut value) = value else {
            chart.listed.nodes[node].state = NodeState::Dropped;
            return;
        };
        self.pass.perturb(&mut value);
        value.ready();
        chart.magnitudes.note(std::slice::from_ref(&value), 1, chart.listed.key(node).size());
        chart.heap_bytes += value.heap_bytes();
        chart.listed.nodes[node].state = NodeState::Settled;
        chart.listed.values[node] = value;
        chart.listed.order.push(node);
    }

    /// Applies each step that a settled node is a child of, and then files the node.
    fn join_all(&mut self, chart: &mut DiagonalChart<S>, node: NodeId) -> Result<(), Halt> {
        let DiagonalPlan { compiled, listed: plan, .. } = self.plan;
        let Key { array, boundaries, .. } = chart.listed.key(node).clone();
        let mut work = 1;
        let mut filed = std::mem::take(&mut self.filed);
        for join in plan.joins_of.of(array.index()).iter().map(|&join| &plan.joins[join as usize]) {
            let layout = &compiled.layouts[join.layout];
            let side = &layout.sides[join.side];
            if !side.adjacent_strings_meet(&boundaries) {
                continue;
            }
            let mut tried = 1;
            let in_order =
                |partner| if join.side == TRIGGER { (node, Some(partner)) } else { (partner, Some(node)) };
            match join.partners {
                Partners::None => tried += self.apply(&mut chart.listed, join, (node, None)),
                Partners::Filed(index) => {
                    for &partner in filed.get(&(index, shared(side, &boundaries))).into_iter().flatten() {
                        tried += self.apply(&mut chart.listed, join, in_order(partner));
                    }
                }
                Partners::InArray(array) => {
                    if let Some(partner) = import(chart, array, &shared(side, &boundaries)) {
                        tried += self.apply(&mut chart.listed, join, in_order(partner));
                    }
                }
            }
            chart.work_counts.listed[(layout.fanout - 1).min(MAX_STRINGS)] += tried;
            work += tried;
        }
        for number in plan.indexes_of.of(array.index()).iter().map(|&number| number as usize) {
            let index = plan.indexes[number];
            let side = &compiled.layouts[index.layout].sides[index.side];
            if side.adjacent_strings_meet(&boundaries) {
                filed.entry((number, shared(side, &boundaries))).or_default().push(node);
            }
        }
        self.filed = filed;

        self.meter.work += work * WORK_OF_JOIN * S::COST;
        if self.meter.is_due() {
            self.meter.check(chart.bytes())?;
            // The meter's pace depends on the semiring alone, so this gives up at the same place for any threads.
            if (self.is_too_slow)(&chart.work_counts) {
                return Err(Halt::TooSlow);
            }
        }
        Ok(())
    }

    /// Adds an edge from these children for each step of a join, unless the parent's strings would overlap. Gives
    /// how many steps it tried.
    fn apply(
        &mut self,
        list: &mut ItemList<S>,
        join: &ListedJoin,
        (trigger, stored): (NodeId, Option<NodeId>),
    ) -> usize {
        let plan = self.plan;
        let layout = &plan.compiled.layouts[join.layout];
        let mut boundaries: Boundaries = smallvec![0; layout.boundaries];
        for (side, child) in layout.sides.iter().zip([trigger].into_iter().chain(stored)) {
            let child = &list.key(child).boundaries;
            side.outer.iter().for_each(|&(own, parents)| boundaries[parents] = child[own]);
        }
        if !boundaries.is_sorted() {
            return 0;
        }
        let children = match stored {
            Some(stored) => list.values[trigger].times(&list.values[stored]),
            None => list.values[trigger].clone(),
        };
        for step in widen(&join.steps) {
            let array = plan.listed.steps[step].parent;
            if !plan.compiled.relations[plan.relations[array].id].admits(&boundaries) {
                continue;
            }
            let (parent, is_new) =
                list.add_node(Key { array, is_imported: false, boundaries: boundaries.clone() });
            if is_new {
                let turn =
                    Turn { size: list.key(parent).size(), strings: Reverse(boundaries.len() / 2), array };
                self.waiting.entry(turn).or_default().push(parent);
            }
            // The solver has already added what a loop gives.
            if join.kind != Kind::Loop {
                list.values[parent].add_product(&self.weights[step], &children);
            }
            let previous = list.nodes[parent].last_edge.replace(EdgeId::new(list.edges.len()));
            list.edges.push(ListedEdge { step: step as u32, trigger, stored, previous });
        }
        join.steps.len()
    }
}

fn shared(side: &ChildLayout, boundaries: &[u32]) -> Boundaries {
    side.shared.iter().map(|&at| boundaries[at]).collect()
}

/// The node of an item on the diagonals, if they have that item by now. Its strings may be empty, and then they do not.
fn import<S: Valued>(chart: &mut DiagonalChart<S>, array: ArrayId, boundaries: &[u32]) -> Option<NodeId> {
    if !boundaries.is_sorted() || boundaries.chunks(2).any(|span| span[0] == span[1]) {
        return None;
    }
    let value = chart.value(chart.find(chart.plan.relations[array].id, boundaries)?);
    let key = Key { array, is_imported: true, boundaries: Boundaries::from_slice(boundaries) };
    let size = key.size() as usize;
    let list = &mut chart.listed;
    let (node, is_new) = list.add_node(key);
    if is_new {
        list.values[node] = value;
        list.imported.resize_with(list.imported.len().max(size + 1), Vec::new);
        list.imported[size].push(node);
    }
    Some(node)
}

impl<S: Valued> ItemList<S> {
    /// Also gives whether the node is new.
    fn add_node(&mut self, key: Key) -> (NodeId, bool) {
        let (number, is_new) = self.keys.insert_full(key);
        if is_new {
            self.nodes.push(ListedNode { state: NodeState::Waiting, last_edge: None });
            self.values.push(S::ZERO);
        }
        (NodeId::new(number), is_new)
    }
}
