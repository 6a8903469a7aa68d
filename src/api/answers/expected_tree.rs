//! The tree with the most expected correct constituents: minimum Bayes risk decoding.
//!
//! `treebank::expected` chooses the constituents from their marginals, and `stacking` orders those over the same words.

use super::stacking::Stacking;
use crate::{
    Constituent, Error, Forest, Result, Tree,
    formats::untagged,
    prune::Vote,
    tree::Style,
    treebank::{ExpectedTree, LikelyNode},
};

/// A less likely node is not considered for the tree. Most nodes of a dense chart are far less likely.
const MIN_PROBABILITY: f64 = 1e-4;

impl Forest {
    /// The tree with the most expected correct constituents, among those of the usual size for this sentence.
    ///
    /// It scores better against a treebank than the likeliest tree, and need not be one that the grammar derives.
    /// `None` if the sentence is rejected. Lattices and pairs have no such tree.
    pub fn expected_tree(&self) -> Result<Option<Tree>> {
        let Some(sentence) = self.input().sentence().filter(|_| !self.grammar().is_synchronous()) else {
            return Err(Error::wrong_input(
                "an expected tree is for one plain string, not for a lattice or a pair".into(),
            ));
        };
        let constituents = self.marginals_by(Vote::Equal)?.constituents(MIN_PROBABILITY);
        if constituents.is_empty() {
            // No word, or no weight: then nothing is expected, and any tree is as good as another.
            return Ok(self.best()?.map(|parse| parse.derived_tree()));
        }
        let mut stacking = Stacking::new(self);
        let known = self.grammar().label_names();
        // The tags of a lexicalised TAG are its trees, which have other labels as nodes.
        let is_tag = |label: &str| self.grammar().format().is_tag() || known.tags.contains(label);
        let mut nodes = Vec::new();
        for Constituent { label, spans, probability, .. } in &constituents {
            let is_tag = matches!(&spans[..], [run] if run.len() == 1) && is_tag(label);
            let mut node = LikelyNode { label, spans, probability: *probability, is_tag };
            // Over the only word, one node with the start's label is the root, even if that label is a tag too.
            if is_tag && sentence.len() == 1 && stacking.start == Some(label) {
                nodes.push(LikelyNode { probability: 1.0, is_tag: false, ..node });
                node.probability -= 1.0;
            }
            nodes.push(node);
        }
        let expected = self.timed(|budget| ExpectedTree::new(nodes, sentence.len(), budget))?;

        let is_tagged = self.grammar().options().tagged;
        let words = sentence.source().iter();
        let words: Vec<&str> = words.map(|token| if is_tagged { untagged(token) } else { token }).collect();
        let style = if self.grammar().format().is_context_free() { Style::Penn } else { Style::Discbracket };
        self.timed(|_| expected.tree(&words, style, |labels| stacking.sort(labels))).map(Some)
    }
}
