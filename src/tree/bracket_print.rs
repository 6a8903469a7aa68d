//! Writes a tree of any dimension in brackets, with marks in place of the spine lengths that they imply.
//!
//! `X[1](~,a[1](Y))` is `(X a Y*)`: its spine leads to `Y`, and that says what both lengths are. With `X[0]` the head is
//! no longer the foot, and it is `(X^ a Y*)`. A length that is on no such spine stays in square brackets.

use std::fmt::{self, Write};

use super::{
    Label, Node, Tree,
    bracket_syntax::{is_plain_in_brackets, split_marks},
};

/// What stands after a node's label.
#[derive(Clone, Copy, Default)]
struct PrintedMarks {
    is_foot: bool,
    is_head: bool,
    implies_spine: bool,
}

/// What is yet to be written.
enum BracketTask<'t> {
    Text(&'static str),
    OpenBrace {
        dimension: usize,
    },
    /// The root of a 2-d tree, which has brackets even without children.
    Root(Node<'t>),
    /// A node and its later siblings, each after a space.
    Siblings(Node<'t>),
}

pub(super) fn write(tree: &Tree, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let marks = marks(tree);
    let mut tasks = if tree.root().successor(1).is_some() || tree.dimension() == 1 {
        vec![BracketTask::Text(")"), BracketTask::Siblings(tree.root()), BracketTask::Text("(~")]
    } else {
        vec![BracketTask::Root(tree.root())]
    };
    while let Some(task) = tasks.pop() {
        match task {
            BracketTask::Text(text) => out.write_str(text)?,
            BracketTask::OpenBrace { dimension: 3 } => out.write_char('{')?,
            BracketTask::OpenBrace { dimension } => write!(out, "{{{dimension}:")?,
            BracketTask::Root(node) => begin(node, true, marks[node.index()], &mut tasks, out)?,
            BracketTask::Siblings(node) => {
                out.write_char(' ')?;
                tasks.extend(node.successor(1).map(BracketTask::Siblings));
                begin(node, node.successor(2).is_some(), marks[node.index()], &mut tasks, out)?;
            }
        }
    }
    Ok(())
}

/// Writes a node's label, and leaves tasks for its successors above dimension 1.
fn begin<'t>(
    node: Node<'t>,
    in_brackets: bool,
    marks: PrintedMarks,
    tasks: &mut Vec<BracketTask<'t>>,
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if in_brackets {
        out.write_char('(')?;
        tasks.push(BracketTask::Text(")"));
    }
    write_label(node.label(), out)?;
    if node.spine_length() > 0 && !marks.implies_spine {
        write!(out, "[{}]", node.spine_length())?;
    }
    if marks.is_foot {
        out.write_char('*')?;
    } else if marks.is_head {
        out.write_char('^')?;
    }
    tasks.extend(node.successor(2).map(BracketTask::Siblings));
    for (dimension, root) in node.successors().filter(|&(dimension, _)| dimension > 2) {
        tasks.extend([BracketTask::Text("}"), BracketTask::Root(root), BracketTask::OpenBrace { dimension }]);
    }
    Ok(())
}

fn write_label(text: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    // In a line of an automaton, `#` would begin a comment and `@` a weight.
    let is_plain = !text.is_empty()
        && !text.starts_with(['~', '#', '@'])
        && text.chars().all(is_plain_in_brackets)
        && split_marks(text, 1).0 == text;
    if is_plain { out.write_str(text) } else { write!(out, "{}", Label { text, always_quoted: true }) }
}

/// Marks the foot of each 2-d tree that has a spine length on its spine, and its head if that is another node.
fn marks(tree: &Tree) -> Vec<PrintedMarks> {
    let mut marks = vec![PrintedMarks::default(); tree.len()];
    let inner_roots = tree.nodes().flat_map(Node::successors).filter(|&(dimension, _)| dimension > 2);
    let roots = inner_roots.map(|(_, root)| root).chain([tree.root()]);
    for root in roots.filter(|root| root.successor(1).is_none() && root.successor(2).is_some()) {
        let spine: Vec<_> = std::iter::once(root).chain(root.spine(2)).collect();
        let with_spine_lengths =
            || std::iter::once(root).chain(spine.iter().filter_map(|node| node.successor(2)));
        if with_spine_lengths().any(|node| node.spine_length() > 0) {
            with_spine_lengths().for_each(|node| marks[node.index()].implies_spine = true);
            marks[spine[root.spine_length()].index()].is_head = true;
            marks[spine[spine.len() - 1].index()].is_foot = true;
        }
    }
    marks
}
