//! A filled chart. It is the packed forest: the ways to derive an item are worked out from it when wanted.

use std::ops::ControlFlow;

use super::{
    Halt, Pass, Scratch,
    diagonals::{self, DiagonalChart},
    rows::{self, RowChart},
};
use crate::{
    compile::{Kind, RelationId, StepId},
    values::{Semiring, Spares, Valued},
};

/// The boundaries of an item.
pub(crate) type Boundaries = smallvec::SmallVec<[u32; 8]>;

/// An item of one chart. Only that chart knows what the two numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemId {
    pub(super) group: u32,
    pub(super) lane: u32,
}

/// One way to derive an item from others.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub step: StepId,
    pub trigger: ItemId,
    pub stored: Option<ItemId>,
}

/// The items of an input, and their values.
pub(crate) struct Chart<S>(pub(super) Stored<S>);

pub(super) enum Stored<S> {
    Rows(RowChart<S>),
    Diagonals(DiagonalChart<S>),
}

/// Evaluates the same expression for either kind of chart.
macro_rules! either {
    ($self:ident, |$chart:ident| $body:expr) => {
        match &$self.0 {
            Stored::Rows($chart) => $body,
            Stored::Diagonals($chart) => $body,
        }
    };
}

impl<S: Semiring> Chart<S> {
    #[inline]
    pub fn relation(&self, item: ItemId) -> RelationId {
        either!(self, |chart| chart.relation(item))
    }

    pub fn boundaries(&self, item: ItemId) -> Boundaries {
        either!(self, |chart| chart.boundaries(item))
    }

    #[inline]
    pub fn value(&self, item: ItemId) -> S {
        either!(self, |chart| chart.value(item))
    }

    pub fn find(&self, relation: RelationId, boundaries: &[u32]) -> Option<ItemId> {
        either!(self, |chart| chart.find(relation, boundaries))
    }

    /// Visits the items of the wanted relations with their boundaries, in no useful order.
    pub fn each_item<B>(
        &self,
        is_wanted: &dyn Fn(RelationId) -> bool,
        mut visit: impl FnMut(RelationId, ItemId, &[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        either!(self, |chart| chart.each_item(is_wanted, &mut visit))
    }

    /// Visits the ways to derive an item by steps of the wanted kinds, always in the same order.
    pub fn each_way<B>(
        &self,
        item: ItemId,
        is_wanted: impl Fn(Kind) -> bool,
        mut visit: impl FnMut(Way) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        either!(self, |chart| chart.each_way(item, is_wanted, &mut visit))
    }

    pub fn bytes(&self) -> usize {
        either!(self, |chart| chart.bytes())
    }
}

impl<S: Valued> Chart<S> {
    /// Runs the pass that filled the chart backwards from `goal`. `scratch` is as that pass left it.
    pub fn outside(
        &self,
        goal: ItemId,
        pass: &Pass<S>,
        uses: Uses,
        scratch: &mut Scratch,
    ) -> Result<Outside<S>, Halt> {
        match &self.0 {
            Stored::Rows(chart) => rows::outside(chart, goal, pass, uses, &mut scratch.rows),
            Stored::Diagonals(chart) => diagonals::outside(chart, goal, pass, uses),
        }
    }
}

/// Whether a backward pass also finds how much each step is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Uses {
    Counted,
    Ignored,
}

/// What the goal's value gains from each item and each step of a chart.
pub(crate) struct Outside<S> {
    values: Vec<S>,
    /// The sum over a step's uses of its children's values times its parent's outside value. The step's own value
    /// is left out, which keeps the product within range.
    pub uses: Vec<(StepId, S)>,
    spares: Spares<S>,
}

impl<S: Semiring> Outside<S> {
    /// `values` are laid out as the chart's are.
    pub(super) fn new(values: Vec<S>, uses: Vec<(StepId, S)>, spares: &Spares<S>) -> Self {
        Self { values, uses, spares: spares.clone() }
    }

    /// What the rest of the parses through an item are worth. The item's own score is part of that.
    #[inline]
    pub fn of(&self, item: ItemId, chart: &Chart<S>) -> &S {
        &self.values[either!(chart, |chart| chart.slot(item))]
    }
}

impl<S> Drop for Outside<S> {
    fn drop(&mut self) {
        self.spares.keep(std::mem::take(&mut self.values));
    }
}
