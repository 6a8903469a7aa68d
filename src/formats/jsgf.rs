//! The JSpeech Grammar Format, version 1.0, in which grammars for speech recognisers are written.
//!
//! ```text
//! #JSGF V1.0;
//! grammar lamp;
//! public <order> = [please] lamp <state>+;     // a sentence is any public rule
//! <state> = /1/ on {lit} | /4/ off;            // weights are relative, and tags are skipped
//! ```

use std::{borrow::Cow, sync::Arc};

use nom::bytes::complete::tag;

use super::{
    Options,
    cursor::{Cursor, Read, fault},
    regular_rules::{Atom, RegularGrammar, RuleDefinition, WrittenToken, lower},
};
use crate::{
    Numbered, Result,
    regular::{Bracket, Token},
    rules::Lowered,
    text::{Report, Source},
};

const HEADER: &str = "#JSGF";
/// The rule that matches the empty string.
const NULL: &str = "NULL";
/// The rule that matches nothing.
const VOID: &str = "VOID";

pub(super) fn has_header(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    skip_comments(&mut cursor).is_ok() && cursor.rest().starts_with(HEADER)
}

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    let grammar = RegularGrammar {
        definitions: Vec::new(),
        starts: Vec::new(),
        is_by_character: false,
        has_relative_weights: true,
    };
    let mut reader =
        JsgfReader { cursor: Cursor::new(source.text()), grammar, own_name: "", has_imports: false };
    while !reader.cursor.rest().is_empty() {
        if let Err(fault) = reader.statement() {
            report.add(fault.into_error(source));
            reader.skip_statement();
        }
    }
    report.stop_on_errors()?;
    reader.check_names(source, report);
    report.stop_on_errors()?;
    lower(&reader.grammar, source, options, report)
}

struct JsgfReader<'a> {
    cursor: Cursor<'a>,
    grammar: RegularGrammar<'a>,
    /// The grammar's name, with its package.
    own_name: &'a str,
    has_imports: bool,
}

impl<'a> JsgfReader<'a> {
    fn statement(&mut self) -> Read<'a, ()> {
        skip_comments(&mut self.cursor)?;
        let start = self.cursor.rest();
        match &start[..word_length(start)] {
            _ if start.is_empty() => Ok(()),
            HEADER => {
                self.cursor.advance(start.find([';', '\n']).map_or(start.len(), |end| end + 1));
                Ok(())
            }
            keyword @ "grammar" => {
                self.keyword(keyword)?;
                self.own_name = self.cursor.advance(word_length(self.cursor.rest()));
                self.end("`;` after the name of the grammar")
            }
            keyword @ "import" => {
                self.keyword(keyword)?;
                self.rule_name()?;
                self.has_imports = true;
                self.end("`;` after what is imported")
            }
            keyword @ "public" => {
                self.keyword(keyword)?;
                let name = self.rule(start)?;
                self.grammar.starts.push((Cow::Borrowed(name), name));
                Ok(())
            }
            _ => self.rule(start).map(drop),
        }
    }

    fn keyword(&mut self, keyword: &str) -> Read<'a, ()> {
        self.cursor.advance(keyword.len());
        skip_comments(&mut self.cursor)
    }

    fn end(&mut self, expected: &str) -> Read<'a, ()> {
        skip_comments(&mut self.cursor)?;
        self.cursor.expect(tag(";"), expected).map(drop)
    }

    fn skip_statement(&mut self) {
        let rest = self.cursor.rest();
        self.cursor.pass(rest.find(';').map_or(rest.len(), |end| end + 1));
    }

    /// Gives its name.
    fn rule(&mut self, start: &'a str) -> Read<'a, &'a str> {
        let name = self.rule_name()?;
        skip_comments(&mut self.cursor)?;
        self.cursor.expect(tag("="), "`=` after the name of the rule")?;
        let mut tokens = Vec::new();
        loop {
            skip_comments(&mut self.cursor)?;
            if self.cursor.take(tag(";")).is_some() {
                break;
            }
            tokens.extend(self.token()?);
        }
        self.grammar.definitions.push(RuleDefinition {
            name: name.into(),
            text: self.cursor.since(start),
            tokens,
        });
        Ok(name)
    }

    /// What stands in angle brackets, without the grammar's own name before it.
    fn rule_name(&mut self) -> Read<'a, &'a str> {
        let rest = self.cursor.rest();
        let inside =
            rest.strip_prefix('<').and_then(|inside| Some(&inside[..inside.find(['>', '<', '\n'])?]));
        let Some(name) = inside.filter(|name| !name.is_empty() && rest[1 + name.len()..].starts_with('>'))
        else {
            return self.cursor.unexpected("a rule's name in angle brackets, such as `<order>`");
        };
        self.cursor.advance(name.len() + 2);
        let is_own =
            |grammar: &str| grammar == self.own_name || Some(grammar) == self.own_name.rsplit('.').next();
        Ok(name
            .rsplit_once('.')
            .filter(|&(grammar, _)| is_own(grammar))
            .map_or(name, |(_, rule)| rule)
            .trim())
    }

    /// A tag gives none.
    fn token(&mut self) -> Read<'a, Option<WrittenToken<'a>>> {
        let start = self.cursor.rest();
        let operator = |token| (token, 1);
        let (token, length) = match start.chars().next() {
            None | Some('=') => return self.cursor.unexpected("`;` to end the rule before this"),
            Some('<') => {
                let name = self.rule_name()?;
                let token =
                    if name == NULL { Token::Empty } else { Token::Atom(Atom::Nonterminal(name.into())) };
                return Ok(Some((token, self.cursor.since(start))));
            }
            Some('{') => return self.enclosed('}', "tag").map(|_| None),
            Some('"') => {
                let text = self.enclosed('"', "quote")?;
                return Ok(Some((Token::Atom(Atom::Text(text.into())), self.cursor.since(start))));
            }
            Some('/') => weight(start)?,
            Some('|') => operator(Token::Bar),
            Some('*') => operator(Token::Star),
            Some('+') => operator(Token::Plus),
            Some('(') => operator(Token::Open(Bracket::Round)),
            Some(')') => operator(Token::Close(Bracket::Round)),
            Some('[') => operator(Token::Open(Bracket::Square)),
            Some(']') => operator(Token::Close(Bracket::Square)),
            Some('>' | '}') => {
                return fault(&start[..1], "this closes nothing; if it is a word, put it in quotes");
            }
            Some(_) => {
                let word = &start[..word_length(start)];
                (Token::Atom(Atom::Text(word.into())), word.len())
            }
        };
        Ok(Some((token, self.cursor.advance(length))))
    }

    /// Takes what stands between the next character and `close`. A backslash escapes.
    fn enclosed(&mut self, close: char, what: &str) -> Read<'a, String> {
        let text = self.cursor.rest();
        let mut inside = String::new();
        let mut characters = text.char_indices().skip(1);
        while let Some((at, character)) = characters.next() {
            match character {
                '\\' => inside.extend(characters.next().map(|(_, escaped)| escaped)),
                _ if character == close => {
                    self.cursor.advance(at + 1);
                    return Ok(inside);
                }
                _ => inside.push(character),
            }
        }
        self.cursor.pass(text.len());
        fault(&text[..1], format!("this {what} is never closed; expected `{close}`"))
    }

    fn check_names(&self, source: &Arc<Source>, report: &mut Report) {
        let mut defined = Numbered::default();
        for RuleDefinition { name, text, .. } in &self.grammar.definitions {
            if [NULL, VOID].contains(&&**name) || !defined.insert(&**name) {
                report.error(
                    source.place(text),
                    format!("`<{name}>` is defined already; join alternatives with `|`"),
                );
            }
        }
        for (token, at) in self.grammar.definitions.iter().flat_map(|definition| &definition.tokens) {
            if let Token::Atom(Atom::Nonterminal(name)) = token
                && name != VOID
                && defined.insert(name)
            {
                let advice =
                    if self.has_imports { "; imports are not read, so copy its rule here" } else { "" };
                report.error(source.place(at), format!("`<{name}>` has no rule in this file{advice}"));
            }
        }
    }
}

fn skip_comments<'a>(cursor: &mut Cursor<'a>) -> Read<'a, ()> {
    loop {
        let rest = cursor.rest();
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let Some(end) = inside.find("*/") else {
                cursor.pass(rest.len());
                return fault(&rest[..2], "this comment is never closed; expected `*/`");
            };
            end + 4
        } else {
            return Ok(());
        };
        cursor.pass(length);
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| c.is_whitespace() || ";=|*+<>()[]{}/\"".contains(c)).unwrap_or(text.len())
}

/// `/2.5/`, and its length. As in Java, a number may end in `f`.
fn weight(text: &str) -> Read<'_, (Token<Atom<'_>>, usize)> {
    let length =
        text[1..].find(['/', '\n']).filter(|&end| text[1 + end..].starts_with('/')).map(|end| end + 2);
    let number =
        length.map_or("", |length| text[1..length - 1].trim().trim_end_matches(['f', 'F', 'd', 'D']));
    match (number.parse::<f64>(), length) {
        (Ok(weight), Some(length)) if weight.is_finite() && weight >= 0.0 => {
            Ok((Token::Weight(weight), length))
        }
        _ => fault(
            &text[..length.unwrap_or(1)],
            "expected a weight that is not negative, such as `/2.5/`; a word with a slash needs quotes",
        ),
    }
}
