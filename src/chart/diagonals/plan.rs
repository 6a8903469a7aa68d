//! The part of a grammar that one sentence can use, numbered densely and laid out for the sweep by diagonals.
//!
//! The steps are grouped so that the weights of a *bundle* are a full matrix, from its pairs to its parents:
//!
//! ```text
//! A -> B C    D -> B C        one bundle, with the parents A and D, and the pairs (B, C) and (B, E)
//! A -> B E    D -> B E
//! F -> B F                    another, with the parent F and the pair (B, F)
//! F -> A                      a single, which is applied when A is settled
//! ```
//!
//! No filter is run here, as it is for rows: all that the words activate is kept.

use std::{ops::Range, sync::Arc};

use super::outlines::{MOST_STRINGS, Outlines};
use crate::{
    chart::activate::Activation,
    compile::{Compiled, CycleId, Kind, LayoutId, Pairing, RelationId, StepId},
    seeds::ChartInput,
    tables::{Groups, ids, widen},
};

ids! {
    /// Indexes [`DiagonalPlan::relations`]. These rise as the grammar's own numbers do.
    ShelfId
}

/// With fewer steps than this, rows have little to look up, and their filter may save much.
const FEWEST_STEPS: usize = 48;
/// With gaps, sparse charts are the rule. It takes this many steps for each pairing to make up for the risk.
const STEPS_PER_PAIRING_WITH_GAPS: usize = 2;
/// The most items that one relation may have room for.
const MOST_LANES: f64 = (1 << 22) as f64;
/// A longer sentence is likely to have a nearly deterministic grammar, which rows parse in linear time.
const LONGEST: usize = 500;

/// A sentence that uses less than one in so many of a grammar's relations must not pay for a table of them all.
const SLIVER: usize = 32;

/// A relation that the sentence can use.
#[derive(Debug)]
pub(super) struct Shelved {
    pub id: RelationId,
    pub strings: usize,
    pub cycle: Option<CycleId>,
    /// Whether it refuses some outlines, for their gaps or their length.
    pub is_choosy: bool,
}

/// The pairings that have one layout and one list of parents.
#[derive(Debug)]
pub(super) struct Bundle {
    pub parents: Range<u32>,
    pub pairs: Range<u32>,
}

/// The two children of a pairing.
#[derive(Debug)]
pub(super) struct Pair {
    pub trigger: ShelfId,
    pub stored: ShelfId,
    /// Indexes [`DiagonalPlan::bundles`].
    pub bundle: u32,
    /// The step to the bundle's first parent. The others follow.
    pub first_step: u32,
    /// The place of that step among all the steps of this plan's pairs.
    pub first_use: u32,
}

/// A step with one child.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Single {
    pub step: StepId,
    pub child: ShelfId,
    pub parent: ShelfId,
}

/// The steps of one layout, other than copies.
#[derive(Debug)]
pub(super) struct LayoutWork {
    pub layout: LayoutId,
    /// Indexes [`DiagonalPlan::pairs`].
    pub pairs: Range<usize>,
    /// Indexes [`DiagonalPlan::singles`].
    pub merges: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct DiagonalPlan {
    pub(super) compiled: Arc<Compiled>,
    pub(super) length: usize,
    pub(super) outlines: Outlines,
    pub(super) relations: Vec<Shelved>,
    /// The shelf of each of the grammar's relations. It is left empty if the sentence uses only a sliver of them.
    shelves: Vec<Option<ShelfId>>,
    pub(super) layouts: Vec<LayoutWork>,
    pub(super) bundles: Vec<Bundle>,
    pub(super) pairs: Vec<Pair>,
    pub(super) parents: Vec<ShelfId>,
    pub(super) singles: Vec<Single>,
    /// For each relation, the singles that copy it out of its cycle, if it is in one.
    pub(super) copies: Groups<u32>,
    /// The same for the copies within a cycle.
    pub(super) loops: Groups<u32>,
    /// The shelf of each of the input's seeds.
    pub(super) seeds: Vec<ShelfId>,
    /// How many steps the pairs have.
    pub(super) paired_steps: usize,
}

impl DiagonalPlan {
    /// Whether diagonals are likely to beat rows.
    pub fn is_promising(compiled: &Compiled, active: &Activation, length: usize) -> bool {
        if length > LONGEST || !Self::is_possible(compiled, active, length) {
            return false;
        }
        let mut pairings = 0;
        let mut steps = 0;
        let mut paired_steps = 0;
        let with_gaps = most_strings(compiled, active) > 1;
        for pairing in active.pairings.iter().map(|&id| &compiled.pairings.all[id]) {
            let joins_gaps = pairing.stored.is_some() && compiled.layouts[pairing.layout].variables > 4;
            if joins_gaps || !with_gaps {
                pairings += 1;
                steps += pairing.steps.len();
                paired_steps += pairing.stored.map_or(0, |_| pairing.steps.len());
            }
        }
        // Each relation costs a shelf. One that is mostly copied, and seldom joined, does not repay it.
        let enough = if with_gaps { STEPS_PER_PAIRING_WITH_GAPS * pairings } else { active.relations.len() };
        steps >= FEWEST_STEPS && paired_steps >= enough
    }

    /// Whether there are few enough outlines to list.
    pub fn is_possible(compiled: &Compiled, active: &Activation, length: usize) -> bool {
        let strings = most_strings(compiled, active);
        // About the number of ways to choose an item's boundaries among the positions.
        let lanes: f64 =
            (1..=2 * strings).map(|boundary| (length + strings) as f64 / boundary as f64).product();
        strings <= MOST_STRINGS && lanes <= MOST_LANES
    }

    pub fn new(compiled: &Arc<Compiled>, active: &mut Activation, input: &ChartInput) -> Self {
        active.sort();
        let shelf = |relation: RelationId| ShelfId::new(active.place(relation).expect("it is active"));
        let shelved = |&id: &RelationId| {
            let relation = &compiled.relations[id];
            let strings = relation.order.len();
            let is_choosy = relation.max_span != u32::MAX || relation.least_gap > 0 && strings > 1;
            Shelved { id, strings, cycle: relation.cycle, is_choosy }
        };
        let mut plan = Self {
            compiled: Arc::clone(compiled),
            length: input.length,
            outlines: Outlines::new(input.length, most_strings(compiled, active)),
            relations: active.relations.iter().map(shelved).collect(),
            shelves: Vec::new(),
            layouts: Vec::new(),
            bundles: Vec::new(),
            pairs: Vec::with_capacity(active.pairings.len()),
            parents: Vec::new(),
            singles: Vec::new(),
            copies: Groups::default(),
            loops: Groups::default(),
            seeds: input.seeds.iter().map(|seed| shelf(seed.relation)).collect(),
            paired_steps: 0,
        };
        if compiled.relations.len() <= SLIVER * active.relations.len() {
            plan.shelves.resize(compiled.relations.len(), None);
            active.relations.iter().for_each(|&relation| plan.shelves[relation] = Some(shelf(relation)));
        }
        let pairings: Vec<&Pairing> = active.pairings.iter().map(|&id| &compiled.pairings.all[id]).collect();
        for pairings in pairings.chunk_by(|a, b| a.layout == b.layout) {
            plan.add_layout(pairings, &shelf);
        }
        plan.copies = plan.singles_by_child(Kind::Copy);
        plan.loops = plan.singles_by_child(Kind::Loop);
        plan
    }

    fn add_layout(&mut self, pairings: &[&Pairing], shelf: &impl Fn(RelationId) -> ShelfId) {
        let first_pair = self.pairs.len();
        let first_single = self.singles.len();
        for pairings in pairings.chunk_by(|a, b| a.parents == b.parents) {
            if pairings[0].stored.is_some() {
                self.add_bundle(pairings, shelf);
                continue;
            }
            for pairing in pairings {
                let parents = self.compiled.pairings.parents(pairing.parents);
                self.singles.extend(widen(&pairing.steps).zip(parents).map(|(step, &parent)| Single {
                    step: StepId::new(step),
                    child: shelf(pairing.trigger),
                    parent: shelf(parent),
                }));
            }
        }
        if !matches!(pairings[0].kind, Kind::Copy | Kind::Loop) {
            self.layouts.push(LayoutWork {
                layout: pairings[0].layout,
                pairs: first_pair..self.pairs.len(),
                merges: first_single..self.singles.len(),
            });
        }
    }

    fn add_bundle(&mut self, pairings: &[&Pairing], shelf: &impl Fn(RelationId) -> ShelfId) {
        let first_parent = self.parents.len() as u32;
        let first_pair = self.pairs.len() as u32;
        self.parents.extend(self.compiled.pairings.parents(pairings[0].parents).iter().map(|&id| shelf(id)));
        for pairing in pairings {
            self.pairs.push(Pair {
                trigger: shelf(pairing.trigger),
                stored: shelf(pairing.stored.expect("the layout has two children")),
                bundle: self.bundles.len() as u32,
                first_step: pairing.steps.start,
                first_use: self.paired_steps as u32,
            });
            self.paired_steps += pairing.steps.len();
        }
        self.bundles.push(Bundle {
            parents: first_parent..self.parents.len() as u32,
            pairs: first_pair..self.pairs.len() as u32,
        });
    }

    fn singles_by_child(&self, kind: Kind) -> Groups<u32> {
        let numbered = self.singles.iter().zip(0..);
        let wanted = numbered.filter(|(single, _)| self.compiled.steps[single.step].kind == kind);
        Groups::new(self.relations.len(), wanted.map(|(single, number)| (single.child.index(), number)))
    }

    /// Cuts a rising list of pairs' numbers into those of each bundle.
    #[inline(always)]
    pub(super) fn by_bundle<'p>(&'p self, pairs: &'p [u32]) -> impl Iterator<Item = (&'p Bundle, &'p [u32])> {
        let mut rest = pairs;
        std::iter::from_fn(move || {
            let bundle = &self.bundles[self.pairs[*rest.first()? as usize].bundle as usize];
            let own = rest.iter().take_while(|&&pair| pair < bundle.pairs.end).count();
            Some((bundle, rest.split_off(..own)?))
        })
    }

    pub(super) fn shelf_of(&self, relation: RelationId) -> Option<ShelfId> {
        let search =
            || self.relations.binary_search_by_key(&relation, |shelved| shelved.id).ok().map(ShelfId::new);
        self.shelves.get(relation.index()).copied().unwrap_or_else(search)
    }

    /// The relations of the cycle that `member` is in.
    pub(super) fn cycle_members(&self, member: ShelfId, cycle: CycleId) -> Range<usize> {
        self.compiled.cycles[cycle].places(member.index(), |place| self.relations[place].id)
    }

    /// The steps that have one child.
    pub fn single_steps(&self) -> impl Iterator<Item = StepId> {
        self.singles.iter().map(|single| single.step)
    }

    pub(super) fn bytes(&self) -> usize {
        let per_relation = size_of::<Shelved>() + 4 * size_of::<u64>();
        self.relations.len() * per_relation
            + 2 * size_of_val(&self.pairs[..])
            + size_of_val(&self.singles[..])
    }
}

fn most_strings(compiled: &Compiled, active: &Activation) -> usize {
    active.relations.iter().map(|&relation| compiled.relations[relation].order.len()).max().unwrap_or(1)
}
