//! Flat lines and tree lines.

use std::sync::Arc;

use super::{
    header::Header,
    tokens::{Row, is_column, split_weight, unquote},
};
use crate::{
    Notation, Tree,
    automaton::{Children, Line, Name},
    text::{Report, Source},
    tree::{Draft, Scanner, assemble},
    weight::Weight,
};

/// The lines that are well formed. Their names have no meanings yet.
pub(super) fn read(
    source: &Arc<Source>,
    header: &Header<'_>,
    rows: &[Row<'_>],
    report: &mut Report,
) -> Vec<Line> {
    if rows.is_empty() {
        let end = source.text().trim_end().len();
        report.error(
            source.place_at(end..end),
            "expected a line `label state children`, but the automaton has none",
        );
    }
    let mut reader = Reader { source, header, report };
    rows.iter().filter_map(|row| reader.line(row.clone()).ok()).collect()
}

/// The error is in the report.
struct Reported;

struct Reader<'r> {
    source: &'r Arc<Source>,
    header: &'r Header<'r>,
    report: &'r mut Report,
}

impl Reader<'_> {
    fn line(&mut self, mut row: Row<'_>) -> Result<Line, Reported> {
        self.drop_comment(&mut row);
        let place = self.source.place(row.text_from(0));
        let (body, weight) = split_weight(&row.tokens);
        let weight = weight.map(|text| Weight::parse(text).map_err(|why| self.error(text, why)));
        row.tokens.truncate(body.len());
        let [label, state, _, ..] = row.tokens[..] else {
            return Err(self.error(row.text_from(0), "expected a label, a state, and then children or `~`"));
        };
        if ["->", "-->", "=>", "<-", "→", "←", "::="].contains(&state) {
            self.warn(
                state,
                "this arrow is taken for a state: a line is `label state children`, with no arrow",
            );
        }
        let children = self.children(&row);
        Ok(Line {
            label: self.text(label)?,
            state: self.text(state)?,
            children: children?,
            weight: weight.transpose()?,
            body: self.source.place(row.text_from(0)),
            place,
        })
    }

    /// A `#` after the children begins a comment, unless it is needed to fill a flat line.
    fn drop_comment(&mut self, row: &mut Row<'_>) {
        let kept = row.uncommented(3).len();
        let body = split_weight(&row.tokens).0;
        if kept >= body.len() || !self.is_flat(&body[2..]) {
            row.tokens.truncate(kept);
        } else if kept + 1 < body.len() {
            let why =
                "this `#` is taken for a child, not a comment; quote it, or give the comment its own line";
            self.warn(body[kept], why);
        }
    }

    fn is_flat(&self, columns: &[&str]) -> bool {
        columns.len() == self.header.dimension && columns.iter().all(|column| is_column(column))
    }

    fn is_absent(&self, column: &str) -> bool {
        column == "~" || Some(column) == self.header.empty_name
    }

    fn children(&mut self, row: &Row<'_>) -> Result<Option<Children>, Reported> {
        match &row.tokens[2..] {
            [column] if self.is_absent(column) => Ok(None),
            columns if self.is_flat(columns) => self.flat(columns),
            _ => self.tree(row).map(Some),
        }
    }

    fn flat(&mut self, columns: &[&str]) -> Result<Option<Children>, Reported> {
        let (present, absent) =
            columns.split_at(columns.iter().take_while(|column| !self.is_absent(column)).count());
        if let Some(orphan) = absent.iter().find(|column| !self.is_absent(column)) {
            return Err(
                self.error(orphan, format!("`{orphan}` hangs from an absent node: expected `{}`", absent[0]))
            );
        }
        let labels = present.iter().map(|column| self.text(column)).collect::<Result<Vec<_>, _>>()?;
        if let Some(last) = columns.last().filter(|last| last.contains('.') && last.parse::<f64>().is_ok()) {
            self.warn(last, "this number is taken for a child; quote it, or put `@` before a weight");
        }
        let path = |spines: [usize; 2]| -> Tree {
            let mut draft = Draft::new(columns.len());
            for (node, label) in labels.iter().enumerate() {
                draft.add(label);
                draft.set_spine(node, spines.get(node).copied().unwrap_or(0));
                if node > 0 {
                    draft.link(node - 1, columns.len() - node, node);
                }
            }
            draft.finish(0).tree
        };
        Ok((!present.is_empty()).then(|| Children {
            tree: path([usize::from(columns.len() == 3 && present.len() > 1), 0]),
            second_head: (columns.len() == 3 && present.len() == 3).then(|| path([1, 1])),
            names: present.iter().map(|column| self.name(column)).collect(),
            flat: true,
        }))
    }

    fn tree(&mut self, row: &Row<'_>) -> Result<Children, Reported> {
        let (dimension, columns) = (self.header.dimension, &row.tokens[2..]);
        let mut scanner = Scanner::new(self.source, row.text_from(2));
        let nodes = match scanner.tree() {
            Ok(nodes) if scanner.rest.is_empty() => nodes,
            _ if columns.len() > 1 && columns.iter().all(|column| is_column(column)) => {
                let why = format!(
                    "expected {dimension} child columns or one tree, but found {} columns",
                    columns.len()
                );
                return Err(self.error(row.text_from(2), why));
            }
            Ok(_) => {
                return Err(
                    self.error(scanner.rest.trim_start(), "expected `@ weight` or the end of the line")
                );
            }
            Err(error) => {
                self.report.add(error);
                return Err(Reported);
            }
        };
        let tree = assemble(self.source, &nodes, Notation::Threaded, dimension, dimension, self.report)
            .ok_or(Reported)?;
        if let Some(deep) = tree.nodes().find_map(|node| node.successor(dimension)) {
            let why =
                format!("expected `~`: a node gets its {dimension}-successor from the line that it takes");
            return Err(self.error(nodes[deep.index()].token, why));
        }
        let names = nodes.iter().map(|node| self.text(node.token).map(|_| self.name(node.token)));
        Ok(Children { tree, second_head: None, names: names.collect::<Result<_, _>>()?, flat: false })
    }

    fn name(&self, token: &str) -> Name {
        Name { choice: None, quoted: unquote(token).1, place: self.source.place(token) }
    }

    /// A token's text without its quotes.
    fn text(&mut self, token: &str) -> Result<String, Reported> {
        let (text, quoted) = unquote(token);
        if !quoted && token.starts_with('"') {
            return Err(self.error(token, "expected a closing `\"` at the end of this name"));
        }
        if !quoted && token.len() > 3 && token.starts_with('“') {
            return Err(self.error(token, "these quotes are curly; expected straight ones, `\"`"));
        }
        if token.len() > 2 && token.starts_with('\'') && token.ends_with('\'') {
            self.warn(token, "single quotes are part of the name; a terminal is bare, or in double quotes");
        }
        Ok(text.into_owned())
    }

    fn warn(&mut self, at: &str, why: &str) {
        self.report.warning(self.source.place(at), why);
    }

    fn error(&mut self, at: &str, why: impl Into<String>) -> Reported {
        self.report.error(self.source.place(at), why);
        Reported
    }
}
