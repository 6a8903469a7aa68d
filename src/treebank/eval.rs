//! Scoring parses by their labelled brackets, as EVALB does with `COLLINS.prm`, and as disco-dop does where there are gaps.
//!
//! ```text
//! gold     (S (NP (N owls)) (VP (V hunt) (NP (N mice))) (. .))      S 0..3   NP 0..1   VP 1..3   NP 2..3
//! parsed   (S (NP (N owls) (N hunt)) (NP (N mice) (. .)))           S 0..3   NP 0..2             NP 2..3
//! ```
//!
//! The full stop is left out, so two brackets match: precision is 2/3, and recall 2/4.

use std::{borrow::Cow, collections::BTreeMap, ops::AddAssign};

use super::{
    annotation::{AnnotatedTree, WordRuns},
    labels::{ALPINO_WRAPPER, is_punctuation},
    read::{Treebank, TreebankEntry},
};
use crate::{Error, Map, Result, Tree, formats::untagged};

/// What disco-dop puts over a sentence that it could not parse.
const NO_PARSE: &str = "NOPARSE";

/// How many brackets two sets of trees have, and how many they share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BracketCounts {
    /// In the right trees.
    pub gold: u64,
    /// In the parser's trees.
    pub parsed: u64,
    /// In both.
    pub matched: u64,
}

impl BracketCounts {
    /// The share of the parser's brackets that are right; 0 if it has none.
    pub fn precision(&self) -> f64 {
        share(self.matched, self.parsed)
    }

    /// The share of the right brackets that the parser found; 0 if there are none.
    pub fn recall(&self) -> f64 {
        share(self.matched, self.gold)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        share(2 * self.matched, self.gold + self.parsed)
    }
}

fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

impl AddAssign for BracketCounts {
    fn add_assign(&mut self, other: Self) {
        self.gold += other.gold;
        self.parsed += other.parsed;
        self.matched += other.matched;
    }
}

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
    /// The brackets of each label.
    pub by_label: BTreeMap<String, BracketCounts>,
    /// For each number of words, with punctuation: how many sentences have it, and their brackets.
    pub by_length: BTreeMap<usize, (u64, BracketCounts)>,
}

/// The first word in which two sentences differ.
struct WordMismatch {
    /// Its position in the gold tree and in the parse, unless that sentence has ended.
    positions: [Option<usize>; 2],
    message: String,
}

impl Evaluation {
    /// Scores each tree of `parsed` against its counterpart in `gold`. `parsed` may be anything that `treefold parse`
    /// printed with one tree for each sentence, its rejections included.
    pub fn of(mut gold: Treebank, mut parsed: Treebank) -> Result<Self> {
        let mut scores = Self::default();
        loop {
            let outcome = match (gold.next_entry()?, parsed.next_entry()?) {
                (None, None) => return Ok(scores),
                (Some(_), None) => return Err(one_too_many(&gold, &parsed, scores.sentences)),
                (None, Some(_)) => return Err(one_too_many(&parsed, &gold, scores.sentences)),
                (Some(TreebankEntry::Rejected(_)), Some(_)) => {
                    let why =
                        "this gold sentence has no tree; the gold trees come first, and then the parses";
                    return Err(gold.error_at_word(None, why).into());
                }
                (Some(TreebankEntry::Tree(right)), Some(TreebankEntry::Tree(found))) => {
                    scores.compare(&right, &found)?
                }
                (Some(TreebankEntry::Tree(right)), Some(TreebankEntry::Rejected(tokens))) => {
                    scores.add_rejection(&right, tokens.as_deref())?
                }
            };
            if let Some(WordMismatch { positions: [in_gold, in_parse], message }) = outcome {
                let in_parse = parsed.error_at_word(in_parse, message);
                return Err(Error::Invalid(vec![
                    in_parse,
                    gold.error_at_word(in_gold, "the gold tree is here"),
                ]));
            }
        }
    }

    /// Scores one more sentence, which has no parse if the parser rejected it. The two trees must have the same words.
    pub fn add(&mut self, gold: &Tree, parsed: Option<&Tree>) -> Result<()> {
        let mismatch = match parsed {
            Some(parsed) => self.compare(gold, parsed)?,
            None => self.add_rejection(gold, None)?,
        };
        mismatch.map_or(Ok(()), |mismatch| Err(Error::wrong_input(mismatch.message)))
    }

    fn compare(&mut self, gold: &Tree, parsed: &Tree) -> Result<Option<WordMismatch>> {
        // disco-dop puts Alpino's labels in capitals.
        let ignore_case = [gold, parsed].iter().any(|tree| tree.root().label() == ALPINO_WRAPPER);
        let gold = cleaned(gold)?;
        let parsed = cleaned(parsed)?;
        let words: Vec<_> = parsed.words.iter().map(|word| (word.text, word.position)).collect();
        let mismatch = first_mismatch(&gold, &words, is_same_word);
        if mismatch.is_none() {
            self.count(&gold, Some(&parsed), ignore_case);
        }
        Ok(mismatch)
    }

    /// `tokens` are the rejected input, if it is known.
    fn add_rejection(&mut self, gold: &Tree, tokens: Option<&[String]>) -> Result<Option<WordMismatch>> {
        let gold = cleaned(gold)?;
        let is_same =
            |word: &str, token: &str| is_same_word(word, token) || is_same_word(word, untagged(token));
        let mismatch = tokens.and_then(|tokens| {
            let words: Vec<_> = tokens.iter().map(String::as_str).zip(0..).collect();
            first_mismatch(&gold, &words, is_same)
        });
        if mismatch.is_none() {
            self.count(&gold, None, false);
        }
        Ok(mismatch)
    }

    fn count(&mut self, gold: &AnnotatedTree<'_>, parsed: Option<&AnnotatedTree<'_>>, ignore_case: bool) {
        let is_scored: Vec<bool> =
            gold.words.iter().map(|word| !word.tag.is_some_and(is_punctuation)).collect();
        let mut sentence = BracketCounts::default();
        for ((label, spans), counts) in paired_brackets(gold, parsed, &is_scored, ignore_case) {
            sentence += counts;
            *self.by_label.entry(label.into_owned()).or_default() += counts;
            if spans.len() > 1 {
                self.discontinuous += counts;
            }
        }
        self.brackets += sentence;
        let (sentences, brackets) = self.by_length.entry(gold.words.len()).or_default();
        *sentences += 1;
        *brackets += sentence;

        self.sentences += 1;
        self.words += is_scored.iter().filter(|&&is_scored| is_scored).count() as u64;
        let Some(parsed) = parsed else {
            self.rejected += 1;
            return;
        };
        self.exact += u64::from(sentence.matched == sentence.gold && sentence.matched == sentence.parsed);
        let pairs = gold.words.iter().zip(&parsed.words).zip(&is_scored);
        self.tagged +=
            pairs.filter(|&((right, found), &is_scored)| is_scored && right.tag == found.tag).count() as u64;
    }
}

fn cleaned(tree: &Tree) -> Result<AnnotatedTree<'_>> {
    let mut annotation = AnnotatedTree::of(tree)?;
    annotation.clean();
    Ok(annotation)
}

/// How often each bracket is in either tree. A unary chain can have the same one twice.
fn paired_brackets<'t>(
    gold: &AnnotatedTree<'t>,
    parsed: Option<&AnnotatedTree<'t>>,
    is_scored: &[bool],
    ignore_case: bool,
) -> Map<(Cow<'t, str>, WordRuns), BracketCounts> {
    let mut brackets: Map<_, BracketCounts> = Map::default();
    for (label, spans) in brackets_of(gold, is_scored) {
        brackets.entry((scored_label(label, ignore_case), spans)).or_default().gold += 1;
    }
    for (label, spans) in parsed.into_iter().flat_map(|parsed| brackets_of(parsed, is_scored)) {
        brackets.entry((scored_label(label, ignore_case), spans)).or_default().parsed += 1;
    }
    for counts in brackets.values_mut() {
        counts.matched = counts.gold.min(counts.parsed);
    }
    brackets
}

/// The label and the spans of each phrase that has a scored word. Positions count the scored words alone.
fn brackets_of<'t>(tree: &AnnotatedTree<'t>, is_scored: &[bool]) -> Vec<(&'t str, WordRuns)> {
    let words = tree.words.iter().zip(is_scored).filter_map(|(word, &is_scored)| is_scored.then_some(word));
    let labels = tree.phrases.iter().map(|phrase| phrase.label);
    let below_wrapper = labels.zip(tree.spans_of(words)).skip(1);
    below_wrapper.filter(|(label, spans)| !spans.is_empty() && *label != NO_PARSE).collect()
}

fn scored_label(label: &str, ignore_case: bool) -> Cow<'_, str> {
    match label {
        "PRT" => "ADVP".into(),
        _ if ignore_case => label.to_lowercase().into(),
        _ => label.into(),
    }
}

/// Penn brackets spell `(` as `-LRB-`.
fn is_same_word(one: &str, other: &str) -> bool {
    let spelled = |word: &str| word.replace('(', "-LRB-").replace(')', "-RRB-");
    one == other || spelled(one) == spelled(other)
}

/// `parsed` has each word with its position.
fn first_mismatch(
    gold: &AnnotatedTree<'_>,
    parsed: &[(&str, usize)],
    is_same: impl Fn(&str, &str) -> bool,
) -> Option<WordMismatch> {
    let same =
        gold.words.iter().zip(parsed).take_while(|(right, found)| is_same(right.text, found.0)).count();
    let right = gold.words.get(same);
    let found = parsed.get(same);
    let message = match (right.map(|word| word.text), found) {
        (None, None) => return None,
        (Some(right), Some((found, _))) => {
            format!("the parse has the word `{found}` where the gold tree has `{right}`")
        }
        (Some(right), None) => format!("the parse ends where the gold tree goes on with `{right}`"),
        (None, Some((found, _))) => format!("the parse goes on with `{found}` where the gold tree ends"),
    };
    Some(WordMismatch { positions: [right.map(|word| word.position), found.map(|word| word.1)], message })
}

fn one_too_many(longer: &Treebank, shorter: &Treebank, sentences: u64) -> Error {
    let why = format!("this is sentence {}, but {} has only {sentences}", sentences + 1, shorter.name());
    longer.error_at_word(None, why).into()
}
