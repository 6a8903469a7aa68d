//! `treefold draw`

use std::{io::Write, num::NonZeroUsize};

use treefold::SheetOptions;

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, PictureArgs, Status, messages};

/// Draw a grammar's own elementary trees, local trees or rules, as a sheet
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold draw example:english Sentence Nominal")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Only the trees of this name, family, state, label or left side; `*` and `?` match any characters
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Only the trees that this word selects or stands in; may be repeated
    #[arg(long = "word", value_name = "WORD")]
    words: Vec<String>,
    /// Draw the first N trees [default: 100]
    #[arg(short, value_name = "N")]
    k: Option<NonZeroUsize>,
    /// Draw them all, however many
    #[arg(long, conflicts_with = "k")]
    all: bool,
    /// Print the trees' names, and draw nothing
    #[arg(long, conflicts_with = "PictureArgs")]
    list: bool,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let format = self.picture.format_of_trees()?;
        let mut options = SheetOptions::default();
        options.names = self.names;
        options.words = self.words;
        if self.k.is_some() || self.all || self.list {
            options.most = self.k.map(NonZeroUsize::get);
        }
        let limits = self.limits.for_one();
        let sheet = self.grammar.open(limits.clone())?.sheet(&options)?;
        let captions = sheet.captions();
        if self.list {
            let mut output = Output::new();
            captions.iter().try_for_each(|caption| writeln!(output, "{caption}"))?;
            output.flush()?;
        } else {
            self.picture.save(sheet.draw_within(format, &self.picture.options(), &limits)?)?;
        }
        if captions.len() < sheet.matched() {
            messages::note(format_args!(
                "these are the first {} of {} trees; pick others by NAME or with --word, or use --all",
                captions.len(),
                sheet.matched()
            ));
        }
        Ok(Status::Success)
    }
}
