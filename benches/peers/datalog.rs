//! The dense grammars as Datalog, which `ascent` compiles to Rust. Each function says whether a line is accepted.

#![allow(clippy::all, reason = "it would judge the code that the macro writes")]

use ascent::ascent_run;

/// The position of each word that is `wanted`, and the number of words.
fn positions(words: &str, wanted: &str) -> (Vec<(u32,)>, u32) {
    let numbered = || (0..).zip(words.split_whitespace());
    (numbered().filter(|&(_, word)| word == wanted).map(|(at, _)| (at,)).collect(), numbered().count() as u32)
}

pub fn cfg(line: &str) -> bool {
    let (words, length) = positions(line, "a");
    let chart = ascent_run! {
        relation word(u32) = words;
        relation s(u32, u32);
        s(*i, i + 1) <-- word(i);
        s(i, k) <-- s(i, j), s(j, k);
    };
    chart.s.contains(&(0, length))
}

pub fn tag(line: &str) -> bool {
    let (words, length) = positions(line, "a");
    let chart = ascent_run! {
        relation word(u32) = words;
        relation whole(u32, u32);
        relation gapped(u32, u32, u32, u32);
        whole(*i, i + 1) <-- word(i);
        whole(i, l) <-- gapped(i, j, k, l), if j == k;
        gapped(*i, i + 1, *k, k + 1) <-- word(i), word(k), if i < k;
        gapped(i, j, k, l) <-- gapped(i, p, q, l), gapped(p, j, k, q);
        gapped(i, j, k, l) <-- whole(i, p), gapped(p, j, k, l);
        gapped(i, j, k, l) <-- gapped(i, p, k, l), whole(p, j), if j <= k;
        gapped(i, j, k, l) <-- whole(k, q), gapped(i, j, q, l), if j <= k;
        gapped(i, j, k, l) <-- gapped(i, j, k, q), whole(q, l);
    };
    chart.gapped.iter().any(|&(i, j, k, l)| (i, j, l) == (0, k, length))
}

pub fn itg(line: &str) -> bool {
    let (source, target) = line.split_once("|||").unwrap_or_default();
    let ((sources, n), (targets, m)) = (positions(source, "a"), positions(target, "x"));
    let chart = ascent_run! {
        relation source(u32) = sources;
        relation target(u32) = targets;
        relation pair(u32, u32, u32, u32);
        pair(*i, i + 1, *k, k + 1) <-- source(i), target(k);
        pair(*i, i + 1, k, k) <-- source(i), for k in 0..=m;
        pair(i, i, *k, k + 1) <-- target(k), for i in 0..=n;
        pair(i, j, k, l) <-- pair(i, p, k, q), pair(p, j, q, l);
        pair(i, j, k, l) <-- pair(i, p, q, l), pair(p, j, k, q);
    };
    chart.pair.contains(&(0, n, 0, m))
}
