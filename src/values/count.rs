//! Counting in big integers.

use std::fmt;

use num_bigint::BigUint;

use super::{digits, semiring::Semiring};
use crate::{Result, limits::Budget, weight::Weight};

/// An exact number of derivations. It prints as digits, or as `inf`.
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let grammar = Grammar::from_text("S -> S S | 'a'", Format::Nltk)?;
/// let count = grammar.parser().parse(&"a".repeat(40))?.count()?;
/// assert_eq!(count.to_u64(), None);
/// assert_eq!(count.to_string(), "680425371729975800390");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    pub(super) const INFINITE: Self = Self(None);

    pub(super) fn finite(count: BigUint) -> Self {
        Self(Some(count))
    }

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

    /// What it prints as.
    pub(crate) fn text_within(&self, budget: &Budget) -> Result<String> {
        self.0.as_ref().map_or_else(|| Ok(self.to_string()), |count| digits::decimal(count, budget))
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
    const COST: usize = 64;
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

    fn times_within(&self, other: &Self, budget: &Budget) -> Result<Self> {
        match (&self.0, &other.0) {
            (Some(left), Some(right)) => digits::product(left, right, budget).map(Self::finite),
            _ => Ok(self.times(other)),
        }
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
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
