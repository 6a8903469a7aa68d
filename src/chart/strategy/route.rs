//! Chooses the sweep that fills an input's chart.
//!
//! The active steps give a first guess. Whichever sweep begins then measures its work, and may hand over:
//!
//! ```text
//! a treebank's CFG, 20 words       diagonals at once, since many steps share their work and little room is risked
//!   too many splits prove empty    rows, for this pass and all later ones
//!   memory runs out                rows, for this pass only: another semiring may take less
//! the same, with one gapped rule   diagonals for single strings, while the few items with gaps are listed
//!   those prove to be many         diagonals for them too
//! anything else                    rows
//!   their work grows large         a Boolean trial of diagonals, on the words that the rows have passed
//!   the trial is cheaper           diagonals, from the start
//! ```
//!
//! The counts that decide this do not depend on the number of threads, so neither do the digits of a sum.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use super::{Overrides, costs, overrides::ForcedSweep, step_counts::StepCounts};
use crate::{
    Error, Limit, Result,
    chart::{
        Chart, Halt, Pass, SpanMask,
        activate::Activation,
        diagonals::{self, DiagonalPlan, MAX_STRINGS, WorkCounts},
        filled::Stored,
        rows::{self, Program, Progress, RowChart, RowTables},
    },
    compile::Compiled,
    limits::Budget,
    seeds::ChartInput,
    values::{Boolean, Valued, Viterbi},
};

/// Tables that are reused from one input to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    pub overrides: Overrides,
    latest: LatestActivation,
    pub(in crate::chart) rows: RowTables,
}

#[derive(Default)]
struct LatestActivation {
    activation: Activation,
    /// The [`Route::mark`] of the route that it was run for, while it is as that run left it.
    mark: Option<Arc<()>>,
}

impl Scratch {
    /// Frees the memory that one large input made it take.
    pub fn trim(&mut self) {
        const KEPT_BYTES: usize = 16 << 20;
        if self.rows.bytes() > KEPT_BYTES {
            self.rows = RowTables::default();
        }
    }
}

/// Which items a chart must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Those that may be part of a parse.
    Parses,
    /// Those that may be part of a parse of the words up to any position.
    Prefixes,
    /// Whatever the words add up to.
    Pieces,
}

/// The part of a grammar that one input can use. It is laid out for a sweep when a pass first takes that sweep.
pub(crate) struct Route {
    compiled: Arc<Compiled>,
    pub(super) wanted: Wanted,
    /// False if the chart is already known to have no wanted item.
    pub may_succeed: bool,
    length: usize,
    counts: StepCounts,
    pub(super) overrides: Overrides,
    /// By the most strings of a relation on the diagonals, less one.
    plans: [OnceLock<Arc<DiagonalPlan>>; MAX_STRINGS],
    /// Diagonals for this many strings, or for fewer, have proved too slow.
    given_up: AtomicUsize,
    program: OnceLock<Arc<Program>>,
    /// Its address tells this route from every other.
    mark: Arc<()>,
}

/// What a pass gives. `None` if the chart is known beforehand to have no wanted item.
type Filled<S> = Result<Option<Chart<S>>, Halt>;

impl Route {
    pub fn new(compiled: &Arc<Compiled>, input: &ChartInput, wanted: Wanted, scratch: &mut Scratch) -> Self {
        let active = &mut scratch.latest.activation;
        active.run(compiled, input);
        let reaches_goal = compiled.goal.and_then(|goal| active.place(goal)).is_some();
        Self {
            compiled: Arc::clone(compiled),
            wanted,
            may_succeed: match wanted {
                Wanted::Parses => reaches_goal && input.is_spanned(|_| true),
                Wanted::Prefixes => reaches_goal,
                Wanted::Pieces => true,
            },
            length: input.length,
            counts: StepCounts::new(compiled, input, active),
            overrides: scratch.overrides,
            plans: Default::default(),
            given_up: AtomicUsize::new(0),
            program: OnceLock::new(),
            mark: Arc::clone(scratch.latest.mark.insert(Arc::new(()))),
        }
    }

    /// `None` if the chart would have nothing that is wanted.
    pub fn fill<S: Valued>(&self, pass: &Pass<S>, scratch: &mut Scratch) -> Filled<S> {
        let mut by_rows = |program: &_, watch: &mut Watch, tables: &mut _| {
            Ok(Chart(Stored::Rows(rows::fill(program, pass, watch, tables)?)))
        };
        self.sweep(pass, false, scratch, &mut by_rows, &|chart| chart)
    }

    /// The same, but it gives up with [`Halt::TooSlow`] if bounds are likely to find the best parse sooner.
    pub fn fill_unless_pruning_pays(&self, pass: &Pass<Viterbi>, scratch: &mut Scratch) -> Filled<Viterbi> {
        let may_prune = self.counts.fanout > 1 && self.length <= costs::MAX_PRUNED_LENGTH && self.may_succeed;
        if !may_prune || self.overrides.prunes == Some(false) {
            return self.fill(pass, scratch);
        }
        if self.overrides.prunes == Some(true) {
            return Err(Halt::TooSlow);
        }
        let mut by_rows = |program: &Arc<Program>, watch: &mut Watch, tables: &mut _| {
            let mut forecast = |progress: &Progress| {
                let awaits_trial = self.favoured().is_some() && 2 * progress.words < self.length;
                if !awaits_trial && costs::favours_pruning(progress, self.length, program.steps()) {
                    return Err(Halt::TooSlow);
                }
                watch(progress)
            };
            Ok(Chart(Stored::Rows(rows::fill(program, pass, &mut forecast, tables)?)))
        };
        self.sweep(pass, false, scratch, &mut by_rows, &|chart| chart)
    }

    /// Whether the goal spans the whole input.
    pub fn recognizes(&self, pass: &Pass<Boolean>, scratch: &mut Scratch) -> Result<bool> {
        let stride = Program::stride_for(self.length).filter(|_| self.overrides.shortcuts.stride);
        let mut by_rows = |program: &_, watch: &mut Watch, tables: &mut _| match stride {
            Some(1) => recognizes_by_rows::<1>(program, pass, watch, tables),
            Some(2) => recognizes_by_rows::<2>(program, pass, watch, tables),
            Some(4) => recognizes_by_rows::<4>(program, pass, watch, tables),
            _ => recognizes_by_rows::<0>(program, pass, watch, tables),
        };
        let has_goal = |chart: Chart<Boolean>| chart.goal_until(&self.compiled, self.length).is_some();
        let found = self.sweep(pass, stride.is_some(), scratch, &mut by_rows, &has_goal);
        Ok(found.map_err(Halt::into_error)?.unwrap_or(false))
    }

    /// A chart of only the items whose strings all stand where `mask` says. Few do, so it takes rows.
    pub fn fill_masked<S: Valued>(
        &self,
        pass: &Pass<S>,
        mask: &SpanMask,
        scratch: &mut Scratch,
    ) -> Filled<S> {
        let active = &mut scratch.latest.activation;
        scratch.latest.mark = None;
        active
            .run_within(&self.compiled, pass.input, &|relation| mask.has_room_for(&self.compiled, relation));
        let program = self.new_program(pass.input, active, pass.budget)?;
        if !program.may_succeed {
            return Ok(None);
        }
        let program = Arc::new(program.masked(mask));
        Ok(Some(Chart(Stored::Rows(rows::fill(&program, pass, &mut |_| Ok(()), &mut scratch.rows)?))))
    }

    /// Makes the choice. Gives what `by_rows` gives, or else what `read` makes of a chart of diagonals.
    fn sweep<S: Valued, T>(
        &self,
        pass: &Pass<S>,
        has_stride: bool,
        scratch: &mut Scratch,
        by_rows: &mut ByRows<T>,
        read: &dyn Fn(Chart<S>) -> T,
    ) -> Result<Option<T>, Halt> {
        self.overrides.check_spelling()?;
        if !self.may_succeed {
            return Ok(None);
        }
        let Scratch { latest, rows: tables, .. } = scratch;
        let first_guess = self.first_guess();
        if let Some(chart) = self.fill_diagonals(first_guess, pass, latest)? {
            return Ok(Some(read(chart)));
        }
        let Some(program) = self.program(pass.input, latest, pass.budget)? else { return Ok(None) };

        let may_switch = first_guess.is_none() && self.candidates().next().is_some();
        let mut next_trial =
            if may_switch { costs::first_trial(self.favoured().is_some()) } else { usize::MAX };
        let mut winner = None;
        let mut watch = |progress: &Progress| {
            // Later than this, a trial would cost too much of what is left.
            if progress.work >= next_trial && 2 * progress.words <= self.length {
                next_trial = progress.work.saturating_mul(costs::TRIAL_GROWTH);
                let rows = costs::of_rows::<S>(progress, has_stride);
                let valuation = pass.valuation.without_values();
                let trial = pass.input.last_words(progress.words);
                let seed_values = vec![Boolean; trial.seeds.len()];
                let trial = Pass::new(&valuation, &trial, &seed_values, pass.budget);
                winner =
                    self.cheapest_diagonals(pass.input, &trial, rows, costs::of_diagonals::<S>, latest)?;
            }
            if winner.is_some() { Err(Halt::TooSlow) } else { Ok(()) }
        };
        match by_rows(program, &mut watch, tables) {
            Err(Halt::TooSlow) if winner.is_some() => {}
            done => return done.map(Some),
        }
        match self.fill_diagonals(winner, pass, latest)? {
            Some(chart) => Ok(Some(read(chart))),
            None => by_rows(program, &mut |_| Ok(()), tables).map(Some),
        }
    }

    /// For how many strings diagonals may be taken, fewest first.
    fn candidates(&self) -> impl Iterator<Item = usize> {
        let untried = self.given_up.load(Ordering::Relaxed) + 1..=self.counts.fanout.min(MAX_STRINGS);
        let unforced = untried.filter(|_| self.overrides.sweep.is_none());
        unforced.filter(|&strings| costs::may_take_diagonals(&self.counts, self.length, strings))
    }

    /// The first candidate that the counts of steps favour.
    fn favoured(&self) -> Option<usize> {
        self.candidates().find(|&strings| costs::favours_diagonals(&self.counts, strings))
    }

    /// The diagonals to begin with, if it is not rows.
    fn first_guess(&self) -> Option<usize> {
        if let Some(ForcedSweep::Diagonals { strings }) = self.overrides.sweep {
            let most = strings.min(self.counts.fanout);
            return (1..=most).rev().find(|&strings| costs::has_room(self.length, strings));
        }
        self.favoured().filter(|&strings| costs::is_cheap_to_try(self.length, strings))
    }

    /// Begins with diagonals for so many `strings`, and takes more if too much is listed. `None` leaves it to rows.
    fn fill_diagonals<S: Valued>(
        &self,
        mut strings: Option<usize>,
        pass: &Pass<S>,
        latest: &mut LatestActivation,
    ) -> Filled<S> {
        while let Some(dense) = strings {
            let wider = self.candidates().find(|&wider| wider > dense);
            let is_too_slow = |work_counts: &WorkCounts| {
                let favours_wider = wider.is_some_and(|wider| {
                    costs::of_listing(work_counts, wider)
                        > costs::least_of_diagonals(&self.counts, self.length, wider)
                });
                let favours_rows = costs::favours_rows(&self.counts, self.length, dense, work_counts);
                self.overrides.sweep.is_none() && (favours_wider || favours_rows)
            };
            let plan =
                self.plans[dense - 1].get_or_init(|| self.new_plan(pass.input, pass.input, dense, latest));
            match diagonals::fill(plan, pass, &is_too_slow) {
                Ok(chart) => return Ok(Some(Chart(Stored::Diagonals(chart)))),
                Err(Halt::TooSlow) => _ = self.given_up.fetch_max(dense, Ordering::Relaxed),
                // Rows keep only the items that exist, so they may yet fit.
                Err(Halt::Failed(Error::Limit(Limit::Memory(_)))) => break,
                Err(halt) => return Err(halt),
            }
            strings = wider;
        }
        Ok(None)
    }

    /// Tries each kind of diagonals on a part of `input`. Gives the cheapest, if it costs less than rows did.
    fn cheapest_diagonals(
        &self,
        input: &ChartInput,
        trial: &Pass<Boolean>,
        cost_of_rows: f64,
        cost_of: fn(&WorkCounts) -> f64,
        latest: &mut LatestActivation,
    ) -> Result<Option<usize>, Halt> {
        let mut least_cost = cost_of_rows;
        let mut cheapest = None;
        for strings in self.candidates() {
            if costs::least_of_diagonals(&self.counts, trial.input.length, strings) >= least_cost {
                break;
            }
            let plan = self.new_plan(input, trial.input, strings, latest);
            match diagonals::fill(&plan, trial, &|work_counts| cost_of(work_counts) >= least_cost) {
                Ok(chart) => {
                    least_cost = cost_of(&chart.work_counts);
                    cheapest = Some(strings);
                }
                Err(Halt::TooSlow | Halt::Failed(Error::Limit(Limit::Memory(_)))) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(cheapest)
    }

    /// A plan for `part`, which is all of `input` or its last words.
    fn new_plan(
        &self,
        input: &ChartInput,
        part: &ChartInput,
        strings: usize,
        latest: &mut LatestActivation,
    ) -> Arc<DiagonalPlan> {
        let mut shortcuts = self.overrides.shortcuts;
        shortcuts.reuse &= costs::favours_reuse(&self.counts);
        shortcuts.hooks &= self.overrides.sweep.is_some() || costs::favours_hooks(&self.counts, self.length);
        let mut plan =
            DiagonalPlan::new(&self.compiled, self.activation(input, latest), part, strings, shortcuts);
        plan.min_parallel_work = if self.overrides.always_shares { 0 } else { costs::MIN_PARALLEL_WORK };
        Arc::new(plan)
    }

    fn program(
        &self,
        input: &ChartInput,
        latest: &mut LatestActivation,
        budget: &Budget,
    ) -> Result<Option<&Arc<Program>>> {
        if self.program.get().is_none() {
            let program = self.new_program(input, self.activation(input, latest), budget)?;
            self.program.get_or_init(|| Arc::new(program));
        }
        Ok(self.program.get().filter(|program| program.may_succeed))
    }

    fn new_program(&self, input: &ChartInput, active: &mut Activation, budget: &Budget) -> Result<Program> {
        let program = Program::new(&self.compiled, input, self.wanted, active, budget)?;
        Ok(program.with_shortcuts(self.overrides.shortcuts))
    }

    /// What `input` activates, in the order of discovery. The caller may reorder it.
    fn activation<'l>(&self, input: &ChartInput, latest: &'l mut LatestActivation) -> &'l mut Activation {
        // The scratch may have served another input since this route was made.
        if !latest.mark.take().is_some_and(|mark| Arc::ptr_eq(&mark, &self.mark)) {
            latest.activation.run(&self.compiled, input);
        }
        &mut latest.activation
    }
}

/// Is told how far the rows have come, and may stop them.
type Watch<'w> = dyn FnMut(&Progress) -> Result<(), Halt> + 'w;

type ByRows<'r, T> = dyn FnMut(&Arc<Program>, &mut Watch, &mut RowTables) -> Result<T, Halt> + 'r;

fn recognizes_by_rows<const STRIDE: usize>(
    program: &Arc<Program>,
    pass: &Pass<Boolean>,
    watch: &mut Watch,
    tables: &mut RowTables,
) -> Result<bool, Halt> {
    let valuation = pass.valuation.without_values::<STRIDE>();
    let seed_values = vec![Boolean; pass.input.seeds.len()];
    let pass = Pass { seeks_only_goal: true, ..Pass::new(&valuation, pass.input, &seed_values, pass.budget) };
    let chart: RowChart<_> = rows::fill(program, &pass, watch, tables)?;
    let whole = [0, pass.input.length as u32];
    Ok(valuation.compiled.goal.is_some_and(|goal| whole[1] > 0 && chart.find(goal, &whole).is_some()))
}
