//! A grammar with the same distribution of strings as another, whose weights are the chances of its rules.
//!
//! A rule's chance is the share that it has in its head's total. Parts of a derivation that leave no trace in the
//! string, and could be of any size, are then taken in one step:
//!
//! ```text
//! S -> E A [1]                              S -> A [1]
//! E -> E E [0.5] | [0.5]                    A -> A' [1]
//! A -> A [0.999999] | 'a' [0.000001]        A' -> 'a' [1]
//! ```

use super::{Lengths, totals::SymbolTotals};
use crate::{
    Result,
    limits::Budget,
    rules::{Piece, Rule, RuleSet, SymbolId},
    tables::{Groups, components},
    values::Solver,
    weight::Weight,
};

/// A cycle that is expected to go round less often than this is simply followed.
const MANY_TURNS: f64 = 1000.0;
/// Cutting a cycle short takes a rule for each pair of its symbols.
const LARGEST_CYCLE: usize = 1000;

pub(super) struct Chances {
    /// Each is of use, and has a chance above zero. Words keep their numbers, but are not listed.
    pub rules: RuleSet,
    pub of_rules: Vec<Weight>,
    /// The weights had no finite sum, and so were normalised for each symbol first.
    pub normalised: bool,
}

impl Chances {
    pub fn new(original: &RuleSet, lengths: &Lengths, budget: &Budget) -> Result<Self> {
        let mut weights = lengths.useful_weights(original);
        let mut totals = SymbolTotals::new(original, &weights, budget)?;
        let normalised = !totals.of_symbol(original.start).is_finite();
        if normalised {
            normalise(original, &mut weights);
            totals = SymbolTotals::new(original, &weights, budget)?;
        }
        let rules =
            RuleSet { symbols: original.symbols.clone(), start: original.start, ..RuleSet::default() };
        let mut chances = Self { rules, of_rules: Vec::new(), normalised };
        for (rule, weight) in original.rules.iter().zip(weights) {
            let total = totals.of_symbol(rule.head);
            if !total.is_zero() {
                chances.add(rule.clone(), totals.of_rule(rule, weight) / total);
            }
        }
        chances.drop_silent_children();
        chances.shorten_slow_cycles(budget)?;
        Ok(chances)
    }

    fn add(&mut self, rule: Rule, chance: Weight) {
        if !chance.is_zero() {
            self.rules.add_rule(Rule { production: None, ..rule });
            self.of_rules.push(chance);
        }
    }

    /// Leaves out of each rule the children that never yield a word.
    fn drop_silent_children(&mut self) {
        let speaks = self.speaking_symbols();
        for rule in &mut self.rules.rules {
            if rule.children.iter().all(|child| speaks[child.index()]) {
                continue;
            }
            let mut new_numbers = Vec::new();
            for child in std::mem::take(&mut rule.children) {
                new_numbers.push(speaks[child.index()].then_some(rule.children.len()));
                rule.children.extend(speaks[child.index()].then_some(child));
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
    fn speaking_symbols(&self) -> Vec<bool> {
        let rules = &self.rules.rules;
        let parents =
            rules.iter().flat_map(|rule| rule.children.iter().map(|child| (child.index(), rule.head)));
        let parents = Groups::new(self.rules.symbols.len(), parents);
        let mut speaks = vec![false; self.rules.symbols.len()];
        let with_words = rules.iter().filter(|rule| rule.words().next().is_some());
        let mut found: Vec<SymbolId> = with_words.map(|rule| rule.head).collect();
        while let Some(symbol) = found.pop() {
            if !std::mem::replace(&mut speaks[symbol.index()], true) {
                found.extend(parents.of(symbol.index()));
            }
        }
        speaks
    }

    /// Finds the sets of symbols that copy each other's strings.
    fn shorten_slow_cycles(&mut self, budget: &Budget) -> Result<()> {
        let symbols = self.rules.symbols.len();
        let heads = self.rules.rules.iter().enumerate().map(|(at, rule)| (rule.head.index(), at));
        let by_head = Groups::new(symbols, heads);
        let copies =
            self.rules.rules.iter().filter_map(|rule| Some((rule.head.index(), copied(rule)?.index())));
        for mut members in components(symbols, copies) {
            if members.len() <= LARGEST_CYCLE {
                members.sort_unstable();
                self.shorten_cycle(&members, &by_head, budget)?;
            }
        }
        let rules = std::mem::take(&mut self.rules.rules);
        for (rule, chance) in rules.into_iter().zip(std::mem::take(&mut self.of_rules)) {
            self.add(rule, chance);
        }
        Ok(())
    }

    /// Each member gets a twin with the rules that leave the cycle, and goes straight to one of the twins.
    fn shorten_cycle(&mut self, members: &[usize], by_head: &Groups<usize>, budget: &Budget) -> Result<()> {
        let mut turns = Vec::new();
        let mut exits = Vec::new();
        for (from, &member) in members.iter().enumerate() {
            for &at in by_head.of(member) {
                match copied(&self.rules.rules[at]).and_then(|to| members.binary_search(&to.index()).ok()) {
                    Some(to) => turns.push((from, to, at)),
                    None => exits.push((from, at)),
                }
            }
        }
        let Some(&(_, _, a_turn)) = turns.first() else { return Ok(()) };
        let entries = turns.iter().map(|&(from, to, at)| (from, to, self.of_rules[at]));
        let solver = Solver::new(members.len(), entries, budget)?;
        let mut visits = vec![Weight::ONE; members.len()];
        solver.solve(&mut visits);
        if visits.iter().all(|visits| visits.to_f64() < MANY_TURNS) {
            return Ok(());
        }

        let copy = self.rules.rules[a_turn].clone();
        turns.iter().for_each(|&(_, _, at)| self.of_rules[at] = Weight::ZERO);
        for exits in exits.chunk_by(|a, b| a.0 == b.0) {
            let (from, _) = exits[0];
            let twin = SymbolId::new(self.rules.symbols.len());
            self.rules.symbols.push(self.rules.symbols[members[from]].clone());
            let leaving = exits.iter().fold(Weight::ZERO, |sum, &(_, at)| sum + self.of_rules[at]);
            for &(_, at) in exits {
                self.rules.rules[at].head = twin;
                self.of_rules[at] = self.of_rules[at] / leaving;
            }
            let mut leaves_here = vec![Weight::ZERO; members.len()];
            leaves_here[from] = leaving;
            solver.solve(&mut leaves_here);
            for (&member, chance) in members.iter().zip(leaves_here) {
                let children = std::iter::once(twin).collect();
                self.add(Rule { head: SymbolId::new(member), children, ..copy.clone() }, chance);
            }
        }
        Ok(())
    }
}

/// The rule's one child, if the head has just that child's strings, in the same order.
fn copied(rule: &Rule) -> Option<SymbolId> {
    let &[child] = &rule.children[..] else { return None };
    let mut strings = rule.strings.iter().enumerate();
    strings.all(|(string, pieces)| pieces[..] == [Piece::child(0, string)]).then_some(child)
}

fn normalise(rules: &RuleSet, weights: &mut [Weight]) {
    let mut sums = vec![Weight::ZERO; rules.symbols.len()];
    for (rule, &weight) in rules.rules.iter().zip(&*weights) {
        sums[rule.head.index()] = sums[rule.head.index()] + weight;
    }
    for (rule, weight) in rules.rules.iter().zip(weights) {
        *weight = *weight / sums[rule.head.index()];
    }
}
