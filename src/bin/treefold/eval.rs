//! `treefold eval`

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use clap::ValueHint;
use serde_json::{Value, json};
use treefold::{BracketCounts, EvalOptions, EvalParameters, Evaluation};

use crate::common::{Failure, LimitArgs, Outcome, Output, Status, TreebankFiles};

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
    /// Delete and equate labels as this parameter file of EVALB says [default: much as COLLINS.prm]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    param: Option<PathBuf>,
    /// Compare only the words of brackets, and not their labels
    #[arg(long, alias = "unlabeled")]
    unlabelled: bool,
    /// Score only the sentences of at most N words, punctuation included
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        if self.gold == Path::new("-") && self.parsed == Path::new("-") {
            return Err(Failure::Message("only one of the two files can be standard input".into()));
        }
        let mut options = EvalOptions::default();
        options.limits = self.limits.for_one();
        options.parameters = self.param.as_ref().map(EvalParameters::open).transpose()?;
        options.unlabelled = self.unlabelled;
        options.max_words = self.max_words;
        // The two files are read in step, so one of them tells how far the work has come.
        let files = TreebankFiles::new(std::slice::from_ref(&self.gold));
        let gold = files.open(&self.gold)?;
        let parsed = TreebankFiles::default().open(&self.parsed)?;
        let scores = Evaluation::of_with(gold, parsed, &options)?;
        drop(files);
        if scores.sentences == 0 {
            let length = self.max_words.map_or(String::new(), |most| format!(" of at most {most} words"));
            return Err(Failure::Message(format!(
                "{}: there is no tree{length} to score",
                self.gold.display()
            )));
        }
        let cutoff = options.parameters.as_ref().and_then(EvalParameters::cutoff);
        Output::new().line(if self.json {
            scores_json(&scores, cutoff).to_string()
        } else {
            report(&scores, cutoff)
        })?;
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

fn scores_json(scores: &Evaluation, cutoff: Option<usize>) -> Value {
    let mut fields = counts_json(&scores.brackets);
    fields["sentences"] = scores.sentences.into();
    fields["rejected"] = scores.rejected.into();
    fields["exact"] = scores.exact.into();
    fields["words"] = scores.words.into();
    fields["tagged"] = scores.tagged.into();
    fields["discontinuous"] = counts_json(&scores.discontinuous);
    fields["sentence_f1"] = scores.sentence_f1().into();
    if let Some(words) = cutoff {
        let (sentences, brackets) = scores.up_to(words);
        fields["cutoff"] = counts_json(&brackets);
        fields["cutoff"]["max_words"] = words.into();
        fields["cutoff"]["sentences"] = sentences.into();
    }
    fields
}

/// The tables, and the totals last, where a terminal leaves them in view.
fn report(scores: &Evaluation, cutoff: Option<usize>) -> String {
    let mut labels: Vec<_> = scores.by_label.iter().collect();
    labels.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.gold));
    let mut lines = Vec::new();
    if !labels.is_empty() {
        lines.push(heading("label"));
        let label_row =
            |(label, counts): (&String, _)| row(counts, &label.replace(char::is_control, "\u{fffd}"));
        lines.extend(labels.into_iter().map(label_row));
        lines.push(String::new());
    }

    lines.push(heading("length"));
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
    if let Some(words) = cutoff {
        lines.push(row(&scores.up_to(words).1, &format!("up to {words} words")));
    }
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
    lines.push(format!("mean F1 of a sentence: {:.4}", scores.sentence_f1()));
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
