//! Runs the filter on an input, and gives the positions that it allows to each relation.
//!
//! A set for each boundary of each relation is too much when a long input meets a large grammar: a rule of 100,000
//! words would take gigabytes. Such an input is *folded*. The positions near its two ends keep a bit each, and all
//! others share one. That excludes less, and few distinct sets are left to be unfolded.

use super::{WORD, filter::Filter};
use crate::{
    Map, Result,
    chart::{Wanted, activate::Activation},
    compile::{Compiled, StepId},
    limits::Budget,
    seeds::ChartInput,
};

/// The words of sets that an input may have, in all and for each position, before it is folded.
const UNFOLDED_WORDS: usize = 1 << 22;
const UNFOLDED_WORDS_PER_POSITION: usize = 64;
/// The positions at each end of a folded input that keep a bit of their own.
const KEPT_AT_EACH_END: usize = 2;

pub(super) struct Allowed {
    /// Sets of positions, of `width` words each.
    pub sets: Vec<u64>,
    /// For each active relation that is kept, the word where its first boundary's set begins. The others follow.
    pub firsts: Vec<Option<usize>>,
    pub steps: Vec<StepId>,
}

impl Allowed {
    pub fn new(
        compiled: &Compiled,
        input: &ChartInput,
        wanted: Wanted,
        active: &Activation,
        width: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let words = Filter::sets(compiled, active) * width;
        // The filter keeps two sets for each one that it gives, and the chart must fit beside them.
        let fitting_words = budget.limits().memory.map_or(usize::MAX, |bytes| bytes / (4 * size_of::<u64>()));
        let most_words = UNFOLDED_WORDS.min(fitting_words).max(UNFOLDED_WORDS_PER_POSITION * input.length);
        let is_folded = words > most_words && width > 1;
        let bit = |position: usize| if is_folded { folded(position, input.length) } else { position };

        let mut filter = Filter::new(compiled, active, if is_folded { 1 } else { width }, budget)?;
        for seed in &input.seeds {
            let relation = active.place(seed.relation).expect("seeds are active");
            filter.add_seed(relation, [seed.start, seed.end].map(|position| bit(position as usize)));
        }
        filter.go_up(budget)?;
        let goal = compiled.goal.and_then(|goal| active.place(goal));
        match wanted {
            Wanted::Parses => filter.go_down(goal, Some(bit(input.length)), budget)?,
            Wanted::Prefixes => filter.go_down(goal, None, budget)?,
            Wanted::Pieces => filter.need_all_that_is_possible(),
        }

        let first_set =
            |relation: usize| filter.keeps(relation).then(|| filter.first_sets[relation] as usize);
        let steps = filter.steps().collect();
        if !is_folded {
            let firsts =
                (0..active.relations.len()).map(|relation| Some(first_set(relation)? * width)).collect();
            return Ok(Self { sets: filter.needed, firsts, steps });
        }
        let mut allowed = Self { sets: Vec::new(), firsts: Vec::new(), steps };
        let mut unfolded: Map<&[u64], usize> = Map::default();
        for (place, &relation) in active.relations.iter().enumerate() {
            let boundaries = 2 * compiled.relations[relation].order.len();
            let first = first_set(place).map(|first| {
                let own = &filter.needed[first..first + boundaries];
                *unfolded.entry(own).or_insert_with(|| allowed.unfold(own, input.length, width))
            });
            allowed.firsts.push(first);
            budget.check(2 * size_of_val(&allowed.sets[..]))?;
        }
        Ok(allowed)
    }

    /// Adds the sets of one relation, and gives the word where they begin.
    fn unfold(&mut self, folded_sets: &[u64], length: usize, width: usize) -> usize {
        let first = self.sets.len();
        for set in folded_sets {
            let start = self.sets.len();
            self.sets.resize(start + width, 0);
            for position in 0..=length {
                self.sets[start + position / WORD] |=
                    (set >> folded(position, length) & 1) << (position % WORD);
            }
        }
        first
    }
}

/// The bit of a position in a folded input.
fn folded(position: usize, length: usize) -> usize {
    match length - position {
        to_the_end if to_the_end < KEPT_AT_EACH_END => 2 * KEPT_AT_EACH_END - to_the_end,
        _ => position.min(KEPT_AT_EACH_END),
    }
}
