//! Strings from a grammar.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use treefold::{Result, Sentence};

use crate::{inputs::GivenSentence, signals::detached};

/// The strings of `Grammar.generate` or `Grammar.sample`. Each is made when it is asked for.
#[pyclass(module = "treefold")]
pub struct Sentences(Mutex<Box<dyn Iterator<Item = Result<Sentence>> + Send>>);

impl Sentences {
    pub fn new(sentences: impl Iterator<Item = Result<Sentence>> + Send + 'static) -> Self {
        Self(Mutex::new(Box::new(sentences)))
    }
}

#[pymethods]
impl Sentences {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<GivenSentence>> {
        // `list(sentences)` runs no Python code, so nothing else would notice Ctrl-C.
        py.check_signals()?;
        let sentences = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        Ok(detached(py, || sentences.next().transpose())?.as_ref().map(GivenSentence::of))
    }
}
