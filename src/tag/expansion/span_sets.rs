//! Where in the sentence a string could lie.
//!
//! Features are expanded before parsing, so without this test any subset of a sentence's modifiers would be tried
//! together. With it, only those that are neighbours are. It never rules out a string that does occur.
//!
//! A set of spans is a Boolean matrix: bit `j` of row `i` stands for the span from `i` to `j`. In "the old old man":
//!
//! ```text
//! old        {1-2, 2-3}
//! man        {3-4}
//! old man    {2-4}          the product of the two matrices
//! man old    {}             so that step is not tried
//! ```
//!
//! The two strings around a foot each have their own set. Which span of one goes with which of the other is left to
//! the chart.

use crate::tables::ones;

/// Positions are counted modulo this, so in a long sentence the test rules out less.
pub(super) const MAX_ROWS: usize = u64::BITS as usize;

/// One of the strings of one of a step's inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InputString {
    pub input: usize,
    pub string: usize,
}

/// The positions of one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpanGrid {
    pub rows: usize,
}

impl SpanGrid {
    pub fn new(positions: usize) -> Self {
        Self { rows: positions.min(MAX_ROWS) }
    }

    pub fn add_span(self, spans: &mut [u64], from: usize, to: usize) {
        spans[from % self.rows] |= 1 << (to % self.rows);
    }

    /// Adds the spans of the empty string.
    pub fn add_empty(self, spans: &mut [u64]) {
        (0..self.rows).for_each(|at| self.add_span(spans, at, at));
    }

    /// The spans of one string, among those of a tuple.
    pub fn string(self, span_set: &[u64], string: usize) -> &[u64] {
        &span_set[string * self.rows..][..self.rows]
    }
}

/// The positions where each of up to two strings can start and end. Comparing these is the quickest way to find
/// that two strings are never neighbours.
#[derive(Clone, Copy, Debug)]
pub(super) struct Endpoints {
    pub starts: [u64; 2],
    pub ends: [u64; 2],
}

impl Endpoints {
    pub const ANYWHERE: Self = Self { starts: [u64::MAX; 2], ends: [u64::MAX; 2] };

    pub fn of(span_set: &[u64], grid: SpanGrid) -> Self {
        let mut endpoints = Self::ANYWHERE;
        for (string, spans) in span_set.chunks(grid.rows).enumerate() {
            endpoints.starts[string] =
                spans.iter().rev().fold(0, |starts, &row| starts << 1 | u64::from(row != 0));
            endpoints.ends[string] = spans.iter().fold(0, |ends, row| ends | row);
        }
        endpoints
    }

    /// Where the other input of a step that makes `strings` must have endpoints, if `input` has these.
    pub fn wanted_of_partner(&self, strings: &[&[InputString]], input: usize) -> Self {
        let mut wanted = Self::ANYWHERE;
        for pair in strings.iter().flat_map(|segments| segments.windows(2)) {
            let [left, right] = [pair[0], pair[1]];
            if left.input == input {
                wanted.starts[right.string] = self.ends[left.string];
            } else {
                wanted.ends[left.string] = self.starts[right.string];
            }
        }
        wanted
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        let share = |own: [u64; 2], others: [u64; 2]| (own[0] & others[0] != 0) & (own[1] & others[1] != 0);
        share(self.starts, other.starts) & share(self.ends, other.ends)
    }
}

/// Makes `spans` those of its string followed by the string of `next`.
pub(super) fn append(spans: &mut [u64], next: &[u64]) {
    for row in spans {
        *row = ones(*row).fold(0, |ends, middle| ends | next[middle]);
    }
}

pub(super) fn is_empty(spans: &[u64]) -> bool {
    spans.iter().fold(0, |any, row| any | row) == 0
}

/// Adds `more` to `spans`, and tells whether any was new.
pub(super) fn widen(spans: &mut [u64], more: &[u64]) -> bool {
    let mut new = 0;
    for (row, more) in spans.iter_mut().zip(more) {
        new |= more & !*row;
        *row |= more;
    }
    new != 0
}
