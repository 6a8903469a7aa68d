//! A decoded file, and places in it.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::Location;

/// Decoded text whose lines end in `\n`, with the name that messages give it.
#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where `part`, a slice of [`Self::text`], stands.
    pub fn place(self: &Arc<Self>, part: &str) -> Place {
        let start = (part.as_ptr() as usize).wrapping_sub(self.text.as_ptr() as usize);
        debug_assert!(start <= self.text.len(), "not a slice of this source");
        self.place_at(start..start.saturating_add(part.len()))
    }

    pub fn place_at(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        let end = bytes.end.min(self.text.len());
        Place { source: Arc::clone(self), bytes: bytes.start.min(end)..end }
    }

    fn line_starts(&self) -> &[usize] {
        let after_breaks = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks()).collect())
    }
}

/// A stretch of a [`Source`].
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub bytes: Range<usize>,
}

impl Place {
    pub fn text(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_starts().partition_point(|&start| start <= self.bytes.start)
    }

    pub fn location(&self) -> Location {
        let line = self.line();
        let before = &self.source.text[self.source.line_starts()[line - 1]..self.bytes.start];
        Location { path: self.source.name.clone(), line, column: before.chars().count() + 1 }
    }
}
