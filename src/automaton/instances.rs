//! Lists the instances of the axioms and inference rules that a grammar's lowered rules amount to.

use std::{collections::BTreeMap, ops::Range};

use super::{
    front_end::Deduction,
    item::{Item, Step},
    network::{Action, Operand, Value},
    steps::{Given, Proof, Scope},
};
use crate::{
    Numbered, Result,
    rules::{Piece, Rule, RuleId, RuleSet},
};

/// Stands for a premise that other rules derive.
const ASSUMED: &str = "";

/// How a symbol's items can arise.
#[derive(Clone, Default)]
struct Sources {
    word: bool,
    foot: bool,
    /// The lines that derive them, each with the node that they are items of.
    makers: BTreeMap<usize, Option<usize>>,
}

impl Deduction {
    /// One text for each instance, under a comment for each local tree. Letters stand for positions.
    pub fn instances(&self, rules: &RuleSet) -> Result<Vec<String>> {
        let lister =
            Lister { deduction: self, rules, sources: self.sources(rules), labels: self.choice_labels() };
        let mut found = vec![Numbered::default(); self.automaton.lines.len()];
        for id in (0..rules.rules.len()).map(RuleId::new) {
            let (rule, operation) = (&rules[id], self.operation(id));
            let lines = match (&operation.operands[..], rule.children.last()) {
                // The second operand may be a pool, which several local trees feed.
                ([_, Operand { node: None, .. }], Some(pool)) => {
                    lister.sources[pool.index()].makers.keys().copied().collect()
                }
                ([_, _] | [Operand { node: Some(_), .. }], _) => vec![operation.line],
                _ => Vec::new(),
            };
            for line in lines {
                found[line].extend(lister.of_rule(id, line)?);
            }
        }
        let mut texts = Vec::new();
        for (index, line, _) in self.automaton.local_trees() {
            let id = self.automaton.ids[index].as_deref().unwrap_or_default();
            texts.push(format!("# local tree {id}: {}", line.place.text()));
            found[index].sort_by_key(|text: &String| rule_order(text));
            texts.extend(found[index].drain(..));
        }
        texts.push("# the goal".to_owned());
        texts.extend(lister.of_goal()?);
        Ok(texts)
    }

    fn sources(&self, rules: &RuleSet) -> Vec<Sources> {
        let mut sources = vec![Sources::default(); rules.symbols.len()];
        let applied =
            || rules.rules.iter().enumerate().map(|(id, rule)| (rule, self.operation(RuleId::new(id))));
        for (rule, operation) in applied().filter(|(_, operation)| !operation.is_transparent()) {
            let own = &mut sources[rule.head.index()];
            match (operation.action, operation.operands.first().and_then(|first| first.node)) {
                (Action::Foot, _) => own.foot = true,
                (Action::Join { join, .. }, _) => drop(own.makers.insert(operation.line, join.parent)),
                (_, None) => own.word = true,
                (_, leaf) => drop(own.makers.insert(operation.line, leaf)),
            }
        }
        // A value is handed on at most twice: from a state to a name, and from there to its closed form.
        for (rule, _) in applied().chain(applied()).filter(|(_, operation)| operation.is_transparent()) {
            let Sources { word, foot, ref makers } = sources[rule.children[0].index()];
            let maker = makers.first_key_value().map(|(&line, &node)| (line, node));
            let own = &mut sources[rule.head.index()];
            (own.word, own.foot) = (own.word | word, own.foot | foot);
            own.makers.extend(maker);
        }
        sources
    }

    /// For each choice, the label that all its lines have, if they agree.
    fn choice_labels(&self) -> Vec<Option<&str>> {
        let automaton = &self.automaton;
        let mut labels: Vec<_> =
            automaton.first_lines.iter().map(|&line| Some(&*automaton.lines[line].label)).collect();
        for line in &automaton.lines {
            labels[automaton.state_of(line)].take_if(|label| *label != line.label);
        }
        let agreed = |states: &[usize]| {
            labels[states[0]].filter(|&label| states.iter().all(|&state| labels[state] == Some(label)))
        };
        automaton.choices.iter().map(|choice| agreed(&choice.states)).collect()
    }
}

/// A1 before A2 before I1, and I9 before I10.
fn rule_order(text: &str) -> (Option<char>, usize, String) {
    let name = text.split(':').next().unwrap_or_default();
    (name.chars().next(), name.len(), name.to_owned())
}

struct Lister<'d> {
    deduction: &'d Deduction,
    rules: &'d RuleSet,
    sources: Vec<Sources>,
    labels: Vec<Option<&'d str>>,
}

impl Lister<'_> {
    fn of_rule(&self, id: RuleId, index: usize) -> Result<Vec<String>> {
        let (rule, operation, automaton) =
            (&self.rules[id], self.deduction.operation(id), &self.deduction.automaton);
        let line = &automaton.lines[index];
        let Some((tree_id, children)) = automaton.ids[index].as_deref().zip(line.children.as_ref()) else {
            return Ok(Vec::new());
        };
        let label = |node: Option<usize>| {
            let Some(node) = node else { return &*line.label };
            let agreed = children.names[node].choice.and_then(|choice| self.labels[choice]);
            agreed.unwrap_or(children.tree.at(node).label())
        };
        let scope =
            Scope { local_tree: Some((tree_id, &children.tree)), identify: &|node| (label(node), None) };
        let mut proof = Proof::new(self.deduction)?;
        let spans = Spans::new(self.deduction, rule);
        let (mut words, mut parts) = (spans.words.iter().copied(), rule.children.iter().zip(&spans.children));
        let mut alternatives = Vec::new();
        for &Operand { value, node } in &operation.operands {
            alternatives.push(match value {
                Value::Terminal { word, .. } => vec![Given::Word(word.and_then(|_| words.next()))],
                Value::Part(_) => parts.next().map_or(Vec::new(), |(&symbol, spans)| {
                    let (positions, sources) =
                        (proof.positions(symbol, spans), &self.sources[symbol.index()]);
                    let item = match sources.makers.get(&index).filter(|_| node.is_none()) {
                        Some(&maker) => scope.item(maker, positions, true),
                        None => any_root(positions),
                    };
                    assume(&mut proof, sources, item)
                }),
            });
        }
        let positions = proof.positions(rule.head, &spans.head);
        for &first in &alternatives[0] {
            for &second in alternatives.get(1).map_or(&[first][..], Vec::as_slice) {
                proof.apply(operation, scope, &[first, second], positions.clone());
            }
        }
        Ok(texts(&proof))
    }

    fn of_goal(&self) -> Result<Vec<String>> {
        let automaton = &self.deduction.automaton;
        let mut proof = Proof::new(self.deduction)?;
        if !self.rules.rules.is_empty() {
            let positions = proof.positions(self.rules.start, std::slice::from_ref(&(0..1)));
            let label = self.labels[automaton.start].unwrap_or(&automaton.start_name);
            for given in assume(&mut proof, &self.sources[self.rules.start.index()], any_root(positions)) {
                proof.leaf(given, None, Scope { local_tree: None, identify: &|_| (label, None) });
            }
        }
        Ok(texts(&proof))
    }
}

/// The item of the root of any child structure.
fn any_root(positions: Vec<Option<usize>>) -> Item {
    Item { label: "*".to_owned(), positions, local_tree: Some("*".to_owned()), flag: true, node: None }
}

fn assume(proof: &mut Proof<'_>, sources: &Sources, item: Item) -> Vec<Given> {
    let word = sources.word.then_some(Given::Word(item.positions[0]));
    let derived = (!sources.makers.is_empty()).then(|| Given::Step(proof.add(ASSUMED, &[], item)));
    [word, sources.foot.then_some(Given::Foot), derived].into_iter().flatten().collect()
}

fn texts(proof: &Proof<'_>) -> Vec<String> {
    proof.steps.iter().filter(|step| step.rule != ASSUMED).map(|step| text(proof, step)).collect()
}

/// `I1: [a,i,~,~,j,1,*] [X,j,k,l,m,1,*] => [S,i,k,l,m,1,True]`
fn text(proof: &Proof<'_>, step: &Step) -> String {
    let items = || step.from.iter().map(|&premise| proof.item(premise)).chain([&step.item]);
    let mut used: Vec<usize> = items().flat_map(|item| item.positions.iter().flatten().copied()).collect();
    used.sort_unstable();
    used.dedup();
    let letter = |position: usize| match used.partition_point(|&other| other < position) {
        1 if step.rule == "A1" => "i+1".to_owned(),
        rank @ ..18 => char::from(b'i' + rank as u8).to_string(),
        rank => format!("p{rank}"),
    };
    let wraps = step.from.len() == 2 && !step.item.flag;
    let premises = step.from.iter().enumerate().map(|(side, &premise)| {
        proof.item(premise).text(letter, if wraps && side == 1 { "True" } else { "*" }) + " "
    });
    let arrow = if step.from.is_empty() { "" } else { "=> " };
    format!(
        "{}: {}{arrow}{}",
        step.rule,
        premises.collect::<String>(),
        step.item.text(letter, step.item.flag_text())
    )
}

/// Made-up spans for a rule, in which every piece is one word long and so is every gap.
struct Spans {
    head: Vec<Range<usize>>,
    children: Vec<Vec<Range<usize>>>,
    words: Vec<usize>,
}

impl Spans {
    fn new(deduction: &Deduction, rule: &Rule) -> Self {
        let mut spans =
            Self { head: Vec::new(), children: vec![Vec::new(); rule.children.len()], words: Vec::new() };
        let mut at = 0;
        for pieces in &rule.strings {
            let start = at;
            for &piece in pieces {
                match piece {
                    Piece::Word(_) => spans.words.push(at),
                    Piece::Child { child, .. }
                        if deduction.stretches[rule.children[usize::from(child)].index()].is_empty() =>
                    {
                        continue;
                    }
                    Piece::Child { child, .. } => spans.children[usize::from(child)].push(at..at + 1),
                }
                at += 1;
            }
            spans.head.push(start..at);
            at += 1;
        }
        spans
    }
}
