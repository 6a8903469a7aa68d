//! Lines that no string's derivation uses, with the reason and, where it can be told, the fix.

use super::{
    deduction::Deduction,
    listing::{LineForm, LineId},
    model::{Automaton, LineChoiceId, LocalTree},
    network::set_of,
    operation::{SetAction, SetOperation, ValueSetId},
    specialise::Specialised,
};
use crate::{Diagnostic, Limits, Node, Result, limits::Budget, rules::RuleSet, tree::Label};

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
        let diagnosis = LineDiagnosis::new(self)?;
        let mut obstacles = diagnosis.obstacles();
        let mut warnings = Vec::from_iter(diagnosis.missing_initial_tree());
        for line in automaton.listing.line_ids().filter(|&line| !is_used[line]) {
            let state = automaton.state_of(line);
            let warning = |why: String| Diagnostic::warning(automaton.listing.place(line), why);
            if !is_reached[state] {
                warnings.push(warning(format!(
                    "unreachable line: no tree from `{}` has a node that takes the state `{}`",
                    automaton.text(automaton.start_name),
                    automaton.state_name(state)
                )));
            } else if let Some(obstacle) = obstacles[line].take() {
                warnings.push(obstacle);
            } else if self.goal.is_some() {
                // In an empty language nothing is of use, and saying so of every line would hide the cause.
                warnings.push(warning("unproductive line: no tree that uses it yields a string".into()));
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

/// What has values, whether or not the goal can use them.
struct LineDiagnosis<'d> {
    deduction: &'d Deduction,
    /// For each operation.
    applies: Vec<bool>,
    /// For each set.
    has_values: Vec<bool>,
}

impl<'d> LineDiagnosis<'d> {
    fn new(deduction: &'d Deduction) -> Result<Self> {
        let Deduction { automaton, network, .. } = deduction;
        // Reading the automaton has done the same work within its limits.
        let found = Specialised::new(automaton, network, &Budget::start(&Limits::default()))?;
        let mut applies = vec![false; network.operations.len()];
        found.inferences.iter().for_each(|inference| applies[inference.operation] = true);
        let mut has_values = vec![false; network.sets.len()];
        found.kinds.iter().for_each(|kind| has_values[kind.set] = true);
        Ok(Self { deduction, applies, has_values })
    }

    /// If the start name has trees, but each of them still waits for something to hang from its foot.
    fn missing_initial_tree(&self) -> Option<Diagnostic> {
        let automaton = &self.deduction.automaton;
        if self.deduction.goal.is_some()
            || !self.has_values[set_of(automaton.start)]
            || automaton.dimension() < 3
        {
            return None;
        }
        let start = Label::bare(automaton.text(automaton.start_name));
        let why = format!(
            "every tree of `{start}` is auxiliary: it ends in a foot, from which nothing hangs. Add an initial tree, \
             whose leaves are all words, such as `Top Top ({start} \"\")`, and begin there with `%start Top`"
        );
        Some(Diagnostic::warning(automaton.listing.place(automaton.start_line()), why))
    }

    /// For each line that has no value at all, what stops its first step that can never be taken.
    fn obstacles(&self) -> Vec<Option<Diagnostic>> {
        let operations = self.deduction.network.operations.iter().zip(self.applies.iter().copied());
        let steps = operations.filter(|(operation, _)| !operation.is_transparent());
        let mut obstacles = vec![None; self.deduction.automaton.listing.lines.len()];
        for (operation, _) in steps.clone().filter(|&(_, applies)| !applies) {
            obstacles[operation.line].get_or_insert_with(|| self.obstacle(operation));
        }
        for (operation, _) in steps.filter(|&(operation, applies)| applies && operation.takes.is_some()) {
            obstacles[operation.line] = None;
        }
        obstacles
    }

    fn obstacle(&self, operation: &SetOperation) -> Diagnostic {
        let Some(tree) = self.deduction.automaton.local_tree(operation.line) else {
            return self.nonterminal_leaf(operation.line);
        };
        let parent = if let SetAction::Join { joint, .. } = operation.action { joint.parent() } else { None };
        let is_barren = |set: ValueSetId| !self.has_values[set];
        let barren = operation.operands.iter().find(|operand| operand.set().is_some_and(is_barren));
        let node = barren.and_then(|operand| operand.node()).or(parent).unwrap_or(0);
        let name = tree.name(node);
        let leaf_line = format!("the line `{0} {0} ~`", Label::bare(name));
        let why = match (barren, tree.choice(node)) {
            (None, None) if tree.nodes()[node].quoted => {
                format!("`{name}` is a terminal, so nothing can hang from it")
            }
            (None, None) => {
                format!(
                    "`{name}` is a terminal, so nothing can hang from it; {leaf_line} would make it a nonterminal"
                )
            }
            (Some(_), Some(choice)) if is_barren(set_of(choice)) => {
                let may_stay = tree.outline().at(node).successors().any(|(dimension, _)| dimension > 1);
                let fix = if may_stay {
                    format!("; {leaf_line} would let it stay unexpanded")
                } else {
                    String::new()
                };
                format!("no line that `{name}` can take yields anything{fix}")
            }
            (None, _) => format!(
                "what `{name}` stands for always ends in a terminal, so nothing can hang from it; \
                 {leaf_line} would let it stay unexpanded"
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

/// How to make the spine of the 2-d tree that `node` is in go through it, as the end of a sentence.
fn way_to_foot(tree: LocalTree<'_>, node: usize) -> String {
    let outline = tree.outline();
    if outline.dimension() < 3 || tree.structure.form == LineForm::Flat {
        return String::new();
    }
    let mut wrong_spines = Vec::new();
    let mut predecessors = vec![None; outline.len()];
    for parent in outline.nodes() {
        parent
            .successors()
            .for_each(|(dimension, next)| predecessors[next.index()] = Some((parent, dimension)));
    }
    // Walk back to the first sibling, then up to the parent, and so on.
    let mut at = outline.at(node);
    let mut steps_right = 0;
    while let Some((before, dimension @ ..=2)) = predecessors[at.index()] {
        if dimension == 1 {
            steps_right += 1;
        } else {
            wrong_spines.extend((steps_right != at.spine_length()).then_some((at, steps_right)));
            steps_right = 0;
        }
        at = before;
    }
    if wrong_spines.is_empty() {
        return String::new();
    }
    if tree.structure.form == LineForm::Brackets {
        let below = outline.at(node).spine(2).last().map_or(node, Node::index);
        return format!("; if the foot is here, mark it: `{}*`", Label::bare(tree.name(below)));
    }
    let fix =
        |&(first, steps): &(Node<'_>, usize)| format!("`{}[{steps}]`", Label::bare(tree.name(first.index())));
    let fixes: Vec<_> = wrong_spines.iter().rev().map(fix).collect();
    format!("; if the foot is here, lead the spine to it with {}", fixes.join(" and "))
}
