//! A tree of any dimension and size as indented text, a node a line.

use std::{collections::VecDeque, fmt};

use super::{
    direction::kept_in_place,
    figure::FigureKind,
    marked::Marked,
    walk::{below, row},
};
use crate::tree::Node;

/// No line is indented further, so that the text stays linear in the size of the tree. What lies deeper is continued
/// further down.
pub(super) const MAX_INDENT_DEPTH: usize = 16;

struct IndentedWriter<'a, 'f, 't> {
    marked: &'a Marked<'t>,
    out: &'a mut fmt::Formatter<'f>,
    postponed: VecDeque<Node<'t>>,
    references: usize,
}

pub(super) fn write(out: &mut fmt::Formatter<'_>, marked: &Marked) -> fmt::Result {
    let root = marked.tree.root();
    if marked.tree.dimension() == 1 {
        let mut labels: Vec<String> = row(root).map(|node| kept_in_place(marked.plain(node))).collect();
        if marked.is_mirrored {
            labels.reverse();
        }
        return writeln!(out, "{}", labels.join(if marked.is_mirrored { " ← " } else { " → " }));
    }
    let mut writer = IndentedWriter { marked, out, postponed: VecDeque::new(), references: 0 };
    row(root).try_for_each(|node| writer.write_from(node))?;
    let mut reference = 0;
    while let Some(node) = writer.postponed.pop_front() {
        reference += 1;
        write!(writer.out, "\n⟨{reference}⟩ ")?;
        writer.write_from(node)?;
    }
    Ok(())
}

impl<'t> IndentedWriter<'_, '_, 't> {
    /// What leads to `node`: `├─`, `╘═3═`, or in a derivation tree `├──2.1──` and for an adjunction `├╌╌2╌╌`.
    fn link(&self, dimension: usize, node: Node, is_last: bool) -> String {
        let [single, double] = if is_last { ['└', '╘'] } else { ['├', '╞'] };
        match self.marked.site(node) {
            Some(site) if site.is_adjunction => format!("{single}╌╌{}╌╌", site.address),
            Some(site) => format!("{single}──{}──", site.address),
            None if dimension == 2 => format!("{single}─"),
            None => format!("{double}═{dimension}═"),
        }
    }

    fn write_from(&mut self, top: Node<'t>) -> fmt::Result {
        writeln!(self.out, "{}", self.marked.plain(top))?;
        let shows_positions = self.marked.is_ordinary() && self.marked.kind == FigureKind::Whole;
        let mut indent = String::new();
        let mut open = vec![(below(top).peekable(), 0)];
        while let Some((rest, margin)) = open.last_mut() {
            indent.truncate(*margin);
            let Some((dimension, node)) = rest.next() else {
                open.pop();
                continue;
            };
            let is_last = rest.peek().is_none();
            let link = self.link(dimension, node, is_last);
            write!(self.out, "{indent}{link} ")?;
            if let Some(position) = node.position().filter(|_| shows_positions) {
                write!(self.out, "{position}=")?;
            }
            write!(self.out, "{}", self.marked.plain(node))?;
            if open.len() < MAX_INDENT_DEPTH {
                indent.push(if is_last { ' ' } else { '│' });
                indent.extend(link.chars().map(|_| ' '));
                open.push((below(node).peekable(), indent.len()));
            } else if below(node).next().is_some() {
                self.postponed.push_back(node);
                self.references += 1;
                write!(self.out, " … ⟨{}⟩", self.references)?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }
}
