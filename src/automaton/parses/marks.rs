//! What an item must say beyond its label, local tree and flag, for the inference rules to be sound.
//!
//! A *mark* names one use that an item can be put to, and each premise asks for one. Under the lines
//! `Y Y (S b S*)` and `S S ~`:
//!
//! | item | marks | may be used as |
//! |---|---|---|
//! | the leaf `S` | `0/S` | the head of `b S*` |
//! | the root `S`, above `b S*` | `0:1` and `Y` | what a 3-successor wraps; or, since `S` may stay, the value of the line |
//! | the root `S`, with a 3-successor | `Y` | the value of the line |
//!
//! The first and the last both look like `[S,i,j,k,l,0,False]`. An item's marks together are its *kind*.
//!
//! Some inferences are not steps: a state passes its values on to a name, or an unexpanded node wraps its children. The
//! item then gains the marks of the result, once for each way, so that proofs and derivations stay one to one.

use smallvec::SmallVec;

use super::steps::wraps_only_child;
use crate::{
    Map,
    automaton::{
        definition::{listing::LineId, model::LocalTree},
        lowering::{
            deduction::Deduction,
            factor::JoinSite,
            network::ValueSet,
            operation::{SetAction, SetOperationId, ValueSetId},
            specialise::{Inference, InferenceId, ValueKindId},
        },
    },
    rules::WordId,
    tree::Label,
};

/// What a premise asks of an item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// The value of a line that some name can take.
    Whole(ValueKindId),
    /// Some nodes of a local tree, joined.
    Part { line: LineId, kind: ValueKindId },
    /// A leaf of a local tree that is written as a name.
    Leaf { line: LineId, kind: ValueKindId },
    /// A leaf that is written as a word.
    Word { line: LineId, word: Option<WordId> },
    /// A node with its only child, which is a word or has this kind.
    OnlyChild { line: LineId, wrap: SetOperationId, child: Option<ValueKindId> },
    /// The root of the whole tree.
    Root,
}

pub(crate) type Marks = SmallVec<[Mark; 2]>;

/// How the values of each kind are made and used.
pub(crate) struct MarkTable {
    kinds: Vec<KindUses>,
    /// The inferences of each wrapping operation, by the kind of what is wrapped. A word has none.
    wraps: Map<(SetOperationId, Option<ValueKindId>), SmallVec<[InferenceId; 2]>>,
}

#[derive(Clone, Default)]
struct KindUses {
    /// Whether some step concludes its values.
    is_derived: bool,
    /// The inferences by which its values are a word or an unexpanded nonterminal.
    leaves: Vec<InferenceId>,
    /// If it has other kinds' values with some holes closed, the inferences that close them.
    closings: Vec<InferenceId>,
    /// The kinds that get its values unchanged.
    copies: Vec<ValueKindId>,
    /// Whether anything but a copy uses it.
    is_operand: bool,
    /// If it is a part of a local tree that some node wraps, the operation that does so.
    wrapped_by: Option<(SetOperationId, JoinSite)>,
    /// How many earlier kinds would have the same name. It is printed as primes.
    variant: usize,
}

impl MarkTable {
    fn new(deduction: &Deduction) -> Self {
        let specialised = &deduction.specialised;
        let kinds = vec![KindUses::default(); specialised.kinds.len()];
        let mut table = Self { kinds, wraps: Map::default() };
        for id in specialised.inference_ids() {
            table.record(deduction, id);
        }
        // Only a state's values are copied, and only to names, so one round is enough.
        for source in 0..table.kinds.len() {
            for copy in table.kinds[source].copies.clone() {
                let leaves = table.kinds[source].leaves.clone();
                table.kinds[copy].leaves.extend(leaves);
                table.kinds[copy].is_derived |= table.kinds[source].is_derived;
            }
        }
        table.number_variants(deduction);
        table
    }

    fn record(&mut self, deduction: &Deduction, id: InferenceId) {
        let inference = &deduction.specialised.inferences[id];
        let operation = deduction.operation(id);
        let head = inference.head;
        match operation.action {
            SetAction::Close(_) if operation.is_transparent() => {
                if !matches!(deduction.set_of(head), ValueSet::Closed { .. }) {
                    return self.kinds[inference.children()[0]].copies.push(head);
                }
                self.kinds[head].closings.push(id);
            }
            SetAction::Foot => self.kinds[head].leaves.push(id),
            SetAction::Close(_)
                if operation.operands[0].node().is_none() && inference.children().is_empty() =>
            {
                self.kinds[head].leaves.push(id);
            }
            _ => self.kinds[head].is_derived = true,
        }
        for &child in inference.children() {
            self.kinds[child].is_operand = true;
        }
        if let SetAction::Join { join_site, .. } = operation.action
            && join_site.level() > 1
        {
            let inner = inference.children().get(1).copied();
            self.wraps.entry((inference.operation, inner)).or_default().push(id);
            if let Some(inner) = inner.filter(|&inner| deduction.is_part(inner)) {
                self.kinds[inner].wrapped_by = Some((inference.operation, join_site));
            }
        }
    }

    fn number_variants(&mut self, deduction: &Deduction) {
        #[derive(PartialEq, Eq, Hash)]
        enum NameClass {
            Set(ValueSetId),
            /// The two readings of a flat line have pieces with the same numbers.
            Piece(LineId, u32),
        }
        let mut counts = Map::default();
        for (index, uses) in self.kinds.iter_mut().enumerate().filter(|(_, uses)| uses.is_operand) {
            let kind = ValueKindId::new(index);
            let name_class = match deduction.set_of(kind) {
                ValueSet::Piece { line, number } => NameClass::Piece(line, number),
                _ => NameClass::Set(deduction.specialised.kinds[kind].set),
            };
            // Up to three dimensions, a pattern's `~`s tell most shapes apart. Above, an item that a node wraps without a
            // step keeps its own positions, which may be those of another shape.
            let stretches = deduction.specialised.shape(kind).stretches(deduction.automaton.own_levels());
            let outer_slots = (deduction.dimension() <= 3).then(|| stretches.collect::<SmallVec<[_; 2]>>());
            let count = counts.entry((name_class, outer_slots)).or_insert(0);
            uses.variant = *count;
            *count += 1;
        }
    }
}

impl Deduction {
    fn mark_table(&self) -> &MarkTable {
        self.marks.get_or_init(|| MarkTable::new(self))
    }

    fn is_part(&self, kind: ValueKindId) -> bool {
        matches!(self.set_of(kind), ValueSet::Piece { .. } | ValueSet::Pool { .. })
    }

    /// Whether some step concludes values of `kind`.
    pub fn is_derived(&self, kind: ValueKindId) -> bool {
        self.mark_table().kinds[kind].is_derived
    }

    /// The inferences by which a value of `kind` is a word or an unexpanded nonterminal.
    pub fn leaves_of(&self, kind: ValueKindId) -> &[InferenceId] {
        &self.mark_table().kinds[kind].leaves
    }

    /// The kinds of the items that stand for an operand of `kind`, each with the inference that closes it, if one does.
    pub fn unclosed(&self, kind: ValueKindId) -> SmallVec<[(ValueKindId, Option<&Inference>); 2]> {
        let closings = &self.mark_table().kinds[kind].closings;
        if closings.is_empty() {
            return SmallVec::from_slice(&[(kind, None)]);
        }
        let closings = closings.iter().map(|&id| &self.specialised.inferences[id]);
        closings.map(|closing| (closing.children()[0], Some(closing))).collect()
    }

    /// The mark by which a premise in `line` asks for a value of `kind`.
    pub fn value_mark(&self, kind: ValueKindId, line: LineId) -> Mark {
        if self.is_part(kind) { Mark::Part { line, kind } } else { Mark::Whole(kind) }
    }

    /// The marks of an item of `tree` that is concluded as a value of `kind`.
    pub fn marks_of_value(&self, kind: ValueKindId, tree: LocalTree<'_>) -> Marks {
        let uses = &self.mark_table().kinds[kind];
        let own = self.value_mark(kind, tree.line);
        match uses.wrapped_by {
            Some((wrap, join_site)) if !wraps_only_child(tree, join_site) => {
                self.marks_of_wrapped(own, wrap, Some(kind), tree)
            }
            _ => {
                let copies = uses.copies.iter().map(|&copy| Mark::Whole(copy));
                uses.is_operand.then_some(own).into_iter().chain(copies).collect()
            }
        }
    }

    /// The marks of the item that I5 concludes.
    pub fn marks_of_only_child(
        &self,
        wrap: SetOperationId,
        child: Option<ValueKindId>,
        tree: LocalTree<'_>,
    ) -> Marks {
        self.marks_of_wrapped(Mark::OnlyChild { line: tree.line, wrap, child }, wrap, child, tree)
    }

    /// The marks of an item that a node wraps. It has its `own` mark if a step can wrap it. It also has the marks of
    /// the result, once for each way in which the node can stay unexpanded.
    fn marks_of_wrapped(
        &self,
        own: Mark,
        wrap: SetOperationId,
        inner: Option<ValueKindId>,
        tree: LocalTree<'_>,
    ) -> Marks {
        let mut marks = Marks::new();
        let mut is_premise = false;
        for &id in &self.mark_table().wraps[&(wrap, inner)] {
            let inference = &self.specialised.inferences[id];
            for (outer, _) in self.unclosed(inference.children()[0]) {
                is_premise |= self.is_derived(outer);
                for _ in self.leaves_of(outer) {
                    marks.extend(self.marks_of_value(inference.head, tree));
                }
            }
        }
        if is_premise {
            marks.insert(0, own);
        }
        marks
    }

    /// The name of the kind of item that has these marks.
    pub fn kind_name(&self, marks: &[Mark]) -> String {
        marks.iter().map(|&mark| self.mark_name(mark)).collect::<Vec<_>>().join(",")
    }

    /// No two marks that fit the same positions have one name.
    pub fn mark_name(&self, mark: Mark) -> String {
        let id = |line| self.automaton.local_tree_id(line);
        match mark {
            Mark::Whole(kind) => self.name_in_mark(kind),
            Mark::Leaf { line, kind } => format!("{}/{}", id(line), self.name_in_mark(kind)),
            Mark::Part { line, kind } => {
                let number = if let ValueSet::Piece { number, .. } = self.set_of(kind) { number } else { 0 };
                format!("{}:{number}{}", id(line), self.primes(kind))
            }
            Mark::Word { line, word } => {
                format!("{}/{}", id(line), Label { text: self.word_text(word), always_quoted: true })
            }
            Mark::OnlyChild { line, wrap, child } => {
                let SetAction::Join { join_site, .. } = self.network.operations[wrap].action else {
                    unreachable!("only a join wraps")
                };
                let node = join_site.parent().unwrap_or_default();
                let primes = child.map(|child| self.primes(child)).unwrap_or_default();
                format!("{}:{node}.{}{primes}", id(line), join_site.level())
            }
            Mark::Root => "~".to_owned(),
        }
    }

    /// The name that has values of `kind`, in quotes if it holds any of the signs that marks are made with.
    fn name_in_mark(&self, kind: ValueKindId) -> String {
        let set = self.specialised.kinds[kind].set;
        let text = self.network.written_name(set, &self.automaton).unwrap_or_default();
        let always_quoted = text.contains(['/', ':', '\'', '{', '}', '#']);
        format!("{}{}", Label { text, always_quoted }, self.primes(kind))
    }

    /// Nothing, then `'`, `'2`, `'3` and so on.
    fn primes(&self, kind: ValueKindId) -> String {
        match self.mark_table().kinds[kind].variant {
            0 => String::new(),
            1 => "'".to_owned(),
            variant => format!("'{variant}"),
        }
    }
}
