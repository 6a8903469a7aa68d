//! The few lines of a treebank that are held at a time, and messages about them.

use std::ops::Range;

use crate::{Diagnostic, Error, Lines, Result, text::Source};

/// A tree that goes on for longer lacks its end, and must not draw the rest of the file into memory.
const LONGEST_TREE: usize = 32 << 20;

/// Whole lines, from the one in which the current tree begins. Offsets hold until [`Self::release`].
pub(super) struct LineWindow {
    pub name: String,
    lines: Lines,
    /// Each line ends in a line break.
    text: String,
    /// Where reading goes on.
    pub at: usize,
    /// How many lines came before `text`.
    released_lines: usize,
    last_line_start: usize,
}

impl LineWindow {
    pub fn new(lines: Lines, name: String) -> Self {
        Self { name, lines, text: String::new(), at: 0, released_lines: 0, last_line_start: 0 }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// Where `part`, a slice of [`Self::text`], stands.
    pub fn range_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    /// Adds a line, unless the file has ended.
    pub fn extend(&mut self) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else { return Ok(false) };
        if self.last_line_start > LONGEST_TREE {
            let why = format!("what begins here does not end within {} MB", LONGEST_TREE >> 20);
            return Err(self.error(0..0, why));
        }
        self.last_line_start = self.text.len();
        self.text.extend([line.as_str(), "\n"]);
        Ok(true)
    }

    /// Moves on to the next character that is not white space, if there is one.
    pub fn skip_space(&mut self) -> Result<Option<char>> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if let Some(next) = self.rest().chars().next() {
                return Ok(Some(next));
            }
            if !self.extend()? {
                return Ok(None);
            }
        }
    }

    /// Where the rest of the current line stands, without its line break.
    pub fn line(&self) -> Range<usize> {
        self.at..self.at + self.rest().find('\n').unwrap_or(0)
    }

    /// As [`Self::line`], and moves past it.
    pub fn take_line(&mut self) -> Range<usize> {
        let line = self.line();
        self.at = line.end;
        line
    }

    /// Puts `text`, which has no line break, in the place of the rest of the current line.
    pub fn replace_line(&mut self, text: &str) {
        debug_assert!(self.at >= self.last_line_start && !text.contains('\n'));
        self.text.replace_range(self.line(), text);
    }

    /// Forgets the lines that have been read.
    pub fn release(&mut self) {
        if self.at >= self.last_line_start {
            let released = std::mem::take(&mut self.last_line_start);
            self.released_lines += self.text[..released].bytes().filter(|&byte| byte == b'\n').count();
            self.text.drain(..released);
            self.at -= released;
        }
    }

    /// What is held and all that follows, as the text of a file.
    pub fn take_all(&mut self) -> Result<String> {
        let mut text = "\n".repeat(self.released_lines) + &self.text;
        for line in &mut self.lines {
            text.extend([line?.as_str(), "\n"]);
        }
        Ok(text)
    }

    pub fn diagnostic(&self, at: Range<usize>, message: impl Into<String>) -> Diagnostic {
        // Blank lines stand in for those that are gone, so that the line's number is right.
        let gone = self.released_lines;
        let source = Source::new(&self.name, "\n".repeat(gone) + &self.text);
        Diagnostic::error(source.place_at(gone + at.start..gone + at.end), message)
    }

    pub fn error(&self, at: Range<usize>, message: impl Into<String>) -> Error {
        self.diagnostic(at, message).into()
    }
}
