//! Scores on the labelled spans of one input, and brackets that no labelled span may cross.
//!
//! With the bracket `1..3` in a sentence of four words, position 2 is inside it, and may reach only from 1 to 3. So a
//! node at `0..2` or `2..4` is forbidden, and one at `1..2` or `0..3` is not. A span takes two look-ups, however many
//! brackets there are.

use std::{ops::Range, sync::Arc};

use crate::{Map, compile::RelationId, tables::ids, weight::Weight};

ids! {
    /// Numbers the labels of a grammar's nodes.
    LabelId
}

#[derive(Debug)]
pub(crate) struct SpanScores {
    /// For each relation, the label of its items, if they are nodes.
    labels: Arc<Vec<Option<LabelId>>>,
    /// By label, start and end. `None` forbids.
    factors: Map<(LabelId, u32, u32), Option<Weight>>,
    /// For each label up to the last that has a factor, whether it has one.
    is_scored: Vec<bool>,
    /// Empty if there are no brackets. Else, for each position, the innermost reach of those that it is inside.
    enclosing: Vec<Range<u32>>,
    /// The user's own words. A node's first and last word are not a `<s>` or a `</s>` that was added.
    words: Range<u32>,
}

impl SpanScores {
    pub fn new(labels: Arc<Vec<Option<LabelId>>>, words: Range<u32>) -> Self {
        Self { labels, words, factors: Map::default(), is_scored: Vec::new(), enclosing: Vec::new() }
    }

    /// Multiplies each node with this label, first word and last word by `factor`. `None` forbids it.
    pub fn multiply(&mut self, label: LabelId, span: Range<u32>, factor: Option<Weight>) {
        self.is_scored.resize(self.is_scored.len().max(label.index() + 1), false);
        self.is_scored[label] = true;
        let known = self.factors.entry((label, span.start, span.end)).or_insert(Some(Weight::ONE));
        *known = known.zip(factor).map(|(known, factor)| known * factor);
    }

    /// Forbids the nodes that cross `bracket`, in an input whose last position is `length`.
    pub fn require(&mut self, bracket: Range<u32>, length: usize) {
        self.enclosing.resize(length + 1, 0..length as u32);
        for inside in bracket.start + 1..bracket.end {
            let reach = &mut self.enclosing[inside as usize];
            *reach = reach.start.max(bracket.start)..reach.end.min(bracket.end);
        }
    }

    /// Whether any factor is above 1.
    pub fn may_raise(&self) -> bool {
        self.factors.values().flatten().any(|&factor| factor > Weight::ONE)
    }

    pub(super) fn concern(&self, relation: RelationId) -> bool {
        let is_scored = |label: LabelId| self.is_scored.get(label.index()) == Some(&true);
        self.labels[relation].is_some_and(|label| !self.enclosing.is_empty() || is_scored(label))
    }

    pub(super) fn factor(&self, relation: RelationId, start: u32, end: u32) -> Option<Weight> {
        let Some(label) = self.labels[relation] else { return Some(Weight::ONE) };
        let start = start.max(self.words.start);
        let end = end.min(self.words.end);
        // A span crosses a bracket if one of its ends is inside it, and the other outside.
        let stays_inside = |one: u32, other: u32| {
            self.enclosing.get(one as usize).is_none_or(|reach| (reach.start..=reach.end).contains(&other))
        };
        if !stays_inside(start, end) || !stays_inside(end, start) {
            return None;
        }
        self.factors.get(&(label, start, end)).copied().unwrap_or(Some(Weight::ONE))
    }
}
