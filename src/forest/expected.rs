//! How often an input is expected to use each production.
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
    Packed,
    model::Kept,
    sums::{FromSums, Summed},
};
use crate::{
    Error, Result,
    chart::{Halt, Scratch, Uses},
    compile::EmptyId,
    limits::Budget,
    rules::ProductionId,
    values::{Real, Semiring},
    weight::Weight,
};

/// An input's weight, and the expected uses of the productions that it has any use for.
pub(crate) struct Expected {
    pub inside: Weight,
    /// In no useful order. A production may be listed more than once, and its counts then add up.
    pub counts: Vec<(ProductionId, f64)>,
}

/// No product on the way to such a count can have left the range of plain floats.
const ORDINARY_COUNTS: Range<f64> = 1e-100..1e100;

/// For each component of the empty parts that is used, how often each member is used from outside it.
type EmptyUses = BTreeMap<usize, Vec<Weight>>;

impl Packed {
    /// `None` if the input does not parse. If its weight is zero, there are no counts.
    pub fn expected(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Expected>> {
        self.expected_uses(true, scratch, budget)
    }

    /// The same without the uses that derive no word. A critical cycle of empty rules has infinitely many of those.
    pub fn expected_over_words(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Expected>> {
        self.expected_uses(false, scratch, budget)
    }

    fn expected_uses(
        &self,
        counts_empties: bool,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Expected>> {
        let silent = self.silent_value::<Weight>(budget)?;
        let reader = Expectation { packed: self, silent: silent.unwrap_or(Weight::ZERO) };
        let with_words = self.sum(&self.route, &reader, scratch, budget)?.flatten();
        let silent_alone = silent.map(|inside| (Expected { inside, counts: Vec::new() }, EmptyUses::new()));
        let Some((mut expected, mut empties)) = with_words.or(silent_alone) else { return Ok(None) };
        if let Some((goal, weight)) = self.silent_goal().zip(silent) {
            self.credit_empty(&mut empties, goal, weight / expected.inside);
        }
        if expected.inside.is_finite() {
            if counts_empties {
                self.pass_down(empties, &mut expected, budget)?;
            }
            if expected.counts.iter().all(|(_, count)| count.is_finite()) {
                return Ok(Some(expected));
            }
        }
        let why = "the sum over derivations diverges, so there are no expected counts: make the cycles of rules lighter";
        Err(Error::diverges(why.into()))
    }

    fn credit_empty(&self, used: &mut EmptyUses, empty: EmptyId, uses: Weight) {
        let empties = &self.model.compiled.empties;
        let part = &empties.parts[empty];
        if !uses.is_zero() {
            let members = empties.components[part.component].len();
            used.entry(part.component).or_insert_with(|| vec![Weight::ZERO; members])[part.member].add(&uses);
        }
    }

    /// Shares the uses of empty parts among the rules that derive them, from the highest component down.
    fn pass_down(&self, mut used: EmptyUses, expected: &mut Expected, budget: &Budget) -> Result<()> {
        let compiled = &self.model.compiled;
        while let Some((component, uses)) = used.pop_last() {
            let valuation = self.model.valuation::<Weight>();
            let solution = valuation.empty_component(component, budget)?;
            // A count is inside times outside, so dividing by the inside value gives what enters from above.
            let mut outside: Vec<Weight> =
                uses.iter().zip(&solution.values).map(|(&uses, &value)| uses / value).collect();
            solution.solver.solve_transposed(&mut outside);
            for (&member, outside) in compiled.empties.components[component].iter().zip(outside) {
                for rule in &compiled.empties.parts[member].rules {
                    let children = rule.children.iter().map(|&child| *valuation.known_empty(child));
                    let uses = children.fold(outside * valuation.rule(rule.rule), |uses, child| uses * child);
                    let completed = compiled.binary.rules[rule.rule].completes;
                    credit(expected, completed.and_then(|rule| self.model.rules()[rule].production), uses);
                    for &child in &rule.children {
                        if compiled.empties.parts[child].component != component {
                            self.credit_empty(&mut used, child, uses);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn credit(expected: &mut Expected, production: Option<ProductionId>, uses: Weight) {
    expected
        .counts
        .extend(production.filter(|_| !uses.is_zero()).map(|production| (production, uses.to_f64())));
}

struct Expectation<'f> {
    packed: &'f Packed,
    /// The weight of the derivations that have no word.
    silent: Weight,
}

impl FromSums for Expectation<'_> {
    type Output = Option<(Expected, EmptyUses)>;

    fn read<S: Real + Kept>(&self, summed: Summed<S>, scratch: &mut Scratch) -> Result<Self::Output, Halt> {
        let Summed { chart, pass, .. } = summed;
        let Packed { model, input, .. } = self.packed;
        let Some(goal) = self.packed.goal_until(chart, input.length) else { return Ok(None) };
        let with_words = summed.unscaled(chart.value(goal), input.length);
        let mut expected = Expected { inside: with_words + self.silent, counts: Vec::new() };
        let mut empties = EmptyUses::new();
        if with_words.is_zero() || !expected.inside.is_finite() {
            return Ok(Some((expected, empties)));
        }
        // Turns a weight in the chart's scale into a share of all the derivations.
        let total = chart.value(goal);
        let share = with_words / expected.inside / total.weight();
        let has_words = (with_words / expected.inside).to_f64();
        let outside = chart.outside(goal, pass, Uses::Counted, scratch)?;
        expected.counts.reserve(outside.uses.len());
        for &(step, uses) in outside.uses.iter().filter(|(_, uses)| !uses.is_zero()) {
            let weight = pass.valuation.step(step, pass.budget)?;
            // Plain floats will do for nearly every step, and are several times quicker.
            let plain = uses.share(weight, total) * has_words;
            if S::IS_FLOAT && ORDINARY_COUNTS.contains(&plain) && model.compiled.empty_child(step).is_none() {
                expected
                    .counts
                    .extend(model.compiled.productions[step].map(|production| (production, plain)));
                continue;
            }
            let uses = uses.weight() * weight.weight() * share;
            if S::IS_FLOAT && !uses.is_finite() {
                return Err(Halt::OutOfRange { bits_per_word: f64::NAN });
            }
            credit(&mut expected, model.compiled.productions[step], uses);
            if let Some(empty) = model.compiled.empty_child(step) {
                self.packed.credit_empty(&mut empties, empty, uses);
            }
        }
        Ok(Some((expected, empties)))
    }
}
