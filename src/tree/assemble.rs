//! From written nodes to a tree, with every rule of structure checked.
//!
//! Each slot becomes a link in one dimension. Threaded text counts dimensions up from 1, and the external form counts
//! them down from the tree's own. So in two dimensions these are both `S` over `a` and `b`:
//!
//! ```text
//! threaded    S(~, a(b))          a is the 2-successor of S, and b is the 1-successor of a
//! external    S(a(~, b))
//! ```
//!
//! A d-successor is the root of a structure of dimension d - 1, so it can have no successor in a dimension below that.

use std::sync::Arc;

use super::{Draft, Finished, Notation, Tree, WrittenNode};
use crate::text::{Report, Source};

/// Makes a tree of written nodes, or reports why not. Nodes in threaded order keep their indices.
///
/// The root is held to the rules for a successor in `root_link`, which is 0 for a tree that stands alone.
pub(crate) fn assemble(
    source: &Arc<Source>,
    nodes: &[WrittenNode<'_>],
    notation: Notation,
    dimension: usize,
    root_link: usize,
    report: &mut Report,
) -> Option<Tree> {
    let mut draft = Draft::new(dimension);
    let mut links = vec![root_link; nodes.len()];
    let mut errors = Vec::new();
    let counts_down = matches!(notation, Notation::External | Notation::Heights);
    for (index, node) in nodes.iter().enumerate() {
        draft.add(&node.label);
        draft.set_spine(index, node.spine_length());
        draft.set_position(index, node.position);
        let Some((parent, slot)) = node.parent else { continue };
        let name = node.token;
        let parent_name = nodes[parent].token;
        if slot >= dimension {
            let place = match notation {
                Notation::Brackets | Notation::Penn => format!("the {}-successor", slot + 1),
                _ => format!("in slot {}", slot + 1),
            };
            let why = format!("`{name}` is {place} of `{parent_name}`, but the dimension is {dimension}");
            errors.push((name, why));
            links[index] = 0;
            continue;
        }
        links[index] = if counts_down { dimension - slot } else { slot + 1 };
        if draft.has_link(parent, links[index]) {
            errors.push((name, format!("`{parent_name}` already has a {}-successor", links[index])));
        }
        draft.link(parent, links[index], index);
        if links[index] + 1 < links[parent] {
            errors.push((parent_name, too_low(parent_name, links[parent], links[index], notation)));
        }
    }
    if let Some((_, why)) =
        errors.first_mut().filter(|_| notation == Notation::Threaded && seems_to_list_children(nodes))
    {
        *why = format!("{why}; {}", meaning_of_slots(nodes, root_link));
    }
    if let Some(node) = nodes.iter().find(|node| notation == Notation::Threaded && node.has_heights()) {
        errors = vec![(
            node.heights[0].1,
            "heights belong to the external form, but threaded text was expected".into(),
        )];
    }
    let finished = draft.finish(0);
    if errors.is_empty() {
        errors.extend(finished.shortened.iter().filter_map(|&(node, max)| spine_too_long(&nodes[node], max)));
    }
    if errors.is_empty() {
        check_heights(source, nodes, &finished, report);
        return Some(finished.tree);
    }
    errors.into_iter().for_each(|(text, why)| report.error(source.place(text), why));
    None
}

fn too_low(name: &str, link: usize, successor: usize, notation: Notation) -> String {
    let lowest = link - 1;
    let fix = match notation {
        Notation::Brackets if lowest > 2 => {
            let number = if lowest > 3 { format!("{lowest}:") } else { String::new() };
            format!("expected its tree in braces, as in `(X{{{number}(...)}})`")
        }
        Notation::Brackets => "expected it to be the parent, as in `(X a b)`".to_owned(),
        _ => format!("expected `~` in every dimension below {lowest}"),
    };
    format!(
        "`{name}` cannot have a {successor}-successor: as a {link}-successor it is the root of a \
         {lowest}-dimensional structure, so {fix}"
    )
}

fn spine_too_long<'a>(node: &WrittenNode<'a>, max: usize) -> Option<(&'a str, String)> {
    let (_, digits) = node.spine?;
    let name = node.token;
    Some((
        digits,
        format!("the spine length {digits} of `{name}` runs off its structure: expected at most {max}"),
    ))
}

fn check_heights(source: &Arc<Source>, nodes: &[WrittenNode<'_>], finished: &Finished, report: &mut Report) {
    if nodes.iter().all(|node| node.heights.is_empty()) {
        return;
    }
    let dimensions = finished.tree.dimension();
    for (heights, &origin) in finished.tree.heights().chunks(dimensions).zip(&finished.origins) {
        let node = &nodes[origin];
        for (&(written, digits), dimension) in node.heights.iter().zip((1..=dimensions).rev()) {
            let height = heights[dimension - 1] as usize;
            if written != height {
                let why = format!(
                    "the height of `{}` in dimension {dimension} is {height}, not {digits}",
                    node.token
                );
                report.warning(source.place(digits), why);
            }
        }
    }
}

/// Whether threaded text fills every slot, as it does if its writer took the slots for a list of children.
pub(crate) fn seems_to_list_children(nodes: &[WrittenNode<'_>]) -> bool {
    nodes.len() > 1 && nodes.iter().map(|node| node.slots).sum::<usize>() == nodes.len() - 1
}

/// What to tell that writer. `root_link` is as for [`assemble`].
pub(crate) fn meaning_of_slots(nodes: &[WrittenNode<'_>], root_link: usize) -> String {
    let fix = if root_link == 2 {
        "Here the children are a string, which can be written `(a b c)`".to_owned()
    } else {
        format!("For a node and its children, use brackets: `{}`", slots_as_children(nodes))
    };
    format!(
        "the slots of `{}(...)` are not its children: the first is its next sibling, the second its first child, \
         and so on by dimension, with `~` for none. {fix}",
        nodes[0].token
    )
}

/// `T(a,S(b))` as `(T a (S b))`.
fn slots_as_children(nodes: &[WrittenNode<'_>]) -> String {
    let mut text = String::new();
    let mut open = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        if let Some((parent, _)) = node.parent {
            while open.pop_if(|last| *last != parent).is_some() {
                text.push(')');
            }
            text.push(' ');
        }
        if node.slots > 0 {
            text.push('(');
            open.push(index);
        }
        text.push_str(node.token);
    }
    text + &")".repeat(open.len())
}
