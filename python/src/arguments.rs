//! Sentences and grammar options, as Python callers give them.

use pyo3::{exceptions::PyTypeError, prelude::*, types::PyDict};
use treefold::{Grammar, Options, Sentence, Tokens};

use crate::errors::exception;

#[derive(FromPyObject)]
pub enum Input {
    #[pyo3(annotation = "str")]
    Line(String),
    #[pyo3(annotation = "list[str]")]
    Words(Vec<String>),
    #[pyo3(annotation = "tuple[list[str], list[str]]")]
    Pair(Vec<String>, Vec<String>),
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
    options.format = format.map(str::parse).transpose().map_err(exception)?;
    for (name, value) in keywords.into_iter().flatten() {
        match name.extract::<&str>()? {
            "start" => options.start = value.extract()?,
            "weights" => options.weights = value.extract()?,
            "glue" => options.glue = value.extract()?,
            "max_span" => options.max_span = value.extract()?,
            "tagged" => options.tagged = value.extract()?,
            "binarized" => options.binarized = value.extract()?,
            "lemmas" => options.lemmas = value.extract()?,
            "morphs" => options.morphs = value.extract()?,
            other => return Err(PyTypeError::new_err(format!("there is no grammar option {other:?}"))),
        }
    }
    Ok(options)
}
