//! `treefold train`

use std::{
    io::{self, Write},
    num::NonZeroUsize,
    path::{Path, PathBuf},
};

use serde_json::json;
use treefold::{ExpectedCounts, Format, Grammar, Input, Parser, TrainingOptions};

use crate::common::{
    Batch, Corpus, Failure, Outcome, Output, Progress, Status, check_writable, is_standard_output, is_stream,
    log_weight,
    messages::{self, quoted},
    not_negative, rounded, save_grammar,
};

/// More skipped strings than this are counted and not named.
const MAX_SKIPPED_NAMED: u64 = 5;

/// Learn the weights from strings, by expectation maximisation
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  treefold train example:3d abec abaaabbbecccc --iterations 3 -o trained.aut"
)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Where to save the grammar with its new weights, after each iteration; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The most iterations to run
    #[arg(long, value_name = "N", default_value = "10")]
    iterations: NonZeroUsize,
    /// Stop once the log likelihood changes by no more than this fraction of itself, such as 1e-6
    #[arg(long, value_name = "FRACTION", allow_negative_numbers = true, value_parser = not_negative)]
    tolerance: Option<f64>,
    /// Add this to each expected count, so that unused rules keep some weight
    #[arg(long, value_name = "COUNT", default_value = "0", allow_negative_numbers = true, value_parser = not_negative)]
    smoothing: f64,
}

/// One pass over the corpus.
#[derive(Default)]
struct Pass {
    counts: ExpectedCounts,
    /// Strings that ended in an error, such as a limit.
    failed: u64,
}

impl Args {
    pub fn run(self) -> Outcome {
        let grammar = self.batch.open_grammar()?;
        messages::diagnostics(&grammar.cost_warnings());
        let mut training = grammar.training(&self.options())?;
        self.check_output(&grammar)?;
        let corpus = Corpus::new(&self.batch.input)?;
        let mut status = Status::Success;
        let mut last = None;
        while !training.is_finished() {
            let iteration = training.iterations_done() + 1;
            let pass = self.pass(training.grammar(), &corpus, iteration, last.as_ref())?;
            training.advance(&pass.counts)?;
            // What went into a pipe cannot be replaced.
            if training.is_finished() || !is_stream(&self.output) {
                save_grammar(&training.grammar().to_text()?, &self.output)?;
            }
            self.report(iteration, &pass)?;
            if pass.failed > 0 {
                status = Status::Error;
            }
            last = Some(pass);
        }
        Ok(status)
    }

    fn options(&self) -> TrainingOptions {
        let mut options = TrainingOptions::default();
        options.iterations = self.iterations.get();
        options.tolerance = self.tolerance;
        options.smoothing = self.smoothing;
        options
    }

    /// An iteration may take hours, so find out now whether its result can be saved.
    fn check_output(&self, grammar: &Grammar) -> Result<(), Failure> {
        let path = self.output.display();
        let format = grammar.format();
        // The output may be named as the grammar is, even if --format overrides that.
        if let Some(named) = Format::of_path(&self.output)
            && named != format
            && Some(named) != Format::of_path(&self.batch.grammar.grammar)
        {
            return Err(Failure::Message(format!(
                "{path}: that name stands for {named}, but the grammar is saved as {format}; `treefold convert` \
                 changes the format"
            )));
        }
        // New weights may have no place in the file, or may change how it reads. Unequal counts give new ones.
        let counts = (0..grammar.production_count()).map(|production| (production, production as f64 + 1.0));
        let weighted = grammar.reestimated(&ExpectedCounts::from_parts(counts, 0.0, 0, 0), 0.0)?;
        for (path, _) in weighted.to_text()?.files(&self.output)? {
            let is_path = |corpus: &&Path| {
                corpus.canonicalize().is_ok_and(|corpus| path.canonicalize().is_ok_and(|path| path == corpus))
            };
            if self.batch.input.sources().iter().any(is_path) {
                return Err(Failure::Message(format!("{}: saving would replace the corpus", path.display())));
            }
            check_writable(&path)?;
        }
        Ok(())
    }

    /// Adds up in input order, so that the sum is the same for any number of threads.
    fn pass(
        &self,
        grammar: &Grammar,
        corpus: &Corpus,
        iteration: usize,
        last: Option<&Pass>,
    ) -> Result<Pass, Failure> {
        let work = |parser: &mut Parser, _: (usize, &str), input: &Input| {
            let forest = parser.parse_input(input)?;
            Ok((forest.expected_counts()?, forest.unknown_words().first().cloned()))
        };
        let total = last.map(Pass::strings);
        let counter = self.batch.input.counter();
        let progress = Progress::start(&format!("iteration {iteration}"), move || total.or_else(counter));
        let mut pass = Pass::default();
        self.batch.for_each(grammar, corpus.strings()?, work, |input, result| {
            progress.advance();
            match result {
                Ok((counts, unknown)) => {
                    pass.counts += &counts;
                    if last.is_none() && counts.skipped() > 0 && pass.counts.skipped() <= MAX_SKIPPED_NAMED {
                        warn_of_skipping(input, unknown.as_deref());
                    }
                }
                Err(error) => {
                    pass.failed += 1;
                    messages::input_error(input, &error);
                }
            }
            Ok(())
        })?;
        drop(progress);
        if last.is_none() && pass.counts.parsed() == 0 {
            messages::warning("no string of the corpus was parsed, so there is nothing to learn from");
        } else if last.is_none() && pass.counts.skipped() > MAX_SKIPPED_NAMED {
            messages::warning(format_args!(
                "skipping {} of {} strings in all",
                pass.counts.skipped(),
                pass.strings()
            ));
        }
        Ok(pass)
    }

    fn report(&self, iteration: usize, pass: &Pass) -> io::Result<()> {
        let log_likelihood = pass.counts.log_likelihood();
        let parsed = pass.counts.parsed();
        let skipped = pass.counts.skipped() + pass.failed;
        let line = if self.batch.json {
            json!({ "iteration": iteration, "log_likelihood": log_weight(log_likelihood), "parsed": parsed, "skipped": skipped })
                .to_string()
        } else {
            let log_likelihood = rounded(log_likelihood);
            format!(
                "iteration {iteration}: log likelihood {log_likelihood}, {parsed} parsed, {skipped} skipped"
            )
        };
        if is_standard_output(&self.output) {
            writeln!(io::stderr(), "{line}")
        } else {
            Output::new().line(line)
        }
    }
}

impl Pass {
    fn strings(&self) -> u64 {
        self.counts.parsed() + self.counts.skipped() + self.failed
    }
}

fn warn_of_skipping(input: &str, unknown: Option<&str>) {
    let why = match unknown {
        Some(word) => format!("unknown word {}", quoted(word)),
        None => "it has no parse of positive weight".into(),
    };
    messages::warning(format_args!("skipping {}: {why}", quoted(input)));
}
