//! How likely each labelled node is, given the input.
//!
//! The forest works the numbers out. This puts them in the user's terms, as a list or as a flat table. Under
//! `S -> S S | 'a'`, "a a a" has two parses, and only one has an `S` over the first two words:
//!
//! ```text
//! constituents    S, 0..2, 0.5
//! span table      4 starts by 4 ends by 1 label, with 0.5 in cell (0 * 4 + 2) * 1 + 0
//! ```

use std::{fmt, ops::Range, sync::Arc};

use super::cells::Cells;
use crate::{
    Forest, Result,
    chart::Boundaries,
    forest::{Labels, PackedForest, Posteriors},
    prune::Vote,
    seeds::LabelId,
    weight::Weight,
};

/// The expected number of each node in a derivation of one input. A rejected input has none.
///
/// These are also the derivatives of [`Forest::log_inside`] by the scores of a [`ScoredSentence`](crate::ScoredSentence).
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let grammar = Grammar::from_text("S -> S S | 'a'", Format::Nltk)?;
/// let constituents = grammar.parser().parse("a a a")?.marginals()?.constituents(0.001);
/// let first_two = constituents.iter().find(|node| node.spans == [0..2]).expect("one parse has it");
/// assert_eq!(first_two.probability, 0.5);
/// # Ok::<(), treefold::Error>(())
/// ```
pub struct Marginals {
    forest: Forest,
    posteriors: Posteriors,
    labels: Arc<Labels>,
}

/// A node that some derivations have.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constituent {
    /// One of [`Grammar::labels`](crate::Grammar::labels).
    pub label: String,
    /// Its words, as maximal runs from left to right. In a lattice the positions are states.
    pub spans: Vec<Range<usize>>,
    /// Its words in the target of a pair.
    pub target_spans: Vec<Range<usize>>,
    /// The expected number of such nodes. A cycle of rules can take it above 1.
    pub probability: f64,
}

impl Forest {
    /// The expected nodes of a derivation. It is an error if the sum over derivations diverges.
    pub fn marginals(&self) -> Result<Marginals> {
        self.marginals_by(Vote::ByWeight)
    }

    /// `vote` says how the grammars that were joined into this one are weighted. It matters only to a pruned forest.
    pub(super) fn marginals_by(&self, vote: Vote) -> Result<Marginals> {
        let nothing = || (Posteriors::empty(Weight::ZERO), Arc::default());
        let (posteriors, labels) = match self.pruned() {
            Some(pruned) => self.timed(|budget| pruned.marginals(vote, budget))?,
            None => self.ask_branches(PackedForest::marginals)?.unwrap_or_else(nothing),
        };
        Ok(Marginals { forest: self.clone(), posteriors, labels })
    }
}

impl Marginals {
    /// The same as [`Forest::log_inside`], which comes with them for free.
    pub fn log_inside(&self) -> f64 {
        self.posteriors.inside.ln()
    }

    /// The nodes that have words and a probability of at least `least`: by first word, and wider ones first.
    pub fn constituents(&self, least: f64) -> Vec<Constituent> {
        let constituent = |(label, boundaries, probability): (LabelId, Boundaries, f64)| {
            let (spans, target_spans) = self.sides(&boundaries);
            Constituent { label: self.name(label).to_owned(), spans, target_spans, probability }
        };
        let mut found: Vec<Constituent> = self.posteriors.nodes(least).map(constituent).collect();
        found.sort_unstable_by(|one, other| {
            one.order().cmp(other.order()).then_with(|| one.label.cmp(&other.label))
        });
        found
    }

    /// A table of n + 1 starts by n + 1 ends by [`Grammar::labels`](crate::Grammar::labels), for n words. A node
    /// counts for its first and last word, gaps or not. In a pair those are its source words.
    pub fn span_table(&self) -> Result<Vec<f64>> {
        let cells = Cells::new(&self.forest, Some(&self.labels), None);
        let mut table = self.zeros(&self.span_table_shape())?;
        for (label, boundaries, probability) in self.posteriors.items() {
            cells.of_span(label, boundaries).inspect(|&cell| table[cell] += probability);
        }
        Ok(table)
    }

    /// A table of words by [`Grammar::tags`](crate::Grammar::tags): how likely each word is to have each tag.
    ///
    /// A word's tag is the one that the input gave it, or else the label of the rule that has that word alone. In a TAG it
    /// is the elementary tree that the word anchors. Words that were left to the lexicon take another pass over the chart.
    pub fn tag_table(&self) -> Result<Vec<f64>> {
        let cells = Cells::new(&self.forest, None, None);
        let mut table = self.zeros(&self.tag_table_shape())?;
        let mut add = |(cell, probability): (usize, f64)| table[cell] += probability;
        cells.of_tagged_arcs(&self.forest, &self.posteriors.arcs).for_each(&mut add);
        if !self.posteriors.inside.is_zero() {
            self.forest.lexicon_tags(&cells)?.into_iter().for_each(add);
        }
        Ok(table)
    }

    /// The lengths of the axes of [`Self::span_table`].
    pub fn span_table_shape(&self) -> [usize; 3] {
        let positions = self.positions();
        [positions, positions, self.forest.grammar().label_names().labels.len()]
    }

    /// The lengths of the axes of [`Self::tag_table`].
    pub fn tag_table_shape(&self) -> [usize; 2] {
        [self.positions() - 1, self.forest.grammar().label_names().tags.len()]
    }

    fn positions(&self) -> usize {
        Cells::new(&self.forest, None, None).positions()
    }

    fn zeros(&self, shape: &[usize]) -> Result<Vec<f64>> {
        let cells = shape.iter().fold(1usize, |cells, &length| cells.saturating_mul(length));
        self.forest.timed(|budget| budget.check(cells.saturating_mul(size_of::<f64>())))?;
        Ok(vec![0.0; cells])
    }

    fn name(&self, label: LabelId) -> &str {
        &self.labels.names[label.index()]
    }

    /// The runs in the source, and those in the target, which counts from 0 again.
    fn sides(&self, boundaries: &[u32]) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
        let target_start = self.forest.input().target_start().unwrap_or(usize::MAX);
        let runs = boundaries.chunks(2).map(|run| run[0] as usize..run[1] as usize);
        let (source, mut target): (Vec<_>, Vec<_>) = runs.partition(|run| run.start < target_start);
        target.iter_mut().for_each(|run| *run = run.start - target_start..run.end - target_start);
        (source, target)
    }
}

impl Constituent {
    fn order(&self) -> impl Iterator<Item = (usize, std::cmp::Reverse<usize>)> {
        let whole = self.spans.first().zip(self.spans.last()).map(|(first, last)| first.start..last.end);
        let runs = whole.into_iter().chain(self.spans.iter().chain(&self.target_spans).cloned());
        runs.map(|run| (run.start, std::cmp::Reverse(run.end)))
    }
}

impl fmt::Debug for Marginals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Marginals").field("log_inside", &self.log_inside()).finish_non_exhaustive()
    }
}
