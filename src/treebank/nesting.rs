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

use std::ops::Range;

use super::annotation::WordRuns;
use crate::{Map, Numbered, Result, limits::Budget};

/// Indexes the empty set among the problems.
const NO_WORDS: usize = 0;

/// A way to divide a problem into two smaller ones.
type Division = [usize; 2];

/// The numbers of the chosen candidates, each before those that it holds. Values are positive, and sets differ.
pub(super) fn best_nesting(
    candidates: &[(&WordRuns, f64)],
    words: usize,
    budget: &Budget,
) -> Result<Vec<usize>> {
    debug_assert!(candidates.iter().all(|&(_, value)| value > 0.0));
    let mut starting_at = vec![Vec::new(); words];
    for &(set, _) in candidates {
        starting_at[set[0].start].push(set);
    }
    let numbers: Map<&WordRuns, usize> = candidates.iter().map(|&(set, _)| set).zip(0..).collect();

    // Words before the first one at which a candidate begins are loose in any case.
    let mut problems: Numbered<WordRuns> = Numbered::from_iter([WordRuns::new()]);
    let add = |problems: &mut Numbered<WordRuns>, set: WordRuns| {
        let first = set.iter().cloned().flatten().find(|&word| !starting_at[word].is_empty());
        problems.insert_full(from_word(&set, first.unwrap_or(words))).0
    };
    let sentence = add(&mut problems, std::iter::once(0..words).collect());
    let mut divisions: Vec<Vec<Division>> = vec![Vec::new()];
    let mut held = budget.hold(0)?;
    let mut bytes = 0;
    while let Some(set) = problems.get_index(divisions.len()).cloned() {
        let first = set[0].start;
        let mut ways = vec![[NO_WORDS, add(&mut problems, from_word(&set, first + 1))]];
        for &part in starting_at[first].iter().filter(|&&part| *part != set) {
            if let Some(rest) = without(&set, part) {
                ways.push([add(&mut problems, part.clone()), add(&mut problems, rest)]);
            }
        }
        bytes +=
            size_of_val(&ways[..]) + size_of_val(&set[..]) + size_of::<(WordRuns, Vec<Division>, Division)>();
        held.resize(bytes, budget)?;
        divisions.push(ways);
    }

    let mut smallest_first: Vec<usize> = (1..problems.len()).collect();
    smallest_first.sort_by_cached_key(|&problem| problems[problem].iter().map(Range::len).sum::<usize>());
    let mut values = vec![0.0; problems.len()];
    let mut best_ways = vec![[NO_WORDS; 2]; problems.len()];
    for problem in smallest_first {
        for &[part, rest] in &divisions[problem] {
            if values[part] + values[rest] > values[problem] {
                values[problem] = values[part] + values[rest];
                best_ways[problem] = [part, rest];
            }
        }
        values[problem] += numbers.get(&problems[problem]).map_or(0.0, |&candidate| candidates[candidate].1);
    }

    let mut chosen = Vec::new();
    let mut waiting = vec![sentence];
    while let Some(problem) = waiting.pop() {
        if problem != NO_WORDS {
            chosen.extend(numbers.get(&problems[problem]));
            waiting.extend(best_ways[problem]);
        }
    }
    Ok(chosen)
}

/// The words of `set` from `first` on.
fn from_word(set: &WordRuns, first: usize) -> WordRuns {
    set.iter().filter(|run| run.end > first).map(|run| run.start.max(first)..run.end).collect()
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
        for _ in 0..100 {
            let mut sets: Vec<u32> = (1..1 << WORDS).collect();
            random.shuffle(&mut sets);
            sets.truncate(9);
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
