//! What the writers share: unique names, and the errors for what does not fit.

use super::{Format, duplicates::find_duplicates};
use crate::{
    Diagnostic, Error, Map, Result,
    algebra::{TableStateId, TransitionTable},
    rules::{Piece, ProductionEntry, Rule, RuleSet, SymbolId},
    text::{Place, survives_reading},
    weight::Weight,
};

/// The error for a rule that `format` cannot express.
pub(super) fn refuse_rule<T>(rule: &Rule, format: Format, why: impl AsRef<str>) -> Result<T> {
    let message = format!("this rule cannot be written as {format}: {}", why.as_ref());
    Err(Diagnostic::error(rule.place.clone(), message).into())
}

/// Refuses what no format can express.
pub(super) fn check(rules: &RuleSet, format: Format) -> Result<()> {
    if rules.symbols.iter().any(|symbol| symbol.max_span.is_some()) {
        return Err(Error::inexpressible(format!(
            "{format} cannot express the option `max_span`; leave it out"
        )));
    }
    check_weights(rules, format)?;
    check_words(rules, format, survives_reading)
}

/// Refuses a weight that is outside the range of the readers. Features and `with_log_weights` can make one.
pub(crate) fn check_weights(rules: &RuleSet, format: Format) -> Result<()> {
    match rules.rules.iter().find(|rule| !rules.weight(rule).reads_back()) {
        Some(rule) if rules.weight(rule) > Weight::ONE => {
            refuse_rule(rule, format, "its weight is too large")
        }
        Some(rule) => refuse_rule(rule, format, "its weight is too small"),
        None => Ok(()),
    }
}

/// The same for the trees of a feature grammar, or the lines of an automaton.
pub(crate) fn check_productions(productions: &[ProductionEntry]) -> Result<()> {
    let Some(production) = productions.iter().find(|production| !production.weight.reads_back()) else {
        return Ok(());
    };
    let size = if production.weight > Weight::ONE { "large" } else { "small" };
    let message = format!("this cannot be written: its weight is too {size}");
    Err(Diagnostic::error(production.place.clone(), message).into())
}

/// Refuses a symbol with several strings.
pub(super) fn check_context_free(rules: &RuleSet, format: Format) -> Result<()> {
    for rule in &rules.rules {
        if let Some(symbol) = rule.symbols().map(|symbol| &rules[symbol]).find(|symbol| symbol.fanout > 1) {
            let why =
                format!("`{}` derives {} strings, so it is not context-free", symbol.name, symbol.fanout);
            return refuse_rule(rule, format, why);
        }
    }
    Ok(())
}

/// Refuses the first rule that has a word that does not `fit`.
pub(super) fn check_words(rules: &RuleSet, format: Format, fits: impl Fn(&str) -> bool) -> Result<()> {
    let fitting: Vec<bool> = rules.words.iter().map(|word| fits(word)).collect();
    for rule in &rules.rules {
        if let Some(word) = rule.words().find(|word| !fitting[word.index()]) {
            return refuse_rule(rule, format, format!("the format cannot spell the word `{}`", &rules[word]));
        }
    }
    Ok(())
}

/// A name for each symbol that no other has, made by `spell` from its own. `start`, if given, names the start.
pub(super) fn unique_names(
    rules: &RuleSet,
    start: Option<&str>,
    spell: impl Fn(&str) -> String,
) -> Vec<String> {
    let spelt = |name: &str| spell(if name.is_empty() { "X" } else { name });
    let mut names: Vec<String> = rules.symbols.iter().map(|symbol| spelt(&symbol.name)).collect();
    if let Some(start) = start {
        names[rules.start.index()] = start.to_owned();
    }
    let others = (0..names.len()).filter(|&symbol| symbol != rules.start.index());
    number_clashing(&mut names, std::iter::once(rules.start.index()).chain(others), std::iter::empty(), '-');
    names
}

/// The same for each of `states`, with none of the `reserved` names. The other states' names are empty.
pub(super) fn unique_state_names<'a>(
    table: &TransitionTable,
    states: impl Iterator<Item = TableStateId>,
    reserved: impl Iterator<Item = &'a str>,
    spell: impl Fn(&str) -> String,
) -> Vec<String> {
    let states: Vec<TableStateId> = states.collect();
    let mut names = vec![String::new(); table.state_count()];
    for &state in &states {
        names[state] = spell(table.name(state));
    }
    number_clashing(&mut names, states.iter().map(|state| state.index()), reserved, '_');
    names
}

/// Of equal names, the first in `order` stays as it is, and the later ones get numbers: `NP`, `NP_2`, `NP_3`.
fn number_clashing<'a>(
    names: &mut [String],
    order: impl Iterator<Item = usize>,
    reserved: impl Iterator<Item = &'a str>,
    separator: char,
) {
    // For each name that is taken, the last number that was put after it.
    let mut taken: Map<String, usize> = reserved.map(|name| (name.to_owned(), 1)).collect();
    let clashing: Vec<usize> = order.filter(|&at| taken.insert(names[at].clone(), 1).is_some()).collect();
    for at in clashing {
        let stem = std::mem::take(&mut names[at]);
        let numbered = |number: usize| format!("{stem}{separator}{number}");
        let mut number = taken[&stem] + 1;
        while taken.contains_key(&numbered(number)) {
            number += 1;
        }
        names[at] = numbered(number);
        taken.insert(names[at].clone(), 1);
        taken.insert(stem, number);
    }
}

/// The unary rule `head -> child`, which copies each string and has no weight.
pub(super) fn chain_rule(rules: &RuleSet, head: SymbolId, child: SymbolId, place: Place) -> Rule {
    let strings = (0..rules[child].fanout).map(|string| vec![Piece::child(0, string)]).collect();
    Rule { head, children: smallvec::smallvec![child], strings, production: None, place }
}

/// Gives a start symbol without rules one that derives nothing, since a file must mention it.
pub(super) fn mention_start(rules: &mut RuleSet) {
    let nowhere = Place::nowhere();
    rules.add_rule(chain_rule(rules, rules.start, rules.start, nowhere));
}

/// Gives each duplicate rule a head of its own below a unary rule, for the formats that would count it once.
pub(super) fn keep_duplicates(rules: &mut RuleSet, suffix: &str) {
    for pair in find_duplicates(rules) {
        let rule = rules.rules[pair.again].clone();
        let copy = rules.add_symbol(rules[rule.head].name.clone() + suffix, rule.strings.len());
        let chain = chain_rule(rules, rule.head, copy, rule.place.clone());
        rules.rules[pair.again] = Rule { production: rule.production, ..chain };
        rules.add_rule(Rule { head: copy, production: None, ..rule });
    }
}

pub(super) fn is_weighted(rules: &RuleSet) -> bool {
    rules.productions.iter().any(|production| production.weight != Weight::ONE)
}

/// The rules, with those of the start symbol first.
pub(super) fn start_first(rules: &RuleSet) -> impl Iterator<Item = &Rule> {
    let of_start = |wanted| rules.rules.iter().filter(move |rule| (rule.head == rules.start) == wanted);
    of_start(true).chain(of_start(false))
}
