//! Binarises rules into disco-dop's normal form: a rule has one word and nothing else, or one or two children.
//!
//! Every new symbol bears the binarisation mark, so that trees come out as they were.

use crate::{
    Map,
    rules::{Piece, Rule, RuleSet, SymbolId, WordId},
};

pub(super) fn binarise(rules: &mut RuleSet) {
    let mut preterminals = Map::default();
    for mut rule in std::mem::take(&mut rules.rules) {
        if is_in_shape(&rule) {
            rules.add_rule(rule);
            continue;
        }
        if !rule.children.is_empty() || rule.words().count() > 1 {
            replace_words(rules, &mut rule, &mut preterminals);
        }
        // From right to left, each child is joined to what the later ones have made.
        let rank = rule.children.len();
        let joins: Vec<_> = (1..rank).map(|joined| [rank - 1 - joined, rank + joined - 2]).collect();
        rules.add_binarised(rule, &joins);
    }
}

/// Whether it has only one or two children, of which the first stands first. Nearly all of a treebank's rules do.
fn is_in_shape(rule: &Rule) -> bool {
    let is_first_child = matches!(rule.strings[0].first(), Some(Piece::Child { child: 0, .. }));
    rule.children.len() <= 2 && is_first_child && rule.words().next().is_none()
}

/// Puts a child in the place of each word, and numbers the children from left to right.
fn replace_words(rules: &mut RuleSet, rule: &mut Rule, preterminals: &mut Map<WordId, SymbolId>) {
    let old_children = std::mem::take(&mut rule.children);
    let mut numbers = vec![None; old_children.len()];
    for piece in rule.strings.iter_mut().flatten() {
        let mut add = |child| {
            rule.children.push(child);
            rule.children.len() - 1
        };
        *piece = match *piece {
            Piece::Child { child, string } => {
                let child = usize::from(child);
                Piece::child(*numbers[child].get_or_insert_with(|| add(old_children[child])), string.into())
            }
            Piece::Word(word) => {
                let preterminal = preterminals.entry(word).or_insert_with(|| {
                    let head = rules.add_symbol(format!("WORD|<{}>", &rules[word]), 1);

                    rules.add_rule(Rule {
                        head,
                        children: Default::default(),
                        strings: vec![vec![Piece::Word(word)]].into(),
                        production: None,
                        place: rule.place.clone(),
                    });
                    head
                });
                Piece::child(add(*preterminal), 0)
            }
        };
    }
}
