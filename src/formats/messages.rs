//! What the messages of several readers have in common.

/// The first few of `names`, for a message.
pub(super) fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    /// Enough to show what the names have in common, on one line.
    const MAX_NAMES_SHOWN: usize = 5;
    let hidden = names.len().saturating_sub(MAX_NAMES_SHOWN);
    let shown = names.take(MAX_NAMES_SHOWN).collect::<Vec<_>>().join(", ");
    if hidden == 0 { shown } else { format!("{shown} and {hidden} more") }
}

pub(super) fn spaced_word(word: &str) -> String {
    format!("the word `{word}` holds white space, so no line of text can match it")
}
