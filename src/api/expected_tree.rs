//! The tree with the most expected correct constituents.

use super::{Constituent, Forest};
use crate::{
    Error, Format, Map, Result, Tree,
    rules::{Lowered, RuleId},
    tree::Style,
    treebank::{ExpectedTree, LikelyNode},
};

/// Less likely nodes are never worth a place in the tree.
const NEGLIGIBLE: f64 = 1e-4;

impl Forest {
    /// The tree with the most expected correct constituents, among those of the usual size for this sentence.
    ///
    /// It scores better against a treebank than the likeliest tree, and need not be one that the grammar derives.
    /// `None` if the sentence is rejected. Lattices and pairs have no such tree.
    pub fn expected_tree(&self) -> Result<Option<Tree>> {
        let Some(sentence) = self.input().sentence().filter(|_| !self.grammar().is_synchronous()) else {
            return Err(Error::wrong_input(
                "an expected tree is for one sure string, not for a lattice or a pair".into(),
            ));
        };
        let constituents = self.marginals()?.constituents(NEGLIGIBLE);
        if constituents.is_empty() {
            // No word, or no weight: then nothing is expected, and any tree is as good as another.
            return Ok(self.best()?.map(|parse| parse.derived_tree()));
        }
        let known = self.grammar().label_names();
        // The tags of a lexicalised TAG are its trees, which have other labels as nodes.
        let is_tag = |label: &str| self.grammar().format().is_tag() || known.tags.contains(label);
        let nodes = constituents.iter().map(|Constituent { label, spans, probability, .. }| LikelyNode {
            label,
            spans,
            probability: *probability,
            is_tag: matches!(&spans[..], [run] if run.len() == 1) && is_tag(label),
        });
        let expected = self.timed(|budget| ExpectedTree::new(nodes, sentence.len(), budget))?;

        let is_tagged = self.grammar().options().tagged;
        let words = sentence.source().iter();
        let words: Vec<&str> = words
            .map(|token| token.rsplit_once('/').filter(|_| is_tagged).map_or(token, |(word, _tag)| word))
            .collect();
        let is_context_free = matches!(self.grammar().format(), Format::Nltk | Format::Gr | Format::Fcfg);
        let style = if is_context_free { Style::Penn } else { Style::Discbracket };
        let unary =
            if expected.has_chains() { unary_weights(&self.packed().model.lowered) } else { Map::default() };
        let is_above =
            |one: &str, other: &str| unary.get(&(Some(one), other)) > unary.get(&(Some(other), one));
        let is_start = |label: &str| unary.contains_key(&(None, label));
        let is_above = |one: &str, other: &str| !is_start(other) && (is_start(one) || is_above(one, other));
        Ok(Some(expected.tree(&words, style, is_above)))
    }
}

/// The weight of the rules that put one label right above another. Above the start symbol's labels stands `None`.
fn unary_weights(Lowered { rules, front_end }: &Lowered) -> Map<(Option<&str>, &str), f64> {
    let mut labels = vec![None; rules.symbols.len()];
    for (number, rule) in rules.rules.iter().enumerate() {
        if labels[rule.head].is_none() {
            labels[rule.head] = front_end.node_label(rules, RuleId::new(number));
        }
    }
    let mut weights = Map::default();
    weights.extend(labels[rules.start].map(|start| ((None, start), 1.0)));
    for rule in rules.rules.iter().filter(|rule| rule.children.len() == 1 && rule.words().next().is_none()) {
        if let (Some(above), Some(below)) = (labels[rule.head], labels[rule.children[0]]) {
            *weights.entry((Some(above), below)).or_default() += rules.weight(rule).to_f64();
        }
    }
    weights
}
