//! Counting in machine numbers: a float for the leading digits of a count, and an integer for the last ones.
//!
//! A float alone is exact below 2^53. Above that it still gives the count to one part in a million, which is enough to
//! tell how many times an integer that counts modulo 2^128 has wrapped around.

use num_bigint::BigUint;

use super::{
    Count,
    semiring::{Semiring, by_chunks},
};
use crate::weight::Weight;

/// A count in a float: exact below 2^53, then rounded, and then only "many" or "infinite".
///
/// Settled values are clamped to one of two ceilings, so far apart that no sum of products of finite counts reaches
/// the upper one, and no product overflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FloatCount(f64);

impl FloatCount {
    const EXACT: f64 = (1u64 << 53) as f64;
    /// 2^144. An error of one part in 2^20 is then far below 2^128.
    const MANY: f64 = Residue::MODULUS * 65536.0;
    const INFINITE: f64 = 1e150;

    /// `None` when the count is finite but not known exactly.
    pub fn exact(self) -> Option<Count> {
        match self.0 {
            Self::INFINITE.. => Some(Count::INFINITE),
            Self::EXACT.. => None,
            count => Some(Count::from(count as u64)),
        }
    }

    /// Whether it is too large for [`Self::completed`].
    pub fn is_many(self) -> bool {
        self.0 >= Self::MANY
    }

    /// The count that is about this large, and has this remainder.
    pub fn completed(self, residue: Residue) -> Count {
        debug_assert!(!self.is_many());
        let wraps = ((self.0 - residue.0 as f64) / Residue::MODULUS).round() as u64;
        Count::finite((BigUint::from(wraps) << u128::BITS) + residue.0)
    }

    #[inline(always)]
    fn clamped(count: f64) -> Self {
        let ceiling = if count < Self::INFINITE { Self::MANY } else { Self::INFINITE };
        Self(if count < ceiling { count } else { ceiling })
    }
}

impl Semiring for FloatCount {
    const IS_FLOAT: bool = true;
    const ZERO: Self = Self(0.0);

    fn of(_: Weight) -> Self {
        Self(1.0)
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        *self = Self::clamped(self.0 + other.0);
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::clamped(self.0 * other.0)
    }

    fn star(&self) -> Self {
        Self(if self.0 == 0.0 { 1.0 } else { Self::INFINITE })
    }

    fn absorbs(&self, other: &Self) -> bool {
        self.0 >= Self::INFINITE || other.0 == 0.0
    }

    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }

    #[inline(always)]
    fn add_unchecked(&mut self, other: &Self) {
        self.0 += other.0;
    }

    #[inline(always)]
    fn add_product(&mut self, left: &Self, right: &Self) {
        self.0 += left.0 * right.0;
    }

    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        by_chunks(into, scale, from);
    }

    #[inline(always)]
    fn ready(&mut self) {
        *self = Self::clamped(self.0);
    }
}

/// A count modulo 2^128. It means nothing for an item with infinitely many derivations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue(u128);

impl Residue {
    const MODULUS: f64 = u128::MAX as f64;
}

impl Semiring for Residue {
    const ZERO: Self = Self(0);

    fn of(_: Weight) -> Self {
        Self(1)
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.0 = self.0.wrapping_add(other.0);
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0.wrapping_mul(other.0))
    }

    fn star(&self) -> Self {
        Self(1)
    }

    fn absorbs(&self, _: &Self) -> bool {
        true
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}
