//! The two semirings of counting: floats while they are exact, then big integers.

use std::fmt;

use num_bigint::BigUint;

use super::semiring::{Semiring, by_chunks};
use crate::weight::Weight;

/// An exact number of derivations. It prints as digits, or as `inf`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    const INFINITE: Self = Self(None);

    /// Whether a cycle of rules gives infinitely many derivations.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, unless it is too large.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }

    /// The number's bytes, least significant first, unless it is infinite.
    pub fn to_bytes_le(&self) -> Option<Vec<u8>> {
        self.0.as_ref().map(BigUint::to_bytes_le)
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(Some(count.into()))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.pad("inf"),
        }
    }
}

impl Semiring for Count {
    const ZERO: Self = Self(Some(BigUint::ZERO));

    fn of(_: Weight) -> Self {
        Self::from(1)
    }

    fn add(&mut self, other: &Self) {
        match (&mut self.0, &other.0) {
            (Some(count), Some(other)) => *count += other,
            _ => *self = Self::INFINITE,
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            _ if self.is_zero() || other.is_zero() => Self::ZERO,
            (Some(left), Some(right)) => Self(Some(left * right)),
            _ => Self::INFINITE,
        }
    }

    fn star(&self) -> Self {
        if self.is_zero() { Self::one() } else { Self::INFINITE }
    }

    fn absorbs(&self, other: &Self) -> bool {
        self.is_infinite() || other.is_zero()
    }

    fn heap_bytes(&self) -> usize {
        // The allocator's own overhead matters for numbers this small.
        self.0.as_ref().map_or(0, |count| count.bits() as usize / 4 + 32)
    }
}

/// A count in a float: exact below 2^53, and otherwise only "many" or "infinite".
///
/// Settled values are clamped to one of two ceilings, so far apart that no sum of products of finite counts reaches
/// the upper one, and no product overflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally(f64);

impl Tally {
    const MANY: f64 = (1u64 << 53) as f64;
    const INFINITE: f64 = 1e80;

    /// `None` when the count is finite but not known exactly.
    pub fn exact(self) -> Option<Count> {
        match self.0 {
            Self::INFINITE.. => Some(Count::INFINITE),
            Self::MANY.. => None,
            count => Some(Count::from(count as u64)),
        }
    }

    #[inline(always)]
    fn clamped(count: f64) -> Self {
        Self(if count < Self::MANY {
            count
        } else if count < Self::INFINITE {
            Self::MANY
        } else {
            Self::INFINITE
        })
    }
}

impl Semiring for Tally {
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

    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        by_chunks(into, from, |into, from| Self(into.0 + scale.0 * from.0));
    }

    #[inline(always)]
    fn settle(&mut self) -> Result<(), f64> {
        *self = Self::clamped(self.0);
        Ok(())
    }
}
