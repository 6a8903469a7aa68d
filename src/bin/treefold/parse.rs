//! `treefold parse`

use std::num::NonZeroUsize;

use serde_json::json;
use treefold::{Error, Parse, Result, Tree};

use crate::common::{Answer, Batch, Job, Outcome, log_weight, rounded};

/// Print the best trees of each string
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold parse example:3d abaaabbbecccc -k 3")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Print the N best parses [default: 1]
    #[arg(short, value_name = "N")]
    k: Option<NonZeroUsize>,
    /// Print every parse, best first
    #[arg(long, conflicts_with = "k")]
    all: bool,
    #[command(flatten)]
    view: View,
}

/// What is shown of each parse.
#[derive(Clone, clap::Args)]
struct View {
    /// Project each tree to dimension K
    #[arg(long, value_name = "K")]
    project: Option<usize>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.grammar.open()?;
        self.batch.run(&grammar, |job| self.answer(&job))
    }

    fn answer(&self, job: &Job) -> Result<Answer> {
        if self.all && job.forest.count()?.is_infinite() {
            let why = "there are infinitely many parses; use -k N in place of --all";
            return Err(Error::Unsupported(why.into()));
        }
        let wanted = if self.all { usize::MAX } else { self.k.map_or(1, NonZeroUsize::get) };
        let (view, json) = (self.view.clone(), self.batch.json);
        let show = move |parse: Parse| if json { view.json(&parse) } else { view.plain(&parse, wanted > 1) };
        let parses = job.forest.parses().take(wanted).map(move |parse| show(parse?));
        let answer = Answer::default().list("parses", parses)?;
        Ok(match job.forest.accepted()? {
            false => answer.line(job.rejected_comment()),
            true if wanted > 1 => answer.line(format!("# {}", job.shown())),
            true => answer,
        })
    }
}

impl View {
    fn tree(&self, tree: Tree) -> Result<String> {
        Ok(match self.project {
            Some(dimension) => tree.project(dimension)?.to_string(),
            None => tree.to_string(),
        })
    }

    fn json(&self, parse: &Parse) -> Result<String> {
        let mut fields =
            json!({ "log_weight": log_weight(parse.log_weight()), "tree": self.tree(parse.tree())? });
        if let Some(target) = parse.target_tree() {
            fields["target_tree"] = self.tree(target)?.into();
            fields["alignment"] = alignment(parse).into();
        }
        Ok(fields.to_string())
    }

    /// All but the trees is in comments, so that the output can be piped to `treefold tree`.
    fn plain(&self, parse: &Parse, ranked: bool) -> Result<String> {
        let mut lines = Vec::new();
        if ranked && parse.log_weight() != 0.0 {
            lines.push(format!("# log weight {}", rounded(parse.log_weight())));
        }
        lines.push(self.tree(parse.tree())?);
        if let Some(target) = parse.target_tree() {
            lines.extend([self.tree(target)?, format!("# alignment: {}", alignment(parse))]);
        }
        Ok(lines.join("\n"))
    }
}

/// Source and target positions, as in `0-0 1-2`.
fn alignment(parse: &Parse) -> String {
    let links = parse.alignment().into_iter().flatten().map(|(source, target)| format!("{source}-{target}"));
    links.collect::<Vec<_>>().join(" ")
}
