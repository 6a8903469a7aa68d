//! The arguments that name a grammar and say how to read it.

use std::path::{Path, PathBuf};

use clap::{
    ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use treefold::{Example, Format, Grammar, Limits, Options, Result};

use crate::common::printing::messages;

/// Begins the name of a bundled grammar.
pub const EXAMPLE: &str = "example:";
const HEADING: &str = "Grammar options";
/// More than this would bury the answers.
const WARNINGS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct GrammarArgs {
    /// A grammar file, or example:NAME for a bundled one
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub grammar: PathBuf,
    #[command(flatten)]
    pub options: GrammarOptions,
}

#[derive(clap::Args)]
pub struct GrammarOptions {
    /// The grammar's format [default: from its extension, else its content]
    #[arg(long, value_parser = format_parser(), help_heading = HEADING)]
    format: Option<Format>,
    /// Override the start symbol
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    start: Option<String>,
    /// Weight Hiero's features, or a feature grammar's trees or rules, by this file of `name value` lines
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    weights: Option<PathBuf>,
    /// Hiero: add the two glue rules
    #[arg(long, help_heading = HEADING)]
    glue: bool,
    /// Hiero: the most source words that a rule other than glue may cover
    #[arg(long, value_name = "N", help_heading = HEADING)]
    max_span: Option<usize>,
    /// Hiero: add the rules of this file, such as a glue grammar; may be repeated
    #[arg(long = "extra-grammar", value_name = "FILE", help_heading = HEADING)]
    extra_grammars: Vec<PathBuf>,
    /// Hiero: translate a source word that the grammar lacks as itself
    #[arg(long, help_heading = HEADING)]
    pass_through: bool,
    /// PLCFRS: sentences are written word/TAG
    #[arg(long, help_heading = HEADING)]
    tagged: bool,
    /// PLCFRS: leave binarisation and fan-out marks in trees
    #[arg(long, help_heading = HEADING)]
    binarized: bool,
    /// XMG: the lemma file
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    lemmas: Option<PathBuf>,
    /// XMG: the morph file
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    morphs: Option<PathBuf>,
}

impl GrammarArgs {
    /// Reads the grammar, and prints its warnings.
    pub fn open(&self) -> Result<Grammar> {
        self.options.open(&self.grammar)
    }

    /// The same, with `limits` on what the grammar may grow into.
    pub fn open_within(&self, limits: Limits) -> Result<Grammar> {
        self.options.open_within(&self.grammar, limits)
    }
}

impl GrammarOptions {
    /// Reads the grammar at `path`, and prints its warnings.
    pub fn open(&self, path: &Path) -> Result<Grammar> {
        self.open_within(path, Limits::default())
    }

    pub fn open_within(&self, path: &Path, limits: Limits) -> Result<Grammar> {
        self.read(path, limits).inspect(print_warnings)
    }

    /// The same without a word.
    pub fn read(&self, path: &Path, limits: Limits) -> Result<Grammar> {
        let mut options = self.options();
        options.limits = limits;
        let grammar = match path.to_str().and_then(|path| path.strip_prefix(EXAMPLE)) {
            Some(name) => Example::named(name)?.grammar(&options)?,
            None => Grammar::open_with(path, &options)?,
        };
        // Freeing a large grammar piece by piece would only delay the exit.
        std::mem::forget(grammar.clone());
        Ok(grammar)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.locate_limits = true;
        options.format = self.format;
        options.start = self.start.clone();
        options.weights = self.weights.clone();
        options.glue = self.glue;
        options.max_span = self.max_span;
        options.extra_grammars = self.extra_grammars.clone();
        options.pass_through = self.pass_through;
        options.tagged = self.tagged;
        options.binarized = self.binarized;
        options.lemmas = self.lemmas.clone();
        options.morphs = self.morphs.clone();
        options
    }
}

fn print_warnings(grammar: &Grammar) {
    let warnings = grammar.warnings();
    warnings.iter().take(WARNINGS_SHOWN).for_each(messages::diagnostic);
    if warnings.len() > WARNINGS_SHOWN {
        messages::note(format_args!("`treefold check` shows all {} warnings", warnings.len()));
    }
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>())
}
