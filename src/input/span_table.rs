//! A factor for every labelled span of one sentence, kept as an array so that reading one takes no search.
//!
//! Each label has a *column*, whose spans go by width and then by start. The chart's diagonals have the same order, so a
//! sweep multiplies one slice by another. With three words:
//!
//! ```text
//! cell    0      1      2      3      4      5
//! span    0..1   1..2   2..3   0..2   1..3   0..3
//! ```

use std::ops::Range;

use super::{Floats, scored::factor_of_score};
use crate::weight::Weight;

/// The exponential of a score that is nearer to 0 than this is a normal float.
const MAX_PLAIN_SCORE: f64 = 700.0;

#[derive(Debug)]
pub(crate) struct SpanTable {
    words: usize,
    /// Column after column. Zero forbids, and NaN says that the factor is in `wide`.
    plain: Vec<f64>,
    /// Empty, unless some factor is beyond the range of floats. Then it has the cells of `plain`.
    wide: Vec<Weight>,
    columns: Vec<ColumnSummary>,
}

/// What is known of all the scores of one column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct ColumnSummary {
    /// The least and the greatest among 0 and the scores that do not forbid.
    min_score: f64,
    max_score: f64,
    /// Whether some score forbids, or is beyond the range of floats.
    has_unusual: bool,
}

impl SpanTable {
    /// `scores` is by start, end and column. It has room for so many `positions` of each end, which is more than `words`.
    pub(super) fn new(
        scores: &Floats,
        positions: usize,
        words: usize,
        columns: usize,
    ) -> Result<Self, String> {
        let plain = vec![0.0; words * (words + 1) / 2 * columns];
        let mut table =
            Self { words, plain, wide: Vec::new(), columns: vec![ColumnSummary::default(); columns] };
        // The scores of one width stay in the cache while each column takes its own.
        for width in 1..=words {
            for column in 0..columns {
                let mut summary = table.columns[column];
                for (start, cell) in table.cells(width, column).enumerate() {
                    let span = start..start + width;
                    let score = scores.get((span.start * positions + span.end) * columns + column);
                    if score.abs() < MAX_PLAIN_SCORE {
                        table.plain[cell] = score.exp();
                    } else {
                        summary.has_unusual = true;
                        let factor =
                            factor_of_score(score).map_err(|why| format!("the span {span:?}: {why}"))?;
                        if factor.is_zero() {
                            continue;
                        }
                        table.set_wide(cell, factor);
                    }
                    summary.min_score = if score < summary.min_score { score } else { summary.min_score };
                    summary.max_score = if score > summary.max_score { score } else { summary.max_score };
                }
                table.columns[column] = summary;
            }
        }
        Ok(table)
    }

    fn set_wide(&mut self, cell: usize, factor: Weight) {
        self.wide.resize(self.plain.len(), Weight::ZERO);
        self.wide[cell] = factor;
        self.plain[cell] = f64::NAN;
    }

    /// The cells of the spans of one `width`, which is at least 1.
    #[inline(always)]
    fn cells(&self, width: usize, column: usize) -> Range<usize> {
        let starts = self.words + 1 - width;
        // This width and the greater ones have `starts`, `starts - 1`, ... 1 spans, and they end the column.
        let first = (column + 1) * (self.words * (self.words + 1) / 2) - starts * (starts + 1) / 2;
        first..first + starts
    }

    /// `span` has a word. Zero forbids.
    #[inline(always)]
    pub fn factor(&self, span: Range<u32>, column: usize) -> Weight {
        let cell = self.cells(span.len(), column).start + span.start as usize;
        if self.plain[cell].is_nan() { self.wide[cell] } else { Weight::new(self.plain[cell]) }
    }

    /// The factors of the spans of one `width`, by start, if all those of the column are normal floats.
    #[inline(always)]
    pub fn plain_factors(&self, width: usize, column: usize) -> Option<&[f64]> {
        (!self.columns[column].has_unusual).then(|| &self.plain[self.cells(width, column)])
    }

    pub fn spans(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        (1..=self.words as u32).flat_map(|end| (0..end).map(move |start| start..end))
    }

    /// Whether all of a column's factors are 1.
    pub fn is_neutral(&self, column: usize) -> bool {
        self.columns[column] == ColumnSummary::default()
    }

    /// The least and the greatest among 1 and a column's factors that are not zero.
    pub fn extremes(&self, column: usize) -> [Weight; 2] {
        [self.columns[column].min_score, self.columns[column].max_score].map(Weight::from_ln)
    }
}
