//! Fills the diagonals, outline by outline.
//!
//! Each outline is done a window of starts at a time. Under `S -> A B [w]` and `T -> S [v]`, with five words, the
//! outline "three words long" has one window of three lanes:
//!
//! ```text
//! sow       any seeds of this length, which only a lattice has
//! join      sum = A1[0..3] * B2[1..4] + A2[0..3] * B1[2..5], and then S3[0..3] += w * sum
//! merge     any steps that join the strings of one child
//! settle    S3 is final, so T3[0..3] += v * S3[0..3], and then T3 is final
//! ```
//!
//! After each outline, the splits tried so far are held against what rows would have cost, and the sweep may give up.

use std::{ops::Range, sync::Arc};

use multiversion::multiversion;

use super::{
    kernels::{self, RuleMatrix, WindowValues},
    meetings::{Meetings, vectors_of},
    outlines::{Outline, Splits, WINDOW, Window},
    plan::{Bundle, DiagonalPlan, LayoutWork, ShelfId, Single},
    store::DiagonalChart,
};
use crate::{
    chart::{Halt, Pass, WORD, cycles, meter::Meter, ones},
    compile::CycleId,
    tables::widen,
    values::Valued,
    weight::Weight,
};

/// Pairs whose sums are held at once. They stay within the first cache.
const BATCH: usize = 48;

/// Processor cycles, roughly, for comparing the two sweeps. This one pays for each split that it looks at.
const COST_OF_SPLIT: usize = 6;
/// Rows pay for each step that they set up, for each word, and for each use of a step.
const ROW_COST_OF_STEP: usize = 300;
const ROW_COST_OF_WORD: usize = 3000;
const ROW_COST_OF_EDGE: usize = 4;

/// Gives up with [`Halt::TooSlow`] if `may_give_up` and the chart proves so sparse that rows would be quicker.
pub(crate) fn fill<S: Valued>(
    plan: &Arc<DiagonalPlan>,
    pass: &Pass<S>,
    may_give_up: bool,
) -> Result<DiagonalChart<S>, Halt> {
    let mut sweep = Forward {
        plan,
        pass,
        chart: DiagonalChart::new(plan, &pass.valuation.spares),
        single_weights: plan.singles.iter().map(|single| pass.step(single.step)).collect::<Result<_, _>>()?,
        items: vec![0; plan.relations.len()],
        unsettled: vec![0; plan.relations.len().div_ceil(WORD)],
        cleared_for: vec![usize::MAX; plan.relations.len()],
        meetings: Meetings::default(),
        batch: PairBatch::new(),
        parent_lanes: Vec::new(),
        meter: Meter::new(pass.budget, None),
        heap_bytes: 0,
        edges: 0,
    };
    let mut seeds: Vec<usize> = (0..pass.input.seeds.len()).collect();
    seeds.sort_by_key(|&seed| pass.input.seeds[seed].size());
    let mut seeds = seeds.into_iter().peekable();
    let mut shortlist = vec![0; plan.pairs.len()];
    let mut splits: Vec<Splits> = plan.layouts.iter().map(|_| Splits::default()).collect();

    for outline in plan.outlines.in_order() {
        let fits =
            |work: &&LayoutWork| plan.compiled.layouts[work.layout].boundaries == outline.boundaries.len();
        for (work, splits) in plan.layouts.iter().zip(&mut splits).filter(|(work, _)| fits(work)) {
            splits.find(&plan.outlines, outline, &plan.compiled.layouts[work.layout]);
            sweep.meetings.make_room(splits);
            sweep.meetings.tried += splits.all().len();
        }
        for window in outline.windows() {
            let place = Station { outline, window };
            // Seeds of one size are in the order of their starts.
            while let Some(seed) = seeds.next_if(|&seed| place.holds(pass.input.seeds[seed].span())) {
                sweep.sow(seed, place)?;
            }
            for (work, splits) in plan.layouts.iter().zip(&splits).filter(|(work, _)| fits(work)) {
                join_pairs(&mut sweep, work, splits, place, &mut shortlist)?;
                sweep.merge(work, splits, place)?;
            }
            settle_window(&mut sweep, place)?;
        }
        if may_give_up && sweep.is_wasteful() {
            return Err(Halt::TooSlow);
        }
    }
    debug_assert!(seeds.peek().is_none(), "a seed out of order holds up all later ones");
    Ok(sweep.chart)
}

/// Where a sweep stands.
#[derive(Clone, Copy)]
pub(super) struct Station<'o> {
    pub outline: &'o Outline,
    pub window: Window,
}

impl Station<'_> {
    fn holds(&self, span: Range<u32>) -> bool {
        self.outline.boundaries[..] == [0, span.len() as u32]
            && (span.start as usize) < self.window.first + WINDOW
    }

    /// What an item here is multiplied by, or `None` if it may not exist.
    pub fn factor<S: Valued>(
        &self,
        plan: &DiagonalPlan,
        pass: &Pass<S>,
        shelf: ShelfId,
        lane: usize,
    ) -> Option<Weight> {
        let relation = plan.relations[shelf].id;
        let start = (self.window.first + lane) as u32;
        if !plan.compiled.relations[relation].admits(&self.outline.boundaries) {
            return None;
        }
        pass.input.factor(relation, start, start + self.outline.extent())
    }
}

/// Some pairs of one bundle whose sums are known, and whose rules are yet to be applied.
struct PairBatch<S> {
    sums: Vec<WindowValues<S>>,
    first_steps: Vec<u32>,
    /// The lanes in which each has an item.
    items: Vec<u64>,
}

impl<S: Valued> PairBatch<S> {
    fn new() -> Self {
        Self { sums: vec![[const { S::ZERO }; WINDOW]; BATCH], first_steps: Vec::new(), items: Vec::new() }
    }
}

struct Forward<'p, S: Valued> {
    plan: &'p DiagonalPlan,
    pass: &'p Pass<'p, S>,
    chart: DiagonalChart<S>,
    single_weights: Vec<S>,
    /// For each relation, the lanes of the present window in which it has an item.
    items: Vec<u64>,
    /// A bit for each relation that has one.
    unsettled: Vec<u64>,
    /// For each relation, the offset of the diagonal that was last cleared.
    cleared_for: Vec<usize>,
    meetings: Meetings,
    batch: PairBatch<S>,
    parent_lanes: Vec<usize>,
    meter: Meter<'p>,
    /// What the chart's values hold outside their lanes.
    heap_bytes: usize,
    /// About how many times a step has been used.
    edges: usize,
}

/// Sums each pair of a layout over its splits, and applies its rules.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn join_pairs<S: Valued>(
    sweep: &mut Forward<S>,
    work: &LayoutWork,
    splits: &Splits,
    place: Station,
    shortlist: &mut [u32],
) -> Result<(), Halt> {
    let plan = sweep.plan;
    if splits.all().is_empty() {
        return Ok(());
    }
    for (bundle, numbers) in plan.by_bundle(sweep.chart.shortlist(work, place.outline.size, shortlist)) {
        let mut pairs = numbers.iter().map(|&number| &plan.pairs[number as usize]);
        while pairs.len() > 0 {
            for pair in &mut pairs {
                let items = sweep.meetings.find(&sweep.chart, pair, splits, place.outline, place.window);
                if items == 0 {
                    continue;
                }
                let PairBatch { sums, first_steps, items: held } = &mut sweep.batch;
                let meetings = sweep.meetings.found();
                if S::VALUED {
                    kernels::sum_pair(
                        &sweep.chart.values,
                        meetings,
                        vectors_of(items),
                        &mut sums[held.len()],
                    );
                }
                sweep.meter.work += meetings.len() * S::COST;
                sweep.edges += meetings.len() * bundle.parents.len() * items.count_ones() as usize;
                first_steps.push(pair.first_step);
                held.push(items);
                if held.len() == BATCH {
                    break;
                }
            }
            if !sweep.batch.items.is_empty() {
                sweep.apply_batch(bundle, place)?;
            }
        }
    }
    sweep.meetings.tried += work.pairs.len() / 2;
    sweep.spend(work.pairs.len() + splits.all().len())
}

/// Settles the items of the present window, children before the relations that copy them.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn settle_window<S: Valued>(sweep: &mut Forward<S>, place: Station) -> Result<(), Halt> {
    let mut solved = None;
    for word in 0..sweep.unsettled.len() {
        // Copies and cycles add to the set as it is read.
        while sweep.unsettled[word] != 0 {
            let shelf = ShelfId::new(word * WORD + sweep.unsettled[word].trailing_zeros() as usize);
            match sweep.plan.relations[shelf].cycle {
                Some(cycle) if solved != Some(cycle) => {
                    solved = Some(cycle);
                    let members = sweep.plan.cycle_members(shelf, cycle);
                    sweep.solve_cycle(cycle, members.clone(), place)?;
                    for member in members {
                        sweep.settle(ShelfId::new(member), place)?;
                    }
                }
                _ => {
                    sweep.apply_factors(shelf, place);
                    sweep.settle(shelf, place)?;
                }
            }
        }
    }
    debug_assert!(sweep.unsettled.iter().all(|&word| word == 0), "nothing is copied to an earlier shelf");
    sweep.spend(sweep.unsettled.len())
}

impl<S: Valued> Forward<'_, S> {
    /// Notes that a relation has these items in the present window, and gives the window's first lane in the chart.
    #[inline(always)]
    fn open(&mut self, shelf: ShelfId, items: u64, place: Station) -> Result<usize, Halt> {
        if self.cleared_for[shelf] != place.outline.offset {
            self.clear_diagonal(shelf, place.outline)?;
        }
        self.items[shelf] |= items;
        self.unsettled[shelf.index() / WORD] |= 1 << (shelf.index() % WORD);
        Ok(self.chart.lane_of(shelf, place.outline, place.window))
    }

    #[inline(always)]
    fn clear_diagonal(&mut self, shelf: ShelfId, outline: &Outline) -> Result<(), Halt> {
        let wanted = self.chart.lanes_wanted(shelf);
        if wanted > 0 {
            self.place_shelf(shelf, wanted)?;
        }
        self.cleared_for[shelf] = outline.offset;
        if S::VALUED {
            let first = self.chart.shelves[shelf].first as usize + outline.offset;
            self.chart.values[first..first + outline.padded_lanes()].fill(S::ZERO);
        }
        Ok(())
    }

    #[inline(never)]
    fn place_shelf(&mut self, shelf: ShelfId, lanes: usize) -> Result<(), Halt> {
        // Lanes are numbered in 32 bits. A chart that outgrows them is left to the rows.
        if self.chart.used + lanes > i32::MAX as usize {
            return Err(Halt::TooSlow);
        }
        self.meter.check_memory(self.bytes() + lanes * size_of::<S>())?;
        self.chart.place(shelf, lanes);
        Ok(())
    }

    fn sow(&mut self, seed: usize, place: Station) -> Result<(), Halt> {
        let lane = self.pass.input.seeds[seed].start as usize - place.window.first;
        let first = self.open(self.plan.seeds[seed], 1 << lane, place)?;
        if S::VALUED {
            self.chart.values[first + lane].add(&self.pass.seed_values[seed]);
        }
        Ok(())
    }

    #[inline(always)]
    fn apply_batch(&mut self, bundle: &Bundle, place: Station) -> Result<(), Halt> {
        let items = self.batch.items.iter().fold(0, |all, items| all | items);
        self.parent_lanes.clear();
        for &parent in &self.plan.parents[widen(&bundle.parents)] {
            let lane = self.open(parent, items, place)?;
            self.parent_lanes.push(lane);
        }
        let PairBatch { sums, first_steps, items: held } = &mut self.batch;
        if S::VALUED {
            // Each sum was worked out only where it has items.
            let lanes = vectors_of(items);
            for (sum, own) in sums.iter_mut().zip(held.iter().map(|&items| vectors_of(items))) {
                if own != lanes {
                    sum[lanes.start..own.start].fill(S::ZERO);
                    sum[own.end..lanes.end].fill(S::ZERO);
                }
            }
            let weights = &self.pass.valuation.rules[..];
            let matrix = RuleMatrix { sums: &sums[..held.len()], first_weights: first_steps, weights };
            kernels::apply_rules(&mut self.chart.values, &self.parent_lanes, &matrix, lanes);
        }
        let work = held.len() * bundle.parents.len() * S::COST;
        first_steps.clear();
        held.clear();
        self.spend(work)
    }

    /// Applies the steps that join strings of their only child.
    fn merge(&mut self, work: &LayoutWork, splits: &Splits, place: Station) -> Result<(), Halt> {
        for single in work.merges.clone() {
            let child = self.chart.shelves[self.plan.singles[single].child];
            if !child.may_have_size(place.outline.size) {
                continue;
            }
            for split in splits.all() {
                let lane = (child.first + split.trigger) as usize + place.window.first;
                let items = self.chart.items_from(lane) & place.window.lanes;
                if items != 0 {
                    self.apply_single(single, lane, items, place)?;
                }
            }
            self.meetings.tried += splits.all().len();
            self.spend(splits.all().len() * S::COST)?;
        }
        Ok(())
    }

    /// `parent += weight * child`, where the child's window begins at the lane `from`.
    #[inline(always)]
    fn apply_single(&mut self, single: usize, from: usize, items: u64, place: Station) -> Result<(), Halt> {
        let Single { parent, .. } = self.plan.singles[single];
        let into = self.open(parent, items, place)?;
        self.edges += items.count_ones() as usize;
        if S::VALUED {
            let lanes = vectors_of(items);
            let both = [into, from].map(|first| first + lanes.start..first + lanes.end);
            let [into, from] =
                self.chart.values.get_disjoint_mut(both).expect("they are on different shelves");
            S::add_scaled(into, &self.single_weights[single], from);
        }
        Ok(())
    }

    /// Drops the items that may not exist, and multiplies the others by their scores.
    #[inline(always)]
    fn apply_factors(&mut self, shelf: ShelfId, place: Station) {
        let relation = &self.plan.relations[shelf];
        if !relation.is_choosy && !self.pass.input.has_factors(relation.id) {
            return;
        }
        let first = self.chart.lane_of(shelf, place.outline, place.window);
        for lane in ones(self.items[shelf]) {
            let factor = place.factor(self.plan, self.pass, shelf, lane);
            if factor.is_none() {
                self.items[shelf] &= !(1 << lane);
            }
            if S::VALUED {
                let value = &mut self.chart.values[first + lane];
                *value = factor.map_or(S::ZERO, |factor| value.times(&S::of(factor)));
            }
        }
    }

    #[inline(never)]
    fn solve_cycle(&mut self, cycle: CycleId, members: Range<usize>, place: Station) -> Result<(), Halt> {
        let shelves = || members.clone().map(ShelfId::new);
        let entering: Vec<u64> = self.items[members.clone()].to_vec();
        let items = entering.iter().fold(0, |all, items| all | items);
        let firsts: Vec<usize> =
            shelves().map(|shelf| self.open(shelf, items, place)).collect::<Result<_, _>>()?;
        let is_plain = |shelf: ShelfId| {
            let relation = &self.plan.relations[shelf];
            !relation.is_choosy && !self.pass.input.has_factors(relation.id)
        };
        if shelves().all(is_plain) {
            let work = cycles::close_lanes(self.pass, cycle, &mut self.chart.values, &firsts, items)?;
            return self.spend(work);
        }
        for lane in ones(items) {
            let factors: Vec<_> =
                shelves().map(|shelf| place.factor(self.plan, self.pass, shelf, lane)).collect();
            let value = |first: usize| self.chart.values.get(first + lane).cloned().unwrap_or(S::ZERO);
            let entered = firsts.iter().zip(&entering);
            let mut found: Vec<Option<S>> =
                entered.map(|(&first, items)| (items >> lane & 1 == 1).then(|| value(first))).collect();
            cycles::close_with_factors(self.pass, cycle, &factors, &mut found)?;
            for ((shelf, &first), value) in shelves().zip(&firsts).zip(found) {
                if value.is_none() {
                    self.items[shelf] &= !(1 << lane);
                }
                if S::VALUED {
                    self.chart.values[first + lane] = value.unwrap_or(S::ZERO);
                }
            }
        }
        self.spend(members.len() * WINDOW)
    }

    /// Makes a relation's items in the present window final, and copies them up.
    #[inline(always)]
    fn settle(&mut self, shelf: ShelfId, place: Station) -> Result<(), Halt> {
        self.unsettled[shelf.index() / WORD] &= !(1 << (shelf.index() % WORD));
        let items = std::mem::take(&mut self.items[shelf]);
        if items == 0 {
            return Ok(());
        }
        let first = self.chart.lane_of(shelf, place.outline, place.window);
        if S::VALUED {
            let lanes = vectors_of(items);
            let values = &mut self.chart.values[first + lanes.start..first + lanes.end];
            let out_of_range =
                |bits| Halt::OutOfRange { bits_per_word: bits / f64::from(place.outline.size) };
            S::ready_all(values).map_err(out_of_range)?;
            self.heap_bytes += values.iter().map(S::heap_bytes).sum::<usize>();
        }
        self.chart.add_items(shelf, place.outline, place.window, items);
        for &single in self.plan.copies.of(shelf.index()) {
            debug_assert!(self.plan.singles[single as usize].parent > shelf, "its parent is settled later");
            self.apply_single(single as usize, first, items, place)?;
        }
        Ok(())
    }

    fn is_wasteful(&self) -> bool {
        let setting_up = ROW_COST_OF_STEP * self.plan.paired_steps + ROW_COST_OF_WORD * self.plan.length;
        COST_OF_SPLIT * self.meetings.tried > 2 * (setting_up + ROW_COST_OF_EDGE * self.edges)
    }

    fn bytes(&self) -> usize {
        self.chart.bytes() + self.heap_bytes
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() { self.meter.check(self.bytes()) } else { Ok(()) }
    }
}
