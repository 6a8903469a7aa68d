//! Errors and warnings that point at text.

use std::fmt;

use super::{excerpt::excerpt, location::Location, sanitize::sanitize, source::Place};
use crate::{Error, Result, tables::Ordered};

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The text cannot be used.
    Error,
    /// The text is used, but may not mean what its author meant.
    Warning,
    /// Something the author may want to know.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A message about a place in a file. It prints with `PATH:LINE:COLUMN` and the line itself.
///
/// ```
/// use treefold::{Error, Format, Grammar};
///
/// let Err(Error::Invalid(faults)) = Grammar::from_text("S(x) <- A(x, x)", Format::Mcfg) else { panic!() };
/// assert_eq!(faults[0].location().line, 1);
/// assert!(faults[0].message().contains("`x`"));
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    place: Place,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, place: Place, message: impl Into<String>) -> Self {
        Self { severity, message: shortened_and_sanitized(&message.into()), place }
    }

    pub(crate) fn error(place: Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, place, message)
    }

    pub(crate) fn warning(place: Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, place, message)
    }

    /// Whether this stopped the work.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, without the location or the line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong.
    pub fn location(&self) -> Location {
        self.place.location()
    }

    /// The same as a warning, with the `consequence` that it has had in place of stopping the work.
    pub(crate) fn into_warning(self, consequence: &str) -> Self {
        Self::warning(self.place, format!("{}; {consequence}", self.message))
    }

    /// The text that it points at, which starts at its [location](Self::location).
    pub fn marked_text(&self) -> &str {
        self.place.text()
    }

    /// Two lines: the one in question, cut down if it is very long, and carets under the place.
    pub fn excerpt(&self) -> String {
        excerpt(&self.place)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: {}\n{}", self.location(), self.severity, self.message, self.excerpt())
    }
}

/// Messages quote the user's text, which may be of any length and hold anything.
fn shortened_and_sanitized(message: &str) -> String {
    /// The fixed text of a message fits in this, so only what it quotes is cut.
    const CHARACTERS_AT_EACH_END: usize = 300;
    let mut starts = message.char_indices().map(|(at, _)| at);
    match (starts.nth(CHARACTERS_AT_EACH_END), starts.nth_back(CHARACTERS_AT_EACH_END)) {
        (Some(head), Some(tail)) => sanitize(&format!("{} ... {}", &message[..head], &message[tail..])),
        _ => sanitize(message),
    }
}

/// Collects what a reader finds, so that all of a file's errors are shown at once.
#[derive(Debug, Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, place: Place, message: impl Into<String>) {
        self.add(Diagnostic::error(place, message));
    }

    pub fn warning(&mut self, place: Place, message: impl Into<String>) {
        self.add(Diagnostic::warning(place, message));
    }

    /// Adds all that `other` has collected.
    pub fn absorb(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
    }

    /// Fails with the errors so far, if there are any.
    pub fn stop_on_errors(&self) -> Result<()> {
        let errors = self.diagnostics.iter().filter(|found| found.severity == Severity::Error);
        let errors = in_file_order(errors.cloned().collect());
        if errors.is_empty() { Ok(()) } else { Err(Error::Invalid(errors)) }
    }

    /// The warnings and notes, or else the errors.
    pub fn finish(self) -> Result<Vec<Diagnostic>> {
        self.stop_on_errors()?;
        Ok(in_file_order(self.diagnostics))
    }
}

fn in_file_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    fn order(found: &Diagnostic) -> (&str, usize) {
        (found.place.source.name(), found.place.bytes.start())
    }
    diagnostics.order_by(|a, b| order(a).cmp(&order(b)));
    diagnostics
}
