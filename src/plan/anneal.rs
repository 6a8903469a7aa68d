//! Improves a strategy by simulated annealing, one rotation of its tree at a time.
//!
//! For `plan --random 200` it lowers the exponent from the greedy 68 to 62.
//!
//! All arithmetic is in whole numbers and the seed is fixed, so every machine finds the same strategy.

use super::Parts;
use crate::limits::Countdown;

/// How many 64-bit words of boundaries one run may combine. It bounds the time of a run, whatever the rank.
const MAX_WORK: usize = 150_000_000;
/// What trying a rotation costs besides its words.
const ROTATION_WORK: usize = 8;
/// Stops a small rule from spending all the work.
const MAX_PASSES: usize = 100_000;
/// A rule that would get fewer passes is not annealed. So few would not improve it, and the bit sets of its boundaries
/// could take a gigabyte.
const MIN_PASSES: usize = 50;
/// Energy is a fixed-point number, in which one variable is this much.
const ENERGY_PER_VARIABLE: usize = 64;

struct Annealer {
    rank: usize,
    /// Unlike a strategy's, these may refer to later joins. The last is the root.
    joins: Vec<[usize; 2]>,
    /// For each part, `width` words with a bit for each variable of its boundary.
    boundaries: Vec<u64>,
    width: usize,
    /// For each join.
    variables: Vec<usize>,
    random: fastrand::Rng,
}

/// A strategy at least as good as `start`, which has joined all of at least three children.
pub(super) fn anneal<'f>(start: Parts<'f>, must_stop: &dyn Fn() -> bool) -> Parts<'f> {
    let field = start.field();
    let width = field.variables().div_ceil(64);
    let passes = (MAX_WORK / (field.rank() * (width + ROTATION_WORK))).min(MAX_PASSES);
    if passes < MIN_PASSES {
        return start;
    }
    let mut annealer = Annealer::new(&start, width);
    let mut best_cost = annealer.cost();
    let mut best_joins = annealer.joins.clone();
    let mut countdown = Countdown::default();
    // The temperature falls from one variable to zero.
    for remaining in (0..passes).rev() {
        if countdown.is_due(annealer.joins.len()) && must_stop() {
            break;
        }
        (0..annealer.joins.len())
            .for_each(|join| annealer.try_rotation(join, ENERGY_PER_VARIABLE * remaining / passes));
        if annealer.cost() < best_cost {
            best_cost = annealer.cost();
            best_joins.clone_from(&annealer.joins);
        }
    }
    apply_join_tree(Parts::new(field), &best_joins)
}

impl Annealer {
    fn new(start: &Parts, width: usize) -> Self {
        let children = Parts::new(start.field());
        let joins = start.joins().to_vec();
        let rank = start.field().rank();
        let mut boundaries = vec![0; (rank + joins.len()) * width];
        for child in 0..rank {
            for variable in children.boundary(child) {
                boundaries[child * width + variable / 64] |= 1 << (variable % 64);
            }
        }
        let variables = vec![0; joins.len()];
        let random = fastrand::Rng::with_seed(0);
        let mut annealer = Self { rank, joins, boundaries, width, variables, random };
        (0..rank - 1).for_each(|join| annealer.set(join, annealer.joins[join]));
        annealer
    }

    /// As [`Parts::cost`].
    fn cost(&self) -> (usize, usize) {
        self.variables.iter().fold((0, 0), |(max, sum), &variables| (max.max(variables), sum + variables))
    }

    fn boundary(&self, part: usize) -> &[u64] {
        &self.boundaries[part * self.width..][..self.width]
    }

    fn set(&mut self, join: usize, pair: [usize; 2]) {
        self.joins[join] = pair;
        self.variables[join] = 0;
        for word in 0..self.width {
            let [left, right] = pair.map(|part| self.boundaries[part * self.width + word]);
            self.boundaries[(self.rank + join) * self.width + word] = left ^ right;
            self.variables[join] += (left | right).count_ones() as usize;
        }
    }

    /// Considers turning `((stays, rises), sinks)` into `((stays, sinks), rises)`.
    fn try_rotation(&mut self, upper: usize, temperature: usize) {
        let random_bits = self.random.u64(..) as usize;
        let [side, pick] = [random_bits & 1, random_bits >> 1 & 1];
        let [middle, sinks] = [side, 1 - side].map(|side| self.joins[upper][side]);
        let Some(lower) = middle.checked_sub(self.rank) else { return };
        let [stays, rises] = [pick, 1 - pick].map(|side| self.joins[lower][side]);
        let mut after = [0, 0];
        for ((a, b), c) in self.boundary(stays).iter().zip(self.boundary(sinks)).zip(self.boundary(rises)) {
            after[0] += (a | b).count_ones() as usize;
            after[1] += ((a ^ b) | c).count_ones() as usize;
        }
        // The Metropolis rule, in base 2: a rise of k temperatures is accepted with probability 2⁻ᵏ.
        let geometric_variate = (random_bits as u32 >> 2).trailing_zeros() as usize;
        let accepted_increase = temperature * geometric_variate;
        if energy(after) <= energy([self.variables[lower], self.variables[upper]]) + accepted_increase {
            self.set(lower, [stays, sinks]);
            self.set(upper, [middle, rises]);
        }
    }
}

/// `ENERGY_PER_VARIABLE * log2(2^a + 2^b)`: the larger step matters most, but not alone.
fn energy([a, b]: [usize; 2]) -> usize {
    // For each difference d, `ENERGY_PER_VARIABLE * log2(1 + 2^-d)`, rounded.
    const LOG_SUM_CORRECTIONS: [usize; 8] = [64, 37, 21, 11, 6, 3, 1, 1];
    ENERGY_PER_VARIABLE * a.max(b) + LOG_SUM_CORRECTIONS.get(a.abs_diff(b)).unwrap_or(&0)
}

/// Makes the joins of a tree, each after those below it.
fn apply_join_tree<'f>(mut parts: Parts<'f>, joins: &[[usize; 2]]) -> Parts<'f> {
    let rank = parts.field().rank();
    let mut downwards = Vec::new();
    let mut open = vec![joins.len() - 1];
    while let Some(join) = open.pop() {
        downwards.push(join);
        open.extend(joins[join].iter().filter_map(|part| part.checked_sub(rank)));
    }
    let mut made: Vec<usize> = (0..rank + joins.len()).collect();
    for join in downwards.into_iter().rev() {
        made[rank + join] = parts.join(joins[join].map(|part| made[part]));
    }
    parts
}
