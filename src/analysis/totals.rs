//! The total weight of each symbol's derivations.

use crate::{
    Result,
    limits::Budget,
    rules::{Rule, RuleSet, SymbolId},
    values::{Equations, Estimate},
    weight::Weight,
};

/// Known for the symbols that a sentence of some weight has. Limits on spans are not taken into account.
pub(super) struct SymbolTotals(Vec<Estimate>);

impl SymbolTotals {
    /// `weights` has one for each rule.
    pub fn new(rules: &RuleSet, weights: &[Weight], budget: &Budget) -> Result<Self> {
        let mut equations = Equations::new(rules.symbols.len());
        for (rule, &weight) in rules.rules.iter().zip(weights) {
            let children = rule.children.iter().map(|child| child.index());
            equations.add(rule.head.index(), Estimate::written(weight), children);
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
