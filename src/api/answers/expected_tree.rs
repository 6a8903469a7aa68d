//! The tree with the most expected correct constituents.
//!
//! `treebank::expected` chooses the constituents from their marginals. Those do not say which of two labels over the
//! same words is the higher, so that is decided here. For `NP` and `QP`, both over `0..2`, the first test that applies:
//!
//! ```text
//! one is the start symbol                     it is above
//! the grammar has NP -> QP, or QP -> NP       the head of the heavier rule is above
//! otherwise                                   as in the best parse, which is found only now
//! ```

use std::{cell::OnceCell, ops::Range};

use crate::{
    Constituent, Error, Forest, Map, Parse, Result, Tree,
    formats::untagged,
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
        let stacking = Stacking::of(&self.packed().model.lowered);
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
        // The best parse costs a pass of its own, so it is asked only about labels that no unary rule relates.
        let in_best_parse = OnceCell::new();
        let read_best_parse =
            || self.best().map(|best| best.as_ref().map(stacked_labels).unwrap_or_default());
        let is_above = |one: &str, other: &str| {
            let is_stacked = |pairs: &Vec<[String; 2]>| pairs.iter().any(|pair| *pair == [one, other]);
            let by_best_parse = || in_best_parse.get_or_init(read_best_parse).as_ref().is_ok_and(is_stacked);
            stacking.is_above(one, other).unwrap_or_else(by_best_parse)
        };
        let tree = expected.tree(&words, style, is_above);
        // If that pass met a limit, the labels were stacked by chance.
        in_best_parse.into_inner().transpose()?;
        Ok(Some(tree))
    }
}

/// The labels of each node and of the nearest one below it that has the same words.
fn stacked_labels(parse: &Parse) -> Vec<[String; 2]> {
    let Lowered { rules, front_end } = parse.lowered();
    let derivation = parse.derivation();
    let words = |node: usize| derivation.spans(node).iter().map(Range::len).sum::<usize>();
    let mut above = vec![None; derivation.len()];
    let mut pairs = Vec::new();
    for node in 0..derivation.len() {
        let label = front_end.node_label(rules, derivation.rule(node));
        pairs.extend(
            above[node].zip(label).map(|(above, label): (&str, &str)| [above, label].map(String::from)),
        );
        for &child in derivation.children(node).iter().filter(|&&child| words(child) == words(node)) {
            above[child] = label.or(above[node]);
        }
    }
    pairs
}

/// Which of two labels over the same words the grammar would put higher. Marginals do not tell.
struct Stacking<'a> {
    start: Option<&'a str>,
    /// The weight of the rules that put the first label right above the second.
    unary_weights: Map<(&'a str, &'a str), f64>,
}

impl<'a> Stacking<'a> {
    fn of(Lowered { rules, front_end }: &'a Lowered) -> Self {
        let mut labels = vec![None; rules.symbols.len()];
        for (number, rule) in rules.rules.iter().enumerate() {
            if labels[rule.head].is_none() {
                labels[rule.head] = front_end.node_label(rules, RuleId::new(number));
            }
        }
        let mut unary_weights = Map::default();
        for rule in
            rules.rules.iter().filter(|rule| rule.children.len() == 1 && rule.words().next().is_none())
        {
            if let (Some(above), Some(below)) = (labels[rule.head], labels[rule.children[0]]) {
                *unary_weights.entry((above, below)).or_default() += rules.weight(rule).to_f64();
            }
        }
        Self { start: labels[rules.start], unary_weights }
    }

    /// `None` if the rules do not tell.
    fn is_above(&self, one: &str, other: &str) -> Option<bool> {
        if one == other || self.start == Some(other) {
            return Some(false);
        }
        let weight = |above, below| self.unary_weights.get(&(above, below));
        match (weight(one, other), weight(other, one)) {
            _ if self.start == Some(one) => Some(true),
            (None, None) => None,
            (downwards, upwards) => Some(downwards > upwards),
        }
    }
}
