//! Tells a file's format. Only real evidence counts: a file that shows none is refused, and never guessed at.
//!
//! The extension is checked first, then the punctuation of the first line, then the columns. `S -> 'a'` is NLTK's by its
//! arrow, `1 ROOT a` is weight-first by its columns, and `chien ||| dog` is refused as a phrase table.
//!
//! | module | knows |
//! |---|---|
//! | `line_shapes`, `automaton` | what lines and columns show |
//! | `operators` | when a file is EBNF or JSGF after all |
//! | `foreign`, `other_files` | other notations for grammars, and files that are no grammar |
//! | `refusal` | what to say when no reader takes a file |

mod automaton;
mod foreign;
mod line_shapes;
mod operators;
mod other_files;
mod refusal;

use std::sync::Arc;

use self::{
    automaton::{Evidence, evidence_of_automaton},
    line_shapes::{is_weight_first, significant_lines},
};
pub(super) use self::{
    operators::{Misreading, misread_operator, second_choice},
    refusal::FailedReading,
};
use super::{Format, gr, jsgf, lines::tokens, mcfg, nltk, plcfrs, timbuk};
use crate::text::{Files, Report, Source};

/// How many lines are looked at to tell what they have in common. So detection costs the same for any size of file.
const SAMPLE_LINES: usize = 200;

/// The format to try first.
pub(super) fn detect(source: &Arc<Source>, files: &Files, report: &mut Report) -> Option<Format> {
    let lines = sample(source.text());
    match Format::of_path(source.name()) {
        _ if jsgf::has_header(source.text()) => Some(Format::Jsgf),
        // Plain BNF is a spelling of NLTK's format, which can also be trained.
        Some(Format::Ebnf) if by_punctuation(&lines) == Some(Format::Nltk) => Some(Format::Nltk),
        // Many tools call their own kind of grammar `.gr`.
        Some(Format::Gr) if !lines.iter().all(|line| is_weight_first(line)) => {
            by_punctuation(&lines).or_else(|| as_automaton(source, &lines, report)).or(Some(Format::Gr))
        }
        Some(format) => Some(format),
        None if timbuk::has_heading(source.text()) => Some(Format::Timbuk),
        None => by_punctuation(&lines).or_else(|| by_columns(source, &lines, files, report)),
    }
}

fn sample(text: &str) -> Vec<&str> {
    significant_lines(text).take(SAMPLE_LINES).collect()
}

/// Whether a line is one of tulipac's.
fn is_declaration(line: &str) -> bool {
    let is_keyword = |first: &str| ["tree", "family", "word", "lemma"].contains(&first);
    tokens(line).next().is_some_and(is_keyword) && line.contains([':', '{'])
}

/// Judges by the punctuation of the first line.
fn by_punctuation(lines: &[&str]) -> Option<Format> {
    let line = *lines.first()?;
    // Context-free grammars open with such comments too, and not only tulipac.
    let below_comments = lines.iter().find(|line| !line.starts_with("//"));
    if line.starts_with("//") && below_comments.is_some_and(|line| nltk::is_rule(line)) {
        return Some(Format::Nltk);
    }
    let has_arguments = line.split_once('(').is_some_and(|(name, _)| tokens(name).count() == 1);
    if line.starts_with('[') && line.contains("|||") {
        Some(Format::Hiero)
    } else if lines.iter().any(|line| mcfg::has_indexes(line)) {
        Some(Format::Mcfg)
    } else if (nltk::is_rule(line) || nltk::has_start_line(lines))
        && !line.starts_with("<!")
        && !line.starts_with("//")
    {
        Some(Format::Nltk)
    } else if line.starts_with('<') && !line.contains("|||") {
        Some(Format::Xmg)
    } else if is_declaration(line) || ["//", "/*", "#include"].iter().any(|mark| line.starts_with(mark)) {
        Some(Format::Tulipac)
    } else if has_arguments {
        Some(Format::Mcfg)
    } else {
        let has_features = line.split_once("->").is_some_and(|(head, _)| head.trim_end().ends_with(']'));
        has_features.then_some(Format::Nltk)
    }
}

/// Three formats are columns of names and numbers, as many files are that hold no grammar.
fn by_columns(source: &Arc<Source>, lines: &[&str], files: &Files, report: &mut Report) -> Option<Format> {
    let text = source.text();
    let has_start = || {
        gr::rule_lines(text).any(|line| tokens(line).nth(1).is_some_and(|head| gr::STARTS.contains(&head)))
    };
    if tokens(lines.first()?).count() >= 3 && plcfrs::find_lexicon(source.name(), files).is_some() {
        Some(Format::Plcfrs)
    } else if lines.iter().all(|line| is_weight_first(line)) && has_start() {
        Some(Format::Gr)
    } else {
        as_automaton(source, lines, report)
    }
}

fn as_automaton(source: &Arc<Source>, lines: &[&str], report: &mut Report) -> Option<Format> {
    if evidence_of_automaton(source.text(), lines)? == Evidence::Columns {
        let message = "this is read as a tree automaton, by its columns alone; if it is one, call it `.aut` or put its \
                       dimension on the first line";
        report.warning(source.place(lines[0]), message);
    }
    Some(Format::Aut)
}
