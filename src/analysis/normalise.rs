//! Renormalisation: a probabilistic grammar with the same distribution of strings as a weighted one (Abney, McAllester
//! and Pereira 1999; Chi 1999).
//!
//! A rule's probability is its weight, times the partition functions of its children, over that of its head. Empty
//! derivations and unary cycles do not show in the string and can be of any size, so each is replaced by one step:
//!
//! ```text
//! S -> E A [1]                              S -> A [1]
//! E -> E E [0.5] | [0.5]                    A -> A' [1]
//! A -> A [0.999999] | 'a' [0.000001]        A' -> 'a' [1]
//! ```

use super::{Lengths, partition_function::PartitionFunction};
use crate::{
    Result,
    limits::Budget,
    rules::{Piece, Rule, RuleId, RuleSet, SymbolId},
    tables::{Groups, components, reachable},
    values::Solver,
    weight::Weight,
};

/// A cycle that is expected to go round less often than this is simply followed. At a probability of 0.999999, each
/// sample would take a million steps.
const MIN_EXPECTED_ROUNDS: f64 = 1000.0;
/// Removing a cycle takes a rule for each pair of its symbols: a million at this size.
const MAX_CYCLE_SYMBOLS: usize = 1000;

pub(super) struct Probabilistic {
    /// Each is useful, and has a probability above zero. Words keep their numbers, but are not listed.
    pub rules: RuleSet,
    pub probabilities: Vec<Weight>,
    /// The weights had no finite sum, and so were normalised for each symbol first.
    pub normalised: bool,
    /// For each rule, its number in the original grammar. Only [`Self::of_whole_rules`] has them.
    pub origins: Vec<RuleId>,
}

impl Probabilistic {
    pub fn new(original: &RuleSet, lengths: &Lengths, budget: &Budget) -> Result<Self> {
        let mut grammar = Self { origins: Vec::new(), ..Self::of_whole_rules(original, lengths, budget)? };
        grammar.drop_empty_children();
        grammar.eliminate_slow_cycles(budget)?;
        Ok(grammar)
    }

    /// Keeps empty derivations and cycles as they are, so the distribution of derivations is the same too.
    pub fn of_whole_rules(original: &RuleSet, lengths: &Lengths, budget: &Budget) -> Result<Self> {
        let mut weights = lengths.useful_weights(original);
        let mut totals = PartitionFunction::new(original, &weights, budget)?;
        let normalised = !totals.of_symbol(original.start).is_finite();
        if normalised {
            normalise_locally(original, &mut weights);
            totals = PartitionFunction::new(original, &weights, budget)?;
        }
        let rules =
            RuleSet { symbols: original.symbols.clone(), start: original.start, ..RuleSet::default() };
        let mut grammar = Self { rules, probabilities: Vec::new(), normalised, origins: Vec::new() };
        for (number, (rule, weight)) in original.rules.iter().zip(weights).enumerate() {
            let total = totals.of_symbol(rule.head);
            if !total.is_zero() {
                grammar.add(rule.clone(), totals.of_rule(rule, weight) / total);
                grammar.origins.resize(grammar.probabilities.len(), RuleId::new(number));
            }
        }
        Ok(grammar)
    }

    fn add(&mut self, rule: Rule, probability: Weight) {
        if !probability.is_zero() {
            self.rules.add_rule(Rule { production: None, ..rule });
            self.probabilities.push(probability);
        }
    }

    /// Leaves out of each rule the children that never yield a word.
    fn drop_empty_children(&mut self) {
        let has_words = self.symbols_with_words();
        for rule in &mut self.rules.rules {
            if rule.children.iter().all(|child| has_words[child.index()]) {
                continue;
            }
            let mut new_numbers = Vec::new();
            for child in std::mem::take(&mut rule.children) {
                new_numbers.push(has_words[child.index()].then_some(rule.children.len()));
                rule.children.extend(has_words[child.index()].then_some(child));
            }
            let renumbered = |&piece: &Piece| match piece {
                Piece::Word(_) => Some(piece),
                Piece::Child { child, string } => {
                    Some(Piece::child(new_numbers[usize::from(child)]?, string.into()))
                }
            };
            rule.strings =
                rule.strings.iter().map(|old| old.iter().filter_map(renumbered).collect()).collect();
        }
    }

    /// For each symbol, whether some derivation of it has a word.
    fn symbols_with_words(&self) -> Vec<bool> {
        let rules = &self.rules.rules;
        let with_words = rules.iter().filter(|rule| rule.words().next().is_some());
        let child_to_head = rules
            .iter()
            .flat_map(|rule| rule.children.iter().map(|child| (child.index(), rule.head.index())));
        reachable(self.rules.symbols.len(), with_words.map(|rule| rule.head.index()), child_to_head)
    }

    /// Eliminates each cycle of unary rules that a sample would go round many times.
    fn eliminate_slow_cycles(&mut self, budget: &Budget) -> Result<()> {
        let symbols = self.rules.symbols.len();
        let heads = self.rules.rules.iter().enumerate().map(|(at, rule)| (rule.head.index(), at));
        let by_head = Groups::new(symbols, heads);
        let copies =
            self.rules.rules.iter().filter_map(|rule| Some((rule.head.index(), copied_child(rule)?.index())));
        for mut members in components(symbols, copies) {
            if members.len() <= MAX_CYCLE_SYMBOLS {
                members.sort_unstable();
                self.eliminate_cycle(&members, &by_head, budget)?;
            }
        }
        // Adding the rules again drops those of the cycles, whose probabilities have become zero.
        let rules = std::mem::take(&mut self.rules.rules);
        for (rule, probability) in rules.into_iter().zip(std::mem::take(&mut self.probabilities)) {
            self.add(rule, probability);
        }
        Ok(())
    }

    /// Each member gets a new symbol with the rules that leave the cycle, and goes directly to one of those symbols.
    fn eliminate_cycle(&mut self, members: &[usize], by_head: &Groups<usize>, budget: &Budget) -> Result<()> {
        let mut inner_rules = Vec::new();
        let mut exits = Vec::new();
        for (from, &member) in members.iter().enumerate() {
            for &at in by_head.of(member) {
                match copied_child(&self.rules.rules[at])
                    .and_then(|to| members.binary_search(&to.index()).ok())
                {
                    Some(to) => inner_rules.push((from, to, at)),
                    None => exits.push((from, at)),
                }
            }
        }
        let Some(&(_, _, inner_rule)) = inner_rules.first() else { return Ok(()) };
        let entries = inner_rules.iter().map(|&(from, to, at)| (from, to, self.probabilities[at]));
        let solver = Solver::new(members.len(), entries, budget)?;
        let mut visits = vec![Weight::ONE; members.len()];
        solver.solve(&mut visits);
        if visits.iter().all(|visits| visits.to_f64() < MIN_EXPECTED_ROUNDS) {
            return Ok(());
        }

        let copy = self.rules.rules[inner_rule].clone();
        inner_rules.iter().for_each(|&(_, _, at)| self.probabilities[at] = Weight::ZERO);
        for exits in exits.chunk_by(|a, b| a.0 == b.0) {
            let (from, _) = exits[0];
            let exit_symbol = SymbolId::new(self.rules.symbols.len());
            self.rules.symbols.push(self.rules.symbols[members[from]].clone());
            let leaving = exits.iter().fold(Weight::ZERO, |sum, &(_, at)| sum + self.probabilities[at]);
            for &(_, at) in exits {
                self.rules.rules[at].head = exit_symbol;
                self.probabilities[at] = self.probabilities[at] / leaving;
            }
            let mut leaves_here = vec![Weight::ZERO; members.len()];
            leaves_here[from] = leaving;
            solver.solve(&mut leaves_here);
            for (&member, probability) in members.iter().zip(leaves_here) {
                let children = std::iter::once(exit_symbol).collect();
                self.add(Rule { head: SymbolId::new(member), children, ..copy.clone() }, probability);
            }
        }
        Ok(())
    }
}

/// The rule's one child, if the head has just that child's strings, in the same order.
fn copied_child(rule: &Rule) -> Option<SymbolId> {
    let &[child] = &rule.children[..] else { return None };
    let mut strings = rule.strings.iter().enumerate();
    strings.all(|(string, pieces)| pieces[..] == [Piece::child(0, string)]).then_some(child)
}

/// Makes the weights of each symbol's rules add up to 1.
fn normalise_locally(rules: &RuleSet, weights: &mut [Weight]) {
    let mut sums = vec![Weight::ZERO; rules.symbols.len()];
    for (rule, &weight) in rules.rules.iter().zip(&*weights) {
        sums[rule.head.index()] = sums[rule.head.index()] + weight;
    }
    for (rule, weight) in rules.rules.iter().zip(weights) {
        *weight = *weight / sums[rule.head.index()];
    }
}
