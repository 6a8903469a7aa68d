//! What a file format hands to the engine, and how results get back into the user's terms.

use std::{any::Any, sync::Arc};

use super::{Derivation, ProductionId, RuleId, RuleSet, Side, WordId};
use crate::{
    Result,
    text::WordList,
    tree::{Style, Tree},
};

/// Rules, with the means to report on them.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub rules: RuleSet,
    pub front_end: Arc<dyn FrontEnd>,
}

impl Lowered {
    /// The front end, if it is a `T`. This is for what only one format can answer, such as a TAG's derivation tree.
    pub fn front_end_as<T: FrontEnd>(&self) -> Option<&T> {
        (&*self.front_end as &dyn Any).downcast_ref()
    }

    /// A production's number in the whole grammar.
    pub fn production_number(&self, production: ProductionId) -> usize {
        self.front_end.production_numbers().map_or(production.index(), |numbers| numbers[production.index()])
    }
}

/// A grammar as the text of its files.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub main: String,
    /// The lexicon, in a format that keeps it in a file of its own.
    pub lexicon: Option<String>,
}

impl From<String> for Written {
    fn from(main: String) -> Self {
        Self { main, lexicon: None }
    }
}

/// What a format keeps after reading, to show results in its own terms.
/// The defaults suit rules that are just what the user wrote.
pub(crate) trait FrontEnd: Any + Send + Sync {
    /// The grammar's own text, with the weights that `rules.productions` now has.
    fn rewrite(&self, rules: &RuleSet) -> Result<Written>;

    /// The tree that this format's users expect for a derivation of the tokens (the source side of a pair).
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _tokens: &WordList) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Penn).tree
    }

    /// The terminal that a token of the input stands for.
    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        rules.word(token)
    }

    /// Whether it was read off a treebank in which no branches cross.
    fn is_of_continuous_treebank(&self) -> bool {
        false
    }

    /// The user's label for a use of `rule`, if that is a node for marginals and span scores.
    ///
    /// The node's words are those of the rule's head. A node whose rule has one word and nothing else is a *tag*.
    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let rule = &rules[rule];
        rule.production.map(|_| rules[rule.head].name.as_str())
    }

    /// Each production's number in the whole grammar, if these are the rules of one sentence and have only some.
    fn production_numbers(&self) -> Option<&[usize]> {
        None
    }

    /// For each symbol, its name in the grammar's file, if it has one.
    fn written_names<'a>(&'a self, rules: &'a RuleSet) -> Vec<Option<&'a str>> {
        let mut names = vec![None; rules.symbols.len()];
        for rule in rules.rules.iter().filter(|rule| rule.production.is_some()) {
            names[rule.head.index()] = Some(&*rules[rule.head].name);
        }
        names
    }
}
