//! A formula's deterministic, bottom-up tree automaton (Thatcher and Wright 1968, Doner 1970), built lazily.
//!
//! A threaded tree is a d-ary tree, whose nodes have their successors for children. A *subtree* here is a node with all
//! that its successors lead to. Each subformula has an automaton that reads a subtree with its free variables marked on
//! the nodes, and whose state says all that the rest of the tree needs to know:
//!
//! | subformula | state |
//! |---|---|
//! | an atom | whether its lower node has been seen, and is waiting for the upper one |
//! | `and`, `<->` | the states of its operands |
//! | `exists X` | the set of its body's states, over all choices of `X` |
//! | `exists x` | its body's state if `x` is outside the subtree, and then the set of those with `x` inside |
//!
//! Take `exists x, y: label(x, "S") and child2(x, y) and label(y, "b")`, and the tree `(S a b)`. At `b`, the choice of
//! `y` here leaves `child2` waiting. At `a` it still waits, since `b` is a sibling, while the choice of `y` at `a` is
//! false and is dropped. At `S`, the choice of `x` here ends the wait, and the state is [`TRUE`].
//!
//! A state becomes [`TRUE`] or [`FALSE`] as soon as the rest of the tree cannot matter, given that each node variable
//! is marked on exactly one node. That keeps the sets small, makes negation a swap of those two states, and means that
//! the root's state is the answer. A transition is computed when it is first needed, and is then cached.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    formula::{ClosedFormula, Operand, Property, Sort, Subformula, SubformulaId},
    letter::NodeLetter,
};
use crate::{
    Error, Limit, Numbered, Result, Tree,
    algebra::for_each_tuple,
    limits::{Budget, Countdown, MAX_FORMULA_TRANSITIONS},
    tables::NumberedLists,
};

/// One of the four constants below, or the number of a list of states, counted from [`FIRST_LIST`].
/// What the list means depends on the subformula.
pub(super) type FormulaState = u32;

const FALSE: FormulaState = 0;
const TRUE: FormulaState = 1;
/// The state of an absent successor, and of any subtree in which nothing relevant has been seen.
pub(super) const INITIAL: FormulaState = 2;
/// `y` of `childK(x, y)` or `dominatesK(x, y)` is in the subtree, and `x` could still come above it.
const WAITING: FormulaState = 3;
const FIRST_LIST: FormulaState = 4;

type States = SmallVec<[FormulaState; 8]>;

/// A node, as a subformula sees it.
#[derive(Clone, Copy)]
struct MarkedNode {
    /// Indexes [`FormulaAutomaton::letters`].
    letter: usize,
    /// Bit n says that the node is the subformula's variable n, or is in it.
    marks: u64,
}

impl MarkedNode {
    fn is(self, variable: usize) -> bool {
        self.marks >> variable & 1 == 1
    }

    fn marked_with(self, variable: usize) -> Self {
        Self { marks: self.marks | 1 << variable, ..self }
    }
}

pub(crate) struct FormulaAutomaton {
    formula: Arc<ClosedFormula>,
    letters: Numbered<NodeLetter>,
    lists: NumberedLists,
    /// Each transition that is known: its subformula, its node, and the states of that node's successors.
    transitions: NumberedLists,
    /// The state that each leads to.
    targets: Vec<FormulaState>,
    countdown: Countdown,
}

impl FormulaAutomaton {
    pub fn new(formula: Arc<ClosedFormula>) -> Self {
        Self {
            formula,
            letters: Numbered::default(),
            lists: NumberedLists::default(),
            transitions: NumberedLists::default(),
            targets: Vec::new(),
            countdown: Countdown::default(),
        }
    }

    /// The memory that the cache takes.
    pub fn bytes(&self) -> usize {
        self.lists.bytes() + self.transitions.bytes() + size_of_val(&self.targets[..])
    }

    /// Whether `tree` satisfies the formula. What earlier trees have left in the cache does not count against the limits.
    pub fn accepts(&mut self, tree: &Tree, budget: &Budget) -> Result<bool> {
        self.formula.check_dimension(tree.dimension())?;
        let was_empty = self.targets.is_empty();
        match self.run(tree, budget) {
            Err(Error::Limit(limit @ (Limit::Memory(_) | Limit::FormulaTransitions(_)))) => {
                *self = Self::new(Arc::clone(&self.formula));
                if was_empty { Err(limit.into()) } else { self.accepts(tree, budget) }
            }
            answer => answer,
        }
    }

    fn run(&mut self, tree: &Tree, budget: &Budget) -> Result<bool> {
        let letters = self.formula.letters(tree);
        let mut states = vec![INITIAL; tree.len()];
        for node in tree.nodes().rev() {
            let state_in = |dimension| node.successor(dimension).map_or(INITIAL, |it| states[it.index()]);
            let successors: States = (1..=tree.dimension()).map(state_in).collect();
            let state = self.next(letters[node.index()], &successors, budget)?;
            if is_decided(state) {
                return Ok(state == TRUE);
            }
            states[node.index()] = state;
        }
        unreachable!("the root's state is decided")
    }

    /// The state of a node whose successors have these states, one for each dimension.
    pub(super) fn next(
        &mut self,
        letter: NodeLetter,
        successors: &[FormulaState],
        budget: &Budget,
    ) -> Result<FormulaState> {
        let node = MarkedNode { letter: self.letters.insert_full(letter).0, marks: 0 };
        let formula = Arc::clone(&self.formula);
        TransitionFinder { formula: &formula, cache: self, budget }.of_operand(
            &formula.whole,
            node,
            successors,
        )
    }
}

pub(super) fn is_decided(state: FormulaState) -> bool {
    state == FALSE || state == TRUE
}

pub(super) fn decided(holds: bool) -> FormulaState {
    if holds { TRUE } else { FALSE }
}

/// Computes the transitions that are not cached yet.
struct TransitionFinder<'a> {
    formula: &'a ClosedFormula,
    cache: &'a mut FormulaAutomaton,
    budget: &'a Budget,
}

impl TransitionFinder<'_> {
    /// `node` has the marks of the operand's user, and the states are the operand's own, after any negation.
    fn of_operand(
        &mut self,
        operand: &Operand,
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        self.count_step()?;
        if let Some(&state) = successors.iter().find(|&&state| is_decided(state)) {
            return Ok(state);
        }
        let marks = operand.variables.iter().rev().fold(0, |marks, &it| marks << 1 | u64::from(node.is(it)));
        let state = self.of_subformula(operand.subformula, MarkedNode { marks, ..node }, successors)?;
        Ok(if operand.negated && is_decided(state) { decided(state == FALSE) } else { state })
    }

    fn count_step(&mut self) -> Result<()> {
        if !self.cache.countdown.is_due(1) {
            return Ok(());
        }
        if self.cache.targets.len() > MAX_FORMULA_TRANSITIONS {
            return Err(Limit::FormulaTransitions(MAX_FORMULA_TRANSITIONS).into());
        }
        self.budget.check(self.cache.bytes())
    }

    fn of_subformula(
        &mut self,
        id: SubformulaId,
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        let formula = self.formula;
        let letter = self.cache.letters[node.letter];
        match &formula.subformulas[id] {
            Subformula::Has(_) | Subformula::In if !node.is(0) => Ok(INITIAL),
            &Subformula::Has(property) => Ok(decided(letter.has(formula.properties[property]))),
            Subformula::In => Ok(decided(node.is(1))),
            Subformula::Equal if node.marks == 0 => Ok(INITIAL),
            Subformula::Equal => Ok(decided(node.is(0) && node.is(1))),
            &Subformula::Child(dimension) => {
                Ok(child_transition(dimension, false, &letter, node, successors))
            }
            &Subformula::Dominates(dimension) => {
                Ok(child_transition(dimension, true, &letter, node, successors))
            }
            Subformula::And(operands) => {
                self.cached(id, node, successors, |it| it.and(operands, node, successors))
            }
            Subformula::Iff(operands) => {
                self.cached(id, node, successors, |it| it.iff(operands, node, successors))
            }
            Subformula::Exists { sort, bound, body } => self.cached(id, node, successors, |it| match sort {
                Sort::Node => it.exists_node(*bound, body, node, successors),
                Sort::Set => it.exists_set(*bound, body, node, successors),
            }),
        }
    }

    fn cached(
        &mut self,
        id: SubformulaId,
        node: MarkedNode,
        successors: &[FormulaState],
        compute: impl FnOnce(&mut Self) -> Result<FormulaState>,
    ) -> Result<FormulaState> {
        let mut key = States::from_slice(&[id.index() as u32, node.letter as u32]);
        key.extend([node.marks as u32, (node.marks >> 32) as u32]);
        key.extend_from_slice(successors);
        if let Some(known) = self.cache.transitions.find(&key) {
            return Ok(self.cache.targets[known]);
        }
        let target = compute(self)?;
        self.cache.transitions.insert(&key);
        self.cache.targets.push(target);
        Ok(target)
    }

    /// The state that is this list.
    fn state_of(&mut self, list: &[FormulaState]) -> FormulaState {
        if list.iter().all(|&state| state == INITIAL) {
            return INITIAL;
        }
        self.intern(list)
    }

    fn intern(&mut self, list: &[FormulaState]) -> FormulaState {
        FIRST_LIST + self.cache.lists.insert(list) as FormulaState
    }

    /// A list that is [`INITIAL`] throughout is given as one of length 1.
    fn list(&self, state: FormulaState) -> &[FormulaState] {
        if state == INITIAL { &[INITIAL] } else { self.cache.lists.get((state - FIRST_LIST) as usize) }
    }

    /// What each of the states has at `place` in its list.
    fn column(&self, states: &[FormulaState], place: usize) -> States {
        states.iter().map(|&state| if state == INITIAL { INITIAL } else { self.list(state)[place] }).collect()
    }

    fn and(
        &mut self,
        operands: &[Operand],
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        let mut states = States::new();
        for (place, operand) in operands.iter().enumerate() {
            match self.of_operand(operand, node, &self.column(successors, place))? {
                FALSE => return Ok(FALSE),
                state => states.push(state),
            }
        }
        Ok(if states.iter().all(|&state| state == TRUE) { TRUE } else { self.state_of(&states) })
    }

    fn iff(
        &mut self,
        operands: &[Operand; 2],
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        let left = self.of_operand(&operands[0], node, &self.column(successors, 0))?;
        let right = self.of_operand(&operands[1], node, &self.column(successors, 1))?;
        Ok(if is_decided(left) && is_decided(right) {
            decided(left == right)
        } else {
            self.state_of(&[left, right])
        })
    }

    /// The variable is at this node, or below one of its successors, or outside.
    fn exists_node(
        &mut self,
        bound: usize,
        body: &Operand,
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        let without = self.column(successors, 0);
        let mut inside = vec![self.of_operand(body, node.marked_with(bound), &without)?];
        for (slot, &successor) in successors.iter().enumerate() {
            let mut with = without.clone();
            for place in 1..self.list(successor).len() {
                with[slot] = self.list(successor)[place];
                inside.push(self.of_operand(body, node, &with)?);
            }
        }
        let is_root = self.cache.letters[node.letter].has(Property::Root);
        let outside = if is_root { FALSE } else { self.of_operand(body, node, &without)? };
        if outside == TRUE || inside.contains(&TRUE) {
            return Ok(TRUE);
        }
        sort_into_set(&mut inside);
        if outside == FALSE && inside.is_empty() {
            return Ok(FALSE);
        }
        inside.insert(0, outside);
        // `[INITIAL, INITIAL]` is not the initial state: it says that the variable can be inside.
        Ok(if inside == [INITIAL] { INITIAL } else { self.intern(&inside) })
    }

    /// The node is in the set or not, and each successor makes any of its own choices.
    fn exists_set(
        &mut self,
        bound: usize,
        body: &Operand,
        node: MarkedNode,
        successors: &[FormulaState],
    ) -> Result<FormulaState> {
        let mut reached = Numbered::default();
        let choices: Vec<Vec<FormulaState>> =
            successors.iter().map(|&state| self.list(state).to_vec()).collect();
        for_each_tuple(&choices, |chosen| {
            reached.insert(self.of_operand(body, node, chosen)?);
            reached.insert(self.of_operand(body, node.marked_with(bound), chosen)?);
            Ok(())
        })?;
        if reached.contains(&TRUE) {
            return Ok(TRUE);
        }
        let mut reached = Vec::from_iter(reached);
        sort_into_set(&mut reached);
        Ok(if reached.is_empty() { FALSE } else { self.state_of(&reached) })
    }
}

/// Sorts the states of a quantifier's body, and drops repeats and [`FALSE`], so that equal sets are equal lists.
fn sort_into_set(states: &mut Vec<FormulaState>) {
    states.retain(|&state| state != FALSE);
    states.sort_unstable();
    states.dedup();
}

/// The transition of `childK(x, y)`, or of `dominatesK(x, y)` if `is_transitive`.
///
/// The way from `x` down to `y` is one link in dimension K, and then links in lower dimensions. For `dominatesK` those may
/// be in dimension K too.
fn child_transition(
    dimension: usize,
    is_transitive: bool,
    letter: &NodeLetter,
    node: MarkedNode,
    successors: &[FormulaState],
) -> FormulaState {
    let waits_in = successors.iter().position(|&state| state == WAITING).map(|slot| slot + 1);
    let is_below = waits_in == Some(dimension);
    if node.is(0) {
        decided(is_below)
    } else if !node.is(1) && waits_in.is_none() {
        INITIAL
    } else if letter.attachment.link > dimension || is_below && !is_transitive {
        FALSE
    } else {
        WAITING
    }
}
