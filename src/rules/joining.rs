//! Splitting a rule into rules of two children.

use super::{Piece, Rule, RuleSet};

impl RuleSet {
    /// Adds `rule` as one rule for each join. Parts `0..rank` are its children, and `joins[n]` makes part `rank + n`.
    ///
    /// The new symbols are named as disco-dop names those of its own binarisation.
    pub fn add_binarised(&mut self, mut rule: Rule, joins: &[[usize; 2]]) {
        if let [inner @ .., last] = joins
            && !inner.is_empty()
        {
            for &parts in inner {
                let strings = take_runs(&mut rule.strings, parts, rule.children.len());
                let fanout_mark =
                    if strings.len() > 1 { format!("_{}", strings.len()) } else { String::new() };
                let name = format!("{}|<{}>{fanout_mark}", self[rule.head].name, self.symbols.len());
                let head = self.add_symbol(name, strings.len());
                let children = parts.iter().map(|&part| rule.children[part]).collect();
                self.add_rule(Rule {
                    head,
                    children,
                    strings: strings.into(),
                    production: None,
                    place: rule.place.clone(),
                });
                rule.children.push(head);
            }
            rule.strings.iter_mut().flatten().for_each(|piece| *piece = renumbered(*piece, *last));
            rule.children = last.iter().map(|&part| rule.children[part]).collect();
        }
        self.add_rule(rule);
    }
}

/// Replaces each run of the two parts' pieces, with the words between them, by a string of the part `joined`.
/// Gives the runs.
fn take_runs(strings: &mut [Vec<Piece>], parts: [usize; 2], joined: usize) -> Vec<Vec<Piece>> {
    let mut runs: Vec<Vec<Piece>> = Vec::new();
    for string in strings {
        // How long the new string was after its last run, if only words have come since.
        let mut after_run = None;
        for piece in std::mem::take(string) {
            match piece {
                Piece::Child { child, .. } if parts.contains(&child.into()) => {
                    if after_run.is_none() {
                        string.push(Piece::child(joined, runs.len()));
                        runs.push(Vec::new());
                    }
                    let between = string.drain(*after_run.get_or_insert(string.len())..);
                    let last = runs.len() - 1;
                    runs[last].extend(between.chain([renumbered(piece, parts)]));
                }
                Piece::Child { .. } => {
                    after_run = None;
                    string.push(piece);
                }
                Piece::Word(_) => string.push(piece),
            }
        }
    }
    runs
}

fn renumbered(piece: Piece, parts: [usize; 2]) -> Piece {
    match piece {
        Piece::Child { child, string } => {
            Piece::Child { child: (usize::from(child) == parts[1]).into(), string }
        }
        word => word,
    }
}
