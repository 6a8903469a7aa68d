//! The grammar of a language's prefixes.
//!
//! Cut a sentence just after some word. Each string of each symbol then lies wholly before that word, ends in it,
//! or is gone. A symbol of the prefix grammar is a symbol with one such fate for each of its strings. With `'` for
//! the string that is cut, and `|B|` for the total weight of `B`, the rule `S -> A B [w]` gives:
//!
//! ```text
//! S -> A B [w]      S' -> A B' [w]      S' -> A' [w |B|]
//! ```
//!
//! Each derivation of a sentence is cut after a given word in just one way. So a string weighs as much in the prefix
//! grammar as all the sentences that begin with it do in the original.

use smallvec::SmallVec;

use super::{
    Lengths,
    shorten::{RULE_BYTES, shortened},
    totals::SymbolTotals,
};
use crate::{
    Limit, Map, Numbered, Result,
    limits::{Budget, MAX_GROWTH},
    rules::{Children, Piece, ProductionEntry, Rule, RuleId, RuleSet, Strings, SymbolId, WordId},
    tables::Groups,
    weight::Weight,
};

/// A rule counts as one more toward the growth limit for each this many pieces.
const PIECES_PER_RULE: usize = 16;
const RULES_BETWEEN_CHECKS: usize = 256;

/// A grammar, ready to be cut.
pub(crate) struct Uncut {
    /// A rule can be cut at each of its pieces, so long rules would make the work quadratic.
    rules: RuleSet,
    /// `None` if weights do not matter.
    totals: Option<SymbolTotals>,
}

/// Reads the derivations of a prefix grammar in which a wildcard stands for the last word.
#[derive(Debug)]
pub(crate) struct Wildcard {
    /// The word that ends each string of that grammar.
    pub word: String,
    /// For each rule, the words that its wildcard stands for, with the weight that each adds to the rule's.
    meanings: Vec<Vec<(WordId, Weight)>>,
}

impl Wildcard {
    pub fn meanings(&self, rule: RuleId) -> &[(WordId, Weight)] {
        &self.meanings[rule.index()]
    }
}

impl Uncut {
    /// For the prefixes of every string, whatever it weighs.
    pub fn unweighted(original: &RuleSet, budget: &Budget) -> Result<Self> {
        Ok(Self { rules: shortened(original, &|_| true, budget)?, totals: None })
    }

    /// Rule number n of a prefix grammar will have production number n.
    pub fn weighted(original: &RuleSet, budget: &Budget) -> Result<Self> {
        let rules = shortened(original, &|rule| !original.weight(rule).is_zero(), budget)?;
        let weights: Vec<Weight> = rules.rules.iter().map(|rule| rules.weight(rule)).collect();
        let totals = SymbolTotals::new(&rules, &weights, budget)?;
        Ok(Self { rules, totals: Some(totals) })
    }

    /// The total weight of the language.
    pub fn total(&self) -> Weight {
        self.total_of(self.rules.start)
    }

    fn total_of(&self, symbol: SymbolId) -> Weight {
        self.totals.as_ref().map_or(Weight::ONE, |totals| totals.of_symbol(symbol))
    }

    /// The grammar of the prefixes that are not empty. Words keep their numbers.
    pub fn prefixes(&self, budget: &Budget) -> Result<RuleSet> {
        Ok(self.cut(None, budget)?.prefixes)
    }

    /// The same, with a wildcard for the last word of each prefix.
    pub fn open_prefixes(&self, budget: &Budget) -> Result<(RuleSet, Wildcard)> {
        let mut word = String::from('*');
        while self.rules.words.contains(&word) {
            word.push('*');
        }
        let PrefixCutter { prefixes, meanings, .. } = self.cut(Some(&word), budget)?;
        Ok((prefixes, Wildcard { word, meanings }))
    }

    fn cut(&self, wildcard: Option<&str>, budget: &Budget) -> Result<PrefixCutter<'_>> {
        let mut prefixes = RuleSet { words: self.rules.words.clone(), ..RuleSet::default() };
        let mut cutter = PrefixCutter {
            uncut: self,
            wildcard: wildcard.map(|word| prefixes.add_word(word)),
            prefixes,
            symbols: Numbered::default(),
            left_sides: Numbered::default(),
            meanings: Vec::new(),
            siblings: Map::default(),
            growth: 0,
        };
        cutter.cut_all(budget)?;
        Ok(cutter)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fate {
    Whole,
    Cut,
    Gone,
}

type Fates = SmallVec<[Fate; 8]>;

/// What is left of a rule's children.
struct Survivors {
    children: Children,
    /// For each string of each old child, the piece that it has become.
    pieces: Vec<Vec<Piece>>,
    /// The total weight of the children that are gone.
    weight_gone: Weight,
}

struct PrefixCutter<'a> {
    uncut: &'a Uncut,
    prefixes: RuleSet,
    wildcard: Option<WordId>,
    symbols: Numbered<(SymbolId, Fates)>,
    left_sides: Numbered<Strings>,
    meanings: Vec<Vec<(WordId, Weight)>>,
    /// The rules of the symbol at hand, by their children and left side, so that those that differ only in what is
    /// cut off become one.
    siblings: Map<(Children, usize), RuleId>,
    growth: usize,
}

impl PrefixCutter<'_> {
    fn cut_all(&mut self, budget: &Budget) -> Result<()> {
        let rules = &self.uncut.rules;
        // What is gone is never looked at again, so it must be known to derive something.
        let lengths = Lengths::new(rules);
        let heads = lengths.useful(rules).map(|(at, rule)| (rule.head.index(), at));
        let by_head = Groups::new(rules.symbols.len(), heads);
        self.prefixes.start = self.symbol(rules.start, Fates::from_slice(&[Fate::Cut]));
        let mut next = 0;
        let mut next_check = 0;
        while let Some((symbol, fates)) = self.symbols.get_index(next).cloned() {
            self.siblings = Map::default();
            let cut_string = fates.iter().position(|&fate| fate == Fate::Cut);
            for rule in by_head.of(symbol.index()).iter().map(|&at| &rules.rules[at]) {
                for cut in 0..cut_string.map_or(1, |string| rule.strings[string].len()) {
                    self.add(SymbolId::new(next), &fates, rule, cut);
                }
                // A context-free rule gives three.
                if self.growth > 3 * rules.rules.len() + MAX_GROWTH {
                    return Err(Limit::Growth(MAX_GROWTH).into());
                }
                if self.growth >= next_check {
                    next_check = self.growth + RULES_BETWEEN_CHECKS;
                    budget.check((rules.rules.len() + self.prefixes.rules.len()) * RULE_BYTES)?;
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
            self.prefixes.add_symbol(&*self.uncut.rules[symbol].name, fanout);
        }
        SymbolId::new(number)
    }

    /// Adds what is left of `rule` when the string of its head that is cut, if one is, ends in piece number `cut`.
    fn add(&mut self, head: SymbolId, fates: &[Fate], rule: &Rule, cut: usize) {
        let fate_of = |string: usize, piece: usize| match fates[string] {
            Fate::Cut if piece < cut => Fate::Whole,
            Fate::Cut if piece > cut => Fate::Gone,
            fate => fate,
        };
        let survivors = self.survivors(rule, fate_of);
        let mut strings = Vec::new();
        let mut last_word = None;
        for (string, pieces) in
            rule.strings.iter().enumerate().filter(|&(string, _)| fates[string] != Fate::Gone)
        {
            let kept =
                pieces.iter().enumerate().filter_map(|(at, &piece)| match (fate_of(string, at), piece) {
                    (Fate::Gone, _) => None,
                    (Fate::Whole, Piece::Word(_)) => Some(piece),
                    (Fate::Cut, Piece::Word(word)) => {
                        last_word = Some(word);
                        Some(Piece::Word(self.wildcard.unwrap_or(word)))
                    }
                    (_, Piece::Child { child, string }) => {
                        Some(survivors.pieces[usize::from(child)][usize::from(string)])
                    }
                });
            strings.push(kept.collect::<Vec<_>>());
        }
        self.growth += 1 + rule.strings.iter().map(Vec::len).sum::<usize>() / PIECES_PER_RULE;

        let added = self.rule(head, survivors.children, strings.into(), rule);
        let weight = self.uncut.rules.weight(rule) * survivors.weight_gone;
        if let Some(production) = self.prefixes.productions.get_mut(added.index()) {
            production.weight = production.weight + weight;
        }
        if let Some(word) = last_word.filter(|_| self.wildcard.is_some()) {
            self.meanings[added.index()].push((word, weight));
        }
    }

    /// Finds a rule of the symbol at hand; or makes it, with no weight yet.
    fn rule(&mut self, head: SymbolId, children: Children, strings: Strings, original: &Rule) -> RuleId {
        let (left_side, _) = self.left_sides.insert_full(strings);
        *self.siblings.entry((children, left_side)).or_insert_with_key(|(children, _)| {
            let place = original.place.clone();
            let production = self.uncut.totals.is_some().then(|| {
                self.prefixes.add_production(ProductionEntry {
                    weight: Weight::ZERO,
                    group: 0,
                    place: place.clone(),
                })
            });
            self.meanings.push(Vec::new());
            let strings = self.left_sides[left_side].clone();
            self.prefixes.add_rule(Rule { head, children: children.clone(), strings, production, place })
        })
    }

    fn survivors(&mut self, rule: &Rule, fate_of: impl Fn(usize, usize) -> Fate) -> Survivors {
        let all_gone = |&child: &SymbolId| Fates::from_elem(Fate::Gone, self.uncut.rules[child].fanout);
        let mut fates: Vec<Fates> = rule.children.iter().map(all_gone).collect();
        for (head_string, pieces) in rule.strings.iter().enumerate() {
            for (at, &piece) in pieces.iter().enumerate() {
                if let Piece::Child { child, string } = piece {
                    fates[usize::from(child)][usize::from(string)] = fate_of(head_string, at);
                }
            }
        }
        let mut survivors =
            Survivors { children: Children::new(), pieces: Vec::new(), weight_gone: Weight::ONE };
        for (&child, fates) in rule.children.iter().zip(fates) {
            let mut pieces = Vec::new();
            let mut kept = 0;
            for &fate in &fates {
                pieces.push(Piece::child(survivors.children.len(), kept));
                kept += usize::from(fate != Fate::Gone);
            }
            survivors.pieces.push(pieces);
            if kept > 0 {
                survivors.children.push(self.symbol(child, fates));
            } else {
                survivors.weight_gone = survivors.weight_gone * self.uncut.total_of(child);
            }
        }
        survivors
    }
}
