//! The strings of a grammar that a regular expression matches.

use crate::{
    Diagnostic, Error, Format, Grammar, GrammarText, Result,
    formats::is_word_class,
    limits::Budget,
    matching::{Pattern, add_unseen_words, keep_vocabulary, restrict_rules, restrict_table},
    rules::{Lowered, RuleSet, WordId},
    text::suggestion,
};

impl Grammar {
    /// A grammar in `format` of the strings that `pattern` matches, with the counts and weights that they have here.
    ///
    /// A pattern has words, in quotes if need be, `.` for any word, and `| * + ? ( )`. If every terminal is one character,
    /// each character of the pattern is a word. The text has a [warning](GrammarText::warnings) for each word that the
    /// grammar lacks, and one if no string matches. What fits a format is as for [`Self::convert`].
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let text = Grammar::example("copy")?.restrict_matching("a .*", Format::Mcfg)?;
    /// let mut parser = Grammar::from_grammar_text(&text, Format::Mcfg)?.parser();
    /// assert!(parser.recognize("abab")? && !parser.recognize("baba")?);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn restrict_matching(&self, pattern: &str, format: Format) -> Result<GrammarText> {
        if self.is_synchronous() {
            let why = "a pattern matches strings, but a synchronous grammar derives pairs; convert it to mcfg first";
            return Err(Error::wrong_grammar(why.into()));
        }
        self.check_convertible(format)?;
        let budget = self.budget();
        let pattern = Pattern::read(pattern, self.is_character_level(), &budget)?;
        let mut warnings = self.unknown_words(&pattern);
        let is_empty;
        let text = if format.is_automaton() {
            let automaton = self.tree_automaton()?;
            let table = restrict_table(automaton.table(), &pattern, &budget)?;
            is_empty = table.state_count() == 0;
            automaton.with_table(table).to_text(format)?
        } else {
            let lowered = self.lowered_within(&budget)?;
            let mut rules = matching_rules(lowered, &pattern, &budget)?;
            is_empty = rules.rules.is_empty();
            if format == Format::Plcfrs || rules.words.iter().any(|word| is_word_class(word)) {
                keep_vocabulary(&mut rules);
            }
            self.with_rules(lowered, rules).convert(format)?
        };
        if is_empty {
            warnings.push(Diagnostic::warning(
                pattern.place.clone(),
                "no string of the grammar matches the pattern",
            ));
        }
        Ok(text.with_warnings(warnings))
    }

    fn unknown_words(&self, pattern: &Pattern) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (word, place) in pattern.words().filter(|(word, _)| !self.knows(word)) {
            let message = format!("`{word}` is no word of the grammar") + &suggestion(word, self.words());
            warnings.push(Diagnostic::warning(place.clone(), message));
        }
        warnings
    }
}

fn matching_rules(lowered: &Lowered, pattern: &Pattern, budget: &Budget) -> Result<RuleSet> {
    let Lowered { rules, front_end } = lowered;
    let unlisted = pattern.words().map(|(word, _)| word).filter(|word| rules.word(word).is_none());
    let unseen: Vec<(&str, WordId)> =
        unlisted.filter_map(|word| Some((word, front_end.word(rules, word)?))).collect();
    if unseen.is_empty() {
        return restrict_rules(rules, pattern, budget);
    }
    let mut rules = rules.clone();
    add_unseen_words(&mut rules, &unseen);
    restrict_rules(&rules, pattern, budget)
}
