//! Warnings about useless rules, which are unproductive or unreachable.

use super::{Lengths, cycles::cycle_warnings};
use crate::{
    Diagnostic, Map,
    rules::{Rule, RuleSet, SymbolId},
    text::nearest,
};

/// A search for a similar name reads all the names, so it is done only for this many undefined symbols.
const MAX_SPELLING_SEARCHES: usize = 100;

/// The warnings about useless rules, and then those about cycles.
///
/// `as_written` says that the rules and symbols are the user's own, and not the steps of larger productions.
pub(crate) fn flaws(rules: &RuleSet, lengths: &Lengths, as_written: bool) -> Vec<Diagnostic> {
    let mut has_rules = vec![false; rules.symbols.len()];
    for rule in &rules.rules {
        has_rules[rule.head.index()] = true;
    }
    let mut found =
        UselessRules { rules, lengths, as_written, has_rules, undefined: Map::default() }.warnings();
    found.extend(cycle_warnings(rules, lengths, as_written));
    found
}

/// A production is as useful as the most useful of its rules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usefulness {
    Unproductive,
    Unreachable,
    Useful,
}

struct UselessRules<'a> {
    rules: &'a RuleSet,
    lengths: &'a Lengths,
    as_written: bool,
    has_rules: Vec<bool>,
    /// The message for each symbol without rules, once it has been made.
    undefined: Map<SymbolId, String>,
}

impl UselessRules<'_> {
    fn warnings(&mut self) -> Vec<Diagnostic> {
        let rules = self.rules;
        let mut best_of = vec![(Usefulness::Unproductive, None); rules.productions.len()];
        for (at, rule) in rules.rules.iter().enumerate() {
            let Some(production) = rule.production else { continue };
            let usefulness = match self.lengths.outside(rule.head) {
                _ if !self.lengths.is_productive(at) => Usefulness::Unproductive,
                None => Usefulness::Unreachable,
                Some(_) => Usefulness::Useful,
            };
            let best = &mut best_of[production.index()];
            *best = (usefulness.max(best.0), Some(rule));
        }
        // In an empty language nothing is reachable, and saying so of every rule would hide the cause.
        let is_empty = self.lengths.inside(rules.start).is_none();
        let mut found = Vec::new();
        for (production, (usefulness, rule)) in rules.productions.iter().zip(best_of) {
            let rule = rule.filter(|_| self.as_written);
            let message = match (usefulness, rule) {
                (Usefulness::Unproductive, Some(rule)) => {
                    format!("unproductive rule: {}", self.why_unproductive(rule))
                }
                (Usefulness::Unproductive, None) => "unproductive rule: it can never yield a string".into(),
                (Usefulness::Unreachable, _) if is_empty => continue,
                (Usefulness::Unreachable, Some(rule)) => {
                    let head = &rules[rule.head].name;
                    let start = &rules[rules.start].name;
                    format!("unreachable rule: no derivation from `{start}` has `{head}`")
                }
                (Usefulness::Unreachable, None) => {
                    "unreachable rule: no derivation from the start uses it".into()
                }
                (Usefulness::Useful, _) => continue,
            };
            found.push(Diagnostic::warning(production.place.clone(), message));
        }
        found
    }

    fn why_unproductive(&mut self, rule: &Rule) -> String {
        let unproductive = rule.children.iter().filter(|&&child| self.lengths.inside(child).is_none());
        match unproductive.min_by_key(|child| self.has_rules[child.index()]) {
            Some(&child) if !self.has_rules[child.index()] => self.undefined(child),
            Some(&child) => format!("`{}` never yields a string", self.rules[child].name),
            None if self.rules.separated => "it joins two strings of a child, which always have a gap".into(),
            None => "it covers more words than the option `max_span` allows".into(),
        }
    }

    fn undefined(&mut self, symbol: SymbolId) -> String {
        let rules = self.rules;
        let name = &*rules[symbol].name;
        let may_search = self.undefined.len() < MAX_SPELLING_SEARCHES;
        let message = self.undefined.entry(symbol).or_insert_with(|| {
            let defined = rules.symbols.iter().zip(&self.has_rules).filter(|&(_, &has_rules)| has_rules);
            let near = may_search.then(|| nearest(name, defined.map(|(symbol, _)| &*symbol.name)));
            match near.unwrap_or_default().first() {
                _ if matches!(name, "ε" | "ϵ") => {
                    format!("`{name}` has no rules; for the empty string, write nothing")
                }
                Some(near) => format!("`{name}` has no rules; is it a typo for `{near}`?"),
                None => format!("`{name}` has no rules"),
            }
        });
        message.clone()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Format, Grammar};

    #[test]
    fn an_empty_language_shows_its_causes_and_no_unreachable_rule() {
        let grammar = Grammar::from_text("S -> A | ε\nA -> Zzzzzz\nB -> 'b'\n", Format::Nltk).unwrap();
        let warnings = grammar.check().unwrap().warnings;
        let has = |start: &str| warnings.iter().any(|warning| warning.message().starts_with(start));
        assert!(has("unproductive rule: `Zzzzzz` has no rules"));
        assert!(has("unproductive rule: `ε` has no rules; for the empty string"));
        assert!(!has("unreachable rule"));
    }
}
