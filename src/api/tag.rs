//! What only a tree-adjoining grammar has: derivation trees, and features that clash.

use super::auxiliary::ask;
use crate::{Clash, Forest, Grammar, Parse, Result, Tree, rules::Lowered};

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
        self.lowered().front_end.derivation_tree(self.derivation())
    }
}

impl Grammar {
    /// The features that keep the sentence of `forest`, which comes from this grammar, from parsing. There are none
    /// unless the grammar is a TAG that rejects the sentence, but would accept it without features.
    pub fn clashes(&self, forest: &Forest) -> Result<Vec<Clash>> {
        let Some(grammar) = self.lexicalised() else { return Ok(Vec::new()) };
        let sentence = forest.sentence();
        forest.timed(|budget| {
            let mut parses =
                |rules: &Lowered| ask(budget, &self.derived(rules.clone()), sentence, Forest::accepted);
            let Some(relaxed) = grammar.relaxed(sentence.words(), budget, &mut parses)? else {
                return Ok(Vec::new());
            };
            ask(budget, &self.derived(relaxed), sentence, fewest_clashes)
        })
    }
}

fn fewest_clashes(forest: &Forest) -> Result<Vec<Clash>> {
    let parses = forest.parses().take(DERIVATIONS_TRIED).collect::<Result<Vec<Parse>>>()?;
    let clashes = parses.iter().map(|parse| parse.lowered().front_end.clashes(parse.derivation()));
    Ok(clashes.min_by_key(Vec::len).unwrap_or_default())
}
