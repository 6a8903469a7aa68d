//! What the page's script needs to know of each node of a pane.

use std::{fmt, ops::Range};

use crate::{
    draw::{
        figure::FigureKind,
        label::visible,
        marked::Marked,
        walk::{below, owners},
    },
    rules::LeafRole,
    tree::Node,
};

/// A node's description quotes no more of another node's label, so that the page stays linear in the size of the tree.
const MAX_LABEL_CHARACTERS: usize = 40;

/// It prints as `[name, owner or -1, start, end]`.
pub(super) struct PageNode {
    /// The same node has the same name in every pane.
    pub name: usize,
    /// The node whose child structure holds it.
    owner: Option<usize>,
    below: Range<usize>,
    /// What the page says when it is pointed at. It is one line.
    pub meaning: String,
}

/// Numbers the nodes from `first`. Those below a node are consecutive, as threaded text names its siblings first.
pub(super) fn describe(marked: &Marked, first: usize) -> Vec<PageNode> {
    let tree = marked.tree;
    let mut ends = vec![0; tree.len()];
    for node in tree.nodes().rev() {
        ends[node.index()] =
            node.successors().last().map_or(node.index() + 1, |(_, last)| ends[last.index()]);
    }
    let described = |(node, owner): (Node, Option<usize>)| {
        let end = ends[node.index()];
        let start = below(node).next().map_or(end, |(_, next)| next.index());
        PageNode {
            name: first + node.index(),
            owner: owner.map(|owner| first + owner),
            below: first + start..first + end,
            meaning: meaning(marked, node, owner.map(|owner| tree.at(owner))),
        }
    };
    tree.nodes().zip(owners(tree)).map(described).collect()
}

fn meaning(marked: &Marked, node: Node, owner: Option<Node>) -> String {
    let label = visible(node.label());
    let owner = owner.map(|owner| shortened(owner.label()));
    if marked.kind == FigureKind::Derivation {
        let anchors = marked.anchors(node).map(|it| format!(", with “{}”,", it.text)).unwrap_or_default();
        let Some((site, owner)) = marked.site(node).zip(owner) else {
            return format!("The tree {label}{anchors} starts the derivation.");
        };
        let attached = if site.is_adjunction { "adjoined" } else { "substituted" };
        let place =
            if site.address == "0" { "the root".to_owned() } else { format!("node {}", site.address) };
        return format!("The tree {label}{anchors} is {attached} at {place} of {owner}.");
    }
    let kind = if node.is_word() { "a word" } else { "a node" };
    let mut meaning = match owner {
        None if node.index() == 0 => format!("{label} is the root."),
        None => format!("{label} is {kind} of the outermost structure."),
        Some(owner) if marked.is_ordinary() => format!("{label} is {kind} below {owner}."),
        Some(owner) => format!("{label} is {kind} in the child structure of {owner}."),
    };
    if marked.role(node) == Some(LeafRole::Foot) {
        meaning += " It is a foot: a spine ends here.";
    }
    if marked.heads[node.index()] {
        meaning += " It is the head of its structure.";
    }
    if marked.shows_spine_length(node) {
        let steps = if node.spine_length() == 1 { "step" } else { "steps" };
        meaning += &format!(" [{0}] says that a head is {0} {steps} on from it.", node.spine_length());
    }
    for (dimension, root) in node.successors().filter(|&(dimension, _)| dimension > 2) {
        meaning +=
            &format!(" Projection puts its {dimension}-successor {} in its place.", shortened(root.label()));
    }
    meaning
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(MAX_LABEL_CHARACTERS) {
        Some((end, _)) => visible(&label[..end]) + "…",
        None => visible(label),
    }
}

impl fmt::Display for PageNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let owner = self.owner.map_or(-1, |owner| owner as i64);
        write!(f, "[{},{owner},{},{}]", self.name, self.below.start, self.below.end)
    }
}
