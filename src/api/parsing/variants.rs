//! The two kinds of sentence that are parsed with a variant of their grammar: those with words that pass through a
//! synchronous grammar, and lists of words that hold spaces.

use crate::{
    Forest, Grammar, Input, Numbered, Result, Sentence, formats,
    rules::{Lowered, Passing},
};

impl Grammar {
    /// This grammar, with words such as `San Remo` cut as a line is. It keeps the uncut one beside it.
    pub(in crate::api) fn with_spaced_words_split(self) -> Self {
        let split = |lowered: &Lowered| {
            Some(self.with_rules(lowered, formats::split_spaced_words(&lowered.rules, self.format())?))
        };
        let Some(grammar) = self.unlexicalised().and_then(split) else { return self };
        grammar.uncut().get_or_init(|| self);
        grammar
    }

    /// If this grammar has an uncut variant, gives `reweighted` that variant with the new weights.
    pub(in crate::api) fn pass_on_uncut(&self, reweighted: &Self) -> Result<()> {
        if let Some(uncut) = self.uncut().get() {
            let productions = &reweighted.lowered()?.rules.productions;
            let weights: Vec<_> = productions.iter().map(|production| production.weight).collect();
            let uncut = uncut.reweighted(weights.into_iter())?;
            reweighted.uncut().get_or_init(|| uncut);
        }
        Ok(())
    }

    /// The uncut grammar, if `input` has a word that only that one knows.
    pub(in crate::api) fn uncut_for(&self, input: &Input) -> Option<&Self> {
        let uncut = self.uncut().get()?;
        let is_uncut = |word: &String| uncut.vocabulary().contains(word) && !self.vocabulary().contains(word);
        all_words(input).words().iter().any(is_uncut).then_some(uncut)
    }

    /// The forest of `input`, which `parse` makes with the grammar that it is given.
    pub(in crate::api) fn forest_of_variant(
        &self,
        input: &Input,
        mut parse: impl FnMut(&Self) -> Result<Forest>,
    ) -> Result<Forest> {
        if let Some(uncut) = self.uncut_for(input) {
            return parse(uncut);
        }
        let pass_through = self.hiero().and_then(|hiero| hiero.pass_through.as_ref());
        let Some((lowered, pass_through)) = self.unlexicalised().zip(pass_through) else {
            return parse(self);
        };
        let sentence = all_words(input);
        let source = sentence.words();
        let mut parse_passing = |words: &Numbered<&str>| {
            if words.is_empty() {
                return parse(self);
            }
            let rules =
                pass_through.rules(&lowered.rules, source, sentence.target().unwrap_or_default(), words);
            parse(&self.with_rules(lowered, rules))
        };
        // A word that the grammar knows passes through only if that is the one way to parse the sentence.
        let unknown = pass_through.words(&lowered.rules, source, Passing::Unknown);
        let never_alone = pass_through.words(&lowered.rules, source, Passing::NeverAlone);
        let forest = parse_passing(&unknown)?;
        if never_alone.len() == unknown.len() || forest.accepted()? {
            return Ok(forest);
        }
        parse_passing(&never_alone)
    }

    pub(in crate::api) fn hiero(&self) -> Option<&formats::HieroFrontEnd> {
        self.unlexicalised()?.front_end_as()
    }
}

/// For a lattice, the words of all its arcs.
fn all_words(input: &Input) -> Sentence {
    match input {
        Input::Sentence(sentence) => sentence.clone(),
        Input::Lattice(lattice) => lattice.sentence_of(lattice.links().iter()),
        Input::Scored(scored) => scored.sentence().clone(),
    }
}
