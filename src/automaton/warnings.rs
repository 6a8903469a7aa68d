//! What is legal in an automaton, but probably not meant.

use super::{
    front_end::Deduction,
    model::{Automaton, Line, Name},
    network::{Action, Network, Operation, Value},
    specialise::Specialised,
};
use crate::{Diagnostic, Map, Node, Notation, Numbered, Result, rules::RuleSet, text::Report};

/// Looking for a near name reads all the names, so it is done for this many pairs only.
const COMPARISONS: usize = 2_000_000;

impl Automaton {
    pub fn warn_of_duplicates(&self, report: &mut Report) {
        let mut seen = Map::<_, &Line>::default();
        for line in &self.lines {
            let children = line.children.as_ref().map(|children| {
                let is_terminal = |node: Node<'_>| children.names[node.index()].choice.is_none();
                (
                    children.tree.display_quoting(Notation::Threaded, is_terminal).to_string(),
                    children.second_head.is_some(),
                )
            });
            let first = *seen.entry((&line.label, &line.state, children)).or_insert(line);
            if !std::ptr::eq(first, line) {
                let why = format!(
                    "this repeats line {}, so each of its derivations counts twice",
                    first.place.line()
                );
                report.warning(line.place.clone(), why);
            }
        }
    }
}

impl Deduction {
    /// The names that became terminals, but resemble states. `nearest` picks a near spelling from a list.
    pub fn typos(&self, nearest: impl for<'a> Fn(&str, &[&'a str]) -> Option<&'a str>) -> Vec<Diagnostic> {
        let automaton = &self.automaton;
        let mut terminals = Map::<&str, &Name>::default();
        for (_, _, children) in automaton.local_trees() {
            let named = children.tree.nodes().zip(&children.names);
            for (node, name) in named.filter(|(_, name)| name.choice.is_none() && !name.quoted) {
                terminals.entry(node.label()).or_insert(name);
            }
        }
        let labels = automaton.local_trees().map(|(_, line, _)| &line.label);
        let known: Numbered<&str> = automaton.states.iter().chain(labels).map(String::as_str).collect();
        let known = Vec::from_iter(known);
        let is_capitals =
            |name: &str| name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase);
        let capitals_stand_out = known.iter().any(|name| is_capitals(name))
            && 2 * terminals.keys().filter(|name| is_capitals(name)).count() <= terminals.len() + 1;
        let may_search = terminals.len().saturating_mul(known.len()) <= COMPARISONS;
        let suspect = |(text, name): (&&str, &&Name)| {
            let alike = |near: &&str| could_be_meant(text, near);
            let advice = match may_search.then(|| nearest(text, &known)).flatten().filter(alike) {
                Some(near) => format!("is it a typo for `{near}`? If not, quote it"),
                None if capitals_stand_out && is_capitals(text) => "if that is meant, quote it".to_owned(),
                None => return None,
            };
            let why = format!("`{text}` is neither a state nor a label, so it is a terminal; {advice}");
            Some(Diagnostic::warning(name.place.clone(), why))
        };
        terminals.iter().filter_map(suspect).collect()
    }

    /// One warning for each line that no string's derivation uses, saying why.
    pub fn unused_lines(&self, rules: &RuleSet) -> Result<Vec<Diagnostic>> {
        let automaton = &self.automaton;
        let mut used = vec![false; automaton.lines.len()];
        rules.rules.iter().filter_map(|rule| rule.production).for_each(|line| used[line.index()] = true);
        let (reached, mut obstacles) = (reached_states(automaton), obstacles(automaton)?);
        let unused = automaton.lines.iter().enumerate().filter(|&(index, _)| !used[index]);
        let warnings = unused.filter_map(|(index, line)| {
            let why = if !reached[automaton.state_of(line)] {
                format!(
                    "unreachable line: no tree from `{}` has a node that takes the state `{}`",
                    automaton.start_name, line.state
                )
            } else if let Some(obstacle) = obstacles[index].take() {
                return Some(obstacle);
            } else if rules.rules.is_empty() {
                // In an empty language nothing is of use, and saying so of every line would hide the cause.
                return None;
            } else {
                "unproductive line: no tree that uses it yields a string".to_owned()
            };
            Some(Diagnostic::warning(line.place.clone(), why))
        });
        Ok(warnings.collect())
    }
}

/// Short words are all near each other, and `a` beside `A` is a convention.
fn could_be_meant(written: &str, near: &str) -> bool {
    match written.chars().count() {
        ..=1 => false,
        2..=3 => {
            written.chars().next() == near.chars().next() || written.to_lowercase() == near.to_lowercase()
        }
        _ => true,
    }
}

fn reached_states(automaton: &Automaton) -> Vec<bool> {
    let mut mentioned = vec![Vec::new(); automaton.states.len()];
    for (_, line, children) in automaton.local_trees() {
        mentioned[automaton.state_of(line)].extend(children.names.iter().filter_map(|name| name.choice));
    }
    let (mut reached, mut seen) = (vec![false; mentioned.len()], vec![false; automaton.choices.len()]);
    let mut waiting = vec![automaton.start];
    while let Some(choice) = waiting.pop() {
        if !std::mem::replace(&mut seen[choice], true) {
            for &state in &automaton.choices[choice].states {
                reached[state] = true;
                waiting.append(&mut mentioned[state]);
            }
        }
    }
    reached
}

/// For each line that has no value at all, what stops its first step that can never be taken.
fn obstacles(automaton: &Automaton) -> Result<Vec<Option<Diagnostic>>> {
    let network = Network::new(automaton);
    let found = Specialised::new(&network, automaton.dimension)?;
    let (mut applies, mut has_values) =
        (vec![false; network.operations.len()], vec![false; network.parts.len()]);
    found.instances.iter().for_each(|instance| applies[instance.operation] = true);
    found.kinds.iter().for_each(|&(part, _)| has_values[part] = true);
    let steps =
        || network.operations.iter().zip(&applies).filter(|(operation, _)| !operation.is_transparent());
    let mut obstacles = vec![None; automaton.lines.len()];
    for (operation, _) in steps().filter(|&(_, &applies)| !applies) {
        obstacles[operation.line]
            .get_or_insert_with(|| obstacle(&automaton.lines[operation.line], operation, &has_values));
    }
    for (operation, _) in steps().filter(|&(operation, &applies)| applies && operation.takes.is_some()) {
        obstacles[operation.line] = None;
    }
    Ok(obstacles)
}

fn obstacle(line: &Line, operation: &Operation, has_values: &[bool]) -> Diagnostic {
    let Some(children) = &line.children else {
        let why = format!(
            "`{}` is a nonterminal, so it cannot stay a leaf; the empty string is `\"\"`",
            line.label
        );
        return Diagnostic::warning(line.place.clone(), format!("this line can never yield a string: {why}"));
    };
    let parent = if let Action::Join { join, .. } = operation.action { join.parent } else { None };
    let barren = operation
        .operands
        .iter()
        .find(|operand| matches!(operand.value, Value::Part(part) if !has_values[part]));
    let node = barren.and_then(|operand| operand.node).or(parent).unwrap_or(0);
    let (name, text) = (&children.names[node], children.tree.at(node).label());
    let why = match (barren, name.choice) {
        (None, None) => format!("`{text}` is a terminal, so nothing can hang from it"),
        (Some(_), Some(choice)) if !has_values[choice] => {
            format!("no line that `{text}` can take yields anything")
        }
        (None, _) => {
            format!("what `{text}` stands for always ends in a terminal, so nothing can hang from it")
        }
        (Some(operand), _) if operand.node.is_some() => {
            format!("`{text}` always leaves a nonterminal leaf, and off the spine nothing hangs from that")
        }
        (Some(_), _) => format!(
            "a nonterminal leaf is always left below `{text}`, and off the spine nothing hangs from that"
        ),
    };
    Diagnostic::warning(name.place.clone(), format!("this local tree can never yield a string: {why}"))
}
