//! `treefold tree select`

use std::{io::Write, path::PathBuf};

use clap::ValueHint;
use serde_json::json;
use treefold::{Error, Formula};

use crate::common::{LimitArgs, Outcome, Output, Status, TreeArgs, messages};

/// Print the trees that satisfy a formula
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if some tree satisfies the formula, 1 if none does, 2 on an error.

Example:
  echo 'exists x: label(x, \"PP\")' > pp.mso && treefold tree select pp.mso example:english")]
pub struct Args {
    /// A .mso file
    #[arg(value_name = "FORMULA", value_hint = ValueHint::FilePath)]
    formula: PathBuf,
    #[command(flatten)]
    trees: TreeArgs,
    /// Print one JSON object for each tree, whether or not it satisfies the formula
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    /// Holds one tree of a treebank at a time.
    pub fn run(self) -> Outcome {
        let mut checker = Formula::open(&self.formula)?.checker().with_limits(self.limits.for_one());
        let mut output = Output::new();
        let mut trees = 0;
        let mut any_holds = false;
        let mut any_failed = false;
        for source in self.trees.sources() {
            for tree in source? {
                let tree = tree?;
                trees += 1;
                match checker.holds(&tree) {
                    Ok(holds) => {
                        any_holds |= holds;
                        if self.json {
                            writeln!(output, "{}", json!({ "holds": holds, "tree": tree.to_string() }))?;
                        } else if holds {
                            writeln!(output, "{tree}")?;
                        }
                    }
                    Err(limit @ Error::Limit(_)) => {
                        any_failed = true;
                        messages::error(format_args!("tree {trees}: {}", messages::describe(&limit)));
                        if self.json {
                            let object = json!({ "holds": null, "tree": tree.to_string(), "error": limit.to_string() });
                            writeln!(output, "{object}")?;
                        }
                    }
                    Err(error) => return Err(error.into()),
                }
            }
        }
        output.flush()?;
        if trees == 0 {
            messages::note("the input has no tree");
        }
        Ok(match (any_failed, any_holds) {
            (true, _) => Status::Error,
            (false, true) => Status::Success,
            (false, false) => Status::Rejected,
        })
    }
}
