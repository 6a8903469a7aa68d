//! The heads, feet, spines and links that a picture points out.
//!
//! In the child structure `(X a (S^ b X* c))` the spine runs X, S, X. It ends in the foot, and the head is as many
//! steps down it as the root's spine length says. Here that is one.

use bitvec::vec::BitVec;

use super::{
    direction::mostly_right_to_left,
    figure::{Figure, FigureKind},
    label::{has_italics, visible},
    matrix::FeatureMatrix,
    options::DrawOptions,
    scene::{Colour, Font, Lettering},
};
use crate::{
    rules::{Annotation, AttachmentSite, LeafRole},
    tree::{Node, Style, Tree},
};

/// A tree, with what a picture points out in it.
pub(super) struct Marked<'t> {
    pub tree: &'t Tree,
    pub kind: FigureKind,
    /// For each node, or empty.
    annotations: &'t [Annotation],
    /// The heads of child structures of two dimensions or more; in a 2-d tree, of rows of two siblings or more.
    pub heads: BitVec,
    /// The leaves that end the spines of 2-d structures, unless they are or become words: nothing hangs from those.
    feet: BitVec,
    /// Whether the link into a node is on the way from the root of a structure to its foot.
    pub spines: BitVec,
    /// The number that a phrase shares with its counterpart in the other language. Empty for a lone tree.
    pub links: Vec<Option<usize>>,
    /// Its first word is on the right.
    pub is_mirrored: bool,
    /// The links of its highest dimension run sideways, and not down.
    pub grows_sideways: bool,
    /// Its spine lengths and the arrows between its siblings are left out.
    pub is_simple: bool,
    /// Its labels are categories with features.
    has_features: bool,
    /// It is a sentence's tree, with room below each leaf.
    shows_empty_phrases: bool,
}

impl<'t> Marked<'t> {
    pub fn new(tree: &'t Tree, kind: FigureKind) -> Self {
        let none = BitVec::repeat(false, tree.len());
        let mut marked = Self {
            tree,
            kind,
            annotations: &[],
            heads: none.clone(),
            feet: none.clone(),
            spines: none,
            links: Vec::new(),
            is_mirrored: false,
            grows_sideways: false,
            is_simple: false,
            has_features: false,
            shows_empty_phrases: false,
        };
        if marked.is_ordinary() {
            let has_rows = |node: Node| FeatureMatrix::of(node.label()).is_some_and(|it| !it.rows.is_empty());
            // The grid of crossing branches has rows of one height.
            let has_room = kind == FigureKind::Whole && !marked.is_crossing();
            marked.has_features = has_room && tree.nodes().any(has_rows);
            marked.shows_empty_phrases = has_room && tree.nodes().any(Node::is_word);
        } else if kind != FigureKind::HeadlessLocalTree {
            marked.mark_structures();
        }
        marked
    }

    pub fn of_figure(figure: &'t Figure) -> Self {
        Self { annotations: &figure.annotations, ..Self::new(&figure.tree, figure.kind) }
    }

    /// Takes on the options that are about its layout and its marks.
    pub fn styled(self, options: &DrawOptions) -> Self {
        Self {
            grows_sideways: options.sideways && self.tree.dimension() > 2,
            is_simple: options.simple,
            ..self
        }
    }

    fn mark_structures(&mut self) {
        let tree = self.tree;
        if tree.root().spine_length() > 0 {
            self.mark_spine(tree.root(), tree.dimension());
        }
        for (dimension, root) in tree.nodes().flat_map(Node::successors) {
            let is_top_row = dimension == 2 && tree.dimension() == 2 && root.successor(1).is_some();
            if dimension > 2 || is_top_row {
                self.mark_spine(root, dimension - 1);
            }
        }
        self.feet &= !ends_in_word(tree);
    }

    fn mark_spine(&mut self, root: Node, dimension: usize) {
        let mut at = root;
        for next in root.spine(dimension) {
            // Rows of siblings are drawn with a line to each, so there the spine goes straight to the head.
            let entered = if dimension == 2 { next } else { at.successor(dimension).unwrap_or(next) };
            if dimension > 1 || self.tree.dimension() == 1 {
                self.spines.set(entered.index(), true);
            }
            at = next;
        }
        if dimension == 2 && at.index() != root.index() {
            self.feet.set(at.index(), true);
        }
        let head = root.spine(dimension).take(root.spine_length()).last().unwrap_or(root);
        self.heads.set(head.index(), true);
    }

    /// Whether it is a phrase-structure tree, with no heads and no dimensions to tell apart.
    pub fn is_ordinary(&self) -> bool {
        self.tree.style() != Style::Threaded
    }

    /// A string keeps its arrows even when it is simple, since it has no other links.
    pub fn has_sibling_arrows(&self) -> bool {
        !self.is_ordinary() && (!self.is_simple || self.tree.dimension() == 1)
    }

    pub fn shows_spine_length(&self, node: Node) -> bool {
        node.spine_length() > 0 && !self.is_simple && self.kind != FigureKind::HeadlessLocalTree
    }

    /// Whether its words, read off its leaves, are out of order.
    pub fn is_crossing(&self) -> bool {
        self.is_ordinary() && !self.leaves().filter_map(Node::position).is_sorted()
    }

    pub fn reads_right_to_left(&self) -> bool {
        let own_words = self.tree.nodes().filter(|node| node.is_word()).map(Node::label);
        let anchors = self.annotations.iter().flat_map(|annotation| &annotation.anchors).map(String::as_str);
        let mut words = own_words.chain(anchors).peekable();
        if words.peek().is_some() {
            return mostly_right_to_left(words);
        }
        // Threaded text does not say which nodes are words, and categories are often in Latin letters.
        mostly_right_to_left(self.tree.nodes().map(Node::label).filter(|label| !label.is_ascii()))
    }

    /// The nodes without children that the root and its 2-successors lead to, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'t>> {
        let mut open = vec![self.tree.root()];
        std::iter::from_fn(move || {
            loop {
                let node = open.pop()?;
                open.extend(node.successor(1));
                match node.successor(2) {
                    Some(child) => open.push(child),
                    None => return Some(node),
                }
            }
        })
    }

    pub fn annotation(&self, node: Node) -> Option<&'t Annotation> {
        self.annotations.get(node.index())
    }

    pub fn role(&self, node: Node) -> Option<LeafRole> {
        let given = self.annotation(node).and_then(|annotation| annotation.role);
        given.or(self.feet[node.index()].then_some(LeafRole::Foot))
    }

    pub fn site(&self, node: Node) -> Option<&'t AttachmentSite> {
        self.annotation(node)?.site.as_ref()
    }

    /// The words of a node of a derivation tree, if it has any.
    pub fn anchors(&self, node: Node) -> Option<Lettering> {
        let anchors = &self.annotation(node)?.anchors;
        (!anchors.is_empty()).then(|| word_lettering(&anchors.join(" ")))
    }

    /// What stands right below a node's label: its anchors, or ε if it is a phrase without words.
    pub fn second_line(&self, node: Node) -> Option<Lettering> {
        let is_empty_phrase = self.shows_empty_phrases && !node.is_word() && node.successor(2).is_none();
        let is_bare = is_empty_phrase && self.feature_rows(node).is_empty();
        self.anchors(node).or_else(|| is_bare.then(|| word_lettering("ε")))
    }

    /// What stands in brackets below the node's [lettering](Self::lettering).
    pub fn feature_rows(&self, node: Node) -> Vec<String> {
        self.matrix(node).map(|matrix| matrix.rows).unwrap_or_default()
    }

    fn matrix(&self, node: Node) -> Option<FeatureMatrix> {
        (self.has_features && !node.is_word()).then(|| FeatureMatrix::of(&visible(node.label())))?
    }

    /// Its label, with all that follows that on the same line.
    pub fn lettering(&self, node: Node) -> Lettering {
        let mut lettering = match self.matrix(node) {
            Some(matrix) => Lettering::new(matrix.category, Font::Plain, Colour::INK),
            None if node.is_word() => word_lettering(node.label()),
            None => Lettering::new(visible(node.label()), Font::Plain, Colour::INK),
        };
        if let Some(annotation) = self.annotation(node).filter(|it| !it.subscript.is_empty()) {
            lettering.subscript = visible(&annotation.subscript);
        }
        lettering.mark = self.role(node).map_or("", mark_of);
        lettering.note = self.note(node);
        lettering
    }

    /// Its adjoining constraint, the number of its link, or its spine length.
    fn note(&self, node: Node) -> String {
        if let Some(constraint) = self.annotation(node).and_then(|annotation| annotation.constraint) {
            return constraint.to_owned();
        }
        match self.links.get(node.index()) {
            Some(Some(number)) => format!("({number})"),
            _ if self.shows_spine_length(node) => format!("[{}]", node.spine_length()),
            _ => String::new(),
        }
    }

    /// All of the node on one line, such as `NP_0↓`, `S[1]^` or `verb[saw]`. As in brackets, a head that is the foot
    /// has only the star.
    pub fn plain(&self, node: Node) -> String {
        let Lettering { subscript, mark, note, .. } = self.lettering(node);
        let mut text = visible(node.label());
        if !subscript.is_empty() {
            text += &format!("_{subscript}");
        }
        if let Some(anchors) = self.anchors(node) {
            text += &format!("[{}]", anchors.text);
        }
        if self.annotation(node).is_some_and(|annotation| annotation.constraint.is_some()) {
            return format!("{text}{mark}@{note}");
        }
        let is_foot = self.role(node) == Some(LeafRole::Foot);
        let head = if self.heads[node.index()] && !is_foot { "^" } else { "" };
        format!("{text}{note}{mark}{head}")
    }
}

/// For each node, whether its spine ends in a word once every tree has taken its place. That is so of a leaf `NP` that
/// has `(NP Kim)` for its 3-successor: it is a substitution site, and no foot.
fn ends_in_word(tree: &Tree) -> BitVec {
    let mut ends = BitVec::repeat(false, tree.len());
    for node in tree.nodes().rev() {
        let higher = node.successors().filter(|&(dimension, _)| dimension > 2).map(|(_, root)| root);
        let leads_to_word = higher.chain(node.head(2)).any(|next| ends[next.index()]);
        ends.set(node.index(), leads_to_word || node.is_word() || node.label().is_empty());
    }
    ends
}

pub(super) fn mark_of(role: LeafRole) -> &'static str {
    match role {
        LeafRole::Foot => "*",
        LeafRole::Substitution => "↓",
        LeafRole::Anchor => "◇",
    }
}

fn word_lettering(word: &str) -> Lettering {
    Lettering::new(visible(word), if has_italics(word) { Font::Word } else { Font::Plain }, Colour::GREEN)
}
