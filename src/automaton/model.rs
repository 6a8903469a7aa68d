//! An automaton whose names have meanings.
//!
//! A name in a child structure means a state if there is one of that name, or else every state that the label of
//! that name has, or else a word. Given the lines `cat Noun ~` and `cat Verb ~`, the name `Noun` lets a node take the
//! first, the name `cat` lets it take either, and `dog` is a word.

use std::fmt;

use smallvec::SmallVec;

use super::listing::{
    AutLine, AutNameId, ChildStructure, LineForm, LineId, LineListing, NamedNode, OutlineId,
};
use crate::{
    Numbered, Tree,
    tables::{Groups, ids},
    text::Place,
};

ids! {
    /// Indexes [`Automaton::first_lines`]. States are numbered in the order of the file.
    AutStateId
    /// Indexes [`Automaton::choices`].
    LineChoiceId
}

pub(crate) struct Automaton {
    pub(super) listing: LineListing,
    /// For each state, the first line that has it.
    pub(super) first_lines: Vec<LineId>,
    pub(super) choices: Vec<LineChoice>,
    pub(super) start: LineChoiceId,
    pub(super) start_name: AutNameId,
    /// For each name.
    meanings: Vec<NameMeaning>,
    /// For each line, how many lines with children stand above it. Empty if the states serve as local-tree ids.
    local_tree_numbers: Vec<u32>,
}

/// What a name lets a node do. Names that allow the same share one.
pub(super) struct LineChoice {
    /// The first name that meant this.
    pub name: AutNameId,
    /// The node may take any line that has one of these states. Sorted.
    pub states: SmallVec<[AutStateId; 2]>,
    /// The node may also take no line, and keep the name for its label (axiom A2).
    pub may_stay: bool,
}

#[derive(Clone, Copy, Default)]
struct NameMeaning {
    /// The state that is called so.
    state: Option<AutStateId>,
    /// What it means where it is used as a name, unless it is never used or is a word.
    choice: Option<LineChoiceId>,
    labels_local_tree: bool,
    labels_childless_line: bool,
    roots_flat_line: bool,
}

/// A start name that is neither a state nor a label.
pub(crate) struct UnknownStart {
    name: String,
    /// A state that differs from it in letter case alone.
    near_state: Option<String>,
}

impl UnknownStart {
    fn new(listing: &LineListing, name: &str) -> Self {
        let lower_case = name.to_lowercase();
        let mut states = listing.lines.iter().map(|line| listing.text(line.state));
        let near_state = states.find(|state| state.to_lowercase() == lower_case);
        Self { name: name.to_owned(), near_state: near_state.map(str::to_owned) }
    }
}

impl fmt::Display for UnknownStart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the start name `{}` is neither a state nor a label", self.name)?;
        self.near_state.as_ref().map_or(Ok(()), |state| write!(f, "; is it a typo for `{state}`?"))
    }
}

impl Automaton {
    pub fn new(listing: LineListing, start: Option<&str>) -> Result<Self, UnknownStart> {
        let start = start.unwrap_or_else(|| default_start(&listing));
        let mut resolver = NameResolver::new(&listing);
        let known = listing.find_name(start).and_then(|name| Some((name, resolver.choice(name)?)));
        let Some((start_name, start)) = known else { return Err(UnknownStart::new(&listing, start)) };
        for node in listing.nodes.iter().filter(|node| !node.quoted) {
            resolver.choice(node.name);
        }
        let NameResolver { meanings, first_lines, choices, .. } = resolver;
        let local_tree_numbers = local_tree_numbers(&listing, first_lines.len(), &meanings);
        Ok(Self { listing, first_lines, choices, start, start_name, meanings, local_tree_numbers })
    }

    pub(super) fn dimension(&self) -> usize {
        self.listing.dimension
    }

    /// The levels of the value that a line gives to its node.
    pub(super) fn own_levels(&self) -> usize {
        (self.dimension() - 1).max(1)
    }

    pub(super) fn text(&self, name: AutNameId) -> &str {
        self.listing.text(name)
    }

    pub(super) fn line(&self, line: LineId) -> &AutLine {
        &self.listing.lines[line]
    }

    pub(super) fn label(&self, line: LineId) -> &str {
        self.text(self.line(line).label)
    }

    pub(super) fn state_of(&self, line: LineId) -> AutStateId {
        self.meanings[self.line(line).state].state.expect("every line's state is numbered")
    }

    pub(super) fn state_name(&self, state: AutStateId) -> &str {
        self.text(self.line(self.first_lines[state]).state)
    }

    /// The first line that the start name can take.
    pub(super) fn start_line(&self) -> LineId {
        self.first_lines[self.choices[self.start].states[0]]
    }

    /// Whether a node with this label is a word. In one dimension the tree is the string, so every label is.
    pub(super) fn is_terminal(&self, label: AutNameId) -> bool {
        let meaning = &self.meanings[label];
        self.dimension() == 1 || meaning.choice.is_none() && !meaning.labels_local_tree
    }

    /// What a node of a child structure may take. A word has no choice.
    pub(super) fn choice_of(&self, node: &NamedNode) -> Option<LineChoiceId> {
        self.meanings[node.name].choice.filter(|_| !node.quoted)
    }

    /// For each state, the choices that have it, in order.
    pub(super) fn choices_by_state(&self) -> Groups<LineChoiceId> {
        let pairs = self.choices.iter().enumerate().flat_map(|(index, choice)| {
            choice.states.iter().map(move |state| (state.index(), LineChoiceId::new(index)))
        });
        Groups::new(self.first_lines.len(), pairs)
    }

    /// None for a line without children.
    pub(super) fn local_tree(&self, line: LineId) -> Option<LocalTree<'_>> {
        self.line(line).structure.map(|structure| LocalTree { automaton: self, line, structure })
    }

    pub(super) fn local_trees(&self) -> impl Iterator<Item = LocalTree<'_>> {
        self.listing.line_ids().filter_map(|line| self.local_tree(line))
    }
}

/// A line with children. Its nodes are numbered in threaded order.
#[derive(Clone, Copy)]
pub(super) struct LocalTree<'a> {
    automaton: &'a Automaton,
    pub line: LineId,
    pub structure: ChildStructure,
}

impl<'a> LocalTree<'a> {
    /// What items call it.
    pub fn id(self) -> String {
        match self.automaton.local_tree_numbers.get(self.line.index()) {
            Some(number) => number.to_string(),
            None => self.automaton.text(self.automaton.line(self.line).state).to_owned(),
        }
    }

    /// The same line, read with the other head that a flat line allows.
    pub fn with_second_head(self) -> Option<Self> {
        let outline: OutlineId = self.structure.second_head?;
        Some(Self { structure: ChildStructure { outline, ..self.structure }, ..self })
    }

    pub fn outline(self) -> &'a Tree {
        &self.automaton.listing.outlines[self.structure.outline]
    }

    pub fn nodes(self) -> &'a [NamedNode] {
        self.automaton.listing.nodes_of(self.structure)
    }

    pub fn name(self, node: usize) -> &'a str {
        self.automaton.text(self.nodes()[node].name)
    }

    pub fn choice(self, node: usize) -> Option<LineChoiceId> {
        self.automaton.choice_of(&self.nodes()[node])
    }

    pub fn place(self, node: usize) -> Place {
        let line_start = self.automaton.line(self.line).bytes.start;
        let bytes = &self.nodes()[node].bytes;
        self.automaton
            .listing
            .source
            .place_at(line_start + bytes.start as usize..line_start + bytes.end as usize)
    }
}

/// `S` if a line with children has that label or state, or else the state of the first line with children.
fn default_start(listing: &LineListing) -> &str {
    let mut parents = listing.lines.iter().filter(|line| line.structure.is_some());
    let is_used = |name: AutNameId| parents.clone().any(|line| line.label == name || line.state == name);
    if listing.find_name("S").is_some_and(is_used) {
        return "S";
    }
    parents.next().or(listing.lines.first()).map_or("S", |line| listing.text(line.state))
}

/// Empty if the lines with children all have different numbers for states.
fn local_tree_numbers(listing: &LineListing, states: usize, meanings: &[NameMeaning]) -> Vec<u32> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let mut seen = vec![false; states];
    let mut is_new = |name: AutNameId| {
        meanings[name.index()].state.is_some_and(|state| !std::mem::replace(&mut seen[state], true))
    };
    let mut parents = listing.lines.iter().filter(|line| line.structure.is_some());
    if parents.all(|line| is_number(listing.text(line.state)) && is_new(line.state)) {
        return Vec::new();
    }
    let mut numbers = Vec::with_capacity(listing.lines.len());
    let mut above = 0;
    for line in &listing.lines {
        numbers.push(above);
        above += u32::from(line.structure.is_some());
    }
    numbers
}

struct NameResolver {
    meanings: Vec<NameMeaning>,
    first_lines: Vec<LineId>,
    /// For each name, the states of the lines that it labels.
    states_by_label: Groups<AutStateId>,
    /// Each choice's states, and its name if that may stay as a label.
    distinct: Numbered<(SmallVec<[AutStateId; 2]>, Option<AutNameId>)>,
    choices: Vec<LineChoice>,
}

impl NameResolver {
    fn new(listing: &LineListing) -> Self {
        let mut meanings = vec![NameMeaning::default(); listing.names.len()];
        let mut first_lines = Vec::new();
        for (id, line) in listing.line_ids().zip(&listing.lines) {
            if meanings[line.state].state.is_none() {
                meanings[line.state].state = Some(AutStateId::new(first_lines.len()));
                first_lines.push(id);
            }
            let Some(structure) = line.structure else {
                meanings[line.label].labels_childless_line = true;
                continue;
            };
            meanings[line.label].labels_local_tree = true;
            let root = &listing.nodes_of(structure)[0];
            meanings[root.name].roots_flat_line |= structure.form == LineForm::Flat && !root.quoted;
        }
        let labelled =
            listing.lines.iter().filter_map(|line| Some((line.label.index(), meanings[line.state].state?)));
        let states_by_label = Groups::new(meanings.len(), labelled);
        Self { meanings, first_lines, states_by_label, distinct: Numbered::default(), choices: Vec::new() }
    }

    fn choice(&mut self, name: AutNameId) -> Option<LineChoiceId> {
        let meaning = self.meanings[name];
        if meaning.choice.is_some() {
            return meaning.choice;
        }
        let mut states = match meaning.state {
            Some(state) => SmallVec::from_slice(&[state]),
            None => SmallVec::from_slice(self.states_by_label.of(name.index())),
        };
        if states.is_empty() {
            return None;
        }
        states.sort_unstable();
        states.dedup();
        let may_stay = meaning.state.is_none() && meaning.roots_flat_line && !meaning.labels_childless_line;
        let (choice, is_new) = self.distinct.insert_full((states.clone(), may_stay.then_some(name)));
        if is_new {
            self.choices.push(LineChoice { name, states, may_stay });
        }
        self.meanings[name].choice = Some(LineChoiceId::new(choice));
        self.meanings[name].choice
    }
}
