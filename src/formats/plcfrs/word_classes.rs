//! Unknown-word classes, or *signatures*: terminals that stand for the words that a treebank lacked.
//!
//! A class of words has a shape, and perhaps an ending. `Blorping` is in these, from the widest to the narrowest:
//!
//! ```text
//! <unseen:*>  <unseen:Aa>  <unseen:Aa:g>  <unseen:Aa:ng>  <unseen:Aa:ing>  <unseen:Aa:ping>
//! ```
//!
//! A grammar has the classes that it had enough examples of, and a word takes the narrowest of those. Grammar files
//! hold these names, so what they mean must never change.

use super::spelling::{look_up, unescaped};

/// The class of every word. A grammar that has this terminal takes any word.
pub(in crate::formats) const ANY_WORD: &str = "<unseen:*>";

/// The longest ending that a class has. It is a part of what the stored names mean.
const MAX_SUFFIX_CHARACTERS: usize = 4;

/// How the Penn Treebank spells brackets.
const PENN_BRACKETS: [(&str, &str); 6] =
    [("(", "-LRB-"), (")", "-RRB-"), ("{", "-LCB-"), ("}", "-RCB-"), ("[", "-LSB-"), ("]", "-RSB-")];

/// Whether `terminal` is a class, and no word.
pub(crate) fn is_word_class(terminal: &str) -> bool {
    terminal.starts_with("<unseen:")
}

/// The classes of `word`, from the widest to the narrowest.
pub(crate) fn word_classes(word: &str) -> Vec<String> {
    let shape = shape(word);
    let mut classes = vec![ANY_WORD.to_owned(), format!("<unseen:{shape}>")];
    let lower = word.to_lowercase();
    // Digits and quotes say nothing that the shape does not. One character must be left for a stem.
    let is_informative = |last: char| !last.is_numeric() && !last.is_whitespace() && !"\"'#".contains(last);
    let ends = lower.char_indices().rev().take_while(|&(at, last)| at > 0 && is_informative(last));
    classes
        .extend(ends.take(MAX_SUFFIX_CHARACTERS).map(|(at, _)| format!("<unseen:{shape}:{}>", &lower[at..])));
    classes
}

/// `a`, `Aa`, `AA` or `aA` for the case of its letters, or `x` if they have none; `9` if it has a digit; `-` if it has a
/// hyphen besides. A word with neither letters nor digits is `.`.
fn shape(word: &str) -> String {
    let has = |kind: fn(char) -> bool| word.chars().any(kind);
    if !has(char::is_alphanumeric) {
        return ".".into();
    }
    let case = match (has(char::is_uppercase), has(char::is_lowercase)) {
        (true, true) if word.starts_with(char::is_uppercase) => "Aa",
        (true, true) => "aA",
        (true, false) => "AA",
        (false, true) => "a",
        (false, false) if has(char::is_alphabetic) => "x",
        (false, false) => "",
    };
    let digit = if has(char::is_numeric) { "9" } else { "" };
    let hyphen = if word.contains('-') { "-" } else { "" };
    [case, digit, hyphen].concat()
}

/// What `find` has for `token`, for another spelling of it, or else for its narrowest class.
pub(in crate::formats) fn look_up_any<T>(token: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    let word = unescaped(token);
    let as_bracket = || {
        let (plain, penn) = PENN_BRACKETS.into_iter().find(|&(plain, penn)| word == plain || word == penn)?;
        find(plain).or_else(|| find(penn))
    };
    let as_class = || word_classes(&word).iter().rev().find_map(|class| find(class));
    look_up(&word, &find).or_else(as_bracket).or_else(as_class)
}

#[cfg(test)]
mod tests {
    use super::word_classes;

    #[test]
    fn stored_names_keep_their_meaning() {
        for (word, narrowest) in [
            ("Blorping", "<unseen:Aa:ping>"),
            ("ÉTÉ", "<unseen:AA:té>"),
            ("iPod", "<unseen:aA:pod>"),
            ("30-year", "<unseen:a9-:year>"),
            ("4,731", "<unseen:9>"),
            ("1980s", "<unseen:a9:s>"),
            ("किताबें", "<unseen:x:ाबें>"),
            ("§", "<unseen:.>"),
        ] {
            assert_eq!(word_classes(word).last().unwrap(), narrowest);
        }
    }
}
