//! The semirings of recognition and of weights.

use crate::weight::Weight;

/// Rows begin and end at multiples of this many lanes, so that vector loops have no remainder.
pub(crate) const CHUNK: usize = 4;

/// The largest [`Semiring::STRIDE`].
pub(crate) const WIDEST_STRIDE: usize = 2;

/// A cycle whose weight is this close to 1 weighs 1: `0.1 + 0.2 + 0.7` is meant to.
const ROUNDING: f64 = 1e-12;

/// A commutative semiring. Whether an item exists is kept apart from its value, so zero is a value like any other.
pub(crate) trait Semiring: Clone + Send + Sync + 'static {
    /// False when there is nothing to compute.
    const VALUED: bool = true;
    /// If not 0, every row is this many words of bits from lane 0, and so is found by its number alone.
    const STRIDE: usize = 0;
    const ZERO: Self;

    /// The value of a rule.
    fn of(weight: Weight) -> Self;

    fn add(&mut self, other: &Self);

    fn times(&self, other: &Self) -> Self;

    /// `1 + x + x² + ...`
    fn star(&self) -> Self;

    /// Whether adding `other` would make no difference worth keeping.
    fn absorbs(&self, other: &Self) -> bool;

    fn one() -> Self {
        Self::of(Weight::ONE)
    }

    /// The kernel: `into += scale * from`, lane by lane.
    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        into.iter_mut().zip(from).for_each(|(into, from)| into.add(&scale.times(from)));
    }

    /// Readies an item's final value for use as a factor. If this type lacks the range, gives the value's size in bits.
    #[inline(always)]
    fn settle(&mut self) -> Result<(), f64> {
        Ok(())
    }

    /// The value, in the one semiring in which a grammar's sums of weights are solved.
    fn as_sum(&self) -> Option<Weight> {
        None
    }

    /// Memory held outside the lane.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// Applies `update` to each pair of lanes, a whole vector at a time.
#[inline(always)]
pub(super) fn by_chunks<T: Copy>(into: &mut [T], from: &[T], update: impl Fn(T, T) -> T) {
    for (into, from) in into.as_chunks_mut::<CHUNK>().0.iter_mut().zip(from.as_chunks::<CHUNK>().0) {
        *into = std::array::from_fn(|lane| update(into[lane], from[lane]));
    }
}

/// Recognition: the bits that say which items exist are all there is.
///
/// With a stride, it is only for sentences whose positions take exactly that many words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Present<const STRIDE: usize = 0>;

impl<const STRIDE: usize> Semiring for Present<STRIDE> {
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
}

/// The logarithm of the best derivation's weight. Sums of logarithms cannot leave the range of `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Best(pub f64);

impl Semiring for Best {
    const ZERO: Self = Self(f64::NEG_INFINITY);

    fn of(weight: Weight) -> Self {
        Self(weight.ln())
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

    fn star(&self) -> Self {
        Self(if self.0 > ROUNDING { f64::INFINITY } else { 0.0 })
    }

    fn absorbs(&self, other: &Self) -> bool {
        other.0 <= self.0 + ROUNDING
    }

    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        by_chunks(into, from, |mut into, from| {
            into.add(&Self(scale.0 + from.0));
            into
        });
    }
}

/// A sum of weights, which can be run backwards for outside weights.
pub(crate) trait Real: Semiring + Copy {
    fn weight(self) -> Weight;

    fn dot(left: &[Self], right: &[Self]) -> Self;
}

/// The sum over derivations in plain floats. It is used only while no product can overflow or underflow.
///
/// NaN stands for a value that has left the range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sum(f64);

impl Sum {
    /// Three factors of this size, an item, its sibling and their rule, have a normal product.
    const LARGEST: f64 = 1e100;

    #[inline(always)]
    fn within(value: f64, largest: f64) -> bool {
        (1.0 / largest..=largest).contains(&value) || value == 0.0
    }
}

impl Semiring for Sum {
    const ZERO: Self = Self(0.0);

    fn of(weight: Weight) -> Self {
        let value = weight.to_f64();
        Self(if Self::within(value, Self::LARGEST) && (value == 0.0) == weight.is_zero() {
            value
        } else {
            f64::NAN
        })
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.0 += other.0;
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let product = self.0 * other.0;
        Self(if Self::within(product, Self::LARGEST * Self::LARGEST) { product } else { f64::NAN })
    }

    fn star(&self) -> Self {
        Self::of(self.weight().star())
    }

    fn absorbs(&self, other: &Self) -> bool {
        self.weight().absorbs(&other.weight())
    }

    #[inline(always)]
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        by_chunks(into, from, |into, from| Self(into.0 + scale.0 * from.0));
    }

    #[inline(always)]
    fn settle(&mut self) -> Result<(), f64> {
        if Self::within(self.0, Self::LARGEST) { Ok(()) } else { Err(self.0.log2()) }
    }
}

impl Real for Sum {
    fn weight(self) -> Weight {
        if self.0.is_nan() { Weight::INFINITY } else { Weight::new(self.0) }
    }

    #[inline(always)]
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let mut sums = [0.0; CHUNK];
        for (left, right) in left.as_chunks::<CHUNK>().0.iter().zip(right.as_chunks::<CHUNK>().0) {
            sums = std::array::from_fn(|lane| sums[lane] + left[lane].0 * right[lane].0);
        }
        Self(sums.iter().sum())
    }
}

/// The sum over derivations, at any magnitude.
impl Semiring for Weight {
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
    fn add_scaled(into: &mut [Self], scale: &Self, from: &[Self]) {
        for (into, from) in into.iter_mut().zip(from).filter(|(_, from)| !from.is_zero()) {
            *into = *into + *scale * *from;
        }
    }

    fn as_sum(&self) -> Option<Weight> {
        Some(*self)
    }
}

impl Real for Weight {
    fn weight(self) -> Weight {
        self
    }

    fn dot(left: &[Self], right: &[Self]) -> Self {
        let terms = left.iter().zip(right).filter(|(left, right)| !left.is_zero() && !right.is_zero());
        terms.fold(Self::ZERO, |sum, (&left, &right)| sum + left * right)
    }
}
