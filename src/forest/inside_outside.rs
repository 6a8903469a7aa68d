//! The inside-outside algorithm: the expected counts of productions, labelled spans and lattice arcs for one input.
//!
//! One pass each way gives the expected uses of the productions, the nodes and the arcs together. Each is also the
//! derivative of the total's logarithm by that thing's log weight. A caller says which it wants, and a
//! [`Collector`] takes them as they are found, so that they can go straight into a list or into the caller's array.
//!
//! [`super::expected_counts`] works out the productions, and [`super::marginals`] the nodes and the arcs.

use super::{
    Labels, PackedForest,
    expected_counts::EmptyUses,
    model::Cached,
    sums::{FromSums, Summed},
};
use crate::{
    Error, Result,
    chart::{Chart, Halt, Outside, Pass, Scratch, Uses},
    limits::Budget,
    rules::ProductionId,
    seeds::LabelId,
    values::Real,
    weight::Weight,
};

/// Takes expectations. One thing may come several times, and its numbers then add up.
pub(crate) trait Collector {
    /// Forgets all that it was given. A pass that runs out of range is made again.
    fn clear(&mut self);

    /// About so many productions will follow.
    fn reserve_productions(&mut self, _count: usize) {}

    /// The two lists are equally long. Some steps pay for no production, and some numbers may be zero.
    fn add_productions(&mut self, _productions: &[Option<ProductionId>], _expected: &[f64]) {}

    fn add_node(&mut self, _label: LabelId, _boundaries: &[u32], _expected: f64) {}

    /// The memory that it has taken.
    fn bytes(&self) -> usize;
}

/// Which expectations are wanted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'l> {
    pub productions: bool,
    /// Leaves out the uses of productions that derive no word.
    pub only_over_words: bool,
    /// The labels of the input's model, if nodes are wanted.
    pub nodes: Option<&'l Labels>,
    /// Leaves out the nodes that no rule of one word made.
    pub only_preterminals: bool,
    pub arcs: bool,
}

/// What a pass gives beside what it has collected. If the input weighs nothing, then nothing is expected.
pub(crate) struct Totals {
    pub inside: Weight,
    /// For each arc, if they were wanted and the input is a lattice.
    pub arcs: Vec<f64>,
}

/// A chart whose goal has a weight above zero, with the outside values of its items.
pub(super) struct InsideOutside<'c, S: Cached> {
    pub chart: &'c Chart<S>,
    pub pass: &'c Pass<'c, S>,
    pub outside: Outside<S>,
    /// The goal's value, in the chart's scale.
    pub total: S,
    /// The probability that a derivation is one of the chart's. The others have no word.
    pub has_words: Weight,
}

impl PackedForest {
    /// `None` if the input does not parse. It is an error if the sum over derivations diverges.
    pub fn expectations(
        &self,
        request: Request,
        collector: &mut impl Collector,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Totals>> {
        let without_words = self.empty_value::<Weight>(budget)?;
        let mut reader = ExpectationReader {
            packed: self,
            request,
            collector,
            without_words: without_words.unwrap_or(Weight::ZERO),
            has_read: false,
        };
        let with_words = self.sum(&self.route, &mut reader, scratch, budget)?.flatten();
        let Some(Found { inside, mut nullables, seed_uses }) =
            with_words.or(without_words.map(Found::nothing))
        else {
            return Ok(None);
        };
        if !inside.is_finite() {
            return Err(diverges(if request.productions { "expected counts" } else { "marginals" }));
        }
        let empty_share = without_words.map_or(Weight::ZERO, |without_words| without_words / inside);
        if request.productions && !request.only_over_words {
            self.empty_goal().inspect(|&goal| self.credit_empty(&mut nullables, goal, empty_share));
            self.pass_down(nullables, collector, budget)?;
        }
        let arcs = if request.arcs { self.arc_uses(&seed_uses, empty_share.to_f64()) } else { Vec::new() };
        Ok(Some(Totals { inside, arcs }))
    }
}

pub(super) fn diverges(missing: &str) -> Error {
    Error::diverges(format!(
        "the sum over derivations diverges, so there are no {missing}: make the cycles of rules lighter"
    ))
}

struct ExpectationReader<'r, C> {
    packed: &'r PackedForest,
    request: Request<'r>,
    collector: &'r mut C,
    /// The weight of the derivations that have no word.
    without_words: Weight,
    has_read: bool,
}

/// What is read off a chart, beside what is collected.
struct Found {
    inside: Weight,
    nullables: EmptyUses,
    /// For each seed, or empty.
    seed_uses: Vec<f64>,
}

impl Found {
    fn nothing(inside: Weight) -> Self {
        Self { inside, nullables: EmptyUses::new(), seed_uses: Vec::new() }
    }
}

impl<C: Collector> FromSums for ExpectationReader<'_, C> {
    type Output = Option<Found>;

    fn read<S: Real + Cached>(
        &mut self,
        summed: Summed<S>,
        scratch: &mut Scratch,
    ) -> Result<Self::Output, Halt> {
        if std::mem::replace(&mut self.has_read, true) {
            self.collector.clear();
        }
        let Self { packed, request, .. } = *self;
        let Summed { chart, pass, .. } = summed;
        let Some(goal) = packed.goal_until(chart, packed.input.length) else { return Ok(None) };
        let total = chart.value(goal);
        let with_words = summed.unscaled(total, packed.input.length);
        let mut found = Found::nothing(with_words + self.without_words);
        if with_words.is_zero() || !found.inside.is_finite() {
            return Ok(Some(found));
        }
        let uses = if request.productions { Uses::Counted } else { Uses::Ignored };
        let outside = chart.outside(goal, pass, uses, scratch)?;
        let values = InsideOutside { chart, pass, outside, total, has_words: with_words / found.inside };
        if request.productions {
            found.nullables = packed.collect_productions(&values, self.collector)?;
        }
        match request.nodes {
            Some(labels) if request.only_preterminals => {
                packed.collect_preterminals(&values, labels, self.collector)?
            }
            Some(labels) => values.collect_nodes(labels, self.collector)?,
            None => {}
        }
        if request.arcs && packed.input.paths.is_some() {
            found.seed_uses = values.seed_uses();
        }
        Ok(Some(found))
    }
}
