//! `treefold restrict`

use std::path::PathBuf;

use clap::{ArgGroup, ValueHint};
use treefold::{Format, Formula, Grammar, Result, TreeAutomaton};

use crate::common::{GrammarArgs, LimitArgs, Outcome, Status, format_parser, messages, save_grammar};

/// Keep the strings that match a pattern, or the trees that satisfy a formula, with their counts and weights
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold restrict example:copy --matching \"a .*\"")]
#[command(group = ArgGroup::new("constraint").required(true).multiple(true))]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Keep the strings that this matches: words, . for any word, and | * + ? ( )
    #[arg(long, value_name = "PATTERN", group = "constraint", allow_hyphen_values = true)]
    matching: Option<String>,
    /// Keep the trees that satisfy the formula in this .mso file; may be repeated
    #[arg(long = "where", value_name = "FORMULA", group = "constraint", value_hint = ValueHint::FilePath)]
    formulas: Vec<PathBuf>,
    /// The format to write [default: from the extension of FILE, else aut for an automaton or with --where, else mcfg]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(Format::is_writable))]
    to: Option<Format>,
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let formulas: Vec<Formula> = self.formulas.iter().map(Formula::open).collect::<Result<_>>()?;
        let grammar = self.grammar.open(self.limits.for_one())?;
        let is_about_trees = !formulas.is_empty() || grammar.tree_dimension().is_some();
        let default = if is_about_trees { Format::Aut } else { Format::Mcfg };
        let format = self.to.or_else(|| Format::of_path(&self.output)).unwrap_or(default);
        let text = match &self.matching {
            Some(pattern) if formulas.is_empty() => grammar.restrict_matching(pattern, format)?,
            _ => self.satisfying(&grammar, &formulas)?.to_text(format)?,
        };
        messages::diagnostics(text.warnings());
        save_grammar(&text, &self.output)?;
        Ok(Status::Success)
    }

    /// The trees that satisfy all the formulas, and whose strings match the pattern if there is one.
    fn satisfying(&self, grammar: &Grammar, formulas: &[Formula]) -> Result<TreeAutomaton> {
        let mut kept = grammar.tree_automaton()?;
        for formula in formulas {
            messages::diagnostics(&formula.unknown_labels(&kept));
        }
        // The pattern comes first, since how it is cut into words depends on all the grammar's words.
        if let Some(pattern) = &self.matching {
            let text = grammar.restrict_matching(pattern, Format::Aut)?;
            messages::diagnostics(text.warnings());
            kept = Grammar::from_grammar_text(&text, Format::Aut)?
                .with_limits(&self.limits.for_one())
                .tree_automaton()?;
        }
        for formula in formulas {
            kept = kept.restrict(formula)?;
        }
        if kept.state_count() == 0 {
            messages::warning("the result accepts no tree");
        }
        Ok(kept)
    }
}
