//! The loop of expectation maximisation (EM): for these grammars, the inside-outside algorithm.

use std::num::NonZeroUsize;

use crate::{ExpectedCounts, Grammar, Input, Limits, Parser, Result};

/// When training stops, and how it smooths.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrainingOptions {
    /// The most iterations. By default 10.
    pub iterations: usize,
    /// Stop once the log likelihood changes by no more than this fraction of itself.
    pub tolerance: Option<f64>,
    /// What is added to each expected count, so that unused productions keep some weight. By default 0.
    pub smoothing: f64,
}

impl Default for TrainingOptions {
    fn default() -> Self {
        Self { iterations: 10, tolerance: None, smoothing: 0.0 }
    }
}

/// Training under way. The caller finds each iteration's counts, wherever the corpus is, and may save or report between
/// iterations. For a corpus in memory, [`Grammar::train`] does it all.
///
/// ```
/// use treefold::{Format, Grammar, TrainingOptions};
///
/// let grammar = Grammar::from_text("S -> 'a' S | 'b'", Format::Nltk)?;
/// let mut training = grammar.training(&TrainingOptions::default())?;
/// while !training.is_finished() {
///     let counts = training.grammar().parser().parse("a a a b")?.expected_counts()?;
///     training.advance(&counts)?;
/// }
/// assert_eq!(training.grammar().weights(), [0.75, 0.25]);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct Training {
    grammar: Grammar,
    options: TrainingOptions,
    iterations_done: usize,
    last_log_likelihood: Option<f64>,
    has_converged: bool,
}

impl Grammar {
    /// Begins training from the weights that the grammar has now.
    pub fn training(&self, options: &TrainingOptions) -> Result<Training> {
        // An iteration may take hours, so find out now whether this grammar and smoothing will be refused.
        self.reestimated(&ExpectedCounts::default(), options.smoothing)?;
        Ok(Training {
            grammar: self.clone(),
            options: options.clone(),
            iterations_done: 0,
            last_log_likelihood: None,
            has_converged: false,
        })
    }

    /// The same grammar with weights learnt from `corpus`, on all cores. Sentences without a parse are left out; one
    /// that goes beyond `limits` ends the training with its error.
    pub fn train(
        &self,
        corpus: &[impl Into<Input> + Clone + Sync],
        options: &TrainingOptions,
        limits: &Limits,
    ) -> Result<Self> {
        let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let expected_counts = |parser: &mut Parser, number: usize| {
            parser.parse_input(&corpus[number].clone().into())?.expected_counts()
        };
        let mut training = self.training(options)?;
        while !training.is_finished() {
            let mut total = ExpectedCounts::default();
            let parser = training.grammar.parser().with_limits(limits.clone());
            parser.try_for_each(corpus.len(), threads, expected_counts, |counts| total += &counts)?;
            training.advance(&total)?;
        }
        Ok(training.grammar)
    }
}

impl Training {
    /// The grammar with the latest weights.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// How many times it has advanced.
    pub fn iterations_done(&self) -> usize {
        self.iterations_done
    }

    /// Whether the iterations are used up, or the log likelihood has settled.
    pub fn is_finished(&self) -> bool {
        self.has_converged || self.iterations_done >= self.options.iterations
    }

    /// Ends an iteration. `counts` are those of the whole corpus under [`Self::grammar`].
    pub fn advance(&mut self, counts: &ExpectedCounts) -> Result<()> {
        self.grammar = self.grammar.reestimated(counts, self.options.smoothing)?;
        self.iterations_done += 1;
        let now = counts.log_likelihood();
        if let Some(before) = self.last_log_likelihood.replace(now)
            && let Some(tolerance) = self.options.tolerance
        {
            self.has_converged = (now - before).abs() <= tolerance * before.abs();
        }
        Ok(())
    }
}

impl std::fmt::Debug for Training {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Training").field("iterations_done", &self.iterations_done).finish_non_exhaustive()
    }
}
