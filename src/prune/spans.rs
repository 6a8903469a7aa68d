//! The first pass: a context-free grammar that derives the strings of a coarse symbol independently.
//!
//! ```text
//! VP(x, y) <- V(x) A(y) [0.25]      becomes      VP.0 -> V [0.25]      VP.1 -> A [0.25]
//! ```
//!
//! Each string pays the whole weight, so that a probabilistic grammar stays one (Barthélemy and others 2001; van
//! Cranenburgh 2012).
//!
//! A symbol with gaps has far more combinations of likely spans than likely items. So its spans must also be likely
//! together: the product of their posteriors, which is the item's if they are independent, must be near the threshold.

use std::sync::Arc;

use super::{binary::BinaryGrammar, projection::Projection};
use crate::{
    OrderedMap, Result,
    chart::Scratch,
    compile::{Sides, Terminal},
    forest::{Model, PackedForest, Posteriors},
    formats::Unwritten,
    limits::Budget,
    rules::{Children, Lowered, Piece, RuleSet, Strings, SymbolId, WordId},
    seeds::ChartInput,
    tables::Groups,
    weight::Weight,
};

/// The strings of an item are not independent: each further one is taken to be this much likelier, given the others.
/// A lower factor prunes more items with gaps, and loses more of the right ones.
const CORRELATION_FACTOR: f64 = 100.0;

pub(super) struct SpanGrammar {
    model: Arc<Model>,
    /// For each of the model's labels, the [string](Projection::string) that it stands for.
    strings: Vec<usize>,
}

/// Where each string of each coarse symbol may stand.
pub(super) struct AllowedSpans {
    /// The length of the sentence.
    words: usize,
    /// For each string and start, its ends, each with the number of that span.
    ends: Groups<(u32, u32)>,
    /// The same ends as bits, modulo 64. Most spans that are asked about are not allowed, and this says so at once.
    end_bits: Vec<u64>,
    /// For each span.
    posteriors: Vec<f64>,
    threshold: f64,
}

impl AllowedSpans {
    /// The spans are numbered below this.
    pub fn len(&self) -> usize {
        self.ends.members().len()
    }

    /// The number of a span, if it is allowed.
    #[inline]
    pub fn find(&self, string: usize, start: u32, end: u32) -> Option<usize> {
        let row = string * self.words + start as usize;
        if self.end_bits[row] & end_bit(end) == 0 {
            return None;
        }
        self.ends.of(row).iter().find(|&&(known, _)| known == end).map(|&(_, number)| number as usize)
    }

    #[inline]
    pub fn has(&self, string: usize, start: u32, end: u32) -> bool {
        self.find(string, start, end).is_some()
    }

    /// Whether an item with gaps is allowed. Its strings are numbered from `first_string`.
    #[inline]
    pub fn has_all(&self, first_string: usize, boundaries: &[u32]) -> bool {
        let mut estimate = CORRELATION_FACTOR.recip();
        for (span, string) in boundaries.chunks_exact(2).zip(first_string..) {
            let Some(span) = self.find(string, span[0], span[1]) else { return false };
            estimate *= CORRELATION_FACTOR * self.posteriors[span];
        }
        estimate >= self.threshold
    }
}

fn end_bit(end: u32) -> u64 {
    1 << (end % u64::BITS)
}

impl SpanGrammar {
    pub fn new(projection: &Projection, binary: &BinaryGrammar, budget: &Budget) -> Result<Self> {
        let fine = binary.rules();
        let mut rules = RuleSet { words: fine.words.clone(), ..RuleSet::default() };
        for string in 0..projection.string_count() {
            rules.add_symbol(string.to_string(), 1);
        }
        let symbol_of = |symbol: u32, string: usize| SymbolId::new(projection.string(symbol, string));
        rules.start = symbol_of(projection.start, 0);
        let mut add = |head, children, strings, weight| {
            let place = fine.rules[0].place.clone();
            rules.add_weighted_rule(head, children, strings, Weight::new(weight), place);
        };

        let mut phrasal = OrderedMap::<_, f64>::default();
        for (block, rule) in projection.rules.iter().enumerate() {
            let child_of = |piece: &Piece| match *piece {
                Piece::Child { child: 0, string } => Some(symbol_of(rule.left, string.into())),
                Piece::Child { string, .. } => Some(symbol_of(rule.right?, string.into())),
                Piece::Word(_) => None,
            };
            for (string, pieces) in projection.left_sides[rule.left_side as usize].iter().enumerate() {
                let children: Children = pieces.iter().filter_map(child_of).collect();
                *phrasal.entry((symbol_of(rule.head, string), children)).or_default() +=
                    f64::from(projection.coarse.rules.of(block)[0].weight);
            }
        }
        for ((head, children), weight) in phrasal {
            let in_a_row = vec![(0..children.len()).map(|child| Piece::child(child, 0)).collect()];
            add(head, children, in_a_row.into(), weight);
        }
        for word in (0..fine.words.len()).map(WordId::new) {
            let strings = Strings::from(vec![vec![Piece::Word(word)]]);
            for tag in projection.coarse.tags(word) {
                add(symbol_of(tag.symbol, 0), Children::new(), strings.clone(), tag.weight);
            }
        }

        let lowered = Arc::new(Lowered { rules, front_end: Arc::new(Unwritten) });
        let (model, labels) = Arc::new(Model::new(lowered, Sides::All, budget)?).labelled(budget)?;
        let strings =
            labels.names.iter().map(|name| name.parse().expect("it is named by its number")).collect();
        Ok(Self { model, strings })
    }

    /// `None` if the words do not parse.
    pub fn parse(
        &self,
        words: &[WordId],
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Posteriors>> {
        let terminals = words.iter().map(|&word| Some(Terminal::of(word, 0)));
        let input = ChartInput::sentence(&self.model.compiled, terminals);
        let marginals =
            PackedForest::new(Arc::clone(&self.model), input, scratch).marginals(scratch, budget)?;
        Ok(marginals.map(|(posteriors, _)| posteriors))
    }

    /// The spans that are expected at least `threshold` times.
    pub fn allowed(&self, spans: &Posteriors, words: usize, threshold: f64) -> AllowedSpans {
        let likely = spans.items().filter(|&(_, _, expected)| expected >= threshold);
        let posteriors = likely.clone().map(|(_, _, expected)| expected).collect();
        let likely = likely.map(|(label, span, _)| (self.strings[label] * words + span[0] as usize, span[1]));
        let likely: Vec<_> = likely.collect();
        let rows = self.model.rules().symbols.len() * words;
        let mut end_bits = vec![0; rows];
        for &(row, end) in &likely {
            end_bits[row] |= end_bit(end);
        }
        let ends =
            Groups::new(rows, likely.iter().zip(0..).map(|(&(row, end), number)| (row, (end, number))));
        AllowedSpans { words, ends, end_bits, posteriors, threshold }
    }
}
