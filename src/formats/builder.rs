//! What the readers of rule-a-line formats share: the symbol table, limits, the start symbol and warnings.
//!
//! For `S -> NP 'naps'`, a reader gets `S` and `NP` from [`Builder::symbol`], puts the child and the word into the
//! [draft](RuleDraft), and calls [`Builder::add_draft`]. It hands each line's outcome to [`Builder::recover`], and
//! ends with [`Builder::stop_on_errors`], [`Builder::choose_start`] and [`Builder::finish`]. `gr.rs` is the shortest
//! such reader.

use std::{borrow::Cow, sync::Arc};

use super::{
    cursor::{Read, fault},
    draft::{LeftSides, RuleDraft},
    duplicates::find_duplicates,
};
use crate::{
    Diagnostic, Error, Limit, Map, Result,
    limits::MAX_FANOUT,
    rules::{Children, Piece, RuleSet, Strings, SymbolId},
    tables::Duplicate,
    text::{Place, Report, Source},
    weight::Weight,
};

/// Makes a [`RuleSet`] from text that names its symbols.
pub(super) struct Builder<'a> {
    pub rules: RuleSet,
    pub report: &'a mut Report,
    /// The file being read.
    pub source: &'a Arc<Source>,
    /// The rule being read, which [`Self::add_draft`] adds.
    pub draft: RuleDraft,
    left_sides: LeftSides,
    symbols: Map<Cow<'a, str>, SymbolId>,
    /// Where each symbol first stood.
    first_mentions: Vec<Place>,
    /// The first rule or symbol that is too large.
    excess: Option<(Limit, Place)>,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Arc<Source>, report: &'a mut Report) -> Self {
        Self {
            rules: RuleSet::default(),
            report,
            source,
            draft: RuleDraft::default(),
            left_sides: LeftSides::default(),
            symbols: Map::default(),
            first_mentions: Vec::new(),
            excess: None,
        }
    }

    /// The symbol called `name`, which the text `at` says derives `fanout` strings.
    #[inline]
    pub fn symbol(
        &mut self,
        name: impl Into<Cow<'a, str>>,
        fanout: usize,
        at: &'a str,
    ) -> Read<'a, SymbolId> {
        let name = name.into();
        match self.find(&name) {
            Some(symbol) if self.rules[symbol].fanout == fanout => Ok(symbol),
            Some(symbol) => self.other_fanout(symbol, fanout, at),
            None => Ok(self.new_symbol(name, fanout, at)),
        }
    }

    fn new_symbol(&mut self, name: Cow<'a, str>, fanout: usize, at: &str) -> SymbolId {
        let place = self.source.place(at);
        if fanout > MAX_FANOUT {
            self.excess.get_or_insert((Limit::Fanout(MAX_FANOUT), place.clone()));
        }
        let symbol = self.rules.add_symbol(&*name, fanout);
        self.first_mentions.resize(symbol.index() + 1, place);
        self.symbols.insert(name, symbol);
        symbol
    }

    #[cold]
    fn other_fanout(&self, symbol: SymbolId, fanout: usize, at: &'a str) -> Read<'a, SymbolId> {
        let known = &self.rules[symbol];
        let first = self.first_mentions[symbol].location();
        fault(at, format!("`{}` has fan-out {fanout} here, but {} at {first}", known.name, known.fanout))
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.symbols.get(name).copied()
    }

    /// Places `word` next in the draft.
    pub fn add_word(&mut self, word: &str) {
        self.draft.add_piece(Piece::Word(self.rules.add_word(word)));
    }

    /// Adds the draft, which is written at `text`, as a rule of `head` and a production of its own.
    pub fn add_draft(&mut self, head: SymbolId, weight: Weight, text: &str) {
        let children = Children::from_slice(self.draft.children());
        let strings = self.left_sides.share(&self.draft, &self.rules.rules);
        self.draft.clear();
        self.add(head, children, strings, weight, text);
    }

    /// As [`Self::add_draft`], for a reader that has the rule's parts at hand.
    pub fn add(&mut self, head: SymbolId, children: Children, strings: Strings, weight: Weight, text: &str) {
        let place = self.source.place(text);
        let added = self.rules.add_weighted_rule(head, children, strings, weight, place);
        let rule = &self.rules[added];
        if let Some(limit) = rule.excess_rank() {
            self.excess.get_or_insert((limit, rule.place.clone()));
        }
    }

    /// Records what went wrong with a line, so that reading can go on with the next.
    #[inline]
    pub fn recover(&mut self, read: Read<'_, ()>) {
        if let Err(fault) = read {
            self.draft.clear();
            self.report.add(fault.into_error(self.source));
        }
    }

    pub fn warn(&mut self, at: &str, message: impl Into<String>) {
        self.report.warning(self.source.place(at), message);
    }

    /// Fails unless there are rules and all were read.
    pub fn stop_on_errors(&self) -> Result<()> {
        if let Some((limit, place)) = &self.excess {
            return Err(Error::limit_at(*limit, place.clone()));
        }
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
            None => Error::unknown_name(format!("{}: {message}", self.source.name())),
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
        duplicates.iter().for_each(|&pair| self.warn_of_duplicate(pair, effect));
        duplicates
    }

    pub fn warn_of_duplicate(&mut self, pair: Duplicate, effect: &str) {
        let first = self.rules.rules[pair.first].place.location();
        let again = self.rules.rules[pair.again].place.clone();
        self.report.warning(again, format!("a duplicate of the rule at {first}; {effect}"));
    }

    pub fn finish(self) -> RuleSet {
        self.rules
    }
}
