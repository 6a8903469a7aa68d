//! Users' text: making it visible, and measuring it without the font.

use unicode_width::UnicodeWidthChar;

use super::direction::starts_right_to_left;

/// `text` with the characters that would not show, or would disturb their surroundings, written as escapes.
pub(super) fn visible(text: &str) -> String {
    if text.is_empty() {
        return "\"\"".into();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders_or_breaks = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders_or_breaks || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Chinese, Arabic and their like have no italics, and look broken when a viewer slants them.
pub(super) fn has_italics(text: &str) -> bool {
    text.chars().all(|character| character.width() != Some(2)) && starts_right_to_left(text) != Some(true)
}

/// How wide `text` is at a font size of `size`. It errs on the wide side for the common sans-serif fonts.
pub(super) fn width(text: &str, size: i64) -> i64 {
    let hundredths = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | ' ' => 34,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '!' | '/' | '\\' => 42,
        'm' | 'M' | 'W' | '@' | '%' => 100,
        'w' | '#' | '&' | '+' | '<' | '=' | '>' | '^' | '~' => 84,
        'A'..='Z' => 79,
        ..='\u{7f}' => 64,
        // Emoji are wider than ideographs.
        '\u{2600}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}' => 130,
        _ => [0, 90, 105][character.width().unwrap_or(1).min(2)],
    };
    (text.chars().map(hundredths).sum::<i64>() * size + 99) / 100
}
