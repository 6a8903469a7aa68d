//! A sentence with what a tagger or a neural scorer says of it.

use std::{ops::Range, sync::Arc};

use super::{Lattice, Sentence};
use crate::{
    Diagnostic, Error, Numbered, Result,
    text::{Place, nfc},
    weight::Weight,
};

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
    /// Whether `<s>` came before the words after they were scored.
    has_moved: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    pub tag_names: Names,
    pub label_names: Names,
    /// For each word, the tags that it may have, by their numbers in `tag_names`. `None` leaves it to the lexicon.
    pub tags: Vec<Option<Vec<(usize, Weight)>>>,
    pub spans: Vec<SpanFactor>,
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
        Self { sentence, scores: Arc::new(scores), has_moved: false }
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
                "there is no word {position} among {}",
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

    /// Forbids every node that crosses `words`, by its first and last word.
    pub fn require_bracket(&mut self, words: Range<usize>) -> Result<()> {
        self.add_bracket(words).map_err(Error::bad_argument)
    }

    /// Sets the tags of every word from a table with a row for each word and a column for each of `tags`.
    ///
    /// A row of NaNs leaves its word to the lexicon.
    pub fn set_tag_table(&mut self, tags: &[&str], table: &[f64]) -> Result<()> {
        check_size(table, &[self.sentence.len(), tags.len()])?;
        for (position, row) in table.chunks(tags.len().max(1)).enumerate() {
            if row.iter().all(|score| score.is_nan()) {
                Arc::make_mut(&mut self.scores).tags[position] = None;
            } else {
                self.set_tags(position, tags.iter().copied().zip(row.iter().copied()))?;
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
        let scores = Arc::make_mut(&mut self.scores);
        let number = |&name| scores.label_names.number(Mention { name, place: None }) as u32;
        let numbers: Vec<u32> = labels.iter().map(number).collect();
        for (cell, row) in table.chunks(labels.len().max(1)).enumerate() {
            let words = (cell / positions) as u32..(cell % positions) as u32;
            for (&label, &score) in
                numbers.iter().zip(row).filter(|&(_, &score)| score != 0.0 && !words.is_empty())
            {
                let factor = Lattice::weight_of_log(score).map_err(Error::bad_argument)?;
                scores.spans.push(SpanFactor { label, words: words.clone(), factor });
            }
        }
        Ok(())
    }

    pub(crate) fn scores(&self) -> &Scores {
        &self.scores
    }

    /// Takes the word at `position` away from the lexicon, and leaves it no tag so far.
    pub(crate) fn clear_tags(&mut self, position: usize) {
        Arc::make_mut(&mut self.scores).tags[position] = Some(Vec::new());
    }

    pub(crate) fn add_tag(&mut self, position: usize, tag: Mention, score: f64) -> Result<(), String> {
        let weight = Lattice::weight_of_log(score)?;
        let scores = Arc::make_mut(&mut self.scores);
        let tag = scores.tag_names.number(tag);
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
        let factor = Lattice::weight_of_log(score)?;
        let scores = Arc::make_mut(&mut self.scores);
        let label = scores.label_names.number(label) as u32;
        scores.spans.push(SpanFactor { label, words: words.start as u32..words.end as u32, factor });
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
        scores.spans.iter_mut().for_each(|span| span.words = span.words.start + 1..span.words.end + 1);
        scores.brackets.iter_mut().for_each(|words| *words = words.start + 1..words.end + 1);
        Self { sentence, scores: Arc::new(scores), has_moved: true }
    }

    pub(crate) fn has_moved(&self) -> bool {
        self.has_moved
    }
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
