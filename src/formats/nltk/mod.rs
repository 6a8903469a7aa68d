//! NLTK's `.cfg` and `.pcfg`, as `nltk.grammar.read_grammar` reads them.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::rewrite::Slots;
use crate::{
    Diagnostic, Result,
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    tree::{Style, Tree},
    weight::Weight,
};

struct Nltk {
    /// Each alternative's probability, with its brackets.
    probabilities: Slots,
    /// The alternatives, in order, that repeat an earlier one and so are not productions.
    dropped: Vec<usize>,
    weighted: bool,
}

impl FrontEnd for Nltk {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Penn).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = self.weighted || is_weighted(rules);
        let main = self.probabilities.filled(|alternative, old| {
            let weight = match self.dropped.binary_search(&alternative) {
                Ok(_) => Weight::ZERO,
                Err(dropped_before) => rules.productions[alternative - dropped_before].weight,
            };
            let space = if old.is_empty() { " " } else { "" };
            if weighted { format!("{space}{}", probability(weight)) } else { String::new() }
        });
        Ok(Written { main, lexicon: None })
    }
}

/// A warning for each nonterminal whose probabilities are further from 1 than NLTK allows.
pub(super) fn unnormalised(rules: &RuleSet) -> Vec<Diagnostic> {
    const TOLERANCE: f64 = 0.01;
    let mut totals = rules.total_weights();
    let mut warnings = Vec::new();
    for rule in &rules.rules {
        let total = std::mem::replace(&mut totals[rule.head.index()], Weight::ONE).to_f64();
        if (total - 1.0).abs() >= TOLERANCE {
            let (name, total) = (&rules[rule.head].name, total as f32);
            let message = format!(
                "the weights of `{name}` add up to {total}; treefold takes them as they are, but NLTK expects 1"
            );
            warnings.push(Diagnostic::warning(rule.place.clone(), message));
        }
    }
    warnings
}

pub(super) fn is_weighted(rules: &RuleSet) -> bool {
    rules.productions.iter().any(|production| production.weight != Weight::ONE)
}

/// NLTK reads no exponents, so they are kept for what it could not hold anyway.
fn probability(weight: Weight) -> String {
    let plain = weight.to_f64();
    if Weight::new(plain) == weight { format!("[{plain}]") } else { format!("[{weight}]") }
}

/// Whether `c` may stand in a nonterminal, and `first` in it.
fn is_in_name(c: char, first: bool) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '/') || !first && matches!(c, '^' | '<' | '>' | '-')
}
