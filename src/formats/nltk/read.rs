//! From the lines of a context-free grammar to rules.
//!
//! A first pass finds the heads, so that `S -> NP .` can know `.` for a label. The second reads the rules, and is
//! repeated if the file turns out to be in another [dialect](super::dialect).

use std::sync::Arc;

use super::{
    alternatives::{AlternativeReader, FileSummary, refuse_features},
    dialect::NltkDialect,
    front_end::NltkFrontEnd,
    lines::{
        Caption, RuleStart, has_epsilon, has_pound_label, heads, logical_lines, lone_symbol, skip_joins,
    },
    names::{is_epsilon, plain_length},
    repeats::Repeats,
    totals::unnormalised,
};
use crate::{
    Diagnostic, Result,
    formats::{
        Options, Readers,
        builder::Builder,
        cursor::{Cursor, Read, fault},
        lines::token_length,
        messages::listed,
    },
    rules::{Lowered, Rule, SymbolId},
    text::{Report, Source, below_title},
    weight::Weight,
};

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    report: &mut Report,
) -> Result<Lowered> {
    let text = below_title(source.text());
    let pound_is_label = options.readers > Readers::First && has_pound_label(text);
    let lines = || logical_lines(text, pound_is_label);
    let heads = heads(text, pound_is_label);
    let is_printed = !heads.are_plain() || lines().next().and_then(Caption::of).is_some();
    let reads_textbook_style = options.readers >= Readers::Third;
    let has_epsilon = reads_textbook_style && has_epsilon(text, lines(), &heads);
    let summary = FileSummary { heads, pound_is_label, is_printed, has_epsilon, reads_textbook_style };

    let mut dialect = NltkDialect::FIRST;
    loop {
        // The messages of a reading in the wrong dialect are dropped.
        let mut findings = Report::default();
        let alternatives = AlternativeReader::new(Builder::new(source, &mut findings), &summary, dialect);
        let mut reader =
            NltkReader { alternatives, start: None, caption: None, first_arrow: None, last_head: None };
        for line in lines() {
            let read = reader.line(line);
            reader.alternatives.builder.recover(read);
        }
        if let Some(better) =
            dialect.revised(&reader.alternatives.seen).filter(|_| options.readers > Readers::First)
        {
            dialect = better;
            continue;
        }
        if dialect.bare_words
            && let Some(line) = prolog_clause(lines())
        {
            let message = "this looks like a Prolog DCG; write `np -> det 'owl'` for `np --> det, [owl].`";
            return Err(Diagnostic::error(source.place(line), message).into());
        }
        let lowered = reader.finish(options)?;
        report.absorb(findings);
        return Ok(lowered);
    }
}

/// A line such as `noun --> [owl].`, whose punctuation would else be taken for a part of a bare word.
fn prolog_clause<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    lines.find(|line| line.starts_with(char::is_lowercase) && line.contains("-->") && line.ends_with("]."))
}

struct NltkReader<'a> {
    alternatives: AlternativeReader<'a>,
    start: Option<&'a str>,
    caption: Option<Caption<'a>>,
    first_arrow: Option<&'a str>,
    /// The head of the last rule, which a line that begins with `|` continues.
    last_head: Option<SymbolId>,
}

impl<'a> NltkReader<'a> {
    fn line(&mut self, line: &'a str) -> Read<'a, ()> {
        let mut cursor = Cursor::new(line);
        if !line.starts_with('#') {
            skip_joins(&mut cursor);
        }
        let text = cursor.rest();
        if let Some(start) = RuleStart::take(&mut cursor) {
            self.alternatives.note_start(&start);
            self.first_arrow.get_or_insert(start.arrow);
            let head = self.alternatives.builder.symbol(start.head, 1, start.head)?;
            self.last_head = Some(head);
            return self.alternatives.read_all(head, text, start.weight, &mut cursor);
        }
        if let Some(head) = self.last_head.filter(|_| text.starts_with('|')) {
            cursor.advance(1);
            return self.alternatives.read_all(head, text, None, &mut cursor);
        }
        if text.starts_with('%') {
            cursor.advance(1);
            return self.directive(&mut cursor);
        }
        if let Some(caption) = Caption::of(text) {
            self.start = Some(caption.start);
            self.caption = Some(caption);
            return Ok(());
        }
        let is_first_line = self.last_head.is_none() && self.start.is_none();
        if let Some(name) = lone_symbol(text).filter(|name| is_first_line && self.alternatives.is_head(name))
        {
            self.alternatives.seen.other_starts = true;
            self.start = Some(name);
            return Ok(());
        }
        let name = cursor.advance(plain_length(text));
        if name.is_empty() {
            return cursor.unexpected("a nonterminal");
        }
        refuse_features(name, &cursor)?;
        skip_joins(&mut cursor);
        cursor.unexpected("`->`")
    }

    fn directive(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        if cursor.rest().is_empty() {
            return cursor.unexpected("`start`");
        }
        let directive = cursor.advance(token_length(cursor.rest()));
        if directive != "start" {
            return fault(directive, format!("expected `%start`, but found `%{directive}`"));
        }
        skip_joins(cursor);
        let Some(length) = self.alternatives.name_length(cursor.rest()) else {
            return cursor.unexpected("the start symbol");
        };
        let name = cursor.advance(length);
        self.start = Some(name);
        refuse_features(name, cursor)?;
        skip_joins(cursor);
        cursor.expect_end("the end of the line")
    }

    fn finish(mut self, options: &Options) -> Result<Lowered> {
        let AlternativeReader { builder, lone_number, unweighted, .. } = &mut self.alternatives;
        if let Some(number) = lone_number.filter(|_| !unweighted.is_empty()) {
            let message = format!("this could be a weight or a word; write `[{number}]` or `'{number}'`");
            builder.recover(fault(number, message));
        }
        builder.stop_on_errors()?;
        builder.choose_start(options.start.as_deref(), self.start.map(|name| (name, name)))?;
        self.warn_of_ambiguities();
        self.warn_of_missing_quotes();
        self.warn_of_slashes();
        self.warn_of_epsilon();
        let weighted = self.alternatives.unweighted.len() < self.alternatives.probabilities.len();
        if weighted {
            self.check_probabilities();
        }
        let is_nltks_own = self.alternatives.is_nltks_own();
        let AlternativeReader { mut builder, probabilities, dialect, seen, .. } = self.alternatives;
        let arrow_to_respell = self.first_arrow.filter(|_| dialect.depends_on_a_word(&seen));
        let arrow_to_respell = arrow_to_respell.map(|arrow| builder.source.range_of(arrow));
        let options_to_read_back = (!is_nltks_own).then(|| options.clone());
        let repeats = Repeats::take_out(&mut builder, weighted, options);
        Ok(Lowered {
            rules: builder.finish(),
            front_end: Arc::new(NltkFrontEnd {
                probabilities,
                repeats,
                weighted,
                arrow_to_respell,
                options_to_read_back,
            }),
        })
    }

    fn warn_of_ambiguities(&mut self) {
        let AlternativeReader { builder, dialect, number_in_comment, .. } = &mut self.alternatives;
        if let Some(number) = number_in_comment {
            builder.warn(
                number,
                format!("this number is a comment; if such numbers are weights, write `[{number}]`"),
            );
        }
        let found = builder.rules.rules.len();
        if let Some(caption) =
            self.caption.as_ref().filter(|caption| caption.productions != found.to_string())
        {
            builder
                .warn(caption.productions, format!("the number of productions below this line is {found}"));
        }
        if dialect.bare_words
            && let Some(rule) = builder.rules.rules.iter().find(|rule| rule.words().next().is_some())
        {
            let words = listed(builder.rules.words.iter().map(|word| format!("`{word}`")));
            let message =
                format!("nothing is in quotes, so the symbols without rules are taken as words: {words}");
            builder.report.warning(rule.place.clone(), message);
        }
    }

    /// In NLTK's own spelling, `N -> owls` has no word.
    fn warn_of_missing_quotes(&mut self) {
        let rules = &self.alternatives.builder.rules;
        if !rules.words.is_empty() {
            return;
        }
        let is_meant_as_word =
            |name: &str| !self.alternatives.is_head(name) && plain_length(name) == name.len();
        let first_without_rules = rules.rules.iter().find_map(|rule| {
            let mut names = rule.children.iter().map(|&child| &rules[child].name);
            let name = names.find(|name| is_meant_as_word(name))?;
            let message = format!(
                "the grammar has no words: as in NLTK, `{name}` is a nonterminal without rules; a word is written `'{name}'`"
            );
            Some(Diagnostic::warning(rule.place.clone(), message))
        });
        if let Some(warning) = first_without_rules {
            self.alternatives.builder.report.add(warning);
        }
    }

    /// In `N -> 'owls' // plural`, NLTK finds a word and two nonterminals.
    fn warn_of_slashes(&mut self) {
        let builder = &self.alternatives.builder;
        let as_symbol = builder.find("//").filter(|_| !self.alternatives.is_head("//"));
        let as_word = builder.rules.word("//").filter(|_| self.alternatives.dialect.bare_words);
        if as_symbol.is_none() && as_word.is_none() {
            return;
        }
        let has_slashes = |rule: &&Rule| {
            rule.children.iter().any(|&child| Some(child) == as_symbol)
                || rule.words().any(|word| Some(word) == as_word)
        };
        if let Some(place) = builder.rules.rules.iter().find(has_slashes).map(|rule| rule.place.clone()) {
            let message =
                "`//` and what follows it are a part of this rule; after a rule, a comment begins with `#`";
            self.alternatives.builder.report.warning(place, message);
        }
    }

    /// In NLTK's own spelling, `S -> 'a' | ε` has no empty string.
    fn warn_of_epsilon(&mut self) {
        if !self.alternatives.seen.epsilon {
            return;
        }
        let Builder { rules, report, .. } = &mut self.alternatives.builder;
        let has_epsilon = |rule: &&Rule| rule.children.iter().any(|&child| is_epsilon(&rules[child].name));
        if let Some(rule) = rules.rules.iter().find(has_epsilon) {
            let message =
                "as in NLTK, `ε` is a nonterminal without rules; for the empty string, write nothing";
            report.warning(rule.place.clone(), message);
        }
    }

    fn check_probabilities(&mut self) {
        let AlternativeReader { builder: Builder { rules, report, .. }, unweighted, seen, .. } =
            &mut self.alternatives;
        let (weight, message) = if seen.in_brackets > 0 {
            (Weight::ZERO, "this alternative has no probability, so it weighs 0, as in NLTK")
        } else {
            (Weight::ONE, "this alternative has no probability, so it weighs 1")
        };
        for &alternative in &*unweighted {
            let production = &mut rules.productions[alternative];
            production.weight = weight;
            report.warning(production.place.clone(), message);
        }
        unnormalised(rules).into_iter().for_each(|warning| report.add(warning));
    }
}
