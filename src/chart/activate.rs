//! Finds the relations and steps that a sentence's words can reach, without looking at the rest of the grammar.

use crate::compile::{Compiled, RelationId, StepId};

const NONE: u32 = u32::MAX;

/// What the words reach, each step after its children.
#[derive(Default)]
pub(super) struct Activation {
    pub relations: Vec<RelationId>,
    pub steps: Vec<StepId>,
    /// For each relation of the grammar, its place in `relations`.
    places: Vec<u32>,
    /// For each relation of the grammar, the latest entry of `waiting` that waits for it.
    latest_waiting: Vec<u32>,
    waiting: Vec<Waiting>,
}

/// A step whose watched child is active and whose other child is not yet.
#[derive(Clone, Copy)]
struct Waiting {
    step: StepId,
    wanted: RelationId,
    previous: u32,
}

impl Activation {
    pub fn run(&mut self, compiled: &Compiled, words: impl Iterator<Item = RelationId>) {
        self.reset(compiled.relations.len());
        words.for_each(|word| self.activate(word));
        let mut next = 0;
        while let Some(&relation) = self.relations.get(next) {
            next += 1;
            let mut waiting = self.latest_waiting[relation];
            while let Some(&Waiting { step, previous, .. }) = self.waiting.get(waiting as usize) {
                self.steps.push(step);
                self.activate(compiled.steps[step].parent);
                waiting = previous;
            }
            for &id in compiled.watchers.of(relation.index()) {
                let step = &compiled.steps[id];
                let other = step.stored.filter(|&stored| stored != relation).unwrap_or(step.trigger);
                if self.places[other] == NONE {
                    let previous =
                        std::mem::replace(&mut self.latest_waiting[other], self.waiting.len() as u32);
                    self.waiting.push(Waiting { step: id, wanted: other, previous });
                } else {
                    self.steps.push(id);
                    self.activate(step.parent);
                }
            }
        }
    }

    pub fn place(&self, relation: RelationId) -> Option<usize> {
        Some(self.places[relation]).filter(|&place| place != NONE).map(|place| place as usize)
    }

    fn activate(&mut self, relation: RelationId) {
        if self.places[relation] == NONE {
            self.places[relation] = self.relations.len() as u32;
            self.relations.push(relation);
        }
    }

    /// Undoes only what the last sentence touched.
    fn reset(&mut self, relations: usize) {
        self.relations.drain(..).for_each(|relation| self.places[relation] = NONE);
        self.waiting.drain(..).for_each(|waiting| self.latest_waiting[waiting.wanted] = NONE);
        self.steps.clear();
        if self.places.len() < relations {
            self.places.resize(relations, NONE);
            self.latest_waiting.resize(relations, NONE);
        }
    }
}
