//! `treefold rules`

use std::io::Write;

use serde_json::{Value, json};
use treefold::{InferenceRule, ItemPattern};

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, Status};

/// List an automaton's axioms and inference rules, or the rules that another grammar is lowered to
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold rules example:3d")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// For a context-free grammar or a TAG: list the inference rules of its automaton
    #[arg(long)]
    inference: bool,
    /// Print one JSON object for each rule
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut grammar = self.grammar.open(self.limits.for_one())?;
        if self.inference {
            grammar = grammar.to_aut()?;
        }
        let mut output = Output::new();
        if self.json && grammar.tree_dimension().is_some() {
            for rule in grammar.inference_rules()? {
                writeln!(output, "{}", rule_json(&rule))?;
            }
        } else {
            for line in grammar.rules()? {
                if !self.json {
                    writeln!(output, "{line}")?;
                } else if !line.starts_with(['#', '%']) {
                    writeln!(output, "{}", json!({ "rule": line }))?;
                }
            }
        }
        output.flush()?;
        Ok(Status::Success)
    }
}

fn rule_json(rule: &InferenceRule) -> Value {
    let pattern = |pattern: &ItemPattern| json!({ "kind": pattern.kind, "at": pattern.at });
    let mut fields = json!({
        "rule": rule.unmarked_text,
        "text": rule.text,
        "name": rule.name,
        "from": rule.from.iter().map(pattern).collect::<Value>(),
        "to": pattern(&rule.to),
    });
    if let Some(word) = &rule.word {
        fields["word"] = word.as_str().into();
    }
    if rule.is_goal {
        fields["goal"] = true.into();
    }
    fields
}
