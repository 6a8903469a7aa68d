//! The signatures of the parsing API.

use std::fmt;

use crate::{
    Grammar, Limits, Result, Tree,
    rules::{Derivation, Lowered, RuleId},
};

/// How a line of text is cut into words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// By character if every terminal is one character, else by white space.
    #[default]
    Auto,
    /// At white space.
    Words,
    /// Each character that is not white space is a word.
    Chars,
}

/// The words to parse: one string, or a source and a target.
#[derive(Clone, Debug)]
pub struct Sentence {}

impl Sentence {
    /// One string.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        todo!()
    }
    /// A pair.
    pub fn pair(
        source: impl IntoIterator<Item = impl AsRef<str>>,
        target: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        todo!()
    }
    /// The words, or the source words of a pair.
    pub fn words(&self) -> &[String] {
        todo!()
    }
    /// The target words of a pair.
    pub fn target(&self) -> Option<&[String]> {
        todo!()
    }
}

impl Grammar {
    /// A parser with no limits. Use one for each thread.
    pub fn parser(&self) -> Parser {
        todo!()
    }
    /// Cuts a line into words; `""` is the empty string; `|||` separates the sides for a synchronous grammar.
    pub fn sentence(&self, line: &str, tokens: Tokens) -> Sentence {
        todo!()
    }
    /// The same grammar with weights in proportion to `counts`, each raised by `smoothing`.
    pub fn reestimated(&self, counts: &ExpectedCounts, smoothing: f64) -> Result<Grammar> {
        todo!()
    }
    /// Every terminal.
    pub(crate) fn vocabulary(&self) -> &crate::Numbered<String> {
        todo!()
    }
    /// A grammar over rules that were made from this one's. Its parsers work as any do.
    pub(crate) fn derived(&self, lowered: Lowered) -> Result<Grammar> {
        todo!()
    }
}

/// Parses with one grammar, reusing its scratch space.
pub struct Parser {}

impl Parser {
    /// Sets what each input may cost.
    pub fn with_limits(self, limits: Limits) -> Self {
        todo!()
    }
    /// Whether a line is in the language.
    pub fn recognize(&mut self, line: &str) -> Result<bool> {
        todo!()
    }
    /// The forest of a line.
    pub fn parse(&mut self, line: &str) -> Result<Forest> {
        todo!()
    }
    /// The forest of a sentence. A pair is an error for a grammar of single strings, and the reverse.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Forest> {
        todo!()
    }
    /// The forest of a source string under a synchronous grammar, with any target.
    pub fn translate(&mut self, source: &Sentence) -> Result<Forest> {
        todo!()
    }
    /// Parses `lines` on `threads` threads, each with a copy of this parser; `each` gets `work`'s results in input
    /// order, as soon as they are ready, and stops the run by returning `Break`. Memory does not grow with the input.
    pub fn for_each<I: Send + 'static, T: Send, B>(
        &self,
        inputs: impl Iterator<Item = I> + Send + 'static,
        threads: usize,
        work: impl Fn(&mut Parser, I) -> T + Sync,
        each: impl FnMut(T) -> std::ops::ControlFlow<B>,
    ) -> std::ops::ControlFlow<B> {
        todo!()
    }
    pub(crate) fn grammar(&self) -> &Grammar {
        todo!()
    }
    pub(crate) fn limits(&self) -> &Limits {
        todo!()
    }
}

/// A number of derivations. Prints as digits or `inf`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {}

impl Count {
    /// Whether a cycle makes it infinite.
    pub fn is_infinite(&self) -> bool {
        todo!()
    }
    /// `None` if it is too large.
    pub fn to_u64(&self) -> Option<u64> {
        todo!()
    }
    /// Its bytes, least significant first; `None` if it is infinite.
    pub fn to_bytes_le(&self) -> Option<Vec<u8>> {
        todo!()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        todo!()
    }
}

/// All derivations of one sentence. Owned, `Send + Sync`, and lazy: each question does only the work it needs,
/// and `accepted` is free after any other.
pub struct Forest {}

impl Forest {
    /// What was parsed.
    pub fn sentence(&self) -> &Sentence {
        todo!()
    }
    /// The words that the grammar lacks, once each.
    pub fn unknown_words(&self) -> &[String] {
        todo!()
    }
    /// Whether there is a derivation.
    pub fn accepted(&self) -> Result<bool> {
        todo!()
    }
    /// How many.
    pub fn count(&self) -> Result<Count> {
        todo!()
    }
    /// Log of the sum; may be either infinity.
    pub fn log_inside(&self) -> Result<f64> {
        todo!()
    }
    /// Log of the best weight; may be either infinity.
    pub fn log_best(&self) -> Result<f64> {
        todo!()
    }
    /// The best derivation.
    pub fn best(&self) -> Result<Option<Parse>> {
        todo!()
    }
    /// Every derivation, best first, lazily.
    pub fn parses(&self) -> Parses {
        todo!()
    }
    /// Expected uses of each production in this sentence.
    pub fn expected_counts(&self) -> Result<ExpectedCounts> {
        todo!()
    }
    /// The rules that some derivation uses.
    pub(crate) fn useful_rules(&self) -> Result<Vec<RuleId>> {
        todo!()
    }
    /// Every (symbol, spans of its non-empty strings) that parses bottom-up, whether or not it fits a whole parse.
    /// Unknown words are allowed, and match nothing.
    pub(crate) fn pieces(&self) -> Result<Vec<(crate::rules::SymbolId, Vec<std::ops::Range<usize>>)>> {
        todo!()
    }
}

/// Owned and `Send`.
pub struct Parses {}

impl Iterator for Parses {
    type Item = Result<Parse>;
    fn next(&mut self) -> Option<Self::Item> {
        todo!()
    }
}

/// One derivation. Owned, `Clone + Send + Sync`.
#[derive(Clone)]
pub struct Parse {}

impl Parse {
    /// Log of its weight.
    pub fn log_weight(&self) -> f64 {
        todo!()
    }
    /// Its tree, as its format's users expect.
    pub fn tree(&self) -> Tree {
        todo!()
    }
    pub(crate) fn derivation(&self) -> &Derivation {
        todo!()
    }
    /// The rules that the derivation is made of: for a lexicalised grammar, those of this sentence.
    pub(crate) fn lowered(&self) -> &Lowered {
        todo!()
    }
    pub(crate) fn sentence(&self) -> &Sentence {
        todo!()
    }
}

/// Expected production counts of some sentences, with their likelihood.
#[derive(Clone, Debug, Default)]
pub struct ExpectedCounts {}

impl ExpectedCounts {
    /// Rebuilds counts that another process sent.
    pub fn from_parts(
        counts: impl IntoIterator<Item = (usize, f64)>,
        log_likelihood: f64,
        parsed: u64,
        skipped: u64,
    ) -> Self {
        todo!()
    }
    /// Production number (file order) and its count, for those that were used.
    pub fn counts(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        std::iter::empty()
    }
    /// Over the sentences that parsed.
    pub fn log_likelihood(&self) -> f64 {
        todo!()
    }
    /// Sentences that parsed.
    pub fn parsed(&self) -> u64 {
        todo!()
    }
    /// Sentences with no derivation of positive weight.
    pub fn skipped(&self) -> u64 {
        todo!()
    }
}

impl std::ops::AddAssign<&ExpectedCounts> for ExpectedCounts {
    fn add_assign(&mut self, other: &ExpectedCounts) {
        todo!()
    }
}
