//! Takes out the lemmas that some treebanks write with their words.
//!
//! | written | as in |
//! |---|---|
//! | `(N owls owl)` | CESS |
//! | `(N owls (lemma owl))` | Greynir |
//! | `(N owls-owl)` | IcePaHC |
//!
//! All three become `(N owls)`. Each is a guess from the content of the file, so each gives a warning.

use super::{
    raw_tree::{RawNode, RawTree},
    sample::innermost_brackets,
    window::LineWindow,
};
use crate::{
    Numbered, Result,
    treebank::labels::{EMPTY_ELEMENT, is_empty_element},
};

const LEMMA: &str = "lemma";
/// Greynir's other notes on a word: its parts, and what an abbreviation stands for.
const EXPANSIONS: [&str; 2] = ["exp_seg", "exp_abbrev"];
/// The share of a file's words that must fit a convention. Every treebank has some errors.
const MIN_FITTING_SHARE: f64 = 0.9;
/// A file with fewer different words may well be the trees of a toy grammar, such as `(S (A a a) (B b b))`.
const MIN_DIFFERENT_WORDS: usize = 8;

/// Where a file has its lemmas. Each is settled at the first tree that suggests it.
#[derive(Default)]
pub(super) struct LemmaConventions {
    are_below: bool,
    are_beside: Option<bool>,
    are_after_hyphens: Option<bool>,
}

impl LemmaConventions {
    /// Leaves the words to be numbered again.
    pub fn drop_lemmas(
        &mut self,
        raw_tree: &mut RawTree,
        is_historical: bool,
        window: &mut LineWindow,
    ) -> Result<()> {
        if self.are_below || has_lemma_nodes(raw_tree) {
            if !std::mem::replace(&mut self.are_below, true) {
                let lemma = raw_tree.nodes.iter().find(|node| is_lemma_node(node));
                let at = lemma.map_or(raw_tree.place_of(None), |lemma| lemma.at.clone());
                window.warn(at, "each `(lemma ...)` below a word's tag is left out");
            }
            raw_tree.drop_subtrees(|node| {
                is_lemma_node(node) || !node.is_word() && EXPANSIONS.contains(&&*node.label)
            });
            merge_sibling_words(raw_tree, |word, next| word.extend(["_", next]));
            return Ok(());
        }
        if self.are_beside.is_none() && suggests_pairs(raw_tree) {
            self.are_beside = Some(detect_lemmas_beside(raw_tree, window)?);
        }
        if self.are_beside == Some(true) {
            merge_sibling_words(raw_tree, |_word, _lemma| {});
        }
        if is_historical && self.are_after_hyphens.is_none() && suggests_hyphens(raw_tree) {
            self.are_after_hyphens = Some(detect_lemmas_after_hyphens(raw_tree, window)?);
        }
        if self.are_after_hyphens == Some(true) {
            for number in 0..raw_tree.nodes.len() {
                let node = &raw_tree.nodes[number];
                if let Some(hyphen) = lemma_hyphen(&node.label).filter(|_| is_overt(node, raw_tree)) {
                    raw_tree.nodes[number].label.truncate(hyphen);
                }
            }
        }
        Ok(())
    }
}

fn is_lemma_node(node: &RawNode) -> bool {
    !node.is_word() && node.label == LEMMA
}

fn is_overt(node: &RawNode, raw_tree: &RawTree) -> bool {
    node.is_word() && raw_tree.nodes[node.parent].label != EMPTY_ELEMENT
}

fn overt_words(raw_tree: &RawTree) -> impl Iterator<Item = &RawNode> + Clone {
    raw_tree.nodes.iter().filter(|node| is_overt(node, raw_tree))
}

/// Whether at least half of the tags have a lemma below them. Punctuation has none.
fn has_lemma_nodes(raw_tree: &RawTree) -> bool {
    if !raw_tree.nodes.iter().any(is_lemma_node) {
        return false;
    }
    let children = raw_tree.child_counts();
    let is_note = |node: &RawNode| is_lemma_node(node) || EXPANSIONS.contains(&&*node.label);
    let tags =
        raw_tree.nodes.iter().zip(&children).filter(|(node, children)| children.words > 0 && !is_note(node));
    let lemmas =
        raw_tree.nodes.iter().filter(|node| is_lemma_node(node) && children[node.parent].words > 0).count();
    lemmas > 0 && 2 * lemmas >= tags.count()
}

/// Leaves the first of each run of words below one node, after it has been given each of the others to `absorb`.
fn merge_sibling_words(raw_tree: &mut RawTree, absorb: fn(&mut String, &str)) {
    let mut is_kept = vec![true; raw_tree.nodes.len()];
    let mut first = 0;
    for (number, is_kept) in is_kept.iter_mut().enumerate().skip(1) {
        let (before, after) = raw_tree.nodes.split_at_mut(number);
        let word = &mut before[first];
        let next = &after[0];
        if word.is_word() && next.is_word() && word.parent == next.parent {
            absorb(&mut word.label, &next.label);
            *is_kept = false;
        } else {
            first = number;
        }
    }
    raw_tree.retain(is_kept);
}

/// Whether the words come in twos, and the tree is a treebank's or has what may be a lemma.
fn suggests_pairs(raw_tree: &RawTree) -> bool {
    let mut words = overt_words(raw_tree).peekable();
    let mut has_alike_pair = false;
    let is_empty = words.peek().is_none();
    while let Some(word) = words.next() {
        let Some(second) = words.next_if(|next| next.parent == word.parent) else { return false };
        has_alike_pair |= are_alike(&word.label, &second.label);
    }
    !is_empty && (raw_tree.provenance.has_added_root || has_alike_pair)
}

/// Whether the second word of each pair is a lemma. `(NP the owl)` has the same shape.
fn detect_lemmas_beside(raw_tree: &RawTree, window: &mut LineWindow) -> Result<bool> {
    let mut leaves = innermost_brackets(window.look_ahead(raw_tree.place_of(None).start)?);
    leaves.retain(|tokens| !tokens.last().is_some_and(|word| is_empty_element(word, true)));
    let pairs: Vec<_> =
        leaves.iter().filter(|tokens| tokens.len() == 3).map(|tokens| (tokens[1], tokens[2])).collect();
    if pairs.is_empty() || (pairs.len() as f64) < MIN_FITTING_SHARE * leaves.len() as f64 {
        return Ok(false);
    }
    let alike = pairs.iter().filter(|(word, second)| are_alike(word, second)).count();
    let different_words = Numbered::from_iter(pairs.iter().map(|(word, _)| word)).len();
    // `treefold parse` never prints a root without a label, so with such a root less evidence is needed.
    let is_treebank = raw_tree.provenance.has_added_root;
    let are_lemmas = match is_treebank {
        true => 4 * alike >= pairs.len(),
        false => 2 * alike >= pairs.len() && different_words >= MIN_DIFFERENT_WORDS,
    };
    let at = overt_words(raw_tree).nth(1).map_or(raw_tree.place_of(None), |second| second.at.clone());
    if are_lemmas {
        window.warn(at, "each tag has two words; the second is taken for a lemma, and left out");
    } else if is_treebank {
        window.warn(at, "each tag has two words, and both are read; if the second is a lemma, take it out");
    }
    Ok(are_lemmas)
}

/// Whether two words begin alike, as a word and its lemma mostly do.
fn are_alike(word: &str, lemma: &str) -> bool {
    fn start(word: &str) -> impl Iterator<Item = char> {
        word.chars().flat_map(char::to_lowercase).take(2)
    }
    start(word).eq(start(lemma))
}

fn suggests_hyphens(raw_tree: &RawTree) -> bool {
    let words = overt_words(raw_tree);
    2 * words.clone().filter(|word| lemma_hyphen(&word.label).is_some()).count() > words.count()
}

/// Whether nearly every word has a lemma after a hyphen.
fn detect_lemmas_after_hyphens(raw_tree: &RawTree, window: &mut LineWindow) -> Result<bool> {
    let leaves = innermost_brackets(window.look_ahead(raw_tree.place_of(None).start)?);
    let words = leaves.iter().filter_map(|tokens| tokens.get(1)).filter(|word| !word.starts_with(['*', '0']));
    let hyphenated = words.clone().filter(|word| lemma_hyphen(word).is_some()).count();
    // One word with a hyphen proves nothing.
    let are_lemmas = hyphenated > 1 && hyphenated as f64 >= MIN_FITTING_SHARE * words.count() as f64;
    if are_lemmas {
        let at = overt_words(raw_tree).next().map_or(raw_tree.place_of(None), |word| word.at.clone());
        window.warn(at, "each word has a hyphen; what follows it is taken for a lemma, and left out");
    }
    Ok(are_lemmas)
}

/// Where the hyphen before the lemma stands. A word's own hyphens come again in its lemma, so it is the middle one.
fn lemma_hyphen(text: &str) -> Option<usize> {
    let inner = text.match_indices('-').map(|(at, _)| at).filter(|&at| at > 0 && at + 1 < text.len());
    inner.clone().nth(inner.count() / 2)
}
