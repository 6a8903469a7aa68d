//! One sentence's two trees: which of their words and brackets are scored, and which are the same.

use std::borrow::Cow;

use super::{BracketCounts, EvalOptions, EvalParameters};
use crate::{
    Map, Numbered, Result, Tree,
    formats::untagged,
    limits::{Budget, GrowingMemory},
    treebank::{
        annotation::{AnnotatedTree, AnnotatedWord, InnerWrappers, TOP, WordRuns, has_wrapper},
        labels::{ALPINO_WRAPPER, is_punctuation},
        read::TreebankEntry,
    },
};

/// What disco-dop puts over a sentence that it could not parse.
const NO_PARSE: &str = "NOPARSE";

/// What the parser made of a sentence.
#[derive(Clone, Copy)]
pub(super) enum ParserOutput<'t> {
    Parsed(&'t Tree),
    /// With the rejected tokens, if they are known.
    Rejected(Option<&'t [String]>),
}

impl<'t> From<&'t TreebankEntry> for ParserOutput<'t> {
    fn from(entry: &'t TreebankEntry) -> Self {
        match entry {
            TreebankEntry::Tree(tree) => Self::Parsed(tree),
            TreebankEntry::Rejected(tokens) => Self::Rejected(tokens.as_deref()),
        }
    }
}

/// The first word in which two sentences differ.
pub(super) struct WordMismatch {
    /// Its position in the gold tree and in the parse, unless that sentence has ended.
    pub positions: [Option<usize>; 2],
    pub message: String,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct ScoredBracket<'t> {
    /// `None` if labels are ignored.
    pub label: Option<Cow<'t, str>>,
    /// Positions count the scored words alone.
    pub spans: WordRuns,
}

/// A tree, and what is scored in it.
struct ScoredTree<'t> {
    annotation: AnnotatedTree<'t>,
    /// For each word.
    is_scored: Vec<bool>,
    /// The label of its wrapper, if that is a bracket.
    wrapper: Option<&'t str>,
}

impl<'t> ScoredTree<'t> {
    fn scored_words(&self) -> impl Iterator<Item = &AnnotatedWord<'t>> {
        self.annotation
            .words
            .iter()
            .zip(&self.is_scored)
            .filter_map(|(word, &is_scored)| is_scored.then_some(word))
    }
}

/// A gold tree and its parse, which have the same scored words.
pub(super) struct ScoredPair<'t> {
    gold: ScoredTree<'t>,
    parsed: Option<ScoredTree<'t>>,
    rules: ScoringRules<'t>,
}

impl<'t> ScoredPair<'t> {
    /// `is_known_label` tells the labels of the sentences before this one.
    pub fn new(
        gold: &'t Tree,
        attempt: ParserOutput<'t>,
        options: &'t EvalOptions,
        is_known_label: impl Fn(&str) -> bool,
    ) -> Result<Result<Self, WordMismatch>> {
        let is_alpino = |tree: &Tree| tree.root().label() == ALPINO_WRAPPER;
        let parameters = options.parameters.as_ref();
        let rules = ScoringRules {
            parameters,
            is_labelled: !options.unlabelled && parameters.is_none_or(|given| given.is_labelled),
            ignores_case: is_alpino(gold)
                || matches!(attempt, ParserOutput::Parsed(parsed) if is_alpino(parsed)),
        };
        let right = rules.scored(gold, |_| false)?;
        let mut pair = Self { gold: right, parsed: None, rules };
        let mismatch = match attempt {
            ParserOutput::Parsed(parsed) => {
                // Brackets cannot say that `R-SIMPX` has no function tag, but a gold tree from another format can.
                let gold_labels: Numbered<&str> = match gold.provenance.has_whole_labels {
                    true => pair.gold.annotation.phrases.iter().map(|phrase| phrase.label).collect(),
                    false => Default::default(),
                };
                let is_whole = |label: &str| {
                    gold.provenance.has_whole_labels && (gold_labels.contains(label) || is_known_label(label))
                };
                pair.add_parse(rules.scored(parsed, is_whole)?)
            }
            ParserOutput::Rejected(tokens) => tokens.and_then(|tokens| pair.mismatch_with_tokens(tokens)),
        };
        Ok(mismatch.map_or(Ok(pair), Err))
    }

    fn add_parse(&mut self, mut parsed: ScoredTree<'t>) -> Option<WordMismatch> {
        let is_same = |right: &str, found: &str| self.rules.is_same_word(right, found);
        let annotated = |word: &AnnotatedWord<'t>| (word.text, word.position);
        let mismatch = first_mismatch(
            self.gold.annotation.words.iter(),
            parsed.annotation.words.iter().map(annotated),
            is_same,
        );
        if mismatch.is_none() {
            // The gold tags decide, so that a mark which the parser took for a word costs no sentence.
            parsed.is_scored.clone_from(&self.gold.is_scored);
        } else if self.rules.parameters.is_none()
            // EVALB compares the words that are left, so a parser may have been given no punctuation.
            || first_mismatch(self.gold.scored_words(), parsed.scored_words().map(annotated), is_same).is_some()
        {
            return mismatch;
        }
        // A parser that adds a wrapper of its own makes no mistake.
        parsed.wrapper = parsed.wrapper.filter(|_| self.gold.wrapper.is_some());
        self.parsed = Some(parsed);
        None
    }

    fn mismatch_with_tokens(&self, tokens: &[String]) -> Option<WordMismatch> {
        let is_same = |word: &str, token: &str| {
            self.rules.is_same_word(word, token) || self.rules.is_same_word(word, untagged(token))
        };
        let tokens = || tokens.iter().map(String::as_str).zip(0..);
        let lacks_only_deleted_words = || {
            self.rules.parameters.is_some()
                && first_mismatch(self.gold.scored_words(), tokens(), is_same).is_none()
        };
        first_mismatch(self.gold.annotation.words.iter(), tokens(), is_same)
            .filter(|_| !lacks_only_deleted_words())
    }

    /// The number of words, punctuation included unless the parameters say otherwise.
    pub fn length(&self) -> usize {
        let is_deleted =
            |tag: &str| self.rules.parameters.is_some_and(|given| given.deleted_for_length.contains(tag));
        self.gold.annotation.words.iter().filter(|word| !word.tag.is_some_and(is_deleted)).count()
    }

    pub fn scored_words(&self) -> usize {
        self.gold.scored_words().count()
    }

    /// `None` if there is no parse.
    pub fn correct_tags(&self) -> Option<usize> {
        let class = |word: &AnnotatedWord<'t>| word.tag.map(|tag| self.rules.equal_label(tag));
        let pairs = self.gold.scored_words().zip(self.parsed.as_ref()?.scored_words());
        Some(pairs.filter(|(right, found)| class(right) == class(found)).count())
    }

    /// How often each bracket is in either tree. A unary chain can have the same one twice.
    pub fn brackets(&self, budget: &Budget) -> Result<Map<ScoredBracket<'t>, BracketCounts>> {
        let mut memory = GrowingMemory::new(budget);
        let mut brackets: Map<_, BracketCounts> = Map::default();
        for bracket in self.rules.brackets(&self.gold, &mut memory)? {
            brackets.entry(bracket).or_default().gold += 1;
        }
        if let Some(parsed) = &self.parsed {
            for bracket in self.rules.brackets(parsed, &mut memory)? {
                brackets.entry(bracket).or_default().parsed += 1;
            }
        }
        for counts in brackets.values_mut() {
            counts.matched = counts.gold.min(counts.parsed);
        }
        Ok(brackets)
    }
}

/// The parameters for one sentence. Without a file they are those of `COLLINS.prm`, extended to the other treebanks.
#[derive(Clone, Copy)]
struct ScoringRules<'t> {
    parameters: Option<&'t EvalParameters>,
    is_labelled: bool,
    /// disco-dop puts Alpino's labels in capitals.
    ignores_case: bool,
}

impl<'t> ScoringRules<'t> {
    fn scored(self, tree: &'t Tree, is_whole_label: impl Fn(&str) -> bool) -> Result<ScoredTree<'t>> {
        let inner_wrappers =
            if self.parameters.is_some() { InnerWrappers::Kept } else { InnerWrappers::Dropped };
        let mut annotation = AnnotatedTree::of(tree, inner_wrappers)?;
        annotation.clean_except(is_whole_label);
        let is_scored = annotation.words.iter().map(|word| !self.deletes_word(word)).collect();
        let label = tree.root().label();
        let is_written = has_wrapper(tree) && !tree.provenance.has_added_root && !label.is_empty();
        let wrapper =
            (self.parameters.is_some() && is_written && !self.deletes_label(label)).then_some(label);
        Ok(ScoredTree { annotation, is_scored, wrapper })
    }

    fn brackets(
        self,
        tree: &ScoredTree<'t>,
        memory: &mut GrowingMemory<'_>,
    ) -> Result<Vec<ScoredBracket<'t>>> {
        let min_spans = if self.parameters.is_some_and(|given| given.counts_only_gaps) { 2 } else { 1 };
        let phrases = tree.annotation.phrases[1..].iter().map(|phrase| Some(phrase.label));
        let labels = std::iter::once(tree.wrapper).chain(phrases);
        let brackets = labels.zip(tree.annotation.spans_of(tree.scored_words(), memory)?).filter_map(
            |(label, spans)| {
                let label = label.filter(|label| spans.len() >= min_spans && !self.deletes_label(label))?;
                Some(ScoredBracket { label: self.is_labelled.then(|| self.scored_label(label)), spans })
            },
        );
        Ok(brackets.collect())
    }

    fn deletes_word(self, word: &AnnotatedWord<'_>) -> bool {
        let Some(given) = self.parameters else { return word.tag.is_some_and(is_punctuation) };
        word.tag.is_some_and(|tag| given.deleted_labels.contains(tag))
            || given.deleted_words.contains(word.text)
            || given.deletes_words_below_root && word.parent == TOP
    }

    fn deletes_label(self, label: &str) -> bool {
        label == NO_PARSE || self.parameters.is_some_and(|given| given.deleted_labels.contains(label))
    }

    fn scored_label(self, label: &'t str) -> Cow<'t, str> {
        match self.equal_label(label) {
            "PRT" if self.parameters.is_none() => "ADVP".into(),
            label if self.ignores_case => label.to_lowercase().into(),
            label => label.into(),
        }
    }

    /// The label that stands for all that the parameters make equal to `label`.
    fn equal_label(self, label: &'t str) -> &'t str {
        self.parameters.map_or(label, |given| given.equal_labels.representative(label))
    }

    /// Penn brackets spell `(` as `-LRB-`.
    fn is_same_word(self, one: &str, other: &str) -> bool {
        let spelled = |word: &str| word.replace('(', "-LRB-").replace(')', "-RRB-");
        let is_equal = |given: &EvalParameters| {
            given.equal_words.representative(one) == given.equal_words.representative(other)
        };
        one == other || spelled(one) == spelled(other) || self.parameters.is_some_and(is_equal)
    }
}

/// `parsed` has each word with its position.
fn first_mismatch<'a, 't: 'a>(
    mut gold: impl Iterator<Item = &'a AnnotatedWord<'t>>,
    mut parsed: impl Iterator<Item = (&'a str, usize)>,
    is_same: impl Fn(&str, &str) -> bool,
) -> Option<WordMismatch> {
    loop {
        let right = gold.next();
        let found = parsed.next();
        let message = match (right.map(|word| word.text), found) {
            (None, None) => return None,
            (Some(right), Some((found, _))) if is_same(right, found) => continue,
            (Some(right), Some((found, _))) => {
                format!("the parse has the word `{found}` where the gold tree has `{right}`")
            }
            (Some(right), None) => format!("the parse ends where the gold tree goes on with `{right}`"),
            (None, Some((found, _))) => format!("the parse goes on with `{found}` where the gold tree ends"),
        };
        return Some(WordMismatch {
            positions: [right.map(|word| word.position), found.map(|word| word.1)],
            message,
        });
    }
}
