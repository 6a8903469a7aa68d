//! Sums of weights: in plain floats where a scale keeps them in range, and else with a wide exponent.
//!
//! Each position gets a *height*, and a seed is multiplied by 2 to the difference between its two ends. Every path then
//! gains the same factor, which is divided out at the end, and a power of two changes no rounding. Three words of
//! weight 2^-10 each get the heights 0, 10, 20 and 30, so that items of any length weigh about 1.

use std::f64::consts::LN_2;

use super::{Model, Packed, model::Kept};
use crate::{
    Result,
    chart::{Chart, Halt, Pass, Route, Scratch, Wanted},
    compile::Part,
    limits::Budget,
    tables::widen,
    values::{Real, Semiring, Sum},
    weight::Weight,
};

/// How often a sum is tried in plain floats, with a better scale each time, before it is done wide.
const PLAIN_ATTEMPTS: usize = 3;
/// Weights that are further from 1 than this many bits are out of range under any scale.
const MOST_BITS: f64 = 320.0;

/// Something computed from a chart of sums, in whichever type it took.
pub(super) trait FromSums {
    type Output;

    fn read<S: Real + Kept>(&self, summed: Summed<S>, scratch: &mut Scratch) -> Result<Self::Output, Halt>;
}

pub(super) struct Summed<'s, S: Kept> {
    pub chart: &'s Chart<S>,
    pub pass: &'s Pass<'s, S>,
    /// Empty if nothing was scaled.
    heights: &'s [i64],
}

impl<S: Real + Kept> Summed<'_, S> {
    /// The true weight of an item from the first position to `end`, which has `value` in the chart.
    pub fn unscaled(&self, value: S, end: usize) -> Weight {
        value.weight() / Weight::scaled(1.0, self.heights.get(end).copied().unwrap_or(0))
    }
}

/// The goal's weight from the first position to each of some others.
struct Totals<'p> {
    packed: &'p Packed,
    first_end: usize,
}

impl FromSums for Totals<'_> {
    type Output = Vec<Option<Weight>>;

    fn read<S: Real + Kept>(&self, summed: Summed<S>, _: &mut Scratch) -> Result<Self::Output, Halt> {
        let total =
            |end| Some(summed.unscaled(summed.chart.value(self.packed.goal_until(summed.chart, end)?), end));
        Ok((self.first_end..=self.packed.input.length).map(total).collect())
    }
}

impl Packed {
    /// `None` if the input does not parse.
    pub fn inside(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Weight>> {
        let totals =
            self.sum(&self.route, &Totals { packed: self, first_end: self.input.length }, scratch, budget)?;
        let with_words = totals.and_then(|totals| totals[0]);
        Ok(with_words.into_iter().chain(self.silent_value::<Weight>(budget)?).reduce(|a, b| a + b))
    }

    /// For each position after the first, the weight of the parses of the words before it. They share one pass.
    pub fn insides_of_prefixes(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Vec<Weight>> {
        let route = Route::new(&self.model.compiled, &self.input, Wanted::Prefixes, scratch);
        let totals = self.sum(&route, &Totals { packed: self, first_end: 1 }, scratch, budget)?;
        let totals = totals.unwrap_or_else(|| vec![None; self.input.length]);
        Ok(totals.into_iter().map(|total| total.unwrap_or(Weight::ZERO)).collect())
    }

    /// `None` if it is plain without a chart that nothing parses.
    pub(super) fn sum<F: FromSums>(
        &self,
        route: &Route,
        reader: &F,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<F::Output>> {
        let wide = self.input.values::<Weight>().seeds;
        let level = self.heights(&wide);
        let _held = budget.hold(self.input.bytes() + 3 * size_of_val(&wide[..]))?;
        let mut slope = 0.0;
        for _ in 0..PLAIN_ATTEMPTS {
            let sloped = level.iter().enumerate().map(|(at, height)| height + (slope * at as f64) as i64);
            let heights: Vec<i64> = sloped.collect();
            let rise = |seed: usize| {
                heights[self.input.seeds[seed].end as usize] - heights[self.input.seeds[seed].start as usize]
            };
            let scaled =
                wide.iter().enumerate().map(|(seed, &weight)| weight * Weight::scaled(1.0, rise(seed)));
            match self.read_sums(
                route,
                &Vec::from_iter(scaled.map(Sum::of)),
                &heights,
                reader,
                scratch,
                budget,
            ) {
                Err(Halt::OutOfRange { bits_per_word }) if bits_per_word.is_finite() => {
                    slope -= bits_per_word
                }
                Err(Halt::OutOfRange { .. }) => break,
                done => return done.map_err(Halt::into_error),
            }
        }
        self.read_sums(route, &wide, &[], reader, scratch, budget).map_err(Halt::into_error)
    }

    fn read_sums<S: Real + Kept, F: FromSums>(
        &self,
        route: &Route,
        seed_values: &[S],
        heights: &[i64],
        reader: &F,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<F::Output>, Halt> {
        let pass = &self.pass(seed_values, budget);
        let Some(chart) = &route.fill(pass, scratch)? else { return Ok(None) };
        reader.read(Summed { chart, pass, heights }, scratch).map(Some)
    }

    /// Heights under which the heaviest path to each position weighs about 1, each word with its heaviest tag.
    fn heights(&self, seed_weights: &[Weight]) -> Vec<i64> {
        let lexical_bits = self.model.lexical_bits();
        let mut heights = vec![None; self.input.length + 1];
        for (seed, &weight) in self.input.seeds.iter().zip(seed_weights) {
            let start = *heights[seed.start as usize].get_or_insert(0);
            let height = start - i64::from(bits(weight)) - i64::from(lexical_bits[seed.relation]);
            let end = &mut heights[seed.end as usize];
            *end = Some(end.map_or(height, |known: i64| known.min(height)));
        }
        heights.into_iter().map(Option::unwrap_or_default).collect()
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
                    for paid in &compiled.productions[widen(&pairing.steps)] {
                        let weight = paid.map_or(Weight::ONE, |paid| self.rules().productions[paid].weight);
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
        (weight.ln() / LN_2).clamp(-MOST_BITS, MOST_BITS) as i16
    }
}
