//! Lists that are printed while they are made, since they may not fit in memory.

use std::cell::Cell;

use serde_core::{Serialize, Serializer};
use serde_json::{
    Value,
    value::{RawValue, to_raw_value},
};

/// An item that a worker has turned into text, so that the thread that prints has only to copy it.
pub enum ListItem {
    /// One or more lines, without the last line break.
    Plain(String),
    Json(Box<RawValue>),
}

impl ListItem {
    pub fn json(value: &Value) -> Self {
        Self::Json(to_raw_value(value).expect("a value is always JSON"))
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Plain(text) => text,
            Self::Json(json) => json.get(),
        }
    }
}

impl Serialize for ListItem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Plain(text) => text.serialize(serializer),
            Self::Json(json) => json.serialize(serializer),
        }
    }
}

/// An iterator as a JSON array. Writing it uses it up.
pub struct StreamedList<I>(Cell<Option<I>>);

impl<I> StreamedList<I> {
    pub fn new(items: I) -> Self {
        Self(Cell::new(Some(items)))
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for StreamedList<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}
