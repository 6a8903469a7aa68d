//! The texts of uncertain input: lattices in two notations, and scored sentences in JSON.

mod fst;
mod plf;
mod scored;
mod symbols;
mod texts;

use std::str::FromStr;

pub use symbols::SymbolTable;
pub use texts::{InputFormat, InputText, InputTexts};

use super::cursor::Fault;
use crate::{Diagnostic, Error, Lattice, Result, ScoredSentence};

/// The words of empty arcs.
const EMPTY_ARCS: [&str; 2] = ["*EPS*", "<eps>"];

/// What the text of a lattice leaves open.
pub(crate) struct LatticeNotation<'a> {
    pub log_weights: bool,
    pub symbols: Option<&'a SymbolTable>,
    pub acoustic_scale: f64,
}

/// A lattice, and the first sign that its text was meant otherwise.
struct ReadLattice<'a> {
    lattice: Lattice,
    warning: Option<Fault<'a>>,
}

impl From<Lattice> for ReadLattice<'_> {
    fn from(lattice: Lattice) -> Self {
        Self { lattice, warning: None }
    }
}

impl Lattice {
    /// Reads one lattice: PLF if the text starts with `(`, and otherwise OpenFst's text.
    ///
    /// The numbers of PLF are probabilities, or with `log_weights` their natural logarithms. Those of OpenFst are
    /// always costs: minus the natural logarithm.
    pub fn from_text(text: &str, log_weights: bool) -> Result<Self> {
        Self::read(&InputText::new(text), log_weights)
    }

    /// The same for a text of [`Lines::inputs`](crate::Lines::inputs). An error has its place in that file.
    pub fn read(text: &InputText, log_weights: bool) -> Result<Self> {
        Self::read_in(text, &LatticeNotation { log_weights, symbols: None, acoustic_scale: 1.0 })
    }

    pub(crate) fn read_in(text: &InputText, notation: &LatticeNotation) -> Result<Self> {
        let source = text.source();
        let text = source.text();
        let read =
            if is_plf(text) { plf::read(text, notation.log_weights) } else { fst::read(text, notation) };
        let ReadLattice { lattice, warning } = read.map_err(|fault| fault.into_error(&source))?;
        Ok(lattice.with_warning(
            warning.map(|Fault { at, message }| Diagnostic::warning(source.place(at), message)),
        ))
    }
}

impl FromStr for Lattice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text, false)
    }
}

/// Reads a JSON object with `words`, and perhaps `tags`, `spans` and `brackets`.
impl FromStr for ScoredSentence {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(&InputText::new(text))
    }
}

impl ScoredSentence {
    /// Reads a text of [`Lines::inputs`](crate::Lines::inputs) as JSON. An error has its place in that file.
    pub fn read(text: &InputText) -> Result<Self> {
        let source = text.source();
        Ok(scored::read(&source).map_err(|fault| fault.into_error(&source))?)
    }
}

fn is_plf(text: &str) -> bool {
    text.trim_start().starts_with('(')
}

fn arc_word(word: &str) -> Option<String> {
    (!EMPTY_ARCS.contains(&word)).then(|| word.to_owned())
}
