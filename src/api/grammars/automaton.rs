//! What only tree automata have: trees to accept, numbered derivations, and a normal form.

use crate::{
    Acceptance, Error, Format, Grammar, GrammarText, Parse, Result, Step, Tree,
    automaton::Deduction,
    formats,
    rules::{RuleSet, Written},
};

impl Grammar {
    /// The dimension of an automaton's trees; `None` for the other formats.
    pub fn tree_dimension(&self) -> Option<usize> {
        self.deduction().map(|(deduction, _)| deduction.dimension())
    }

    /// Whether an automaton accepts a tree, and what string the tree then yields.
    ///
    /// ```
    /// let grammar = treefold::Grammar::example("3d")?;
    /// let verdict = grammar.accept(&"S(~,~,S[1](~,e,~))".parse()?)?;
    /// assert_eq!(verdict.string.unwrap(), ["e"]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn accept(&self, tree: &Tree) -> Result<Acceptance> {
        Ok(self.deduction().ok_or_else(|| only_automata("accepts trees"))?.0.accept(tree))
    }

    /// The rules that the engine applies, one a line, with comments that begin with `#`.
    ///
    /// For an automaton they are the instances of the axioms and inference rules; for any other grammar, its
    /// rules as an MCFG, or in Hiero's format if it is synchronous.
    pub fn rules(&self) -> Result<Vec<String>> {
        if let Some((deduction, _)) = self.deduction() {
            return deduction.instances();
        }
        let format = if self.is_synchronous() { Format::Hiero } else { Format::Mcfg };
        Ok(formats::write(&self.lowered()?.rules, format)?.main.lines().map(str::to_owned).collect())
    }

    /// An automaton with the same strings, counts and weights, in which each child structure is a path that goes
    /// down one dimension at each link. In three dimensions that is a root with at most two leaves.
    pub fn normal_form(&self) -> Result<GrammarText> {
        let Some((deduction, rules)) = self.deduction() else {
            return Self::from_text(self.convert(Format::Aut)?.main(), Format::Aut)?.normal_form();
        };
        Ok(GrammarText::new(Written { main: deduction.write(rules, true), lexicon: None }))
    }

    /// An automaton's own text, unless it is no automaton. It keeps its comments if its start name is its own.
    pub(crate) fn automaton_text(&self) -> Option<Result<GrammarText>> {
        let (deduction, rules) = self.deduction()?;
        Some(match self.options().start {
            Some(_) => Ok(GrammarText::new(Written { main: deduction.write(rules, false), lexicon: None })),
            None => self.to_text(),
        })
    }

    pub(crate) fn deduction(&self) -> Option<(&Deduction, &RuleSet)> {
        Some((self.automaton()?, &self.lowered().ok()?.rules))
    }
}

impl Parse {
    /// Its plain derived tree, which prints in brackets and is drawn without frames or heads.
    ///
    /// For an automaton this is [`tree`](Self::tree) projected to two dimensions, without its empty words. In every
    /// other format the two are the same.
    ///
    /// ```
    /// let forest = treefold::Grammar::example("english")?.parser().parse("Alice saw Bob")?;
    /// assert_eq!(forest.best()?.unwrap().derived_tree().to_string(), "(S (NP Alice) (VP saw (NP Bob)))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn derived_tree(&self) -> Tree {
        match self.grammar().deduction() {
            Some((deduction, _)) => self.tree().plain(deduction.start_name()),
            None => self.tree(),
        }
    }

    /// Its numbered derivation by the axioms and flagged inference rules, if the grammar is an automaton.
    ///
    /// ```
    /// let forest = treefold::Grammar::example("3d")?.parser().parse("e")?;
    /// let steps = forest.best()?.unwrap().steps()?;
    /// assert_eq!(steps[1].to_string(), "2) [S,0,~,~,1,0,True] (I5,1)");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn steps(&self) -> Result<Vec<Step>> {
        let (deduction, _) =
            self.grammar().deduction().ok_or_else(|| only_automata("has numbered derivations"))?;
        deduction.trace(self.derivation())
    }
}

fn only_automata(what: &str) -> Error {
    Error::wrong_grammar(format!("only a tree automaton (.aut) {what}"))
}
