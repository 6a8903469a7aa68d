//! What one lowering is for: the words of a sentence or a lattice, or every word of the grammar.
//!
//! In "the owl sees the cat", `the` is one reading with the arcs 0-1 and 3-4. Were the second tagged, it would be a
//! reading of its own, since only some trees could use it.

use smallvec::SmallVec;

use super::span_sets::SpanGrid;
use crate::{Error, Map, Numbered, Result, limits::size, rules::WordId, tag::lexicon::Lexicon};

/// A word between two states of a lattice, where `from` is less than `to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordArc<'a> {
    pub from: usize,
    pub to: usize,
    pub word: &'a str,
    /// The name of a tree or a family, under which alone the word is read here.
    pub tag: Option<&'a str>,
    /// A label of trees. The word selects its trees from the lexicon as usual, but may only be the first anchor of the
    /// trees with this label. If any arc has this field, then all other leaves take the arcs that have neither it nor a
    /// `tag`.
    pub anchors: Option<&'a str>,
}

/// A terminal of the rules: a word, which a tag may confine to some trees.
#[derive(Clone, Debug)]
pub(crate) struct WordReading {
    /// An index into [`Lexicon::words`], or beyond them for a word that the lexicon does not list.
    pub word: usize,
    pub spelling: String,
    /// The family whose trees alone may use it.
    pub tag: Option<usize>,
    /// The family of [`WordArc::anchors`].
    pub anchors: Option<usize>,
    /// The states that its arcs lead from and to.
    pub arcs: SmallVec<[(usize, usize); 1]>,
}

impl WordReading {
    /// Whether it is not confined to any trees.
    pub fn is_plain(&self) -> bool {
        self.tag.is_none() && self.anchors.is_none()
    }
}

#[derive(Debug)]
pub(crate) struct InputWords {
    /// By [`WordId`], in the grammar's order.
    pub readings: Vec<WordReading>,
    by_word: Map<usize, SmallVec<[WordId; 1]>>,
    /// The terminal of each arc that was given, if the grammar can read it.
    pub terminals: Vec<Option<WordId>>,
    pub grid: SpanGrid,
    pub finals: Vec<usize>,
    /// No path through the input has more words. `None` for the whole grammar.
    pub max_words: Option<usize>,
}

impl InputWords {
    /// There is one state, and every word leads from it to itself.
    pub fn whole(lexicon: &Lexicon) -> Self {
        let reading = |(word, spelling): (usize, &String)| WordReading {
            word,
            spelling: spelling.clone(),
            tag: None,
            anchors: None,
            arcs: [(0, 0)].into(),
        };
        Self::new(lexicon.words.iter().enumerate().map(reading).collect(), &[0], None)
    }

    pub fn sentence(lexicon: &Lexicon, tokens: &[String]) -> Result<Self> {
        let arcs = tokens.iter().enumerate().map(|(at, word)| WordArc {
            from: at,
            to: at + 1,
            word,
            tag: None,
            anchors: None,
        });
        Self::lattice(lexicon, &arcs.collect::<Vec<_>>(), &[tokens.len()])
    }

    pub fn lattice(lexicon: &Lexicon, arcs: &[WordArc], finals: &[usize]) -> Result<Self> {
        let mut unlisted = Numbered::default();
        let mut keys = Vec::with_capacity(arcs.len());
        for arc in arcs {
            debug_assert!(arc.from < arc.to, "states are numbered along the paths");
            let tag = arc.tag.map(|tag| tagged_family(lexicon, tag)).transpose()?;
            let anchors = arc.anchors.map(|tag| tagged_family(lexicon, tag)).transpose()?;
            let takes_any_word = tag.is_some() || lexicon.dictionary.is_some();
            let word = lexicon
                .words
                .get_index_of(arc.word)
                .or_else(|| takes_any_word.then(|| lexicon.words.len() + unlisted.insert_full(arc.word).0));
            keys.push(word.map(|word| (word, tag, anchors)));
        }
        let mut distinct: Numbered<_> = keys.iter().flatten().copied().collect();
        distinct.sort_unstable();
        let new_reading = |&(word, tag, anchors)| WordReading {
            word,
            spelling: String::new(),
            tag,
            anchors,
            arcs: SmallVec::new(),
        };
        let mut readings: Vec<WordReading> = distinct.iter().map(new_reading).collect();
        let terminals: Vec<Option<WordId>> =
            keys.iter().map(|key| distinct.get_index_of(key.as_ref()?).map(WordId::new)).collect();
        for (arc, &terminal) in arcs.iter().zip(&terminals) {
            let Some(terminal) = terminal else { continue };
            arc.word.clone_into(&mut readings[terminal].spelling);
            readings[terminal].arcs.push((arc.from, arc.to));
        }
        let last = arcs.iter().map(|arc| arc.to).chain(finals.iter().copied()).max().unwrap_or(0);
        Ok(Self { terminals, ..Self::new(readings, finals, Some(last)) })
    }

    fn new(readings: Vec<WordReading>, finals: &[usize], max_words: Option<usize>) -> Self {
        let mut by_word: Map<usize, SmallVec<_>> = Map::default();
        for (terminal, reading) in readings.iter().enumerate() {
            by_word.entry(reading.word).or_default().push(WordId::new(terminal));
        }
        let grid = SpanGrid::new(max_words.unwrap_or(0) + 1);
        Self { readings, by_word, terminals: Vec::new(), grid, finals: finals.to_vec(), max_words }
    }

    pub fn bytes(&self) -> usize {
        let own = |reading: &WordReading| reading.spelling.capacity() + size::spilled(&reading.arcs);
        let readings = size_of_val(&self.readings[..]) + self.readings.iter().map(own).sum::<usize>();
        readings + size::table(&self.by_word)
    }

    /// Each word once, in the grammar's order.
    pub fn words(&self) -> Vec<usize> {
        let mut words: Vec<usize> = self.readings.iter().map(|reading| reading.word).collect();
        words.dedup();
        words
    }

    pub fn terminals_of(&self, word: usize) -> &[WordId] {
        self.by_word.get(&word).map_or(&[], |terminals| terminals)
    }

    /// False if `words` cannot all be on one path, because their arcs end in too few states. For example, thousands of
    /// words can fill one blank, but no two of them at once.
    pub fn has_room_for(&self, words: &[usize]) -> bool {
        let terminals = words.iter().flat_map(|&word| self.terminals_of(word));
        let mut ends: SmallVec<[usize; 8]> = SmallVec::new();
        for &(_, end) in terminals.flat_map(|&terminal| &self.readings[terminal].arcs) {
            if ends.len() < words.len() && !ends.contains(&end) {
                ends.push(end);
            }
        }
        ends.len() == words.len()
    }

    pub fn spelling(&self, terminal: WordId) -> &str {
        &self.readings[terminal].spelling
    }
}

fn tagged_family(lexicon: &Lexicon, tag: &str) -> Result<usize> {
    let what = if lexicon.is_context_free { "category of words" } else { "elementary tree or family" };
    let family = lexicon.tags.get(tag).copied();
    family.ok_or_else(|| Error::unknown_name(format!("the grammar has no {what} `{tag}`")))
}
