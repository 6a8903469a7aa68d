//! One rule for each node, as the trees stand.
//!
//! `(S (VP (V 0=is) (A 2=rich)) (N 1=he))` adds 1 to each of these, and to a rule for each word:
//!
//! ```text
//! ROOT(x)     <- S(x)
//! S(x1 y x2)  <- VP_2(x1, x2) N(y)
//! VP_2(x, y)  <- V(x) A(y)
//! ```
//!
//! If `ROOT` also stands below the root, the grammar has its rules twice: for the start, and for `ROOT^<inner>`.

use super::{
    categories::{Categories, CategoryId, INNER, TreeParts, left_side},
    strings_bytes,
    weighted::WeightedRules,
};
use crate::{
    Limit, Result,
    formats::MarkedLabel,
    limits::{MAX_RANK, size},
    rules::{Children, Strings, SymbolId},
    treebank::{Frequencies, labels::WRAPPER},
};

#[derive(Clone, Default)]
pub(super) struct RawCounts {
    phrases: Frequencies<RawRule>,
    words: Frequencies<(CategoryId, String)>,
    bytes: usize,
}

/// A phrase, its children, and how their strings make its own.
type RawRule = (CategoryId, Vec<CategoryId>, Strings);

impl RawCounts {
    pub fn add(&mut self, tree: &TreeParts<'_>) -> Result<()> {
        if tree.phrases.iter().any(|phrase| phrase.children.len() > MAX_RANK) {
            return Err(Limit::Rank(MAX_RANK).into());
        }
        for phrase in &tree.phrases {
            let (children, spans): (Vec<_>, Vec<_>) =
                phrase.children.iter().map(|(child, runs)| (*child, runs)).unzip();
            let (strings, _) = left_side(&spans)?;
            let bytes = size::in_numbered::<RawRule>() + size_of_val(&children[..]) + strings_bytes(&strings);
            *self.phrases.entry((phrase.category, children, strings)).or_insert_with(|| {
                self.bytes += bytes;
                0.0
            }) += 1.0;
        }
        for word in &tree.words {
            *self.words.entry((word.tag, word.text.to_owned())).or_insert_with(|| {
                self.bytes += size::in_numbered::<(CategoryId, String)>() + word.text.len();
                0.0
            }) += 1.0;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn write(&self, categories: &Categories, rules: &mut WeightedRules<'_>) -> Result<()> {
        let mut all_children = self.phrases.keys().flat_map(|(_, children, _)| children);
        let has_inner_root = all_children.any(|&child| is_root(&categories.marked(child)));
        let child_symbol = |rules: &mut WeightedRules<'_>, category| {
            let mut marked = categories.marked(category);
            if is_root(&marked) {
                marked.context.push(INNER);
            }
            rules.symbol(marked.name(), marked.fanout)
        };
        let heads = |rules: &mut WeightedRules<'_>, category| -> Vec<SymbolId> {
            let marked = categories.marked(category);
            let mut heads = vec![rules.symbol(marked.name(), marked.fanout)];
            if has_inner_root && is_root(&marked) {
                heads.push(child_symbol(rules, category));
            }
            heads
        };
        for ((phrase, children, strings), &count) in &self.phrases {
            for head in heads(rules, *phrase) {
                let children = children.iter().map(|&child| child_symbol(rules, child)).collect();
                rules.add(head, children, strings.clone(), count)?;
            }
        }
        for ((tag, word), &count) in &self.words {
            for head in heads(rules, *tag) {
                let word = rules.word(word);
                rules.add(head, Children::new(), word, count)?;
            }
        }
        Ok(())
    }
}

/// Whether the symbol would have the name of the start.
fn is_root(marked: &MarkedLabel<'_>) -> bool {
    marked.label == WRAPPER && marked.siblings.is_none() && marked.fanout == 1
}
