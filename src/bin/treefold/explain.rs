//! What `treefold recognize --explain` adds to a rejection.

use serde_json::{Map, Value, json};
use treefold::{Clash, Explanation, Phrase};

use crate::common::{Answer, messages::quoted};

/// Plain output lists this many of a kind; JSON has them all.
const MAX_LISTED: usize = 12;

/// `words` are those of the rejected string.
pub fn explained(answer: Answer, explanation: &Explanation, words: &[String]) -> Answer {
    let Explanation { viable_prefix, expected, could_end, pieces, spellings, other_starts, .. } = explanation;
    let piece = |piece: &Phrase| {
        let spans: Vec<_> = piece.spans.iter().map(|span| [span.start, span.end]).collect();
        json!({ "label": piece.label, "spans": spans })
    };
    let spellings: Map<_, _> = spellings.iter().map(|(word, near)| (word.clone(), json!(near))).collect();
    let answer =
        lines(explanation, words).into_iter().fold(answer, |answer, line| answer.line(format!("  {line}")));
    let answer = match &explanation.prefix_unknown {
        Some(why) => answer.field("prefix_unknown", why.clone()),
        None => answer
            .field("viable_prefix", *viable_prefix)
            .field("expected", expected.clone())
            .field("could_end", *could_end),
    };
    answer
        .field("pieces", pieces.iter().map(piece).collect::<Value>())
        .field("spellings", spellings)
        .field("other_starts", other_starts.clone())
}

/// Adds the clashes of features, if they are the only reason why the string is rejected.
pub fn with_clashes(answer: Answer, clashes: &[Clash]) -> Answer {
    if clashes.is_empty() {
        return answer;
    }
    let fields = |Clash { feature, values, note, .. }: &Clash| json!({ "feature": feature, "values": values, "location": note.location().to_string(), "message": note.message() });
    let lines =
        clashes.iter().map(|clash| format!("    {}: {}", clash.note.location(), clash.note.message()));
    let answer = lines.fold(answer.line("  it parses without features, but some clash:"), Answer::line);
    answer.field("clashes", clashes.iter().map(fields).collect::<Value>())
}

fn prefix_lines(explanation: &Explanation, words: &[String]) -> Vec<String> {
    if let Some(why) = &explanation.prefix_unknown {
        return vec![format!("no viable prefix is known: {why}")];
    }
    let (viable, rest) = words.split_at(explanation.viable_prefix);
    let mut expected: Vec<String> = explanation.expected.iter().map(|word| quoted(word)).collect();
    if explanation.could_end {
        expected.insert(0, "the end".into());
    }
    if expected.is_empty() {
        return vec!["the language is empty".into()];
    }
    vec![
        format!("viable prefix: {} ({} of {} words)", quoted_words(viable), viable.len(), words.len()),
        format!("found: {}", rest.first().map_or_else(|| "the end".into(), |word| quoted(word))),
        format!("expected: {}", list(expected)),
    ]
}

fn lines(explanation: &Explanation, words: &[String]) -> Vec<String> {
    let mut lines = prefix_lines(explanation, words);
    if !explanation.pieces.is_empty() {
        let pieces = explanation.pieces.iter().map(|piece| {
            let strings: Vec<String> =
                piece.spans.iter().map(|span| quoted_words(&words[span.clone()])).collect();
            format!("{} {}", piece.label, strings.join(" + "))
        });
        lines.push(format!("largest pieces: {}", list(pieces.collect())));
    }
    if let Some(start) = explanation.other_starts.first() {
        let names = list(explanation.other_starts.iter().map(|name| quoted(name)).collect());
        lines.push(format!("the whole string parses as {names}; try --start {}", for_the_shell(start)));
    }
    for (word, near) in &explanation.spellings {
        let relation = if near[0].to_lowercase() == word.to_lowercase() {
            "differs in letter case from"
        } else {
            "is spelt like"
        };
        lines.push(format!(
            "{} {relation} {}",
            quoted(word),
            list(near.iter().map(|near| quoted(near)).collect())
        ));
    }
    lines
}

fn for_the_shell(name: &str) -> String {
    let is_plain = name.chars().all(|character| character.is_alphanumeric() || "_-.@/".contains(character));
    if is_plain { name.into() } else { format!("'{}'", name.replace('\'', r"'\''")) }
}

/// Consecutive words in backquotes. Of many, only the two ends are shown.
fn quoted_words(words: &[String]) -> String {
    match words.len() {
        0 => "none".into(),
        1..=MAX_LISTED => format!("`{}`", words.join(" ")),
        length => {
            format!(
                "`{} ... {}`",
                words[..MAX_LISTED / 2].join(" "),
                words[length - MAX_LISTED / 2..].join(" ")
            )
        }
    }
}

fn list(items: Vec<String>) -> String {
    match items.len() {
        0..=MAX_LISTED => items.join(", "),
        length => {
            format!("{} and {} more (--json lists all)", items[..MAX_LISTED].join(", "), length - MAX_LISTED)
        }
    }
}
