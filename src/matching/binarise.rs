//! Binarises the rules that could be marked with states in too many ways.
//!
//! With q states, `A -> B C D E` can be marked in up to q⁵ ways. As `A -> B X`, `X -> C Y` and `Y -> D E` it has
//! at most q³ for each child. Only *runs* of words and of children with one string are binarised, so no fan-out grows.

use super::reach::Reachability;
use crate::{
    Map, Numbered, Result,
    limits::Budget,
    rules::{Piece, Rule, RuleSet, SymbolId, WordId},
};

/// A piece of a rule that is being taken apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum DetachedPiece {
    Word(WordId),
    /// A child that has one string.
    Whole(SymbolId),
    /// One string of the original rule's child with this number.
    Partial {
        child: u16,
        string: u16,
    },
}

/// The rules with their costly runs binarised, or `None` if no run is costly.
pub(super) fn binarise_costly_rules(
    rules: &RuleSet,
    reach: &Reachability,
    budget: &Budget,
) -> Result<Option<RuleSet>> {
    let mut binariser = None;
    for (number, rule) in rules.rules.iter().enumerate().filter(|(_, rule)| rule.children.len() > 2) {
        budget.check(reach.bytes)?;
        let detached = |&piece: &Piece| match piece {
            Piece::Word(word) => DetachedPiece::Word(word),
            Piece::Child { child, string } => match rule.children[usize::from(child)] {
                symbol if rules[symbol].fanout == 1 => DetachedPiece::Whole(symbol),
                _ => DetachedPiece::Partial { child, string },
            },
        };
        let is_partial = |piece: &Piece| matches!(detached(piece), DetachedPiece::Partial { .. });
        let mut strings = Vec::new();
        let mut is_changed = false;
        for pieces in &rule.strings {
            let mut string = Vec::new();
            for run in pieces.chunk_by(|a, b| !is_partial(a) && !is_partial(b)) {
                let mut pieces_of_run: Vec<DetachedPiece> = run.iter().map(detached).collect();
                if is_costly(rule, run, reach) {
                    let binariser = binariser.get_or_insert_with(|| RunBinariser {
                        rules: rules.clone(),
                        suffixes: Map::default(),
                    });
                    binariser.binarise(&mut pieces_of_run, rule);
                    is_changed = true;
                }
                string.extend(pieces_of_run);
            }
            strings.push(string);
        }
        if let Some(binariser) = binariser.as_mut().filter(|_| is_changed) {
            binariser.rules.rules[number] = assembled(&strings, rule);
        }
    }
    Ok(binariser.map(|binariser| binariser.rules))
}

/// Whether the run can be marked in more than q² ways for each of its children, where q is the number of states.
fn is_costly(rule: &Rule, run: &[Piece], reach: &Reachability) -> bool {
    let children = run.iter().filter(|piece| matches!(piece, Piece::Child { .. })).count();
    if children <= 2 {
        return false;
    }
    let states = reach.dfa.states.len();
    // How many paths lead from each state through the rest of the run.
    let mut paths = vec![1.0; states];
    for &piece in run.iter().rev() {
        let from = |state| reach.after(rule, piece, &reach.only(state)).iter().map(|to| paths[to]).sum();
        paths = (0..states).map(from).collect();
    }
    paths.iter().sum::<f64>() > (children * states * states) as f64
}

struct RunBinariser {
    rules: RuleSet,
    /// The symbol that stands for each suffix of a run. Rules that end alike share them.
    suffixes: Map<Vec<DetachedPiece>, SymbolId>,
}

impl RunBinariser {
    /// Replaces the end of the run by a new symbol again and again, until it has two children.
    fn binarise(&mut self, run: &mut Vec<DetachedPiece>, rule: &Rule) {
        let children: Vec<usize> =
            (0..run.len()).filter(|&at| matches!(run[at], DetachedPiece::Whole(_))).collect();
        for &at in children[1..children.len() - 1].iter().rev() {
            let suffix = self.suffix(run.split_off(at), rule);
            run.push(DetachedPiece::Whole(suffix));
        }
    }

    fn suffix(&mut self, pieces: Vec<DetachedPiece>, rule: &Rule) -> SymbolId {
        if let Some(&known) = self.suffixes.get(&pieces) {
            return known;
        }
        // A treebank's grammar leaves a name with `|<` out of its trees.
        let head =
            self.rules.add_symbol(format!("{}|<{}>", self.rules[rule.head].name, self.suffixes.len() + 1), 1);
        self.rules.add_rule(Rule {
            head,
            production: None,
            ..assembled(std::slice::from_ref(&pieces), rule)
        });
        self.suffixes.insert(pieces, head);
        head
    }
}

/// `original`, with other strings and the children that those have.
fn assembled(strings: &[Vec<DetachedPiece>], original: &Rule) -> Rule {
    let partial_child = |piece: &DetachedPiece| match *piece {
        DetachedPiece::Partial { child, .. } => Some(child),
        _ => None,
    };
    let kept: Numbered<u16> = strings.iter().flatten().filter_map(partial_child).collect();
    let mut children: Vec<SymbolId> =
        kept.iter().map(|&child| original.children[usize::from(child)]).collect();
    let mut attached = |piece: &DetachedPiece| match *piece {
        DetachedPiece::Word(word) => Piece::Word(word),
        DetachedPiece::Whole(symbol) => {
            children.push(symbol);
            Piece::child(children.len() - 1, 0)
        }
        DetachedPiece::Partial { child, string } => {
            Piece::child(kept.get_index_of(&child).unwrap_or_default(), string.into())
        }
    };
    let strings = strings.iter().map(|pieces| pieces.iter().map(&mut attached).collect()).collect();
    Rule {
        head: original.head,
        children: children.into(),
        strings,
        production: original.production,
        place: original.place.clone(),
    }
}
