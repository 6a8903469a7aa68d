//! Grammar files: one module for each format.

mod builder;
mod cursor;
mod draft;
mod duplicates;
mod format;
mod lines;
mod loaded;
mod options;
mod rewrite;
mod wording;
mod writing;

mod aut;
mod hiero;
mod mcfg;
mod nltk;
mod plcfrs;
mod tulipac;
mod xmg;

use std::sync::Arc;

pub use format::Format;
pub(crate) use loaded::Loaded;
pub use options::Options;
pub(crate) use plcfrs::{MarkedLabel, lexicon_path, spelling_warning, unescaped, word_classes, write_marked};

use crate::{
    Diagnostic, Error, Result,
    rules::{RuleSet, Written},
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
    let mut loaded =
        read_as(format, source, options, files, report).map_err(|error| options.as_asked(error))?;
    plcfrs::recognise_marks(&mut loaded, format, source);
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
        Format::Plcfrs => Loaded::Whole(plcfrs::read(source, options, files, report)?),
        Format::Aut => aut::read(source, options, report)?,

        Format::Tulipac => tulipac::read(source, options, files, report)?,
        Format::Xmg => xmg::read(source, options, files, report)?,
    })
}

fn detect(source: &Arc<Source>, files: &Files) -> Result<Format> {
    let format = Format::of_path(source.name()).or_else(|| match Format::of_content(source.text()) {
        // Both are columns of names and numbers, but only one has a lexicon.
        Some(Format::Aut) if plcfrs::find_lexicon(source.name(), files).is_some() => Some(Format::Plcfrs),
        // An automaton may begin with a title.
        None => aut::looks_like(source.text()).then_some(Format::Aut),
        format => format,
    });
    format.ok_or_else(|| {
        let message =
            format!("cannot tell this grammar's format; name it with --format ({})", Format::choices());
        Diagnostic::error(source.place_at(0..0), message).into()
    })
}

/// The text of `rules` in `format`, or an error at a rule that does not fit it.
pub(crate) fn write(rules: &RuleSet, format: Format) -> Result<Written> {
    if rules.rules.iter().all(|rule| rule.head != rules.start) {
        let mut rules = rules.clone();
        writing::mention_start(&mut rules);
        return write(&rules, format);
    }
    writing::check(rules, format)?;
    let main = match format {
        Format::Mcfg => mcfg::write(rules),
        Format::Hiero => hiero::write(rules)?,
        Format::Nltk => nltk::write(rules)?,
        Format::Plcfrs => return plcfrs::write(rules),
        Format::Aut => {
            return Err(Error::Unsupported("only an automaton or a TAG can be written as aut".into()));
        }
        Format::Tulipac | Format::Xmg => {
            let writable = "aut, mcfg, hiero, nltk and plcfrs";
            return Err(Error::Unsupported(format!("{format} can only be read; {writable} can be written")));
        }
    };
    Ok(Written { main, lexicon: None })
}

/// What the tool that `format` comes from would refuse in `rules`, though treefold reads it.
pub(crate) fn objections(rules: &RuleSet, format: Format) -> Vec<Diagnostic> {
    if format == Format::Nltk && nltk::is_weighted(rules) { nltk::unnormalised(rules) } else { Vec::new() }
}
