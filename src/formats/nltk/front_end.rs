//! A context-free grammar's trees and trained text.

use super::{probability, repeats::Repeats, totals::is_weighted};
use crate::{
    Result,
    formats::rewrite::WeightSlots,
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    text::{ByteRange, WordList},
    tree::{Style, Tree},
};

pub(super) struct Nltk {
    /// Each alternative's probability, with its square brackets if it has them.
    pub probabilities: WeightSlots,
    pub repeats: Repeats,
    pub weighted: bool,
    /// The first rule's arrow, if the file would pass for NLTK's own once it has weights. `-->` keeps its words bare.
    pub arrow_to_respell: Option<ByteRange>,
}

impl FrontEnd for Nltk {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &WordList) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Penn).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = self.weighted || is_weighted(rules);
        let mut main = self.probabilities.filled(|alternative, old| {
            if weighted {
                let before = self.probabilities.character_before(alternative);
                probability::respelt(before, old, self.repeats.weight(rules, alternative))
            } else {
                String::new()
            }
        });
        // No weight stands before the first arrow, so it has not moved.
        if let Some(arrow) = self.arrow_to_respell.filter(|_| weighted).map(|arrow| arrow.get()) {
            let is_spaced = main[..arrow.start].ends_with(char::is_whitespace);
            main.replace_range(arrow, if is_spaced { "-->" } else { " -->" });
        }
        Ok(Written { main, lexicon: None })
    }
}
