//! Strings from a grammar: all of them, or random ones, or random trees.

use std::{borrow::Cow, fmt, time::Duration};

use crate::{
    Grammar, Limits, Numbered, Result, Sentence, Tree,
    analysis::{Enumeration, Sampled, Sampler},
    formats::is_word_class,
    limits::{Budget, size},
    rules::{Lowered, Rule, RuleSet, WordId},
    tables::Ordered,
    weight::Weight,
};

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

/// The endless trees of [`Grammar::sample_trees`].
pub struct TreeSamples(Samples);

impl Grammar {
    /// Every string of at most `max_words`, once each, shortest first, and made only when it is asked for.
    ///
    /// A treebank grammar's classes of unseen words are no words, so no string has one, here or in a sample.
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
        let mut rules = Cow::Borrowed(&self.lowered_within(&budget)?.rules);
        if has_word_classes(&rules) {
            let RuleSet { rules, words, .. } = rules.to_mut();
            rules.retain(|rule| !uses_word_class(rule, words));
        }
        let enumeration = Some(Enumeration::new(&rules, max_words, &budget)?);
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
        self.samples(Sampled::Strings, seed, max_words, limits)
    }

    /// Random trees, each as likely as its weight. They are those of [`Parse::tree`](crate::Parse::tree), and the
    /// arguments are those of [`Self::sample`].
    ///
    /// ```
    /// use treefold::{Grammar, Limits};
    ///
    /// let grammar = Grammar::example("3d")?;
    /// for tree in grammar.sample_trees(1, Some(20), &Limits::default())?.take(5) {
    ///     assert!(grammar.accept(&tree?)?.accepted);
    /// }
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn sample_trees(&self, seed: u64, max_words: Option<usize>, limits: &Limits) -> Result<TreeSamples> {
        self.samples(Sampled::Derivations, seed, max_words, limits).map(TreeSamples)
    }

    fn samples(
        &self,
        sampled: Sampled,
        seed: u64,
        max_words: Option<usize>,
        limits: &Limits,
    ) -> Result<Samples> {
        let budget = Budget::start(limits);
        let mut rules = Cow::Borrowed(&self.lowered_within(&budget)?.rules);
        if has_word_classes(&rules) {
            // The rules keep their numbers, which a tree is read from.
            let RuleSet { rules, words, productions, .. } = rules.to_mut();
            let of_classes = rules.iter().filter(|rule| uses_word_class(rule, words));
            for production in of_classes.filter_map(|rule| rule.production) {
                productions[production].weight = Weight::ZERO;
            }
        }
        let sampler = Sampler::new(&rules, sampled, seed, max_words, &budget)?;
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
            self.ready.order_by(|a, b| spelled(rules, b).cmp(spelled(rules, a)));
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
    /// Only strings of at least `min_words`, each still as likely as its weight, however rare such strings are. The
    /// default for the most words is then 10,000 more than that. If there is no such string, drawing one is an error.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Limits};
    ///
    /// let grammar = Grammar::from_text("S -> '(' S ')' S [0.4] | [0.6]", Format::Nltk)?;
    /// for sentence in grammar.sample(1, Some(200), &Limits::default())?.with_min_words(200)?.take(3) {
    ///     assert_eq!(sentence?.words().len(), 200);
    /// }
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn with_min_words(mut self, min_words: usize) -> Result<Self> {
        self.sampler.require_words(min_words, &Budget::start(&self.limits))?;
        Ok(self)
    }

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

impl TreeSamples {
    /// See [`Samples::with_min_words`].
    pub fn with_min_words(self, min_words: usize) -> Result<Self> {
        self.0.with_min_words(min_words).map(Self)
    }

    /// See [`Samples::is_normalised`].
    pub fn is_normalised(&self) -> bool {
        self.0.is_normalised()
    }

    fn draw(&mut self) -> Result<Tree> {
        let Samples { grammar, sampler, limits } = &mut self.0;
        let budget = Budget::start(limits);
        let Lowered { rules, front_end } = grammar.lowered()?;
        let derivation = sampler.draw_derivation(rules, &budget)?;
        let strings: Vec<_> =
            (0..rules[rules.start].fanout).map(|string| derivation.words(rules, string)).collect();
        Ok(front_end.tree(rules, &derivation, sentence(rules, &strings, &budget)?.source()))
    }
}

impl Iterator for TreeSamples {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.draw())
    }
}

fn has_word_classes(rules: &RuleSet) -> bool {
    rules.words.iter().any(|word| is_word_class(word))
}

fn uses_word_class(rule: &Rule, words: &Numbered<String>) -> bool {
    rule.words().any(|word| is_word_class(&words[word.index()]))
}

/// The words of all the strings, each string ended by an empty word.
fn spelled<'a>(rules: &'a RuleSet, strings: &'a [Vec<WordId>]) -> impl Iterator<Item = &'a str> {
    strings.iter().flat_map(|words| words.iter().map(|&word| &rules[word]).chain([""]))
}

fn sentence(rules: &RuleSet, strings: &[Vec<WordId>], budget: &Budget) -> Result<Sentence> {
    budget
        .check(spelled(rules, strings).map(|word| size::printed(size_of::<String>() + word.len())).sum())?;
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

impl fmt::Debug for TreeSamples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeSamples").field("is_normalised", &self.is_normalised()).finish_non_exhaustive()
    }
}
