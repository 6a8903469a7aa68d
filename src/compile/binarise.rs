//! Binarisation: cuts every rule into rules of at most two children, as the planner advises.
//! Words become children too.
//!
//! `S(x "b" y z) <- A(x) B(y) C(z)` becomes three binary rules. The word goes to a neighbour first, where it adds no
//! variable, and other rules that begin with `A "b"` share that part.
//!
//! ```text
//! P(x w) <- A(x) "b"(w)      Q(p y) <- P(p) B(y)      S(q z) <- Q(q) C(z)
//! ```
//!
//! This module chooses the joins and shares their results. [`joining`] works out what each join's rule is.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{
    binary::{Binary, BinaryRule, BinaryYield, BinaryYieldId, Part, PartId, Sides, Terminal, YieldToken},
    growth::GrowthCounter,
};
use crate::{
    Error, Limit, Map, Result,
    limits::{Budget, MAX_FANOUT},
    plan::Planner,
    rules::{
        Piece, Rule, RuleId, RuleSet, Strings, SymbolId, WordId,
        joining::{self, Cover, MAX_CHAIN_LENGTH, run_joins},
    },
};

/// Up to this many words before a child are attached to it one by one, so that no part is made of words alone. A longer
/// run is joined first, or each of its words would trigger a step at every position.
const MAX_PREPENDED_WORDS: usize = 8;

pub(super) fn binarise(rules: &RuleSet, sides: Sides, growth: &mut GrowthCounter) -> Result<Binary> {
    let parts = (0..rules.symbols.len()).map(|id| Part::Symbol(SymbolId::new(id))).collect();
    let mut binariser = RuleBinariser {
        rules,
        sides,
        binary: Binary { parts, rules: Vec::with_capacity(rules.rules.len()), ..Binary::default() },
        terminals: vec![None; Terminal::count(rules)],
        joined: Map::default(),
        planner: Planner::default(),
        budget: growth.budget(),
        operands: Vec::new(),
        last_without_words: None,
    };
    for (id, rule) in rules.rules.iter().enumerate() {
        binariser.binarise(RuleId::new(id), rule)?;
        growth.tick()?;
    }
    binariser.binary.goal = binariser.goal()?;
    Ok(binariser.binary)
}

/// A part, placed in the rule that is being binarised: an *operand* of its joins.
#[derive(Default)]
struct PlacedPart {
    part: PartId,
    strings: Cover,
    /// Which children of the rule are in the part, from left to right.
    leaves: SmallVec<[u16; 8]>,
}

/// The joins of one rule, by operand. A join's result takes the place of its first operand.
#[derive(Default)]
struct Joins {
    pairs: SmallVec<[[usize; 2]; 8]>,
    /// The strings that hold words alone.
    terminal_strings: SmallVec<[usize; 2]>,
}

impl Joins {
    /// Joins words to the child that they follow.
    fn append(&mut self, words: Range<usize>, child: usize) {
        if words.len() > MAX_CHAIN_LENGTH {
            self.pairs.extend(run_joins(words.clone()));
            self.pairs.push([child, words.start]);
        } else {
            self.pairs.extend(words.map(|word| [child, word]));
        }
    }

    /// Joins the words that begin a string to the child that follows them.
    fn prepend(&mut self, words: Range<usize>, child: usize) {
        if words.len() > MAX_PREPENDED_WORDS {
            self.pairs.extend(run_joins(words.clone()));
            self.pairs.push([child, words.start]);
        } else {
            self.pairs.extend(words.rev().map(|word| [child, word]));
        }
    }
}

struct RuleBinariser<'r> {
    rules: &'r RuleSet,
    sides: Sides,
    binary: Binary,
    terminals: Vec<Option<PartId>>,
    joined: Map<([PartId; 2], BinaryYieldId), PartId>,
    planner: Planner,
    budget: &'r Budget,
    operands: Vec<PlacedPart>,
    /// The latest short rule without words, since the next is likely to have the same left side.
    last_without_words: Option<(&'r Strings, BinaryYieldId)>,
}

impl<'r> RuleBinariser<'r> {
    fn fanout(&self, symbol: SymbolId) -> usize {
        if self.sides == Sides::Source { 1 } else { self.rules[symbol].fanout }
    }

    fn binarise(&mut self, id: RuleId, rule: &'r Rule) -> Result<()> {
        if let Some(limit) = rule.excess_rank() {
            return Err(Error::limit_at(limit, rule.place.clone()));
        }
        if rule.symbols().any(|symbol| self.fanout(symbol) > MAX_FANOUT) {
            return Err(Error::limit_at(Limit::Fanout(MAX_FANOUT), rule.place.clone()));
        }
        let strings = &rule.strings[..self.fanout(rule.head)];
        if self.keep_whole(id, rule, strings) {
            return Ok(());
        }
        let mut joins = self.place(rule, strings);
        let root = self.plan(rule.children.len(), strings, &mut joins)?;
        debug_assert_eq!(joins.pairs.len(), self.operands.len() - 1);

        let last = joins.pairs.pop().expect("a rule that is not kept whole has three operands or more");
        debug_assert!(last.contains(&root));
        for [into, other] in joins.pairs {
            let pair = [into, other].map(|at| std::mem::take(&mut self.operands[at]));
            self.operands[into] =
                self.join(pair).map_err(|limit| Error::limit_at(limit, rule.place.clone()))?;
        }
        let gaps = strings.len() - 1;
        let slots = strings.iter().map(Vec::len).sum::<usize>() + gaps;
        self.complete(id, last, slots as u32);
        Ok(())
    }

    /// Adds a rule that has at most two children and words in all, as nearly every rule of a large grammar has.
    fn keep_whole(&mut self, id: RuleId, rule: &'r Rule, strings: &[Vec<Piece>]) -> bool {
        let mut rank = rule.children.len();
        if rank > 2 {
            return false;
        }
        let mut children = [PartId::default(); 2];
        for (part, symbol) in children.iter_mut().zip(&rule.children) {
            *part = PartId::new(symbol.index());
        }
        let function = match self.last_without_words {
            Some((last, function)) if *last == rule.strings => function,
            _ => {
                let words = strings.iter().flatten().filter(|piece| matches!(piece, Piece::Word(_))).count();
                if rank + words > 2 {
                    return false;
                }
                let mut function = BinaryYield::new();
                for (side, pieces) in strings.iter().enumerate() {
                    function.extend((side > 0).then_some(YieldToken::Gap));
                    for &piece in pieces {
                        function.push(match piece {
                            Piece::Child { child, string } => YieldToken::string(child.into(), string.into()),
                            Piece::Word(word) => {
                                children[rank] = self.word(word, side);
                                rank += 1;
                                YieldToken::string(rank - 1, 0)
                            }
                        });
                    }
                }
                let function = self.function(function);
                if words == 0 {
                    self.last_without_words = Some((&rule.strings, function));
                }
                function
            }
        };
        self.binary.rules.push(BinaryRule {
            head: PartId::new(rule.head.index()),
            children,
            rank: rank as u8,
            function,
            completes: Some(id),
            leaves: 0..0,
        });
        true
    }

    /// Makes an operand of each child and each word, and says how the words join their neighbours.
    fn place(&mut self, rule: &Rule, strings: &[Vec<Piece>]) -> Joins {
        self.operands.clear();
        for (child, &symbol) in rule.children.iter().enumerate() {
            self.operands.push(PlacedPart {
                part: PartId::new(symbol.index()),
                strings: smallvec![0..0; self.fanout(symbol)],
                leaves: smallvec![child as u16],
            });
        }
        let mut joins = Joins::default();
        let mut slot = 0;
        for (side, pieces) in strings.iter().enumerate() {
            // Where the words since the latest child begin among the operands.
            let mut first_word = self.operands.len();
            let mut latest_child = None;
            for &piece in pieces {
                match piece {
                    Piece::Word(word) => {
                        let part = self.word(word, side);
                        self.operands.push(PlacedPart {
                            part,
                            strings: smallvec![slot..slot + 1],
                            leaves: smallvec![],
                        });
                    }
                    Piece::Child { child, string } => {
                        let child = usize::from(child);
                        self.operands[child].strings[usize::from(string)] = slot..slot + 1;
                        let words = first_word..self.operands.len();
                        first_word = words.end;
                        match latest_child.replace(child) {
                            Some(earlier) => joins.append(words, earlier),
                            None => joins.prepend(words, child),
                        }
                    }
                }
                slot += 1;
            }
            let words = first_word..self.operands.len();
            if let Some(child) = latest_child {
                joins.append(words, child);
            } else if !words.is_empty() {
                joins.pairs.extend(run_joins(words));
                joins.terminal_strings.push(first_word);
            }
            slot += 1;
        }
        joins
    }

    /// Adds the joins of the children, and last those of the strings of words alone. Gives the operand of the whole.
    fn plan(&mut self, rank: usize, strings: &[Vec<Piece>], joins: &mut Joins) -> Result<usize> {
        let root = match rank {
            0 => joins.terminal_strings.remove(0),
            1 => 0,
            2 => {
                joins.pairs.push([0, 1]);
                0
            }
            _ => {
                let mut operand_of: SmallVec<[usize; 16]> = (0..rank).collect();
                for &[left, right] in &self.planner.plan_within(rank, strings, self.budget)?.joins {
                    joins.pairs.push([operand_of[left], operand_of[right]]);
                    operand_of.push(operand_of[left]);
                }
                operand_of[operand_of.len() - 1]
            }
        };
        joins.pairs.extend(joins.terminal_strings.iter().map(|&words| [root, words]));
        Ok(root)
    }

    /// The part of a word in one of a rule's strings.
    fn word(&mut self, word: WordId, string: usize) -> PartId {
        self.terminal(Terminal::of(word, if self.rules.synchronous { string } else { 0 }))
    }

    fn terminal(&mut self, terminal: Terminal) -> PartId {
        *self.terminals[terminal].get_or_insert_with(|| {
            self.binary.parts.push(Part::Terminal(terminal));
            PartId::new(self.binary.parts.len() - 1)
        })
    }

    fn function(&mut self, function: BinaryYield) -> BinaryYieldId {
        BinaryYieldId::new(self.binary.functions.insert_full(function).0)
    }

    fn join(&mut self, mut pair: [PlacedPart; 2]) -> Result<PlacedPart, Limit> {
        pair.sort_by_key(|operand| operand.strings[0].start);
        let mut function = BinaryYield::new();
        let covers = pair.each_ref().map(|operand| &operand.strings);
        let strings =
            joining::join(covers, |between| between.is_empty(), |token| function.push(token.into()));
        if strings.len() > MAX_FANOUT {
            return Err(Limit::Fanout(MAX_FANOUT));
        }
        let [PlacedPart { part: left, mut leaves, .. }, right] = pair;
        leaves.extend(right.leaves);
        Ok(PlacedPart { part: self.joined_part([left, right.part], function), strings, leaves })
    }

    fn joined_part(&mut self, children: [PartId; 2], function: BinaryYield) -> PartId {
        // Sharing could put a part whose strings may touch in a cycle with a symbol whose strings may not.
        let is_shared = !self.rules.separated || !function.contains(&YieldToken::Gap);
        let function = self.function(function);
        let fresh = PartId::new(self.binary.parts.len());
        let head = if is_shared { *self.joined.entry((children, function)).or_insert(fresh) } else { fresh };
        if head == fresh {
            self.binary.parts.push(Part::Joined);
            self.binary.rules.push(BinaryRule {
                head,
                children,
                rank: 2,
                function,
                completes: None,
                leaves: 0..0,
            });
        }
        head
    }

    /// Adds the last binary rule of a rule.
    fn complete(&mut self, rule: RuleId, operands: [usize; 2], slots: u32) {
        let operands = operands.map(|at| &self.operands[at]);
        let mut function = BinaryYield::new();
        joining::complete(operands.map(|operand| &operand.strings), slots, |token| {
            function.push(token.into())
        });

        let leaves = operands.iter().flat_map(|operand| &operand.leaves);
        let first_leaf = self.binary.leaves.len() as u32;
        if !leaves.clone().is_sorted() {
            self.binary.leaves.extend(leaves);
        }
        let children = operands.map(|operand| operand.part);
        let function = self.function(function);
        self.binary.rules.push(BinaryRule {
            head: PartId::new(self.rules[rule].head.index()),
            children,
            rank: 2,
            function,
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
        let start = PlacedPart { part, strings: smallvec![0..1, 2..3], leaves: smallvec![] };
        let part = self.terminal(Terminal::SEPARATOR);
        let separator = PlacedPart { part, strings: std::iter::once(1..2).collect(), leaves: smallvec![] };
        Ok(self.join([start, separator])?.part)
    }
}
