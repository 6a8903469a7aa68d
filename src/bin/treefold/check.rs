//! `treefold check`

use serde_json::{Value, json};
use treefold::{Check, Diagnostic, Severity};

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, Status, messages};

/// Measure a grammar, and warn of unused rules, typos, cycles and lost weight
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold check example:3d")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let check = self.grammar.options.read(&self.grammar.grammar, self.limits.limits(1))?.check()?;
        check.warnings.iter().for_each(messages::diagnostic);
        let Check { dimension, fanout, exponent, empty, warnings, .. } = check;
        let warnings = warnings.iter().filter(|found| found.severity() == Severity::Warning);
        let mut output = Output::new();
        if self.json {
            let warnings: Vec<Value> = warnings.map(warning_json).collect();
            output.line(json!({
                "dimension": dimension, "fanout": fanout, "exponent": exponent, "empty": empty, "warnings": warnings,
            }))?;
        } else {
            if let Some(dimension) = dimension {
                output.line(format_args!("dimension  {dimension}"))?;
            }
            output.line(format_args!("fan-out    {fanout}"))?;
            output.line(format_args!("exponent   {exponent}"))?;
            output.line(format_args!("language   {}", if empty { "empty" } else { "not empty" }))?;
            output.line(format_args!("warnings   {}", warnings.count()))?;
        }
        Ok(Status::Success)
    }
}

fn warning_json(warning: &Diagnostic) -> Value {
    let at = warning.location();
    json!({ "location": at.to_string(), "line": at.line, "column": at.column, "message": messages::with_flags(warning.message()) })
}
