//! Names the notations for grammars that are not read, so that a refusal does not report another format's errors.
//!
//! This runs only on a file that no reader has accepted, so a wrong guess costs no more than a wrong name.

use super::line_shapes::mostly;
use crate::formats::lines::tokens;

/// The notation of a file with this `name`, `text` and significant `lines`.
pub(super) fn foreign_notation(name: &str, text: &str, lines: &[&str]) -> Option<&'static str> {
    by_extension(name).or_else(|| by_content(text, lines))
}

pub(super) fn by_extension(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    Some(match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
        "abnf" => "ABNF",
        "lark" => "Lark",
        "g4" => "ANTLR",
        "y" | "yy" => "yacc",
        "peg" | "pegjs" | "peggy" | "pest" => "a PEG",
        "ne" => "nearley",
        "grxml" | "srgs" => "SRGS",
        _ => return None,
    })
}

fn by_content(text: &str, lines: &[&str]) -> Option<&'static str> {
    let begins_line =
        |marks: &[&str]| text.lines().any(|line| marks.iter().any(|it| line.trim_start().starts_with(it)));
    let has_colon_rules = has_colon_rules(lines);
    Some(if text.trim_start().starts_with("#ABNF") {
        "SRGS, in its ABNF form"
    } else if text.trim_start().starts_with('<') && text.contains("<grammar") && text.contains("<rule ") {
        "SRGS"
    } else if mostly(lines, is_earleyx) {
        "EarleyX"
    } else if begins_line(&["%import", "%ignore"]) || has_colon_rules && begins_line(&["start:", "?"]) {
        "Lark"
    } else if begins_line(&["%token", "%%"]) && text.contains(':') && text.contains('|') {
        "yacc"
    } else if begins_line(&["grammar ", "lexer grammar ", "parser grammar "]) && has_colon_rules {
        "ANTLR"
    } else if begins_line(&["@{%", "@builtin", "@lexer"]) || text.contains("{%") && text.contains("->") {
        "nearley"
    } else if is_abnf(lines) {
        "ABNF"
    } else if lines
        .iter()
        .find(|line| line.contains("<-") || line.contains('←'))
        .is_some_and(|line| is_peg(line))
    {
        "a PEG"
    } else if has_colon_rules {
        "Lark, ANTLR or yacc"
    } else {
        return None;
    })
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

/// `S->[N V] : 1.0`
pub(super) fn is_earleyx(line: &str) -> bool {
    let sides = line.split_once("->").and_then(|(_, right)| right.rsplit_once(':'));
    sides.is_some_and(|(children, weight)| {
        children.trim().starts_with('[')
            && children.trim().ends_with(']')
            && weight.trim().parse::<f64>().is_ok()
    })
}

/// Rules with `=`, that have `%x61`, `1*ALPHA` or `/` and never `|`.
fn is_abnf(lines: &[&str]) -> bool {
    let rules =
        || lines.iter().filter_map(|line| line.split_once('=').filter(|(head, _)| is_name(head.trim())));
    let is_abnf_syntax = |token: &str| {
        let counted = token.trim_start_matches(['(', '[']).trim_start_matches(|c: char| c.is_ascii_digit());
        let repeats = counted
            .strip_prefix('*')
            .is_some_and(|it| it.starts_with(|c: char| c.is_alphanumeric() || "(%\"".contains(c)));
        repeats || token == "/" || counted.starts_with("%x") || counted.starts_with("%d")
    };
    let words = || rules().flat_map(|(_, right)| tokens(right));
    let has_peg_operators = words().any(|token| token.ends_with(['+', '?']));
    words().any(is_abnf_syntax) && !has_peg_operators && words().all(|token| token != "|")
}

/// `Sum <- Product ("+" Product)*`. An MCFG's head has arguments.
fn is_peg(line: &str) -> bool {
    ["<-", "←"].iter().any(|arrow| line.split_once(arrow).is_some_and(|(head, _)| is_name(head.trim())))
}

/// Whether rules such as `sum: term | sum "+" term` use each other, and no other defining symbol comes first.
fn has_colon_rules(lines: &[&str]) -> bool {
    let mut heads = Vec::new();
    let mut above = "";
    for line in lines {
        let head = line.split_once(':').filter(|(_, right)| !right.starts_with([':', '=', '/']));
        // ANTLR's and yacc's colon often begins the line below the name.
        let head = head.map(
            |(head, _)| if head.is_empty() { above } else { head.trim().trim_start_matches(['?', '!']) },
        );
        heads.extend(head.filter(|head| is_name(head)));
        above = line;
    }
    let is_used = |head: &&str| {
        let rights = lines.iter().map(|line| line.split_once(':').map_or(*line, |(_, right)| right));
        rights
            .filter(|right| right != head)
            .any(|right| right.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == *head))
    };
    let has_other_rules =
        lines.iter().any(|line| matches!(tokens(line).nth(1), Some("::=" | "=" | "->" | "→")));
    !has_other_rules
        && lines.iter().any(|line| line.contains('|') || line.contains('"'))
        && heads.iter().any(is_used)
}
