//! The exact search: every set of children that can be built within a limit, smallest first.
//!
//! Parts are joined only when they share a variable, or when neither shares one with any other child. That
//! loses no width, as eliminating a junction tree's variables one by one, the parent's last, makes only such joins.

use std::cmp::Reverse;

use super::Parts;
use crate::Map;

/// One bit for each child.
type Set = u64;

/// The most children that a search can take.
pub(super) const MAX_CHILDREN: usize = Set::BITS as usize;

/// What it costs to consider a join that fits the limit, and to keep a new set, in pairs of sets compared.
const JOIN_WORK: u64 = 30;
const SET_WORK: u64 = 1000;

/// How much work passes between two questions whether to stop.
const PATIENCE: u64 = 1 << 20;

pub(super) enum SearchOutcome {
    /// Among the strategies within the limit, the one with the least sum.
    Found(Vec<[usize; 2]>),
    Impossible,
    OutOfWork,
}

/// The best way found to build a set.
#[derive(Clone, Copy)]
struct Built {
    boundary: usize,
    sum: usize,
    /// The half that lacks the set's first child.
    later: Set,
}

impl Built {
    /// Ties go to the shortest later half, which for a plain CFG rule is left to right.
    fn rank(&self) -> impl Ord + use<> {
        (self.sum, Reverse(self.later.trailing_zeros()), self.later)
    }
}

/// The sets of one size. They are kept apart from the rest, as most pairs are dismissed on the sets alone.
#[derive(Default)]
struct SetsOfOneSize {
    sets: Vec<Set>,
    built: Vec<Built>,
}

struct Search {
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
    let alone = |child| Built { boundary: children.boundary(child).len(), sum: 0, later: 0 };
    let singles = SetsOfOneSize {
        sets: (0..rank).map(|child| 1 << child).collect(),
        built: (0..rank).map(alone).collect(),
    };
    let neighbours = (0..rank).map(|child| children.neighbours(child)).collect();
    let mut search = Search { limit, neighbours, levels: vec![SetsOfOneSize::default(), singles] };
    for size in 2..=rank {
        let Some(level) = search.level(size, work, must_stop) else { return SearchOutcome::OutOfWork };
        search.levels.push(level);
    }
    let Some(&all) = search.levels[rank].sets.first() else { return SearchOutcome::Impossible };
    let mut joins = Vec::new();
    search.write_joins(all, &mut joins);
    SearchOutcome::Found(joins)
}

impl Search {
    fn level(&self, size: usize, work: &mut u64, must_stop: &dyn Fn() -> bool) -> Option<SetsOfOneSize> {
        let mut found = Map::default();
        for small in 1..=size / 2 {
            let mut halves = [&self.levels[small], &self.levels[size - small]];
            halves.sort_by_key(|level| level.sets.len());
            let [few, many] = halves;
            for (n, (&set, built)) in few.sets.iter().zip(&few.built).enumerate() {
                let skip = if 2 * small == size { n } else { 0 };
                let spent = self.extend(set, built, (&many.sets[skip..], &many.built[skip..]), &mut found);
                let left = work.checked_sub(spent)?;
                let is_due = left / PATIENCE != *work / PATIENCE;
                *work = left;
                if is_due && must_stop() {
                    return None;
                }
            }
        }
        let mut found: Vec<(Set, Built)> = found.into_iter().collect();
        found.sort_unstable_by_key(|&(set, _)| set);
        let (sets, built) = found.into_iter().unzip();
        Some(SetsOfOneSize { sets, built })
    }

    /// Joins `set` to each of `others` that it can be joined to, and gives the work that took.
    fn extend(
        &self,
        set: Set,
        built: &Built,
        others: (&[Set], &[Built]),
        found: &mut Map<Set, Built>,
    ) -> u64 {
        let (near, shares) = self.surroundings(set);
        let mut work = (others.0.len() + MAX_CHILDREN) as u64;
        for (&other, other_built) in others.0.iter().zip(others.1) {
            if other & set != 0 || (other & near == 0 && (near != 0 || self.surroundings(other).0 != 0)) {
                continue;
            }
            let shared: usize = members(other & near).map(|child| shares[child]).sum();
            let variables = built.boundary + other_built.boundary - shared;
            if variables > self.limit {
                continue;
            }
            let joined = Built {
                boundary: variables - shared,
                sum: built.sum + other_built.sum + variables,
                later: if set.trailing_zeros() < other.trailing_zeros() { other } else { set },
            };
            work += JOIN_WORK;
            let best = found.entry(set | other).or_insert_with(|| {
                work += SET_WORK;
                joined
            });
            if joined.rank() < best.rank() {
                *best = joined;
            }
        }
        work
    }

    /// The children next to a set, and how many variables each shares with it.
    fn surroundings(&self, set: Set) -> (Set, [usize; MAX_CHILDREN]) {
        let mut near = 0;
        let mut shares = [0; MAX_CHILDREN];
        for &(child, shared) in members(set).flat_map(|member| &self.neighbours[member]) {
            near |= 1 << child;
            shares[child] += shared;
        }
        (near & !set, shares)
    }

    /// Gives the part that is `set`. Recurs at most [`MAX_CHILDREN`] deep.
    fn write_joins(&self, set: Set, joins: &mut Vec<[usize; 2]>) -> usize {
        let level = &self.levels[set.count_ones() as usize];
        let later = level.built[level.sets.partition_point(|&other| other < set)].later;
        if later == 0 {
            return set.trailing_zeros() as usize;
        }
        let pair = [set ^ later, later].map(|half| self.write_joins(half, joins));
        joins.push(pair);
        self.neighbours.len() + joins.len() - 1
    }
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}
