//! Options, as Python callers give them.

use pyo3::{
    exceptions::{PyTypeError, PyValueError},
    prelude::*,
    types::{PyDict, PyMapping},
};
use treefold::{DrawOptions, Notation, Options, Tokens, TreeReader};

use crate::{allowance::Allowance, errors::exception};

/// How to read a grammar, and what reading it and each of its sentences may cost.
pub fn read_options(
    format: Option<&str>,
    keywords: Option<&Bound<'_, PyDict>>,
) -> PyResult<(Options, Allowance)> {
    let mut allowance = Allowance::default();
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
            "timeout" => allowance = allowance.with(value.extract()?, None)?,
            "max_memory" => allowance = allowance.with(None, value.extract()?)?,
            other => return Err(PyTypeError::new_err(format!("there is no grammar option {other:?}"))),
        }
    }
    options.limits = allowance.limits(1);
    Ok((options, allowance))
}

/// A list, an array or any other iterable of numbers. Of a mapping, iterating would give the keys.
pub fn numbers(given: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    if given.cast::<PyMapping>().is_ok() {
        return Err(PyTypeError::new_err("expected a number for each production in order, not a mapping"));
    }
    given.try_iter()?.map(|number| number?.extract()).collect()
}

pub fn draw_options(monochrome: bool, key: bool, right_to_left: Option<bool>) -> DrawOptions {
    let mut options = DrawOptions::default();
    options.monochrome = monochrome;
    options.key = key;
    options.right_to_left = right_to_left;
    options
}

pub fn tokens(name: &str) -> PyResult<Tokens> {
    let choices = [
        ("auto", Tokens::Auto),
        ("words", Tokens::Words),
        ("chars", Tokens::Chars),
        ("treebank", Tokens::Treebank),
    ];
    chosen(name, &choices)
}

pub fn notation(name: &str) -> PyResult<Notation> {
    let choices = [
        ("threaded", Notation::Threaded),
        ("external", Notation::External),
        ("heights", Notation::Heights),
        ("brackets", Notation::Brackets),
        ("penn", Notation::Penn),
    ];
    chosen(name, &choices)
}

pub fn tree_reader(dimension: Option<usize>, notation_name: &str) -> PyResult<TreeReader> {
    let reader = TreeReader::new().notation(notation(notation_name)?);
    Ok(dimension.map_or(reader, |dimension| reader.dimension(dimension)))
}

pub fn chosen<T: Copy>(name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("expected one of {}, not {name:?}", names.join(", ")))
    })
}
