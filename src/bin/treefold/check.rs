//! `treefold check`

use serde_json::{Value, json};
use treefold::{Check, Diagnostic, Severity, Witness};

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, Status, messages, witness};

/// Measure a grammar, and warn of unused rules, typos, cycles and lost weight
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold check example:3d")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Also look for a shortest string with two derivations, among those of up to this many words
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let limits = self.limits.for_one();
        let grammar = self.grammar.options.read(&self.grammar.grammar, limits.clone())?;
        let check = grammar.check()?;
        check.warnings.iter().for_each(messages::diagnostic);
        let ambiguous = self.max_words.map(|most| grammar.shortest_ambiguous(most, &limits)).transpose()?;
        let Check { dimension, fanout, exponent, empty, warnings, .. } = check;
        let warnings = warnings.iter().filter(|found| found.severity() == Severity::Warning);
        let mut output = Output::new();
        if self.json {
            let warnings: Vec<Value> = warnings.map(warning_json).collect();
            let mut object = json!({
                "dimension": dimension, "fanout": fanout, "exponent": exponent, "empty": empty, "warnings": warnings,
            });
            if let Some(found) = &ambiguous {
                object["ambiguous"] = witness::json(found.as_ref());
            }
            output.line(object)?;
        } else {
            if let Some(dimension) = dimension {
                output.line(format_args!("dimension  {dimension}"))?;
            }
            output.line(format_args!("fan-out    {fanout}"))?;
            output.line(format_args!("exponent   {exponent}"))?;
            output.line(format_args!("language   {}", if empty { "empty" } else { "not empty" }))?;
            output.line(format_args!("warnings   {}", warnings.count()))?;
            if let Some((found, most)) = ambiguous.zip(self.max_words) {
                ambiguity_lines(found.as_ref(), most).iter().try_for_each(|line| output.line(line))?;
            }
        }
        Ok(Status::Success)
    }
}

fn ambiguity_lines(found: Option<&Witness>, max_words: usize) -> Vec<String> {
    let Some(found) = found else {
        return vec![format!("ambiguous  no string of up to {}", witness::words(max_words))];
    };
    let mut lines = vec![format!("ambiguous  {}", witness::string(found))];
    lines.extend(witness::tree_lines(found));
    if found.trees.windows(2).any(|pair| pair[0] == pair[1]) {
        lines.push(
            "  These look alike: they differ in their states, or by a rule that is written twice.".to_owned(),
        );
    }
    lines
}

fn warning_json(warning: &Diagnostic) -> Value {
    let at = warning.location();
    json!({ "location": at.to_string(), "line": at.line, "column": at.column, "message": messages::with_flags(warning.message()) })
}
