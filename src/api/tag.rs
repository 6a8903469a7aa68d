//! What only a tree-adjoining grammar has: derivation trees, and features that clash.

use std::any::Any;

use crate::{
    Clash, Grammar, Limits, Parse, Result, Sentence, Tree,
    formats::{Tag, TagFrontEnd},
    limits::Budget,
    rules::Lowered,
};

/// The clashes that are reported are those of the best among this many derivations.
const DERIVATIONS_TRIED: usize = 100;

impl Parse {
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
        Some(self.tag()?.derivation_tree(self.derivation()))
    }

    fn tag(&self) -> Option<&TagFrontEnd> {
        let front_end: &dyn Any = &*self.lowered().front_end;
        front_end.downcast_ref()
    }
}

impl Grammar {
    /// The features that keep a sentence from parsing. There are none unless the grammar is a TAG that rejects the
    /// sentence, but would accept it without features. Only features that cannot all be enforced are blamed.
    pub fn clashes(&self, sentence: &Sentence, limits: &Limits) -> Result<Vec<Clash>> {
        let Some(tag) = self.tag() else { return Ok(Vec::new()) };
        let forest = |rules: &Lowered| {
            self.derived(rules.clone()).parser().with_limits(limits.clone()).parse_sentence(sentence)
        };
        let relaxed =
            tag.relaxed(sentence.words(), &Budget::start(limits), |rules| forest(rules)?.accepted())?;
        let Some(relaxed) = relaxed else { return Ok(Vec::new()) };
        let parses = forest(&relaxed)?.parses().take(DERIVATIONS_TRIED).collect::<Result<Vec<Parse>>>()?;
        let clashes = parses.iter().filter_map(|parse| Some(parse.tag()?.clashes(parse.derivation())));
        Ok(clashes.min_by_key(Vec::len).unwrap_or_default())
    }

    pub(crate) fn tag(&self) -> Option<&Tag> {
        let lexicalised: &dyn Any = self.lexicalised()?;
        lexicalised.downcast_ref()
    }
}
