//! Writes a TAG as a 3-d automaton.
//!
//! An elementary tree becomes a local tree, whose nodes name states that stand for features. Where features give a
//! subtree several states, it gets local trees of its own, so that independent choices are not multiplied together.
//!
//! ```text
//! tree often: V { Adv+ V* }      V V.4 V.5(~,Adv[1](V,"often"))     the state V.4 is "an auxiliary tree for V"
//!                                V V.5 ~                            at its root, nothing adjoins,
//!                                V V.5 V.4(~,~)                     or another one does
//! ```
//!
//! A node is written `NAME(next sibling, first child)`, and `[1]` says that the foot is one sibling further on.

use std::fmt::Write;

use super::{
    expansion::{Action, KeptEdge},
    lower::Expanded,
};
use crate::{Numbered, tree::Label, weight::Weight};

/// The label of a node that only groups siblings.
const GROUP: &str = "_";

/// A node of a child structure.
struct ChildNode {
    name: String,
    /// Lies on the path to the foot.
    open: bool,
    /// The state of its children.
    below: Option<usize>,
}

/// Something that stands for a row of siblings.
enum Siblings<'e> {
    Edge(&'e KeptEdge),
    State(usize),
}

enum WritingTask {
    Text(&'static str),
    Node { node: ChildNode, head: usize, siblings: std::vec::IntoIter<ChildNode> },
}

struct AutomatonWriter<'e> {
    expanded: &'e Expanded,
    /// The states that some line names.
    named: Numbered<usize>,
    /// The labels of nodes where nothing adjoins. Each is its own state.
    plain: Numbered<String>,
    text: String,
}

/// `expanded` must have a site at every node.
pub(super) fn write(expanded: &Expanded) -> String {
    let mut writer = AutomatonWriter {
        expanded,
        named: Numbered::default(),
        plain: Numbered::default(),
        text: String::new(),
    };
    let start = writer.state_name(0);
    writer.text = format!("3\n%start {start}\n");
    if expanded.states[0].edges.is_empty() {
        // A start that only leads to itself is how an automaton says that its language is empty.
        writer.text += &format!("{} {start} {start}(~,\"\")\n", writer.label(0));
    }
    let mut next = 0;
    while let Some(&state) = writer.named.get_index(next) {
        expanded.states[state].edges.iter().for_each(|edge| writer.line(state, edge));
        next += 1;
    }
    writer.plain.iter().fold(writer.text, |text, label| text + &format!("{label} {label} ~\n"))
}

impl AutomatonWriter<'_> {
    /// The state's category, spelt so that it needs no quotes and is neither a word nor a state's name.
    fn label(&self, state: usize) -> String {
        let Expanded { lexicon, skeleton, states, .. } = self.expanded;
        let category =
            skeleton.parts[states[state].part].category.map_or("", |category| lexicon.name(category));
        let plain = |c: char| if c.is_alphanumeric() || "-'".contains(c) { c } else { '_' };
        let mut label: String = category.chars().map(plain).collect();
        while label.is_empty() || lexicon.words.contains(&label) {
            label.push('_');
        }
        label
    }

    fn state_name(&mut self, state: usize) -> String {
        format!("{}.{}", self.label(state), self.named.insert_full(state).0)
    }

    fn plain_name(&mut self, label: String) -> String {
        self.plain.insert(label.clone());
        label
    }

    /// The name of a node that takes whatever `state` derives.
    fn name(&mut self, state: usize) -> String {
        match &self.expanded.states[state].edges[..] {
            [edge] if self.expanded.step(edge).action == Action::Attach => self.state_name(edge.children[0]),
            [edge] if self.expanded.step(edge).action == Action::Skip => self.plain_name(self.label(state)),
            _ => self.state_name(state),
        }
    }

    fn is_open(&self, state: usize) -> bool {
        self.expanded.skeleton.parts[self.expanded.states[state].part].open
    }

    fn line(&mut self, state: usize, edge: &KeptEdge) {
        let mut weight = Weight::ONE;
        if let Action::Finish(instance) = self.expanded.step(edge).action {
            let tree = self.expanded.selection.instances[instance].tree;
            let name = &self.expanded.lexicon.trees[tree].name;
            let _ = writeln!(self.text, "# {}", name.replace(char::is_control, " "));
            weight = self.expanded.productions[tree].weight;
        }
        let label = self.label(state);
        let name = self.state_name(state);
        let _ = write!(self.text, "{label} {name} ");
        let nodes = self.siblings(Siblings::Edge(edge));
        let mut tasks = Vec::new();
        // A child structure has one root, so several siblings go below a node that groups them.
        let [before, after] = match &nodes[..] {
            [] => ["~", ""],
            [ChildNode { below: None, .. }] => ["", "(~,~)"],
            [_] => ["", ""],
            _ => {
                let group = self.plain_name(GROUP.to_owned());
                self.text += &group;
                ["(~,", ")"]
            }
        };
        tasks.push(WritingTask::Text(after));
        tasks.extend(first_of(nodes));
        self.text += before;
        while let Some(task) = tasks.pop() {
            self.perform(task, &mut tasks);
        }
        if weight != Weight::ONE {
            let _ = write!(self.text, " @ {weight}");
        }
        self.text.push('\n');
    }

    fn perform(&mut self, task: WritingTask, tasks: &mut Vec<WritingTask>) {
        let (node, head, mut siblings) = match task {
            WritingTask::Text(text) => return self.text += text,
            WritingTask::Node { node, head, siblings } => (node, head, siblings),
        };
        self.text += &node.name;
        if head > 0 {
            let _ = write!(self.text, "[{head}]");
        }
        let below = node.below.and_then(|state| first_of(self.siblings(Siblings::State(state))));
        let next = siblings.next().map(|node| WritingTask::Node { node, head: 0, siblings });
        if below.is_some() || next.is_some() {
            let slot = |task: Option<WritingTask>| task.unwrap_or(WritingTask::Text("~"));
            tasks.extend([
                WritingTask::Text(")"),
                slot(below),
                WritingTask::Text(","),
                slot(next),
                WritingTask::Text("("),
            ]);
        }
    }

    /// A state with one edge is written out in place.
    fn siblings(&mut self, row: Siblings) -> Vec<ChildNode> {
        let expanded = self.expanded;
        let mut nodes = Vec::new();
        let mut pending = vec![row];
        while let Some(row) = pending.pop() {
            let edge = match row {
                Siblings::Edge(edge) => edge,
                Siblings::State(state) if expanded.states[state].edges.len() == 1 => {
                    &expanded.states[state].edges[0]
                }
                Siblings::State(state) => {
                    nodes.push(ChildNode {
                        name: self.state_name(state),
                        open: self.is_open(state),
                        below: None,
                    });
                    continue;
                }
            };
            match (expanded.step(edge).action, &edge.children[..]) {
                (Action::Word(word), _) => {
                    let text = word.map_or("", |word| expanded.input.spelling(word));
                    nodes.push(ChildNode {
                        name: Label { text, always_quoted: true }.to_string(),
                        open: false,
                        below: None,
                    });
                }
                (Action::Attach, &[root]) => {
                    nodes.push(ChildNode {
                        name: self.state_name(root),
                        open: self.is_open(root),
                        below: None,
                    });
                }
                (Action::Wrap, &[site, inside]) => {
                    let is_foot = expanded.constant(inside).is_some_and(|step| step.action == Action::Foot);
                    let below = (!is_foot).then_some(inside);
                    nodes.push(ChildNode { name: self.name(site), open: self.is_open(inside), below });
                }
                (_, children) => pending.extend(children.iter().rev().map(|&child| Siblings::State(child))),
            }
        }
        nodes
    }
}

/// The first of some siblings carries the spine length that leads to their head.
fn first_of(nodes: Vec<ChildNode>) -> Option<WritingTask> {
    let head = nodes.iter().position(|node| node.open).unwrap_or(0);
    let mut siblings = nodes.into_iter();
    Some(WritingTask::Node { node: siblings.next()?, head, siblings })
}
