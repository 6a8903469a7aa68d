//! Turns sentences into forests.

use std::{
    fmt,
    sync::{Arc, Mutex, TryLockError},
};

use super::reweighting::Reweighting;
use crate::{
    Error, Forest, Grammar, Input, Limits, Result, Sentence, Tokens, chart::Scratch, compile::Sides,
    limits::Cores,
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
    pruning: Option<f64>,
    scratch: SharedScratch,
    /// What takes the place of the grammar's weights, while it works on a [`Batch`](crate::Batch).
    reweighting: Option<Arc<Reweighting>>,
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
        Parser {
            grammar: self.clone(),
            limits: Limits::default(),
            pruning: None,
            reweighting: None,
            scratch: SharedScratch::default(),
        }
    }
}

impl Parser {
    /// A threshold for [`Self::with_pruning`] that costs a treebank's grammar next to no accuracy.
    pub const DEFAULT_PRUNING: f64 = 5e-5;

    /// Sets what each input may cost.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits: Limits { cores: self.limits.cores, ..limits }, ..self }
    }

    /// Lets one long input with a dense chart use up to this many threads. Answers are the same, digit for digit.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> S S [0.4] | 'a' [0.6]", Format::Nltk)?;
    /// let line = "a ".repeat(100);
    /// let shared = grammar.parser().with_threads(4).parse(&line)?.log_inside()?;
    /// assert_eq!(shared, grammar.parser().parse(&line)?.log_inside()?);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.limits.cores = Some(Cores::new(threads));
        self
    }

    /// Gives up exact answers for speed: a sentence is first parsed with a coarser grammar, and the items that are less
    /// likely there than `threshold` are dropped. It is from 0 to 1, and 0 drops nothing.
    ///
    /// If no parse is left, the threshold is lowered, so no string of the language is rejected. Only plain sentences are
    /// pruned, under grammars of rules without empty strings; anything else is parsed exactly.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> A [0.999] | B [0.001]\nA -> 'a' [1]\nB -> 'a' [1]", Format::Nltk)?;
    /// let forest = grammar.parser().with_pruning(0.01)?.parse("a")?;
    /// assert_eq!(forest.count()?.to_u64(), Some(1));
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn with_pruning(self, threshold: f64) -> Result<Self> {
        if !(0.0..=1.0).contains(&threshold) {
            return Err(Error::bad_argument(format!("expected a threshold from 0 to 1, not {threshold}")));
        }
        Ok(Self { pruning: (threshold > 0.0).then_some(threshold), ..self })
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
        let mut opened = None;
        if let Input::Scored(scored) = input {
            self.grammar.check_names(scored)?;
            opened = self.grammar.with_open_tags(scored)?.map(Input::from);
        }
        let input = opened.as_ref().unwrap_or(input);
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
            if let Some(threshold) = self.pruning
                && let Some(forest) = variant.pruned_forest(input, threshold, &self.limits, &self.scratch)?
            {
                return Ok(forest);
            }
            let (mut seeded, budget) = variant.seeded(input, sides, &self.limits)?;
            if let Some(reweighting) = &self.reweighting {
                seeded.model = reweighting.apply(&seeded.model);
            }
            Ok(Forest::new(self.grammar.clone(), input.clone(), seeded, self.scratch.clone(), budget))
        })
    }

    /// Readies it for one input of a [`Batch`](crate::Batch). That is parsed exactly, since pruning goes by the
    /// grammar's own weights.
    pub(in crate::api) fn start_batch_input(&mut self, reweighting: Option<Arc<Reweighting>>) {
        self.reweighting = reweighting;
        self.pruning = None;
    }

    pub(in crate::api) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Another parser like this one, with tables of its own.
    pub(crate) fn with_own_tables(&self) -> Self {
        Self { limits: self.limits.clone(), pruning: self.pruning, ..self.grammar.parser() }
    }

    /// A copy with at least so many threads, and those threads. Its own copies share them.
    pub(super) fn with_cores_for(&self, threads: usize) -> (Self, Cores) {
        let cores = Cores::new(threads.max(self.limits.cores.as_ref().map_or(1, Cores::total)));
        let mut copy = self.with_own_tables();
        copy.limits.cores = Some(cores.clone());
        (copy, cores)
    }
}
