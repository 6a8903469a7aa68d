//! Small questions about rules.

use super::{Piece, Rule, RuleSet, SymbolId, WordId};
use crate::{
    Limit,
    limits::{MAX_CONTEXT_FREE_RANK, MAX_RANK},
    weight::Weight,
};

impl Piece {
    /// The limits on rank and fan-out keep both numbers small.
    pub fn child(child: usize, string: usize) -> Self {
        Self::Child { child: child as u16, string: string as u16 }
    }
}

impl Rule {
    /// The limit on rank that it is above, if any.
    #[inline]
    pub fn excess_rank(&self) -> Option<Limit> {
        let rank = self.children.len();
        if rank <= MAX_RANK {
            return None;
        }
        let child_strings =
            self.strings.iter().flatten().filter(|piece| matches!(piece, Piece::Child { .. }));
        let is_context_free = self.strings.len() == 1 && child_strings.count() == rank;
        let max_rank = if is_context_free { MAX_CONTEXT_FREE_RANK } else { MAX_RANK };
        (rank > max_rank).then_some(Limit::Rank(max_rank))
    }

    /// Whether two strings of one child stand side by side.
    pub fn closes_gap(&self) -> bool {
        self.strings.iter().flat_map(|pieces| pieces.windows(2)).any(|pair| {
            matches!(*pair, [Piece::Child { child: left, .. }, Piece::Child { child: right, .. }] if left == right)
        })
    }

    /// The head, and then the children.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + '_ {
        std::iter::once(self.head).chain(self.children.iter().copied())
    }

    /// The rule's own words, string by string.
    pub fn words(&self) -> impl Iterator<Item = WordId> + '_ {
        (0..self.strings.len()).flat_map(|string| self.words_of(string))
    }

    /// Its own words in one string: for a synchronous rule, the source (0) or the target (1).
    pub fn words_of(&self, string: usize) -> impl Iterator<Item = WordId> + '_ {
        self.strings[string].iter().filter_map(|&piece| match piece {
            Piece::Word(word) => Some(word),
            Piece::Child { .. } => None,
        })
    }
}

impl RuleSet {
    /// Whether some symbol has several strings.
    pub fn has_gaps(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.fanout > 1)
    }

    /// Whether a rule has one word and no child. The target of a synchronous rule does not count.
    pub fn is_lexical(&self, rule: &Rule) -> bool {
        let words = || if self.synchronous { rule.strings[0].len() } else { rule.words().count() };
        rule.children.is_empty() && words() == 1
    }

    /// The sum of the weights of each symbol's rules.
    pub fn total_weights(&self) -> Vec<Weight> {
        let mut totals = vec![Weight::ZERO; self.symbols.len()];
        for rule in &self.rules {
            totals[rule.head.index()] = totals[rule.head.index()] + self.weight(rule);
        }
        totals
    }
}
