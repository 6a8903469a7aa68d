//! Narrows the filter's sets by looking several words ahead and behind, when a long input proves costly.
//!
//! The [filter](super::filter) sees one word to either side of a boundary, as an LR(1) parser does. Under
//! `S -> A 'a' 'b'` and `A -> 'a' A | 'a'` it lets an `A` end before any `a`, and the chart of `aa...ab` is quadratic.
//! But a child that has few possible lengths ties its two ends together:
//!
//! ```text
//! S <- P b       P ends where a `b` starts                    at n - 1
//! P <- A a       `a` is one word long, so A ends one sooner   at n - 2
//! ```
//!
//! Each *pass* works the sets out again, up from the words and down from the goal, with each step confined to where the
//! last pass's sets and these lengths allow. So each sees at least one word further. Nothing that is part of a parse is
//! ever excluded.

use std::{collections::VecDeque, ops::Range, sync::Arc};

use super::{
    ActiveId, ActiveStep, Halt, Program, Progress, RowChart, RowTables, WORD, ones, program::Active, sweep,
};
use crate::{
    Error, Limit, Result,
    chart::{Pass, Wanted, strategy::costs},
    compile::Layout,
    limits::Budget,
    seeds::ChartInput,
    tables::Groups,
    values::{MAX_STRIDE, Valued},
};

/// Fills the chart, and starts again if the sweep has stopped to [look further](Program::looks_further).
pub(in crate::chart) fn fill<S: Valued>(
    program: &Arc<Program>,
    pass: &Pass<S>,
    watch: &mut dyn FnMut(&Progress) -> Result<(), Halt>,
    tables: &mut RowTables,
) -> Result<RowChart<S>, Halt> {
    let first = program.narrowest();
    match sweep::fill(first, pass, watch, tables) {
        Err(Halt::TooSlow) if !Arc::ptr_eq(first, program.narrowest()) => {
            sweep::fill(program.narrowest(), pass, watch, tables)
        }
        filled => filled,
    }
}

impl Program {
    fn narrowest(self: &Arc<Self>) -> &Arc<Self> {
        self.narrowed.get().and_then(Option::as_ref).unwrap_or(self)
    }

    /// Whether a sweep that has done so much `work` should give way to one with narrower sets. Those are worked out only
    /// once the sweep has taken longer than a pass does, so a chart that is linear anyway never pays for them.
    pub(super) fn looks_further(&self, work: usize, input: &ChartInput, budget: &Budget) -> Result<bool> {
        let linear_work = costs::work_of_linear_chart(self.length, self.outputs.len());
        if work <= linear_work || self.width <= MAX_STRIDE || self.wanted == Wanted::Pieces {
            return Ok(false);
        }
        if self.narrowed.get().is_none() {
            let narrowed = match self.with_narrower_sets(linear_work, input, budget) {
                Err(Error::Limit(Limit::Memory(_))) => None,
                narrowed => narrowed?,
            };
            self.narrowed.get_or_init(|| narrowed.map(Arc::new));
        }
        Ok(matches!(self.narrowed.get(), Some(Some(_))))
    }

    /// Goes on while a pass may save more than it costs. `None` if not even the first does.
    fn with_narrower_sets(&self, cost: usize, input: &ChartInput, budget: &Budget) -> Result<Option<Self>> {
        let lookahead = Lookahead::new(self, input, budget)?;
        let _held = budget.hold(3 * lookahead.sets * self.width * size_of::<u64>())?;
        let own_sets = |relation: &Active| {
            &self.allowed[relation.allowed_at..][..(relation.key_length + 1) * self.width]
        };
        let mut sets: Vec<u64> = self.relations.iter().flat_map(own_sets).copied().collect();
        let mut has_gained = false;
        loop {
            let narrower = lookahead.go_down(&lookahead.go_up(&sets)?)?;
            if items_spared(&sets, &narrower, self.width) <= cost {
                break;
            }
            sets = narrower;
            has_gained = true;
        }
        Ok(has_gained.then(|| {
            let mut narrowed = Self { narrowed: None.into(), ..self.clone() };
            for (relation, first_set) in narrowed.relations.iter_mut().zip(&lookahead.first_sets) {
                relation.allowed_at = self.allowed.len() + first_set * self.width;
            }
            narrowed.allowed.extend(sets);
            narrowed
        }))
    }
}

/// An estimate: where a chain could have ended at r more positions, it had about r² more items.
fn items_spared(before: &[u64], after: &[u64], width: usize) -> usize {
    let size = |set: &[u64]| set.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let removed =
        before.chunks(width).zip(after.chunks(width)).map(|(before, after)| size(before) - size(after));
    removed.fold(0, |spared, removed| spared.saturating_add(removed.saturating_mul(removed)))
}

/// The numbers of positions that a string may span, as a set of bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct SpanLengths(u64);

impl SpanLengths {
    const NONE: Self = Self(0);
    /// Some are too large for a bit.
    const ANY: Self = Self(u64::MAX);

    fn only(length: u32) -> Self {
        1u64.checked_shl(length).map_or(Self::ANY, Self)
    }

    /// Those of this string followed by another.
    fn then(self, next: Self) -> Self {
        if self == Self::NONE || next == Self::NONE {
            Self::NONE
        } else if self.0.ilog2() + next.0.ilog2() >= u64::BITS {
            Self::ANY
        } else {
            Self(ones(self.0).fold(0, |sums, length| sums | next.0 << length))
        }
    }
}

struct Lookahead<'p> {
    program: &'p Program,
    input: &'p ChartInput,
    budget: &'p Budget,
    /// How many sets of positions there are: one for each boundary of each relation.
    sets: usize,
    /// For each relation, the number of its first set.
    first_sets: Vec<usize>,
    /// For each string of each relation. A string's number is half that of its first set.
    lengths: Vec<SpanLengths>,
    /// For each relation, the steps that have it as a child, and as the parent.
    users: Groups<usize>,
    makers: Groups<usize>,
}

impl<'p> Lookahead<'p> {
    fn new(program: &'p Program, input: &'p ChartInput, budget: &'p Budget) -> Result<Self> {
        let mut sets = 0;
        let mut first_sets = Vec::new();
        for relation in &program.relations {
            first_sets.push(sets);
            sets += relation.key_length + 1;
        }
        let steps = program.outputs.iter().enumerate();
        let users =
            steps.clone().flat_map(|(number, step)| children(step).map(move |child| (child.index(), number)));
        let makers = steps.map(|(number, step)| (step.parent.index(), number));
        let mut lookahead = Self {
            program,
            input,
            budget,
            sets,
            users: Groups::new(first_sets.len(), users),
            makers: Groups::new(first_sets.len(), makers),
            first_sets,
            lengths: Vec::new(),
        };
        lookahead.lengths = lookahead.span_lengths()?;
        Ok(lookahead)
    }

    fn span_lengths(&self) -> Result<Vec<SpanLengths>> {
        let string = |relation: ActiveId, string: usize| self.first_sets[relation] / 2 + string;
        let mut lengths = vec![SpanLengths::NONE; self.sets / 2];
        for (seed, relation) in self.input.seeds.iter().zip(&self.program.seeds) {
            if let Some(relation) = *relation {
                lengths[string(relation, 0)].0 |= SpanLengths::only(seed.size()).0;
            }
        }
        self.settle(&self.users, |step, layout, grown| {
            let mut sums = vec![SpanLengths::only(0); layout.boundaries / 2];
            for (child, side) in children(step).zip(&layout.sides) {
                for (own, ends) in side.variables.chunks(2).enumerate() {
                    let inner = ends[0].checked_sub(layout.boundaries);
                    let parents = inner.map_or(ends[0] / 2, |inner| layout.inner_strings[inner]);
                    sums[parents] = sums[parents].then(lengths[string(child, own)]);
                }
            }
            for (parents, sum) in sums.into_iter().enumerate() {
                let known = &mut lengths[string(step.parent, parents)];
                grown.extend((sum.0 & !known.0 != 0).then_some(step.parent));
                known.0 |= sum.0;
            }
        })?;
        Ok(lengths)
    }

    /// The part of `old` that the words lead to.
    fn go_up(&self, old: &[u64]) -> Result<Vec<u64>> {
        let mut new = vec![0; old.len()];
        for (seed, relation) in self.input.seeds.iter().zip(&self.program.seeds) {
            if let Some(relation) = *relation {
                self.keep(old, &mut new, relation, 0, seed.start as usize);
                self.keep(old, &mut new, relation, 1, seed.end as usize);
            }
        }
        self.settle(&self.users, |step, layout, grown| {
            let Some(mut places) = self.places(step, layout, old) else { return };
            for (child, side) in children(step).zip(&layout.sides) {
                for &(own, parents) in &side.outer {
                    intersect(&mut places[parents], &new[self.set(child, own)]);
                    let has_grown = unite(&mut new[self.set(step.parent, parents)], &places[parents]);
                    grown.extend(has_grown.then_some(step.parent));
                }
            }
        })?;
        Ok(new)
    }

    /// The part of `old` that leads to the goal.
    fn go_down(&self, old: &[u64]) -> Result<Vec<u64>> {
        let program = self.program;
        let mut new = vec![0; old.len()];
        if let Some(goal) = program.compiled.goal.and_then(|goal| program.active(goal)) {
            let first_end = if program.wanted == Wanted::Parses { program.length } else { 0 };
            self.keep(old, &mut new, goal, 0, 0);
            (first_end..=program.length).for_each(|end| self.keep(old, &mut new, goal, 1, end));
        }
        self.settle(&self.makers, |step, layout, grown| {
            let Some(mut places) = self.places(step, layout, old) else { return };
            for (boundary, positions) in places[..layout.boundaries].iter_mut().enumerate() {
                intersect(positions, &new[self.set(step.parent, boundary)]);
            }
            for (child, side) in children(step).zip(&layout.sides) {
                for (own, &variable) in side.variables.iter().enumerate() {
                    grown.extend(unite(&mut new[self.set(child, own)], &places[variable]).then_some(child));
                }
            }
        })?;
        Ok(new)
    }

    /// For each variable of a step, the positions that `sets` and its children's lengths allow. `None` if one has none.
    fn places(&self, step: &ActiveStep, layout: &Layout, sets: &[u64]) -> Option<Vec<Vec<u64>>> {
        let mut places = vec![vec![u64::MAX; self.program.width]; layout.variables];
        for (boundary, positions) in places[..layout.boundaries].iter_mut().enumerate() {
            intersect(positions, &sets[self.set(step.parent, boundary)]);
        }
        let mut short_strings = Vec::new();
        for (child, side) in children(step).zip(&layout.sides) {
            for (own, &variable) in side.variables.iter().enumerate() {
                intersect(&mut places[variable], &sets[self.set(child, own)]);
            }
            let strings = side.variables.chunks(2).zip(&self.lengths[self.first_sets[child] / 2..]);
            short_strings.extend(strings.filter(|(_, lengths)| **lengths != SpanLengths::ANY));
        }
        for &(ends, &lengths) in &short_strings {
            let reached = moved_right(&places[ends[0]], lengths);
            intersect(&mut places[ends[1]], &reached);
        }
        for &(ends, &lengths) in short_strings.iter().rev() {
            let reached = moved_left(&places[ends[1]], lengths);
            intersect(&mut places[ends[0]], &reached);
        }
        places.iter().all(|positions| positions.iter().any(|&word| word != 0)).then_some(places)
    }

    /// Applies every step, and then again those that `readers` lists for a relation that `apply` says has grown.
    fn settle(
        &self,
        readers: &Groups<usize>,
        mut apply: impl FnMut(&ActiveStep, &Layout, &mut Vec<ActiveId>),
    ) -> Result<()> {
        let Program { outputs, compiled, .. } = self.program;
        let mut waiting: VecDeque<usize> = (0..outputs.len()).collect();
        let mut is_waiting = vec![true; outputs.len()];
        let mut grown = Vec::new();
        while let Some(number) = waiting.pop_front() {
            self.budget.check(0)?;
            is_waiting[number] = false;
            let step = &outputs[number];
            apply(step, &compiled.layouts[compiled.steps[step.step].layout], &mut grown);
            for &reader in grown.drain(..).flat_map(|relation| readers.of(relation.index())) {
                if !std::mem::replace(&mut is_waiting[reader], true) {
                    waiting.push_back(reader);
                }
            }
        }
        Ok(())
    }

    /// Gives `new` one position of one set, if `old` has it.
    fn keep(&self, old: &[u64], new: &mut [u64], relation: ActiveId, boundary: usize, position: usize) {
        let word = self.set(relation, boundary).start + position / WORD;
        new[word] |= old[word] & 1 << (position % WORD);
    }

    /// The words of one set.
    fn set(&self, relation: ActiveId, boundary: usize) -> Range<usize> {
        let first = (self.first_sets[relation] + boundary) * self.program.width;
        first..first + self.program.width
    }
}

/// The trigger, and then the stored child.
fn children(step: &ActiveStep) -> impl Iterator<Item = ActiveId> + Clone + use<> {
    std::iter::once(step.trigger).chain(step.stored)
}

fn intersect(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

/// Whether `set` has grown.
fn unite(set: &mut [u64], other: &[u64]) -> bool {
    let mut added = 0;
    for (word, other) in set.iter_mut().zip(other) {
        added |= other & !*word;
        *word |= other;
    }
    added != 0
}

/// The positions that are one of `lengths` after one of `set`. No string is empty, so no length is 0.
fn moved_right(set: &[u64], lengths: SpanLengths) -> Vec<u64> {
    let mut moved = vec![0; set.len()];
    for length in ones(lengths.0) {
        moved.iter_mut().zip(set).for_each(|(moved, word)| *moved |= word << length);
        moved[1..].iter_mut().zip(set).for_each(|(moved, before)| *moved |= before >> (WORD - length));
    }
    moved
}

/// Those that are one of `lengths` before one of `set`.
fn moved_left(set: &[u64], lengths: SpanLengths) -> Vec<u64> {
    let mut moved = vec![0; set.len()];
    for length in ones(lengths.0) {
        moved.iter_mut().zip(set).for_each(|(moved, word)| *moved |= word >> length);
        moved.iter_mut().zip(&set[1..]).for_each(|(moved, after)| *moved |= after << (WORD - length));
    }
    moved
}
