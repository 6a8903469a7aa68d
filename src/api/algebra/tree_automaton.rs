//! A grammar's trees as an automaton, and the operations on it.

use std::{fmt, sync::Arc};

use crate::{
    Error, Format, Grammar, GrammarText, Limits, Result, Tree, algebra::TransitionTable, formats,
    limits::Budget, rules::RuleId,
};

/// The trees of a grammar, in a form that can be combined with others. It accepts just the trees that yield a string, and
/// has no useless state. It is immutable, and cheap to clone.
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let all = Grammar::from_text("S -> 'a' S | 'b' S | 'c'", Format::Nltk)?.tree_automaton()?;
/// let without_b = Grammar::from_text("S -> 'a' S | 'c'", Format::Nltk)?.tree_automaton()?;
/// let mut parser = all.subtract(&without_b)?.to_grammar()?.parser();
/// assert!(parser.recognize("abc")? && !parser.recognize("aac")?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct TreeAutomaton {
    table: Arc<TransitionTable>,
    limits: Limits,
}

impl Grammar {
    /// The automaton of the trees that parsing can give. A TAG and a context-free grammar have those of their
    /// [conversion](Self::convert) to [`Format::Aut`]. Each operation on it is held to this grammar's limits.
    pub fn tree_automaton(&self) -> Result<TreeAutomaton> {
        let table = match self.automaton_with_rules() {
            Some((deduction, rules)) => deduction.table(rules, &self.budget())?,
            None if self.format().is_tag() => {
                let text = self.convert(Format::Aut)?;
                if let Some(extra_nodes) = text.warnings().first() {
                    let why = format!(
                        "{}. To work with those trees, convert it to aut first",
                        extra_nodes.message()
                    );
                    return Err(Error::inexpressible(why));
                }
                return Grammar::from_aut_text(text.main(), &self.options().limits)?.tree_automaton();
            }
            None => self.context_free_table(None)?.trimmed(),
        };
        Ok(TreeAutomaton { table: Arc::new(table), limits: self.options().limits.clone() })
    }

    /// The steps of a rule with features are written out in place, unless they are given a label and so become nodes.
    pub(in crate::api) fn context_free_table(
        &self,
        step_label: Option<&'static str>,
    ) -> Result<TransitionTable> {
        self.check_convertible(Format::Aut)?;
        let budget = self.budget();
        let lowered = self.lowered_within(&budget)?;
        let rules = &lowered.rules;
        let label_of = |rule: RuleId| match self.has_rules_as_written() {
            true => Some(&*rules[rules[rule].head].name),
            false => lowered.front_end.node_label(rules, rule).or(step_label),
        };
        formats::context_free_table(rules, &label_of, &budget)
    }
}

impl TreeAutomaton {
    /// The dimension of its trees.
    pub fn dimension(&self) -> usize {
        self.table.dimension()
    }

    /// How many states it has, with those of words.
    pub fn state_count(&self) -> usize {
        self.table.state_count()
    }

    /// How many lines it has, with one for each word that its text has only in child structures.
    pub fn line_count(&self) -> usize {
        self.table.transitions().len()
    }

    /// Whether some line has a weight other than 1.
    pub fn is_weighted(&self) -> bool {
        self.table.is_weighted()
    }

    /// The same automaton with other limits for each operation. A result has the limits of its first operand.
    #[must_use]
    pub fn with_limits(&self, limits: &Limits) -> Self {
        Self { table: Arc::clone(&self.table), limits: limits.clone() }
    }

    /// The trees of both. A tree's derivations and weight are the products of those that it has in each.
    pub fn intersect(&self, other: &Self) -> Result<Self> {
        Ok(self.with_table(self.table.intersect(self.table_of(other)?, &self.budget())?))
    }

    /// The trees of either. A tree's derivations and weight are the sums of those that it has in each.
    pub fn union(&self, other: &Self) -> Result<Self> {
        Ok(self.with_table(self.table.union(self.table_of(other)?)))
    }

    /// The trees that `other` lacks, with the derivations and weights that they have here.
    pub fn subtract(&self, other: &Self) -> Result<Self> {
        Ok(self.with_table(self.table.subtract(self.table_of(other)?, &self.budget())?))
    }

    /// The same trees, each with one derivation: a node's label and children decide its state. Weights are dropped.
    pub fn determinize(&self) -> Result<Self> {
        Ok(self.with_table(self.table.determinize(&self.budget())?))
    }

    /// The deterministic automaton of the same trees that has the fewest states. Weights are dropped.
    pub fn minimize(&self) -> Result<Self> {
        Ok(self.with_table(self.table.minimize(&self.budget())?))
    }

    /// An automaton of one more dimension, whose trees project to these. Each string keeps its derivations and weight.
    pub fn lift(&self) -> Result<Self> {
        Ok(self.with_table(self.table.lift()?))
    }

    /// A tree with the fewest nodes, unless it has no tree.
    pub fn smallest_tree(&self) -> Result<Option<Tree>> {
        self.table.smallest_tree(&self.budget())
    }

    /// Its text. A format that is not for automata gets the same strings, counts and weights, as by [`Grammar::convert`].
    pub fn to_text(&self, format: Format) -> Result<GrammarText> {
        if format.is_automaton() {
            return formats::write_table(&self.table, format, &[]).map(GrammarText::new);
        }
        self.to_grammar()?.convert(format)
    }

    /// The grammar to parse with: its text as [`Format::Aut`], read back.
    pub fn to_grammar(&self) -> Result<Grammar> {
        Grammar::from_aut_text(self.to_text(Format::Aut)?.main(), &self.limits)
    }

    pub(in crate::api) fn table(&self) -> &TransitionTable {
        &self.table
    }

    /// An automaton with the same limits. `table` must be trimmed.
    pub(in crate::api) fn with_table(&self, table: TransitionTable) -> Self {
        Self { table: Arc::new(table), limits: self.limits.clone() }
    }

    /// For one operation.
    pub(in crate::api) fn budget(&self) -> Budget {
        Budget::start(&self.limits)
    }

    /// The table of a second operand.
    pub(super) fn table_of<'a>(&self, other: &'a Self) -> Result<&'a TransitionTable> {
        if self.dimension() == other.dimension() {
            return Ok(other.table());
        }
        Err(Error::wrong_grammar(format!(
            "the first automaton has dimension {} and the second {}; lift the lower one to make them the same",
            self.dimension(),
            other.dimension()
        )))
    }
}

impl fmt::Debug for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeAutomaton")
            .field("dimension", &self.dimension())
            .field("states", &self.state_count())
            .field("lines", &self.line_count())
            .finish()
    }
}
