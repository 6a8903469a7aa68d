//! The least solution of one strongly connected system of weights, right at and near the critical point too.
//!
//! `x = 0.1 x² + 0.8 x + 0.1` is *critical*: its two roots meet at 1. But floats cannot hold those numbers. If they
//! round up there is no root, and the sum diverges. If they round down by 10⁻¹⁶ the root moves by 10⁻⁸; and a
//! critical system that depends on this one is then off by 10⁻⁴.
//!
//! So each coefficient comes with its *uncertainty*, a bound on its relative error. A system that has a solution
//! at the low end of its uncertainty, and none at the high end, is taken to be critical. Its solution is then sought where
//! its slope is 1, here `0.2 x + 0.8 = 1`. That is a simple root, which rounding hardly moves, so critical systems
//! can be nested.

use super::{
    Semiring,
    quadratic::{Newton, Quadratic},
};
use crate::{Result, limits::Budget, weight::Weight};

/// The uncertainty of a weight that the user wrote, with room for the few operations that Newton's method adds.
const WRITTEN_UNCERTAINTY: f64 = 4.0 * f64::EPSILON;
/// Uncertainty is a bound, and over many components it grows far beyond the real error.
const MAX_UNCERTAINTY: f64 = 1e-10;
/// A critical solution is taken to be this much more uncertain than its coefficients.
const CRITICAL_GAIN: f64 = 4.0;
/// With a wider [margin](Component::margins) than this, no uncertainty reaches the critical point.
const SAFE_MARGIN: f64 = 1e-3;
/// Lightening a critical system by this share makes its cycles lighter than [`Semiring::star`] takes for 1.
const BELOW_ONE: f64 = 1e-11;
/// The share by which values are moved to measure how the margin falls. Less would measure rounding.
const PROBE: f64 = 1e-6;
/// A step toward the critical point goes this share of the way, since there is no margin to measure beyond it.
const APPROACH: f64 = 0.99;
const APPROACHES: usize = 4;

/// A weight, and a bound on its relative rounding error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UncertainWeight {
    pub value: Weight,
    pub uncertainty: f64,
}

impl UncertainWeight {
    pub const ZERO: Self = Self::exact(Weight::ZERO);
    pub const ONE: Self = Self::exact(Weight::ONE);
    const INFINITY: Self = Self::exact(Weight::INFINITY);

    /// A weight as the user wrote it, which is seldom a float.
    pub fn written(value: Weight) -> Self {
        Self { value, uncertainty: WRITTEN_UNCERTAINTY }
    }

    const fn exact(value: Weight) -> Self {
        Self { value, uncertainty: 0.0 }
    }

    fn new(value: Weight, uncertainty: f64) -> Self {
        Self { value, uncertainty: uncertainty.min(MAX_UNCERTAINTY) }
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.uncertainty + other.uncertainty + f64::EPSILON / 2.0)
    }

    pub fn plus(self, other: Self) -> Self {
        let value = self.value + other.value;
        let share = (other.value / value).to_f64().min(1.0);
        Self::new(value, self.uncertainty * (1.0 - share) + other.uncertainty * share + f64::EPSILON / 2.0)
    }
}

/// Unknowns that all depend on each other, and of which none is zero.
pub(super) struct Component<'b> {
    system: Quadratic<Weight>,
    /// For each unknown, the uncertainty of its equation.
    uncertainties: Vec<f64>,
    budget: &'b Budget,
}

/// Where Newton's method ended.
struct NewtonResult {
    is_finite: bool,
    /// The solution; or if there is none, the last values at which the linear system had one.
    values: Vec<Weight>,
}

impl<'b> Component<'b> {
    /// `coefficient_uncertainties` has one for each monomial.
    pub fn new(system: Quadratic<Weight>, coefficient_uncertainties: &[f64], budget: &'b Budget) -> Self {
        let mut uncertainties = vec![0.0; system.unknowns];
        for (monomial, &uncertainty) in system.monomials.iter().zip(coefficient_uncertainties) {
            uncertainties[monomial.head] = uncertainty.max(uncertainties[monomial.head]);
        }
        // Each addition rounds.
        for monomial in &system.monomials {
            uncertainties[monomial.head] += f64::EPSILON / 2.0;
        }
        Self { system, uncertainties, budget }
    }

    pub fn solve(&self) -> Result<Vec<UncertainWeight>> {
        if self.is_consistent()? {
            return Ok(vec![UncertainWeight::ONE; self.system.unknowns]);
        }
        let result = self.run_newton(&self.system)?;
        let is_linear = !self.system.has_degree(2);
        if result.is_finite {
            let is_safe = is_linear
                || self.margins(&result.values)?.into_iter().all(|margin| margin > SAFE_MARGIN)
                || self.run_newton(&self.scaled(|uncertainty| 1.0 + uncertainty))?.is_finite;
            if is_safe {
                return self.with_uncertainties(result.values);
            }
        } else if is_linear || !self.run_newton(&self.scaled(|uncertainty| 1.0 - uncertainty))?.is_finite {
            return Ok(vec![UncertainWeight::INFINITY; self.system.unknowns]);
        }
        let uncertainty = CRITICAL_GAIN * self.uncertainties.iter().copied().fold(0.0, f64::max);
        let values = self.critical_point(&result.values)?;
        Ok(values.into_iter().map(|value| UncertainWeight::new(value, uncertainty)).collect())
    }

    /// Whether the weights are probabilities, and none is lost to endless derivations: each equation's add up to 1,
    /// and the slope there is at most 1. Every total is then exactly 1, however near the critical point.
    fn is_consistent(&self) -> Result<bool> {
        let mut sums = vec![0.0; self.system.unknowns];
        for monomial in &self.system.monomials {
            sums[monomial.head] += monomial.coefficient.to_f64();
        }
        if sums.iter().zip(&self.uncertainties).any(|(sum, &uncertainty)| (sum - 1.0).abs() > uncertainty) {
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

    /// The system with each equation multiplied by a function of its uncertainty.
    fn scaled(&self, factor: fn(f64) -> f64) -> Quadratic<Weight> {
        let mut system = self.system.clone();
        for monomial in &mut system.monomials {
            monomial.coefficient =
                monomial.coefficient * Weight::new(factor(self.uncertainties[monomial.head]));
        }
        system
    }

    fn run_newton(&self, system: &Quadratic<Weight>) -> Result<NewtonResult> {
        let mut newton = Newton::new(system);
        let mut last_solvable = newton.values.clone();
        loop {
            let before = newton.values.clone();
            let goes_on = newton.round(self.budget)?;
            if !newton.values.iter().all(|value| value.is_finite()) {
                return Ok(NewtonResult { is_finite: false, values: last_solvable });
            }
            if !goes_on {
                return Ok(NewtonResult { is_finite: true, values: newton.values });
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

    /// Carries the uncertainty of the equations over to their solution.
    fn with_uncertainties(&self, values: Vec<Weight>) -> Result<Vec<UncertainWeight>> {
        let mut errors: Vec<Weight> = values
            .iter()
            .zip(&self.uncertainties)
            .map(|(value, &uncertainty)| value.times(&Weight::new(uncertainty)))
            .collect();
        self.system.linearised(&values, self.budget)?.solve(&mut errors);
        let estimate =
            |(value, error): (Weight, Weight)| UncertainWeight::new(value, (error / value).to_f64());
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
