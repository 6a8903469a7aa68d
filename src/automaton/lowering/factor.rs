//! Binarises a child structure from its heads outwards: factors it into *moves*, each of which joins two values.
//!
//! A value with `levels` k is what a k-dimensional structure puts around something hung from its foot: a string
//! with holes of every level from 2 to k. A node's own value, which its line gives it, has d - 1 levels. The node
//! then wraps its successors from the highest dimension down, and keeps a level open only if it lies on the spine
//! of that dimension. Siblings join from the head outwards.
//!
//! In three dimensions, `(X a (S b F* c))` takes five moves. `_` is the hole of level 2, where the foot is:
//!
//! | move | level | joins | gives, if no node is expanded |
//! |---|---|---|---|
//! | 0 | 1 | `F` and its right sibling `c` | `_ c` |
//! | 1 | 1 | the left sibling `b` and move 0 | `b _ c` |
//! | 2 | 2 | `S` and, hung from its foot, move 1 | `b _ c` |
//! | 3 | 1 | the left sibling `a` and move 2 | `a b _ c` |
//! | 4 | 2 | `X` and, hung from its foot, move 3 | `a b _ c` |
//!
//! If `S` takes a line whose value is `p _ q`, move 2 gives `p b _ c q`. The words `a`, `b` and `c` are off the
//! spine, so they are taken with one level: as plain strings.

use crate::{Node, Tree};

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueOrigin {
    /// The own value of the node with this index.
    Own(usize),
    /// The result of the move with this index.
    Move(usize),
}

/// A value, with every hole above `levels` closed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MoveInput {
    pub origin: ValueOrigin,
    pub levels: usize,
}

/// How a move joins its two inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JoinSite {
    /// The second input is hung from the first in this dimension. In dimension 1 it simply follows.
    level: u8,
    /// The node whose successors are joined; none for the siblings of a 2-d automaton.
    parent: Option<u32>,
    /// The holes above `level` are the second input's, not the first's.
    pub second_is_head: bool,
}

impl JoinSite {
    pub fn new(level: usize, parent: Option<usize>, second_is_head: bool) -> Self {
        Self { level: level as u8, parent: parent.map(|node| node as u32), second_is_head }
    }

    pub fn level(self) -> usize {
        self.level.into()
    }

    pub fn parent(self) -> Option<usize> {
        self.parent.map(|node| node as usize)
    }
}

/// One join of two values.
pub(crate) struct Move {
    pub join_site: JoinSite,
    /// The outer value and the inner one, or the left sibling and the right one.
    pub inputs: [MoveInput; 2],
    /// How many levels the result has.
    pub levels: usize,
}

/// Each move comes after those it uses. If there are any, the last one gives the child structure's value.
pub(crate) fn factor(tree: &Tree) -> Vec<Move> {
    let top = (tree.dimension() - 1).max(1);
    let spines = spine_levels(tree, top);
    let own = |node: usize| MoveInput { origin: ValueOrigin::Own(node), levels: top };
    let mut finder = MoveFinder { values: (0..tree.len()).map(own).collect(), moves: Vec::new() };
    // Bottom-up, so that a node's successors have their values before it wraps them.
    for node in tree.nodes().rev() {
        finder.wrap_successors(node, spines[node.index()]);
    }
    finder.join_siblings(tree.root(), None);
    finder.moves
}

/// For each node, the highest dimension whose spine it is on. It is on the lower spines too.
///
/// In `(X a (S b F* c))` that is 2 for `X`, `S` and `F`, and 1 for the words.
fn spine_levels(tree: &Tree, top: usize) -> Vec<usize> {
    let mut levels = vec![1; tree.len()];
    levels[0] = top;
    for node in tree.nodes() {
        let own = levels[node.index()];
        for (dimension, successor) in node.successors() {
            let mut raise =
                |node: Node<'_>, level: usize| levels[node.index()] = level.max(levels[node.index()]);
            // The root of a structure is on that structure's own spine.
            raise(successor, dimension - 1);
            // A spine that reaches this node goes on through its head.
            if let Some(head) = node.head(dimension).filter(|_| dimension <= own) {
                raise(head, dimension);
            }
        }
    }
    levels
}

struct MoveFinder {
    /// Each node with all its successors but the next sibling.
    values: Vec<MoveInput>,
    moves: Vec<Move>,
}

impl MoveFinder {
    /// `spine_level` is the highest dimension whose spine the node is on.
    fn wrap_successors(&mut self, node: Node<'_>, spine_level: usize) {
        let parent = Some(node.index());
        let mut so_far = ValueOrigin::Own(node.index());
        // The holes above this level can never be filled, so the node's parent takes it with them closed.
        let mut open_levels = spine_level;
        for (level, successor) in node.successors().rev().filter(|&(level, _)| level > 1) {
            let inner = self.join_siblings(successor, parent);
            let outer = MoveInput { origin: so_far, levels: open_levels.max(level) };
            // On the spine, the hole that is filled opens again at the successor's foot. Off it, that hole is gone.
            let is_on_spine = level <= spine_level;
            let levels = if is_on_spine { open_levels.max(inner.levels) } else { level - 1 };
            let join_site = JoinSite::new(level, parent, inner.levels > level);
            so_far = self.add(Move { join_site, inputs: [outer, inner], levels }).origin;
            if is_on_spine {
                open_levels = levels;
            }
        }
        self.values[node.index()] = MoveInput { origin: so_far, levels: open_levels };
    }

    /// Starts from the head, adds the siblings to its right, and then those to its left.
    fn join_siblings(&mut self, first: Node<'_>, parent: Option<usize>) -> MoveInput {
        let siblings: Vec<_> =
            std::iter::once(first).chain(first.spine(1)).map(|node| self.values[node.index()]).collect();
        let head = if siblings.len() > 1 { first.spine_length() } else { 0 };
        let levels = siblings[head].levels;
        let mut value = siblings[head];
        for &right in &siblings[head + 1..] {
            value =
                self.add(Move { join_site: JoinSite::new(1, parent, false), inputs: [value, right], levels });
        }
        for &left in siblings[..head].iter().rev() {
            value =
                self.add(Move { join_site: JoinSite::new(1, parent, true), inputs: [left, value], levels });
        }
        value
    }

    fn add(&mut self, next: Move) -> MoveInput {
        let result = MoveInput { origin: ValueOrigin::Move(self.moves.len()), levels: next.levels };
        self.moves.push(next);
        result
    }
}
