//! Prints the answer for each input, or why there is none.

use std::io::{self, IsTerminal, Write};

use serde_json::json;
use treefold::{Error, Grammar, Result};

use super::{Answer, Outcome, Output, Status, messages, progress, rejection::UnknownWords};

/// A command's answer, with what every command says.
pub struct Answered {
    pub answer: Answer,
    pub accepted: bool,
    pub unknown: Vec<String>,
}

pub struct Printer<'g> {
    json: bool,
    output: Output,
    to_terminal: bool,
    unknown: UnknownWords<'g>,
}

impl<'g> Printer<'g> {
    pub fn new(grammar: &'g Grammar, json: bool) -> Self {
        let to_terminal = io::stdout().is_terminal();
        Self { json, output: Output::new(), to_terminal, unknown: UnknownWords::new(grammar) }
    }

    pub fn print(&mut self, input: &str, answered: Result<Answered>) -> Outcome {
        let Answered { mut answer, accepted, unknown } = match answered {
            Ok(answered) => answered,
            Err(error) => return self.print_error(input, &error),
        };
        if !unknown.is_empty() {
            answer = answer.field("unknown", unknown.clone());
        }
        let cut_short = if self.json {
            self.write(|output| answer.print_json(input, accepted, output))?
        } else {
            self.write(|output| answer.print_plain(output))?
        };
        self.unknown.report(&unknown, self.json);
        if let Some(error) = cut_short {
            messages::input_error(input, &error);
            return Ok(Status::Error);
        }
        Ok(if accepted { Status::Success } else { Status::Rejected })
    }

    fn print_error(&mut self, input: &str, error: &Error) -> Outcome {
        let line = if self.json {
            json!({ "input": input, "accepted": null, "error": messages::describe(error) }).to_string()
        } else {
            format!("# error: {}", one_line(input))
        };
        self.write(|output| writeln!(output, "{line}"))?;
        messages::input_error(input, error);
        Ok(Status::Error)
    }

    /// Flushes, so that a program that feeds us a line at a time gets each answer.
    fn write<T>(&mut self, write: impl FnOnce(&mut Output) -> io::Result<T>) -> io::Result<T> {
        let output = &mut self.output;
        let write = || write(output).and_then(|written| output.flush().map(|()| written));
        if self.to_terminal { progress::aside(write) } else { write() }
    }
}

/// An input as plain output shows it.
pub fn one_line(input: &str) -> String {
    if input.trim().is_empty() { "\"\"".into() } else { input.replace(char::is_control, " ") }
}
