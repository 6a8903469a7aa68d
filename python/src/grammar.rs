//! Grammars, and the sentences that they take.

use std::{
    num::NonZeroUsize,
    path::PathBuf,
    sync::{Arc, LazyLock, Mutex, PoisonError},
    time::Duration,
};

use pyo3::{exceptions::PyValueError, prelude::*, types::PyDict};
use treefold::{Limits, Parser, Sentence};

use crate::{
    Reduced,
    arguments::{Input, read_options},
    corpus::Forests,
    counts::ExpectedCounts,
    errors,
    forest::Forest,
    helper,
    plan::Plan,
    reduced,
    signals::{self, detached},
};

/// Reading it takes longer than parsing a short sentence.
pub static USABLE_MEMORY: LazyLock<usize> = LazyLock::new(Limits::usable_memory);

/// A grammar in any format. It is immutable, can be shared between threads, and can be pickled.
#[pyclass(frozen, module = "treefold")]
pub struct Grammar {
    pub inner: treefold::Grammar,
    timeout: Option<Duration>,
    max_memory: Option<usize>,
    /// Parsers that no thread is using, kept for their scratch space.
    idle: Mutex<Vec<Parser>>,
}

impl Grammar {
    fn new(inner: treefold::Grammar) -> Self {
        Self { inner, timeout: None, max_memory: None, idle: Mutex::default() }
    }

    fn read(
        py: Python<'_>,
        read: impl FnOnce() -> treefold::Result<treefold::Grammar> + Send,
    ) -> PyResult<Self> {
        let inner = detached(py, read)?;
        errors::warn(py, &[inner.warnings(), &py.detach(|| inner.cost_warnings())].concat())?;
        Ok(Self::new(inner))
    }

    /// The limits for each of `threads` sentences that are parsed at once.
    pub fn limits(&self, threads: usize) -> Limits {
        let mut limits = Limits::default();
        limits.memory = Some(self.max_memory.unwrap_or_else(|| *USABLE_MEMORY / threads));
        limits.time = self.timeout;
        limits.interrupt = Some(signals::interrupt());
        limits
    }

    fn with_parser<T: Send>(
        &self,
        py: Python<'_>,
        input: Input,
        work: impl FnOnce(&mut Parser, Sentence) -> treefold::Result<T> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let spare = idle().pop();
            let mut parser = spare.unwrap_or_else(|| self.inner.parser().with_limits(self.limits(1)));
            let result = work(&mut parser, input.sentence(&self.inner));
            idle().push(parser);
            result
        })
    }
}

#[pymethods]
impl Grammar {
    /// Reads a grammar file. The options are those of the command.
    #[staticmethod]
    #[pyo3(signature = (path, format=None, **options))]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let options = read_options(format, options)?;
        Self::read(py, || treefold::Grammar::open_with(path, &options))
    }

    /// Reads a grammar from a string. Without `format`, the content decides.
    #[staticmethod]
    #[pyo3(signature = (text, format=None, **options))]
    fn from_string(
        py: Python<'_>,
        text: &str,
        format: Option<&str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let options = read_options(format, options)?;
        Self::read(py, || treefold::Grammar::from_text_with(text, &options))
    }

    /// One of the grammars that come with treefold, such as `3d`.
    #[staticmethod]
    fn example(py: Python<'_>, name: &str) -> PyResult<Self> {
        Self::read(py, || treefold::Grammar::example(name))
    }

    /// Converts an `nltk.CFG` or `nltk.PCFG`.
    #[staticmethod]
    fn from_nltk<'py>(grammar: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        helper(grammar.py(), "_nltk", "grammar_from_nltk")?.call1((grammar,))
    }

    /// The name of the format it was read from.
    #[getter]
    fn format(&self) -> &'static str {
        self.inner.format().name()
    }

    /// What reading it had to warn about.
    #[getter]
    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        errors::diagnostics(py, self.inner.warnings())
    }

    /// The same grammar, with the seconds and the bytes that each sentence may cost. A limit not given stays.
    #[pyo3(signature = (*, timeout=None, max_memory=None))]
    fn with_limits(&self, timeout: Option<f64>, max_memory: Option<usize>) -> PyResult<Self> {
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout = timeout.map_err(|_| PyValueError::new_err("expected a timeout in seconds"))?;
        let (timeout, max_memory) = (timeout.or(self.timeout), max_memory.or(self.max_memory));
        Ok(Self { timeout, max_memory, ..Self::new(self.inner.clone()) })
    }

    /// For a host that knows better than the system how much memory each thread has.
    fn _with_default_memory(&self, bytes: usize) -> PyResult<Self> {
        self.with_limits(None, self.max_memory.or(Some(bytes)))
    }

    /// Whether a sentence is in the language.
    fn recognize(&self, py: Python<'_>, sentence: Input) -> PyResult<bool> {
        self.with_parser(py, sentence, |parser, sentence| parser.parse_sentence(&sentence)?.accepted())
    }

    /// The forest of a sentence.
    fn parse(&self, py: Python<'_>, sentence: Input) -> PyResult<Forest> {
        self.with_parser(py, sentence, |parser, sentence| {
            Forest::new(parser.parse_sentence(&sentence), sentence, Arc::default())
        })
    }

    /// The forest of a source string under a synchronous grammar, with any target.
    fn translate(&self, py: Python<'_>, source: Input) -> PyResult<Forest> {
        self.with_parser(py, source, |parser, source| {
            Forest::new(parser.translate(&source), source, Arc::default())
        })
    }

    /// The forests of many sentences, lazily and in order, parsed on all cores.
    ///
    /// The threads work out the properties named in `prepare`, and any that was read from an earlier forest.
    #[pyo3(signature = (sentences, *, threads=None, prepare=None))]
    fn parse_many(
        &self,
        sentences: &Bound<'_, PyAny>,
        threads: Option<NonZeroUsize>,
        prepare: Option<Vec<String>>,
    ) -> PyResult<Forests> {
        Forests::start(self, sentences, threads, &prepare.unwrap_or_default())
    }

    /// The expected production counts of some sentences, found on all cores.
    #[pyo3(signature = (sentences, *, threads=None))]
    fn expected_counts(
        &self,
        sentences: &Bound<'_, PyAny>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<ExpectedCounts> {
        ExpectedCounts::of(self, sentences, threads)
    }

    /// The same grammar with weights in proportion to `counts`, each raised by `smoothing`.
    #[pyo3(signature = (counts, smoothing=0.0))]
    fn reestimated(&self, py: Python<'_>, counts: &ExpectedCounts, smoothing: f64) -> PyResult<Self> {
        let inner = detached(py, || self.inner.reestimated(&counts.inner, smoothing))?;
        Ok(Self { timeout: self.timeout, max_memory: self.max_memory, ..Self::new(inner) })
    }

    /// The same grammar with weights learnt from a corpus by EM, on all cores.
    ///
    /// The corpus is read anew in each iteration; a generator or an open file is first put in a list. Training stops
    /// early once the log likelihood changes by no more than the fraction `tolerance` of itself. `smoothing` is added
    /// to each expected count. `on_iteration` gets each new grammar, and the counts it was made from.
    #[pyo3(signature = (corpus, iterations=10, *, tolerance=None, smoothing=0.0, threads=None, on_iteration=None))]
    fn train<'py>(
        this: &Bound<'py, Self>,
        corpus: &Bound<'py, PyAny>,
        iterations: usize,
        tolerance: Option<f64>,
        smoothing: f64,
        threads: Option<NonZeroUsize>,
        on_iteration: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let train = helper(this.py(), "_training", "train")?;
        train.call1((this, corpus, iterations, tolerance, smoothing, threads, on_iteration))
    }

    /// How each rule's children are joined, and at what cost.
    fn plan(&self, py: Python<'_>) -> PyResult<Vec<Plan>> {
        Ok(detached(py, || self.inner.plan())?.into_iter().map(Plan).collect())
    }

    /// Writes it in its own format, with the weights it has now. A PLCFRS lexicon goes beside `path`.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let text = detached(py, || self.inner.to_text())?;
        let files = text.files(path).map_err(errors::exception)?;
        helper(py, "_files", "save_all")?.call1((files,)).map(drop)
    }

    #[staticmethod]
    fn _restore(
        py: Python<'_>,
        snapshot: &str,
        timeout: Option<f64>,
        max_memory: Option<usize>,
    ) -> PyResult<Self> {
        Self::new(detached(py, || treefold::Grammar::from_snapshot(snapshot))?)
            .with_limits(timeout, max_memory)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        let timeout = self.timeout.map(|timeout| timeout.as_secs_f64());
        reduced::<Self>(py, (py.detach(|| self.inner.snapshot()), timeout, self.max_memory))
    }

    fn __repr__(&self) -> String {
        format!("<Grammar in format {}>", self.format())
    }
}
