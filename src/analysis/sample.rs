//! Random derivations, each as likely as its weight.

use super::{Lengths, totals::Totals};
use crate::{
    Error, Result,
    limits::Budget,
    rules::{Derivation, RuleId, RuleSet, SymbolId},
    weight::Weight,
};

/// Without a limit of the caller's, a sample may be this much longer than the shortest string. Some finite total
/// weights have an infinite mean length.
const SPARE_WORDS: usize = 10_000;
/// Rules to apply, over all the attempts at one sample, before giving up.
const PATIENCE: usize = 20_000_000;
const STEPS_BETWEEN_CHECKS: usize = 1 << 14;
/// About what a derivation spends on each rule.
const NODE_BYTES: usize = 80;

pub(crate) struct Sampler {
    /// Each symbol's rules.
    choices: Vec<Vec<Choice>>,
    most_words: usize,
    least_words: usize,
    random: fastrand::Rng,
    /// The weights have no finite sum, and so were normalised for each symbol first.
    pub normalised: bool,
}

#[derive(Clone, Copy)]
struct Choice {
    rule: RuleId,
    /// The probability of this rule or an earlier one.
    up_to: f64,
    /// How many words it adds to the fewest that its head could have had.
    extra_words: usize,
}

impl Sampler {
    pub fn new(rules: &RuleSet, seed: u64, most_words: Option<usize>, budget: &Budget) -> Result<Self> {
        let lengths = Lengths::new(rules);
        let Some(least_words) = lengths.inside(rules.start) else {
            return Err(Error::Unsupported("there is nothing to sample: the language is empty".into()));
        };
        let most_words = most_words.unwrap_or(least_words.saturating_add(SPARE_WORDS));
        if least_words > most_words {
            return Err(Error::Unsupported(format!(
                "there is nothing to sample: the shortest string has {least_words} words"
            )));
        }
        let mut weights = vec![Weight::ZERO; rules.rules.len()];
        lengths.useful(rules).for_each(|(at, rule)| weights[at] = rules.weight(rule));
        let mut totals = Totals::new(rules, &weights, budget)?;
        let normalised = !totals.of_symbol(rules.start).is_finite();
        if normalised {
            normalise(rules, &mut weights);
            totals = Totals::new(rules, &weights, budget)?;
        }
        if totals.of_symbol(rules.start).is_zero() {
            return Err(Error::Unsupported("there is nothing to sample: every derivation weighs 0".into()));
        }

        let mut choices = vec![Vec::<Choice>::new(); rules.symbols.len()];
        for (at, rule) in lengths.useful(rules) {
            let share = (totals.of_rule(rule, weights[at]) / totals.of_symbol(rule.head)).to_f64();
            let choices = &mut choices[rule.head.index()];
            if share > 0.0 {
                let up_to = choices.last().map_or(0.0, |last| last.up_to) + share;
                let extra_words = lengths.of_rule(rule) - lengths.inside(rule.head).unwrap_or(0);
                choices.push(Choice { rule: RuleId::new(at), up_to, extra_words });
            }
        }
        Ok(Self { choices, most_words, least_words, random: fastrand::Rng::with_seed(seed), normalised })
    }

    /// Draws until a derivation is within the limits on length, which leaves the odds among those as they are.
    pub fn draw(&mut self, rules: &RuleSet, budget: &Budget) -> Result<Derivation> {
        let (mut preorder, mut open, mut words) = (Vec::new(), Vec::new(), 0usize);
        for step in 0..PATIENCE {
            if step % STEPS_BETWEEN_CHECKS == 0 {
                budget.check(preorder.len() * NODE_BYTES)?;
            }
            let symbol = open.pop().unwrap_or_else(|| {
                preorder.clear();
                words = self.least_words;
                rules.start
            });
            let choice = self
                .choose(symbol)
                .filter(|choice| words.saturating_add(choice.extra_words) <= self.most_words);
            let Some(choice) = choice else {
                open.clear();
                continue;
            };
            words += choice.extra_words;
            preorder.push(choice.rule);
            open.extend(rules[choice.rule].children.iter().rev());
            if open.is_empty() {
                let derivation = Derivation::new(rules, &preorder);
                if keeps_span_limits(rules, &derivation) {
                    return Ok(derivation);
                }
            }
        }
        let most = self.most_words;
        Err(Error::Unsupported(format!("no sample of at most {most} words came up in {PATIENCE} steps")))
    }

    fn choose(&mut self, symbol: SymbolId) -> Option<Choice> {
        let choices = &self.choices[symbol.index()];
        let point = self.random.f64() * choices.last()?.up_to;
        choices.get(choices.partition_point(|choice| choice.up_to <= point)).copied()
    }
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

fn keeps_span_limits(rules: &RuleSet, derivation: &Derivation) -> bool {
    (0..derivation.len()).all(|node| {
        rules[rules[derivation.rule(node)].head]
            .max_span
            .is_none_or(|most| derivation.spans(node)[0].len() <= most)
    })
}
