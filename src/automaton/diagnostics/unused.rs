//! Useless lines, which no string's derivation uses, with the reason and, where it is known, the fix.
//!
//! Lowering drops such lines without a message, so this specialises the network again, and keeps everything. In `S S (a S b)`
//! of three dimensions, the operation that hangs `S b` from `a` then has no inference. That is the line's *obstacle*:
//! `a` is a terminal, so nothing can hang from it.

use super::advice::{self, leaf_line, way_to_foot};
use crate::{
    Diagnostic, Limits, Result,
    automaton::{
        definition::{
            listing::{LineForm, LineId},
            model::{Automaton, LineChoiceId, LocalTree},
        },
        lowering::{
            deduction::Deduction,
            network::set_of,
            operation::{NodeDecision, SetAction, SetOperation, ValueSetId},
            specialise::Specialised,
        },
    },
    limits::Budget,
    rules::RuleSet,
    tree::Label,
};

impl Deduction {
    /// One warning for each such line.
    pub fn unused_lines(&self, rules: &RuleSet) -> Result<Vec<Diagnostic>> {
        let automaton = &self.automaton;
        let mut is_used = vec![false; automaton.listing.lines.len()];
        rules.rules.iter().filter_map(|rule| rule.production).for_each(|line| is_used[line.index()] = true);
        if !is_used.contains(&false) {
            return Ok(Vec::new());
        }
        let is_reached = reached_states(automaton);
        let is_adjoined = adjoined_states(automaton);
        let diagnosis = LineDiagnosis::new(self)?;
        let mut obstacles = diagnosis.obstacles();
        let mut warnings = Vec::from_iter(diagnosis.missing_initial_tree(&is_reached));
        for line in automaton.listing.line_ids().filter(|&line| !is_used[line]) {
            let state = automaton.state_of(line);
            let warning = |why: String| Diagnostic::warning(automaton.listing.place(line), why);
            if !is_reached[state] {
                warnings.push(warning(format!(
                    "unreachable line: no tree from `{}` has a node that takes the state `{}`",
                    automaton.start_name(),
                    automaton.state_name(state)
                )));
            } else if let Some(obstacle) = obstacles[line].take() {
                warnings.push(obstacle);
            } else if self.goal.is_some() {
                // If the language is empty then every line is useless, and a warning for each would hide the cause.
                let fix = if is_adjoined[state] && diagnosis.lacks_foot(line) {
                    "; its spine ends in a word, but a tree that adjoins needs a foot: a nonterminal leaf, as in \
                     `(X a X*)`"
                } else {
                    ""
                };
                warnings
                    .push(warning(format!("unproductive line: no tree that uses it yields a string{fix}")));
            }
        }
        Ok(warnings)
    }
}

fn reached_states(automaton: &Automaton) -> Vec<bool> {
    let mut mentioned = vec![Vec::new(); automaton.first_lines.len()];
    for tree in automaton.local_trees() {
        mentioned[automaton.state_of(tree.line)]
            .extend(tree.nodes().iter().filter_map(|node| automaton.choice_of(node)));
    }
    let mut is_reached = vec![false; mentioned.len()];
    let mut is_seen = vec![false; automaton.choices.len()];
    let mut waiting: Vec<LineChoiceId> = vec![automaton.start];
    while let Some(choice) = waiting.pop() {
        if !std::mem::replace(&mut is_seen[choice], true) {
            for &state in &automaton.choices[choice].states {
                is_reached[state] = true;
                waiting.append(&mut mentioned[state]);
            }
        }
    }
    is_reached
}

/// For each state, whether some node that has children asks for it.
fn adjoined_states(automaton: &Automaton) -> Vec<bool> {
    let mut is_inner = vec![false; automaton.choices.len()];
    for tree in automaton.local_trees() {
        let parents = tree.topology().nodes().filter(|node| node.successor(2).is_some());
        parents.filter_map(|node| tree.choice(node.index())).for_each(|choice| is_inner[choice] = true);
    }
    let choices = automaton.choices_by_state();
    let is_adjoined = |state: usize| choices.of(state).iter().any(|&choice| is_inner[choice]);
    (0..automaton.first_lines.len()).map(is_adjoined).collect()
}

/// How the spines of a line's trees can end.
#[derive(Clone, Copy, Default)]
struct SpineEnds {
    in_word: bool,
    in_foot: bool,
}

/// Which operations and sets are productive, whether or not they are reachable from the goal.
struct LineDiagnosis<'d> {
    deduction: &'d Deduction,
    /// For each operation, whether it has an inference.
    applies: Vec<bool>,
    /// For each set.
    has_values: Vec<bool>,
    /// For each line.
    spine_ends: Vec<SpineEnds>,
}

impl<'d> LineDiagnosis<'d> {
    fn new(deduction: &'d Deduction) -> Result<Self> {
        let Deduction { automaton, network, .. } = deduction;
        // Reading the automaton has done the same work within its limits.
        let specialised = Specialised::new(automaton, network, &Budget::start(&Limits::default()))?;
        let mut applies = vec![false; network.operations.len()];
        specialised.inferences.iter().for_each(|inference| applies[inference.operation] = true);
        let mut has_values = vec![false; network.sets.len()];
        specialised.kinds.iter().for_each(|kind| has_values[kind.set] = true);
        let mut spine_ends = vec![SpineEnds::default(); automaton.listing.lines.len()];
        for inference in &specialised.inferences {
            let operation = &network.operations[inference.operation];
            if let Some(NodeDecision::Line { .. }) = operation.decision {
                let is_closed = specialised.shape(inference.head).status.closed;
                spine_ends[operation.line].in_word |= is_closed;
                spine_ends[operation.line].in_foot |= !is_closed;
            }
        }
        Ok(Self { deduction, applies, has_values, spine_ends })
    }

    /// Whether a line is a tree, written as one, whose spine always ends in a word.
    fn lacks_foot(&self, line: LineId) -> bool {
        let structure = self.deduction.automaton.line(line).structure;
        let SpineEnds { in_word, in_foot } = self.spine_ends[line];
        in_word && !in_foot && structure.is_some_and(|structure| structure.form != LineForm::Flat)
    }

    /// The warning for a start name whose trees are all auxiliary.
    fn missing_initial_tree(&self, is_reached: &[bool]) -> Option<Diagnostic> {
        let automaton = &self.deduction.automaton;
        if self.deduction.goal.is_some()
            || !self.has_values[set_of(automaton.start)]
            || automaton.dimension() < 3
        {
            return None;
        }
        let start = Label::bare(automaton.start_name());
        let is_unused_initial_tree = |tree: &LocalTree<'_>| {
            !is_reached[automaton.state_of(tree.line).index()] && self.spine_ends[tree.line].in_word
        };
        let fix = match automaton.local_trees().find(is_unused_initial_tree) {
            Some(initial) => {
                let state = Label::bare(automaton.state_name_of(initial.line));
                format!("`{state}` has an initial tree; to begin there, write `%start {state}`")
            }
            None => advice::for_missing_initial_tree(automaton),
        };
        let why = format!(
            "every tree of `{start}` is auxiliary: it ends in a foot, from which nothing hangs. {fix}"
        );
        Some(Diagnostic::warning(automaton.listing.place(automaton.start_line()), why))
    }

    /// For each line that has no value at all, a warning about its first operation that has no inference.
    fn obstacles(&self) -> Vec<Option<Diagnostic>> {
        let operations = self.deduction.network.operations.iter().zip(self.applies.iter().copied());
        let steps = operations.filter(|(operation, _)| !operation.is_transparent());
        let mut obstacles = vec![None; self.deduction.automaton.listing.lines.len()];
        for (operation, _) in steps.clone().filter(|&(_, applies)| !applies) {
            obstacles[operation.line].get_or_insert_with(|| self.obstacle(operation));
        }
        for (operation, _) in steps.filter(|&(operation, applies)| applies && operation.decision.is_some()) {
            obstacles[operation.line] = None;
        }
        obstacles
    }

    fn obstacle(&self, operation: &SetOperation) -> Diagnostic {
        let Some(tree) = self.deduction.automaton.local_tree(operation.line) else {
            return self.nonterminal_leaf(operation.line);
        };
        let parent =
            if let SetAction::Join { join_site, .. } = operation.action { join_site.parent() } else { None };
        let is_unproductive = |set: ValueSetId| !self.has_values[set];
        let unproductive =
            operation.operands.iter().find(|operand| operand.set().is_some_and(is_unproductive));
        let node = unproductive.and_then(|operand| operand.node()).or(parent).unwrap_or(0);
        let name = tree.name(node);
        let why = match (unproductive, tree.choice(node)) {
            (None, None) => format!(
                "`{name}` is a terminal, so nothing can hang from it{}",
                advice::for_word_with_children(tree, node)
            ),
            (Some(_), Some(choice)) if is_unproductive(set_of(choice)) => format!(
                "no line that `{name}` can take yields anything{}",
                advice::for_unproductive_node(&self.deduction.automaton, tree, node)
            ),
            (None, _) => format!(
                "what `{name}` stands for always ends in a terminal, so nothing can hang from it; \
                 {} would let it stay unexpanded",
                leaf_line(name)
            ),
            (Some(operand), _) if operand.node().is_some() => format!(
                "`{name}` always leaves a nonterminal leaf, and off the spine nothing hangs from that{}",
                way_to_foot(tree, node)
            ),
            (Some(_), _) => format!(
                "a nonterminal leaf is always left below `{name}`, and off the spine nothing hangs from that{}",
                way_to_foot(tree, node)
            ),
        };
        Diagnostic::warning(tree.place(node), format!("this local tree can never yield a string: {why}"))
    }

    fn nonterminal_leaf(&self, line: LineId) -> Diagnostic {
        let automaton = &self.deduction.automaton;
        let why = format!(
            "this line can never yield a string: `{}` is a nonterminal, so it cannot stay a leaf; \
             the empty string is `\"\"`",
            automaton.label(line)
        );
        Diagnostic::warning(automaton.listing.place(line), why)
    }
}
