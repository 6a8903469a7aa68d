//! The most valuable sets of words that fit into one tree: any two are disjoint, or one holds the other.
//!
//! The first word of a set is either left loose, or goes with a candidate that begins there. What remains is a smaller
//! problem of the same kind. With candidates `{0,2}` and `{0,1}`:
//!
//! ```text
//! best {0,1,2} = max( best {1,2},  best {0,2} + best {1},  best {0,1} + best {2} )
//! ```
//!
//! and a set that is itself a candidate adds its own value. Without gaps the sets are stretches of the sentence. With
//! gaps there could be exponentially many, but only those that the candidates lead to are visited.
//!
//! Two things keep a long chain of nested candidates linear. A stretch is divided at its last word instead, if fewer
//! candidates end there. And a candidate that no smaller one crosses needs no search: it falls apart into the
//! [clusters](Clusters) of the candidates that it holds.

use std::{collections::BTreeMap, ops::Range};

use smallvec::{SmallVec, smallvec};

use super::annotation::{WordRuns, merged_runs};
use crate::{
    Map, Numbered, Result,
    limits::{Budget, GrowingMemory},
    tables::Ordered,
};

/// Indexes the empty set among the problems.
const NO_WORDS: usize = 0;

/// A way to divide a problem into smaller ones.
type Division = SmallVec<[usize; 2]>;

/// The numbers of the chosen candidates, each before those that it holds. Values are positive, and sets differ.
pub(super) fn best_nesting(
    candidates: &[(&WordRuns, f64)],
    words: usize,
    budget: &Budget,
) -> Result<Vec<usize>> {
    debug_assert!(candidates.iter().all(|&(_, value)| value > 0.0));
    let numbers: Map<&WordRuns, usize> = candidates.iter().map(|&(set, _)| set).zip(0..).collect();
    let mut problems = Problems::new(candidates.iter().map(|&(set, _)| set).collect(), budget)?;
    let sentence = problems.add(&std::iter::once(0..words).collect());
    let mut divisions: Vec<Vec<Division>> = vec![Vec::new()];
    let mut memory = GrowingMemory::new(budget);
    while let Some(set) = problems.sets.get_index(divisions.len()).cloned() {
        let ways = problems.divide(&set);
        let heap_bytes = size_of_val(&ways[..]) + size_of_val(&set[..]);
        memory.add(size_of::<(WordRuns, Vec<Division>, Division)>() + heap_bytes)?;
        divisions.push(ways);
    }

    let sets = problems.sets;
    let mut smallest_first: Vec<usize> = (1..sets.len()).collect();
    smallest_first.sort_by_cached_key(|&problem| size(&sets[problem]));
    let mut values = vec![0.0; sets.len()];
    let mut best_ways: Vec<&[usize]> = vec![&[]; sets.len()];
    for problem in smallest_first {
        for way in &divisions[problem] {
            let value: f64 = way.iter().map(|&part| values[part]).sum();
            if value > values[problem] {
                values[problem] = value;
                best_ways[problem] = way;
            }
        }
        values[problem] += numbers.get(&sets[problem]).map_or(0.0, |&candidate| candidates[candidate].1);
    }

    let mut chosen = Vec::new();
    let mut waiting = vec![sentence];
    while let Some(problem) = waiting.pop() {
        chosen.extend(numbers.get(&sets[problem]));
        waiting.extend(best_ways[problem]);
    }
    Ok(chosen)
}

/// The sets of words that have been met so far, and the candidates by which to divide them.
struct Problems<'c> {
    sets: Numbered<WordRuns>,
    /// The candidates by their first boundary, and by their last.
    starting_at: BTreeMap<usize, Vec<&'c WordRuns>>,
    ending_at: BTreeMap<usize, Vec<&'c WordRuns>>,
    /// For the candidates that need no search.
    clusters_within: Map<&'c WordRuns, Vec<WordRuns>>,
}

impl<'c> Problems<'c> {
    fn new(mut candidates: Vec<&'c WordRuns>, budget: &Budget) -> Result<Self> {
        let mut problems = Self {
            sets: Numbered::from_iter([WordRuns::new()]),
            starting_at: BTreeMap::new(),
            ending_at: BTreeMap::new(),
            clusters_within: Map::default(),
        };
        for &set in &candidates {
            let Range { start, end } = extent(set);
            problems.starting_at.entry(start).or_default().push(set);
            problems.ending_at.entry(end).or_default().push(set);
        }
        candidates.order_by_key(|set| size(set));
        let mut clusters = Clusters::default();
        for set in candidates {
            budget.check(0)?;
            let (joined, met) = clusters.join(set);
            if joined == set && !met.contains(set) {
                problems.clusters_within.insert(set, met);
            }
        }
        Ok(problems)
    }

    /// The number of a problem. Words before the first start of a candidate, or after the last end, are loose in any case.
    fn add(&mut self, set: &WordRuns) -> usize {
        let start = set.iter().find_map(|run| self.starting_at.range(run.clone()).next());
        let end = set.iter().rev().find_map(|run| self.ending_at.range(run.start + 1..=run.end).next_back());
        match (start, end) {
            (Some((&start, _)), Some((&end, _))) if start < end => {
                self.sets.insert_full(within(set, start..end)).0
            }
            _ => NO_WORDS,
        }
    }

    fn divide(&mut self, set: &WordRuns) -> Vec<Division> {
        if let Some(clusters) = self.clusters_within.remove(set) {
            return vec![clusters.iter().map(|cluster| self.add(cluster)).collect()];
        }
        let Range { start, end } = extent(set);
        let starting = &self.starting_at[&start];
        let ending = &self.ending_at[&end];
        // Taking words from both ends of a set with gaps would multiply the sets that are met.
        let (parts, others) = if set.len() == 1 && ending.len() < starting.len() {
            (ending.clone(), start..end - 1)
        } else {
            (starting.clone(), start + 1..end)
        };
        let mut ways = vec![smallvec![self.add(&within(set, others))]];
        for part in parts.into_iter().filter(|&part| part != set) {
            if let Some(rest) = without(set, part) {
                ways.push(smallvec![self.add(part), self.add(&rest)]);
            }
        }
        ways
    }
}

/// Disjoint sets of words, such that each candidate so far lies within one: `{0,1}`, `{1,2}` and `{4}` make `{0,1,2}`
/// and `{4}`.
#[derive(Default)]
struct Clusters {
    /// Those that have become part of another are empty.
    sets: Vec<WordRuns>,
    /// The end and the cluster of each run, by its start.
    runs: BTreeMap<usize, (usize, usize)>,
}

impl Clusters {
    /// Makes one cluster of `set` and those that it meets. Gives the new one and the old ones.
    fn join(&mut self, set: &WordRuns) -> (&WordRuns, Vec<WordRuns>) {
        let mut met = Vec::new();
        for run in set {
            while let Some((_, &(end, cluster))) = self.runs.range(..run.end).next_back()
                && end > run.start
            {
                let cluster = std::mem::take(&mut self.sets[cluster]);
                cluster.iter().for_each(|run| _ = self.runs.remove(&run.start));
                met.push(cluster);
            }
        }
        let joined = union(met.iter().chain([set]).flatten().cloned().collect());
        let number = self.sets.len();
        self.runs.extend(joined.iter().map(|run| (run.start, (run.end, number))));
        self.sets.push(joined);
        (&self.sets[number], met)
    }
}

fn size(set: &WordRuns) -> usize {
    set.iter().map(Range::len).sum()
}

/// From the first word of a set to its last, gaps and all.
fn extent(set: &WordRuns) -> Range<usize> {
    set[0].start..set[set.len() - 1].end
}

/// The runs may overlap.
fn union(mut runs: WordRuns) -> WordRuns {
    runs.order_by_key(|run| run.start);
    let mut covered = 0;
    for run in &mut runs {
        *run = run.start.max(covered)..run.end.max(covered);
        covered = run.end;
    }
    runs.retain(|run| !Range::is_empty(run));
    merged_runs(runs)
}

fn within(set: &WordRuns, stretch: Range<usize>) -> WordRuns {
    let clipped = set.iter().map(|run| run.start.max(stretch.start)..run.end.min(stretch.end));
    clipped.filter(|run| !run.is_empty()).collect()
}

/// What `part` leaves of `set`, if it lies within it.
fn without(set: &WordRuns, part: &WordRuns) -> Option<WordRuns> {
    let mut rest = WordRuns::new();
    let mut cuts = part.iter().peekable();
    for run in set {
        let mut start = run.start;
        while let Some(cut) = cuts.next_if(|cut| start <= cut.start && cut.end <= run.end) {
            rest.push(start..cut.start);
            start = cut.end;
        }
        rest.push(start..run.end);
    }
    rest.retain(|run| !Range::is_empty(run));
    cuts.next().is_none().then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::best_nesting;
    use crate::{Limits, limits::Budget, treebank::annotation::merged_runs};

    const WORDS: usize = 6;

    /// Sets of words are bits here.
    fn fit_one_tree(sets: &[u32]) -> bool {
        sets.iter().all(|&one| sets.iter().all(|&other| [0, one, other].contains(&(one & other))))
    }

    #[test]
    fn no_choice_of_candidates_is_better() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..400 {
            let has_gap = |set: u32| !((set >> set.trailing_zeros()) + 1).is_power_of_two();
            let mut sets: Vec<u32> = (1..1 << WORDS).filter(|&set| round % 2 == 0 || !has_gap(set)).collect();
            random.shuffle(&mut sets);
            sets.truncate(random.usize(..10));
            let values: Vec<f64> = sets.iter().map(|_| f64::from(random.u8(1..20))).collect();
            let value_of = |chosen: &[usize]| {
                let fits = fit_one_tree(&chosen.iter().map(|&number| sets[number]).collect::<Vec<_>>());
                if fits { chosen.iter().map(|&number| values[number]).sum() } else { -1.0 }
            };
            let members = |bits: u32| (0..u32::BITS as usize).filter(move |member| bits >> member & 1 == 1);
            let choices = (0..1 << sets.len()).map(|choice| members(choice).collect::<Vec<_>>());
            let best = choices.map(|chosen| value_of(&chosen)).fold(0.0, f64::max);

            let runs: Vec<_> = sets
                .iter()
                .map(|&set| merged_runs(members(set).map(|word| word..word + 1).collect()))
                .collect();
            let candidates: Vec<_> = runs.iter().zip(values.iter().copied()).collect();
            let chosen = best_nesting(&candidates, WORDS, &Budget::start(&Limits::default())).unwrap();
            assert_eq!(value_of(&chosen), best, "{sets:?}");
        }
    }
}
