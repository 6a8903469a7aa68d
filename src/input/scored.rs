//! A sentence with what a tagger or a neural scorer says of it.

use std::{ops::Range, sync::Arc};

use smallvec::SmallVec;

use super::{Floats, Sentence, SpanTable};
use crate::{
    Diagnostic, Error, Numbered, Result,
    text::{Place, nfc},
    weight::Weight,
};

/// The greatest absolute value of a score. A score below `-MAX_SCORE` forbids, since neural scorers mask with a number
/// such as `-1e30`.
const MAX_SCORE: f64 = 1e9;

/// What stands in a tree for each word of a sentence that has none.
const PLACEHOLDER: &str = "_";
/// The longest sentence without words. A length is only a number, so a slip could otherwise ask for any amount of memory.
const MAX_LENGTH_WITHOUT_WORDS: usize = 10_000;

/// The words of a node, as the start and the end of each maximal run of them.
pub(crate) type Runs = SmallVec<[u32; 8]>;

/// Joins the `spans` that touch, and leaves out the empty ones: `0..1, 1..2, 3..3, 4..5` gives `[0, 2, 4, 5]`.
pub(crate) fn runs_of(spans: impl Iterator<Item = Range<u32>>) -> Runs {
    let mut runs = Runs::new();
    for span in spans.filter(|span| !span.is_empty()) {
        match runs.last_mut() {
            Some(end) if *end == span.start => *end = span.end,
            _ => runs.extend([span.start, span.end]),
        }
    }
    runs
}

/// A sentence with scores for the tags of its words and for its labelled spans, and brackets that no node may cross.
///
/// Scores are natural logarithms, and negative infinity forbids. Positions count from 0, and ends are excluded.
///
/// ```
/// use treefold::{Format, Grammar, ScoredSentence, Sentence};
///
/// let grammar = Grammar::from_text("S -> S S | 'a'", Format::Nltk)?;
/// let mut scored = ScoredSentence::new(Sentence::new(["a", "a", "a"]));
/// scored.score_span("S", 1..3, 2.0)?;
/// let best = grammar.parser().parse_input(&scored.into())?.best()?.expect("it parses");
/// assert_eq!(best.tree().to_string(), "(S (S a) (S (S a) (S a)))");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ScoredSentence {
    sentence: Sentence,
    scores: Arc<Scores>,
    /// Whether `<s>` was added after the words were scored, which moved each of them by one position.
    has_moved: bool,
    has_words: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    pub tag_names: Names,
    pub label_names: Names,
    /// For each word, the tags that it may have, by their numbers in `tag_names`. `None` leaves it to the lexicon.
    pub tags: Vec<Option<Vec<(usize, Weight)>>>,
    /// The positions in this and the next three fields do not count a `<s>` that was added.
    pub spans: Vec<SpanFactor>,
    pub phrases: Vec<PhraseFactor>,
    /// Each with the label of each of its columns, as a number in `label_names`.
    pub tables: Vec<(Arc<SpanTable>, Vec<u32>)>,
    pub brackets: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(crate) struct SpanFactor {
    /// Indexes [`Scores::label_names`].
    pub label: u32,
    pub words: Range<u32>,
    /// Zero forbids.
    pub factor: Weight,
}

/// As a [`SpanFactor`], for the nodes that have exactly some words.
#[derive(Clone, Debug)]
pub(crate) struct PhraseFactor {
    pub label: u32,
    pub runs: Runs,
    pub factor: Weight,
}

/// A name, and where it was written if it was read from text.
pub(crate) struct Mention<'a> {
    pub name: &'a str,
    pub place: Option<Place>,
}

/// Names that a grammar has yet to look up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    names: Numbered<String>,
    places: Vec<Option<Place>>,
}

impl Names {
    fn number(&mut self, Mention { name, place }: Mention) -> usize {
        let name = nfc(name);
        self.names.get_index_of(&*name).unwrap_or_else(|| {
            self.places.push(place);
            self.names.insert_full(name.into_owned()).0
        })
    }

    pub fn name(&self, number: usize) -> &str {
        &self.names[number]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// An error at the first mention of a name.
    pub fn error(&self, number: usize, message: String) -> Error {
        match &self.places[number] {
            Some(place) => Diagnostic::error(place.clone(), message).into(),
            None => Error::unknown_name(message),
        }
    }
}

impl ScoredSentence {
    /// A sentence without any score yet.
    pub fn new(sentence: Sentence) -> Self {
        let scores = Scores { tags: vec![None; sentence.len()], ..Scores::default() };
        Self { sentence, scores: Arc::new(scores), has_moved: false, has_words: true }
    }

    /// A sentence of `length` positions and no words, for a model that only scores spans.
    ///
    /// A position whose tags are not set may have any tag, at the score 0. Trees show each word as `_`.
    ///
    /// ```
    /// use treefold::{Format, Grammar, ScoredSentence};
    ///
    /// let grammar = Grammar::from_text("S -> S S", Format::Nltk)?;
    /// let mut scored = ScoredSentence::without_words(3)?;
    /// scored.score_span("S", 1..3, 2.0)?;
    /// let best = grammar.parser().parse_input(&scored.into())?.best()?.expect("it parses");
    /// assert_eq!(best.tree().to_string(), "(S (S _) (S (S _) (S _)))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn without_words(length: usize) -> Result<Self> {
        Self::of_length(length).map_err(Error::bad_argument)
    }

    pub(crate) fn of_length(length: usize) -> Result<Self, String> {
        if length > MAX_LENGTH_WITHOUT_WORDS {
            return Err(format!(
                "a sentence without words has at most {MAX_LENGTH_WITHOUT_WORDS} positions, not {length}"
            ));
        }
        Ok(Self { has_words: false, ..Self::new(Sentence::new(std::iter::repeat_n(PLACEHOLDER, length))) })
    }

    /// Its words.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// Reads the word at `position` only under these tags, whose scores take the place of the lexicon's weights.
    pub fn set_tags<'t>(
        &mut self,
        position: usize,
        tags: impl IntoIterator<Item = (&'t str, f64)>,
    ) -> Result<()> {
        if position >= self.sentence.len() {
            return Err(Error::bad_argument(format!(
                "the word index {position} is out of range for {} words",
                self.sentence.len()
            )));
        }
        self.clear_tags(position);
        let mut add = |(name, score)| self.add_tag(position, Mention { name, place: None }, score);
        tags.into_iter().try_for_each(&mut add).map_err(Error::bad_argument)
    }

    /// Adds `score` for each node with this label whose first and last word are those of `words`.
    pub fn score_span(&mut self, label: &str, words: Range<usize>, score: f64) -> Result<()> {
        self.add_span(Mention { name: label, place: None }, words, score).map_err(Error::bad_argument)
    }

    /// Adds `score` for each node with this label that has exactly the words of `spans`, which go from left to right.
    ///
    /// This tells apart the phrases with a gap that have the same first and last word. The derivative by `score` is the
    /// probability of the [`Constituent`](crate::Constituent) with this label and these spans.
    pub fn score_phrase(&mut self, label: &str, spans: &[Range<usize>], score: f64) -> Result<()> {
        self.add_phrase(Mention { name: label, place: None }, spans, score).map_err(Error::bad_argument)
    }

    /// Forbids every node that crosses `words`, by its first and last word.
    pub fn require_bracket(&mut self, words: Range<usize>) -> Result<()> {
        self.add_bracket(words).map_err(Error::bad_argument)
    }

    /// Sets the tags of every word from a table with a row for each word and a column for each of `tags`.
    ///
    /// A row of NaNs leaves its word to the lexicon.
    pub fn set_tag_table(&mut self, tags: &[&str], table: &[f64]) -> Result<()> {
        check_size(table, &[self.sentence.len(), tags.len()])?;
        self.set_tag_rows(tags, &table.into()).map_err(Error::bad_argument)
    }

    /// As [`Self::set_tag_table`]. The table may have more rows than there are words.
    pub(crate) fn set_tag_rows(&mut self, tags: &[&str], table: &Floats) -> Result<(), String> {
        if tags.is_empty() {
            return Ok(());
        }
        // A tag is named only once it is used, since the names decide which variant of the grammar parses the sentence.
        let mut numbers: Option<Vec<usize>> = None;
        for position in 0..self.sentence.len() {
            let row = table.slice(position * tags.len()..(position + 1) * tags.len());
            let scores = Arc::make_mut(&mut self.scores);
            if row.iter().all(f64::is_nan) {
                scores.tags[position] = None;
                continue;
            }
            let number = |&name| scores.tag_names.number(Mention { name, place: None });
            let numbers = numbers.get_or_insert_with(|| tags.iter().map(number).collect());
            self.clear_tags(position);
            for (&tag, score) in numbers.iter().zip(row.iter()) {
                self.add_numbered_tag(position, tag, score)?;
            }
        }
        Ok(())
    }

    /// Adds span scores from a table of n + 1 starts by n + 1 ends by `labels`, for n words.
    ///
    /// Cells whose end is not after their start are passed over.
    pub fn score_span_table(&mut self, labels: &[&str], table: &[f64]) -> Result<()> {
        let positions = self.sentence.len() + 1;
        check_size(table, &[positions, positions, labels.len()])?;
        self.add_span_table(labels, &table.into(), positions).map_err(Error::bad_argument)
    }

    /// As [`Self::score_span_table`], for a table of so many `positions`, which may be more than the sentence has.
    pub(crate) fn add_span_table(
        &mut self,
        labels: &[&str],
        table: &Floats,
        positions: usize,
    ) -> Result<(), String> {
        let table = SpanTable::new(table, positions, self.sentence.len(), labels.len())?;
        let scores = Arc::make_mut(&mut self.scores);
        let number = |&name| scores.label_names.number(Mention { name, place: None }) as u32;
        let numbers = labels.iter().map(number).collect();
        scores.tables.push((Arc::new(table), numbers));
        Ok(())
    }

    pub(crate) fn scores(&self) -> &Scores {
        &self.scores
    }

    /// Gives the word at `position` an empty list of tags, which takes the place of the lexicon.
    pub(crate) fn clear_tags(&mut self, position: usize) {
        Arc::make_mut(&mut self.scores).tags[position] = Some(Vec::new());
    }

    pub(crate) fn add_tag(&mut self, position: usize, tag: Mention, score: f64) -> Result<(), String> {
        let tag = Arc::make_mut(&mut self.scores).tag_names.number(tag);
        self.add_numbered_tag(position, tag, score)
    }

    fn add_numbered_tag(&mut self, position: usize, tag: usize, score: f64) -> Result<(), String> {
        let weight = factor_of_score(score)?;
        let scores = Arc::make_mut(&mut self.scores);
        let tags = scores.tags[position].get_or_insert_default();
        // Tags mostly come in the order of their numbers, and then none can be there already.
        if tags.last().is_some_and(|last| last.0 >= tag) && tags.iter().any(|known| known.0 == tag) {
            return Err(format!("word {position} has the tag `{}` twice", scores.tag_names.name(tag)));
        }
        let place = tags.partition_point(|known| known.0 < tag);
        tags.insert(place, (tag, weight));
        Ok(())
    }

    pub(crate) fn add_span(&mut self, label: Mention, words: Range<usize>, score: f64) -> Result<(), String> {
        self.check_span(&words)?;
        let factor = factor_of_score(score)?;
        let scores = Arc::make_mut(&mut self.scores);
        let label = scores.label_names.number(label) as u32;
        scores.spans.push(SpanFactor { label, words: words.start as u32..words.end as u32, factor });
        Ok(())
    }

    pub(crate) fn add_phrase(
        &mut self,
        label: Mention,
        spans: &[Range<usize>],
        score: f64,
    ) -> Result<(), String> {
        if spans.is_empty() {
            return Err("a phrase needs at least one span".into());
        }
        spans.iter().try_for_each(|span| self.check_span(span))?;
        if let Some([one, next]) = spans.windows(2).find(|pair| pair[0].end > pair[1].start) {
            return Err(format!(
                "a phrase's spans go from left to right, but one ends at {} and the next starts at {}",
                one.end, next.start
            ));
        }
        let factor = factor_of_score(score)?;
        let scores = Arc::make_mut(&mut self.scores);
        let label = scores.label_names.number(label) as u32;
        let runs = runs_of(spans.iter().map(|span| span.start as u32..span.end as u32));
        scores.phrases.push(PhraseFactor { label, runs, factor });
        Ok(())
    }

    pub(crate) fn add_bracket(&mut self, words: Range<usize>) -> Result<(), String> {
        self.check_span(&words)?;
        Arc::make_mut(&mut self.scores).brackets.push(words);
        Ok(())
    }

    fn check_span(&self, &Range { start, end }: &Range<usize>) -> Result<(), String> {
        let length = self.sentence.len();
        if start >= end {
            Err(format!(
                "from {start} to {end} there is no word; the end is excluded, so one word is from 0 to 1"
            ))
        } else if end > length {
            Err(format!("the end {end} is beyond the sentence, whose last word ends at {length}"))
        } else {
            Ok(())
        }
    }

    /// The same with `<s>` and `</s>` around the words, unless it begins with `<s>`.
    pub(crate) fn marked(&self) -> Self {
        let sentence = self.sentence.marked();
        if sentence.len() == self.sentence.len() {
            return self.clone();
        }
        let mut scores = Scores::clone(&self.scores);
        scores.tags.insert(0, None);
        scores.tags.push(None);
        Self { sentence, scores: Arc::new(scores), has_moved: true, has_words: self.has_words }
    }

    pub(crate) fn has_moved(&self) -> bool {
        self.has_moved
    }

    pub(crate) fn has_words(&self) -> bool {
        self.has_words
    }
}

#[inline]
pub(super) fn factor_of_score(score: f64) -> Result<Weight, String> {
    if score.is_nan() || score > MAX_SCORE {
        return Err(format!("a log weight is a number up to {MAX_SCORE:e}, but this is {score:e}"));
    }
    Ok(if score < -MAX_SCORE { Weight::ZERO } else { Weight::from_ln(score) })
}

fn check_size(table: &[f64], shape: &[usize]) -> Result<()> {
    if table.len() == shape.iter().product::<usize>() {
        return Ok(());
    }
    Err(Error::bad_argument(format!(
        "expected a table of shape {shape:?}, but this has {} numbers",
        table.len()
    )))
}
