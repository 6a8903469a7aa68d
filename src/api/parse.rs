//! Derivations, one at a time.

use std::iter::FusedIterator;

use super::{Forest, Grammar, Sentence};
use crate::{
    Result, Tree,
    forest::Ranking,
    rules::{Derivation, Lowered},
};

/// One derivation of a sentence.
#[derive(Clone)]
pub struct Parse {
    forest: Forest,
    derivation: Derivation,
    log_weight: f64,
}

impl Parse {
    /// The natural logarithm of its weight.
    pub fn log_weight(&self) -> f64 {
        self.log_weight
    }

    /// Its tree, in the terms of the grammar's format. For a pair, this is the source tree.
    pub fn tree(&self) -> Tree {
        let Lowered { rules, front_end } = self.lowered();
        front_end.tree(rules, &self.derivation, self.sentence().words())
    }

    pub(crate) fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// The rules that the derivation is made of: for a lexicalised grammar, those of this sentence.
    pub(crate) fn lowered(&self) -> &Lowered {
        &self.forest.packed().model.lowered
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.forest.grammar()
    }

    pub(crate) fn sentence(&self) -> &Sentence {
        self.forest.sentence()
    }
}

/// The derivations of a sentence, best first. It ends after an error, and never ends if there are infinitely many.
pub struct Parses {
    forest: Forest,
    state: State,
}

enum State {
    Unstarted,
    Ranking(Box<Ranking>),
    Ended,
}

impl Parses {
    pub(super) fn new(forest: Forest) -> Self {
        Self { forest, state: State::Unstarted }
    }

    fn advance(&mut self) -> Result<Option<Parse>> {
        let ranking = match std::mem::replace(&mut self.state, State::Ended) {
            State::Unstarted => self.forest.ask(Ranking::new)?.map(Box::new),
            State::Ranking(ranking) => Some(ranking),
            State::Ended => None,
        };
        let Some(mut ranking) = ranking else { return Ok(None) };
        let Some((unfolded, log_weight)) =
            self.forest.work(|packed, scratch, budget| ranking.next(packed, scratch, budget))?
        else {
            return Ok(None);
        };
        self.state = State::Ranking(ranking);
        let derivation = Derivation::new(&self.forest.packed().model.lowered.rules, &unfolded.rules);
        Ok(Some(Parse { forest: self.forest.clone(), derivation, log_weight }))
    }
}

impl Iterator for Parses {
    type Item = Result<Parse>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl FusedIterator for Parses {}
