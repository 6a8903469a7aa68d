//! From a file's lexemes to definitions: what each name stands for, where the grammar starts, and what is ambiguous.

use std::{borrow::Cow, sync::Arc};

use super::{
    dialect::ScannedFile,
    heads::normalised,
    literals::SquareBrackets,
    scan::{Lexeme, ScannedRule},
    shorthands::tokens,
};
use crate::{
    Diagnostic, Numbered, Result,
    formats::{
        Options,
        messages::listed,
        regular_rules::{Atom, RegularGrammar, RuleDefinition, lower},
    },
    regular::{Bracket, Token},
    rules::Lowered,
    text::{Report, Source},
};

/// Names for the empty string, unless they have rules.
const EMPTY: [&str; 5] = ["ε", "ϵ", "epsilon", "<epsilon>", "<empty>"];

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    report: &mut Report,
) -> Result<Lowered> {
    let mut file = ScannedFile::new(source).map_err(|found| {
        Diagnostic::error(source.place(found), "expected a rule, such as `name ::= ...` or `name = ... ;`")
    })?;
    file.scan.faults.drain(..).for_each(|fault| report.add(fault.into_error(source)));
    drop_terminators(&mut file.scan.rules);
    let mut names = NameResolver {
        heads: file.scan.rules.iter().map(|rule| normalised(rule.name)).collect(),
        bare_words: !(file.dialect.is_like_nltk && file.scan.seen.quotes),
        words: Numbered::default(),
        undefined: Numbered::default(),
    };
    let mut definitions = Vec::new();
    for rule in &file.scan.rules {
        match tokens(&rule.lexemes, |name| names.token(name)) {
            Ok(tokens) => {
                definitions.push(RuleDefinition { name: normalised(rule.name), text: rule.text, tokens })
            }
            Err(fault) => report.add(fault.into_error(source)),
        }
    }
    report.stop_on_errors()?;

    names.warn(source, report);
    warn_of_ambiguities(&file, source, report);
    let declared = file.scan.start.map(|name| (normalised(name), name));
    let start = declared.or_else(|| usual_start(&definitions, options, source, report));
    let grammar = RegularGrammar {
        is_by_character: is_by_character(&definitions, &file),
        definitions,
        starts: Vec::from_iter(start),
        has_relative_weights: false,
    };
    lower(&grammar, source, options, report)
}

/// A `;` may end any rule. A `.` does so if most rules end in one, and is else any character.
fn drop_terminators(rules: &mut [ScannedRule<'_>]) {
    let ends_in_dot = |rule: &&ScannedRule<'_>| matches!(rule.lexemes.last(), Some((Lexeme::Dot, _)));
    let dots_terminate = 2 * rules.iter().filter(ends_in_dot).count() > rules.len();
    for rule in rules {
        rule.lexemes.pop_if(|(last, _)| *last == Lexeme::Semicolon || dots_terminate && *last == Lexeme::Dot);
    }
}

/// Tells nonterminals from words without quotes.
struct NameResolver<'a> {
    heads: Numbered<Cow<'a, str>>,
    /// Whether a plain name without rules is a word, as the name of a lexer's token is.
    bare_words: bool,
    /// The names without rules, each where it first stands.
    words: Numbered<&'a str>,
    undefined: Numbered<&'a str>,
}

impl<'a> NameResolver<'a> {
    fn token(&mut self, written: &'a str) -> Token<Atom<'a>> {
        let name = normalised(written);
        if !self.heads.contains(&name) {
            if EMPTY.contains(&written) {
                return Token::Empty;
            }
            if self.bare_words && !written.starts_with('<') {
                self.words.insert(written);
                return Token::Atom(Atom::Text(name));
            }
            self.undefined.insert(written);
        }
        Token::Atom(Atom::Nonterminal(name))
    }

    fn warn(&self, source: &Arc<Source>, report: &mut Report) {
        if let Some(first) = self.words.first() {
            let words = listed(self.words.iter().map(|word| format!("`{word}`")));
            report.warning(source.place(first), format!("names without rules are taken as words: {words}"));
        }
        for name in &self.undefined {
            let message =
                format!("`{name}` has no rules, so it matches nothing; if it is a word, put it in quotes");
            report.warning(source.place(name), message);
        }
    }
}

fn warn_of_ambiguities(file: &ScannedFile<'_>, source: &Arc<Source>, report: &mut Report) {
    let seen = &file.scan.seen;
    if let Some((brackets, meaning)) =
        seen.ambiguous_brackets.filter(|_| file.dialect.square_brackets.is_none())
    {
        let message = match meaning {
            SquareBrackets::Class => {
                "this is taken for a class of characters; for an optional part, write `( ... )?`"
            }
            SquareBrackets::Optional => {
                "this is taken for an optional part; for a class, write `\"a\" | \"b\"`"
            }
        };
        report.warning(source.place(brackets), message);
    }
    if let Some(bracket) = seen.bracket_as_word {
        let message = "nothing is in quotes, so brackets are taken as words; to make them operators, put the words in quotes";
        report.warning(source.place(bracket), message);
    }
    if let Some(bracket) =
        file.scan.rules.iter().find_map(redundant_parentheses).filter(|_| file.dialect.is_like_nltk)
    {
        let message =
            "parentheses only group, so this part is not optional; if it should be, put `?` after it";
        report.warning(source.place(bracket), message);
    }
}

/// Parentheses that have no `|` in them and no operator after them. Linguists write optional parts so.
fn redundant_parentheses<'a>(rule: &ScannedRule<'a>) -> Option<&'a str> {
    let mut open = None;
    for (index, (lexeme, at)) in rule.lexemes.iter().enumerate() {
        match (lexeme, rule.lexemes.get(index + 1).map(|(next, _)| next)) {
            (Lexeme::Token(Token::Open(Bracket::Round)), _) => open = Some(*at),
            (Lexeme::Token(Token::Bar), _)
            | (
                Lexeme::Token(Token::Close(Bracket::Round)),
                Some(Lexeme::Token(Token::Question | Token::Star | Token::Plus) | Lexeme::Bounds(..)),
            ) => open = None,
            (Lexeme::Token(Token::Close(Bracket::Round)), _) if open.is_some() => return open,
            _ => {}
        }
    }
    None
}

/// The rule `root`, as in grammars for language models, or else the first.
fn usual_start<'a>(
    definitions: &[RuleDefinition<'a>],
    options: &Options,
    source: &Arc<Source>,
    report: &mut Report,
) -> Option<(Cow<'a, str>, &'a str)> {
    let mut used = Numbered::default();
    for definition in definitions {
        used.extend(definition.tokens.iter().filter_map(|(token, _)| match token {
            Token::Atom(Atom::Nonterminal(name)) if *name != definition.name => Some(&**name),
            _ => None,
        }));
    }
    let mut unused = definitions.iter().filter(|definition| !used.contains(&*definition.name));
    let start = unused.clone().find(|definition| definition.name == "root").or(definitions.first())?;
    if options.start.is_none()
        && used.contains(&*start.name)
        && let Some(other) = unused.next_back()
    {
        let message = format!(
            "the start is `{}`, the first rule, but no rule uses `{}`; the option `start` chooses another",
            start.name, other.name
        );
        report.warning(source.place(start.text), message);
    }
    Some((start.name.clone(), start.text))
}

/// A class shows that the grammar spells its words out. So does a text with white space at an end, such as `"let "`.
fn is_by_character(definitions: &[RuleDefinition<'_>], file: &ScannedFile<'_>) -> bool {
    definitions.iter().flat_map(|definition| &definition.tokens).any(|(token, _)| match token {
        Token::Atom(Atom::Class(_)) => true,
        Token::Atom(Atom::Text(text)) if file.dialect.is_like_nltk => {
            !text.is_empty() && text.trim().is_empty()
        }
        Token::Atom(Atom::Text(text)) => text.trim().len() < text.len(),
        _ => false,
    })
}
