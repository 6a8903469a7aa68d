//! What a reader makes of a grammar's files.

use std::sync::Arc;

use crate::{
    automaton::Deduction,
    rules::{Lexicalised, Lowered, RuleSet},
    tag::Tag,
};

/// A grammar that has been read.
pub(crate) enum Loaded {
    Whole(Lowered),
    /// Rules with the automaton that they came from, which also answers questions about trees.
    Automaton(RuleSet, Arc<Deduction>),
    /// Too large to lower at once, so lowered anew for the words of each sentence.
    Lexicalised(Arc<dyn Lexicalised>),
}

impl From<(RuleSet, Deduction)> for Loaded {
    fn from((rules, automaton): (RuleSet, Deduction)) -> Self {
        Self::Automaton(rules, Arc::new(automaton))
    }
}

impl From<Tag> for Loaded {
    fn from(tag: Tag) -> Self {
        Self::Lexicalised(Arc::new(tag))
    }
}
