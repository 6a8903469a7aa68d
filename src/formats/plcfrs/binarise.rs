//! Bringing rules into disco-dop's shape: a rule has one word and nothing else, or one or two children.
//!
//! Every new symbol bears the binarisation mark, so that trees come out as they were.

use crate::{
    Map,
    rules::{Piece, Rule, RuleSet, SymbolId, WordId},
};

pub(super) fn binarise(rules: &mut RuleSet) {
    let mut preterminals = Map::default();
    for mut rule in std::mem::take(&mut rules.rules) {
        if !rule.children.is_empty() || rule.words().count() > 1 {
            replace_words(rules, &mut rule, &mut preterminals);
        }
        let name = rules[rule.head].name.clone();
        while rule.children.len() > 2 {
            rule = split_off_rest(rules, rule, &name);
        }
        rules.add_rule(rule);
    }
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
                    let (strings, place) = (vec![vec![Piece::Word(word)]], rule.place.clone());
                    rules.add_rule(Rule { head, children: Vec::new(), strings, production: None, place });
                    head
                });
                Piece::child(add(*preterminal), 0)
            }
        };
    }
}

/// Adds a rule that joins the first child to a new symbol, and gives the rule for that symbol.
fn split_off_rest(rules: &mut RuleSet, rule: Rule, name: &str) -> Rule {
    let is_first = |piece: &Piece| matches!(piece, Piece::Child { child: 0, .. });
    let renumbered = |&piece: &Piece| match piece {
        Piece::Child { child, string } => Piece::Child { child: child - 1, string },
        word => word,
    };
    let (mut strings, mut rest) = (Vec::new(), Vec::<Vec<Piece>>::new());
    for pieces in &rule.strings {
        let mut string = Vec::new();
        for run in pieces.chunk_by(|a, b| is_first(a) == is_first(b)) {
            if is_first(&run[0]) {
                string.extend(run);
            } else {
                string.push(Piece::child(1, rest.len()));
                rest.push(run.iter().map(renumbered).collect());
            }
        }
        strings.push(string);
    }
    let fanout_mark = if rest.len() > 1 { format!("_{}", rest.len()) } else { String::new() };
    let head = rules.add_symbol(format!("{name}|<{}>{fanout_mark}", rules.symbols.len()), rest.len());
    rules.add_rule(Rule {
        children: vec![rule.children[0], head],
        strings,
        place: rule.place.clone(),
        ..rule
    });
    Rule { head, children: rule.children[1..].to_vec(), strings: rest, production: None, place: rule.place }
}
