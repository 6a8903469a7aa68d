//! All the derivations of one sentence.

use std::{
    fmt,
    ops::Range,
    sync::{Arc, Mutex, OnceLock, PoisonError},
    time::Duration,
};

use crate::{
    Count, Error, Grammar, Input, Limits, Parse, Parses, Result, Sentence,
    api::{parsing::parser::SharedScratch, parsing::seeding::Seeded},
    chart::Scratch,
    forest::{Combined, PackedForest},
    limits::Budget,
    prune::PrunedForest,
    rules::{RuleId, SymbolId},
    values::{Boolean, Viterbi},
};

/// All the derivations of one sentence, packed.
///
/// It is lazy: each question does only the work that it needs, so each can meet the parser's [`Limits`](crate::Limits).
/// It remembers its count and its weights. Cloning it is cheap.
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let grammar = Grammar::from_text("S -> S S [0.4] | 'a' [0.6]", Format::Nltk)?;
/// let forest = grammar.parser().parse("a a a")?;
/// assert_eq!(forest.count()?.to_u64(), Some(2));
/// // The two trees weigh the same, so the best has half of the total.
/// let share = (forest.log_best()? - forest.log_inside()?).exp();
/// assert!((share - 0.5).abs() < 1e-12);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct Forest(Arc<Inner>);

struct Inner {
    grammar: Grammar,
    /// For a pruned forest, it is made by the first question that needs it.
    packed: OnceLock<PackedForest>,
    pruned: Option<PrunedForest>,
    input: Input,
    /// Empty for a lattice.
    sentence: Sentence,
    /// See [`Seeded::origins`].
    origins: Vec<Option<usize>>,
    unknown: Vec<String>,
    scratch: SharedScratch,
    /// Its clock runs only while a question is being answered.
    budget: Budget,
    spent: Mutex<Duration>,
    accepted: OnceLock<bool>,
    count: OnceLock<Count>,
    log_inside: OnceLock<f64>,
    log_best: OnceLock<f64>,
}

impl Inner {
    fn new(grammar: Grammar, input: Input, scratch: SharedScratch, budget: Budget) -> Self {
        Self {
            grammar,
            packed: OnceLock::new(),
            pruned: None,
            sentence: input.sentence().cloned().unwrap_or_else(|| Sentence::new([""; 0])),
            input,
            origins: Vec::new(),
            unknown: Vec::new(),
            scratch,
            spent: Mutex::new(budget.spent()),
            budget,
            accepted: OnceLock::new(),
            count: OnceLock::new(),
            log_inside: OnceLock::new(),
            log_best: OnceLock::new(),
        }
    }

    fn packed_within(&self, scratch: &mut Scratch, budget: &Budget) -> Result<&PackedForest> {
        if let (None, Some(pruned)) = (self.packed.get(), &self.pruned) {
            _ = self.packed.set(pruned.packed(scratch, budget)?);
        }
        Ok(self.packed.get().expect("an exact forest has it from the start"))
    }
}

impl Forest {
    pub(in crate::api) fn new(
        grammar: Grammar,
        input: Input,
        seeded: Seeded,
        scratch: SharedScratch,
        budget: Budget,
    ) -> Self {
        let packed = scratch.with(|scratch| PackedForest::new(seeded.model, seeded.chart_input, scratch));
        let inner = Inner::new(grammar, input, scratch, budget);
        Self(Arc::new(Inner {
            packed: packed.into(),
            origins: seeded.origins,
            unknown: seeded.unknown_words,
            ..inner
        }))
    }

    pub(in crate::api) fn of_pruned(
        grammar: Grammar,
        sentence: &Sentence,
        pruned: PrunedForest,
        scratch: SharedScratch,
        budget: Budget,
    ) -> Self {
        Self(Arc::new(Inner {
            accepted: pruned.is_accepted().into(),
            log_inside: pruned.inside().ln().into(),
            pruned: Some(pruned),
            ..Inner::new(grammar, sentence.clone().into(), scratch, budget)
        }))
    }

    /// Whether it may lack some derivations, because its parser [prunes](crate::Parser::with_pruning).
    pub fn is_pruned(&self) -> bool {
        self.0.pruned.is_some()
    }

    /// Another forest of the same input, from what `seed` makes of it. Its work counts from where this one's has got to.
    pub(super) fn reseeded(&self, seed: impl FnOnce(&Budget) -> Result<Seeded>) -> Result<Self> {
        let (seeded, budget) = self.timed(|budget| seed(budget).map(|seeded| (seeded, budget.clone())))?;
        Ok(Self::new(self.grammar().clone(), self.input().clone(), seeded, self.0.scratch.clone(), budget))
    }

    /// What was parsed.
    pub fn input(&self) -> &Input {
        &self.0.input
    }

    /// The words that were parsed. For a lattice there are none: each [`Parse`] has [its own](Parse::words).
    pub fn sentence(&self) -> &Sentence {
        &self.0.sentence
    }

    /// The sentence's words that the grammar lacks, once each.
    pub fn unknown_words(&self) -> &[String] {
        &self.0.unknown
    }

    /// Whether there is a derivation, of any weight. This is free once another question has been answered.
    pub fn accepted(&self) -> Result<bool> {
        if let Some(&accepted) = self.0.accepted.get() {
            return Ok(accepted);
        }
        let found = self.ask_branches(|packed, scratch, budget| {
            Ok(packed.accepted(scratch, budget)?.then_some(Boolean::<0>))
        })?;
        Ok(found.is_some())
    }

    /// The exact number of derivations.
    pub fn count(&self) -> Result<Count> {
        cached(&self.0.count, || {
            Ok(self.ask_branches(PackedForest::count)?.unwrap_or_else(|| Count::from(0)))
        })
    }

    /// What the [count](Self::count) prints as, within the limits. Millions of digits take longer to write than to find.
    pub fn count_text(&self) -> Result<String> {
        let count = self.count()?;
        self.timed(|budget| count.text_within(budget))
    }

    /// The natural logarithm of the summed weight of all derivations.
    ///
    /// It is negative infinity when that sum is 0, and positive infinity when it diverges.
    pub fn log_inside(&self) -> Result<f64> {
        cached(&self.0.log_inside, || {
            Ok(self.ask_branches(PackedForest::inside)?.map_or(f64::NEG_INFINITY, |inside| inside.ln()))
        })
    }

    /// The natural logarithm of the best derivation's weight.
    ///
    /// It is negative infinity when there is none, and positive infinity when a cycle weighs more than 1.
    pub fn log_best(&self) -> Result<f64> {
        cached(&self.0.log_best, || {
            let best = self
                .ask_branches(|packed, scratch, budget| Ok(packed.log_best(scratch, budget)?.map(Viterbi)))?;
            Ok(best.map_or(f64::NEG_INFINITY, |best| best.0))
        })
    }

    /// The best derivation. Ties break the same way on every run.
    pub fn best(&self) -> Result<Option<Parse>> {
        self.parses().next().transpose()
    }

    /// Every derivation, best first, each once. None costs anything until it is asked for.
    pub fn parses(&self) -> Parses {
        Parses::new(self.clone())
    }

    /// Runs the input's clock during some `work` of the caller's own, such as writing out a parse. It fails, without
    /// doing the work, if a limit has been reached already.
    pub fn on_the_clock<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        self.timed(|budget| budget.check(0).map(|()| work()))
    }

    /// The rules that some derivation uses over at least one word. The grammar has no weights.
    pub(crate) fn useful_rules(&self) -> Result<Vec<RuleId>> {
        self.work(PackedForest::useful_rules)
    }

    /// Every symbol that some of the words add up to, with the spans of its non-empty strings.
    pub(crate) fn pieces(&self) -> Result<Vec<(SymbolId, Vec<Range<usize>>)>> {
        self.work(PackedForest::pieces)
    }

    /// The sentence, for a `question` that lattices and scores have no answer to.
    pub(in crate::api) fn plain_sentence(&self, question: &str) -> Result<&Sentence> {
        match self.input() {
            Input::Sentence(sentence) => Ok(sentence),
            _ => Err(Error::wrong_input(format!(
                "{question} is for plain strings, not for lattices, blanks or scores"
            ))),
        }
    }

    pub(in crate::api) fn origins(&self) -> &[Option<usize>] {
        &self.0.origins
    }

    pub(in crate::api) fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    pub(in crate::api) fn packed(&self) -> &PackedForest {
        let make = || self.0.packed_within(&mut Scratch::default(), &Budget::start(&Limits::default()));
        self.0.packed.get().unwrap_or_else(|| make().expect("rules of two children compile, given no limits"))
    }

    pub(in crate::api) fn pruned(&self) -> Option<&PrunedForest> {
        self.0.pruned.as_ref()
    }

    /// Asks a question that has an answer only if the sentence parses, and remembers whether it does.
    pub(in crate::api) fn ask<T>(
        &self,
        question: impl FnOnce(&PackedForest, &mut Scratch, &Budget) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if self.0.accepted.get() == Some(&false) {
            return Ok(None);
        }
        let answer = self.work(question)?;
        self.0.accepted.get_or_init(|| answer.is_some());
        Ok(answer)
    }

    /// The same for a question that a lattice can answer branch by branch.
    pub(in crate::api) fn ask_branches<T: Combined>(
        &self,
        question: impl Fn(&PackedForest, &mut Scratch, &Budget) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        self.ask(|packed, scratch, budget| packed.by_branches(question, scratch, budget))
    }

    pub(in crate::api) fn work<T>(
        &self,
        work: impl FnOnce(&PackedForest, &mut Scratch, &Budget) -> Result<T>,
    ) -> Result<T> {
        self.0.scratch.with(|scratch| {
            self.timed(|budget| work(self.0.packed_within(scratch, budget)?, scratch, budget))
        })
    }

    /// Runs the sentence's clock during `work`.
    pub(in crate::api) fn timed<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let spent = || self.0.spent.lock().unwrap_or_else(PoisonError::into_inner);
        let before = *spent();
        let budget = self.0.budget.resumed(before);
        let result = work(&budget);
        // Work within `work` has moved the clock on already, and must not count twice.
        let mut spent = spent();
        *spent = budget.spent().max(*spent);
        result
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("input", self.input()).finish_non_exhaustive()
    }
}

fn cached<T: Clone>(known: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<T> {
    match known.get() {
        Some(answer) => Ok(answer.clone()),
        None => compute().map(|answer| known.get_or_init(|| answer).clone()),
    }
}
