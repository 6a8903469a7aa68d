//! The same language and weights, in rules of two children at most and of few pieces.
//!
//! Neighbours that are words, or children with one string, are joined from the left, in linear time:
//!
//! ```text
//! A -> B 'c' D E      X -> B 'c'     Y -> X D     A -> Y E
//! ```
//!
//! Rules that begin alike share those joins. If more than two children are left, the planner orders them.
//! A very long run is halved first, by joining its neighbours in pairs, so that the strings of its joins do not add up
//! to the square of its length.

use super::Lengths;
use crate::{
    Map, Result,
    limits::Budget,
    plan::Planner,
    rules::{Children, Piece, Rule, RuleSet, Strings, SymbolId, WordId},
};

/// A rule of two children with no more pieces than this is left as it is.
const FEW_PIECES: usize = 8;
const LONGEST_CHAIN: usize = 64;
const RULES_BETWEEN_CHECKS: usize = 256;
/// About what a rule takes, with its own left side and a symbol for its head.
pub(super) const RULE_BYTES: usize = 400;

/// The useful rules that `keeps` says to keep. Symbols, words and productions keep their numbers.
pub(super) fn shortened(
    original: &RuleSet,
    keeps: &dyn Fn(&Rule) -> bool,
    budget: &Budget,
) -> Result<RuleSet> {
    let rules = RuleSet {
        symbols: original.symbols.clone(),
        words: original.words.clone(),
        productions: original.productions.clone(),
        start: original.start,
        ..RuleSet::default()
    };
    let two_children = vec![vec![Piece::child(0, 0), Piece::child(1, 0)]].into();
    let mut shortener = Shortener { rules, joins: Map::default(), two_children, budget };
    let mut planner = Planner::default();
    for (_, rule) in Lengths::new(original).useful(original).filter(|(_, rule)| keeps(rule)) {
        let pieces: usize = rule.strings.iter().map(Vec::len).sum();
        let is_short = rule.children.len() <= 2 && pieces <= FEW_PIECES;
        let rule = if is_short { rule.clone() } else { shortener.with_runs_joined(rule)? };
        if rule.children.len() <= 2 {
            shortener.add(rule)?;
        } else {
            let plan = planner.plan_within(rule.children.len(), &rule.strings, budget)?;
            shortener.rules.add_binarised(rule, &plan.joins);
            shortener.check_budget()?;
        }
    }
    Ok(shortener.rules)
}

/// What stands for one stretch of a string, and needs nothing from elsewhere in the rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stretch {
    Word(WordId),
    Symbol(SymbolId),
}

impl Stretch {
    fn into_piece(self, children: &mut Children) -> Piece {
        match self {
            Self::Word(word) => Piece::Word(word),
            Self::Symbol(symbol) => {
                children.push(symbol);
                Piece::child(children.len() - 1, 0)
            }
        }
    }
}

struct Shortener<'b> {
    rules: RuleSet,
    joins: Map<[Stretch; 2], SymbolId>,
    two_children: Strings,
    budget: &'b Budget,
}

impl Shortener<'_> {
    fn add(&mut self, rule: Rule) -> Result<()> {
        self.rules.add_rule(rule);
        if self.rules.rules.len().is_multiple_of(RULES_BETWEEN_CHECKS) { self.check_budget() } else { Ok(()) }
    }

    fn check_budget(&self) -> Result<()> {
        self.budget.check(self.rules.rules.len() * RULE_BYTES)
    }

    fn stretch(&self, rule: &Rule, piece: Piece) -> Option<Stretch> {
        match piece {
            Piece::Word(word) => Some(Stretch::Word(word)),
            Piece::Child { child, .. } => {
                let symbol = rule.children[usize::from(child)];
                (self.rules[symbol].fanout == 1).then_some(Stretch::Symbol(symbol))
            }
        }
    }

    fn with_runs_joined(&mut self, rule: &Rule) -> Result<Rule> {
        let mut children = Children::new();
        let mut new_numbers = vec![None; rule.children.len()];
        let mut strings = Vec::new();
        for pieces in &rule.strings {
            let mut string = Vec::new();
            let mut run = Vec::new();
            for &piece in pieces {
                if let Some(stretch) = self.stretch(rule, piece) {
                    run.push(stretch);
                } else if let Piece::Child { child, string: number } = piece {
                    self.shrink(&mut run, 1, rule)?;
                    string.extend(run.drain(..).map(|ended| ended.into_piece(&mut children)));
                    let new_number = *new_numbers[usize::from(child)].get_or_insert_with(|| {
                        children.push(rule.children[usize::from(child)]);
                        children.len() - 1
                    });
                    string.push(Piece::child(new_number, number.into()));
                }
            }
            // A rule that is one run makes the last join itself.
            let is_whole_rule = string.is_empty() && rule.strings.len() == 1;
            self.shrink(&mut run, if is_whole_rule { 2 } else { 1 }, rule)?;
            string.extend(run.into_iter().map(|ended| ended.into_piece(&mut children)));
            strings.push(string);
        }
        Ok(Rule { children, strings: strings.into(), ..rule.clone() })
    }

    /// Joins the stretches of `run` until `most` are left.
    fn shrink(&mut self, run: &mut Vec<Stretch>, most: usize, within: &Rule) -> Result<()> {
        while run.len() > LONGEST_CHAIN {
            let halved = run.chunks(2).map(|pair| match *pair {
                [left, right] => self.joined([left, right], within),
                _ => Ok(pair[0]),
            });
            *run = halved.collect::<Result<_>>()?;
        }
        while run.len() > most {
            let second = run.remove(1);
            run[0] = self.joined([run[0], second], within)?;
        }
        Ok(())
    }

    fn joined(&mut self, pair: [Stretch; 2], within: &Rule) -> Result<Stretch> {
        if let Some(&known) = self.joins.get(&pair) {
            return Ok(Stretch::Symbol(known));
        }
        let head = self.rules.add_symbol("", 1);
        self.joins.insert(pair, head);
        let mut children = Children::new();
        let pieces = pair.map(|stretch| stretch.into_piece(&mut children));
        let strings =
            if children.len() == 2 { self.two_children.clone() } else { vec![pieces.to_vec()].into() };
        self.add(Rule { head, children, strings, production: None, place: within.place.clone() })?;
        Ok(Stretch::Symbol(head))
    }
}
