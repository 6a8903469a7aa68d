//! The partition function: the total weight of each symbol's derivations (Nederhof and Satta 2008).
//!
//! It is the least solution of one equation for each symbol. `S -> S S [0.7] | 'a' [0.3]` gives `Z = 0.7 Z² + 0.3`, so
//! `Z = 3/7`. [`Equations`] solves them by Newton's method, one strongly connected component at a time.

use crate::{
    Result,
    limits::Budget,
    rules::{Rule, RuleSet, SymbolId},
    values::{Equations, UncertainWeight},
    weight::Weight,
};

/// Known for the symbols that occur in a derivation of positive weight. Limits on spans are not taken into account.
pub(super) struct PartitionFunction(Vec<UncertainWeight>);

impl PartitionFunction {
    /// `weights` has one for each rule.
    pub fn new(rules: &RuleSet, weights: &[Weight], budget: &Budget) -> Result<Self> {
        let mut equations = Equations::new(rules.symbols.len());
        for (rule, &weight) in rules.rules.iter().zip(weights) {
            let children = rule.children.iter().map(|child| child.index());
            equations.add(rule.head.index(), UncertainWeight::written(weight), children);
        }
        equations.solve(std::iter::once(rules.start.index()), budget).map(Self)
    }

    pub fn of_symbol(&self, symbol: SymbolId) -> Weight {
        self.0[symbol.index()].value
    }

    /// The total weight of the derivations that begin with `rule`.
    pub fn of_rule(&self, rule: &Rule, weight: Weight) -> Weight {
        rule.children.iter().fold(weight, |product, &child| product * self.of_symbol(child))
    }
}
