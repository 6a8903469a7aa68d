//! The peers that load a grammar and parse sentences, each checked against treefold's answers.

use std::{
    ffi::OsStr,
    io::ErrorKind,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::Value;

use crate::{
    Result, command,
    python::Python,
    table,
    timing::{self, Timed},
};

/// For each sentence: a count as text, or the logarithm of the best weight, or null. The time includes loading.
type Answers = Timed<Vec<Value>>;

#[derive(Clone, Copy)]
pub enum Peer<'a> {
    Nltk(&'a Python),
    DiscoDop(&'a Python),
    /// Mark Johnson's `llncky`, with the grammar in its own format.
    Johnson(&'a Path),
}

impl Peer<'_> {
    fn name(self) -> &'static str {
        match self {
            Self::Nltk(_) => "NLTK",
            Self::DiscoDop(_) => "disco-dop",
            Self::Johnson(_) => "Johnson's CKY",
        }
    }

    /// `None` if it is not installed.
    fn answers(self, grammar: &Path, sentences: &Path) -> Result<Option<Answers>> {
        match self {
            Self::DiscoDop(python) if !python.has("discodop") => Ok(None),
            Self::Nltk(python) | Self::DiscoDop(python) => {
                let printed = python.run("peer.py", &[grammar.as_os_str(), sentences.as_os_str()])?;
                let (value, seconds) = serde_json::from_value(printed)?;
                Ok(Some(Timed { value, seconds }))
            }
            Self::Johnson(local_trees) => johnson(local_trees, sentences),
        }
    }
}

fn johnson(local_trees: &Path, sentences: &Path) -> Result<Option<Answers>> {
    let mut llncky = Command::new("llncky");
    llncky.args([sentences, local_trees]).stderr(Stdio::inherit());
    let Timed { value: output, seconds } = timing::quickest(|| Ok(llncky.output()))?;
    let printed = match output {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        output => String::from_utf8(output?.stdout)?,
    };
    let log_weight = |line: &str| line.split('\t').next()?.parse::<f64>().ok();
    Ok(Some(Timed { value: printed.lines().map(|line| log_weight(line).into()).collect(), seconds }))
}

/// Prints a row for each peer. Trees are counted if the grammar has no weights; otherwise the best is found.
pub fn compare(name: &str, grammar: &Path, sentences: &[String], peers: &[Peer<'_>]) -> Result {
    let is_unweighted = matches!(grammar.extension().and_then(OsStr::to_str), Some("cfg" | "fcfg"));
    let (verb, task, field) = if is_unweighted {
        ("count", "counted", "/count")
    } else {
        ("parse", "best trees", "/parses/0/log_weight")
    };
    let workload = format!("{name}, {} sentences, {task}", sentences.len());
    let ours = command::measure(verb, grammar, sentences, 1)?;
    let corpus = command::scratch("sentences.txt", &(sentences.join("\n") + "\n"))?;
    for peer in peers {
        let Some(theirs) = peer.answers(grammar, &corpus)? else {
            table::row(&[&workload, &table::time(ours.whole), peer.name(), "not installed", ""]);
            continue;
        };
        if theirs.value.len() != sentences.len() {
            return Err(format!("{} gives {} answers for {workload}", peer.name(), theirs.value.len()).into());
        }
        for (answer, value) in ours.answers.iter().zip(&theirs.value) {
            if !agree(answer.pointer(field).unwrap_or(&Value::Null), value) {
                return Err(format!("{} gives {value} for {answer}", peer.name()).into());
            }
        }
        table::comparison(&workload, ours.whole, peer.name(), theirs.seconds);
    }
    Ok(())
}

/// Johnson's CKY prints six decimals.
fn agree(ours: &Value, theirs: &Value) -> bool {
    ours == theirs
        || ours.as_f64().zip(theirs.as_f64()).is_some_and(|(one, other)| (one - other).abs() < 2e-6)
}
