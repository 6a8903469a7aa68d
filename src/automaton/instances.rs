//! Lists the instances of the axioms and inference rules that an automaton's derivations can use.
//!
//! Each inference is applied to premises with made-up spans, by the same code that writes a trace, and the numbers are
//! then replaced by letters. So `[S,0,1,2,3] [c,3,~,~,4] => [X,0,1,2,4]` gives `[S,i,j,k,l] [c,l,~,~,m] => [X,i,j,k,m]`.

use std::{collections::BTreeMap, ops::Range};

use super::{
    deduction::Deduction,
    item::{Item, Step},
    kinds::KindCopies,
    listing::LineId,
    model::{AutStateId, LocalTree},
    operation::{SetAction, Supply},
    shape::StringRecipe,
    specialise::{InferenceId, ValueKindId},
    steps::{Given, Proof, ProofScope},
};
use crate::{Numbered, Result};

/// Stands for a premise that other rules derive.
const ASSUMED: &str = "";

const LETTERS_AFTER_I: usize = (b'z' - b'i') as usize;

/// How the items of a kind can arise.
#[derive(Clone, Default)]
struct ItemSources {
    word: bool,
    foot: bool,
    /// The lines that derive them, each with the node that they are items of.
    makers: BTreeMap<LineId, Option<usize>>,
}

impl Deduction {
    /// One text for each instance, under a comment for each local tree. Letters stand for positions.
    pub fn instances(&self) -> Result<Vec<String>> {
        let lister = InstanceLister {
            deduction: self,
            copies: KindCopies::new(&self.network, &self.specialised),
            sources: self.sources(),
            labels: self.choice_labels(),
        };
        let mut by_line = vec![Numbered::default(); self.automaton.listing.lines.len()];
        for id in self.specialised.inference_ids() {
            for tree in lister.lines_served(id).into_iter().filter_map(|line| self.automaton.local_tree(line))
            {
                by_line[tree.line].extend(lister.of_inference(id, tree)?);
            }
        }
        let mut texts = Vec::new();
        for tree in self.automaton.local_trees() {
            texts.push(format!(
                "# local tree {}: {}",
                tree.id(),
                self.automaton.listing.place(tree.line).text()
            ));
            by_line[tree.line].sort_by_key(|text: &String| rule_order(text));
            texts.extend(by_line[tree.line].drain(..));
        }
        texts.push("# the goal".to_owned());
        texts.extend(lister.of_goal()?);
        Ok(texts)
    }

    /// For each kind.
    fn sources(&self) -> Vec<ItemSources> {
        let mut sources = vec![ItemSources::default(); self.specialised.kinds.len()];
        let applied = || {
            self.specialised.inference_ids().map(|id| (&self.specialised.inferences[id], self.operation(id)))
        };
        for (inference, operation) in applied().filter(|(_, operation)| !operation.is_transparent()) {
            let own = &mut sources[inference.head];
            match (operation.action, operation.operands.first().and_then(|first| first.node())) {
                (SetAction::Foot, _) => own.foot = true,
                (SetAction::Join { joint, .. }, _) => {
                    own.makers.insert(operation.line, joint.parent());
                }
                (_, None) => own.word = true,
                (_, leaf) => {
                    own.makers.insert(operation.line, leaf);
                }
            }
        }
        // A value is handed on at most twice: from a state to a name, and from there to its closed form.
        for (inference, _) in applied().chain(applied()).filter(|(_, operation)| operation.is_transparent()) {
            let ItemSources { word, foot, ref makers } = sources[inference.children()[0]];
            let maker = makers.first_key_value().map(|(&line, &node)| (line, node));
            let own = &mut sources[inference.head];
            own.word |= word;
            own.foot |= foot;
            own.makers.extend(maker);
        }
        sources
    }

    /// For each choice, the label that all its lines have, if they agree.
    fn choice_labels(&self) -> Vec<Option<&str>> {
        let automaton = &self.automaton;
        let mut labels: Vec<_> =
            automaton.first_lines.iter().map(|&line| Some(automaton.label(line))).collect();
        for line in automaton.listing.line_ids() {
            labels[automaton.state_of(line)].take_if(|label| *label != automaton.label(line));
        }
        let agreed = |states: &[AutStateId]| {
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

struct InstanceLister<'d> {
    deduction: &'d Deduction,
    copies: KindCopies<'d>,
    sources: Vec<ItemSources>,
    labels: Vec<Option<&'d str>>,
}

impl InstanceLister<'_> {
    /// The lines that an inference is a step of.
    fn lines_served(&self, id: InferenceId) -> Vec<LineId> {
        let operation = self.deduction.operation(id);
        match (&operation.operands[..], self.deduction.specialised.inferences[id].children().last()) {
            // The second operand may be a pool, which several local trees feed.
            ([_, second], Some(&pool)) if second.node().is_none() => {
                self.sources[pool].makers.keys().copied().collect()
            }
            ([_, _], _) => vec![operation.line],
            ([only], _) if only.node().is_some() => vec![operation.line],
            _ => Vec::new(),
        }
    }

    fn of_inference(&self, id: InferenceId, tree: LocalTree<'_>) -> Result<Vec<String>> {
        let Deduction { automaton, specialised, .. } = self.deduction;
        let inference = &specialised.inferences[id];
        let operation = self.deduction.operation(id);
        let label = |node: Option<usize>| {
            let Some(node) = node else { return automaton.label(tree.line) };
            tree.choice(node).and_then(|choice| self.labels[choice]).unwrap_or(tree.name(node))
        };
        let scope = ProofScope { local_tree: Some(tree), identify: &|node| (label(node), None) };
        let mut proof = Proof::new(self.deduction)?;
        let spans = MadeUpSpans::new(&specialised.recipes[inference.recipe]);

        // For each operand, each sort of premise that it can be.
        let mut premises = [vec![Given::Word(None)], vec![Given::Word(None)]];
        // A premise is shown as the item that it is, not as the copy with fewer holes that the inference takes.
        let mut kinds = inference.children().iter().map(|&kind| self.copies.original(kind));
        for (index, operand) in operation.operands.iter().enumerate() {
            let own_spans = &spans.operands[index];
            if let Supply::Word { .. } = operand.supply {
                premises[index] = vec![Given::Word(own_spans.first().map(|span| span.start))];
            } else if let Some(kind) = operand.set().and_then(|_| kinds.next()) {
                let positions = proof.positions(kind, own_spans);
                let maker = self.sources[kind].makers.get(&tree.line).filter(|_| operand.node().is_none());
                let item = match maker {
                    Some(&node) => scope.item(node, positions, true),
                    None => any_root(positions),
                };
                premises[index] = self.assume(&mut proof, kind, item);
            }
        }
        let positions = proof.positions(inference.head, &spans.head);
        for &first in &premises[0] {
            for &second in &premises[1] {
                proof.apply(operation, scope, [first, second], positions.clone());
            }
        }
        Ok(texts(&proof))
    }

    fn of_goal(&self) -> Result<Vec<String>> {
        let Deduction { automaton, specialised, goal, .. } = self.deduction;
        let mut proof = Proof::new(self.deduction)?;
        if let &Some(goal) = goal {
            let mut finishers = specialised.inferences.iter().filter(|inference| inference.head == goal);
            let has_words = finishers.any(|inference| !specialised.is_wordless(inference.children()[0]));
            let positions = proof.positions(goal, has_words.then_some(0..1).as_slice());
            let label = self.labels[automaton.start].unwrap_or(automaton.text(automaton.start_name));
            for given in self.assume(&mut proof, goal, any_root(positions)) {
                proof.leaf(given, None, ProofScope { local_tree: None, identify: &|_| (label, None) });
            }
        }
        Ok(texts(&proof))
    }

    /// What a value of `kind` can be as a premise. If other rules derive it, that is `item`.
    fn assume(&self, proof: &mut Proof<'_>, kind: ValueKindId, item: Item) -> Vec<Given> {
        let sources = &self.sources[kind];
        let word = sources.word.then_some(Given::Word(item.positions[0]));
        let derived = (!sources.makers.is_empty()).then(|| Given::Step(proof.add(ASSUMED, &[], item)));
        [word, sources.foot.then_some(Given::Foot), derived].into_iter().flatten().collect()
    }
}

/// The item of the root of any child structure.
fn any_root(positions: Vec<Option<usize>>) -> Item {
    Item { label: "*".to_owned(), positions, local_tree: Some("*".to_owned()), flag: true, node: None }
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
        rank @ ..=LETTERS_AFTER_I => char::from(b'i' + rank as u8).to_string(),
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

/// Spans for an inference, in which every string of an operand is one word long and so is every gap.
#[derive(Default)]
struct MadeUpSpans {
    head: Vec<Range<usize>>,
    operands: [Vec<Range<usize>>; 2],
}

impl MadeUpSpans {
    fn new(recipe: &StringRecipe) -> Self {
        let mut spans = Self::default();
        let mut at = 0;
        for ingredients in &recipe.strings {
            let start = at;
            for ingredient in ingredients {
                spans.operands[ingredient.input].push(at..at + 1);
                at += 1;
            }
            spans.head.push(start..at);
            at += 1;
        }
        spans
    }
}
