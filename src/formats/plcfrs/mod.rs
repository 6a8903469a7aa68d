//! disco-dop's probabilistic LCFRS: a file of rules and a lexicon, or the same in bitpar's layout.

mod binarise;
mod marks;
mod read;
mod rewrite;
mod spelling;
mod syntax;
mod tagged;
mod write;

use std::path::{Path, PathBuf};

pub(super) use read::read;
pub(crate) use spelling::spelling_warning;
pub(super) use write::write;

use self::{rewrite::PlcfrsFiles, spelling::look_up};
use crate::{
    Numbered, Result,
    rules::{Bracketing, Derivation, FrontEnd, Rule, RuleId, RuleSet, Side, WordId, Written},
    text::Files,
    tree::{Style, Tree},
};

struct Plcfrs {
    files: PlcfrsFiles,
    /// The lexicon's words, if sentences are tagged.
    tagged: Option<Numbered<String>>,
    binarized: bool,
}

impl FrontEnd for Plcfrs {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Unmarked { grammar: self, tokens }).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        Ok(self.files.rewrite(rules))
    }

    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        match &self.tagged {
            Some(lexicon) => tagged::word(rules, lexicon, token),
            None => look_up(token, |word| rules.word(word)),
        }
    }

    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let name = &rules[rules[rule].head].name;
        if self.binarized {
            Some(name)
        } else {
            (!marks::is_helper(name)).then(|| marks::treebank_label(name))
        }
    }
}

/// Trees as the treebank had them before it was binarised.
struct Unmarked<'a> {
    grammar: &'a Plcfrs,
    tokens: &'a [String],
}

impl Bracketing for Unmarked<'_> {
    fn style(&self) -> Style {
        Style::Discbracket
    }

    fn is_spliced(&self, rules: &RuleSet, rule: &Rule) -> bool {
        !self.grammar.binarized && marks::is_helper(&rules[rule.head].name)
    }

    fn label<'a>(&'a self, name: &'a str) -> &'a str {
        if self.grammar.binarized { name } else { marks::treebank_label(name) }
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
