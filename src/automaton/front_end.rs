//! What outlives lowering: the automaton, and the step that each rule stands for.

use std::{fmt::Write, ops::RangeInclusive};

use super::{model::Automaton, network::Operation, sites::Sites};
use crate::{
    Result, Tree,
    rules::{Derivation, FrontEnd, RuleId, RuleSet, Written},
    weight::Weight,
};

/// An automaton as a deductive system.
pub(crate) struct Deduction {
    pub(super) automaton: Automaton,
    pub(super) operations: Vec<Operation>,
    /// For each rule, the operation that it applies.
    pub(super) applied: Vec<usize>,
    /// For each symbol and each string that is present, the slots of an item that the string stretches over.
    pub(super) stretches: Vec<Vec<RangeInclusive<u64>>>,
    /// For each symbol, its name in the file, unless it is only a piece of a local tree.
    pub written_names: Vec<Option<String>>,
}

impl Deduction {
    /// Each could be given for the start.
    pub fn states(&self) -> Vec<String> {
        self.automaton.states.iter().cloned().collect()
    }

    pub fn dimension(&self) -> usize {
        self.automaton.dimension
    }

    pub(super) fn operation(&self, rule: RuleId) -> &Operation {
        &self.operations[self.applied[rule.index()]]
    }

    pub(super) fn sites<'d>(&'d self, rules: &'d RuleSet, derivation: &Derivation) -> Sites<'d> {
        Sites::new(&self.automaton, rules, derivation, |rule| self.operation(rule))
    }
}

impl FrontEnd for Deduction {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        self.sites(rules, derivation).finish().tree
    }

    fn written_names<'a>(&'a self, _: &'a RuleSet) -> Vec<Option<&'a str>> {
        self.written_names.iter().map(Option::as_deref).collect()
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let text = self.automaton.source.text();
        let (mut main, mut copied) = (String::new(), 0);
        for (line, production) in self.automaton.lines.iter().zip(&rules.productions) {
            if production.weight != line.weight.unwrap_or(Weight::ONE) {
                let _ = write!(main, "{} @ {}", &text[copied..line.body.bytes.end], production.weight);
                copied = line.place.bytes.end;
            }
        }
        main.push_str(&text[copied..]);
        Ok(Written { main, lexicon: None })
    }
}
