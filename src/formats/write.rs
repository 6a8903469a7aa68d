//! Hands rules to a format's writer.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Format, nltk, plcfrs, spaces, specs::Writer, writing};
use crate::{
    Diagnostic, Error, Result,
    algebra::TransitionTable,
    rules::{RuleSet, Written},
};

/// The text of `rules` in `format`, or an error at a rule that does not fit it.
pub(crate) fn write(rules: &RuleSet, format: Format) -> Result<Written> {
    if rules.rules.iter().all(|rule| rule.head != rules.start) {
        let mut rules = rules.clone();
        writing::mention_start(&mut rules);
        return write(&rules, format);
    }
    writing::check(rules, format)?;
    match format.spec().writer {
        Writer::Rules(write) => write(rules),
        Writer::SameAs(other) => write(rules, other),
        _ => Err(no_writer(format)),
    }
}

fn no_writer(format: Format) -> Error {
    if format.is_automaton() {
        return Error::inexpressible(format!("{format} is written from trees, and these are rules"));
    }
    let has_writer = |format: &&Format| matches!(format.spec().writer, Writer::Rules(_) | Writer::Table(_));
    let mut names: Vec<&str> = Format::ALL.iter().filter(has_writer).map(|format| format.name()).collect();
    let last = names.pop().unwrap_or_default();
    Error::inexpressible(format!("{format} can only be read; {} and {last} can be written", names.join(", ")))
}

/// Where the lexicon goes if a grammar of two files is saved at `path`.
pub(crate) fn saved_lexicon_path(path: &Path) -> Result<PathBuf> {
    if Format::of_path(path) != Some(Format::Plcfrs) {
        let why = "plcfrs is two files, X.rules and X.lex; give a name that ends in .rules or .rules.gz";
        return Err(Error::bad_argument(format!("{}: {why}", path.display())));
    }
    Ok(plcfrs::lexicon_path(path))
}

/// Refuses a word that would match more in the format `to` than it does in `from`. Gives a warning if the two formats
/// differ in how they look up unknown words.
pub(crate) fn check_meanings(rules: &RuleSet, from: Format, to: Format) -> Result<Option<Diagnostic>> {
    let to = if let Writer::SameAs(other) = to.spec().writer { other } else { to };
    spaces::check_splitting(rules, from, to)?;

    let has_classes = |format: Format| format.spec().has_word_classes;
    let class = rules.word(plcfrs::ANY_WORD).filter(|_| has_classes(from) != has_classes(to));
    let rule = class.and_then(|class| rules.rules.iter().find(|rule| rule.words().any(|word| word == class)));
    let Some(rule) = rule else { return Ok(plcfrs::spelling_warning(rules, from, to)) };
    let difference = |with, without| {
        format!("`{}` stands for any unseen word in {with}, but not in {without}", plcfrs::ANY_WORD)
    };
    if has_classes(to) {
        return writing::refuse_rule(rule, to, difference(to, from));
    }
    let message = format!("the language shrinks: {}", difference(from, to));
    Ok(Some(Diagnostic::warning(rule.place.clone(), message)))
}

/// What the tool that `format` comes from would refuse in `rules`, though treefold reads it.
pub(crate) fn compatibility_warnings(rules: &RuleSet, format: Format) -> Vec<Diagnostic> {
    if format == Format::Nltk && writing::is_weighted(rules) { nltk::unnormalised(rules) } else { Vec::new() }
}

/// The text of an automaton in a format of automata. Where the format has comments, some transitions may have one.
pub(crate) fn write_table(
    table: &TransitionTable,
    format: Format,
    comments: &[Option<Arc<str>>],
) -> Result<Written> {
    let Writer::Table(write) = format.spec().writer else { return Err(no_writer(format)) };
    write(table, comments).map(Written::from)
}
