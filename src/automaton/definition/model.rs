//! An automaton whose names have meanings.
//!
//! A name in a child structure means a state if there is one of that name, or else every state that the label of
//! that name has, or else a word. Given the lines `cat Noun ~` and `cat Verb ~`, the name `Noun` lets a node take the
//! first, the name `cat` lets it take either, and `dog` is a word.

use smallvec::SmallVec;

use super::listing::{AutLine, AutNameId, ChildStructure, LineForm, LineId, LineListing, NamedNode};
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
    pub listing: LineListing,
    /// For each state, the first line that has it.
    pub first_lines: Vec<LineId>,
    pub choices: Vec<LineChoice>,
    pub start: LineChoiceId,
    /// At least one.
    pub start_names: Vec<AutNameId>,
    /// Indexed by [`AutNameId`].
    meanings: Vec<NameMeaning>,
    /// For each line, how many lines with children stand above it. Empty if the states serve as local-tree ids.
    local_tree_numbers: Vec<u32>,
}

/// The lines that a node with some name may take. Names that allow the same lines share one choice.
pub(crate) struct LineChoice {
    /// The first name that was resolved to this choice.
    pub name: AutNameId,
    /// The node may take any line that has one of these states. Sorted.
    pub states: SmallVec<[AutStateId; 2]>,
    /// The node may also take no line, and keep the name for its label (axiom A2).
    pub may_stay: bool,
}

#[derive(Clone, Copy, Default)]
struct NameMeaning {
    /// The state that has this name.
    state: Option<AutStateId>,
    /// Its meaning in a child structure or as the start. `None` if it is never used there, or is a word.
    choice: Option<LineChoiceId>,
    /// It is the label of a line with children.
    labels_local_tree: bool,
    /// It is the label of a line without children.
    labels_childless_line: bool,
    /// It is the root of a child structure that is written flat.
    roots_flat_line: bool,
    is_declared_nonterminal: bool,
    is_word_state: bool,
}

/// What a file says of its names, apart from its lines.
#[derive(Default)]
pub(crate) struct Declarations<'a> {
    /// The root may take a line that any of these allows. If there is none, the start is inferred from the lines.
    pub starts: Vec<&'a str>,
    /// Labels that are no words, whatever the lines say.
    pub nonterminals: Vec<&'a str>,
    /// States whose lines without children are words, whatever their labels are in other lines.
    pub word_states: Vec<&'a str>,
}

/// A declared name that no line has.
pub(crate) struct UndefinedName {
    pub name: String,
    pub message: String,
}

impl UndefinedName {
    fn start(listing: &LineListing, name: &str) -> Self {
        let lower_case = name.to_lowercase();
        let mut states = listing.lines.iter().map(|line| listing.text(line.state));
        let near_state = states.find(|state| state.to_lowercase() == lower_case);
        let advice = near_state.map(|state| format!("; is it a typo for `{state}`?")).unwrap_or_default();
        let message = format!("the start name `{name}` is neither a state nor a label{advice}");
        Self { name: name.to_owned(), message }
    }

    fn new(name: &str, expected: &str) -> Self {
        Self { name: name.to_owned(), message: format!("no line has the {expected} `{name}`") }
    }
}

impl Automaton {
    pub fn new(listing: LineListing, declared: &Declarations<'_>) -> Result<Self, UndefinedName> {
        let mut resolver = AutNameResolver::new(&listing);
        resolver.declare(&listing, declared)?;
        let default = [default_start(&listing)];
        let starts = if declared.starts.is_empty() { &default[..] } else { &declared.starts };
        let mut start_names = Vec::new();
        for start in starts {
            let known = listing.find_name(start).filter(|&name| resolver.choice(name).is_some());
            start_names.push(known.ok_or_else(|| UndefinedName::start(&listing, start))?);
        }
        let start = resolver.choice_among(&start_names);
        for node in listing.nodes.iter().filter(|node| !node.quoted) {
            resolver.choice(node.name);
        }
        let AutNameResolver { meanings, first_lines, choices, .. } = resolver;
        let local_tree_numbers = local_tree_numbers(&listing, first_lines.len(), &meanings);

        Ok(Self { listing, first_lines, choices, start, start_names, meanings, local_tree_numbers })
    }

    /// The directives that say what was declared, each as its keyword and its names.
    pub fn directives(&self) -> [(&str, Vec<AutNameId>); 3] {
        let declared = |is_declared: fn(&NameMeaning) -> bool| {
            let names = (0..self.meanings.len()).map(AutNameId::new);
            names.filter(|&name| is_declared(&self.meanings[name])).collect()
        };
        [
            ("%start", self.start_names.clone()),
            ("%nonterminal", declared(|meaning| meaning.is_declared_nonterminal)),
            ("%word", declared(|meaning| meaning.is_word_state)),
        ]
    }

    pub fn dimension(&self) -> usize {
        self.listing.dimension
    }

    /// The levels of the value that a line gives to its node.
    pub fn own_levels(&self) -> usize {
        (self.dimension() - 1).max(1)
    }

    pub fn text(&self, name: AutNameId) -> &str {
        self.listing.text(name)
    }

    pub fn line(&self, line: LineId) -> &AutLine {
        &self.listing.lines[line]
    }

    pub fn label(&self, line: LineId) -> &str {
        self.text(self.line(line).label)
    }

    pub fn state_of(&self, line: LineId) -> AutStateId {
        self.meanings[self.line(line).state].state.expect("every line's state is numbered")
    }

    pub fn state_name_of(&self, line: LineId) -> &str {
        self.text(self.line(line).state)
    }

    pub fn state_name(&self, state: AutStateId) -> &str {
        self.state_name_of(self.first_lines[state])
    }

    pub fn state_names(&self) -> impl Iterator<Item = &str> {
        self.first_lines.iter().map(|&line| self.state_name_of(line))
    }

    pub fn choice_name(&self, choice: LineChoiceId) -> &str {
        self.text(self.choices[choice].name)
    }

    /// What messages and items call the start: the first of its names.
    pub fn start_name(&self) -> &str {
        self.text(self.start_names[0])
    }

    /// The first line that the start name can take.
    pub fn start_line(&self) -> LineId {
        self.first_lines[self.choices[self.start].states[0]]
    }

    /// Whether a node with this label is a word. In one dimension the tree is the string, so every label is.
    pub fn is_terminal(&self, label: AutNameId) -> bool {
        let meaning = &self.meanings[label];
        self.dimension() == 1
            || meaning.choice.is_none() && !meaning.labels_local_tree && !meaning.is_declared_nonterminal
    }

    /// Whether a node that takes this line is a word.
    pub fn is_word_line(&self, line: LineId) -> bool {
        let AutLine { label, state, structure, .. } = *self.line(line);
        self.is_terminal(label) || structure.is_none() && self.meanings[state].is_word_state
    }

    /// What a node of a child structure may take. A word has no choice.
    pub fn choice_of(&self, node: &NamedNode) -> Option<LineChoiceId> {
        self.meanings[node.name].choice.filter(|_| !node.quoted)
    }

    /// For each state, the choices that have it, in order.
    pub fn choices_by_state(&self) -> Groups<LineChoiceId> {
        let pairs = self.choices.iter().enumerate().flat_map(|(index, choice)| {
            choice.states.iter().map(move |state| (state.index(), LineChoiceId::new(index)))
        });
        Groups::new(self.first_lines.len(), pairs)
    }

    /// None for a line without children.
    pub fn local_tree(&self, line: LineId) -> Option<LocalTree<'_>> {
        self.line(line).structure.map(|structure| LocalTree { automaton: self, line, structure })
    }

    /// The [id](LocalTree::id) of a line's local tree. Empty for a line without children.
    pub fn local_tree_id(&self, line: LineId) -> String {
        self.local_tree(line).map(LocalTree::id).unwrap_or_default()
    }

    pub fn local_trees(&self) -> impl Iterator<Item = LocalTree<'_>> {
        self.listing.line_ids().filter_map(|line| self.local_tree(line))
    }
}

/// A line with children. Its nodes are numbered in threaded order.
#[derive(Clone, Copy)]
pub(crate) struct LocalTree<'a> {
    automaton: &'a Automaton,
    pub line: LineId,
    pub structure: ChildStructure,
}

impl<'a> LocalTree<'a> {
    /// The name by which items refer to it.
    pub fn id(self) -> String {
        match self.automaton.local_tree_numbers.get(self.line.index()) {
            Some(number) => number.to_string(),
            None => self.automaton.state_name_of(self.line).to_owned(),
        }
    }

    /// The same line, read with the other head that a flat line allows.
    pub fn with_second_head(self) -> Option<Self> {
        let topology = self.structure.second_head?;
        Some(Self { structure: ChildStructure { topology, ..self.structure }, ..self })
    }

    pub fn topology(self) -> &'a Tree {
        &self.automaton.listing.topologies[self.structure.topology]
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

    /// Whether a node has any successor other than its next sibling.
    pub fn has_children(self, node: usize) -> bool {
        self.topology().at(node).successors().any(|(dimension, _)| dimension > 1)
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

/// Numbers the lines with children. Empty if their states are distinct numbers, which then serve as the ids.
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

struct AutNameResolver {
    meanings: Vec<NameMeaning>,
    first_lines: Vec<LineId>,
    /// For each name, the states of the lines that it labels.
    states_by_label: Groups<AutStateId>,
    /// Each choice's states, and its name if that may stay as a label.
    distinct: Numbered<(SmallVec<[AutStateId; 2]>, Option<AutNameId>)>,
    choices: Vec<LineChoice>,
}

impl AutNameResolver {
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

    fn declare(&mut self, listing: &LineListing, declared: &Declarations<'_>) -> Result<(), UndefinedName> {
        for label in &declared.nonterminals {
            let name =
                listing.find_name(label).filter(|name| !self.states_by_label.of(name.index()).is_empty());
            let name = name.ok_or_else(|| UndefinedName::new(label, "label"))?;
            self.meanings[name].is_declared_nonterminal = true;
        }
        for state in &declared.word_states {
            let name = listing.find_name(state).filter(|&name| self.meanings[name].state.is_some());
            let name = name.ok_or_else(|| UndefinedName::new(state, "state"))?;
            self.meanings[name].is_word_state = true;
        }
        Ok(())
    }

    /// The choice of any line that one of `names` allows. Each of them has its own choice already.
    fn choice_among(&mut self, names: &[AutNameId]) -> LineChoiceId {
        let choices: Vec<_> = names.iter().filter_map(|&name| self.meanings[name].choice).collect();
        if let [only] = choices[..] {
            return only;
        }
        let states = choices.iter().flat_map(|&choice| self.choices[choice].states.iter().copied());
        self.add_choice(LineChoice { name: names[0], states: states.collect(), may_stay: false })
    }

    fn add_choice(&mut self, mut choice: LineChoice) -> LineChoiceId {
        choice.states.sort_unstable();
        choice.states.dedup();
        let key = (choice.states.clone(), choice.may_stay.then_some(choice.name));
        let (number, is_new) = self.distinct.insert_full(key);
        if is_new {
            self.choices.push(choice);
        }
        LineChoiceId::new(number)
    }

    fn choice(&mut self, name: AutNameId) -> Option<LineChoiceId> {
        let meaning = self.meanings[name];
        if meaning.choice.is_some() {
            return meaning.choice;
        }
        let states = match meaning.state {
            Some(state) => SmallVec::from_slice(&[state]),
            None => SmallVec::from_slice(self.states_by_label.of(name.index())),
        };
        if states.is_empty() {
            return None;
        }
        let may_stay = meaning.state.is_none() && meaning.roots_flat_line && !meaning.labels_childless_line;
        self.meanings[name].choice = Some(self.add_choice(LineChoice { name, states, may_stay }));
        self.meanings[name].choice
    }
}
