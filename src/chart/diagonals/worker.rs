//! Works out the items of one segment. It only reads the chart, and keeps its results until they are committed.
//!
//! Under `S -> A B [w]` and `T -> S [v]`, with five words, the outline "three words long" has one window of three lanes:
//!
//! ```text
//! enter     any seeds of this length, and what listed steps have made
//! join      sum = A1[0..3] * B2[1..4] + A2[0..3] * B1[2..5], and then S3[0..3] += w * sum
//! hook      the same in one product, for the pairs that have a child of one word
//! merge     any steps that join the strings of one child
//! settle    S3 is final, so T3[0..3] += v * S3[0..3], and then T3 is final
//! ```

use std::ops::Range;

use super::{
    forward::WorkCounts,
    hooks::{FoldedHook, HookLanes},
    kernels::{self, LiveRow},
    live_splits::{LiveSplits, shifted, vectors_of},
    outlines::WINDOW,
    pair_batch::{BATCH, PairBatch},
    plan::{ArrayId, DiagonalPlan, LayoutWork, RuleBlock},
    splits::Splits,
    store::DiagonalChart,
    wavefront::{OutlineSplits, Segment, Wavefront},
};
use crate::{
    chart::{Halt, Pass, WORD, cycles, magnitudes::Magnitudes, meter::Meter, ones, vectorized::vectorized},
    compile::CycleId,
    tables::widen,
    values::Valued,
};

/// A value that an item gets from outside the diagonals.
pub(super) struct Entering<S> {
    /// Where the item is in its array.
    pub offset: usize,
    pub array: ArrayId,
    pub value: S,
}

/// A relation at the present segment.
#[derive(Clone, Copy, Default)]
struct OpenRelation {
    items: u64,
    /// Where its lanes begin in [`Worker::values`].
    first: usize,
}

pub(super) struct Worker<'p, S: Valued> {
    plan: &'p DiagonalPlan,
    pass: &'p Pass<'p, S>,
    single_weights: &'p [S],
    /// A window's worth for each relation that has been opened since the last commit, and then zeros.
    values: Vec<S>,
    used: usize,
    settled: Vec<(ArrayId, OpenRelation)>,
    /// The segments since the last commit, each with its stretch of `settled`.
    segments: Vec<(Segment<'p>, Range<usize>)>,
    /// A bit for each relation that is open at the present segment. The others' entries in `open` are stale.
    unsettled: Vec<u64>,
    open: Vec<OpenRelation>,
    splits: OutlineSplits,
    live_splits: LiveSplits,
    batch: PairBatch<S>,
    parent_lanes: Vec<usize>,
    live_rows: Vec<LiveRow>,
    meter: Meter<'p>,
    /// What the chart took when the segment was begun.
    chart_bytes: usize,
    magnitudes: Magnitudes,
    /// These two are since the last report.
    heap_bytes: usize,
    work_counts: WorkCounts,
    reported_work: usize,
}

vectorized! {
    /// Sums each of these pairs over its splits, and applies its rules.
    fn join_pairs<S>(
        worker: &mut Worker<S>,
        chart: &DiagonalChart<S>,
        pairs: &[u32],
        splits: &Splits,
        segment: Segment,
    ) -> Result<(), Halt> {
        let plan = worker.plan;
        for (block, numbers) in plan.by_block(pairs) {
            // A batch is a fixed run of pairs, whichever of them have items here. So the window changes no rounding.
            for numbers in numbers.chunks(BATCH) {
                for pair in numbers.iter().map(|&number| &plan.pairs[number as usize]) {
                    let items = worker.live_splits.find(chart, pair, splits, segment);
                    if items == 0 {
                        continue;
                    }
                    let sum = worker.batch.push(pair.first_step, items);
                    let live_splits = &worker.live_splits;
                    if S::VALUED {
                        kernels::sum_pair(&chart.values, live_splits, vectors_of(items), sum);
                    }
                    let products = worker.live_splits.products;
                    worker.meter.work += live_splits.found().len() * S::COST;
                    worker.work_counts.products += products + block.parents.len() * items.count_ones() as usize;
                    worker.work_counts.edges += products * block.parents.len();
                }
                if worker.batch.len() > 0 {
                    worker.apply_batch(block, segment)?;
                }
            }
        }
        worker.spend(pairs.len() + splits.all().len())
    }
}

vectorized! {
    /// Multiplies each hook's sibling by its rows.
    fn join_hooks<S>(
        worker: &mut Worker<S>,
        chart: &DiagonalChart<S>,
        hooks: &[FoldedHook],
        segment: Segment,
    ) -> Result<(), Halt> {
        let row_lanes = worker.plan.hooks.row_lanes;
        let mut rows = 0;
        let mut products = 0;
        for hook in hooks {
            let parents = hook.parents(chart);
            rows += parents.len();
            let HookLanes { sibling, first_row } = hook.lanes_at(chart, segment);
            let siblings = chart.items_from(sibling) & segment.window.lanes;
            if siblings == 0 {
                continue;
            }
            worker.live_rows.clear();
            let mut all_items = 0;
            for (place, &parent) in parents.iter().enumerate() {
                let row = first_row + place * row_lanes;
                let items = siblings & chart.items_from(row);
                if items != 0 {
                    products += items.count_ones() as usize;
                    all_items |= items;
                    let parent = worker.open(parent, items, segment);
                    worker.live_rows.push(LiveRow { row, parent });
                }
            }
            if S::VALUED && all_items != 0 {
                let lanes = vectors_of(all_items);
                kernels::multiply_rows(&chart.values, sibling, &worker.live_rows, lanes, &mut worker.values);
            }
        }
        worker.live_splits.tried += rows / 2;
        worker.work_counts.products += products;
        worker.work_counts.edges += products;
        worker.spend(rows * S::COST)
    }
}

vectorized! {
    /// Moves what has been worked out into the chart.
    pub(super) fn commit<S>(worker: &mut Worker<S>, chart: &mut DiagonalChart<S>) -> Result<(), Halt> {
        for (segment, settled) in worker.segments.drain(..) {
            let settled = &worker.settled[settled];
            chart.compare_neighbours(settled.iter().map(|(array, open)| (*array, open.items)));
            for &(array, OpenRelation { items, first }) in settled {
                chart.place(array, &mut worker.meter)?;
                let lanes = if S::VALUED { first..first + segment.window.room } else { 0..0 };
                chart.add_items(array, segment, items, &mut worker.values[lanes]);
            }
        }
        worker.settled.clear();
        worker.values[..std::mem::take(&mut worker.used)].fill(S::ZERO);
        Ok(())
    }
}

vectorized! {
    /// Settles the open relations, children before the relations that copy them.
    fn settle_all<S>(worker: &mut Worker<S>, segment: Segment) -> Result<(), Halt> {
        let mut solved = None;
        let mut word = 0;
        // Copies and cycles add to the set as it is read.
        while let Some(&bits) = worker.unsettled.get(word) {
            if bits == 0 {
                word += 1;
                continue;
            }
            let array = ArrayId::new(word * WORD + bits.trailing_zeros() as usize);
            match worker.plan.relations[array].cycle {
                Some(cycle) if solved != Some(cycle) => {
                    solved = Some(cycle);
                    let members = worker.plan.cycle_members(array, cycle);
                    // Solving opens all the members, and the first may be in an earlier word.
                    word = members.start / WORD;
                    worker.solve_cycle(cycle, members, segment)?;
                }
                // The solver has applied the factors.
                Some(_) => worker.settle(array, segment),
                None => {
                    worker.apply_factors(array, segment);
                    worker.settle(array, segment);
                }
            }
        }
        debug_assert!(worker.unsettled.iter().all(|&word| word == 0), "nothing is copied to an earlier array");
        worker.spend(worker.unsettled.len())
    }
}

impl<'p, S: Valued> Worker<'p, S> {
    pub fn new(plan: &'p DiagonalPlan, pass: &'p Pass<'p, S>, single_weights: &'p [S]) -> Self {
        Self {
            plan,
            pass,
            single_weights,
            values: Vec::new(),
            used: 0,
            settled: Vec::new(),
            segments: Vec::new(),
            unsettled: vec![0; plan.relations.len().div_ceil(WORD)],
            open: vec![OpenRelation::default(); plan.relations.len()],
            splits: OutlineSplits::default(),
            live_splits: LiveSplits::default(),
            batch: PairBatch::new(plan.pairs.len()),
            parent_lanes: Vec::new(),
            live_rows: Vec::new(),
            meter: Meter::new(pass.budget),
            chart_bytes: 0,
            heap_bytes: 0,
            work_counts: WorkCounts::default(),
            magnitudes: Magnitudes::default(),
            reported_work: 0,
        }
    }

    /// `entering` is that of the whole wavefront, by rising offset.
    pub fn fill(
        &mut self,
        chart: &DiagonalChart<S>,
        wavefront: &Wavefront,
        entering: &[Entering<S>],
        segment: Segment<'p>,
    ) -> Result<(), Halt> {
        self.chart_bytes = chart.bytes();
        let first_new = self.settled.len();
        self.enter(entering, segment);
        let mut known = std::mem::take(&mut self.splits);
        for (live, splits) in wavefront.layouts.iter().zip(known.of(wavefront, segment.outline)) {
            if !splits.all().is_empty() {
                self.live_splits.start(splits);
                self.live_splits.tried += splits.all().len() + live.work.pairs.len() / 2;
                join_pairs(self, chart, wavefront.pairs(live), splits, segment)?;
                self.merge(chart, live.work, splits, segment)?;
            }
        }
        self.splits = known;
        if !wavefront.hooks.is_empty() {
            join_hooks(self, chart, &wavefront.hooks, segment)?;
        }
        settle_all(self, segment)?;
        self.segments.push((segment, first_new..self.settled.len()));

        // Every window of an outline tries the same splits. They are counted as if the windows were not narrowed.
        let tried = std::mem::take(&mut self.live_splits.tried);
        if segment.window.first == 0 {
            self.work_counts.outlines += 1;
            self.work_counts.splits += tried * segment.outline.lanes.div_ceil(WINDOW);
        }
        Ok(())
    }

    /// Adds its counts to the chart's, and gives its work since the last report.
    pub fn report(&mut self, chart: &mut DiagonalChart<S>) -> usize {
        let WorkCounts { outlines, splits, products, edges, .. } = std::mem::take(&mut self.work_counts);
        chart.work_counts.outlines += outlines;
        chart.work_counts.splits += splits;
        chart.work_counts.products += products;
        chart.work_counts.edges += edges;
        chart.heap_bytes += std::mem::take(&mut self.heap_bytes);
        chart.magnitudes.merge(&self.magnitudes);
        let work = self.meter.total();
        work - std::mem::replace(&mut self.reported_work, work)
    }

    /// Notes that a relation has these items at the segment, and gives where its lanes begin.
    #[inline(always)]
    fn open(&mut self, array: ArrayId, items: u64, segment: Segment) -> usize {
        let word = &mut self.unsettled[array.index() / WORD];
        let bit = 1 << (array.index() % WORD);
        let open = &mut self.open[array];
        if *word & bit == 0 {
            *word |= bit;
            *open = OpenRelation { items: 0, first: self.used };
            if S::VALUED {
                self.used += segment.window.room;
                if self.used > self.values.len() {
                    self.values.resize(self.used, S::ZERO);
                }
            }
        }
        open.items |= items;
        open.first
    }

    fn enter(&mut self, entering: &[Entering<S>], segment: Segment) {
        let end = segment.offset() + segment.window.lanes.count_ones() as usize;
        let from_here = &entering[entering.partition_point(|entering| entering.offset < segment.offset())..];
        for Entering { offset, array, value } in from_here.iter().take_while(|entering| entering.offset < end)
        {
            let lane = offset - segment.offset();
            let first = self.open(*array, 1 << lane, segment);
            if S::VALUED {
                self.values[first + lane].add(value);
            }
        }
    }

    #[inline(always)]
    fn apply_batch(&mut self, block: &RuleBlock, segment: Segment) -> Result<(), Halt> {
        let items = self.batch.items();
        self.parent_lanes.clear();
        for &parent in &self.plan.parents[widen(&block.parents)] {
            let lane = self.open(parent, items, segment);
            self.parent_lanes.push(lane);
        }
        let work = self.batch.len() * block.parents.len() * S::COST;
        self.batch.apply(&mut self.values, &self.parent_lanes, &self.pass.valuation.rules);
        self.spend(work)
    }

    /// Applies the steps that join strings of their only child.
    fn merge(
        &mut self,
        chart: &DiagonalChart<S>,
        work: &LayoutWork,
        splits: &Splits,
        segment: Segment,
    ) -> Result<(), Halt> {
        for single in work.merges.clone() {
            let child = chart.arrays[self.plan.singles[single].child];
            if !child.may_have_size(segment.outline.size) {
                continue;
            }
            for split in splits.all() {
                let from = (child.first + split.trigger) as usize + segment.window.first;
                let items = chart.items_from(from) & segment.window.lanes;
                if items == 0 {
                    continue;
                }
                let into = self.open_parent(single, items, segment);
                if S::VALUED {
                    let [into, from] = [into, from].map(|first| shifted(&vectors_of(items), first));
                    S::add_scaled(&mut self.values[into], &self.single_weights[single], &chart.values[from]);
                }
            }
            self.live_splits.tried += splits.all().len();
            self.spend(splits.all().len() * S::COST)?;
        }
        Ok(())
    }

    /// Opens the parent of a step with one child.
    #[inline(always)]
    fn open_parent(&mut self, single: usize, items: u64, segment: Segment) -> usize {
        self.work_counts.edges += items.count_ones() as usize;
        self.open(self.plan.singles[single].parent, items, segment)
    }

    /// Drops the items that may not exist, and multiplies the others by their scores.
    #[inline(always)]
    fn apply_factors(&mut self, array: ArrayId, segment: Segment) {
        if self.is_plain(array) {
            return;
        }
        let open = &mut self.open[array];
        if segment.multiply_by_plain_factors(
            self.plan,
            self.pass,
            array,
            open.items,
            (&mut self.values, open.first),
        ) {
            return;
        }
        for lane in ones(open.items) {
            let factor = segment.factor(self.plan, self.pass, array, lane);
            if factor.is_none() {
                open.items &= !(1 << lane);
            }
            if S::VALUED {
                let value = &mut self.values[open.first + lane];
                *value = factor.map_or(S::ZERO, |factor| value.times(&S::of(factor)));
            }
        }
    }

    /// Whether all of a relation's items may exist, and have no score.
    #[inline(always)]
    fn is_plain(&self, array: ArrayId) -> bool {
        let relation = &self.plan.relations[array];
        !relation.refuses_outlines && !self.pass.input.has_factors(relation.id)
    }

    #[inline(never)]
    fn solve_cycle(&mut self, cycle: CycleId, members: Range<usize>, segment: Segment) -> Result<(), Halt> {
        let arrays = || members.clone().map(ArrayId::new);
        let firsts: Vec<usize> = arrays().map(|array| self.open(array, 0, segment)).collect();
        let items = arrays().fold(0, |all, array| all | self.open[array].items);
        if arrays().all(|array| self.is_plain(array)) {
            arrays().for_each(|array| self.open[array].items = items);
            let work = cycles::close_lanes(self.pass, cycle, &mut self.values, &firsts, items)?;
            return self.spend(work);
        }
        for lane in ones(items) {
            let factors: Vec<_> =
                arrays().map(|array| segment.factor(self.plan, self.pass, array, lane)).collect();
            let entered = |array: ArrayId| {
                let OpenRelation { items, first } = self.open[array];
                (items >> lane & 1 == 1).then(|| self.values.get(first + lane).cloned().unwrap_or(S::ZERO))
            };
            let mut found: Vec<Option<S>> = arrays().map(entered).collect();
            cycles::close_with_factors(self.pass, cycle, &factors, &mut found)?;
            for (array, value) in arrays().zip(found) {
                let open = &mut self.open[array];
                open.items = open.items & !(1 << lane) | u64::from(value.is_some()) << lane;
                if S::VALUED {
                    self.values[open.first + lane] = value.unwrap_or(S::ZERO);
                }
            }
        }
        self.spend(members.len() * WINDOW)
    }

    /// Makes a relation's items at the segment final, and copies them up.
    #[inline(always)]
    fn settle(&mut self, array: ArrayId, segment: Segment) {
        self.unsettled[array.index() / WORD] &= !(1 << (array.index() % WORD));
        let OpenRelation { items, first } = self.open[array];
        if items == 0 {
            return;
        }
        self.settled.push((array, OpenRelation { items, first }));
        let lanes = vectors_of(items);
        if S::VALUED {
            if self.pass.perturbation.is_some() {
                ones(items).for_each(|lane| self.pass.perturb(&mut self.values[first + lane]));
            }
            let values = &mut self.values[shifted(&lanes, first)];
            values.iter_mut().for_each(S::ready);
            self.magnitudes.note(values, items.count_ones(), segment.outline.size);
            self.heap_bytes += values.iter().map(S::heap_bytes).sum::<usize>();
        }
        for single in self.plan.copies.of(array.index()).iter().map(|&single| single as usize) {
            debug_assert!(self.plan.singles[single].parent > array, "its parent is settled later");
            let into = self.open_parent(single, items, segment);
            if S::VALUED {
                let both = [into, first].map(|first| shifted(&lanes, first));
                let [into, from] = self.values.get_disjoint_mut(both).expect("they are different relations");
                S::add_scaled(into, &self.single_weights[single], from);
            }
        }
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() {
            self.meter.check(self.chart_bytes + self.heap_bytes + size_of_val(&self.values[..]))?;
        }
        Ok(())
    }
}
