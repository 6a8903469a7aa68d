//! Finished children, filed by every boundary that they share with a trigger.

use super::{
    Chart, Program, RowId,
    directory::{ABSENT, Directory, Region},
    program::{IndexPlan, Join},
};
use crate::{
    compile::{Kind, Layout, STORED, TRIGGER},
    tables::widen,
    values::Semiring,
};

/// A stored child, ready to be joined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The child's half of the parent's address: an offset in a dense region, or else a place in [`Index::halves`].
    pub half: u32,
    /// Its row, for [`Kind::Extend`]; the place of its value in the chart, for [`Kind::Wrap`].
    pub payload: u32,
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
    item: Vec<u32>,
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
            if layout.kind == Kind::Extend {
                self.add(program, plan, layout, key, row.index());
                continue;
            }
            let mut item = std::mem::take(&mut self.item);
            item.clear();
            item.extend(key.iter().copied().chain([0]));
            for lane in chart.lanes(row).items() {
                item[key.len()] = lane as u32;
                self.add(program, plan, layout, &item, if S::VALUED { chart.value_at(row, lane) } else { 0 });
            }
            self.item = item;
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
            list = self.start_list(program, plan.region, &side.shared, child);
        }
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

    fn start_list(&mut self, program: &Program, region: Region, shared: &[usize], child: &[u32]) -> u32 {
        let list = self.used as u32;
        self.used += 1;
        self.lists.resize_with(self.lists.len().max(self.used), Vec::new);
        if region.dense {
            self.directory.set(slot(program, region, shared, child), list);
        } else {
            self.directory.insert(region, &gather(shared, child), list);
        }
        list
    }

    /// The stored children that meet a trigger with these boundaries.
    #[inline(always)]
    pub fn partners(&self, program: &Program, join: &Join, layout: &Layout, trigger: &[u32]) -> &[Entry] {
        let side = &layout.sides[TRIGGER];
        if !side.touches(trigger) {
            return &[];
        }
        let Some(index) = join.index else { return NO_CHILD };
        let list = self.list(program, program.indexes[index].region, &side.shared, trigger);
        self.lists.get(list as usize).map_or(&[], Vec::as_slice)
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
fn gather(shared: &[usize], child: &[u32]) -> super::Boundaries {
    shared.iter().map(|&boundary| child[boundary]).collect()
}
