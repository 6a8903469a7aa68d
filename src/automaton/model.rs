//! An automaton whose names have meanings.

use std::sync::Arc;

use crate::{
    Map, Numbered, Tree,
    text::{Place, Source},
    weight::Weight,
};

pub(crate) struct Automaton {
    pub source: Arc<Source>,
    pub dimension: usize,
    pub empty_name: Option<String>,
    pub lines: Vec<Line>,
    /// For each line with children, its local-tree id.
    pub ids: Vec<Option<String>>,
    pub states: Numbered<String>,
    /// For each state, the first line that has it.
    pub first_lines: Vec<usize>,
    pub choices: Vec<Choice>,
    /// Indexes `choices`.
    pub start: usize,
    pub start_name: String,
    nonterminals: Numbered<String>,
}

pub(crate) struct Line {
    pub label: String,
    pub state: String,
    pub children: Option<Children>,
    /// If one is written.
    pub weight: Option<Weight>,
    /// The line without its weight.
    pub body: Place,
    /// The line with its weight.
    pub place: Place,
}

/// A child structure. Its tree has the automaton's dimension, but no successor in that dimension.
pub(crate) struct Children {
    pub tree: Tree,
    /// `W -> X(Y, Z)` written flat has Y for its head in `tree`, and here Z, for when Z is left open.
    pub second_head: Option<Tree>,
    /// One for each node; the name's text is the node's label.
    pub names: Vec<Name>,
    pub flat: bool,
}

pub(crate) struct Name {
    /// Indexes [`Automaton::choices`]. A terminal has none.
    pub choice: Option<usize>,
    pub quoted: bool,
    pub place: Place,
}

/// What a name lets a node do. Names that allow the same share one.
pub(crate) struct Choice {
    /// The first name that meant this.
    pub name: String,
    /// The node may take any line that has one of these states. Sorted.
    pub states: Vec<usize>,
    /// The node may also take no line, and keep the name for its label (axiom A2).
    pub may_stay: bool,
}

impl Automaton {
    /// Fails with the start name, if that is neither a state nor a label.
    pub fn new(
        source: &Arc<Source>,
        dimension: usize,
        empty_name: Option<&str>,
        mut lines: Vec<Line>,
        start: Option<&str>,
    ) -> Result<Self, String> {
        let start_name = start.unwrap_or_else(|| default_start(&lines)).to_owned();
        let mut names = Names::new(&lines);
        let Some(start_choice) = names.choice(&start_name) else { return Err(start_name) };
        for Children { tree, names: own, .. } in lines.iter_mut().filter_map(|line| line.children.as_mut()) {
            for (node, name) in tree.nodes().zip(own).filter(|(_, name)| !name.quoted) {
                name.choice = names.choice(node.label());
            }
        }
        let parents = lines.iter().filter(|line| line.children.is_some()).map(|line| line.label.clone());
        Ok(Self {
            source: Arc::clone(source),
            dimension,
            empty_name: empty_name.map(str::to_owned),
            ids: local_tree_ids(&lines),
            states: names.states,
            first_lines: names.first_lines,
            choices: names.choices,
            start: start_choice,
            start_name,
            nonterminals: names.used.into_keys().chain(parents).collect(),
            lines,
        })
    }

    /// In one dimension the tree is the string, so every label is a word.
    pub fn is_terminal(&self, label: &str) -> bool {
        self.dimension == 1 || !self.nonterminals.contains(label)
    }

    /// Indexes `states`.
    pub fn state_of(&self, line: &Line) -> usize {
        self.states.get_index_of(&line.state).expect("every line's state is listed")
    }

    /// The lines that have children, each after its index.
    pub fn local_trees(&self) -> impl Iterator<Item = (usize, &Line, &Children)> {
        self.lines.iter().enumerate().filter_map(|(index, line)| Some((index, line, line.children.as_ref()?)))
    }
}

fn default_start(lines: &[Line]) -> &str {
    let mut local_trees = lines.iter().filter(|line| line.children.is_some());
    if local_trees.clone().any(|line| line.label == "S" || line.state == "S") {
        return "S";
    }
    local_trees.next().or(lines.first()).map_or("S", |line| &line.state)
}

fn local_tree_ids(lines: &[Line]) -> Vec<Option<String>> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let mut seen = Numbered::default();
    let mut local_trees = lines.iter().filter(|line| line.children.is_some());
    let by_state = local_trees.all(|line| is_number(&line.state) && seen.insert(&line.state));
    let mut numbers = (0usize..).map(|number| number.to_string());
    let mut id = |line: &Line| if by_state { Some(line.state.clone()) } else { numbers.next() };
    lines.iter().map(|line| line.children.as_ref().and_then(|_| id(line))).collect()
}

/// Gives names their meanings: a state first, then a label.
struct Names {
    states: Numbered<String>,
    first_lines: Vec<usize>,
    labels: Map<String, LabelUse>,
    used: Map<String, usize>,
    /// Each choice's states, and its name if that may stay as a label.
    meanings: Numbered<(Vec<usize>, Option<String>)>,
    choices: Vec<Choice>,
}

#[derive(Default)]
struct LabelUse {
    states: Vec<usize>,
    has_childless_line: bool,
    roots_flat_line: bool,
}

impl Names {
    fn new(lines: &[Line]) -> Self {
        let (mut states, mut labels) = (Numbered::default(), Map::<_, LabelUse>::default());
        let mut first_lines = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let (state, new) = states.insert_full(line.state.clone());
            first_lines.extend(new.then_some(index));
            let label = labels.entry(line.label.clone()).or_default();
            label.states.push(state);
            label.has_childless_line |= line.children.is_none();
        }
        for children in lines.iter().filter_map(|line| line.children.as_ref()) {
            if let Some(label) = labels.get_mut(children.tree.root().label()) {
                label.roots_flat_line |= children.flat && !children.names[0].quoted;
            }
        }
        Self {
            states,
            first_lines,
            labels,
            used: Map::default(),
            meanings: Numbered::default(),
            choices: Vec::new(),
        }
    }

    fn choice(&mut self, name: &str) -> Option<usize> {
        if let Some(&choice) = self.used.get(name) {
            return Some(choice);
        }
        let (mut states, may_stay) = match self.states.get_index_of(name) {
            Some(state) => (vec![state], false),
            None => {
                let label = self.labels.get(name)?;
                (label.states.clone(), label.roots_flat_line && !label.has_childless_line)
            }
        };
        states.sort_unstable();
        states.dedup();
        let (choice, new) = self.meanings.insert_full((states.clone(), may_stay.then(|| name.to_owned())));
        if new {
            self.choices.push(Choice { name: name.to_owned(), states, may_stay });
        }
        self.used.insert(name.to_owned(), choice);
        Some(choice)
    }
}
