//! What a file says about itself: a title, the dimension, the empty tree's name and directives.
//!
//! ```text
//! Balanced brackets     a title, which is skipped
//! 3                     the dimension
//! 0 ~                   the name of the empty tree
//! %start S              a directive, which may stand anywhere
//! ```
//!
//! Each is optional. Without a dimension, the lines show it: `S 1 S A X` has three child columns.

use std::sync::Arc;

use super::tokens::{TokenRow, content, is_column, is_in_brackets, is_number, split_weight};
use crate::{
    Diagnostic, Error, Limit, Result,
    limits::MAX_DIMENSION,
    text::{Report, Source},
    tree::{Scanner, WrittenNode},
};

/// How many rows an underlined title may have. Rows further down are lines of the automaton, so that a row of dashes
/// cannot hide them.
const MAX_TITLE_ROWS: usize = 3;

pub(super) struct AutHeader<'a> {
    pub dimension: usize,
    pub empty_name: Option<&'a str>,
    pub directives: Directives<'a>,
}

/// The names after each keyword, as they are written.
#[derive(Default)]
pub(super) struct Directives<'a> {
    pub starts: Vec<&'a str>,
    pub nonterminals: Vec<&'a str>,
    pub word_states: Vec<&'a str>,
    pub spliced: Vec<&'a str>,
}

/// The rows that are not directives. They are cut into tokens one at a time, so that a large file is never held so.
fn rows(text: &str) -> impl Iterator<Item = TokenRow<'_>> + Clone {
    content(text).map(TokenRow::new).filter(|row| !is_directive(row))
}

/// The header, and the rows that are left.
pub(super) fn read<'a>(
    source: &'a Arc<Source>,
    report: &mut Report,
) -> Result<(AutHeader<'a>, impl Iterator<Item = TokenRow<'a>> + use<'a>)> {
    // At most a title with its underline, the dimension and the empty tree's name.
    let opening: Vec<_> = rows(source.text()).take(MAX_TITLE_ROWS + 3).collect();
    let mut used = title_length(&opening);
    if used == 1 && opening[0].tokens.len() >= 3 {
        report.warning(
            source.place(opening[0].text_from(0)),
            "this stands above the header, so it is taken for a title",
        );
    }
    let mut written = None;
    let mut empty_name = None;
    match opening.get(used).map(|row| row.uncommented(1)) {
        Some(&[number]) if is_number(number) => written = Some(number),
        Some(&[number, name, "~"]) if is_number(number) => {
            written = Some(number);
            empty_name = Some(name);
        }
        _ => {}
    }
    used += usize::from(written.is_some());
    if empty_name.is_none()
        && let Some(&[name, "~"]) = opening.get(used).map(|row| row.uncommented(1))
    {
        empty_name = Some(name);
        used += 1;
    }
    let rows = rows(source.text()).skip(used);
    let (dimension, evidence) = match written {
        Some(number) => (number.parse().unwrap_or(usize::MAX), number),
        None => evident_dimension(source, rows.clone()),
    };
    if dimension == 0 {
        return Err(Diagnostic::error(source.place(evidence), "expected a dimension of at least 1").into());
    }
    if dimension > MAX_DIMENSION {
        return Err(Error::limit_at(Limit::Dimension(MAX_DIMENSION), source.place(evidence)));
    }
    let empty_name = empty_name.or_else(|| undeclared_zero(source, rows.clone(), dimension, report));
    Ok((AutHeader { dimension, empty_name, directives: directives(source, report) }, rows))
}

/// A line such as `% PERCENT ~` has a label, not a directive.
fn is_directive(row: &TokenRow<'_>) -> bool {
    let name = row.tokens[0].strip_prefix('%');
    matches!(name, Some("start" | "nonterminal" | "word" | "splice"))
        || name.is_some() && row.uncommented(1).len() < 3
}

fn is_heading(row: &TokenRow<'_>) -> bool {
    matches!(row.uncommented(1), [number] | [number, _, "~"] if is_number(number))
        || matches!(row.uncommented(1), [_, "~"])
}

/// A title is a few underlined rows, or one row right above the header.
fn title_length(rows: &[TokenRow<'_>]) -> usize {
    let is_underline = |row: &TokenRow<'_>| matches!(row.tokens[..], [line] if line.len() >= 3 && line.chars().all(|c| "-=_*".contains(c)));
    let opening = rows.iter().take(MAX_TITLE_ROWS + 1).take_while(|row| !is_heading(row));
    if let Some((underline, _)) = opening.enumerate().filter(|(_, row)| is_underline(row)).last() {
        return underline + 1;
    }
    let plainly_heading = |row: &TokenRow<'_>| is_heading(row) && row.uncommented(1).len() < 3;
    match rows {
        [first, second, ..] if !is_heading(first) => {
            usize::from(plainly_heading(second) || is_heading(second) && first.tokens.len() < 3)
        }
        _ => 0,
    }
}

/// The number of columns in the first flat line, or else the most that a tree line needs; and the text that shows it.
fn evident_dimension<'a>(
    source: &'a Arc<Source>,
    rows: impl Iterator<Item = TokenRow<'a>>,
) -> (usize, &'a str) {
    let mut highest = (1, source.text());
    for row in rows {
        let columns = split_weight(row.uncommented(3)).0.get(2..).unwrap_or_default();
        let children = row.text_from(2);
        if columns.len() > 1 && columns.iter().all(|column| is_column(column)) {
            return (columns.len(), children);
        }
        let max_slots = |nodes: Vec<WrittenNode<'_>>| nodes.iter().map(|node| node.slots).max();
        let mut scanner = Scanner::new(source, children);
        let needed = if columns != ["("] && is_in_brackets(source, children) {
            // Brackets have no slot for the dimension of the line itself.
            scanner.brackets(false).ok().and_then(max_slots).map_or(3, |slots| slots.max(1).saturating_add(1))
        } else {
            scanner.tree().ok().and_then(max_slots).unwrap_or(0)
        };
        if needed > highest.0 {
            highest = (needed, children);
        }
    }
    highest
}

/// From three dimensions up, `a A 0 0 0` could yield no string if `0` were a terminal, so `0` must be the empty tree.
fn undeclared_zero<'a>(
    source: &Arc<Source>,
    mut rows: impl Iterator<Item = TokenRow<'a>> + Clone,
    dimension: usize,
    report: &mut Report,
) -> Option<&'a str> {
    if dimension < 3 {
        return None;
    }
    let has_only_zeros = |row: &TokenRow<'a>| {
        row.tokens.get(2..2 + dimension).is_some_and(|columns| columns.iter().all(|&column| column == "0"))
    };
    let zero = rows.clone().find(has_only_zeros)?.tokens[2];
    if rows.any(|row| row.tokens.get(1) == Some(&"0")) {
        return None;
    }
    report.warning(
        source.place(zero),
        "`0` is taken for the empty tree; say so with `0 ~` after the dimension",
    );
    Some(zero)
}

fn directives<'a>(source: &'a Arc<Source>, report: &mut Report) -> Directives<'a> {
    let mut found = Directives::default();
    let candidates = content(source.text()).filter(|line| line.starts_with('%'));
    for row in candidates.map(TokenRow::new).filter(is_directive) {
        let keyword = row.tokens[0];
        let names = &row.uncommented(1)[1..];
        let mut refuse = |why: &str| report.error(source.place(row.text_from(0)), why);
        match keyword {
            "%start" | "%nonterminal" | "%word" | "%splice" if names.is_empty() => {
                refuse(&format!("expected a name after `{keyword}`"));
            }
            "%start" if found.starts.is_empty() || found.starts == names => found.starts = names.to_vec(),
            "%start" => refuse("expected only one `%start`; it may have several names"),
            "%nonterminal" => found.nonterminals.extend(names),
            "%word" => found.word_states.extend(names),
            "%splice" => found.spliced.extend(names),
            _ => refuse("expected a directive: `%start`, `%nonterminal`, `%word` or `%splice`"),
        }
    }
    found
}
