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
/// Goes up when a reader comes to find other productions in the same text. The first release wrote no such record,
/// and its files are read with [`Options::first_release`].
const READERS: &str = "2";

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
        let weights = self.weighted().iter().map(|production| production.weight.to_string());
        record("production-weights", &weights.collect::<Vec<_>>().join(" "));
        record("end", "");
        text
    }

    /// The grammar that [`Self::snapshot`] was called on. It opens no file.
    pub fn from_snapshot(snapshot: &str) -> Result<Self> {
        let (version, mut rest) =
            snapshot.strip_prefix(MAGIC).and_then(|rest| rest.split_once('\n')).ok_or_else(damaged)?;
        if version != VERSION {
            return Err(too_new());
        }
        let mut options = Options { first_release: true, ..Options::default() };
        let mut sources = Vec::new();
        let mut name = "";
        let mut weights = None;
        loop {
            match next_record(&mut rest).ok_or_else(damaged)? {
                ("file", value) => name = value,
                ("text", value) => sources.push(Source::new(name, value)),
                ("production-weights", value) => weights = Some(value),
                ("readers", READERS) => options.first_release = false,
                ("readers", _) => return Err(too_new()),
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
        let weights = weights.split_whitespace().map(Weight::from_printed).collect::<Option<Vec<_>>>();
        let weights = weights.ok_or_else(damaged)?;
        let productions = self.weighted();
        if weights.len() != productions.len() {
            return Err(damaged());
        }
        if productions.iter().map(|production| &production.weight).eq(&weights) {
            return Ok(self);
        }
        self.reweighted(weights.into_iter())
    }
}

fn option_records(options: &Options) -> Vec<(&'static str, Option<String>)> {
    // No `..`, so that a new option cannot be forgotten here.
    let Options {
        format: _,
        start,
        weights,
        glue,
        max_span,
        extra_grammars,
        pass_through,
        tagged,
        binarized,
        lemmas,
        morphs,
        limits: _,
        locate_limits: _,
        first_release,
    } = options;
    let path = |path: &Option<_>| path.as_deref().map(|path: &Path| path.to_string_lossy().into_owned());
    let mut records = vec![
        ("readers", (!first_release).then(|| READERS.to_owned())),
        ("start", start.clone()),
        ("weights", path(weights)),
        ("glue", glue.then(String::new)),
        ("max-span", max_span.map(|words| words.to_string())),
        ("pass-through", pass_through.then(String::new)),
        ("tagged", tagged.then(String::new)),
        ("binarized", binarized.then(String::new)),
        ("lemmas", path(lemmas)),
        ("morphs", path(morphs)),
    ];
    records.extend(
        extra_grammars.iter().map(|extra| ("extra-grammar", Some(extra.to_string_lossy().into_owned()))),
    );
    records
}

fn set_option(options: &mut Options, key: &str, value: &str) -> Option<()> {
    match key {
        "format" => options.format = Some(value.parse().ok()?),
        "start" => options.start = Some(value.into()),
        "weights" => options.weights = Some(value.into()),
        "glue" => options.glue = true,
        "max-span" => options.max_span = Some(value.parse().ok()?),
        "extra-grammar" => options.extra_grammars.push(value.into()),
        "pass-through" => options.pass_through = true,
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

fn too_new() -> Error {
    Error::bad_snapshot("this grammar was saved by a later release of treefold".into())
}

fn damaged() -> Error {
    Error::bad_snapshot("this is not a whole snapshot of a grammar".into())
}
