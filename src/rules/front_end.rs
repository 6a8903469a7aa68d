//! What a file format hands to the engine, and how results get back into the user's terms.

use std::{any::Any, sync::Arc};

use super::{Derivation, RuleId, RuleSet, WordId};
use crate::{Numbered, Result, limits::Budget, tree::Tree};

/// What a reader makes of a grammar's files.
pub(crate) enum Loaded {
    Whole(Lowered),
    /// Too large to lower at once, so lowered anew for the words of each sentence.
    Lexicalised(Arc<dyn Lexicalised>),
}

/// Rules, with the means to report on them.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub rules: RuleSet,
    pub front_end: Arc<dyn FrontEnd>,
}

/// A grammar as the text of its files.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub main: String,
    /// The lexicon, in a format that keeps it in a file of its own.
    pub lexicon: Option<String>,
}

/// The part of a format that outlives reading. Features of one format alone are reached by downcasting.
pub(crate) trait FrontEnd: Any + Send + Sync {
    /// The tree that this format's users expect for a derivation of `tokens` (the source side of a pair).
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &[String]) -> Tree;

    /// The grammar's own text, with the weights that `rules.productions` now has.
    fn rewrite(&self, rules: &RuleSet) -> Result<Written>;

    /// The terminal that a token of the input stands for.
    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        rules.word(token)
    }

    /// The user's label for a use of `rule`, if that is a node for marginals and span scores.
    ///
    /// The node's words are those of the rule's head. A node whose rule has one word and nothing else is a *tag*.
    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let rule = &rules[rule];
        rule.production.map(|_| rules[rule.head].name.as_str())
    }
}

/// A grammar whose words choose its rules.
pub(crate) trait Lexicalised: Any + Send + Sync {
    /// Every terminal.
    fn words(&self) -> &Numbered<String>;

    /// The rules that a sentence of `tokens` could use; without tokens, all of them.
    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered>;
}
