//! The grammar of a language's prefixes, each followed by a wildcard that stands for the next word.
//!
//! Cut a sentence just after some word. Each string of each symbol then lies wholly before that word, ends in it,
//! or is gone. A symbol of the prefix grammar is a symbol with one such fate for each of its strings.

use smallvec::SmallVec;

use super::Lengths;
use crate::{
    Limit, Map, Numbered, Result,
    limits::MAX_GROWTH,
    rules::{Piece, Rule, RuleId, RuleSet, SymbolId, WordId},
    tables::Groups,
};

/// A rule counts as one more toward the growth limit for each this many pieces.
const PIECES_PER_RULE: usize = 16;

/// How a prefix grammar's derivations are read.
pub(crate) struct Prefixes {
    /// The word that ends each string of the prefix grammar.
    pub wildcard: String,
    /// For each rule, the words that its wildcard stands for.
    next_words: Vec<Vec<WordId>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fate {
    Whole,
    Cut,
    Gone,
}

type Fates = SmallVec<[Fate; 8]>;

impl Prefixes {
    /// Also gives the prefix grammar's rules. Its words keep their numbers.
    pub fn new(rules: &RuleSet) -> Result<(Self, RuleSet)> {
        let mut wildcard = String::from('*');
        while rules.word(&wildcard).is_some() {
            wildcard.push('*');
        }
        let mut prefixes = RuleSet { words: rules.words.clone(), ..RuleSet::default() };
        let mut cutter = Cutter {
            wildcard: prefixes.add_word(&wildcard),
            rules,
            prefixes,
            symbols: Numbered::default(),
            next_words: Vec::new(),
            siblings: Map::default(),
            growth: 0,
        };
        cutter.cut_all()?;
        Ok((Self { wildcard, next_words: cutter.next_words }, cutter.prefixes))
    }

    /// The words that can come next, if a prefix's derivations use these rules.
    pub fn next_words(&self, used: &[RuleId]) -> impl Iterator<Item = WordId> {
        used.iter().flat_map(|rule| &self.next_words[rule.index()]).copied()
    }
}

struct Cutter<'a> {
    rules: &'a RuleSet,
    prefixes: RuleSet,
    wildcard: WordId,
    symbols: Numbered<(SymbolId, Fates)>,
    next_words: Vec<Vec<WordId>>,
    /// The rules of the symbol at hand, so that those that differ only in what is cut off become one.
    siblings: Map<(Vec<SymbolId>, Vec<Vec<Piece>>), RuleId>,
    growth: usize,
}

impl Cutter<'_> {
    fn cut_all(&mut self) -> Result<()> {
        let rules = self.rules;
        // What is gone is never looked at again, so it must be known to derive something.
        let lengths = Lengths::new(rules);
        let by_head =
            Groups::new(rules.symbols.len(), lengths.useful(rules).map(|(at, rule)| (rule.head.index(), at)));
        self.prefixes.start = self.symbol(rules.start, Fates::from_slice(&[Fate::Cut]));
        let mut next = 0;
        while let Some((symbol, fates)) = self.symbols.get_index(next).cloned() {
            self.siblings = Map::default();
            for rule in by_head.of(symbol.index()).iter().map(|&at| &rules.rules[at]) {
                let cut_string = fates.iter().position(|&fate| fate == Fate::Cut);
                for cut in 0..cut_string.map_or(1, |string| rule.strings[string].len()) {
                    self.add(SymbolId::new(next), &fates, rule, cut)?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: SymbolId, fates: Fates) -> SymbolId {
        let fanout = fates.iter().filter(|&&fate| fate != Fate::Gone).count();
        let (number, is_new) = self.symbols.insert_full((symbol, fates));
        if is_new {
            self.prefixes.add_symbol(&*self.rules[symbol].name, fanout);
        }
        SymbolId::new(number)
    }

    /// Adds what is left of `rule` when the string of its head that is cut, if one is, ends in piece number `cut`.
    fn add(&mut self, head: SymbolId, fates: &[Fate], rule: &Rule, cut: usize) -> Result<()> {
        let fate_of = |string: usize, piece: usize| match fates[string] {
            Fate::Cut if piece < cut => Fate::Whole,
            Fate::Cut if piece > cut => Fate::Gone,
            fate => fate,
        };
        let (children, renumbered) = self.children(rule, fate_of);
        let (mut strings, mut next_word) = (Vec::new(), None);
        for (string, pieces) in
            rule.strings.iter().enumerate().filter(|&(string, _)| fates[string] != Fate::Gone)
        {
            let kept =
                pieces.iter().enumerate().filter_map(|(at, &piece)| match (fate_of(string, at), piece) {
                    (Fate::Gone, _) => None,
                    (Fate::Whole, Piece::Word(_)) => Some(piece),
                    (Fate::Cut, Piece::Word(word)) => {
                        next_word = Some(word);
                        Some(Piece::Word(self.wildcard))
                    }
                    (_, Piece::Child { child, string }) => {
                        Some(renumbered[usize::from(child)][usize::from(string)])
                    }
                });
            strings.push(kept.collect::<Vec<_>>());
        }
        self.growth += 1 + rule.strings.iter().map(Vec::len).sum::<usize>() / PIECES_PER_RULE;
        if self.growth > self.rules.rules.len() + MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH).into());
        }
        let added = self.siblings.entry((children, strings)).or_insert_with_key(|(children, strings)| {
            self.next_words.push(Vec::new());
            let (children, strings, place) = (children.clone(), strings.clone(), rule.place.clone());
            self.prefixes.add_rule(Rule {
                head,
                children: children.into(),
                strings: strings.into(),
                production: None,
                place,
            })
        });
        self.next_words[added.index()].extend(next_word);
        Ok(())
    }

    /// The children that keep a string, and for each old child's strings the piece that each has become.
    fn children(
        &mut self,
        rule: &Rule,
        fate_of: impl Fn(usize, usize) -> Fate,
    ) -> (Vec<SymbolId>, Vec<Vec<Piece>>) {
        let all_gone = |&child: &SymbolId| Fates::from_elem(Fate::Gone, self.rules[child].fanout);
        let mut fates: Vec<Fates> = rule.children.iter().map(all_gone).collect();
        for (head_string, pieces) in rule.strings.iter().enumerate() {
            for (at, &piece) in pieces.iter().enumerate() {
                if let Piece::Child { child, string } = piece {
                    fates[usize::from(child)][usize::from(string)] = fate_of(head_string, at);
                }
            }
        }
        let (mut children, mut renumbered) = (Vec::new(), Vec::new());
        for (&child, fates) in rule.children.iter().zip(fates) {
            let (mut pieces, mut kept) = (Vec::new(), 0);
            for &fate in &fates {
                pieces.push(Piece::child(children.len(), kept));
                kept += usize::from(fate != Fate::Gone);
            }
            renumbered.push(pieces);
            if kept > 0 {
                children.push(self.symbol(child, fates));
            }
        }
        (children, renumbered)
    }
}
