//! The projection of a grammar: a coarser one, in which symbols that differ only in their marks are one.
//! They are its *states*.
//!
//! A coarse rule weighs the mean of what its states give it, each state by how often a derivation is expected to have
//! it (Petrov and Klein 2007). If `NP^<S>` is three times as frequent as `NP^<VP>`:
//!
//! ```text
//! NP^<S> -> D N [0.4]      NP^<VP> -> D N [0.8]      become      NP -> D N [0.5]
//! ```

use std::sync::Arc;

use super::{
    binary::BinaryGrammar,
    blocks::{Blocks, StateRule, WordRule},
};
use crate::{
    Map, Numbered, OrderedMap, Result,
    forest::Labels,
    formats::{ENSEMBLE_MEMBER, Unwritten, unmarked_name},
    limits::{Budget, size},
    rules::{Lowered, Piece, RuleId, RuleSet, Strings, SymbolId, WordId},
    seeds::LabelId,
    tables::Groups,
    weight::Weight,
};

/// How many levels of a derivation count towards the frequency of a state.
const MAX_DEPTH: usize = 40;
/// A less likely rule does not count towards it. Most rules of a large grammar are so, and each level would visit them.
const MIN_RULE_PROBABILITY: f64 = 1e-3;
/// The frequency of a state that those rules never reach. It must not be zero, or its rules would be lost.
const MIN_FREQUENCY: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CoarseRule {
    pub head: u32,
    pub left: u32,
    pub right: Option<u32>,
    /// Indexes [`Projection::left_sides`].
    pub left_side: u32,
}

pub(super) struct Projection {
    /// For each coarse symbol, its states.
    pub states: Groups<SymbolId>,
    pub state_labels: Groups<Option<LabelId>>,
    pub labels: Arc<Labels>,
    /// For each coarse symbol, the number of its first string among those of all; and then their number.
    pub first_strings: Vec<u32>,
    /// It has one state.
    pub start: u32,
    /// The symbol whose states are the grammars of an ensemble.
    pub ensemble: Option<u32>,
    pub rules: Numbered<CoarseRule>,
    pub left_sides: Numbered<Strings>,
    /// The weights with one state for each symbol, and those of the user's grammar.
    pub coarse: Blocks,
    pub fine: Blocks,
    /// See [`PrunedForest::unary_grammar`](super::PrunedForest::unary_grammar).
    pub unary_grammar: Lowered,
}

/// A symbol's coarse symbol, and its number among the states of that.
type CoarseState = (u32, u16);

impl Projection {
    /// `None` if a symbol has too many states or several labels, or if a weight is beyond single precision.
    pub fn new(binary: &BinaryGrammar, budget: &Budget) -> Result<Option<Self>> {
        let rules = binary.rules();
        // Each rule is in a list, and then in its block.
        budget.check(2 * rules.rules.len() * size::in_vec::<StateRule>())?;
        let Some((labels, symbol_labels)) = symbol_labels(binary) else { return Ok(None) };
        let Some((coarse_states, states)) = merge_symbols(rules) else { return Ok(None) };
        let Some(projected) = ProjectedRules::new(rules, &coarse_states) else { return Ok(None) };
        budget.check(0)?;

        let shares = state_shares(rules, &states);
        let state_counts = (0..states.len()).map(|symbol| states.of(symbol).len()).collect();
        let fine = Blocks::new(
            state_counts,
            Groups::new(
                projected.coarse.len(),
                projected.phrasal.iter().map(|&(block, rule)| (block as usize, rule)),
            ),
            Groups::new(
                rules.words.len(),
                projected.lexical.iter().map(|&(word, rule)| (word.index(), rule)),
            ),
        );
        let coarse = coarse_weights(&fine, &projected.coarse, &shares, rules.words.len());
        budget.check(0)?;

        let mut first_strings = vec![0];
        for symbol in 0..states.len() {
            first_strings.push(first_strings[symbol] + rules[states.of(symbol)[0]].fanout as u32);
        }
        let labelled =
            coarse_states.iter().zip(&symbol_labels).map(|(&(coarse, _), &label)| (coarse as usize, label));
        let is_member = |&symbol: &usize| rules[states.of(symbol)[0]].name.starts_with(ENSEMBLE_MEMBER);
        Ok(Some(Self {
            state_labels: Groups::new(states.len(), labelled),
            unary_grammar: unary_grammar(rules, &labels, &symbol_labels),
            labels: Arc::new(labels),
            first_strings,
            start: coarse_states[rules.start].0,
            ensemble: (0..states.len()).find(is_member).map(|symbol| symbol as u32),
            states,
            rules: projected.coarse,
            left_sides: projected.left_sides,
            coarse,
            fine,
        }))
    }

    /// The number of one of a coarse symbol's strings, among those of all.
    pub fn string(&self, symbol: u32, string: usize) -> usize {
        self.first_strings[symbol as usize] as usize + string
    }

    pub fn string_count(&self) -> usize {
        self.first_strings[self.states.len()] as usize
    }
}

/// The label of each symbol. `None` if the rules of one have several.
fn symbol_labels(binary: &BinaryGrammar) -> Option<(Labels, Vec<Option<LabelId>>)> {
    let rules = binary.rules();
    let mut names = vec![None; rules.symbols.len()];
    for (number, rule) in rules.rules.iter().enumerate() {
        let label = binary.label(RuleId::new(number));
        if *names[rule.head].get_or_insert(label) != label {
            return None;
        }
    }
    let mut labels = Labels::default();
    let numbered = |name: Option<Option<&str>>| Some(LabelId::new(labels.names.insert_full(name??.into()).0));
    let of_symbols = names.into_iter().map(numbered).collect();
    Some((labels, of_symbols))
}

/// The coarse symbol and the state of each symbol, and the states of each coarse one.
fn merge_symbols(rules: &RuleSet) -> Option<(Vec<CoarseState>, Groups<SymbolId>)> {
    let mut is_tag = vec![false; rules.symbols.len()];
    for rule in rules.rules.iter().filter(|rule| rule.children.is_empty()) {
        is_tag[rule.head] = true;
    }
    let mut kinds = Numbered::default();
    let mut counts: Vec<u16> = Vec::new();
    let mut coarse_states = Vec::new();
    for (number, symbol) in rules.symbols.iter().enumerate() {
        let is_start = number == rules.start.index();
        let coarse =
            kinds.insert_full((unmarked_name(&symbol.name), symbol.fanout, is_tag[number], is_start)).0;
        counts.resize(kinds.len(), 0);
        coarse_states.push((coarse as u32, counts[coarse]));
        counts[coarse] = counts[coarse].checked_add(1)?;
    }
    let members = coarse_states
        .iter()
        .enumerate()
        .map(|(number, &(coarse, _))| (coarse as usize, SymbolId::new(number)));
    let states = Groups::new(kinds.len(), members);
    Some((coarse_states, states))
}

/// Each rule with its coarse rule or its word.
#[derive(Default)]
struct ProjectedRules {
    coarse: Numbered<CoarseRule>,
    left_sides: Numbered<Strings>,
    phrasal: Vec<(u32, StateRule)>,
    lexical: Vec<(WordId, WordRule)>,
}

impl ProjectedRules {
    fn new(rules: &RuleSet, coarse_states: &[CoarseState]) -> Option<Self> {
        let mut projected = Self::default();
        // Rules of one shape share their left side, so its address saves hashing its pieces.
        let mut left_sides: Map<*const Vec<_>, u32> = Map::default();
        for (number, rule) in rules.rules.iter().enumerate() {
            let exact = rules.weight(rule);
            let weight = exact.to_f64();
            if !exact.is_zero() && !(weight as f32).is_normal() {
                return None;
            }
            let id = RuleId::new(number);
            let (symbol, state) = coarse_states[rule.head.index()];
            let Some(left) = rule.children.first().map(|child| coarse_states[child.index()]) else {
                projected.lexical.push((rule.words().next()?, WordRule { rule: id, symbol, state, weight }));
                continue;
            };
            let right = rule.children.get(1).map(|child| coarse_states[child.index()]);
            let left_side = *left_sides
                .entry(rule.strings.as_ptr())
                .or_insert_with(|| projected.left_sides.insert_full(rule.strings.clone()).0 as u32);
            let coarse =
                CoarseRule { head: symbol, left: left.0, right: right.map(|right| right.0), left_side };
            let right = right.map_or(0, |right| right.1);
            let rule = StateRule { rule: id, head: state, left: left.1, right, weight: weight as f32 };
            projected.phrasal.push((projected.coarse.insert_full(coarse).0 as u32, rule));
        }
        Some(projected)
    }
}

/// For each coarse symbol, the share of each state among its nodes.
fn state_shares(rules: &RuleSet, states: &Groups<SymbolId>) -> Vec<Vec<f64>> {
    let mut totals = vec![0.0; rules.symbols.len()];
    for rule in &rules.rules {
        totals[rule.head] += rules.weight(rule).to_f64();
    }
    let mut links = Vec::new();
    for rule in &rules.rules {
        let probability = rules.weight(rule).to_f64() / totals[rule.head];
        if probability >= MIN_RULE_PROBABILITY {
            links.extend(rule.children.iter().map(|&child| (rule.head, child, probability)));
        }
    }
    let mut frequencies = vec![MIN_FREQUENCY; rules.symbols.len()];
    let mut level = vec![0.0; rules.symbols.len()];
    level[rules.start] = 1.0;
    for _ in 0..MAX_DEPTH {
        for (frequency, on_level) in frequencies.iter_mut().zip(&level) {
            *frequency += on_level;
        }
        let above = std::mem::replace(&mut level, vec![0.0; rules.symbols.len()]);
        for &(head, child, probability) in &links {
            level[child] += above[head] * probability;
        }
    }
    let shares = |symbol| {
        let total: f64 = states.of(symbol).iter().map(|&state| frequencies[state]).sum();
        states.of(symbol).iter().map(|&state| frequencies[state] / total).collect()
    };
    (0..states.len()).map(shares).collect()
}

fn coarse_weights(fine: &Blocks, rules: &Numbered<CoarseRule>, shares: &[Vec<f64>], words: usize) -> Blocks {
    let phrasal = rules.iter().enumerate().map(|(block, coarse)| {
        let shares = &shares[coarse.head as usize];
        let part = |rule: &StateRule| f64::from(rule.weight) * shares[usize::from(rule.head)];
        let weight = fine.rules.of(block).iter().map(part).sum::<f64>() as f32;
        (block, StateRule { weight, ..StateRule::default() })
    });
    let phrasal: Vec<_> = phrasal.collect();
    let mut lexical = Vec::new();
    let mut tags = Vec::new();
    for word in 0..words {
        tags.clear();
        tags.extend_from_slice(fine.tags(WordId::new(word)));
        tags.sort_by_key(|tag| tag.symbol);
        for states in tags.chunk_by(|one, other| one.symbol == other.symbol) {
            let part = |rule: &WordRule| rule.weight * shares[rule.symbol as usize][usize::from(rule.state)];
            lexical.push((word, WordRule { state: 0, weight: states.iter().map(part).sum(), ..states[0] }));
        }
    }
    Blocks::new(
        vec![1; shares.len()],
        Groups::new(rules.len(), phrasal.iter().copied()),
        Groups::new(words, lexical.iter().copied()),
    )
}

/// A grammar of the labels, with the summed weights of the unary rules between them. Each also has a rule of no words.
fn unary_grammar(rules: &RuleSet, labels: &Labels, of_symbols: &[Option<LabelId>]) -> Lowered {
    let symbol_of = |symbol: SymbolId| of_symbols[symbol.index()].map(|label| SymbolId::new(label.index()));
    let mut weights: OrderedMap<_, _> =
        (0..labels.names.len()).map(|label| ((SymbolId::new(label), None), Weight::ONE)).collect();
    for rule in rules.rules.iter().filter(|rule| rule.children.len() == 1) {
        if let (Some(upper), lower @ Some(_)) = (symbol_of(rule.head), symbol_of(rule.children[0])) {
            let sum = weights.entry((upper, lower)).or_insert(Weight::ZERO);
            *sum = *sum + rules.weight(rule);
        }
    }
    let mut unary_grammar = RuleSet::default();
    for name in &labels.names {
        unary_grammar.add_symbol(name, 1);
    }
    unary_grammar.start = symbol_of(rules.start).unwrap_or_else(|| unary_grammar.add_symbol("", 1));
    for ((head, child), weight) in weights {
        let place = rules.rules[0].place.clone();
        let strings = vec![child.iter().map(|_| Piece::child(0, 0)).collect()].into();
        unary_grammar.add_weighted_rule(head, child.into_iter().collect(), strings, weight, place);
    }
    Lowered { rules: unary_grammar, front_end: Arc::new(Unwritten) }
}
