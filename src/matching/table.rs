//! Marks the states of a tree automaton. Each line is taken as a rule on strings, and each marked rule is a line again.

use super::{
    Pattern,
    product::ProductRules,
    reach::Reachability,
    yields::{fanout, strings_above},
};
use crate::{
    Limit, Result,
    algebra::{Letter, TableStateId, TransitionTable},
    limits::{Budget, MAX_FANOUT},
    rules::{Piece, Rule, RuleSet, Strings, SymbolId},
    tables::Ordered,
    text::Place,
};

/// The trees whose strings `pattern` matches, with their derivations and weights.
pub(crate) fn restrict_table(
    table: &TransitionTable,
    pattern: &Pattern,
    budget: &Budget,
) -> Result<TransitionTable> {
    let rules = rules_of(table)?;
    let marked = ProductRules::new(&rules, &Reachability::new(&rules, pattern, budget)?, budget)?;

    let mut restricted = table.with_same_letters();
    // The start symbol gets a state too, to keep the numbers, and trimming drops it.
    restricted.add_state("");
    for symbol in 1..marked.symbol_count() {
        restricted.add_state(table.name(TableStateId::new(marked.symbol(symbol).0.index())).clone());
    }
    // In the original's order, so that the result reads like it.
    let mut in_order = marked.rules;
    in_order.order_by_key(|rule| rule.rule);
    for rule in in_order {
        let children = rule.children.iter().map(|&child| TableStateId::new(child));
        match table.transitions().get(rule.rule.index()) {
            Some(line) => {
                restricted.add_transition(line.letter, children, TableStateId::new(rule.head), line.weight)
            }
            None => children.for_each(|root| restricted.set_final(root, true)),
        }
    }
    Ok(restricted.trimmed())
}

/// A symbol for each state and a rule for each transition, with their numbers. Then comes a start symbol, with a rule
/// that joins the strings of each final state.
fn rules_of(table: &TransitionTable) -> Result<RuleSet> {
    let fanout = fanout(table.dimension());
    if fanout > MAX_FANOUT {
        return Err(Limit::Fanout(MAX_FANOUT).into());
    }
    let mut rules = RuleSet::default();
    for _ in table.states() {
        rules.add_symbol("", fanout);
    }
    rules.start = rules.add_symbol("", 1);
    let strings: Vec<Strings> =
        table.letters().iter().map(|letter| strings_of(letter, fanout, &mut rules)).collect();
    let place = Place::nowhere();
    let symbol = |state: &TableStateId| SymbolId::new(state.index());
    let rule = |head, children: &[TableStateId], strings: &Strings| Rule {
        head,
        children: children.iter().map(symbol).collect(),
        strings: strings.clone(),
        production: None,
        place: place.clone(),
    };
    for line in table.transitions() {
        rules.add_rule(rule(symbol(&line.target), table.children(line), &strings[line.letter]));
    }
    let joined = Strings::from(vec![(0..fanout).map(|string| Piece::child(0, string)).collect()]);
    for state in table.finals() {
        rules.add_rule(rule(rules.start, &[state], &joined));
    }
    Ok(rules)
}

fn strings_of(letter: &Letter, fanout: usize, rules: &mut RuleSet) -> Strings {
    let mut strings = letter.shape.as_ref().map_or_else(|| vec![Vec::new(); fanout], strings_above);
    // In one dimension a word has a child structure, which is the rest of the string.
    if letter.is_word && !letter.label.is_empty() {
        strings[0].insert(0, Piece::Word(rules.add_word(&letter.label)));
    }
    strings.into()
}
