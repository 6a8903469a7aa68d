//! What the readers of rule-a-line formats share: the symbol table, limits, the start symbol and warnings.

use std::{borrow::Cow, collections::hash_map::Entry, sync::Arc};

use super::{
    cursor::{Fault, Read, fault},
    duplicates::{Duplicate, find_duplicates},
    wording::spaced_word,
};
use crate::{
    Diagnostic, Error, Limit, Map, Result,
    limits::{MAX_FANOUT, MAX_RANK},
    rules::{Piece, Production, ProductionId, Rule, RuleSet, SymbolId},
    text::{Place, Report, Source},
    weight::Weight,
};

/// Makes a [`RuleSet`] from text that names its symbols.
pub(super) struct Builder<'a> {
    pub rules: RuleSet,
    pub report: &'a mut Report,
    /// The file being read.
    pub source: &'a Arc<Source>,
    /// Each name's symbol, and where it first stood.
    symbols: Map<Cow<'a, str>, (SymbolId, Place)>,
    limit: Option<Limit>,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Arc<Source>, report: &'a mut Report) -> Self {
        Self { rules: RuleSet::default(), report, source, symbols: Map::default(), limit: None }
    }

    /// The symbol called `name`, which the text `at` says derives `fanout` strings.
    pub fn symbol(
        &mut self,
        name: impl Into<Cow<'a, str>>,
        fanout: usize,
        at: &'a str,
    ) -> Read<'a, SymbolId> {
        let (symbol, first) = match self.symbols.entry(name.into()) {
            Entry::Occupied(known) => &*known.into_mut(),
            Entry::Vacant(new) => {
                if fanout > MAX_FANOUT {
                    self.limit = Some(Limit::Fanout(MAX_FANOUT));
                }
                let symbol = self.rules.add_symbol(&**new.key(), fanout);
                new.insert((symbol, self.source.place(at)))
            }
        };
        let known = &self.rules[*symbol];
        if known.fanout == fanout {
            return Ok(*symbol);
        }
        let (name, before) = (&known.name, known.fanout);
        fault(at, format!("`{name}` has fan-out {fanout} here, but {before} at {}", first.location()))
    }

    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.symbols.get(name).map(|&(symbol, _)| symbol)
    }

    /// Adds the rule written at `text`, as a production of its own.
    pub fn add(
        &mut self,
        head: SymbolId,
        children: Vec<SymbolId>,
        strings: Vec<Vec<Piece>>,
        weight: Weight,
        text: &str,
    ) -> ProductionId {
        if children.len() > MAX_RANK {
            self.limit = Some(Limit::Rank(MAX_RANK));
        }
        let place = self.source.place(text);
        let production = Production { weight, group: head.index() as u32, place: place.clone() };
        let production = self.rules.add_production(production);
        self.rules.add_rule(Rule {
            head,
            children: children.into(),
            strings: strings.into(),
            production: Some(production),
            place,
        });
        production
    }

    /// Records what went wrong with a line, so that reading can go on with the next.
    pub fn recover(&mut self, read: Read<'_, ()>) {
        if let Err(Fault { at, message }) = read {
            self.report.error(self.source.place(at), message);
        }
    }

    pub fn warn(&mut self, at: &str, message: impl Into<String>) {
        self.report.warning(self.source.place(at), message);
    }

    /// Fails unless there are rules and all were read.
    pub fn stop_on_errors(&self) -> Result<()> {
        self.limit.map_or(Ok(()), Err)?;
        self.report.stop_on_errors()?;
        if self.rules.rules.is_empty() {
            return Err(Diagnostic::error(self.source.place_at(0..0), "the file has no rules").into());
        }
        Ok(())
    }

    /// Starts from the symbol the user asked for, else the one the file declares, else the first rule's head.
    pub fn choose_start(&mut self, asked: Option<&str>, declared: Option<(&str, &str)>) -> Result<()> {
        let first = &self.rules.rules[0];
        let (name, place) = match (asked, declared) {
            (Some(name), _) => (name, None),
            (None, Some((name, at))) => (name, Some(self.source.place(at))),
            (None, None) => (&*self.rules[first.head].name, Some(first.place.clone())),
        };
        let wanted = if self.rules.synchronous { 2 } else { 1 };
        let message = match self.find(name).map(|symbol| (symbol, self.rules[symbol].fanout)) {
            Some((symbol, fanout)) if fanout == wanted => {
                self.rules.start = symbol;
                return Ok(());
            }
            Some((_, fanout)) => {
                format!("the start symbol `{name}` derives {fanout} strings; expected {wanted}")
            }
            None => format!("the start symbol `{name}` is in no rule{}", self.letter_case_hint(name)),
        };
        Err(match place {
            Some(place) => Diagnostic::error(place, message).into(),
            None => Error::Unsupported(format!("{}: {message}", self.source.name())),
        })
    }

    fn letter_case_hint(&self, name: &str) -> String {
        let lower = name.to_lowercase();
        let near = self.rules.symbols.iter().find(|symbol| symbol.name.to_lowercase() == lower);
        near.map_or_else(String::new, |symbol| format!("; `{}` differs in letter case", symbol.name))
    }

    /// Warns of each rule that repeats an earlier one, and gives both their numbers. `effect` says what follows.
    pub fn duplicates(&mut self, effect: &str) -> Vec<Duplicate> {
        let duplicates = find_duplicates(&self.rules);
        for &Duplicate { first, again } in &duplicates {
            let [first, again] = [first, again].map(|rule| &self.rules.rules[rule].place);
            let message = format!("a duplicate of the rule at {}; {effect}", first.location());
            self.report.warning(again.clone(), message);
        }
        duplicates
    }

    pub fn finish(self) -> RuleSet {
        let mut spaced: Vec<bool> =
            self.rules.words.iter().map(|word| word.contains(char::is_whitespace)).collect();
        for rule in if spaced.contains(&true) { &self.rules.rules[..] } else { &[] } {
            for word in rule.words() {
                if std::mem::take(&mut spaced[word.index()]) {
                    self.report.warning(rule.place.clone(), spaced_word(&self.rules[word]));
                }
            }
        }
        self.rules
    }
}
