//! How likely each labelled node is, given the input.
//!
//! The forest works the numbers out. This puts them in the user's terms, as a list or as a flat table. Under
//! `S -> S S | 'a'`, "a a a" has two parses, and only one has an `S` over the first two words:
//!
//! ```text
//! constituents    S, 0..2, 0.5
//! span table      4 starts by 4 ends by 1 label, with 0.5 in cell (0 * 4 + 2) * 1 + 0
//! ```
//!
//! The table has no room for gaps, so a node over `0..1, 2..3` counts there for `0..3`.

use std::{fmt, ops::Range, sync::Arc};

use crate::{
    Forest, Input, Result,
    api::parsing::seeding::given_arcs,
    chart::Boundaries,
    forest::{Labels, Packed, Posteriors},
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
        let nothing = || (Posteriors::empty(Weight::ZERO), Arc::default());
        let (posteriors, labels) = self.ask(Packed::marginals)?.unwrap_or_else(nothing);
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
        let known = &self.forest.grammar().label_names().labels;
        let columns: Vec<_> = self.labels.names.iter().map(|name| known.get_index_of(name)).collect();
        let source_end = self.forest.input().source_end();
        let [positions, ..] = self.span_table_shape();
        let given = self.given_positions();
        let mut table = self.zeros(positions.saturating_mul(positions).saturating_mul(known.len()))?;
        for (label, boundaries, probability) in self.posteriors.items() {
            let source =
                &boundaries[..boundaries.partition_point(|&position| position as usize <= source_end)];
            let &[start, .., end] = source else { continue };
            let [start, end] = [start, end]
                .map(|position| (position as usize).clamp(given.start, given.end - 1) - given.start);
            if let Some(column) = columns[label].filter(|_| start < end) {
                table[(start * positions + end) * known.len() + column] += probability;
            }
        }
        Ok(table)
    }

    /// A table of words by [`Grammar::tags`](crate::Grammar::tags): how likely each tag is that the input gave.
    ///
    /// The row of a word that was left to the lexicon is zero. Its tags are among the constituents.
    pub fn tag_table(&self) -> Result<Vec<f64>> {
        let known = &self.forest.grammar().label_names().tags;
        let mut table = self.zeros(self.tag_table_shape()[0].saturating_mul(known.len()))?;
        let given = given_arcs(self.forest.input());
        for (origin, probability) in self.forest.origins().iter().zip(&self.posteriors.arcs) {
            let Some(arc) = origin.map(|origin| given[origin]) else { continue };
            if let Some(column) = arc.tag.and_then(|tag| known.get_index_of(tag)) {
                table[(arc.from - self.given_positions().start) * known.len() + column] += probability;
            }
        }
        Ok(table)
    }

    /// The lengths of the axes of [`Self::span_table`].
    pub fn span_table_shape(&self) -> [usize; 3] {
        let positions = self.given_positions().len();
        [positions, positions, self.forest.grammar().label_names().labels.len()]
    }

    /// The lengths of the axes of [`Self::tag_table`].
    pub fn tag_table_shape(&self) -> [usize; 2] {
        [self.given_positions().len() - 1, self.forest.grammar().label_names().tags.len()]
    }

    /// The positions that scores can name. They are not those outside a `<s>` and a `</s>` that the parser added.
    fn given_positions(&self) -> Range<usize> {
        let input = self.forest.input();
        let markers = usize::from(matches!(input, Input::Scored(scored) if scored.has_moved()));
        markers..input.source_end() + 1 - markers
    }

    fn zeros(&self, cells: usize) -> Result<Vec<f64>> {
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
