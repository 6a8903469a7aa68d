//! `treefold forest`

use crate::common::{Answer, Batch, Outcome};

/// Print all derivations of each string as one and-or graph
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold forest example:3d abec --as dot")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// How to write it
    #[arg(long = "as", value_name = "FORM", default_value = "grammar")]
    form: Form,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// A grammar of that one string, with the same count and weight: .mcfg, or .scfg for a pair
    Grammar,
    /// A graph for Graphviz
    Dot,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        let is_alone = self.batch.input.len() == Some(1);
        self.batch.run(&grammar, |job| {
            let answer = Answer::default();
            if self.batch.json {
                let size = job.forest.size()?;
                return Ok(answer.field("nodes", size.nodes).field("edges", size.edges));
            }
            let graph = job.forest.graph()?;
            Ok(match self.form {
                _ if !job.forest.accepted()? => answer.line(job.rejected_comment()),
                Form::Grammar if is_alone => answer.line(graph.to_grammar()?.trim_end()),
                Form::Grammar => {
                    answer.line(format!("# {}", job.shown())).line(graph.to_grammar()?.trim_end())
                }
                Form::Dot => answer.line(graph.to_dot().trim_end()),
            })
        })
    }
}
