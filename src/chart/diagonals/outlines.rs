//! The outlines that items can have in a sentence, and where their diagonals are kept.
//!
//! The item `A(2,3, 5,7)` is lane 2 of the outline `0 1 3 5`. Its *size* is 3 words and its *extent* 5, so a sentence
//! of eight words gives it four lanes.

use crate::{chart::Boundaries, tables::Groups, values::CHUNK};

/// The most strings in an item. With more, nearly every outline would be empty.
pub(crate) const MAX_STRINGS: usize = 4;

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
    /// Where its diagonal begins in a relation's array.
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
        self.split_into(self.lanes.div_ceil(WINDOW))
    }

    /// Cuts the diagonal into about this many windows, of whole vectors and nearly equal widths.
    pub fn split_into(&self, windows: usize) -> impl Iterator<Item = Window> + use<> {
        let lanes = self.lanes;
        let padded_lanes = self.padded_lanes();
        let width = lanes.div_ceil(windows).next_multiple_of(CHUNK);
        debug_assert!(width <= WINDOW);
        (0..lanes).step_by(width).map(move |first| {
            let count = (lanes - first).min(width);
            let room = if first + count == lanes { padded_lanes - first } else { width };
            Window { first, lanes: (1 << count) - 1, room }
        })
    }
}

/// At most [`WINDOW`] lanes of a diagonal.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub first: usize,
    /// A bit for each of its lanes.
    pub lanes: u64,
    /// How many values it takes. The last window of a diagonal has its padding too.
    pub room: usize,
}

/// The outlines of one extent are neighbours, and their diagonals are equally long.
#[derive(Clone, Copy, Debug, Default)]
struct ExtentOffsets {
    first_offset: u32,
    padded_lanes: u32,
}

#[derive(Debug)]
pub(super) struct Outlines {
    /// By their number of strings, less one, and then by [`rank`].
    by_strings: Vec<Vec<Outline>>,
    /// Their ranks, by their number of strings and then by size.
    by_size: Vec<Groups<u32>>,
    /// By their number of strings and then by extent. This small table spares the search for splits the large one.
    extents: Vec<Vec<ExtentOffsets>>,
    /// What each boundary after the first adds to a rank, by its distance from the first.
    rank_terms: Vec<[u32; 2 * MAX_STRINGS]>,
}

impl Outlines {
    pub fn new(length: usize, most_strings: usize) -> Self {
        let by_strings: Vec<_> = (1..=most_strings).map(|strings| all_outlines(length, strings)).collect();
        let grouped = |outlines: &Vec<Outline>| {
            Groups::new(length + 1, outlines.iter().map(|outline| outline.size as usize).zip(0..))
        };
        let extents = |outlines: &Vec<Outline>| {
            let mut extents = vec![ExtentOffsets::default(); length + 1];
            for outline in outlines.iter().rev() {
                extents[outline.extent() as usize] = ExtentOffsets {
                    first_offset: outline.offset as u32,
                    padded_lanes: outline.padded_lanes() as u32,
                };
            }
            extents
        };
        let terms = |distance| {
            std::array::from_fn(|at| {
                if (1..2 * most_strings).contains(&at) { rank_term(distance, at) as u32 } else { 0 }
            })
        };
        Self {
            by_size: by_strings.iter().map(grouped).collect(),
            extents: by_strings.iter().map(extents).collect(),
            rank_terms: (0..=length).map(terms).collect(),
            by_strings,
        }
    }

    pub fn of_size(&self, size: u32, strings: usize) -> impl ExactSizeIterator<Item = &Outline> {
        let outlines = &self.by_strings[strings - 1];
        self.by_size[strings - 1].of(size as usize).iter().map(|&rank| &outlines[rank as usize])
    }

    /// The lanes that all the diagonals of one relation take. Its bits then begin at a byte.
    pub fn array_lanes(&self, strings: usize) -> usize {
        let last = self.by_strings[strings - 1].last();
        last.map_or(0, |last| (last.offset + last.padded_lanes()).next_multiple_of(u8::BITS as usize))
    }

    /// The outline of the item with these boundaries.
    pub fn of(&self, boundaries: &[u32]) -> &Outline {
        &self.by_strings[boundaries.len() / 2 - 1][self.rank(boundaries)]
    }

    /// Where the item with these boundaries is in its relation's array.
    #[inline(always)]
    pub fn offset(&self, boundaries: &[u32]) -> usize {
        let (&end, earlier) = boundaries.split_last().expect("an item has boundaries");
        let extent = self.extents[boundaries.len() / 2 - 1][(end - earlier[0]) as usize];
        (extent.first_offset + self.rank(earlier) as u32 * extent.padded_lanes + earlier[0]) as usize
    }

    /// Numbers the outlines with one count of strings from 0, in the combinatorial number system. Without the last
    /// boundary, it numbers those of one extent.
    #[inline(always)]
    fn rank(&self, boundaries: &[u32]) -> usize {
        let mut rank = 0;
        for at in 1..boundaries.len() {
            rank += self.rank_terms[(boundaries[at] - boundaries[0]) as usize][at];
        }
        rank as usize
    }

    /// Gives the offset of an item once one of its boundaries, other than the first, has moved right by some words.
    #[inline(always)]
    pub fn offsets_along(&self, boundaries: &[u32], moving: usize) -> impl Fn(usize) -> u32 + use<'_> {
        let start = boundaries[0];
        let last = boundaries.len() - 1;
        let extents = &self.extents[last / 2][(boundaries[last] - start) as usize..];
        let terms = &self.rank_terms[(boundaries[moving] - start) as usize..];
        let rank = self.rank(&boundaries[..last]) as u32;
        move |words| {
            let (extent, rank) = if moving == last {
                (extents[words], rank)
            } else {
                (extents[0], rank + terms[words][moving] - terms[0][moving])
            };
            extent.first_offset + rank * extent.padded_lanes + start
        }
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

/// Strings may touch, so a word is first added to each gap, which makes the boundaries rise strictly.
fn rank_term(distance: usize, boundary: usize) -> usize {
    choose((distance + boundary / 2).saturating_sub(1), boundary)
}

/// The binomial coefficient.
fn choose(n: usize, k: usize) -> usize {
    (1..=k).fold(1, |product, at| product * n.saturating_sub(at - 1) / at)
}
