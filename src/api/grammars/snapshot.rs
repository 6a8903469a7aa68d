//! A grammar as one piece of text, to store or to send to another process.
//!
//! After a line with the format's version come records: a line `KEY LENGTH`, then that many bytes and a line break.
//! Only what the user wrote is kept, never compiled tables, so a later release reads it as it would read the files.

use std::{fmt::Write, path::Path};

use crate::{
    Error, Grammar, Options, Result,
    formats::Readers,
    text::{Files, Source},
    weight::Weight,
};

const MAGIC: &str = "treefold grammar ";
const VERSION: &str = "1";
/// The record `readers` goes up when a release reads other productions from the same text. The first release
/// wrote none.
const READERS: [(Readers, &str); 2] = [(Readers::Second, "2"), (Readers::Third, "3")];

impl Grammar {
    /// Everything needed to make this grammar again without its files: their text, the options, and the weights
    /// it has now. Later releases will read it.
    pub fn snapshot(&self) -> String {
        let mut text = format!("{MAGIC}{VERSION}\n");
        let mut record = |key: &str, value: &str| {
            let _ = writeln!(text, "{key} {}\n{value}", value.len());
        };
        record("format", self.format().name());
        if let Some((_, number)) = READERS.iter().find(|(readers, _)| *readers == self.options().readers) {
            record("readers", number);
        }
        for field in self.options().clone().fields() {
            for value in field.value.texts() {
                record(&field.flag(), &value);
            }
        }
        for source in self.files().opened() {
            record("file", source.name());
            record("text", source.text());
        }
        let weights = self.production_entries().iter().map(|production| production.weight.to_string());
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
        let mut options = Options { readers: Readers::First, ..Options::default() };
        let mut sources = Vec::new();
        let mut name = "";
        let mut weights = None;
        loop {
            match next_record(&mut rest).ok_or_else(damaged)? {
                ("format", value) => options.format = Some(value.parse().map_err(|_| damaged())?),
                ("file", value) => name = value,
                ("text", value) => sources.push(Source::new(name, value)),
                ("production-weights", value) => weights = Some(value),
                ("readers", value) => {
                    let known = READERS.iter().find(|(_, number)| *number == value);
                    options.readers = known.ok_or_else(too_new)?.0;
                }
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
        let productions = self.production_entries();
        if weights.len() != productions.len() {
            return Err(damaged());
        }
        if productions.iter().map(|production| &production.weight).eq(&weights) {
            return Ok(self);
        }
        self.reweighted(weights.into_iter())
    }
}

fn set_option(options: &mut Options, key: &str, value: &str) -> Option<()> {
    options.fields().into_iter().find(|field| field.flag() == key)?.value.read(value)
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
