//! Makes a grammar of the marked rules.

use super::{Pattern, binarise::binarise_costly_rules, product::ProductRules, reach::Reachability};
use crate::{
    Result,
    limits::Budget,
    rules::{Rule, RuleSet, SymbolId},
};

/// The rules of the strings that `pattern` matches. If there are none, the start symbol has no rule.
pub(crate) fn restrict_rules(rules: &RuleSet, pattern: &Pattern, budget: &Budget) -> Result<RuleSet> {
    let mut reach = Reachability::new(rules, pattern, budget)?;
    let binarised = binarise_costly_rules(rules, &reach, budget)?;
    if let Some(binarised) = &binarised {
        drop(reach);
        reach = Reachability::new(binarised, pattern, budget)?;
    }
    let rules = binarised.as_ref().unwrap_or(rules);
    let marked = ProductRules::new(rules, &reach, budget)?;
    budget.check(marked.rules.len() * 2 * size_of::<Rule>())?;

    let mut restricted = RuleSet {
        words: rules.words.clone(),
        productions: rules.productions.clone(),
        separated: rules.separated,
        ..RuleSet::default()
    };
    let mut symbols = vec![SymbolId::default(); marked.symbol_count()];
    for (head, name) in names(&marked, rules) {
        let original = &rules[marked.symbol(head).0];
        symbols[head] = restricted.add_symbol(name, original.fanout);
        restricted.symbols[symbols[head]].max_span = original.max_span;
    }
    for rule in &marked.rules {
        let children = rule.children.iter().map(|&child| symbols[child]).collect();
        restricted.add_rule(Rule { head: symbols[rule.head], children, ..rules[rule.rule].clone() });
    }
    Ok(restricted)
}

/// The marked symbols that are in use, the start first, each with a name.
///
/// The start keeps its name, and so does a symbol that is marked in only one way. Any other shows its states, as in
/// `NP^<0-2>`. That is how a treebank's grammar splits a label, so its trees stay as they were.
fn names(marked: &ProductRules, rules: &RuleSet) -> Vec<(usize, String)> {
    let mut used: Vec<usize> = std::iter::once(0).chain(marked.rules.iter().map(|rule| rule.head)).collect();
    used.dedup();
    let mut copies = vec![0; rules.symbols.len()];
    for &head in &used {
        copies[marked.symbol(head).0] += 1;
    }
    let named = |head: usize| {
        let (symbol, states) = marked.symbol(head);
        if head == 0 || copies[symbol] == 1 {
            return (head, rules[symbol].name.clone());
        }
        let states: Vec<String> = states.iter().map(u32::to_string).collect();
        (head, format!("{}^<{}>", rules[symbol].name, states.join("-")))
    };
    used.into_iter().map(named).collect()
}
