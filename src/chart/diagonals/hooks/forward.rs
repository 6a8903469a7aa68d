//! Makes a hook's rows, from its rules and its words.

use super::{FoldedHook, Hook, RowLanes};
use crate::{
    chart::{
        Halt, Pass,
        diagonals::{
            kernels,
            live_splits::{shifted, vectors_of},
            pair_batch::{BATCH, PairBatch},
            plan::DiagonalPlan,
            store::DiagonalChart,
            wavefront::Segment,
        },
        meter::Meter,
        vectorized::vectorized,
    },
    tables::widen,
    values::Valued,
};

pub(in crate::chart::diagonals) struct HookFolder<'p, S: Valued> {
    plan: &'p DiagonalPlan,
    pass: &'p Pass<'p, S>,
    /// The hooks whose siblings have no item yet.
    waiting: Vec<&'p Hook>,
    rows: RowLanes,
    /// Here a word stands where a pair's sum does elsewhere.
    batch: PairBatch<S>,
    parent_lanes: Vec<usize>,
    meter: Meter<'p>,
}

impl<'p, S: Valued> HookFolder<'p, S> {
    pub fn new(plan: &'p DiagonalPlan, pass: &'p Pass<'p, S>) -> Self {
        let waiting = plan.hooks.hooks.iter().collect();
        Self {
            plan,
            pass,
            waiting,
            rows: RowLanes::new(plan),
            batch: PairBatch::new(plan.hooks.pairs.members().len()),
            parent_lanes: Vec::new(),
            meter: Meter::new(pass.budget),
        }
    }

    /// Folds the hooks whose siblings have gained their first items. All the items of one word are final.
    pub fn fold_new(&mut self, chart: &mut DiagonalChart<S>) -> Result<(), Halt> {
        let mut waiting = std::mem::take(&mut self.waiting);
        let ready: Vec<_> = waiting.extract_if(.., |hook| chart.arrays[hook.sibling].has_items()).collect();
        self.waiting = waiting;
        fold_all(self, chart, &ready)
    }

    /// Gives each of the hook's parents a row of zeros.
    #[inline(always)]
    fn place_rows(&mut self, chart: &mut DiagonalChart<S>, hook: &Hook) -> Result<FoldedHook, Halt> {
        let plan = self.plan;
        let first = chart.used;
        let first_row = chart.hooks.parents.len() as u32;
        let mut end = first;
        for (block, _) in plan.by_block(plan.hooks.pairs(hook)) {
            for &parent in &plan.parents[widen(&block.parents)] {
                // The sibling's array comes before these rows, so an entry that is stale or zero is below `first`.
                if self.rows.0[parent] < first {
                    self.rows.0[parent] = end;
                    end += plan.hooks.row_lanes;
                    chart.hooks.parents.push(parent);
                }
            }
        }
        chart.reserve(end - first, &mut self.meter)?;
        if S::VALUED {
            chart.values[first..end].fill(S::ZERO);
        }
        Ok(FoldedHook { hook: hook.clone(), first, rows: first_row..chart.hooks.parents.len() as u32 })
    }

    #[inline(always)]
    fn fill_rows(&mut self, chart: &mut DiagonalChart<S>, folded: &FoldedHook) {
        let plan = self.plan;
        let words = &plan.outlines.with_strings(1)[0];
        for window in words.windows() {
            for (block, numbers) in plan.by_block(plan.hooks.pairs(&folded.hook)) {
                let parents = &plan.parents[widen(&block.parents)];
                self.parent_lanes.clear();
                self.parent_lanes.extend(parents.iter().map(|&parent| self.rows.0[parent] + window.first));
                for numbers in numbers.chunks(BATCH) {
                    self.apply_rules(chart, &folded.hook, numbers, Segment { outline: words, window });
                }
                self.meter.work += numbers.len() * parents.len() * S::COST;
            }
        }
        if S::VALUED {
            let lanes = widen(&folded.rows).len() * plan.hooks.row_lanes;
            chart.heap_bytes +=
                chart.values[folded.first..][..lanes].iter().map(S::heap_bytes).sum::<usize>();
        }
    }

    /// Multiplies the words of some pairs of one block by their rules, into the rows at `parent_lanes`.
    #[inline(always)]
    fn apply_rules(&mut self, chart: &mut DiagonalChart<S>, hook: &Hook, numbers: &[u32], segment: Segment) {
        let Segment { outline, window } = segment;
        for pair in numbers.iter().map(|&number| &self.plan.pairs[number as usize]) {
            let items = chart.items_in(hook.word_of(pair), outline, window);
            if items == 0 {
                continue;
            }
            let sum = self.batch.push(pair.first_step, items);
            if S::VALUED {
                let lanes = vectors_of(items);
                let word = shifted(&lanes, chart.lane_of(hook.word_of(pair), outline, window));
                kernels::copy(&mut sum[lanes], &chart.values[word]);
            }
        }
        let items = self.batch.items();
        if items != 0 {
            self.parent_lanes.iter().for_each(|&row| chart.add_bits(row, items));
            self.batch.apply(&mut chart.values, &self.parent_lanes, &self.pass.valuation.rules);
        }
    }
}

vectorized! {
    fn fold_all<S>(folder: &mut HookFolder<S>, chart: &mut DiagonalChart<S>, hooks: &[&Hook]) -> Result<(), Halt> {
        for hook in hooks {
            let folded = folder.place_rows(chart, hook)?;
            folder.fill_rows(chart, &folded);
            chart.hooks.all.push(folded);
            if folder.meter.is_due() {
                folder.meter.check(chart.bytes())?;
            }
        }
        Ok(())
    }
}
