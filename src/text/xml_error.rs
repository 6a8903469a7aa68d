//! The errors of the XML parser, as a position in the text and a message.

use roxmltree::Error;

/// The byte at which `error` was found in `text`.
pub(crate) fn xml_error_offset(text: &str, error: &Error) -> usize {
    let position = error.pos();
    let lines_before = (position.row as usize).saturating_sub(1);
    let characters_before = (position.col as usize).saturating_sub(1);
    let line_start: usize = text.split_inclusive('\n').take(lines_before).map(str::len).sum();
    line_start + text[line_start..].chars().take(characters_before).map(char::len_utf8).sum::<usize>()
}

/// The parser's message without its position, which would mislead where only a part of a file was parsed.
pub(crate) fn xml_error_message(error: &Error) -> String {
    format!("malformed XML: {}", error.to_string().replace(&format!(" at {}", error.pos()), ""))
}
