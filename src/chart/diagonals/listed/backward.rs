//! Outside values of the listed items: their edges, undone from the last node that was settled to the first.

use super::{Key, NodeId};
use crate::{
    chart::{
        Halt, Pass, cycles,
        diagonals::{DiagonalChart, plan::ArrayId},
        magnitudes::Magnitudes,
        meter::Meter,
    },
    compile::{CycleId, Kind},
    values::Valued,
};

pub(in crate::chart::diagonals) struct ListedBackward<'p, S: Valued> {
    chart: &'p DiagonalChart<S>,
    pass: &'p Pass<'p, S>,
    /// The nodes that are yet to be undone.
    left: &'p [NodeId],
    weights: Vec<S>,
    /// For each listed step.
    pub uses: Vec<S>,
    pub magnitudes: Magnitudes,
    meter: Meter<'p>,
}

impl<'p, S: Valued> ListedBackward<'p, S> {
    pub fn new(chart: &'p DiagonalChart<S>, pass: &'p Pass<'p, S>) -> Result<Self, Halt> {
        let steps = &chart.plan.listed.steps;
        Ok(Self {
            chart,
            pass,
            left: &chart.listed.order,
            weights: steps.iter().map(|step| pass.step(step.id)).collect::<Result<_, _>>()?,
            uses: vec![S::ZERO; steps.len()],
            magnitudes: Magnitudes::default(),
            meter: Meter::new(pass.budget),
        })
    }

    /// Hands the outside values of the imported nodes of this size back to the diagonals, which undo that size next.
    pub fn backprop_imports(&self, size: u32, outside: &mut [S]) {
        let listed = &self.chart.listed;
        for &node in listed.imported.get(size as usize).into_iter().flatten() {
            let key = listed.key(node);
            let value = outside[self.slot(node)].clone();
            outside[self.slot_on_diagonals(key).expect("it was copied from there")].add_unchecked(&value);
        }
    }

    /// Undoes the exported and the own nodes of this size, once the diagonals are done with it.
    pub fn backprop_items(&mut self, size: u32, outside: &mut [S]) -> Result<(), Halt> {
        let plan = &*self.chart.plan;
        let mut solved = None;
        while let Some((node, key)) = self.next_of_size(size) {
            let slot = self.slot(node);
            if !plan.is_listed(key.array) {
                outside[slot] = self.slot_on_diagonals(key).map_or(S::ZERO, |item| outside[item].clone());
            } else if let Some(cycle) = plan.relations[key.array].cycle {
                // The members at one place were settled one after another.
                let place = Some((cycle, &key.boundaries));
                if std::mem::replace(&mut solved, place) != place {
                    self.backprop_cycle(cycle, key, outside)?;
                }
            } else {
                let factor =
                    plan.factor(self.pass.input, key.array, &key.boundaries).expect("the item exists");
                outside[slot] = outside[slot].times(&S::of(factor));
            }
            self.magnitudes.note(&outside[slot..=slot], 0, size);
            self.backprop_edges(node, outside);
            if self.meter.is_due() {
                self.meter.check(2 * self.chart.bytes())?;
            }
        }
        Ok(())
    }

    fn next_of_size(&mut self, size: u32) -> Option<(NodeId, &'p Key)> {
        let (&node, earlier) = self.left.split_last()?;
        let key = Some(self.chart.listed.key(node)).filter(|key| key.size() == size)?;
        self.left = earlier;
        Some((node, key))
    }

    /// The nodes' values come after those of the diagonals.
    fn slot(&self, node: NodeId) -> usize {
        self.chart.used + node.index()
    }

    fn slot_on_diagonals(&self, key: &Key) -> Option<usize> {
        let item = self.chart.find(self.chart.plan.relations[key.array].id, &key.boundaries)?;
        Some(self.chart.slot(item))
    }

    fn backprop_cycle(&self, cycle: CycleId, key: &Key, outside: &mut [S]) -> Result<(), Halt> {
        let DiagonalChart { plan, listed, .. } = self.chart;
        let mut slots = Vec::new();
        let mut factors = Vec::new();
        for member in plan.cycle_members(key.array, cycle).map(ArrayId::new) {
            let node = listed.settled_node(member, &key.boundaries);
            slots.push(node.map(|node| self.slot(node)));
            factors.push(node.and_then(|_| plan.factor(self.pass.input, member, &key.boundaries)));
        }
        cycles::close_backwards_with_factors(self.pass, cycle, &factors, outside, &slots)
    }

    fn backprop_edges(&mut self, node: NodeId, outside: &mut [S]) {
        let DiagonalChart { plan, listed, .. } = self.chart;
        let parent = outside[self.slot(node)].clone();
        for edge in listed.edges_into(node) {
            let step = edge.step as usize;
            let trigger = &listed.values[edge.trigger];
            let stored = edge.stored.map_or(S::one(), |stored| listed.values[stored].clone());
            self.uses[step].add_product(&parent, &trigger.times(&stored));
            self.meter.work += S::COST;
            // The solver has already passed down what a loop gives.
            if plan.compiled.steps[plan.listed.steps[step].id].kind == Kind::Loop {
                continue;
            }
            let share = parent.times(&self.weights[step]);
            outside[self.slot(edge.trigger)].add_product(&share, &stored);
            if let Some(stored) = edge.stored {
                outside[self.slot(stored)].add_product(&share, trigger);
            }
        }
    }
}
