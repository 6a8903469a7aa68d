//! How often a sentence is expected to use each production.

use std::collections::BTreeMap;

use super::{
    Packed,
    edges::Node,
    model::Valued,
    packed::{FromSums, Parsed},
};
use crate::{
    Error, Result,
    chart::{self, Halt, Scratch},
    compile::{BinaryRuleId, EmptyId},
    limits::Budget,
    rules::ProductionId,
    values::{Real, Semiring},
    weight::Weight,
};

/// A sentence's weight, and the expected uses of the productions that it has any use for.
pub(crate) struct Expected {
    pub inside: Weight,
    pub counts: BTreeMap<ProductionId, f64>,
}

impl Packed {
    /// `None` if the sentence does not parse. If its weight is zero, there are no counts.
    pub fn expected(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Expected>> {
        let expected = self.sum(&Expectation { packed: self, budget }, scratch, budget)?;
        let finite = |expected: &Expected| {
            expected.inside.is_finite() && expected.counts.values().all(|count| count.is_finite())
        };
        if expected.as_ref().is_none_or(finite) {
            return Ok(expected);
        }
        let why = "the sum over derivations diverges, so there are no expected counts: make the cycles of rules lighter";
        Err(Error::Unsupported(why.into()))
    }
}

struct Expectation<'f> {
    packed: &'f Packed,
    budget: &'f Budget,
}

impl FromSums for Expectation<'_> {
    type Output = Expected;

    fn read<S: Real + Valued>(
        &self,
        parsed: Parsed<S>,
        scale: Weight,
        scratch: &mut Scratch,
    ) -> Result<Expected, Halt> {
        let (Packed { model, program, .. }, total) = (self.packed, parsed.value.weight());
        let mut expected = Expected { inside: total / scale, counts: BTreeMap::new() };
        if total.is_zero() || !total.is_finite() {
            return Ok(expected);
        }
        let mut empties = BTreeMap::new();
        match parsed.goal {
            Node::Empty(goal) => self.credit_empty(&mut empties, goal, Weight::ONE),
            Node::Item { row, .. } => {
                let uses = chart::step_uses(
                    program,
                    model.valuation(self.budget)?,
                    (&parsed.chart, row),
                    scratch,
                    self.budget,
                )?;
                for (output, uses) in program.outputs.iter().zip(uses) {
                    let (step, uses) = (&model.compiled.steps[output.step], uses.weight() / total);
                    self.credit(&mut expected, step.rule, uses);
                    step.empty.inspect(|&empty| self.credit_empty(&mut empties, empty, uses));
                }
            }
        }
        self.pass_down(empties, &mut expected)?;
        Ok(expected)
    }
}

/// For each component of the empty parts that is used, how often each member is used from outside it.
type EmptyUses = BTreeMap<usize, Vec<Weight>>;

impl Expectation<'_> {
    fn credit(&self, expected: &mut Expected, rule: BinaryRuleId, uses: Weight) {
        let model = &self.packed.model;
        let production =
            model.compiled.binary.rules[rule].completes.and_then(|rule| model.rules()[rule].production);
        if let Some(production) = production.filter(|_| !uses.is_zero()) {
            *expected.counts.entry(production).or_default() += uses.to_f64();
        }
    }

    fn credit_empty(&self, used: &mut EmptyUses, empty: EmptyId, uses: Weight) {
        let empties = &self.packed.model.compiled.empties;
        let (component, member) = (empties.parts[empty].component, empties.parts[empty].member);
        used.entry(component).or_insert_with(|| vec![Weight::ZERO; empties.components[component].len()])
            [member]
            .add(&uses);
    }

    /// Shares the uses of empty parts among the rules that derive them.
    fn pass_down(&self, mut used: EmptyUses, expected: &mut Expected) -> Result<()> {
        let empties = &self.packed.model.compiled.empties;
        while let Some((component, uses)) = used.pop_last() {
            let (valuation, members) =
                (self.packed.model.valuation::<Weight>(self.budget)?, &empties.components[component]);
            let mut outside: Vec<Weight> =
                uses.iter().zip(members).map(|(&uses, &member)| uses / valuation.empties[member]).collect();
            valuation.empty_cycles[component].solve_transposed(&mut outside);
            for (&member, outside) in members.iter().zip(outside) {
                for rule in &empties.parts[member].rules {
                    let uses =
                        rule.children.iter().fold(outside * valuation.rules[rule.rule], |uses, &child| {
                            uses * valuation.empties[child]
                        });
                    self.credit(expected, rule.rule, uses);
                    for &child in
                        rule.children.iter().filter(|&&child| empties.parts[child].component != component)
                    {
                        self.credit_empty(&mut used, child, uses);
                    }
                }
            }
        }
        Ok(())
    }
}
