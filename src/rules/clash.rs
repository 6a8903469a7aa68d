//! Why a feature grammar rejects a sentence.

use crate::Diagnostic;

/// A feature with two values that do not unify, in a derivation that is right in all else.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// The feature's name.
    pub feature: String,
    /// The two values. A choice of values has `|` between them, and a nested structure is `[...]`.
    pub values: [String; 2],
    /// Says which trees and words bring the values, and points at the node or the entry where they meet.
    pub note: Diagnostic,
}
