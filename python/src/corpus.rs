//! Work on many sentences: their forests, and their expected counts.

use std::{
    collections::BTreeMap,
    num::NonZeroUsize,
    sync::{Arc, atomic::AtomicU8},
};

use pyo3::prelude::*;

use crate::{
    Reduced,
    forest::{Forest, Question},
    grammar::Grammar,
    pipeline::Pipeline,
    reduced,
};

/// The forests of `Grammar.parse_many`, in the order of their sentences.
#[pyclass(module = "treefold")]
pub struct Forests(Pipeline<Forest>);

impl Forests {
    pub fn start(
        grammar: &Grammar,
        sentences: &Bound<'_, PyAny>,
        threads: Option<NonZeroUsize>,
        prepare: &[String],
    ) -> PyResult<Self> {
        let asked = Arc::new(AtomicU8::new(Question::set(prepare)?));
        let work = move |forest| Ok(Forest::new(forest, Arc::clone(&asked)).prepared());
        Pipeline::start(grammar, sentences, threads, work).map(Self)
    }
}

#[pymethods]
impl Forests {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Forest>> {
        self.0.next(py)
    }
}

/// How often each production is expected to be used in some sentences. Those of two shards add up with `+`.
#[pyclass(frozen, module = "treefold")]
#[derive(Default)]
pub struct ExpectedCounts(pub treefold::ExpectedCounts);

impl ExpectedCounts {
    pub fn of(
        grammar: &Grammar,
        sentences: &Bound<'_, PyAny>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Self> {
        let mut pipeline = Pipeline::start(grammar, sentences, threads, |forest| forest.expected_counts())?;
        let mut total = Self::default();
        while let Some(counts) = pipeline.next(sentences.py())? {
            total.0 += &counts;
        }
        Ok(total)
    }
}

#[pymethods]
impl ExpectedCounts {
    /// The counts of no sentences.
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// For each production that was used, its number in file order and its count.
    #[getter]
    fn counts(&self) -> BTreeMap<usize, f64> {
        self.0.counts().collect()
    }

    /// Of the sentences that parsed.
    #[getter]
    fn log_likelihood(&self) -> f64 {
        self.0.log_likelihood()
    }

    /// How many sentences parsed.
    #[getter]
    fn parsed(&self) -> u64 {
        self.0.parsed()
    }

    /// How many sentences had no derivation of positive weight.
    #[getter]
    fn skipped(&self) -> u64 {
        self.0.skipped()
    }

    fn __add__(&self, other: &Self) -> Self {
        let mut sum = self.0.clone();
        sum += &other.0;
        Self(sum)
    }

    #[staticmethod]
    fn _restore(counts: Vec<(usize, f64)>, log_likelihood: f64, parsed: u64, skipped: u64) -> Self {
        Self(treefold::ExpectedCounts::from_parts(counts, log_likelihood, parsed, skipped))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        let counts: Vec<_> = self.0.counts().collect();
        reduced::<Self>(py, (counts, self.log_likelihood(), self.parsed(), self.skipped()))
    }

    fn __repr__(&self) -> String {
        format!("<ExpectedCounts of {} sentences, log likelihood {}>", self.parsed(), self.log_likelihood())
    }
}
