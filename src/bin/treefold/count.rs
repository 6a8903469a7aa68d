//! `treefold count`

use crate::common::{Answer, Batch, Outcome};

/// Count the derivations of each string, exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold count example:3d abaaabbbecccc")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        self.batch.run(&grammar, |job| {
            let count = job.forest.count_text()?;
            Ok(Answer::default().line(format!("{count}\t{}", job.shown())).field("count", count))
        })
    }
}
