//! `treefold rules`

use std::io::Write;

use serde_json::json;

use crate::common::{GrammarArgs, Outcome, Output, Status};

/// List the axioms and inference rules that the engine will apply
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold rules example:3d")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Print one JSON object for each rule
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut output = Output::new();
        for line in self.grammar.open()?.rules()? {
            if !self.json {
                writeln!(output, "{line}")?;
            } else if !line.starts_with(['#', '%']) {
                writeln!(output, "{}", json!({ "rule": line }))?;
            }
        }
        output.flush()?;
        Ok(Status::Success)
    }
}
