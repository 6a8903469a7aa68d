//! What to say about a file that no reader has taken.
//!
//! A reader's errors help only if the file is meant to be in its format. Else the refusal names the notation that the
//! file seems to be in, or says that its format cannot be told.

use std::sync::Arc;

use super::{
    foreign::foreign_notation, is_declaration, line_shapes::significant_lines, operators::OPERATORS,
    other_files::kind_of_file, sample,
};
use crate::{
    Diagnostic, Error, Numbered,
    formats::{
        Format, Options,
        ebnf::{EbnfEvidence, evidence},
    },
    text::Source,
};

/// The format that was tried, if any was, and its reader's errors.
pub(in crate::formats) struct FailedReading {
    pub format: Option<Format>,
    pub errors: Vec<Diagnostic>,
}

impl FailedReading {
    /// Takes the errors of a `second` format instead, if the file is more likely meant to be in that.
    pub fn prefer(&mut self, second: Format, errors: Vec<Diagnostic>, source: &Source) {
        let stopped_at_operator = || {
            let found = self.errors.first().map_or("", Diagnostic::marked_text);
            self.format == Some(Format::Nltk) && found.starts_with(OPERATORS) && !found.starts_with('[')
        };
        let has_arrows = second == Format::Ebnf
            && self.format.is_some_and(Format::is_context_free)
            && evidence(source) != Some(EbnfEvidence::DefiningSymbols);
        if !has_arrows || stopped_at_operator() {
            *self = Self { format: Some(second), errors };
        }
    }

    pub fn refusal(self, source: &Arc<Source>, options: &Options) -> Error {
        if options.format.is_some() {
            return Error::Invalid(self.errors);
        }
        let lines = sample(source.text());
        let what = match (self.foreign_notation(source, &lines), self.format) {
            (Some(notation), _) => {
                format!(
                    "this looks like {notation}, which is not read, though EBNF is; if it is in another format,"
                )
            }
            (None, Some(format)) if self.is_meant_as(format, source) => return Error::Invalid(self.errors),
            (None, Some(format)) => {
                format!(
                    "cannot tell this grammar's format: it is a little like {format}, but does not read as that;"
                )
            }
            (None, None) => match kind_of_file(&lines) {
                Some(what) => format!("this looks like {what}; if it is a grammar,"),
                None => "cannot tell this grammar's format;".to_owned(),
            },
        };
        let message = format!("{what} name it with the option `format` ({})", Format::choices());
        let place = lines.first().map_or_else(|| source.place_at(0..0), |line| source.place(line));
        Diagnostic::error(place, message).into()
    }

    fn foreign_notation(&self, source: &Source, lines: &[&str]) -> Option<&'static str> {
        // Other tools use these extensions too, or have none of their own.
        let may_be_foreign = Format::of_path(source.name()).is_none_or(|it| {
            it.is_context_free() && it != Format::Jsgf || [Format::Xtag, Format::Xmg].contains(&it)
        });
        if may_be_foreign { foreign_notation(source.name(), source.text(), lines) } else { None }
    }

    fn is_meant_as(&self, format: Format, source: &Source) -> bool {
        let text = source.text();
        match format {
            Format::Xtag => text.to_lowercase().contains("(defgrammar"),
            _ if Format::of_path(source.name()) == Some(format) => true,
            Format::Ebnf | Format::Jsgf | Format::Timbuk | Format::Plcfrs => true,
            Format::Tulipac => text.contains("#include") || significant_lines(text).any(is_declaration),
            Format::Xmg => ["<entry", "<mcgrammar"].iter().any(|tag| text.contains(tag)),
            Format::Mcfg if !["<-", "←", "-->", "(\""].iter().any(|sign| text.contains(sign)) => false,
            _ => {
                // One or two errors do not show another format, even in a short file.
                let faulty: Numbered<usize> = self.errors.iter().map(|error| error.location().line).collect();
                faulty.len() < 3 || 2 * faulty.len() <= significant_lines(text).count()
            }
        }
    }
}
