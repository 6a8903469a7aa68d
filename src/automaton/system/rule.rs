//! Inference rules as people read and edit them.
//!
//! ```text
//! I15: [*,i,j,k,l,*,*]{Y} => [Y,i,j,k,l,2,False]
//! ```
//!
//! A premise fits an item that agrees with all its fields and has its mark, if it asks for one. The conclusion has no wildcards.

use std::{
    fmt::{self, Write},
    sync::Arc,
};

use crate::{automaton::parses::item::flag_text, limits::size, tree::Label};

/// Variables are written `i` to `z`. Any further ones are numbered.
const LETTERS_AFTER_I: usize = (b'z' - b'i') as usize;

/// A whole deductive system.
#[derive(Clone)]
pub(crate) struct RuleList {
    /// How many positions an item has.
    pub width: usize,
    pub rules: Vec<TextRule>,
    /// Comments, each with the number of rules that come before it.
    pub headings: Vec<(usize, String)>,
}

#[derive(Clone)]
pub(crate) struct TextRule {
    pub name: String,
    pub premises: Vec<TextPattern>,
    pub conclusion: TextPattern,
    /// The kind of the items that it concludes.
    pub kind: String,
    /// For each premise of a rule that nobody has edited, the kinds that it fits. Each is there once for each way.
    pub premise_kinds: Vec<Arc<[String]>>,
}

/// An item with variables for positions. A field that is `None` is the wildcard `*`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct TextPattern {
    pub label: Option<String>,
    /// The number of each position's variable, or `None` for `~`. In an axiom, 0 and 1 are the two ends of its word.
    pub variables: Vec<Option<usize>>,
    pub tree: Option<TreeField>,
    pub flag: Option<bool>,
    pub marks: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum TreeField {
    /// `~`: the node is the root, and is in no local tree.
    Root,
    Id(String),
}

impl RuleList {
    /// The rules and the comments, one a line.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut written = 0;
        for (rules_before, heading) in &self.headings {
            lines.extend(self.rules[written..*rules_before].iter().map(TextRule::to_string));
            lines.push(format!("# {heading}"));
            written = *rules_before;
        }
        lines.extend(self.rules[written..].iter().map(TextRule::to_string));
        lines
    }
}

impl TextRule {
    /// The word that it reads, if it is an axiom with positions.
    pub fn word(&self) -> Option<&str> {
        let reads = self.premises.is_empty() && self.conclusion.variables.iter().any(Option::is_some);
        self.conclusion.label.as_deref().filter(|_| reads)
    }

    pub fn is_for_root(&self) -> bool {
        self.conclusion.tree == Some(TreeField::Root)
    }

    /// Roughly what it holds, for the memory limit.
    pub fn bytes(&self) -> usize {
        // A pattern has a label, a tree and a mark.
        let pattern_bytes = size_of::<TextPattern>() + 3 * size::NAME;
        (self.premises.len() + 1) * (pattern_bytes + size_of_val(&self.conclusion.variables[..]))
    }

    pub(super) fn letter(&self, variable: usize) -> String {
        match variable {
            1 if self.premises.is_empty() => "i+1".to_owned(),
            ..=LETTERS_AFTER_I => char::from(b'i' + variable as u8).to_string(),
            _ => format!("p{variable}"),
        }
    }

    pub(super) fn text(&self, with_marks: bool) -> String {
        let pattern = |pattern: &TextPattern| {
            let marks = if with_marks { marks_text(&pattern.marks) } else { String::new() };
            self.pattern_text(pattern) + &marks
        };
        let premises: String = self.premises.iter().map(|premise| pattern(premise) + " ").collect();
        let arrow = if premises.is_empty() { "" } else { "=> " };
        format!("{}: {premises}{arrow}{}", self.name, pattern(&self.conclusion))
    }

    fn pattern_text(&self, pattern: &TextPattern) -> String {
        let mut text = match pattern.label.as_deref() {
            Some(text) => format!("[{}", Label { text, always_quoted: text == "*" }),
            None => "[*".to_owned(),
        };
        for variable in &pattern.variables {
            text.push(',');
            text += &variable.map_or("~".to_owned(), |variable| self.letter(variable));
        }
        let tree = match &pattern.tree {
            Some(TreeField::Id(id)) => id,
            Some(TreeField::Root) => "~",
            None => "*",
        };
        let _ = write!(text, ",{tree},{}]", pattern.flag.map_or("*", flag_text));
        text
    }
}

/// `{3:1,Y}`, or nothing for no marks.
pub(super) fn marks_text(marks: &[String]) -> String {
    if marks.is_empty() { String::new() } else { format!("{{{}}}", marks.join(",")) }
}

impl fmt::Display for TextRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(true))
    }
}
