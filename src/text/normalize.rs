//! Gives text that looks the same one spelling: `e` with a combining accent becomes `é`, and `\r\n` becomes `\n`.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const BYTE_ORDER_MARK: char = '\u{feff}';
pub(crate) const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Ends lines in `\n`, composes accents, drops byte-order marks and makes no-break spaces plain.
pub(crate) fn normalize(mut text: String) -> String {
    if text.contains('\r') {
        text = with_line_feeds(&text);
    }
    if text.is_ascii() || runs_beyond_ascii(&text).all(is_normal) {
        return text;
    }
    // Composing is slow, so it is done only for the lines that need it.
    let mut normal = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.is_ascii() || is_normal(line) {
            normal += line;
        } else {
            normal += &nfc(&line.replace(BYTE_ORDER_MARK, "").replace(NO_BREAK_SPACES, " "));
        }
    }
    normal
}

/// Whether `word`, written on one line of a file, is read back as it is. A no-break space would become a plain one.
pub(crate) fn survives_reading(word: &str) -> bool {
    !word.contains(['\n', '\r']) && (word.is_ascii() || is_normal(word) || normalize(word.to_owned()) == word)
}

/// `text` with `\n` for each `\r\n` and each other `\r`.
fn with_line_feeds(text: &str) -> String {
    let mut stretches = text.split('\r');
    let mut plain = String::with_capacity(text.len());
    plain.extend(stretches.next());
    for stretch in stretches {
        if !stretch.starts_with('\n') {
            plain.push('\n');
        }
        plain += stretch;
    }
    plain
}

/// `text` with its accents composed (Unicode's Normalization Form C).
pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_composed(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// What `word` was before its UTF-8 bytes were taken for Latin-1 or Windows-1252, if it looks so: `Ã©` for `é`.
pub(crate) fn undo_double_encoding(word: &str) -> Option<String> {
    let byte = |character: char| {
        u8::try_from(character).ok().or_else(|| {
            match WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])) {
                (bytes, _, false) => bytes.first().copied(),
                _ => None,
            }
        })
    };
    let bytes = word.chars().map(byte).collect::<Option<Vec<u8>>>().filter(|_| !word.is_ascii())?;
    Some(nfc(str::from_utf8(&bytes).ok()?).into_owned())
}

fn is_composed(text: &str) -> bool {
    is_nfc_quick(text.chars()) == IsNormalized::Yes
}

fn is_normal(text: &str) -> bool {
    is_composed(text) && !text.contains(BYTE_ORDER_MARK) && !text.contains(NO_BREAK_SPACES)
}

/// Skips ASCII a block at a time: a large file with one accent in a comment is common.
fn runs_beyond_ascii(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let start = Encoding::ascii_valid_up_to(text.as_bytes());
        let rest = &text[start..];
        let run;
        (run, text) = rest.split_at(rest.bytes().position(|byte| byte.is_ascii()).unwrap_or(rest.len()));
        (!run.is_empty()).then_some(run)
    })
}
