//! A grammar as one piece of text, to store or to send to another process.
//!
//! After a line with the format's version come records: a line `KEY LENGTH`, then that many bytes and a line break.
//! Only what the user wrote is kept, never compiled tables, so a later release reads it as it would read the files.

use std::{fmt::Write, path::Path};

use crate::{
    Error, Grammar, Options, Result,
    text::{Files, Source},
    weight::Weight,
};

const MAGIC: &str = "treefold grammar ";
const VERSION: &str = "1";

impl Grammar {
    /// Everything needed to make this grammar again without its files: their text, the options, and the weights
    /// it has now. Later releases will read it.
    pub fn snapshot(&self) -> String {
        let mut text = format!("{MAGIC}{VERSION}\n");
        let mut record = |key: &str, value: &str| {
            let _ = writeln!(text, "{key} {}\n{value}", value.len());
        };
        record("format", self.format().name());
        for (key, value) in option_records(self.options()) {
            value.inspect(|value| record(key, value));
        }
        for source in self.files().opened() {
            record("file", source.name());
            record("text", source.text());
        }
        // Reading a lexicalised grammar's weights would expand it, and training never leaves one.
        if let Some(Ok(lowered)) = self.lexicalised().is_none().then(|| self.lowered()) {
            let weights = lowered.rules.productions.iter().map(|production| production.weight.to_string());
            record("production-weights", &weights.collect::<Vec<_>>().join(" "));
        }
        record("end", "");
        text
    }

    /// The grammar that [`Self::snapshot`] was called on. It opens no file.
    pub fn from_snapshot(snapshot: &str) -> Result<Self> {
        let (version, mut rest) =
            snapshot.strip_prefix(MAGIC).and_then(|rest| rest.split_once('\n')).ok_or_else(damaged)?;
        if version != VERSION {
            return Err(Error::Unsupported("this grammar was saved by a later release of treefold".into()));
        }
        let (mut options, mut sources, mut name, mut weights) = (Options::default(), Vec::new(), "", None);
        loop {
            match next_record(&mut rest).ok_or_else(damaged)? {
                ("file", value) => name = value,
                ("text", value) => sources.push(Source::new(name, value)),
                ("production-weights", value) => weights = Some(value),
                ("end", _) => break,
                (key, value) => set_option(&mut options, key, value).ok_or_else(damaged)?,
            }
        }
        let main = sources.first().ok_or_else(damaged)?.name().to_owned();
        let grammar = Self::read(Path::new(&main), &options, Files::only(sources))?;
        match weights {
            Some(weights) => grammar.restored(weights),
            None => Ok(grammar),
        }
    }

    fn restored(self, weights: &str) -> Result<Self> {
        let weights = weights.split_whitespace().map(Weight::parse).collect::<Result<Vec<_>, _>>();
        let (weights, lowered) = (weights.map_err(|_| damaged())?, self.lowered()?);
        let productions = &lowered.rules.productions;
        if weights.len() != productions.len() {
            return Err(damaged());
        }
        if productions.iter().map(|production| &production.weight).eq(&weights) {
            return Ok(self);
        }
        self.reweighted(weights.into_iter())
    }
}

fn option_records(options: &Options) -> [(&'static str, Option<String>); 8] {
    // No `..`, so that a new option cannot be forgotten here.
    let Options {
        format: _,
        start,
        weights,
        glue,
        max_span,
        tagged,
        binarized,
        lemmas,
        morphs,
        limits: _,
        locate_limits: _,
    } = options;
    let path = |path: &Option<_>| path.as_deref().map(|path: &Path| path.to_string_lossy().into_owned());
    [
        ("start", start.clone()),
        ("weights", path(weights)),
        ("glue", glue.then(String::new)),
        ("max-span", max_span.map(|words| words.to_string())),
        ("tagged", tagged.then(String::new)),
        ("binarized", binarized.then(String::new)),
        ("lemmas", path(lemmas)),
        ("morphs", path(morphs)),
    ]
}

fn set_option(options: &mut Options, key: &str, value: &str) -> Option<()> {
    match key {
        "format" => options.format = Some(value.parse().ok()?),
        "start" => options.start = Some(value.into()),
        "weights" => options.weights = Some(value.into()),
        "glue" => options.glue = true,
        "max-span" => options.max_span = Some(value.parse().ok()?),
        "tagged" => options.tagged = true,
        "binarized" => options.binarized = true,
        "lemmas" => options.lemmas = Some(value.into()),
        "morphs" => options.morphs = Some(value.into()),
        _ => return None,
    }
    Some(())
}

fn next_record<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let (header, body) = rest.split_once('\n')?;
    let (key, length) = header.split_once(' ')?;
    let (value, after) = body.split_at_checked(length.parse().ok()?)?;
    *rest = after.strip_prefix('\n')?;
    Some((key, value))
}

fn damaged() -> Error {
    Error::Unsupported("this is not a whole snapshot of a grammar".into())
}
