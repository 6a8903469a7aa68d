//! Turns sentences into forests.

use std::sync::{Arc, Mutex, TryLockError};

use super::{Forest, Grammar, Sentence, Tokens};
use crate::{
    Error, Limits, Numbered, Result,
    chart::Scratch,
    compile::{Sides, Terminal},
    forest::{Model, Packed},
    limits::Budget,
    seeds::ChartInput,
};

/// Parses with one grammar, and keeps its tables from one sentence to the next. Use one for each thread.
pub struct Parser {
    grammar: Grammar,
    limits: Limits,
    scratch: SharedScratch,
}

/// Forests outlive the call that made them, and go on using their parser's tables.
#[derive(Clone, Default)]
pub(super) struct SharedScratch(Arc<Mutex<Scratch>>);

impl SharedScratch {
    pub fn with<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let mut scratch = match self.0.try_lock() {
            Ok(scratch) => scratch,
            // Every pass resets what it uses, so a panic in another leaves nothing behind.
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            // A forest that went to another thread must not wait for its parser's next sentence.
            Err(TryLockError::WouldBlock) => return work(&mut Scratch::default()),
        };
        let result = work(&mut scratch);
        scratch.trim();
        result
    }
}

impl Grammar {
    /// A parser without limits.
    pub fn parser(&self) -> Parser {
        Parser { grammar: self.clone(), limits: Limits::default(), scratch: SharedScratch::default() }
    }
}

impl Parser {
    /// Sets what each input may cost.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether a line is in the language.
    pub fn recognize(&mut self, line: &str) -> Result<bool> {
        self.parse(line)?.accepted()
    }

    /// The forest of a line, which is cut into words as [`Grammar::sentence`] does by default.
    pub fn parse(&mut self, line: &str) -> Result<Forest> {
        self.parse_sentence(&self.grammar.sentence(line, Tokens::Auto))
    }

    /// The forest of a sentence, which must be a pair if and only if the grammar is synchronous.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Forest> {
        let why = match (self.grammar.is_synchronous(), sentence.target()) {
            (true, None) => {
                "a synchronous grammar parses pairs: write `source ||| target`, or use `translate`"
            }
            (false, Some(_)) => "only a synchronous grammar parses pairs",
            _ => return self.forest(sentence, Sides::All),
        };
        Err(Error::Unsupported(why.into()))
    }

    /// The forest of a source string under a synchronous grammar, with any target.
    pub fn translate(&mut self, source: &Sentence) -> Result<Forest> {
        let why = match (self.grammar.is_synchronous(), source.target()) {
            (false, _) => "only a synchronous grammar translates",
            (true, Some(_)) => "translating takes a source string alone, without `||| target`",
            (true, None) => return self.forest(source, Sides::Source),
        };
        Err(Error::Unsupported(why.into()))
    }

    fn forest(&mut self, sentence: &Sentence, sides: Sides) -> Result<Forest> {
        self.grammar.forest_of_variant(sentence, |variant| {
            let (model, budget) = variant.model_for(sentence.words(), sides, &self.limits)?;
            Ok(self.forest_with(model, sentence, budget))
        })
    }

    /// The forest of one string, as a part of some larger work whose clock and meter it shares.
    pub(super) fn parse_within(&self, sentence: &Sentence, budget: &Budget) -> Result<Forest> {
        let model = self.grammar.model_within(sentence.words(), Sides::All, budget)?;
        Ok(self.forest_with(model, sentence, budget.clone()))
    }

    fn forest_with(&self, model: Arc<Model>, sentence: &Sentence, budget: Budget) -> Forest {
        let mut unknown = Numbered::default();
        let mut terminal = |token: &String, side| {
            let word = model.lowered.front_end.word(model.rules(), token);
            // A lexicalised grammar can know a word and yet select no rule for it.
            if word.is_none()
                && !self.grammar.lexicalised().is_some_and(|grammar| grammar.words().contains(token))
            {
                unknown.insert(token.clone());
            }
            word.map(|word| Terminal::of(word, side))
        };
        let mut terminals: Vec<_> = sentence.words().iter().map(|token| terminal(token, 0)).collect();
        if let Some(target) = sentence.target() {
            terminals.push(Some(Terminal::SEPARATOR));
            terminals.extend(target.iter().map(|token| terminal(token, 1)));
        }
        let input = ChartInput::sentence(&model.compiled, terminals.into_iter());
        let packed = self.scratch.with(|scratch| Packed::new(model, input, scratch));
        let unknown = unknown.into_iter().collect();
        Forest::new(self.grammar.clone(), packed, sentence.clone(), unknown, self.scratch.clone(), budget)
    }

    /// Another parser like this one, with tables of its own.
    pub(crate) fn twin(&self) -> Self {
        self.grammar.parser().with_limits(self.limits.clone())
    }
}
