//! The marks that disco-dop puts on a treebank's labels, and trees without them.
//!
//! `VP^<S>_2` is a `VP` below an `S`, with two strings. `S|<V,A>` was made by binarisation: it stands for some
//! children of an `S`, and is no phrase itself.

/// What a name holds if binarisation made it.
const BINARISATION_MARK: &str = "|<";
/// What comes before the labels of a node's ancestors.
const ANCESTOR_MARK: &str = "^<";

/// Whether the symbol called `name` only helps to make the phrase above it.
pub(crate) fn is_helper(name: &str) -> bool {
    name.contains(BINARISATION_MARK)
}

/// The label that a symbol called `name` has in the treebank.
pub(crate) fn treebank_label(name: &str) -> &str {
    let name = name.split_once(ANCESTOR_MARK).map_or(name, |(name, _ancestors)| name);
    match name.rsplit_once('_') {
        Some((label, fanout)) if !label.is_empty() && fanout.parse::<u32>().is_ok() => label,
        _ => name,
    }
}
