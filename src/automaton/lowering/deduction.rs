//! What is kept after lowering: the automaton, its inferences, and which of them each rule stands for.
//!
//! The engine knows only rules, such as `S("a" x "b") <- S(x)`. The rule's script says that this was two inferences,
//! `"b"` to the right of `S` and then `"a"` to its left. Each inference names its operation, and each operation its line.
//! Trees and traces are read along that chain.

use std::sync::OnceLock;

use super::{
    fused::{RuleScript, ScriptEntry},
    network::{Network, ValueSet},
    operation::{SetOperation, ValueSetId},
    specialise::{InferenceId, Specialised, ValueKindId},
};
use crate::{
    automaton::{
        definition::{listing::LineId, model::Automaton},
        parses::marks::MarkTable,
        trees::matcher::LineMatcher,
    },
    rules::{RuleId, WordId},
    tables::widen,
};

/// An automaton as a deductive system.
pub(crate) struct Deduction {
    pub automaton: Automaton,
    pub network: Network,
    /// With only the inferences that some string's derivation can use.
    pub specialised: Specialised,
    /// The kind of whole strings, unless the language is empty.
    pub goal: Option<ValueKindId>,
    /// The entries of all the scripts.
    pub entries: Vec<ScriptEntry>,
    /// For each rule.
    pub scripts: Vec<RuleScript>,
    /// For each symbol, the set whose values it has. The start symbol of an empty language has no entry.
    pub symbol_sets: Vec<ValueSetId>,
    /// Made when the first tree is to be accepted.
    pub matcher: OnceLock<LineMatcher>,
    /// Made when the first item is to be written.
    pub marks: OnceLock<MarkTable>,
}

impl Deduction {
    pub fn dimension(&self) -> usize {
        self.automaton.dimension()
    }

    /// The names of the states. Any of them can be the start.
    pub fn states(&self) -> Vec<String> {
        self.automaton.state_names().map(str::to_owned).collect()
    }

    pub fn start_name(&self) -> &str {
        self.automaton.start_name()
    }

    /// The line that is the production with this number, without its weight.
    pub fn line_text(&self, production: usize) -> &str {
        self.automaton.listing.body(LineId::new(production))
    }

    pub fn operation(&self, inference: InferenceId) -> &SetOperation {
        &self.network.operations[self.specialised.inferences[inference].operation]
    }

    /// The set whose values a kind has.
    pub fn set_of(&self, kind: ValueKindId) -> ValueSet {
        self.network.sets[self.specialised.kinds[kind].set]
    }

    /// `None` is the empty word.
    pub fn word_text(&self, word: Option<WordId>) -> &str {
        word.map_or("", |word| self.automaton.text(self.network.words[word]))
    }

    /// Whether a derived tree replaces a node of this label with its children.
    pub fn is_spliced(&self, label: &str) -> bool {
        let listing = &self.automaton.listing;
        !listing.spliced.is_empty()
            && listing.find_name(label).is_some_and(|name| listing.spliced.contains(&name))
    }

    /// The label of each line, even of one that lowering left out of the rules.
    pub fn written_labels(&self) -> impl Iterator<Item = &str> {
        self.automaton.listing.lines.iter().map(|line| self.automaton.text(line.label))
    }

    /// The inferences that a rule stands for, in preorder.
    pub fn script_of_rule(&self, rule: RuleId) -> &[ScriptEntry] {
        &self.entries[widen(&self.scripts[rule].entries)]
    }
}
