//! What a file format hands to the engine, and how results get back into the user's terms.

use std::sync::Arc;

use super::{Clash, Derivation, PassThrough, ProductionEntry, ProductionId, RuleId, RuleSet, Sketch, WordId};
use crate::{Diagnostic, Numbered, Result, limits::Budget, text::WordList, tree::Tree, weight::Weight};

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

/// A word between two states of a lattice, where `from` is less than `to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordArc<'a> {
    pub from: usize,
    pub to: usize,
    pub word: &'a str,
    /// One of [`Lexicalised::tags`], under which alone the word is read here.
    pub tag: Option<&'a str>,
}

/// The part of a format that outlives reading. What only some formats can answer has a default.
pub(crate) trait FrontEnd: Send + Sync {
    /// The tree that this format's users expect for a derivation of `tokens` (the source side of a pair).
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &WordList) -> Tree;

    /// The grammar's own text, with the weights that `rules.productions` now has.
    fn rewrite(&self, rules: &RuleSet) -> Result<Written>;

    /// The terminal that a token of the input stands for.
    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        rules.word(token)
    }

    /// The means to translate unknown words as themselves, if the user asked for that.
    fn pass_through(&self) -> Option<&PassThrough> {
        None
    }

    /// Whether every sentence must stand between [`MARKERS`](super::MARKERS).
    fn needs_markers(&self) -> bool {
        false
    }

    /// The user's label for a use of `rule`, if that is a node for marginals and span scores.
    ///
    /// The node's words are those of the rule's head. A node whose rule has one word and nothing else is a *tag*.
    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let rule = &rules[rule];
        rule.production.map(|_| rules[rule.head].name.as_str())
    }

    /// The labels of what the user wrote, if lowering may have left some of it out of the rules.
    fn written_labels(&self) -> Vec<&str> {
        Vec::new()
    }

    /// The source and target positions that a synchronous derivation aligns, in order.
    fn alignment(&self, _: &RuleSet, _: &Derivation) -> Option<Vec<(usize, usize)>> {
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

    /// Which elementary tree went where, in a TAG.
    fn derivation_tree(&self, _: &Derivation) -> Option<Tree> {
        None
    }

    /// The same for a picture, which also tells adjunction from substitution.
    fn derivation_sketch(&self, _: &Derivation) -> Option<Sketch> {
        None
    }

    /// The tree with each node's features, in a grammar that has features.
    fn feature_tree(&self, _: &Derivation) -> Option<Tree> {
        None
    }

    /// A production's number in the whole grammar. The rules of one sentence have only those that they use.
    fn production_number(&self, production: ProductionId) -> usize {
        production.index()
    }

    /// The words of the sentence that took default entries.
    fn defaulted_words(&self) -> Vec<&str> {
        Vec::new()
    }

    /// What goes wrong in a derivation of [`Lexicalised::relaxed`] rules when all features are enforced.
    fn clashes(&self, _: &Derivation) -> Vec<Clash> {
        Vec::new()
    }

    /// Warns of what the user wrote that lowering found no use for, and so left out of the rules.
    fn unused(&self) -> Vec<Diagnostic> {
        Vec::new()
    }
}

/// A grammar whose words choose its rules.
pub(crate) trait Lexicalised: Send + Sync {
    /// Every terminal.
    fn words(&self) -> &Numbered<String>;

    /// The rules that a sentence of `tokens` could use; without tokens, all of them.
    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered>;

    /// The rules that the paths from state 0 to one of `finals` could use, and the terminal of each arc if it has one.
    fn lower_arcs(
        &self,
        arcs: &[WordArc],
        finals: &[usize],
        budget: &Budget,
    ) -> Result<(Lowered, Vec<Option<WordId>>)>;

    /// As [`Self::lower`], with the rules of every phrase that some of the tokens add up to.
    fn pieces(&self, tokens: &[String], budget: &Budget) -> Result<Lowered>;

    /// All the rules, and whether they enforce features. They do not if that would make too many.
    fn outline(&self, budget: &Budget) -> Result<(Lowered, bool)>;

    /// Every label that [`FrontEnd::node_label`] can give, in file order.
    fn node_labels(&self) -> Vec<&str>;

    /// The names under which the input can ask for a word to be read.
    fn tags(&self) -> Vec<&str>;

    /// One for each elementary tree or rule, in file order.
    fn productions(&self) -> &[ProductionEntry];

    /// The name of an elementary tree, or the text of a rule.
    fn production_name(&self, production: usize) -> &str;

    /// An elementary tree or a rule, for a picture.
    fn sketch(&self, production: usize) -> Sketch;

    /// Each name of a tree, a family or a category of rules, with each production that it stands for.
    fn named_productions(&self) -> Vec<(&str, usize)>;

    /// The productions that some of the words select or stand in, in any order.
    fn productions_of_words(&self, words: &[String]) -> Result<Vec<usize>>;

    /// The same grammar with a new weight for each production.
    fn reweighted(&self, weights: &mut dyn Iterator<Item = Weight>) -> Arc<dyn Lexicalised>;

    /// Its main file as it must read in another folder, if it names other files by where they lie from it.
    fn relocated_text(&self) -> Option<String>;

    /// The file that keeps its weights.
    fn weights_text(&self) -> String;

    /// The rules for `tokens` with as many features enforced as can be while `parses` still holds of them. Nothing if
    /// it fails without any features.
    fn relaxed(
        &self,
        tokens: &[String],
        budget: &Budget,
        parses: &mut dyn FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>>;

    /// The names that could be given for the start symbol.
    fn starts(&self) -> Vec<String> {
        Vec::new()
    }

    /// A 3-d automaton with the same strings and counts, if this is a TAG.
    fn automaton(&self, _budget: &Budget) -> Option<Result<Written>> {
        None
    }
}
