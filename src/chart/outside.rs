//! Outside weights: the sweep's own joins, replayed from last to first.

use std::cmp::Ordering;

use super::{
    Chart, Halt, Output, Program, RowId, Scratch,
    address::{Addresses, REFUSED},
    earlier,
    index::Index,
    meter::Meter,
};
use crate::{
    compile::{CycleId, Kind},
    limits::Budget,
    tables::widen,
    values::{Real, Valuation},
};

/// For each of the program's outputs, the summed weight of the parses, each counted as often as it uses that step.
///
/// `scratch` is as [`fill`](super::fill) left it.
pub(crate) fn step_uses<S: Real>(
    program: &Program,
    valuation: &Valuation<S>,
    (chart, goal): (&Chart<S>, RowId),
    scratch: &mut Scratch,
    budget: &Budget,
) -> Result<Vec<S>, Halt> {
    let bytes = 2 * chart.bytes() + scratch.index.bytes();
    budget.check(bytes)?;
    let mut replay = Replay {
        program,
        valuation,
        chart,
        index: &scratch.index,
        addresses: Addresses::new(program, &mut scratch.rows),
        outside: vec![S::ZERO; chart.values.len()],
        uses: vec![S::ZERO; program.outputs.len()],
        meter: Meter::new(budget, None),
    };
    replay.outside[chart.value_at(goal, program.length())] = S::one();
    let rows: Vec<RowId> = chart.rows().rev().collect();
    for layer in rows.chunk_by(|&a, &b| chart.key(a)[0] == chart.key(b)[0]) {
        replay.addresses.start_layer(chart.key(layer[0])[0]);
        layer
            .iter()
            .for_each(|&row| replay.addresses.file(chart.relation(row), chart.key(row), row.index() as u32));
        for moment in events(chart, layer).chunk_by(|a, b| order(chart, a, b).is_eq()) {
            replay.undo(moment)?;
            if replay.meter.is_due() {
                replay.meter.check(bytes)?;
            }
        }
    }
    Ok(replay.uses)
}

/// The settling of an item, or with the lane [`FINISHED`], the finishing of a row.
#[derive(Clone, Copy)]
struct Event {
    row: RowId,
    lane: u32,
}

const FINISHED: u32 = u32::MAX;

/// A layer's events, latest first.
fn events<S: Real>(chart: &Chart<S>, layer: &[RowId]) -> Vec<Event> {
    let mut events = Vec::new();
    for &row in layer {
        events.extend(
            chart
                .lanes(row)
                .items()
                .map(|lane| lane as u32)
                .chain([FINISHED])
                .map(|lane| Event { row, lane }),
        );
    }
    events.sort_unstable_by(|a, b| {
        order(chart, b, a).then_with(|| chart.relation(b.row).cmp(&chart.relation(a.row)))
    });
    events
}

fn order<S: Real>(chart: &Chart<S>, a: &Event, b: &Event) -> Ordering {
    let (left, right) = (chart.key(a.row), chart.key(b.row));
    let shorter = left.len().min(right.len());
    let next = |key: &[u32], event: &Event| (key.get(shorter).copied().unwrap_or(event.lane), key.len());
    earlier(left, right).then_with(|| next(left, a).cmp(&next(right, b)))
}

struct Replay<'p, S> {
    program: &'p Program,
    valuation: &'p Valuation<S>,
    chart: &'p Chart<S>,
    index: &'p Index,
    addresses: Addresses<'p>,
    /// Laid out as the chart's values are.
    outside: Vec<S>,
    uses: Vec<S>,
    meter: Meter<'p>,
}

impl<S: Real> Replay<'_, S> {
    /// Undoes the events of one list of boundaries, which come by falling relation.
    fn undo(&mut self, moment: &[Event]) -> Result<(), Halt> {
        let Event { row, lane } = moment[0];
        let here = self.chart.boundaries(row, lane as usize);
        if lane == FINISHED {
            moment.iter().for_each(|event| self.undo_row(event.row, &here));
            return Ok(());
        }
        let (program, chart) = (self.program, self.chart);
        let cycle = |event: &Event| program.relations[chart.relation(event.row)].cycle;
        for items in moment.chunk_by(|a, b| cycle(a).is_some() && cycle(a) == cycle(b)) {
            items.iter().for_each(|item| self.undo_item(item.row, &here, |kind| kind != Kind::Loop));
            if let Some(cycle) = cycle(&items[0]) {
                self.undo_cycle(cycle, items, &here);
            }
            for item in items {
                let settled = self.outside[chart.value_at(item.row, lane as usize)].settle();
                settled.map_err(|_| Halt::OutOfRange { bits_per_word: f64::NAN })?;
            }
        }
        Ok(())
    }

    fn undo_cycle(&mut self, cycle: CycleId, items: &[Event], here: &[u32]) {
        if items.len() < self.program.compiled.cycles[cycle].members.len() {
            return;
        }
        let places = items.iter().rev().map(|item| self.chart.value_at(item.row, item.lane as usize));
        let mut outside: Vec<S> = places.clone().map(|at| self.outside[at]).collect();
        self.valuation.cycles[cycle].solve_transposed(&mut outside);
        places.zip(outside).for_each(|(at, value)| self.outside[at] = value);
        items.iter().for_each(|item| self.undo_item(item.row, here, |kind| kind == Kind::Loop));
    }

    fn undo_item(&mut self, row: RowId, here: &[u32], wanted: impl Fn(Kind) -> bool) {
        let (chart, lane) = (self.chart, here[here.len() - 1] as usize);
        let item = chart.value_at(row, lane);
        let wanted = |kind: Kind| !kind.takes_trigger_rows() && wanted(kind);
        self.each_use(row, here, wanted, |replay, Use { kind, output, weight, parent, payload }| {
            if kind.takes_stored_rows() {
                replay.undo_product(output, weight, Some(item), RowId::new(payload), parent);
            } else if chart.lanes(parent).has(lane) {
                let passed = weight.times(&replay.outside[chart.value_at(parent, lane)]);
                replay.uses[output].add(&passed.times(&chart.values[item]));
                if kind == Kind::Copy {
                    replay.outside[item].add(&passed);
                }
            }
        });
    }

    fn undo_row(&mut self, row: RowId, here: &[u32]) {
        self.each_use(
            row,
            here,
            Kind::takes_trigger_rows,
            |replay, Use { kind, output, weight, parent, payload }| {
                replay.undo_product(output, weight, (kind == Kind::Wrap).then_some(payload), row, parent);
            },
        );
        // The kernel also wrote to lanes without an item, and this row is about to be read as a parent.
        let lanes = self.chart.lanes(row);
        for lane in (lanes.first..lanes.first + lanes.values.len()).filter(|&lane| !lanes.has(lane)) {
            self.outside[self.chart.value_at(row, lane)] = S::ZERO;
        }
    }

    fn each_use(
        &mut self,
        trigger: RowId,
        here: &[u32],
        wanted: impl Fn(Kind) -> bool,
        undo: impl Fn(&mut Self, Use<S>),
    ) {
        let (program, index) = (self.program, self.index);
        let relation = &program.relations[self.chart.relation(trigger)];
        let joins = program.joins(&relation.item_joins).iter().chain(program.joins(&relation.row_joins));
        for join in joins.filter(|join| wanted(join.kind)) {
            let layout = program.layout(join.layout);
            let partners = index.partners(program, join, layout, here);
            for output in widen(&join.outputs).filter(|_| !partners.is_empty()) {
                let Output { step, parent, .. } = program.outputs[output];
                let Some(aim) = self.addresses.aim(parent, layout, here) else { continue };
                self.meter.work += partners.len();
                for entry in partners {
                    let parent = self.addresses.find(&aim, entry.half, &index.halves);
                    if parent < REFUSED {
                        let (weight, payload) = (self.valuation.steps[step], entry.payload as usize);
                        undo(
                            self,
                            Use {
                                kind: join.kind,
                                output,
                                weight,
                                parent: RowId::new(parent as usize),
                                payload,
                            },
                        );
                    }
                }
            }
        }
    }

    /// Undoes `parent += weight * scalar * row`, where `scalar` is the place of an item's value.
    fn undo_product(&mut self, output: usize, weight: S, scalar: Option<usize>, row: RowId, parent: RowId) {
        let chart = self.chart;
        let (own, parents) = (chart.lanes(row), chart.lanes(parent));
        let first = own.first.max(parents.first);
        let end = (own.first + own.values.len()).min(parents.first + parents.values.len());
        if first >= end {
            return;
        }
        let lanes = |row| chart.value_at(row, first)..chart.value_at(row, end);
        let inside = &chart.values[lanes(row)];
        let Ok([into, from]) = self.outside.get_disjoint_mut([lanes(row), lanes(parent)]) else { return };
        let factor = scalar.map_or(S::one(), |at| chart.values[at]);
        let passed = weight.times(&S::dot(from, inside));
        S::add_scaled(into, &weight.times(&factor), from);
        self.uses[output].add(&passed.times(&factor));
        scalar.inspect(|&at| self.outside[at].add(&passed));
    }
}

/// One application of a step during the sweep.
struct Use<S> {
    kind: Kind,
    output: usize,
    weight: S,
    parent: RowId,
    payload: usize,
}
