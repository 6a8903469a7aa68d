//! The other spellings under which disco-dop finds a word: in capitals, and with its parentheses escaped.

use std::borrow::Cow;

/// disco-dop tries a word as it is, and then in lower case.
pub(super) fn look_up<T>(word: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    let word = unescaped(word);
    find(&word).or_else(|| find(&word.to_lowercase()))
}

pub(super) fn escaped(text: &str) -> String {
    text.replace('(', "#LRB#").replace(')', "#RRB#")
}

pub(crate) fn unescaped(word: &str) -> Cow<'_, str> {
    if word.contains('#') { word.replace("#LRB#", "(").replace("#RRB#", ")").into() } else { word.into() }
}
