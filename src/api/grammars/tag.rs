//! Queries on TAGs and feature grammars: derivation trees, the features of nodes, and features that clash.

use crate::{Clash, Forest, Grammar, Parse, Result, Tree, rules::Lowered, tag::TagFrontEnd};

/// The clashes that are reported are those of the best among this many derivations. Without features there can be
/// billions, and each is unified anew.
const MAX_DERIVATIONS_TRIED: usize = 100;

impl Forest {
    /// The sentence's words that took a lexicon's default trees for some part of speech, once each. Only XTAG has those.
    pub fn defaulted_words(&self) -> Vec<&str> {
        if self.is_pruned() {
            return Vec::new();
        }
        self.packed().model.lowered.front_end_as().map(TagFrontEnd::defaulted_words).unwrap_or_default()
    }

    /// Those of the [defaulted words](Self::defaulted_words) that the lexicon does not have at all. They are taken for
    /// nouns.
    pub fn guessed_words(&self) -> Vec<&str> {
        self.defaulted_words().into_iter().filter(|word| !self.grammar().knows(word)).collect()
    }

    /// Whether fewer words would have to be [guessed](Self::guessed_words) if the text were cut by
    /// [`Tokens::Treebank`](crate::Tokens::Treebank), as with `The cat sleeps.`
    pub fn looks_untokenized(&self) -> bool {
        let grammar = self.grammar();
        let unlisted = |words: &[String]| words.iter().filter(|word| !grammar.knows(word)).count();
        let typed = || self.sentence().words();
        !self.guessed_words().is_empty()
            && unlisted(&grammar.tokenized(&typed().join(" "))) < unlisted(typed())
    }
}

impl Parse {
    /// Its tree with each node's features in the label, if the grammar has features.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("NP[NUM=?n] -> N[NUM=?n]\nN[NUM=pl, +COUNT] -> 'owls'", Format::Fcfg)?;
    /// let parse = grammar.parser().parse("owls")?.best()?.unwrap();
    /// assert_eq!(parse.feature_tree().unwrap().to_string(), "(NP[NUM=pl] (N[+COUNT,NUM=pl] owls))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn feature_tree(&self) -> Option<Tree> {
        Some(self.lowered().front_end_as::<TagFrontEnd>()?.feature_tree(self.derivation()))
    }

    /// The derivation tree, if the grammar is a TAG. Each elementary tree is a phrase, above its anchor and the trees
    /// that were substituted or adjoined in it. Those have the Gorn address of their site after an `@`.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let text = "tree runs: S { NP! V+ }  tree name: NP+  word runs: runs  word Ada: name";
    /// let parse = Grammar::from_text(text, Format::Tulipac)?.parser().parse("Ada runs")?.best()?.unwrap();
    /// assert_eq!(parse.tree().to_string(), "(S (NP Ada) (V runs))");
    /// assert_eq!(parse.derivation_tree().unwrap().to_string(), "(runs runs (name@1 Ada))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn derivation_tree(&self) -> Option<Tree> {
        Some(self.lowered().tree_adjoining()?.derivation_tree(self.derivation()))
    }
}

impl Grammar {
    /// The features that keep the sentence of `forest`, which comes from this grammar, from parsing. There are none
    /// unless the grammar has features and rejects the sentence, but would accept it without them.
    pub fn clashes(&self, forest: &Forest) -> Result<Vec<Clash>> {
        let Some(grammar) = self.lexicalised() else { return Ok(Vec::new()) };
        let sentence = forest.plain_sentence("a search for clashes")?;
        forest.timed(|budget| {
            let mut parses = |rules: &Lowered| self.derived(rules.clone()).accepts_within(sentence, budget);
            let Some(relaxed) = grammar.relaxed(sentence.words(), budget, &mut parses)? else {
                return Ok(Vec::new());
            };
            fewest_clashes(&self.derived(relaxed).parse_within(sentence.clone().into(), budget)?)
        })
    }
}

fn fewest_clashes(forest: &Forest) -> Result<Vec<Clash>> {
    let parses = forest.parses().take(MAX_DERIVATIONS_TRIED).collect::<Result<Vec<Parse>>>()?;
    let clashes = parses
        .iter()
        .filter_map(|parse| Some(parse.lowered().front_end_as::<TagFrontEnd>()?.clashes(parse.derivation())));
    Ok(clashes.min_by_key(Vec::len).unwrap_or_default())
}
