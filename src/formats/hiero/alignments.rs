//! Which source words go with which target words.
//!
//! `[X] ||| [X,1] mao ||| [X,1] the cat ||| ||| 1-2` aligns `mao` with `cat`. In a parse where the child covers two
//! source words and three target words, that point becomes `2-4`.

use nom::{
    Parser,
    character::complete::{char, u32 as number},
    combinator::all_consuming,
    sequence::separated_pair,
};
use smallvec::SmallVec;

use super::syntax::{EMPTY, RuleFields};
use crate::{
    formats::{
        cursor::{Read, fault},
        lines::tokens,
    },
    rules::{Derivation, Piece, ProductionId, RuleSet},
    tables::widen,
};

/// The fifth fields of the rules that have one, all in two allocations.
#[derive(Default)]
pub(super) struct Alignments {
    /// In order, each with its stretch of `points`.
    productions: Vec<(ProductionId, std::ops::Range<u32>)>,
    /// Positions among the pieces of a rule's source and target, words and nonterminals alike.
    points: Vec<(u32, u32)>,
}

impl Alignments {
    /// Reads the points `0-0 1-2` of the next production. `<eps>` is no piece, and aligns nothing.
    pub fn read<'a>(&mut self, production: ProductionId, fields: &RuleFields<'a>) -> Read<'a, ()> {
        if fields.alignment.trim_start().is_empty() {
            return Ok(());
        }
        let [source, target] = [fields.source, fields.target].map(|side| {
            let mut positions = 0u32..;
            let position = |token| if token == EMPTY { None } else { positions.next() };
            tokens(side).map(position).collect::<SmallVec<[_; 16]>>()
        });
        let first = self.points.len() as u32;
        for text in tokens(fields.alignment) {
            let Ok((_, (from, to))) =
                all_consuming(separated_pair(number::<_, ()>, char('-'), number)).parse(text)
            else {
                return fault(text, format!("expected an alignment, such as `0-1`, but found `{text}`"));
            };
            let (Some(from), Some(to)) = (source.get(from as usize), target.get(to as usize)) else {
                return fault(
                    text,
                    format!("the alignment `{text}` points outside the rule; positions count from 0"),
                );
            };
            self.points.extend(from.zip(*to));
        }
        self.productions.push((production, first..self.points.len() as u32));
        Ok(())
    }

    fn points_of(&self, production: ProductionId) -> Option<&[(u32, u32)]> {
        let found = self.productions.binary_search_by_key(&production, |&(production, _)| production).ok()?;
        Some(&self.points[widen(&self.productions[found].1)])
    }

    /// The positions of the words that the derivation aligns, in order.
    pub fn of(&self, rules: &RuleSet, derivation: &Derivation) -> Vec<(usize, usize)> {
        let mut aligned = Vec::new();
        for node in 0..derivation.len() {
            let [source, target] = [0, 1].map(|side| {
                let pieces = derivation.pieces(rules, node, side);
                pieces.map(|(piece, at)| matches!(piece, Piece::Word(_)).then_some(at)).collect::<Vec<_>>()
            });
            if let Some(given) = rules[derivation.rule(node)].production.and_then(|used| self.points_of(used))
            {
                aligned.extend(
                    given.iter().filter_map(|&(from, to)| source[from as usize].zip(target[to as usize])),
                );
                continue;
            }
            for &from in source.iter().flatten() {
                aligned.extend(target.iter().flatten().map(|&to| (from, to)));
            }
        }
        aligned.sort_unstable();
        aligned.dedup();
        aligned
    }
}
