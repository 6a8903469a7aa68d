//! Learning hidden states, round by round.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    time::Duration,
};

use rayon::prelude::*;

use super::{Extractor, TreeCounts, automaton::LocalRules, with_states::PhraseCorpus, write_rules};
use crate::{
    Error, Format, Interrupt, Result,
    latent::{Corpus, PASSES_PER_ROUND, SplitMerge},
    limits::Budget,
    rules::Written,
};

/// How many grammars a treebank's ensemble has by default.
const DEFAULT_ENSEMBLE_SIZE: usize = 4;
/// How often the caller hears of progress, and can interrupt.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Learns hidden states for the labels of an [`Extractor`]'s trees, and has a grammar after each round.
///
/// ```
/// use treefold::{ExtractOptions, Extractor, Format, Treebank};
///
/// let mut options = ExtractOptions::default();
/// options.latent = Some(2);
/// let mut extractor = Extractor::new(&options)?;
/// extractor.add_treebank(Treebank::from_text(&"(S (N she) (V saw) (N him))".repeat(20)))?;
/// let mut learner = extractor.learner()?;
/// while !learner.is_finished() {
///     learner.round(|_share_done| {})?;
///     assert!(learner.grammar_text(Format::Plcfrs)?.lexicon().is_some());
/// }
/// assert_eq!(learner.rounds(), 2);
/// # Ok::<(), treefold::Error>(())
/// ```
pub struct Learner<'e> {
    extractor: &'e Extractor,
    data: TrainingData<'e>,
    grammars: Vec<SplitMerge>,
    rounds: usize,
    budget: Budget,
}

enum TrainingData<'e> {
    Phrases(PhraseCorpus<'e>),
    LocalTrees(LocalRules<'e>, Corpus),
}

impl Extractor {
    /// A learner that has done no round. It is an error unless [`ExtractOptions::latent`](super::ExtractOptions::latent) was set.
    pub fn learner(&self) -> Result<Learner<'_>> {
        let budget = self.budget();
        self.check_has_trees()?;
        let (data, count) = match (&self.counts, self.options.grammars) {
            (TreeCounts::Binarised(trees, words), count) => (
                TrainingData::Phrases(PhraseCorpus::new(trees, words, &self.categories)?),
                count.unwrap_or(DEFAULT_ENSEMBLE_SIZE),
            ),
            (TreeCounts::Local(trees), None | Some(1)) if trees.preorder.is_some() => {
                let rules = LocalRules::new(trees);
                let corpus = rules.corpus();
                (TrainingData::LocalTrees(rules, corpus), 1)
            }
            (TreeCounts::Local(_), Some(_)) => {
                return Err(Error::bad_argument(
                    "an automaton is one grammar, and cannot be an ensemble".into(),
                ));
            }
            _ => return Err(Error::bad_argument("learning needs a number of rounds: set `latent`".into())),
        };
        let _held = budget.hold(self.bytes().saturating_mul(count))?;
        let mut seeds = fastrand::Rng::with_seed(self.options.seed);
        let grammars = (0..count).map(|_| SplitMerge::new(data.corpus(), seeds.u64(..))).collect();
        Ok(Learner { extractor: self, data, grammars, rounds: 0, budget })
    }
}

impl TrainingData<'_> {
    fn corpus(&self) -> &Corpus {
        match self {
            Self::Phrases(phrases) => &phrases.corpus,
            Self::LocalTrees(_, corpus) => corpus,
        }
    }
}

impl Learner<'_> {
    /// How many rounds are done.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// Whether those are all that the options ask for.
    pub fn is_finished(&self) -> bool {
        Some(self.rounds) >= self.extractor.options.latent
    }

    /// How many states all the symbols of one grammar have together.
    pub fn states(&self) -> usize {
        (0..self.data.corpus().symbols).map(|symbol| self.grammars[0].estimate.states(symbol)).sum()
    }

    /// Splits and merges once more. `progress` is told now and then what share of the round is done.
    ///
    /// If a limit or an interrupt stops it, the grammar stays that of the round before.
    pub fn round(&mut self, mut progress: impl FnMut(f64)) -> Result<()> {
        self.budget.check(0)?;
        self.grammars = self.next_grammars(&mut progress)?;
        self.rounds += 1;
        Ok(())
    }

    /// This thread only watches, since the caller's interrupt and `progress` may work on no other.
    fn next_grammars(&self, progress: &mut dyn FnMut(f64)) -> Result<Vec<SplitMerge>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.extractor.options.threads.unwrap_or(0));
        let pool = pool.build().map_err(|why| Error::bad_argument(format!("cannot start threads: {why}")))?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        let stop = Arc::clone(&is_stopped);
        let mut limits = self.budget.limits().clone();
        limits.interrupt = Some(Interrupt::when(move || stop.load(Relaxed)));
        let budget = Budget::start(&limits).resumed(self.budget.spent());
        let _trees = budget.hold(self.extractor.bytes())?;

        let passes = AtomicUsize::new(0);
        let after_pass = || _ = passes.fetch_add(1, Relaxed);
        let corpus = self.data.corpus();
        let grammars = &self.grammars;
        let next = |grammar: &SplitMerge| grammar.next_round(corpus, &budget, &after_pass);
        let (sender, outcome) = mpsc::channel();
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(grammars.par_iter().map(next).collect()));
            loop {
                match outcome.recv_timeout(POLL_INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => {}
                    done => return done,
                }
                is_stopped.fetch_or(self.budget.check_interrupt().is_err(), Relaxed);
                progress(passes.load(Relaxed) as f64 / (grammars.len() * PASSES_PER_ROUND) as f64);
            }
        });
        outcome.expect("the scope passes on a panic of its work")
    }

    pub(crate) fn write(&self, format: Format) -> Result<Written> {
        self.extractor.check_format(format)?;
        let grammars: Vec<_> = self.grammars.iter().map(|grammar| &grammar.estimate).collect();
        match &self.data {
            TrainingData::Phrases(phrases) => write_rules(phrases.rules(&grammars, &self.budget)?, format),
            TrainingData::LocalTrees(rules, corpus) => {
                rules.write_with_states(corpus, grammars[0], &self.budget)
            }
        }
    }
}

impl fmt::Debug for Learner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Learner").field("rounds", &self.rounds).finish_non_exhaustive()
    }
}
