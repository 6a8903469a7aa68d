//! What a grammar costs, and what is probably wrong with it.

use crate::{
    Diagnostic, Grammar, Result, Severity,
    analysis::{Lengths, cycles, flaws, inconsistency},
    formats::RegularFrontEnd,
    limits::Budget,
    plan::Planner,
    rules::RuleSet,
    tag::TagFrontEnd,
    text::Report,
};

/// What [`Grammar::check`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The dimension of its trees: an automaton's own, 3 for a TAG, and 2 for a context-free grammar.
    pub dimension: Option<usize>,
    /// The most strings that one nonterminal derives.
    pub fanout: usize,
    /// Parsing n words costs at most n to this power.
    pub exponent: usize,
    /// Whether the language has no string at all.
    pub empty: bool,
    /// In file order, with those of [`Grammar::warnings`].
    pub warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Measures the grammar, and looks for unreachable and unproductive rules, typos, cycles and lost weight.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let check = Grammar::from_text("S -> S S | 'a' | Noun", Format::Nltk)?.check()?;
    /// assert_eq!((check.fanout, check.exponent, check.empty), (1, 3, false));
    /// assert_eq!(check.warnings[0].message(), "unproductive rule: `Noun` has no rules");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn check(&self) -> Result<Check> {
        let budget = self.budget();
        let expansion = self.lexicalised().map(|grammar| grammar.lower_for_check(&budget)).transpose()?;
        let lowered = expansion.as_ref().map_or_else(|| self.lowered(), |(lowered, _)| Ok(lowered))?;
        let rules = &lowered.rules;
        let lengths = Lengths::new(rules);
        let fanout = rules.symbols.iter().map(|symbol| symbol.fanout).max().unwrap_or(1);
        let empty = lengths.inside(rules.start).is_none();
        let ignores_features = matches!(expansion, Some((_, false)));
        let as_written = self.has_rules_as_written();

        let flaws = match self.automaton_with_rules() {
            Some((automaton, _)) => {
                [automaton.typos(), automaton.unused_lines(rules)?, cycles(rules, &lengths)].concat()
            }
            // Features may well break the cycles that rules without them have.
            None if ignores_features => Vec::new(),
            None => flaws(rules, &lengths, as_written),
        };

        let mut report = Report::default();
        let unused_trees = lowered.front_end_as().map(TagFrontEnd::unused_trees).unwrap_or_default();
        let found = [self.warnings().to_vec(), flaws, self.cost_warnings(), unused_trees];
        found.into_iter().flatten().for_each(|warning| report.add(warning));
        if ignores_features {
            let why = "features can be expanded only for a given sentence here, so the grammar was checked without them";
            report.add(Diagnostic::new(Severity::Note, self.start_of_file(), why));
        }
        if empty {
            let first_rule = rules.rules.iter().find(|rule| as_written && rule.head == rules.start);
            let place = first_rule.map_or_else(|| self.start_of_file(), |rule| rule.place.clone());
            report.warning(place, "the language is empty: the start symbol never yields a string");
        } else if !ignores_features && let Some(warning) = inconsistency(rules, &lengths, &budget)? {
            report.add(warning);
        }
        let mut warnings = report.finish()?;
        warnings.dedup_by(|a, b| a.message() == b.message() && a.location() == b.location());

        let dimension = match self.format() {
            format if format.is_automaton() => self.tree_dimension(),
            format if format.is_tag() => Some(3),
            _ => (fanout == 1).then_some(2),
        };
        Ok(Check { dimension, fanout, exponent: exponent(rules, &budget)?, empty, warnings })
    }

    /// Whether the rules and symbols are the user's own, and not the steps of larger productions.
    pub(in crate::api) fn has_rules_as_written(&self) -> bool {
        let Some(lowered) = self.unlexicalised() else { return false };
        let regular = lowered.front_end_as::<RegularFrontEnd>();
        self.automaton().is_none() && !regular.is_some_and(|regular| regular.has_helpers(&lowered.rules))
    }
}

fn exponent(rules: &RuleSet, budget: &Budget) -> Result<usize> {
    let mut planner = Planner::default();
    let mut highest = 0;
    for rule in &rules.rules {
        highest = planner.plan_within(rule.children.len(), &rule.strings, budget)?.exponent.max(highest);
    }
    Ok(highest)
}
