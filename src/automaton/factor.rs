//! Factors a child structure, node by node, into moves that each join two values.
//!
//! A value with `levels` k is what a k-dimensional structure puts around something hung from its foot: a string
//! with holes of every level from 2 to k. A node's own value, which its line gives it, has d - 1 levels. The node
//! then wraps its successors from the highest dimension down, and keeps a level open only if it lies on the spine
//! of that dimension. Siblings join from the head outwards.

use crate::{Node, Tree};

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The own value of the node with this index.
    Own(usize),
    /// The result of the move with this index.
    Move(usize),
}

/// A value, with every hole above `levels` closed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Input {
    pub origin: Origin,
    pub levels: usize,
}

/// How a move joins its two inputs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Join {
    /// The second input is hung from the first in this dimension. In dimension 1 it simply follows.
    pub level: usize,
    /// The node whose successors are joined; none for the siblings of a 2-d automaton.
    pub parent: Option<usize>,
    /// The holes above `level` are the second input's, not the first's.
    pub second_is_head: bool,
}

pub(super) struct Move {
    pub join: Join,
    pub inputs: [Input; 2],
    pub levels: usize,
}

/// Each move comes after those it uses. If there are any, the last one gives the child structure's value.
pub(super) fn factor(tree: &Tree) -> Vec<Move> {
    let top = (tree.dimension() - 1).max(1);
    let spines = spine_levels(tree, top);
    let own = |node: usize| Input { origin: Origin::Own(node), levels: top };
    let mut factoring = Factoring { values: (0..tree.len()).map(own).collect(), moves: Vec::new() };
    for node in tree.nodes().rev() {
        factoring.wrap_successors(node, spines[node.index()]);
    }
    factoring.join_siblings(tree.root(), None);
    factoring.moves
}

/// For each node, the highest dimension whose spine it is on. It is on the lower spines too.
fn spine_levels(tree: &Tree, top: usize) -> Vec<usize> {
    let mut levels = vec![1; tree.len()];
    levels[0] = top;
    for node in tree.nodes() {
        let own = levels[node.index()];
        for (dimension, successor) in node.successors() {
            let mut raise =
                |node: Node<'_>, level: usize| levels[node.index()] = level.max(levels[node.index()]);
            raise(successor, dimension - 1);
            if let Some(head) = node.head(dimension).filter(|_| dimension <= own) {
                raise(head, dimension);
            }
        }
    }
    levels
}

struct Factoring {
    /// Each node with all its successors but the next sibling.
    values: Vec<Input>,
    moves: Vec<Move>,
}

impl Factoring {
    fn wrap_successors(&mut self, node: Node<'_>, spine_level: usize) {
        let parent = Some(node.index());
        let (mut origin, mut open) = (Origin::Own(node.index()), spine_level);
        for (level, successor) in node.successors().rev().filter(|&(level, _)| level > 1) {
            let inner = self.join_siblings(successor, parent);
            let outer = Input { origin, levels: open.max(level) };
            let levels = if level <= spine_level { open.max(inner.levels) } else { level - 1 };
            let join = Join { level, parent, second_is_head: inner.levels > level };
            origin = self.add(Move { join, inputs: [outer, inner], levels }).origin;
            if level <= spine_level {
                open = levels;
            }
        }
        self.values[node.index()] = Input { origin, levels: open };
    }

    fn join_siblings(&mut self, first: Node<'_>, parent: Option<usize>) -> Input {
        let siblings: Vec<_> =
            std::iter::once(first).chain(first.spine(1)).map(|node| self.values[node.index()]).collect();
        let head = if siblings.len() > 1 { first.spine_length() } else { 0 };
        let (mut value, levels) = (siblings[head], siblings[head].levels);
        for &right in &siblings[head + 1..] {
            value = self.add(Move {
                join: Join { level: 1, parent, second_is_head: false },
                inputs: [value, right],
                levels,
            });
        }
        for &left in siblings[..head].iter().rev() {
            value = self.add(Move {
                join: Join { level: 1, parent, second_is_head: true },
                inputs: [left, value],
                levels,
            });
        }
        value
    }

    fn add(&mut self, next: Move) -> Input {
        let result = Input { origin: Origin::Move(self.moves.len()), levels: next.levels };
        self.moves.push(next);
        result
    }
}
