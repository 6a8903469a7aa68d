//! Prefix probabilities, by transforming a grammar into the grammar of its prefixes (Nederhof and Satta 2011).
//!
//! Cut a sentence just after some word. Each string of each symbol then lies wholly before that word, ends in it,
//! or is dropped. A symbol of the prefix grammar is a symbol with one such state for each of its strings. With `'` for
//! the string that is cut, and `|B|` for the partition function of `B`, the rule `S -> A B [w]` gives:
//!
//! ```text
//! S -> A B [w]      S' -> A B' [w]      S' -> A' [w |B|]
//! ```
//!
//! Each derivation of a sentence is cut after a given word in just one way. So a string weighs as much in the prefix
//! grammar as all the sentences that begin with it do in the original. That is the prefix probability which Jelinek and
//! Lafferty (1991) and Stolcke (1995) compute with parsers of their own. Here the ordinary chart computes it, as an
//! inside weight, for any fan-out.

use smallvec::SmallVec;

use super::{Lengths, binarise::binarised, partition_function::PartitionFunction};
use crate::{
    Limit, Map, Numbered, Result,
    limits::{Budget, MAX_GROWTH, PIECES_PER_RULE, Pace, size},
    rules::{Children, Piece, ProductionEntry, Rule, RuleId, RuleSet, Strings, SymbolId, WordId},
    tables::Groups,
    weight::Weight,
};

/// A binarised grammar with its partition function, from which prefix grammars are made.
pub(crate) struct PrefixTransform {
    /// A rule can be cut at each of its pieces, so long rules would make the work quadratic.
    rules: RuleSet,
    /// `None` if weights do not matter.
    totals: Option<PartitionFunction>,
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

impl PrefixTransform {
    /// For the prefixes of every string, whatever it weighs.
    pub fn unweighted(original: &RuleSet, budget: &Budget) -> Result<Self> {
        Ok(Self { rules: binarised(original, &|_| true, budget)?, totals: None })
    }

    /// Rule number n of a prefix grammar will have production number n.
    pub fn weighted(original: &RuleSet, budget: &Budget) -> Result<Self> {
        let rules = binarised(original, &|rule| !original.weight(rule).is_zero(), budget)?;
        let weights: Vec<Weight> = rules.rules.iter().map(|rule| rules.weight(rule)).collect();
        let totals = PartitionFunction::new(&rules, &weights, budget)?;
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
        let PrefixBuilder { prefixes, meanings, .. } = self.cut(Some(&word), budget)?;
        Ok((prefixes, Wildcard { word, meanings }))
    }

    fn cut(&self, wildcard: Option<&str>, budget: &Budget) -> Result<PrefixBuilder<'_>> {
        let mut prefixes = RuleSet { words: self.rules.words.clone(), ..RuleSet::default() };
        let mut builder = PrefixBuilder {
            transform: self,
            wildcard: wildcard.map(|word| prefixes.add_word(word)),
            prefixes,
            symbols: Numbered::default(),
            left_sides: Numbered::default(),
            meanings: Vec::new(),
            rules_of_head: Map::default(),
            growth: 0,
        };
        builder.cut_all(budget)?;
        Ok(builder)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StringState {
    Whole,
    Cut,
    Dropped,
}

type StringStates = SmallVec<[StringState; 8]>;

/// What is left of a rule's children.
struct KeptChildren {
    children: Children,
    /// For each string of each old child, the piece that it has become.
    pieces: Vec<Vec<Piece>>,
    /// The total weight of the children that are dropped.
    dropped_weight: Weight,
}

struct PrefixBuilder<'a> {
    transform: &'a PrefixTransform,
    prefixes: RuleSet,
    wildcard: Option<WordId>,
    symbols: Numbered<(SymbolId, StringStates)>,
    left_sides: Numbered<Strings>,
    meanings: Vec<Vec<(WordId, Weight)>>,
    /// The rules of the current head, by their children and left side, so that those that differ only in what is
    /// cut off become one.
    rules_of_head: Map<(Children, usize), RuleId>,
    growth: usize,
}

impl PrefixBuilder<'_> {
    fn cut_all(&mut self, budget: &Budget) -> Result<()> {
        let rules = &self.transform.rules;
        // What is dropped is never looked at again, so it must be known to derive something.
        let lengths = Lengths::new(rules);
        let heads = lengths.useful(rules).map(|(at, rule)| (rule.head.index(), at));
        let by_head = Groups::new(rules.symbols.len(), heads);
        self.prefixes.start = self.symbol(rules.start, StringStates::from_slice(&[StringState::Cut]));
        let mut next = 0;
        let mut pace = Pace::new(budget);
        while let Some((symbol, states)) = self.symbols.get_index(next).cloned() {
            self.rules_of_head = Map::default();
            let cut_string = states.iter().position(|&state| state == StringState::Cut);
            for rule in by_head.of(symbol.index()).iter().map(|&at| &rules.rules[at]) {
                let growth_before = self.growth;
                for cut in 0..cut_string.map_or(1, |string| rule.strings[string].len()) {
                    self.add(SymbolId::new(next), &states, rule, cut);
                }
                // A context-free rule gives three.
                if self.growth > 3 * rules.rules.len() + MAX_GROWTH {
                    return Err(Limit::Growth(MAX_GROWTH).into());
                }
                let rule_count = rules.rules.len() + self.prefixes.rules.len();
                pace.steps(self.growth - growth_before, || rule_count * size::RULE)?;
            }
            next += 1;
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: SymbolId, states: StringStates) -> SymbolId {
        let fanout = states.iter().filter(|&&state| state != StringState::Dropped).count();
        let (number, is_new) = self.symbols.insert_full((symbol, states));
        if is_new {
            self.prefixes.add_symbol(&*self.transform.rules[symbol].name, fanout);
        }
        SymbolId::new(number)
    }

    /// Adds what is left of `rule` when the string of its head that is cut, if one is, ends in piece number `cut`.
    fn add(&mut self, head: SymbolId, states: &[StringState], rule: &Rule, cut: usize) {
        let state_of = |string: usize, piece: usize| match states[string] {
            StringState::Cut if piece < cut => StringState::Whole,
            StringState::Cut if piece > cut => StringState::Dropped,
            state => state,
        };
        let kept_children = self.kept_children(rule, state_of);
        let mut strings = Vec::new();
        let mut last_word = None;
        for (string, pieces) in rule.strings.iter().enumerate() {
            if states[string] == StringState::Dropped {
                continue;
            }
            let kept =
                pieces.iter().enumerate().filter_map(|(at, &piece)| match (state_of(string, at), piece) {
                    (StringState::Dropped, _) => None,
                    (StringState::Whole, Piece::Word(_)) => Some(piece),
                    (StringState::Cut, Piece::Word(word)) => {
                        last_word = Some(word);
                        Some(Piece::Word(self.wildcard.unwrap_or(word)))
                    }
                    (_, Piece::Child { child, string }) => {
                        Some(kept_children.pieces[usize::from(child)][usize::from(string)])
                    }
                });
            strings.push(kept.collect::<Vec<_>>());
        }
        self.growth += 1 + rule.strings.iter().map(Vec::len).sum::<usize>() / PIECES_PER_RULE;

        let added = self.rule(head, kept_children.children, strings.into(), rule);
        let weight = self.transform.rules.weight(rule) * kept_children.dropped_weight;
        if let Some(production) = self.prefixes.productions.get_mut(added.index()) {
            production.weight = production.weight + weight;
        }
        if let Some(word) = last_word.filter(|_| self.wildcard.is_some()) {
            self.meanings[added.index()].push((word, weight));
        }
    }

    /// Finds a rule of the current head; or makes it, with no weight yet.
    fn rule(&mut self, head: SymbolId, children: Children, strings: Strings, original: &Rule) -> RuleId {
        let (left_side, _) = self.left_sides.insert_full(strings);
        *self.rules_of_head.entry((children, left_side)).or_insert_with_key(|(children, _)| {
            let place = original.place.clone();
            let production = self.transform.totals.is_some().then(|| {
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

    fn kept_children(&mut self, rule: &Rule, state_of: impl Fn(usize, usize) -> StringState) -> KeptChildren {
        let all_dropped = |&child: &SymbolId| {
            StringStates::from_elem(StringState::Dropped, self.transform.rules[child].fanout)
        };
        let mut states: Vec<StringStates> = rule.children.iter().map(all_dropped).collect();
        for (head_string, pieces) in rule.strings.iter().enumerate() {
            for (at, &piece) in pieces.iter().enumerate() {
                if let Piece::Child { child, string } = piece {
                    states[usize::from(child)][usize::from(string)] = state_of(head_string, at);
                }
            }
        }
        let mut kept_children =
            KeptChildren { children: Children::new(), pieces: Vec::new(), dropped_weight: Weight::ONE };
        for (&child, states) in rule.children.iter().zip(states) {
            let mut pieces = Vec::new();
            let mut kept = 0;
            for &state in &states {
                pieces.push(Piece::child(kept_children.children.len(), kept));
                kept += usize::from(state != StringState::Dropped);
            }
            kept_children.pieces.push(pieces);
            if kept > 0 {
                kept_children.children.push(self.symbol(child, states));
            } else {
                kept_children.dropped_weight = kept_children.dropped_weight * self.transform.total_of(child);
            }
        }
        kept_children
    }
}
