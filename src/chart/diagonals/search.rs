//! Reads single items off the diagonals, and the ways in which they are derived.
//!
//! An [`ItemId`] here is a shelf, and an offset on it.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::{
    outlines::{MOST_STRINGS, Splits},
    plan::ShelfId,
    store::DiagonalChart,
};
use crate::{
    chart::{Boundaries, ItemId, Way, ones},
    compile::{Kind, LayoutId, RelationId},
    values::Semiring,
};

impl<S: Semiring> DiagonalChart<S> {
    pub fn relation(&self, item: ItemId) -> RelationId {
        self.plan.relations[item.group as usize].id
    }

    pub fn boundaries(&self, item: ItemId) -> Boundaries {
        self.plan.outlines.boundaries_at(self.plan.relations[item.group as usize].strings, item.lane as usize)
    }

    /// Where an item's value is, among all the chart's values.
    #[inline]
    pub fn slot(&self, item: ItemId) -> usize {
        (self.shelves[item.group as usize].first + item.lane) as usize
    }

    #[inline]
    pub fn value(&self, item: ItemId) -> S {
        if S::VALUED { self.values[self.slot(item)].clone() } else { S::ZERO }
    }

    pub fn find(&self, relation: RelationId, boundaries: &[u32]) -> Option<ItemId> {
        let shelf = self.plan.shelf_of(relation)?;
        if !self.shelves[shelf].may_have_size(self.plan.outlines.of(boundaries).size) {
            return None;
        }
        self.item_at(shelf, self.plan.outlines.offset(boundaries) as u32)
    }

    /// The shelf is placed.
    #[inline]
    fn item_at(&self, shelf: ShelfId, offset: u32) -> Option<ItemId> {
        let item = ItemId { group: shelf.index() as u32, lane: offset };
        (self.items_from(self.slot(item)) & 1 == 1).then_some(item)
    }

    pub fn each_item<B>(
        &self,
        is_wanted: &dyn Fn(RelationId) -> bool,
        visit: &mut impl FnMut(RelationId, ItemId, &[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for (shelf, relation) in self.plan.relations.iter().enumerate().filter(|(_, it)| is_wanted(it.id)) {
            for outline in self.plan.outlines.with_strings(relation.strings) {
                let mut boundaries = [0; 2 * MOST_STRINGS];
                let boundaries = &mut boundaries[..outline.boundaries.len()];
                for window in outline.windows() {
                    for lane in ones(self.items_in(ShelfId::new(shelf), outline, window)) {
                        let start = (window.first + lane) as u32;
                        boundaries
                            .iter_mut()
                            .zip(&outline.boundaries)
                            .for_each(|(at, offset)| *at = start + offset);
                        let item = ItemId { group: shelf as u32, lane: outline.offset as u32 + start };
                        visit(relation.id, item, boundaries)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    pub fn each_way<B>(
        &self,
        item: ItemId,
        is_wanted: impl Fn(Kind) -> bool,
        visit: &mut impl FnMut(Way) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let compiled = &self.plan.compiled;
        let boundaries = self.boundaries(item);
        let outline = self.plan.outlines.of(&boundaries);
        let mut known: SmallVec<[(LayoutId, Splits); 2]> = SmallVec::new();
        // Steps come by trigger, so one search serves many.
        let mut last_trigger = None;
        for &id in compiled.steps_into(self.relation(item)) {
            let step = &compiled.steps[id];
            if !is_wanted(step.kind) {
                continue;
            }
            if last_trigger.is_none_or(|(relation, _)| relation != step.trigger) {
                last_trigger = Some((step.trigger, self.plan.shelf_of(step.trigger)));
            }
            let Some((_, Some(trigger))) = last_trigger else { continue };
            if self.shelves[trigger].least > outline.size {
                continue;
            }
            let stored = step.stored.map(|stored| self.plan.shelf_of(stored));
            let sizes = match stored {
                None if self.shelves[trigger].may_have_size(outline.size) => outline.size..outline.size + 1,
                Some(Some(stored)) => self.shelves[trigger].sizes_beside(&self.shelves[stored], outline.size),
                _ => continue,
            };
            if sizes.is_empty() {
                continue;
            }
            let at = known.iter().position(|(layout, _)| *layout == step.layout).unwrap_or_else(|| {
                let mut splits = Splits::default();
                splits.find(&self.plan.outlines, outline, &compiled.layouts[step.layout]);
                known.push((step.layout, splits));
                known.len() - 1
            });
            for split in known[at].1.with_trigger_sizes(sizes) {
                let Some(trigger) = self.item_at(trigger, split.trigger + boundaries[0]) else { continue };
                match stored.flatten().map(|stored| self.item_at(stored, split.stored + boundaries[0])) {
                    Some(None) => {}
                    stored => visit(Way { step: id, trigger, stored: stored.flatten() })?,
                }
            }
        }
        ControlFlow::Continue(())
    }
}
