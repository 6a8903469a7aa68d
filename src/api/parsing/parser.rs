//! Turns sentences into forests.

use std::{
    fmt,
    sync::{Arc, Mutex, TryLockError},
};

use super::seeding::Seeded;
use crate::{
    Error, Forest, Grammar, Input, Limits, Result, Sentence, Tokens, chart::Scratch, compile::Sides,
    limits::Budget,
};

/// Parses with one grammar, and keeps its tables from one sentence to the next. Use one for each thread.
///
/// ```
/// use treefold::Grammar;
///
/// let mut parser = Grammar::example("copy")?.parser();
/// assert!(parser.recognize("abbabb")?);
/// assert!(!parser.recognize("abbbba")?);
/// # Ok::<(), treefold::Error>(())
/// ```
pub struct Parser {
    grammar: Grammar,
    limits: Limits,
    scratch: SharedScratch,
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", &self.grammar)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

/// Forests outlive the call that made them, and go on using their parser's tables.
#[derive(Clone, Default)]
pub(in crate::api) struct SharedScratch(Arc<Mutex<Scratch>>);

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
        self.parse_input(&sentence.clone().into())
    }

    /// The same for a sentence, a lattice or a scored sentence.
    pub fn parse_input(&mut self, input: &Input) -> Result<Forest> {
        let why = match (self.grammar.is_synchronous(), input.is_pair(), input) {
            (true, false, Input::Lattice(_)) | (true, _, Input::Scored(_)) => {
                "under a synchronous grammar a lattice or a scored sentence is a source: use `translate`"
            }
            (true, false, _) => {
                "a synchronous grammar parses pairs: write `source ||| target`, or use `translate`"
            }
            (false, true, _) => "only a synchronous grammar parses pairs",
            _ => return self.forest(input, Sides::All),
        };
        Err(Error::wrong_input(why.into()))
    }

    /// The forest of a source string under a synchronous grammar, with any target.
    pub fn translate(&mut self, source: &Sentence) -> Result<Forest> {
        self.translate_input(&source.clone().into())
    }

    /// The same for a sentence, a lattice or a scored sentence.
    pub fn translate_input(&mut self, source: &Input) -> Result<Forest> {
        if !self.grammar.is_synchronous() {
            return Err(Error::wrong_grammar("only a synchronous grammar translates".into()));
        }
        if source.is_pair() {
            return Err(Error::wrong_input(
                "translating takes a source string alone, without `||| target`".into(),
            ));
        }
        self.forest(source, Sides::Source)
    }

    fn forest(&mut self, input: &Input, sides: Sides) -> Result<Forest> {
        if let Input::Scored(scored) = input {
            self.grammar.check_names(scored)?;
        }
        let input = match input {
            Input::Sentence(sentence) if self.grammar.needs_markers() => &sentence.marked().into(),
            Input::Lattice(lattice) if self.grammar.needs_markers() => &lattice.marked().into(),
            Input::Scored(scored) if self.grammar.needs_markers() => &scored.marked().into(),
            _ => input,
        };
        self.grammar.forest_of_variant(input, |mut variant| {
            if let Input::Scored(scored) = input {
                variant = variant.variant_for_tags(scored);
            }
            let (seeded, budget) = variant.seeded(input, sides, &self.limits)?;
            Ok(self.forest_of(input.clone(), seeded, budget))
        })
    }

    /// The forest of one string, as a part of some larger work whose clock and meter it shares.
    pub(in crate::api) fn parse_within(&self, sentence: &Sentence, budget: &Budget) -> Result<Forest> {
        self.parse_input_within(sentence.clone().into(), budget)
    }

    pub(in crate::api) fn parse_input_within(&self, input: Input, budget: &Budget) -> Result<Forest> {
        let is_source = self.grammar.is_synchronous() && !input.is_pair();
        let sides = if is_source { Sides::Source } else { Sides::All };
        let seeded = self.grammar.seeded_within(&input, sides, budget)?;
        Ok(self.forest_of(input, seeded, budget.clone()))
    }

    fn forest_of(&self, input: Input, seeded: Seeded, budget: Budget) -> Forest {
        Forest::new(self.grammar.clone(), input, seeded, self.scratch.clone(), budget)
    }

    /// Another parser like this one, with tables of its own.
    pub(crate) fn twin(&self) -> Self {
        self.grammar.parser().with_limits(self.limits.clone())
    }
}
