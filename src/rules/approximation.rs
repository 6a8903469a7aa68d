//! The context-free approximation of an MCFG (Barthélemy et al. 2001), which derives each string of a symbol on its own.
//!
//! ```text
//! A("a" x, "b" y) <- A(x, y) [0.25]      becomes      A1 -> 'a' A1 [0.5]      A2 -> 'b' A2 [0.5]
//! ```
//!
//! Nothing makes `A1` and `A2` repeat equally often, so it derives all that the grammar does, and more.

use super::{Piece, ProductionEntry, Rule, RuleSet, SymbolId};
use crate::weight::Weight;

impl Rule {
    /// What each of its strings weighs in the approximation, if the whole rule has this `weight`.
    pub fn share_of_each_string(&self, weight: Weight) -> Weight {
        Weight::from_ln(weight.ln() / self.strings.len() as f64)
    }
}

impl RuleSet {
    /// The approximation, and for each symbol the number there of its first string. The other strings follow.
    ///
    /// Each rule shares its weight evenly among its strings, so every derivation is also one of the approximation,
    /// with the same weight. The approximation has one production for each rule, in order.
    pub fn approximation(&self) -> (Self, Vec<usize>) {
        let mut approximation = Self { words: self.words.clone(), ..Self::default() };
        let mut first_strings = Vec::new();
        for symbol in &self.symbols {
            first_strings.push(approximation.symbols.len());
            (0..symbol.fanout).for_each(|_| _ = approximation.add_symbol("", 1));
        }
        let symbol_of = |symbol: SymbolId, string: usize| SymbolId::new(first_strings[symbol] + string);
        approximation.start = symbol_of(self.start, 0);
        for rule in &self.rules {
            let weight = rule.share_of_each_string(self.weight(rule));
            let production = Some(approximation.add_production(ProductionEntry {
                weight,
                group: 0,
                place: rule.place.clone(),
            }));
            for (string, pieces) in rule.strings.iter().enumerate() {
                let mut children = Vec::new();
                let own_child = |&piece: &Piece| {
                    let Piece::Child { child, string } = piece else { return piece };
                    children.push(symbol_of(rule.children[usize::from(child)], string.into()));
                    Piece::Child { child: children.len() as u16 - 1, string: 0 }
                };
                let strings = vec![pieces.iter().map(own_child).collect()];
                let head = symbol_of(rule.head, string);
                let place = rule.place.clone();
                approximation.add_rule(Rule {
                    head,
                    children: children.into(),
                    strings: strings.into(),
                    production,
                    place,
                });
            }
        }
        (approximation, first_strings)
    }
}
