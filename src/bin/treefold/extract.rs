//! `treefold extract`

use std::{num::NonZeroUsize, path::PathBuf};

use clap::ValueHint;
use treefold::{ExtractOptions, Extractor, Format};

use crate::common::{
    Failure, LimitArgs, NotationName, Outcome, Progress, Status, TreebankFiles, check_writable,
    format_parser, is_stream, messages, save_grammar,
};

/// Read a weighted grammar off a treebank, or an automaton off trees of any dimension
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo '(S (N Kim) (V sleeps))' | treefold extract - -o english.rules")]
pub struct Args {
    /// Files of Penn brackets, discbrackets, NEGRA export, TIGER-XML, Alpino XML or tree text; - is standard input
    #[arg(value_name = "TREEBANK", required = true, value_hint = ValueHint::FilePath)]
    treebanks: Vec<PathBuf>,
    /// The file to write: X.rules (with X.lex beside it), X.mcfg, X.pcfg or X.aut; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format to write [default: from the extension of FILE; mcfg or aut for standard output]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(is_written))]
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
    /// The dimension of trees in tree text [default: each tree's longest list of slots]
    #[arg(long, value_name = "D")]
    dim: Option<usize>,
    /// The notation that tree text is written in; brackets are also recognised without it
    #[arg(long, value_name = "NOTATION", default_value = "threaded")]
    from: NotationName,
    /// Learn hidden states for the labels, in N rounds of split and merge; FILE is saved after each
    #[arg(long, value_name = "N", conflicts_with_all = ["raw", "horizontal", "vertical"])]
    latent: Option<usize>,
    /// Learn N grammars from different seeds, and join them [default: 4, or 1 for an automaton]
    #[arg(long, value_name = "N", requires = "latent")]
    grammars: Option<NonZeroUsize>,
    /// The seed of the noise that sets split states apart [default: 0]
    #[arg(long, value_name = "S", requires = "latent")]
    seed: Option<u64>,
    /// How many threads learn; the grammar does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let format = self.format()?;
        check_writable(&self.output)?;
        let mut extractor = Extractor::new(&self.options(format))?.with_limits(self.limits.for_one());

        let reader = self.from.reader(self.dim);
        let files = TreebankFiles::new(&self.treebanks);
        for path in &self.treebanks {
            extractor.add_treebank(files.open(path)?.or_else_read_by(reader))?;
        }
        drop(files);
        let format = format.unwrap_or(if extractor.is_automaton() { Format::Aut } else { Format::Mcfg });
        match self.latent {
            Some(rounds @ 1..) => self.learn(&extractor, rounds, format)?,
            _ => save_grammar(&extractor.grammar_text(format)?, &self.output)?,
        }
        Ok(Status::Success)
    }

    fn options(&self, format: Option<Format>) -> ExtractOptions {
        let mut options = ExtractOptions::default();
        options.raw = self.raw;
        options.horizontal = self.horizontal;
        options.vertical = self.vertical;
        options.automaton = format.map_or(self.dim.is_some(), |format| format == Format::Aut);
        options.latent = self.latent;
        options.grammars = self.grammars.map(NonZeroUsize::get);
        options.seed = self.seed.unwrap_or_default();
        options.threads = self.threads.map(NonZeroUsize::get);
        options
    }

    fn learn(&self, extractor: &Extractor, rounds: usize, format: Format) -> Result<(), Failure> {
        extractor.check_format(format)?;
        let mut learner = extractor.learner()?;
        while !learner.is_finished() {
            let round = format!("round {} of {rounds}", learner.rounds() + 1);
            let progress = Progress::of_share(&round);
            learner.round(|share| progress.set_share(share))?;
            // A stream cannot take back the grammar of an earlier round.
            if learner.is_finished() || !is_stream(&self.output) {
                save_grammar(&learner.grammar_text(format)?, &self.output)?;
            }
            drop(progress);
            messages::note(format_args!("{round}: {} states", learner.states()));
        }
        let flags = if extractor.is_automaton() { "--expected" } else { "--expected --prune" };
        messages::note(format_args!(
            "parse with `{flags}`: under hidden states, the likeliest derivation is a poor tree"
        ));
        Ok(())
    }

    /// `None` if it is for the trees to decide.
    fn format(&self) -> Result<Option<Format>, Failure> {
        match self.to.or_else(|| Format::of_path(&self.output)) {
            None if is_stream(&self.output) => Ok(None),
            Some(format) if is_written(format) => Ok(Some(format)),
            _ => {
                let why = "the grammar is written as X.rules, X.mcfg, X.pcfg or X.aut; for another name, give --to mcfg, nltk or aut";
                Err(Failure::Message(why.into()))
            }
        }
    }
}

fn is_written(format: Format) -> bool {
    format == Format::Aut || Extractor::FORMATS.contains(&format)
}
