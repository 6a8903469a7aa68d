//! Fills the chart: visits every item in order, and settles it.
//!
//! The order is that of nested loops, two for each string. In the layer that starts at 0, with items `A(0,1)`, `A(0,2)`
//! and `B(0,1, 3,4)`:
//!
//! ```text
//! visit 0           lane 1: settle A(0,1)
//!   visit 0,1,3       lane 4: settle B(0,1, 3,4), and then finish the row B(0,1, 3,·)
//!                   lane 2: settle A(0,2), and then finish the row A(0,·)
//! ```
//!
//! To *settle* an item is to take its value as final, and to apply the steps that [fire by item](Kind::fires_by_item).
//! Its other steps wait until its row is finished. All of them add only to items that come later.

use std::sync::Arc;

use super::{
    ActiveId, Halt, Program, RowChart, RowTables,
    agenda::{Agenda, OpenRow},
    enclose::{Enclosing, Matrix},
    index::Index,
    meter::Meter,
    size,
    target::Target,
};
use crate::{
    chart::{Pass, cycles, vectorized::vectorized},
    compile::{CycleId, Kind, StepId},
    values::Valued,
    weight::Weight,
};

/// How far a sweep has come.
pub(crate) struct Progress {
    /// It is done with this many words at the end of the input.
    pub words: usize,
    /// In operations on a row.
    pub work: usize,
}

/// `watch` is called between layers, once there has been some work, and may stop the sweep.
pub(in crate::chart) fn fill<S: Valued>(
    program: &Arc<Program>,
    pass: &Pass<S>,
    watch: &mut dyn FnMut(&Progress) -> Result<(), Halt>,
    tables: &mut RowTables,
) -> Result<RowChart<S>, Halt> {
    tables.index.reset(program);
    let mut sweep = Sweep {
        program,
        pass,
        weights: &program.weights(pass)?,
        chart: RowChart::new(program),
        index: &mut tables.index,
        target: Target::new(program, &mut tables.rows),
        enclosing: Vec::new(),
        matrix: Matrix::new(S::STRIDE),
        meter: Meter::new(pass.budget),
        heap_bytes: 0,
    };
    debug_assert!(pass.input.seeds.is_sorted_by_key(|seed| seed.start));
    let mut end = pass.input.seeds.len();
    for seeds in pass.input.seeds.chunk_by(|a, b| a.start == b.start).rev() {
        let numbers = end - seeds.len()..end;
        end = numbers.start;
        sweep.target.layer.start(seeds[0].start);
        sweep.target.addresses.start_layer(seeds[0].start);
        for (seed, number) in seeds.iter().zip(numbers) {
            if let Some(relation) = program.seeds[number] {
                sweep.target.add_seed(relation, seed.span(), &pass.seed_values[number]);
            }
        }
        visit(&mut sweep, 1)?;
        if S::HAS_RANGE {
            sweep.chart.magnitudes.check_fading()?;
        }
        if sweep.meter.has_been_checked() {
            watch(&Progress { words: program.length - seeds[0].start as usize, work: sweep.meter.total() })?;
        }
    }
    Ok(sweep.chart)
}

impl Program {
    /// What each output multiplies its children by. Those within a cycle are left to the solver, and have zero.
    pub(super) fn weights<S: Valued>(&self, pass: &Pass<S>) -> Result<Vec<S>, Halt> {
        let is_applied = |step: StepId| S::VALUED && self.compiled.steps[step].kind != Kind::Loop;
        let weight = |step| if is_applied(step) { pass.step(step) } else { Ok(S::ZERO) };
        self.outputs.iter().map(|output| weight(output.step)).collect()
    }
}

pub(super) struct Sweep<'p, S: Valued> {
    pub program: &'p Program,
    pass: &'p Pass<'p, S>,
    pub weights: &'p [S],
    pub chart: RowChart<S>,
    pub index: &'p mut Index,
    pub target: Target<'p, S>,
    pub enclosing: Vec<Enclosing>,
    pub matrix: Matrix,
    pub meter: Meter<'p>,
    /// What the chart's values hold outside their lanes.
    heap_bytes: usize,
}

vectorized! {
    fn visit<S>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
        visit_items(sweep, key_length)
    }
}

vectorized! {
    fn finish_rows<S>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
        finish_open_rows(sweep, key_length)
    }
}

/// Visits the items whose boundaries begin with the first `key_length` of where the sweep stands.
///
/// It recurses once for each string of an item, and fan-out is limited.
#[inline(always)]
fn visit_items<S: Valued>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
    if S::STRIDE > 0 && key_length == sweep.program.longest_key && sweep.program.refuses_none {
        sweep.settle_together(key_length);
        return finish_rows(sweep, key_length);
    }
    let mut lane = sweep.agenda().here[key_length - 1] as usize;
    loop {
        let layer = &mut sweep.target.layer;
        // The next stop is the nearer of an item in an open row, and a place where rows with longer keys wait.
        let waiting = layer.agenda.peek(key_length).map(|position| position as usize);
        let item = layer.next_lane(key_length, lane + 1, waiting.unwrap_or(sweep.program.length));
        let Some(next) = item.or(waiting) else { break };
        lane = next;
        layer.agenda.stand_at(key_length, lane as u32);
        layer.agenda.depth = key_length + 1;
        if waiting == Some(lane) {
            layer.advance(key_length);
        }
        if item.is_some() {
            sweep.settle_lane(key_length, lane)?;
        }
        let enclosing = sweep.enclosing.len();
        // The rows that have another string after this end, by falling start of that string.
        while let Some(start) = sweep.agenda().peek(key_length + 1) {
            sweep.agenda().stand_at(key_length + 1, start);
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
#[inline(always)]
fn finish_open_rows<S: Valued>(sweep: &mut Sweep<S>, key_length: usize) -> Result<(), Halt> {
    let program = sweep.program;
    sweep.agenda().depth = key_length;
    while let Some(open) = sweep.agenda().close(key_length) {
        let relation = &program.relations[open.relation];
        if relation.settles_alone {
            sweep.settle_row(open, sweep.target.here()[key_length - 1] as usize)?;
        }
        let is_read_again = !relation.indexes.is_empty() || !relation.row_joins.is_empty();
        if !S::VALUED && !is_read_again && sweep.pass.seeks_only_goal && sweep.target.here()[0] > 0 {
            // No step will want this row, and the goal is not in it, since that starts at 0.
            continue;
        }
        let Some(row) = sweep.target.layer.finish(open.draft, &mut sweep.chart) else { continue };
        sweep.index.file(program, &sweep.chart, row, sweep.target.key_with_spare_lane(key_length));
        for join in program.joins(&relation.row_joins) {
            if join.kind == Kind::Extend {
                sweep.each_item_times_rows(join, row, key_length)?;
            } else if S::STRIDE == 0 || !program.encloses(program.layout(join.layout)) {
                sweep.row_times_items(join, row);
            }
        }
        if S::STRIDE > 0 && relation.encloses {
            sweep.enclosing.push(Enclosing { relation: open.relation, row });
        }
        sweep.spend(1)?;
    }
    Ok(())
}

impl<'p, S: Valued> Sweep<'p, S> {
    #[inline(always)]
    pub fn agenda(&mut self) -> &mut Agenda {
        &mut self.target.layer.agenda
    }

    #[inline(always)]
    pub fn open_rows(&self, key_length: usize) -> &[OpenRow] {
        self.target.layer.open_rows(key_length)
    }

    /// Settles the items that have the boundaries where the sweep stands, children before the relations that copy them.
    #[inline(always)]
    fn settle_lane(&mut self, key_length: usize, lane: usize) -> Result<(), Halt> {
        let mut at = 0;
        let mut solved = None;
        // Where an item is removed, `at` stays: the next round finds no item there, and moves on.
        while let Some(&row) = self.open_rows(key_length).get(at) {
            let layer = &mut self.target.layer;
            let relation = &self.program.relations[row.relation];
            if !layer.has_item(row.draft, lane) {
                at += 1;
            } else if layer.agenda.first_span() > relation.max_span {
                layer.remove_item(row.draft, lane);
            } else if let Some(cycle) = relation.cycle.filter(|&cycle| solved != Some(cycle)) {
                solved = Some(cycle);
                at = self.solve_cycle(row, cycle, key_length, lane)?;
            } else if relation.has_factors && relation.cycle.is_none() && !self.apply_factor(row, lane) {
                // A cycle's members had their factors from the solver.
                self.target.layer.remove_item(row.draft, lane);
            } else {
                self.settle_item(row, lane)?;
                // Its steps may have opened rows before it.
                while self.open_rows(key_length)[at].draft != row.draft {
                    at += 1;
                }
                at += 1;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn settle_item(&mut self, row: OpenRow, lane: usize) -> Result<(), Halt> {
        let program = self.program;
        let value = self.settle_value(row, lane)?;
        for join in program.joins(&program.relations[row.relation].item_joins) {
            match join.kind {
                Kind::Loop => {}
                Kind::Copy => self.copy(join, lane, &value),
                _ => self.item_times_rows(join, &value),
            }
        }
        self.spend(1)
    }

    /// Settles a whole row whose items add to no other open row. Its only steps append a stored row to it.
    #[inline(always)]
    fn settle_row(&mut self, row: OpenRow, key_end: usize) -> Result<(), Halt> {
        let program = self.program;
        let layer = &self.target.layer;
        let joins = program.joins(&program.relations[row.relation].item_joins);
        let mut next = layer.item_after(row.draft, key_end).filter(|_| S::VALUED || !joins.is_empty());
        while let Some(lane) = next {
            if S::STRIDE > 0 && self.target.layer.is_full_after(row.draft, lane) {
                break;
            }
            let value = self.settle_value(row, lane)?;
            for join in joins {
                let region = join.index.expect("a row that settles alone only appends");
                debug_assert!(program.outputs(join).iter().all(|output| output.parent == row.relation));
                for entry in self.index.beginning_at(region, lane as u32) {
                    for (_, weight) in program.weighted(join, self.weights) {
                        let scale = value.times(weight);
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
    fn settle_value(&mut self, row: OpenRow, lane: usize) -> Result<S, Halt> {
        if !S::VALUED {
            return Ok(S::ZERO);
        }
        let words = if S::HAS_RANGE { size(self.target.layer.key(row.draft), lane as u32) } else { 0 };
        let value = self.target.layer.value(row.draft, lane);
        self.pass.perturb(value);
        value.ready();
        if S::HAS_RANGE || !S::IS_FLOAT {
            self.chart.magnitudes.note(std::slice::from_ref(value), 1, words);
            self.chart.magnitudes.check_overflow()?;
        }
        // A large number also takes long to multiply, so its size counts as work.
        self.heap_bytes += value.heap_bytes();
        self.meter.work += value.heap_bytes();
        Ok(value.clone())
    }

    /// What the input multiplies the item where the sweep stands by, or `None` if it forbids it.
    fn factor(&self, relation: ActiveId) -> Option<Weight> {
        self.pass.input.factor(self.program.relations[relation].id, self.target.here())
    }

    /// False if the item is forbidden.
    #[cold]
    fn apply_factor(&mut self, row: OpenRow, lane: usize) -> bool {
        let Some(factor) = self.factor(row.relation) else { return false };
        if S::VALUED {
            let value = self.target.layer.value(row.draft, lane);
            *value = value.times(&S::of(factor));
        }
        true
    }

    /// Gives the members of a cycle their items, and says where the first of them is among the open rows.
    #[cold]
    fn solve_cycle(
        &mut self,
        entry: OpenRow,
        cycle: CycleId,
        key_length: usize,
        lane: usize,
    ) -> Result<usize, Halt> {
        let program = self.program;
        let members = program.cycle_members(entry.relation, cycle);
        let first_open = |sweep: &Self| {
            sweep.open_rows(key_length).partition_point(|row| row.relation.index() < members.start)
        };
        let first = first_open(self);
        let layer = &mut self.target.layer;
        let mut values: Vec<Option<S>> = vec![None; members.len()];
        for at in first..layer.open_rows(key_length).len() {
            let row = layer.open_rows(key_length)[at];
            let Some(value) = values.get_mut(row.relation.index() - members.start) else { break };
            if layer.has_item(row.draft, lane) {
                *value = Some(layer.remove_item(row.draft, lane));
            }
        }
        let here = self.target.here();
        let factor = |member: usize| {
            let relation = &program.compiled.relations[program.relations[member].id];
            self.factor(ActiveId::new(member)).filter(|_| relation.admits(here))
        };
        let factors: Vec<_> = members.clone().map(factor).collect();
        cycles::close_with_factors(self.pass, cycle, &factors, &mut values)?;

        // Any step of the cycle has the layout that leaves an item's boundaries as they are.
        let any_step = program.compiled.cycles[cycle].steps[0];
        let in_place = program.layout(program.compiled.steps[any_step].layout);
        debug_assert_eq!(in_place.kind, Kind::Copy);
        // The filter may refuse a member here. A parse then uses it only inside the cycle, which the solver has summed.
        for (member, value) in members.clone().zip(values) {
            if let Some((value, address)) = value.zip(self.target.address_of(ActiveId::new(member), in_place))
            {
                self.target.add_item(&address, lane, &value);
            }
        }
        self.meter.work += program.compiled.cycles[cycle].steps.len();
        Ok(first_open(self))
    }

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() { self.check_meter() } else { Ok(()) }
    }

    #[cold]
    fn check_meter(&mut self) -> Result<(), Halt> {
        let Self { chart, index, target, heap_bytes, .. } = self;
        let tables = index.bytes() + target.addresses.directory.bytes();
        self.meter.check(tables + chart.bytes() + target.layer.bytes() + *heap_bytes)?;
        if self.program.looks_further(self.meter.total(), self.pass.input, self.pass.budget)? {
            return Err(Halt::TooSlow);
        }
        Ok(())
    }
}
