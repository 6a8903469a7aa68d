//! An MCFG's trees and trained text.

use super::weights::{as_fraction, weight_suffix};
use crate::{
    Result,
    formats::{rewrite::WeightSlots, writing::is_weighted},
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    text::WordList,
    tree::{Style, Tree},
};

pub(super) struct McfgFrontEnd {
    /// Each rule's weight.
    pub weights: WeightSlots,
    pub style: WeightStyle,
}

#[derive(Clone, Copy)]
pub(super) enum WeightStyle {
    /// `@ 0.25` after the rule.
    Suffix,
    /// `1 / 4` before the rule; `always` if the file has weights, so that a weight of 1 is written too.
    Fraction { always: bool },
}

impl FrontEnd for McfgFrontEnd {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &WordList) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Discbracket).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = is_weighted(rules);
        let main = self.weights.filled(|production, old| {
            let weight = rules.productions[production].weight;
            match (self.style, old) {
                (WeightStyle::Suffix, "") => weight_suffix(weight),
                (WeightStyle::Suffix, _) => weight.to_string(),
                (WeightStyle::Fraction { always }, "") if !always && !weighted => String::new(),
                (WeightStyle::Fraction { .. }, "") => as_fraction(weight) + " ",
                (WeightStyle::Fraction { .. }, _) => as_fraction(weight),
            }
        });
        Ok(main.into())
    }
}
