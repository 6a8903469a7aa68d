//! A grammar in another format.

use crate::{
    Diagnostic, Error, Format, Grammar, GrammarText, Limit, Limits, Options, Result,
    automaton::Deduction,
    formats::{self, RegularFrontEnd},
    rules::RuleSet,
    tag::TagAutomaton,
};

impl Grammar {
    /// A grammar in `format` with the same strings, counts and weights. If there is none, the error names a rule
    /// that does not fit.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S 'b' |", Format::Nltk)?;
    /// let text = grammar.convert(Format::Mcfg)?;
    /// assert_eq!(text.main(), "%start S\nS(\"a\" x1 \"b\") <- S(x1)\nS(\"\")\n");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn convert(&self, format: Format) -> Result<GrammarText> {
        if format.is_automaton() {
            if format.has_weights() {
                formats::check_productions(self.production_entries())?;
            }
            return self.to_automaton_text(format);
        }
        let options = self.options();
        self.check_convertible(format)?;
        // Rules know nothing of Hiero's features and alignments, but its own text does.
        if format.is_synchronous()
            && self.format() == format
            && options.start.is_none()
            && options.max_span.is_none()
        {
            return self.to_text();
        }
        let uncut = self.uncut().get().filter(|_| format.writes_spaced_words());
        let rules = &uncut.unwrap_or(self).lowered()?.rules;
        let written = formats::write_keeping_marks(rules, format)?;
        let mut warnings = formats::compatibility_warnings(rules, format);
        warnings.extend(formats::check_meanings(rules, self.format(), format)?);
        warnings.extend(self.loss_of_characters());
        Ok(GrammarText::new(written).with_warnings(warnings))
    }

    /// The grammar itself if it is an automaton, and else its [conversion](Self::convert) to one, under the same limits.
    /// This is how a context-free grammar or a TAG comes to have [numbered derivations](crate::Parse::steps).
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S | 'b'", Format::Nltk)?;
    /// let parse = grammar.to_aut()?.parser().parse("a b")?.best()?.unwrap();
    /// assert_eq!(parse.derived_tree().to_string(), "(S a (S b))");
    /// assert_eq!(parse.steps()?.last().unwrap().item.to_string(), "[S,0,2,~,False]");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn to_aut(&self) -> Result<Self> {
        if self.automaton().is_some() {
            return Ok(self.clone());
        }
        Self::from_aut_text(self.convert(Format::Aut)?.main(), &self.options().limits)
    }

    /// An automaton with the same strings, counts and weights, in which each child structure is a path that goes
    /// down one dimension at each link. In three dimensions that is a root with at most two leaves.
    pub fn normal_form(&self) -> Result<GrammarText> {
        let Some((deduction, rules)) = self.written_automaton() else {
            let text = self.convert(Format::Aut)?;
            return Self::from_aut_text(text.main(), &self.options().limits)?.normal_form();
        };
        formats::check_productions(self.production_entries())?;
        Ok(GrammarText::new(deduction.write(rules, true).into()))
    }

    /// Reads back the text of a conversion to [`Format::Aut`].
    pub(in crate::api) fn from_aut_text(text: &str, limits: &Limits) -> Result<Self> {
        let options = Options { format: Some(Format::Aut), limits: limits.clone(), ..Options::default() };
        Self::from_text_with(text, &options)
    }

    /// The automaton, if it was read from `.aut` text. Only then can its lines be copied as they are written.
    fn written_automaton(&self) -> Option<(&Deduction, &RuleSet)> {
        self.automaton_with_rules().filter(|_| self.format() == Format::Aut)
    }

    /// The grammar in a format of automata. An automaton keeps its own text, unless it was given another start.
    fn to_automaton_text(&self, format: Format) -> Result<GrammarText> {
        if self.format() == format && self.options().start.is_none() {
            return self.to_text();
        }
        if let Some(grammar) = self.lexicalised().filter(|_| self.format().is_tag()) {
            return self.tag_text(&grammar.automaton(&self.budget())?, format);
        }
        if let Some((deduction, rules)) = self.written_automaton().filter(|_| format == self.format()) {
            return Ok(GrammarText::new(deduction.write(rules, false).into()));
        }
        let Some((deduction, rules)) = self.automaton_with_rules() else {
            return self.context_free_text(format);
        };
        let table = deduction.table(rules, &self.budget())?;
        formats::write_table(&table, format, &[]).map(GrammarText::new)
    }

    fn context_free_text(&self, format: Format) -> Result<GrammarText> {
        let (table, extra_nodes) = match self.context_free_table(None) {
            Err(Error::Limit(Limit::Transitions(_))) => {
                (self.context_free_table(Some("_"))?, Some(self.extra_nodes_warning()))
            }
            table => (table?, None),
        };
        let text = GrammarText::new(formats::write_table(&table, format, &[])?);
        let words = formats::check_meanings(&self.lowered()?.rules, self.format(), format)?;
        Ok(text
            .with_warnings(extra_nodes.into_iter().chain(words).chain(self.loss_of_characters()).collect()))
    }

    fn tag_text(&self, automaton: &TagAutomaton, format: Format) -> Result<GrammarText> {
        let text = GrammarText::new(formats::write_table(&automaton.table, format, &automaton.tree_names)?);
        Ok(text.with_warnings(Vec::from_iter(automaton.has_layers.then(|| self.extra_nodes_warning()))))
    }

    /// For an automaton in which the steps of a rule or a tree had to become nodes of their own.
    fn extra_nodes_warning(&self) -> Diagnostic {
        let why = "this grammar's trees combine in too many ways to be listed whole, so the automaton's trees have \
                   extra nodes; strings, counts and weights are the same";
        Diagnostic::warning(self.start_of_file(), why)
    }

    /// A warning for a conversion, if a class such as `[^a]` has more characters than can be written out.
    fn loss_of_characters(&self) -> Option<Diagnostic> {
        let lowered = self.unlexicalised()?;
        let front_end = lowered.front_end_as::<RegularFrontEnd>()?;
        let rules = &lowered.rules;
        rules.rules.iter().find_map(|rule| {
            let word =
                rule.words().map(|word| &rules[word]).find(|word| front_end.is_representative(word))?;
            let message =
                format!("the language shrinks: a large class of characters is written as `{word}` alone");
            Some(Diagnostic::warning(rule.place.clone(), message))
        })
    }

    /// Refuses the options that no text can stand for.
    pub(in crate::api) fn check_convertible(&self, format: Format) -> Result<()> {
        let options = self.options();
        if options.tagged {
            return Err(Error::inexpressible(format!(
                "{format} cannot express the option `tagged`; leave it out"
            )));
        }
        if options.pass_through {
            return Err(Error::inexpressible(format!(
                "{format} cannot express the option that passes unknown words through"
            )));
        }
        Ok(())
    }
}

/// The format that can express any such rules.
pub(in crate::api) fn general_format(rules: &RuleSet) -> Format {
    if rules.synchronous { Format::Hiero } else { Format::Mcfg }
}
