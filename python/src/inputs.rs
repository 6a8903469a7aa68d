//! Whatever can be parsed, as Python callers give it.

use pyo3::{exceptions::PyTypeError, prelude::*, types::PyString};
use treefold::{Grammar, Input, Sentence, Tokens};

use crate::{lattice::Lattice, scored::ScoredSentence};

/// What a line or an array means depends on the grammar, so this waits for one. That needs no interpreter lock.
pub enum GivenInput {
    Sentence(GivenSentence),
    Blanked(Py<BlankedSentence>),
    Lattice(treefold::Lattice),
    Scored(Py<ScoredSentence>),
}

impl FromPyObject<'_, '_> for GivenInput {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(lattice) = given.cast::<Lattice>() {
            return Ok(Self::Lattice(lattice.get().inner.clone()));
        }
        if let Ok(scored) = given.cast::<ScoredSentence>() {
            return Ok(Self::Scored(scored.to_owned().unbind()));
        }
        if let Ok(blanked) = given.cast::<BlankedSentence>() {
            return Ok(Self::Blanked(blanked.to_owned().unbind()));
        }
        given.extract().map(Self::Sentence)
    }
}

impl GivenInput {
    pub fn for_grammar(&self, grammar: &Grammar) -> treefold::Result<Input> {
        match self {
            Self::Sentence(sentence) => Ok(sentence.for_grammar(grammar).into()),
            Self::Blanked(blanked) => {
                let BlankedSentence { sentence, blank } = blanked.get();
                let GivenSentence::Line(line) = sentence else {
                    return grammar.with_blanks(&sentence.for_grammar(grammar), blank);
                };
                let mut options = treefold::InputOptions::default();
                options.blank = Some(blank.clone());
                grammar.input(&treefold::InputText::new(line), &options)
            }
            Self::Lattice(lattice) => Ok(lattice.clone().into()),
            Self::Scored(scored) => scored.get().for_grammar(grammar).map(Input::from),
        }
    }
}

#[derive(Clone, IntoPyObject)]
pub enum GivenSentence {
    Line(String),
    Words(Vec<String>),
    Pair(Vec<String>, Vec<String>),
}

impl FromPyObject<'_, '_> for GivenSentence {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if given.is_instance_of::<PyString>() {
            return given.extract().map(Self::Line);
        }
        let pair = |[source, target]: [Vec<String>; 2]| Self::Pair(source, target);
        given.extract().map(Self::Words).or_else(|_| given.extract().map(pair)).or_else(|_| {
            let expected = "a string, a list of strings, or a pair of such lists";
            Err(PyTypeError::new_err(format!(
                "a sentence is {expected}, not {:.60}",
                given.repr()?.to_string()
            )))
        })
    }
}

impl GivenSentence {
    /// A sentence on its way out, in a form that can be given back.
    pub fn of(sentence: &Sentence) -> Self {
        match sentence.target() {
            Some(target) => Self::Pair(sentence.words().to_vec(), target.to_vec()),
            None => Self::Words(sentence.words().to_vec()),
        }
    }

    fn for_grammar(&self, grammar: &Grammar) -> Sentence {
        match self {
            Self::Line(line) => grammar.sentence(line, Tokens::Auto),
            Self::Words(words) => Sentence::new(words),
            Self::Pair(source, target) => Sentence::pair(source, target),
        }
    }
}

/// A sentence in which each `blank` stands for any one word of the grammar, so that parsing fills it in.
#[pyclass(frozen, module = "treefold")]
pub struct BlankedSentence {
    sentence: GivenSentence,
    blank: String,
}

#[pymethods]
impl BlankedSentence {
    #[new]
    #[pyo3(signature = (sentence, blank="_"))]
    fn new(sentence: GivenSentence, blank: &str) -> Self {
        Self { sentence, blank: blank.to_owned() }
    }

    fn __getnewargs__(&self) -> (GivenSentence, &str) {
        (self.sentence.clone(), &self.blank)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("BlankedSentence{:?}", self.__getnewargs__().into_pyobject(py)?))
    }
}
