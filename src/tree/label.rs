//! A label in text, with quotes where it needs them.

use std::fmt;

use super::syntax::is_plain;

/// A label as tree text has it: quoted where it must be.
pub(crate) struct Label<'a> {
    pub text: &'a str,
    pub always_quoted: bool,
}

impl<'a> Label<'a> {
    /// Quoted only where it must be.
    pub fn bare(text: &'a str) -> Self {
        Self { text, always_quoted: false }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.always_quoted && !self.text.is_empty() && self.text.chars().all(is_plain) {
            return f.write_str(self.text);
        }
        write!(f, "\"{}\"", self.text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}
