//! Cuts a file into rules, and each right side into lexemes. A rule runs up to the next head.

use std::borrow::Cow;

use super::{
    dialect::{EbnfDialect, EbnfObservations},
    heads::{Head, HeadNames, angled_length, name_length},
    literals::{self, SquareBrackets},
};
use crate::{
    formats::{
        cursor::{Fault, Read, fault, is_curly_quote},
        lines::token_length,
        regular_rules::{Atom, CharacterSet},
    },
    regular::{Bracket, Token},
};

const REGEX: &str = "regular-expression tokens are not read; write classes and operators, as in `[0-9]+`";
const ABNF: &str = "this is ABNF, which is not read; in EBNF, `1*x` is `x+` and `/` is `|`";

#[derive(Clone, PartialEq)]
pub(super) enum Lexeme<'a> {
    /// A token of a regular expression as it stands.
    Token(Token<Atom<'a>>),
    /// A nonterminal, or a word without quotes.
    Name(&'a str),
    /// `..`, `...` or `…`, in a range.
    Dots,
    /// `-`, in a range or an exception.
    Dash,
    /// The end of a rule, or any character.
    Dot,
    Semicolon,
    /// `[0.5]`
    Probability(f64),
    /// `{2}`, `{2,5}` or `{2,}`, after what is repeated.
    Bounds(usize, Option<usize>),
}

impl Lexeme<'_> {
    pub fn is_bar(&self) -> bool {
        *self == Self::Token(Token::Bar)
    }

    pub fn is_comma(&self) -> bool {
        *self == Self::Token(Token::Comma)
    }

    /// Whether a postfix operator can follow it.
    fn ends_item(&self) -> bool {
        use Token::{Atom, Close, Empty, Plus, Question, Star};
        matches!(self, Self::Name(_) | Self::Dot | Self::Bounds(..))
            || matches!(self, Self::Token(Atom(_) | Empty | Close(_) | Question | Star | Plus))
    }
}

pub(super) struct ScannedRule<'a> {
    pub name: &'a str,
    /// All of it.
    pub text: &'a str,
    pub lexemes: Vec<(Lexeme<'a>, &'a str)>,
}

#[derive(Default)]
pub(super) struct Scan<'a> {
    pub rules: Vec<ScannedRule<'a>>,
    /// The name after `%start`.
    pub start: Option<&'a str>,
    pub faults: Vec<Fault<'a>>,
    pub seen: EbnfObservations<'a>,
}

/// The head of the first rule, or else the text that stands in its place.
pub(super) fn first_head(text: &str) -> Result<Head<'_>, &str> {
    let mut rest = text.trim_start();
    loop {
        let directive = rest.starts_with("%start").then(|| line_length(rest));
        match comment_length(rest, true).or(directive) {
            Some(length) => rest = rest[length..].trim_start(),
            None => return Head::at(rest).ok_or(&rest[..line_length(rest)]),
        }
    }
}

pub(super) fn scan<'a>(
    text: &'a str,
    first: &Head<'a>,
    heads: &HeadNames<'a>,
    dialect: EbnfDialect,
) -> Scan<'a> {
    let mut scanner = EbnfScanner {
        first,
        heads,
        dialect,
        rest: text,
        gap: "\n",
        rule_start: text,
        rule_indent: 0,
        last_comment_end: text.rfind("*)").map_or(text.len(), |end| text.len() - end),
        scan: Scan::default(),
    };
    while scanner.skip_blanks() {
        if let Err(fault) = scanner.step() {
            scanner.scan.faults.push(fault);
            scanner.take(line_length(scanner.rest));
        }
    }
    scanner.scan
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the comment that `text` starts with, if it is closed.
fn comment_length(text: &str, begins_line: bool) -> Option<usize> {
    for (open, close) in [("/*", "*/"), ("(*", "*)")] {
        if let Some(inside) = text.strip_prefix(open) {
            return inside.find(close).map(|end| end + open.len() + close.len());
        }
    }
    // A `;` that begins a line may also end the rule above, with the next one after it.
    let is_remark =
        |after: &str| after.trim_start_matches([';', ' ', '\t']).starts_with(char::is_alphanumeric);
    let is_to_end_of_line = text.starts_with("//")
        || text.starts_with("-- ")
        || text.starts_with('#')
            && literals::code_point(text).is_none()
            && !text[1..].starts_with(['"', '\''])
        || begins_line
            && text.strip_prefix(';').is_some_and(|it| is_remark(it) && Head::at(it.trim_start()).is_none());
    is_to_end_of_line.then(|| line_length(text))
}

struct EbnfScanner<'a, 's> {
    first: &'s Head<'a>,
    heads: &'s HeadNames<'a>,
    dialect: EbnfDialect,
    rest: &'a str,
    /// The white space and comments since the last lexeme. Before the first, a line break.
    gap: &'a str,
    rule_start: &'a str,
    rule_indent: usize,
    /// How far from the end of the file the last `*)` is. A later `(*` begins no comment, and needs no search.
    last_comment_end: usize,
    scan: Scan<'a>,
}

impl<'a> EbnfScanner<'a, '_> {
    /// Says whether anything is left.
    fn skip_blanks(&mut self) -> bool {
        let before = self.rest;
        let is_at_start = !self.gap.is_empty();
        loop {
            self.rest = self.rest.trim_start();
            let gap = &before[..before.len() - self.rest.len()];
            let begins_line = is_at_start || gap.trim_end_matches([' ', '\t']).ends_with('\n');
            let is_join =
                self.rest.starts_with('\\') && self.rest[1..line_length(self.rest)].trim().is_empty();
            let is_bracket = self.rest.starts_with("(*") && self.rest.len() <= self.last_comment_end;
            let comment = if is_bracket { None } else { comment_length(self.rest, begins_line) };
            match comment.or(is_join.then_some(1)) {
                Some(length) => self.rest = &self.rest[length..],
                None => {
                    self.gap = if is_at_start && !gap.contains('\n') { self.gap } else { gap };
                    return !self.rest.is_empty();
                }
            }
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.gap = "";
        taken
    }

    /// How far the next lexeme is indented, if it is the first of its line.
    fn indent(&self) -> Option<usize> {
        self.gap.rsplit_once('\n').map(|(_, indent)| indent.len())
    }

    fn last(&self) -> Option<&Lexeme<'a>> {
        self.scan.rules.last()?.lexemes.last().map(|(lexeme, _)| lexeme)
    }

    fn step(&mut self) -> Read<'a, ()> {
        let may_begin_rule =
            self.indent().is_some() || matches!(self.last(), Some(Lexeme::Semicolon | Lexeme::Dot));
        if let Some(head) =
            may_begin_rule.then(|| Head::at(self.rest)).flatten().filter(|it| it.goes_with(self.first))
        {
            self.rule_start = self.rest;
            self.rule_indent = self.indent().unwrap_or(0);
            let text = self.take(head.length);
            self.scan.rules.push(ScannedRule { name: head.name, text, lexemes: Vec::new() });
            return Ok(());
        }
        if may_begin_rule && let Some(after) = self.rest.strip_prefix("%start") {
            self.scan.start = Some(after[..line_length(after)].split('#').next().unwrap_or_default().trim());
            self.take(line_length(self.rest));
            return Ok(());
        }
        // NLTK's rules end with their lines, so a line whose arrow was forgotten must not join the one above.
        let is_continued = self.rest.starts_with('|') || self.gap.trim_start().starts_with('\\');
        if self.dialect.is_like_nltk
            && !is_continued
            && self.indent().is_some_and(|it| it <= self.rule_indent)
        {
            return fault(&self.rest[..token_length(self.rest)], "expected a rule, such as `NP -> Det? N`");
        }
        let (lexeme, length) = self.lexeme()?;
        let text = self.take(length);
        if let (Some(rule), Some(lexeme)) = (self.scan.rules.last_mut(), lexeme) {
            rule.lexemes.push((lexeme, text));
            rule.text = &self.rule_start[..self.rule_start.len() - self.rest.len()];
        }
        Ok(())
    }

    /// The next lexeme and its length. A remark in brackets has a length but is no lexeme.
    fn lexeme(&mut self) -> Read<'a, (Option<Lexeme<'a>>, usize)> {
        let rest = self.rest;
        let atom = |atom, length| Ok((Some(Lexeme::Token(Token::Atom(atom))), length));
        if rest.starts_with(['"', '\'']) && !self.dialect.punctuation_is_words {
            let (text, length) = literals::quoted(rest, self.dialect.has_escapes)?;
            self.scan.seen.quotes = true;
            return atom(Atom::Text(text.into()), length);
        }
        if let Some((character, length)) = literals::code_point(rest) {
            self.scan.seen.classes = true;
            self.scan.seen.code_points |= !rest[length..].starts_with(char::is_alphanumeric);
            return atom(Atom::Class(CharacterSet::new([character..=character])), length);
        }
        let name = &rest[..angled_length(rest).max(self.heads.length_at(rest))];
        if is_regex(name, &rest[name.len()..]) && !self.heads.contains(name) {
            return fault(&rest[..token_length(rest)], REGEX);
        }
        if !name.is_empty() {
            return Ok((Some(Lexeme::Name(name)), name.len()));
        }
        if self.dialect.punctuation_is_words && !rest.starts_with('|') && !self.is_postfix() {
            let word = self.punctuation();
            return atom(Atom::Text(Cow::Borrowed(word)), word.len());
        }
        if rest.starts_with('[') {
            return self.square_bracket();
        }
        self.operator().map(|(lexeme, length)| (Some(lexeme), length))
    }

    /// Whether the next character is the operator of `<digit>+ `, and not the word in `<a> + <b>` or `<a>+<b>`.
    fn is_postfix(&self) -> bool {
        let ends_there = |after: &str| after.chars().next().is_none_or(|c| c.is_whitespace() || c == '|');
        let touches_name =
            self.gap.is_empty() && matches!(self.last(), Some(Lexeme::Name(it)) if it.ends_with('>'));
        touches_name && self.rest.strip_prefix(['?', '*', '+']).is_some_and(ends_there)
    }

    /// The punctuation that makes one word, such as `:=`. A bracket is a word by itself.
    fn punctuation(&mut self) -> &'a str {
        const BRACKETS: [char; 6] = ['(', ')', '[', ']', '{', '}'];
        let rest = self.rest;
        if rest.starts_with(BRACKETS) {
            self.scan.seen.bracket_as_word.get_or_insert(&rest[..1]);
            return &rest[..1];
        }
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || c == '|'
                || BRACKETS.contains(&c)
                || name_length(&rest[at..]) + angled_length(&rest[at..]) > 0
        };
        &rest[..rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at)]
    }

    fn square_bracket(&mut self) -> Read<'a, (Option<Lexeme<'a>>, usize)> {
        let is_like_nltk = self.dialect.is_like_nltk;
        let inside = literals::bracketed(self.rest);
        let whole = &self.rest[..inside.map_or(1, |inside| inside.len() + 2)];
        // `[0.]` and `[.5]` are classes in EBNF, so there a probability has digits on both sides of its point.
        let number = inside
            .filter(|inside| is_like_nltk || inside.trim().trim_matches('.').contains('.'))
            .and_then(|it| it.trim().parse::<f64>().ok());
        if let Some(weight) = number {
            if !(weight.is_normal() && weight > 0.0 || weight == 0.0 && !whole.contains(['e', 'E'])) {
                return fault(
                    whole,
                    "beside operators, a probability must be 0, or between 1e-307 and 1e308",
                );
            }
            return Ok((Some(Lexeme::Probability(weight)), whole.len()));
        }
        if is_like_nltk && self.gap.is_empty() && matches!(self.last(), Some(Lexeme::Name(_))) {
            return fault(
                whole,
                "features cannot stand beside operators; an optional part needs a space before it",
            );
        }
        // The W3C's notes on well-formedness and validity.
        let is_remark =
            |it: &str| ["wfc:", "vc:"].iter().any(|mark| it.trim_start().to_lowercase().starts_with(mark));
        if inside.is_some_and(is_remark) {
            return Ok((None, whole.len()));
        }
        if let Some(inside) = inside.filter(|inside| self.brackets(inside, whole) == SquareBrackets::Class) {
            let class = Atom::Class(literals::class(inside)?);
            return Ok((Some(Lexeme::Token(Token::Atom(class))), whole.len()));
        }
        self.scan.seen.operators = true;
        Ok((Some(Lexeme::Token(Token::Open(Bracket::Square))), 1))
    }

    /// What `whole`, which is `[inside]`, is taken for.
    fn brackets(&mut self, inside: &str, whole: &'a str) -> SquareBrackets {
        let seen = &mut self.scan.seen;
        if let Some(meaning) = literals::meaning(inside, self.heads) {
            seen.classes |= meaning == SquareBrackets::Class;
            seen.optionals |= meaning == SquareBrackets::Optional;
            return meaning;
        }
        // Words with spaces between them, or a token's name such as `NUMBER`, are seldom a class.
        let is_token = inside.len() > 2 && inside.chars().all(|c| c.is_uppercase() || c == '_');
        let is_words = is_token || inside.contains(' ') && inside.contains(char::is_alphanumeric);
        let is_w3c = self.first.defining_symbol == "::=" && !self.first.is_angled();
        let guess = if is_w3c && !is_words { SquareBrackets::Class } else { SquareBrackets::Optional };
        let meaning = self.dialect.square_brackets.unwrap_or(guess);
        seen.ambiguous_brackets.get_or_insert((whole, meaning));
        meaning
    }

    fn operator(&mut self) -> Read<'a, (Lexeme<'a>, usize)> {
        let rest = self.rest;
        let follows_item = self.last().is_some_and(Lexeme::ends_item);
        if let Some(dots) = ["...", "..", "…"].into_iter().find(|dots| rest.starts_with(dots)) {
            return Ok((Lexeme::Dots, dots.len()));
        }
        if let Some(bounds) = bounds(rest).filter(|_| follows_item && self.gap.is_empty()) {
            self.scan.seen.operators = true;
            return Ok(bounds);
        }
        let token = match rest.chars().next() {
            Some('|') => return Ok((Lexeme::Token(Token::Bar), 1)),
            Some(';') => return Ok((Lexeme::Semicolon, 1)),
            Some(',') if !self.dialect.is_like_nltk => return Ok((Lexeme::Token(Token::Comma), 1)),
            Some('.') if !self.dialect.is_like_nltk => return Ok((Lexeme::Dot, 1)),
            Some('-') if !self.dialect.is_like_nltk => return Ok((Lexeme::Dash, 1)),
            Some('?') if follows_item || !rest[1..line_length(rest)].contains('?') => Token::Question,
            Some('*') if !self.is_abnf_repetition() => Token::Star,
            Some('+') => Token::Plus,
            Some('(') if !rest.starts_with("(*") => Token::Open(Bracket::Round),
            Some('{') => Token::Open(Bracket::Curly),
            Some(')') => Token::Close(Bracket::Round),
            Some(']') => Token::Close(Bracket::Square),
            Some('}') => Token::Close(Bracket::Curly),
            _ => return self.refusal(),
        };
        self.scan.seen.operators = true;
        Ok((Lexeme::Token(token), 1))
    }

    /// Whether the next star is that of `a *b` or of `1*b`, in a file that ABNF's `=` defines.
    fn is_abnf_repetition(&self) -> bool {
        let touches_next = self.rest[1..].starts_with(|c: char| c.is_alphanumeric() || "(\"%[".contains(c));
        let is_count = matches!(self.last(), Some(Lexeme::Name(name)) if name.parse::<usize>().is_ok());
        self.first.defining_symbol == "=" && touches_next && (is_count || !self.gap.is_empty())
    }

    /// The error for the next character, which names the notation that it belongs to.
    fn refusal<T>(&mut self) -> Read<'a, T> {
        let rest = self.rest;
        let found = &rest[..token_length(rest)];
        if rest.starts_with("/*") || rest.starts_with("(*") {
            self.take(rest.len());
            return fault(&rest[..2], "this comment is never closed");
        }
        let why = match found.chars().next().unwrap_or_default() {
            '?' => {
                "a special sequence, `? ... ?`, is prose and cannot be read; write its characters out, as in `[a-z]`"
            }
            '*' => ABNF,
            '@' if ["@terminals", "@pass"].contains(&found) => {
                "`@terminals` and `@pass` split a grammar into a lexer and a parser, which is not supported; \
                 write the white space into the rules"
            }
            '%' if rest[1..].starts_with(['x', 'd', 'b']) && self.first.defining_symbol == "=" => ABNF,
            '/' if found.len() > 1 => REGEX,
            '#' => REGEX,
            '/' => {
                "`/` between alternatives is ABNF or a PEG, which are not read; write `|`, or put a word in quotes"
            }
            '!' | '&' | '~' if found.len() > 1 => {
                "lookahead and negation, as in a PEG or ANTLR, are not read"
            }
            quote if is_curly_quote(quote) => "these are curly quotes; write straight ones",
            _ => {
                return fault(
                    found,
                    format!("expected a name, a text in quotes or an operator, but found `{found}`"),
                );
            }
        };
        fault(found, why)
    }
}

/// Whether a name and what comes `after` it are like `r"\d+"` or `REGEXP('\d+')`.
fn is_regex(name: &str, after: &str) -> bool {
    let is_called = after.starts_with('(') && name.to_lowercase().starts_with("regex");
    is_called || name == "r" && after.starts_with(['"', '\''])
}

/// The `{2}`, `{2,5}` or `{2,}` that `text` starts with, and its length.
fn bounds(text: &str) -> Option<(Lexeme<'static>, usize)> {
    let after = text.strip_prefix('{')?;
    let inside = &after[..after.find(|c: char| !c.is_ascii_digit() && c != ',' && c != ' ')?];
    after[inside.len()..].strip_prefix('}')?;
    let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
    let max = if max.trim().is_empty() { None } else { Some(max.trim().parse().ok()?) };
    Some((Lexeme::Bounds(min.trim().parse().ok()?, max), inside.len() + 2))
}
