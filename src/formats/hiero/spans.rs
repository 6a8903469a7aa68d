//! The span limit, which holds for every rule but glue.

use crate::{
    formats::writing::chain_rule,
    rules::{Rule, RuleSet, SymbolId},
};

/// Limits every rule to `max_span` source words, but for the rules numbered in `glue`, which all have one head, say `S`.
///
/// A limit belongs to a symbol and all below it, so `S` becomes up to three symbols: one with the other rules
/// of `S`, one for `S` below a limited rule, and one without a limit for the top of the tree.
///
/// Mostly `S` has only glue rules and is below no other rule, and then it just loses its limit. With the rule
/// `[S] ||| oui ||| yes` as well, that rule moves to a limited copy `S'`, and `S -> S'` joins the glue.
pub(super) fn limit_spans(rules: &mut RuleSet, max_span: usize, glue: &[usize]) {
    for symbol in &mut rules.symbols {
        symbol.max_span = Some(max_span);
    }
    let Some(&first) = glue.first() else { return };
    let sentence = rules.rules[first].head;
    let place = rules.rules[first].place.clone();
    let others = || rules.rules.iter().enumerate().filter(|(rule, _)| glue.binary_search(rule).is_err());
    let own_rules: Vec<usize> =
        others().filter(|(_, rule)| rule.head == sentence).map(|(at, _)| at).collect();
    let is_nested = others().any(|(_, rule)| rule.children.contains(&sentence));

    let mut glue: Vec<Rule> = glue.iter().map(|&rule| rules.rules[rule].clone()).collect();
    if !own_rules.is_empty() {
        let unglued = copy_symbol(rules, sentence, Some(max_span));
        for rule in own_rules {
            rules.rules[rule].head = unglued;
        }
        glue.push(chain_rule(rules, sentence, unglued, place));
        rules.rules.extend(glue.last().cloned());
    }
    if !is_nested {
        rules.symbols[sentence.index()].max_span = None;
    } else if rules.start == sentence {
        let top = copy_symbol(rules, sentence, None);
        let raised = |symbol: SymbolId| if symbol == sentence { top } else { symbol };
        for rule in glue {
            rules.add_rule(Rule {
                head: top,
                children: rule.children.iter().copied().map(raised).collect(),
                ..rule
            });
        }
        rules.start = top;
    }
}

fn copy_symbol(rules: &mut RuleSet, symbol: SymbolId, max_span: Option<usize>) -> SymbolId {
    let copy = rules.add_symbol(rules[symbol].name.clone(), 2);
    rules.symbols[copy.index()].max_span = max_span;
    copy
}
