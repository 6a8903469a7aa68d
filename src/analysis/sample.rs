//! Random strings, each as likely as its weight, among those that are short enough.
//!
//! A string's length is drawn first, and then a derivation of that length, from a [table](ByLength). The table is
//! quadratic in the longest length. So under a generous limit, rules are drawn without regard to it, and a draw that
//! grows too long is begun again; the table is made only if that keeps happening. The distribution is the same.

use super::{Lengths, by_length::ByLength, chances::Chances};
use crate::{
    Error, Result,
    limits::Budget,
    rules::{Derivation, RuleId, RuleSet, WordId},
};

/// Without a limit of the caller's, a sample may be this much longer than the shortest string. Some finite total
/// weights have an infinite mean length.
const SPARE_WORDS: usize = 10_000;
/// A table that takes no more products than this is made at once.
const CHEAP_TABLE: f64 = 1e7;
/// A table with a longer side could never be finished.
const LONGEST_TABLE: usize = 1 << 24;
/// Rules to apply in draws that grow too long, for one sample, before the table is made after all.
const WASTE: usize = 1_000_000;
/// Rules to apply for one sample, beyond two for each word that it may have, before giving up.
const PATIENCE: usize = 20_000_000;
const STEPS_BETWEEN_CHECKS: usize = 1 << 10;
/// About what a derivation spends on each rule, in vectors that grow by doubling.
const NODE_BYTES: usize = 160;
const WORD_BYTES: usize = 2 * size_of::<WordId>();

pub(crate) struct Sampler {
    chances: Chances,
    /// Each symbol's rules, each with the probability of it or an earlier one.
    choices: Vec<Vec<(RuleId, f64)>>,
    /// For each rule, how many words it adds to the fewest that its head could have had.
    surpluses: Vec<usize>,
    least_words: usize,
    most_surplus: usize,
    table: Option<ByLength>,
    random: fastrand::Rng,
}

/// The work on one sample.
struct Attempts<'b> {
    /// The rules of the draw at hand.
    preorder: Vec<RuleId>,
    steps: usize,
    most_steps: usize,
    budget: &'b Budget,
}

impl Attempts<'_> {
    fn apply(&mut self, rule: RuleId) -> Result<()> {
        self.preorder.push(rule);
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            self.budget.check(self.preorder.len() * NODE_BYTES)?;
        }
        if self.steps > self.most_steps {
            return Err(Error::no_sample(format!("no sample came up in {} steps", self.most_steps)));
        }
        Ok(())
    }
}

impl Sampler {
    pub fn new(rules: &RuleSet, seed: u64, most_words: Option<usize>, budget: &Budget) -> Result<Self> {
        let nothing = |why: &str| Err(Error::no_sample(format!("there is nothing to sample: {why}")));
        let lengths = Lengths::new(rules);
        if lengths.inside(rules.start).is_none() {
            return nothing("the language is empty");
        }
        let chances = Chances::new(rules, &lengths, budget)?;
        let rules = &chances.rules;
        let lengths = Lengths::new(rules);
        let Some(least_words) = lengths.inside(rules.start) else {
            return nothing("every derivation weighs 0");
        };
        let Some(most_surplus) = most_words.map_or(Some(SPARE_WORDS), |most| most.checked_sub(least_words))
        else {
            return nothing(&format!("the shortest string has {least_words} words"));
        };

        let mut choices = vec![Vec::<(RuleId, f64)>::new(); rules.symbols.len()];
        let mut surpluses = Vec::new();
        for (at, rule) in rules.rules.iter().enumerate() {
            let choices = &mut choices[rule.head.index()];
            let earlier = choices.last().map_or(0.0, |&(_, up_to)| up_to);
            choices.push((RuleId::new(at), earlier + chances.of_rules[at].to_f64()));
            surpluses.push(lengths.of_rule(rule) - lengths.inside(rule.head).unwrap_or(0));
        }
        let is_cheap = most_words.is_some() && ByLength::cost(&chances, most_surplus) <= CHEAP_TABLE;
        let table =
            is_cheap.then(|| ByLength::new(&chances, &surpluses, most_surplus, budget)).transpose()?;
        let random = fastrand::Rng::with_seed(seed);
        Ok(Self { chances, choices, surpluses, least_words, most_surplus, table, random })
    }

    /// Whether the weights have no finite sum, and so were normalised for each symbol first.
    pub fn is_normalised(&self) -> bool {
        self.chances.normalised
    }

    /// The start symbol's strings.
    pub fn draw(&mut self, budget: &Budget) -> Result<Vec<Vec<WordId>>> {
        budget.check(self.least_words.saturating_mul(WORD_BYTES))?;
        let most_words = self.least_words.saturating_add(self.most_surplus);
        let most_steps = PATIENCE.saturating_add(most_words.saturating_mul(2));
        let mut attempts = Attempts { preorder: Vec::new(), steps: 0, most_steps, budget };
        loop {
            attempts.preorder.clear();
            if self.table.is_some() {
                self.draw_by_length(&mut attempts)?;
            } else if !self.draw_freely(&mut attempts)? {
                if attempts.steps > WASTE && self.most_surplus <= LONGEST_TABLE {
                    self.table =
                        Some(ByLength::new(&self.chances, &self.surpluses, self.most_surplus, budget)?);
                }
                continue;
            }
            let rules = &self.chances.rules;
            let words: usize = attempts.preorder.iter().map(|&rule| rules[rule].words().count()).sum();
            budget.check(attempts.preorder.len() * NODE_BYTES + words * WORD_BYTES)?;
            let derivation = Derivation::new(rules, &attempts.preorder);
            if keeps_span_limits(rules, &derivation) {
                let strings = 0..rules[rules.start].fanout;
                return Ok(strings.map(|string| derivation.words(rules, string)).collect());
            }
        }
    }

    fn draw_by_length(&mut self, attempts: &mut Attempts) -> Result<()> {
        let Some(table) = &self.table else { return Ok(()) };
        let _held = attempts.budget.hold(table.bytes())?;
        let mut open = vec![table.draw_goal(self.chances.rules.start.index(), &mut self.random)];
        while let Some(goal) = open.pop() {
            if let Some(rule) = table.expand(goal, &mut open, &mut self.random) {
                attempts.apply(rule)?;
            }
        }
        Ok(())
    }

    /// Gives whether the draw was short enough.
    fn draw_freely(&mut self, attempts: &mut Attempts) -> Result<bool> {
        let rules = &self.chances.rules;
        let mut open = vec![rules.start];
        let mut surplus = 0usize;
        while let Some(symbol) = open.pop() {
            let choices = &self.choices[symbol.index()];
            let last = choices.len() - 1;
            let point = self.random.f64() * choices[last].1;
            let (rule, _) = choices[choices[..last].partition_point(|&(_, up_to)| up_to <= point)];
            attempts.apply(rule)?;
            surplus = surplus.saturating_add(self.surpluses[rule.index()]);
            if surplus > self.most_surplus {
                return Ok(false);
            }
            open.extend(rules[rule].children.iter().rev());
        }
        Ok(true)
    }
}

fn keeps_span_limits(rules: &RuleSet, derivation: &Derivation) -> bool {
    (0..derivation.len()).all(|node| {
        rules[rules[derivation.rule(node)].head]
            .max_span
            .is_none_or(|most| derivation.spans(node)[0].len() <= most)
    })
}
