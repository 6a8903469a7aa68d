//! A context-free grammar's trees and trained text.

use super::{probability, repeats::Repeats, totals::is_weighted};
use crate::{
    Result,
    formats::rewrite::WeightSlots,
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    text::WordList,
    tree::{Style, Tree},
};

pub(super) struct Nltk {
    /// Each alternative's probability, with its square brackets if it has them.
    pub probabilities: WeightSlots,
    pub repeats: Repeats,
    pub weighted: bool,
}

impl FrontEnd for Nltk {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &WordList) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Penn).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = self.weighted || is_weighted(rules);
        let main = self.probabilities.filled(|alternative, old| {
            if weighted {
                probability::respelt(old, self.repeats.weight(rules, alternative))
            } else {
                String::new()
            }
        });
        Ok(Written { main, lexicon: None })
    }
}
