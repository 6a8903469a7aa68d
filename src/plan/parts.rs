//! A strategy, and the parts of a rule while one is applied.
//!
//! In `x0 A x1 B x2 C x3`, the part `A` has the *boundary* x0, x1 and `B` has x1, x2. Joining them varies all three, so
//! it costs n³, and leaves a part with the variables that they do not share: x0, x2.

use std::cmp::Ordering;

use super::{RandomField, Variable, field::PARENT};
use crate::tables::Ordered;

/// A recursive partition of a rule's children.
///
/// With `rank` children, parts `0..rank` are the children and part `rank + n` is made by `joins[n]`.
#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    /// Of each pair, the part that starts further left comes first.
    pub joins: Vec<[usize; 2]>,
    /// Parsing with it costs n to this power.
    pub exponent: usize,
    /// No strategy has a smaller exponent than this.
    pub lower_bound: usize,
}

impl Strategy {
    /// The variables of each join, rising.
    pub fn clusters(&self, field: &RandomField) -> impl Iterator<Item = Vec<Variable>> {
        let mut parts = Parts::new(field);
        self.joins.iter().map(move |&pair| {
            let mut cluster = pair.map(|part| parts.boundary(part)).concat();
            cluster.sort_unstable();
            cluster.dedup();
            parts.join(pair);
            cluster
        })
    }
}

/// The children of a rule, some of them joined.
#[derive(Clone)]
pub(crate) struct Parts<'f> {
    field: &'f RandomField,
    /// For each part, its variables in rising order, so each pair encloses a run of pieces. Joining a part empties its list.
    boundaries: Vec<Vec<Variable>>,
    /// The union-find forest: for each part, a later one that holds it, or else itself.
    parents: Vec<usize>,
    joins: Vec<[usize; 2]>,
    exponent: usize,
    /// The variables of all the joins so far, added up.
    sum: usize,
}

impl<'f> Parts<'f> {
    /// Each child on its own, with its adjacent strings merged.
    pub fn new(field: &'f RandomField) -> Self {
        let mut boundaries = field.factors();
        boundaries.pop();
        for boundary in &mut boundaries {
            boundary.retain(|&variable| matches!(field.sides(variable), [before, after] if before != after));
        }
        let parents = (0..field.rank()).collect();
        Self { field, boundaries, parents, joins: Vec::new(), exponent: field.largest_factor(), sum: 0 }
    }

    /// All the children, taken in the order they first appear.
    pub fn left_to_right(field: &'f RandomField) -> Self {
        Self::new(field).join_remaining()
    }

    pub(super) fn field(&self) -> &'f RandomField {
        self.field
    }

    /// The variables that a part shares with the rest of the rule.
    pub fn boundary(&self, part: usize) -> &[Variable] {
        &self.boundaries[part]
    }

    /// The variables of the largest step so far.
    pub fn exponent(&self) -> usize {
        self.exponent
    }

    /// Strategies are compared by their largest step, then by the sum of their steps.
    pub(super) fn cost(&self) -> (usize, usize) {
        (self.exponent, self.sum)
    }

    pub(super) fn joins(&self) -> &[[usize; 2]] {
        &self.joins
    }

    /// The largest part that holds `part`.
    ///
    /// This is no general union-find, which picks either set's root: the root must be the part that the join made.
    pub(super) fn find(&mut self, mut part: usize) -> usize {
        while self.parents[part] != part {
            self.parents[part] = self.parents[self.parents[part]];
            part = self.parents[part];
        }
        part
    }

    pub(super) fn is_joined(&self, part: usize) -> bool {
        self.parents[part] != part
    }

    /// The parts that are still to be joined, from left to right.
    pub(super) fn remaining(&self) -> Vec<usize> {
        let mut parts: Vec<usize> = (0..self.parents.len()).filter(|&part| !self.is_joined(part)).collect();
        parts.order_by_key(|&part| self.boundaries[part].first());
        parts
    }

    /// The parts next to `part`, rising, each with how many variables it shares.
    pub(super) fn neighbours(&mut self, part: usize) -> Vec<(usize, usize)> {
        let field = self.field;
        // A boundary alternates between starts and ends of runs, so the neighbour is alternately before and after.
        let across = self.boundaries[part].iter().enumerate().filter_map(|(n, &at)| field.sides(at)[n % 2]);
        let mut found: Vec<usize> = across.collect();
        found.iter_mut().for_each(|other| *other = self.find(*other));
        found.sort_unstable();
        found.chunk_by(usize::eq).map(|same| (same[0], same.len())).collect()
    }

    /// Joins two parts, and gives the new one.
    pub fn join(&mut self, mut pair: [usize; 2]) -> usize {
        pair.order_by_key(|&part| self.boundaries[part].first());
        let [left, right] = pair.map(|part| std::mem::take(&mut self.boundaries[part]));
        let boundary = symmetric_difference(&left, &right);
        let variables = (left.len() + right.len() + boundary.len()) / 2;
        self.exponent = self.exponent.max(variables);
        self.sum += variables;
        let joined = self.boundaries.len();
        self.boundaries.push(boundary);
        self.parents.push(joined);
        pair.into_iter().for_each(|part| self.parents[part] = joined);
        self.joins.push(pair);
        joined
    }

    /// Applies `joins`, which are numbered as if `parts` were all the children.
    pub(super) fn apply_joins(&mut self, mut parts: Vec<usize>, joins: &[[usize; 2]]) {
        for pair in joins {
            parts.push(self.join(pair.map(|part| parts[part])));
        }
    }

    /// Joins whatever remains, from left to right.
    pub(super) fn join_remaining(mut self) -> Self {
        self.remaining().into_iter().reduce(|so_far, next| self.join([so_far, next]));
        self
    }

    pub(super) fn into_strategy(self, lower_bound: usize) -> Strategy {
        Strategy { joins: self.joins, exponent: self.exponent, lower_bound }
    }

    /// The rule that makes one part out of `parts`: each of its runs is a string.
    pub(super) fn block(&self, parts: &[usize]) -> RandomField {
        self.rule_of(parts, |end, start| end == start)
    }

    /// This rule with all but `parts` deleted. Deleting children never makes a rule harder.
    pub(super) fn restricted_to(&self, parts: &[usize]) -> RandomField {
        self.rule_of(parts, |end, start| self.field.string_of(end) == self.field.string_of(start))
    }

    fn rule_of(&self, parts: &[usize], one_string: impl Fn(Variable, Variable) -> bool) -> RandomField {
        let runs_of = |(child, &part): (usize, &usize)| {
            self.boundaries[part].chunks(2).map(move |run| (run[0], run[1], child as u16))
        };
        let mut runs: Vec<_> = parts.iter().enumerate().flat_map(runs_of).collect();
        runs.sort_unstable();
        let mut shape = Vec::new();
        for string in runs.chunk_by(|before, after| one_string(before.1, after.0)) {
            shape.extend(string.iter().map(|run| run.2).chain([PARENT]));
        }
        shape.dedup();
        RandomField::new(parts.len(), shape)
    }
}

/// The variables that are in just one of two rising lists: the boundary of two parts together.
pub(super) fn symmetric_difference(mut left: &[Variable], mut right: &[Variable]) -> Vec<Variable> {
    let mut merged = Vec::with_capacity(left.len() + right.len());
    while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
        let order = a.cmp(&b);
        if order != Ordering::Equal {
            merged.push(a.min(b));
        }
        left = &left[usize::from(order.is_le())..];
        right = &right[usize::from(order.is_ge())..];
    }
    merged.extend(left.iter().chain(right));
    merged
}
