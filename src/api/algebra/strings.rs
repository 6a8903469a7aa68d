//! Questions that are answered by going through a grammar's strings, one length at a time.

use std::iter;

use crate::{
    Comparison, Error, Grammar, Limits, Numbered, Parse, Parser, Result, Sentence, Tree, Witness,
    analysis::{Enumeration, includes_by_simulation, with_one_word_of_each_class},
    limits::Budget,
    rules::{RuleSet, WordId},
    weight::Weight,
};

/// Once two grammars are known to differ, the search for a difference the other way may take this much more memory.
/// There is often none, and the number of strings grows exponentially with their length.
const MAX_BYTES_AFTER_A_DIFFERENCE: usize = 128 << 20;

impl Grammar {
    /// How its strings of up to `max_words` differ from those of `other`. Weights and numbers of parses play no part.
    ///
    /// The search stops at the first length at which one has a string that the other lacks. It then goes on the other
    /// way alone, for as long as that is cheap: [`Comparison::max_words`] says how far. If one of the `limits` ends it before
    /// any difference is found, the error is [`Error::Unfinished`].
    ///
    /// ```
    /// use treefold::{Format, Grammar, LanguageRelation, Limits};
    ///
    /// let right = Grammar::from_text("S -> 'a' S 'b' | 'a' 'b'", Format::Nltk)?;
    /// let student = Grammar::from_text("S -> 'a' S 'b' | 'a' 'b' | S S", Format::Nltk)?;
    /// let comparison = right.compare(&student, 10, &Limits::default())?;
    /// assert_eq!(comparison.relation(), LanguageRelation::Subset);
    /// assert_eq!(comparison.only_second.unwrap().text, "a b a b");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn compare(&self, other: &Self, max_words: usize, limits: &Limits) -> Result<Comparison> {
        if self.is_synchronous() || other.is_synchronous() {
            return Err(Error::wrong_grammar(
                "a synchronous grammar has pairs, and only strings are compared".into(),
            ));
        }
        let budget = Budget::start(limits);
        let whole = [&self.lowered_within(&budget)?.rules, &other.lowered_within(&budget)?.rules];
        let reduced = with_one_word_of_each_class(&whole);
        let mut search = DifferenceSearch {
            sides: [
                StringSource::new(self, &reduced[0], limits)?,
                StringSource::new(other, &reduced[1], limits)?,
            ],
            witnesses: [None, None],
        };
        for side in 0..2 {
            if !includes_by_simulation(whole[1 - side], whole[side], &budget)? {
                search.sides[side].start(max_words, &budget)?;
            }
        }
        let max_words = search.run(budget)?.unwrap_or(max_words);
        let [only_first, only_second] = search.witnesses;
        Ok(Comparison { only_first, only_second, max_words: Some(max_words) })
    }

    /// A shortest string of at most `max_words` that has two derivations, with two of its parses. If one of the `limits`
    /// ends the search, the error is [`Error::Unfinished`].
    ///
    /// ```
    /// use treefold::{Format, Grammar, Limits};
    ///
    /// let grammar = Grammar::from_text("E -> E '+' E | 'x'", Format::Nltk)?;
    /// assert_eq!(grammar.shortest_ambiguous(4, &Limits::default())?, None);
    /// assert_eq!(grammar.shortest_ambiguous(9, &Limits::default())?.unwrap().text, "x + x + x");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn shortest_ambiguous(&self, max_words: usize, limits: &Limits) -> Result<Option<Witness>> {
        if self.is_synchronous() {
            return Err(Error::wrong_grammar(
                "a synchronous grammar has pairs, and only strings are searched".into(),
            ));
        }
        let budget = Budget::start(limits);
        let reduced = with_one_word_of_each_class(&[&self.lowered_within(&budget)?.rules]);
        let mut source = StringSource::new(self, &reduced[0], limits)?;
        source.start(max_words, &budget)?;
        while let Some(length) = source.next_length() {
            let found = source.ambiguous(length, &budget).map_err(|error| unfinished(error, length))?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

/// Adds how far the search got to a limit that ended it at `length`.
fn unfinished(error: Error, length: usize) -> Error {
    match (error, length.checked_sub(1)) {
        (Error::Limit(limit), Some(max_words)) => Error::Unfinished { limit, max_words },
        (error, _) => error,
    }
}

/// A grammar's strings are enumerated only while it may still have one that the other lacks.
struct DifferenceSearch<'a> {
    sides: [StringSource<'a>; 2],
    witnesses: [Option<Witness>; 2],
}

impl DifferenceSearch<'_> {
    /// Gives the last length that was finished, if a limit ended the search after one difference had been found.
    fn run(&mut self, mut budget: Budget) -> Result<Option<usize>> {
        let mut differs = false;
        while let Some(length) = self.sides.iter().filter_map(StringSource::next_length).min() {
            match self.compare_at(length, &budget) {
                Err(Error::Limit(_)) if length > 0 && self.has_witness() => return Ok(Some(length - 1)),
                result => result.map_err(|error| unfinished(error, length))?,
            }
            if !differs && self.has_witness() {
                differs = true;
                let allowed =
                    self.sides.iter().map(StringSource::bytes).sum::<usize>() + MAX_BYTES_AFTER_A_DIFFERENCE;
                let mut limits = budget.limits().clone();
                limits.memory = Some(limits.memory.map_or(allowed, |memory| memory.min(allowed)));
                budget = Budget::start(&limits).resumed(budget.spent());
            }
        }
        Ok(None)
    }

    fn has_witness(&self) -> bool {
        self.witnesses.iter().any(Option::is_some)
    }

    fn compare_at(&mut self, length: usize, budget: &Budget) -> Result<()> {
        let mut strings = Vec::new();
        for side in 0..2 {
            let _held = budget.hold(self.sides[1 - side].bytes())?;
            strings.push(self.sides[side].strings(length, budget)?);
        }
        for side in 0..2 {
            let [own, other] = self.sides.get_disjoint_mut([side, 1 - side]).expect("the sides are two");
            let other_words: Vec<_> = own.rules.words.iter().map(|word| other.rules.word(word)).collect();
            for string in &strings[side] {
                if let Some(same) = string.iter().map(|&word| other_words[word]).collect::<Option<Vec<_>>>()
                    && (strings[1 - side].contains(&same) || other.accepts(&same, budget)?)
                {
                    continue;
                }
                self.witnesses[side] = Some(own.witness(string, 1)?);
                own.enumeration = None;
                break;
            }
        }
        Ok(())
    }
}

/// A grammar's strings, and a parser for them.
struct StringSource<'a> {
    /// With one word of each class.
    rules: &'a RuleSet,
    /// For the whole grammar, without its weights: with them, a cycle could leave a string without a best parse.
    parser: Parser,
    enumeration: Option<Enumeration>,
}

impl<'a> StringSource<'a> {
    fn new(grammar: &Grammar, rules: &'a RuleSet, limits: &Limits) -> Result<Self> {
        let parser = grammar.reweighted(iter::repeat_n(Weight::ONE, grammar.production_count()))?.parser();
        Ok(Self { rules, parser: parser.with_limits(limits.clone()), enumeration: None })
    }

    fn start(&mut self, max_words: usize, budget: &Budget) -> Result<()> {
        self.enumeration = Some(Enumeration::new(self.rules, max_words, budget)?);
        Ok(())
    }

    fn next_length(&self) -> Option<usize> {
        self.enumeration.as_ref()?.next_length()
    }

    fn bytes(&self) -> usize {
        self.enumeration.as_ref().map_or(0, Enumeration::bytes)
    }

    /// No earlier length may be left out.
    fn strings(&mut self, length: usize, budget: &Budget) -> Result<Numbered<Vec<WordId>>> {
        let Some(enumeration) = &mut self.enumeration else { return Ok(Numbered::default()) };
        let mut strings = Numbered::default();
        for string in enumeration.all_of_length(length, budget)?.into_iter().flatten() {
            // Only the parser knows that the strings of a symbol may not touch.
            if !self.rules.separated || self.accepts(&string, budget)? {
                strings.insert(string);
            }
        }
        Ok(strings)
    }

    fn ambiguous(&mut self, length: usize, budget: &Budget) -> Result<Option<Witness>> {
        let strings = self.strings(length, budget)?;
        if !self.enumeration.as_ref().is_some_and(Enumeration::has_made_a_tuple_twice) {
            return Ok(None);
        }
        for string in &strings {
            budget.check(0)?;
            let count = self.parser.parse_sentence(&self.sentence(string))?.count()?;
            if count.to_u64().is_none_or(|count| count > 1) {
                return self.witness(string, 2).map(Some);
            }
        }
        Ok(None)
    }

    fn accepts(&mut self, string: &[WordId], budget: &Budget) -> Result<bool> {
        budget.check(0)?;
        self.parser.parse_sentence(&self.sentence(string))?.accepted()
    }

    fn sentence(&self, string: &[WordId]) -> Sentence {
        Sentence::new(string.iter().map(|&word| &self.rules[word]))
    }

    fn witness(&mut self, string: &[WordId], parses: usize) -> Result<Witness> {
        let sentence = self.sentence(string);
        let parses: Vec<Parse> =
            self.parser.parse_sentence(&sentence)?.parses().take(parses).collect::<Result<_>>()?;
        Ok(Witness::of_string(sentence.words().to_vec(), distinct_trees(&parses)))
    }
}

/// The plainest view in which the parses differ.
fn distinct_trees(parses: &[Parse]) -> Vec<Tree> {
    let in_detail = |parse: &Parse| parse.derivation_tree().unwrap_or_else(|| parse.tree());
    let with_features = |parse: &Parse| parse.feature_tree().unwrap_or_else(|| parse.tree());
    let views: [&dyn Fn(&Parse) -> Tree; 3] = [&Parse::derived_tree, &in_detail, &with_features];
    let trees = |view: &dyn Fn(&Parse) -> Tree| Vec::from_iter(parses.iter().map(view));
    let distinct = views.into_iter().map(trees).find(|trees| trees.windows(2).all(|pair| pair[0] != pair[1]));
    distinct.unwrap_or_else(|| trees(views[0]))
}
