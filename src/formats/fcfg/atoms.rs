//! The values that have no features within them: symbols, numbers, strings and lambda terms.

use super::{
    scanner::{CategoryScanner, is_word_character},
    term::FeatureTerm,
};
use crate::{
    features::{FALSE, NameId, TRUE},
    formats::cursor::{Read, fault},
};

fn is_symbol(text: &str) -> bool {
    text.chars().all(is_word_character) && text.starts_with(|first: char| !first.is_ascii_digit())
}

impl<'s> CategoryScanner<'s, '_> {
    pub fn bare_value(&mut self) -> Read<'s, FeatureTerm<'s>> {
        let text =
            self.take_while(|character| is_word_character(character) || matches!(character, '-' | '.' | '+'));
        if text.is_empty() {
            return self.expected("a value");
        }
        if !is_symbol(text) && text.parse::<i128>().is_err() {
            return fault(text, format!("this value needs quotes: '{text}'"));
        }
        Ok(FeatureTerm::Atom(self.bare_atom(text)))
    }

    pub fn bare_atom(&mut self, text: &str) -> NameId {
        match (text, text.parse::<i128>()) {
            ("True", _) => TRUE,
            ("False", _) => FALSE,
            (_, Ok(integer)) => self.names.add(&integer.to_string()),
            _ => self.names.add(text),
        }
    }

    /// `'sg'` is `sg`, but `'3'` is not `3`, so a string keeps its quotes unless it is a symbol.
    pub fn string(&mut self) -> Read<'s, NameId> {
        let text = self.quoted(true)?.replace("\\'", "'").replace("\\\"", "\"");
        let is_bare = is_symbol(&text) && !["None", "True", "False"].contains(&&*text);
        Ok(self.names.add(&if is_bare { text } else { format!("'{}'", text.replace('\'', "\\'")) }))
    }

    /// It ends at the first `>` that is not that of an arrow.
    pub fn lambda_term(&mut self) -> Read<'s, FeatureTerm<'s>> {
        let line = self.rest.bytes().take_while(|&byte| byte != b'\n');
        let end = line.enumerate().position(|(at, byte)| byte == b'>' && !self.rest[..at].ends_with('-'));
        match end {
            Some(end) => Ok(FeatureTerm::Ignored(self.take(end + 1))),
            None => fault(&self.rest[..1], "this `<` is not closed on its line"),
        }
    }
}
