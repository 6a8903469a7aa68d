//! The moves of every local tree, joined into one network by the names that they use.
//!
//! A *part* is a set of values: those of a name, or of a piece of a local tree. An *operation* makes values of one
//! part from those of at most two others. Shapes come later.

use super::{
    factor::{Input, Join, Move, Origin, factor},
    model::{Automaton, Children},
};
use crate::{Map, Numbered, Tree};

pub(super) struct Network {
    /// A name for each part. The first parts are the automaton's choices, in order.
    pub parts: Vec<String>,
    /// How many of the first parts are choices or states, and so have names that the file has.
    pub written_parts: usize,
    pub operations: Vec<Operation>,
    /// The part that holds whole strings.
    pub goal: usize,
    /// Every terminal but `""`.
    pub words: Numbered<String>,
}

pub(super) struct Operation {
    pub target: usize,
    pub action: Action,
    pub operands: Vec<Operand>,
    /// The line that it belongs to or, if it is shared, the first that needs it.
    pub line: usize,
    /// What a node commits itself to by this operation. Each node of a tree does so once.
    pub takes: Option<Taken>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// A nonterminal leaf.
    Foot,
    /// Passes a value on, with the holes above these levels closed.
    Close(usize),
    /// Like `Close(1)`, but whether the string is empty no longer matters.
    Finish,
    Join {
        join: Join,
        /// The second operand must be open.
        only_open: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Taken {
    Line {
        line: usize,
        second_head: bool,
    },
    /// The node stays unexpanded, as this choice allows.
    Stay(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub value: Value,
    /// The node of the child structure whose own value this is, if it is one.
    pub node: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Part(usize),
    /// A terminal, as an index of [`Network::words`] unless it is `""`.
    Terminal {
        word: Option<usize>,
        levels: usize,
    },
}

impl Operand {
    fn part(part: usize) -> Self {
        Self { value: Value::Part(part), node: None }
    }
}

impl Network {
    pub fn new(automaton: &Automaton) -> Self {
        let parts = automaton.choices.iter().map(|choice| choice.name.clone()).collect();
        let network =
            Self { parts, written_parts: 0, operations: Vec::new(), goal: 0, words: Numbered::default() };
        let top = (automaton.dimension - 1).max(1);
        let mut builder =
            Builder { automaton, network, top, line: 0, closed: Map::default(), shared: Map::default() };
        let targets = builder.state_parts();
        builder.network.written_parts = builder.network.parts.len();
        builder.count_sharers(&targets);
        for (index, line) in automaton.lines.iter().enumerate() {
            let target = targets[automaton.state_of(line)];
            builder.line = index;
            let Some(children) = &line.children else {
                builder.leaf(target, &line.label, Taken::Line { line: index, second_head: false });
                continue;
            };
            builder.local_tree(target, Reading { children, second_head: false });
            if children.second_head.is_some() {
                builder.local_tree(target, Reading { children, second_head: true });
            }
        }
        for (index, choice) in automaton.choices.iter().enumerate().filter(|(_, choice)| choice.may_stay) {
            builder.line = automaton.first_lines[choice.states[0]];
            builder.leaf(index, &choice.name, Taken::Stay(index));
        }
        builder.line = automaton.first_lines[automaton.choices[automaton.start].states[0]];
        builder.network.goal = builder.part(automaton.start_name.clone());
        builder.add(builder.network.goal, Action::Finish, vec![Operand::part(automaton.start)]);
        builder.network
    }
}

impl Children {
    pub fn reading(&self, second_head: bool) -> &Tree {
        self.second_head.as_ref().filter(|_| second_head).unwrap_or(&self.tree)
    }
}

/// A local tree whose head is settled.
#[derive(Clone, Copy)]
struct Reading<'a> {
    children: &'a Children,
    second_head: bool,
}

/// The local trees with the same target and the same root. They pool what the root wraps, so that the dearest
/// step of parsing is taken once for all of them.
#[derive(Default)]
struct Sharers {
    count: usize,
    pool: Option<usize>,
}

struct Builder<'a> {
    automaton: &'a Automaton,
    network: Network,
    /// The levels of a node's own value.
    top: usize,
    /// The line that new operations are put down to.
    line: usize,
    /// By part and levels.
    closed: Map<(usize, usize), usize>,
    /// By target and the root's choice.
    shared: Map<(usize, usize), Sharers>,
}

impl Builder<'_> {
    /// The part that each state's lines feed: its one choice, or else a part that feeds all its choices.
    fn state_parts(&mut self) -> Vec<usize> {
        let Automaton { states, first_lines, choices, .. } = self.automaton;
        let mut takers = vec![Vec::new(); states.len()];
        for (index, choice) in choices.iter().enumerate() {
            choice.states.iter().for_each(|&state| takers[state].push(index));
        }
        let is_one_state = |&choice: &usize| choices[choice].states.len() == 1 && !choices[choice].may_stay;
        let part_of = |(state, takers): (usize, &Vec<usize>)| {
            self.line = first_lines[state];
            let reused = takers.iter().copied().find(|choice| takers.len() == 1 || is_one_state(choice));
            let part = reused.unwrap_or_else(|| self.part(states[state].clone()));
            for &choice in takers.iter().filter(|&&choice| choice != part) {
                self.add(choice, Action::Close(self.top), vec![Operand::part(part)]);
            }
            part
        };
        takers.iter().enumerate().map(part_of).collect()
    }

    fn count_sharers(&mut self, targets: &[usize]) {
        for (_, line, children) in self.automaton.local_trees() {
            if let Some(root) = children.names[0].choice.filter(|_| self.top > 1 && children.tree.len() > 1) {
                let sharers = self.shared.entry((targets[self.automaton.state_of(line)], root)).or_default();
                sharers.count += 1 + usize::from(children.second_head.is_some());
            }
        }
    }

    fn leaf(&mut self, target: usize, label: &str, taken: Taken) {
        let (action, operands) = if self.automaton.is_terminal(label) {
            (Action::Close(self.top), vec![Operand { value: self.terminal(label, self.top), node: None }])
        } else {
            (Action::Foot, Vec::new())
        };
        self.add(target, action, operands);
        self.commit(taken);
    }

    fn local_tree(&mut self, target: usize, reading: Reading<'_>) {
        let (line, Reading { children, second_head }) = (self.line, reading);
        let mut moves = factor(children.reading(second_head));
        let root = children.names[0].choice;
        let pooled =
            root.filter(|&root| self.shared.get(&(target, root)).is_some_and(|sharers| sharers.count > 1));
        let (mut target, mut last) = (target, Input { origin: Origin::Own(0), levels: self.top });
        if let Some((root, wrap)) = pooled.and_then(|root| Some((root, moves.pop()?))) {
            (target, last) = (self.pool(target, root, wrap.join), wrap.inputs[1]);
        }
        let mut results = Vec::new();
        for (index, Move { join, inputs, levels }) in moves.iter().enumerate() {
            let operands = inputs.iter().map(|&input| self.operand(reading, input, &results)).collect();
            let id = self.automaton.ids[line].as_deref().unwrap_or_default();
            let part =
                if index + 1 == moves.len() { target } else { self.part(format!("t{id}_{}", index + 1)) };
            let action = Action::Join { join: *join, only_open: second_head && join.level == 1 };
            self.add(part, action, operands);
            results.push((part, *levels));
        }
        if moves.is_empty() {
            let only = self.operand(reading, last, &[]);
            self.pass_on(target, only);
        }
        self.commit(Taken::Line { line, second_head });
    }

    /// A child structure of one node. In one dimension the line's own label is a word, and comes first.
    fn pass_on(&mut self, target: usize, only: Operand) {
        let (action, operands) = if self.automaton.dimension == 1 {
            let word =
                Operand { value: self.terminal(&self.automaton.lines[self.line].label, 1), node: None };
            let join = Join { level: 1, parent: None, second_is_head: false };
            (Action::Join { join, only_open: false }, vec![word, only])
        } else {
            (Action::Close(self.top), vec![only])
        };
        self.add(target, action, operands);
    }

    fn pool(&mut self, target: usize, root: usize, join: Join) -> usize {
        if let Some(pool) = self.shared[&(target, root)].pool {
            return pool;
        }
        let pool = self.part(format!("{}_under_{}", self.network.parts[target], self.network.parts[root]));
        self.shared.entry((target, root)).or_default().pool = Some(pool);
        let operands = vec![Operand { value: Value::Part(root), node: Some(0) }, Operand::part(pool)];
        self.add(target, Action::Join { join, only_open: false }, operands);
        pool
    }

    /// `results` has the part and the levels of each earlier move.
    fn operand(&mut self, reading: Reading<'_>, input: Input, results: &[(usize, usize)]) -> Operand {
        match input.origin {
            Origin::Move(index) => Operand::part(self.closed(results[index], input.levels)),
            Origin::Own(node) => {
                let value = match reading.children.names[node].choice {
                    Some(choice) => Value::Part(self.closed((choice, self.top), input.levels)),
                    None => self.terminal(reading.children.tree.at(node).label(), input.levels),
                };
                Operand { value, node: Some(node) }
            }
        }
    }

    /// The part that holds another's values with the holes above `levels` closed.
    fn closed(&mut self, (part, had): (usize, usize), levels: usize) -> usize {
        if had == levels {
            return part;
        }
        if let Some(&closed) = self.closed.get(&(part, levels)) {
            return closed;
        }
        let closed = self.part(format!("{}_{levels}d", self.network.parts[part]));
        self.add(closed, Action::Close(levels), vec![Operand::part(part)]);
        self.closed.insert((part, levels), closed);
        closed
    }

    fn terminal(&mut self, word: &str, levels: usize) -> Value {
        let word = (!word.is_empty()).then(|| self.network.words.insert_full(word.to_owned()).0);
        Value::Terminal { word, levels }
    }

    fn part(&mut self, name: String) -> usize {
        self.network.parts.push(name);
        self.network.parts.len() - 1
    }

    /// Makes the latest operation the one by which a node takes its line.
    fn commit(&mut self, taken: Taken) {
        if let Some(latest) = self.network.operations.last_mut() {
            latest.takes = Some(taken);
        }
    }

    fn add(&mut self, target: usize, action: Action, operands: Vec<Operand>) {
        self.network.operations.push(Operation { target, action, operands, line: self.line, takes: None });
    }
}
