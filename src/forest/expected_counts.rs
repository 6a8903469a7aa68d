//! Expected counts by the inside-outside algorithm (Baker 1979), which is the E-step of EM.
//!
//! A step's count is its weight, times its children's inside values and its parent's outside value, over the total.
//! Under `S -> A [0.3] | B [0.1]`, `A -> 'a' [1]` and `B -> 'a' [1]`, the input "a" weighs 0.4:
//!
//! ```text
//! S -> A      0.3 * 1 * 1   / 0.4 = 0.75          S -> B      0.1 * 1 * 1   / 0.4 = 0.25
//! A -> 'a'    1   * 1 * 0.3 / 0.4 = 0.75          B -> 'a'    1   * 1 * 0.1 / 0.4 = 0.25
//! ```
//!
//! Rules that derive no word are in no chart. A step with an empty child credits its count to that child, and
//! `pass_down` then shares it among the child's rules.

use std::{collections::BTreeMap, ops::Range};

use super::{
    PackedForest,
    inside_outside::{Collector, InsideOutside, Request, diverges},
    model::Cached,
};
use crate::{
    Result,
    chart::{Halt, Scratch},
    compile::{NullableId, StepId},
    limits::Budget,
    rules::ProductionId,
    tables::PagedSums,
    values::{Real, Semiring},
    weight::Weight,
};

/// An input's weight, and the expected uses of the productions that it has any use for.
pub(crate) struct Expected {
    pub inside: Weight,
    /// By the index of the production.
    pub counts: PagedSums,
}

/// No product on the way to such a count can have left the range of plain floats.
const ORDINARY_COUNTS: Range<f64> = 1e-100..1e100;

/// For each component of the empty parts that is used, how often each member is used from outside it.
pub(super) type EmptyUses = BTreeMap<usize, Vec<Weight>>;

impl PackedForest {
    /// `None` if the input does not parse. If its weight is zero, there are no counts.
    pub fn expected(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Expected>> {
        self.expected_uses(false, scratch, budget)
    }

    /// The same without the uses that derive no word. A critical cycle of empty rules has infinitely many of those.
    pub fn expected_over_words(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Expected>> {
        self.expected_uses(true, scratch, budget)
    }

    fn expected_uses(
        &self,
        only_over_words: bool,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Expected>> {
        let mut counts = PagedSums::default();
        let request = Request { productions: true, only_over_words, ..Request::default() };
        let totals = self.expectations(request, &mut counts, scratch, budget)?;
        Ok(totals.map(|totals| Expected { inside: totals.inside, counts }))
    }

    /// Collects the uses of the chart's steps. Gives the uses of their empty children.
    pub(super) fn collect_productions<S: Real + Cached>(
        &self,
        &InsideOutside { pass, ref outside, total, has_words, .. }: &InsideOutside<S>,
        collector: &mut impl Collector,
    ) -> Result<EmptyUses, Halt> {
        let compiled = &*self.model.compiled;
        // Turns a weight in the chart's scale into a share of all the derivations.
        let share = has_words / total.weight();
        let has_words = has_words.to_f64();
        let mut unusual = Vec::new();
        collector.reserve_productions(outside.uses.len());
        let mut counts = Vec::new();
        for (first, uses) in outside.uses.runs() {
            // Plain floats will do for nearly every step. In a loop of their own they become vector instructions.
            let weights = &pass.valuation.rules[first..][..uses.len()];
            counts.clear();
            counts.extend(
                uses.iter().zip(weights).map(|(&uses, &weight)| uses.share(weight, total) * has_words),
            );
            let are_ordinary = counts.iter().fold(true, |all, count| all & ORDINARY_COUNTS.contains(count));
            if !(S::IS_FLOAT && are_ordinary && compiled.nullables.parts.is_empty()) {
                for ((count, &uses), step) in counts.iter_mut().zip(uses).zip((first..).map(StepId::new)) {
                    if !(S::IS_FLOAT
                        && ORDINARY_COUNTS.contains(count)
                        && compiled.nullable_child(step).is_none())
                    {
                        *count = 0.0;
                        unusual.extend((!uses.is_zero()).then_some((step, uses)));
                    }
                }
            }
            collector.add_productions(&compiled.productions[first..][..uses.len()], &counts);
        }
        let mut nullables = EmptyUses::new();
        for (step, uses) in unusual {
            let weight = pass.valuation.step(step, pass.budget)?;
            let uses = uses.weight() * weight.weight() * share;
            if S::IS_FLOAT && !uses.is_finite() {
                return Err(Halt::OutOfRange { bits_per_word: f64::NAN });
            }
            credit(collector, compiled.productions[step], uses)?;
            if let Some(empty) = compiled.nullable_child(step) {
                self.credit_empty(&mut nullables, empty, uses);
            }
        }
        Ok(nullables)
    }

    pub(super) fn credit_empty(&self, used: &mut EmptyUses, empty: NullableId, uses: Weight) {
        let nullables = &self.model.compiled.nullables;
        let part = &nullables.parts[empty];
        if !uses.is_zero() {
            let members = nullables.components[part.component].len();
            used.entry(part.component).or_insert_with(|| vec![Weight::ZERO; members])[part.member].add(&uses);
        }
    }

    /// Shares the uses of empty parts among the rules that derive them, from the highest component down.
    pub(super) fn pass_down(
        &self,
        mut used: EmptyUses,
        collector: &mut impl Collector,
        budget: &Budget,
    ) -> Result<()> {
        let compiled = &self.model.compiled;
        while let Some((component, uses)) = used.pop_last() {
            let valuation = self.model.valuation::<Weight>();
            let solution = valuation.empty_component(component, budget)?;
            // A count is inside times outside, so dividing by the inside value gives what enters from above.
            let mut outside: Vec<Weight> =
                uses.iter().zip(&solution.values).map(|(&uses, &value)| uses / value).collect();
            solution.solver.solve_transposed(&mut outside);
            for (&member, outside) in compiled.nullables.components[component].iter().zip(outside) {
                for rule in &compiled.nullables.parts[member].rules {
                    let children = rule.children.iter().map(|&child| *valuation.known_empty(child));
                    let uses = children.fold(outside * valuation.rule(rule.rule), |uses, child| uses * child);
                    let completed = compiled.binary.rules[rule.rule].completes;
                    credit(collector, completed.and_then(|rule| self.model.rules()[rule].production), uses)?;
                    for &child in &rule.children {
                        if compiled.nullables.parts[child].component != component {
                            self.credit_empty(&mut used, child, uses);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// Fails if the count is infinite.
#[inline]
fn credit(collector: &mut impl Collector, production: Option<ProductionId>, uses: Weight) -> Result<()> {
    let Some(production) = production.filter(|_| !uses.is_zero()) else { return Ok(()) };
    let count = uses.to_f64();
    if !count.is_finite() {
        return Err(diverges("expected counts"));
    }
    collector.add_productions(&[Some(production)], &[count]);
    Ok(())
}

impl Collector for PagedSums {
    fn clear(&mut self) {
        *self = Self::default();
    }

    fn reserve_productions(&mut self, count: usize) {
        self.reserve(count);
    }

    #[inline]
    fn add_productions(&mut self, productions: &[Option<ProductionId>], expected: &[f64]) {
        for (production, &expected) in productions.iter().zip(expected) {
            if let Some(production) = production.filter(|_| expected != 0.0) {
                self.add(production.index(), expected);
            }
        }
    }

    fn bytes(&self) -> usize {
        Self::bytes(self)
    }
}
