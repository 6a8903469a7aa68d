//! Flat lines and tree lines.
//!
//! A line is a label, a state, a child structure and perhaps a weight. In three dimensions, these say the same, but for
//! the flat line's leaving the head open:
//!
//! ```text
//! W t X Y Z @ 0.5          flat: one column for each dimension
//! W t X(~,Y(Z)) @ 0.5      threaded
//! W t (X Y* Z) @ 0.5       in brackets
//! ```
//!
//! Each becomes the names `X`, `Y`, `Z` and a topology that links them. What the names mean is decided later.

use std::{ops::Range, sync::Arc};

use super::{
    advice::{self, ARROWS},
    header::AutHeader,
    tokens::{TokenRow, is_column, is_in_brackets, split_weight, unquote},
};
use crate::{
    Map, Notation, Result,
    automaton::{AutLine, AutNameId, ChildStructure, LineForm, LineListing, NamedNode, TopologyNode},
    limits::{Budget, Pace},
    text::{Report, Source},
    tree::{Scanner, WrittenNode, assemble, meaning_of_slots, seems_to_list_children},
    weight::Weight,
};

/// What textbooks and other tools write for the empty word.
pub(super) const EPSILONS: [&str; 6] = ["ε", "ϵ", "λ", "epsilon", "<eps>", "''"];

/// The lines that are well formed. The others are in the report.
pub(super) fn read<'a>(
    source: &'a Arc<Source>,
    header: &'a AutHeader<'a>,
    rows: impl Iterator<Item = TokenRow<'a>>,
    report: &mut Report,
    budget: &Budget,
) -> Result<LineListing> {
    let mut rows = rows.peekable();
    if rows.peek().is_none() {
        let end = source.text().trim_end().len();
        let why = "expected a line `label state children`, but the automaton has none";
        report.error(source.place_at(end..end), why);
    }
    let listing = LineListing::new(source, header.dimension, header.empty_name);
    let mut reader = AutLineReader {
        source,
        header,
        report,
        listing,
        plain_names: Map::default(),
        line_start: 0,
        topology: Vec::new(),
        nodes: Vec::new(),
    };
    let mut pace = Pace::new(budget);
    for row in rows {
        pace.step(|| reader.listing.bytes())?;
        if let Ok(line) = reader.line(row) {
            reader.listing.add_line(line);
        }
    }
    Ok(reader.listing)
}

/// The error is in the report.
struct InReport;

struct AutLineReader<'r, 'm> {
    source: &'r Arc<Source>,
    header: &'r AutHeader<'r>,
    report: &'m mut Report,
    listing: LineListing,
    /// The tokens so far that caused no warning, so that each is checked once.
    plain_names: Map<&'r str, AutNameId>,
    /// Where the current line begins in the source.
    line_start: usize,
    /// The current line's child structure. These are kept to save an allocation for each line.
    topology: Vec<TopologyNode>,
    nodes: Vec<NamedNode>,
}

impl<'r> AutLineReader<'r, '_> {
    fn line(&mut self, mut row: TokenRow<'r>) -> Result<AutLine, InReport> {
        self.drop_comment(&mut row);
        let bytes = self.bytes(row.text_from(0));
        self.line_start = bytes.start;
        let (body, weight) = split_weight(&row.tokens);
        let weight = weight.map(|text| Weight::parse(text).map_err(|why| self.error(text, why)));
        row.tokens.truncate(body.len());
        let [label, state, _, ..] = row.tokens[..] else {
            let fix = advice::for_short_line(&row.tokens);
            let why = format!("expected a label, a state, and then children or `~`{fix}");
            return Err(self.error(row.text_from(0), why));
        };
        if let Some(error) = self.missing_state(&row) {
            return Err(error);
        }
        if ARROWS.contains(&state) {
            self.warn(
                state,
                "this arrow is taken for a state: a line is `label state children`, with no arrow",
            );
        }
        let structure = self.structure(&row);
        Ok(AutLine {
            label: self.name(label)?,
            state: self.name(state)?,
            structure: structure?,
            weight: weight.transpose()?.unwrap_or(Weight::ONE),
            body_end: self.bytes(row.text_from(0)).end,
            bytes,
        })
    }

    /// The error for a line such as `S (X a X*)`, whose brackets begin too early.
    fn missing_state(&mut self, row: &TokenRow<'r>) -> Option<InReport> {
        let first = row.tokens[..2].iter().position(|token| token.len() > 1 && token.starts_with('('))?;
        let mut scanner = Scanner::new(self.source, row.text_from(first));
        let is_one_tree = scanner.brackets(false).is_ok() && scanner.rest.is_empty();
        let why = "expected a label and a state before the children, as in `S S (X a X*)`";
        (is_one_tree && !self.is_flat(&row.tokens[2..])).then(|| self.error(row.text_from(first), why))
    }

    /// A `#` after the children begins a comment, unless it is needed to fill a flat line.
    fn drop_comment(&mut self, row: &mut TokenRow<'_>) {
        let kept = row.uncommented(3).len();
        let body = split_weight(&row.tokens).0;
        if kept >= body.len() || !self.is_flat(&body[2..]) {
            row.tokens.truncate(kept);
        } else if kept + 1 < body.len() {
            let why =
                "this `#` is taken for a child, not a comment; quote it, or give the comment its own line";
            self.warn(body[kept], why);
        }
    }

    fn is_flat(&self, columns: &[&str]) -> bool {
        columns.len() == self.header.dimension && columns.iter().all(|column| is_column(column))
    }

    fn is_absent(&self, column: &str) -> bool {
        column == "~" || Some(column) == self.header.empty_name
    }

    fn structure(&mut self, row: &TokenRow<'r>) -> Result<Option<ChildStructure>, InReport> {
        match &row.tokens[2..] {
            [column] if self.is_absent(column) => Ok(None),
            [empty @ "()"] => {
                Err(self.error(empty, "expected `~` for no children, or `\"\"` for the empty word"))
            }
            columns if self.is_flat(columns) => self.flat(columns),
            _ => self.tree(row).map(Some),
        }
    }

    fn flat(&mut self, columns: &[&'r str]) -> Result<Option<ChildStructure>, InReport> {
        let (present, absent) =
            columns.split_at(columns.iter().take_while(|column| !self.is_absent(column)).count());
        if let Some(orphan) = absent.iter().find(|column| !self.is_absent(column)) {
            let why = format!("`{orphan}` hangs from an absent node: expected `{}`", absent[0]);
            return Err(self.error(orphan, why));
        }
        if present.is_empty() {
            return Ok(None);
        }
        let first_node = self.add_nodes(present.iter().copied())?;
        if let Some(last) = columns.last().filter(|last| last.contains('.') && last.parse::<f64>().is_ok()) {
            self.warn(last, "this number is taken for a child; quote it, or put `@` before a weight");
        }
        // Each column is the successor of the one before, one dimension lower.
        let link = |node: usize| node.checked_sub(1).map(|before| (before, columns.len() - node));
        self.topology.clear();
        self.topology.extend((0..present.len()).map(|node| TopologyNode { parent: link(node), spine: 0 }));
        self.topology[0].spine = usize::from(columns.len() == 3 && present.len() > 1);
        let topology = self.listing.add_topology(&self.topology);
        let second_head = (columns.len() == 3 && present.len() == 3).then(|| {
            self.topology[1].spine = 1;
            self.listing.add_topology(&self.topology)
        });
        Ok(Some(ChildStructure { topology, second_head, form: LineForm::Flat, first_node }))
    }

    fn tree(&mut self, row: &TokenRow<'r>) -> Result<ChildStructure, InReport> {
        let form = if is_in_brackets(self.source, row.text_from(2)) {
            LineForm::Brackets
        } else {
            LineForm::Threaded
        };
        let nodes = self.scan(row, form)?;
        self.topology.clear();
        self.topology.extend(nodes.iter().map(|node| TopologyNode {
            parent: node.parent.map(|(parent, slot)| (parent, slot + 1)),
            spine: node.spine_length(),
        }));
        // A topology that is known has been checked.
        let known = self
            .listing
            .find_topology(&self.topology)
            .filter(|_| !nodes.iter().any(WrittenNode::has_heights));
        let topology = match known {
            Some(topology) => topology,
            None => self.check(&nodes, form).map(|()| self.listing.add_topology(&self.topology))?,
        };
        if form == LineForm::Brackets {
            self.warn_of_threaded_habits(&nodes);
        }
        let first_node = self.add_nodes(nodes.iter().map(|node| node.token))?;
        Ok(ChildStructure { topology, second_head: None, form, first_node })
    }

    /// `(X a, b)` and `(X a S(b c))` are well formed, but hardly what is meant.
    fn warn_of_threaded_habits(&mut self, nodes: &[WrittenNode<'_>]) {
        let tokens = || nodes.iter().map(|node| node.token);
        if let Some(token) = tokens().find(|token| token.len() > 1 && token.ends_with(',')) {
            self.warn(
                token,
                "this comma is part of the name; in brackets, only spaces separate the children",
            );
        }
        let touches_bracket = |token: &str| self.source.text()[self.bytes(token).end..].starts_with('(');
        if let Some(leaf) = nodes.iter().find(|node| node.slots < 2 && touches_bracket(node.token)) {
            let name = leaf.token;
            let why =
                format!("`{name}` is a leaf here; a parent goes inside its bracket, as in `({name} a b)`");
            self.warn(name, &why);
        }
    }

    /// The nodes of a tree line, in threaded order.
    fn scan(&mut self, row: &TokenRow<'r>, form: LineForm) -> Result<Vec<WrittenNode<'r>>, InReport> {
        let dimension = self.header.dimension;
        let columns = &row.tokens[2..];
        let mut scanner = Scanner::within_line(self.source, row.text_from(2));
        let scanned =
            if form == LineForm::Brackets { scanner.brackets(dimension == 2) } else { scanner.tree() };
        match scanned {
            Ok(nodes) if scanner.rest.is_empty() => Ok(nodes),
            _ if columns.len() > 1 && columns.iter().all(|column| is_column(column)) => {
                let found = columns.len();
                let fix = advice::for_columns(row, dimension);
                let why =
                    format!("expected {dimension} child columns or one tree, but found {found} columns{fix}");
                Err(self.error(row.text_from(2), why))
            }
            Ok(_) => {
                let rest = scanner.rest.trim_start();
                let fix = advice::for_rest(row.text_from(2), rest);
                Err(self.error(rest, format!("expected `@ weight` or the end of the line{fix}")))
            }
            Err(error) => {
                self.report.add(error);
                Err(InReport)
            }
        }
    }

    fn check(&mut self, nodes: &[WrittenNode<'_>], form: LineForm) -> Result<(), InReport> {
        let dimension = self.header.dimension;
        let notation = if form == LineForm::Brackets { Notation::Brackets } else { Notation::Threaded };
        let tree =
            assemble(self.source, nodes, notation, dimension, dimension, self.report).ok_or(InReport)?;
        let Some(deep) = tree.nodes().find_map(|node| node.successor(dimension)) else { return Ok(()) };
        let rule = format!("a node gets its {dimension}-successor from the line that it takes");
        let why = match form {
            LineForm::Brackets if dimension == 2 => {
                format!(
                    "in two dimensions brackets do not nest: {rule}. For a tree of children, the dimension is 3"
                )
            }
            LineForm::Brackets => format!("this needs a dimension above {dimension}: {rule}"),
            _ if seems_to_list_children(nodes) => {
                format!("expected `~`: {rule}; {}", meaning_of_slots(nodes, dimension))
            }
            _ => format!("expected `~`: {rule}"),
        };
        Err(self.error(nodes[deep.index()].token, why))
    }

    /// Adds a child structure's names to the listing, and gives the index of the first.
    fn add_nodes(&mut self, tokens: impl Iterator<Item = &'r str>) -> Result<u32, InReport> {
        self.nodes.clear();
        for token in tokens {
            let name = self.name(token)?;
            let start = (self.bytes(token).start - self.line_start) as u32;
            let bytes = start..start.saturating_add(token.len() as u32);
            self.nodes.push(NamedNode { name, quoted: token.starts_with('"'), bytes });
        }
        Ok(self.listing.add_nodes(&self.nodes))
    }

    /// The number of a token's text, without its quotes.
    fn name(&mut self, token: &'r str) -> Result<AutNameId, InReport> {
        if let Some(&known) = self.plain_names.get(token) {
            return Ok(known);
        }
        let (text, quoted) = unquote(token);
        if !quoted && token.starts_with('"') {
            return Err(self.error(token, "expected a closing `\"` at the end of this name"));
        }
        if !quoted && token.len() > 3 && token.starts_with('“') {
            return Err(self.error(token, "these quotes are curly; expected straight ones, `\"`"));
        }
        let name = self.listing.add_name(&text);
        if token.len() > 2 && token.starts_with('\'') && token.ends_with('\'') {
            self.warn(token, "single quotes are part of the name; a terminal is bare, or in double quotes");
        } else if EPSILONS.contains(&token) {
            let why = format!(
                "`{token}` is a name like any other; the empty word is `\"\"`. If the name is meant, quote it"
            );
            self.warn(token, &why);
        } else {
            self.plain_names.insert(token, name);
        }
        Ok(name)
    }

    fn bytes(&self, text: &str) -> Range<usize> {
        let start = self.source.offset_of(text);
        start..start + text.len()
    }

    fn warn(&mut self, at: &str, why: &str) {
        self.report.warning(self.source.place(at), why);
    }

    fn error(&mut self, at: &str, why: impl Into<String>) -> InReport {
        self.report.error(self.source.place(at), why);
        InReport
    }
}
