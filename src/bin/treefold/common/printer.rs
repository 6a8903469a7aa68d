//! Prints the answer for each input, or why there is none.

use std::io::Write;

use serde_json::json;
use treefold::{Error, Grammar, Result};

use super::{Answer, Outcome, Output, Status, messages, rejection::UnknownWords};

/// A command's answer, with what every command says.
pub struct Answered {
    pub answer: Answer,
    pub accepted: bool,
    pub unknown: Vec<String>,
}

pub struct Printer<'g> {
    json: bool,
    output: Output,
    unknown: UnknownWords<'g>,
}

impl<'g> Printer<'g> {
    pub fn new(grammar: &'g Grammar, json: bool) -> Self {
        Self { json, output: Output::new(), unknown: UnknownWords::new(grammar) }
    }

    /// Flushes, so that a program that feeds us a line at a time gets each answer.
    pub fn print(&mut self, input: &str, answered: Result<Answered>) -> Outcome {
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
        if let Some(error) = cut_short {
            messages::input_error(input, &error);
            return Ok(Status::Error);
        }
        Ok(if accepted { Status::Success } else { Status::Rejected })
    }

    fn print_error(&mut self, input: &str, error: &Error) -> Outcome {
        if self.json {
            self.output
                .line(json!({ "input": input, "accepted": null, "error": messages::describe(error) }))?;
        } else {
            self.output.line(format_args!("# error: {}", one_line(input)))?;
        }
        messages::input_error(input, error);
        Ok(Status::Error)
    }
}

/// An input as plain output shows it.
pub fn one_line(input: &str) -> String {
    if input.trim().is_empty() { "\"\"".into() } else { input.replace(char::is_control, " ") }
}
