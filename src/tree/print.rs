//! The canonical text of a tree.

use std::fmt::{self, Write};

use super::{Label, Node, Style, Tree, bracket_print, brackets};

/// A way to write a tree of any dimension.
///
/// ```
/// use treefold::{Notation, Tree};
///
/// let tree: Tree = "(X a X*)".parse()?;
/// assert_eq!(tree.display(Notation::Threaded).to_string(), "X[1](~,a[1](X,~))");
/// assert_eq!(tree.display(Notation::Brackets).to_string(), "(X a X*)");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `A(~,B(C,~))`: a slot for each dimension, from 1 up.
    #[default]
    Threaded,
    /// `A(B(~,C))`: slots from the highest dimension down, as far as the node could have a successor.
    External,
    /// `A<1>(B<0,1>(~,C<0,0>))`: external, with the node's height in each slot's dimension.
    Heights,
    /// `(A B C*)`: a parent and then its children, with `*` on the foot, and higher successors in braces.
    Brackets,
    /// `(A B C)`, as treebanks have it, with no marks. A tree of more dimensions prints as its projection to two.
    Penn,
}

/// Threaded text, or the brackets that the tree's grammar format is known by.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.style {
            Style::Threaded => self.display(Notation::Threaded).fmt(f),
            Style::Penn | Style::Discbracket => brackets::write(self, f),
        }
    }
}

impl Tree {
    /// The tree's canonical text in a notation.
    pub fn display(&self, notation: Notation) -> impl fmt::Display {
        // A line that began with `#` would be read back as a comment.
        self.display_quoting(notation, |node| node.index() == 0 && node.label().starts_with('#'))
    }

    /// The same, with quotes also around the labels of the nodes that `quote` picks.
    pub(crate) fn display_quoting(
        &self,
        notation: Notation,
        quote: impl Fn(Node<'_>) -> bool,
    ) -> impl fmt::Display {
        let heights = if notation == Notation::Heights { self.heights() } else { Vec::new() };
        SlotPrinter { tree: self, notation, heights, quote }
    }

    /// Each node's height in dimensions 1 to d, node after node.
    pub(super) fn heights(&self) -> Vec<u32> {
        let mut heights = vec![0; self.len() * self.dimension];
        for node in self.nodes().rev() {
            for (link, successor) in node.successors() {
                for dimension in link..=self.dimension {
                    let slot = |node: Node<'_>| node.index() * self.dimension + dimension - 1;
                    let through = heights[slot(successor)] + u32::from(dimension == link);
                    heights[slot(node)] = through.max(heights[slot(node)]);
                }
            }
        }
        heights
    }
}

struct SlotPrinter<'t, Q> {
    tree: &'t Tree,
    notation: Notation,
    heights: Vec<u32>,
    quote: Q,
}

/// A node whose slots are being written.
struct OpenSlots<'t> {
    node: Node<'t>,
    slots: usize,
    written: usize,
}

impl<'t, Q: Fn(Node<'_>) -> bool> SlotPrinter<'t, Q> {
    fn dimension_of(&self, slot: usize) -> usize {
        if self.notation == Notation::Threaded { slot + 1 } else { self.tree.dimension - slot }
    }

    /// Writes what precedes the slots of a node that can have no successor below `lowest`.
    fn begin(
        &self,
        node: Node<'t>,
        lowest: usize,
        f: &mut fmt::Formatter<'_>,
    ) -> Result<Option<OpenSlots<'t>>, fmt::Error> {
        let dimensions = self.tree.dimension;
        let slots = if self.notation == Notation::Threaded { dimensions } else { dimensions + 1 - lowest };
        fmt::Display::fmt(&Label { text: node.label(), always_quoted: (self.quote)(node) }, f)?;
        if node.spine_length() > 0 {
            write!(f, "[{}]", node.spine_length())?;
        }
        if self.notation == Notation::Heights {
            for slot in 0..slots {
                let height = self.heights[node.index() * dimensions + self.dimension_of(slot) - 1];
                write!(f, "{}{height}", if slot == 0 { '<' } else { ',' })?;
            }
            f.write_char('>')?;
        }
        Ok(node.successors().next().map(|_| OpenSlots { node, slots, written: 0 }))
    }
}

impl<Q: Fn(Node<'_>) -> bool> fmt::Display for SlotPrinter<'_, Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.notation {
            Notation::Brackets => return bracket_print::write(self.tree, f),
            Notation::Penn => return brackets::write(&self.tree.plain(""), f),
            Notation::Threaded | Notation::External | Notation::Heights => {}
        }
        let root = self.tree.root();
        let mut open = Vec::from_iter(self.begin(root, root.lowest_dimension(), f)?);
        while let Some(OpenSlots { node, slots, written }) = open.last_mut() {
            if written == slots {
                f.write_char(')')?;
                open.pop();
                continue;
            }
            f.write_char(if *written == 0 { '(' } else { ',' })?;
            let dimension = self.dimension_of(*written);
            *written += 1;
            match node.successor(dimension) {
                Some(successor) => open.extend(self.begin(successor, (dimension - 1).max(1), f)?),
                None => f.write_char('~')?,
            }
        }
        Ok(())
    }
}
