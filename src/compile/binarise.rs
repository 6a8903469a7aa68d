//! Cuts every rule into rules of at most two children, as the planner advises. Words become children too.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::{
    Limit, Map, Numbered,
    limits::{MAX_FANOUT, MAX_RANK},
    plan::Planner,
    rules::{Piece, Rule, RuleId, RuleSet, SymbolId, WordId},
    tables::{ids, widen},
};

ids! {
    /// Indexes [`Binary::parts`].
    PartId
    /// Indexes [`Binary::rules`].
    BinaryRuleId
    /// Indexes [`Binary::shapes`].
    ShapeId
    /// A word on the source or on the target side, or the mark between the two sides.
    Terminal
}

impl Terminal {
    pub const SEPARATOR: Self = Self(0);

    /// `side` is 1 for the target of a pair, else 0.
    pub fn of(word: WordId, side: usize) -> Self {
        Self::new(1 + 2 * word.index() + side)
    }

    pub(super) fn count(rules: &RuleSet) -> usize {
        1 + 2 * rules.words.len()
    }
}

/// How much of a synchronous grammar is matched against the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    All,
    Source,
}

/// What a binary rule derives or consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Symbol(SymbolId),
    Terminal(Terminal),
    /// Some of a rule's children, joined.
    Joined,
}

/// A rule's left side, read from left to right.
pub(super) type Shape = SmallVec<[Token; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Token {
    /// The end of one of the head's strings, other than the last.
    Gap,
    String {
        child: u8,
        string: u8,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct BinaryRule {
    pub head: PartId,
    pub children: SmallVec<[PartId; 2]>,
    pub(super) shape: ShapeId,
    /// The rule that this one completes, when the head is a symbol.
    pub completes: Option<RuleId>,
    leaves: Range<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Binary {
    /// Begins with the symbols, in order.
    pub parts: Vec<Part>,
    pub rules: Vec<BinaryRule>,
    pub(super) shapes: Numbered<Shape>,
    pub(super) goal: PartId,
    leaves: Vec<u16>,
}

impl Binary {
    pub(super) fn new(rules: &RuleSet, sides: Sides) -> Result<Self, Limit> {
        let parts = (0..rules.symbols.len()).map(|id| Part::Symbol(SymbolId::new(id))).collect();
        let mut cutter = Cutter {
            rules,
            sides,
            binary: Self { parts, ..Self::default() },
            terminals: vec![None; Terminal::count(rules)],
            joined: Map::default(),
            planner: Planner::default(),
            operands: Vec::new(),
        };
        for (id, rule) in rules.rules.iter().enumerate() {
            cutter.cut(RuleId::new(id), rule)?;
        }
        cutter.binary.goal = cutter.goal()?;
        Ok(cutter.binary)
    }

    /// Puts the symbols below `rule`, given from left to right, in the order of the completed rule's children.
    pub fn in_rule_order<T: Copy>(&self, rule: BinaryRuleId, leaves: &[T]) -> SmallVec<[T; 4]> {
        let mut children = SmallVec::from_slice(leaves);
        for (&child, &leaf) in self.leaves[widen(&self.rules[rule].leaves)].iter().zip(leaves) {
            children[usize::from(child)] = leaf;
        }
        children
    }
}

/// A part, placed in the rule being cut. Each piece of that rule takes one slot, and so does each gap.
#[derive(Default)]
struct Operand {
    part: PartId,
    /// The slots that each of the part's strings covers.
    strings: SmallVec<[Range<u32>; 2]>,
    leaves: SmallVec<[u16; 8]>,
}

struct Cutter<'r> {
    rules: &'r RuleSet,
    sides: Sides,
    binary: Binary,
    terminals: Vec<Option<PartId>>,
    joined: Map<([PartId; 2], ShapeId), PartId>,
    planner: Planner,
    operands: Vec<Operand>,
}

impl Cutter<'_> {
    fn fanout(&self, symbol: SymbolId) -> usize {
        if self.sides == Sides::Source { 1 } else { self.rules[symbol].fanout }
    }

    fn cut(&mut self, id: RuleId, rule: &Rule) -> Result<(), Limit> {
        let strings = &rule.strings[..self.fanout(rule.head)];
        let rank = rule.children.len();
        if rank > MAX_RANK {
            return Err(Limit::Rank(MAX_RANK));
        }
        let mut joins = self.place(rule, strings)?;
        let pieces = self.operands.len();

        // Each word goes to a neighbour first, where it adds no variable. Strings of words alone go last.
        let mut wordy = joins.wordy.into_iter();
        let mut root = if rank == 0 { wordy.next() } else { Some(0) };
        match rank {
            0 | 1 => {}
            2 => joins.pairs.push([0, 1]),
            _ => {
                let mut holders: Vec<usize> = (0..rank).collect();
                for &[left, right] in &self.planner.plan(rank, strings).joins {
                    joins.pairs.push([holders[left], holders[right]]);
                    holders.push(holders[left]);
                }
                root = holders.pop();
            }
        }
        joins.pairs.extend(root.into_iter().flat_map(std::iter::repeat).zip(wordy).map(<[usize; 2]>::from));
        debug_assert_eq!(joins.pairs.len(), pieces.saturating_sub(1));

        let last = joins.pairs.pop();
        for [into, other] in joins.pairs {
            let pair = [into, other].map(|at| std::mem::take(&mut self.operands[at]));
            self.operands[into] = self.join(pair)?;
        }
        let last: SmallVec<[usize; 2]> = last.map_or_else(|| root.into_iter().collect(), SmallVec::from_buf);
        let slots = strings.iter().map(Vec::len).sum::<usize>() + strings.len() - 1;
        self.complete(id, &last, slots as u32);
        Ok(())
    }

    /// Makes an operand of each child and each word, and says how the words join their neighbours.
    fn place(&mut self, rule: &Rule, strings: &[Vec<Piece>]) -> Result<Joins, Limit> {
        if rule.children.iter().chain([&rule.head]).any(|&symbol| self.fanout(symbol) > MAX_FANOUT) {
            return Err(Limit::Fanout(MAX_FANOUT));
        }
        self.operands.clear();
        for (child, &symbol) in rule.children.iter().enumerate() {
            let strings = smallvec![0..0; self.fanout(symbol)];
            self.operands.push(Operand {
                part: PartId::new(symbol.index()),
                strings,
                leaves: smallvec![child as u16],
            });
        }
        let (mut joins, mut slot) = (Joins::default(), 0);
        for (string, pieces) in strings.iter().enumerate() {
            let (first_word, mut neighbour) = (self.operands.len(), None);
            for &piece in pieces {
                match piece {
                    Piece::Word(word) => {
                        let part = self
                            .terminal(Terminal::of(word, if self.rules.synchronous { string } else { 0 }));
                        joins.pairs.extend(neighbour.map(|child| [child, self.operands.len()]));
                        self.operands.push(Operand {
                            part,
                            strings: smallvec![slot..slot + 1],
                            leaves: smallvec![],
                        });
                    }
                    Piece::Child { child, string } => {
                        let child = usize::from(child);
                        self.operands[child].strings[usize::from(string)] = slot..slot + 1;
                        if neighbour.replace(child).is_none() {
                            joins
                                .pairs
                                .extend((first_word..self.operands.len()).rev().map(|word| [child, word]));
                        }
                    }
                }
                slot += 1;
            }
            if neighbour.is_none() && !pieces.is_empty() {
                joins.pairs.extend((first_word + 1..self.operands.len()).map(|word| [first_word, word]));
                joins.wordy.push(first_word);
            }
            slot += 1;
        }
        Ok(joins)
    }

    fn terminal(&mut self, terminal: Terminal) -> PartId {
        *self.terminals[terminal].get_or_insert_with(|| {
            self.binary.parts.push(Part::Terminal(terminal));
            PartId::new(self.binary.parts.len() - 1)
        })
    }

    fn join(&mut self, mut pair: [Operand; 2]) -> Result<Operand, Limit> {
        pair.sort_by_key(|operand| operand.strings[0].start);
        let (mut shape, mut strings) = (Shape::new(), SmallVec::<[Range<u32>; 2]>::new());
        for (slots, token) in in_order(pair.iter()) {
            match strings.last_mut() {
                Some(last) if last.end == slots.start => last.end = slots.end,
                last => {
                    shape.extend(last.map(|_| Token::Gap));
                    strings.push(slots);
                }
            }
            shape.push(token);
        }
        if strings.len() > MAX_FANOUT {
            return Err(Limit::Fanout(MAX_FANOUT));
        }
        let [Operand { part: left, mut leaves, .. }, right] = pair;
        leaves.extend(right.leaves);
        Ok(Operand { part: self.joined_part([left, right.part], shape), strings, leaves })
    }

    fn joined_part(&mut self, children: [PartId; 2], shape: Shape) -> PartId {
        let shape = ShapeId::new(self.binary.shapes.insert_full(shape).0);
        let fresh = PartId::new(self.binary.parts.len());
        // Sharing could put a part whose strings may touch in a cycle with a symbol whose strings may not.
        let head =
            if self.rules.separated { fresh } else { *self.joined.entry((children, shape)).or_insert(fresh) };
        if head == fresh {
            self.binary.parts.push(Part::Joined);
            let children = SmallVec::from_buf(children);
            self.binary.rules.push(BinaryRule { head, children, shape, completes: None, leaves: 0..0 });
        }
        head
    }

    /// Adds the last binary rule of a rule. Slots that no operand covers are the rule's gaps.
    fn complete(&mut self, rule: RuleId, operands: &[usize], slots: u32) {
        let operands = || operands.iter().map(|&at| &self.operands[at]);
        let (mut shape, mut covered) = (Shape::new(), 0);
        for (string, token) in in_order(operands()) {
            shape.extend((covered..string.start).map(|_| Token::Gap).chain([token]));
            covered = string.end;
        }
        shape.extend((covered..slots).map(|_| Token::Gap));
        let first_leaf = self.binary.leaves.len() as u32;
        self.binary.leaves.extend(operands().flat_map(|operand| &operand.leaves));
        self.binary.rules.push(BinaryRule {
            head: PartId::new(self.rules[rule].head.index()),
            children: operands().map(|operand| operand.part).collect(),
            shape: ShapeId::new(self.binary.shapes.insert_full(shape).0),
            completes: Some(rule),
            leaves: first_leaf..self.binary.leaves.len() as u32,
        });
    }

    /// A pair is parsed as one string: source, separator, target.
    fn goal(&mut self) -> Result<PartId, Limit> {
        let part = PartId::new(self.rules.start.index());
        if !self.rules.synchronous || self.sides == Sides::Source {
            return Ok(part);
        }
        let start = Operand { part, strings: smallvec![0..1, 2..3], leaves: smallvec![] };
        let part = self.terminal(Terminal::SEPARATOR);
        let separator = Operand { part, strings: std::iter::once(1..2).collect(), leaves: smallvec![] };
        Ok(self.join([start, separator])?.part)
    }
}

/// The joins of one rule, by operand. A join's result takes the place of its first operand.
#[derive(Default)]
struct Joins {
    pairs: SmallVec<[[usize; 2]; 8]>,
    /// The strings that hold words alone.
    wordy: SmallVec<[usize; 2]>,
}

fn in_order<'o>(operands: impl Iterator<Item = &'o Operand>) -> SmallVec<[(Range<u32>, Token); 4]> {
    let mut strings = SmallVec::<[_; 4]>::new();
    for (child, operand) in operands.enumerate() {
        for (string, slots) in operand.strings.iter().enumerate() {
            strings.push((slots.clone(), Token::String { child: child as u8, string: string as u8 }));
        }
    }
    strings.sort_unstable_by_key(|(slots, _)| slots.start);
    strings
}
