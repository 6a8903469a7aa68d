//! What a file says about itself: a title, the dimension, the empty tree's name and the start name.

use std::sync::Arc;

use super::tokens::{Row, is_column, is_number, rows, split_weight};
use crate::{
    Diagnostic, Limit, Result,
    limits::MAX_DIMENSION,
    text::{Report, Source},
    tree::Scanner,
};

/// How many rows an underlined title may have.
const TITLE_ROWS: usize = 3;

pub(super) struct Header<'a> {
    pub dimension: usize,
    pub empty_name: Option<&'a str>,
    pub start: Option<&'a str>,
}

/// The header, and the rows that are left.
pub(super) fn read<'a>(source: &'a Arc<Source>, report: &mut Report) -> Result<(Header<'a>, Vec<Row<'a>>)> {
    let (directives, mut rows): (Vec<_>, Vec<_>) = rows(source.text()).partition(is_directive);
    let mut used = title_length(&rows);
    if used == 1 && rows[0].tokens.len() >= 3 {
        report.warning(
            source.place(rows[0].text_from(0)),
            "this stands above the header, so it is taken for a title",
        );
    }
    let (written, mut empty_name) = match rows.get(used).map(|row| row.uncommented(1)) {
        Some(&[number]) if is_number(number) => (Some(number), None),
        Some(&[number, name, "~"]) if is_number(number) => (Some(number), Some(name)),
        _ => (None, None),
    };
    used += usize::from(written.is_some());
    if let (None, Some(&[name, "~"])) = (empty_name, rows.get(used).map(|row| row.uncommented(1))) {
        (empty_name, used) = (Some(name), used + 1);
    }
    rows.drain(..used);
    let dimension = match written.map(|number| (number, number.parse().unwrap_or(usize::MAX))) {
        Some((number, 0)) => {
            return Err(Diagnostic::error(source.place(number), "expected a dimension of at least 1").into());
        }
        Some((_, dimension)) => dimension,
        None => evident_dimension(source, &rows),
    };
    if dimension > MAX_DIMENSION {
        return Err(Limit::Dimension(MAX_DIMENSION).into());
    }
    let empty_name = empty_name.or_else(|| undeclared_zero(source, &rows, dimension, report));
    Ok((Header { dimension, empty_name, start: start_name(source, &directives, report) }, rows))
}

/// A line such as `% PERCENT ~` has a label, not a directive.
fn is_directive(row: &Row<'_>) -> bool {
    let name = row.tokens[0].strip_prefix('%');
    name == Some("start") || name.is_some() && row.uncommented(1).len() < 3
}

fn is_heading(row: &Row<'_>) -> bool {
    matches!(row.uncommented(1), [number] | [number, _, "~"] if is_number(number))
        || matches!(row.uncommented(1), [_, "~"])
}

/// A title is a few underlined rows, or one row right above the header.
fn title_length(rows: &[Row<'_>]) -> usize {
    let is_underline = |row: &Row<'_>| matches!(row.tokens[..], [line] if line.len() >= 3 && line.chars().all(|c| "-=_*".contains(c)));
    let opening = rows.iter().take(TITLE_ROWS + 1).take_while(|row| !is_heading(row));
    if let Some((underline, _)) = opening.enumerate().filter(|(_, row)| is_underline(row)).last() {
        return underline + 1;
    }
    let plainly_heading = |row: &Row<'_>| is_heading(row) && row.uncommented(1).len() < 3;
    match rows {
        [first, second, ..] if !is_heading(first) => {
            usize::from(plainly_heading(second) || is_heading(second) && first.tokens.len() < 3)
        }
        _ => 0,
    }
}

/// The number of columns in the first flat line, or else the longest list of slots in a tree line.
fn evident_dimension(source: &Arc<Source>, rows: &[Row<'_>]) -> usize {
    let mut longest = 1;
    for row in rows {
        let columns = split_weight(row.uncommented(3)).0.get(2..).unwrap_or_default();
        if columns.len() > 1 && columns.iter().all(|column| is_column(column)) {
            return columns.len();
        }
        let nodes = Scanner::new(source, row.text_from(2)).tree().unwrap_or_default();
        longest = nodes.iter().map(|node| node.slots).fold(longest, usize::max);
    }
    longest
}

/// From three dimensions up, `a A 0 0 0` could yield no string if `0` were a terminal, so its meaning is plain.
fn undeclared_zero<'a>(
    source: &Arc<Source>,
    rows: &[Row<'a>],
    dimension: usize,
    report: &mut Report,
) -> Option<&'a str> {
    let zeros = |row: &&Row<'a>| {
        row.tokens.get(2..2 + dimension).is_some_and(|columns| columns.iter().all(|&column| column == "0"))
    };
    let zero = rows
        .iter()
        .find(zeros)
        .filter(|_| dimension >= 3 && rows.iter().all(|row| row.tokens.get(1) != Some(&"0")))?
        .tokens[2];
    report.warning(
        source.place(zero),
        "`0` is taken for the empty tree; say so with `0 ~` after the dimension",
    );
    Some(zero)
}

fn start_name<'a>(source: &Arc<Source>, directives: &[Row<'a>], report: &mut Report) -> Option<&'a str> {
    let mut start = None;
    for row in directives {
        let why = match *row.uncommented(1) {
            ["%start", name] if start.is_none_or(|earlier| earlier == name) => {
                start = Some(name);
                continue;
            }
            ["%start", _] => "expected only one `%start`",
            ["%start", ..] => "expected one name after `%start`",
            _ => "expected `%start NAME`, which is the only directive",
        };
        report.error(source.place(row.text_from(0)), why);
    }
    start
}
