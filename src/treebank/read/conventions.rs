//! Brings the conventions of particular treebanks to those of the Penn Treebank.
//!
//! | written | read | as in |
//! |---|---|---|
//! | `( (IP ...) (ID a,1))` | `( (IP ...))` | the Penn historical corpora |
//! | `(NP *pro*)` | `(NP (-NONE- *pro*))` | the same |
//! | `(S ... (.))` | `(S ... (. .))` | Floresta |
//! | `(NN (barn owl))` | `(NN barn_owl)` | the Indonesian treebank |
//!
//! Most of these are also sound trees of some grammar: `(ID x)` may be an identifier. So a convention applies only to a
//! file that shows signs of it. `lemmas` has those that add lemmas.

use super::{
    lemmas::LemmaConventions,
    raw_tree::{ROOT, RawNode, RawTree},
    sample::innermost_brackets,
    window::LineWindow,
};
use crate::{
    Result,
    treebank::labels::{EMPTY_ELEMENT, METADATA, is_empty_element, is_punctuation, without_functions},
};

/// How the labels of clauses begin in the historical corpora.
const HISTORICAL_CLAUSES: [&str; 2] = ["IP-MAT", "IP-SUB"];
/// Tags below which `0` and `*` are words.
const LITERAL_TAGS: [&str; 12] = ["NUM", "CD", "LS", "N", "NN", "NNP", "NPR", "FW", "SYM", "PU", "Z", "*"];

/// What has been learnt about a file from its trees so far.
#[derive(Default)]
pub(super) struct Conventions {
    is_historical: bool,
    /// Whether each word has brackets of its own. It is settled at the first tree that suggests so.
    brackets_its_words: Option<bool>,
    has_warned_of_lone_word: bool,
    has_warned_of_meta: bool,
    lemmas: LemmaConventions,
}

impl Conventions {
    /// Rewrites a tree in Penn brackets. False if nothing but metadata was in it.
    pub fn apply(&mut self, raw_tree: &mut RawTree, window: &mut LineWindow) -> Result<bool> {
        self.is_historical = self.is_historical || is_historical(raw_tree, &window.name);
        if self.is_historical && !self.drop_metadata(raw_tree, window) {
            return Ok(false);
        }
        self.read_lone_words(raw_tree, window)?;
        let has_bare_empties = self.is_historical || self.brackets_its_words == Some(true);
        tag_empty_elements(raw_tree, has_bare_empties);
        self.lemmas.drop_lemmas(raw_tree, self.is_historical, window)?;
        raw_tree.number_words();
        Ok(true)
    }

    /// False if nothing is left.
    fn drop_metadata(&mut self, raw_tree: &mut RawTree, window: &mut LineWindow) -> bool {
        if !self.has_warned_of_meta
            && let Some(phrase) = phrase_in_meta(raw_tree)
        {
            self.has_warned_of_meta = true;
            window.warn(
                phrase.at.clone(),
                "the words below `META` are left out, here and in the rest of the file",
            );
        }
        let nodes = raw_tree.nodes.len();
        raw_tree.drop_subtrees(is_metadata);
        let is_emptied = raw_tree.nodes.len() < nodes && raw_tree.words().next().is_none();
        !is_emptied && !is_metadata(&raw_tree.nodes[ROOT])
    }

    /// Makes words of what is written as `(word)`.
    fn read_lone_words(&mut self, raw_tree: &mut RawTree, window: &mut LineWindow) -> Result<()> {
        if self.brackets_its_words != Some(true)
            && !raw_tree.nodes.iter().any(|node| node.is_alone_in_brackets)
        {
            return Ok(());
        }
        let children = raw_tree.child_counts();
        let is_below_tag = |node: &RawNode| node.is_alone_in_brackets && children[node.parent].total() == 1;
        if self.brackets_its_words.is_none() && raw_tree.nodes.iter().any(is_below_tag) {
            let mut leaves = innermost_brackets(window.look_ahead(raw_tree.place_of(None).start)?);
            // Floresta has only its punctuation so.
            leaves.retain(|tokens| tokens.iter().any(|token| token.contains(char::is_alphanumeric)));
            let lone_words = leaves.iter().filter(|tokens| tokens.len() == 1).count();
            self.brackets_its_words = Some(lone_words > 0 && 2 * lone_words >= leaves.len());
        }
        if self.brackets_its_words == Some(true) {
            read_innermost_brackets_as_words(raw_tree);
            return Ok(());
        }
        for number in 0..raw_tree.nodes.len() {
            let node = &mut raw_tree.nodes[number];
            if !node.is_alone_in_brackets {
                continue;
            }
            node.position = Some(0);
            let word = node.label.clone();
            if word.contains(char::is_alphanumeric) {
                if !std::mem::replace(&mut self.has_warned_of_lone_word, true) {
                    let why = format!(
                        "`({word})` is taken for a word; a phrase without words is written `({word} )`"
                    );
                    window.warn(node.at.clone(), why);
                }
            } else if !is_below_tag(node) {
                // A mark is its own tag, as in the Penn Treebank.
                raw_tree.add_tag(number, &word);
            }
        }
        Ok(())
    }
}

fn is_metadata(node: &RawNode) -> bool {
    !node.is_word() && METADATA.contains(&node.label.as_str())
}

fn is_historical(raw_tree: &RawTree, file_name: &str) -> bool {
    let is_evidence = |node: &RawNode| {
        raw_tree.provenance.has_added_root && node.parent == ROOT && is_metadata(node)
            || !node.is_word() && HISTORICAL_CLAUSES.iter().any(|clause| node.label.starts_with(clause))
    };
    file_name.trim_end_matches(".gz").ends_with(".psd") || raw_tree.nodes.iter().any(is_evidence)
}

/// A `META` holds either fields such as `(URL ...)`, or text such as a stage direction. Only text has phrases.
fn phrase_in_meta(raw_tree: &RawTree) -> Option<&RawNode> {
    let parent = |node: &RawNode| &raw_tree.nodes[node.parent];
    let below_phrases = raw_tree.nodes[1..].iter().filter(|node| !node.is_word() && node.parent != ROOT);
    below_phrases.map(parent).find(|phrase| !is_metadata(phrase) && parent(phrase).label == "META")
}

/// `(barn owl)` is one word here, and no tag with its word.
fn read_innermost_brackets_as_words(raw_tree: &mut RawTree) {
    let children = raw_tree.child_counts();
    let is_innermost = |number: usize| number != ROOT && children[number].phrases == 0;
    let mut is_kept = vec![true];
    for number in 1..raw_tree.nodes.len() {
        let parent = raw_tree.nodes[number].parent;
        let is_word = raw_tree.nodes[number].is_word();
        let is_part_of_word = is_word && is_innermost(parent);
        if is_part_of_word {
            let part = std::mem::take(&mut raw_tree.nodes[number].label);
            raw_tree.nodes[parent].label.extend(["_", &part]);
        } else if !is_word && is_innermost(number) {
            raw_tree.nodes[number].position = Some(0);
        }
        is_kept.push(!is_part_of_word);
    }
    raw_tree.retain(is_kept);
}

/// Puts `-NONE-` above each empty element that lacks it. With `has_bare_empties`, `0` and `*` may be such.
fn tag_empty_elements(raw_tree: &mut RawTree, has_bare_empties: bool) {
    for number in 1..raw_tree.nodes.len() {
        let node = &raw_tree.nodes[number];
        if !node.is_word() || !node.label.starts_with(['*', '0']) {
            continue;
        }
        let above = raw_tree.nodes[node.parent].label.as_str();
        let is_literal = LITERAL_TAGS.contains(&without_functions(above)) || is_punctuation(above);
        let is_empty = match node.label.as_str() {
            _ if above == EMPTY_ELEMENT => false,
            "0" | "*" => has_bare_empties && !is_literal,
            word => is_empty_element(word, has_bare_empties),
        };
        if is_empty {
            raw_tree.add_tag(number, EMPTY_ELEMENT);
        }
    }
}
