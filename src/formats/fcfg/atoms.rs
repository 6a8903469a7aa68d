//! The values that have no features within them: symbols, numbers, strings, tuples, sets and lambda terms.

use super::{
    scanner::{CategoryResult, CategoryScanner, is_word_character},
    term::FeatureTerm,
};
use crate::features::{FALSE, TRUE};

fn is_symbol(text: &str) -> bool {
    text.chars().all(is_word_character) && text.starts_with(|first: char| !first.is_ascii_digit())
}

impl<'s> CategoryScanner<'s, '_> {
    pub fn bare_value(&mut self) -> CategoryResult<'s, FeatureTerm<'s>> {
        let text =
            self.take_while(|character| is_word_character(character) || matches!(character, '-' | '.' | '+'));
        Ok(FeatureTerm::Atom(match (text, text.parse::<i128>()) {
            ("", _) => return self.expected("a value"),
            ("True", _) => TRUE,
            ("False", _) => FALSE,
            (_, Ok(integer)) => self.names.add(&integer.to_string()),
            _ if is_symbol(text) => self.names.add(text),
            _ => return Err((text, format!("this value needs quotes: '{text}'"))),
        }))
    }

    /// `'sg'` is `sg`, but `'3'` is not `3`, so a string keeps its quotes unless it is a symbol.
    pub fn string(&mut self) -> CategoryResult<'s, FeatureTerm<'s>> {
        let text = self.quoted(true)?.replace("\\'", "'").replace("\\\"", "\"");
        let is_bare = is_symbol(&text) && !["None", "True", "False"].contains(&&*text);
        Ok(FeatureTerm::Atom(self.names.add(&if is_bare {
            text
        } else {
            format!("'{}'", text.replace('\'', "\\'"))
        })))
    }

    /// It ends at the first `>` that is not that of an arrow.
    pub fn lambda_term(&mut self) -> CategoryResult<'s, FeatureTerm<'s>> {
        let line = self.rest.bytes().take_while(|&byte| byte != b'\n');
        let end = line.enumerate().position(|(at, byte)| byte == b'>' && !self.rest[..at].ends_with('-'));
        match end {
            Some(end) => Ok(FeatureTerm::LeftOut(self.take(end + 1))),
            None => Err((&self.rest[..1], "this `<` is not closed on its line".to_owned())),
        }
    }

    /// A tuple or a set. One of constants is an atom; one that is built from variables is left out.
    pub fn collection(&mut self) -> CategoryResult<'s, FeatureTerm<'s>> {
        let start = self.rest;
        let mut members = vec![String::new()];
        let mut is_constant = true;
        let mut depth = 0usize;
        loop {
            self.skip_blanks();
            let before = self.rest;
            match self.rest.chars().next() {
                None | Some('\n') => {
                    return Err((&start[..1], "this bracket is not closed on its line".to_owned()));
                }
                Some('\'' | '"') => {
                    let FeatureTerm::Atom(atom) = self.string()? else { continue };
                    members.last_mut().expect("there is always one").push_str(self.names.text(atom));
                    continue;
                }
                Some('<') => is_constant &= self.lambda_term().map(|_| false)?,
                Some(character) => _ = self.take(character.len_utf8()),
            }
            let piece = self.since(before);
            is_constant &= !matches!(piece, "?" | "+" | "[");
            depth += usize::from(matches!(piece, "(" | "{"));
            depth -= usize::from(matches!(piece, ")" | "}"));
            match (depth, piece) {
                (0, _) => break,
                (1, "(" | "{" | "/") => {}
                (1, ",") => members.push(String::new()),
                _ => members.last_mut().expect("there is always one").push_str(piece),
            }
        }
        if !is_constant {
            return Ok(FeatureTerm::LeftOut(self.since(start)));
        }
        members.retain(|member| !member.is_empty());
        if start.starts_with('{') {
            members.sort_unstable();
            members.dedup();
        }
        let close = if start.starts_with('{') { '}' } else { ')' };
        Ok(FeatureTerm::Atom(self.names.add(&format!("{}{}{close}", &start[..1], members.join(",")))))
    }
}
