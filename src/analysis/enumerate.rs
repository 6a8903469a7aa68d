//! Every string of a language, once each and shortest first.
//!
//! The tuples that each symbol derives are built bottom-up, in sets, so that ambiguity and cycles cost nothing.
//! A tuple is built only in the round of the shortest sentence that needs it.
//!
//! Under `S -> 'a' S | 'b'`, round 1 puts `b` in the list of `S` at length 1. That list is *crossed* with the first rule
//! in round 2, which puts `a b` in the list at length 2, and so on.

use std::collections::{BTreeMap, VecDeque};

use super::{
    Lengths,
    shorten::{RULE_BYTES, shortened},
};
use crate::{
    Map, Numbered, Result,
    limits::Budget,
    rules::{Piece, RuleSet, SymbolId, WordId},
    tables::Groups,
};

/// A symbol's strings, end to end. `None` stands between two of them.
type Tuple = Box<[Option<WordId>]>;

/// Strings are handed out sorted, this many at a time.
const BATCH: usize = 4096;
/// What a set spends on a member, beyond its words, just after it has grown.
const ENTRY_BYTES: usize = 112;
/// What an empty list takes, with its places in the tables.
const LIST_BYTES: usize = 512;
/// A crossing has a place in several vectors that grow by doubling.
const CROSSING_BYTES: usize = 3 * size_of::<Crossing>();
/// Copying this many words is as much work as one step.
const WORDS_PER_STEP: usize = 64;
const STEPS_BETWEEN_CHECKS: usize = 1024;
/// The number of the list that stands in for a child that a rule lacks.
const NO_CHILD: usize = 0;

pub(crate) struct Enumeration {
    /// The useful rules, with two children at most.
    rules: RuleSet,
    lengths: Lengths,
    most_words: usize,
    /// The rules that have each symbol as a child, and as which.
    uses: Groups<(usize, usize)>,
    lists: Vec<TupleList>,
    numbers: Map<(SymbolId, usize), usize>,
    lists_of: Vec<Vec<usize>>,
    /// The crossings of later rounds, by the length of the round's sentences.
    later: BTreeMap<usize, Vec<Crossing>>,
    round: usize,
    crossings: Vec<Crossing>,
    awake: VecDeque<usize>,
    bytes: usize,
    /// Of `bytes`, those of the sentences that were handed out last.
    batch_bytes: usize,
    steps: usize,
}

/// The tuples of one symbol that have one length.
#[derive(Default)]
struct TupleList {
    length: usize,
    tuples: Numbered<Tuple>,
    /// The crossings of this round that read it.
    readers: Vec<usize>,
}

/// A rule applied to every pair from two lists, which may still be growing.
#[derive(Clone, Copy, Default)]
struct Crossing {
    rule: usize,
    lists: [usize; 2],
    /// How many of each list have been taken up.
    seen: [usize; 2],
    /// The side that was taken up last, and how many of the other side are still to be paired with it.
    side: usize,
    unpaired: usize,
    is_awake: bool,
}

impl Crossing {
    fn next_pair(&mut self, lists: &[TupleList]) -> Option<[usize; 2]> {
        while self.unpaired == 0 {
            self.side = (0..2).find(|&side| self.seen[side] < lists[self.lists[side]].tuples.len())?;
            self.seen[self.side] += 1;
            self.unpaired = self.seen[1 - self.side];
        }
        self.unpaired -= 1;
        let mut pair = [self.seen[1 - self.side] - 1 - self.unpaired; 2];
        pair[self.side] = self.seen[self.side] - 1;
        Some(pair)
    }
}

impl Enumeration {
    /// Both sides of a pair count toward `most_words`.
    pub fn new(original: &RuleSet, most_words: usize, budget: &Budget) -> Result<Self> {
        let rules = shortened(original, &|_| true, budget)?;
        let uses = rules.rules.iter().enumerate().flat_map(|(at, rule)| {
            rule.children.iter().enumerate().map(move |(side, child)| (child.index(), (at, side)))
        });
        let no_child = TupleList { tuples: Numbered::from_iter([Tuple::default()]), ..TupleList::default() };
        let mut enumeration = Self {
            lengths: Lengths::new(&rules),
            most_words,
            uses: Groups::new(rules.symbols.len(), uses),
            lists: vec![no_child],
            numbers: Map::default(),
            lists_of: vec![Vec::new(); rules.symbols.len()],
            later: BTreeMap::new(),
            round: 0,
            crossings: Vec::new(),
            awake: VecDeque::new(),
            bytes: (rules.rules.len().saturating_sub(original.rules.len())) * RULE_BYTES,
            batch_bytes: 0,
            steps: 0,
            rules,
        };
        for rule in 0..enumeration.rules.rules.len() {
            if enumeration.rules.rules[rule].children.is_empty() {
                enumeration.schedule(rule, [NO_CHILD; 2]);
            }
        }
        Ok(enumeration)
    }

    /// The memory in use, with that of the last batch.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Some more sentences, all of one length, each as the start symbol's strings. None are left if it is empty.
    pub fn next_batch(&mut self, budget: &Budget) -> Result<Vec<Vec<Vec<WordId>>>> {
        self.bytes -= std::mem::take(&mut self.batch_bytes);
        let mut batch = Vec::new();
        while batch.len() < BATCH {
            match self.awake.pop_front() {
                Some(crossing) => batch.extend(self.step(crossing, budget)?),
                None if !batch.is_empty() || !self.next_round() => break,
                None => {}
            }
        }
        Ok(batch)
    }

    fn next_round(&mut self) -> bool {
        let Some((round, crossings)) = self.later.pop_first() else { return false };
        self.bytes -= self.crossings.len() * CROSSING_BYTES;
        for list in self.crossings.drain(..).flat_map(|crossing| crossing.lists) {
            self.lists[list].readers.clear();
        }
        self.round = round;
        crossings.into_iter().for_each(|crossing| self.begin(crossing));
        true
    }

    /// Makes one tuple, and gives it if it is a new sentence.
    ///
    /// Crossings take turns, and those that a new tuple wakes go first, so that sentences come from the very start of a round.
    fn step(&mut self, crossing: usize, budget: &Budget) -> Result<Option<Vec<Vec<WordId>>>> {
        let Some(pair) = self.crossings[crossing].next_pair(&self.lists) else {
            self.crossings[crossing].is_awake = false;
            return Ok(None);
        };
        self.awake.push_back(crossing);
        let Crossing { rule, lists, .. } = self.crossings[crossing];
        let head = self.rules.rules[rule].head;
        let length = self.length(rule, lists);
        let bytes = length.saturating_mul(size_of::<Option<WordId>>()).saturating_add(ENTRY_BYTES);
        self.steps += 1 + length / WORDS_PER_STEP;
        if self.steps >= STEPS_BETWEEN_CHECKS {
            self.steps = 0;
            budget.check(self.bytes.saturating_add(bytes.saturating_mul(2)))?;
        }

        let tuple = self.apply(rule, [0, 1].map(|side| &*self.lists[lists[side]].tuples[pair[side]]));
        if self.rules[head].max_span.is_some_and(|most| string(&tuple, 0).len() > most) {
            return Ok(None);
        }
        let list = self.list(head, length);
        let (at, is_new) = self.lists[list].tuples.insert_full(tuple);
        if !is_new {
            return Ok(None);
        }
        self.bytes += bytes;
        for &reader in &self.lists[list].readers {
            if !std::mem::replace(&mut self.crossings[reader].is_awake, true) {
                self.awake.push_front(reader);
            }
        }
        if head != self.rules.start {
            return Ok(None);
        }
        self.bytes += bytes;
        self.batch_bytes += bytes;
        let strings = self.lists[list].tuples[at].split(Option::is_none);
        Ok(Some(strings.map(|words| words.iter().flatten().copied().collect()).collect()))
    }

    fn apply(&self, rule: usize, children: [&[Option<WordId>]; 2]) -> Tuple {
        let pieces: usize = self.rules.rules[rule].strings.iter().map(|pieces| pieces.len() + 1).sum();
        let mut tuple = Vec::with_capacity(children[0].len() + children[1].len() + pieces);
        for pieces in &self.rules.rules[rule].strings {
            for &piece in pieces {
                match piece {
                    Piece::Word(word) => tuple.push(Some(word)),
                    Piece::Child { child, string: at } => {
                        tuple.extend(string(children[usize::from(child)], at))
                    }
                }
            }
            tuple.push(None);
        }
        tuple.pop();
        tuple.into()
    }

    fn length(&self, rule: usize, lists: [usize; 2]) -> usize {
        self.rules.rules[rule].words().count() + self.lists[lists[0]].length + self.lists[lists[1]].length
    }

    /// Finds a list; or makes it, and crosses it with each list that a rule can put beside it.
    fn list(&mut self, symbol: SymbolId, length: usize) -> usize {
        let list = *self.numbers.entry((symbol, length)).or_insert(self.lists.len());
        if list < self.lists.len() {
            return list;
        }
        self.bytes += LIST_BYTES;
        self.lists.push(TupleList { length, ..TupleList::default() });
        self.lists_of[symbol.index()].push(list);
        for (rule, side) in self.uses.of(symbol.index()).to_vec() {
            let sibling = self.rules.rules[rule].children.get(1 - side);
            for other in
                sibling.map_or_else(|| vec![NO_CHILD], |sibling| self.lists_of[sibling.index()].clone())
            {
                match side {
                    0 => self.schedule(rule, [list, other]),
                    _ if other != list => self.schedule(rule, [other, list]),
                    _ => {}
                }
            }
        }
        list
    }

    fn schedule(&mut self, rule: usize, lists: [usize; 2]) {
        self.steps += 1;
        let Some(around) = self.lengths.outside(self.rules.rules[rule].head) else { return };
        let round = around.saturating_add(self.length(rule, lists));
        if round > self.most_words {
            return;
        }
        let crossing = Crossing { rule, lists, is_awake: true, ..Crossing::default() };
        self.bytes += CROSSING_BYTES;
        if round <= self.round {
            self.begin(crossing)
        } else {
            self.later.entry(round).or_default().push(crossing)
        }
    }

    fn begin(&mut self, crossing: Crossing) {
        for list in crossing.lists.into_iter().filter(|&list| list != NO_CHILD) {
            self.lists[list].readers.push(self.crossings.len());
        }
        self.awake.push_front(self.crossings.len());
        self.crossings.push(crossing);
    }
}

fn string(tuple: &[Option<WordId>], number: u16) -> &[Option<WordId>] {
    tuple.split(Option::is_none).nth(number.into()).unwrap_or_default()
}
