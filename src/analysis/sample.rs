//! Sampling: random strings, each as likely as its weight, among those of the wanted lengths.
//!
//! There are two methods, with the same distribution:
//!
//! - The recursive method draws a length, and then a derivation of that length, from a [table](ByLength). Making the
//!   table takes time quadratic in the maximum length.
//! - Rejection sampling draws rules from the top down, and starts again if the string is too long or too short.
//!
//! The table is made at once if it is cheap, and otherwise only after many draws were too long. If many are too short,
//! a table with tails is made up to the minimum length, and every draw from it is long enough.

use super::{Lengths, by_length::ByLength, normalise::Probabilistic};
use crate::{
    Error, Result,
    limits::{Budget, Countdown, size},
    rules::{Derivation, RuleId, RuleSet, WordId},
};

/// Without a limit of the caller's, a sample may be this much longer than the shortest string. Some finite total
/// weights have an infinite mean length.
const DEFAULT_MAX_SURPLUS: usize = 10_000;
/// A table that takes no more products than this is made at once, so that no draw is rejected for its length.
const MAX_CHEAP_TABLE_PRODUCTS: f64 = 1e7;
/// A larger table could never be finished: it takes 10¹⁴ products for each binary rule.
const MAX_TABLE_SURPLUS: usize = 1 << 24;
/// How many rules rejected draws may apply before a table is made. Most samples need few draws, and so no table.
const MAX_REJECTED_STEPS: usize = 1_000_000;
/// Rules to apply for one sample, beyond two for each word that it may have, before giving up. Without it, a grammar
/// whose draws are nearly all rejected would never end.
const MAX_STEPS: usize = 20_000_000;

/// What is wanted of each draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sampled {
    Strings,
    /// The table is meant for grammars without empty derivations and cycles. Whole derivations keep those, so they use it
    /// only if they have a minimum length.
    Derivations,
}

pub(crate) struct Sampler {
    sampled: Sampled,
    grammar: Probabilistic,
    /// Each symbol's rules, each with the probability of it or an earlier one.
    choices: Vec<Vec<(RuleId, f64)>>,
    /// For each rule, how many words it adds to the fewest that its head could have had.
    surpluses: Vec<usize>,
    /// The words of the shortest string. Surpluses are counted from here.
    shortest_length: usize,
    min_surplus: usize,
    max_surplus: usize,
    /// Whether `max_surplus` is the caller's own limit.
    has_limit: bool,
    /// Rules applied in draws that ended too short, over all samples.
    steps_too_short: usize,
    table: Option<ByLength>,
    random: fastrand::Rng,
}

/// The work on one sample.
struct Attempts<'b> {
    /// The rules of the current draw.
    preorder: Vec<RuleId>,
    steps: usize,
    max_steps: usize,
    countdown: Countdown,
    budget: &'b Budget,
}

impl Attempts<'_> {
    fn apply(&mut self, rule: RuleId) -> Result<()> {
        self.preorder.push(rule);
        self.steps += 1;
        if self.countdown.is_due(1) {
            self.budget.check(self.preorder.len() * size::DERIVATION_NODE)?;
        }
        if self.steps > self.max_steps {
            return Err(Error::no_sample(format!("no sample came up in {} steps", self.max_steps)));
        }
        Ok(())
    }
}

impl Sampler {
    pub fn new(
        rules: &RuleSet,
        sampled: Sampled,
        seed: u64,
        max_words: Option<usize>,
        budget: &Budget,
    ) -> Result<Self> {
        let nothing = |why: &str| Err(Error::no_sample(format!("there is nothing to sample: {why}")));
        let lengths = Lengths::new(rules);
        if lengths.inside(rules.start).is_none() {
            return nothing("the language is empty");
        }
        let grammar = match sampled {
            Sampled::Strings => Probabilistic::new(rules, &lengths, budget)?,
            Sampled::Derivations => Probabilistic::of_whole_rules(rules, &lengths, budget)?,
        };
        let rules = &grammar.rules;
        let lengths = Lengths::new(rules);
        let Some(shortest_length) = lengths.inside(rules.start) else {
            return nothing("every derivation weighs 0");
        };
        let Some(max_surplus) =
            max_words.map_or(Some(DEFAULT_MAX_SURPLUS), |max_words| max_words.checked_sub(shortest_length))
        else {
            return nothing(&format!("the shortest string has {shortest_length} words"));
        };

        let mut choices = vec![Vec::<(RuleId, f64)>::new(); rules.symbols.len()];
        let mut surpluses = Vec::new();
        for (at, rule) in rules.rules.iter().enumerate() {
            let choices = &mut choices[rule.head.index()];
            let earlier = choices.last().map_or(0.0, |&(_, up_to)| up_to);
            choices.push((RuleId::new(at), earlier + grammar.probabilities[at].to_f64()));
            surpluses.push(lengths.of_rule(rule) - lengths.inside(rule.head).unwrap_or(0));
        }
        let is_cheap = sampled == Sampled::Strings
            && max_words.is_some()
            && ByLength::cost(&grammar, max_surplus) <= MAX_CHEAP_TABLE_PRODUCTS;
        let table = is_cheap.then(|| ByLength::new(&grammar, &surpluses, max_surplus, budget)).transpose()?;
        let random = fastrand::Rng::with_seed(seed);
        Ok(Self {
            sampled,
            grammar,
            choices,
            surpluses,
            shortest_length,
            min_surplus: 0,
            max_surplus,
            has_limit: max_words.is_some(),
            steps_too_short: 0,
            table,
            random,
        })
    }

    /// From now on, draws no string of fewer than `words`.
    pub fn require_words(&mut self, words: usize, budget: &Budget) -> Result<()> {
        let surplus = words.saturating_sub(self.shortest_length);
        if surplus > MAX_TABLE_SURPLUS {
            return Err(Error::no_sample(format!("a sample of {words} words is too long to draw")));
        }
        if !self.has_limit {
            self.max_surplus = surplus + DEFAULT_MAX_SURPLUS;
            self.table = None;
        } else if surplus > self.max_surplus {
            let max_words = self.shortest_length + self.max_surplus;
            return Err(Error::bad_argument(format!(
                "no string has at least {words} words and at most {max_words}"
            )));
        }
        self.min_surplus = surplus;
        self.table.take_if(|table| table.has_tails());
        if self.table.is_some() || surplus == 0 {
            return Ok(());
        }
        if ByLength::cost(&self.grammar, self.max_surplus) <= MAX_CHEAP_TABLE_PRODUCTS {
            self.make_table(budget)?;
        } else if ByLength::cost(&self.grammar, surplus) <= MAX_CHEAP_TABLE_PRODUCTS {
            self.make_tails(budget)?;
        }
        Ok(())
    }

    fn make_table(&mut self, budget: &Budget) -> Result<()> {
        // The old table is freed first, so that the two are never in memory together.
        self.table = None;
        self.table = Some(ByLength::new(&self.grammar, &self.surpluses, self.max_surplus, budget)?);
        Ok(())
    }

    fn make_tails(&mut self, budget: &Budget) -> Result<()> {
        let table = ByLength::new(&self.grammar, &self.surpluses, self.min_surplus, budget)?;
        self.table = Some(table.with_tails(budget)?);
        Ok(())
    }

    /// Whether the weights have no finite sum, and so were normalised for each symbol first.
    pub fn is_normalised(&self) -> bool {
        self.grammar.normalised
    }

    /// The start symbol's strings.
    pub fn draw(&mut self, budget: &Budget) -> Result<Vec<Vec<WordId>>> {
        let derivation = self.draw_probabilistic(budget)?;
        let rules = &self.grammar.rules;
        Ok((0..rules[rules.start].fanout).map(|string| derivation.words(rules, string)).collect())
    }

    /// The sampler must have been made from `rules`, for [`Sampled::Derivations`].
    pub fn draw_derivation(&mut self, rules: &RuleSet, budget: &Budget) -> Result<Derivation> {
        let drawn = self.draw_probabilistic(budget)?;
        let preorder: Vec<_> = (0..drawn.len()).map(|node| self.grammar.origins[drawn.rule(node)]).collect();
        Ok(Derivation::new(rules, &preorder))
    }

    fn draw_probabilistic(&mut self, budget: &Budget) -> Result<Derivation> {
        budget.check(self.shortest_length.saturating_mul(size::in_vec::<WordId>()))?;
        let max_words = self.shortest_length.saturating_add(self.max_surplus);
        let max_steps = MAX_STEPS.saturating_add(max_words.saturating_mul(2));
        let mut attempts =
            Attempts { preorder: Vec::new(), steps: 0, max_steps, countdown: Countdown::default(), budget };
        loop {
            attempts.preorder.clear();
            let surplus = if self.table.is_some() {
                self.draw_by_length(&mut attempts)?
            } else {
                self.draw_top_down(&mut attempts)?
            };
            if surplus < self.min_surplus {
                self.steps_too_short += attempts.preorder.len();
                if self.steps_too_short > MAX_REJECTED_STEPS {
                    self.make_tails(budget)?;
                    attempts.steps = 0;
                }
                continue;
            }
            if surplus > self.max_surplus {
                let may_use_table = self.sampled == Sampled::Strings || self.min_surplus > 0;
                if may_use_table
                    && attempts.steps > MAX_REJECTED_STEPS
                    && self.max_surplus <= MAX_TABLE_SURPLUS
                {
                    self.make_table(budget)?;
                }
                continue;
            }
            let rules = &self.grammar.rules;
            let words: usize = attempts.preorder.iter().map(|&rule| rules[rule].words().count()).sum();
            budget
                .check(attempts.preorder.len() * size::DERIVATION_NODE + words * size::in_vec::<WordId>())?;
            let derivation = Derivation::new(rules, &attempts.preorder);
            if keeps_span_limits(rules, &derivation) {
                return Ok(derivation);
            }
        }
    }

    /// Gives the surplus of the draw. The draw is abandoned once that is above the maximum.
    fn draw_by_length(&mut self, attempts: &mut Attempts) -> Result<usize> {
        let table = self.table.as_ref().expect("a table has been made");
        let _held = attempts.budget.hold(table.bytes())?;
        let goal = table.draw_goal(self.grammar.rules.start.index(), self.min_surplus, &mut self.random);
        let mut open = vec![goal.ok_or_else(|| self.none_of_that_length())?];
        let mut surplus = 0usize;
        while let Some(goal) = open.pop().filter(|_| surplus <= self.max_surplus) {
            if let Some(rule) = table.expand(goal, &mut open, &mut self.random) {
                attempts.apply(rule)?;
                surplus = surplus.saturating_add(self.surpluses[rule.index()]);
            }
        }
        Ok(surplus)
    }

    fn none_of_that_length(&self) -> Error {
        let [min_words, max_words] =
            [self.min_surplus, self.max_surplus].map(|surplus| self.shortest_length.saturating_add(surplus));
        let words = if min_words == max_words {
            min_words.to_string()
        } else {
            format!("{min_words} to {max_words}")
        };
        Error::no_sample(format!("there is nothing to sample: no string of any weight has {words} words"))
    }

    /// Gives the surplus, as [`Self::draw_by_length`] does.
    fn draw_top_down(&mut self, attempts: &mut Attempts) -> Result<usize> {
        let rules = &self.grammar.rules;
        let mut open = vec![rules.start];
        let mut surplus = 0usize;
        while let Some(symbol) = open.pop() {
            let choices = &self.choices[symbol.index()];
            let last = choices.len() - 1;
            let point = self.random.f64() * choices[last].1;
            let (rule, _) = choices[choices[..last].partition_point(|&(_, up_to)| up_to <= point)];
            attempts.apply(rule)?;
            surplus = surplus.saturating_add(self.surpluses[rule.index()]);
            if surplus > self.max_surplus {
                break;
            }
            open.extend(rules[rule].children.iter().rev());
        }
        Ok(surplus)
    }
}

fn keeps_span_limits(rules: &RuleSet, derivation: &Derivation) -> bool {
    (0..derivation.len()).all(|node| {
        rules[rules[derivation.rule(node)].head]
            .max_span
            .is_none_or(|max_span| derivation.spans(node)[0].len() <= max_span)
    })
}
