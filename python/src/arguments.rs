//! Sentences and grammar options, as Python callers give them.

use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyDict, PyString},
};
use treefold::{Grammar, Options, Sentence, Tokens};

use crate::errors::exception;

pub enum Input {
    Line(String),
    Words(Vec<String>),
    Pair(Vec<String>, Vec<String>),
}

impl FromPyObject<'_, '_> for Input {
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

impl Input {
    pub fn sentence(&self, grammar: &Grammar) -> Sentence {
        match self {
            Self::Line(line) => grammar.sentence(line, Tokens::Auto),
            Self::Words(words) => Sentence::new(words),
            Self::Pair(source, target) => Sentence::pair(source, target),
        }
    }
}

pub fn read_options(format: Option<&str>, keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Options> {
    let mut options = Options::default();
    options.locate_limits = true;
    options.format = format.map(str::parse).transpose().map_err(exception)?;
    for (name, value) in keywords.into_iter().flatten() {
        match name.extract::<&str>()? {
            "start" => options.start = value.extract()?,
            "weights" => options.weights = value.extract()?,
            "glue" => options.glue = value.extract()?,
            "max_span" => options.max_span = value.extract()?,
            "extra_grammars" => options.extra_grammars = value.extract()?,
            "pass_through" => options.pass_through = value.extract()?,
            "tagged" => options.tagged = value.extract()?,
            "binarized" => options.binarized = value.extract()?,
            "lemmas" => options.lemmas = value.extract()?,
            "morphs" => options.morphs = value.extract()?,
            other => return Err(PyTypeError::new_err(format!("there is no grammar option {other:?}"))),
        }
    }
    Ok(options)
}
