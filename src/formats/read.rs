//! Finds a file's format, and hands it to that format's reader.

use std::sync::Arc;

use super::{
    Format, Loaded, Options, aut, detect, fcfg, gr, hiero, marked, mcfg, nltk, plcfrs, spaces, tulipac, xmg,
    xtag,
};
use crate::{
    Diagnostic, Result,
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
    let format = options.format.map_or_else(|| detect::detect(source, files, report), Ok)?;
    let format = fcfg::settle_format(format, source, options);
    options.check(format, source.name())?;
    let mut loaded =
        read_as(format, source, options, files, report).map_err(|error| options.as_asked(error))?;
    marked::recognise_marks(&mut loaded, format, source);
    if let Loaded::Whole(lowered) = &loaded {
        spaces::warn_of_unmatchable(&lowered.rules, format, report);
    }
    Ok((format, loaded))
}

fn read_as(
    format: Format,
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    Ok(match format {
        Format::Mcfg => Loaded::Whole(mcfg::read(source, options, report)?),
        Format::Hiero => Loaded::Whole(hiero::read(source, options, files, report)?),
        Format::Nltk => Loaded::Whole(nltk::read(source, options, report)?),
        Format::Gr => Loaded::Whole(gr::read(source, options, report)?),
        Format::Plcfrs => Loaded::Whole(plcfrs::read(source, options, files, report)?),
        Format::Aut => aut::read(source, options, report)?,

        Format::Tulipac => tulipac::read(source, options, files, report)?,
        Format::Xtag => xtag::read(source, options, files, report)?,
        Format::Fcfg => fcfg::read(source, options, files, report)?,
        Format::Xmg => xmg::read(source, options, files, report)?,
    })
}
