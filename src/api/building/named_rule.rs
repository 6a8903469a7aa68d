//! A rule as a value.

use std::fmt;

use crate::tree::Label;

/// A rule whose nonterminals and words go by their names.
///
/// The head derives one or more strings, made of words and of the strings of the children. Each of those is used exactly
/// once. It prints as `S -> 'a' S` if it is context-free, and else as a line of an `.mcfg` file.
///
/// ```
/// use treefold::NamedRule;
///
/// assert_eq!(NamedRule::new("S").word("a").nonterminal("S").to_string(), "S -> 'a' S");
/// let copy = NamedRule::new("A").child("A").word("a").string_of(0, 0).next_string().word("a").string_of(0, 1);
/// assert_eq!(copy.to_string(), r#"A("a" x1, "a" x2) <- A(x1, x2)"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NamedRule {
    /// The nonterminal that it rewrites.
    pub head: String,
    /// The nonterminals that it rewrites it to.
    pub children: Vec<String>,
    /// The strings of the head. In a synchronous grammar these are the source and the target.
    pub strings: Vec<Vec<RulePart>>,
}

/// A part of one of the strings of a [`NamedRule`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RulePart {
    /// A terminal.
    Word(String),
    /// One of the strings of one of the children.
    Child {
        /// Its place among the rule's children, from 0.
        child: usize,
        /// Its place among that child's strings, from 0.
        string: usize,
    },
}

impl NamedRule {
    /// A rule of one string, which is empty so far.
    pub fn new(head: impl Into<String>) -> Self {
        Self { head: head.into(), children: Vec::new(), strings: vec![Vec::new()] }
    }

    /// Puts a word at the end of the last string.
    #[must_use]
    pub fn word(self, word: impl Into<String>) -> Self {
        self.followed_by(RulePart::Word(word.into()))
    }

    /// Adds a child that derives one string, and puts that at the end of the last string.
    #[must_use]
    pub fn nonterminal(self, name: impl Into<String>) -> Self {
        let child = self.children.len();
        self.child(name).string_of(child, 0)
    }

    /// Adds a child, whose strings [`Self::string_of`] then places.
    #[must_use]
    pub fn child(mut self, name: impl Into<String>) -> Self {
        self.children.push(name.into());
        self
    }

    /// Puts a string of a child, both counted from 0, at the end of the last string.
    #[must_use]
    pub fn string_of(self, child: usize, string: usize) -> Self {
        self.followed_by(RulePart::Child { child, string })
    }

    /// Begins another string.
    #[must_use]
    pub fn next_string(mut self) -> Self {
        self.strings.push(Vec::new());
        self
    }

    /// Whether the head and each child derive one string, and the children stand in order.
    pub fn is_context_free(&self) -> bool {
        self.strings.len() == 1 && self.uses().eq((0..self.children.len()).map(|child| (child, 0)))
    }

    fn followed_by(mut self, part: RulePart) -> Self {
        match self.strings.last_mut() {
            Some(string) => string.push(part),
            None => self.strings.push(vec![part]),
        }
        self
    }

    /// The child and the string of each part that is no word, from left to right.
    pub(super) fn uses(&self) -> impl Iterator<Item = (usize, usize)> {
        self.strings.iter().flatten().filter_map(|part| match *part {
            RulePart::Child { child, string } => Some((child, string)),
            RulePart::Word(_) => None,
        })
    }

    /// A rule that is not well formed may use a child that it lacks.
    fn child_name(&self, child: usize) -> &str {
        self.children.get(child).map_or("?", String::as_str)
    }

    fn as_context_free(&self) -> String {
        let symbol = |part: &RulePart| match part {
            RulePart::Word(word) if word.contains('\'') => format!(" \"{word}\""),
            RulePart::Word(word) => format!(" '{word}'"),
            RulePart::Child { child, .. } => format!(" {}", self.child_name(*child)),
        };
        format!("{} ->{}", self.head, self.strings[0].iter().map(symbol).collect::<String>())
    }

    /// A line of an `.mcfg` file. The variables are numbered through all the children's strings.
    pub(super) fn as_clause(&self) -> String {
        let mut uses: Vec<_> = self.uses().collect();
        uses.sort_unstable();
        let variable = |used: (usize, usize)| format!("x{}", uses.partition_point(|&other| other < used) + 1);
        let term = |part: &RulePart| match *part {
            RulePart::Word(ref word) => Label { text: word, always_quoted: true }.to_string(),
            RulePart::Child { child, string } => variable((child, string)),
        };
        let argument = |parts: &Vec<RulePart>| match parts[..] {
            [] => "\"\"".to_owned(),
            _ => parts.iter().map(term).collect::<Vec<_>>().join(" "),
        };
        let mut clause = atom(&self.head, self.strings.iter().map(argument));
        if !uses.is_empty() {
            clause += " <-";
        }
        for strings in uses.chunk_by(|one, other| one.0 == other.0) {
            clause += " ";
            clause += &atom(self.child_name(strings[0].0), strings.iter().copied().map(variable));
        }
        clause
    }

    /// The first three fields of a line of Hiero's format.
    pub(in crate::api) fn as_synchronous(&self) -> String {
        let symbol = |part: &RulePart| match part {
            RulePart::Word(word) => format!(" {word}"),
            RulePart::Child { child, .. } => format!(" [{},{}]", self.child_name(*child), child + 1),
        };
        let side = |parts: &Vec<RulePart>| match parts[..] {
            [] => " ||| <eps>".to_owned(),
            _ => format!(" |||{}", parts.iter().map(symbol).collect::<String>()),
        };
        format!("[{}]{}", self.head, self.strings.iter().map(side).collect::<String>())
    }
}

fn atom(name: &str, arguments: impl Iterator<Item = String>) -> String {
    format!("{}({})", spelt(name), arguments.collect::<Vec<_>>().join(", "))
}

/// A name as `.mcfg` and `.aut` both read it: in quotes unless it is plainly a name.
pub(super) fn spelt(name: &str) -> Label<'_> {
    let is_plain = |character: char| character.is_alphanumeric() || "_-".contains(character);
    Label { text: name, always_quoted: !name.chars().all(is_plain) }
}

impl fmt::Display for NamedRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if self.is_context_free() { self.as_context_free() } else { self.as_clause() })
    }
}
