//! Context-free grammars, `.cfg` and `.pcfg`: what NLTK reads, what it prints, and the spellings of other tools.
//!
//! | module | knows |
//! |---|---|
//! | `lines` | how a line begins |
//! | `names`, `words`, `probability` | the tokens |
//! | `alternatives` | the right side of a rule |
//! | `dialect` | what only the whole file can tell |
//! | `repeats` | how a rule that is written twice counts |

mod alternatives;
mod dialect;
mod lines;
mod names;
mod probability;
mod read;
mod repeats;
mod words;
mod write;

pub(super) use lines::is_rule;
pub(super) use read::read;
pub(super) use write::write;

use self::repeats::Repeats;
use super::rewrite::Slots;
use crate::{
    Diagnostic, Result,
    rules::{Derivation, FrontEnd, RuleSet, Side, Written},
    tree::{Style, Tree},
    weight::Weight,
};

struct Nltk {
    /// Each alternative's probability, with its square brackets if it has them.
    probabilities: Slots,
    repeats: Repeats,
    weighted: bool,
}

impl FrontEnd for Nltk {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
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
