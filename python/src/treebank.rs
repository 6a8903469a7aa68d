//! Treebanks: their trees, the grammar that is read off them, and a parser's scores against them.

use std::{
    fs::File,
    io::{self, Cursor, Read},
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use pyo3::{exceptions::PyValueError, prelude::*};
use treefold::{Evaluation, ExtractOptions, Extractor, Format};

use crate::{
    allowance::Allowance,
    arguments::tree_reader,
    errors::{self, exception},
    grammar::Grammar,
    package::Record,
    reports,
    signals::{self, detached},
    tree::Tree,
};

/// The trees of a treebank, of tree text, or of whatever `treefold parse` printed, read one at a time.
#[pyclass(module = "treefold")]
pub struct Treebank {
    /// Never contended: the lock only makes it shareable, as every Python object must be.
    inner: Mutex<treefold::Treebank>,
    has_warned: bool,
}

impl Treebank {
    fn new(treebank: treefold::Treebank, dimension: Option<usize>, notation: &str) -> PyResult<Self> {
        let inner = Mutex::new(treebank.or_else_read_by(tree_reader(dimension, notation)?));
        Ok(Self { inner, has_warned: false })
    }

    fn inner(&mut self) -> &mut treefold::Treebank {
        self.inner.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Treebank {
    /// The trees of a file: Penn brackets, discbrackets, NEGRA export, TIGER-XML, Alpino XML or tree text.
    #[staticmethod]
    #[pyo3(signature = (path, dimension=None, notation="threaded"))]
    fn open(path: PathBuf, dimension: Option<usize>, notation: &str) -> PyResult<Self> {
        Self::new(open_file(path)?, dimension, notation)
    }

    /// The trees of a string.
    #[staticmethod]
    #[pyo3(signature = (text, dimension=None, notation="threaded"))]
    fn from_string(text: String, dimension: Option<usize>, notation: &str) -> PyResult<Self> {
        Self::new(treefold::Treebank::new(Interruptible(Cursor::new(text)), "<text>"), dimension, notation)
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Py<Tree>>> {
        // `list(treebank)` runs no Python code, so nothing else would notice Ctrl-C.
        py.check_signals()?;
        let treebank = self.inner();
        let tree = detached(py, || treebank.next().transpose())?;
        // Only text that is read all at once has warnings.
        if !std::mem::replace(&mut self.has_warned, true) {
            errors::warn(py, self.inner().warnings())?;
        }
        tree.map(|tree| Tree::of(py, tree)).transpose()
    }
}

/// A stream that fails on Ctrl-C, so that a large file need not be read to its end.
struct Interruptible<R>(R);

impl<R: Read> Read for Interruptible<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if signals::must_stop() { Err(io::Error::other("interrupted")) } else { self.0.read(buffer) }
    }
}

fn open_file(path: PathBuf) -> PyResult<treefold::Treebank> {
    match File::open(&path) {
        Ok(file) => Ok(treefold::Treebank::new(Interruptible(file), path)),
        // Only the library can make its error.
        Err(_) => treefold::Treebank::open(path).map_err(exception),
    }
}

/// What is left of a `Treebank`, or the file at a path. Errors in those have their lines.
fn take_treebank(given: &Bound<'_, PyAny>) -> PyResult<Option<treefold::Treebank>> {
    if let Ok(treebank) = given.cast::<Treebank>() {
        return Ok(Some(std::mem::replace(
            treebank.try_borrow_mut()?.inner(),
            treefold::Treebank::from_text(""),
        )));
    }
    given.extract().ok().map(open_file).transpose()
}

/// Reads a weighted grammar off paths, `Treebank`s, `Tree`s and iterables of `Tree`s.
///
/// `format` is `plcfrs`, `mcfg` or `nltk`. With `raw` there is one rule for each node, and no unseen word parses.
/// Otherwise a child depends on `horizontal` children before it and on `vertical` labels above it.
#[pyfunction]
#[pyo3(signature = (*treebanks, format="plcfrs", raw=false, horizontal=None, vertical=None))]
pub fn extract(
    py: Python<'_>,
    treebanks: Vec<Bound<'_, PyAny>>,
    format: &str,
    raw: bool,
    horizontal: Option<usize>,
    vertical: Option<usize>,
) -> PyResult<Grammar> {
    let format: Format = format.parse().map_err(exception)?;
    let mut options = ExtractOptions::default();
    options.raw = raw;
    options.horizontal = horizontal;
    options.vertical = vertical;
    let mut extractor = Extractor::new(&options).map_err(exception)?;
    for given in &treebanks {
        if let Some(treebank) = take_treebank(given)? {
            detached(py, || extractor.add_treebank(treebank))?;
        } else if let Ok(tree) = given.cast::<Tree>() {
            extractor.add(&tree.get().inner).map_err(exception)?;
        } else {
            for tree in given.try_iter()? {
                py.check_signals()?;
                extractor.add(&tree?.cast::<Tree>()?.get().inner).map_err(exception)?;
            }
        }
    }
    Grammar::read(py, Allowance::default(), || {
        treefold::Grammar::from_grammar_text(&extractor.grammar_text(format)?, format)
    })
}

/// Scores parses against the right trees, by labelled brackets.
///
/// Each is a path, a `Treebank`, or an iterable of `Tree`s. Among the parses, `None` stands for a rejected sentence.
#[pyfunction]
pub fn evaluate<'py>(gold: &Bound<'py, PyAny>, parsed: &Bound<'py, PyAny>) -> Record<'py> {
    let py = gold.py();
    let scores = match (take_treebank(gold)?, take_treebank(parsed)?) {
        (Some(gold), Some(parsed)) => detached(py, || Evaluation::of(gold, parsed))?,
        (gold_file, parsed_file) => {
            score_in_step(&trees_of(gold, gold_file)?, &trees_of(parsed, parsed_file)?)?
        }
    };
    reports::evaluation(py, scores)
}

fn trees_of<'py>(
    given: &Bound<'py, PyAny>,
    taken: Option<treefold::Treebank>,
) -> PyResult<Bound<'py, PyAny>> {
    match taken {
        Some(taken) => {
            Ok(Bound::new(given.py(), Treebank { inner: Mutex::new(taken), has_warned: false })?.into_any())
        }
        None => Ok(given.clone()),
    }
}

fn score_in_step(gold: &Bound<'_, PyAny>, parsed: &Bound<'_, PyAny>) -> PyResult<Evaluation> {
    let mut scores = Evaluation::default();
    let mut parses = parsed.try_iter()?;
    let uneven = |shorter: &str, sentences: u64| {
        PyValueError::new_err(format!(
            "expected a parse for each gold tree, but the {shorter} end after {sentences}"
        ))
    };
    for right in gold.try_iter()? {
        gold.py().check_signals()?;
        let right = right?.cast_into::<Tree>()?;
        let found = parses.next().ok_or_else(|| uneven("parses", scores.sentences))??;
        let found = if found.is_none() { None } else { Some(found.cast_into::<Tree>()?) };
        let number = scores.sentences + 1;
        scores
            .add(&right.get().inner, found.as_ref().map(|found| &*found.get().inner))
            .map_err(|error| errors::unsupported(format!("sentence {number}: {error}"), error.reason()))?;
    }
    match parses.next().transpose()? {
        Some(_) => Err(uneven("gold trees", scores.sentences)),
        None => Ok(scores),
    }
}
