//! `treefold chart`

use std::path::PathBuf;

use treefold::{ChartEntry, ItemChart};

use crate::common::{Answer, Batch, Job, ListItem, Outcome, RunOptions, step_json};

/// List every item that the inference rules derive for each string, and star those that the goal uses
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold chart example:3d abec")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Run the rules in FILE, an edited copy of what `treefold rules --inference` prints
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        let mut system = grammar.deductive_system()?;
        if let Some(path) = &self.rules {
            system = system.open_edited(path)?;
        }
        let json = self.batch.json;
        let run_options = RunOptions { suggest_explain: false, warn_of_cost: false, ..RunOptions::default() };
        self.batch.run_with(&grammar, &run_options, |job| {
            let chart = job.forest.item_chart(&system)?;
            let answer = Answer::default()
                .verdict(chart.accepted())
                .line(heading(&job, &chart))
                .field("proofs", chart.proofs.to_string());
            answer.list("steps", chart.entries.into_iter().map(move |entry| Ok(shown(&entry, json))))
        })
    }
}

fn heading(job: &Job, chart: &ItemChart) -> String {
    match chart.proofs.to_u64() {
        Some(0) => job.rejected_comment(),
        Some(1) => format!("# 1 proof: {}", job.shown()),
        _ if chart.proofs.is_infinite() => format!("# infinitely many proofs: {}", job.shown()),
        _ => format!("# {} proofs: {}", chart.proofs, job.shown()),
    }
}

fn shown(entry: &ChartEntry, json: bool) -> ListItem {
    if !json {
        return ListItem::Plain(entry.to_string());
    }
    let mut step = step_json(&entry.item, &entry.rule, &entry.from);
    step["used"] = entry.is_used.into();
    ListItem::json(&step)
}
