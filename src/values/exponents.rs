//! The range of magnitudes in a set of weights.

use crate::weight::Weight;

/// The least and the greatest binary exponent among 1 and some weights that are not zero. For 0.25 and 8: -2 and 3.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exponents {
    pub least: i64,
    pub greatest: i64,
}

impl Exponents {
    /// No float comes near this, and a few such exponents can be added up safely.
    const MAX_MAGNITUDE: i64 = 1 << 20;

    pub fn of(weights: impl IntoIterator<Item = Weight>) -> Self {
        let not_zero = weights.into_iter().filter(|weight| !weight.is_zero());
        let exponents =
            not_zero.map(|weight| weight.exponent().clamp(-Self::MAX_MAGNITUDE, Self::MAX_MAGNITUDE));
        exponents.fold(Self::default(), |all, exponent| all.or(Self { least: exponent, greatest: exponent }))
    }

    /// For the weights of both sets.
    pub fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// For the products of a weight from each set, give or take a bit.
    pub fn times(self, other: Self) -> Self {
        Self { least: self.least + other.least, greatest: self.greatest + other.greatest }
    }
}
