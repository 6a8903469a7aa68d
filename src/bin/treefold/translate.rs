//! `treefold translate`

use std::num::NonZeroUsize;

use serde_json::json;
use treefold::{Parse, Parser, Result};

use crate::common::{Answer, Batch, Failure, Job, ListItem, Outcome, RunOptions, log_weight, rounded};

/// Translate source strings with a synchronous grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold translate example:inversion \"a b\" -k 2")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Print the targets of the N best derivations, with their log weights [default: 1]
    #[arg(short, value_name = "N")]
    k: Option<NonZeroUsize>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        if !grammar.is_synchronous() {
            let path = self.batch.grammar.grammar.display();
            return Err(Failure::Message(format!("{path}: translate needs a synchronous (Hiero) grammar")));
        }
        let run_options =
            RunOptions { parse: Parser::translate_input, warn_of_cost: false, ..RunOptions::default() };
        self.batch.run_with(&grammar, &run_options, |job| self.answer(&job))
    }

    fn answer(&self, job: &Job) -> Result<Answer> {
        let json = self.batch.json;
        let ranked = self.k.is_some();
        let has_paths = self.batch.input.has_paths();
        let show = move |parse: Parse| {
            let target = parse.target().unwrap_or_default().join(" ");
            match (json, ranked) {
                (true, _) => {
                    let mut fields =
                        json!({ "log_weight": log_weight(parse.log_weight()), "target": target });
                    if has_paths {
                        fields["words"] = parse.words().into();
                    }
                    ListItem::json(&fields)
                }
                (false, true) => ListItem::Plain(format!("{}\t{target}", rounded(parse.log_weight()))),
                (false, false) => ListItem::Plain(target),
            }
        };
        let parses = job.forest.parses().take(self.k.map_or(1, NonZeroUsize::get));
        let answer = Answer::default().list("translations", parses.map(move |parse| parse.map(show)))?;
        Ok(match job.forest.accepted()? {
            _ if json => answer.field("count", job.forest.count_text()?),
            false => answer.line(job.rejected_comment()),
            true if ranked => answer.line(format!("# {}", job.shown())),
            true => answer,
        })
    }
}
