//! Grammars and trees from values, without writing text.
//!
//! A built grammar is written out in the format that fits it, a production to a line, and then read like any other.
//! So it has all the readers' checks, and it can be saved, converted and [stored](crate::Grammar::snapshot).

mod automata;
mod named_rule;
mod rules;
mod tree_adjoining;
mod trees;

use std::path::Path;

pub use named_rule::{NamedRule, RulePart};
pub use trees::TreeBuilder;

use super::grammars::productions::{bad_production, checked_weight};
use crate::{
    Error, Format, Grammar, GrammarText, Options, Result,
    text::{Files, Source},
    weight::Weight,
};

/// What messages call the text of a built grammar.
const NAME: &str = "<built>";

impl Grammar {
    /// Reads what was [converted](Self::convert) or [extracted](crate::Extractor::grammar_text), with its lexicon or its
    /// weights, and without the disk.
    pub fn from_grammar_text(text: &GrammarText, format: Format) -> Result<Self> {
        let main = if text.lexicon().is_some() { format!("{NAME}.rules") } else { NAME.to_owned() };
        let mut options = Options { format: Some(format), ..Options::default() };
        let mut sources = vec![Source::new(&main, text.main())];
        if let Some(lexicon) = text.lexicon() {
            sources.push(Source::new(format!("{NAME}.lex"), lexicon));
        }
        if let Some(weights) = text.weights() {
            let name = format!("{NAME}.weights");
            sources.push(Source::new(&name, weights));
            options.weights = Some(name.into());
        }
        Self::read(Path::new(&main), &options, Files::only(sources))
    }

    fn of_lines(lines: &[String], format: Format, start: Option<&str>) -> Result<Self> {
        let options = Options { format: Some(format), start: start.map(str::to_owned), ..Options::default() };
        let source = Source::new(NAME, lines.join("\n") + "\n");
        Self::read(Path::new(NAME), &options, Files::only(vec![source]))
    }
}

/// Writes a line for each production with `write`, whose error says what is wrong with that one.
fn lines_of<T>(
    productions: &[(T, f64)],
    write: impl Fn(&T, Weight) -> Result<String, String>,
) -> Result<Vec<String>> {
    if productions.is_empty() {
        return Err(Error::bad_argument("a grammar needs at least one production".into()));
    }
    let line = |(production, weight): &(T, f64)| {
        let line = write(production, checked_weight(*weight)?)?;
        if line.contains(|character: char| character.is_control() && character != '\t') {
            return Err("a name or a word holds a line break or another control character".to_owned());
        }
        Ok(line)
    };
    let numbered = productions.iter().enumerate();
    numbered
        .map(|(number, production)| line(production).map_err(|why| bad_production(number, &why)))
        .collect()
}

/// How `.mcfg` and `.aut` end a line.
fn weight_suffix(weight: Weight) -> String {
    if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") }
}
