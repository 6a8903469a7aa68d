//! Fills the chart: visits every item in order, and applies the steps that it triggers.

use std::ops::Range;

use multiversion::multiversion;

use super::{
    Chart, Halt, Program, RowId, Scratch, WORD,
    address::{Addresses, Aim},
    agenda::Open,
    directory::ABSENT,
    index::{Entry, Index},
    layer::Layer,
    program::Join,
    rows::Lanes,
    size,
};
use crate::{
    Limit,
    compile::{CycleId, Kind, Layout, StepId},
    limits::Budget,
    tables::widen,
    values::{Semiring, Valuation},
};

/// Roughly how many row operations pass between two looks at the budget.
pub(super) const PATIENCE: usize = 1 << 15;

/// Offsets into the chart's tables are 32 bits wide.
const ADDRESSABLE_BYTES: usize = 15 << 30;

/// The chart of a sentence whose words have the values in `words`.
pub(crate) fn fill<S: Semiring>(
    program: &Program,
    valuation: &Valuation<S>,
    words: &[S],
    scratch: &mut Scratch,
    budget: &Budget,
) -> Result<Chart<S>, Halt> {
    scratch.index.reset(program);
    let mut sweep = Sweep {
        program,
        valuation,
        budget,
        chart: Chart::new(),
        index: &mut scratch.index,
        target: Target {
            program,
            layer: Layer::new(program),
            addresses: Addresses::new(program, &mut scratch.rows),
        },
        work: 0,
        heap_bytes: 0,
    };
    for (position, word) in program.words.iter().enumerate().rev() {
        let Some(word) = *word else { continue };
        let (Target { layer, addresses, .. }, lane) = (&mut sweep.target, position + 1);
        layer.start(position as u32);
        addresses.start_layer(position as u32);
        let draft = layer.create(word, &[position as u32], lane / WORD..lane / WORD + 1);
        layer.add_item(draft, lane, &words[position]);
        visit(&mut sweep, 1)?;
    }
    Ok(sweep.chart)
}

struct Sweep<'p, S> {
    program: &'p Program,
    valuation: &'p Valuation<S>,
    budget: &'p Budget,
    chart: Chart<S>,
    index: &'p mut Index,
    target: Target<'p, S>,
    work: usize,
    heap_bytes: usize,
}

/// Visits the items whose boundaries begin with the first `key_length` of where the sweep stands.
///
/// It recurses once for each string of an item, and fan-out is limited.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn visit<S: Semiring>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
    let mut lane = sweep.target.layer.agenda.here[key_length - 1] as usize;
    loop {
        let layer = &mut sweep.target.layer;
        let waiting = layer.agenda.peek(key_length).map(|position| position as usize);
        let item = layer.next_lane(key_length, lane + 1, waiting.unwrap_or(sweep.program.length()));
        let Some(next) = item.or(waiting) else { break };
        lane = next;
        (layer.agenda.here[key_length], layer.agenda.depth) = (lane as u32, key_length + 1);
        if waiting == Some(lane) {
            layer.advance(key_length);
        }
        if item.is_some() {
            sweep.settle_lane(key_length, lane)?;
        }
        while let Some(start) = sweep.target.layer.agenda.peek(key_length + 1) {
            sweep.target.layer.agenda.here[key_length + 1] = start;
            sweep.target.layer.advance(key_length + 1);
            visit(sweep, key_length + 2)?;
        }
    }
    sweep.finish_rows(key_length)
}

impl<'p, S: Semiring> Sweep<'p, S> {
    /// Settles the items that have the boundaries where the sweep stands, children before the relations that copy them.
    #[inline(always)]
    fn settle_lane(&mut self, key_length: usize, lane: usize) -> Result<(), Halt> {
        let (mut at, mut solved) = (0, None);
        while let Some(&row) = self.target.layer.agenda.open[key_length].get(at) {
            let layer = &mut self.target.layer;
            let relation = &self.program.relations[row.relation];
            if layer.word(row.draft, lane / WORD) >> (lane % WORD) & 1 == 0 {
                at += 1;
            } else if layer.agenda.here[1] - layer.agenda.here[0] > relation.max_span {
                layer.remove_item(row.draft, lane);
            } else if let Some(cycle) = relation.cycle.filter(|&cycle| solved != Some(cycle)) {
                solved = Some(cycle);
                at = self.solve_cycle(row, cycle, key_length, lane);
            } else {
                self.settle_item(row, lane)?;
                // Its steps may have opened rows before it.
                while self.target.layer.agenda.open[key_length][at].draft != row.draft {
                    at += 1;
                }
                at += 1;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn settle_item(&mut self, row: Open, lane: usize) -> Result<(), Halt> {
        let (program, target) = (self.program, &mut self.target);
        let mut value = S::ZERO;
        if S::VALUED {
            let settled = target.layer.value(row.draft, lane).settle();
            settled
                .map_err(|bits| Halt::OutOfRange { bits_per_word: bits / f64::from(size(target.here())) })?;
            value = target.layer.value(row.draft, lane).clone();
            self.heap_bytes += value.heap_bytes();
        }
        for join in program.joins(&program.relations[row.relation].item_joins) {
            let layout = program.layout(join.layout);
            let partners = self.index.partners(program, join, layout, target.here());
            if partners.is_empty() || join.kind == Kind::Loop {
                continue;
            }
            for output in &program.outputs[widen(&join.outputs)] {
                let Some(aim) = target.aim(output.parent, layout) else { continue };
                let scale = value.times(step_value(self.valuation, output.step));
                if join.kind == Kind::Copy {
                    target.add_item(&aim, lane, &scale);
                    continue;
                }
                for &Entry { half, payload } in partners {
                    let lanes = self.chart.lanes(RowId::new(payload as usize));
                    target.add_lanes(&aim, half, &self.index.halves, &scale, &lanes);
                }
                self.work += partners.len();
            }
        }
        self.spend(1)
    }

    /// Gives every member of a cycle its item, and says where the first of them is among the open rows.
    #[cold]
    fn solve_cycle(&mut self, entry: Open, cycle: CycleId, key_length: usize, lane: usize) -> usize {
        let (program, target) = (self.program, &mut self.target);
        let members = program.cycle_members(entry.relation, cycle);
        let layout = program.layout(program.compiled.steps[program.compiled.cycles[cycle].steps[0]].layout);
        let add = |member| {
            let aim = target.aim(super::ActiveId::new(member), layout)?;
            target.add_item(&aim, lane, &S::ZERO)
        };
        // A member that is refused is a symbol, and the rest serve only to build it.
        let drafts: Option<Vec<u32>> = members.clone().map(add).collect();
        if let Some(drafts) = drafts.filter(|_| S::VALUED) {
            let take = |&draft: &u32| {
                let mut value = std::mem::replace(target.layer.value(draft, lane), S::ZERO);
                // A value out of range is reported when its item is settled.
                _ = value.settle();
                value
            };
            let mut values: Vec<S> = drafts.iter().map(take).collect();
            self.valuation.cycles[cycle].solve(&mut values);
            drafts.iter().zip(values).for_each(|(&draft, value)| *target.layer.value(draft, lane) = value);
        }
        target.layer.agenda.open[key_length].partition_point(|row| row.relation.index() < members.start)
    }

    /// Moves the open rows with keys of this length into the chart, and applies the steps that take their lanes.
    #[inline(always)]
    fn finish_rows(&mut self, key_length: usize) -> Result<(), Halt> {
        self.target.layer.agenda.depth = key_length;
        while let Some(open) = self.target.layer.agenda.open[key_length].pop() {
            let Some(row) = self.target.layer.finish(open.draft, &mut self.chart) else { continue };
            self.index.file(self.program, &self.chart, row);
            for join in self.program.joins(&self.program.relations[open.relation].row_joins) {
                self.wrap(join, row);
            }
            self.spend(1)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn wrap(&mut self, join: &Join, row: RowId) {
        let (program, target) = (self.program, &mut self.target);
        let layout = program.layout(join.layout);
        let partners = self.index.partners(program, join, layout, target.here());
        if partners.is_empty() {
            return;
        }
        let (lanes, halves) = (self.chart.lanes(row), &self.index.halves);
        for output in &program.outputs[widen(&join.outputs)] {
            let Some(aim) = target.aim(output.parent, layout).filter(|aim| target.takes(aim, &lanes)) else {
                continue;
            };
            let weight = step_value(self.valuation, output.step);
            self.work += partners.len();
            if !S::VALUED && program.width == 1 && aim.parent.region.dense {
                target.add_word(&aim, partners, &lanes);
            } else if join.kind == Kind::Merge || !S::VALUED {
                partners.iter().for_each(|entry| target.add_lanes(&aim, entry.half, halves, weight, &lanes));
            } else {
                for &Entry { half, payload } in partners {
                    let scale = self.chart.values[payload as usize].times(weight);
                    target.add_lanes(&aim, half, halves, &scale, &lanes);
                }
            }
        }
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work += work;
        if self.work < PATIENCE { Ok(()) } else { self.check_budget() }
    }

    #[cold]
    fn check_budget(&mut self) -> Result<(), Halt> {
        self.work = 0;
        let tables = self.program.bytes() + self.index.bytes() + self.target.addresses.directory.bytes();
        let bytes = tables + self.chart.bytes() + self.target.layer.bytes() + self.heap_bytes;
        if bytes > ADDRESSABLE_BYTES {
            return Err(Halt::Failed(Limit::Memory(ADDRESSABLE_BYTES).into()));
        }
        Ok(self.budget.check(bytes)?)
    }
}

#[inline(always)]
fn step_value<S: Semiring>(valuation: &Valuation<S>, step: StepId) -> &S {
    &valuation.steps[step]
}

/// Where steps write: the layer, and the way to its rows.
struct Target<'p, S> {
    program: &'p Program,
    layer: Layer<'p, S>,
    addresses: Addresses<'p>,
}

impl<'p, S: Semiring> Target<'p, S> {
    #[inline(always)]
    fn here(&self) -> &[u32] {
        &self.layer.agenda.here[..self.layer.agenda.depth]
    }

    #[inline(always)]
    fn aim(&mut self, parent: super::ActiveId, layout: &'p Layout) -> Option<Aim<'p>> {
        self.addresses.aim(parent, layout, &self.layer.agenda.here)
    }

    /// Whether the parent may end at one of these lanes.
    #[inline(always)]
    fn takes(&self, aim: &Aim, lanes: &Lanes<S>) -> bool {
        let allowed = &self.program.allowed(aim.parent, aim.parent.key_length)[lanes.word_range()];
        allowed.iter().zip(lanes.words).any(|(allowed, word)| allowed & word != 0)
    }

    #[inline(always)]
    fn add_lanes(&mut self, aim: &Aim, half: u32, halves: &[u32], scale: &S, lanes: &Lanes<S>) {
        let mut draft = self.addresses.find(aim, half, halves);
        if draft == ABSENT && self.takes(aim, lanes) {
            draft = self.create(aim, half, lanes.word_range());
        }
        if self.layer.holds(draft) {
            self.layer.add_lanes(draft, scale, lanes);
        }
    }

    /// Gives the item's row, unless the item may not exist.
    #[inline(always)]
    fn add_item(&mut self, aim: &Aim, lane: usize, value: &S) -> Option<u32> {
        if !self.program.allows(aim.parent, aim.parent.key_length, lane as u32) {
            return None;
        }
        let mut draft = self.addresses.find(aim, 0, &[]);
        if draft == ABSENT {
            draft = self.create(aim, 0, lane / WORD..lane / WORD + 1);
        }
        self.layer.holds(draft).then(|| self.layer.add_item(draft, lane, value)).map(|()| draft)
    }

    /// [`Self::add_lanes`] for each partner, when a row is one word and has no values: a load and an OR each.
    #[inline(always)]
    fn add_word(&mut self, aim: &Aim, partners: &[Entry], lanes: &Lanes<S>) {
        let (mut partners, word) = (partners.iter(), lanes.words[0]);
        loop {
            let (slots, bits) = (self.addresses.directory.slots_from(aim.slot), &mut self.layer.bits[..]);
            let missing = partners.find(|entry| {
                let draft = slots[entry.half as usize].wrapping_sub(1);
                bits.get_mut(draft as usize).map(|bits| *bits |= word).is_none() && draft == ABSENT
            });
            let Some(entry) = missing else { return };
            self.add_lanes(aim, entry.half, &[], &S::ZERO, lanes);
        }
    }

    #[inline(never)]
    fn create(&mut self, aim: &Aim, half: u32, words: Range<usize>) -> u32 {
        let Some(key) = self.addresses.admit(aim, half) else { return ABSENT };
        let draft = self.layer.create(aim.id, key, words);
        self.addresses.file_admitted(aim, half, draft);
        draft
    }
}
