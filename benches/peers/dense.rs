//! Worst-case grammars, against `ascent`.

use std::path::Path;

use crate::{Result, Size, command, datalog, grammars, plot, table, timing};

struct Workload {
    name: &'static str,
    file: &'static str,
    grammar: &'static str,
    peer: fn(&str) -> bool,
    line: fn(usize) -> String,
    /// The last is the one in the table.
    lengths: &'static [usize],
}

const WORKLOADS: [Workload; 3] = [
    Workload {
        name: "TAG",
        file: "dense-tag.mcfg",
        grammar: grammars::DENSE_TAG,
        peer: datalog::tag,
        line: words,
        lengths: &[10, 20, 30, 40, 50, 60],
    },
    Workload {
        name: "ITG",
        file: "dense-itg.scfg",
        grammar: grammars::DENSE_ITG,
        peer: datalog::itg,
        line: |length| format!("{} ||| {}", words(length / 2), "x ".repeat(length / 2)),
        lengths: &[10, 20, 30, 40, 50, 60],
    },
    Workload {
        name: "CFG",
        file: "dense-cfg.mcfg",
        grammar: grammars::DENSE_CFG,
        peer: datalog::cfg,
        line: words,
        lengths: &[100, 200, 400, 800],
    },
];

pub fn words(length: usize) -> String {
    "a ".repeat(length)
}

pub fn run(picture: Option<&Path>, size: Size) -> Result {
    table::heading("Dense grammars", table::COMPARISON);
    let mut panels = Vec::new();
    for Workload { name, file, grammar, peer, line, lengths } in WORKLOADS {
        let grammar = command::scratch(file, grammar)?;
        let compare = |line: String| -> Result<[f64; 2]> {
            let theirs = timing::once(|| Ok(peer(&line)))?;
            let ours = command::measure("recognize", &grammar, &[line], 1)?;
            if ours.answers[0]["accepted"] != theirs.value {
                return Err(format!("ascent disagrees with {}", ours.answers[0]).into());
            }
            Ok([ours.whole, theirs.seconds])
        };
        // One that both must reject.
        compare(format!("b {}", line(6)))?;
        let lengths = size.pick(lengths, &lengths[..1]);
        let times =
            lengths.iter().map(|&length| Ok((length, compare(line(length))?))).collect::<Result<Vec<_>>>()?;
        if let Some(&(length, [ours, theirs])) = times.last() {
            table::comparison(&format!("dense {name}, {length} words"), ours, "ascent", theirs);
        }
        panels.push(plot::Panel { title: format!("dense {name}"), times });
    }
    picture.map_or(Ok(()), |path| plot::draw(path, ["treefold", "ascent"], &panels))
}
