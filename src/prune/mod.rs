//! Coarse-to-fine parsing (Charniak and others 2006; Petrov and Klein 2007). It is the one approximation in treefold.
//!
//! A sentence is parsed three times, and each pass visits only what the one before found likely:
//!
//! ```text
//! pass   grammar                          has, for `VP^<3>_2`            keeps
//! 1      states merged, gaps ignored      `VP.first` and `VP.second`     the likely spans of each string
//! 2      states merged                    `VP_2`                         the likely hyperedges
//! 3      the user's                       `VP^<3>_2`
//! ```
//!
//! The first is an ordinary parse by the chart. The others run over a stored hypergraph, in which an item has a vector of
//! values, one for each state. So the user's grammar, which may have a million rules, is never compiled.
//!
//! | module | does |
//! |---|---|
//! | `binary` | gives each rule one word, or at most two children |
//! | `projection` | merges states |
//! | `spans` | the first pass |
//! | `hypergraph`, `deduce` | the items and hyperedges that those spans allow |
//! | `blocks`, `inside_outside` | the second and third passes |
//! | `restricted` | hands what is left back to the chart, for best parses and counts |

mod binary;
mod blocks;
mod deduce;
mod hypergraph;
mod inside_outside;
mod projection;
mod restricted;
mod spans;

use std::sync::Arc;

use self::{
    binary::BinaryGrammar, deduce::Deducer, hypergraph::Hypergraph, inside_outside::ItemValues,
    projection::Projection, spans::SpanGrammar,
};
use crate::{
    Error, Result,
    chart::Scratch,
    forest::{Labels, Posteriors},
    limits::Budget,
    rules::{Lowered, WordId},
    weight::Weight,
};

/// If no parse is left, the threshold is multiplied by this.
const RETRY_FACTOR: f64 = 0.1;
/// After so many lower thresholds, the sentence is parsed exactly.
const MAX_RETRIES: i32 = 6;

/// What is worked out once for a grammar.
pub(crate) struct CoarseToFine {
    binary: BinaryGrammar,
    projection: Projection,
    span_grammar: SpanGrammar,
    deducer: Deducer,
}

/// What pruning leaves of a sentence's forest.
pub(crate) struct PrunedForest {
    grammar: Arc<CoarseToFine>,
    words: Vec<WordId>,
    threshold: f64,
    /// `None` if the sentence is not in the language.
    parsed: Option<FineParse>,
}

/// The hypergraph of the third pass, with its inside values.
struct FineParse {
    graph: Hypergraph,
    /// What each word's weights are multiplied by, so that the values of a long sentence stay in range.
    scales: Vec<f64>,
    inside: ItemValues,
}

/// How the grammars of an ensemble are weighed against each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vote {
    /// By the weight that each gives to the sentence, which is what the rules say.
    ByWeight,
    /// All alike. By weight, one grammar usually decides alone, so this gives better trees (Petrov 2010).
    Equal,
}

impl CoarseToFine {
    /// `None` if the grammar has rules that pruning cannot take; see [`BinaryGrammar::new`].
    pub fn new(lowered: &Arc<Lowered>, budget: &Budget) -> Result<Option<Self>> {
        let Some(binary) = BinaryGrammar::new(lowered, budget)? else { return Ok(None) };
        let Some(projection) = Projection::new(&binary, budget)? else { return Ok(None) };
        let span_grammar = SpanGrammar::new(&projection, &binary, budget)?;
        let deducer = Deducer::new(&projection, binary.rules().separated);
        Ok(Some(Self { binary, projection, span_grammar, deducer }))
    }

    /// `None` if the sentence must be parsed exactly, since pruning leaves nothing or its sums do not converge.
    pub fn parse(
        self: &Arc<Self>,
        words: Vec<WordId>,
        threshold: f64,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<PrunedForest>> {
        let mut forest = PrunedForest { grammar: Arc::clone(self), words, threshold, parsed: None };
        let spans = match self.span_grammar.parse(&forest.words, scratch, budget) {
            Ok(Some(spans)) if !spans.inside.is_zero() => spans,
            // The coarse grammar derives all that the user's does.
            Ok(None) => return Ok(Some(forest)),
            Err(error @ (Error::Limit(_) | Error::Interrupted)) => return Err(error),
            _ => return Ok(None),
        };
        let scales = self.scales(&forest.words, spans.inside);
        for retry in 0..=MAX_RETRIES {
            forest.threshold = threshold * RETRY_FACTOR.powi(retry);
            let allowed = self.span_grammar.allowed(&spans, forest.words.len(), forest.threshold);
            let graph = self.deducer.hypergraph(&self.projection, &forest.words, &allowed, budget)?;
            if let Some(graph) = graph {
                forest.parsed = self.refine(&graph, &forest, &scales, budget)?;
            }
            if forest.parsed.is_some() {
                return Ok(Some(forest));
            }
        }
        Ok(None)
    }

    /// The second pass, and the inside half of the third.
    fn refine(
        &self,
        graph: &Hypergraph,
        forest: &PrunedForest,
        scales: &[f64],
        budget: &Budget,
    ) -> Result<Option<FineParse>> {
        let Projection { coarse, fine, .. } = &self.projection;
        let _held = budget.hold(graph.bytes())?;
        let Some(inside) = inside_outside::inside(graph, coarse, &forest.words, scales, budget)? else {
            return Ok(None);
        };
        let from_goal = [inside.of(graph.goal)[0].recip()];
        let outside = inside_outside::outside(graph, coarse, &inside, (graph.goal, &from_goal), budget)?;
        let graph = graph.with_edges(|edge| outside.edges[edge] >= forest.threshold);
        let inside = inside_outside::inside(&graph, fine, &forest.words, scales, budget)?;
        Ok(inside.map(|inside| FineParse { graph, scales: scales.to_vec(), inside }))
    }

    /// Factors under which each word's heaviest tag weighs the same, and the first pass would have a total of 1.
    fn scales(&self, words: &[WordId], total: Weight) -> Vec<f64> {
        let heaviest = |&word: &WordId| {
            self.projection.coarse.tags(word).iter().map(|tag| tag.weight).fold(f64::MIN_POSITIVE, f64::max)
        };
        let heaviest: Vec<f64> = words.iter().map(heaviest).collect();
        let log_rest = total.ln() - heaviest.iter().map(|weight| weight.ln()).sum::<f64>();
        let tag_weight = (-log_rest / words.len() as f64).exp();
        heaviest.into_iter().map(|weight| tag_weight / weight).collect()
    }
}

impl PrunedForest {
    pub fn is_accepted(&self) -> bool {
        self.parsed.is_some()
    }

    /// The weight of the derivations that are left.
    pub fn inside(&self) -> Weight {
        let Some(FineParse { graph, scales, inside }) = &self.parsed else { return Weight::ZERO };
        scales.iter().fold(Weight::new(inside.of(graph.goal)[0]), |total, &scale| total / Weight::new(scale))
    }

    /// A few rules that have the grammar's labels, and say which can stand right above which.
    pub fn unary_grammar(&self) -> &Lowered {
        &self.grammar.projection.unary_grammar
    }

    /// The posteriors of the nodes, and the table of their labels.
    pub fn marginals(&self, vote: Vote, budget: &Budget) -> Result<(Posteriors, Arc<Labels>)> {
        let projection = &self.grammar.projection;
        let mut posteriors = Posteriors::empty(self.inside());
        let Some(parsed @ FineParse { graph, inside, .. }) = &self.parsed else {
            return Ok((posteriors, Arc::default()));
        };
        let outside = self.outside(parsed, vote, budget)?;
        for item in graph.items() {
            let labels = projection.state_labels.of(graph.symbols[item] as usize);
            let mut states =
                inside.of(item).iter().zip(outside.of(item)).map(|(inside, outside)| inside * outside);
            for same in labels.chunk_by(|one, other| one == other) {
                let expected: f64 = states.by_ref().take(same.len()).sum();
                if let Some(label) = same[0].filter(|_| expected > 0.0) {
                    posteriors.add(label, graph.boundaries(item), expected);
                }
            }
        }
        Ok((posteriors, Arc::clone(&projection.labels)))
    }

    /// Scaled so that inside times outside is the expected number of a state.
    fn outside(
        &self,
        FineParse { graph, inside, .. }: &FineParse,
        vote: Vote,
        budget: &Budget,
    ) -> Result<ItemValues> {
        let projection = &self.grammar.projection;
        let from_goal = [inside.of(graph.goal)[0].recip()];
        let ensemble = graph.items().find(|&item| Some(graph.symbols[item]) == projection.ensemble);
        let Some(ensemble) = ensemble.filter(|_| vote == Vote::Equal) else {
            let root = (graph.goal, &from_goal[..]);
            return Ok(inside_outside::outside(graph, &projection.fine, inside, root, budget)?.items);
        };
        let voters = inside.of(ensemble).iter().filter(|weight| weight.is_normal()).count() as f64;
        let vote = |weight: &f64| if weight.is_normal() { (weight * voters).recip() } else { 0.0 };
        let votes: Vec<f64> = inside.of(ensemble).iter().map(vote).collect();
        let mut outside =
            inside_outside::outside(graph, &projection.fine, inside, (ensemble, &votes), budget)?.items;
        outside.of_mut(graph.goal)[0] = from_goal[0];
        Ok(outside)
    }
}
