//! The rows of the present layer, while steps are still adding to them.
//!
//! Such a row is a *draft*. It has room only for a window of lanes, in words of 64 bits. In a sentence of 200 words:
//!
//! ```text
//! S(0,70) is added      the draft S(0,·) is made, with the lanes 64..128
//! S(0,130) is added     it moves to the end of the layer's tables, with the lanes 64..192
//! S(0,·) is finished    what the filter forbids is dropped, and the rest goes to the chart
//! ```
//!
//! The room that a draft leaves behind is not used again until the next layer. With a stride, every draft has all the
//! lanes from the start, and never moves.

use std::ops::Range;

use super::{
    ActiveId, Program, RowChart, RowId, WORD,
    agenda::{Agenda, OpenRow},
    directory::ABSENT,
    first_one,
    store::Lanes,
};
use crate::{
    tables::widen,
    values::{CHUNK, MAX_STRIDE, Semiring},
};

/// A row of a semiring with a stride. Only that many words are used.
pub(super) type Stride = [u64; MAX_STRIDE];

/// An unfinished row. It has room for a window of lanes, which grows when a step needs more.
#[derive(Clone, Debug)]
struct DraftRow {
    relation: ActiveId,
    key: Range<u32>,
    words: Range<u32>,
    /// Where word 0 and lane 0 would be, so these may wrap below zero.
    bits_at: usize,
    values_at: usize,
    /// Where the positions allowed to its lanes begin.
    allowed_at: usize,
}

impl DraftRow {
    #[inline(always)]
    fn covers(&self, words: &Range<usize>) -> bool {
        self.words.start as usize <= words.start && words.end <= self.words.end as usize
    }
}

pub(super) struct Layer<'p, S> {
    program: &'p Program,
    pub agenda: Agenda,
    drafts: Vec<DraftRow>,
    keys: Vec<u32>,
    bits: Vec<u64>,
    /// With a stride: which of `bits` [`Self::take_new_items`] has given. It may be shorter than they are.
    taken: Vec<u64>,
    values: Vec<S>,
}

/// A layer's rows, borrowed for a loop that adds to many and makes none.
pub(super) struct Drafts<'l, S> {
    drafts: &'l [DraftRow],
    bits: &'l mut [u64],
    values: &'l mut [S],
}

impl<S: Semiring> Drafts<'_, S> {
    /// The kernel: `draft += scale * lanes`.
    ///
    /// False if the caller has more to do: make the row, if `draft` is [`ABSENT`], or widen it. A row that the filter
    /// has refused needs nothing, so that gives true.
    #[inline(always)]
    pub fn try_add(&mut self, draft: u32, scale: &S, lanes: &Lanes<S>) -> bool {
        if S::STRIDE > 0 {
            // The words of `ABSENT` lie beyond a 32-bit address. With 64 bits, the compiler drops the saturation.
            let first = (draft as usize).saturating_mul(S::STRIDE);
            let words = first..first.saturating_add(S::STRIDE);
            let Some(into) = self.bits.get_mut(words) else { return draft != ABSENT };
            (0..S::STRIDE).for_each(|word| into[word] |= lanes.words[word]);
            return true;
        }
        let Some(draft) = self.drafts.get(draft as usize) else { return draft != ABSENT };
        if !draft.covers(&lanes.word_range()) {
            return false;
        }
        let first = draft.bits_at.wrapping_add(lanes.first / WORD);
        match lanes.words {
            [word] => self.bits[first] |= word,
            words => {
                self.bits[first..][..words.len()].iter_mut().zip(words).for_each(|(into, word)| *into |= word)
            }
        }
        if S::VALUED {
            let into = &mut self.values[draft.values_at.wrapping_add(lanes.first)..][..lanes.values.len()];
            S::add_scaled(into, scale, lanes.values);
        }
        true
    }
}

impl<'p, S: Semiring> Layer<'p, S> {
    pub fn new(program: &'p Program) -> Self {
        let agenda = Agenda::new(program.longest_key + 1, program.length + 1);
        Self {
            program,
            agenda,
            drafts: Vec::new(),
            keys: Vec::new(),
            bits: Vec::new(),
            taken: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn start(&mut self, position: u32) {
        self.agenda.start_layer(position);
        self.drafts.clear();
        self.keys.clear();
        self.bits.clear();
        self.taken.clear();
        self.values.clear();
    }

    pub fn holds(&self, draft: u32) -> bool {
        (draft as usize) < self.drafts.len()
    }

    pub fn key(&self, draft: u32) -> &[u32] {
        &self.keys[widen(&self.drafts[draft as usize].key)]
    }

    #[inline(always)]
    pub fn drafts(&mut self) -> Drafts<'_, S> {
        Drafts { drafts: &self.drafts, bits: &mut self.bits, values: &mut self.values }
    }

    /// Adds an empty row with room for these words.
    #[inline]
    pub fn create(&mut self, relation: ActiveId, key: &[u32], words: Range<usize>) -> u32 {
        let draft = self.drafts.len() as u32;
        let active = &self.program.relations[relation];
        let allowed_at = self.program.allowed_ends_at(active, key.len() / 2, key[key.len() - 1]);
        let words = if S::STRIDE > 0 { 0..S::STRIDE } else { words };
        let keys = self.keys.len() as u32..(self.keys.len() + key.len()) as u32;
        self.keys.extend(key.iter().copied());
        let (bits_at, values_at) = self.allocate(key[key.len() - 1], &words);
        let words = words.start as u32..words.end as u32;
        self.drafts.push(DraftRow { relation, key: keys, words, bits_at, values_at, allowed_at });
        self.agenda.add(OpenRow { relation, draft }, key, active.settles_alone);
        draft
    }

    #[inline(always)]
    fn allocate(&mut self, key_end: u32, words: &Range<usize>) -> (usize, usize) {
        let lanes = self.lanes_of(key_end, words);
        let origins =
            (self.bits.len().wrapping_sub(words.start), self.values.len().wrapping_sub(lanes.start));
        self.bits.extend(words.clone().map(|_| 0));
        if S::VALUED {
            self.values.resize(self.values.len() + lanes.len(), S::ZERO);
        }
        origins
    }

    /// The lanes of these words that an item could be in: after its key, and within the sentence.
    #[inline(always)]
    fn lanes_of(&self, key_end: u32, words: &Range<usize>) -> Range<usize> {
        let first = (words.start * WORD).max((key_end as usize + 1) / CHUNK * CHUNK);
        first..(words.end * WORD).min((self.program.length + 1).next_multiple_of(CHUNK))
    }

    /// Moves a row to a window that is at least twice as wide, or reaches as far as any can.
    #[cold]
    fn grow(&mut self, draft: u32, wanted: Range<usize>) {
        let old = self.drafts[draft as usize].clone();
        let held = widen(&old.words);
        let key_end = self.keys[old.key.end as usize - 1];
        let mut words = held.clone();
        if wanted.start < held.start {
            words.start =
                wanted.start.min(held.start.saturating_sub(held.len()).max(key_end as usize / WORD));
        }
        if wanted.end > held.end {
            words.end = wanted.end.max((held.end + held.len()).min(self.program.width));
        }
        let (bits_at, values_at) = self.allocate(key_end, &words);
        held.clone()
            .for_each(|word| self.bits.swap(bits_at.wrapping_add(word), old.bits_at.wrapping_add(word)));
        for lane in self.lanes_of(key_end, &held).filter(|_| S::VALUED) {
            self.values.swap(values_at.wrapping_add(lane), old.values_at.wrapping_add(lane));
        }
        self.drafts[draft as usize] =
            DraftRow { words: words.start as u32..words.end as u32, bits_at, values_at, ..old };
    }

    #[inline(always)]
    pub fn add_lanes(&mut self, draft: u32, scale: &S, lanes: &Lanes<S>) {
        while !self.drafts().try_add(draft, scale, lanes) && draft != ABSENT {
            self.grow(draft, lanes.word_range());
        }
    }

    #[inline(always)]
    pub fn add_item(&mut self, draft: u32, lane: usize, value: &S) {
        let words = lane / WORD..lane / WORD + 1;
        if !self.drafts[draft as usize].covers(&words) {
            self.grow(draft, words);
        }
        self.bits[self.drafts[draft as usize].bits_at.wrapping_add(lane / WORD)] |= 1 << (lane % WORD);
        if S::VALUED {
            self.value(draft, lane).add(value);
        }
    }

    #[inline(always)]
    pub fn has_item(&self, draft: u32, lane: usize) -> bool {
        self.word(draft, lane / WORD) >> (lane % WORD) & 1 == 1
    }

    /// Gives the value that it had.
    pub fn remove_item(&mut self, draft: u32, lane: usize) -> S {
        self.bits[self.drafts[draft as usize].bits_at.wrapping_add(lane / WORD)] &= !(1 << (lane % WORD));
        if S::VALUED { std::mem::replace(self.value(draft, lane), S::ZERO) } else { S::ZERO }
    }

    /// Only for a semiring with values, and a lane within the row's window.
    #[inline(always)]
    pub fn value(&mut self, draft: u32, lane: usize) -> &mut S {
        &mut self.values[self.drafts[draft as usize].values_at.wrapping_add(lane)]
    }

    /// The items in one word of a row. Steps write lanes that the filter forbids; they are dropped on reading.
    #[inline(always)]
    pub fn word(&self, draft: u32, word: usize) -> u64 {
        let DraftRow { ref words, bits_at, allowed_at, .. } = self.drafts[draft as usize];
        if S::STRIDE > 0 && word < S::STRIDE {
            self.bits[draft as usize * S::STRIDE + word] & self.program.allowed[allowed_at + word]
        } else if S::STRIDE == 0 && words.contains(&(word as u32)) {
            self.bits[bits_at.wrapping_add(word)] & self.program.allowed[allowed_at + word]
        } else {
            0
        }
    }

    /// The lowest lane above `lane` where a row has an item.
    #[inline(always)]
    pub fn item_after(&self, draft: u32, lane: usize) -> Option<usize> {
        // As a branch, the dense case need not wait for the additions before it.
        if self.has_item(draft, lane + 1) {
            return Some(lane + 1);
        }
        first_one(widen(&self.drafts[draft as usize].words), lane + 1, |word| self.word(draft, word))
    }

    /// Whether a row of a semiring with a stride has every item above `lane` that it may have.
    #[inline(always)]
    pub fn is_full_after(&self, draft: u32, lane: usize) -> bool {
        let allowed = &self.program.allowed[self.drafts[draft as usize].allowed_at..];
        let missing = |word: usize| allowed[word] & !self.bits[draft as usize * S::STRIDE + word];
        first_one(0..S::STRIDE, lane + 1, missing).is_none()
    }

    /// The items of a row of a semiring with a stride that this has not given before, if there are any.
    #[inline(always)]
    pub fn take_new_items(&mut self, draft: u32) -> Option<Stride> {
        self.taken.resize(self.bits.len(), 0);
        let mut new = Stride::default();
        for (word, new) in new[..S::STRIDE].iter_mut().enumerate() {
            let items = self.word(draft, word);
            let taken = &mut self.taken[draft as usize * S::STRIDE + word];
            *new = items & !*taken;
            *taken = items;
        }
        new[..S::STRIDE].iter().any(|&word| word != 0).then_some(new)
    }

    /// The first lane in `from..=until` where an open row with a key of this length has an item.
    #[inline(always)]
    pub fn next_lane(&self, key_length: usize, from: usize, until: usize) -> Option<usize> {
        let open = self.open_rows(key_length);
        let mut word = from / WORD;
        let mut wanted = u64::MAX << (from % WORD);
        loop {
            let items = wanted & open.iter().fold(0, |items, row| items | self.word(row.draft, word));
            if items != 0 {
                return Some(word * WORD + items.trailing_zeros() as usize).filter(|&lane| lane <= until);
            }
            if word >= until / WORD {
                return None;
            }
            // Skip the words that no open row has room for, or a long sparse input would pay for each.
            let windows = open.iter().map(|row| &self.drafts[row.draft as usize].words);
            let ahead =
                windows.filter(|words| words.end as usize > word + 1).map(|words| words.start as usize);
            word = ahead.min()?.max(word + 1);
            wanted = u64::MAX;
        }
    }

    /// Moves the sweep to the earliest position at which rows wait at `level`, and sorts those rows by what follows.
    #[inline(always)]
    pub fn advance(&mut self, level: usize) {
        let mut waiting = self.agenda.pop(level);
        while let Some(draft) = waiting {
            waiting = self.agenda.after(draft);
            let DraftRow { relation, ref key, .. } = self.drafts[draft as usize];
            if key.len() > level + 1 {
                self.agenda.wait(draft, level + 1, self.keys[key.start as usize + level + 1]);
            } else if self.program.relations[relation].settles_alone {
                self.agenda.alone[level + 1].push(OpenRow { relation, draft });
            } else {
                self.agenda.open[level + 1].push(OpenRow { relation, draft });
            }
        }
        self.agenda.open[level + 1].sort_unstable_by_key(|row| row.relation);
    }

    /// The rows whose key is the first `key_length` boundaries where the sweep stands, by rising relation.
    #[inline(always)]
    pub fn open_rows(&self, key_length: usize) -> &[OpenRow] {
        &self.agenda.open[key_length]
    }

    /// Moves a complete row into the chart, unless it has no item.
    #[inline(always)]
    pub fn finish(&mut self, draft: u32, chart: &mut RowChart<S>) -> Option<RowId> {
        let DraftRow { relation, ref key, ref words, bits_at, values_at, allowed_at } =
            self.drafts[draft as usize];
        let (first_word, count) =
            if S::STRIDE > 0 { (0, S::STRIDE) } else { (words.start as usize, words.len()) };
        let words = &mut self.bits[bits_at.wrapping_add(first_word)..][..count];
        words
            .iter_mut()
            .zip(&self.program.allowed[allowed_at + first_word..])
            .for_each(|(word, allowed)| *word &= allowed);
        let take = |lane| std::mem::replace(&mut self.values[values_at.wrapping_add(lane)], S::ZERO);
        chart.push((relation, &self.keys[widen(key)]), (first_word, words), take)
    }

    pub fn bytes(&self) -> usize {
        let Self { drafts, keys, bits, values, .. } = self;
        size_of_val(&drafts[..]) + size_of_val(&keys[..]) + size_of_val(&bits[..]) + size_of_val(&values[..])
    }
}
