//! Joins the strings of a symbol that nothing ever comes between.

use crate::rules::{Piece, Rule};

/// For each symbol, and each of its strings, the string that it has become part of.
///
/// `fanouts` has an entry for each symbol. Every rule keeps each child's strings in order.
pub(super) fn join_strings(fanouts: &[usize], rules: &mut [Rule]) -> Vec<Vec<usize>> {
    let needed = needed_gaps(fanouts, rules);
    let count_gaps = |number: &mut usize, &gap: &bool| {
        *number += usize::from(gap);
        Some(*number)
    };
    let joined: Vec<Vec<usize>> =
        needed.iter().map(|gaps| gaps.iter().scan(0, count_gaps).collect()).collect();
    for rule in rules {
        let mut strings = vec![Vec::new(); joined[rule.head.index()].last().map_or(1, |last| last + 1)];
        for (pieces, &into) in rule.strings.iter().zip(&joined[rule.head.index()]) {
            strings[into].extend(pieces.iter().filter_map(|&piece| {
                let Piece::Child { child, string } = piece else { return Some(piece) };
                let (symbol, string) = (rule.children[usize::from(child)].index(), usize::from(string));
                (string == 0 || needed[symbol][string])
                    .then_some(Piece::Child { child, string: joined[symbol][string] as u16 })
            }));
        }
        rule.strings = strings.into();
    }
    joined
}

/// For each symbol and string, whether some derivation puts a word between that string and the one before.
fn needed_gaps(fanouts: &[usize], rules: &[Rule]) -> Vec<Vec<bool>> {
    // A child's gap that lines up with its head's is needed only if that one is.
    let mut lined_up: Vec<_> = fanouts.iter().map(|&fanout| vec![Vec::new(); fanout]).collect();
    let mut found = Vec::new();
    for rule in rules {
        let mut before = None;
        for (head_string, pieces) in rule.strings.iter().enumerate() {
            for (at, &piece) in pieces.iter().enumerate() {
                if let Piece::Child { child, string: string @ 1.. } = piece {
                    let gap = (rule.children[usize::from(child)].index(), usize::from(string));
                    if before != Some(Piece::Child { child, string: string - 1 }) {
                        found.push(gap);
                    } else if at == 0 {
                        lined_up[rule.head.index()][head_string].push(gap);
                    }
                }
                before = Some(piece);
            }
        }
    }
    let mut needed: Vec<_> = fanouts.iter().map(|&fanout| vec![false; fanout]).collect();
    while let Some((symbol, string)) = found.pop() {
        needed[symbol][string] = true;
        found.append(&mut lined_up[symbol][string]);
    }
    needed
}
