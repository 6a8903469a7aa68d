//! A batch of inputs whose weights and scores are arrays, as a neural network makes them.
//!
//! The inputs "a b" and "a b c" under a grammar of 5 productions, 2 tags and 4 labels take these shapes:
//!
//! ```text
//! weights   5, or 2 x 5        tags   2 x 3 x 2        spans   2 x 4 x 4 x 4
//! ```
//!
//! The first input reads the first two rows of its tags. Its third row is padding, and may hold anything.

use std::{ops::Range, sync::Arc};

use crate::{
    Error, Floats, Forest, Grammar, Input, Parse, Parser, Result, ScoredSentence,
    api::parsing::reweighting::Reweighting, input::Mention,
};

/// Inputs with log weights and scores in arrays. [`Parser::gradients`] gives the derivatives by all of them.
///
/// Below, n is the length of the longest input. A shorter one is padded at the end with any numbers. Negative infinity
/// forbids. Under a synchronous grammar an input that is no pair is a source, with any target. A batch is never
/// [pruned](Parser::with_pruning).
///
/// ```
/// use treefold::{Batch, Format, Grammar, Input, Sentence};
///
/// let grammar = Grammar::from_text("S -> 'a' S | 'b'", Format::Nltk)?;
/// let inputs = [Sentence::new(["a", "a", "b"]), Sentence::new(["b"])].map(Input::from);
/// let mut batch = Batch::new(&inputs);
/// batch.weights = Some([0.0f32, 0.0][..].into());
/// let gradients = grammar.parser().gradients(&batch, 1)?;
/// assert_eq!(gradients.log_inside, [0.0, 0.0]);
/// // The derivative by a log weight is how often the production is expected to be used.
/// assert_eq!(gradients.weights, Some([2.0f32, 1.0, 0.0, 1.0][..].into()));
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// Lattices and pairs take only `weights`. A scored sentence keeps its own scores and brackets.
    pub inputs: &'a [Input],
    /// In place of the grammar's own: one for each production, or a row of those for each input.
    pub weights: Option<Floats<'a>>,
    /// Inputs by n words by [`Grammar::tags`]. A row of NaNs leaves its word to the lexicon.
    pub tags: Option<Floats<'a>>,
    /// Inputs by n + 1 starts by n + 1 ends by [`Grammar::labels`].
    pub spans: Option<Floats<'a>>,
    /// Nodes that are named by all their words, which may have gaps, and a score for each.
    pub phrases: Option<(&'a [BatchPhrase], Floats<'a>)>,
}

/// The number of an input in its [`Batch`], a label, and spans as [`ScoredSentence::score_phrase`] takes them.
pub type BatchPhrase = (usize, String, Vec<Range<usize>>);

impl<'a> Batch<'a> {
    /// A batch with the grammar's own weights and no scores.
    pub fn new(inputs: &'a [Input]) -> Self {
        Self { inputs, weights: None, tags: None, spans: None, phrases: None }
    }
}

impl Parser {
    /// [`Forest::log_inside`] for each input of `batch`, on so many `threads`.
    pub fn log_insides(&self, batch: &Batch, threads: usize) -> Result<Vec<f64>> {
        CheckedBatch::new(batch, self.grammar())?.answers(self, threads, &|_, forest| forest.log_inside())
    }

    /// [`Forest::best`] for each input of `batch`, on so many `threads`.
    pub fn best_parses(&self, batch: &Batch, threads: usize) -> Result<Vec<Option<Parse>>> {
        CheckedBatch::new(batch, self.grammar())?.answers(self, threads, &|_, forest| forest.best())
    }
}

/// A batch whose arrays have the sizes that its grammar asks for.
pub(super) struct CheckedBatch<'b> {
    pub batch: &'b Batch<'b>,
    grammar: &'b Grammar,
    tags: Vec<&'b str>,
    labels: Vec<&'b str>,
    /// The words of the longest input.
    pub longest: usize,
    /// The weights, if all inputs have the same.
    shared_weights: Option<Arc<Reweighting>>,
    /// For each input, its places in [`Batch::phrases`].
    pub phrases: Vec<Vec<usize>>,
}

impl<'b> CheckedBatch<'b> {
    pub fn new(batch: &'b Batch<'b>, grammar: &'b Grammar) -> Result<Self> {
        let inputs = batch.inputs.len();
        let lengths = batch.inputs.iter().filter_map(Input::sentence).map(|sentence| sentence.len());
        let mut checked = Self {
            batch,
            grammar,
            tags: if batch.tags.is_some() { grammar.tags() } else { Vec::new() },
            labels: if batch.spans.is_some() { grammar.labels() } else { Vec::new() },
            longest: lengths.max().unwrap_or(0),
            shared_weights: None,
            phrases: vec![Vec::new(); inputs],
        };
        let positions = checked.longest + 1;
        check_shape("tags", batch.tags.as_ref(), &[inputs, checked.longest, checked.tags.len()])?;
        check_shape("spans", batch.spans.as_ref(), &[inputs, positions, positions, checked.labels.len()])?;
        match &batch.weights {
            Some(weights) if weights.len() == checked.weights_per_input() => {
                let shared = Reweighting::new(grammar, weights).map_err(Error::bad_argument)?;
                checked.shared_weights = Some(Arc::new(shared));
            }
            weights => check_shape("weights", weights.as_ref(), &[inputs, checked.weights_per_input()])?,
        }
        if let Some((phrases, scores)) = &batch.phrases {
            check_shape("phrases", Some(scores), &[phrases.len()])?;
            for (place, &(input, ..)) in phrases.iter().enumerate() {
                let beyond = || {
                    Error::bad_argument(format!("phrase {place}: there is no input {input} among {inputs}"))
                };
                checked.phrases.get_mut(input).ok_or_else(beyond)?.push(place);
            }
        }
        Ok(checked)
    }

    pub fn weights_per_input(&self) -> usize {
        self.grammar.production_count()
    }

    pub fn tags_per_input(&self) -> usize {
        self.longest * self.tags.len()
    }

    pub fn spans_per_input(&self) -> usize {
        (self.longest + 1).pow(2) * self.labels.len()
    }

    /// What `question` says of each input's number and forest. The first error, in the inputs' order, ends the work.
    pub fn answers<T: Send>(
        &self,
        parser: &Parser,
        threads: usize,
        question: &(dyn Fn(usize, &Forest) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let mut answers = Vec::with_capacity(self.batch.inputs.len());
        let work = |parser: &mut Parser, number: usize| question(number, &self.forest(parser, number)?);
        parser.try_for_each(self.batch.inputs.len(), threads, work, |answer| answers.push(answer))?;
        Ok(answers)
    }

    fn forest(&self, parser: &mut Parser, number: usize) -> Result<Forest> {
        let located = |why| Error::bad_argument(format!("input {number}: {why}"));
        parser.start_batch_input(self.reweighting(number).map_err(located)?);
        let input = self.scored_input(number).map_err(located)?;
        if self.grammar.is_synchronous() && !input.is_pair() {
            parser.translate_input(&input)
        } else {
            parser.parse_input(&input)
        }
    }

    fn reweighting(&self, number: usize) -> Result<Option<Arc<Reweighting>>, String> {
        let (None, Some(weights)) = (&self.shared_weights, &self.batch.weights) else {
            return Ok(self.shared_weights.clone());
        };
        let own = part(weights, number, self.weights_per_input());
        Ok(Some(Arc::new(Reweighting::new(self.grammar, &own)?)))
    }

    /// One input with its part of the scores.
    fn scored_input(&self, number: usize) -> Result<Input, String> {
        let Batch { inputs, tags, spans, phrases, .. } = self.batch;
        let mut scored = match &inputs[number] {
            input if tags.is_none() && spans.is_none() && phrases.is_none() => return Ok(input.clone()),
            Input::Scored(scored) => scored.clone(),
            Input::Sentence(sentence) if !sentence.is_pair() => ScoredSentence::new(sentence.clone()),
            _ => return Err("a lattice or a pair takes weights, but no scores for tags or spans".into()),
        };
        if let Some(tags) = tags {
            scored.set_tag_rows(&self.tags, &part(tags, number, self.tags_per_input()))?;
        }
        if let Some(spans) = spans {
            scored.add_span_table(
                &self.labels,
                &part(spans, number, self.spans_per_input()),
                self.longest + 1,
            )?;
        }
        if let Some((phrases, scores)) = phrases {
            for &place in &self.phrases[number] {
                let (_, label, spans) = &phrases[place];
                let added = scored.add_phrase(Mention { name: label, place: None }, spans, scores.get(place));
                added.map_err(|why| format!("phrase {place}: {why}"))?;
            }
        }
        Ok(scored.into())
    }
}

/// The numbers of one input, in an array that has `size` of them for each.
pub(super) fn part<'a>(array: &'a Floats, input: usize, size: usize) -> Floats<'a> {
    array.slice(input * size..(input + 1) * size)
}

fn check_shape(name: &str, array: Option<&Floats>, shape: &[usize]) -> Result<()> {
    let size = shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length));
    match array {
        Some(array) if Some(array.len()) != size => Err(Error::bad_argument(format!(
            "expected `{name}` of shape {shape:?}, but it has {} numbers",
            array.len()
        ))),
        _ => Ok(()),
    }
}
