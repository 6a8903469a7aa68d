//! A TAG as textbooks write it: words are leaves, and there is no lexicon.
//!
//! ```text
//! tree sleeps: S { NP↓ VP { V { 'sleeps' } } }
//! ```
//!
//! Alto has no such grammars. So a few things that mean little to Alto, and earn a warning beside a lexicon, have
//! their textbook meaning here. Which holds is known only when every file has been read.

use crate::{
    Numbered,
    features::NameId,
    tag::{Lexicon, NodeKind},
    text::{Place, Report},
};

/// Something whose meaning depends on whether the grammar has a lexicon.
#[derive(Debug)]
pub(super) struct Doubt {
    pub what: Doubtful,
    pub tree: usize,
    pub node: usize,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Doubtful {
    /// A leaf without a mark.
    Leaf { is_quoted: bool },
    /// An annotation other than `@NA`.
    Annotation,
}

/// Gives the doubts their textbook meaning.
pub(super) fn read_as_textbook(doubts: &[Doubt], lexicon: &mut Lexicon, report: &mut Report) {
    let nodes = lexicon.trees.iter().flat_map(|tree| &tree.nodes);
    let categories: Numbered<Option<NameId>> =
        nodes.filter(|node| !matches!(node.kind, NodeKind::Word(_))).map(|node| node.category).collect();
    for Doubt { what, tree, node, place } in doubts {
        let node = &mut lexicon.trees[*tree].nodes[*node];
        let text = place.text();
        let message = match what {
            Doubtful::Leaf { is_quoted: false } if categories.contains(&node.category) => {
                format!(
                    "the leaf `{text}` is read as a word; write `{text}↓` to substitute here, `{text}*` for the foot, or `'{text}'` for the word"
                )
            }
            Doubtful::Leaf { .. } => continue,
            Doubtful::Annotation if text == "@OA" && node.adjoinable => {
                node.obligatory = true;
                continue;
            }
            Doubtful::Annotation if text == "@OA" => {
                "`@OA` has no effect here, since nothing adjoins at a leaf".to_owned()
            }
            Doubtful::Annotation => format!("`{text}` has no effect; the annotations are `@NA` and `@OA`"),
        };
        report.warning(place.clone(), message);
    }
}

/// Gives the doubts the meaning that they have in Alto.
pub(super) fn read_as_alto(doubts: &[Doubt], lexicon: &mut Lexicon, report: &mut Report) {
    for Doubt { what, tree, node, place } in doubts {
        let text = place.text();
        let message = match what {
            Doubtful::Leaf { is_quoted } => {
                if text == "ε" && !is_quoted {
                    lexicon.trees[*tree].nodes[*node].kind = NodeKind::Word(lexicon.add_word(text));
                }
                format!("the leaf `{text}` has no `!`, `*` or `+`, so it is read as a word")
            }
            Doubtful::Annotation => {
                let hint = "to force an adjunction, give the node a top and a bottom that clash";
                format!("`{text}` has no effect, as in Alto, which knows only `@NA`; {hint}")
            }
        };
        report.warning(place.clone(), message);
    }
}
