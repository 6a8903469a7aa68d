//! Chooses the number type for sums of weights: plain floats, unless what they lose could show in an answer.
//!
//! A term that underflows puts an error below about 10^-290 into its item. That is harmless in three cases:
//!
//! 1. Nothing can have underflowed, since no product of two items and a weight is that small.
//! 2. Every item is far above the error. A rule of weight 10^-120 beside ordinary ones is such a case.
//! 3. The total hardly depends on the items that are not, such as a span that is masked with e^-10000. This takes a
//!    second pass, which adds 10^100 times the error to every item. The total is a polynomial in the items, with no
//!    negative coefficient. So if it at most doubles, the real errors changed it by less than one part in 10^100.
//!
//! Otherwise the words are scaled anew and the sum is tried again, and in the end it is done with a wide exponent.
//! A total is thus exact to rounding. So is an expected count or a marginal, give or take 10^-100.

use super::{Route, Scratch, Wanted};
use crate::{
    chart::{
        Chart, Halt, Pass,
        magnitudes::{Magnitudes, ORDINARY},
    },
    values::{Exponents, Inside, Real, Semiring},
    weight::Weight,
};

/// How often a sum is tried in plain floats, with a better scale each time.
const PLAIN_ATTEMPTS: usize = 3;

/// The exponent of the least normal float.
const UNDERFLOW: i64 = f64::MIN_EXP as i64 - 1;
/// No item has 2^64 terms, and no chart that many items.
const TERMS: i64 = 64;
/// An error that is this many bits below a value changes none of its digits.
const NEGLIGIBLE: i64 = 64;

/// The attempts at one sum.
pub(crate) struct Summation {
    attempts_left: usize,
    bits_per_word: f64,
}

impl Route {
    pub fn summation(&self) -> Summation {
        let attempts_left = if self.overrides.is_wide { 0 } else { PLAIN_ATTEMPTS };
        Summation { attempts_left, bits_per_word: 0.0 }
    }

    /// Fails with [`Halt::OutOfRange`] unless the totals in `chart` can be trusted. It may take another pass.
    ///
    /// `seeds` are those of the seeds' true weights, of which some may have become zero.
    pub fn verify(
        &self,
        chart: Chart<Inside>,
        pass: &Pass<Inside>,
        seeds: Exponents,
        scratch: &mut Scratch,
    ) -> Result<(), Halt> {
        let magnitudes = *chart.magnitudes();
        let items = magnitudes.exponents().or(seeds);
        let weights = pass.weight_exponents();
        let products = items.times(items).times(weights);
        let error = UNDERFLOW + TERMS + products.greatest;
        let dwarfs_error = !magnitudes.has_zero && items.least >= error + NEGLIGIBLE;
        if products.least > UNDERFLOW || dwarfs_error {
            return Ok(());
        }
        let totals = self.totals(&chart, pass);
        drop(chart);
        let perturbation = Some(Inside::of(Weight::scaled(1.0, error + ORDINARY)));
        let untrusted = Halt::OutOfRange { bits_per_word: magnitudes.bits_per_word() };
        let perturbed = match self.fill(&Pass { perturbation, ..*pass }, scratch) {
            Ok(chart) => self.totals(&chart.expect("it had a chart before"), pass),
            Err(Halt::OutOfRange { .. }) => return Err(untrusted),
            Err(halt) => return Err(halt),
        };
        let is_steady = totals.iter().zip(perturbed).all(|(&total, perturbed)| perturbed <= total + total);
        if is_steady { Ok(()) } else { Err(untrusted) }
    }

    fn totals(&self, chart: &Chart<Inside>, pass: &Pass<Inside>) -> Vec<Weight> {
        let length = pass.input.length;
        let ends = if self.wanted == Wanted::Prefixes { 1..=length } else { length..=length };
        let goals = ends.filter_map(|end| chart.goal_until(&pass.valuation.compiled, end));
        goals.map(|goal| chart.value(goal).weight()).collect()
    }
}

impl Summation {
    /// How many bits each word is to be scaled by in the next plain attempt. `None` asks for a wide exponent.
    pub fn next_scale(&mut self) -> Option<f64> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        Some(self.bits_per_word)
    }

    /// Learns from a [`Halt::OutOfRange`].
    pub fn failed(&mut self, bits_per_word: f64) {
        if bits_per_word.is_finite() {
            self.bits_per_word -= bits_per_word;
        } else {
            self.attempts_left = 0;
        }
    }
}

/// Fails unless the outside values of a backward pass can be trusted.
///
/// An error in an item's outside value changes a count by that error, times its inside value, over the total.
pub(in crate::chart) fn verify_outside(
    inside: &Magnitudes,
    outside: &Magnitudes,
    weights: Exponents,
    total: &Magnitudes,
) -> Result<(), Halt> {
    let products = inside.exponents().times(outside.exponents()).times(weights);
    let uses = products.times(inside.exponents());
    let error = UNDERFLOW + TERMS + uses.greatest - total.greatest();
    let is_trusted = uses.least > UNDERFLOW || error <= -ORDINARY;
    if is_trusted && outside.check_overflow().is_ok() {
        return Ok(());
    }
    Err(Halt::OutOfRange { bits_per_word: inside.bits_per_word() })
}
