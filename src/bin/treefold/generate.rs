//! `treefold generate`

use std::hash::{BuildHasher, RandomState};

use serde_json::json;
use treefold::{Result, Sentence, Tree};

use crate::common::{GrammarArgs, LimitArgs, Outcome, Output, Status, messages, words_line};

/// Print a grammar's strings: all up to a length, or random ones, or random trees
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold generate example:3d --max-words 7")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Print every string of at most N words, shortest first; with --sample, draw none that is longer
    #[arg(long, value_name = "N", required_unless_present = "sample")]
    max_words: Option<usize>,
    /// With --sample: draw no string of fewer than N words
    #[arg(long, value_name = "N", requires = "sample")]
    min_words: Option<usize>,
    /// Print N random strings, each as likely as its weight
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// With --sample: print trees in place of their strings
    #[arg(long, requires = "sample")]
    trees: bool,
    /// Draw the same strings on every run [default: other ones each time]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let limits = self.limits.for_one();
        let grammar = self.grammar.open(limits.clone())?;
        let Some(count) = self.sample else {
            let max_words = self.max_words.unwrap_or(usize::MAX);
            let mut sentences = grammar.generate(max_words, &limits)?.peekable();
            if sentences.peek().is_none() {
                messages::note(format_args!("the language has no string of at most {max_words} words"));
            }
            return self.print(sentences);
        };
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let min_words = self.min_words.unwrap_or(0);
        if self.trees {
            let samples = grammar.sample_trees(seed, self.max_words, &limits)?.with_min_words(min_words)?;
            note_if_normalised(samples.is_normalised());
            return self.print_trees(samples.take(count));
        }
        let samples = grammar.sample(seed, self.max_words, &limits)?.with_min_words(min_words)?;
        note_if_normalised(samples.is_normalised());
        self.print(samples.take(count))
    }

    fn print_trees(&self, trees: impl Iterator<Item = Result<Tree>>) -> Outcome {
        let mut output = Output::new();
        for tree in trees {
            match tree? {
                tree if self.json => output.line(json!({ "tree": tree.to_string() }))?,
                tree => output.line(tree)?,
            }
        }
        Ok(Status::Success)
    }

    /// Prints each line at once, since the next string may take long to find.
    fn print(&self, sentences: impl Iterator<Item = Result<Sentence>>) -> Outcome {
        let mut output = Output::new();
        for sentence in sentences {
            let sentence = sentence?;
            match (self.json, sentence.words(), sentence.target()) {
                (true, words, None) => output.line(json!({ "words": words })),
                (true, words, Some(target)) => output.line(json!({ "words": words, "target": target })),
                (false, words, None) => output.line(words_line(words)),
                (false, words, Some(target)) => {
                    output.line(format_args!("{} ||| {}", words_line(words), words_line(target)))
                }
            }?;
        }
        Ok(Status::Success)
    }
}

fn note_if_normalised(is_normalised: bool) {
    if is_normalised {
        messages::note("the weights have no finite sum, so each nonterminal's are scaled to add up to 1");
    }
}
