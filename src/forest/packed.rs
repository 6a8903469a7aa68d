//! One sentence under one grammar. Each question is one pass over the chart, in the cheapest type that is exact.

use std::{ops::Range, sync::Arc};

use super::{
    Model,
    edges::{Edges, Node},
    model::Valued,
};
use crate::{
    Error, Result,
    chart::{self, Chart, Halt, Program, Scratch, Wanted},
    compile::{Part, Terminal},
    limits::Budget,
    rules::SymbolId,
    values::{Count, Present, Real, Semiring, Sum, Tally},
    weight::Weight,
};

/// How often a sum is tried in plain floats, with a better scale each time, before it is done wide.
const PLAIN_ATTEMPTS: usize = 3;

pub(crate) struct Packed {
    pub model: Arc<Model>,
    pub(super) terminals: Vec<Option<Terminal>>,
    pub(super) program: Arc<Program>,
}

/// A chart in which the sentence parses.
pub(super) struct Parsed<S> {
    pub program: Arc<Program>,
    pub chart: Chart<S>,
    pub goal: Node,
    pub value: S,
}

impl<S: Semiring> Parsed<S> {
    /// The forest's edges, with its root.
    pub fn edges(self) -> (Edges<S>, Node) {
        (Edges::new(self.program, self.chart), self.goal)
    }
}

/// Something computed from a chart of sums, in whichever type it took.
pub(super) trait FromSums {
    type Output;

    /// Every parse in `parsed` is `scale` times as heavy as it should be.
    fn read<S: Real + Valued>(
        &self,
        parsed: Parsed<S>,
        scale: Weight,
        scratch: &mut Scratch,
    ) -> Result<Self::Output, Halt>;
}

struct Total;

impl FromSums for Total {
    type Output = Weight;

    fn read<S: Real>(&self, parsed: Parsed<S>, scale: Weight, _: &mut Scratch) -> Result<Weight, Halt> {
        Ok(parsed.value.weight() / scale)
    }
}

impl Packed {
    /// An unknown word is `None`.
    pub fn new(
        model: Arc<Model>,
        terminals: Vec<Option<Terminal>>,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Self> {
        let program = Arc::new(Program::new(&model.compiled, &terminals, Wanted::Parses, scratch, budget)?);
        Ok(Self { model, terminals, program })
    }

    pub fn accepted(&self, scratch: &mut Scratch, budget: &Budget) -> Result<bool> {
        Ok(match self.program.width {
            1 => self.parse::<Present<1>>(scratch, budget)?.is_some(),
            2 => self.parse::<Present<2>>(scratch, budget)?.is_some(),
            _ => self.parse::<Present>(scratch, budget)?.is_some(),
        })
    }

    /// `None`, here and below, when the sentence does not parse.
    pub fn count(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Count>> {
        let Some(tally) = self.parse::<Tally>(scratch, budget)?.map(|parsed| parsed.value) else {
            return Ok(None);
        };
        match tally.exact() {
            Some(count) => Ok(Some(count)),
            None => Ok(self.parse::<Count>(scratch, budget)?.map(|parsed| parsed.value)),
        }
    }

    pub fn log_best(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<f64>> {
        Ok(self.best_chart(scratch, budget)?.map(|parsed| parsed.value.0))
    }

    pub fn inside(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Weight>> {
        self.sum(&Total, scratch, budget)
    }

    /// Every symbol that some words add up to, with where its non-empty strings are.
    pub fn pieces(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Vec<(SymbolId, Vec<Range<usize>>)>> {
        let compiled = &self.model.compiled;
        let program = Program::new(compiled, &self.terminals, Wanted::Pieces, scratch, budget)?;
        let words = vec![Present::<0>; program.length()];
        let chart = chart::fill(&program, self.model.valuation(budget)?, &words, None, scratch, budget)
            .map_err(failure)?;
        let mut pieces = Vec::new();
        for row in chart.rows() {
            let Part::Symbol(symbol) = compiled.part_of(program.relations[chart.relation(row)].id) else {
                continue;
            };
            for lane in chart.lanes(row).items() {
                let boundaries = chart.boundaries(row, lane);
                pieces.push((
                    symbol,
                    boundaries.chunks(2).map(|span| span[0] as usize..span[1] as usize).collect(),
                ));
            }
            budget.check(chart.bytes() + 2 * size_of_val(&pieces[..]))?;
        }
        Ok(pieces)
    }

    /// For the semirings that cannot run out of range.
    pub(super) fn parse<S: Valued>(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Parsed<S>>> {
        self.fill(&self.program, &vec![S::one(); self.program.length()], None, scratch, budget)
            .map_err(failure)
    }

    /// Each word's weight is a power of two, which keeps long sentences in range and changes no rounding.
    pub(super) fn sum<F: FromSums>(
        &self,
        reader: &F,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<F::Output>> {
        let (length, mut rate) = (self.program.length(), 0.0);
        for _ in 0..PLAIN_ATTEMPTS {
            let bits = |words: usize| (rate * words as f64) as i64;
            let words: Vec<Sum> =
                (0..length).map(|at| Sum::of(Weight::scaled(1.0, bits(at + 1) - bits(at)))).collect();
            let scale = Weight::scaled(1.0, bits(length));
            let filled = self.fill(&self.program, &words, None, scratch, budget);
            match filled
                .and_then(|parsed| parsed.map(|parsed| reader.read(parsed, scale, scratch)).transpose())
            {
                Err(Halt::OutOfRange { bits_per_word }) if bits_per_word.is_finite() => rate -= bits_per_word,
                Err(Halt::OutOfRange { .. }) => break,
                done => return done.map_err(failure),
            }
        }
        let parsed = self.parse::<Weight>(scratch, budget)?;
        parsed.map(|parsed| reader.read(parsed, Weight::ONE, scratch).map_err(failure)).transpose()
    }

    pub(super) fn fill<S: Valued>(
        &self,
        program: &Arc<Program>,
        words: &[S],
        allowance: Option<f64>,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Parsed<S>>, Halt> {
        if let Some(goal) = self.model.compiled.empties.goal.filter(|_| words.is_empty()) {
            let mut value =
                if S::VALUED { self.model.valuation::<S>(budget)?.empties[goal].clone() } else { S::ZERO };
            value.settle().map_err(|_| Halt::OutOfRange { bits_per_word: f64::NAN })?;
            return Ok(Some(Parsed {
                program: Arc::clone(program),
                chart: Chart::new(),
                goal: Node::Empty(goal),
                value,
            }));
        }
        if program.goal.is_none() {
            return Ok(None);
        }
        let chart = chart::fill(program, self.model.valuation(budget)?, words, allowance, scratch, budget)?;
        let lane = words.len();
        let goal = chart.goal(program);
        Ok(goal.map(|row| Parsed {
            program: Arc::clone(program),
            value: chart.value(row, lane),
            goal: Node::Item { row, lane: lane as u32 },
            chart,
        }))
    }
}

pub(super) fn failure(halt: Halt) -> Error {
    match halt {
        Halt::Failed(error) => error,
        Halt::TooSlow => unreachable!("no allowance was set"),
        Halt::OutOfRange { .. } => unreachable!("only plain sums have a limited range"),
    }
}
