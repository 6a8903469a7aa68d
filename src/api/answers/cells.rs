//! Where an input's nodes and tags go in the tables that scores come in.
//!
//! With 4 positions and the labels `S` and `NP`, the node `NP` over `1..3` has the cell `(1 * 4 + 3) * 2 + 1`. A table of
//! spans has no room for gaps, so a node over `0..1, 2..3` counts there for `0..3`.

use std::ops::Range;

use crate::{
    Forest, Input,
    api::parsing::seeding::{GivenArc, given_arcs},
    forest::Labels,
    input::{Runs, runs_of},
    seeds::LabelId,
};

pub(in crate::api) struct Cells {
    /// The chart's positions that scores can name. They are not those outside a `<s>` and a `</s>` that the parser added.
    first: u32,
    last: u32,
    /// The chart's last position before the target of a pair.
    source_end: u32,
    /// The length of the first two axes of a table of spans.
    positions: usize,
    labels: usize,
    /// For each of the forest's own labels, its place among the grammar's.
    columns: Vec<Option<usize>>,
}

impl Cells {
    /// Without `labels` no node has a cell. Without `positions`, a table has just those of the input.
    pub fn new(forest: &Forest, labels: Option<&Labels>, positions: Option<usize>) -> Self {
        let input = forest.input();
        let known = &forest.grammar().label_names().labels;
        let markers = u32::from(matches!(input, Input::Scored(scored) if scored.has_moved()));
        let source_end = input.source_end() as u32;
        let names = labels.iter().flat_map(|labels| &labels.names);
        Self {
            first: markers,
            last: source_end - markers,
            source_end,
            positions: positions.unwrap_or((source_end + 1 - 2 * markers) as usize),
            labels: known.len(),
            columns: names.map(|name| known.get_index_of(name)).collect(),
        }
    }

    pub fn positions(&self) -> usize {
        self.positions
    }

    /// A node's cell in a table of spans, unless it has none of the user's source words.
    #[inline(always)]
    pub fn of_span(&self, label: LabelId, boundaries: &[u32]) -> Option<usize> {
        let Range { start, end } = self.extent(boundaries)?;
        Some((start * self.positions + end) * self.labels + self.columns[label.index()]?)
    }

    /// From a node's first source word to its last, as the user counts them.
    #[inline(always)]
    pub fn extent(&self, boundaries: &[u32]) -> Option<Range<usize>> {
        let end = *boundaries.iter().rfind(|&&position| position <= self.source_end)?;
        let extent = self.user_position(boundaries[0]) as usize..self.user_position(end) as usize;
        (!extent.is_empty()).then_some(extent)
    }

    /// A node's source words, as the user counts them.
    pub fn runs(&self, boundaries: &[u32]) -> Runs {
        runs_of(
            boundaries
                .as_chunks()
                .0
                .iter()
                .map(|&[start, end]| self.user_position(start)..self.user_position(end)),
        )
    }

    /// The cell in a table of tags of each tag that the input gave, with its arc's number in `uses`.
    pub fn of_tagged_arcs(&self, forest: &Forest, uses: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        self.of_arcs(forest, given_arcs(forest.input()), uses)
    }

    /// The same for a forest that was made from the `given` arcs.
    pub fn of_arcs(
        &self,
        forest: &Forest,
        given: Vec<GivenArc>,
        uses: &[f64],
    ) -> impl Iterator<Item = (usize, f64)> {
        let known = &forest.grammar().label_names().tags;
        forest.origins().iter().zip(uses).filter_map(move |(&origin, &uses)| {
            let arc = given[origin?];
            let column = known.get_index_of(arc.tag?)?;
            Some((self.user_position(arc.from as u32) as usize * known.len() + column, uses))
        })
    }

    #[inline(always)]
    fn user_position(&self, position: u32) -> u32 {
        position.min(self.last).saturating_sub(self.first)
    }
}
