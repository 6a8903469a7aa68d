//! A TAG as textbooks write it: words are leaves, so a tree needs no lexicon.
//!
//! ```text
//! tree sleeps: S { NP↓ VP { V { 'sleeps' } } }
//! ```
//!
//! Alto has no such trees. So a few things that mean little to Alto, such as `@OA`, have their textbook meaning in a
//! grammar that [shows the textbook style](shows_style) anywhere, whether or not it also has a lexicon. Which meaning
//! holds is known only when every file has been read.

use crate::{
    Numbered,
    features::NameId,
    tag::{Lexicon, NodeKind},
    text::{Place, Report},
};

/// Alto's constant for the empty string.
pub(super) const EMPTY_WORD: &str = "*E*";

/// Something whose meaning depends on whether the grammar is Alto's own.
#[derive(Debug)]
pub(super) struct Ambiguity {
    pub kind: AmbiguityKind,
    pub tree: usize,
    pub node: usize,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum AmbiguityKind {
    /// A leaf without a mark.
    Leaf { is_quoted: bool },
    /// An annotation other than `@NA`.
    Annotation,
}

/// Whether some leaf is a bare `ε`, which Alto cannot read, or a word in a tree that `needs_no_entry`, which Alto
/// would never use.
pub(super) fn shows_style(
    ambiguities: &[Ambiguity],
    lexicon: &Lexicon,
    needs_no_entry: impl Fn(usize) -> bool,
) -> bool {
    let categories = categories(lexicon);
    ambiguities.iter().any(|Ambiguity { kind, tree, node, place }| {
        let AmbiguityKind::Leaf { is_quoted } = *kind else { return false };
        let lacks_mark = !is_quoted && categories.contains(&lexicon.trees[*tree].nodes[*node].category);
        let is_word = !lacks_mark && place.text() != EMPTY_WORD;
        (!is_quoted && place.text() == "ε") || (is_word && needs_no_entry(*tree))
    })
}

/// The labels of the nodes that are not words.
fn categories(lexicon: &Lexicon) -> Numbered<Option<NameId>> {
    let nodes = lexicon.trees.iter().flat_map(|tree| &tree.nodes);
    nodes.filter(|node| !matches!(node.kind, NodeKind::Word(_))).map(|node| node.category).collect()
}

/// Gives the ambiguities their textbook meaning.
pub(super) fn read_as_textbook(ambiguities: &[Ambiguity], lexicon: &mut Lexicon, report: &mut Report) {
    let categories = categories(lexicon);
    for Ambiguity { kind, tree, node, place } in ambiguities {
        let node = &mut lexicon.trees[*tree].nodes[*node];
        let text = place.text();
        let message = match kind {
            AmbiguityKind::Leaf { is_quoted: false } if categories.contains(&node.category) => {
                format!(
                    "the leaf `{text}` is read as a word; write `{text}↓` to substitute here, `{text}*` for the foot, or `'{text}'` for the word"
                )
            }
            AmbiguityKind::Leaf { .. } => continue,
            AmbiguityKind::Annotation if text == "@OA" && node.adjoinable => {
                node.obligatory = true;
                continue;
            }
            AmbiguityKind::Annotation if text == "@OA" => {
                "`@OA` has no effect here, since nothing adjoins at a leaf".to_owned()
            }
            AmbiguityKind::Annotation => {
                format!("`{text}` has no effect; the annotations are `@NA`, `@OA` and `@SA(tree, ...)`")
            }
        };
        report.warning(place.clone(), message);
    }
}

/// Gives the ambiguities the meaning that they have in Alto.
pub(super) fn read_as_alto(ambiguities: &[Ambiguity], lexicon: &mut Lexicon, report: &mut Report) {
    for Ambiguity { kind, tree, node, place } in ambiguities {
        let text = place.text();
        let message = match kind {
            AmbiguityKind::Leaf { is_quoted } => {
                // Only a snapshot of an earlier release has a bare `ε` here.
                if text == "ε" && !is_quoted {
                    lexicon.trees[*tree].nodes[*node].kind = NodeKind::Word(lexicon.add_word(text));
                }
                format!("the leaf `{text}` has no `!`, `*` or `+`, so it is read as a word")
            }
            AmbiguityKind::Annotation => {
                let hint = "to force an adjunction, give the node a top and a bottom that clash";
                format!("`{text}` has no effect, as in Alto, which knows only `@NA`; {hint}")
            }
        };
        report.warning(place.clone(), message);
    }
}
