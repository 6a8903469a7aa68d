//! Items and the steps that conclude them, as the blog prints them.

use std::{fmt, ops::Range};

use crate::tree::Label;

/// A claim that a node yields some spans of the sentence. It prints as `[S,4,5,~,~,3,True]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// The node's label.
    pub label: String,
    /// The start and the end of each of the node's 2^(d-2) strings, or `None` where there are no words.
    /// A closed item is one string, with the first position and the last.
    pub positions: Vec<Option<usize>>,
    /// The id of the local tree that the node is a child in. The root has none.
    pub local_tree: Option<String>,
    /// Whether a d-successor may still be attached.
    pub flag: bool,
    /// The node's index in the parse's tree.
    pub(crate) node: Option<usize>,
}

/// One line of a derivation. It prints as `12) [S,4,5,~,~,3,True] (I2,5,9)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Counted from 1.
    pub number: usize,
    /// What it concludes.
    pub item: Item,
    /// `A1` or `A2`; `I1` to `I15` in three dimensions; else `left`, `right`, `unary`, `wrap` or `lift`.
    pub rule: &'static str,
    /// The numbers of its premises, in the blog's order.
    pub from: Vec<usize>,
}

impl Item {
    pub(super) fn text(&self, position: impl Fn(usize) -> String, flag: &str) -> String {
        let positions: Vec<_> =
            self.positions.iter().map(|at| at.map_or("~".to_owned(), &position)).collect();
        let label = Label::bare(&self.label);
        format!("[{label},{},{},{flag}]", positions.join(","), self.local_tree.as_deref().unwrap_or("~"))
    }

    pub(super) fn flag_text(&self) -> &'static str {
        if self.flag { "True" } else { "False" }
    }

    /// The stretches of a sentence of `length` words that it yields.
    pub(crate) fn spans(&self, length: usize) -> Vec<Range<usize>> {
        let ends: Vec<usize> = self.positions.iter().flatten().copied().collect();
        ends.chunks(2).map(|span| span[0]..span.get(1).copied().unwrap_or(length)).collect()
    }

    pub(super) fn worded_sides(&self) -> WordedSides {
        match (self.positions[0], self.positions[self.positions.len() - 1]) {
            (None, None) => WordedSides::Neither,
            (Some(_), None) => WordedSides::Left,
            (None, Some(_)) => WordedSides::Right,
            (Some(_), Some(_)) => WordedSides::Both,
        }
    }
}

/// On which sides of its foot an item has a span. A closed item that has words counts as having both.
#[derive(Clone, Copy)]
pub(super) enum WordedSides {
    Neither,
    Left,
    Right,
    Both,
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(|at| at.to_string(), self.flag_text()))
    }
}

impl Step {
    pub(crate) fn unnumbered(&self) -> String {
        let premises: String = self.from.iter().map(|premise| format!(",{premise}")).collect();
        format!("{} ({}{premises})", self.item, self.rule)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}) {}", self.number, self.unnumbered())
    }
}
