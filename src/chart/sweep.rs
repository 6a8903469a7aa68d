//! Fills the chart: visits every item in order, and settles it.

use multiversion::multiversion;

use super::{
    ActiveId, Chart, Halt, Program, Scratch, WORD,
    agenda::Open,
    enclose::{Matrix, Waiting},
    index::Index,
    meter::Meter,
    size,
    target::Target,
};
use crate::{
    compile::{CycleId, Kind},
    limits::Budget,
    values::{Semiring, Valuation},
};

/// The chart of a sentence whose words have the values in `words`. See [`Meter::forecast`] for `allowance`.
pub(crate) fn fill<S: Semiring>(
    program: &Program,
    valuation: &Valuation<S>,
    words: &[S],
    allowance: Option<f64>,
    scratch: &mut Scratch,
    budget: &Budget,
) -> Result<Chart<S>, Halt> {
    scratch.index.reset(program);
    let mut sweep = Sweep {
        program,
        valuation,
        chart: Chart::new(),
        index: &mut scratch.index,
        target: Target::new(program, &mut scratch.rows),
        enclosing: Vec::new(),
        matrix: Matrix::new(),
        meter: Meter::new(budget, allowance),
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

pub(super) struct Sweep<'p, S> {
    pub program: &'p Program,
    pub valuation: &'p Valuation<S>,
    pub chart: Chart<S>,
    pub index: &'p mut Index,
    pub target: Target<'p, S>,
    pub enclosing: Vec<Waiting>,
    pub matrix: Matrix,
    pub meter: Meter<'p>,
    /// What the chart's values hold outside their lanes.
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
        let enclosing = sweep.enclosing.len();
        while let Some(start) = sweep.target.layer.agenda.peek(key_length + 1) {
            sweep.target.layer.agenda.here[key_length + 1] = start;
            sweep.target.layer.advance(key_length + 1);
            visit(sweep, key_length + 2)?;
        }
        if S::STRIDE > 0 && sweep.enclosing.len() > enclosing {
            sweep.enclose(enclosing, key_length + 2);
        }
    }
    finish_rows(sweep, key_length)
}

/// Moves the open rows with keys of this length into the chart, and applies the steps that wait for whole rows.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn finish_rows<S: Semiring>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
    let program = sweep.program;
    sweep.target.layer.agenda.depth = key_length;
    while let Some(open) = sweep.target.layer.agenda.close(key_length) {
        let relation = &program.relations[open.relation];
        if relation.settles_alone {
            sweep.settle_row(open, sweep.target.here()[key_length - 1] as usize)?;
        }
        let Some(row) = sweep.target.layer.finish(open.draft, &mut sweep.chart) else { continue };
        sweep.index.file(program, &sweep.chart, row, &mut sweep.target.layer.agenda.here[..=key_length]);
        for join in program.joins(&relation.row_joins) {
            if join.kind == Kind::Extend {
                sweep.extend_each(join, row, key_length)?;
            } else if S::STRIDE == 0 || !program.layout(join.layout).encloses {
                sweep.wrap(join, row);
            }
        }
        if S::STRIDE > 0 && relation.encloses {
            sweep.enclosing.push(Waiting { relation: open.relation, row });
        }
        sweep.spend(1)?;
    }
    Ok(())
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
        let (program, value) = (self.program, self.settle_value(row, lane)?);
        for join in program.joins(&program.relations[row.relation].item_joins) {
            match join.kind {
                Kind::Loop => {}
                Kind::Copy => self.copy(join, lane, &value),
                _ => self.extend(join, &value),
            }
        }
        self.spend(1)
    }

    /// Settles a whole row whose items add to no other open row. Its only steps append a stored row to it.
    #[inline(always)]
    fn settle_row(&mut self, row: Open, key_end: usize) -> Result<(), Halt> {
        let (program, layer) = (self.program, &self.target.layer);
        let joins = program.joins(&program.relations[row.relation].item_joins);
        let mut next = layer.item_after(row.draft, key_end).filter(|_| S::VALUED || !joins.is_empty());
        while let Some(lane) = next {
            if S::STRIDE > 0 && self.target.layer.is_full_after(row.draft, lane) {
                break;
            }
            let value = self.settle_value(row, lane)?;
            for join in joins {
                for entry in join.index.map_or(&[][..], |region| self.index.beginning_at(region, lane as u32))
                {
                    for output in program.outputs(join) {
                        let scale = value.times(&self.valuation.steps[output.step]);
                        self.target.layer.add_lanes(row.draft, &scale, &self.chart.lanes(entry.row()));
                    }
                }
            }
            self.spend(1)?;
            next = self.target.layer.item_after(row.draft, lane);
        }
        Ok(())
    }

    /// The final value of an item of a row whose key is where the sweep stands.
    #[inline(always)]
    fn settle_value(&mut self, row: Open, lane: usize) -> Result<S, Halt> {
        if !S::VALUED {
            return Ok(S::ZERO);
        }
        let value = self.target.layer.value(row.draft, lane);
        if let Err(bits) = value.settle() {
            let words = size(self.target.layer.key(row.draft), lane as u32);
            return Err(Halt::OutOfRange { bits_per_word: bits / f64::from(words) });
        }
        self.heap_bytes += value.heap_bytes();
        Ok(value.clone())
    }

    /// Gives every member of a cycle its item, and says where the first of them is among the open rows.
    #[cold]
    fn solve_cycle(&mut self, entry: Open, cycle: CycleId, key_length: usize, lane: usize) -> usize {
        let (program, target) = (self.program, &mut self.target);
        let members = program.cycle_members(entry.relation, cycle);
        let layout = program.layout(program.compiled.steps[program.compiled.cycles[cycle].steps[0]].layout);
        let add = |member| {
            let aim = target.aim(ActiveId::new(member), layout)?;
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

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() { self.check_meter() } else { Ok(()) }
    }

    #[cold]
    fn check_meter(&mut self) -> Result<(), Halt> {
        let Self { program, chart, index, target, heap_bytes, .. } = self;
        let tables = program.bytes() + index.bytes() + target.addresses.directory.bytes();
        self.meter.check(tables + chart.bytes() + target.layer.bytes() + *heap_bytes)?;
        self.meter.forecast(program.length(), target.layer.agenda.here[0] as usize)
    }
}
