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
    Answer, Batch, Failure, Manner, Outcome, Output, chance, check_writable, is_standard_output, log_weight,
    messages, rounded, save,
};

/// A picture is held whole, so a corpus must not be free to fill memory with one.
const MOST_PLOTTED: usize = 100;
/// What R and pandas both read as a missing value.
const MISSING: &str = "NA";

/// Give each word's surprisal in bits, and the likeliest next words
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold surprisal example:arithmetic \"x + y\" --next 2")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Also give the K likeliest words to come after the string
    #[arg(long, value_name = "K")]
    next: Option<usize>,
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
        let predictor = grammar.predictor(&self.batch.limits.limits(1))?;
        if !self.batch.json {
            let next = if self.next.is_some() { "\tnext" } else { "" };
            Output::new().line(format_args!("sentence\tposition\tword\tsurprisal\tlog_prefix\tend{next}"))?;
        }
        let plotted = Mutex::new(BTreeMap::new());
        let manner = Manner { takes_beginnings: true, suggest_explain: false, ..Manner::default() };
        let status = self.batch.run_with(&grammar, &manner, |job| {
            let surprisal = predictor.surprisal(job.forest, self.next.unwrap_or(0))?;
            let answer =
                if self.batch.json { self.fields(&surprisal) } else { self.rows(job.number, &surprisal) };
            if self.output.is_some() && job.number <= MOST_PLOTTED {
                plotted.lock().unwrap_or_else(PoisonError::into_inner).insert(job.number, surprisal);
            } else if self.output.is_some() && job.number == MOST_PLOTTED + 1 {
                messages::note(format_args!("only the first {MOST_PLOTTED} strings are plotted"));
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

    fn fields(&self, surprisal: &Surprisal) -> Answer {
        let bits = surprisal.bits.iter().map(|bits| bits.map_or(Value::Null, log_weight));
        let answer = Answer::default()
            .field("log_total", log_weight(surprisal.log_total))
            .field("log_prefix", surprisal.log_prefix.iter().copied().map(log_weight).collect::<Value>())
            .field("surprisal", bits.collect::<Value>())
            .field("end", surprisal.end);
        let next = surprisal.next.iter().map(|(word, chance)| json!({ "word": word, "probability": chance }));
        if self.next.is_some() { answer.field("next", next.collect::<Value>()) } else { answer }
    }

    /// What comes after the string is in its last row. The empty string has a row for that alone.
    fn rows(&self, sentence: usize, surprisal: &Surprisal) -> Answer {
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
            cells.push(surprisal.end.filter(|_| is_last).map_or(MISSING.into(), chance));
            if self.next.is_some() {
                let next = surprisal.next.iter().map(|(word, share)| format!("{word} {}", chance(*share)));
                let is_known = is_last && !surprisal.next.is_empty();
                cells.push(if is_known { cell(&next.collect::<Vec<_>>().join(" ")) } else { MISSING.into() });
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

/// Text in a table, quoted as in CSV where a reader would take it for something else.
fn cell(text: &str) -> String {
    let is_plain = !text.contains(['"', '#']) && !text.contains(char::is_control) && text.trim() == text;
    if is_plain { text.into() } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}
