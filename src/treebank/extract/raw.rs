//! One rule for each node, as the trees stand.
//!
//! `(S (VP (V 0=is) (A 2=rich)) (N 1=he))` adds 1 to each of these, and to a rule for each word:
//!
//! ```text
//! ROOT(x)     <- S(x)
//! S(x1 y x2)  <- VP_2(x1, x2) N(y)
//! VP_2(x, y)  <- V(x) A(y)
//! ```

use super::{
    categories::{Categories, CategoryId, TreeParts, left_side},
    weighted::WeightedRules,
};
use crate::{
    Limit, Result,
    limits::MAX_RANK,
    rules::{Children, Strings},
    treebank::Frequencies,
};

#[derive(Clone, Default)]
pub(super) struct RawCounts {
    phrases: Frequencies<(CategoryId, Vec<CategoryId>, Strings)>,
    words: Frequencies<(CategoryId, String)>,
}

impl RawCounts {
    pub fn add(&mut self, tree: &TreeParts<'_>) -> Result<()> {
        if tree.phrases.iter().any(|phrase| phrase.children.len() > MAX_RANK) {
            return Err(Limit::Rank(MAX_RANK).into());
        }
        for phrase in &tree.phrases {
            let (children, spans): (Vec<_>, Vec<_>) =
                phrase.children.iter().map(|(child, runs)| (*child, runs)).unzip();
            *self.phrases.entry((phrase.category, children, left_side(&spans).0)).or_default() += 1.0;
        }
        for word in &tree.words {
            *self.words.entry((word.tag, word.text.to_owned())).or_default() += 1.0;
        }
        Ok(())
    }

    pub fn write(&self, categories: &Categories, rules: &mut WeightedRules) {
        let symbol = |rules: &mut WeightedRules, category| {
            let marked = categories.marked(category);
            rules.symbol(marked.name(), marked.fanout)
        };
        for ((head, children, strings), &count) in &self.phrases {
            let head = symbol(rules, *head);
            let children = children.iter().map(|&child| symbol(rules, child)).collect();
            rules.add(head, children, strings.clone(), count);
        }
        for ((tag, word), &count) in &self.words {
            let tag = symbol(rules, *tag);
            let word = rules.word(word);
            rules.add(tag, Children::new(), word, count);
        }
    }
}
