//! The part of a grammar that one sentence can use, numbered densely and laid out for the sweep.

use std::{ops::Range, sync::Arc};

use super::{
    Scratch, WORD,
    directory::{Region, Zoning},
    filter::Filter,
    has_bit,
};
use crate::{
    Result,
    compile::{Compiled, CycleId, Kind, Layout, LayoutId, RelationId, STORED, StepId, Terminal},
    limits::Budget,
    tables::{ids, widen},
};

ids! {
    /// Indexes [`Program::relations`]. These rise as the grammar's own numbers do.
    ActiveId
}

/// Which items the chart is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Those that may be part of a parse.
    Parses,
    /// Whatever the words add up to.
    Pieces,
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
    /// In a [confined](Program::confined) program, where the ends begin there for each start of each string.
    pub(super) spans_at: Option<usize>,
    /// Where its rows are filed within a layer.
    pub(super) region: Region,
    /// The joins that each of its items triggers, and then those that each of its rows does.
    pub(super) item_joins: Range<u32>,
    pub(super) row_joins: Range<u32>,
    pub(super) indexes: Range<u32>,
    /// Whether its items add to no open row but their own, so that a row can be settled when all the others are done.
    pub(super) settles_alone: bool,
    /// Whether it triggers a step that [encloses](Layout::encloses).
    pub(super) encloses: bool,
}

/// Steps with the same children in the same layout.
#[derive(Clone, Debug)]
pub(super) struct Join {
    pub kind: Kind,
    pub layout: LayoutId,
    /// Where the stored child is found, if there is one.
    pub index: Option<Region>,
    pub outputs: Range<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Output {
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
    pub compiled: Arc<Compiled>,
    pub relations: Vec<Active>,
    pub outputs: Vec<Output>,
    /// `None` if the sentence cannot be parsed.
    pub goal: Option<ActiveId>,
    /// The relation of each word.
    pub(super) words: Vec<Option<ActiveId>>,
    pub(super) joins: Vec<Join>,
    pub(super) indexes: Vec<IndexPlan>,
    pub(super) allowed: Vec<u64>,
    /// Words in a set of positions.
    pub width: usize,
    /// Bits in a position.
    pub(super) shift: usize,
    pub(super) row_slots: usize,
    pub(super) index_slots: usize,
}

impl Program {
    /// An unknown word is `None`.
    pub fn new(
        compiled: &Arc<Compiled>,
        sentence: &[Option<Terminal>],
        wanted: Wanted,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Self> {
        let words = || sentence.iter().map(|terminal| compiled.relation_of((*terminal)?));
        let (active, length) = (&mut scratch.activation, sentence.len());
        active.run(compiled, words().flatten());
        let width = length / WORD + 1;
        let mut filter = Filter::new(compiled, active, width, budget)?;
        for (position, word) in words().enumerate() {
            word.and_then(|word| active.place(word)).inspect(|&word| filter.add_word(word, position));
        }
        filter.go_up(budget)?;
        match wanted {
            Wanted::Parses => {
                filter.go_down(compiled.goal.and_then(|goal| active.place(goal)), length, budget)?
            }
            Wanted::Pieces => filter.need_all_that_is_possible(),
        }

        let mut kept: Vec<usize> = (0..active.relations.len()).filter(|&place| filter.keeps(place)).collect();
        kept.sort_unstable_by_key(|&place| active.relations[place]);
        let mut numbers = vec![None; active.relations.len()];
        kept.iter().enumerate().for_each(|(number, &place)| numbers[place] = Some(ActiveId::new(number)));
        let number = |relation: RelationId| numbers[active.place(relation)?];

        let mut steps: Vec<StepId> = filter.steps().collect();
        steps.sort_unstable();
        let output = |&id: &StepId| {
            let step = &compiled.steps[id];
            let stored = step.stored.and_then(number);
            Some(Output { step: id, parent: number(step.parent)?, trigger: number(step.trigger)?, stored })
        };
        let relation = |&place: &usize| {
            Active::new(compiled, active.relations[place], filter.first_sets[place] as usize * width)
        };
        let mut program = Self {
            compiled: Arc::clone(compiled),
            relations: kept.iter().map(relation).collect(),
            outputs: steps.iter().filter_map(output).collect(),
            goal: compiled
                .goal
                .and_then(number)
                .filter(|_| words().all(|word| word.and_then(number).is_some())),
            words: words().map(|word| number(word?)).collect(),
            joins: Vec::new(),
            indexes: Vec::new(),
            allowed: filter.needed,
            width,
            shift: (usize::BITS - length.leading_zeros()) as usize,
            row_slots: 0,
            index_slots: 0,
        };
        program.connect();
        Ok(program)
    }

    /// Groups the outputs into joins, and gives every relation and index its place in a directory.
    fn connect(&mut self) {
        let Compiled { steps, layouts, .. } = &*self.compiled;
        let mut rows = Zoning::new(self.shift, self.relations.iter().map(|relation| relation.key_length - 1));
        self.relations.iter_mut().for_each(|relation| relation.region = rows.next(relation.key_length - 1));

        let index_of = |output: &Output| Some((output.stored?, steps[output.step].layout));
        let mut indexes: Vec<(ActiveId, LayoutId)> = self.outputs.iter().filter_map(index_of).collect();
        indexes.sort_unstable();
        indexes.dedup();
        let shared = |layout: LayoutId| layouts[layout].sides[STORED].shared.len();
        let mut lists = Zoning::new(self.shift, indexes.iter().map(|&(_, layout)| shared(layout)));
        for &(stored, layout) in &indexes {
            extend(&mut self.relations[stored].indexes, self.indexes.len());
            let dense_parents = rows.is_dense(layouts[layout].boundaries - 2);
            let is_cross_product = shared(layout) == 0 && layouts[layout].kind.takes_stored_rows();
            let ends_at = is_cross_product.then_some(self.allowed.len());
            self.allowed.resize(self.allowed.len() + usize::from(is_cross_product) * self.width, 0);
            self.indexes.push(IndexPlan {
                layout,
                region: lists.next(shared(layout)),
                dense_parents,
                ends_at,
            });
        }
        (self.row_slots, self.index_slots) = (rows.slots(), lists.slots());

        let join_of = |output: &Output| {
            (output.trigger, steps[output.step].kind, output.stored, steps[output.step].layout)
        };
        let mut first = 0;
        for outputs in self.outputs.chunk_by(|a, b| join_of(a) == join_of(b)) {
            let (trigger, kind, stored, layout) = join_of(&outputs[0]);
            let by_item = matches!(kind, Kind::Loop | Kind::Copy | Kind::Append);
            let feeds_others = by_item && outputs.iter().any(|output| output.parent != trigger);
            let trigger = &mut self.relations[trigger];
            trigger.settles_alone &= !feeds_others;
            trigger.encloses |= layouts[layout].encloses;
            extend(if by_item { &mut trigger.item_joins } else { &mut trigger.row_joins }, self.joins.len());
            let index = stored.and_then(|stored| indexes.binary_search(&(stored, layout)).ok());
            if let Some(ends_at) = index.and_then(|index| self.indexes[index].ends_at) {
                for parent in outputs.iter().map(|output| &self.relations[output.parent]) {
                    let parents_at = parent.allowed_at + parent.key_length * self.width;
                    (0..self.width)
                        .for_each(|word| self.allowed[ends_at + word] |= self.allowed[parents_at + word]);
                }
            }
            let index = index.map(|index| self.indexes[index].region);
            self.joins.push(Join { kind, layout, index, outputs: first..first + outputs.len() as u32 });
            first += outputs.len() as u32;
        }
    }

    /// Words in the sentence.
    pub fn length(&self) -> usize {
        self.words.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.allowed[..]) + size_of_val(&self.relations[..]) + 3 * size_of_val(&self.outputs[..])
    }

    #[inline(always)]
    pub(super) fn layout(&self, layout: LayoutId) -> &Layout {
        &self.compiled.layouts[layout]
    }

    #[inline(always)]
    pub(super) fn joins(&self, joins: &Range<u32>) -> &[Join] {
        &self.joins[widen(joins)]
    }

    #[inline(always)]
    pub(super) fn outputs(&self, join: &Join) -> &[Output] {
        &self.outputs[widen(&join.outputs)]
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

    /// The relations of the cycle that `member` is in. A sentence has all of them or none.
    pub fn cycle_members(&self, member: ActiveId, cycle: CycleId) -> Range<usize> {
        let members = &self.compiled.cycles[cycle].members;
        let first = member.index() - (self.relations[member].id.index() - members.start);
        first..first + members.len()
    }
}

impl Active {
    fn new(compiled: &Compiled, id: RelationId, allowed_at: usize) -> Self {
        let relation = &compiled.relations[id];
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
            settles_alone: relation.cycle.is_none() && relation.max_span == u32::MAX,
        }
    }
}

/// Adds `next` to a run of consecutive numbers.
fn extend(run: &mut Range<u32>, next: usize) {
    let next = next as u32;
    *run = if run.start == run.end { next } else { run.start }..next + 1;
}
