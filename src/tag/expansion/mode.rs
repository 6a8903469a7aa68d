//! The options of one expansion.

use crate::{features::NameId, limits::MAX_GROWTH};

/// How to expand. The default is the way for parsing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExpansionMode<'a> {
    /// Features that are not enforced. The cache must ignore them too.
    pub ignored: &'a [NameId],
    /// Keeps a site at nodes where nothing can adjoin, so that each node's category is in the skeleton. This is for
    /// TAGs only, and not for context-free grammars.
    pub every_node: bool,
    /// Keeps every tree that some of the words form, even if no whole derivation uses it.
    pub keeps_pieces: bool,
    /// The expansion fails if it has more hyperedges.
    pub max_edges: usize,
}

impl Default for ExpansionMode<'_> {
    fn default() -> Self {
        Self { ignored: &[], every_node: false, keeps_pieces: false, max_edges: MAX_GROWTH }
    }
}
