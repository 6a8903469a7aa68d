//! The rules for programs: an item is only a kind and its positions, and a premise fits one kind.
//!
//! The premise `[*,i,j,k,l,*,*]{Y}` fits the kinds `Y` and `3:1,Y`, so its rule is here twice.

use super::rule::{RuleList, TextPattern, TextRule};
use crate::{
    Result,
    limits::{Budget, Pace},
};

/// An instance of an axiom or an inference rule.
///
/// It concludes an item from any premises that fit its patterns, if the item's positions never decrease. A grammar's
/// rules prove the goal once for each derivation. The goal is an item from a [goal rule](Self::is_goal) whose positions
/// are 0 and the sentence's length, or that has none if the sentence is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InferenceRule {
    /// As in [`Step::rule`](crate::Step::rule).
    pub name: String,
    /// Its premises, in the blog's order.
    pub from: Vec<ItemPattern>,
    /// Its conclusion.
    pub to: ItemPattern,
    /// The word that it reads between the positions `i` and `i+1`, if it reads one.
    pub word: Option<String>,
    /// Whether it concludes the root of the tree.
    pub is_goal: bool,
    /// The line of [`Grammar::rules`](crate::Grammar::rules) that it comes from.
    pub text: String,
    /// The same line without its marks, as the blog would write it.
    pub unmarked_text: String,
}

/// An [`Item`](crate::Item) with letters for positions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemPattern {
    /// The item's [kind](crate::Item::kind).
    pub kind: String,
    /// A letter where the item has a position. A letter that a rule uses twice is one position.
    pub at: Vec<Option<String>>,
}

impl RuleList {
    pub fn by_kind(&self, budget: &Budget) -> Result<Vec<InferenceRule>> {
        let _held = budget.hold(self.rules.iter().map(TextRule::bytes).sum())?;
        let mut all = Vec::new();
        let mut pace = Pace::new(budget);
        let mut bytes = 0;
        for rule in &self.rules {
            let mut instance = without_premises(rule);
            let choices: usize = rule.premise_kinds.iter().map(|kinds| kinds.len()).product();
            for mut choice in 0..choices {
                instance.from.clear();
                // The digits of `choice` pick each premise's kind.
                for (premise, kinds) in rule.premises.iter().zip(&rule.premise_kinds) {
                    instance.from.push(pattern(rule, premise, &kinds[choice % kinds.len()]));
                    choice /= kinds.len();
                }
                all.push(instance.clone());
                // A letter takes about four times as much as the number of its variable.
                bytes += 4 * rule.bytes();
                pace.step(|| bytes)?;
            }
        }
        Ok(all)
    }
}

fn without_premises(rule: &TextRule) -> InferenceRule {
    InferenceRule {
        name: rule.name.clone(),
        from: Vec::new(),
        to: pattern(rule, &rule.conclusion, &rule.kind),
        word: rule.word().map(str::to_owned),
        is_goal: rule.is_for_root(),
        text: rule.text(true),
        unmarked_text: rule.text(false),
    }
}

fn pattern(rule: &TextRule, written: &TextPattern, kind: &str) -> ItemPattern {
    let at = written.variables.iter().map(|variable| variable.map(|variable| rule.letter(variable)));
    ItemPattern { kind: kind.to_owned(), at: at.collect() }
}
