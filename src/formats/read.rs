//! Finds a file's format, and hands it to that format's reader.
//!
//! EBNF looks like several other formats, and like many files that are no grammar. So it is tried second: when the
//! reader of the detected format fails, or when NLTK's reader has taken its operators for symbols.

use std::sync::Arc;

use super::{Format, Loaded, Options, detect, fcfg, marked, spaces};
use crate::{
    Diagnostic, Error, Result,
    text::{Files, Report, Source},
};

/// A file as one format reads it.
struct ReadGrammar {
    format: Format,
    loaded: Loaded,
    warnings: Report,
}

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
    let ReadGrammar { format, mut loaded, warnings } =
        best_reading(source, options, files).map_err(|error| options.as_asked(error))?;
    report.absorb(warnings);
    marked::recognise_marks(&mut loaded, format, source);
    if let Loaded::Whole(lowered) = &loaded {
        spaces::warn_of_unmatchable(&lowered.rules, format, report);
    }
    Ok((format, loaded))
}

fn best_reading(source: &Arc<Source>, options: &Options, files: &mut Files) -> Result<ReadGrammar> {
    let mut warnings = Report::default();
    let detected = options.format.or_else(|| detect::detect(source, files, &mut warnings));
    let format = detected.map(|format| fcfg::refine_format(format, source, options));
    let errors = match format.map(|format| read_as(format, source, options, files, warnings)) {
        Some(Ok(first)) => return reread_if_ebnf(first, source, options, files),
        Some(Err(Error::Invalid(errors))) => errors,
        Some(Err(other)) => return Err(other),
        None => Vec::new(),
    };
    let mut failure = detect::FailedReading { format, errors };
    if let Some(second) = detect::second_choice(source, options, format) {
        match read_as(second, source, options, files, Report::default()) {
            Err(Error::Invalid(errors)) => failure.prefer(second, errors, source),
            outcome => return outcome,
        }
    }
    Err(failure.refusal(source, options))
}

/// `first`, or else the file as EBNF if `first` has taken its operators for symbols.
fn reread_if_ebnf(
    mut first: ReadGrammar,
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
) -> Result<ReadGrammar> {
    let (Format::Nltk, Loaded::Whole(lowered)) = (first.format, &first.loaded) else { return Ok(first) };
    match detect::misread_operator(&lowered.rules, source, options) {
        Some(detect::Misreading::Certain) => {
            match read_as(Format::Ebnf, source, options, files, Report::default()) {
                Ok(second) => return Ok(second),
                Err(Error::Invalid(errors)) => {
                    let why = "so the file is read as plain BNF, in which operators are parts of names";
                    errors.into_iter().take(1).for_each(|error| first.warnings.add(error.into_warning(why)));
                }
                Err(other) => return Err(other),
            }
        }
        Some(detect::Misreading::Possible(warning)) => first.warnings.add(warning),
        None => {}
    }
    Ok(first)
}

fn read_as(
    format: Format,
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    mut warnings: Report,
) -> Result<ReadGrammar> {
    options.check(format, source.name())?;
    let loaded = (format.spec().reader)(source, options, files, &mut warnings)?;
    warnings.stop_on_errors()?;
    Ok(ReadGrammar { format, loaded, warnings })
}
