//! The exact search, by dynamic programming over sets of children: every set that can be built within a limit on the
//! variables of a join, smallest first.
//!
//! Parts are joined only when they share a variable, or when neither shares one with any other child. That
//! loses no width, as eliminating a junction tree's variables one by one, the parent's last, makes only such joins.

use std::cmp::Reverse;

use super::Parts;
use crate::{Map, limits::Countdown, tables::ones};

/// One bit for each child.
type ChildSet = u64;

/// The most children that a search can take.
pub(super) const MAX_CHILDREN: usize = ChildSet::BITS as usize;

/// What it costs to consider a join that fits the limit, and to keep a new set, in pairs of sets compared.
const JOIN_WORK: u64 = 30;
const SET_WORK: u64 = 1000;

pub(super) enum SearchOutcome {
    /// Among the strategies within the limit, the one with the least sum.
    Found(Vec<[usize; 2]>),
    Impossible,
    OutOfWork,
}

/// The best way found to build a set.
#[derive(Clone, Copy)]
struct BestSplit {
    boundary: usize,
    sum: usize,
    /// The half that lacks the set's first child.
    later: ChildSet,
}

impl BestSplit {
    /// Ties go to the shortest later half, which for a plain CFG rule is left to right.
    fn sort_key(&self) -> impl Ord + use<> {
        (self.sum, Reverse(self.later.trailing_zeros()), self.later)
    }
}

/// The sets of one size. The bit sets have a list of their own, since most pairs are rejected by them alone.
#[derive(Default)]
struct SetsOfOneSize {
    sets: Vec<ChildSet>,
    splits: Vec<BestSplit>,
}

struct SubsetSearch {
    limit: usize,
    /// For each child, its neighbours and how many variables each shares.
    neighbours: Vec<Vec<(usize, usize)>>,
    /// Indexed by size.
    levels: Vec<SetsOfOneSize>,
}

/// Looks for a way to join `children`, none of them joined yet, with at most `limit` variables in a step.
pub(super) fn search(
    mut children: Parts,
    limit: usize,
    work: &mut u64,
    must_stop: &dyn Fn() -> bool,
) -> SearchOutcome {
    let rank = children.field().rank();
    let alone = |child| BestSplit { boundary: children.boundary(child).len(), sum: 0, later: 0 };
    let singles = SetsOfOneSize {
        sets: (0..rank).map(|child| 1 << child).collect(),
        splits: (0..rank).map(alone).collect(),
    };
    let neighbours = (0..rank).map(|child| children.neighbours(child)).collect();
    let mut search = SubsetSearch { limit, neighbours, levels: vec![SetsOfOneSize::default(), singles] };
    for size in 2..=rank {
        let Some(level) = search.level(size, work, must_stop) else { return SearchOutcome::OutOfWork };
        search.levels.push(level);
    }
    let Some(&all) = search.levels[rank].sets.first() else { return SearchOutcome::Impossible };
    let mut joins = Vec::new();
    search.write_joins(all, &mut joins);
    SearchOutcome::Found(joins)
}

impl SubsetSearch {
    fn level(&self, size: usize, work: &mut u64, must_stop: &dyn Fn() -> bool) -> Option<SetsOfOneSize> {
        let mut found = Map::default();
        let mut countdown = Countdown::default();
        for small in 1..=size / 2 {
            let mut halves = [&self.levels[small], &self.levels[size - small]];
            halves.sort_by_key(|level| level.sets.len());
            let [few, many] = halves;
            for (n, (&set, split)) in few.sets.iter().zip(&few.splits).enumerate() {
                let skip = if 2 * small == size { n } else { 0 };
                let spent = self.extend(set, split, (&many.sets[skip..], &many.splits[skip..]), &mut found);
                *work = work.checked_sub(spent)?;
                if countdown.is_due((spent / JOIN_WORK) as usize) && must_stop() {
                    return None;
                }
            }
        }
        let mut found: Vec<(ChildSet, BestSplit)> = found.into_iter().collect();
        found.sort_unstable_by_key(|&(set, _)| set);
        let (sets, splits) = found.into_iter().unzip();
        Some(SetsOfOneSize { sets, splits })
    }

    /// Joins `set` to each of `others` that it can be joined to, and gives the work that took.
    fn extend(
        &self,
        set: ChildSet,
        split: &BestSplit,
        others: (&[ChildSet], &[BestSplit]),
        found: &mut Map<ChildSet, BestSplit>,
    ) -> u64 {
        let (adjacent, shares) = self.neighbours_of_set(set);
        let mut work = (others.0.len() + MAX_CHILDREN) as u64;
        for (&other, other_split) in others.0.iter().zip(others.1) {
            if other & set != 0 {
                continue;
            }
            let may_join = other & adjacent != 0 || (adjacent == 0 && self.neighbours_of_set(other).0 == 0);
            if !may_join {
                continue;
            }
            let shared: usize = ones(other & adjacent).map(|child| shares[child]).sum();
            let variables = split.boundary + other_split.boundary - shared;
            if variables > self.limit {
                continue;
            }
            let joined = BestSplit {
                boundary: variables - shared,
                sum: split.sum + other_split.sum + variables,
                later: if set.trailing_zeros() < other.trailing_zeros() { other } else { set },
            };
            work += JOIN_WORK;
            let best = found.entry(set | other).or_insert_with(|| {
                work += SET_WORK;
                joined
            });
            if joined.sort_key() < best.sort_key() {
                *best = joined;
            }
        }
        work
    }

    /// The children next to a set, and how many variables each shares with it.
    fn neighbours_of_set(&self, set: ChildSet) -> (ChildSet, [usize; MAX_CHILDREN]) {
        let mut adjacent = 0;
        let mut shares = [0; MAX_CHILDREN];
        for &(child, shared) in ones(set).flat_map(|member| &self.neighbours[member]) {
            adjacent |= 1 << child;
            shares[child] += shared;
        }
        (adjacent & !set, shares)
    }

    /// Gives the part that is `set`. Recurses at most [`MAX_CHILDREN`] deep.
    fn write_joins(&self, set: ChildSet, joins: &mut Vec<[usize; 2]>) -> usize {
        let level = &self.levels[set.count_ones() as usize];
        let later = level.splits[level.sets.partition_point(|&other| other < set)].later;
        if later == 0 {
            return set.trailing_zeros() as usize;
        }
        let pair = [set ^ later, later].map(|half| self.write_joins(half, joins));
        joins.push(pair);
        self.neighbours.len() + joins.len() - 1
    }
}
