//! Rules, and the tables that they refer to.

use std::{ops::Index, sync::Arc};

use smallvec::SmallVec;

use crate::{
    Numbered,
    tables::{CopyOnWrite, ids},
    text::Place,
    weight::Weight,
};

ids! {
    /// Indexes [`RuleSet::symbols`].
    SymbolId
    /// Indexes [`RuleSet::words`].
    WordId
    /// Indexes [`RuleSet::rules`].
    RuleId
    /// Indexes [`RuleSet::productions`].
    ProductionId
}

/// A nonterminal.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    /// For display. Two symbols may share one.
    pub name: String,
    /// How many strings it derives; at least 1.
    pub fanout: usize,
    /// The most words its first string may have. Every symbol below a limited one has the same limit.
    pub max_span: Option<usize>,
}

/// A part of a string on a rule's left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Word(WordId),
    /// One of the strings of one of the rule's children.
    Child {
        child: u16,
        string: u16,
    },
}

/// A rule's left side: one list of pieces for each string of its head. An empty list is the empty string.
///
/// A million rules `A -> B C` all have the left side `[[child 0, child 1]]`. Clones share their pieces until one is
/// changed, so a reader that clones a known left side allocates nothing, and the compiler plans it only once.
pub(crate) type Strings = CopyOnWrite<Vec<Piece>>;

/// The symbols on a rule's right side. Up to four take no allocation.
pub(crate) type Children = SmallVec<[SymbolId; 4]>;

/// `head(strings) <- children`. Every string of every child is used exactly once.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: SymbolId,
    pub children: Children,
    pub strings: Strings,
    /// The production whose weight this rule has. Rules without one weigh 1.
    pub production: Option<ProductionId>,
    /// The text that the rule came from.
    pub place: Place,
}

/// Something the user gave a weight to: a line of an automaton, an alternative of a CFG rule.
#[derive(Clone, Debug)]
pub(crate) struct ProductionEntry {
    pub weight: Weight,
    /// Training makes the weights of each group add up to 1.
    pub group: u32,
    pub place: Place,
}

/// A grammar in the rule form.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleSet {
    pub symbols: Vec<Symbol>,
    /// No word is the empty string.
    pub words: Numbered<String>,
    /// Grammars that differ only in their weights share these.
    pub rules: CopyOnWrite<Rule>,
    pub productions: Vec<ProductionEntry>,
    /// Has fan-out 1, or 2 if the grammar is synchronous.
    pub start: SymbolId,
    /// Every symbol derives a source and a target string, and the two never mix.
    pub synchronous: bool,
    /// At least one word stands between any two non-empty strings of a symbol, as in treebank grammars.
    pub separated: bool,
}

impl RuleSet {
    pub fn add_symbol(&mut self, name: impl Into<String>, fanout: usize) -> SymbolId {
        self.symbols.push(Symbol { name: name.into(), fanout, max_span: None });
        SymbolId::new(self.symbols.len() - 1)
    }

    pub fn add_word(&mut self, word: &str) -> WordId {
        self.word(word).unwrap_or_else(|| WordId::new(self.words.insert_full(word.to_owned()).0))
    }

    pub fn add_production(&mut self, production: ProductionEntry) -> ProductionId {
        self.productions.push(production);
        ProductionId::new(self.productions.len() - 1)
    }

    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        RuleId::new(self.rules.len() - 1)
    }

    /// Adds a rule with a production of its own, in the group of its head.
    pub fn add_weighted_rule(
        &mut self,
        head: SymbolId,
        children: Children,
        strings: Strings,
        weight: Weight,
        place: Place,
    ) -> RuleId {
        let entry = ProductionEntry { weight, group: head.index() as u32, place: place.clone() };
        let production = Some(self.add_production(entry));
        self.add_rule(Rule { head, children, strings, production, place })
    }

    pub fn word(&self, word: &str) -> Option<WordId> {
        self.words.get_index_of(word).map(WordId::new)
    }

    pub fn weight(&self, rule: &Rule) -> Weight {
        rule.production.map_or(Weight::ONE, |production| self.productions[production].weight)
    }

    /// The weight of each production.
    pub fn weights(&self) -> Arc<[Weight]> {
        self.productions.iter().map(|production| production.weight).collect()
    }
}

impl Index<SymbolId> for RuleSet {
    type Output = Symbol;

    fn index(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol]
    }
}

impl Index<RuleId> for RuleSet {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule]
    }
}

impl Index<WordId> for RuleSet {
    type Output = str;

    fn index(&self, word: WordId) -> &str {
        &self.words[word.index()]
    }
}
