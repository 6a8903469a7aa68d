//! Chooses how an input's chart is filled.
//!
//! The choice is made once for an input, from the steps that its words activate, and then serves every pass:
//!
//! ```text
//! S -> S S | 'a'                    rows, since there are too few steps to repay diagonals
//! a treebank's CFG, 20 words        diagonals, as a rule
//!   too many lanes prove empty      rows, for this pass and all later ones
//!   memory runs out                 rows, for this pass only: another semiring may take less
//! ```
//!
//! The program for rows is made only when a pass first needs it.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, Ordering},
};

use super::{
    Chart, Confinement, Halt, Pass,
    activate::Activation,
    diagonals::{self, DiagonalPlan},
    filled::Stored,
    rows::{self, Program, RowTables},
};
use crate::{
    Error, Limit, Result,
    compile::Compiled,
    limits::Budget,
    seeds::ChartInput,
    values::{Valued, WIDEST_STRIDE},
};

/// Tables that are reused from one input to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    activation: Activation,
    /// The [`Route::mark`] of the route that `activation` was last run for, while it is as that run left it.
    activated_for: Option<Arc<()>>,
    pub(super) rows: RowTables,
}

impl Scratch {
    /// Gives back what one large input made it take.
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

/// The part of a grammar that one input can use, laid out for the sweep that promises to be quicker.
pub(crate) struct Route {
    compiled: Arc<Compiled>,
    wanted: Wanted,
    /// False if it is plain that nothing is wanted.
    pub is_hopeful: bool,
    /// Whether some item may have two strings or more.
    pub has_gaps: bool,
    diagonals: Option<Arc<DiagonalPlan>>,
    /// Whether the diagonals may be given up for rows, and whether they have been.
    may_give_up: bool,
    has_given_up: AtomicBool,
    program: OnceLock<Arc<Program>>,
    /// Its address tells this route from every other.
    mark: Arc<()>,
}

impl Route {
    pub fn new(compiled: &Arc<Compiled>, input: &ChartInput, wanted: Wanted, scratch: &mut Scratch) -> Self {
        let mut route = Self::by_rows(compiled, input, wanted, scratch);
        let active = &mut scratch.activation;
        if route.is_hopeful && DiagonalPlan::is_promising(compiled, active, input.length) {
            route.diagonals = Some(Arc::new(DiagonalPlan::new(compiled, active, input)));
            scratch.activated_for = None;
        }
        route
    }

    pub fn by_rows(
        compiled: &Arc<Compiled>,
        input: &ChartInput,
        wanted: Wanted,
        scratch: &mut Scratch,
    ) -> Self {
        let active = &mut scratch.activation;
        active.run(compiled, input);
        let mark = Arc::clone(scratch.activated_for.insert(Arc::new(())));
        let reaches_goal = compiled.goal.and_then(|goal| active.place(goal)).is_some();
        Self {
            compiled: Arc::clone(compiled),
            wanted,
            is_hopeful: match wanted {
                Wanted::Parses => reaches_goal && input.is_spanned(|_| true),
                Wanted::Prefixes => reaches_goal,
                Wanted::Pieces => true,
            },
            has_gaps: active.relations.iter().any(|&relation| compiled.relations[relation].order.len() > 1),
            diagonals: None,
            may_give_up: true,
            has_given_up: AtomicBool::new(false),
            program: OnceLock::new(),
            mark,
        }
    }

    /// Takes the diagonals whatever they cost, so that tests can hold the two sweeps against each other.
    #[cfg(test)]
    pub fn by_diagonals(compiled: &Arc<Compiled>, input: &ChartInput, scratch: &mut Scratch) -> Option<Self> {
        let route = Self::by_rows(compiled, input, Wanted::Parses, scratch);
        let active = &mut scratch.activation;
        scratch.activated_for = None;
        let is_possible = DiagonalPlan::is_possible(compiled, active, input.length);
        let diagonals = is_possible.then(|| Arc::new(DiagonalPlan::new(compiled, active, input)))?;
        Some(Self { diagonals: Some(diagonals), may_give_up: false, ..route })
    }

    pub fn takes_diagonals(&self) -> bool {
        self.diagonals.is_some() && !self.has_given_up.load(Ordering::Relaxed)
    }

    /// `None` if the chart would have nothing that is wanted.
    pub fn fill<S: Valued>(&self, pass: &Pass<S>, scratch: &mut Scratch) -> Result<Option<Chart<S>>, Halt> {
        match self.fill_diagonals(pass)? {
            Some(chart) => Ok(Some(chart)),
            None => self.fill_rows(pass, None, scratch),
        }
    }

    /// `None` if rows are the better choice.
    pub fn fill_diagonals<S: Valued>(&self, pass: &Pass<S>) -> Result<Option<Chart<S>>, Halt> {
        let Some(plan) = self.diagonals.as_ref().filter(|_| self.takes_diagonals()) else { return Ok(None) };
        match diagonals::fill(plan, pass, self.may_give_up) {
            Ok(chart) => return Ok(Some(Chart(Stored::Diagonals(chart)))),
            Err(Halt::TooSlow) => self.has_given_up.store(true, Ordering::Relaxed),
            // Rows keep only the items that exist, so they may yet fit.
            Err(Halt::Failed(Error::Limit(Limit::Memory(_)))) => {}
            Err(halt) => return Err(halt),
        }
        Ok(None)
    }

    /// Gives up with [`Halt::TooSlow`] if it looks set to take more row operations for each step than `allowance`.
    pub fn fill_rows<S: Valued>(
        &self,
        pass: &Pass<S>,
        allowance: Option<f64>,
        scratch: &mut Scratch,
    ) -> Result<Option<Chart<S>>, Halt> {
        let Some(program) = self.program(pass.input, scratch, pass.budget)? else { return Ok(None) };
        let allowance = allowance.map(|each| each * program.steps() as f64);
        Ok(Some(Chart(Stored::Rows(rows::fill(program, pass, allowance, &mut scratch.rows)?))))
    }

    /// A chart of only the items whose strings all stand where `confinement` says.
    pub fn fill_confined<S: Valued>(
        &self,
        pass: &Pass<S>,
        confinement: &Confinement,
        scratch: &mut Scratch,
    ) -> Result<Option<Chart<S>>, Halt> {
        let active = &mut scratch.activation;
        scratch.activated_for = None;
        active.run_within(&self.compiled, pass.input, &|relation| {
            confinement.has_room_for(&self.compiled, relation)
        });
        let program = Program::new(&self.compiled, pass.input, self.wanted, active, pass.budget)?;
        if !program.is_hopeful {
            return Ok(None);
        }
        let program = Arc::new(program.confined(confinement));
        Ok(Some(Chart(Stored::Rows(rows::fill(&program, pass, None, &mut scratch.rows)?))))
    }

    /// How many words of bits a row takes, if it can have a [fixed number](crate::values::Semiring::STRIDE) of them.
    pub fn stride(input: &ChartInput) -> Option<usize> {
        Some(Program::width_for(input.length)).filter(|&width| width <= WIDEST_STRIDE)
    }

    fn program(
        &self,
        input: &ChartInput,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<&Arc<Program>>> {
        if !self.is_hopeful {
            return Ok(None);
        }
        if self.program.get().is_none() {
            // The scratch may have served another input since this route was made.
            if !scratch.activated_for.take().is_some_and(|mark| Arc::ptr_eq(&mark, &self.mark)) {
                scratch.activation.run(&self.compiled, input);
            }
            let program = Program::new(&self.compiled, input, self.wanted, &mut scratch.activation, budget)?;
            self.program.get_or_init(|| Arc::new(program));
        }
        Ok(self.program.get().filter(|program| program.is_hopeful))
    }
}
