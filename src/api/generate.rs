//! Strings from a grammar: all of them, or random ones.

use std::time::Duration;

use crate::{
    Grammar, Limits, Result, Sentence,
    analysis::{Enumeration, Sampler},
    limits::Budget,
    rules::{RuleSet, WordId},
};

/// The strings of [`Grammar::generate`]. It ends after an error.
pub struct Generated {
    grammar: Grammar,
    enumeration: Option<Enumeration>,
    /// In reverse order.
    ready: Vec<Sentence>,
    limits: Limits,
    spent: Duration,
}

/// The endless strings of [`Grammar::sample`].
pub struct Samples {
    grammar: Grammar,
    sampler: Sampler,
    limits: Limits,
}

impl Grammar {
    /// Every string of at most `max_words`, once each, shortest first, and made only when it is asked for.
    ///
    /// Both sides of a pair count toward its length. The `limits` hold for all the strings together.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Limits};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S 'b' | S S | 'c'", Format::Nltk)?;
    /// let mut strings = Vec::new();
    /// for sentence in grammar.generate(3, &Limits::default())? {
    ///     strings.push(sentence?.words().concat());
    /// }
    /// assert_eq!(strings, ["c", "cc", "acb", "ccc"]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn generate(&self, max_words: usize, limits: &Limits) -> Result<Generated> {
        let enumeration = Some(Enumeration::new(&self.lowered()?.rules, max_words));
        Ok(Generated {
            grammar: self.clone(),
            enumeration,
            ready: Vec::new(),
            limits: limits.clone(),
            spent: Duration::ZERO,
        })
    }

    /// Random strings, each as likely as its weight, and the same for the same `seed`.
    ///
    /// None is longer than `max_words`, which by default is 10,000 more than the shortest string has. The `limits`
    /// hold for each string.
    pub fn sample(&self, seed: u64, max_words: Option<usize>, limits: &Limits) -> Result<Samples> {
        let sampler = Sampler::new(&self.lowered()?.rules, seed, max_words, &Budget::start(limits))?;
        Ok(Samples { grammar: self.clone(), sampler, limits: limits.clone() })
    }
}

impl Generated {
    fn refill(&mut self) -> Result<()> {
        let Some(mut enumeration) = self.enumeration.take() else { return Ok(()) };
        let (rules, budget) = (&self.grammar.lowered()?.rules, Budget::resume(&self.limits, self.spent));
        self.ready.extend(enumeration.next_batch(&budget)?.iter().map(|strings| sentence(rules, strings)));
        self.ready.sort_unstable_by(|a, b| (b.words(), b.target()).cmp(&(a.words(), a.target())));
        (self.enumeration, self.spent) = (Some(enumeration), budget.spent());
        Ok(())
    }
}

impl Iterator for Generated {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        let refilled = if self.ready.is_empty() { self.refill() } else { Ok(()) };
        refilled.map(|()| self.ready.pop()).transpose()
    }
}

impl Samples {
    /// Whether the weights of all derivations have no finite sum, as in most recursive grammars without weights.
    /// Those of each nonterminal's rules are then scaled to add up to 1 first.
    pub fn is_normalised(&self) -> bool {
        self.sampler.normalised
    }

    fn draw(&mut self) -> Result<Sentence> {
        let rules = &self.grammar.lowered()?.rules;
        let derivation = self.sampler.draw(rules, &Budget::start(&self.limits))?;
        let strings: Vec<_> =
            (0..rules[rules.start].fanout).map(|string| derivation.words(rules, string)).collect();
        Ok(sentence(rules, &strings))
    }
}

impl Iterator for Samples {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.draw())
    }
}

fn sentence(rules: &RuleSet, strings: &[Vec<WordId>]) -> Sentence {
    let words = |string: usize| strings[string].iter().map(|&word| &rules[word]);
    if rules.synchronous { Sentence::pair(words(0), words(1)) } else { Sentence::new(words(0)) }
}
