//! Reads Penn brackets and discbrackets, in which a label is any text between spaces and parentheses.

use std::borrow::Cow;

use super::{
    Style,
    bracket_syntax::in_threaded_order,
    syntax::{ScanResult, Scanner, WrittenNode},
};
use crate::Map;

/// A tree as a treebank writes it. Its words have positions.
pub(super) struct TreebankText<'a> {
    /// In threaded order.
    pub nodes: Vec<WrittenNode<'a>>,
    pub style: Style,
    text: &'a str,
}

/// A phrase whose closing bracket is yet to come.
struct OpenPhrase<'a> {
    opener: &'a str,
    node: usize,
    last_child: Option<usize>,
}

impl<'a> Scanner<'a> {
    pub(super) fn treebank_brackets(&mut self) -> ScanResult<TreebankText<'a>> {
        let start = self.ahead();
        let mut nodes = Vec::new();
        let mut open: Vec<OpenPhrase<'a>> = Vec::new();
        let mut words = 0;
        while nodes.is_empty() || !open.is_empty() {
            let ahead = self.ahead();
            if !open.is_empty() && self.eat(')') {
                open.pop();
                continue;
            }
            let is_phrase = self.eat('(');
            let token = self.treebank_token();
            if token.is_empty() && !is_phrase {
                return Err(match open.last() {
                    Some(phrase) => self.error(phrase.opener, "this `(` is never closed"),
                    None => self.expected("`(`"),
                });
            }
            let index = nodes.len();
            let parent = open.last_mut().map(|phrase| match phrase.last_child.replace(index) {
                Some(before) => (before, 0),
                None => (phrase.node, 1),
            });
            let position = (!is_phrase).then_some(words);
            nodes.push(WrittenNode { parent, position, slots: 2, ..WrittenNode::new(token.into(), token) });
            if is_phrase {
                open.push(OpenPhrase { opener: &ahead[..1], node: index, last_child: None });
            } else {
                words += 1;
            }
        }
        let style = if take_positions(&mut nodes) { Style::Discbracket } else { Style::Penn };
        nodes.iter_mut().for_each(|node| unescape(&mut node.label));
        Ok(TreebankText {
            nodes: in_threaded_order(nodes),
            style,
            text: &start[..start.len() - self.rest.len()],
        })
    }

    fn treebank_token(&mut self) -> &'a str {
        let ahead = self.ahead();
        let length =
            ahead.find(|it: char| it.is_whitespace() || it == '(' || it == ')').unwrap_or(ahead.len());
        self.rest = &ahead[length..];
        &ahead[..length]
    }
}

impl<'a> TreebankText<'a> {
    /// Whether the text has what only the notation with marks would: braces, quotes, no root, or a word that must be a
    /// foot.
    pub fn seems_marked(&self) -> bool {
        let opens_brace = |(at, _): (usize, &str)| {
            self.text[at + 1..]
                .trim_start_matches(|it: char| it.is_ascii_digit() || it == ':')
                .starts_with('(')
        };
        let phrases = || self.nodes.iter().filter(|node| node.position.is_none()).map(|node| node.token);
        let is_sure_foot = |word: &str| {
            let name = word.trim_end_matches('*');
            phrases().any(|label| label == name || label.len() > 1 && label.ends_with('^'))
        };
        self.text.match_indices('{').any(opens_brace)
            || self.text.contains("\"(")
            || self.text.contains("\")\"")
            || self.nodes[0].token == "~"
            || self.words().any(|word| word == "\"\"")
            || self.possible_foot().is_some_and(is_sure_foot)
    }

    /// The one word that ends in a star. A treebank's traces, such as `*T*`, also begin with one.
    pub fn possible_foot(&self) -> Option<&'a str> {
        let mut starred = self.words().filter(|word| word.ends_with('*') && !word.starts_with('*'));
        starred.next().filter(|_| starred.next().is_none() && self.style == Style::Penn)
    }

    fn words(&self) -> impl Iterator<Item = &'a str> {
        self.nodes.iter().filter(|node| node.position.is_some()).map(|node| node.token)
    }
}

/// If the words are `0=is`, `2=rich` and so on, each with a position of its own, takes those off them.
fn take_positions(nodes: &mut [WrittenNode<'_>]) -> bool {
    let mut found = Map::default();
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.position.is_some()) {
        let Some((digits, word)) = node.token.split_once('=') else { return false };
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        let position = digits.parse::<u32>().ok().filter(|&position| is_number && position < u32::MAX);
        let Some(position) = position.filter(|_| !word.is_empty()) else { return false };
        if found.insert(position, (index, word)).is_some() {
            return false;
        }
    }
    // A sentence has a first word.
    if !found.contains_key(&0) {
        return false;
    }
    for (position, (index, word)) in found {
        nodes[index].label = word.into();
        nodes[index].position = Some(position as usize);
    }
    true
}

/// `-LRB-` stays, since the grammars of the Penn Treebank have it for a word and for a tag.
fn unescape(word: &mut Cow<'_, str>) {
    let [left, right] = Style::Discbracket.parentheses();
    if word.contains(left) || word.contains(right) {
        *word = word.replace(left, "(").replace(right, ")").into();
    }
}
