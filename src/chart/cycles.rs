//! Unary closure: the items of a cycle of unary rules at one span, which both sweeps work out all at once.
//!
//! If `b` is what enters the members from outside, `A` their copies of each other and `D` their scores, then their
//! values are `x = D (b + A x)`. Without scores that system is the grammar's own, and has been solved already.

use super::{Halt, Pass, ones};
use crate::{
    compile::CycleId,
    tables::reachable,
    values::{Solver, Valued},
    weight::Weight,
};

/// For each member, its score; `None` if it may not exist.
pub(super) type Factors = [Option<Weight>];

/// Turns `b` into `x` at each of `lanes`, for members whose lane 0 is at `firsts`. Gives the work done.
pub(super) fn close_lanes<S: Valued>(
    pass: &Pass<S>,
    cycle: CycleId,
    values: &mut [S],
    firsts: &[usize],
    lanes: u64,
) -> Result<usize, Halt> {
    if pass.perturbation.is_some() {
        firsts.iter().for_each(|first| ones(lanes).for_each(|lane| pass.perturb(&mut values[first + lane])));
    }
    for_each_lane(pass, cycle, values, firsts, lanes, Solver::solve)
}

/// The same for outside values.
pub(super) fn close_lanes_backwards<S: Valued>(
    pass: &Pass<S>,
    cycle: CycleId,
    outside: &mut [S],
    firsts: &[usize],
    lanes: u64,
) -> Result<usize, Halt> {
    for_each_lane(pass, cycle, outside, firsts, lanes, Solver::solve_transposed)
}

fn for_each_lane<S: Valued>(
    pass: &Pass<S>,
    cycle: CycleId,
    values: &mut [S],
    firsts: &[usize],
    lanes: u64,
    solve: fn(&Solver<S>, &mut [S]),
) -> Result<usize, Halt> {
    if !pass.solves_cycles() {
        return Ok(firsts.len());
    }
    let solver = pass.valuation.cycle(cycle, pass.budget)?;
    let mut members = Vec::with_capacity(firsts.len());
    for lane in ones(lanes) {
        members.extend(firsts.iter().map(|first| taken(&mut values[first + lane])));
        solve(solver, &mut members);
        firsts.iter().zip(members.drain(..)).for_each(|(first, value)| values[first + lane] = value);
    }
    Ok(solver.operations() * lanes.count_ones() as usize)
}

fn taken<S: Valued>(value: &mut S) -> S {
    let mut value = std::mem::replace(value, S::ZERO);
    value.ready();
    value
}

/// Turns `b` into `x` under scores. A member is `None` where nothing enters, and then where it has no item.
pub(super) fn close_with_factors<S: Valued>(
    pass: &Pass<S>,
    cycle: CycleId,
    factors: &Factors,
    members: &mut [Option<S>],
) -> Result<(), Halt> {
    let exists = reached(pass, cycle, factors, members);
    let factor = |member: usize| factors[member].filter(|_| exists[member]);
    let entering = |(member, value): (usize, &mut Option<S>)| match (value, factor(member)) {
        (Some(value), Some(factor)) => taken(value).times(&S::of(factor)),
        _ => S::ZERO,
    };
    let mut values: Vec<S> = members.iter_mut().enumerate().map(entering).collect();
    values.iter_mut().zip(&exists).filter(|(_, exists)| **exists).for_each(|(value, _)| pass.perturb(value));
    if pass.solves_cycles() && is_unscored(factors) {
        pass.valuation.cycle(cycle, pass.budget)?.solve(&mut values);
    } else if pass.solves_cycles() {
        pass.valuation.scored_cycle(cycle, &factor, pass.budget)?.solve(&mut values);
    }
    for ((member, value), exists) in members.iter_mut().zip(values).zip(&exists) {
        *member = exists.then_some(value);
    }
    Ok(())
}

/// Turns the members' outside values, at `slots`, into those of what enters them.
pub(super) fn close_backwards_with_factors<S: Valued>(
    pass: &Pass<S>,
    cycle: CycleId,
    factors: &Factors,
    outside: &mut [S],
    slots: &[Option<usize>],
) -> Result<(), Halt> {
    let mut values: Vec<S> =
        slots.iter().map(|slot| slot.map_or(S::ZERO, |at| taken(&mut outside[at]))).collect();
    if is_unscored(factors) {
        pass.valuation.cycle(cycle, pass.budget)?.solve_transposed(&mut values);
    } else {
        pass.valuation
            .scored_cycle(cycle, &|member| factors[member], pass.budget)?
            .solve_transposed(&mut values);
    }
    for ((slot, factor), value) in slots.iter().zip(factors).zip(values) {
        if let Some((slot, factor)) = slot.zip(*factor) {
            outside[slot] = value.times(&S::of(factor));
        }
    }
    Ok(())
}

fn is_unscored(factors: &Factors) -> bool {
    factors.iter().all(|&factor| factor == Some(Weight::ONE))
}

/// The members that may exist, and that something enters by way of such members alone.
fn reached<S: Valued>(pass: &Pass<S>, cycle: CycleId, factors: &Factors, members: &[Option<S>]) -> Vec<bool> {
    if factors.iter().all(Option::is_some) {
        return vec![true; members.len()];
    }
    let compiled = &pass.valuation.compiled;
    let cycle = &compiled.cycles[cycle];
    let copies = cycle.steps.iter().map(|&step| cycle.ends(&compiled.steps[step]));
    let may_exist = |member: usize| factors[member].is_some();
    let edges = copies.map(|[parent, child]| (child, parent)).filter(|&(_, parent)| may_exist(parent));
    let entered = (0..members.len()).filter(|&member| members[member].is_some() && may_exist(member));
    reachable(members.len(), entered, edges)
}
