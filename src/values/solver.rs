//! Solves `x = b + A x` in any semiring, by sparse Gaussian elimination (Lehmann 1977).
//!
//! Take `x = b + p y` and `y = c + q x`. Eliminating `x` leaves `y = (c + q b) + q p y`, whose solution is
//! `(c + q b)` times the star of `q p`. What was done to `b` and `c` is recorded, and can be replayed on others:
//!
//! ```text
//! y += q x;   y *= (q p)*;   x += p y
//! ```
//!
//! Eliminating an unknown joins each of its users to each unknown that it uses. So the one that joins the fewest
//! goes first (Markowitz 1957), and a chain, a ring or a star costs linear time.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::Semiring;
use crate::{
    Numbered, OrderedMap, Result,
    limits::{Budget, size},
    tables::components,
    weight::Weight,
};

/// Once one entry in this many is filled, a plain matrix is quicker than hash tables, and no larger.
const DENSE_ONE_IN: usize = 4;

/// `x[into] += factor * x[from]`; or, when the two are the same, `x[into] *= factor`.
#[derive(Clone, Debug)]
struct RowOperation<S> {
    into: u32,
    from: u32,
    factor: S,
}

impl<S> RowOperation<S> {
    fn new(into: usize, from: usize, factor: S) -> Self {
        Self { into: into as u32, from: from as u32, factor }
    }
}

/// The elimination of one matrix, recorded so that it can be replayed on any `b`.
#[derive(Clone, Debug)]
pub(crate) struct Solver<S>(Vec<RowOperation<S>>);

impl<S: Semiring> Solver<S> {
    /// `entries` are the row, column and value of the terms of `A`; repeated ones add up.
    pub fn new(
        size: usize,
        entries: impl Iterator<Item = (usize, usize, S)>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut entries = entries.peekable();
        if entries.peek().is_none() {
            return Ok(Self(Vec::new()));
        }
        let mut elimination = Elimination::new(size);
        for (row, column, value) in entries {
            elimination.add(row, column, &value);
        }
        if elimination.diverges_everywhere() {
            return Ok(Self::divergent(size));
        }
        elimination.finish(budget)
    }

    /// Makes every `x` infinite, unless all of `b` is zero.
    fn divergent(size: usize) -> Self {
        let gather = (1..size).map(|unknown| RowOperation::new(0, unknown, S::one()));
        let spread = (1..size).map(|unknown| RowOperation::new(unknown, 0, S::one()));
        Self(gather.chain([RowOperation::new(0, 0, infinity())]).chain(spread).collect())
    }

    /// Turns `b` into `x`.
    pub fn solve(&self, values: &mut [S]) {
        for operation in &self.0 {
            apply(values, operation.into, operation.from, &operation.factor);
        }
    }

    /// The same for the transpose of `A`, as outside weights need.
    pub fn solve_transposed(&self, values: &mut [S]) {
        for operation in self.0.iter().rev() {
            apply(values, operation.from, operation.into, &operation.factor);
        }
    }

    /// How much work one solution takes.
    pub fn operations(&self) -> usize {
        self.0.len()
    }

    pub fn map<T>(&self, convert: impl Fn(&S) -> T) -> Solver<T> {
        let converted = |operation: &RowOperation<S>| RowOperation {
            into: operation.into,
            from: operation.from,
            factor: convert(&operation.factor),
        };
        Solver(self.0.iter().map(converted).collect())
    }
}

fn apply<S: Semiring>(values: &mut [S], into: u32, from: u32, factor: &S) {
    let term = factor.times(&values[from as usize]);
    if into == from {
        values[into as usize] = term;
    } else {
        values[into as usize].add(&term);
    }
}

fn infinity<S: Semiring>() -> S {
    S::of(Weight::INFINITY).star()
}

/// A row's entries, by their column.
type SparseRow<S> = OrderedMap<usize, S>;

/// The equations that are left, and what was done to get rid of the others.
struct Elimination<S> {
    rows: Vec<SparseRow<S>>,
    /// For each column, the rows that have an entry in it.
    users: Vec<Numbered<usize>>,
    entries: usize,
    forward: Vec<RowOperation<S>>,
    /// To be replayed after `forward`, last first.
    backward: Vec<RowOperation<S>>,
}

impl<S: Semiring> Elimination<S> {
    fn new(size: usize) -> Self {
        Self {
            rows: vec![SparseRow::default(); size],
            users: vec![Numbered::default(); size],
            entries: 0,
            forward: Vec::new(),
            backward: Vec::new(),
        }
    }

    fn add(&mut self, row: usize, column: usize, value: &S) {
        let entry = self.rows[row].entry(column).or_insert_with(|| {
            self.users[column].insert(row);
            self.entries += 1;
            S::ZERO
        });
        entry.add(value);
    }

    /// Whether all unknowns depend on each other, and no entry is light enough for a cycle to have a sum. That is
    /// so whenever derivations are counted, and in a grammar without weights.
    fn diverges_everywhere(&self) -> bool {
        let infinity = infinity::<S>();
        let mut values = self.rows.iter().flat_map(SparseRow::values);
        let edges = self.rows.iter().enumerate();
        let edges = edges.flat_map(|(row, entries)| entries.keys().map(move |&column| (row, column)));
        values.all(|value| value.star().absorbs(&infinity)) && components(self.rows.len(), edges).len() == 1
    }

    fn finish(mut self, budget: &Budget) -> Result<Solver<S>> {
        let left = self.eliminate_while_sparse(budget)?;
        self.eliminate_densely(&left, budget)?;
        self.forward.extend(self.backward.into_iter().rev());
        Ok(Solver(self.forward))
    }

    /// How many entries eliminating `unknown` would touch.
    fn cost(&self, unknown: usize) -> usize {
        let own = usize::from(self.rows[unknown].contains_key(&unknown));
        (self.rows[unknown].len() - own) * (self.users[unknown].len() - own)
    }

    fn recorded_bytes(&self) -> usize {
        (self.forward.capacity() + 2 * self.backward.capacity()) * size_of::<RowOperation<S>>()
    }

    /// Gives the unknowns that are left.
    fn eliminate_while_sparse(&mut self, budget: &Budget) -> Result<Vec<usize>> {
        let size = self.rows.len();
        let mut is_left = vec![true; size];
        let mut left = size;
        // An unknown is queued anew whenever its cost changes, and its older places are passed over.
        let mut queue: BinaryHeap<_> =
            (0..size).map(|unknown| Reverse((self.cost(unknown), unknown))).collect();
        while self.entries * DENSE_ONE_IN < left * left
            && let Some(Reverse((cost, pivot))) = queue.pop()
        {
            if !is_left[pivot] || cost != self.cost(pivot) {
                continue;
            }
            let entries = self.entries + cost;
            let entry_bytes = size::in_numbered::<(usize, S)>() + size::in_numbered::<usize>();
            budget.check(self.recorded_bytes() + entries * entry_bytes)?;
            is_left[pivot] = false;
            left -= 1;
            let neighbours = self.eliminate(pivot);
            queue.extend(neighbours.into_iter().map(|unknown| Reverse((self.cost(unknown), unknown))));
        }
        Ok((0..size).filter(|&unknown| is_left[unknown]).collect())
    }

    /// Gives the unknowns whose row or column has changed.
    fn eliminate(&mut self, pivot: usize) -> Vec<usize> {
        let mut row = std::mem::take(&mut self.rows[pivot]);
        self.entries -= row.len();
        for &column in row.keys() {
            self.users[column].swap_remove(&pivot);
        }
        if let Some(own) = row.swap_remove(&pivot) {
            let star = own.star();
            row.values_mut().for_each(|value| *value = value.times(&star));
            self.forward.push(RowOperation::new(pivot, pivot, star));
        }
        let users = std::mem::take(&mut self.users[pivot]);
        for &user in &users {
            let factor = self.rows[user].swap_remove(&pivot).expect("rows and columns list the same entries");
            self.entries -= 1;
            for (&column, value) in &row {
                self.add(user, column, &factor.times(value));
            }
            self.forward.push(RowOperation::new(user, pivot, factor));
        }
        let neighbours = users.into_iter().chain(row.keys().copied()).collect();
        self.backward.extend(row.into_iter().map(|(column, value)| RowOperation::new(pivot, column, value)));
        neighbours
    }

    /// The same steps on a plain matrix of the unknowns that are `left`, last first.
    fn eliminate_densely(&mut self, left: &[usize], budget: &Budget) -> Result<()> {
        let matrix_bytes = left.len() * left.len() * size_of::<Option<S>>();
        budget.check(self.recorded_bytes() + matrix_bytes)?;
        self.users = Vec::new();
        let mut matrix: Vec<Vec<Option<S>>> = Vec::new();
        for &unknown in left {
            let mut row = std::mem::take(&mut self.rows[unknown]);
            matrix.push(left.iter().map(|column| row.swap_remove(column)).collect());
        }
        while let Some(mut row) = matrix.pop() {
            let pivot = left[matrix.len()];
            if let Some(own) = row.pop().flatten() {
                let star = own.star();
                row.iter_mut().flatten().for_each(|value| *value = value.times(&star));
                self.forward.push(RowOperation::new(pivot, pivot, star));
            }
            for (&user, entries) in left.iter().zip(&mut matrix) {
                let Some(factor) = entries.pop().flatten() else { continue };
                for (entry, value) in entries.iter_mut().zip(&row) {
                    if let Some(value) = value {
                        entry.get_or_insert(S::ZERO).add(&factor.times(value));
                    }
                }
                self.forward.push(RowOperation::new(user, pivot, factor));
            }
            let used = left.iter().zip(row).filter_map(|(&column, value)| Some((column, value?)));
            self.backward.extend(used.map(|(column, value)| RowOperation::new(pivot, column, value)));
            budget.check(self.recorded_bytes() + matrix_bytes)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Solver;
    use crate::{Limits, limits::Budget, weight::Weight};

    fn solver(size: usize, entries: &[(usize, usize, f64)]) -> Solver<Weight> {
        let entries = entries.iter().map(|&(row, column, value)| (row, column, Weight::new(value)));
        Solver::new(size, entries, &Budget::start(&Limits::default())).unwrap()
    }

    #[test]
    fn solutions_satisfy_their_equations() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [1, 2, 7, 60] {
            let entries: Vec<_> =
                (0..3 * size).map(|at| (at / 3, random.usize(..size), random.f64() / 3.0)).collect();
            let transposed: Vec<_> =
                entries.iter().map(|&(row, column, value)| (column, row, value)).collect();
            let constants: Vec<Weight> = (0..size).map(|_| Weight::new(random.f64())).collect();
            let mut plain = constants.clone();
            let mut turned = constants.clone();
            solver(size, &entries).solve(&mut plain);
            solver(size, &entries).solve_transposed(&mut turned);
            for (entries, solution) in [(entries, plain), (transposed, turned)] {
                let mut sides = constants.clone();
                for (row, column, value) in entries {
                    sides[row] = sides[row] + Weight::new(value) * solution[column];
                }
                assert!(sides.iter().zip(solution).all(|(side, x)| (side.ln() - x.ln()).abs() < 1e-12));
            }
        }
    }

    #[test]
    fn a_wheel_stays_sparse() {
        const SPOKES: usize = 2000;
        let spoke = |rim: usize| [(0, rim, 1e-4), (rim, 0, 0.1), (rim, rim % SPOKES + 1, 0.1)];
        let entries: Vec<_> = (1..=SPOKES).flat_map(spoke).collect();
        assert!(solver(SPOKES + 1, &entries).0.len() < 2 * entries.len());
    }

    #[test]
    fn heavy_entries_diverge_only_where_a_cycle_is_reached() {
        let solved = |entries: &[_]| {
            let mut values = [Weight::ZERO, Weight::ONE];
            solver(2, entries).solve(&mut values);
            values.map(Weight::to_f64)
        };
        assert_eq!(solved(&[(0, 1, 2.0), (1, 0, 1.0)]), [f64::INFINITY; 2]);
        assert_eq!(solved(&[(0, 1, 2.0)]), [2.0, 1.0]);
    }
}
