//! Reads trees that are written in brackets.
//!
//! `(X a (S b X* c))` is `X[2](~,a[1](S(~,b[1](X(c)))))`. The first name in a pair of brackets is the parent of the
//! rest. The star marks the foot, and the spine lengths follow from the way to it: `S` is the second of its siblings,
//! `X*` the second of its own, and it lies two steps below the root.

use std::borrow::Cow;

use super::syntax::{ScanResult, Scanner, WrittenNode, quoted};
use crate::text::Diagnostic;

/// Whether a label can hold this character without quotes.
pub(super) fn is_plain_in_brackets(character: char) -> bool {
    !character.is_whitespace() && !"(){}\"".contains(character)
}

/// What may follow a label.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeMarks<'a> {
    is_foot: bool,
    is_head: bool,
    /// The digits of `[n]`.
    spine: Option<&'a str>,
}

/// Splits the marks off the end of `text`, but leaves at least `kept` bytes.
pub(super) fn split_marks(mut text: &str, kept: usize) -> (&str, NodeMarks<'_>) {
    let mut marks = NodeMarks::default();
    loop {
        let strip = |mark: char| text.strip_suffix(mark).filter(|rest| rest.len() >= kept);
        let is_spine = |(rest, digits): &(&str, &str)| {
            rest.len() >= kept && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
        };
        let spine = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).filter(is_spine);
        if let Some(rest) = strip('*').filter(|_| !marks.is_foot) {
            marks.is_foot = true;
            text = rest;
        } else if let Some(rest) = strip('^').filter(|_| !marks.is_head) {
            marks.is_head = true;
            text = rest;
        } else if let Some((rest, digits)) = spine.filter(|_| marks.spine.is_none()) {
            marks.spine = Some(digits);
            text = rest;
        } else {
            return (text, marks);
        }
    }
}

/// A bracket or a brace that is still open.
struct OpenGroup<'a> {
    opener: &'a str,
    /// The node whose successors it holds, if they have one.
    owner: Option<usize>,
    /// In which dimension the first of them is the owner's successor.
    dimension: usize,
    /// The latest of them.
    last: Option<usize>,
}

/// Where a node stands in its 2-d tree.
#[derive(Clone, Copy)]
struct NodePlace {
    root: usize,
    parent: Option<usize>,
    first_sibling: usize,
    siblings_before: usize,
    depth: usize,
}

struct MarkedBracketReader<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    nodes: Vec<WrittenNode<'a>>,
    places: Vec<NodePlace>,
    marks: Vec<NodeMarks<'a>>,
    open: Vec<OpenGroup<'a>>,
    /// The node that a brace would belong to.
    latest: Option<usize>,
}

impl<'a> Scanner<'a> {
    /// One tree's nodes, in threaded order. If `is_string`, the outermost brackets hold siblings without a parent.
    pub fn brackets(&mut self, is_string: bool) -> ScanResult<Vec<WrittenNode<'a>>> {
        let mut reader = MarkedBracketReader {
            scanner: self,
            nodes: Vec::new(),
            places: Vec::new(),
            marks: Vec::new(),
            open: Vec::new(),
            latest: None,
        };
        reader.token(is_string)?;
        while !reader.open.is_empty() || reader.latest.is_some() && reader.scanner.ahead().starts_with('{') {
            reader.token(false)?;
        }
        reader.follow_marks()?;
        Ok(in_threaded_order(reader.nodes))
    }
}

impl<'a> MarkedBracketReader<'_, 'a> {
    fn token(&mut self, is_string: bool) -> ScanResult<()> {
        let ahead = self.scanner.ahead();
        match (ahead.chars().next(), self.open.last()) {
            (Some('('), _) => self.open_bracket(&ahead[..1], is_string),
            (Some('{'), _) => self.open_brace(&ahead[..1]),
            (Some(')' | '}'), Some(_)) => self.close(&ahead[..1]),
            (None, Some(group)) => {
                let limit =
                    if self.scanner.is_one_line { "; the whole tree must be on one line" } else { "" };
                Err(self.error(group.opener, format!("this `{}` is never closed{limit}", group.opener)))
            }
            _ => self.node().map(drop),
        }
    }

    fn open_bracket(&mut self, opener: &'a str, is_string: bool) -> ScanResult<()> {
        self.scanner.eat('(');
        let has_no_parent =
            self.nodes.is_empty() && self.open.is_empty() && (self.scanner.eat('~') || is_string);
        let owner = if has_no_parent { None } else { Some(self.node()?) };
        if let Some(owner) = owner {
            self.nodes[owner].slots = 2;
        }
        self.open.push(OpenGroup { opener, owner, dimension: 2, last: None });
        Ok(())
    }

    fn open_brace(&mut self, opener: &'a str) -> ScanResult<()> {
        let Some(owner) = self.latest.take() else {
            return Err(self.error(opener, "a `{` belongs right after a label; quote it if it is one itself"));
        };
        self.scanner.eat('{');
        let ahead = self.scanner.ahead();
        let digits = &ahead[..ahead.bytes().take_while(u8::is_ascii_digit).count()];
        let mut dimension = 3;
        if let Some(rest) = ahead[digits.len()..].strip_prefix(':').filter(|_| !digits.is_empty()) {
            self.scanner.rest = rest;
            dimension = digits.parse().unwrap_or(usize::MAX);
        }
        if dimension < 3 {
            return Err(self.error(digits, "expected a dimension of at least 3: brackets give the first two"));
        }
        self.open.push(OpenGroup { opener, owner: Some(owner), dimension, last: None });
        Ok(())
    }

    fn close(&mut self, closer: &'a str) -> ScanResult<()> {
        let Some(group) = self.open.pop() else { return Ok(()) };
        let is_brace = group.opener == "{";
        let wanted = if is_brace { '}' } else { ')' };
        if group.last.is_none() && (is_brace || group.owner.is_none()) {
            return Err(self.scanner.expected("a label"));
        }
        if !self.scanner.eat(wanted) {
            return Err(self.error(closer, format!("expected `{wanted}`, but found `{closer}`")));
        }
        self.latest = group.owner.filter(|_| is_brace);
        Ok(())
    }

    /// Reads a label with its marks, and adds it to the innermost group.
    fn node(&mut self) -> ScanResult<usize> {
        let (token, label, marks) = self.label()?;
        let index = self.nodes.len();
        let mut place =
            NodePlace { root: index, parent: None, first_sibling: index, siblings_before: 0, depth: 0 };
        let mut predecessor = None;
        if let Some(group) = self.open.last_mut() {
            match (group.last.replace(index), group.owner) {
                (Some(_), _) if group.dimension > 2 => {
                    return Err(
                        self.error(token, "expected `}`: braces hold one tree, as in `S{(X a X* b)}`")
                    );
                }
                (Some(before), _) => {
                    predecessor = Some((before, 0));
                    place = NodePlace {
                        siblings_before: self.places[before].siblings_before + 1,
                        ..self.places[before]
                    };
                }
                (None, Some(owner)) => {
                    predecessor = Some((owner, group.dimension - 1));
                    if group.dimension == 2 {
                        let above = self.places[owner];
                        place = NodePlace {
                            root: above.root,
                            parent: Some(owner),
                            depth: above.depth + 1,
                            ..place
                        };
                    }
                }
                (None, None) => {}
            }
        }
        if let Some((before, slot)) = predecessor {
            self.nodes[before].slots = self.nodes[before].slots.max(slot + 1);
        }
        let spine = marks.spine.map(|digits| (digits.parse().unwrap_or(usize::MAX), digits));
        self.nodes.push(WrittenNode { spine, parent: predecessor, ..WrittenNode::new(label, token) });
        self.places.push(place);
        self.marks.push(marks);
        self.latest = Some(index);
        Ok(index)
    }

    /// The label's own text, what that stands for, and its marks.
    fn label(&mut self) -> ScanResult<(&'a str, Cow<'a, str>, NodeMarks<'a>)> {
        let ahead = self.scanner.ahead();
        let plain_run =
            |text: &'a str| &text[..text.find(|it| !is_plain_in_brackets(it)).unwrap_or(text.len())];
        if ahead.starts_with('"') {
            let Ok((rest, label)) = quoted(ahead) else {
                return Err(self.error(&ahead[..1], "expected a closing `\"` on this line"));
            };
            let after = plain_run(rest);
            let (stray, marks) = split_marks(after, 0);
            if !stray.is_empty() {
                return Err(self.error(stray, "expected a space after the closing `\"`"));
            }
            self.scanner.rest = &rest[after.len()..];
            return Ok((&ahead[..ahead.len() - rest.len()], label, marks));
        }
        let run = plain_run(ahead);
        let (token, marks) = split_marks(run, 1);
        match token {
            "" if ahead.starts_with('(') => Err(self.scanner.expected("the parent's label, as in `(S a b)`")),
            "" => Err(self.scanner.expected("a label")),
            "~" => {
                Err(self.error(token, "brackets need no `~` for what is absent; the empty word is `\"\"`"))
            }
            _ if ahead[run.len()..].starts_with('"') => {
                Err(self.error(run, "a label with a `\"` must be in quotes"))
            }
            _ => {
                self.scanner.rest = &ahead[run.len()..];
                Ok((token, token.into(), marks))
            }
        }
    }

    /// Sets the spine lengths that the feet and heads of each 2-d tree call for.
    fn follow_marks(&mut self) -> ScanResult<()> {
        let feet = self.marked(|marks| marks.is_foot, "foot")?;
        let heads = self.marked(|marks| marks.is_head, "head")?;
        if let Some(parent) =
            self.places.iter().filter_map(|place| place.parent).find(|&node| self.marks[node].is_foot)
        {
            return Err(
                self.error(self.nodes[parent].token, "the foot `*` is a leaf, but this node has children")
            );
        }
        // A root with siblings is the start of a string, and its spine length counts along that.
        let is_string = self.nodes.iter().any(|node| node.parent == Some((0, 0)));
        for root in 0..self.nodes.len() {
            let Some(end) = feet[root].or(heads[root]) else { continue };
            let head = heads[root].unwrap_or(end);
            let path_to_root: Vec<_> =
                std::iter::successors(Some(end), |&node| self.places[node].parent).collect();
            if !path_to_root.contains(&head) {
                return Err(
                    self.error(self.nodes[head].token, "the head `^` must lie on the way to the foot `*`")
                );
            }
            for node in path_to_root {
                let NodePlace { parent, first_sibling, siblings_before, .. } = self.places[node];
                let is_root = parent.is_none() && !(root == 0 && is_string);
                self.set_spine(
                    first_sibling,
                    if is_root { self.places[head].depth } else { siblings_before },
                )?;
            }
        }
        Ok(())
    }

    /// For each root of a 2-d tree, its one node that has a certain mark.
    fn marked(
        &self,
        has_mark: impl Fn(&NodeMarks<'_>) -> bool,
        what: &str,
    ) -> ScanResult<Vec<Option<usize>>> {
        let mut marked = vec![None; self.nodes.len()];
        for node in (0..self.nodes.len()).filter(|&node| has_mark(&self.marks[node])) {
            let token = self.nodes[node].token;
            if let Some(first) = marked[self.places[node].root].replace(node) {
                let first = self.nodes[first].token;
                return Err(
                    self.error(token, format!("a tree has only one {what}, and `{first}` is marked as that"))
                );
            }
        }
        Ok(marked)
    }

    fn set_spine(&mut self, node: usize, length: usize) -> ScanResult<()> {
        let token = self.nodes[node].token;
        match *self.nodes[node].spine.get_or_insert((length, token)) {
            (written, _) if written == length => Ok(()),
            (_, digits) => {
                Err(self.error(digits, format!("the marks give `{token}` the spine length {length}")))
            }
        }
    }

    fn error(&self, at: &str, why: impl Into<String>) -> Diagnostic {
        self.scanner.error(at, why)
    }
}

/// The same nodes, each before its successors, and those by rising dimension.
pub(super) fn in_threaded_order(nodes: Vec<WrittenNode<'_>>) -> Vec<WrittenNode<'_>> {
    let links = nodes.iter().enumerate().filter_map(|(index, node)| Some((node.parent?, index)));
    let mut links: Vec<_> = links.collect();
    links.sort_unstable();
    let mut nodes: Vec<_> = nodes.into_iter().map(Some).collect();
    let mut ordered = Vec::with_capacity(nodes.len());
    let mut waiting = vec![(0, None)];
    while let Some((index, parent)) = waiting.pop() {
        let own = &links[links.partition_point(|&((from, _), _)| from < index)..];
        let own = &own[..own.partition_point(|&((from, _), _)| from == index)];
        waiting.extend(own.iter().rev().map(|&((_, slot), next)| (next, Some((ordered.len(), slot)))));
        ordered.extend(nodes[index].take().map(|node| WrittenNode { parent, ..node }));
    }
    ordered
}
