//! Reading a grammar off trees.
//!
//! Each tree is taken apart into its phrases with their children, and its words with their tags. Only counts
//! are kept. `raw` turns them into rules as they are; `markov` and `lexicon` make a grammar that fits new text too.
//! Trees of other dimensions are taken apart by `local_trees`, and `automaton` writes those.
//!
//! To learn hidden states, the trees themselves are kept, as `binarised` or as local trees. `learner` runs the rounds,
//! and `with_states` or `automaton` writes what comes of them.

mod automaton;
mod binarised;
mod categories;
mod compact;
mod learner;
mod lexicon;
mod local_trees;
mod markov;
mod punctuation;
mod raw;
mod weighted;
mod with_states;

use std::{fmt, time::Duration};

pub use self::learner::Learner;
use self::{
    automaton::LocalRules,
    binarised::BinarisedTrees,
    categories::{Categories, TreeParts},
    lexicon::WordCounts,
    local_trees::LocalTrees,
    markov::MarkovCounts,
    raw::RawCounts,
    weighted::WeightedRules,
};
use super::{
    Treebank,
    annotation::{AnnotatedTree, InnerWrappers},
};
use crate::{
    Error, Format, Limit, Limits, Result, Tree, formats,
    limits::{Budget, GrowingMemory},
    rules::{RuleSet, Strings, Written},
};

/// The default orders. On held-out trees, a second sibling did worse in English and in Dutch. A second ancestor
/// doubles the grammar, and gained in English about what it lost in Dutch.
const DEFAULT_HORIZONTAL_ORDER: usize = 1;
const DEFAULT_VERTICAL_ORDER: usize = 2;

/// How a grammar is read off a treebank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// Take the trees as they stand: one rule for each node, weighted by its relative frequency, and no unseen words.
    pub raw: bool,
    /// The most children before it that a child depends on. By default 1.
    pub horizontal: Option<usize>,
    /// The most labels that a phrase's children depend on: its own, and those of its ancestors. By default 2.
    pub vertical: Option<usize>,
    /// Make an automaton of the trees' local trees, as they stand. If the first tree has not two dimensions, that is
    /// done in any case.
    pub automaton: bool,
    /// Learn hidden states for the labels, in so many rounds of split and merge. The trees are then kept in memory.
    pub latent: Option<usize>,
    /// How many grammars to learn from different seeds, and to join into an ensemble. By default 4; an automaton is 1.
    pub grammars: Option<usize>,
    /// For the noise that sets the halves of a split state apart.
    pub seed: u64,
    /// How many threads learn. By default there is one for each core. The grammar does not depend on it.
    pub threads: Option<usize>,
}

impl ExtractOptions {
    fn is_markovised(&self) -> bool {
        self.horizontal.is_some() || self.vertical.is_some()
    }
}

/// Counts what is in trees, and makes a weighted grammar of it. Its memory follows the grammar, not the treebank.
///
/// ```
/// use treefold::{ExtractOptions, Extractor, Format, Grammar, Treebank};
///
/// let mut extractor = Extractor::new(&ExtractOptions::default())?;
/// extractor.add_treebank(Treebank::from_text("(S (N owls) (V hunt)) (S (N rats) (V hide))"))?;
/// let grammar = Grammar::from_text(extractor.grammar_text(Format::Nltk)?.main(), Format::Nltk)?;
/// let best = grammar.parser().parse("bats hunt")?.best()?.expect("it takes unseen words");
/// assert_eq!(best.tree().to_string(), "(ROOT (S (N bats) (V hunt)))");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct Extractor {
    options: ExtractOptions,
    categories: Categories,
    counts: TreeCounts,
    trees: u64,
    limits: Limits,
    /// The time that counting has taken so far.
    spent: Duration,
}

#[derive(Clone)]
enum TreeCounts {
    Raw(RawCounts),
    Smoothed(MarkovCounts, WordCounts),
    Binarised(BinarisedTrees, WordCounts),
    Local(LocalTrees),
}

impl Extractor {
    /// The formats that [`Self::grammar_text`] writes, unless it [is an automaton](Self::is_automaton).
    pub const FORMATS: &[Format] = &[Format::Plcfrs, Format::Mcfg, Format::Nltk];

    /// An extractor that has seen no tree.
    pub fn new(options: &ExtractOptions) -> Result<Self> {
        let refuse = |why: &str| Err(Error::bad_argument(why.into()));
        let counts = match *options {
            ExtractOptions { latent: Some(_), raw, .. } if raw || options.is_markovised() => {
                return refuse("hidden states are learnt from rules that are neither raw nor markovised");
            }
            ExtractOptions { grammars: Some(0), .. } => {
                return refuse("an ensemble has at least one grammar");
            }
            ExtractOptions { grammars: Some(_), latent: None, .. } => {
                return refuse("only grammars with hidden states make an ensemble");
            }
            ExtractOptions { automaton: true, .. } => local_trees(options)?,
            ExtractOptions { latent: Some(_), .. } => {
                TreeCounts::Binarised(BinarisedTrees::default(), WordCounts::default())
            }
            ExtractOptions { raw: true, horizontal: None, vertical: None, .. } => {
                TreeCounts::Raw(RawCounts::default())
            }
            ExtractOptions { raw: true, .. } => return refuse("raw rules are not markovised"),
            ExtractOptions { vertical: Some(0), .. } => {
                return refuse("the vertical order is at least 1, for a phrase's own label");
            }
            ExtractOptions { horizontal, vertical, .. } => {
                let max_siblings = horizontal.unwrap_or(DEFAULT_HORIZONTAL_ORDER);
                let max_ancestors = vertical.unwrap_or(DEFAULT_VERTICAL_ORDER) - 1;
                TreeCounts::Smoothed(MarkovCounts::new(max_siblings, max_ancestors), WordCounts::default())
            }
        };
        Ok(Self {
            options: options.clone(),
            categories: Categories::default(),
            counts,
            trees: 0,
            limits: Limits::default(),
            spent: Duration::ZERO,
        })
    }

    /// Sets the limits on all of its work together: reading the trees, counting them and writing the grammar.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Counts one more tree. One without words adds nothing.
    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        let budget = self.budget();
        let outcome = self.count(tree, &budget);
        self.spent = budget.spent();
        outcome
    }

    /// Counts every tree of a treebank. An error says where the tree stands.
    pub fn add_treebank(&mut self, treebank: Treebank) -> Result<()> {
        let budget = self.budget();
        let outcome = self.count_all(treebank.within(&budget), &budget);
        self.spent = budget.spent();
        outcome
    }

    fn count_all(&mut self, mut treebank: Treebank, budget: &Budget) -> Result<()> {
        let mut number = 0;
        while let Some(tree) = treebank.next() {
            number += 1;
            self.count(&tree?, budget).map_err(|error| match error {
                // These are no fault of the tree.
                Error::Limit(Limit::Memory(_) | Limit::Time(_)) | Error::Interrupted => error,
                _ => treebank.error_at_tree(number, &error),
            })?;
        }
        Ok(())
    }

    fn count(&mut self, tree: &Tree, budget: &Budget) -> Result<()> {
        let _counts = budget.hold(self.bytes())?;
        if self.trees == 0 && tree.dimension() != 2 && !self.is_automaton() {
            self.counts = local_trees(&self.options)?;
        }
        if let TreeCounts::Local(trees) = &mut self.counts {
            trees.add(tree)?;
            self.trees += 1;
            return Ok(());
        }
        let is_raw = matches!(self.counts, TreeCounts::Raw(_));
        let inner_wrappers = if is_raw { InnerWrappers::Kept } else { InnerWrappers::KeptUnlessDoubled };
        let mut annotation = AnnotatedTree::of(tree, inner_wrappers)?;
        if !is_raw {
            annotation.clean();
            punctuation::close_gaps(&mut annotation, budget)?;
        }
        let mut memory = GrowingMemory::new(budget);
        let is_marked = matches!(self.counts, TreeCounts::Smoothed(..));
        let parts = TreeParts::of(&annotation, &mut self.categories, is_marked, &mut memory)?;
        match &mut self.counts {
            TreeCounts::Raw(counts) => counts.add(&parts)?,
            TreeCounts::Smoothed(phrases, words) => {
                phrases.add(&parts, &self.categories, &mut memory)?;
                words.add(&parts, &self.categories);
            }
            TreeCounts::Binarised(trees, words) => {
                trees.add(&parts, &mut memory)?;
                words.add(&parts, &self.categories);
            }
            TreeCounts::Local(_) => unreachable!("local trees were counted above"),
        }
        self.trees += u64::from(!annotation.words.is_empty());
        Ok(())
    }

    fn budget(&self) -> Budget {
        Budget::start(&self.limits).resumed(self.spent)
    }

    fn bytes(&self) -> usize {
        self.categories.bytes()
            + match &self.counts {
                TreeCounts::Raw(counts) => counts.bytes(),
                TreeCounts::Smoothed(phrases, words) => phrases.bytes() + words.bytes(),
                TreeCounts::Binarised(trees, words) => trees.bytes() + words.bytes(),
                TreeCounts::Local(trees) => trees.bytes(),
            }
    }

    /// How many trees have been counted.
    pub fn trees(&self) -> u64 {
        self.trees
    }

    /// Whether it counts local trees, and so writes [`Format::Aut`]. See [`ExtractOptions::automaton`].
    pub fn is_automaton(&self) -> bool {
        matches!(self.counts, TreeCounts::Local(_))
    }

    /// Fails if the grammar of the trees so far cannot be written in `format`. That is worth knowing before it is learnt.
    pub fn check_format(&self, format: Format) -> Result<()> {
        let label_with_gap = self.categories.label_with_gap().filter(|_| format == Format::Nltk);
        let why = if self.is_automaton() && format != Format::Aut {
            format!("the grammar of these trees is an automaton, so it is written as aut, not as {format}")
        } else if !self.is_automaton() && !Self::FORMATS.contains(&format) {
            format!("a treebank's grammar is written as plcfrs, mcfg or nltk, not as {format}")
        } else if let Some(label) = label_with_gap {
            format!(
                "branches cross in these trees (some `{label}` has a gap), so the grammar is not context-free; \
                 write it as plcfrs (.rules) or mcfg"
            )
        } else {
            return self.check_has_trees();
        };
        Err(Error::inexpressible(why))
    }

    fn check_has_trees(&self) -> Result<()> {
        match self.trees {
            0 => Err(Error::inexpressible("there is no tree to read a grammar off".into())),
            _ => Ok(()),
        }
    }

    pub(crate) fn write(&self, format: Format) -> Result<Written> {
        self.check_format(format)?;
        let budget = self.budget();
        let _counts = budget.hold(self.bytes())?;
        let mut rules = WeightedRules::new(&budget);
        match &self.counts {
            TreeCounts::Raw(counts) => counts.write(&self.categories, &mut rules)?,
            TreeCounts::Smoothed(phrases, words) => {
                let tags = phrases.write(&self.categories, words, &mut rules)?;
                words.write(&tags, &self.categories, &mut rules)?;
            }
            TreeCounts::Local(trees) if self.options.latent.is_none() => {
                return LocalRules::new(trees).write(&budget);
            }
            TreeCounts::Local(_) | TreeCounts::Binarised(..) => {
                let mut learner = self.learner()?;
                while !learner.is_finished() {
                    learner.round(|_| {})?;
                }
                return learner.write(format);
            }
        }
        write_rules(rules.finish(), format)
    }
}

fn local_trees(options: &ExtractOptions) -> Result<TreeCounts> {
    if options.is_markovised() {
        return Err(Error::bad_argument("an automaton's local trees are not markovised".into()));
    }
    Ok(TreeCounts::Local(LocalTrees::new(options.latent.is_some())))
}

fn write_rules(rules: RuleSet, format: Format) -> Result<Written> {
    // The rules stand in no file yet, so a complaint about one has no place to show.
    formats::write_marked(rules, format).map_err(|error| match error {
        Error::Invalid(found) if !found.is_empty() => {
            Error::inexpressible(found[0].message().replacen("this rule", "the grammar", 1))
        }
        error => error,
    })
}

fn strings_bytes(strings: &Strings) -> usize {
    strings.iter().map(|pieces| size_of_val(pieces) + size_of_val(&pieces[..])).sum()
}

impl fmt::Debug for Extractor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extractor").field("trees", &self.trees).finish_non_exhaustive()
    }
}
