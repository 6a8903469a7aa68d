//! Scoring parses by their labelled brackets, as EVALB does with `COLLINS.prm`, and as disco-dop does where there are gaps.
//!
//! ```text
//! gold     (S (NP (N owls)) (VP (V hunt) (NP (N mice))) (. .))      S 0..3   NP 0..1   VP 1..3   NP 2..3
//! parsed   (S (NP (N owls) (N hunt)) (NP (N mice) (. .)))           S 0..3   NP 0..2             NP 2..3
//! ```
//!
//! The full stop is left out, so two brackets match: precision is 2/3, and recall 2/4.

mod alignment;
mod counts;
mod parameters;
mod sentence;

use std::collections::BTreeMap;

use self::{
    alignment::Alignment,
    sentence::{ParserOutput, ScoredPair, WordMismatch},
};
pub use self::{counts::BracketCounts, parameters::EvalParameters};
use super::read::{Treebank, TreebankEntry};
use crate::{Error, Limits, Result, Tree, limits::Budget};

/// The sentences' F1 scores are added in fixed point, times this, so that the sum does not depend on their order.
const F1_SCALE: u128 = 1 << 60;

/// The scores of parses against a treebank's trees.
///
/// A bracket is a label and a set of words. Function tags, empty elements and the words whose gold tag is punctuation
/// are left out first. The wrapper and the tags are no brackets, and `PRT` counts as `ADVP`.
///
/// ```
/// use treefold::{Evaluation, Treebank};
///
/// let gold = Treebank::from_text("(S (NP (N owls)) (VP (V hunt) (NP (N mice))))");
/// let parsed = Treebank::from_text("(S (NP (N owls)) (VP (V hunt) (N mice)))");
/// let scores = Evaluation::of(gold, parsed)?;
/// assert_eq!((scores.brackets.precision(), scores.brackets.recall()), (1.0, 0.75));
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// All of them, the rejected ones too.
    pub sentences: u64,
    /// The sentences that have no parse.
    pub rejected: u64,
    /// The sentences whose parse has the right brackets and no others.
    pub exact: u64,
    /// Without punctuation.
    pub words: u64,
    /// The words that have the right tag.
    pub tagged: u64,
    /// All brackets.
    pub brackets: BracketCounts,
    /// The brackets that have a gap.
    pub discontinuous: BracketCounts,
    /// The brackets of each label, unless labels are ignored.
    pub by_label: BTreeMap<String, BracketCounts>,
    /// For each number of words, with punctuation: how many sentences have it, and their brackets.
    pub by_length: BTreeMap<usize, (u64, BracketCounts)>,
    /// Times [`F1_SCALE`].
    sum_of_f1: u128,
}

/// How parses are scored.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EvalOptions {
    /// The limits on one call: reading and scoring all of its trees.
    pub limits: Limits,
    /// What is deleted and what counts as equal. By default, much as in EVALB's `COLLINS.prm`.
    pub parameters: Option<EvalParameters>,
    /// Compare only the words of brackets, whatever the parameters say.
    pub unlabelled: bool,
    /// Leave out the sentences that have more words than this, punctuation included.
    pub max_words: Option<usize>,
}

impl Evaluation {
    /// Scores each tree of `parsed` against its counterpart in `gold`. `parsed` may be anything that `treefold parse`
    /// printed with one tree for each sentence, its rejections included. If it has one tree a line, a blank line may stand
    /// for a sentence without a parse.
    pub fn of(gold: Treebank, parsed: Treebank) -> Result<Self> {
        Self::of_with(gold, parsed, &EvalOptions::default())
    }

    /// [`Self::of`], with options.
    pub fn of_with(gold: Treebank, parsed: Treebank, options: &EvalOptions) -> Result<Self> {
        let budget = Budget::start(&options.limits);
        let mut scores = Self::default();
        let has_same_words = |right: &Tree, found: &TreebankEntry| {
            Ok(ScoredPair::new(right, found.into(), options, |_| false)?.is_ok())
        };
        let mut pairs =
            Alignment::new(gold.within(&budget), parsed.within(&budget), &has_same_words, &budget);
        while let Some((right, found)) = pairs.next_pair()? {
            if let Some(mismatch) = scores.score(&right, (&found).into(), options, &budget)? {
                return Err(pairs.error(mismatch));
            }
        }
        Ok(scores)
    }

    /// Scores one more sentence, which has no parse if the parser rejected it. The two trees must have the same words.
    pub fn add(&mut self, gold: &Tree, parsed: Option<&Tree>) -> Result<()> {
        self.add_with(gold, parsed, &EvalOptions::default())
    }

    /// [`Self::add`], with options.
    pub fn add_with(&mut self, gold: &Tree, parsed: Option<&Tree>, options: &EvalOptions) -> Result<()> {
        let parsed = parsed.map_or(ParserOutput::Rejected(None), ParserOutput::Parsed);
        let mismatch = self.score(gold, parsed, options, &Budget::start(&options.limits))?;
        mismatch.map_or(Ok(()), |mismatch| Err(Error::wrong_input(mismatch.message)))
    }

    /// The mean of the sentences' F1 scores. A rejected sentence has 0, and one with no bracket in either tree has 1.
    pub fn sentence_f1(&self) -> f64 {
        self.sum_of_f1 as f64 / (F1_SCALE * u128::from(self.sentences.max(1))) as f64
    }

    /// How many sentences have at most so many `words`, and their brackets.
    pub fn up_to(&self, words: usize) -> (u64, BracketCounts) {
        let mut sentences = 0;
        let mut brackets = BracketCounts::default();
        for (_, &(more_sentences, more_brackets)) in self.by_length.range(..=words) {
            sentences += more_sentences;
            brackets += more_brackets;
        }
        (sentences, brackets)
    }

    /// Counts nothing if the words differ.
    fn score(
        &mut self,
        gold: &Tree,
        parsed: ParserOutput<'_>,
        options: &EvalOptions,
        budget: &Budget,
    ) -> Result<Option<WordMismatch>> {
        let pair = match ScoredPair::new(gold, parsed, options, |label| self.by_label.contains_key(label))? {
            Ok(pair) => pair,
            Err(mismatch) => return Ok(Some(mismatch)),
        };
        let length = pair.length();
        if options.max_words.is_some_and(|max_words| length > max_words) {
            return Ok(None);
        }
        let mut sentence = BracketCounts::default();
        for (bracket, counts) in pair.brackets(budget)? {
            sentence += counts;
            if bracket.spans.len() > 1 {
                self.discontinuous += counts;
            }
            if let Some(label) = bracket.label {
                *self.by_label.entry(label.into_owned()).or_default() += counts;
            }
        }
        self.brackets += sentence;
        let (sentences, brackets) = self.by_length.entry(length).or_default();
        *sentences += 1;
        *brackets += sentence;

        self.sentences += 1;
        self.words += pair.scored_words() as u64;
        let Some(tagged) = pair.correct_tags() else {
            self.rejected += 1;
            return Ok(None);
        };
        self.tagged += tagged as u64;
        self.exact += u64::from(sentence.matched == sentence.gold && sentence.matched == sentence.parsed);
        let scaled_matches = 2 * u128::from(sentence.matched) * F1_SCALE;
        self.sum_of_f1 +=
            scaled_matches.checked_div((sentence.gold + sentence.parsed).into()).unwrap_or(F1_SCALE);
        Ok(None)
    }
}
