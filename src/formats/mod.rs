//! Grammar files: one module for each format.

mod builder;
mod cursor;
mod format;
mod options;
mod rewrite;

mod hiero;
mod mcfg;
mod nltk;
mod plcfrs;

use std::sync::Arc;

pub use format::Format;
pub use options::Options;

use crate::{
    Diagnostic, Error, Result,
    rules::Loaded,
    text::{Files, Report, Source},
};

/// Reads the grammar whose main file is `source`. Other files come from `files`.
pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<(Format, Loaded)> {
    if source.text().trim_start().is_empty() {
        return Err(Diagnostic::error(source.place_at(0..0), "the file is empty; expected a grammar").into());
    }
    let format = options.format.map_or_else(|| detect(source, files), Ok)?;
    options.check(format, source.name())?;
    let loaded = match format {
        Format::Mcfg => Loaded::Whole(mcfg::read(source, options, report)?),
        Format::Hiero => Loaded::Whole(hiero::read(source, options, files, report)?),
        Format::Nltk => Loaded::Whole(nltk::read(source, options, report)?),
        Format::Plcfrs => Loaded::Whole(plcfrs::read(source, options, files, report)?),

        Format::Aut => return Err(Error::Unsupported("no reader for aut".into())),

        Format::Tulipac | Format::Xmg => return Err(Error::Unsupported("no reader for TAG".into())),
    };
    Ok((format, loaded))
}

fn detect(source: &Arc<Source>, files: &Files) -> Result<Format> {
    let format = Format::of_path(source.name()).or_else(|| match Format::of_content(source.text()) {
        // Both are columns of names and numbers, but only one has a lexicon.
        Some(Format::Aut) if plcfrs::find_lexicon(source.name(), files).is_some() => Some(Format::Plcfrs),
        format => format,
    });
    format.ok_or_else(|| {
        let message =
            format!("cannot tell this grammar's format; name it with --format ({})", Format::choices());
        Diagnostic::error(source.place_at(0..0), message).into()
    })
}
