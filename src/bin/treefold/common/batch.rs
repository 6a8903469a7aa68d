//! Runs a command over every input string: on all cores, and answering in order.

use std::{
    io::Write,
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use serde_json::json;
use treefold::{Error, Forest, Grammar, Interrupt, Parser, Result, Sentence};

use super::{
    Answer, Failure, GrammarArgs, LimitArgs, Outcome, Output, Status,
    input::InputArgs,
    limits::ThreadArgs,
    messages::{self, quoted},
    progress::Progress,
    rejection::UnknownWords,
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
}

/// One input, as a worker sees it.
pub struct Job<'a> {
    pub input: &'a str,
    pub forest: &'a Forest,
    pub parser: &'a mut Parser,
}

/// What a run does that differs between commands.
pub struct Manner {
    /// Makes the forest of a sentence.
    pub parse: fn(&mut Parser, &Sentence) -> Result<Forest>,
    /// Whether a plain rejection should point to `recognize --explain`.
    pub suggest_explain: bool,
}

impl Default for Manner {
    fn default() -> Self {
        Self { parse: Parser::parse_sentence, suggest_explain: true }
    }
}

struct Answered {
    answer: Answer,
    accepted: bool,
    unknown: Vec<String>,
}

impl Batch {
    /// Prints what `answer` says about the forest of each input.
    pub fn run(&self, grammar: &Grammar, answer: impl Fn(Job) -> Result<Answer> + Sync) -> Outcome {
        self.run_with(grammar, &Manner::default(), answer)
    }

    pub fn run_with(
        &self,
        grammar: &Grammar,
        manner: &Manner,
        answer: impl Fn(Job) -> Result<Answer> + Sync,
    ) -> Outcome {
        grammar.cost_warnings().iter().for_each(messages::diagnostic);
        let inputs = self.input.read()?;
        let threads = self.threads.threads(self.input.len());
        let abandoned = Arc::new(AtomicBool::new(false));
        let mut limits = self.limits.limits(threads);
        limits.interrupt = Some(Interrupt::when({
            let abandoned = Arc::clone(&abandoned);
            move || abandoned.load(Ordering::Relaxed)
        }));

        let solve = |parser: &mut Parser, input: &str| {
            let forest = &(manner.parse)(parser, &grammar.sentence(input, self.input.tokens()))?;
            let answer = answer(Job { input, forest, parser })?;
            Ok(Answered { answer, accepted: forest.accepted()?, unknown: forest.unknown_words().to_vec() })
        };
        let work =
            |parser: &mut Parser, input: Result<String>| input.map(|input| (solve(parser, &input), input));

        let mut printer =
            Printer { json: self.json, output: Output::new(), unknown: UnknownWords::new(grammar) };
        let progress = self.progress();
        let (mut status, mut rejected) = (Status::Success, false);
        let flow = grammar.parser().with_limits(limits).for_each(inputs, threads, work, |done| {
            progress.advance();
            match done
                .map_err(Failure::from)
                .and_then(|(done, input)| progress.aside(|| printer.print(&input, done)))
            {
                Ok(one) => (status, rejected) = (status.max(one), rejected || one == Status::Rejected),
                Err(failure) => {
                    abandoned.store(true, Ordering::Relaxed);
                    return ControlFlow::Break(failure);
                }
            }
            ControlFlow::Continue(())
        });
        drop(progress);
        if let ControlFlow::Break(failure) = flow {
            return Err(failure);
        }
        if rejected && manner.suggest_explain && !self.json && !grammar.is_synchronous() {
            messages::note("`treefold recognize --explain` says why a string is rejected");
        }
        Ok(status)
    }

    fn progress(&self) -> Progress {
        if self.input.is_interactive() {
            return Progress::default();
        }
        Progress::start("parsing", self.input.len().map(|total| total as u64))
    }
}

struct Printer<'g> {
    json: bool,
    output: Output,
    unknown: UnknownWords<'g>,
}

impl Printer<'_> {
    /// Flushes, so that a program that feeds us a line at a time gets each answer.
    fn print(&mut self, input: &str, answered: Result<Answered>) -> Outcome {
        let Answered { mut answer, accepted, unknown } = match answered {
            Ok(answered) => answered,
            Err(error) => return self.print_error(input, &error),
        };
        let cut_short = if self.json {
            if !unknown.is_empty() {
                answer = answer.field("unknown", unknown.clone());
            }
            answer.print_json(input, accepted, &mut self.output)?
        } else {
            answer.print_plain(&mut self.output)?
        };
        self.output.flush()?;
        self.unknown.report(&unknown, self.json);
        Ok(match cut_short {
            Some(error) => report(input, &error),
            None if accepted => Status::Success,
            None => Status::Rejected,
        })
    }

    fn print_error(&mut self, input: &str, error: &Error) -> Outcome {
        if self.json {
            self.output
                .line(json!({ "input": input, "accepted": null, "error": messages::describe(error) }))?;
        } else {
            self.output.line(format_args!("# error: {}", one_line(input)))?;
        }
        Ok(report(input, error))
    }
}

/// Says on standard error why `input` has no answer.
pub fn report(input: &str, error: &Error) -> Status {
    match error {
        Error::Invalid(_) => messages::library_error(error),
        _ => messages::error(format_args!("{}: {}", quoted(input), messages::describe(error))),
    }
    Status::Error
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

fn one_line(input: &str) -> String {
    if input.trim().is_empty() { "\"\"".into() } else { input.replace(char::is_control, " ") }
}
