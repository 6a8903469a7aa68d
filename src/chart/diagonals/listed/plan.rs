//! The listed steps of one input, arranged so that a new item finds those that it is a child of.

use std::ops::Range;

use crate::{
    Numbered,
    chart::diagonals::plan::ArrayId,
    compile::{ChildLayout, Compiled, Kind, LayoutId, Pairing, RelationId, STORED, StepId, TRIGGER},
    tables::{Groups, widen},
};

#[derive(Clone, Copy, Debug)]
pub(in crate::chart::diagonals) struct ListedStep {
    pub id: StepId,
    pub parent: ArrayId,
}

/// Where the other child of a step is found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Partners {
    /// The step has one child.
    None,
    /// In the index with this number.
    Filed(usize),
    /// On the diagonals, since it shares all its boundaries. That spares filing each of a dense relation's items.
    InArray(ArrayId),
}

/// What an item does as one child of one pairing.
#[derive(Clone, Debug)]
pub(super) struct ListedJoin {
    pub kind: Kind,
    pub layout: LayoutId,
    /// [`TRIGGER`] or [`STORED`].
    pub side: usize,
    pub partners: Partners,
    /// Indexes [`ListedPlan::steps`].
    pub steps: Range<u32>,
}

/// The items of a relation, filed by the boundaries that they share as one child in one layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PartnerIndex {
    pub array: ArrayId,
    pub layout: LayoutId,
    pub side: usize,
}

#[derive(Debug, Default)]
pub(in crate::chart::diagonals) struct ListedPlan {
    pub steps: Vec<ListedStep>,
    pub(super) joins: Vec<ListedJoin>,
    pub(super) indexes: Numbered<PartnerIndex>,
    /// For each relation, the numbers of its joins and of its indexes.
    pub(super) joins_of: Groups<u32>,
    pub(super) indexes_of: Groups<u32>,
    /// The relations that have a join.
    pub(super) children: Numbered<ArrayId>,
}

impl ListedPlan {
    /// There are so many `relations`, and those on the diagonals have at most so many strings.
    pub fn new(
        compiled: &Compiled,
        pairings: &[&Pairing],
        (relations, most_strings): (usize, usize),
        array: &dyn Fn(RelationId) -> ArrayId,
    ) -> Self {
        let mut plan = Self::default();
        if pairings.is_empty() {
            return plan;
        }
        let mut owners = Vec::new();
        for &&Pairing { trigger, stored, layout, kind, ref steps, parents } in pairings {
            let first = plan.steps.len() as u32;
            let own_steps = widen(steps).map(StepId::new).zip(compiled.pairings.parents(parents));
            plan.steps.extend(own_steps.map(|(id, &parent)| ListedStep { id, parent: array(parent) }));
            let children = [Some(array(trigger)), stored.map(array)];
            for (side, other) in [(TRIGGER, STORED), (STORED, TRIGGER)] {
                let Some(child) = children[side] else { continue };
                let ChildLayout { shared, variables, .. } = &compiled.layouts[layout].sides[other];
                let is_in_array = shared.len() == variables.len() && variables.len() <= 2 * most_strings;
                let partners = match children[other] {
                    None => Partners::None,
                    Some(array) if is_in_array => Partners::InArray(array),
                    Some(array) => Partners::Filed(
                        plan.indexes.insert_full(PartnerIndex { array, layout, side: other }).0,
                    ),
                };
                plan.joins.push(ListedJoin {
                    kind,
                    layout,
                    side,
                    partners,
                    steps: first..plan.steps.len() as u32,
                });
                owners.push(child);
            }
        }
        plan.joins_of = Groups::new(relations, owners.iter().map(|owner| owner.index()).zip(0..));
        plan.indexes_of =
            Groups::new(relations, plan.indexes.iter().map(|index| index.array.index()).zip(0..));
        plan.children = owners.into_iter().collect();
        plan
    }
}
