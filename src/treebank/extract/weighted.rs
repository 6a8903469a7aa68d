//! Rules with counts, which become rules with relative frequencies.

use super::strings_bytes;
use crate::{
    Map, Result,
    limits::{Budget, GrowingMemory, size},
    rules::{Children, Piece, RuleSet, Strings, SymbolId},
    tables::Ordered,
    text::Place,
    treebank::{Frequencies, labels::WRAPPER},
    weight::Weight,
};

/// Symbols are known by name and fan-out. A rule that is added twice has the sum of its counts.
pub(super) struct WeightedRules<'b> {
    rules: RuleSet,
    symbols: Map<(String, usize), SymbolId>,
    counts: Frequencies<(SymbolId, Children, Strings)>,
    memory: GrowingMemory<'b>,
}

impl<'b> WeightedRules<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        let memory = GrowingMemory::new(budget);
        Self { rules: RuleSet::default(), symbols: Map::default(), counts: Frequencies::default(), memory }
    }

    pub fn budget(&self) -> &'b Budget {
        self.memory.budget()
    }

    pub fn symbol(&mut self, name: String, fanout: usize) -> SymbolId {
        *self
            .symbols
            .entry((name, fanout))
            .or_insert_with_key(|(name, _)| self.rules.add_symbol(name, fanout))
    }

    pub fn add(&mut self, head: SymbolId, children: Children, strings: Strings, count: f64) -> Result<()> {
        debug_assert!(count > 0.0 && strings.len() == self.rules[head].fanout);
        let name_bytes: usize =
            children.iter().chain([&head]).map(|&symbol| self.rules[symbol].name.len()).sum();
        self.memory.add(size::RULE + size::printed(name_bytes + strings_bytes(&strings)))?;
        *self.counts.entry((head, children, strings)).or_default() += count;
        Ok(())
    }

    /// The left side of a rule for this word.
    pub fn word(&mut self, word: &str) -> Strings {
        vec![vec![Piece::Word(self.rules.add_word(word))]].into()
    }

    /// Each symbol's rules stand together, the likeliest first.
    pub fn finish(mut self) -> RuleSet {
        self.rules.start = self.symbol(WRAPPER.into(), 1);
        let mut rules = self.rules;
        rules.separated = rules.has_gaps();
        let mut counts: Vec<_> = self.counts.into_iter().collect();
        counts.order_by(|((head, ..), count), ((other_head, ..), other_count)| {
            head.cmp(other_head).then(other_count.total_cmp(count))
        });
        let mut totals = vec![0.0; rules.symbols.len()];
        for ((head, ..), count) in &counts {
            totals[head.index()] += count;
        }
        let place = Place::nowhere();
        for ((head, children, strings), count) in counts {
            let weight = Weight::new(count / totals[head.index()]);
            rules.add_weighted_rule(head, children, strings, weight, place.clone());
        }
        rules
    }
}
