//! Parsing with grammars that were made from the user's, within the limits of the question that needs them.

use std::sync::Arc;

use super::parser::SharedScratch;
use crate::{
    Forest, Grammar, Input, Result, Sentence,
    compile::Sides,
    formats::Unwritten,
    limits::Budget,
    rules::{Lowered, RuleSet},
};

impl Grammar {
    /// A grammar of rules that come from no file. It takes words exactly as the rules have them.
    pub(in crate::api) fn auxiliary(&self, rules: RuleSet) -> Self {
        self.derived(Lowered { rules, front_end: Arc::new(Unwritten) })
    }

    /// The terminal that each token stands for, as the rules have it.
    pub(in crate::api) fn terminals<'a>(
        &'a self,
        tokens: &'a [String],
    ) -> Result<impl Iterator<Item = Option<&'a str>>> {
        let Lowered { rules, front_end } = self.lowered()?;
        Ok(tokens.iter().map(move |token| Some(&rules[front_end.word(rules, token)?])))
    }

    /// The forest of `input`, as a part of some larger work whose `budget` it shares.
    pub(in crate::api) fn parse_within(&self, input: Input, budget: &Budget) -> Result<Forest> {
        budget.check(0)?;
        let is_source = self.is_synchronous() && !input.is_pair();
        let sides = if is_source { Sides::Source } else { Sides::All };
        let seeded = self.seeded_within(&input, sides, budget)?;
        Ok(Forest::new(self.clone(), input, seeded, SharedScratch::default(), budget.clone()))
    }

    /// Whether `sentence` is in the language, within the same kind of shared `budget`.
    pub(in crate::api) fn accepts_within(&self, sentence: &Sentence, budget: &Budget) -> Result<bool> {
        self.parse_within(sentence.clone().into(), budget)?.accepted()
    }
}
