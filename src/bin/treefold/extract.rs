//! `treefold extract`

use std::path::PathBuf;

use clap::ValueHint;
use treefold::{ExtractOptions, Extractor, Format};

use crate::common::{
    Failure, Outcome, Status, TreebankFiles, check_writable, format_parser, is_stream, save_all,
};

/// Read a weighted grammar off a treebank
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo '(S (N Kim) (V sleeps))' | treefold extract - -o english.rules")]
pub struct Args {
    /// Files of Penn brackets, discbrackets, NEGRA export, TIGER-XML or Alpino XML; - is standard input
    #[arg(value_name = "TREEBANK", required = true, value_hint = ValueHint::FilePath)]
    treebanks: Vec<PathBuf>,
    /// The file to write: X.rules (with X.lex beside it), X.mcfg or X.pcfg; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format to write [default: from the extension of FILE; mcfg for standard output]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    to: Option<Format>,
    /// Take the trees as they stand: one rule for each node, weighted by its relative frequency
    #[arg(long, conflicts_with_all = ["horizontal", "vertical"])]
    raw: bool,
    /// The most children before it that a child depends on [default: 1]
    #[arg(long, value_name = "N")]
    horizontal: Option<usize>,
    /// The most labels that a phrase's children depend on: its own, and its ancestors' [default: 2]
    #[arg(long, value_name = "N")]
    vertical: Option<usize>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let format = self.format()?;
        check_writable(&self.output)?;
        let mut options = ExtractOptions::default();
        options.raw = self.raw;
        options.horizontal = self.horizontal;
        options.vertical = self.vertical;
        let mut extractor = Extractor::new(&options)?;

        let files = TreebankFiles::new(&self.treebanks);
        for path in &self.treebanks {
            extractor.add_treebank(files.open(path)?)?;
        }
        drop(files);
        save_all(&extractor.grammar_text(format)?.files(&self.output)?)?;
        Ok(Status::Success)
    }

    fn format(&self) -> Result<Format, Failure> {
        let for_stream = || is_stream(&self.output).then_some(Format::Mcfg);
        let format = self.to.or_else(|| Format::of_path(&self.output)).or_else(for_stream);
        format.filter(|format| Extractor::FORMATS.contains(format)).ok_or_else(|| {
            let why = "the grammar is written as X.rules, X.mcfg or X.pcfg; for another name, give --to mcfg or nltk";
            Failure::Message(why.into())
        })
    }
}
