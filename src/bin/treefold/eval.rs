//! `treefold eval`

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use clap::ValueHint;
use serde_json::{Value, json};
use treefold::{BracketCounts, Evaluation};

use crate::common::{Failure, Outcome, Output, Status, TreebankFiles};

/// How many lengths share a row of the table.
const LENGTHS_PER_ROW: usize = 10;

/// Score parses against a treebank's trees, by labelled brackets
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  echo '(S (N Kim) (V sleeps))' | tee gold.mrg | treefold extract - -o english.rules\n  \
                  treefold tree words -f gold.mrg | treefold parse english.rules | treefold eval gold.mrg -"
)]
pub struct Args {
    /// The right trees, in any treebank format
    #[arg(value_hint = ValueHint::FilePath)]
    gold: PathBuf,
    /// The parser's trees, one for each sentence, as `parse` prints them; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    parsed: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        if self.gold == Path::new("-") && self.parsed == Path::new("-") {
            return Err(Failure::Message("only one of the two files can be standard input".into()));
        }
        // The two files are read in step, so one of them tells how far the work has come.
        let files = TreebankFiles::new(std::slice::from_ref(&self.gold));
        let scores = Evaluation::of(files.open(&self.gold)?, TreebankFiles::default().open(&self.parsed)?)?;
        drop(files);
        if scores.sentences == 0 {
            return Err(Failure::Message(format!("{}: there is no tree to score", self.gold.display())));
        }
        Output::new().line(if self.json { scores_json(&scores).to_string() } else { report(&scores) })?;
        Ok(Status::Success)
    }
}

fn counts_json(counts: &BracketCounts) -> Value {
    json!({
        "gold": counts.gold,
        "parsed": counts.parsed,
        "matched": counts.matched,
        "precision": counts.precision(),
        "recall": counts.recall(),
        "f1": counts.f1(),
    })
}

fn scores_json(scores: &Evaluation) -> Value {
    let mut fields = counts_json(&scores.brackets);
    fields["sentences"] = scores.sentences.into();
    fields["rejected"] = scores.rejected.into();
    fields["exact"] = scores.exact.into();
    fields["words"] = scores.words.into();
    fields["tagged"] = scores.tagged.into();
    fields["discontinuous"] = counts_json(&scores.discontinuous);
    fields
}

/// The tables, and the totals last, where a terminal leaves them in view.
fn report(scores: &Evaluation) -> String {
    let mut labels: Vec<_> = scores.by_label.iter().collect();
    labels.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.gold));
    let mut lines = vec![heading("label")];
    lines.extend(
        labels.into_iter().map(|(label, counts)| row(counts, &label.replace(char::is_control, "\u{fffd}"))),
    );

    lines.extend([String::new(), heading("length")]);
    let mut lengths: BTreeMap<usize, (u64, BracketCounts)> = BTreeMap::new();
    for (length, &(sentences, counts)) in &scores.by_length {
        let sums = lengths.entry(length.div_ceil(LENGTHS_PER_ROW).max(1) * LENGTHS_PER_ROW).or_default();
        sums.0 += sentences;
        sums.1 += counts;
    }
    for (longest, (sentences, counts)) in lengths {
        let shortest = longest + 1 - LENGTHS_PER_ROW;
        let plural = if sentences == 1 { "" } else { "s" };
        lines.push(row(&counts, &format!("{shortest} to {longest} words, {sentences} sentence{plural}")));
    }

    lines.push(String::new());
    if scores.discontinuous != BracketCounts::default() {
        lines.push(row(&scores.discontinuous, "discontinuous"));
    }
    lines.extend([row(&scores.brackets, "all brackets"), String::new()]);
    let Evaluation { sentences, exact, rejected, words, tagged, .. } = *scores;
    lines.push(format!(
        "sentences: {sentences}; exact: {}; rejected: {rejected}",
        with_share(exact, sentences)
    ));
    lines.push(format!("words: {words}; rightly tagged: {}", with_share(tagged, words)));
    lines.join("\n")
}

/// The name comes last, so that no width of it upsets the columns.
fn heading(name: &str) -> String {
    format!(
        "{:>8} {:>8} {:>8} {:>10} {:>7} {:>7}  {name}",
        "gold", "parsed", "matched", "precision", "recall", "F1"
    )
}

fn row(counts: &BracketCounts, name: &str) -> String {
    let BracketCounts { gold, parsed, matched, .. } = counts;
    let [precision, recall, f1] = [counts.precision(), counts.recall(), counts.f1()];
    format!("{gold:>8} {parsed:>8} {matched:>8} {precision:>10.4} {recall:>7.4} {f1:>7.4}  {name}")
}

fn with_share(part: u64, whole: u64) -> String {
    format!("{part} ({:.4})", part as f64 / whole.max(1) as f64)
}
