//! Spells out the instances of the axioms and inference rules that an automaton's derivations can use.
//!
//! Each inference is applied to premises with placeholder spans, whose numbers later become letters. So
//! `[S,0,1,2,3] [c,3,~,~,4] => [X,0,1,2,4]` gives `[S,i,j,k,l] [c,l,~,~,m] => [X,i,j,k,m]`. The steps are those that
//! `trace` writes for one use of the inference.

use std::ops::Range;

use crate::{
    Map, Numbered, Result,
    automaton::{
        definition::{
            listing::LineId,
            model::{AutStateId, LocalTree},
        },
        lowering::{
            deduction::Deduction,
            factor::JoinSite,
            network::ValueSet,
            operation::{NodeDecision, OperandSource, SetAction, SetOperand},
            shape::Concatenation,
            specialise::{InferenceId, ValueKindId},
        },
        parses::{
            marks::{Mark, Marks},
            steps::{Positions, StepNotation, wraps_only_child},
        },
    },
    limits::{Budget, MAX_FANOUT, Pace},
};

/// The length of a placeholder span. Closing can join this many strings into one, and [`cut`] needs a position for
/// each.
const PLACEHOLDER_LENGTH: usize = MAX_FANOUT;

/// A rule whose premises are known by their marks alone.
pub(super) struct MarkedRule<'d> {
    pub name: &'static str,
    /// None in a rule for the root.
    pub line: Option<LineId>,
    pub premises: Vec<MarkedPremise>,
    pub conclusion: MarkedConclusion<'d>,
}

#[derive(Clone)]
pub(super) struct MarkedPremise {
    pub mark: Mark,
    pub positions: Positions,
    /// Whether it is what the rule wraps, and so must have the flag `True`.
    pub is_wrapped: bool,
}

#[derive(Clone)]
pub(super) struct MarkedConclusion<'d> {
    pub label: &'d str,
    pub positions: Positions,
    pub flag: bool,
    pub marks: Marks,
}

impl MarkedRule<'_> {
    pub fn bytes(&self) -> usize {
        let positions = size_of_val(&self.conclusion.positions[..]);
        size_of::<Self>() + positions + self.premises.len() * (size_of::<MarkedPremise>() + positions)
    }
}

/// One kind of item that can stand for an operand, with its placeholder spans. A word has no kind.
struct OperandItem {
    kind: Option<ValueKindId>,
    spans: Vec<Range<usize>>,
}

pub(super) fn marked_rules<'d>(deduction: &'d Deduction, budget: &Budget) -> Result<Vec<MarkedRule<'d>>> {
    let mut lister = RuleLister {
        deduction,
        notation: StepNotation::new(deduction)?,
        labels: choice_labels(deduction),
        concluded: Numbered::default(),
        rules: Vec::new(),
        bytes: 0,
        pace: Pace::new(budget),
    };
    let pooled = pooled_lines(deduction);
    for id in deduction.specialised.inference_ids() {
        let operation = deduction.operation(id);
        if matches!(operation.action, SetAction::Finish) {
            lister.add_root(id)?;
        } else if !operation.is_transparent() {
            let pool =
                deduction.specialised.inferences[id].children().get(1).and_then(|kind| pooled.get(kind));
            let lines = pool.map_or_else(|| vec![operation.line], |lines| lines.iter().copied().collect());
            for tree in lines.into_iter().filter_map(|line| deduction.automaton.local_tree(line)) {
                lister.add_inference(id, tree)?;
            }
        }
    }
    Ok(lister.rules)
}

/// For each kind of a pool, the lines that feed it. The step that wraps the pool is a step of each.
fn pooled_lines(deduction: &Deduction) -> Map<ValueKindId, Numbered<LineId>> {
    let mut lines: Map<ValueKindId, Numbered<LineId>> = Map::default();
    for id in deduction.specialised.inference_ids() {
        let head = deduction.specialised.inferences[id].head;
        if matches!(deduction.set_of(head), ValueSet::Pool { .. }) {
            lines.entry(head).or_default().insert(deduction.operation(id).line);
        }
    }
    lines
}

/// For each choice, the label that all its lines have, if they agree.
fn choice_labels(deduction: &Deduction) -> Vec<Option<&str>> {
    let automaton = &deduction.automaton;
    let mut labels: Vec<_> = automaton.first_lines.iter().map(|&line| Some(automaton.label(line))).collect();
    for line in automaton.listing.line_ids() {
        labels[automaton.state_of(line)].take_if(|label| *label != automaton.label(line));
    }
    let agreed = |states: &[AutStateId]| {
        labels[states[0]].filter(|&label| states.iter().all(|&state| labels[state] == Some(label)))
    };
    automaton.choices.iter().map(|choice| agreed(&choice.states)).collect()
}

struct RuleLister<'d, 'b> {
    deduction: &'d Deduction,
    notation: StepNotation<'d>,
    labels: Vec<Option<&'d str>>,
    /// The leaves and only children whose rules are listed already. Many inferences can need one.
    concluded: Numbered<Mark>,
    rules: Vec<MarkedRule<'d>>,
    bytes: usize,
    pace: Pace<'b>,
}

impl<'d> RuleLister<'d, '_> {
    fn add_root(&mut self, id: InferenceId) -> Result<()> {
        let Deduction { automaton, specialised, .. } = self.deduction;
        let inference = &specialised.inferences[id];
        let spans = PlaceholderSpans::new(&specialised.concatenations[inference.concatenation]);
        let root = MarkedConclusion {
            label: self.labels[automaton.start].unwrap_or(automaton.start_name()),
            positions: self.notation.positions(inference.head, &spans.head),
            flag: false,
            marks: Marks::from_slice(&[Mark::Root]),
        };
        self.add_leaves(inference.children()[0], &spans.operands[0], None, &root)
    }

    fn add_inference(&mut self, id: InferenceId, tree: LocalTree<'d>) -> Result<()> {
        let deduction = self.deduction;
        let inference = &deduction.specialised.inferences[id];
        let operation = deduction.operation(id);
        let spans = PlaceholderSpans::new(&deduction.specialised.concatenations[inference.concatenation]);
        let result = |node: Option<usize>, flag: bool| MarkedConclusion {
            label: self.label(tree, node),
            positions: self.notation.positions(inference.head, &spans.head),
            flag,
            marks: deduction.marks_of_value(inference.head, tree),
        };
        match operation.action {
            SetAction::Close(_) if operation.operands[0].node().is_some() => {
                let leaf = result(operation.operands[0].node(), false);
                for operand in self.operands(id, 0, &spans) {
                    match operand.kind {
                        Some(kind) => self.add_leaves(kind, &operand.spans, Some(tree.line), &leaf)?,
                        None => self.add("A1", Some(tree.line), Vec::new(), leaf.clone())?,
                    }
                }
            }
            SetAction::Join { join_site, .. } if join_site.level() == 1 => {
                let parent = result(join_site.parent(), true);
                let rights = self.premises(id, 1, &spans, tree)?;
                for left in self.premises(id, 0, &spans, tree)? {
                    for right in &rights {
                        let name = self.notation.sibling_rule(join_site, &left.positions, &right.positions);
                        self.add(name, Some(tree.line), vec![left.clone(), right.clone()], parent.clone())?;
                    }
                }
            }
            SetAction::Join { join_site, .. } => {
                let node = result(join_site.parent(), false);
                self.add_wraps(id, join_site, &spans, tree, &node)?;
            }
            // These belong to lines without children, and are steps of the local trees that use them.
            SetAction::Foot | SetAction::Close(_) | SetAction::Finish => {}
        }
        Ok(())
    }

    fn add_wraps(
        &mut self,
        id: InferenceId,
        join_site: JoinSite,
        spans: &PlaceholderSpans,
        tree: LocalTree<'d>,
        node: &MarkedConclusion<'d>,
    ) -> Result<()> {
        let mut inners = self.premises(id, 1, spans, tree)?;
        if wraps_only_child(tree, join_site) {
            inners = vec![self.raise_only_child(id, inners, spans, tree, node.label)?];
        }
        for outer in self.operands(id, 0, spans) {
            // A node that stays unexpanded takes no step: what it wraps has its marks already.
            let Some(kind) = outer.kind.filter(|&kind| self.deduction.is_derived(kind)) else { continue };
            let outer = self.premise(self.deduction.value_mark(kind, tree.line), &outer);
            for inner in &inners {
                let name = self.notation.wrap_rule(&outer.positions, &inner.positions);
                let premises = vec![outer.clone(), MarkedPremise { is_wrapped: true, ..inner.clone() }];
                self.add(name, Some(tree.line), premises, node.clone())?;
            }
        }
        Ok(())
    }

    /// Lists I5 for each of `children`, and gives the premise that asks for its conclusion.
    fn raise_only_child(
        &mut self,
        id: InferenceId,
        children: Vec<MarkedPremise>,
        spans: &PlaceholderSpans,
        tree: LocalTree<'d>,
        label: &'d str,
    ) -> Result<MarkedPremise> {
        let inference = &self.deduction.specialised.inferences[id];
        let child = inference.children().get(1).copied();
        let mark = Mark::OnlyChild { line: tree.line, wrap: inference.operation, child };
        let raised = self.premise(mark, &OperandItem { kind: child, spans: spans.operands[1].clone() });
        if self.concluded.insert(mark) {
            let marks = self.deduction.marks_of_only_child(inference.operation, child, tree);
            let parent = MarkedConclusion { label, positions: raised.positions.clone(), flag: true, marks };
            for child in children {
                self.add(self.notation.only_child_rule(), Some(tree.line), vec![child], parent.clone())?;
            }
        }
        Ok(raised)
    }

    /// The premises that can stand for an operand. If they are leaves, the rules that give them are listed too.
    fn premises(
        &mut self,
        id: InferenceId,
        index: usize,
        spans: &PlaceholderSpans,
        tree: LocalTree<'d>,
    ) -> Result<Vec<MarkedPremise>> {
        let written = self.deduction.operation(id).operands[index];
        let mut premises = Vec::new();
        for operand in self.operands(id, index, spans) {
            let premise = self.premise(self.operand_mark(written, operand.kind, tree.line), &operand);
            let is_leaf = matches!(premise.mark, Mark::Leaf { .. } | Mark::Word { .. });
            if is_leaf && self.concluded.insert(premise.mark) {
                self.add_own_leaves(premise.mark, operand.kind, self.label(tree, written.node()), tree.line)?;
            }
            premises.push(premise);
        }
        Ok(premises)
    }

    fn operand_mark(&self, written: SetOperand, kind: Option<ValueKindId>, line: LineId) -> Mark {
        match (kind, written.source) {
            (Some(kind), _) if written.node().is_some() => Mark::Leaf { line, kind },
            (Some(kind), _) => self.deduction.value_mark(kind, line),
            (None, OperandSource::Word { word, .. }) => Mark::Word { line, word: Some(word) },
            (None, _) => Mark::Word { line, word: None },
        }
    }

    /// The rules that conclude a leaf with `mark`, whatever it is then joined to.
    fn add_own_leaves(
        &mut self,
        mark: Mark,
        kind: Option<ValueKindId>,
        label: &'d str,
        line: LineId,
    ) -> Result<()> {
        let strings = match kind {
            Some(kind) => self.deduction.specialised.shape(kind).slots.len(),
            None => usize::from(!label.is_empty()),
        };
        let apart =
            OperandItem { kind, spans: (0..strings).map(|string| 2 * string..2 * string + 1).collect() };
        let positions = self.premise(mark, &apart).positions;
        let leaf = MarkedConclusion { label, positions, flag: false, marks: Marks::from_slice(&[mark]) };
        match kind {
            Some(kind) => self.add_leaves(kind, &apart.spans, Some(line), &leaf),
            None => self.add("A1", Some(line), Vec::new(), leaf),
        }
    }

    /// The rules that conclude `leaf` from a value of `kind`: an axiom for each line without children, and I15.
    fn add_leaves(
        &mut self,
        kind: ValueKindId,
        spans: &[Range<usize>],
        line: Option<LineId>,
        leaf: &MarkedConclusion<'d>,
    ) -> Result<()> {
        let deduction = self.deduction;
        for &childless in deduction.leaves_of(kind) {
            let operation = deduction.operation(childless);
            let label = match operation.decision {
                Some(NodeDecision::Stay(choice)) => deduction.automaton.choice_name(choice),
                _ => deduction.automaton.label(operation.line),
            };
            let name = if matches!(operation.action, SetAction::Foot) { "A2" } else { "A1" };
            self.add(name, line, Vec::new(), MarkedConclusion { label, ..leaf.clone() })?;
        }
        if deduction.is_derived(kind) {
            let below =
                self.premise(Mark::Whole(kind), &OperandItem { kind: Some(kind), spans: spans.to_vec() });
            self.add(self.notation.lift_rule(), line, vec![below], leaf.clone())?;
        }
        Ok(())
    }

    /// The items that can stand for an operand.
    ///
    /// Closing an operand's holes is not a step, so the rule that takes it must ensure that the strings meet.
    fn operands(&self, id: InferenceId, index: usize, spans: &PlaceholderSpans) -> Vec<OperandItem> {
        let specialised = &self.deduction.specialised;
        let operation = self.deduction.operation(id);
        let spans = &spans.operands[index];
        if operation.operands[index].set().is_none() {
            return vec![OperandItem { kind: None, spans: spans.clone() }];
        }
        let child = specialised.inferences[id].children()[operation.child_index(index)];
        let unclosed = self.deduction.unclosed(child);
        let operands = unclosed.into_iter().map(|(kind, closing)| OperandItem {
            kind: Some(kind),
            spans: closing.map_or_else(
                || spans.clone(),
                |it| cut(spans, &specialised.concatenations[it.concatenation]),
            ),
        });
        operands.collect()
    }

    fn premise(&self, mark: Mark, operand: &OperandItem) -> MarkedPremise {
        let positions = match operand.kind {
            Some(kind) => self.notation.positions(kind, &operand.spans),
            None => self.notation.closed_positions(operand.spans.first()),
        };
        MarkedPremise { mark, positions, is_wrapped: false }
    }

    /// The label of a node of the child structure or, for `None`, of their parent. A node that may have several labels
    /// shows its name instead.
    fn label(&self, tree: LocalTree<'d>, node: Option<usize>) -> &'d str {
        let Some(node) = node else { return self.deduction.automaton.label(tree.line) };
        tree.choice(node).and_then(|choice| self.labels[choice]).unwrap_or(tree.name(node))
    }

    fn add(
        &mut self,
        name: &'static str,
        line: Option<LineId>,
        premises: Vec<MarkedPremise>,
        conclusion: MarkedConclusion<'d>,
    ) -> Result<()> {
        let rule = MarkedRule { name, line, premises, conclusion };
        self.bytes += rule.bytes();
        self.rules.push(rule);
        self.pace.step(|| self.bytes)
    }
}

/// Spans for an inference, in which every string of an operand is as long as any other, and so is every gap.
#[derive(Default)]
struct PlaceholderSpans {
    head: Vec<Range<usize>>,
    operands: [Vec<Range<usize>>; 2],
}

impl PlaceholderSpans {
    fn new(concatenation: &Concatenation) -> Self {
        let mut spans = Self::default();
        let mut at = 0;
        for operand_strings in &concatenation.strings {
            let start = at;
            for operand_string in operand_strings {
                spans.operands[operand_string.input].push(at..at + PLACEHOLDER_LENGTH);
                at += PLACEHOLDER_LENGTH;
            }
            spans.head.push(start..at);
            at += PLACEHOLDER_LENGTH;
        }
        spans
    }
}

/// The spans of a value's strings before `closing` made them into strings with these `spans`.
fn cut(spans: &[Range<usize>], closing: &Concatenation) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    for (span, operand_strings) in spans.iter().zip(&closing.strings) {
        let last_start = span.start + operand_strings.len() - 1;
        parts.extend((span.start..last_start).map(|start| start..start + 1));
        parts.push(last_start..span.end);
    }
    parts
}
