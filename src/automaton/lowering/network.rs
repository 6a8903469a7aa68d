//! The moves of every local tree, joined into one network by the names that they use.
//!
//! Each name has a set of values, and so has each move. The line `S S X(~,a[1](S))` becomes two operations:
//!
//! ```text
//! t0_1 <- "a" beside S
//! S    <- X around t0_1        by this one a node takes the line
//! ```
//!
//! Lines with the same label, state and root *pool* what the root wraps, so that the most expensive step of parsing is taken
//! once for all of them. With `S S X(~,S(b))` as well:
//!
//! ```text
//! S         <- X around S_under_X
//! S_under_X <- "a" beside S    takes the first line
//! S_under_X <- S beside "b"    takes the second
//! ```

use smallvec::{SmallVec, smallvec};

use super::{
    factor::{JoinSite, Move, MoveInput, ValueOrigin, factor},
    operation::{NodeDecision, OperandSource, SetAction, SetOperand, SetOperation, ValueSetId},
};
use crate::{
    Map, Result,
    automaton::definition::{
        listing::{AutNameId, LineId},
        model::{AutStateId, Automaton, LineChoiceId, LocalTree},
    },
    limits::{Budget, Pace},
    rules::WordId,
};

pub(crate) struct Network {
    /// The first sets are the automaton's choices, in order.
    pub sets: Vec<ValueSet>,
    pub operations: Vec<SetOperation>,
    /// The set of whole strings.
    pub goal: ValueSetId,
    /// Every terminal but `""`, by its [`WordId`].
    pub words: Vec<AutNameId>,
}

/// What a set holds the values of.
#[derive(Clone, Copy)]
pub(crate) enum ValueSet {
    Choice(LineChoiceId),
    /// A state that several choices have.
    State(AutStateId),
    /// A move of a local tree, counted from 1.
    Piece {
        line: LineId,
        number: u32,
    },
    /// What `root` wraps in the lines that feed `target`.
    Pool {
        target: ValueSetId,
        root: ValueSetId,
    },
    /// Another set, with the holes above `levels` closed.
    Closed {
        set: ValueSetId,
        levels: u8,
    },
    /// The sum of the children in which some rules of `target` differ.
    Sum {
        target: ValueSetId,
    },
    Goal,
}

impl Network {
    pub fn new(automaton: &Automaton, budget: &Budget) -> Result<Self> {
        let moves: Vec<_> = automaton.listing.topologies.iter().map(factor).collect();
        let mut builder = NetworkBuilder::new(automaton, &moves);
        let targets = builder.state_sets();
        builder.count_pool_members(&targets);
        let mut pace = Pace::new(budget);
        for line in automaton.listing.line_ids() {
            pace.step(|| builder.network.bytes())?;
            builder.add_line(line, targets[automaton.state_of(line)]);
        }
        for (index, choice) in automaton.choices.iter().enumerate().filter(|(_, choice)| choice.may_stay) {
            builder.line = automaton.first_lines[choice.states[0]];
            builder.add_leaf(ValueSetId::new(index), choice.name, automaton.is_terminal(choice.name));
            builder.last_operation().decision = Some(NodeDecision::Stay(LineChoiceId::new(index)));
        }
        builder.line = automaton.start_line();
        let goal = builder.network.add_set(ValueSet::Goal);
        builder.add(goal, SetAction::Finish, smallvec![set_of(automaton.start).into()]);
        Ok(Self { goal, ..builder.network })
    }

    pub fn add_set(&mut self, set: ValueSet) -> ValueSetId {
        self.sets.push(set);
        ValueSetId::new(self.sets.len() - 1)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.operations[..])
    }

    /// For display.
    pub fn name(&self, set: ValueSetId, automaton: &Automaton) -> String {
        let name = |set| self.name(set, automaton);
        match self.sets[set] {
            ValueSet::Choice(_) | ValueSet::State(_) => {
                self.written_name(set, automaton).unwrap_or_default().into()
            }
            ValueSet::Piece { line, number } => {
                format!("t{}_{number}", automaton.local_tree_id(line))
            }
            ValueSet::Pool { target, root } => format!("{}_under_{}", name(target), name(root)),
            ValueSet::Closed { set, levels } => format!("{}_{levels}d", name(set)),
            ValueSet::Sum { target } => format!("{}_sum", name(target)),
            ValueSet::Goal => automaton.start_name().into(),
        }
    }

    /// Its name in the file, if it has one.
    pub fn written_name<'a>(&self, set: ValueSetId, automaton: &'a Automaton) -> Option<&'a str> {
        match self.sets[set] {
            ValueSet::Choice(choice) => Some(automaton.choice_name(choice)),
            ValueSet::State(state) => Some(automaton.state_name(state)),
            _ => None,
        }
    }
}

pub(crate) fn set_of(choice: LineChoiceId) -> ValueSetId {
    ValueSetId::new(choice.index())
}

/// What lines must have in common to share a pool. The step that wraps the pool stands for a tree's node, so it needs
/// one label.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PoolKey {
    target: ValueSetId,
    root: ValueSetId,
    label: AutNameId,
}

#[derive(Default)]
struct PoolMembers {
    count: u32,
    pool: Option<ValueSetId>,
}

/// A set, with the levels that its values have.
#[derive(Clone, Copy)]
struct LevelledSet {
    set: ValueSetId,
    levels: usize,
}

struct NetworkBuilder<'a> {
    automaton: &'a Automaton,
    /// The moves of each topology.
    moves: &'a [Vec<Move>],
    network: Network,
    /// The line that new operations are attributed to.
    line: LineId,
    /// For each name, its number as a word, once it is one.
    word_ids: Vec<Option<WordId>>,
    /// The [closed](ValueSet::Closed) sets, by their open set and their levels.
    closed: Map<(ValueSetId, usize), ValueSetId>,
    pool_members: Map<PoolKey, PoolMembers>,
}

impl<'a> NetworkBuilder<'a> {
    fn new(automaton: &'a Automaton, moves: &'a [Vec<Move>]) -> Self {
        let sets =
            (0..automaton.choices.len()).map(|index| ValueSet::Choice(LineChoiceId::new(index))).collect();
        Self {
            automaton,
            moves,
            network: Network { sets, operations: Vec::new(), goal: ValueSetId::default(), words: Vec::new() },
            line: LineId::default(),
            word_ids: vec![None; automaton.listing.names.len()],
            closed: Map::default(),
            pool_members: Map::default(),
        }
    }

    /// The set that each state's lines feed: its one choice, or else a set that feeds all its choices.
    fn state_sets(&mut self) -> Vec<ValueSetId> {
        let Automaton { first_lines, choices, .. } = self.automaton;
        let choices_by_state = self.automaton.choices_by_state();
        let is_one_state =
            |choice: LineChoiceId| choices[choice].states.len() == 1 && !choices[choice].may_stay;
        let mut sets = Vec::with_capacity(first_lines.len());
        for (state, &first_line) in first_lines.iter().enumerate() {
            self.line = first_line;
            let own_choices = choices_by_state.of(state);
            let reused =
                own_choices.iter().copied().find(|&choice| own_choices.len() == 1 || is_one_state(choice));
            let set =
                reused.map_or_else(|| self.network.add_set(ValueSet::State(AutStateId::new(state))), set_of);
            for other in own_choices.iter().copied().map(set_of).filter(|&other| other != set) {
                self.add_close(other, self.automaton.own_levels(), set.into());
            }
            sets.push(set);
        }
        sets
    }

    fn count_pool_members(&mut self, targets: &[ValueSetId]) {
        for tree in self.automaton.local_trees() {
            if let Some(key) = self.pool_key(targets[self.automaton.state_of(tree.line).index()], tree) {
                let readings = 1 + u32::from(tree.structure.second_head.is_some());
                self.pool_members.entry(key).or_default().count += readings;
            }
        }
    }

    /// None if the local tree's last move does not wrap anything in its root.
    fn pool_key(&self, target: ValueSetId, tree: LocalTree<'_>) -> Option<PoolKey> {
        let root = tree.choice(0).filter(|_| self.automaton.own_levels() > 1 && tree.nodes().len() > 1)?;
        Some(PoolKey { target, root: set_of(root), label: self.automaton.line(tree.line).label })
    }

    fn add_line(&mut self, line: LineId, target: ValueSetId) {
        self.line = line;
        let Some(tree) = self.automaton.local_tree(line) else {
            self.add_leaf(target, self.automaton.line(line).label, self.automaton.is_word_line(line));
            self.last_operation().decision = Some(NodeDecision::Line { second_head: false });
            self.last_operation().completes_line = true;
            return;
        };
        self.add_local_tree(target, tree, false);
        if let Some(tree) = tree.with_second_head() {
            self.add_local_tree(target, tree, true);
        }
    }

    fn add_leaf(&mut self, target: ValueSetId, label: AutNameId, is_word: bool) {
        if is_word {
            let levels = self.automaton.own_levels();
            let word = SetOperand::new(self.terminal(label, levels), None);
            self.add_close(target, levels, word);
        } else {
            self.add(target, SetAction::Foot, SmallVec::new());
        }
    }

    fn add_local_tree(&mut self, mut target: ValueSetId, tree: LocalTree<'_>, second_head: bool) {
        let mut moves = &self.moves[tree.structure.topology.index()][..];
        // The line's value, if there turn out to be no moves.
        let mut whole = MoveInput { origin: ValueOrigin::Own(0), levels: self.automaton.own_levels() };
        let pooled = self.pool_key(target, tree).filter(|key| self.pool_members[key].count > 1);
        if let Some(key) = pooled
            && let [below @ .., wrap] = moves
        {
            target = self.pool(key, wrap.join_site);
            whole = wrap.inputs[1];
            moves = below;
        }
        let mut results = SmallVec::<[LevelledSet; 8]>::new();
        for (number, &Move { join_site, inputs, levels }) in (1..).zip(moves) {
            let operands = inputs.iter().map(|&input| self.operand(tree, input, &results)).collect();
            let is_last = number as usize == moves.len();
            let set = if is_last {
                target
            } else {
                self.network.add_set(ValueSet::Piece { line: tree.line, number })
            };
            self.add(
                set,
                SetAction::Join { join_site, only_open: second_head && join_site.level() == 1 },
                operands,
            );
            results.push(LevelledSet { set, levels });
        }
        if moves.is_empty() {
            let only = self.operand(tree, whole, &[]);
            self.add_single_node(target, only);
        }
        self.last_operation().decision = Some(NodeDecision::Line { second_head });
        self.last_operation().completes_line = pooled.is_none();
    }

    /// A child structure of one node. In one dimension the line's own label is a word, and comes first.
    fn add_single_node(&mut self, target: ValueSetId, only: SetOperand) {
        if self.automaton.dimension() > 1 {
            return self.add_close(target, self.automaton.own_levels(), only);
        }
        let word = SetOperand::new(self.terminal(self.automaton.line(self.line).label, 1), None);
        let action = SetAction::Join { join_site: JoinSite::new(1, None, false), only_open: false };
        self.add(target, action, smallvec![word, only]);
    }

    fn pool(&mut self, key: PoolKey, join_site: JoinSite) -> ValueSetId {
        if let Some(pool) = self.pool_members[&key].pool {
            return pool;
        }
        let pool = self.network.add_set(ValueSet::Pool { target: key.target, root: key.root });
        self.pool_members.entry(key).or_default().pool = Some(pool);
        let root = SetOperand::new(OperandSource::Set(key.root), Some(0));
        self.add(key.target, SetAction::Join { join_site, only_open: false }, smallvec![root, pool.into()]);
        self.last_operation().completes_line = true;
        pool
    }

    /// `results` has the set of each earlier move.
    fn operand(&mut self, tree: LocalTree<'_>, input: MoveInput, results: &[LevelledSet]) -> SetOperand {
        let node = match input.origin {
            ValueOrigin::Move(index) => return self.closed(results[index], input.levels).into(),
            ValueOrigin::Own(node) => node,
        };
        let source = match tree.choice(node) {
            Some(choice) => {
                let own = LevelledSet { set: set_of(choice), levels: self.automaton.own_levels() };
                OperandSource::Set(self.closed(own, input.levels))
            }
            None => self.terminal(tree.nodes()[node].name, input.levels),
        };
        SetOperand::new(source, Some(node))
    }

    /// The set that holds the values of `open`, with the holes above `levels` closed.
    fn closed(&mut self, open: LevelledSet, levels: usize) -> ValueSetId {
        if open.levels == levels {
            return open.set;
        }
        if let Some(&closed) = self.closed.get(&(open.set, levels)) {
            return closed;
        }
        let closed = self.network.add_set(ValueSet::Closed { set: open.set, levels: levels as u8 });
        self.add_close(closed, levels, open.set.into());
        self.closed.insert((open.set, levels), closed);
        closed
    }

    fn terminal(&mut self, name: AutNameId, levels: usize) -> OperandSource {
        let levels = levels as u8;
        if self.automaton.text(name).is_empty() {
            return OperandSource::EmptyWord { levels };
        }
        let word = *self.word_ids[name].get_or_insert_with(|| {
            self.network.words.push(name);
            WordId::new(self.network.words.len() - 1)
        });
        OperandSource::Word { word, levels }
    }

    fn add_close(&mut self, target: ValueSetId, levels: usize, operand: SetOperand) {
        self.add(target, SetAction::Close(levels as u8), smallvec![operand]);
    }

    fn add(&mut self, target: ValueSetId, action: SetAction, operands: SmallVec<[SetOperand; 2]>) {
        let line = self.line;
        self.network.operations.push(SetOperation {
            target,
            action,
            operands,
            line,
            decision: None,
            completes_line: false,
        });
    }

    fn last_operation(&mut self) -> &mut SetOperation {
        self.network.operations.last_mut().expect("an operation has just been added")
    }
}
