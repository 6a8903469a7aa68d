//! Joins the children of a rule two at a time. Whatever binarises a rule does it with [`join`] and [`complete`].
//!
//! Each piece of a rule's left side takes one *slot*, and so does each gap between its strings. An *operand*, which is
//! a child or some children joined, is known by the slots that its strings cover.
//!
//! ```text
//! S(x y z, w) <- A(x, w) B(y) C(z)      slots: x 0, y 1, z 2, the gap 3, w 4
//!
//! join of A [0, 4] and B [1]            P [0-1, 4], by P(x y, w) <- A(x, w) B(y)
//! completed with C [2]                  S(p z, w) <- P(p, w) C(z)
//! ```

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Piece, Rule, RuleSet, Strings};
use crate::tables::Ordered;

/// The longest run that is joined from left to right. All the parts of such a chain begin at one position, so a chain of
/// n words takes time and memory in n², and a balanced tree n log n.
pub(crate) const MAX_CHAIN_LENGTH: usize = 64;

/// The slots that each string of an operand covers.
pub(crate) type Cover = SmallVec<[Range<u32>; 2]>;

/// What stands next on the left side of a rule of two operands.
#[derive(Clone, Copy)]
pub(crate) enum JoinToken {
    /// A string of the first or of the second operand.
    String { operand: usize, string: usize },
    /// A slot that neither operand covers: a word or a gap of the rule itself.
    Uncovered(u32),
    /// The end of one of the result's strings, other than the last.
    Gap,
}

/// Writes the left side of the rule that joins two operands, and gives the cover of its head.
///
/// Two strings become one if `can_bridge` the slots between them, which may be none.
#[inline]
pub(crate) fn join(
    operands: [&Cover; 2],
    can_bridge: impl Fn(Range<u32>) -> bool,
    mut write: impl FnMut(JoinToken),
) -> Cover {
    let mut joined = Cover::new();
    for (slots, token) in in_order(operands) {
        match joined.last_mut() {
            Some(last) if can_bridge(last.end..slots.start) => {
                (last.end..slots.start).map(JoinToken::Uncovered).for_each(&mut write);
                last.end = slots.end;
            }
            Some(_) => {
                write(JoinToken::Gap);
                joined.push(slots);
            }
            None => joined.push(slots),
        }
        write(token);
    }
    joined
}

/// Writes the left side of the last rule, whose head is that of the whole rule and covers all its `slots`.
#[inline]
pub(crate) fn complete(operands: [&Cover; 2], slots: u32, mut write: impl FnMut(JoinToken)) {
    let mut covered = 0;
    for (string, token) in in_order(operands) {
        (covered..string.start).map(JoinToken::Uncovered).for_each(&mut write);
        write(token);
        covered = string.end;
    }
    (covered..slots).map(JoinToken::Uncovered).for_each(write);
}

/// The joins that make one operand of a `run` of neighbours. Each result takes the place of its first operand.
///
/// A run is joined from left to right, so that rules which begin alike share their joins. One that is longer than
/// [`MAX_CHAIN_LENGTH`] is first halved as often as needed, by joining neighbours in pairs.
pub(crate) fn run_joins(run: Range<usize>) -> impl Iterator<Item = [usize; 2]> {
    let stride = run.len().div_ceil(MAX_CHAIN_LENGTH).next_power_of_two();
    let Range { start, end } = run;
    let halvings = (0..stride.ilog2()).map(|level| 1 << level).flat_map(move |size| {
        (start + size..end).step_by(2 * size).map(move |second| [second - size, second])
    });
    halvings.chain((start + stride..end).step_by(stride).map(move |next| [start, next]))
}

/// The strings of two operands, from left to right.
fn in_order(operands: [&Cover; 2]) -> SmallVec<[(Range<u32>, JoinToken); 4]> {
    let mut strings = SmallVec::<[_; 4]>::new();
    for (operand, cover) in operands.into_iter().enumerate() {
        for (string, slots) in cover.iter().enumerate() {
            strings.push((slots.clone(), JoinToken::String { operand, string }));
        }
    }
    strings.order_by_key(|(slots, _)| slots.start);
    strings
}

impl RuleSet {
    /// Adds `rule` as one rule for each join. Operands `0..rank` are its children, and `joins[n]` makes `rank + n`.
    ///
    /// Words stay in the rules, and the new symbols are named as disco-dop names those of its own binarisation.
    pub fn add_binarised(&mut self, rule: Rule, joins: &[[usize; 2]]) {
        let Some((last, inner)) = joins.split_last().filter(|(_, inner)| !inner.is_empty()) else {
            self.add_rule(rule);
            return;
        };
        let slots = Slots::of(&rule);
        let mut symbols = rule.children.to_vec();
        let mut covers = slots.covers(self, &rule);
        for pair in inner {
            let mut tokens = Vec::new();
            let operands = pair.map(|operand| &covers[operand]);
            let joined = join(operands, |between| slots.are_words(between), |token| tokens.push(token));
            let fanout_mark = if joined.len() > 1 { format!("_{}", joined.len()) } else { String::new() };
            let name = format!("{}|<{}>{fanout_mark}", self[rule.head].name, self.symbols.len());
            let head = self.add_symbol(name, joined.len());
            self.add_rule(Rule {
                head,
                children: pair.iter().map(|&operand| symbols[operand]).collect(),
                strings: slots.strings(&tokens),
                production: None,
                place: rule.place.clone(),
            });
            symbols.push(head);
            covers.push(joined);
        }
        let mut tokens = Vec::new();
        complete(last.map(|operand| &covers[operand]), slots.count(), |token| tokens.push(token));
        let children = last.iter().map(|&operand| symbols[operand]).collect();
        self.add_rule(Rule { children, strings: slots.strings(&tokens), ..rule });
    }
}

/// What stands in each slot of a rule. A gap is `None`.
struct Slots(Vec<Option<Piece>>);

impl Slots {
    fn of(rule: &Rule) -> Self {
        let mut slots = Vec::new();
        for string in rule.strings.iter() {
            slots.extend(string.iter().copied().map(Some));
            slots.push(None);
        }
        slots.pop();
        Self(slots)
    }

    fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn are_words(&self, mut slots: Range<u32>) -> bool {
        slots.all(|slot| matches!(self.0[slot as usize], Some(Piece::Word(_))))
    }

    /// That of each child.
    fn covers(&self, rules: &RuleSet, rule: &Rule) -> Vec<Cover> {
        let unplaced = rule.children.iter().map(|&child| smallvec![0..0; rules[child].fanout]);
        let mut covers: Vec<Cover> = unplaced.collect();
        for (slot, piece) in (0..).zip(&self.0) {
            if let Some(Piece::Child { child, string }) = *piece {
                covers[usize::from(child)][usize::from(string)] = slot..slot + 1;
            }
        }
        covers
    }

    fn strings(&self, tokens: &[JoinToken]) -> Strings {
        let pieces = tokens.iter().map(|&token| match token {
            JoinToken::String { operand, string } => Some(Piece::child(operand, string)),
            JoinToken::Uncovered(slot) => self.0[slot as usize],
            JoinToken::Gap => None,
        });
        let pieces: Vec<Option<Piece>> = pieces.collect();
        let strings = pieces.split(Option::is_none).map(|string| string.iter().flatten().copied().collect());
        strings.collect::<Vec<Vec<Piece>>>().into()
    }
}
