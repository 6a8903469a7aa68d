//! The few lines of a treebank that are held at a time, and messages about them.

use std::ops::Range;

use crate::{
    Diagnostic, Error, Limits, Lines, Result, Severity,
    limits::{Budget, Countdown, size},
    text::{NO_BREAK_SPACES, Source, normalize},
};

/// A tree that goes on for longer lacks its end, and must not load the rest of the file into memory.
const MAX_TREE_BYTES: usize = 32 << 20;
/// How many bytes are read ahead where one tree does not show what convention its file follows.
const LOOKAHEAD_BYTES: usize = 64 << 10;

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
    countdown: Countdown,
    pub budget: Budget,
    pub warnings: Vec<Diagnostic>,
}

impl LineWindow {
    pub fn new(lines: Lines, name: String) -> Self {
        let budget = Budget::start(&Limits::default());
        Self {
            name,
            lines,
            text: String::new(),
            at: 0,
            released_lines: 0,
            last_line_start: 0,
            countdown: Countdown::default(),
            budget,
            warnings: Vec::new(),
        }
    }

    /// Fails unless there is room for the text and a tree of so many `nodes`, and time to go on.
    pub fn check_budget(&self, nodes: usize) -> Result<()> {
        self.budget.check(self.text.len() + nodes * size::TREE_NODE)
    }

    /// The same now and then, for each line or token that is read.
    #[inline]
    pub fn count_step(&mut self, nodes: usize) -> Result<()> {
        if self.countdown.is_due(1) { self.check_budget(nodes) } else { Ok(()) }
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
        let Some(line) = self.lines.next_unnormalized().transpose()? else { return Ok(false) };
        let line = normalize(with_joined_words(line));
        if self.last_line_start > MAX_TREE_BYTES {
            let why = format!("what begins here does not end within {} MB", MAX_TREE_BYTES >> 20);
            return Err(self.error(0..0, why));
        }
        self.count_step(0)?;
        self.last_line_start = self.text.len();
        self.text.extend([line.as_str(), "\n"]);
        Ok(true)
    }

    /// The text from `start` on, of which a good sample is read first, unless the file ends sooner.
    pub fn look_ahead(&mut self, start: usize) -> Result<&str> {
        while self.text.len() - start < LOOKAHEAD_BYTES && self.extend()? {}
        Ok(&self.text[start..])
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
        debug_assert!(!text.contains('\n'));
        if self.at < self.last_line_start {
            self.last_line_start = self.last_line_start + text.len() - self.line().len();
        }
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

    /// This copies the window, so it is too slow to call for every tree.
    pub fn diagnostic(&self, severity: Severity, at: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let source = Source::part_of_file(&self.name, &self.text, self.released_lines);
        Diagnostic::new(severity, source.place_at(at), message)
    }

    pub fn error(&self, at: Range<usize>, message: impl Into<String>) -> Error {
        self.diagnostic(Severity::Error, at, message).into()
    }

    pub fn warn(&mut self, at: Range<usize>, message: impl Into<String>) {
        self.warnings.push(self.diagnostic(Severity::Warning, at, message));
    }
}

/// Puts `_` for each no-break space within a word, as in `(CD 10 000)`. One after a label, or on a line that has no other
/// kind of space, stays a space: text that was copied from a web page has those.
fn with_joined_words(line: String) -> String {
    if line.is_ascii() || !line.contains(NO_BREAK_SPACES) {
        return line;
    }
    let is_in_token = |character: char| !character.is_whitespace() && !matches!(character, '(' | ')');
    let mut joined = String::with_capacity(line.len());
    let mut follows_plain_space = false;
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        let is_no_break = NO_BREAK_SPACES.contains(&character);
        let is_within = joined.ends_with(is_in_token) && characters.peek().copied().is_some_and(is_in_token);
        if is_no_break && is_within && follows_plain_space {
            joined.push('_');
            continue;
        }
        if !is_in_token(character) {
            follows_plain_space = matches!(character, ' ' | '\t');
        }
        joined.push(character);
    }
    joined
}
