//! The least solution of one strongly connected system of weights, right at and near the critical point too.
//!
//! `x = 0.1 x² + 0.8 x + 0.1` is *critical*: its two roots meet at 1. But floats cannot hold those numbers. If they
//! round up there is no root, and the sum diverges. If they round down by 10⁻¹⁶ the root moves by 10⁻⁸; and a
//! critical system that depends on this one is then off by 10⁻⁴.
//!
//! So each coefficient comes with its *doubt*, the share of it by which it may be off. A system that has a solution
//! at the low end of its doubt, and none at the high end, is taken to be critical. Its solution is then sought where
//! its slope is 1, here `0.2 x + 0.8 = 1`. That is a simple root, which rounding hardly moves, so critical systems
//! can be nested.

use super::{
    Semiring,
    quadratic::{Newton, Quadratic},
};
use crate::{Result, limits::Budget, weight::Weight};

/// The doubt of a weight that the user wrote, with room for the few operations that Newton's method adds.
const WRITTEN_DOUBT: f64 = 4.0 * f64::EPSILON;
/// Doubt is a bound, and over many components it grows far beyond the real error.
const MOST_DOUBT: f64 = 1e-10;
/// A critical solution is taken to be this much more doubtful than its coefficients.
const CRITICAL_GAIN: f64 = 4.0;
/// With a wider [margin](Component::margins) than this, no doubt reaches the critical point.
const SAFE_MARGIN: f64 = 1e-3;
/// Lightening a critical system by this share makes its cycles lighter than [`Semiring::star`] takes for 1.
const BELOW_ONE: f64 = 1e-11;
/// The share by which values are moved to measure how the margin falls. Less would measure rounding.
const PROBE: f64 = 1e-6;
/// A step toward the critical point goes this share of the way, since there is no margin to measure beyond it.
const APPROACH: f64 = 0.99;
const APPROACHES: usize = 4;

/// A weight, and the share of it by which rounding may have left it off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: Weight,
    pub doubt: f64,
}

impl Estimate {
    pub const ZERO: Self = Self::exact(Weight::ZERO);
    pub const ONE: Self = Self::exact(Weight::ONE);
    const INFINITY: Self = Self::exact(Weight::INFINITY);

    /// A weight as the user wrote it, which is seldom a float.
    pub fn written(value: Weight) -> Self {
        Self { value, doubt: WRITTEN_DOUBT }
    }

    const fn exact(value: Weight) -> Self {
        Self { value, doubt: 0.0 }
    }

    fn new(value: Weight, doubt: f64) -> Self {
        Self { value, doubt: doubt.min(MOST_DOUBT) }
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.doubt + other.doubt + f64::EPSILON / 2.0)
    }

    pub fn plus(self, other: Self) -> Self {
        let value = self.value + other.value;
        let share = (other.value / value).to_f64().min(1.0);
        Self::new(value, self.doubt * (1.0 - share) + other.doubt * share + f64::EPSILON / 2.0)
    }
}

/// Unknowns that all depend on each other, and of which none is zero.
pub(super) struct Component<'b> {
    system: Quadratic<Weight>,
    /// For each unknown, the doubt of its equation.
    doubts: Vec<f64>,
    budget: &'b Budget,
}

/// Where Newton's method ended.
struct Ascent {
    is_finite: bool,
    /// The solution; or if there is none, the last values at which the linear system had one.
    values: Vec<Weight>,
}

impl<'b> Component<'b> {
    /// `coefficient_doubts` has one for each monomial.
    pub fn new(system: Quadratic<Weight>, coefficient_doubts: &[f64], budget: &'b Budget) -> Self {
        let mut doubts = vec![0.0; system.unknowns];
        for (monomial, &doubt) in system.monomials.iter().zip(coefficient_doubts) {
            doubts[monomial.head] = doubt.max(doubts[monomial.head]);
        }
        // Each addition rounds.
        for monomial in &system.monomials {
            doubts[monomial.head] += f64::EPSILON / 2.0;
        }
        Self { system, doubts, budget }
    }

    pub fn solve(&self) -> Result<Vec<Estimate>> {
        if self.is_consistent()? {
            return Ok(vec![Estimate::ONE; self.system.unknowns]);
        }
        let ascent = self.ascend(&self.system)?;
        let is_linear = !self.system.has_degree(2);
        if ascent.is_finite {
            let is_safe = is_linear
                || self.margins(&ascent.values)?.into_iter().all(|margin| margin > SAFE_MARGIN)
                || self.ascend(&self.scaled(|doubt| 1.0 + doubt))?.is_finite;
            if is_safe {
                return self.with_doubts(ascent.values);
            }
        } else if is_linear || !self.ascend(&self.scaled(|doubt| 1.0 - doubt))?.is_finite {
            return Ok(vec![Estimate::INFINITY; self.system.unknowns]);
        }
        let doubt = CRITICAL_GAIN * self.doubts.iter().copied().fold(0.0, f64::max);
        let values = self.critical_point(&ascent.values)?;
        Ok(values.into_iter().map(|value| Estimate::new(value, doubt)).collect())
    }

    /// Whether the weights are probabilities, and none is lost to endless derivations: each equation's add up to 1,
    /// and the slope there is at most 1. Every total is then exactly 1, however near the critical point.
    fn is_consistent(&self) -> Result<bool> {
        let mut sums = vec![0.0; self.system.unknowns];
        for monomial in &self.system.monomials {
            sums[monomial.head] += monomial.coefficient.to_f64();
        }
        if sums.iter().zip(&self.doubts).any(|(sum, &doubt)| (sum - 1.0).abs() > doubt) {
            return Ok(false);
        }
        let converges = |system: &Quadratic<Weight>, value: Weight| -> Result<bool> {
            let mut responses = vec![Weight::ONE; system.unknowns];
            system.linearised(&vec![value; system.unknowns], self.budget)?.solve(&mut responses);
            Ok(responses.into_iter().all(Weight::is_finite))
        };
        // The first test keeps out `x = x + 10⁻²⁰`.
        Ok(converges(&self.system, Weight::ZERO)?
            && converges(&self.scaled(|_| 1.0 - BELOW_ONE), Weight::ONE)?)
    }

    /// The system with each equation multiplied by a function of its doubt.
    fn scaled(&self, factor: fn(f64) -> f64) -> Quadratic<Weight> {
        let mut system = self.system.clone();
        for monomial in &mut system.monomials {
            monomial.coefficient = monomial.coefficient * Weight::new(factor(self.doubts[monomial.head]));
        }
        system
    }

    fn ascend(&self, system: &Quadratic<Weight>) -> Result<Ascent> {
        let mut newton = Newton::new(system);
        let mut last_solvable = newton.values.clone();
        loop {
            let before = newton.values.clone();
            let goes_on = newton.round(self.budget)?;
            if !newton.values.iter().all(|value| value.is_finite()) {
                return Ok(Ascent { is_finite: false, values: last_solvable });
            }
            if !goes_on {
                return Ok(Ascent { is_finite: true, values: newton.values });
            }
            last_solvable = before;
        }
    }

    /// For each unknown, how far the slope at `values` is below 1, as far as that unknown can tell. It is what the
    /// unknown is worth, over what it would gain if all equations gained their own worth.
    fn margins(&self, values: &[Weight]) -> Result<Vec<f64>> {
        let mut gains = values.to_vec();
        self.system.linearised(values, self.budget)?.solve(&mut gains);
        Ok(values.iter().zip(gains).map(|(&value, gain)| (value / gain).to_f64()).collect())
    }

    /// Carries the doubt of the equations over to their solution.
    fn with_doubts(&self, values: Vec<Weight>) -> Result<Vec<Estimate>> {
        let mut errors: Vec<Weight> =
            values.iter().zip(&self.doubts).map(|(value, &doubt)| value.times(&Weight::new(doubt))).collect();
        self.system.linearised(&values, self.budget)?.solve(&mut errors);
        let estimate = |(value, error): (Weight, Weight)| Estimate::new(value, (error / value).to_f64());
        Ok(values.into_iter().zip(errors).map(estimate).collect())
    }

    /// Where the margin is zero, on a line from the values `near` it. The margin falls evenly along that line.
    fn critical_point(&self, near: &[Weight]) -> Result<Vec<Weight>> {
        let margins = self.margins(near)?;
        let narrowest = (0..near.len()).min_by(|&a, &b| margins[a].total_cmp(&margins[b])).unwrap_or(0);
        let mut margin = margins[narrowest];
        if margin == 0.0 {
            return Ok(near.to_vec());
        }
        // Each unknown moves as much as it gains, and the narrowest by the share `distance`.
        let moved = |distance: f64| -> Vec<Weight> {
            let factors = margins.iter().map(|own| 1.0 + distance * margins[narrowest] / own);
            near.iter().zip(factors).map(|(&value, factor)| value * Weight::new(factor)).collect()
        };
        let fall = (self.margins(&moved(-PROBE))?[narrowest] - margin) / PROBE;
        // The margin of a system that is all but linear hardly falls, and its critical point could be anywhere.
        if margin > fall * SAFE_MARGIN.sqrt() {
            return Ok(near.to_vec());
        }
        let mut distance = 0.0;
        for _ in 0..APPROACHES {
            let nearer = distance + APPROACH * margin / fall;
            let narrower = self.margins(&moved(nearer))?[narrowest];
            if narrower == 0.0 {
                break;
            }
            distance = nearer;
            margin = narrower;
        }
        Ok(moved(distance + margin / fall))
    }
}
