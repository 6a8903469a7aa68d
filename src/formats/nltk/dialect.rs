//! The conventions of a context-free grammar, which depend on all of its text.
//!
//! In `NP -> Det N 1`, the `1` is a nonterminal to NLTK, but a weight if the other rules end in numbers too. In
//! `N->owls`, `owls` is a word if nothing in the file is in quotes. So a file is first read NLTK's way, as far as
//! that goes, and read again if the [`NltkObservations`] call for another [`NltkDialect`]. NLTK's own files are read
//! once.

/// Which numbers at the end of an alternative are its weight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BareWeights {
    None,
    /// Those that cannot be nonterminals, such as `0.5`.
    Fractions,
    All,
}

#[derive(Clone, Copy)]
pub(super) struct NltkDialect {
    /// Words have no quotes: a symbol without rules is one.
    pub bare_words: bool,
    pub bare_weights: BareWeights,
    /// `: 0.5` and `; 0.5` are weights.
    pub colon_weights: bool,
    /// `ε` is the empty string, though words are in quotes.
    pub empty_epsilon: bool,
}

/// What one reading of a file found.
#[derive(Default)]
pub(super) struct NltkObservations {
    pub quoted_words: bool,
    /// An arrow, or another start of a line, that NLTK does not read.
    pub other_starts: bool,
    /// An `ε` that has no rules.
    pub epsilon: bool,
    /// The alternatives with a weight, by how it is written.
    pub in_brackets: usize,
    pub in_parentheses: usize,
    pub after_colons: usize,
    pub bare_fractions: usize,
    pub bare_integers: usize,
    /// The alternatives without a weight.
    pub unweighted: usize,
    /// Those of them that end in a nonterminal that is a number and has no rules.
    pub ending_in_numbers: usize,
}

impl NltkDialect {
    pub const FIRST: Self = Self {
        bare_words: false,
        bare_weights: BareWeights::Fractions,
        colon_weights: true,
        empty_epsilon: false,
    };

    /// The dialect to try next, if this one does not fit what it has `seen`. No dialect comes twice.
    pub fn revised(self, seen: &NltkObservations) -> Option<Self> {
        if self.bare_words { self.with_fewer_weights(seen) } else { self.beyond_nltk(seen) }
    }

    /// Whether a word that looks like a weight may be all that shows words to be bare, as `0.5` is in `S -> a | 0.5`.
    ///
    /// Once training has put `[1]` after it, that word shows nothing, and the first reading stops at it.
    pub fn depends_on_a_word(self, seen: &NltkObservations) -> bool {
        let has_words_like_weights = self.bare_weights == BareWeights::None || !self.colon_weights;
        self.bare_words && has_words_like_weights && !seen.other_starts && !seen.epsilon
    }

    fn beyond_nltk(self, seen: &NltkObservations) -> Option<Self> {
        if !seen.quoted_words {
            let other_weights = seen.in_parentheses + seen.after_colons + seen.bare_fractions;
            let bare = Self { bare_words: true, bare_weights: BareWeights::All, ..self };
            return (seen.other_starts || seen.epsilon || other_weights > 0).then_some(bare);
        }
        if seen.epsilon && seen.other_starts && !self.empty_epsilon {
            return Some(Self { empty_epsilon: true, ..self });
        }
        let all_end_in_numbers = seen.ending_in_numbers == seen.unweighted && seen.in_brackets == 0;
        let numbers_are_weights =
            seen.ending_in_numbers > 0 && (seen.bare_fractions > 0 || all_end_in_numbers);
        (numbers_are_weights && self.bare_weights != BareWeights::All)
            .then_some(Self { bare_weights: BareWeights::All, ..self })
    }

    /// Among bare words, `0.5` and `10:30` are words, unless every alternative is weighted in that way.
    fn with_fewer_weights(self, seen: &NltkObservations) -> Option<Self> {
        let otherwise = seen.unweighted + seen.in_brackets + seen.in_parentheses + seen.after_colons;
        let numbers = seen.bare_fractions + seen.bare_integers;
        if numbers > 0 && (otherwise > 0 || seen.bare_fractions == 0) {
            return Some(Self { bare_weights: BareWeights::None, ..self });
        }
        // Training gives brackets to the unweighted, and the file must then read as it did.
        let without_colons = seen.unweighted + seen.in_brackets;
        (seen.after_colons > 0 && without_colons > 0).then_some(Self { colon_weights: false, ..self })
    }
}
