//! OpenFst's text, as `fstprint` and Kaldi write it.
//!
//! A line is an arc, `FROM TO WORD [COST]`, or a final state, `STATE [COST]`. A transducer's arc,
//! `FROM TO INPUT OUTPUT [COST]`, has its output for a word. Kaldi puts a line with the utterance's name first, and
//! writes a cost as `GRAPH,ACOUSTIC,ALIGNMENT`, whose first two parts add up.

use super::arc_word;
use crate::{
    Lattice, Map,
    formats::cursor::{Read, fault},
    input::{LatticeFault, Link},
    weight::Weight,
};

const SHAPES: &str = "expected `FROM TO WORD [COST]` or `STATE [COST]`";

pub(super) fn read(text: &str) -> Read<'_, Lattice> {
    let mut lines: Vec<&str> = text.trim().lines().map(str::trim).collect();
    if let Some(blank) = lines.iter().find(|line| line.is_empty()) {
        return fault(blank, "a blank line ends a lattice, and this text must hold only one");
    }
    if lines.len() > 1 && is_name(lines[0]) {
        lines.remove(0);
    }
    let Some(&first_line) = lines.first() else {
        return fault(text, format!("{SHAPES}, but there is no line"));
    };
    let start = state(first_line.split_whitespace().next().unwrap_or(first_line))?;
    let is_transducer = is_transducer(&lines);

    let mut links = Vec::new();
    let mut written = Vec::new();
    let mut finals: Map<usize, Weight> = Map::default();
    for line in lines {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let (word, written_cost) = match fields[..] {
            [end] | [end, _] => {
                if finals.insert(state(end)?, cost(fields.get(1).copied())?).is_some() {
                    return fault(line, "this state is final already; an arc needs a word");
                }
                continue;
            }
            [_, _, _, output] | [_, _, _, output, _] if is_transducer => (output, fields.get(4)),
            [_, _, word] | [_, _, word, _] => (word, fields.get(3)),
            _ => return fault(line, format!("{SHAPES}, but this line has {} fields", fields.len())),
        };
        let weight = cost(written_cost.copied())?;
        links.push(Link { from: state(fields[0])?, to: state(fields[1])?, word: arc_word(word), weight });
        written.push(line);
    }
    if finals.is_empty() {
        return fault(first_line, "this lattice has no final state; give one a line of its own");
    }
    if !links.is_empty() && !links.iter().any(|link| link.from == start) {
        return fault(
            first_line,
            format!("the first line's state is the start, but no arc leaves state {start}"),
        );
    }
    let mut finals = Vec::from_iter(finals);
    finals.sort_unstable_by_key(|&(state, _)| state);
    Lattice::of_graph(links, start, &finals).or_else(|LatticeFault::Cycle(arc)| {
        fault(written[arc], "this arc is on a cycle, and a lattice must have none")
    })
}

/// Four fields are a word and its cost, unless another line has five, or every arc has one word twice.
fn is_transducer(lines: &[&str]) -> bool {
    let fields = lines.iter().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let mut arcs = fields.filter(|fields| fields.len() > 2);
    let repeats_its_word = |fields: Vec<&str>| matches!(fields[..], [_, _, input, output] if input == output && output.parse::<f64>().is_err());
    arcs.clone().any(|fields| fields.len() == 5) || arcs.all(repeats_its_word)
}

fn is_name(line: &str) -> bool {
    !line.contains(char::is_whitespace) && line.parse::<usize>().is_err()
}

fn state(text: &str) -> Read<'_, usize> {
    text.parse().or_else(|_| fault(text, format!("{SHAPES}, but `{text}` is not the number of a state")))
}

fn cost(text: Option<&str>) -> Read<'_, Weight> {
    let Some(text) = text else { return Ok(Weight::ONE) };
    let parts = text.splitn(3, ',').take(2).map(str::parse::<f64>);
    let Ok(cost) = parts.sum::<Result<f64, _>>() else {
        return fault(text, format!("expected a cost, but found `{text}`"));
    };
    Lattice::weight_of_log(-cost).or_else(|message| fault(text, message))
}
