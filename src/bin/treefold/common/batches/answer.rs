//! What a command says about one input, and how it is printed.

use std::{
    io::{self, Write},
    iter,
    sync::mpsc::Sender,
};

use serde_core::ser::{SerializeMap, Serializer as _};
use serde_json::{Serializer, Value};
use treefold::{Error, Forest, Result};

use super::backpressure;
use crate::common::printing::{ListItem, Output, StreamedList, messages};

/// A worker turns this much of a list into text. The rest is made while it is printed, and is never held whole.
const MAX_PREPARED_BYTES: usize = 1 << 18;

type Items = Box<dyn Iterator<Item = Result<ListItem>> + Send>;

/// The answer for one input, in both forms. A command may leave out the form that is not asked for.
#[derive(Default)]
pub struct Answer {
    plain: String,
    fields: Vec<(&'static str, Value)>,
    list: Option<(&'static str, Items)>,
    /// Whether the input is accepted, if the command decides that and not the grammar.
    pub(super) verdict: Option<bool>,
    /// Held by an answer so large that its worker must wait until it is printed.
    ticket: Option<Sender<()>>,
}

impl Answer {
    /// Adds a line of plain output.
    pub fn line(mut self, line: impl AsRef<str>) -> Self {
        self.plain.extend([line.as_ref(), "\n"]);
        if self.plain.len() >= MAX_PREPARED_BYTES {
            self.ticket.get_or_insert_with(backpressure::ticket);
        }
        self
    }

    /// Adds a JSON field.
    pub fn field(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.fields.push((name, value.into()));
        self
    }

    /// Accepts or rejects the input, whatever the grammar does.
    pub fn verdict(self, accepted: bool) -> Self {
        Self { verdict: Some(accepted), ..self }
    }

    /// Ends the answer with a list of any length: the JSON field `name`, or one or more plain lines an item.
    pub fn list(
        mut self,
        name: &'static str,
        mut items: impl Iterator<Item = Result<ListItem>> + Send + 'static,
    ) -> Result<Self> {
        let mut prepared = Vec::new();
        let mut bytes = 0;
        while bytes < MAX_PREPARED_BYTES {
            match items.next() {
                Some(Ok(item)) => {
                    bytes += item.text().len();
                    prepared.push(Ok(item));
                }
                Some(Err(error)) if prepared.is_empty() => return Err(error),
                end => {
                    self.list = Some((name, Box::new(prepared.into_iter().chain(end))));
                    return Ok(self);
                }
            }
        }
        self.list = Some((name, Box::new(prepared.into_iter().chain(items))));
        self.ticket.get_or_insert_with(backpressure::ticket);
        Ok(self)
    }

    /// Makes the rest of an unfinished list, trees and text too, within its input's time limit. The time spent waiting
    /// for a slow reader does not count.
    pub(super) fn on_the_clock_of(mut self, forest: &Forest) -> Self {
        if let Some((name, mut items)) = self.list.take_if(|_| self.ticket.is_some()) {
            let forest = forest.clone();
            let timed = iter::from_fn(move || {
                forest.on_the_clock(|| items.next()).unwrap_or_else(|stop| Some(Err(stop)))
            });
            self.list = Some((name, Box::new(timed)));
        }
        self
    }

    /// Gives the error that cut the list short, if one did.
    pub(super) fn print_plain(self, output: &mut Output) -> io::Result<Option<Error>> {
        output.write_all(self.plain.as_bytes())?;
        for item in self.list.into_iter().flat_map(|(_, items)| items) {
            match item {
                Ok(item) => writeln!(output, "{}", item.text())?,
                Err(error) => return Ok(Some(error)),
            }
        }
        Ok(None)
    }

    /// Gives the error that cut the list short, if one did. That is why `accepted` comes after a list.
    pub(super) fn print_json(
        self,
        input: &str,
        accepted: bool,
        output: &mut Output,
    ) -> io::Result<Option<Error>> {
        let mut serializer = Serializer::new(&mut *output);
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("input", input)?;
        let mut cut_short = None;
        if let Some((name, items)) = self.list {
            let until_error = items.map_while(|item| item.map_err(|error| cut_short = Some(error)).ok());
            object.serialize_entry(name, &StreamedList::new(until_error))?;
        }
        if let Some(error) = &cut_short {
            object.serialize_entry("accepted", &Value::Null)?;
            object.serialize_entry("error", &messages::describe(error))?;
        } else {
            object.serialize_entry("accepted", &accepted)?;
            self.fields.iter().try_for_each(|(name, value)| object.serialize_entry(name, value))?;
        }
        object.end()?;
        writeln!(output)?;
        Ok(cut_short)
    }
}
