//! Outside values: the forward sweep undone, from the largest outline to the smallest.
//!
//! For `S -> A B [w]`, five words and the outline "three words long", with `'` for an outside value:
//!
//! ```text
//! share      = w * S3'[0..3]                  summed over all the parents of the pair A B
//! A1'[0..3] += share * B2[1..4]               and likewise for the other split, A2 with B1
//! B2'[1..4] += share * A1[0..3]
//! uses      += Σ sum * S3'[0..3]              if uses are counted; the forward sum is worked out again
//! ```
//!
//! A window is settled first and its pairs are undone after that, which is the forward order reversed.

use std::ops::Range;

use multiversion::multiversion;

use super::{
    forward::Station,
    kernels::{self, WindowValues},
    meetings::{Meetings, vectors_of},
    outlines::{Splits, WINDOW},
    plan::{Bundle, DiagonalPlan, LayoutWork, ShelfId},
    store::DiagonalChart,
};
use crate::{
    chart::{Halt, ItemId, Outside, Pass, Uses, cycles, meter::Meter, ones},
    compile::{CycleId, StepId},
    tables::widen,
    values::{CHUNK, Valued},
};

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
    let mut values = pass.valuation.spares.take();
    values.clear();
    values.resize(chart.used, S::ZERO);
    values[chart.slot(goal)] = S::one();
    let mut sweep = Backward {
        plan,
        pass,
        chart,
        outside: values,
        single_weights: plan.singles.iter().map(|single| pass.step(single.step)).collect::<Result<_, _>>()?,
        single_uses: vec![S::ZERO; if uses == Uses::Counted { plan.singles.len() } else { 0 }],
        pair_uses: vec![S::ZERO; counted_steps],
        items: vec![0; plan.relations.len()],
        meetings: Meetings::default(),
        parents: Vec::new(),
        parents_by_lane: Vec::new(),
        meter: Meter::new(pass.budget, None),
        bytes,
    };
    let mut splits: Vec<Splits> = plan.layouts.iter().map(|_| Splits::default()).collect();
    let mut shortlist = vec![0; plan.pairs.len()];
    for outline in plan.outlines.in_order().into_iter().rev() {
        let fits =
            |work: &&LayoutWork| plan.compiled.layouts[work.layout].boundaries == outline.boundaries.len();
        for (work, splits) in plan.layouts.iter().zip(&mut splits).filter(|(work, _)| fits(work)) {
            splits.find(&plan.outlines, outline, &plan.compiled.layouts[work.layout]);
            sweep.meetings.make_room(splits);
        }
        for window in outline.windows() {
            let place = Station { outline, window };
            settle_window(&mut sweep, place)?;
            for (work, splits) in plan.layouts.iter().zip(&splits).filter(|(work, _)| fits(work)) {
                undo_pairs(&mut sweep, work, splits, place, &mut shortlist)?;
                sweep.undo_merges(work, splits, place);
            }
        }
    }
    Ok(sweep.finish(uses))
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
    meetings: Meetings,
    /// The outside values of the present bundle's parents.
    parents: Vec<WindowValues<S>>,
    /// The same, transposed.
    parents_by_lane: Vec<S>,
    meter: Meter<'p>,
    bytes: usize,
}

/// Completes the outside values of the present window, each relation after those that copy it.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn settle_window<S: Valued>(sweep: &mut Backward<S>, place: Station) -> Result<(), Halt> {
    let plan = sweep.plan;
    let mut end = plan.relations.len();
    while end > 0 {
        let last = ShelfId::new(end - 1);
        // Most relations have no item of this size.
        if !sweep.chart.shelves[last].may_have_size(place.outline.size)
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
        for shelf in members.clone().map(ShelfId::new) {
            any |= sweep.gather_copies(shelf, place);
        }
        if any == 0 {
            continue;
        }
        match cycle {
            Some(cycle) => sweep.undo_cycle(cycle, members.clone(), any, place)?,
            None => sweep.apply_factors(last, place),
        }
        for shelf in members.clone().map(ShelfId::new) {
            sweep.settle(shelf, place)?;
        }
        if sweep.single_uses.is_empty() {
            continue;
        }
        for &single in members.flat_map(|member| plan.loops.of(member)) {
            let lane = sweep.chart.lane_of(plan.singles[single as usize].child, place.outline, place.window);
            sweep.count_single(
                single as usize,
                lane,
                sweep.items[plan.singles[single as usize].child],
                place,
            );
        }
    }
    sweep.spend(plan.relations.len())
}

/// Passes the parents' outside values down to each pair of a layout, and from there to its children.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn undo_pairs<S: Valued>(
    sweep: &mut Backward<S>,
    work: &LayoutWork,
    splits: &Splits,
    place: Station,
    shortlist: &mut [u32],
) -> Result<(), Halt> {
    if splits.all().is_empty() {
        return Ok(());
    }
    let Backward { plan, chart, pass, .. } = *sweep;
    let mut share = [const { S::ZERO }; WINDOW];
    let mut sum = [const { S::ZERO }; WINDOW];
    for (bundle, numbers) in plan.by_bundle(chart.shortlist(work, place.outline.size, shortlist)) {
        let parents = bundle.parents.len();
        let used =
            plan.parents[widen(&bundle.parents)].iter().fold(0, |used, &parent| used | sweep.items[parent]);
        if used == 0 {
            continue;
        }
        sweep.load_parents(bundle, vectors_of(used), place);
        let window = super::outlines::Window { lanes: used, ..place.window };
        for pair in numbers.iter().map(|&number| &plan.pairs[number as usize]) {
            let items = sweep.meetings.find(chart, pair, splits, place.outline, window);
            if items == 0 {
                continue;
            }
            let lanes = vectors_of(items);
            let meetings = sweep.meetings.found();
            let weights = &pass.valuation.rules[pair.first_step as usize..][..parents];
            kernels::gather_share(&sweep.parents[..parents], weights, lanes.clone(), &mut share);
            kernels::spread_share(&chart.values, &mut sweep.outside, meetings, lanes.clone(), &share);
            sweep.meter.work += (meetings.len() + parents) * S::COST;
            if sweep.pair_uses.is_empty() {
                continue;
            }
            kernels::sum_pair(&chart.values, meetings, lanes.clone(), &mut sum);
            let uses = &mut sweep.pair_uses[pair.first_use as usize..][..parents];
            if parents < CHUNK {
                for (uses, parent) in uses.iter_mut().zip(&sweep.parents) {
                    uses.add_unchecked(&S::dot(&sum[lanes.clone()], &parent[lanes.clone()]));
                }
            } else {
                let exact = items.trailing_zeros() as usize..items.ilog2() as usize + 1;
                let by_lane = &sweep.parents_by_lane[exact.start * parents.next_multiple_of(CHUNK)..];
                kernels::count_uses(&sum[exact], by_lane, uses);
            }
        }
        sweep.spend(bundle.pairs.len())?;
    }
    Ok(())
}

impl<S: Valued> Backward<'_, S> {
    /// Adds what a relation's items get from the relations that copy them, and gives those items.
    #[inline(always)]
    fn gather_copies(&mut self, shelf: ShelfId, place: Station) -> u64 {
        let has_outline = self.plan.relations[shelf].strings == place.outline.strings();
        let items = if has_outline { self.chart.items_in(shelf, place.outline, place.window) } else { 0 };
        self.items[shelf] = items;
        if items != 0 {
            let lane = self.chart.lane_of(shelf, place.outline, place.window);
            for &single in self.plan.copies.of(shelf.index()) {
                self.undo_single(single as usize, lane, items, place);
            }
        }
        items
    }

    /// The child has these items in the window that begins at the lane `child`.
    #[inline(always)]
    fn undo_single(&mut self, single: usize, child: usize, items: u64, place: Station) {
        let Some([into, from]) = self.count_single(single, child, items, place) else { return };
        let [into, from] =
            self.outside.get_disjoint_mut([into, from]).expect("they are on different shelves");
        S::add_scaled(into, &self.single_weights[single], from);
    }

    /// Gives the lanes of the child and of the parent in which the step is used, if there are any.
    #[inline(always)]
    fn count_single(
        &mut self,
        single: usize,
        child: usize,
        items: u64,
        place: Station,
    ) -> Option<[Range<usize>; 2]> {
        let parent = self.plan.singles[single].parent;
        let lanes = Some(items & self.items[parent]).filter(|&both| both != 0).map(vectors_of)?;
        let parent = self.chart.lane_of(parent, place.outline, place.window);
        let [child, parent] = [child, parent].map(|first| first + lanes.start..first + lanes.end);
        if let Some(uses) = self.single_uses.get_mut(single) {
            uses.add_unchecked(&S::dot(&self.chart.values[child.clone()], &self.outside[parent.clone()]));
        }
        Some([child, parent])
    }

    #[inline(always)]
    fn apply_factors(&mut self, shelf: ShelfId, place: Station) {
        if self.pass.input.has_factors(self.plan.relations[shelf].id) {
            let first = self.chart.lane_of(shelf, place.outline, place.window);
            for lane in ones(self.items[shelf]) {
                let factor = place.factor(self.plan, self.pass, shelf, lane).expect("the item exists");
                self.outside[first + lane] = self.outside[first + lane].times(&S::of(factor));
            }
        }
    }

    #[inline(never)]
    fn undo_cycle(
        &mut self,
        cycle: CycleId,
        members: Range<usize>,
        any: u64,
        place: Station,
    ) -> Result<(), Halt> {
        let shelves = || members.clone().map(ShelfId::new);
        let is_plain = |shelf: ShelfId| {
            self.items[shelf] == any && !self.pass.input.has_factors(self.plan.relations[shelf].id)
        };
        let firsts: Vec<usize> =
            shelves().map(|shelf| self.chart.lane_of(shelf, place.outline, place.window)).collect();
        if shelves().all(is_plain) {
            let work = cycles::close_lanes_backwards(self.pass, cycle, &mut self.outside, &firsts, any)?;
            return self.spend(work);
        }
        for lane in ones(any) {
            let exists = |shelf: ShelfId| self.items[shelf] >> lane & 1 == 1;
            let factor = |shelf| place.factor(self.plan, self.pass, shelf, lane).filter(|_| exists(shelf));
            let factors: Vec<_> = shelves().map(factor).collect();
            let slots: Vec<_> =
                firsts.iter().zip(&factors).map(|(first, factor)| factor.map(|_| first + lane)).collect();
            cycles::close_backwards_with_factors(self.pass, cycle, &factors, &mut self.outside, &slots)?;
        }
        self.spend(members.len() * WINDOW)
    }

    /// Makes a relation's outside values final. Only items that some parse uses keep theirs.
    #[inline(always)]
    fn settle(&mut self, shelf: ShelfId, place: Station) -> Result<(), Halt> {
        let mut items = self.items[shelf];
        if items == 0 {
            return Ok(());
        }
        let first = self.chart.lane_of(shelf, place.outline, place.window);
        if let Some(floor) = &self.pass.floor {
            for lane in ones(items) {
                let through = self.chart.values[first + lane].times(&self.outside[first + lane]);
                items &= !(u64::from(through.is_below(floor)) << lane);
            }
            self.items[shelf] = items;
        }
        let values = &mut self.outside[first..first + vectors_of(place.window.lanes).end];
        // The kernels also wrote to lanes without an item.
        for lane in ones(!items & place.window.lanes) {
            values[lane] = S::ZERO;
        }
        S::ready_all(values).map_err(|_| Halt::OutOfRange { bits_per_word: f64::NAN })?;
        if values.iter().fold(true, |all, value| all & value.is_zero()) {
            self.items[shelf] = 0;
        }
        Ok(())
    }

    #[inline(always)]
    fn load_parents(&mut self, bundle: &Bundle, lanes: Range<usize>, place: Station) {
        let parents = &self.plan.parents[widen(&bundle.parents)];
        if self.parents.len() < parents.len() {
            self.parents.resize(parents.len(), [const { S::ZERO }; WINDOW]);
        }
        for (&parent, values) in parents.iter().zip(&mut self.parents) {
            if self.items[parent] == 0 {
                values[lanes.clone()].fill(S::ZERO);
            } else {
                let first = self.chart.lane_of(parent, place.outline, place.window);
                values[lanes.clone()].clone_from_slice(&self.outside[first + lanes.start..first + lanes.end]);
            }
        }
        if parents.len() >= CHUNK && !self.pair_uses.is_empty() {
            let stride = parents.len().next_multiple_of(CHUNK);
            self.parents_by_lane.clear();
            self.parents_by_lane.resize(lanes.end * stride, S::ZERO);
            for (parent, values) in self.parents[..parents.len()].iter().enumerate() {
                lanes
                    .clone()
                    .for_each(|lane| self.parents_by_lane[lane * stride + parent] = values[lane].clone());
            }
        }
    }

    fn undo_merges(&mut self, work: &LayoutWork, splits: &Splits, place: Station) {
        for single in work.merges.clone() {
            let child = self.chart.shelves[self.plan.singles[single].child];
            for split in splits.all().iter().filter(|_| child.may_have_size(place.outline.size)) {
                let lane = (child.first + split.trigger) as usize + place.window.first;
                self.undo_single(single, lane, self.chart.items_from(lane) & place.window.lanes, place);
            }
            self.meter.work += splits.all().len();
        }
    }

    fn finish(self, wanted: Uses) -> Outside<S> {
        let mut uses = Vec::new();
        if wanted == Uses::Counted {
            uses.reserve(self.pair_uses.len() + self.single_uses.len());
            let paired = self.plan.bundles.iter().flat_map(|bundle| {
                let pairs = self.plan.pairs[widen(&bundle.pairs)].iter();
                pairs.flat_map(|pair| (pair.first_step as usize..).take(bundle.parents.len()))
            });
            uses.extend(paired.map(StepId::new).zip(self.pair_uses));
            uses.extend(self.plan.single_steps().zip(self.single_uses));
        }
        Outside::new(self.outside, uses, &self.pass.valuation.spares)
    }

    #[inline(always)]
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.meter.work += work;
        if self.meter.is_due() { self.meter.check(self.bytes) } else { Ok(()) }
    }
}
