//! Hands rules to a format's writer.

use super::{Format, hiero, mcfg, nltk, plcfrs, writing};
use crate::{
    Diagnostic, Error, Result,
    rules::{RuleSet, Written},
};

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
            return Err(Error::inexpressible("only an automaton or a TAG can be written as aut".into()));
        }
        Format::Fcfg => return write(rules, Format::Nltk),
        Format::Gr | Format::Tulipac | Format::Xmg | Format::Xtag => {
            let writable = "aut, mcfg, hiero, nltk and plcfrs";
            return Err(Error::inexpressible(format!(
                "{format} can only be read; {writable} can be written"
            )));
        }
    };
    Ok(Written { main, lexicon: None })
}

/// What the tool that `format` comes from would refuse in `rules`, though treefold reads it.
pub(crate) fn objections(rules: &RuleSet, format: Format) -> Vec<Diagnostic> {
    if format == Format::Nltk && nltk::is_weighted(rules) { nltk::unnormalised(rules) } else { Vec::new() }
}
