//! A treebank grammar's trees, words and trained text.

use super::{marks, rewrite::PlcfrsFiles, spelling::look_up, tagged, word_classes::look_up_any};
use crate::{
    Numbered, Result,
    formats::{Format, relative_weights::check_normalised},
    rules::{Bracketing, Derivation, FrontEnd, Rule, RuleId, RuleSet, Side, WordId, Written},
    text::WordList,
    tree::{Style, Tree},
};

pub(super) struct PlcfrsFrontEnd {
    pub files: PlcfrsFiles,
    /// The lexicon's words, if sentences are tagged.
    pub tagged: Option<Numbered<String>>,
    pub binarized: bool,
    /// Whether the lexicon has classes for unseen words.
    pub has_classes: bool,
    pub has_gaps: bool,
}

impl FrontEnd for PlcfrsFrontEnd {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &WordList) -> Tree {
        let has_tags = self.tagged.is_some();
        let bracketing =
            Unmarked { style: Style::Discbracket, keeps_marks: self.binarized, has_tags, tokens };
        derivation.bracketed(rules, Side::Source, &bracketing).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        check_normalised(rules, Format::Plcfrs)?;
        Ok(self.files.rewrite(rules))
    }

    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        match &self.tagged {
            Some(lexicon) => tagged::word(rules, lexicon, token, self.has_classes),
            None if self.has_classes => look_up_any(token, |word| rules.word(word)),
            None => look_up(token, |word| rules.word(word)),
        }
    }

    fn is_of_continuous_treebank(&self) -> bool {
        !self.has_gaps
    }

    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let name = &rules[rules[rule].head].name;
        if self.binarized { Some(name) } else { marks::node_label(name) }
    }
}

/// Trees as the treebank had them before it was binarised.
pub(in crate::formats) struct Unmarked<'a> {
    pub style: Style,
    pub keeps_marks: bool,
    /// Whether the tokens are written `word/TAG`.
    pub has_tags: bool,
    pub tokens: &'a WordList,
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
        let token = self.tokens.get(position).unwrap_or(word);
        if self.has_tags { tagged::untagged(token) } else { token }
    }
}
