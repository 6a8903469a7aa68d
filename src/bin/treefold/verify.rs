//! `treefold verify`

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;
use treefold::Formula;

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, Status, messages, witness};

/// Say whether every tree of a grammar satisfies a formula, or show a smallest one that does not
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if the formula holds, 1 if there is a counterexample, 2 on an error.

Example:
  echo 'exists x: label(x, \"VP\")' > vp.mso && treefold verify example:english vp.mso")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// A .mso file
    #[arg(value_name = "FORMULA", value_hint = ValueHint::FilePath)]
    formula: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let formula = Formula::open(&self.formula)?;
        let automaton = self.grammar.open(self.limits.for_one())?.tree_automaton()?;
        if automaton.state_count() == 0 {
            messages::warning("the grammar has no tree, so every formula holds");
        } else {
            messages::diagnostics(&formula.unknown_labels(&automaton));
        }
        let counterexample = automaton.counterexample(&formula)?;
        let mut output = Output::new();
        if self.json {
            let shown = witness::json(counterexample.as_ref());
            output.line(json!({ "holds": counterexample.is_none(), "counterexample": shown }))?;
        } else if let Some(found) = &counterexample {
            let string = witness::string(found);
            output.line(format_args!("The formula does not hold of this tree for {string}:"))?;
            witness::tree_lines(found).try_for_each(|line| output.line(line))?;
        } else {
            output.line("The formula holds of every tree.")?;
        }
        Ok(if counterexample.is_some() { Status::Rejected } else { Status::Success })
    }
}
