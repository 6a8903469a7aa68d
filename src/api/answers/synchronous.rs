//! The target side of a synchronous parse.

use crate::{
    Parse, Tree,
    formats::aligned_words,
    rules::{MARKERS, Side},
    tree::Style,
};

impl Parse {
    /// The target words, if the grammar is synchronous. They have `<s>` and `</s>` only if the input had them.
    pub fn target(&self) -> Option<Vec<&str>> {
        let rules = &self.lowered().rules;
        let words = rules.synchronous.then(|| self.derivation().words(rules, 1))?;
        let is_added = |word: &&str| self.sentence().has_added_markers() && MARKERS.contains(word);
        Some(words.into_iter().map(|word| &rules[word]).filter(|word| !is_added(word)).collect())
    }

    /// The tree over the target words, if the grammar is synchronous.
    pub fn target_tree(&self) -> Option<Tree> {
        let rules = &self.lowered().rules;
        rules.synchronous.then(|| self.derivation().bracketed(rules, Side::Target, &Style::Penn).tree)
    }

    /// The aligned source and target positions, sorted and counted from 0, if the grammar is synchronous.
    ///
    /// A rule aligns its words as its fifth field says. Without one, it aligns each of its source words with each
    /// of its target words.
    pub fn alignment(&self) -> Option<Vec<(usize, usize)>> {
        let rules = &self.lowered().rules;
        rules.synchronous.then(|| aligned_words(rules, self.derivation()))
    }

    /// The linked phrases of a synchronous parse, as indices of nodes in [`Self::tree`] and in [`Self::target_tree`].
    pub(crate) fn node_links(&self) -> Vec<(usize, usize)> {
        let rules = &self.lowered().rules;
        debug_assert!(rules.synchronous);
        let [source, target] =
            [Side::Source, Side::Target].map(|side| self.derivation().bracketed(rules, side, &Style::Penn));
        source.phrases().zip(target.phrases()).filter_map(|(source, target)| source.zip(target)).collect()
    }
}
