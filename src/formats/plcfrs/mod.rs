//! disco-dop's probabilistic LCFRS: a file of rules and a lexicon, or the same in bitpar's layout.

mod binarise;
mod guest;
mod marks;
mod read;
mod rewrite;
mod spelling;
mod syntax;
mod tagged;
mod unseen;
mod write;

use std::path::{Path, PathBuf};

pub(super) use guest::recognise_marks;
pub(crate) use guest::write_marked;
pub(crate) use marks::MarkedLabel;
pub(super) use read::read;
pub(crate) use spelling::{spelling_warning, unescaped};
pub(crate) use unseen::word_classes;
pub(super) use write::write;

use self::{rewrite::PlcfrsFiles, spelling::look_up, unseen::look_up_any};
use crate::{
    Numbered, Result,
    rules::{Bracketing, Derivation, FrontEnd, Rule, RuleId, RuleSet, Side, WordId, Written},
    text::Files,
    tree::{Style, Tree},
};

/// The class of every word. A grammar that has this terminal takes [any word](unseen).
const ANY_WORD: &str = "<unseen:*>";

struct Plcfrs {
    files: PlcfrsFiles,
    /// The lexicon's words, if sentences are tagged.
    tagged: Option<Numbered<String>>,
    binarized: bool,
    /// Whether the lexicon has classes for unseen words.
    has_classes: bool,
}

impl FrontEnd for Plcfrs {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &[String]) -> Tree {
        let has_tags = self.tagged.is_some();
        let how = Unmarked { style: Style::Discbracket, keeps_marks: self.binarized, has_tags, tokens };
        derivation.bracketed(rules, Side::Source, &how).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        Ok(self.files.rewrite(rules))
    }

    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        match &self.tagged {
            Some(lexicon) => tagged::word(rules, lexicon, token, self.has_classes),
            None if self.has_classes => look_up_any(token, |word| rules.word(word)),
            None => look_up(token, |word| rules.word(word)),
        }
    }

    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let name = &rules[rules[rule].head].name;
        if self.binarized { Some(name) } else { marks::node_label(name) }
    }
}

/// Trees as the treebank had them before it was binarised.
struct Unmarked<'a> {
    style: Style,
    keeps_marks: bool,
    /// Whether the tokens are written `word/TAG`.
    has_tags: bool,
    tokens: &'a [String],
}

impl Bracketing for Unmarked<'_> {
    fn style(&self) -> Style {
        self.style
    }

    fn is_spliced(&self, rules: &RuleSet, rule: &Rule) -> bool {
        !self.keeps_marks && marks::is_helper(&rules[rule.head].name)
    }

    fn label<'a>(&'a self, name: &'a str) -> &'a str {
        if self.keeps_marks { name } else { marks::treebank_label(name) }
    }

    fn leaf<'a>(&'a self, word: &'a str, position: usize) -> &'a str {
        let token = self.tokens.get(position).map_or(word, String::as_str);
        token.rsplit_once('/').filter(|_| self.has_tags).map_or(token, |(word, _tag)| word)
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
