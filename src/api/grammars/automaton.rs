//! What only tree automata have: trees to accept, inference rules and numbered derivations.

use super::convert::general_format;
use crate::{
    Acceptance, Error, Grammar, Parse, Result, Step, Tree, automaton::Deduction, formats, rules::RuleSet,
};

impl Grammar {
    /// The dimension of an automaton's trees; `None` for the other formats.
    pub fn tree_dimension(&self) -> Option<usize> {
        self.automaton().map(Deduction::dimension)
    }

    /// Whether an automaton accepts a tree, with what weight, and what string the tree then yields.
    ///
    /// ```
    /// let grammar = treefold::Grammar::example("3d")?;
    /// let verdict = grammar.accept(&"S(~,~,S[1](~,e,~))".parse()?)?;
    /// assert_eq!(verdict.string.unwrap(), ["e"]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn accept(&self, tree: &Tree) -> Result<Acceptance> {
        let (deduction, rules) = self.automaton_with_rules().ok_or_else(|| only_automata("accepts trees"))?;
        Ok(deduction.accept(tree, &rules.productions))
    }

    /// The rules that the engine applies, one a line, with comments that begin with `#`.
    ///
    /// For an automaton they are the axioms and inference rules, which are sound and complete as they stand; for any
    /// other grammar, its rules as an MCFG, or in Hiero's format if it is synchronous.
    pub fn rules(&self) -> Result<Vec<String>> {
        if self.automaton().is_some() {
            return Ok(self.rule_list(&self.budget())?.lines());
        }
        let rules = &self.lowered()?.rules;
        Ok(formats::write(rules, general_format(rules))?.main.lines().map(str::to_owned).collect())
    }

    pub(in crate::api) fn automaton_with_rules(&self) -> Option<(&Deduction, &RuleSet)> {
        Some((self.automaton()?, &self.unlexicalised()?.rules))
    }
}

impl Parse {
    /// Its plain derived tree, which prints in brackets and is drawn without frames or heads.
    ///
    /// For an automaton this is [`tree`](Self::tree) projected to two dimensions, without its empty words and the nodes that `%splice` names. In every
    /// other format the two have the same nodes; see [`Grammar::in_brackets`].
    ///
    /// ```
    /// let forest = treefold::Grammar::example("english")?.parser().parse("Alice saw Bob")?;
    /// assert_eq!(forest.best()?.unwrap().derived_tree().to_string(), "(S (NP Alice) (VP saw (NP Bob)))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn derived_tree(&self) -> Tree {
        match self.grammar().automaton() {
            Some(deduction) => {
                self.tree().plain_without(deduction.start_name(), &|label| deduction.is_spliced(label))
            }
            None => self.grammar().in_brackets(self.tree()),
        }
    }

    /// Its numbered derivation by the axioms and flagged inference rules, if the grammar is an automaton. For a
    /// context-free grammar or a TAG, parse with [`Grammar::to_aut`].
    ///
    /// ```
    /// let forest = treefold::Grammar::example("3d")?.parser().parse("e")?;
    /// let steps = forest.best()?.unwrap().steps()?;
    /// assert_eq!(steps[1].to_string(), "2) [S,0,~,~,1,0,True] (I5,1)");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn steps(&self) -> Result<Vec<Step>> {
        let deduction = self
            .grammar()
            .automaton()
            .ok_or_else(|| only_automata("has numbered derivations; convert the grammar to one"))?;
        deduction.trace(self.derivation())
    }
}

fn only_automata(what: &str) -> Error {
    Error::wrong_grammar(format!("only a tree automaton (.aut) {what}"))
}
