//! A sufficient test for language inclusion, by a simulation between the derivation trees of two grammars.
//!
//! Derivations are trees. Their letters are the ways in which rules make strings, such as `"a" x "b"`, and symbols are their
//! states. If the second grammar simulates the first there, it has the same derivations under other names. That covers a
//! grammar with some rules added, and a copy in another format.

use crate::{
    Map, Result,
    algebra::{ChildShape, Letter, TableStateId, TransitionTable},
    limits::Budget,
    rules::{Piece, RuleSet},
    weight::Weight,
};

/// If this is false, `whole` may still have every string of `part`.
pub(crate) fn includes_by_simulation(whole: &RuleSet, part: &RuleSet, budget: &Budget) -> Result<bool> {
    // The derivations do not show that `whole` forbids the strings of a symbol to touch.
    if whole.separated && !part.separated && part.has_gaps() {
        return Ok(false);
    }
    derivations(part).is_simulated_by(&derivations(whole), budget)
}

fn derivations(rules: &RuleSet) -> TransitionTable {
    let mut table = TransitionTable::new(2);
    for symbol in &rules.symbols {
        table.add_state(&*symbol.name);
    }
    table.set_final(TableStateId::new(rules.start.index()), true);
    let mut letters = Map::default();
    for rule in &rules.rules {
        let letter = *letters.entry(&rule.strings).or_insert_with(|| {
            let spelt = |&piece: &Piece| match piece {
                Piece::Word(word) => format!("{:?}", &rules[word]),
                Piece::Child { child, string } => format!("({child}.{string})"),
            };
            let strings: Vec<String> =
                rule.strings.iter().map(|pieces| pieces.iter().map(spelt).collect()).collect();
            let shape = (!rule.children.is_empty()).then(|| ChildShape::siblings(rule.children.len()));
            table.add_letter(Letter::nonterminal(strings.join(","), shape))
        });
        let children = rule.children.iter().map(|child| TableStateId::new(child.index()));
        table.add_transition(letter, children, TableStateId::new(rule.head.index()), Weight::ONE);
    }
    table
}
