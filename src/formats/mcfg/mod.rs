//! Multiple context-free grammars, `.mcfg`: the rule form itself as text, or else in the [`indexed`] notation.

mod indexed;
mod read;
mod syntax;
mod write;

use std::sync::Arc;

pub(super) use indexed::has_indexes;
pub(super) use write::write;

use super::{Options, rewrite::Slots};
use crate::{
    Result,
    rules::{Derivation, FrontEnd, Lowered, RuleSet, Side, Written},
    text::{Report, Source},
    tree::{Style, Tree},
    weight::Weight,
};

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    if indexed::is_indexed(source.text()) {
        indexed::read(source, options, report)
    } else {
        read::read(source, options, report)
    }
}

struct Mcfg {
    /// Each rule's weight.
    weights: Slots,
    style: WeightStyle,
}

#[derive(Clone, Copy)]
enum WeightStyle {
    /// `@ 0.25` after the rule.
    Suffix,
    /// `1 / 4` before the rule; `always` if the file has weights, so that a weight of 1 is written too.
    Fraction { always: bool },
}

impl FrontEnd for Mcfg {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Discbracket).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = rules.productions.iter().any(|production| production.weight != Weight::ONE);
        let main = self.weights.filled(|production, old| {
            let weight = rules.productions[production].weight;
            match (self.style, old) {
                (WeightStyle::Suffix, "") => weight_suffix(weight),
                (WeightStyle::Suffix, _) => weight.to_string(),
                (WeightStyle::Fraction { always }, "") if !always && !weighted => String::new(),
                (WeightStyle::Fraction { .. }, "") => indexed::as_fraction(weight) + " ",
                (WeightStyle::Fraction { .. }, _) => indexed::as_fraction(weight),
            }
        });
        Ok(Written { main, lexicon: None })
    }
}

fn weight_suffix(weight: Weight) -> String {
    if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") }
}
