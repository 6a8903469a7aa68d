//! The derivatives of `log_inside` by all the arrays of a batch, from one pass each way over each input.
//!
//! The derivative by a log weight or a score is how often a derivation is expected to use it. The forest hands those
//! expectations over one by one, and each is added to its cell of the arrays that the caller gets.

use std::sync::{Mutex, PoisonError};

use super::batch::{Batch, CheckedBatch, part};
use crate::{
    Floats, Forest, Map, Parser, Result,
    api::answers::cells::Cells,
    forest::{Collector, Request},
    input::{FloatsMut, Runs, runs_of},
    rules::ProductionId,
    seeds::LabelId,
    text::nfc,
};

/// Each input's `log_inside`, and its derivatives by the arrays that its [`Batch`] has.
///
/// Each has the shape and the width of that array, but `weights` always has a row for each input. Padding gets zeros, and
/// so does an input that is rejected.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradients {
    /// For each input. It is negative infinity for one that is rejected.
    pub log_inside: Vec<f64>,
    /// The expected uses of each production.
    pub weights: Option<Floats<'static>>,
    /// The probability of each tag of each word whose tags were given.
    pub tags: Option<Floats<'static>>,
    /// The expected number of nodes with each first word, last word and label.
    pub spans: Option<Floats<'static>>,
    /// The expected number of nodes with the label and the words of each phrase.
    pub phrases: Option<Floats<'static>>,
}

impl Parser {
    /// The gradients of each input of `batch`, on so many `threads`. It is an error if a sum over derivations diverges.
    pub fn gradients(&self, batch: &Batch, threads: usize) -> Result<Gradients> {
        let checked = CheckedBatch::new(batch, self.grammar())?;
        let sizes = [checked.weights_per_input(), checked.tags_per_input(), checked.spans_per_input()];
        let given = [&batch.weights, &batch.tags, &batch.spans];
        let mut arrays: [_; 3] = std::array::from_fn(|at| {
            given[at].as_ref().map(|array| array.zeros(batch.inputs.len() * sizes[at]))
        });

        // Each input gets its own part of each array, so that threads write straight into the result.
        let mut rests = arrays.each_mut().map(|array| array.as_mut().map(Floats::as_mut));
        let mut next_slices = || {
            let [weights, tags, spans] =
                std::array::from_fn(|at| rests[at].as_mut().map(|rest| rest.split_off(sizes[at])));
            Mutex::new(GradientSlices { weights, tags, spans })
        };
        let slices: Vec<Mutex<GradientSlices>> = batch.inputs.iter().map(|_| next_slices()).collect();
        let answers = checked.answers(self, threads, &|number, forest| {
            let mut own = slices[number].lock().unwrap_or_else(PoisonError::into_inner);
            differentiate(&checked, number, forest, &mut own)
        })?;
        drop(slices);

        let mut phrases = batch.phrases.as_ref().map(|(_, scores)| scores.zeros(scores.len()));
        if let Some(mut phrases) = phrases.as_mut().map(Floats::as_mut) {
            let found = answers.iter().flat_map(|answer| &answer.phrases);
            for (&place, &expected) in checked.phrases.iter().flatten().zip(found) {
                phrases.add(place, expected);
            }
        }
        let [weights, tags, spans] = arrays;
        let log_inside = answers.iter().map(|answer| answer.log_inside).collect();
        Ok(Gradients { log_inside, weights, tags, spans, phrases })
    }
}

/// One input's parts of the arrays of gradients.
struct GradientSlices<'a> {
    weights: Option<FloatsMut<'a>>,
    tags: Option<FloatsMut<'a>>,
    spans: Option<FloatsMut<'a>>,
}

/// What one input gives beside its [`GradientSlices`].
struct InputResult {
    log_inside: f64,
    /// For each of its phrases, in order.
    phrases: Vec<f64>,
}

fn differentiate(
    checked: &CheckedBatch,
    number: usize,
    forest: &Forest,
    slices: &mut GradientSlices,
) -> Result<InputResult> {
    let model = &forest.packed().model;
    let wants_nodes = slices.spans.is_some() || !checked.phrases[number].is_empty();
    // The model of a scored input is labelled already, so this only looks its labels up.
    let labels = wants_nodes.then(|| forest.timed(|budget| model.labelled(budget))).transpose()?;
    let labels = labels.as_ref().map(|(_, labels)| &**labels);
    let key_of = |&place: &usize| {
        let (_, label, spans) = &checked.batch.phrases.as_ref()?.0[place];
        let label = LabelId::new(labels?.names.get_index_of(&*nfc(label))?);
        Some((label, runs_of(spans.iter().map(|span| span.start as u32..span.end as u32))))
    };
    let keys: Vec<Option<(LabelId, Runs)>> = checked.phrases[number].iter().map(key_of).collect();

    let request = Request {
        productions: slices.weights.is_some(),
        nodes: labels,
        arcs: slices.tags.is_some(),
        ..Request::default()
    };
    let mut collector = GradientCollector {
        cells: Cells::new(forest, labels, Some(checked.longest + 1)),
        productions: checked.weights_per_input(),
        numbers: model.lowered.front_end.production_numbers(),
        phrases: keys.iter().flatten().map(|key| (key.clone(), 0.0)).collect(),
        slices,
    };
    let totals = forest
        .ask(|packed, scratch, budget| packed.expectations(request, &mut collector, scratch, budget))?;

    let GradientCollector { cells, phrases, slices, .. } = collector;
    if let (Some(totals), Some(gradient), Some(given)) = (&totals, &mut slices.tags, &checked.batch.tags) {
        let given = part(given, number, checked.tags_per_input());
        // A row of NaNs has no score to differentiate by, though the word may have had tags from elsewhere.
        let given_cells =
            cells.of_tagged_arcs(forest, &totals.arcs).filter(|&(cell, _)| !given.get(cell).is_nan());
        given_cells.for_each(|(cell, expected)| gradient.add(cell, expected));
    }
    Ok(InputResult {
        log_inside: totals.map_or(f64::NEG_INFINITY, |totals| totals.inside.ln()),
        phrases: keys.iter().map(|key| key.as_ref().map_or(0.0, |key| phrases[key])).collect(),
    })
}

struct GradientCollector<'c, 'a> {
    slices: &'c mut GradientSlices<'a>,
    cells: Cells,
    /// How many the grammar has.
    productions: usize,
    /// The grammar's number for each production of the input's own rules, unless those are the same.
    numbers: Option<&'c [usize]>,
    phrases: Map<(LabelId, Runs), f64>,
}

impl Collector for GradientCollector<'_, '_> {
    fn clear(&mut self) {
        self.slices.weights.iter_mut().chain(&mut self.slices.spans).for_each(FloatsMut::clear);
        self.phrases.values_mut().for_each(|expected| *expected = 0.0);
    }

    #[inline(always)]
    fn add_productions(&mut self, productions: &[Option<ProductionId>], expected: &[f64]) {
        let Some(weights) = &mut self.slices.weights else { return };
        let used = productions.iter().zip(expected);
        let used = used.filter_map(|(&production, &expected)| Some((production?.index(), expected)));
        match self.numbers {
            Some(numbers) => weights.add_each(used.map(|(own, expected)| (numbers[own], expected))),
            // The production of the rules that stand in for tags is beyond the grammar's own.
            None => weights.add_each(used.filter(|&(number, _)| number < self.productions)),
        }
    }

    #[inline(always)]
    fn add_node(&mut self, label: LabelId, boundaries: &[u32], expected: f64) {
        if let Some((spans, cell)) = self.slices.spans.as_mut().zip(self.cells.of_span(label, boundaries)) {
            spans.add(cell, expected);
        }
        if !self.phrases.is_empty()
            && let Some(sum) = self.phrases.get_mut(&(label, self.cells.runs(boundaries)))
        {
            *sum += expected;
        }
    }

    /// The arrays are the caller's, and as large as those that it gave.
    fn bytes(&self) -> usize {
        0
    }
}
