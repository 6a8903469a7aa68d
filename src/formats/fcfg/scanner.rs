//! A place in a file, and the small pieces that categories are made of.

use crate::{
    features::FeatureNames,
    formats::cursor::{Read, fault},
};

/// Structures nest at most this deep, as in NLTK.
const MAX_DEPTH: usize = 100;

pub(super) struct CategoryScanner<'s, 'n> {
    pub rest: &'s str,
    pub names: &'n mut FeatureNames,
    /// The numbers that the present category has given to its structures.
    pub numbers: Vec<&'s str>,
    /// How many structures are open.
    pub depth: usize,
    /// The present category is a rule's left side.
    pub is_left_side: bool,
}

pub(super) fn is_word_character(character: char) -> bool {
    // Marks count too, for scripts such as Devanagari.
    character.is_ascii_alphanumeric()
        || character == '_'
        || !character.is_ascii() && !character.is_whitespace() && !"→‘’“”".contains(character)
}

impl<'s, 'n> CategoryScanner<'s, 'n> {
    pub fn new(text: &'s str, names: &'n mut FeatureNames) -> Self {
        Self { rest: text, names, numbers: Vec::new(), depth: 0, is_left_side: false }
    }

    /// Counts one more open structure.
    pub fn go_deeper(&mut self) -> Read<'s, ()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return fault(&self.rest[..0], format!("structures nest more than {MAX_DEPTH} deep here"));
        }
        Ok(())
    }

    /// Passes white space within a line. A backslash joins the next line to it.
    pub fn skip_blanks(&mut self) {
        let blank = |character: char| character != '\n' && character.is_whitespace();
        self.rest = self.rest.trim_start_matches(blank);
        while let Some(after) = self.rest.strip_prefix('\\').map(|after| after.trim_start_matches(blank))
            && let Some(next_line) = after.strip_prefix('\n')
        {
            self.rest = next_line.trim_start_matches(blank);
        }
    }

    /// Skips `mark` if it is next.
    pub fn eat(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).inspect(|after| self.rest = after).is_some()
    }

    pub fn take(&mut self, length: usize) -> &'s str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        self.take(self.rest.find(|character| !test(character)).unwrap_or(self.rest.len()))
    }

    pub fn since(&self, start: &'s str) -> &'s str {
        &start[..start.len() - self.rest.len()]
    }

    pub fn expected<T>(&self, what: &str) -> Read<'s, T> {
        let next = self.rest.chars().next().filter(|&next| next != '\n');
        let at = &self.rest[..next.map_or(0, char::len_utf8)];
        let found = if at.is_empty() { "the end of the line".to_owned() } else { format!("`{at}`") };
        fault(at, format!("expected {what}, but found {found}"))
    }

    /// What is between the quotes that come next. `escapes` lets a backslash hide a quote.
    pub fn quoted(&mut self, escapes: bool) -> Read<'s, &'s str> {
        let quote = self.take(1);
        let mut is_escaped = false;
        for (at, character) in self.rest.char_indices().take_while(|&(_, character)| character != '\n') {
            if !is_escaped && quote.starts_with(character) {
                return Ok(&self.take(at + 1)[..at]);
            }
            is_escaped = escapes && !is_escaped && character == '\\';
        }
        fault(quote, "this quote is not closed on its line")
    }
}
