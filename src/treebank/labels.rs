//! What treebanks mean by some of their labels.

/// The label of a root that has none of its own.
pub(super) const WRAPPER: &str = "ROOT";
/// The label of the root of every Alpino tree.
pub(super) const ALPINO_WRAPPER: &str = "top";
/// The tag of a trace, or of another word that is not spoken.
pub(super) const EMPTY_ELEMENT: &str = "-NONE-";

/// Whether a node with this label only holds a sentence together, and is no phrase.
pub(super) fn is_wrapper(label: &str) -> bool {
    matches!(label, "" | WRAPPER | "TOP" | "VROOT")
}

pub(super) fn is_punctuation(tag: &str) -> bool {
    const PENN: [&str; 5] = [",", ":", "``", "''", "."];
    // Brackets cannot spell `$(`, so each converter has its own way.
    const NEGRA: [&str; 7] = ["$,", "$.", "$(", "$[", "$-LRB-", "$LRB", "$*LRB*"];
    const ALPINO: [&str; 8] = ["punct", "PUNCT", "let", "LET", "let()", "LET()", "let[]", "LET[]"];
    PENN.contains(&tag) || NEGRA.contains(&tag) || ALPINO.contains(&tag)
}

/// `NP` for `NP-SBJ-1` and `NP=2`. A label that begins with a dash, as `-LRB-` does, stays whole.
pub(super) fn without_functions(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(end @ 1..) => &label[..end],
        _ => label,
    }
}
