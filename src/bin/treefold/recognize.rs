//! `treefold recognize`

use crate::common::{Answer, Batch, Outcome};

/// Say whether each string is in the language
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold recognize example:3d abec abaaabbbecccc")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.grammar.open()?;
        self.batch.run(&grammar, |job| {
            let verdict = if job.forest.accepted()? { "accepted" } else { "rejected" };
            Ok(Answer::default().line(format!("{verdict}\t{}", job.shown())))
        })
    }
}
