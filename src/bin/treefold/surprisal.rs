//! `treefold surprisal`

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use clap::ValueHint;
use serde_json::{Value, json};
use treefold::{Picture, Surprisal};

use crate::common::{
    Answer, Batch, Failure, Outcome, Output, RunOptions, check_writable, is_standard_output, log_weight,
    messages, probability, rounded, save,
};

/// A picture is held whole, so a corpus must not be free to fill memory with one.
const MAX_STRINGS_PLOTTED: usize = 100;
/// What R and pandas both read as a missing value.
const MISSING: &str = "NA";
/// What pandas reads as a missing value, with or without quotes.
const READ_AS_MISSING: [&str; 18] = [
    MISSING, "N/A", "n/a", "#N/A", "#N/A N/A", "#NA", "<NA>", "NULL", "null", "None", "NaN", "nan", "-NaN",
    "-nan", "1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN",
];

/// Give each word's surprisal in bits, and the likeliest next words
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold surprisal example:arithmetic \"x + y\" --next 2")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Also give the K likeliest words to come after the string
    #[arg(long, value_name = "K")]
    next: Option<usize>,
    /// Also give, after each word, the entropy in bits of what comes next: a word, or the end
    #[arg(long)]
    entropy: bool,
    /// Also plot the surprisal over the words, into an .svg file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Outcome {
        if let Some(path) = &self.output {
            if is_standard_output(path) || !matches!(Picture::of_path(path), Ok(Picture::Svg)) {
                return Err(Failure::Message("the plot is SVG: give -o a name that ends in .svg".into()));
            }
            check_writable(path)?;
        }
        let grammar = self.batch.open_grammar()?;
        let predictor = grammar.predictor(&self.batch.limits.for_one())?;
        let marks_unseen = predictor.has_word_classes();
        if !self.batch.json {
            let optional =
                [("\tnext", self.next.is_some()), ("\tentropy", self.entropy), ("\tunseen", marks_unseen)];
            let more: String =
                optional.into_iter().filter_map(|(name, is_there)| is_there.then_some(name)).collect();
            Output::new().line(format_args!("sentence\tposition\tword\tsurprisal\tlog_prefix\tend{more}"))?;
        }
        let plotted = Mutex::new(BTreeMap::new());
        let run_options =
            RunOptions { takes_prefixes: true, suggest_explain: false, ..RunOptions::default() };
        let status = self.batch.run_with(&grammar, &run_options, |job| {
            let surprisal = predictor.surprisal(job.forest, self.next.unwrap_or(0))?;
            let entropy = self.entropy.then(|| predictor.entropy(job.forest)).transpose()?;
            let answer = if self.batch.json {
                self.fields(&surprisal, entropy)
            } else {
                self.rows(job.number, &surprisal, entropy, marks_unseen)
            };
            if self.output.is_some() && job.number <= MAX_STRINGS_PLOTTED {
                plotted.lock().unwrap_or_else(PoisonError::into_inner).insert(job.number, surprisal);
            } else if self.output.is_some() && job.number == MAX_STRINGS_PLOTTED + 1 {
                messages::note(format_args!("only the first {MAX_STRINGS_PLOTTED} strings are plotted"));
            }
            Ok(answer)
        })?;
        let plotted =
            Vec::from_iter(plotted.into_inner().unwrap_or_else(PoisonError::into_inner).into_values());
        match &self.output {
            Some(_) if plotted.is_empty() => messages::note("there is nothing to plot"),
            Some(path) => save(path, Surprisal::plot(&plotted))?,
            None => {}
        }
        Ok(status)
    }

    fn fields(&self, surprisal: &Surprisal, entropy: Option<Vec<Option<f64>>>) -> Answer {
        let bits = surprisal.bits.iter().map(|bits| bits.map_or(Value::Null, log_weight));
        let mut answer = Answer::default()
            .field("log_total", log_weight(surprisal.log_total))
            .field("log_prefix", surprisal.log_prefix.iter().copied().map(log_weight).collect::<Value>())
            .field("surprisal", bits.collect::<Value>())
            .field("unseen", surprisal.unseen.clone())
            .field("end", surprisal.end);
        if let Some(entropy) = entropy {
            answer = answer.field("entropy", entropy);
        }
        let next = surprisal
            .next
            .iter()
            .map(|(word, probability)| json!({ "word": word, "probability": probability }));
        if self.next.is_some() { answer.field("next", next.collect::<Value>()) } else { answer }
    }

    /// What comes after the string is in its last row. The empty string has a row for that alone.
    fn rows(
        &self,
        sentence: usize,
        surprisal: &Surprisal,
        entropy: Option<Vec<Option<f64>>>,
        marks_unseen: bool,
    ) -> Answer {
        let length = surprisal.words.len();
        let mut answer = Answer::default();
        for position in length.min(1)..=length {
            let mut cells = vec![sentence.to_string(), position.to_string()];
            cells.extend(match position.checked_sub(1) {
                Some(at) => [
                    cell(&surprisal.words[at]),
                    number(surprisal.bits[at]),
                    number(Some(surprisal.log_prefix[at])),
                ],
                None => [MISSING.into(), MISSING.into(), number(Some(surprisal.log_total))],
            });
            let is_last = position == length;
            cells.push(surprisal.end.filter(|_| is_last).map_or(MISSING.into(), probability));
            if self.next.is_some() {
                let next =
                    surprisal.next.iter().map(|(word, share)| format!("{word} {}", probability(*share)));
                let is_known = is_last && !surprisal.next.is_empty();
                cells.push(if is_known { cell(&next.collect::<Vec<_>>().join(" ")) } else { MISSING.into() });
            }
            let at = position.checked_sub(1);
            cells.extend(entropy.as_ref().map(|entropy| number(at.and_then(|at| entropy[at]))));
            if marks_unseen {
                cells.push(
                    at.map_or(MISSING, |at| if surprisal.unseen[at] { "TRUE" } else { "FALSE" }).into(),
                );
            }
            answer = answer.line(cells.join("\t"));
        }
        answer
    }
}

fn number(value: Option<f64>) -> String {
    match value {
        None => MISSING.into(),
        Some(f64::INFINITY) => "Inf".into(),
        Some(f64::NEG_INFINITY) => "-Inf".into(),
        Some(finite) => rounded(finite),
    }
}

/// Text in a table, marked or quoted as in CSV where a reader would take it for something else.
fn cell(text: &str) -> String {
    // Quotes do not help against these two. Text that looks marked already is marked again, so that nothing is lost.
    let unmarked = text.trim_start_matches('\'');
    let needs_mark = READ_AS_MISSING.contains(&unmarked) || is_formula(unmarked.trim_start());
    let text = if needs_mark { format!("'{text}") } else { text.to_owned() };
    let is_plain = !text.contains(['"', '#']) && !text.contains(char::is_control) && text.trim() == text;
    if is_plain { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}

/// Whether a spreadsheet would evaluate it. A lone sign, a number, `--` and `-LRB-` are safe.
fn is_formula(text: &str) -> bool {
    let Some(rest) = text.strip_prefix(['=', '+', '-', '@']) else { return false };
    let is_number = !text.starts_with(['=', '@']) && rest.chars().all(|c| c.is_ascii_digit() || c == '.');
    let is_between_dashes =
        text.starts_with('-') && rest.ends_with('-') && rest.chars().all(|c| c.is_alphabetic() || c == '-');
    !rest.is_empty() && !is_number && !is_between_dashes
}
