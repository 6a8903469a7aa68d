//! The lattices or the scored sentences of a file.

use std::{
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use pyo3::prelude::*;
use treefold::{InputFormat, InputText, InputTexts, Lines};

use crate::{errors::exception, signals::detached};

type Reader = dyn Fn(Python<'_>, &InputText) -> PyResult<Py<PyAny>> + Send + Sync;

/// The inputs of `Lattice.read` or `ScoredSentence.read`. Each is read when it is asked for.
#[pyclass(module = "treefold")]
pub struct InputFile {
    /// Never contended: the lock only makes it shareable, as every Python object must be.
    texts: Mutex<InputTexts>,
    read: Box<Reader>,
}

impl InputFile {
    pub fn open(
        path: PathBuf,
        format: InputFormat,
        read: impl Fn(Python<'_>, &InputText) -> PyResult<Py<PyAny>> + Send + Sync + 'static,
    ) -> PyResult<Self> {
        let texts = Lines::open(path).map_err(exception)?.inputs(format);
        Ok(Self { texts: Mutex::new(texts), read: Box::new(read) })
    }
}

#[pymethods]
impl InputFile {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        // `list(inputs)` runs no Python code, so nothing else would notice Ctrl-C.
        py.check_signals()?;
        let texts = self.texts.get_mut().unwrap_or_else(PoisonError::into_inner);
        let text = detached(py, || texts.next().transpose())?;
        text.map(|text| (self.read)(py, &text)).transpose()
    }
}
