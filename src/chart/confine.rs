//! Narrows a program to the items whose strings all stand at given spans.

use super::{Program, WORD, has_bit, program::Active};
use crate::{compile::Part, rules::SymbolId, tables::Groups};

/// Where a symbol of a grammar's context-free approximation stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub symbol: SymbolId,
    pub start: u32,
    pub end: u32,
}

impl Program {
    /// The approximation has this many `symbols`, and those of one symbol of the grammar begin at its `firsts`.
    pub fn confined(&self, firsts: &[usize], symbols: usize, spans: &[Span]) -> Self {
        let spans = Groups::new(symbols, spans.iter().map(|&span| (span.symbol.index(), span)));
        let mut confined = self.clone();
        let Self { relations, allowed, width, .. } = &mut confined;
        let (width, positions) = (*width, self.length() + 1);
        let mut ends = vec![0; 2 * width];
        // The members of a cycle are solved together, so none may be missing.
        for relation in relations.iter_mut().filter(|relation| relation.cycle.is_none()) {
            let Part::Symbol(symbol) = self.compiled.part_of(relation.id) else { continue };
            let order = &self.compiled.relations[relation.id].order;
            let own = order.iter().map(|&string| spans.of(firsts[symbol.index()] + usize::from(string)));
            if own.clone().any(<[Span]>::is_empty) {
                allowed[relation.allowed_at..][..width].fill(0);
                continue;
            }
            relation.spans_at = Some(allowed.len());
            for (string, spans) in own.enumerate() {
                let table = allowed.len();
                allowed.resize(table + positions * width, 0);
                ends.fill(0);
                for &Span { start, end, .. } in spans {
                    set_bit(&mut allowed[table + start as usize * width..], end);
                    set_bit(&mut ends, start);
                    set_bit(&mut ends[width..], end);
                }
                let boundaries = &mut allowed[relation.allowed_at + 2 * string * width..];
                boundaries.iter_mut().zip(&ends).for_each(|(allowed, ends)| *allowed &= ends);
            }
        }
        confined
    }

    /// Where in [`Self::allowed`] the positions begin at which a string may end, given where it starts.
    #[inline(always)]
    pub(super) fn ends_at(&self, relation: &Active, string: usize, start: u32) -> usize {
        match relation.spans_at {
            Some(first) => first + (string * (self.length() + 1) + start as usize) * self.width,
            None => relation.allowed_at + (2 * string + 1) * self.width,
        }
    }

    /// Whether each boundary of a key, after the first, may stand where it does.
    #[inline(always)]
    pub(super) fn allows_key(&self, relation: &Active, key: &[u32]) -> bool {
        (0..key.len() / 2).all(|string| {
            let ends = &self.allowed[self.ends_at(relation, string, key[2 * string])..];
            has_bit(ends, key[2 * string + 1] as usize)
                && self.allows(relation, 2 * string + 2, key[2 * string + 2])
        })
    }
}

fn set_bit(words: &mut [u64], bit: u32) {
    words[bit as usize / WORD] |= 1 << (bit as usize % WORD);
}
