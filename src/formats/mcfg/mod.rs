//! Multiple context-free grammars, `.mcfg`: the rule form itself, as text.

mod read;
mod syntax;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::rewrite::Slots;
use crate::{
    Result,
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    tree::{Style, Tree},
    weight::Weight,
};

struct Mcfg {
    /// The number after each rule's `@`.
    weights: Slots,
}

impl FrontEnd for Mcfg {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Discbracket).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let main = self.weights.filled(|production, old| match rules.productions[production].weight {
            weight if !old.is_empty() => weight.to_string(),
            weight => weight_suffix(weight),
        });
        Ok(Written { main, lexicon: None })
    }
}

fn weight_suffix(weight: Weight) -> String {
    if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") }
}
