//! Finished children, filed by every boundary that they share with a trigger.

use super::{
    Boundaries, Chart, Program, RowId,
    directory::{ABSENT, Directory, Region},
    program::{IndexPlan, Join},
    rows::Lanes,
};
use crate::{
    compile::{Layout, STORED, TRIGGER},
    tables::widen,
    values::Semiring,
};

/// A stored child, ready to be joined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The child's half of the parent's address: an offset in a dense region, or else a place in [`Index::halves`].
    pub half: u32,
    /// Its row, if the step takes stored rows; else the place of its value in the chart.
    pub payload: u32,
}

impl Entry {
    #[inline(always)]
    pub fn row(&self) -> RowId {
        RowId::new(self.payload as usize)
    }
}

/// Stands in for the stored child of a step that has none.
const NO_CHILD: &[Entry] = &[Entry { half: 0, payload: 0 }];

#[derive(Default)]
pub(super) struct Index {
    directory: Directory,
    /// Those from `used` on are empty, and kept for their allocations.
    lists: Vec<Vec<Entry>>,
    used: usize,
    /// The boundaries that stored children give to parents in hashed regions.
    pub halves: Vec<u32>,
    entries: usize,
}

impl Index {
    pub fn reset(&mut self, program: &Program) {
        self.directory.reset(program.index_slots);
        self.lists[..self.used].iter_mut().for_each(Vec::clear);
        self.halves.clear();
        (self.used, self.entries) = (0, 0);
    }

    /// Files a finished row, or each of its items, for every step that stores it.
    #[inline(always)]
    pub fn file<S: Semiring>(&mut self, program: &Program, chart: &Chart<S>, row: RowId) {
        let (key, plans) = (chart.key(row), widen(&program.relations[chart.relation(row)].indexes));
        for plan in &program.indexes[plans] {
            let layout = program.layout(plan.layout);
            if !layout.sides[STORED].touches(key) {
                continue;
            }
            let place_of_value = |lane| if S::VALUED { chart.value_at(row, lane) } else { 0 };
            if layout.kind.takes_stored_rows() {
                self.add(program, plan, layout, key, row.index());
            } else if plan.region.dense && plan.dense_parents {
                self.add_dense(program, plan, layout, chart.boundaries(row, 0), chart.lanes(row), place_of_value);
            } else {
                let mut item = chart.boundaries(row, 0);
                for lane in chart.lanes(row).items() {
                    item[key.len()] = lane as u32;
                    self.add(program, plan, layout, &item, place_of_value(lane));
                }
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, program: &Program, plan: &IndexPlan, layout: &Layout, child: &[u32], payload: usize) {
        let side = &layout.sides[STORED];
        let half = if plan.dense_parents {
            dense_half(program, layout, STORED, child)
        } else {
            self.halves.extend(side.keyed.iter().map(|&(own, _)| child[own]));
            self.halves.len() - side.keyed.len()
        };
        let mut list = self.list(program, plan.region, &side.shared, child);
        if list == ABSENT {
            list = self.start_list();
            if plan.region.dense {
                self.directory.set(slot(program, plan.region, &side.shared, child), list);
            } else {
                self.directory.insert(plan.region, &gather(&side.shared, child), list);
            }
        }
        self.push(list, half, payload);
    }

    /// [`Self::add`] for each item of a row, given its lane 0. Dense addresses rise evenly with the lane.
    #[inline(always)]
    fn add_dense<S>(
        &mut self,
        program: &Program,
        plan: &IndexPlan,
        layout: &Layout,
        mut item: Boundaries,
        lanes: Lanes<S>,
        payload: impl Fn(usize) -> usize,
    ) {
        let shared = &layout.sides[STORED].shared;
        let addresses =
            |item: &[u32]| (slot(program, plan.region, shared, item), dense_half(program, layout, STORED, item));
        let (first_slot, first_half) = addresses(&item);
        item.last_mut().into_iter().for_each(|lane| *lane = 1);
        let (next_slot, next_half) = addresses(&item);
        lanes.items().for_each(|lane| {
            let slot = first_slot + lane * (next_slot - first_slot);
            let mut list = self.directory.at(slot);
            if list == ABSENT {
                list = self.start_list();
                self.directory.set(slot, list);
            }
            self.push(list, first_half + lane * (next_half - first_half), payload(lane));
        });
    }

    #[inline(always)]
    fn push(&mut self, list: u32, half: usize, payload: usize) {
        self.lists[list as usize].push(Entry { half: half as u32, payload: payload as u32 });
        self.entries += 1;
    }

    #[inline(always)]
    fn list(&self, program: &Program, region: Region, shared: &[usize], child: &[u32]) -> u32 {
        if region.dense {
            self.directory.at(slot(program, region, shared, child))
        } else {
            self.directory.find(region, &gather(shared, child))
        }
    }

    fn start_list(&mut self) -> u32 {
        self.used += 1;
        self.lists.resize_with(self.lists.len().max(self.used), Vec::new);
        self.used as u32 - 1
    }

    /// The stored children in a region that files them by their first boundary alone.
    #[inline(always)]
    pub fn beginning_at(&self, region: Region, position: u32) -> &[Entry] {
        self.entries(if region.dense {
            self.directory.at((region.base + position) as usize)
        } else {
            self.directory.find(region, &[position])
        })
    }

    #[inline(always)]
    fn entries(&self, list: u32) -> &[Entry] {
        self.lists.get(list as usize).map_or(&[], Vec::as_slice)
    }

    /// The stored children that meet a trigger with these boundaries.
    #[inline(always)]
    pub fn partners(&self, program: &Program, join: &Join, layout: &Layout, trigger: &[u32]) -> &[Entry] {
        let side = &layout.sides[TRIGGER];
        if !side.touches(trigger) {
            return &[];
        }
        let Some(index) = join.index else { return NO_CHILD };
        self.entries(self.list(program, program.indexes[index].region, &side.shared, trigger))
    }

    pub fn bytes(&self) -> usize {
        // A list has up to twice the room that it needs, and never less than four entries.
        let lists = self.used * (size_of::<Vec<Entry>>() + 4 * size_of::<Entry>());
        self.directory.bytes() + lists + 2 * self.entries * size_of::<Entry>() + size_of_val(&self.halves[..])
    }
}

/// What one child's boundaries add to the address of its parent's row. The key's last boundary is the lowest digit.
#[inline(always)]
pub(super) fn dense_half(program: &Program, layout: &Layout, side: usize, child: &[u32]) -> usize {
    let digit = |&(own, parents): &(usize, usize)| {
        (child[own] as usize) << (program.shift * (layout.boundaries - 2 - parents))
    };
    layout.sides[side].keyed.iter().map(digit).sum()
}

#[inline(always)]
fn slot(program: &Program, region: Region, shared: &[usize], child: &[u32]) -> usize {
    region.base as usize
        + shared.iter().fold(0, |slot, &boundary| slot << program.shift | child[boundary] as usize)
}

#[inline(always)]
fn gather(shared: &[usize], child: &[u32]) -> Boundaries {
    shared.iter().map(|&boundary| child[boundary]).collect()
}
