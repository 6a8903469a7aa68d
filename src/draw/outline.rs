//! A tree of any dimension and size as indented text, a node a line.

use std::{collections::VecDeque, fmt};

use super::{
    joined,
    marked::Marked,
    walk::{below, row},
};
use crate::tree::Node;

/// What lies deeper is continued further down, so that the text stays linear in the size of the tree.
const DEEPEST: usize = 16;

struct Outline<'a, 'f, 't> {
    marked: &'a Marked<'t>,
    out: &'a mut fmt::Formatter<'f>,
    postponed: VecDeque<Node<'t>>,
    references: usize,
}

pub(super) fn write(out: &mut fmt::Formatter<'_>, marked: &Marked) -> fmt::Result {
    let root = marked.tree.root();
    if marked.tree.dimension() == 1 {
        return writeln!(out, "{}", joined(row(root).map(|node| marked.plain(node)), " → "));
    }
    let mut outline = Outline { marked, out, postponed: VecDeque::new(), references: 0 };
    row(root).try_for_each(|node| outline.write_from(node))?;
    let mut reference = 0;
    while let Some(node) = outline.postponed.pop_front() {
        reference += 1;
        write!(outline.out, "\n⟨{reference}⟩ ")?;
        outline.write_from(node)?;
    }
    Ok(())
}

impl<'t> Outline<'_, '_, 't> {
    fn write_from(&mut self, top: Node<'t>) -> fmt::Result {
        writeln!(self.out, "{}", self.marked.plain(top))?;
        let mut indent = String::new();
        let mut open = vec![(below(top).peekable(), 0)];
        while let Some((rest, margin)) = open.last_mut() {
            indent.truncate(*margin);
            let Some((dimension, node)) = rest.next() else {
                open.pop();
                continue;
            };
            let (branch, trunk) =
                if rest.peek().is_some() { (['├', '╞'], '│') } else { (['└', '╘'], ' ') };
            let link = if dimension == 2 {
                format!("{}─", branch[0])
            } else {
                format!("{}═{dimension}═", branch[1])
            };
            write!(self.out, "{indent}{link} ")?;
            if let Some(position) = node.position().filter(|_| self.marked.is_ordinary()) {
                write!(self.out, "{position}=")?;
            }
            write!(self.out, "{}", self.marked.plain(node))?;
            if open.len() < DEEPEST {
                indent.push(trunk);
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
