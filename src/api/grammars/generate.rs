//! Strings from a grammar: all of them, or random ones.

use std::{fmt, time::Duration};

use crate::{
    Grammar, Limits, Result, Sentence,
    analysis::{Enumeration, Sampler},
    limits::Budget,
    rules::{RuleSet, WordId},
};

/// What a sentence spends on a word beyond its letters, with as much again for whoever prints it.
const WORD_BYTES: usize = 128;
/// How often the letters are then held: in the sentence, and in the printer's copy and its growing text.
const COPIES: usize = 4;

/// The strings of [`Grammar::generate`]. It ends after an error.
pub struct Generated {
    grammar: Grammar,
    enumeration: Option<Enumeration>,
    /// In reverse order.
    ready: Vec<Vec<Vec<WordId>>>,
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
        let budget = Budget::start(limits);
        let enumeration = Some(Enumeration::new(&self.lowered_within(&budget)?.rules, max_words, &budget)?);
        Ok(Generated {
            grammar: self.clone(),
            enumeration,
            ready: Vec::new(),
            limits: limits.clone(),
            spent: budget.spent(),
        })
    }

    /// Random strings, each as likely as its weight, and the same for the same `seed`.
    ///
    /// None is longer than `max_words`, which by default is 10,000 more than the shortest string has. The `limits`
    /// hold for each string.
    pub fn sample(&self, seed: u64, max_words: Option<usize>, limits: &Limits) -> Result<Samples> {
        let budget = Budget::start(limits);
        let sampler = Sampler::new(&self.lowered_within(&budget)?.rules, seed, max_words, &budget)?;
        Ok(Samples { grammar: self.clone(), sampler, limits: limits.clone() })
    }
}

impl Generated {
    fn advance(&mut self) -> Result<Option<Sentence>> {
        let Some(mut enumeration) = self.enumeration.take() else { return Ok(None) };
        let rules = &self.grammar.lowered()?.rules;
        let budget = Budget::start(&self.limits).resumed(self.spent);
        if self.ready.is_empty() {
            self.ready = enumeration.next_batch(&budget)?;
            self.ready.sort_unstable_by(|a, b| spelled(rules, b).cmp(spelled(rules, a)));
        }
        let Some(strings) = self.ready.pop() else { return Ok(None) };
        let _held = budget.hold(enumeration.bytes())?;
        let sentence = sentence(rules, &strings, &budget)?;
        self.enumeration = Some(enumeration);
        self.spent = budget.spent();
        Ok(Some(sentence))
    }
}

impl Iterator for Generated {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl Samples {
    /// Whether the weights of all derivations have no finite sum, as in most recursive grammars without weights.
    /// Those of each nonterminal's rules are then scaled to add up to 1 first.
    pub fn is_normalised(&self) -> bool {
        self.sampler.is_normalised()
    }

    fn draw(&mut self) -> Result<Sentence> {
        let budget = Budget::start(&self.limits);
        let strings = self.sampler.draw(&budget)?;
        sentence(&self.grammar.lowered()?.rules, &strings, &budget)
    }
}

impl Iterator for Samples {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.draw())
    }
}

/// The words of all the strings, each string ended by an empty word.
fn spelled<'a>(rules: &'a RuleSet, strings: &'a [Vec<WordId>]) -> impl Iterator<Item = &'a str> {
    strings.iter().flat_map(|words| words.iter().map(|&word| &rules[word]).chain([""]))
}

fn sentence(rules: &RuleSet, strings: &[Vec<WordId>], budget: &Budget) -> Result<Sentence> {
    budget.check(spelled(rules, strings).map(|word| WORD_BYTES + COPIES * word.len()).sum())?;
    let words = |string: usize| strings[string].iter().map(|&word| &rules[word]);
    Ok(if rules.synchronous { Sentence::pair(words(0), words(1)) } else { Sentence::new(words(0)) })
}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generated").finish_non_exhaustive()
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").field("is_normalised", &self.is_normalised()).finish_non_exhaustive()
    }
}
