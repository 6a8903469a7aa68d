//! Fills the chart: visits every item in order, and applies the steps that it triggers.

use multiversion::multiversion;

use super::{
    ActiveId, Chart, Halt, Program, RowId, Scratch, WORD,
    agenda::Open,
    enclose::{Matrix, Waiting},
    index::Index,
    program::Join,
    rows::Lanes,
    size,
    target::Target,
};
use crate::{
    Limit,
    compile::{CycleId, Kind},
    limits::Budget,
    values::{Semiring, Valuation},
};

/// Roughly how many row operations pass between two looks at the budget.
pub(super) const PATIENCE: usize = 1 << 15;

/// With fewer words than this to go, starting again saves nothing.
const NEARLY_DONE: usize = 3;

/// Offsets into the chart's tables are 32 bits wide.
const ADDRESSABLE_BYTES: usize = 15 << 30;

/// The chart of a sentence whose words have the values in `words`.
///
/// With a `pace`, it gives up once it has taken more row operations than that for each cubed word that it has passed,
/// unless it is nearly done.
pub(crate) fn fill<S: Semiring>(
    program: &Program,
    valuation: &Valuation<S>,
    words: &[S],
    pace: Option<f64>,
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
        target: Target::new(program, &mut scratch.rows),
        enclosing: Vec::new(),
        matrix: Matrix::new::<S>(),
        work: 0,
        earlier_work: 0,
        pace,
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
    enclosing: Vec<Waiting>,
    matrix: Matrix,
    /// Row operations since the last look at the budget.
    work: usize,
    earlier_work: usize,
    pace: Option<f64>,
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
    fn copy(&mut self, join: &Join, lane: usize, value: &S) {
        let layout = self.program.layout(join.layout);
        for output in self.program.outputs(join) {
            if let Some(aim) = self.target.aim(output.parent, layout) {
                self.target.add_item(&aim, lane, &value.times(&self.valuation.steps[output.step]));
            }
        }
    }

    /// The item where the sweep stands, times rows of the stored child.
    #[inline(always)]
    fn extend(&mut self, join: &Join, value: &S) {
        let (program, chart, target) = (self.program, &self.chart, &mut self.target);
        let layout = program.layout(join.layout);
        let partners = self.index.partners(program, join, layout, &target.layer.agenda.here);
        if partners.is_empty() {
            return;
        }
        for output in program.outputs(join) {
            let Some(aim) = target.aim(output.parent, layout) else { continue };
            let scale = value.times(&self.valuation.steps[output.step]);
            target.add_products(
                &aim,
                partners,
                &self.index.halves,
                #[inline(always)]
                |entry| (scale.clone(), chart.lanes(entry.row())),
            );
            self.work += partners.len();
        }
    }

    #[inline(always)]
    fn extend_each(&mut self, join: &Join, row: RowId, key_length: usize) -> Result<(), Halt> {
        let mut lane = 0;
        while let Some(next) = self.chart.lanes(row).item_after(lane) {
            (lane, self.target.layer.agenda.here[key_length]) = (next, next as u32);
            self.extend(join, &self.chart.value(row, lane));
            self.spend(1)?;
        }
        Ok(())
    }

    /// Applies the steps that waited for all the rows with keys of this length, from the `first` of those on.
    #[inline(always)]
    fn enclose(&mut self, first: usize, key_length: usize) {
        let (program, chart, target) = (self.program, &self.chart, &mut self.target);
        // Stored rows are filed under lane 0.
        (target.layer.agenda.here[key_length - 1], target.layer.agenda.depth) = (0, key_length - 1);
        self.enclosing[first..].sort_by_key(|waiting| waiting.relation);
        for rows in self.enclosing[first..].chunk_by(|a, b| a.relation == b.relation) {
            self.matrix.load(chart, rows);
            for join in program.joins(&program.relations[rows[0].relation].row_joins) {
                let layout = program.layout(join.layout);
                for output in program.outputs(join).iter().filter(|_| layout.encloses) {
                    let Some(aim) = target.aim(output.parent, layout) else { continue };
                    let partners = self.index.partners(program, join, layout, &target.layer.agenda.here);
                    for entry in partners {
                        let union = self.matrix.union_at(&chart.lanes(entry.row()));
                        let lanes = Lanes { first: 0, words: &union[..S::STRIDE], values: &[] };
                        let draft = target.addresses.find(&aim, entry.half, &self.index.halves);
                        target.add_lanes(&aim, entry.half, draft, &S::ZERO, &lanes);
                    }
                    self.work += partners.len();
                }
            }
        }
        self.enclosing.truncate(first);
    }

    /// A finished row, times items of the stored child.
    #[inline(always)]
    fn wrap(&mut self, join: &Join, row: RowId) {
        let (program, chart, target) = (self.program, &self.chart, &mut self.target);
        let layout = program.layout(join.layout);
        let partners = self.index.partners(program, join, layout, target.here());
        if partners.is_empty() {
            return;
        }
        let lanes = chart.lanes(row);
        for output in program.outputs(join) {
            let Some(aim) = target.aim(output.parent, layout).filter(|aim| target.takes(aim, &lanes)) else {
                continue;
            };
            let weight = &self.valuation.steps[output.step];
            let has_value = S::VALUED && join.kind == Kind::Wrap;
            target.add_products(
                &aim,
                partners,
                &self.index.halves,
                #[inline(always)]
                |entry| {
                    let scale = if has_value {
                        chart.values[entry.payload as usize].times(weight)
                    } else {
                        weight.clone()
                    };
                    (scale, lanes)
                },
            );
            self.work += partners.len();
        }
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work += work;
        if self.work < PATIENCE { Ok(()) } else { self.check_budget() }
    }

    #[cold]
    fn check_budget(&mut self) -> Result<(), Halt> {
        self.earlier_work += std::mem::take(&mut self.work);
        let words_left = self.target.layer.agenda.here[0] as usize;
        let cube = ((self.program.length() - words_left) as f64).powi(3);
        if words_left >= NEARLY_DONE && self.pace.is_some_and(|pace| self.earlier_work as f64 > pace * cube) {
            return Err(Halt::TooSlow);
        }
        let tables = self.program.bytes() + self.index.bytes() + self.target.addresses.directory.bytes();
        let bytes = tables + self.chart.bytes() + self.target.layer.bytes() + self.heap_bytes;
        if bytes > ADDRESSABLE_BYTES {
            return Err(Halt::Failed(Limit::Memory(ADDRESSABLE_BYTES).into()));
        }
        Ok(self.budget.check(bytes)?)
    }
}
