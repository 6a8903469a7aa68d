//! A grammar in which each rule has one word and nothing else, or one or two children.
//!
//! A treebank's grammar is so already. In any other, a word gets a symbol, and a rule keeps its first child:
//!
//! ```text
//! VP -> V NP 'with' NP      becomes      VP -> V X      X -> NP Y      Y -> W NP      W -> 'with'
//! ```
//!
//! The user's rules keep their numbers, and the new ones follow. Children keep their order, so a derivation in preorder
//! is the user's once the new rules are left out.
//!
//! This is apart from `compile/binarise.rs`, with which it shares only [`join`]. That joins children in the cheapest
//! order, and makes parts for the chart. The projection needs the user's order, and ordinary rules.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::{
    Map, Result,
    limits::{Budget, MAX_FANOUT, size},
    rules::{
        Children, Lowered, Piece, Rule, RuleId, RuleSet, Strings, SymbolId,
        joining::{Cover, JoinToken, join},
    },
};

/// The most children and words of one rule. They are joined in a chain, and the items of a chain can grow with the
/// square of its length.
const MAX_RULE_LENGTH: usize = 256;

pub(super) struct BinaryGrammar {
    pub whole: Arc<Lowered>,
    /// `None` if the user's rules will do.
    binarised: Option<RuleSet>,
}

impl BinaryGrammar {
    /// `None` if some rule has an empty string or reorders a child's strings, or if there are pairs or limits on spans.
    pub fn new(whole: &Arc<Lowered>, budget: &Budget) -> Result<Option<Self>> {
        let rules = &whole.rules;
        if rules.synchronous || rules.symbols.iter().any(|symbol| symbol.max_span.is_some()) {
            return Ok(None);
        }
        let mut long_rules = Vec::new();
        for (number, rule) in rules.rules.iter().enumerate() {
            if !keeps_order(rule) {
                return Ok(None);
            }
            if !is_binary(rule) {
                long_rules.push(RuleId::new(number));
            }
        }
        let mut binarised = None;
        if !long_rules.is_empty() {
            let mut binariser = Binariser { rules: rules.clone(), helpers: Map::default() };
            for rule in long_rules {
                budget.check(binariser.rules.rules.len() * size::in_vec::<Rule>())?;
                let Some(binary) = binariser.binarise(&rules[rule]) else { return Ok(None) };
                binariser.rules.rules[rule] = binary;
            }
            binarised = Some(binariser.rules);
        }
        Ok(Some(Self { whole: Arc::clone(whole), binarised }))
    }

    pub fn rules(&self) -> &RuleSet {
        self.binarised.as_ref().unwrap_or(&self.whole.rules)
    }

    /// The user's rule, unless this one was added.
    pub fn original(&self, rule: RuleId) -> Option<RuleId> {
        (rule.index() < self.whole.rules.rules.len()).then_some(rule)
    }

    pub fn label(&self, rule: RuleId) -> Option<&str> {
        self.whole.front_end.node_label(&self.whole.rules, self.original(rule)?)
    }
}

/// Whether no string is empty, and each child's strings come in order.
fn keeps_order(rule: &Rule) -> bool {
    let mut next_strings = SmallVec::<[u16; 4]>::from_elem(0, rule.children.len());
    let mut is_next = |piece: &Piece| match *piece {
        Piece::Child { child, string } => {
            std::mem::replace(&mut next_strings[usize::from(child)], string + 1) == string
        }
        Piece::Word(_) => true,
    };
    rule.strings.iter().all(|pieces| !pieces.is_empty() && pieces.iter().all(&mut is_next))
}

fn is_binary(rule: &Rule) -> bool {
    match rule.children.len() {
        0 => rule.words().count() == 1,
        1 | 2 => rule.words().next().is_none(),
        _ => false,
    }
}

/// A child of a rule, one of its words, or several of those joined.
struct RuleOperand {
    symbol: SymbolId,
    cover: Cover,
}

struct Binariser {
    rules: RuleSet,
    /// The added symbols, each by its one rule.
    helpers: Map<(Children, Strings), SymbolId>,
}

impl Binariser {
    /// What takes the place of a rule that is not binary. Its operands are joined from right to left.
    fn binarise(&mut self, rule: &Rule) -> Option<Rule> {
        let mut operands = self.operands(rule).filter(|operands| operands.len() <= MAX_RULE_LENGTH)?;
        let mut right = operands.pop()?;
        loop {
            let left = operands.pop()?;
            let children = smallvec![left.symbol, right.symbol];
            let (strings, cover) = joined(&left.cover, &right.cover);
            if operands.is_empty() {
                return Some(Rule { children, strings, ..rule.clone() });
            }
            if cover.len() > MAX_FANOUT {
                return None;
            }
            right = RuleOperand { symbol: self.helper(children, strings, rule), cover };
        }
    }

    /// The words and the children, in the order of their first strings. `None` if the rule has its children in another.
    fn operands(&mut self, rule: &Rule) -> Option<Vec<RuleOperand>> {
        let mut operands = Vec::new();
        let mut operands_of_children = Vec::new();
        let mut slot = 0;
        for pieces in &rule.strings {
            for &piece in pieces {
                let cover = std::iter::once(slot..slot + 1).collect();
                match piece {
                    Piece::Word(_) => {
                        let symbol = self.helper(Children::new(), vec![vec![piece]].into(), rule);
                        operands.push(RuleOperand { symbol, cover });
                    }
                    Piece::Child { child, .. } if usize::from(child) == operands_of_children.len() => {
                        operands_of_children.push(operands.len());
                        operands.push(RuleOperand { symbol: rule.children[usize::from(child)], cover });
                    }
                    Piece::Child { child, .. } => {
                        let &operand = operands_of_children.get(usize::from(child))?;
                        operands[operand].cover.extend(cover);
                    }
                }
                slot += 1;
            }
            // The gap after a string takes a slot too.
            slot += 1;
        }
        Some(operands)
    }

    fn helper(&mut self, children: Children, strings: Strings, like: &Rule) -> SymbolId {
        *self.helpers.entry((children, strings)).or_insert_with_key(|(children, strings)| {
            // Symbols are merged by their names, so each has its own.
            let head = self.rules.add_symbol(format!("\n{}", self.rules.symbols.len()), strings.len());
            self.rules.add_rule(Rule {
                head,
                children: children.clone(),
                strings: strings.clone(),
                production: None,
                place: like.place.clone(),
            });
            head
        })
    }
}

/// The left side of the rule that joins two operands, and the cover of its head.
fn joined(left: &Cover, right: &Cover) -> (Strings, Cover) {
    let mut strings = Vec::new();
    let mut pieces = Vec::new();
    let write = |token| match token {
        JoinToken::String { operand, string } => pieces.push(Piece::child(operand, string)),
        JoinToken::Gap => strings.push(std::mem::take(&mut pieces)),
        JoinToken::Uncovered(_) => unreachable!("only strings that touch become one"),
    };
    let cover = join([left, right], |between| between.is_empty(), write);
    strings.push(pieces);
    (strings.into(), cover)
}
