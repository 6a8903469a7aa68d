//! Synchronous grammars in Hiero's format, as cdec and Joshua write it.

mod features;
mod glue;
mod model;
mod read;
mod syntax;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::rewrite::Slots;
use crate::{
    Map, Result,
    rules::{Derivation, FrontEnd, Piece, ProductionId, RuleSet, Side, Written},
    tree::{Style, Tree},
};

/// A source position and a target position.
type Link = (usize, usize);

struct Hiero {
    /// Where each rule's `prob` is, or would go.
    probabilities: Slots,
    /// The rules, in order, that have no field for features.
    featureless: Vec<usize>,
    /// The fifth field of the rules that have one. It counts a rule's words and nonterminals alike.
    alignments: Map<ProductionId, Vec<Link>>,
}

impl Hiero {
    /// The positions of the words that the derivation aligns, in order.
    fn links(&self, rules: &RuleSet, derivation: &Derivation) -> Vec<Link> {
        let mut links = Vec::new();
        for node in 0..derivation.len() {
            let [source, target] = [0, 1].map(|side| {
                let pieces = derivation.pieces(rules, node, side);
                pieces.map(|(piece, at)| matches!(piece, Piece::Word(_)).then_some(at)).collect::<Vec<_>>()
            });
            match rules[derivation.rule(node)]
                .production
                .and_then(|production| self.alignments.get(&production))
            {
                Some(given) => {
                    links.extend(given.iter().filter_map(|&(from, to)| source[from].zip(target[to])))
                }
                None => {
                    for &from in source.iter().flatten() {
                        links.extend(target.iter().flatten().map(|&to| (from, to)));
                    }
                }
            }
        }
        links.sort_unstable();
        links.dedup();
        links
    }
}

impl FrontEnd for Hiero {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Penn).tree
    }

    fn alignment(&self, rules: &RuleSet, derivation: &Derivation) -> Option<Vec<Link>> {
        Some(self.links(rules, derivation))
    }

    /// The weights go into `prob`, and the rules that `--glue` added are written out, since they have weights too.
    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let mut main = self.probabilities.filled(|rule, old| {
            let weight = rules.productions[rule].weight;
            match old {
                "" if self.featureless.binary_search(&rule).is_ok() => format!(" ||| prob={weight}"),
                "" => format!(" prob={weight}"),
                _ => weight.to_string(),
            }
        });
        for glue in &rules.productions[self.probabilities.len()..] {
            let line_break = if main.ends_with('\n') { "" } else { "\n" };
            main += &format!("{line_break}{} prob={}\n", glue.place.text(), glue.weight);
        }
        Ok(Written { main, lexicon: None })
    }
}
