//! The E step of expectation maximisation, which finds expected counts, and the M step, which makes weights of them.

use std::ops::AddAssign;

use crate::{Error, Forest, Grammar, Result, forest::PackedForest, tables::PagedSums, weight::Weight};

/// How often some sentences are expected to use each production of a grammar, with their likelihood.
///
/// Counts from shards of a corpus add up with `+=`. Adding in the same order gives the same result to the last bit.
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let grammar = Grammar::from_text("S -> S S [0.4] | 'a' [0.6]", Format::Nltk)?;
/// let counts = grammar.parser().parse("a a a")?.expected_counts()?;
/// // Every tree has the first production twice, and the second three times.
/// let rounded: Vec<(usize, f64)> = counts.counts().map(|(production, uses)| (production, uses.round())).collect();
/// assert_eq!(rounded, [(0, 2.0), (1, 3.0)]);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExpectedCounts {
    counts: PagedSums,
    log_likelihood: f64,
    parsed: u64,
    skipped: u64,
}

impl ExpectedCounts {
    /// Rebuilds counts from what the other methods give, as when another process sends them.
    pub fn from_parts(
        counts: impl IntoIterator<Item = (usize, f64)>,
        log_likelihood: f64,
        parsed: u64,
        skipped: u64,
    ) -> Self {
        Self { counts: counts.into_iter().collect(), log_likelihood, parsed, skipped }
    }

    /// The number and the count of each production that was used. Productions are numbered from 0 in file order.
    pub fn counts(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.counts.iter()
    }

    /// The natural logarithm of the product of the weights of the sentences that parsed.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// How many sentences parsed.
    pub fn parsed(&self) -> u64 {
        self.parsed
    }

    /// How many sentences had no derivation of positive weight.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }
}

impl AddAssign<&Self> for ExpectedCounts {
    fn add_assign(&mut self, other: &Self) {
        self.counts += &other.counts;
        self.log_likelihood += other.log_likelihood;
        self.parsed += other.parsed;
        self.skipped += other.skipped;
    }
}

impl Forest {
    /// The expected uses of each production in this sentence. It is an error if the sum over derivations diverges.
    pub fn expected_counts(&self) -> Result<ExpectedCounts> {
        Ok(match self.ask_branches(PackedForest::expected)?.filter(|expected| !expected.inside.is_zero()) {
            Some(expected) => {
                let counts = match self.packed().model.lowered.front_end.production_numbers() {
                    Some(numbers) => {
                        expected.counts.iter().map(|(own, count)| (numbers[own], count)).collect()
                    }
                    None => expected.counts,
                };
                ExpectedCounts { counts, log_likelihood: expected.inside.ln(), parsed: 1, skipped: 0 }
            }
            None => ExpectedCounts { skipped: 1, ..ExpectedCounts::default() },
        })
    }
}

impl Grammar {
    /// The same grammar with weights in proportion to `counts`, each raised by `smoothing`.
    ///
    /// The weights of each left-hand side add up to 1. One that was never used keeps the weights that it had.
    pub fn reestimated(&self, counts: &ExpectedCounts, smoothing: f64) -> Result<Self> {
        let bad_argument = |why: &str| Err(Error::bad_argument(why.into()));
        let productions = self.production_entries();
        let is_amount = |amount: f64| amount.is_finite() && amount >= 0.0;
        if !is_amount(smoothing) {
            return bad_argument("smoothing must be a finite number that is not negative");
        }
        let mut smoothed = vec![Weight::new(smoothing); productions.len()];
        let groups = productions.iter().map(|production| production.group as usize + 1).max().unwrap_or(0);
        // Only a group that was used has a total.
        let mut totals: Vec<Option<Weight>> = vec![None; groups];
        for (production, count) in counts.counts() {
            if production >= productions.len() || !is_amount(count) {
                return bad_argument("these counts are not those of this grammar");
            }
            if count > 0.0 {
                smoothed[production] = Weight::new(count) + Weight::new(smoothing);
                totals[productions[production].group as usize] = Some(Weight::ZERO);
            }
        }
        for (production, &count) in productions.iter().zip(&smoothed) {
            if let Some(total) = &mut totals[production.group as usize] {
                *total = *total + count;
            }
        }
        let weights = productions.iter().zip(smoothed).map(|(production, count)| {
            totals[production.group as usize].map_or(production.weight, |total| count / total)
        });
        self.reweighted(weights)
    }
}
