//! Writing rules and a lexicon for disco-dop.
//!
//! Its reader scales each label's weights to add up to 1, adds up repeated rules, and starts from `ROOT`. To keep every
//! count and weight, `S -> 'a' B [0.25]` therefore gets a tag for `a`, a rule of weight 0.75 that derives nothing, and
//! `ROOT -> S` above it.

use std::fmt::Write;

use super::{
    binarise::binarise,
    spelling::{escaped, unescaped},
};
use crate::{
    Error, Result,
    formats::{
        Format,
        relative_weights::is_normalised,
        writing::{chain_rule, check_words, keep_duplicates, refuse_rule, start_first, unique_names},
    },
    limits::MAX_RANK,
    rules::{Piece, Rule, RuleSet, SymbolId, Written},
    weight::Weight,
};

const ROOT: &str = "ROOT";

pub(in crate::formats) fn write(rules: &RuleSet) -> Result<Written> {
    let totals = rounded_totals(rules);
    for rule in &rules.rules {
        if let Some(why) = why_inexpressible(rules, rule) {
            return refuse_rule(rule, Format::Plcfrs, why);
        }
    }
    check_words(rules, Format::Plcfrs, |word| {
        word == word.trim() && !word.contains('\t') && unescaped(word) == word
    })?;
    check_totals(rules, &totals)?;
    if rules.rules.iter().all(|rule| rule.words().next().is_none()) {
        return Err(Error::inexpressible("plcfrs needs a lexicon, but no rule has a word".into()));
    }

    let mut rules = rules.clone();
    add_remainder_rules(&mut rules, &totals);
    binarise(&mut rules);
    keep_duplicates(&mut rules, "|<again>");
    add_root(&mut rules);
    let names = unique_names(&rules, Some(ROOT), |name| match name {
        "Epsilon" => "Epsilon'".to_owned(),
        _ => escaped(name).replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
    });
    Ok(Written { main: phrasal_rules(&rules, &names), lexicon: Some(lexicon(&rules, &names)) })
}

/// The sum of each symbol's weights, or 1 if rounding alone can explain the difference. That grows with every term,
/// and a treebank's tag has many thousands.
fn rounded_totals(rules: &RuleSet) -> Vec<Weight> {
    let mut errors = vec![0.0; rules.symbols.len()];
    for rule in &rules.rules {
        errors[rule.head.index()] += f64::EPSILON;
    }
    let rounded = |(total, error): (Weight, f64)| {
        if (total.to_f64() - 1.0).abs() <= error { Weight::ONE } else { total }
    };
    rules.total_weights().into_iter().zip(errors).map(rounded).collect()
}

fn why_inexpressible(rules: &RuleSet, rule: &Rule) -> Option<&'static str> {
    let mut next_strings = vec![0; rule.children.len()];
    let in_order = rule.strings.iter().flatten().all(|&piece| match piece {
        Piece::Child { child, string } => {
            std::mem::replace(&mut next_strings[usize::from(child)], string + 1) == string
        }
        Piece::Word(_) => true,
    });
    if rules.synchronous {
        Some("it derives a pair of strings")
    } else if rule.strings.iter().any(Vec::is_empty) {
        Some("it has an empty string")
    } else if !in_order {
        Some("it reorders the strings of a child")
    } else if !rules.separated && rule.closes_gap() {
        Some("two strings of a child touch, and disco-dop requires a gap between them")
    } else if rule.children.len() + rule.words().count() > MAX_RANK {
        Some("it has too many words")
    } else if rules.weight(rule).is_zero() {
        Some("it weighs 0")
    } else {
        None
    }
}

fn check_totals(rules: &RuleSet, totals: &[Weight]) -> Result<()> {
    let is_too_heavy = |total: Weight| total > Weight::ONE && !is_normalised(total);
    let Some(rule) = rules.rules.iter().find(|rule| is_too_heavy(totals[rule.head.index()])) else {
        return Ok(());
    };
    let name = &rules[rule.head].name;
    let total = totals[rule.head.index()];
    let why = format!("the weights of `{name}` add up to {total}, and disco-dop would scale them down to 1");
    refuse_rule(rule, Format::Plcfrs, why)
}

/// Weights are normalised on loading, so what a symbol lacks of 1 goes to a rule that derives nothing.
fn add_remainder_rules(rules: &mut RuleSet, totals: &[Weight]) {
    let place = rules.rules[0].place.clone();
    for (group, total) in totals.iter().enumerate().filter(|&(_, &total)| !is_normalised(total)) {
        let symbol = SymbolId::new(group);
        let nothing = rules.add_symbol(format!("{}|<nothing>", rules[symbol].name), rules[symbol].fanout);
        let weight = Weight::new(1.0 - total.to_f64());
        let remainder = chain_rule(rules, symbol, nothing, place.clone());
        rules.add_weighted_rule(symbol, remainder.children, remainder.strings, weight, remainder.place);
        rules.add_rule(chain_rule(rules, nothing, nothing, place.clone()));
    }
}

/// disco-dop starts from `ROOT`, which may be no rule's child.
fn add_root(rules: &mut RuleSet) {
    let start = rules.start;
    let is_child = rules.rules.iter().any(|rule| rule.children.contains(&start));
    let is_phrase = rules.rules.iter().any(|rule| rule.head == start && !rule.children.is_empty());
    if rules[start].name != ROOT || is_child || !is_phrase {
        rules.start = rules.add_symbol(ROOT, 1);
        rules.add_rule(chain_rule(rules, rules.start, start, rules.rules[0].place.clone()));
    }
}

fn phrasal_rules(rules: &RuleSet, names: &[String]) -> String {
    let mut text = String::new();
    for rule in start_first(rules).filter(|rule| !rule.children.is_empty()) {
        text.extend(rule.symbols().flat_map(|symbol| [&names[symbol.index()], "\t"]));
        let digit = |piece: &Piece| if matches!(piece, Piece::Child { child: 0, .. }) { '0' } else { '1' };
        for (string, pieces) in rule.strings.iter().enumerate() {
            text.extend((string > 0).then_some(','));
            text.extend(pieces.iter().map(digit));
        }
        _ = writeln!(text, "\t{}", rules.weight(rule));
    }
    text
}

fn lexicon(rules: &RuleSet, names: &[String]) -> String {
    let mut tags = vec![String::new(); rules.words.len()];
    for rule in &rules.rules {
        if let Some(word) = rule.words().next() {
            _ = write!(tags[word.index()], "\t{} {}", names[rule.head.index()], rules.weight(rule));
        }
    }
    let entries = rules.words.iter().zip(tags).filter(|(_, tags)| !tags.is_empty());
    entries.map(|(word, tags)| format!("{}{tags}\n", escaped(word))).collect()
}
