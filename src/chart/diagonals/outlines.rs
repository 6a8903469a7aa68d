//! The outlines that items can have in a sentence, where their diagonals are kept, and how they split.
//!
//! The item `A(2,3, 5,7)` is lane 2 of the outline `0 1 3 5`. Its *size* is 3 words and its *extent* 5, so a sentence
//! of eight words gives it four lanes. Under `S -> A B`, the outline `0 3` has two splits:
//!
//! ```text
//! A: outline 0 1, from lane 0        B: outline 0 2, from lane 1
//! A: outline 0 2, from lane 0        B: outline 0 1, from lane 2
//! ```
//!
//! Splits depend on a step's layout and not on its relations, so they are found once for all the pairs of that layout.

use std::ops::Range;

use crate::{
    chart::Boundaries,
    compile::{Layout, STORED, TRIGGER},
    values::CHUNK,
};

/// The most strings in an item. With more, nearly every outline would be empty.
pub(super) const MOST_STRINGS: usize = 3;

/// Lanes that are worked on together. Their bits can be read with one load from any bit of a byte.
pub(super) const WINDOW: usize = 48;
const _: () = assert!(WINDOW + 7 <= u64::BITS as usize && WINDOW.is_multiple_of(CHUNK));

/// The boundaries of the items of one diagonal, as they are for the item that starts at 0.
#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub boundaries: Boundaries,
    /// The words that it covers.
    pub size: u32,
    /// How many starts keep it within the sentence.
    pub lanes: usize,
    /// Where its diagonal begins on a relation's shelf.
    pub offset: usize,
}

impl Outline {
    pub fn strings(&self) -> usize {
        self.boundaries.len() / 2
    }

    /// From its first boundary to its last.
    pub fn extent(&self) -> u32 {
        self.boundaries[self.boundaries.len() - 1]
    }

    /// Its lanes, and the zeros after them that let a whole vector be read from its last.
    pub fn padded_lanes(&self) -> usize {
        (self.lanes + CHUNK - 1).next_multiple_of(CHUNK)
    }

    pub fn windows(&self) -> impl Iterator<Item = Window> + use<> {
        let lanes = self.lanes;
        (0..lanes).step_by(WINDOW).map(move |first| {
            let count = (lanes - first).min(WINDOW);
            Window { first, lanes: (1 << count) - 1 }
        })
    }
}

/// At most [`WINDOW`] lanes of a diagonal.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub first: usize,
    /// A bit for each of its lanes.
    pub lanes: u64,
}

#[derive(Debug)]
pub(super) struct Outlines {
    /// By their number of strings, less one, and then by [`rank`].
    by_strings: Vec<Vec<Outline>>,
}

impl Outlines {
    pub fn new(length: usize, most_strings: usize) -> Self {
        Self { by_strings: (1..=most_strings).map(|strings| all_outlines(length, strings)).collect() }
    }

    /// Each after all those that it splits into: small first, and of one size, those with more strings first.
    ///
    /// A merge makes `A(0,2)` from `B(0,1, 1,2)`, which has the same size. The sort is stable, so `rev` sees to that.
    pub fn in_order(&self) -> Vec<&Outline> {
        let mut outlines: Vec<&Outline> = self.by_strings.iter().rev().flatten().collect();
        outlines.sort_by_key(|outline| outline.size);
        outlines
    }

    /// The lanes that all the diagonals of one relation take. Its bits then begin at a byte.
    pub fn shelf_lanes(&self, strings: usize) -> usize {
        let last = self.by_strings[strings - 1].last();
        last.map_or(0, |last| (last.offset + last.padded_lanes()).next_multiple_of(u8::BITS as usize))
    }

    /// The outline of the item with these boundaries.
    pub fn of(&self, boundaries: &[u32]) -> &Outline {
        &self.by_strings[boundaries.len() / 2 - 1][rank(boundaries)]
    }

    /// Where the item with these boundaries is on its relation's shelf.
    pub fn offset(&self, boundaries: &[u32]) -> usize {
        self.of(boundaries).offset + boundaries[0] as usize
    }

    /// The reverse of [`Self::offset`].
    pub fn boundaries_at(&self, strings: usize, offset: usize) -> Boundaries {
        let outlines = &self.by_strings[strings - 1];
        let outline = &outlines[outlines.partition_point(|outline| outline.offset <= offset) - 1];
        let start = (offset - outline.offset) as u32;
        outline.boundaries.iter().map(|boundary| start + boundary).collect()
    }

    pub fn with_strings(&self, strings: usize) -> &[Outline] {
        &self.by_strings[strings - 1]
    }
}

/// By rank. Those of two strings begin `0 1 1 2`, `0 1 1 3`, `0 1 2 3`, `0 2 2 3`: the last boundary moves slowest.
fn all_outlines(length: usize, strings: usize) -> Vec<Outline> {
    let mut outlines = Vec::new();
    // Every string is one word long, and no gap has any.
    let least = |boundary: usize| boundary.div_ceil(2) as u32;
    let mut boundaries: Boundaries = (0..2 * strings).map(least).collect();
    let last = boundaries.len() - 1;
    let mut offset = 0;
    while boundaries[last] as usize <= length {
        debug_assert_eq!(rank(&boundaries), outlines.len());
        let size = boundaries.chunks(2).map(|span| span[1] - span[0]).sum();
        let lanes = length - boundaries[last] as usize + 1;
        let outline = Outline { boundaries: boundaries.clone(), size, lanes, offset };
        offset += outline.padded_lanes();
        outlines.push(outline);

        let has_room = |at: usize| boundaries[at + 1] - boundaries[at] > least(at + 1) - least(at);
        let moved = (1..last).find(|&at| has_room(at)).unwrap_or(last);
        boundaries[moved] += 1;
        (1..moved).for_each(|at| boundaries[at] = least(at));
    }
    outlines
}

/// Numbers the outlines with one count of strings from 0, in the combinatorial number system.
///
/// Strings may touch, so a word is first added to each gap, which makes the boundaries rise strictly.
#[inline]
fn rank(boundaries: &[u32]) -> usize {
    let digit = |at: usize| (boundaries[at] - boundaries[0]) as usize + at / 2 - 1;
    (1..boundaries.len()).map(|at| choose(digit(at), at)).sum()
}

/// The binomial coefficient.
#[inline]
fn choose(n: usize, k: usize) -> usize {
    match k {
        1 => n,
        2 => n * n.saturating_sub(1) / 2,
        3 => n * n.saturating_sub(1) * n.saturating_sub(2) / 6,
        _ => choose(n, k - 1) * n.saturating_sub(k - 1) / k,
    }
}

/// One way for an outline to be made of two children: where each is on its shelf, when the parent starts at 0.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub trigger: u32,
    pub stored: u32,
    trigger_size: u32,
}

/// All the splits of one outline in one layout.
#[derive(Default)]
pub(super) struct Splits {
    /// By the trigger's size.
    all: Vec<Split>,
    /// For each size, the first split whose trigger is no smaller.
    firsts: Vec<u32>,
    variables: Vec<u32>,
}

impl Splits {
    pub fn find(&mut self, outlines: &Outlines, outline: &Outline, layout: &Layout) {
        self.all.clear();
        self.variables.clear();
        self.variables.extend(&outline.boundaries);
        self.place_inner_variables(outlines, layout);
        self.all.sort_by_key(|split| split.trigger_size);

        self.firsts.clear();
        for (at, split) in self.all.iter().enumerate() {
            self.firsts.resize(split.trigger_size as usize + 1, at as u32);
        }
        self.firsts.resize(outline.size as usize + 2, self.all.len() as u32);
    }

    /// Tries each position for the next variable. It recurses once for each, and an item has few strings.
    fn place_inner_variables(&mut self, outlines: &Outlines, layout: &Layout) {
        let inner = self.variables.len() - layout.boundaries;
        let Some(&string) = layout.inner_strings.get(inner) else {
            return self.add_split(outlines, layout);
        };
        let follows_another = inner > 0 && layout.inner_strings[inner - 1] == string;
        let previous = self.variables[if follows_another { self.variables.len() - 1 } else { 2 * string }];
        for position in previous + 1..self.variables[2 * string + 1] {
            self.variables.push(position);
            self.place_inner_variables(outlines, layout);
            self.variables.pop();
        }
    }

    fn add_split(&mut self, outlines: &Outlines, layout: &Layout) {
        let mut boundaries = [0; 2 * MOST_STRINGS];
        let mut placed = |side: usize| {
            let variables = &layout.sides[side].variables;
            let boundaries = &mut boundaries[..variables.len()];
            boundaries.iter_mut().zip(variables).for_each(|(at, &variable)| *at = self.variables[variable]);
            let outline = (!boundaries.is_empty()).then(|| outlines.of(boundaries))?;
            Some((outline.offset as u32 + boundaries[0], outline.size))
        };
        let (trigger, trigger_size) = placed(TRIGGER).expect("every step has a trigger");
        let stored = placed(STORED).map_or(0, |(offset, _)| offset);
        self.all.push(Split { trigger, stored, trigger_size });
    }

    pub fn all(&self) -> &[Split] {
        &self.all
    }

    /// No size is above the outline's own.
    #[inline(always)]
    pub fn with_trigger_sizes(&self, sizes: Range<u32>) -> &[Split] {
        &self.all[self.firsts[sizes.start as usize] as usize..self.firsts[sizes.end as usize] as usize]
    }
}
