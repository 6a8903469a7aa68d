//! Adjunction, the dearest step of a TAG, as a product of bit vectors and a bit matrix.
//!
//! When the stored child ends where the trigger's last string begins, the trigger's rows that differ only in that
//! boundary are a matrix, and a stored *row* picks the ones to OR together. No stored item is looked at alone.

use super::{ActiveId, Chart, RowId, WORD, rows::Lanes, target::Product};
use crate::values::{Semiring, WIDEST_STRIDE};

type Words = [u64; WIDEST_STRIDE];

/// A finished row that waits for the others of its matrix.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub relation: ActiveId,
    pub row: RowId,
}

/// Rows of bits, by the last boundary of their keys.
pub(super) struct Matrix {
    /// The positions that have a row. What the others hold is stale.
    starts: Words,
    lines: Box<[Line; WIDEST_STRIDE * WORD]>,
}

#[derive(Clone, Copy, Default)]
struct Line {
    lanes: Words,
    /// The lanes of this row and of all that start after it.
    onward: Words,
}

impl Matrix {
    pub fn new() -> Self {
        Self { starts: Words::default(), lines: Box::new([Line::default(); WIDEST_STRIDE * WORD]) }
    }

    /// `rows` are in the order that they were finished, which is by falling start.
    #[inline(always)]
    pub fn load<S: Semiring>(&mut self, chart: &Chart<S>, rows: &[Waiting]) {
        let mut line = Line::default();
        self.starts = Words::default();
        for &Waiting { row, .. } in rows {
            let (key, lanes) = (chart.key(row), chart.lanes(row));
            let start = key[key.len() - 1] as usize;
            for word in 0..S::STRIDE {
                line.lanes[word] = lanes.words[word];
                line.onward[word] |= lanes.words[word];
            }
            self.starts[start / WORD] |= 1 << (start % WORD);
            self.lines[start] = line;
        }
    }

    /// The union of the rows that start at one of `ends`.
    #[inline(always)]
    pub fn union_at<S: Semiring>(&self, ends: &Lanes<S>) -> Union<S> {
        let mut union = Words::default();
        for word in 0..S::STRIDE {
            for bit in super::ones(ends.words[word] & self.starts[word]) {
                let Line { lanes, onward } = &self.lines[word * WORD + bit];
                (0..S::STRIDE).for_each(|word| union[word] |= lanes[word]);
                if (0..S::STRIDE).all(|word| onward[word] & !union[word] == 0) {
                    return Union(S::ZERO, union);
                }
            }
        }
        Union(S::ZERO, union)
    }
}

/// Lanes that are no row's own, in a semiring without values.
pub(super) struct Union<S>(S, Words);

impl<S: Semiring> Product<S> for Union<S> {
    #[inline(always)]
    fn scale(&self) -> &S {
        &self.0
    }

    #[inline(always)]
    fn lanes(&self) -> Lanes<'_, S> {
        Lanes { first: 0, words: &self.1[..S::STRIDE], values: &[] }
    }
}
