//! `treefold automaton`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use serde_json::json;
use treefold::{Format, Result, TreeAutomaton};

use crate::common::{
    Failure, GrammarOptions, LimitArgs, Outcome, Output, Status, format_parser, is_standard_output, messages,
    save_grammar,
};

/// Combine tree automata of any dimension, or make one deterministic
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold automaton minimize example:3d")]
pub struct Args {
    #[command(subcommand)]
    operation: Operation,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// Keep the trees that both have; derivations and weights multiply
    #[command(after_help = "Example:\n  treefold automaton intersect example:copy example:copy")]
    Intersect(TwoOperands),
    /// Keep the trees that either has; derivations and weights add up
    #[command(after_help = "Example:\n  treefold automaton union example:copy example:abcd")]
    Union(TwoOperands),
    /// Keep the trees of A that B lacks, with A's derivations and weights
    #[command(after_help = "Example:\n  treefold automaton subtract example:copy example:abcd")]
    Subtract(TwoOperands),
    /// Give each tree one derivation, bottom up; weights are dropped
    #[command(after_help = "Example:\n  treefold automaton determinize example:3d")]
    Determinize(OneOperand),
    /// Find the deterministic automaton with the fewest states; weights are dropped
    #[command(after_help = "Example:\n  treefold automaton minimize example:3d")]
    Minimize(OneOperand),
    /// Go one dimension higher, with trees that project to A's
    #[command(after_help = "Example:\n  treefold automaton lift example:arithmetic")]
    Lift(OneOperand),
}

#[derive(clap::Args)]
struct OneOperand {
    /// An automaton, a TAG or a context-free grammar, or example:NAME for a bundled one
    #[arg(value_name = "A", value_hint = ValueHint::FilePath)]
    first: PathBuf,
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format to write [default: from the extension of FILE, else aut]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(Format::is_writable))]
    to: Option<Format>,
    /// With -o: print the numbers of states and lines as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: GrammarOptions,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
struct TwoOperands {
    #[command(flatten)]
    common: OneOperand,
    /// Another, of the same dimension
    #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
    second: PathBuf,
}

impl Args {
    pub fn run(self) -> Outcome {
        match self.operation {
            Operation::Intersect(operands) => operands.run(TreeAutomaton::intersect),
            Operation::Union(operands) => operands.run(TreeAutomaton::union),
            Operation::Subtract(operands) => operands.run(TreeAutomaton::subtract),
            Operation::Determinize(operand) => operand.run(&|first| without_weights(first).determinize()),
            Operation::Minimize(operand) => operand.run(&|first| without_weights(first).minimize()),
            Operation::Lift(operand) => operand.run(&TreeAutomaton::lift),
        }
    }
}

/// Warns if there are weights to lose.
fn without_weights(automaton: &TreeAutomaton) -> &TreeAutomaton {
    if automaton.is_weighted() {
        messages::warning("the weights are dropped: every tree of the result weighs 1");
    }
    automaton
}

impl TwoOperands {
    fn run(&self, operation: fn(&TreeAutomaton, &TreeAutomaton) -> Result<TreeAutomaton>) -> Outcome {
        self.common.run(&|first| operation(first, &self.common.open(&self.second)?))
    }
}

impl OneOperand {
    fn run(&self, operation: &dyn Fn(&TreeAutomaton) -> Result<TreeAutomaton>) -> Outcome {
        if self.json && is_standard_output(&self.output) {
            return Err(Failure::Message(
                "--json needs -o, since the automaton would go to standard output too".into(),
            ));
        }
        let result = operation(&self.open(&self.first)?)?;
        if result.state_count() == 0 {
            messages::warning("the result accepts no tree");
        }
        let text =
            result.to_text(self.to.or_else(|| Format::of_path(&self.output)).unwrap_or(Format::Aut))?;
        text.warnings().iter().for_each(messages::diagnostic);
        save_grammar(&text, &self.output)?;
        if self.json {
            Output::new().line(json!({ "states": result.state_count(), "lines": result.line_count() }))?;
        }
        Ok(Status::Success)
    }

    fn open(&self, path: &Path) -> Result<TreeAutomaton> {
        self.options.open(path, self.limits.for_one())?.tree_automaton()
    }
}
