//! What the writer of a malformed line may have meant. Each piece of advice is the end of a sentence, or is empty.

use super::tokens::{TokenRow, is_number};

pub(super) const ARROWS: [&str; 7] = ["->", "-->", "=>", "<-", "→", "←", "::="];

const ALTERNATIVES: &str = "; each alternative is a line of its own";
const COMMENTS: &str = "; a comment begins with `#`";

/// For a line of fewer than three tokens.
pub(super) fn for_short_line(tokens: &[&str]) -> String {
    match *tokens {
        [first, ..] if first.starts_with("//") => COMMENTS.to_owned(),
        [word, name] if word.to_lowercase().starts_with("start") && name != "~" => {
            format!("; to name the start, write `%start {name}`")
        }
        [word, number] if word.to_lowercase().starts_with("dim") && is_number(number) => {
            format!("; the dimension is a number alone on the first line: `{number}`")
        }
        [label, children] if children == "~" || children.contains('(') => {
            format!("; the two may be the same, as in `{label} {label} {children}`")
        }
        _ => String::new(),
    }
}

/// For a line whose children are bare names, but not as many as the dimension.
pub(super) fn for_columns(row: &TokenRow<'_>, dimension: usize) -> String {
    let columns = &row.tokens[2..];
    let is_square = columns[0].starts_with('[') && row.text_from(2).ends_with(']');
    if row.tokens.iter().any(|token| token.starts_with("//")) {
        COMMENTS.to_owned()
    } else if columns.contains(&"|") {
        ALTERNATIVES.to_owned()
    } else if ARROWS.contains(&row.tokens[1]) {
        "; a line is `label state children`, with no arrow, as in `S S (a S b)`".to_owned()
    } else if let Some(advice) = columns.last().and_then(|last| for_weight(last)) {
        advice
    } else if is_square {
        "; a tree's brackets are round, as in `(X a X*)`".to_owned()
    } else if dimension == 2 {
        format!("; a longer string of children goes in brackets: `({})`", row.text_from(2))
    } else if dimension == 3 && columns.len() > 3 {
        format!("; a parent and its children go in brackets: `({})`", row.text_from(2))
    } else {
        String::new()
    }
}

/// For the text `rest`, which follows a tree that was read from the start of `children`.
pub(super) fn for_rest(children: &str, rest: &str) -> String {
    if rest.starts_with('|') {
        ALTERNATIVES.to_owned()
    } else if rest.starts_with("//") {
        COMMENTS.to_owned()
    } else if rest.starts_with([')', '}']) {
        format!("; this `{}` closes nothing", &rest[..1])
    } else if let Some(advice) = for_weight(rest) {
        advice
    } else if children.contains(" (") && !children.starts_with('(') {
        format!("; the whole tree goes in brackets: `({children})`")
    } else {
        String::new()
    }
}

/// For `0.5`, or for `[0.5]` as NLTK has it.
fn for_weight(text: &str) -> Option<String> {
    let number = text.trim_matches(['[', ']']);
    let is_weight = number.contains('.') && number.parse::<f64>().is_ok();
    is_weight.then(|| format!("; a weight is written `@ {number}`"))
}
