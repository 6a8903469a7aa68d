//! Grammar files: one module for each format.

mod builder;
mod cursor;
mod detect;
mod draft;
mod duplicates;
mod format;
mod lines;
mod loaded;
mod options;
mod rewrite;
mod short_names;
mod spaces;
mod wording;
mod writing;

mod aut;
mod fcfg;
mod gr;
mod hiero;
mod mcfg;
mod nltk;
mod plcfrs;
mod tulipac;
mod xmg;
mod xtag;

use std::sync::Arc;

pub use format::Format;
pub(crate) use loaded::Loaded;
pub use options::Options;
pub(crate) use plcfrs::{MarkedLabel, lexicon_path, spelling_warning, unescaped, word_classes, write_marked};
pub(crate) use spaces::split_spaced_words;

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
    let format = options.format.map_or_else(|| detect::detect(source, files), Ok)?;
    let format = fcfg::settle_format(format, source, options);
    options.check(format, source.name())?;
    let mut loaded =
        read_as(format, source, options, files, report).map_err(|error| options.as_asked(error))?;
    plcfrs::recognise_marks(&mut loaded, format, source);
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
        Format::Fcfg => return write(rules, Format::Nltk),
        Format::Gr | Format::Tulipac | Format::Xmg | Format::Xtag => {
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
