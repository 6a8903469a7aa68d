//! `treefold convert`

use std::path::PathBuf;

use treefold::Format;

use crate::common::{
    Failure, GrammarArgs, LimitArgs, Outcome, Status, format_parser, messages, save_grammar,
};

/// Write a grammar in another format, with the same strings, counts and weights
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold convert example:3d --to mcfg")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The format to write [default: from the extension of FILE]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(Format::is_writable))]
    to: Option<Format>,
    /// For aut: cut each local tree into small ones; in three dimensions, a root with at most two leaves
    #[arg(long)]
    normal_form: bool,
    /// The file to write; a PLCFRS lexicon goes beside it, and - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let implied = self.normal_form.then_some(Format::Aut);
        let Some(format) = self.to.or_else(|| Format::of_path(&self.output)).or(implied) else {
            return Err(Failure::Message("say which format to write, with --to".into()));
        };
        if self.normal_form && format != Format::Aut {
            return Err(Failure::Message(format!("--normal-form is for aut, not {format}")));
        }
        let grammar = self.grammar.open(self.limits.for_one())?;
        let text = if self.normal_form { grammar.normal_form()? } else { grammar.convert(format)? };
        text.warnings().iter().for_each(messages::diagnostic);
        save_grammar(&text, &self.output)?;
        Ok(Status::Success)
    }
}
