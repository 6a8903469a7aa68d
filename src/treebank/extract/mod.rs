//! Reading a grammar off trees.
//!
//! Each tree is taken apart into its phrases with their children, and its words with their tags. Only counts
//! are kept. `raw` turns them into rules as they are; `markov` and `lexicon` make a grammar that fits new text too.

mod categories;
mod lexicon;
mod markov;
mod punctuation;
mod raw;
mod weighted;

use std::fmt;

use self::{
    categories::{Categories, TreeParts},
    lexicon::WordCounts,
    markov::MarkovCounts,
    raw::RawCounts,
    weighted::WeightedRules,
};
use super::{Treebank, annotation::AnnotatedTree};
use crate::{Error, Format, Result, Tree, formats, rules::Written};

/// The default orders. On held-out trees, a second sibling did worse in English and in Dutch. A second ancestor
/// doubles the grammar, and gained in English about what it lost in Dutch.
const HORIZONTAL: usize = 1;
const VERTICAL: usize = 2;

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
    categories: Categories,
    counts: TreeCounts,
    trees: u64,
}

#[derive(Clone)]
enum TreeCounts {
    Raw(RawCounts),
    Smoothed(MarkovCounts, WordCounts),
}

impl Extractor {
    /// The formats that [`Self::grammar_text`] writes.
    pub const FORMATS: &[Format] = &[Format::Plcfrs, Format::Mcfg, Format::Nltk];

    /// One that has seen no tree.
    pub fn new(options: &ExtractOptions) -> Result<Self> {
        let refuse = |why: &str| Err(Error::bad_argument(why.into()));
        let counts = match *options {
            ExtractOptions { raw: true, horizontal: None, vertical: None } => {
                TreeCounts::Raw(RawCounts::default())
            }
            ExtractOptions { raw: true, .. } => return refuse("raw rules are not markovised"),
            ExtractOptions { vertical: Some(0), .. } => {
                return refuse("the vertical order is at least 1, for a phrase's own label");
            }
            ExtractOptions { horizontal, vertical, .. } => {
                let phrases =
                    MarkovCounts::new(horizontal.unwrap_or(HORIZONTAL), vertical.unwrap_or(VERTICAL) - 1);
                TreeCounts::Smoothed(phrases, WordCounts::default())
            }
        };
        Ok(Self { categories: Categories::default(), counts, trees: 0 })
    }

    /// Counts one more tree. One without words adds nothing.
    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        let mut annotation = AnnotatedTree::of(tree)?;
        let is_raw = matches!(self.counts, TreeCounts::Raw(_));
        if !is_raw {
            annotation.clean();
            punctuation::close_gaps(&mut annotation);
        }
        let parts = TreeParts::of(&annotation, &mut self.categories, !is_raw)?;
        match &mut self.counts {
            TreeCounts::Raw(counts) => counts.add(&parts)?,
            TreeCounts::Smoothed(phrases, words) => {
                phrases.add(&parts, &self.categories)?;
                words.add(&parts, &self.categories);
            }
        }
        self.trees += u64::from(!annotation.words.is_empty());
        Ok(())
    }

    /// Counts every tree of a treebank. An error says where the tree stands.
    pub fn add_treebank(&mut self, mut treebank: Treebank) -> Result<()> {
        while let Some(tree) = treebank.next() {
            self.add(&tree?).map_err(|error| treebank.error_at_word(None, error.to_string()))?;
        }
        Ok(())
    }

    /// How many trees have been counted.
    pub fn trees(&self) -> u64 {
        self.trees
    }

    pub(crate) fn write(&self, format: Format) -> Result<Written> {
        let refuse = |why: String| Err(Error::inexpressible(why));
        if !Self::FORMATS.contains(&format) {
            return refuse(format!(
                "a treebank's grammar is written as plcfrs, mcfg or nltk, not as {format}"
            ));
        }
        if self.trees == 0 {
            return refuse("there is no tree to read a grammar off".into());
        }
        if let Some(label) = self.categories.label_with_gap().filter(|_| format == Format::Nltk) {
            return refuse(format!(
                "branches cross in these trees (some `{label}` has a gap), so the grammar is not context-free; \
                 write it as plcfrs (.rules) or mcfg"
            ));
        }
        let mut rules = WeightedRules::default();
        match &self.counts {
            TreeCounts::Raw(counts) => counts.write(&self.categories, &mut rules),
            TreeCounts::Smoothed(phrases, words) => {
                let tags = phrases.write(&self.categories, words, &mut rules);
                words.write(&tags, &self.categories, &mut rules);
            }
        }
        // The rules stand in no file yet, so a complaint about one has no place to show.
        formats::write_marked(rules.finish(), format).map_err(|error| match error {
            Error::Invalid(found) if !found.is_empty() => {
                Error::inexpressible(found[0].message().replacen("this rule", "the grammar", 1))
            }
            error => error,
        })
    }
}

impl fmt::Debug for Extractor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extractor").field("trees", &self.trees).finish_non_exhaustive()
    }
}
