//! The semirings of recognition and of weights.
//!
//! An item with two derivations, of weights 0.5 and 0.25, holds:
//!
//! ```text
//! Boolean    nothing: the chart's own bit says that it exists
//! Viterbi    ln 0.5
//! Inside     0.75, as a plain float, which is quick but can leave its range
//! Weight     0.75, as 1.5 * 2^-1, which is slower but has a vast range
//! ```
//!
//! Range is checked once for each item, when it is settled, and not for each product. So the inner loops are bare arithmetic.

use crate::{limits::Budget, weight::Weight};

/// Rows begin and end at multiples of this many lanes, so that vector loops have no remainder.
pub(crate) const CHUNK: usize = 4;

/// The largest [`Semiring::STRIDE`].
pub(crate) const MAX_STRIDE: usize = 4;

/// A cycle whose weight is this close to 1 weighs 1: `0.1 + 0.2 + 0.7` is meant to.
const ROUNDING: f64 = 1e-12;

/// A commutative semiring. Whether an item exists is kept apart from its value, so zero is a value like any other.
pub(crate) trait Semiring: Clone + Send + Sync + 'static {
    /// False when there is nothing to compute.
    const VALUED: bool = true;
    /// If not 0, every row is this many words of bits from lane 0, and so is found by its number alone.
    const STRIDE: usize = 0;
    /// Whether a value is one `f64`, so that a loop over lanes becomes vector instructions.
    const IS_FLOAT: bool = false;
    /// Whether the sweeps gain from a copy that is compiled for vector instructions.
    const USES_VECTORS: bool = Self::IS_FLOAT || !Self::VALUED;
    /// Whether products of large matrices get kernels of their own. Those lengthen the build, so only sums do.
    const USES_MATRICES: bool = false;
    /// Whether an ordinary input can make a value overflow or underflow.
    const HAS_RANGE: bool = false;
    /// Roughly how many times as long as a float's its arithmetic takes. The budget is looked at that much more often.
    const COST: usize = 1;
    const ZERO: Self;

    /// The value of a rule.
    fn of(weight: Weight) -> Self;

    /// The same for a weight that is a normal float.
    #[inline(always)]
    fn of_plain(weight: f64) -> Self {
        Self::of(Weight::new(weight))
    }

    fn add(&mut self, other: &Self);

    fn times(&self, other: &Self) -> Self;

    /// `1 + x + x² + ...`
    fn star(&self) -> Self;

    /// Whether adding `other` would make no difference worth keeping.
    fn absorbs(&self, other: &Self) -> bool;

    fn one() -> Self {
        Self::of(Weight::ONE)
    }

    fn is_zero(&self) -> bool;

    /// [`Self::times`], for a type in which one product can outlast a budget.
    fn times_within(&self, other: &Self, _: &Budget) -> crate::Result<Self> {
        Ok(self.times(other))
    }

    /// [`Self::add`] for a value that will be [settled](Self::ready), and so need not be kept in range yet.
    #[inline(always)]
    fn add_unchecked(&mut self, other: &Self) {
        self.add(other);
    }

    /// `self += left * right`, likewise. At most three settled values may be multiplied in this way.
    #[inline(always)]
    fn add_product(&mut self, left: &Self, right: &Self) {
        self.add(&left.times(right));
    }

    /// `into += scale * from`, lane by lane. Both are whole chunks.
    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        into.iter_mut().zip(from).for_each(|(into, from)| into.add_product(scale, from));
    }

    /// `Σ left * right` over the lanes. Both are whole chunks.
    #[inline(always)]
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let mut sums = [const { Self::ZERO }; CHUNK];
        for (left, right) in left.as_chunks::<CHUNK>().0.iter().zip(right.as_chunks::<CHUNK>().0) {
            (0..CHUNK).for_each(|lane| sums[lane].add_product(&left[lane], &right[lane]));
        }
        let [mut total, others @ ..] = sums;
        others.iter().for_each(|sum| total.add_unchecked(sum));
        total
    }

    /// Readies an item's final value for use as a factor.
    #[inline(always)]
    fn ready(&mut self) {}

    /// The sign and the exponent as a float stores them, in a type that [has a range](Self::HAS_RANGE).
    #[inline(always)]
    fn exponent_field(&self) -> u32 {
        0
    }

    /// Whether a value can be trusted. Squaring again and again leaves any range.
    fn is_in_range(&self) -> bool {
        true
    }

    /// The value, in the one semiring in which a grammar's sums of weights are solved.
    fn as_sum(&self) -> Option<Weight> {
        None
    }

    /// Whether a best weight is less than `floor`. No other value is.
    fn is_below(&self, _floor: &Self) -> bool {
        false
    }

    /// Memory held outside the lane.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// [`Semiring::add_scaled`] for floats, a whole vector at a time.
#[inline(always)]
pub(super) fn by_chunks<S: Semiring + Copy>(into: &mut [S], scale: &S, from: &[S]) {
    for (into, from) in into.as_chunks_mut::<CHUNK>().0.iter_mut().zip(from.as_chunks::<CHUNK>().0) {
        let mut sums = *into;
        (0..CHUNK).for_each(|lane| sums[lane].add_product(scale, &from[lane]));
        *into = sums;
    }
}

/// The Boolean semiring, for recognition: the bits that say which items exist are all there is.
///
/// With a stride, it is only for sentences whose positions take exactly that many words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boolean<const STRIDE: usize = 0>;

impl<const STRIDE: usize> Semiring for Boolean<STRIDE> {
    const VALUED: bool = false;
    const STRIDE: usize = STRIDE;
    const ZERO: Self = Self;

    fn of(_: Weight) -> Self {
        Self
    }

    fn add(&mut self, _: &Self) {}

    fn times(&self, _: &Self) -> Self {
        Self
    }

    fn star(&self) -> Self {
        Self
    }

    fn absorbs(&self, _: &Self) -> bool {
        true
    }

    fn is_zero(&self) -> bool {
        false
    }
}

/// The Viterbi semiring, in logarithms: the weight of the best derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viterbi(pub f64);

impl Semiring for Viterbi {
    const IS_FLOAT: bool = true;
    const ZERO: Self = Self(f64::NEG_INFINITY);

    fn of(weight: Weight) -> Self {
        Self(weight.ln())
    }

    #[inline(always)]
    fn is_below(&self, floor: &Self) -> bool {
        self.0 < floor.0
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        // NaN, which is zero times infinity, loses the comparison as zero would.
        self.0 = if other.0 > self.0 { other.0 } else { self.0 };
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        product.add(&Self(self.0 + other.0));
        product
    }

    fn is_in_range(&self) -> bool {
        // An input has far fewer than 1e100 items, so their sums cannot leave the range of `f64`.
        self.0.abs() < 1e200 || self.0.is_infinite()
    }

    fn star(&self) -> Self {
        Self(if self.0 > ROUNDING { f64::INFINITY } else { 0.0 })
    }

    fn absorbs(&self, other: &Self) -> bool {
        other.0 <= self.0 + ROUNDING
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.0 == f64::NEG_INFINITY
    }

    #[inline(always)]
    fn add_product(&mut self, left: &Self, right: &Self) {
        self.add(&Self(left.0 + right.0));
    }

    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        by_chunks(into, scale, from);
    }
}

/// A sum of weights.
pub(crate) trait Real: Semiring + Copy {
    /// Only for a value that has not left the type's range.
    fn weight(self) -> Weight;

    /// `self * other / total`, for settled values.
    fn share(self, other: Self, total: Self) -> f64;
}

/// The inside semiring: the sum over derivations, in plain floats. A chart of these is trusted only once its
/// magnitudes have been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inside(f64);

impl Semiring for Inside {
    const IS_FLOAT: bool = true;
    const USES_MATRICES: bool = true;
    const HAS_RANGE: bool = true;
    const ZERO: Self = Self(0.0);

    fn of(weight: Weight) -> Self {
        // Some processors multiply a subnormal float a hundred times more slowly.
        let value = weight.to_f64();
        Self(if value < f64::MIN_POSITIVE { 0.0 } else { value })
    }

    #[inline(always)]
    fn of_plain(weight: f64) -> Self {
        Self(weight)
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.0 += other.0;
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn star(&self) -> Self {
        Self::of(self.weight().star())
    }

    fn absorbs(&self, other: &Self) -> bool {
        self.weight().absorbs(&other.weight())
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.0 == 0.0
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
    fn exponent_field(&self) -> u32 {
        (self.0.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as u32
    }
}

impl Real for Inside {
    #[inline]
    fn weight(self) -> Weight {
        if self.0.is_nan() { Weight::INFINITY } else { Weight::new(self.0) }
    }

    #[inline]
    fn share(self, other: Self, total: Self) -> f64 {
        self.0 * other.0 / total.0
    }
}

/// The sum over derivations, at any magnitude.
impl Semiring for Weight {
    const COST: usize = 8;
    const ZERO: Self = Self::ZERO;

    fn of(weight: Weight) -> Self {
        weight
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        *self = *self + *other;
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn star(&self) -> Self {
        let rest = 1.0 - self.to_f64();
        if rest > ROUNDING { Self::new(1.0 / rest) } else { Self::INFINITY }
    }

    fn absorbs(&self, other: &Self) -> bool {
        *other <= *self * Self::new(1e-14)
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        Self::is_zero(*self)
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        if !Self::is_zero(*left) && !Self::is_zero(*right) {
            *self = *self + *left * *right;
        }
    }

    #[inline(always)]
    fn is_in_range(&self) -> bool {
        Self::is_in_range(*self)
    }

    fn as_sum(&self) -> Option<Weight> {
        Some(*self)
    }
}

impl Real for Weight {
    fn weight(self) -> Weight {
        self
    }

    fn share(self, other: Self, total: Self) -> f64 {
        (self * other / total).to_f64()
    }
}
