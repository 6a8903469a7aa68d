//! disco-dop's probabilistic LCFRS: a file of rules and a lexicon, or the same in bitpar's layout.

mod binarise;
mod read;
mod syntax;
mod tagged;
mod write;

use std::{
    borrow::Cow,
    path::{Path, PathBuf},
};

pub(super) use read::read;
pub(super) use write::write;

use super::rewrite::Slots;
use crate::{
    Numbered, Result,
    rules::{Bracketing, Derivation, FrontEnd, ProductionId, Rule, RuleSet, Side, WordId, Written},
    text::Files,
    tree::{Style, Tree},
    weight::Weight,
};

/// What a label holds if binarisation made it.
const BINARISATION_MARK: &str = "|<";

struct Plcfrs {
    rule_weights: Slots,
    lexicon_weights: Slots,
    /// The production of each slot, the rules' first. Repeated rules share one.
    productions: Vec<ProductionId>,
    /// The lexicon's words, if sentences are tagged.
    tagged: Option<Numbered<String>>,
    binarized: bool,
}

impl FrontEnd for Plcfrs {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Treebank { grammar: self, tokens }).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let mut repeats = vec![0.0; rules.productions.len()];
        for production in &self.productions {
            repeats[production.index()] += 1.0;
        }
        let share = |slot: usize| {
            let production = self.productions[slot].index();
            (rules.productions[production].weight / Weight::new(repeats[production])).to_string()
        };
        let main = self.rule_weights.filled(|slot, _| share(slot));
        let lexicon = self.lexicon_weights.filled(|slot, _| share(self.rule_weights.len() + slot));
        Ok(Written { main, lexicon: Some(lexicon) })
    }

    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        match &self.tagged {
            Some(lexicon) => tagged::word(rules, lexicon, token),
            None => look_up(token, |word| rules.word(word)),
        }
    }
}

/// disco-dop tries a word as it is, and then in lower case.
fn look_up<T>(word: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    let word = unescaped(word);
    find(&word).or_else(|| find(&word.to_lowercase()))
}

fn unescaped(word: &str) -> Cow<'_, str> {
    if word.contains('#') { word.replace("#LRB#", "(").replace("#RRB#", ")").into() } else { word.into() }
}

/// Trees as the treebank had them before it was binarised.
struct Treebank<'a> {
    grammar: &'a Plcfrs,
    tokens: &'a [String],
}

impl Bracketing for Treebank<'_> {
    fn style(&self) -> Style {
        Style::Discbracket
    }

    fn is_spliced(&self, rules: &RuleSet, rule: &Rule) -> bool {
        !self.grammar.binarized && rules[rule.head].name.contains(BINARISATION_MARK)
    }

    fn label<'a>(&'a self, name: &'a str) -> &'a str {
        if self.grammar.binarized {
            return name;
        }
        let name = name.split_once("^<").map_or(name, |(name, _ancestors)| name);
        match name.rsplit_once('_') {
            Some((label, fanout)) if !label.is_empty() && fanout.parse::<u32>().is_ok() => label,
            _ => name,
        }
    }

    fn leaf<'a>(&'a self, word: &'a str, position: usize) -> &'a str {
        let token = self.tokens.get(position).map_or(word, String::as_str);
        token.rsplit_once('/').filter(|_| self.grammar.tagged.is_some()).map_or(token, |(word, _tag)| word)
    }
}

/// Where the lexicon of the file `rules` belongs: `X.lex` for `X.rules`, and `X.lex.gz` for `X.rules.gz`.
pub(crate) fn lexicon_path(rules: &Path) -> PathBuf {
    if is_zipped(rules) {
        rules.with_extension("").with_extension("lex.gz")
    } else {
        rules.with_extension("lex")
    }
}

fn is_zipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The lexicon beside the file `rules`, zipped or not, and with its extension in either case.
pub(super) fn find_lexicon(rules: &str, files: &Files) -> Option<PathBuf> {
    let rules = Path::new(rules);
    let unzipped = if is_zipped(rules) { rules.with_extension("") } else { rules.to_owned() };
    let others = ["lex", "LEX", "Lex", "lex.gz", "LEX.GZ", "LEX.gz"]
        .map(|extension| unzipped.with_extension(extension));
    std::iter::once(lexicon_path(rules)).chain(others).find(|path| files.exists(path))
}
