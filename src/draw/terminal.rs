//! Figures as text: a small 2-d tree is drawn with its branches, and any other as indented text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::{
    direction::kept_in_place, figure::FigureKind, figure_set::FigureSet, grid::Grid, indented, joined,
    label::visible, marked::Marked,
};
use crate::tree::Node;

const MAX_COLUMNS: usize = 100;
const MAX_ROWS: usize = 40;

pub(crate) struct Terminal<'a>(pub FigureSet<'a>);

impl fmt::Display for Terminal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (caption, figure)) in self.0.captioned().enumerate() {
            f.write_str(if number == 0 { "" } else { "\n" })?;
            if let Some(caption) = caption {
                writeln!(f, "# {}", visible(caption))?;
            }
            for (side, marked) in self.0.sides(figure).iter().enumerate() {
                f.write_str(if side == 0 { "" } else { "\n" })?;
                match branches(marked) {
                    Some(lines) => {
                        lines.iter().try_for_each(|line| writeln!(f, "{}", line.concat().trim_end()))?
                    }
                    None => indented::write(f, marked)?,
                }
            }
            if let Some(target) = figure.target.as_ref().filter(|target| !target.alignment.is_empty()) {
                let pairs = target.alignment.iter().map(|(from, to)| format!("{from}-{to}"));
                writeln!(f, "\nalignment: {}", joined(pairs, " "))?;
            }
        }
        Ok(())
    }
}

/// Lines of cells. A label is held by its first cell, and the others that it covers are empty.
type Canvas = Vec<Vec<String>>;

/// `None` unless it is a 2-d tree that fits a terminal.
fn branches(marked: &Marked) -> Option<Canvas> {
    let tree = marked.tree;
    if tree.dimension() != 2 || tree.root().successor(1).is_some() || tree.len() > MAX_COLUMNS * MAX_ROWS {
        return None;
    }
    // Only indented text has room for the addresses.
    if marked.kind == FigureKind::Derivation {
        return None;
    }
    let mut grid = Grid::new(marked);
    if marked.is_mirrored {
        grid.mirror();
    }
    let labels: Vec<String> = tree.nodes().map(|node| marked.plain(node)).collect();
    let (centres, width) = grid.centres(labels.iter().map(|label| label.width().max(1)), 1);
    if width > MAX_COLUMNS || grid.last_row() > MAX_ROWS {
        return None;
    }
    let mut canvas = vec![vec![" ".to_owned(); width]; 2 * grid.last_row() + 1];
    for phrase in tree.nodes() {
        if let Some(line) = canvas.get_mut(2 * grid.rows[phrase.index()] + 1) {
            draw_bar(line, phrase, &centres);
        }
    }
    for (phrase, child) in tree.nodes().flat_map(|phrase| phrase.children().map(move |child| (phrase, child)))
    {
        let between = 2 * grid.rows[phrase.index()] + 2..2 * grid.rows[child.index()];
        canvas[between].iter_mut().for_each(|line| line[centres[child.index()]] = "│".into());
    }
    for (node, label) in labels.into_iter().enumerate() {
        let cells =
            &mut canvas[2 * grid.rows[node]][centres[node] - label.width() / 2..][..label.width().max(1)];
        cells.fill(String::new());
        cells[0] = kept_in_place(label);
    }
    Some(canvas)
}

fn draw_bar(line: &mut [String], phrase: Node, centres: &[usize]) {
    let above = centres[phrase.index()];
    let below = Vec::from_iter(phrase.children().map(|child| centres[child.index()]));
    if below.is_empty() {
        return;
    }
    let first = below.iter().copied().fold(above, usize::min);
    let last = below.iter().copied().fold(above, usize::max);
    for (x, cell) in line.iter_mut().enumerate().take(last + 1).skip(first) {
        // For a cell that the bar leaves to neither side, to the right, to the left, and to both.
        let corners = match (x == above, below.contains(&x)) {
            (true, true) => ["│", "├", "┤", "┼"],
            (true, false) => ["│", "└", "┘", "┴"],
            (false, true) => ["│", "┌", "┐", "┬"],
            (false, false) => ["─"; 4],
        };
        *cell = corners[usize::from(x < last) + 2 * usize::from(x > first)].into();
    }
}
