//! Shows a place in its line.
//!
//! ```text
//!  2 | A("a") @ 0,5
//!    |          ^^^
//! ```

use unicode_width::UnicodeWidthStr;

use super::{sanitize::sanitize, source::Place};

/// Characters shown before a place, and from its start on. A generated file may be one line of megabytes.
const MAX_CHARACTERS_BEFORE: usize = 70;
const MAX_CHARACTERS_AFTER: usize = 90;

/// The line of `place` and, under it, carets. Costs the same however long the line is.
pub(super) fn excerpt(place: &Place) -> String {
    let (before, after) = place.source.text().split_at(place.bytes.start());
    let in_line = |character: &(usize, char)| character.1 != '\n';
    let first = before.char_indices().rev().take_while(in_line).take(MAX_CHARACTERS_BEFORE).last();
    let (hidden_before, before) = before.split_at(first.map_or(before.len(), |(at, _)| at));
    let last = after.char_indices().take_while(in_line).take(MAX_CHARACTERS_AFTER).last();
    let (after, hidden_after) = after.split_at(last.map_or(0, |(at, character)| at + character.len_utf8()));

    let ellipsis = |next: Option<char>| if next.is_none_or(|next| next == '\n') { "" } else { "..." };
    let before = ellipsis(hidden_before.chars().next_back()).to_owned() + &sanitize(before);
    let marked = sanitize(after.get(..place.text().len()).unwrap_or(after));
    let line = format!("{before}{}{}", sanitize(after), ellipsis(hidden_after.chars().next()));
    let number = place.line().to_string();
    let margin = " ".repeat(number.len());
    let indent = " ".repeat(before.width());
    let shown = format!(" {number} | {line}");
    format!("{}\n {margin} | {indent}{}", shown.trim_end(), "^".repeat(marked.width().max(1)))
}
