//! Joins the strings of a symbol that nothing ever comes between.
//!
//! If `A(x, y)` is used only in `S(x y) <- A(x, y)`, it can be `A(x y)`: two boundaries fewer to keep for each item.

use super::{
    fused::{FusedRule, Fusion},
    pattern::{FlatPattern, PatternEntry},
    specialise::{Specialised, ValueKindId},
};
use crate::{rules::Piece, tables::reachable};

/// Rewrites the patterns of all rules. Every rule must keep each child's strings in order.
pub(crate) fn join_strings(specialised: &Specialised, fusion: &mut Fusion) {
    let mut gaps = GapTable::new(specialised);
    if gaps.is_needed.is_empty() {
        return;
    }
    gaps.find_needed(fusion);
    for index in 0..fusion.rules.len() {
        let rule = &fusion.rules[index];
        let joined = gaps.without_unused_gaps(rule, &fusion.patterns[rule.pattern.index()]);
        fusion.rules[index].pattern = fusion.add_pattern(joined);
    }
}

/// Numbers the gaps of all kinds. A gap is named by the string that follows it.
struct GapTable {
    /// For each kind, the number of the gap before its string 1.
    firsts: Vec<usize>,
    /// Whether some derivation puts a word in the gap.
    is_needed: Vec<bool>,
}

impl GapTable {
    fn new(specialised: &Specialised) -> Self {
        let mut firsts = Vec::with_capacity(specialised.kinds.len());
        let mut count = 0;
        for kind in (0..specialised.kinds.len()).map(ValueKindId::new) {
            firsts.push(count);
            count += specialised.shape(kind).slots.len().saturating_sub(1);
        }
        Self { firsts, is_needed: vec![false; count] }
    }

    fn gap_before(&self, kind: ValueKindId, string: usize) -> usize {
        self.firsts[kind] + string - 1
    }

    fn find_needed(&mut self, fusion: &Fusion) {
        let mut needed = Vec::new();
        // Pairs of a head's gap and a child's gap that coincide. The child's is needed only if the head's is.
        let mut inherited = Vec::new();
        for rule in &fusion.rules {
            let mut before = None;
            for (head_string, pieces) in fusion.patterns[rule.pattern.index()].strings().enumerate() {
                for (at, piece) in pieces.enumerate() {
                    if let Piece::Child { child, string: string @ 1.. } = piece {
                        let gap = self.gap_before(rule.children[usize::from(child)], string.into());
                        if before != Some(Piece::Child { child, string: string - 1 }) {
                            needed.push(gap);
                        } else if at == 0 {
                            inherited.push((self.gap_before(rule.head, head_string), gap));
                        }
                    }
                    before = Some(piece);
                }
            }
        }
        self.is_needed = reachable(self.is_needed.len(), needed, inherited.iter().copied());
    }

    fn without_unused_gaps(&self, rule: &FusedRule, pattern: &FlatPattern) -> FlatPattern {
        let mut joined = FlatPattern::default();
        for (head_string, pieces) in pattern.strings().enumerate() {
            if head_string > 0 && self.is_needed[self.gap_before(rule.head, head_string)] {
                joined.0.push(PatternEntry::Gap);
            }
            joined.0.extend(pieces.filter_map(|piece| self.renumbered(rule, piece)).map(PatternEntry::Piece));
        }
        joined
    }

    /// None for a child's string that has become part of the one before it.
    fn renumbered(&self, rule: &FusedRule, piece: Piece) -> Option<Piece> {
        let Piece::Child { child, string: string @ 1.. } = piece else { return Some(piece) };
        let kind = rule.children[usize::from(child)];
        let gaps_before = &self.is_needed[self.firsts[kind]..=self.gap_before(kind, string.into())];
        let string = gaps_before.iter().filter(|&&is_needed| is_needed).count() as u16;
        gaps_before.last()?.then_some(Piece::Child { child, string })
    }
}
