//! The library's training loop, which `_training.py` feeds with counts.

use pyo3::prelude::*;
use treefold::TrainingOptions;

use crate::{allowance::Allowance, counts::ExpectedCounts, grammar::Grammar, signals::detached};

/// Training under way.
#[pyclass(module = "treefold")]
pub struct Training {
    inner: treefold::Training,
    allowance: Allowance,
}

#[pymethods]
impl Training {
    #[new]
    fn new(
        py: Python<'_>,
        grammar: &Grammar,
        iterations: usize,
        tolerance: Option<f64>,
        smoothing: f64,
    ) -> PyResult<Self> {
        let mut options = TrainingOptions::default();
        options.iterations = iterations;
        options.tolerance = tolerance;
        options.smoothing = smoothing;
        let inner = detached(py, || grammar.inner.training(&options))?;
        Ok(Self { inner, allowance: grammar.allowance })
    }

    #[getter]
    fn is_finished(&self) -> bool {
        self.inner.is_finished()
    }

    /// Ends an iteration, and gives the grammar with the new weights.
    fn advance(&mut self, py: Python<'_>, counts: &ExpectedCounts) -> PyResult<Grammar> {
        detached(py, || self.inner.advance(&counts.inner))?;
        Ok(Grammar::new(self.inner.grammar().clone(), self.allowance))
    }
}
