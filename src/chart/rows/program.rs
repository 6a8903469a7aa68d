//! The part of a grammar that one sentence can use, numbered densely and laid out for the sweep.
//!
//! For "Kim sees Lee", `S -> NP VP` is kept and `NP -> 'Sue'` is not. Steps with the same children in the same layout
//! are one *join*, with an *output* for each, and a relation lists the joins that it triggers.
//!
//! `allowed` holds three tables of sets of positions, one after the other, each found by an offset of its own:
//!
//! ```text
//! allowed_at   for each boundary of a relation, where the filter lets it stand: an NP starts at 0 or 2, ends at 1 or 3
//! ends_at      for a stored child that shares no boundary, as in A(x, y) <- B(x) C(y), where any parent may end
//! spans_at     in a masked program only: for each string of a relation and each start, where the string may end
//! ```

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{
    WORD,
    allowed::Allowed,
    directory::{Region, RegionAllocator},
    has_bit,
};
use crate::{
    Result,
    chart::{Wanted, activate::Activation, strategy::Shortcuts},
    compile::{Compiled, CycleId, Kind, Layout, LayoutId, RelationId, STORED, StepId},
    limits::Budget,
    seeds::ChartInput,
    tables::{ids, widen},
    values::MAX_STRIDE,
};

ids! {
    /// Indexes [`Program::relations`]. These rise as the grammar's own numbers do.
    ActiveId
}

/// A relation that the sentence can use.
#[derive(Clone, Debug)]
pub(crate) struct Active {
    pub id: RelationId,
    /// Boundaries in a row's key.
    pub key_length: usize,
    pub cycle: Option<CycleId>,
    pub(super) least_gap: u32,
    pub(super) max_span: u32,
    /// Where the positions allowed to its first boundary begin in [`Program::allowed`]. The others follow.
    pub(super) allowed_at: usize,
    /// In a [masked](Program::masked) program, where the ends begin there for each start of each string.
    pub(super) spans_at: Option<usize>,
    /// Where its rows are filed within a layer.
    pub(super) region: Region,
    /// The joins that each of its items triggers, and then those that each of its rows does.
    pub(super) item_joins: Range<u32>,
    pub(super) row_joins: Range<u32>,
    pub(super) indexes: Range<u32>,
    /// Whether its items add to no open row but their own, so that a row can be settled when all the others are done.
    pub(super) settles_alone: bool,
    /// Whether the input scores or forbids some of its items.
    pub(super) has_factors: bool,
    /// Whether it triggers a step that [encloses](Layout::encloses).
    pub(super) encloses: bool,
}

/// Steps with the same children in the same layout.
#[derive(Clone, Debug)]
pub(super) struct StepGroup {
    pub kind: Kind,
    pub layout: LayoutId,
    /// Where the stored child is found, if there is one.
    pub index: Option<Region>,
    pub outputs: Range<u32>,
}

/// A step whose relations this input can use. It is one *output* of its group.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ActiveStep {
    pub step: StepId,
    pub parent: ActiveId,
    pub trigger: ActiveId,
    pub stored: Option<ActiveId>,
}

/// One relation, filed by the boundaries that it shares in one layout.
#[derive(Clone, Debug)]
pub(super) struct IndexPlan {
    pub layout: LayoutId,
    pub region: Region,
    /// Whether the parents of this layout have dense regions.
    pub dense_parents: bool,
    /// If every trigger meets every stored row: where in [`Program::allowed`] the positions begin at which some
    /// parent may end. Other rows are not filed, or a chain would take quadratic time to refuse them.
    pub ends_at: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) compiled: Arc<Compiled>,
    pub(super) relations: Vec<Active>,
    pub(super) outputs: Vec<ActiveStep>,
    /// False if the chart is already known to have no wanted item.
    pub may_succeed: bool,
    /// The last position.
    pub(super) length: usize,
    pub(super) longest_key: usize,
    /// Whether no item is refused for its length or by a score, so that items need not be settled one by one.
    pub(super) refuses_none: bool,
    pub(super) may_enclose: bool,
    /// The relation of each of the input's seeds, if it is of any use.
    pub(super) seeds: Vec<Option<ActiveId>>,
    pub(super) joins: Vec<StepGroup>,
    pub(super) indexes: Vec<IndexPlan>,
    /// Sets of positions, `width` words each, from three sources: the filter's for each boundary of each relation
    /// ([`Active::allowed_at`]), the ends at which some parent takes a stored row ([`IndexPlan::ends_at`]), and a
    /// span mask's ends for each start ([`Active::spans_at`]). They share a table, so that a row needs one offset.
    pub(super) allowed: Vec<u64>,
    /// Words in a set of positions.
    pub width: usize,
    /// Bits in a position.
    pub(super) shift: usize,
    pub(super) row_slots: usize,
    pub(super) index_slots: usize,
    pub(super) wanted: Wanted,
    /// The same with the sets of a longer [lookahead](super::lookahead), once it is known whether that is any better.
    pub(super) narrowed: OnceLock<Option<Arc<Self>>>,
}

impl Program {
    /// `active` has been run on `input`.
    pub(in crate::chart) fn new(
        compiled: &Arc<Compiled>,
        input: &ChartInput,
        wanted: Wanted,
        active: &mut Activation,
        budget: &Budget,
    ) -> Result<Self> {
        let width = Self::width_for(input.length);
        let mut allowed = Allowed::new(compiled, input, wanted, active, width, budget)?;

        let kept = active.relations.iter().zip(&allowed.firsts);
        let mut kept: Vec<(RelationId, usize)> =
            kept.filter_map(|(&id, &first)| Some((id, first?))).collect();
        // In the grammar's order, a copy still goes to a later relation, and a cycle's members stay side by side.
        kept.sort_unstable();
        let mut numbers = vec![None; active.relations.len()];
        for (number, &(id, _)) in kept.iter().enumerate() {
            numbers[active.place(id).expect("it is active")] = Some(ActiveId::new(number));
        }
        let number = |relation: RelationId| numbers[active.place(relation)?];

        allowed.steps.sort_unstable();
        let output = |&id: &StepId| {
            let step = &compiled.steps[id];
            let stored = step.stored.and_then(number);
            let parent = number(step.parent)?;
            let trigger = number(step.trigger)?;
            debug_assert_eq!(stored.is_some(), step.stored.is_some(), "the filter keeps a step's children");
            Some(ActiveStep { step: id, parent, trigger, stored })
        };
        let relations: Vec<Active> =
            kept.iter().map(|&(id, first)| Active::new(compiled, input, id, first)).collect();
        let seeds: Vec<_> = input.seeds.iter().map(|seed| number(seed.relation)).collect();
        let has_goal = compiled.goal.and_then(number).is_some();
        let mut program = Self {
            compiled: Arc::clone(compiled),
            outputs: allowed.steps.iter().filter_map(output).collect(),
            may_succeed: match wanted {
                Wanted::Parses => has_goal && input.is_spanned(|seed| seeds[seed].is_some()),
                Wanted::Prefixes => has_goal,
                Wanted::Pieces => true,
            },
            length: input.length,
            longest_key: relations.iter().map(|relation| relation.key_length).max().unwrap_or(1),
            refuses_none: relations
                .iter()
                .all(|relation| relation.max_span == u32::MAX && !relation.has_factors),
            may_enclose: true,
            relations,
            seeds,
            joins: Vec::new(),
            indexes: Vec::new(),
            allowed: allowed.sets,
            width,
            shift: (usize::BITS - input.length.leading_zeros()) as usize,
            row_slots: 0,
            index_slots: 0,
            wanted,
            narrowed: OnceLock::new(),
        };
        program.connect();
        Ok(program)
    }

    /// Switches off the shortcuts that may not be taken.
    pub(in crate::chart) fn with_shortcuts(mut self, shortcuts: Shortcuts) -> Self {
        self.refuses_none &= shortcuts.settle_together;
        self.may_enclose = shortcuts.enclose;
        if !shortcuts.lookahead {
            self.narrowed = None.into();
        }
        for relation in &mut self.relations {
            relation.settles_alone &= shortcuts.settle_row;
            relation.encloses &= shortcuts.enclose;
        }
        self
    }

    /// Whether rows with a stride apply the steps of a layout as a [matrix product](super::enclose).
    #[inline(always)]
    pub(super) fn encloses(&self, layout: &Layout) -> bool {
        layout.encloses && self.may_enclose
    }

    /// How many words of bits a row takes, if it can have a [fixed number](crate::values::Semiring::STRIDE) of them.
    pub fn stride_for(length: usize) -> Option<usize> {
        Some(Self::width_for(length)).filter(|&width| width <= MAX_STRIDE)
    }

    /// The words in a set of positions. Short inputs have a power of two, so that few widths need kernels of their own.
    pub fn width_for(length: usize) -> usize {
        let words = length / WORD + 1;
        if words <= MAX_STRIDE { words.next_power_of_two() } else { words }
    }

    /// Groups the outputs into joins, and gives every relation and index its place in a directory.
    fn connect(&mut self) {
        let Compiled { steps, layouts, .. } = &*self.compiled;
        let mut rows =
            RegionAllocator::new(self.shift, self.relations.iter().map(|relation| relation.key_length - 1));
        self.relations.iter_mut().for_each(|relation| relation.region = rows.next(relation.key_length - 1));

        let index_of = |output: &ActiveStep| Some((output.stored?, steps[output.step].layout));
        let mut indexes: Vec<(ActiveId, LayoutId)> = self.outputs.iter().filter_map(index_of).collect();
        indexes.sort_unstable();
        indexes.dedup();
        let shared = |layout: LayoutId| layouts[layout].sides[STORED].shared.len();
        let mut lists = RegionAllocator::new(self.shift, indexes.iter().map(|&(_, layout)| shared(layout)));
        for &(stored, layout) in &indexes {
            push_consecutive(&mut self.relations[stored].indexes, self.indexes.len());
            let dense_parents = rows.is_dense(layouts[layout].boundaries - 2);
            let is_cross_product = shared(layout) == 0 && layouts[layout].kind.takes_stored_rows();
            let ends_at = is_cross_product.then_some(self.allowed.len());
            self.allowed.resize(self.allowed.len() + usize::from(is_cross_product) * self.width, 0);
            let mut region = lists.next(shared(layout));
            region.by_start = !region.dense
                && self.relations[stored].key_length == 1
                && layouts[layout].kind.takes_stored_rows()
                && layouts[layout].sides[STORED].shared[..] == [0];
            self.indexes.push(IndexPlan { layout, region, dense_parents, ends_at });
        }
        self.row_slots = rows.slots();
        self.index_slots = lists.slots();

        let join_of = |output: &ActiveStep| {
            (output.trigger, steps[output.step].kind, output.stored, steps[output.step].layout)
        };
        let mut first = 0;
        for outputs in self.outputs.chunk_by(|a, b| join_of(a) == join_of(b)) {
            let (trigger, kind, stored, layout) = join_of(&outputs[0]);
            let by_item = kind.fires_by_item();
            let feeds_others = by_item && outputs.iter().any(|output| output.parent != trigger);
            let trigger = &mut self.relations[trigger];
            trigger.settles_alone &= !feeds_others;
            trigger.encloses |= layouts[layout].encloses;
            push_consecutive(
                if by_item { &mut trigger.item_joins } else { &mut trigger.row_joins },
                self.joins.len(),
            );
            let index = stored.and_then(|stored| indexes.binary_search(&(stored, layout)).ok());
            if let Some(ends_at) = index.and_then(|index| self.indexes[index].ends_at) {
                for parent in outputs.iter().map(|output| &self.relations[output.parent]) {
                    let parents_at = parent.allowed_at + parent.key_length * self.width;
                    (0..self.width)
                        .for_each(|word| self.allowed[ends_at + word] |= self.allowed[parents_at + word]);
                }
            }
            let index = index.map(|index| self.indexes[index].region);
            self.joins.push(StepGroup { kind, layout, index, outputs: first..first + outputs.len() as u32 });
            first += outputs.len() as u32;
        }
    }

    pub fn steps(&self) -> usize {
        self.outputs.len()
    }

    pub(super) fn active(&self, relation: RelationId) -> Option<ActiveId> {
        self.relations.binary_search_by_key(&relation, |active| active.id).ok().map(ActiveId::new)
    }

    /// A quick test that rules out most of the steps that cannot derive an item with these boundaries.
    #[inline]
    pub(super) fn may_derive(&self, output: &ActiveStep, parent: &[u32]) -> bool {
        self.allows(&self.relations[output.trigger], 0, parent[0])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.allowed[..])
            + size_of_val(&self.relations[..])
            + 3 * size_of_val(&self.outputs[..])
            + size_of_val(&self.seeds[..])
    }

    #[inline(always)]
    pub(super) fn layout(&self, layout: LayoutId) -> &Layout {
        &self.compiled.layouts[layout]
    }

    #[inline(always)]
    pub(super) fn joins(&self, joins: &Range<u32>) -> &[StepGroup] {
        &self.joins[widen(joins)]
    }

    #[inline(always)]
    pub(super) fn outputs(&self, join: &StepGroup) -> &[ActiveStep] {
        &self.outputs[widen(&join.outputs)]
    }

    /// A join's outputs, each with its value among `weights`, which has one for every output.
    #[inline(always)]
    pub(super) fn weighted<'w, S>(
        &self,
        join: &StepGroup,
        weights: &'w [S],
    ) -> impl Iterator<Item = (&ActiveStep, &'w S)> {
        self.outputs(join).iter().zip(&weights[widen(&join.outputs)])
    }

    /// The positions where one of a relation's boundaries may stand.
    #[inline(always)]
    pub(super) fn allowed(&self, relation: &Active, boundary: usize) -> &[u64] {
        &self.allowed[relation.allowed_at + boundary * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn allows(&self, relation: &Active, boundary: usize, position: u32) -> bool {
        has_bit(&self.allowed, (relation.allowed_at + boundary * self.width) * WORD + position as usize)
    }

    /// The relations of the cycle that `member` is in.
    pub fn cycle_members(&self, member: ActiveId, cycle: CycleId) -> Range<usize> {
        self.compiled.cycles[cycle].places(member.index(), |place| self.relations[place].id)
    }
}

impl Active {
    fn new(compiled: &Compiled, input: &ChartInput, id: RelationId, allowed_at: usize) -> Self {
        let relation = &compiled.relations[id];
        let has_factors = input.has_factors(id);
        Self {
            id,
            key_length: 2 * relation.order.len() - 1,
            cycle: relation.cycle,
            least_gap: relation.least_gap,
            max_span: relation.max_span,
            allowed_at,
            spans_at: None,
            region: Region::default(),
            item_joins: 0..0,
            row_joins: 0..0,
            indexes: 0..0,
            encloses: false,
            has_factors,
            settles_alone: relation.cycle.is_none() && relation.max_span == u32::MAX && !has_factors,
        }
    }
}

/// Adds `next` to a run of consecutive numbers.
fn push_consecutive(run: &mut Range<u32>, next: usize) {
    let next = next as u32;
    debug_assert!(run.start == run.end || run.end == next);
    *run = if run.start == run.end { next } else { run.start }..next + 1;
}
