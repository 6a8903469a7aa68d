//! Words in quotes, as NLTK reads them and as it prints them.

use super::{lines::is_join, probability::ends_alternative};
use crate::text::nfc;

/// The length, with its quotes, of the word that `text` starts with. NLTK reads no escapes.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let (&quote, rest) = text.as_bytes().split_first()?;
    let end = rest.iter().position(|&byte| byte == quote || byte == b'\n')?;
    (rest[end] == quote).then_some(end + 2)
}

/// The word that `text` starts with and its written length, if it is as Python prints strings: `'1\\/2'` for `1\/2`.
pub(super) fn printed_word(text: &str) -> Option<(String, usize)> {
    let mut rest = text.chars();
    let quote = rest.next()?;
    let mut word = String::new();
    loop {
        match rest.next()? {
            '\n' => return None,
            '\\' => word.push(escaped(&mut rest)?),
            c if c == quote => break,
            c => word.push(c),
        }
    }
    let length = text.len() - rest.as_str().len();
    // Training may put a space and a weight at the end of an alternative, which must not change its last word.
    let after = rest.as_str();
    let is_complete = after.starts_with(char::is_whitespace) || ends_alternative(after) || is_join(after);
    is_complete.then(|| (nfc(&word).into_owned(), length))
}

/// Takes what follows a backslash.
fn escaped(rest: &mut std::str::Chars<'_>) -> Option<char> {
    let digits = match rest.next()? {
        c @ ('\\' | '\'' | '"') => return Some(c),
        't' => return Some('\t'),
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        _ => return None,
    };
    let (code, after) = rest.as_str().split_at_checked(digits)?;
    *rest = after.chars();
    char::from_u32(u32::from_str_radix(code, 16).ok()?)
}
