//! Enumerates a language: every string once, shortest first, by semi-naive bottom-up evaluation.
//!
//! The tuples that each symbol derives are built bottom-up, in sets, so that ambiguity and cycles cost nothing.
//! A tuple is built only in the round of the shortest sentence that needs it.
//!
//! Under `S -> 'a' S | 'b'`, round 1 puts `b` in the list of `S` at length 1. That list is combined with the first rule
//! in round 2, which puts `a b` in the list at length 2, and so on.

use std::collections::{BTreeMap, VecDeque};

use super::{Lengths, binarise::binarised};
use crate::{
    Map, Numbered, Result,
    limits::{Budget, Countdown, size},
    rules::{Piece, RuleSet, SymbolId, WordId},
    tables::Groups,
};

/// A symbol's strings, end to end. `None` stands between two of them.
type Tuple = Box<[Option<WordId>]>;

/// Strings are returned in batches, so that the caller can sort them without waiting for a whole round.
const MAX_BATCH_STRINGS: usize = 4096;
/// A member of a set, without its words.
const ENTRY_BYTES: usize = size::numbered_list::<Option<WordId>>(&[]);
/// A new list, with its number and the four slots that its set starts with.
const LIST_BYTES: usize = size::in_vec::<TupleList>()
    + size::in_map::<((SymbolId, usize), usize)>()
    + 4 * size::in_numbered::<Tuple>();
/// A product has a place in several vectors that grow by doubling.
const PRODUCT_BYTES: usize = 3 * size_of::<ListProduct>();
/// Copying this many words is as much work as one step. Otherwise a few very long strings could pass the
/// memory limit between two checks.
const WORDS_PER_STEP: usize = 64;
/// The list that a rule uses in place of a missing child. It holds one empty tuple.
const NO_CHILD: usize = 0;

pub(crate) struct Enumeration {
    /// The useful rules, with two children at most.
    rules: RuleSet,
    lengths: Lengths,
    max_words: usize,
    /// The rules that have each symbol as a child, and as which.
    uses: Groups<(usize, usize)>,
    lists: Vec<TupleList>,
    /// The number of the list of each symbol and length.
    numbers: Map<(SymbolId, usize), usize>,
    /// For each symbol, the numbers of its lists.
    lists_of: Vec<Vec<usize>>,
    /// The products of later rounds, by the length of the round's sentences.
    later: BTreeMap<usize, Vec<ListProduct>>,
    round: usize,
    products: Vec<ListProduct>,
    /// The products of this round that may have pairs left.
    agenda: VecDeque<usize>,
    bytes: usize,
    /// Of `bytes`, those of the sentences that were handed out last.
    batch_bytes: usize,
    countdown: Countdown,
    /// Products that were scheduled since the last step. They count as steps too.
    scheduled: usize,
    has_made_a_tuple_twice: bool,
}

/// The tuples of one symbol that have one length.
#[derive(Default)]
struct TupleList {
    length: usize,
    tuples: Numbered<Tuple>,
    /// The products of this round that read it.
    readers: Vec<usize>,
}

/// A rule applied to every pair from two lists, which may still be growing.
#[derive(Clone, Copy, Default)]
struct ListProduct {
    rule: usize,
    lists: [usize; 2],
    /// How many tuples of each list have been read.
    seen: [usize; 2],
    /// The side from which a tuple was read last.
    side: usize,
    /// How many tuples of the other side are still to be paired with that one.
    unpaired: usize,
    is_on_agenda: bool,
}

impl ListProduct {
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
    /// Both sides of a pair count toward `max_words`.
    pub fn new(original: &RuleSet, max_words: usize, budget: &Budget) -> Result<Self> {
        let rules = binarised(original, &|_| true, budget)?;
        let uses = rules.rules.iter().enumerate().flat_map(|(at, rule)| {
            rule.children.iter().enumerate().map(move |(side, child)| (child.index(), (at, side)))
        });
        let no_child = TupleList { tuples: Numbered::from_iter([Tuple::default()]), ..TupleList::default() };
        let mut enumeration = Self {
            lengths: Lengths::new(&rules),
            max_words,
            uses: Groups::new(rules.symbols.len(), uses),
            lists: vec![no_child],
            numbers: Map::default(),
            lists_of: vec![Vec::new(); rules.symbols.len()],
            later: BTreeMap::new(),
            round: 0,
            products: Vec::new(),
            agenda: VecDeque::new(),
            bytes: rules.rules.len().saturating_sub(original.rules.len()) * size::RULE,
            batch_bytes: 0,
            countdown: Countdown::default(),
            scheduled: 0,
            has_made_a_tuple_twice: false,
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
        while batch.len() < MAX_BATCH_STRINGS {
            match self.agenda.pop_front() {
                Some(product) => batch.extend(self.step(product, budget)?),
                None if !batch.is_empty() || !self.next_round() => break,
                None => {}
            }
        }
        Ok(batch)
    }

    /// The least length that sentences which are still to come can have.
    pub fn next_length(&self) -> Option<usize> {
        if self.agenda.is_empty() { self.later.keys().next().copied() } else { Some(self.round) }
    }

    /// All the sentences of a length that is at most [`Self::next_length`]. No work is done on longer ones.
    pub fn all_of_length(&mut self, length: usize, budget: &Budget) -> Result<Vec<Vec<Vec<WordId>>>> {
        self.bytes -= std::mem::take(&mut self.batch_bytes);
        if self.agenda.is_empty() && self.next_length() == Some(length) {
            self.next_round();
        }
        let mut sentences = Vec::new();
        while let Some(product) = self.agenda.pop_front() {
            sentences.extend(self.step(product, budget)?);
        }
        Ok(sentences)
    }

    /// While this is false, every sentence so far has just one derivation.
    pub fn has_made_a_tuple_twice(&self) -> bool {
        self.has_made_a_tuple_twice
    }

    fn next_round(&mut self) -> bool {
        let Some((round, products)) = self.later.pop_first() else { return false };
        self.bytes -= self.products.len() * PRODUCT_BYTES;
        for list in self.products.drain(..).flat_map(|product| product.lists) {
            self.lists[list].readers.clear();
        }
        self.round = round;
        products.into_iter().for_each(|product| self.begin(product));
        true
    }

    /// Makes one tuple, and gives it if it is a new sentence.
    ///
    /// Products take turns, and those that a new tuple extends go first, so that sentences come from the very start of a round.
    fn step(&mut self, product: usize, budget: &Budget) -> Result<Option<Vec<Vec<WordId>>>> {
        let Some(pair) = self.products[product].next_pair(&self.lists) else {
            self.products[product].is_on_agenda = false;
            return Ok(None);
        };
        self.agenda.push_back(product);
        let ListProduct { rule, lists, .. } = self.products[product];
        let head = self.rules.rules[rule].head;
        let length = self.length(rule, lists);
        let bytes = length.saturating_mul(size_of::<Option<WordId>>()).saturating_add(ENTRY_BYTES);
        let steps = 1 + length / WORDS_PER_STEP + std::mem::take(&mut self.scheduled);
        if self.countdown.is_due(steps) {
            budget.check(self.bytes.saturating_add(bytes.saturating_mul(2)))?;
        }

        let tuple = self.apply(rule, [0, 1].map(|side| &*self.lists[lists[side]].tuples[pair[side]]));
        if self.rules[head].max_span.is_some_and(|max_span| string(&tuple, 0).len() > max_span) {
            return Ok(None);
        }
        let list = self.list(head, length);
        let (at, is_new) = self.lists[list].tuples.insert_full(tuple);
        if !is_new {
            self.has_made_a_tuple_twice = true;
            return Ok(None);
        }
        self.bytes += bytes;
        for &reader in &self.lists[list].readers {
            if !std::mem::replace(&mut self.products[reader].is_on_agenda, true) {
                self.agenda.push_front(reader);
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

    /// Finds a list; or makes it, and schedules its product with each list that a rule can put beside it.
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
            let others =
                sibling.map_or_else(|| vec![NO_CHILD], |sibling| self.lists_of[sibling.index()].clone());
            for other in others {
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
        self.scheduled += 1;
        let Some(around) = self.lengths.outside(self.rules.rules[rule].head) else { return };
        let round = around.saturating_add(self.length(rule, lists));
        if round > self.max_words {
            return;
        }
        let product = ListProduct { rule, lists, is_on_agenda: true, ..ListProduct::default() };
        self.bytes += PRODUCT_BYTES;
        if round <= self.round {
            self.begin(product)
        } else {
            self.later.entry(round).or_default().push(product)
        }
    }

    fn begin(&mut self, product: ListProduct) {
        for list in product.lists.into_iter().filter(|&list| list != NO_CHILD) {
            self.lists[list].readers.push(self.products.len());
        }
        self.agenda.push_front(self.products.len());
        self.products.push(product);
    }
}

fn string(tuple: &[Option<WordId>], number: u16) -> &[Option<WordId>] {
    tuple.split(Option::is_none).nth(number.into()).unwrap_or_default()
}
