//! Pairs each gold tree with its parse.
//!
//! They come in the same order, but a blank line among the parses may be a failed parse, as it is to EVALB, or may only set
//! trees apart. The words decide:
//!
//! ```text
//! gold     a  b  c         a  c
//! parsed   a  _  c         a  _  c
//!          b failed        the line sets trees apart
//! ```
//!
//! Where the gold file repeats a sentence, the words cannot decide. Then one blank line is a failure for each parse
//! that is missing from the run.

use std::collections::VecDeque;

use super::sentence::WordMismatch;
use crate::{
    Error, Result, Tree,
    limits::{Budget, GrowingMemory, size},
    treebank::read::{Treebank, TreebankEntry},
};

type WordTest<'a> = dyn Fn(&Tree, &TreebankEntry) -> Result<bool> + 'a;

/// A parse, or the end of the file, with the blank lines before it.
struct ParsedLines {
    blank_lines: usize,
    entry: Option<TreebankEntry>,
}

pub(super) struct Alignment<'a> {
    gold: Treebank,
    parsed: Treebank,
    has_same_words: &'a WordTest<'a>,
    budget: &'a Budget,
    /// What has been read but not yet paired.
    gold_ahead: VecDeque<Tree>,
    parsed_ahead: VecDeque<ParsedLines>,
    /// How many more blank lines are failures in the run of one repeated sentence that was read ahead.
    failures_in_run: usize,
    /// How many of `parsed_ahead` are in that run.
    parses_in_run: usize,
    /// Whether some blank line has only set two trees apart.
    has_separators: bool,
    pairs: u64,
}

impl<'a> Alignment<'a> {
    pub fn new(
        gold: Treebank,
        parsed: Treebank,
        has_same_words: &'a WordTest<'a>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            gold,
            parsed,
            has_same_words,
            budget,
            gold_ahead: VecDeque::new(),
            parsed_ahead: VecDeque::new(),
            failures_in_run: 0,
            parses_in_run: 0,
            has_separators: false,
            pairs: 0,
        }
    }

    /// The caller must still check that the two have the same words.
    pub fn next_pair(&mut self) -> Result<Option<(Tree, TreebankEntry)>> {
        let has_gold = self.read_gold(0)?;
        self.read_parsed(0)?;
        let is_failure = has_gold && self.begins_with_failure()?;
        let next = &mut self.parsed_ahead[0];
        let entry = if is_failure {
            next.blank_lines -= 1;
            Some(TreebankEntry::Rejected(None))
        } else {
            self.has_separators |= next.blank_lines > 0;
            self.parses_in_run = self.parses_in_run.saturating_sub(1);
            self.parsed_ahead.pop_front().and_then(|lines| lines.entry)
        };
        match (self.gold_ahead.pop_front(), entry) {
            (None, None) => Ok(None),
            (Some(_), None) => Err(one_too_many(&self.gold, &self.parsed, self.pairs)),
            (None, Some(_)) => Err(one_too_many(&self.parsed, &self.gold, self.pairs)),
            (Some(right), Some(found)) => {
                self.pairs += 1;
                Ok(Some((right, found)))
            }
        }
    }

    /// The error for a mismatch in the last pair, with both places.
    pub fn error(&self, WordMismatch { positions: [in_gold, in_parse], message }: WordMismatch) -> Error {
        let in_parse = self.parsed.error_at_word(in_parse, message);
        Error::Invalid(vec![in_parse, self.gold.error_at_word(in_gold, "the gold tree is here")])
    }

    /// Whether the next line of the parses is blank, and stands for the next gold tree.
    fn begins_with_failure(&mut self) -> Result<bool> {
        let ParsedLines { blank_lines, entry } = &self.parsed_ahead[0];
        let has_spare_line = *blank_lines > usize::from(self.has_separators);
        let Some(entry) = entry.as_ref().filter(|_| *blank_lines > 0) else { return Ok(has_spare_line) };
        if !(self.has_same_words)(&self.gold_ahead[0], entry)? {
            return Ok(has_spare_line);
        }
        if self.parses_in_run == 0 {
            self.read_run()?;
        }
        let is_failure = self.failures_in_run > 0;
        self.failures_in_run -= usize::from(is_failure);
        Ok(is_failure)
    }

    /// Reads both files for as long as they repeat the sentence that both have next.
    fn read_run(&mut self) -> Result<()> {
        let mut memory = GrowingMemory::new(self.budget);
        let mut trees = 1;
        while self.read_gold(trees)? && self.have_same_words(trees, 0)? {
            // Its parse is about as large.
            memory.add(2 * self.gold_ahead[trees].len() * size::STORED_NODE)?;
            trees += 1;
        }
        let mut parses = 1;
        while parses < trees && self.read_parsed(parses)? && self.have_same_words(0, parses)? {
            parses += 1;
        }
        self.parses_in_run = parses;
        self.failures_in_run = trees - parses;
        Ok(())
    }

    /// For a tree and a parse that have been read ahead.
    fn have_same_words(&self, tree: usize, parse: usize) -> Result<bool> {
        let entry = self.parsed_ahead[parse].entry.as_ref();
        entry.map_or(Ok(false), |entry| (self.has_same_words)(&self.gold_ahead[tree], entry))
    }

    /// Makes `gold_ahead[index]`, which is at most the next to be read, unless the file has ended.
    fn read_gold(&mut self, index: usize) -> Result<bool> {
        if index == self.gold_ahead.len() {
            match self.gold.next_entry()? {
                Some(TreebankEntry::Tree(tree)) => self.gold_ahead.push_back(tree),
                Some(TreebankEntry::Rejected(_)) => {
                    let why =
                        "this gold sentence has no tree; the gold trees come first, and then the parses";
                    return Err(self.gold.error_at_word(None, why).into());
                }
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Makes `parsed_ahead[index]` likewise. False if that is the end of the file.
    fn read_parsed(&mut self, index: usize) -> Result<bool> {
        if index == self.parsed_ahead.len() {
            let entry = self.parsed.next_entry()?;
            self.parsed_ahead.push_back(ParsedLines { blank_lines: self.parsed.blank_lines(), entry });
        }
        Ok(self.parsed_ahead[index].entry.is_some())
    }
}

fn one_too_many(longer: &Treebank, shorter: &Treebank, sentences: u64) -> Error {
    let why = format!("this is sentence {}, but {} has only {sentences}", sentences + 1, shorter.name());
    longer.error_at_word(None, why).into()
}
