//! `treefold recognize`

use std::sync::OnceLock;

use treefold::Error;

use crate::{
    common::{Answer, Batch, Failure, Outcome, RunOptions, messages},
    explain::{explained, with_clashes},
};

/// Say whether each string is in the language
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold recognize example:3d abec abaaabbbecccc")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Say how far a rejected string gets, which words could come next, and which pieces parse
    #[arg(long)]
    explain: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        if self.explain && grammar.is_synchronous() {
            return Err(Failure::Message("--explain is for grammars of single strings, not of pairs".into()));
        }
        if self.explain && !self.batch.input.is_plain() {
            return Err(Failure::Message(
                "--explain is for plain strings, not for lattices, blanks or scores".into(),
            ));
        }
        // It is costly, so it is made at the first rejection.
        let explainer = OnceLock::new();
        let run_options = RunOptions { suggest_explain: !self.explain, ..RunOptions::default() };
        self.batch.run_with(&grammar, &run_options, |job| {
            let accepted = job.forest.accepted()?;
            let verdict = if accepted { "accepted" } else { "rejected" };
            let answer = Answer::default().line(format!("{verdict}\t{}", job.shown()));
            if accepted || !self.explain {
                return Ok(answer);
            }
            let clashes = grammar.clashes(job.forest)?;
            let answer =
                match explainer.get_or_init(|| grammar.explainer_within(&self.batch.limits.for_one())) {
                    Ok(explainer) => {
                        explained(answer, &explainer.explain(job.forest)?, job.forest.sentence().words())
                    }
                    // A clash needs only this sentence's trees, so it is known even if the whole grammar is too large.
                    Err(error) if !clashes.is_empty() => {
                        answer.line(format!("  no viable prefix is known: {error}"))
                    }
                    Err(error) => return Err(Error::Unsupported(messages::describe(error))),
                };
            Ok(with_clashes(answer, &clashes))
        })
    }
}
