//! Runs a command over every input string: on all cores, and answering in order.

use std::{
    ops::ControlFlow,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use treefold::{Forest, Grammar, Input, InputOptions, InputText, Interrupt, Limit, Parser, Result};

use super::{
    Answer, backpressure,
    defaults::DefaultNotes,
    printer::{Answered, Printer, one_line},
    rejection::RejectionNotes,
};
use crate::common::{
    arguments::{GrammarArgs, LimitArgs, input::InputArgs, limits::ThreadArgs},
    printing::{Failure, Outcome, Progress, Status, messages},
};

/// The arguments of every command that parses strings.
#[derive(clap::Args)]
pub struct Batch {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub input: InputArgs,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[arg(skip)]
    defaults: DefaultNotes,
    /// Kept for every pass over the inputs, since a symbol table may come from a pipe.
    #[arg(skip)]
    input_options: OnceLock<InputOptions>,
    #[arg(skip)]
    has_warned_of_lattice: AtomicBool,
    /// The threshold, for the commands that can prune.
    #[arg(skip)]
    pub pruning: Option<f64>,
}

/// One input, as a worker sees it.
pub struct Job<'a> {
    /// Its place among the inputs, from 1.
    pub number: usize,
    pub input: &'a str,
    pub forest: &'a Forest,
}

/// The settings of a run that differ between commands.
pub struct RunOptions {
    /// Makes the forest of an input.
    pub parse: fn(&mut Parser, &Input) -> Result<Forest>,
    /// Whether a plain rejection should point to `recognize --explain`.
    pub suggest_explain: bool,
    /// Whether the rules' exponents say what `parse` costs.
    pub warn_of_cost: bool,
    /// Whether an input is meant to be only the beginning of a sentence.
    pub takes_prefixes: bool,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self { parse: Parser::parse_input, suggest_explain: true, warn_of_cost: true, takes_prefixes: false }
    }
}

impl Batch {
    /// Reads the grammar within the limits, and prints its warnings.
    pub fn open_grammar(&self) -> Result<Grammar> {
        self.grammar.open(self.limits.for_one())
    }

    /// Prints what `answer` says about the forest of each input.
    pub fn run(&self, grammar: &Grammar, answer: impl Fn(Job) -> Result<Answer> + Sync) -> Outcome {
        self.run_with(grammar, &RunOptions::default(), answer)
    }

    pub fn run_with(
        &self,
        grammar: &Grammar,
        run_options: &RunOptions,
        answer: impl Fn(Job) -> Result<Answer> + Sync,
    ) -> Outcome {
        if run_options.warn_of_cost {
            messages::diagnostics(&grammar.cost_warnings());
        }
        let inputs = self.input.read()?;
        let work = |parser: &mut Parser, (number, input): (usize, &str), parsed: &Input| {
            let forest = &(run_options.parse)(parser, parsed)?;
            self.defaults.note(forest);
            let mut answer = answer(Job { number, input, forest })?.on_the_clock_of(forest);
            if self.pruning.is_some() {
                answer = answer.field("pruned", true);
            }
            Ok(Answered { answer, accepted: forest.accepted()?, forest: forest.clone() })
        };
        let progress = if self.input.is_interactive() {
            Progress::default()
        } else {
            Progress::start("parsing", self.input.counter())
        };
        let mut printer =
            Printer::new(self.json, RejectionNotes::new(grammar, self.json, run_options.takes_prefixes));
        let mut status = Status::Success;
        let mut rejected = false;
        self.for_each(grammar, inputs, work, |input, answered| {
            progress.advance();
            let one = printer.print(input, answered)?;
            status = status.max(one);
            rejected = rejected || one == Status::Rejected;
            Ok(())
        })?;
        drop(progress);
        if !self.input.is_plain() {
            return Ok(status);
        }
        printer.notes.finish(&self.input.strings, self.input.tokens(), self.limits.for_one());
        if rejected && run_options.suggest_explain && !self.json && !grammar.is_synchronous() {
            messages::note("`treefold recognize --explain` says why a string is rejected");
        }
        Ok(status)
    }

    /// The lattices of one run are written alike, so a warning about one is enough.
    fn warn_once(&self, input: &Input) {
        if let Input::Lattice(lattice) = input
            && !lattice.warnings().is_empty()
            && !self.has_warned_of_lattice.swap(true, Ordering::Relaxed)
        {
            messages::diagnostics(lattice.warnings());
        }
    }

    /// Does `work` for each input within the limits, and hands the results to `each` in order, until that fails.
    pub fn for_each<T: Send>(
        &self,
        grammar: &Grammar,
        inputs: impl Iterator<Item = Result<InputText>> + Send + 'static,
        work: impl Fn(&mut Parser, (usize, &str), &Input) -> Result<T> + Sync,
        mut each: impl FnMut(&str, Result<T>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let threads = self.threads.threads();
        // Idle threads must not take a share of the memory.
        let at_once = self.input.len().map_or(threads, |inputs| inputs.clamp(1, threads));
        let abandon = Arc::new(AtomicBool::new(false));
        let abandoned = Arc::clone(&abandon);
        let mut limits = self.limits.for_each_of(at_once);
        limits.interrupt = Some(Interrupt::when(move || abandoned.load(Ordering::Relaxed)));
        let memory = limits.memory.unwrap_or(usize::MAX);

        let options = match self.input_options.get() {
            Some(options) => options,
            None => self.input.options().map(|options| self.input_options.get_or_init(|| options))?,
        };

        let work = |parser: &mut Parser, (text, number): (Result<InputText>, usize)| -> Result<_, Failure> {
            backpressure::wait(&abandon);
            let text = text?;
            if text.bytes_to_read(options.format) > memory {
                return Ok((Err(Limit::Memory(memory).into()), text));
            }
            let input = grammar.input(&text, options).inspect(|input| self.warn_once(input));
            Ok((input.and_then(|input| work(parser, (number, text.as_str()), &input)), text))
        };
        let parser = grammar.parser().with_limits(limits).with_threads(threads);
        let parser = parser.with_pruning(self.pruning.unwrap_or(0.0))?;
        let flow = parser.for_each(inputs.zip(1..), at_once, work, |done| {
            let handled = done.and_then(|(result, text)| each(text.as_str(), result));
            abandon.store(handled.is_err(), Ordering::Relaxed);
            handled.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        flow.break_value().map_or(Ok(()), Err)
    }
}

impl Job<'_> {
    /// The input as plain output shows it.
    pub fn shown(&self) -> String {
        one_line(self.input)
    }

    /// The plain output of a command that prints trees or grammars, for a rejected input. Their readers skip it.
    pub fn rejected_comment(&self) -> String {
        format!("# rejected: {}", self.shown())
    }
}
