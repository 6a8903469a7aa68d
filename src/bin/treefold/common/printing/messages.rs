//! Errors, warnings and notes, on standard error. They are coloured on a terminal, unless `NO_COLOR` is set.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
};

use clap::builder::styling::{AnsiColor, Style};
use treefold::{Diagnostic, Error, Limit, Options, Severity};

use super::progress;

const BOLD: Style = Style::new().bold();

pub fn error(message: impl Display) {
    say(Severity::Error, message);
}

pub fn warning(message: impl Display) {
    say(Severity::Warning, message);
}

pub fn note(message: impl Display) {
    say(Severity::Note, message);
}

pub fn diagnostic(diagnostic: &Diagnostic) {
    let location = diagnostic.location();
    let severity = diagnostic.severity();
    let message = with_flags(diagnostic.message());
    let excerpt = diagnostic.excerpt();
    let style = style(severity);
    write(&format!("{BOLD}{location}:{BOLD:#} {style}{severity}:{style:#} {message}\n{excerpt}\n"));
}

/// Shows the first few, so that they do not hide the answers.
pub fn diagnostics(found: &[Diagnostic]) {
    const MAX_SHOWN: usize = 20;
    found.iter().take(MAX_SHOWN).for_each(diagnostic);
    if found.len() > MAX_SHOWN {
        note(format_args!("and {} more", found.len() - MAX_SHOWN));
    }
}

pub fn library_error(failure: &Error) {
    match failure {
        // The wrong file as a grammar would flood a terminal.
        Error::Invalid(found) if io::stderr().is_terminal() => diagnostics(found),
        Error::Invalid(found) => found.iter().for_each(diagnostic),
        Error::LimitAt { diagnostic: found, .. } => diagnostic(found),
        _ => error(describe(failure)),
    }
}

/// Says why `input` has no answer.
pub fn input_error(input: &str, failure: &Error) {
    match failure {
        Error::Invalid(_) | Error::LimitAt { .. } => library_error(failure),
        _ => error(format_args!("{}: {}", quoted(input), describe(failure))),
    }
}

/// An error's message, with the flag that would help.
pub fn describe(error: &Error) -> String {
    match error {
        Error::Limit(Limit::Memory(_)) | Error::Unfinished { limit: Limit::Memory(_), .. } => {
            format!("{error}; --max-memory sets it")
        }
        Error::Limit(Limit::Time(_)) | Error::Unfinished { limit: Limit::Time(_), .. } => {
            format!("{error}; --timeout sets it")
        }
        _ => with_flags(&error.to_string()),
    }
}

/// The library names a field of `Options`, as in "the option `max_span`". Here that is `--max-span`.
pub fn with_flags(message: &str) -> String {
    let mut parts = message.split("the option `");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once('`') {
            Some((option, rest)) => text.extend(["--", &flag_of(option), rest]),
            None => text.extend(["the option `", part]),
        }
    }
    text
}

/// An option for reading grammars declares its flag. That of any other option is its name with dashes.
fn flag_of(option: &str) -> String {
    let mut options = Options::default();
    let field = options.fields().into_iter().find(|field| field.name == option);
    field.map_or_else(|| option.replace('_', "-"), |field| field.flag())
}

/// The user's text in backquotes. Of a long one, only the beginning.
pub fn quoted(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

fn say(severity: Severity, message: impl Display) {
    let style = style(severity);
    let message =
        message.to_string().replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}");
    write(&format!("{style}{severity}:{style:#} {message}\n"));
}

fn style(severity: Severity) -> Style {
    let colour = match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        _ => AnsiColor::Cyan,
    };
    colour.on_default().bold()
}

fn write(text: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = progress::aside(|| anstream::stderr().write_all(text.as_bytes()));
}
