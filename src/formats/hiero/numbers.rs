//! The values of features and of their weights, which may be negative.

use crate::formats::cursor::{Read, fault};

/// Also takes `NaN`, which does no harm in a feature that has no weight.
pub(super) fn real(text: &str) -> Read<'_, f64> {
    text.parse().or_else(|_| match text.replacen(',', ".", 1).parse::<f64>() {
        Ok(_) => fault(text, format!("`{text}` has a decimal comma; write `{}`", text.replace(',', "."))),
        Err(_) if text.starts_with(['−', '–']) => {
            fault(text, format!("`{text}` has a typographic minus; write `-`"))
        }
        Err(_) => fault(text, format!("expected a number, but found `{text}`")),
    })
}

/// As [`real`], for a value that will be used.
pub(super) fn number(text: &str) -> Read<'_, f64> {
    match real(text)? {
        value if value.is_nan() => fault(text, format!("`{text}` is not a number")),
        value => Ok(value),
    }
}
