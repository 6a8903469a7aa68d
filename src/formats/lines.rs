//! The lines of a file that has one rule a line.

use crate::text::below_title;

/// The trimmed lines that are not blank, below the title.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    below_title(text).lines().map(str::trim).filter(|line| !line.is_empty())
}

/// As [`content_lines`], without those that start with `#`.
pub(super) fn uncommented_lines(text: &str) -> impl Iterator<Item = &str> {
    content_lines(text).filter(|line| !line.starts_with('#'))
}
