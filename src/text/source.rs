//! A decoded file, and places in it.
//!
//! Readers pass slices of the text around, and never count lines. For the slice `0,5` of `S(x)\nA("a") @ 0,5`,
//! [`Source::place`] finds the bytes 14..17 from its address, and only a message turns them into `2:10`.

use std::{
    ops::Range,
    path::Path,
    sync::{Arc, OnceLock},
};

use super::{byte_range::ByteRange, decode::decode_file, location::Location, normalize::normalize};
use crate::{Error, Result};

/// Bytes between the points at which characters have been counted. The counts take under 1% of the size of the text.
const BLOCK_BYTES: usize = 1024;

/// Decoded text whose lines end in `\n`, with the name that messages give it.
#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    /// How many lines of its file come before the text.
    lines_before: usize,
    line_starts: OnceLock<Vec<usize>>,
    characters_before_block: OnceLock<Vec<usize>>,
}

impl Source {
    /// Normalises `text`, so take slices from [`Self::text`] and not from the argument.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Self::part_of_file(name, text, 0)
    }

    /// The same for a text that starts further down in its file.
    pub fn part_of_file(name: impl Into<String>, text: impl Into<String>, lines_before: usize) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            lines_before,
            text: normalize(text.into()),
            line_starts: OnceLock::new(),
            characters_before_block: OnceLock::new(),
        })
    }

    pub fn open(path: &Path) -> Result<Arc<Self>> {
        let bytes = std::fs::read(path).map_err(|source| Error::Io { path: path.into(), source })?;
        Self::decode(path, bytes)
    }

    /// Reads `bytes` as the contents of a file called `path`.
    pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<Arc<Self>> {
        Ok(Self::new(path.to_string_lossy(), decode_file(path, bytes)?))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where `part`, a slice of [`Self::text`], stands.
    #[inline]
    pub fn place(self: &Arc<Self>, part: &str) -> Place {
        Place { source: Arc::clone(self), bytes: self.range_of(part) }
    }

    /// Where `part`, a slice of [`Self::text`], starts.
    #[inline]
    pub fn offset_of(&self, part: &str) -> usize {
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        debug_assert!(start <= self.text.len(), "not a slice of this source");
        start
    }

    /// The bytes of `part`, a slice of [`Self::text`].
    #[inline]
    pub fn range_of(&self, part: &str) -> ByteRange {
        let start = self.offset_of(part);
        let bytes = start..start.saturating_add(part.len());
        let fits = bytes.end <= self.text.len() && part.len() <= ByteRange::MAX_LENGTH;
        if fits { ByteRange::new(bytes) } else { self.whole_characters(bytes) }
    }

    pub fn place_at(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        Place { source: Arc::clone(self), bytes: self.whole_characters(bytes) }
    }

    /// `bytes`, cut to [`ByteRange::MAX_LENGTH`], and with each end moved back to the nearest start of a character.
    fn whole_characters(&self, bytes: Range<usize>) -> ByteRange {
        let boundary = |at: usize| {
            (0..=at.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
        };
        let start = boundary(bytes.start.min(bytes.end));
        ByteRange::new(start..boundary(bytes.end.min(start + ByteRange::MAX_LENGTH)))
    }

    fn line_starts(&self) -> &[usize] {
        let after_breaks = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks()).collect())
    }

    /// Takes constant time, so that many errors on one very long line stay linear.
    fn characters_before(&self, at: usize) -> usize {
        let bytes = self.text.as_bytes();
        // In UTF-8, the bytes that go on with a character are those of the form 10xxxxxx.
        let is_first_byte = |byte: &&u8| **byte & 0b1100_0000 != 0b1000_0000;
        let characters = |bytes: &[u8]| bytes.iter().filter(is_first_byte).count();
        let before_block = self.characters_before_block.get_or_init(|| {
            let totals = bytes.chunks(BLOCK_BYTES).scan(0, |total, block| {
                *total += characters(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        before_block[at / BLOCK_BYTES] + characters(&bytes[at - at % BLOCK_BYTES..at])
    }
}

/// A range of a [`Source`].
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub bytes: ByteRange,
}

impl Place {
    /// For a rule that no file holds.
    pub fn nowhere() -> Self {
        Source::new("", "").place_at(0..0)
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.bytes.get()]
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.source.lines_before
            + self.source.line_starts().partition_point(|&start| start <= self.bytes.start())
    }

    pub fn location(&self) -> Location {
        let line = self.line();
        let source = &self.source;
        let line_start = source.characters_before(source.line_starts()[line - source.lines_before - 1]);
        let column = source.characters_before(self.bytes.start()) - line_start + 1;
        Location { path: source.name.clone(), line, column }
    }
}

#[cfg(test)]
mod tests {
    use super::{ByteRange, Source};

    #[test]
    fn a_very_long_place_keeps_its_start_and_ends_at_a_character() {
        let source = Source::new("long", format!("a\nb{}é", "c".repeat(ByteRange::MAX_LENGTH - 2)));
        let place = source.place(&source.text()[2..]);
        assert_eq!(place.line(), 2);
        assert_eq!(place.text().len(), ByteRange::MAX_LENGTH - 1);
    }
}
