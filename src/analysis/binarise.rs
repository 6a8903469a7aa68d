//! Binarisation for the analyses: the same language and weights, in rules of at most two children and of few pieces.
//!
//! Each run of words and of children with one string is joined by [`run_joins`], as the compiler joins a run of words:
//!
//! ```text
//! A -> B 'c' D E      X -> B 'c'     Y -> X D     A -> Y E
//! ```
//!
//! Rules that begin alike share those joins. If more than two children are left, the planner orders them.

use super::Lengths;
use crate::{
    Map, Result,
    limits::{Budget, Pace, size},
    plan::Planner,
    rules::{Children, Piece, Rule, RuleSet, Strings, SymbolId, WordId, joining::run_joins},
};

/// A rule of two children with no more pieces than this is kept as it is, which saves a symbol for each of its words.
const MAX_KEPT_PIECES: usize = 8;

/// Binarises the useful rules for which `keeps` is true. Symbols, words and productions keep their numbers.
pub(super) fn binarised(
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
    let mut joiner = RunJoiner { rules, joins: Map::default(), two_children, pace: Pace::new(budget) };
    let mut planner = Planner::default();
    for (_, rule) in Lengths::new(original).useful(original).filter(|(_, rule)| keeps(rule)) {
        let pieces: usize = rule.strings.iter().map(Vec::len).sum();
        let is_short = rule.children.len() <= 2 && pieces <= MAX_KEPT_PIECES;
        let rule = if is_short { rule.clone() } else { joiner.with_runs_joined(rule)? };
        if rule.children.len() <= 2 {
            joiner.add(rule)?;
        } else {
            let plan = planner.plan_within(rule.children.len(), &rule.strings, budget)?;
            joiner.rules.add_binarised(rule, &plan.joins);
            joiner.count_steps(plan.joins.len())?;
        }
    }
    Ok(joiner.rules)
}

/// A word, or a child that has one string.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum RunElement {
    Word(WordId),
    Symbol(SymbolId),
}

impl RunElement {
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

struct RunJoiner<'b> {
    rules: RuleSet,
    joins: Map<[RunElement; 2], SymbolId>,
    two_children: Strings,
    pace: Pace<'b>,
}

impl RunJoiner<'_> {
    fn add(&mut self, rule: Rule) -> Result<()> {
        self.rules.add_rule(rule);
        self.count_steps(1)
    }

    fn count_steps(&mut self, added_rules: usize) -> Result<()> {
        self.pace.steps(added_rules, || self.rules.rules.len() * size::RULE)
    }

    fn element(&self, rule: &Rule, piece: Piece) -> Option<RunElement> {
        match piece {
            Piece::Word(word) => Some(RunElement::Word(word)),
            Piece::Child { child, .. } => {
                let symbol = rule.children[usize::from(child)];
                (self.rules[symbol].fanout == 1).then_some(RunElement::Symbol(symbol))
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
                if let Some(element) = self.element(rule, piece) {
                    run.push(element);
                } else if let Piece::Child { child, string: number } = piece {
                    self.join_run(&mut run, false, rule)?;
                    string.extend(run.drain(..).map(|ended| ended.into_piece(&mut children)));
                    let new_number = *new_numbers[usize::from(child)].get_or_insert_with(|| {
                        children.push(rule.children[usize::from(child)]);
                        children.len() - 1
                    });
                    string.push(Piece::child(new_number, number.into()));
                }
            }
            let is_whole_rule = string.is_empty() && rule.strings.len() == 1;
            self.join_run(&mut run, is_whole_rule, rule)?;
            string.extend(run.into_iter().map(|ended| ended.into_piece(&mut children)));
            strings.push(string);
        }
        Ok(Rule { children, strings: strings.into(), ..rule.clone() })
    }

    /// Joins `run` into one element. If it `is_whole_rule`, the last join is left to the rule itself, so two remain.
    fn join_run(&mut self, run: &mut Vec<RunElement>, is_whole_rule: bool, original: &Rule) -> Result<()> {
        let mut joins: Vec<[usize; 2]> = run_joins(0..run.len()).collect();
        let last_join = joins.pop_if(|_| is_whole_rule);
        for [first, second] in joins {
            run[first] = self.joined([run[first], run[second]], original)?;
        }
        match last_join {
            Some(pair) => *run = pair.map(|at| run[at]).to_vec(),
            None => run.truncate(1),
        }
        Ok(())
    }

    fn joined(&mut self, pair: [RunElement; 2], original: &Rule) -> Result<RunElement> {
        if let Some(&known) = self.joins.get(&pair) {
            return Ok(RunElement::Symbol(known));
        }
        let head = self.rules.add_symbol("", 1);
        self.joins.insert(pair, head);
        let mut children = Children::new();
        let pieces = pair.map(|element| element.into_piece(&mut children));
        let strings =
            if children.len() == 2 { self.two_children.clone() } else { vec![pieces.to_vec()].into() };
        self.add(Rule { head, children, strings, production: None, place: original.place.clone() })?;
        Ok(RunElement::Symbol(head))
    }
}
