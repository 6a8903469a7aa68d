//! All derivations of one sentence.

use std::sync::{
    Arc, Mutex, OnceLock, PoisonError,
    atomic::{AtomicU8, Ordering},
};

use pyo3::{
    IntoPyObjectExt,
    exceptions::PyValueError,
    prelude::*,
    types::{PyBytes, PyInt},
};
use treefold::{Count, Limit, Parse, Parses, Result, Sentence};

use crate::{
    counts::ExpectedCounts,
    errors::{exception, within_limits},
    signals::detached,
    tree::Tree,
};

/// What can be worked out on another thread before it is asked. Each is a bit of a set.
#[derive(Clone, Copy)]
pub enum Question {
    Count = 1,
    LogInside = 2,
    LogBest = 4,
    Best = 8,
}

impl Question {
    pub fn set(names: &[String]) -> PyResult<u8> {
        let question = |name: &str| match name {
            "count" => Ok(Self::Count),
            "log_inside" => Ok(Self::LogInside),
            "log_best" => Ok(Self::LogBest),
            "best" => Ok(Self::Best),
            _ => Err(PyValueError::new_err(format!(
                "expected count, log_inside, log_best or best, not {name:?}"
            ))),
        };
        names.iter().try_fold(0, |set, name| Ok(set | question(name)? as u8))
    }
}

/// All derivations of one sentence. Each property does only the work it needs, once. True if there is a derivation.
#[pyclass(frozen, module = "treefold")]
pub struct Forest {
    /// A limit is raised when a question is asked, however early it was hit.
    inner: Result<treefold::Forest, (Limit, Sentence)>,
    /// The questions that have been asked of any forest of the same corpus.
    asked: Arc<AtomicU8>,
    count: OnceLock<Count>,
    log_inside: OnceLock<f64>,
    log_best: OnceLock<f64>,
    best: OnceLock<Option<Parse>>,
}

impl Forest {
    pub fn new(parsed: Result<treefold::Forest>, sentence: Sentence, asked: Arc<AtomicU8>) -> Result<Self> {
        let inner = within_limits(parsed)?.map_err(|limit| (limit, sentence));
        Ok(Self {
            inner,
            asked,
            count: OnceLock::new(),
            log_inside: OnceLock::new(),
            log_best: OnceLock::new(),
            best: OnceLock::new(),
        })
    }

    fn inner(&self) -> Result<&treefold::Forest> {
        self.inner.as_ref().map_err(|&(limit, _)| limit.into())
    }

    /// Answers now what was asked of earlier forests. An error will come again when the question does.
    pub fn prepared(self) -> Self {
        let asked = self.asked.load(Ordering::Relaxed);
        let wanted = |question: Question| asked & question as u8 != 0;
        let prepare = || {
            let forest = self.inner()?;
            if wanted(Question::Count) {
                keep(&self.count, forest.count()?);
            }
            if wanted(Question::LogInside) {
                keep(&self.log_inside, forest.log_inside()?);
            }
            if wanted(Question::LogBest) {
                keep(&self.log_best, forest.log_best()?);
            }
            if wanted(Question::Best) {
                keep(&self.best, forest.best()?);
            }
            forest.accepted()
        };
        let _ = prepare();
        self
    }

    fn ask<'a, T: Send + Sync>(
        &self,
        py: Python<'_>,
        question: Question,
        answer: &'a OnceLock<T>,
        work: fn(&treefold::Forest) -> Result<T>,
    ) -> PyResult<&'a T> {
        self.asked.fetch_or(question as u8, Ordering::Relaxed);
        answer.get().map_or_else(|| detached(py, || Ok(keep(answer, work(self.inner()?)?))), Ok)
    }
}

fn keep<T>(answer: &OnceLock<T>, value: T) -> &T {
    answer.get_or_init(|| value)
}

#[pymethods]
impl Forest {
    /// The words that were parsed; of a pair, the source words.
    #[getter]
    fn words(&self) -> Vec<String> {
        self.inner.as_ref().map_or_else(|(_, sentence)| sentence, treefold::Forest::sentence).words().to_vec()
    }

    /// The words that the grammar lacks, once each.
    #[getter]
    fn unknown_words(&self) -> PyResult<Vec<String>> {
        Ok(self.inner().map_err(exception)?.unknown_words().to_vec())
    }

    /// The words that took a lexicon's default trees, once each. Only XTAG has those.
    #[getter]
    fn defaulted_words(&self) -> PyResult<Vec<&str>> {
        Ok(self.inner().map_err(exception)?.defaulted_words())
    }

    /// Whether there is a derivation.
    #[getter]
    fn accepted(&self, py: Python<'_>) -> PyResult<bool> {
        detached(py, || self.inner()?.accepted())
    }

    /// The exact number of derivations: an `int`, or `math.inf` if a cycle makes it so.
    #[getter]
    fn count(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let count = self.ask(py, Question::Count, &self.count, treefold::Forest::count)?;
        if let Some(small) = count.to_u64() {
            return small.into_py_any(py);
        }
        match count.to_bytes_le() {
            Some(bytes) => py
                .get_type::<PyInt>()
                .call_method1("from_bytes", (PyBytes::new(py, &bytes), "little"))
                .map(Bound::unbind),
            None => f64::INFINITY.into_py_any(py),
        }
    }

    /// The natural logarithm of the total weight of all derivations. It may be either infinity.
    #[getter]
    fn log_inside(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, Question::LogInside, &self.log_inside, treefold::Forest::log_inside).copied()
    }

    /// The natural logarithm of the best derivation's weight. It may be either infinity.
    #[getter]
    fn log_best(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, Question::LogBest, &self.log_best, treefold::Forest::log_best).copied()
    }

    /// The tree of the best derivation, or `None`.
    #[getter]
    fn best(&self, py: Python<'_>) -> PyResult<Option<Py<Tree>>> {
        let best = self.ask(py, Question::Best, &self.best, treefold::Forest::best)?;
        best.as_ref().map(|parse| Tree::of_parse(py, parse)).transpose()
    }

    /// The tree of every derivation, best first. Each costs nothing until it is asked for.
    fn trees(&self) -> PyResult<Trees> {
        Ok(Trees(Mutex::new(self.inner().map_err(exception)?.parses())))
    }

    /// How often this sentence is expected to use each production.
    fn expected_counts(&self, py: Python<'_>) -> PyResult<ExpectedCounts> {
        detached(py, || self.inner()?.expected_counts()).map(ExpectedCounts::from)
    }

    /// The number of nodes and the number of edges of its and-or graph.
    fn size(&self, py: Python<'_>) -> PyResult<(usize, u64)> {
        detached(py, || self.inner()?.size()).map(|size| (size.nodes, size.edges))
    }

    /// Its graph as the text of a grammar of this one sentence: `mcfg`, or `hiero` for a pair.
    fn to_grammar(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.inner()?.graph()?.to_grammar())
    }

    /// Its graph, for Graphviz.
    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Ok(self.inner()?.graph()?.to_dot()))
    }

    fn __iter__(&self) -> PyResult<Trees> {
        self.trees()
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        self.accepted(py)
    }

    fn __repr__(&self) -> String {
        format!("<Forest of {:?}>", self.words().join(" "))
    }
}

/// The trees of a forest, best first.
#[pyclass(module = "treefold")]
pub struct Trees(Mutex<Parses>);

#[pymethods]
impl Trees {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Py<Tree>>> {
        // `list(trees)` runs no Python code, so nothing else would notice Ctrl-C.
        py.check_signals()?;
        let parses = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        detached(py, || parses.next().transpose())?.map(|parse| Tree::of_parse(py, &parse)).transpose()
    }
}
