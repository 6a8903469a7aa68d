//! The inside algorithm: in plain floats at a scale that keeps them in range, or with a wide exponent.
//!
//! Each position gets a *potential*, and a seed is multiplied by 2 to the difference between its two ends. Every path then
//! gains the same factor, which is divided out at the end, and a power of two changes no rounding. Three words of
//! weight 2^-10 each get the potentials 0, 10, 20 and 30, so that items of any length weigh about 1.

use std::f64::consts::LN_2;

use super::{Model, PackedForest, model::Cached};
use crate::{
    Result,
    chart::{Chart, Halt, Pass, Route, Scratch, Wanted},
    compile::Part,
    limits::Budget,
    tables::widen,
    values::{Exponents, Inside, Real, Semiring},
    weight::Weight,
};

/// Weights that are further from 1 than this many bits are out of range under any scale.
const MAX_BITS: f64 = 320.0;

/// Something computed from a chart of sums, in whichever type it took.
pub(super) trait FromSums {
    type Output;

    fn read<S: Real + Cached>(
        &mut self,
        summed: Summed<S>,
        scratch: &mut Scratch,
    ) -> Result<Self::Output, Halt>;
}

pub(super) struct Summed<'s, S: Cached> {
    pub chart: &'s Chart<S>,
    pub pass: &'s Pass<'s, S>,
    /// Empty if nothing was scaled.
    potentials: &'s [i64],
}

impl<S: Real + Cached> Summed<'_, S> {
    /// The true weight of an item from the first position to `end`, which has `value` in the chart.
    pub fn unscaled(&self, value: S, end: usize) -> Weight {
        value.weight() / Weight::scaled(1.0, self.potentials.get(end).copied().unwrap_or(0))
    }
}

/// The goal's weight from the first position to each of some others.
struct Goals<'p> {
    packed: &'p PackedForest,
    first_end: usize,
}

impl FromSums for Goals<'_> {
    type Output = Vec<Option<Weight>>;

    fn read<S: Real + Cached>(&mut self, summed: Summed<S>, _: &mut Scratch) -> Result<Self::Output, Halt> {
        let total =
            |end| Some(summed.unscaled(summed.chart.value(self.packed.goal_until(summed.chart, end)?), end));
        Ok((self.first_end..=self.packed.input.length).map(total).collect())
    }
}

impl PackedForest {
    /// `None` if the input does not parse.
    pub fn inside(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Weight>> {
        let totals = self.sum(
            &self.route,
            &mut Goals { packed: self, first_end: self.input.length },
            scratch,
            budget,
        )?;
        let with_words = totals.and_then(|totals| totals[0]);
        Ok(with_words.into_iter().chain(self.empty_value::<Weight>(budget)?).reduce(|a, b| a + b))
    }

    /// For each position after the first, the weight of the parses of the words before it. They share one pass.
    pub fn insides_of_prefixes(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Vec<Weight>> {
        let route = Route::new(&self.model.compiled, &self.input, Wanted::Prefixes, scratch);
        let totals = self.sum(&route, &mut Goals { packed: self, first_end: 1 }, scratch, budget)?;
        let totals = totals.unwrap_or_else(|| vec![None; self.input.length]);
        Ok(totals.into_iter().map(|total| total.unwrap_or(Weight::ZERO)).collect())
    }

    /// `None` if it is plain without a chart that nothing parses.
    pub(super) fn sum<F: FromSums>(
        &self,
        route: &Route,
        reader: &mut F,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<F::Output>> {
        let wide = self.input.values::<Weight>().seeds;
        let level = self.potentials(&wide);
        let _held = budget.hold(self.input.bytes() + 3 * size_of_val(&wide[..]))?;
        let mut summation = route.summation();
        while let Some(slope) = summation.next_scale() {
            let sloped =
                level.iter().enumerate().map(|(at, potential)| potential + (slope * at as f64) as i64);
            match self.plain_sum(route, &wide, &Vec::from_iter(sloped), reader, scratch, budget) {
                Err(Halt::OutOfRange { bits_per_word }) => summation.failed(bits_per_word),
                done => return done.map_err(Halt::into_error),
            }
        }
        let pass = &self.pass(&wide, budget);
        let Some(chart) = &route.fill(pass, scratch).map_err(Halt::into_error)? else { return Ok(None) };
        reader.read(Summed { chart, pass, potentials: &[] }, scratch).map(Some).map_err(Halt::into_error)
    }

    fn plain_sum<F: FromSums>(
        &self,
        route: &Route,
        seed_weights: &[Weight],
        potentials: &[i64],
        reader: &mut F,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<F::Output>, Halt> {
        let scaled = self.input.seeds.iter().zip(seed_weights).map(|(seed, &weight)| {
            weight * Weight::scaled(1.0, potentials[seed.end as usize] - potentials[seed.start as usize])
        });
        let seed_values: Vec<Inside> = scaled.clone().map(Inside::of).collect();
        let pass = &self.pass(&seed_values, budget);
        let Some(chart) = route.fill(pass, scratch)? else { return Ok(None) };
        // Verifying may take another pass, which would overwrite the tables that the reader needs.
        let output = reader.read(Summed { chart: &chart, pass, potentials }, scratch)?;
        route.verify(chart, pass, Exponents::of(scaled), scratch)?;
        Ok(Some(output))
    }

    /// Potentials under which the heaviest path to each position weighs about 1, each word with its heaviest tag.
    fn potentials(&self, seed_weights: &[Weight]) -> Vec<i64> {
        let lexical_bits = self.model.lexical_bits();
        let mut potentials = vec![None; self.input.length + 1];
        for (seed, &weight) in self.input.seeds.iter().zip(seed_weights) {
            let start = *potentials[seed.start as usize].get_or_insert(0);
            let potential = start - i64::from(bits(weight)) - i64::from(lexical_bits[seed.relation]);
            let end = &mut potentials[seed.end as usize];
            *end = Some(end.map_or(potential, |known: i64| known.min(potential)));
        }
        potentials.into_iter().map(Option::unwrap_or_default).collect()
    }
}

impl Model {
    /// For each word's relation, the size in bits of the heaviest rule that has that word alone. Else 0.
    fn lexical_bits(&self) -> &Vec<i16> {
        self.lexical_bits.get_or_init(|| {
            let compiled = &self.compiled;
            let mut heaviest = vec![Weight::ZERO; compiled.relations.len()];
            for pairing in compiled.pairings.all.iter().filter(|pairing| pairing.stored.is_none()) {
                if matches!(compiled.part_of(pairing.trigger), Part::Terminal(_)) {
                    for &production in &compiled.productions[widen(&pairing.steps)] {
                        let weight = self.weight(production);
                        let known = &mut heaviest[pairing.trigger];
                        *known = if weight > *known { weight } else { *known };
                    }
                }
            }
            heaviest.into_iter().map(bits).collect()
        })
    }
}

/// The binary logarithm, roughly; 0 for zero.
fn bits(weight: Weight) -> i16 {
    if weight.is_zero() || weight == Weight::ONE {
        0
    } else {
        (weight.ln() / LN_2).clamp(-MAX_BITS, MAX_BITS) as i16
    }
}
