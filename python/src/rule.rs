//! Rules as values, to build a grammar from.

use std::hash::{Hash, Hasher};

use pyo3::{exceptions::PyTypeError, prelude::*};
use treefold::{NamedRule, RulePart};

use crate::pickling::{Reduced, reduced};

/// A child that derives one string, where that string stands in a `Rule`.
#[pyclass(frozen, eq, hash, module = "treefold")]
#[derive(PartialEq, Hash)]
pub struct Nonterminal {
    #[pyo3(get)]
    name: String,
}

#[pymethods]
impl Nonterminal {
    #[new]
    fn new(name: String) -> Self {
        Self { name }
    }

    fn __getnewargs__(&self) -> (&str,) {
        (&self.name,)
    }

    fn __repr__(&self) -> String {
        format!("Nonterminal({:?})", self.name)
    }
}

/// A word, or the number of a child and that of one of its strings.
#[derive(FromPyObject, IntoPyObject)]
enum Part {
    Word(String),
    Child(usize, usize),
}

/// A rule with its weight. Each string is a list of words, of `Nonterminal`s, and of pairs `(child, string)` that stand
/// for a string of one of the `children`, both counted from 0.
#[pyclass(frozen, eq, hash, module = "treefold")]
#[derive(PartialEq)]
pub struct Rule {
    pub inner: NamedRule,
    /// What each use of it multiplies a derivation's weight by.
    #[pyo3(get)]
    pub weight: f64,
}

/// Without the weight, since floats have no hash.
impl Hash for Rule {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.inner.hash(hasher);
    }
}

#[pymethods]
impl Rule {
    #[new]
    #[pyo3(signature = (head, *strings, children=None, weight=1.0))]
    fn new(
        head: String,
        strings: Vec<Bound<'_, PyAny>>,
        children: Option<Vec<String>>,
        weight: f64,
    ) -> PyResult<Self> {
        let mut rule = NamedRule::new(head);
        rule.children = children.unwrap_or_default();
        for (number, string) in strings.iter().enumerate() {
            if number > 0 {
                rule = rule.next_string();
            }
            let parts: Vec<Bound<'_, PyAny>> = string.extract().map_err(|_| unexpected("a list", string))?;
            rule = parts.iter().try_fold(rule, followed_by)?;
        }
        Ok(Self { inner: rule, weight })
    }

    /// The nonterminal that it rewrites.
    #[getter]
    fn head(&self) -> &str {
        &self.inner.head
    }

    /// The nonterminals that it rewrites it to.
    #[getter]
    fn children(&self) -> Vec<String> {
        self.inner.children.clone()
    }

    /// The head's strings, as lists of words and of pairs `(child, string)`.
    #[getter]
    fn strings(&self) -> Vec<Vec<Part>> {
        let part = |part: &RulePart| match *part {
            RulePart::Word(ref word) => Part::Word(word.clone()),
            RulePart::Child { child, string } => Part::Child(child, string),
        };
        self.inner.strings.iter().map(|parts| parts.iter().map(part).collect()).collect()
    }

    /// Whether the head and each child derive one string, and the children stand in order.
    #[getter]
    fn is_context_free(&self) -> bool {
        self.inner.is_context_free()
    }

    #[staticmethod]
    fn _restore(
        head: String,
        strings: Vec<Bound<'_, PyAny>>,
        children: Vec<String>,
        weight: f64,
    ) -> PyResult<Self> {
        Self::new(head, strings, Some(children), weight)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py> {
        reduced::<Self>(py, (self.head(), self.strings(), self.children(), self.weight))
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Rule {} @ {}>", self.inner, self.weight)
    }
}

fn followed_by(rule: NamedRule, part: &Bound<'_, PyAny>) -> PyResult<NamedRule> {
    if let Ok(nonterminal) = part.cast::<Nonterminal>() {
        return Ok(rule.nonterminal(&nonterminal.get().name));
    }
    match part.extract() {
        Ok(Part::Word(word)) => Ok(rule.word(word)),
        Ok(Part::Child(child, string)) => Ok(rule.string_of(child, string)),
        Err(_) => Err(unexpected("a word, a Nonterminal or a pair (child, string)", part)),
    }
}

fn unexpected(expected: &str, found: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!("in a rule's strings, expected {expected}, but got {found:?}"))
}
