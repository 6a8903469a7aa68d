//! Tells a file's format. Only real evidence counts: a file that shows none is refused, and never guessed at.

use std::sync::Arc;

use super::{
    Format, gr,
    lines::{content_lines, tokens},
    mcfg, nltk, plcfrs,
};
use crate::{
    Diagnostic, Numbered, Result,
    text::{Files, Source},
};

/// How many lines are looked at to tell what they have in common.
const SAMPLE: usize = 200;

pub(super) fn detect(source: &Arc<Source>, files: &Files) -> Result<Format> {
    let text = source.text();
    let lines: Vec<&str> = significant_lines(text).take(SAMPLE).collect();
    let format = match Format::of_path(source.name()) {
        // Many tools call their own kind of grammar `.gr`.
        Some(Format::Gr) if !lines.iter().all(|line| is_weight_first(line)) => by_marks(&lines)
            .or_else(|| is_automaton(text, &lines).then_some(Format::Aut))
            .or(Some(Format::Gr)),
        Some(format) => Some(format),
        None => by_marks(&lines).or_else(|| by_columns(source, &lines, files)),
    };
    format.ok_or_else(|| {
        let what = match resemblance(&lines) {
            Some(what) => format!("this looks like {what}; if it is a grammar,"),
            None => "cannot tell this grammar's format;".to_owned(),
        };
        let message = format!("{what} name it with --format ({})", Format::choices());
        let place = lines.first().map_or_else(|| source.place_at(0..0), |line| source.place(line));
        Diagnostic::error(place, message).into()
    })
}

/// The lines that are neither comments nor directives.
fn significant_lines(text: &str) -> impl Iterator<Item = &str> {
    let is_comment = |line: &str| line.starts_with('#') && !line.starts_with("#include");
    content_lines(text).filter(move |line| !is_comment(line) && !line.starts_with('%'))
}

/// Judges by the punctuation of the first line.
fn by_marks(lines: &[&str]) -> Option<Format> {
    let line = *lines.first()?;
    let first = tokens(line).next()?;
    let is_declaration = ["tree", "family", "word", "lemma"].contains(&first) && line.contains([':', '{']);
    let has_arguments = line.split_once('(').is_some_and(|(name, _)| tokens(name).count() == 1);
    if line.starts_with('[') && line.contains("|||") {
        Some(Format::Hiero)
    } else if lines.iter().any(|line| mcfg::has_indexes(line)) {
        Some(Format::Mcfg)
    } else if nltk::is_rule(line) && !line.starts_with("<!") && !line.starts_with("//") {
        Some(Format::Nltk)
    } else if line.starts_with('<') && !line.contains("|||") {
        Some(Format::Xmg)
    } else if is_declaration || ["//", "/*", "#include"].iter().any(|mark| line.starts_with(mark)) {
        Some(Format::Tulipac)
    } else if has_arguments {
        Some(Format::Mcfg)
    } else {
        let has_features = line.split_once("->").is_some_and(|(head, _)| head.trim_end().ends_with(']'));
        has_features.then_some(Format::Nltk)
    }
}

/// Three formats are columns of names and numbers, as many files are that hold no grammar.
fn by_columns(source: &Source, lines: &[&str], files: &Files) -> Option<Format> {
    let text = source.text();
    let has_start = || {
        gr::rule_lines(text).any(|line| tokens(line).nth(1).is_some_and(|head| gr::STARTS.contains(&head)))
    };
    if tokens(lines.first()?).count() >= 3 && plcfrs::find_lexicon(source.name(), files).is_some() {
        Some(Format::Plcfrs)
    } else if lines.iter().all(|line| is_weight_first(line)) && has_start() {
        Some(Format::Gr)
    } else {
        is_automaton(text, lines).then_some(Format::Aut)
    }
}

fn is_weight_first(line: &str) -> bool {
    let mut tokens = tokens(line);
    let has_weight = tokens.next().is_some_and(is_number);
    has_weight && tokens.next().is_some_and(|head| head != "~") && !nltk::is_rule(line)
}

/// An automaton has lines that ask for other lines, and something that only an automaton has: its header, a line
/// without children, or a tree.
fn is_automaton(text: &str, sample: &[&str]) -> bool {
    if mostly(sample, |line| tokens(line).any(|token| token == "|||")) {
        return false;
    }
    // A title of up to three lines and its underline may stand above the header.
    let opening: Vec<Vec<&str>> = sample.iter().take(6).map(|line| columns(line)).collect();
    let is_dimension = |token: &str| token.bytes().all(|byte| byte.is_ascii_digit());
    let has_dimension =
        opening.iter().any(|row| matches!(row[..], [number] | [number, _, "~"] if is_dimension(number)));
    let names_empty_tree = opening.iter().any(|row| matches!(row[..], [_, "~"]));
    let has_tree = |line: &str| line.contains("~)") || line.contains("(~") || line.contains("~,");
    let is_childless = |line: &str| {
        tokens(line).nth(2) == Some("~")
            && tokens(line).nth(3).is_none_or(|next| next.starts_with(['@', '#']))
    };
    if has_dimension && names_empty_tree || mostly(sample, |line| is_childless(line) || has_tree(line)) {
        return true;
    }
    let has_own_syntax = has_dimension
        || names_empty_tree
        || significant_lines(text)
            .any(|line| is_childless(line) || has_tree(line) || line.ends_with(" 0 0 0"))
        || content_lines(text).any(|line| line.starts_with("%start "));
    // A name with no line is a word, so flat lines need nothing else; but then they all have one length.
    let is_flat = || {
        let width = |line: &&str| columns(line).iter().take_while(|token| !token.starts_with('@')).count();
        sample.iter().all(|line| width(line) == width(&sample[0]))
            && !mostly(sample, |line| is_weight_first(line) || ends_in_number(line))
    };
    (has_own_syntax || is_flat()) && is_linked(text, has_own_syntax)
}

/// The tokens before a comment.
fn columns(line: &str) -> Vec<&str> {
    tokens(line).take_while(|token| !token.starts_with('#')).collect()
}

/// Whether most states are asked for as children. In a lexicon, the second column is not met again further right.
///
/// With `by_label`, a line may be asked for by its label too.
fn is_linked(text: &str, by_label: bool) -> bool {
    let mut children = Numbered::default();
    for line in significant_lines(text) {
        children.extend(tokens(line).skip(2).flat_map(|token| token.split(['(', ')', ',', '[', ']'])));
    }
    let mut states = Numbered::default();
    let mut asked_for = Numbered::default();
    for line in significant_lines(text) {
        let mut tokens = tokens(line);
        if let (Some(label), Some(state), Some(_)) = (tokens.next(), tokens.next(), tokens.next()) {
            states.insert(state);
            if children.contains(state) || by_label && children.contains(label) {
                asked_for.insert(state);
            }
        }
    }
    // Nothing needs to ask for the start.
    let least = if by_label { states.len() / 2 } else { (states.len() * 2 / 3).max(1) };
    !states.is_empty() && asked_for.len() >= least
}

/// What a file that is no grammar seems to be.
fn resemblance(lines: &[&str]) -> Option<&'static str> {
    let first = lines.first()?;
    let has_columns = |least: usize| move |line: &str| tokens(line).count() >= least;
    Some(if mostly(lines, |line| line.contains("|||")) {
        "a phrase table or a parallel corpus, since its lines have `|||` but no `[X]` first"
    } else if first.starts_with('(') {
        "a treebank"
    } else if first.starts_with(['{', '[']) {
        "JSON or a configuration file"
    } else if first.starts_with("\\data\\") {
        "a language model"
    } else if mostly(lines, |line| line.contains("->") || line.contains("::=") || line.contains('→')) {
        "context-free rules below a first line that is none"
    } else if mostly(lines, |line| line.split('\t').count() >= 8 && is_weight_first(line)) {
        "a dependency treebank"
    } else if mostly(lines, |line| has_columns(3)(line) && is_weight_first(line)) {
        "counts, or weight-first rules without `ROOT`"
    } else if mostly(lines, |line| tokens(line).count() == 2 && ends_in_number(line)) {
        "a list of weights"
    } else if mostly(lines, |line| has_columns(3)(line) && ends_in_number(line)) {
        "a lexicon, or a table of rules with their weights last"
    } else if mostly(lines, |line| line.contains('\t') || tokens(line).count() == 2) {
        "a lexicon or a table"
    } else if mostly(lines, has_columns(3)) {
        "sentences or a lexicon"
    } else {
        return None;
    })
}

fn mostly(lines: &[&str], holds: impl Fn(&str) -> bool) -> bool {
    lines.iter().filter(|line| holds(line)).count() * 2 > lines.len()
}

fn ends_in_number(line: &str) -> bool {
    let mut from_end = line.split_whitespace().rev();
    from_end.next().is_some_and(is_number) && from_end.next() != Some("@")
}

fn is_number(token: &str) -> bool {
    token.contains(|c: char| c.is_ascii_digit()) && token.parse::<f64>().is_ok()
}
