//! `treefold compare`

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;
use treefold::{Comparison, LanguageRelation};

use crate::common::{GrammarOptions, LimitArgs, Outcome, Output, Status, witness};

/// Say how the strings or the trees of two grammars differ, with a smallest example
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if they are equal, 1 if they differ, 2 on an error.\n\n\
                        Example:\n  treefold compare example:copy example:abcd")]
pub struct Args {
    /// A grammar file, or example:NAME for a bundled one
    #[arg(value_name = "A", value_hint = ValueHint::FilePath)]
    first: PathBuf,
    /// Another
    #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
    second: PathBuf,
    /// Compare the strings of up to this many words
    #[arg(long, value_name = "N", default_value_t = 10)]
    max_words: usize,
    /// Compare all their trees instead, exactly; for automata, TAGs and context-free grammars
    #[arg(long, conflicts_with = "max_words")]
    trees: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: GrammarOptions,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let limits = self.limits.for_one();
        let first = self.options.open(&self.first, limits.clone())?;
        let second = self.options.open(&self.second, limits.clone())?;
        let comparison = if self.trees {
            first.tree_automaton()?.compare(&second.tree_automaton()?)?
        } else {
            first.compare(&second, self.max_words, &limits)?
        };
        let mut output = Output::new();
        if self.json {
            let mut object = json!({
                "relation": comparison.relation().to_string(),
                "only_first": witness::json(comparison.only_first.as_ref()),
                "only_second": witness::json(comparison.only_second.as_ref()),
            });
            if let Some(max_words) = comparison.max_words {
                object["max_words"] = max_words.into();
            }
            output.line(object)?;
        } else {
            self.remarks(&comparison).iter().try_for_each(|remark| output.line(remark))?;
        }
        Ok(if comparison.relation() == LanguageRelation::Equal { Status::Success } else { Status::Rejected })
    }

    fn remarks(&self, comparison: &Comparison) -> Vec<String> {
        let names = [self.first.display(), self.second.display()];
        let [one, all] = match comparison.max_words {
            Some(most) => {
                ["string", "strings"].map(|what| format!("{what} of up to {}", witness::words(most)))
            }
            None => ["tree", "trees"].map(str::to_owned),
        };
        if comparison.relation() == LanguageRelation::Equal {
            return vec![format!("{} and {} have the same {all}.", names[0], names[1])];
        }
        let mut differences = Vec::new();
        let mut agreements = Vec::new();
        for (side, found) in [&comparison.only_first, &comparison.only_second].into_iter().enumerate() {
            let [own, other] = [&names[side], &names[1 - side]];
            let Some(found) = found else {
                agreements.push(format!("{other} has every {one} that {own} has."));
                continue;
            };
            let string = witness::string(found);
            differences.push(if self.trees {
                format!("{own} has this tree for {string}, but {other} does not:")
            } else {
                format!("{own} accepts {string}, but {other} does not:")
            });
            differences.extend(witness::tree_lines(found));
        }
        [differences, agreements].concat()
    }
}
