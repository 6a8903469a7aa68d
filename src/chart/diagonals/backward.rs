//! The outside algorithm on diagonals: backpropagation through the forward sweep, from the largest outline down.
//!
//! At each segment the outside values are first *settled*: an item gets what the relations that copy it pass down,
//! and then its score. They are passed on through its merges next, and through its [pairs](super::backprop) last.

use std::ops::Range;

use super::{
    backprop::{Parents, Propagator, backprop_pairs},
    hooks,
    listed::ListedBackward,
    live_splits::vectors_of,
    outlines::{MAX_STRINGS, WINDOW},
    plan::{ArrayId, DiagonalPlan, LayoutWork},
    splits::Splits,
    store::DiagonalChart,
    wavefront::{Segment, Wavefront},
};
use crate::{
    chart::{
        Halt, ItemId, Outside, Pass, Uses, cycles, filled::StepUses, magnitudes::Magnitudes, meter::Meter,
        ones, threads::Threads, vectorized::vectorized,
    },
    compile::{CycleId, StepId},
    tables::widen,
    values::Valued,
};

/// Threads start on the segments that are settled once those take this much memory.
const SHARED_BYTES: usize = 1 << 20;

pub(crate) fn outside<S: Valued>(
    chart: &DiagonalChart<S>,
    goal: ItemId,
    pass: &Pass<S>,
    uses: Uses,
) -> Result<Outside<S>, Halt> {
    let plan = &*chart.plan;
    let counted_steps = if uses == Uses::Counted { plan.paired_steps } else { 0 };
    let bytes = 2 * chart.bytes() + counted_steps * size_of::<(StepId, S, S)>();
    pass.budget.check(bytes)?;
    let mut values = pass.valuation.buffers.take();
    values.clear();
    values.resize(chart.used + chart.listed.values.len(), S::ZERO);
    values[chart.slot(goal)] = S::one();
    // The other steps' uses will follow these.
    let mut pair_uses = Vec::with_capacity(counted_steps + plan.singles.len() + plan.listed.steps.len());
    pair_uses.resize(counted_steps, S::ZERO);
    let mut sweep = Backward {
        plan,
        pass,
        chart,
        outside: values,
        single_weights: plan.singles.iter().map(|single| pass.step(single.step)).collect::<Result<_, _>>()?,
        single_uses: vec![S::ZERO; if uses == Uses::Counted { plan.singles.len() } else { 0 }],
        pair_uses,
        items: vec![0; plan.relations.len()],
        splits: Splits::default(),
        magnitudes: Magnitudes::default(),
        meter: Meter::new(pass.budget),
        bytes,
    };
    let mut listed = ListedBackward::new(chart, pass)?;
    let mut wavefront = Wavefront::new(plan);
    let mut parents = Parents::new();
    let mut pool = Threads::new(pass.budget, plan.min_parallel_work);
    let mut propagators = Vec::new();
    // A wavefront takes about as much work as the last one with equally many strings.
    let mut last_work = [0; MAX_STRINGS];
    let work_of = |propagators: &[Propagator<S>]| {
        propagators.iter().map(|propagator| propagator.meter.total()).sum::<usize>()
    };

    for size in (1..=plan.length as u32).rev() {
        listed.backprop_imports(size, &mut sweep.outside);
        if size == 1 {
            hooks::unfold(chart, pass, &mut sweep.outside, &mut sweep.pair_uses)?;
        }
        for (strings, last_work) in (1..=plan.strings).zip(&mut last_work) {
            let threads = pool.threads_for(*last_work);
            propagators.resize_with(propagators.len().max(threads), || Propagator::new(chart, pass, bytes));
            let work_before = work_of(&propagators);
            // Here the windows decide the order of a child's terms, so they are never narrowed.
            wavefront.start(chart, size, strings, 1);
            for (&segment, done) in wavefront.segments.iter().zip(1..) {
                settle_window(&mut sweep, segment)?;
                if sweep.items.iter().any(|&items| items != 0) {
                    wavefront.layouts.iter().for_each(|live| sweep.backprop_merges(live.work, segment));
                    parents.add(chart, segment, &sweep.items, &sweep.outside);
                }
                if threads == 1 || parents.bytes() >= SHARED_BYTES || done == wavefront.segments.len() {
                    let Backward { outside, pair_uses, .. } = &mut sweep;
                    backprop_pairs(
                        &mut propagators[..threads],
                        &pool,
                        (&wavefront, &parents),
                        outside,
                        pair_uses,
                    )?;
                    parents.clear();
                }
            }
            *last_work = work_of(&propagators) - work_before;
        }
        listed.backprop_items(size, &mut sweep.outside)?;
    }
    Ok(sweep.finish(listed, uses))
}

struct Backward<'p, S: Valued> {
    plan: &'p DiagonalPlan,
    pass: &'p Pass<'p, S>,
    chart: &'p DiagonalChart<S>,
    /// Laid out as the chart's values are.
    outside: Vec<S>,
    single_weights: Vec<S>,
    /// Both are empty unless uses are counted.
    single_uses: Vec<S>,
    pair_uses: Vec<S>,
    /// For each relation, the lanes of the present window in which it has an item that some parse uses.
    items: Vec<u64>,
    splits: Splits,
    magnitudes: Magnitudes,
    meter: Meter<'p>,
    bytes: usize,
}

vectorized! {
    fn settle_window<S>(sweep: &mut Backward<S>, segment: Segment) -> Result<(), Halt> {
        settle_relations(sweep, segment)
    }
}

/// Completes the outside values of the present window, each relation after those that copy it.
#[inline(always)]
fn settle_relations<S: Valued>(sweep: &mut Backward<S>, segment: Segment) -> Result<(), Halt> {
    let plan = sweep.plan;
    let mut end = plan.relations.len();
    while end > 0 {
        let last = ArrayId::new(end - 1);
        // Most relations have no item of this size.
        if !sweep.chart.arrays[last].may_have_size(segment.outline.size)
            && plan.relations[last].cycle.is_none()
        {
            sweep.items[last] = 0;
            end -= 1;
            continue;
        }
        let cycle = plan.relations[last].cycle;
        let members = cycle.map_or(end - 1..end, |cycle| plan.cycle_members(last, cycle));
        end = members.start;
        let mut any = 0;
        for array in members.clone().map(ArrayId::new) {
            any |= sweep.gather_copies(array, segment);
        }
        if any == 0 {
            continue;
        }
        match cycle {
            Some(cycle) => sweep.backprop_cycle(cycle, members.clone(), any, segment)?,
            None => sweep.apply_factors(last, segment),
        }
        for array in members.clone().map(ArrayId::new) {
            sweep.settle(array, segment);
        }
        if sweep.single_uses.is_empty() {
            continue;
        }
        for &single in members.flat_map(|member| plan.loops.of(member)) {
            let lane =
                sweep.chart.lane_of(plan.singles[single as usize].child, segment.outline, segment.window);
            sweep.count_single(
                single as usize,
                lane,
                sweep.items[plan.singles[single as usize].child],
                segment,
            );
        }
    }
    sweep.spend(plan.relations.len())
}

impl<S: Valued> Backward<'_, S> {
    /// Adds what a relation's items get from the relations that copy them, and gives those items.
    #[inline(always)]
    fn gather_copies(&mut self, array: ArrayId, segment: Segment) -> u64 {
        let has_outline = self.plan.relations[array].strings == segment.outline.strings();
        let items = if has_outline { self.chart.items_in(array, segment.outline, segment.window) } else { 0 };
        self.items[array] = items;
        if items != 0 {
            let lane = self.chart.lane_of(array, segment.outline, segment.window);
            for &single in self.plan.copies.of(array.index()) {
                self.backprop_single(single as usize, lane, items, segment);
            }
        }
        items
    }

    /// The child has these items in the window that begins at the lane `child`.
    #[inline(always)]
    fn backprop_single(&mut self, single: usize, child: usize, items: u64, segment: Segment) {
        let Some([into, from]) = self.count_single(single, child, items, segment) else { return };
        let [into, from] = self.outside.get_disjoint_mut([into, from]).expect("they are in different arrays");
        S::add_scaled(into, &self.single_weights[single], from);
    }

    /// Gives the lanes of the child and of the parent in which the step is used, if there are any.
    #[inline(always)]
    fn count_single(
        &mut self,
        single: usize,
        child: usize,
        items: u64,
        segment: Segment,
    ) -> Option<[Range<usize>; 2]> {
        let parent = self.plan.singles[single].parent;
        let lanes = Some(items & self.items[parent]).filter(|&both| both != 0).map(vectors_of)?;
        let parent = self.chart.lane_of(parent, segment.outline, segment.window);
        let [child, parent] = [child, parent].map(|first| first + lanes.start..first + lanes.end);
        if let Some(uses) = self.single_uses.get_mut(single) {
            uses.add_unchecked(&S::dot(&self.chart.values[child.clone()], &self.outside[parent.clone()]));
        }
        Some([child, parent])
    }

    #[inline(always)]
    fn apply_factors(&mut self, array: ArrayId, segment: Segment) {
        if self.pass.input.has_factors(self.plan.relations[array].id) {
            let first = self.chart.lane_of(array, segment.outline, segment.window);
            if segment.multiply_by_plain_factors(
                self.plan,
                self.pass,
                array,
                self.items[array],
                (&mut self.outside, first),
            ) {
                return;
            }
            for lane in ones(self.items[array]) {
                let factor = segment.factor(self.plan, self.pass, array, lane).expect("the item exists");
                self.outside[first + lane] = self.outside[first + lane].times(&S::of(factor));
            }
        }
    }

    #[inline(never)]
    fn backprop_cycle(
        &mut self,
        cycle: CycleId,
        members: Range<usize>,
        any: u64,
        segment: Segment,
    ) -> Result<(), Halt> {
        let arrays = || members.clone().map(ArrayId::new);
        let is_plain = |array: ArrayId| {
            self.items[array] == any && !self.pass.input.has_factors(self.plan.relations[array].id)
        };
        let firsts: Vec<usize> =
            arrays().map(|array| self.chart.lane_of(array, segment.outline, segment.window)).collect();
        if arrays().all(is_plain) {
            let work = cycles::close_lanes_backwards(self.pass, cycle, &mut self.outside, &firsts, any)?;
            return self.spend(work);
        }
        for lane in ones(any) {
            let exists = |array: ArrayId| self.items[array] >> lane & 1 == 1;
            let factor = |array| segment.factor(self.plan, self.pass, array, lane).filter(|_| exists(array));
            let factors: Vec<_> = arrays().map(factor).collect();
            let slots: Vec<_> =
                firsts.iter().zip(&factors).map(|(first, factor)| factor.map(|_| first + lane)).collect();
            cycles::close_backwards_with_factors(self.pass, cycle, &factors, &mut self.outside, &slots)?;
        }
        self.spend(members.len() * WINDOW)
    }

    /// Makes a relation's outside values final. Only items that some parse uses keep theirs.
    #[inline(always)]
    fn settle(&mut self, array: ArrayId, segment: Segment) {
        let mut items = self.items[array];
        if items == 0 {
            return;
        }
        let first = self.chart.lane_of(array, segment.outline, segment.window);
        if let Some(floor) = &self.pass.floor {
            for lane in ones(items) {
                let through = self.chart.values[first + lane].times(&self.outside[first + lane]);
                items &= !(u64::from(through.is_below(floor)) << lane);
            }
            self.items[array] = items;
        }
        let values = &mut self.outside[first..first + vectors_of(segment.window.lanes).end];
        // The kernels also wrote to lanes without an item.
        for lane in ones(!items & segment.window.lanes) {
            values[lane] = S::ZERO;
        }
        self.magnitudes.note(values, 0, segment.outline.size);
        if values.iter().fold(true, |all, value| all & value.is_zero()) {
            self.items[array] = 0;
        }
    }

    fn backprop_merges(&mut self, work: &LayoutWork, segment: Segment) {
        if work.merges.is_empty() {
            return;
        }
        let mut splits = std::mem::take(&mut self.splits);
        splits.find(&self.plan.outlines, segment.outline, &self.plan.compiled.layouts[work.layout]);
        for single in work.merges.clone() {
            let child = self.chart.arrays[self.plan.singles[single].child];
            for split in splits.all().iter().filter(|_| child.may_have_size(segment.outline.size)) {
                let lane = (child.first + split.trigger) as usize + segment.window.first;
                self.backprop_single(
                    single,
                    lane,
                    self.chart.items_from(lane) & segment.window.lanes,
                    segment,
                );
            }
            self.meter.work += splits.all().len();
        }
        self.splits = splits;
    }

    fn finish(mut self, listed: ListedBackward<S>, wanted: Uses) -> Outside<S> {
        let mut uses = StepUses { runs: Vec::new(), values: self.pair_uses };
        if wanted == Uses::Counted {
            for block in &self.plan.blocks {
                let pairs = self.plan.pairs[widen(&block.pairs)].iter();
                uses.runs
                    .extend(pairs.map(|pair| pair.first_step..pair.first_step + block.parents.len() as u32));
            }
            uses.extend(self.plan.single_steps().zip(self.single_uses));
            uses.extend(self.plan.listed.steps.iter().map(|step| step.id).zip(listed.uses));
        }
        self.magnitudes.merge(&listed.magnitudes);
        Outside::new(self.outside, uses, self.magnitudes, &self.pass.valuation.buffers)
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() { self.meter.check(self.bytes) } else { Ok(()) }
    }
}
