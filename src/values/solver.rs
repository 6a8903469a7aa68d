//! Solves `x = b + A x` in any semiring, by sparse Gaussian elimination (Lehmann 1977).

use std::collections::{BTreeMap, BTreeSet};

use super::Semiring;
use crate::{Result, limits::Budget};

/// `x[into] += factor * x[from]`; or, when the two are the same, `x[into] *= factor`.
#[derive(Clone, Debug)]
struct Operation<S> {
    into: u32,
    from: u32,
    factor: S,
}

/// The elimination of one matrix, recorded so that it can be replayed on any `b`.
#[derive(Clone, Debug)]
pub(crate) struct Solver<S>(Vec<Operation<S>>);

impl<S: Semiring> Solver<S> {
    /// `entries` are the row, column and value of the terms of `A`; repeated ones add up.
    pub fn new(
        size: usize,
        entries: impl Iterator<Item = (usize, usize, S)>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut rows = vec![BTreeMap::<usize, S>::new(); size];
        let mut columns = vec![BTreeSet::new(); size];
        for (row, column, value) in entries {
            rows[row].entry(column).or_insert(S::ZERO).add(&value);
            columns[column].insert(row);
        }
        // Hubs go last, or eliminating them would join each of their neighbours to every other.
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by_key(|&pivot| rows[pivot].len() * columns[pivot].len());

        let operation =
            |into: usize, from: usize, factor| Operation { into: into as u32, from: from as u32, factor };
        let (mut forward, mut backward, mut terms) = (Vec::new(), Vec::new(), 0);
        for pivot in order {
            let mut row = std::mem::take(&mut rows[pivot]);
            if let Some(star) = row.remove(&pivot).map(|own| own.star()) {
                row.values_mut().for_each(|value| *value = value.times(&star));
                forward.push(operation(pivot, pivot, star));
            }
            for user in std::mem::take(&mut columns[pivot]) {
                let Some(factor) = rows[user].remove(&pivot) else { continue };
                for (&column, value) in &row {
                    rows[user].entry(column).or_insert(S::ZERO).add(&factor.times(value));
                    terms += usize::from(columns[column].insert(user));
                }
                forward.push(operation(user, pivot, factor));
            }
            backward.extend(row.into_iter().map(|(column, value)| operation(pivot, column, value)));
            budget.check(terms * 4 * size_of::<Operation<S>>())?;
        }
        forward.extend(backward.into_iter().rev());
        Ok(Self(forward))
    }

    /// Turns `b` into `x`.
    pub fn solve(&self, values: &mut [S]) {
        self.0.iter().for_each(|operation| apply(values, operation.into, operation.from, &operation.factor));
    }

    /// The same for the transpose of `A`, as outside weights need.
    pub fn solve_transposed(&self, values: &mut [S]) {
        self.0
            .iter()
            .rev()
            .for_each(|operation| apply(values, operation.from, operation.into, &operation.factor));
    }

    pub fn map<T>(&self, convert: impl Fn(&S) -> T) -> Solver<T> {
        Solver(
            self.0
                .iter()
                .map(|Operation { into, from, factor }| Operation {
                    into: *into,
                    from: *from,
                    factor: convert(factor),
                })
                .collect(),
        )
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
