//! The syntax that the notations share: labels, spine lengths, heights and slots.
//!
//! The text `S[1](~, a(b))` is cut into a flat list of nodes. What the slots mean is left to `assemble`.
//!
//! ```text
//! node   label   spine   slots   fills
//! 0      S       1       2
//! 1      a               1       slot 1 of node 0, since `~` leaves slot 0 empty
//! 2      b               0       slot 0 of node 1
//! ```

use std::{borrow::Cow, sync::Arc};

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{is_not, tag, take_while1},
    character::complete::digit1,
    combinator::recognize,
    multi::many0_count,
    sequence::delimited,
};

use crate::text::{Diagnostic, Source};

/// Whether a label can hold this character without quotes.
pub(super) fn is_plain(character: char) -> bool {
    !character.is_whitespace() && !matches!(character, '(' | ')' | ',' | '~' | '[' | ']' | '<' | '>' | '"')
}

/// A label in quotes, on one line. A backslash before anything but a quote or a backslash stands for itself.
pub(crate) fn quoted(input: &str) -> IResult<&str, Cow<'_, str>> {
    let body = recognize(many0_count(alt((is_not("\"\\\n"), tag("\\\""), tag("\\\\"), tag("\\")))));
    let unescape =
        |body: &str| body.split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\");
    delimited(tag("\""), body, tag("\""))
        .map(|body: &str| if body.contains('\\') { unescape(body).into() } else { body.into() })
        .parse(input)
}

fn label(input: &str) -> IResult<&str, Cow<'_, str>> {
    alt((quoted, alt((take_while1(is_plain), tag("["), tag("]"))).map(Cow::from))).parse(input)
}

/// A node as the text has it, before its slots are known to stand for dimensions.
pub(crate) struct WrittenNode<'a> {
    pub label: Cow<'a, str>,
    /// The label's own text, with any quotes.
    pub token: &'a str,
    pub(super) spine: Option<Number<'a>>,
    /// Where in the sentence it stands, if it is a word of a treebank's tree.
    pub(super) position: Option<usize>,
    pub(super) heights: Vec<Number<'a>>,
    /// Whose slot it fills, and which, counted from 0.
    pub parent: Option<(usize, usize)>,
    /// How many slots it lists.
    pub slots: usize,
}

impl<'a> WrittenNode<'a> {
    pub(super) fn new(label: Cow<'a, str>, token: &'a str) -> Self {
        Self { label, token, spine: None, position: None, heights: Vec::new(), parent: None, slots: 0 }
    }

    pub fn spine_length(&self) -> usize {
        self.spine.map_or(0, |(length, _)| length)
    }

    pub fn has_heights(&self) -> bool {
        !self.heights.is_empty()
    }
}

/// A number and its text. One too large to hold is `usize::MAX`.
pub(super) type Number<'a> = (usize, &'a str);

pub(super) type ScanResult<T> = Result<T, Diagnostic>;

/// Reads trees off the front of a slice of a source.
pub(crate) struct Scanner<'a> {
    source: &'a Arc<Source>,
    /// Begins right after the last token read.
    pub rest: &'a str,
    /// Whether a tree must end on the line where it begins.
    pub(super) is_one_line: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Arc<Source>, text: &'a str) -> Self {
        Self { source, rest: text, is_one_line: false }
    }

    /// For `text` that is the end of one line.
    pub fn within_line(source: &'a Arc<Source>, text: &'a str) -> Self {
        Self { is_one_line: true, ..Self::new(source, text) }
    }

    /// One tree's nodes, in the order written.
    pub fn tree(&mut self) -> ScanResult<Vec<WrittenNode<'a>>> {
        let mut nodes = vec![self.node(None)?];
        let mut open = Vec::from_iter(self.eat('(').then_some(0));
        while let Some(&parent) = open.last() {
            let slot = nodes[parent].slots;
            nodes[parent].slots += 1;
            if !self.eat('~') {
                nodes.push(self.node(Some((parent, slot)))?);
                if self.eat('(') {
                    open.push(nodes.len() - 1);
                    continue;
                }
            }
            while let Some(&node) = open.last().filter(|_| !self.eat(',')) {
                if !self.eat(')') {
                    return Err(self.unclosed_slots(nodes[node].token));
                }
                open.pop();
            }
        }
        Ok(nodes)
    }

    fn unclosed_slots(&self, owner: &str) -> Diagnostic {
        let is_listing_children = self.rest.starts_with(' ') && self.rest[1..].starts_with(is_plain);
        let fix = if is_listing_children {
            format!(" (a parent and its children are written `({owner} a b)`)")
        } else {
            String::new()
        };
        self.expected(&format!("`,` or the `)` that closes `{owner}(`{fix}"))
    }

    /// The text from the next token on, past white space and comment lines.
    pub(super) fn ahead(&self) -> &'a str {
        let whole = self.source.text();
        let before = &whole[..self.rest.as_ptr() as usize - whole.as_ptr() as usize];
        let mut line_start = before.is_empty() || before.ends_with('\n');
        let mut text = self.rest;
        loop {
            let token = text.trim_start();
            line_start |= text[..text.len() - token.len()].contains('\n');
            if !(line_start && token.starts_with('#')) {
                return token;
            }
            text = &token[token.find('\n').unwrap_or(token.len())..];
        }
    }

    /// An error at the next token, or at the end of the line if that comes first.
    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let ahead =
            self.rest.trim_start_matches(|character: char| character.is_whitespace() && character != '\n');
        let (length, found) = match ahead.chars().next() {
            None | Some('\n') => (0, "the end of the line".to_owned()),
            Some(character) => (character.len_utf8(), format!("`{character}`")),
        };
        Diagnostic::error(self.source.place(&ahead[..length]), format!("expected {what}, but found {found}"))
    }

    pub(super) fn error(&self, at: &str, why: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source.place(at), why)
    }

    pub(super) fn eat(&mut self, mark: char) -> bool {
        self.ahead().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn node(&mut self, parent: Option<(usize, usize)>) -> ScanResult<WrittenNode<'a>> {
        let ahead = self.ahead();
        let Ok((rest, label)) = label(ahead) else {
            return Err(if ahead.starts_with('"') {
                Diagnostic::error(self.source.place(&ahead[..1]), "expected a closing `\"` on this line")
            } else {
                self.expected(match parent {
                    Some(_) if ahead.starts_with('(') => "a label or `~` (slots and brackets do not mix)",
                    Some(_) => "a label or `~`",
                    None => "a label",
                })
            });
        };
        self.rest = rest;
        let token = &ahead[..ahead.len() - rest.len()];
        Ok(WrittenNode {
            spine: self.spine()?,
            heights: self.heights()?,
            parent,
            ..WrittenNode::new(label, token)
        })
    }

    fn spine(&mut self) -> ScanResult<Option<Number<'a>>> {
        let before = self.rest;
        if !self.eat('[') {
            return Ok(None);
        }
        let length = self.number("a spine length");
        match length.and_then(|length| if self.eat(']') { Ok(length) } else { Err(self.expected("`]`")) }) {
            // A `[` that stands apart may be the label of the next tree.
            Err(_) if !before.starts_with('[') => {
                self.rest = before;
                Ok(None)
            }
            length => length.map(Some),
        }
    }

    fn heights(&mut self) -> ScanResult<Vec<Number<'a>>> {
        let mut heights = Vec::new();
        while self.eat(if heights.is_empty() { '<' } else { ',' }) {
            heights.push(self.number("a height")?);
        }
        if heights.is_empty() || self.eat('>') { Ok(heights) } else { Err(self.expected("`,` or `>`")) }
    }

    fn number(&mut self, what: &str) -> ScanResult<Number<'a>> {
        let (rest, digits) = digit1::<_, ()>(self.ahead()).map_err(|_| self.expected(what))?;
        self.rest = rest;
        Ok((digits.parse().unwrap_or(usize::MAX), digits))
    }
}
