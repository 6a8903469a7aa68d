//! Applies each operation to every combination of shapes that can reach it, bottom-up.
//!
//! Say that the values of `S` can be a bare foot, or have words on both sides of the foot: two *kinds*, `S_foot` and
//! `S_LR`. Then the operation `t <- "a" beside S` gives two *inferences*, and `t` gets two kinds of its own:
//!
//! ```text
//! t_L("a")        <- S_foot
//! t_LR("a" x, y)  <- S_LR(x, y)
//! ```

use super::{
    network::Network,
    operation::{OperandSource, SetAction, SetOperationId, ValueSetId},
    shape::{Concatenation, ValueShape},
};
use crate::{
    Error, Limit, Map, Numbered, Result,
    automaton::definition::model::Automaton,
    limits::{Budget, MAX_FANOUT, MAX_GROWTH, Pace, TRIES_PER_RULE, size},
    tables::{Closure, InputUse, Ordered, ids, reachable},
};

ids! {
    /// Indexes [`Specialised::shapes`].
    ValueShapeId
    /// Indexes [`Specialised::kinds`].
    ValueKindId
    /// Indexes [`Specialised::concatenations`].
    ConcatenationId
    /// Indexes [`Specialised::inferences`].
    InferenceId
}

/// A network with shapes. Every kind in it is productive, but may be unreachable from the goal.
#[derive(Default)]
pub(crate) struct Specialised {
    shapes: Numbered<ValueShape>,
    pub kinds: Vec<ValueKind>,
    pub concatenations: Vec<Concatenation>,
    pub inferences: Vec<Inference>,
}

/// The values of one set that have one shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ValueKind {
    pub set: ValueSetId,
    shape: ValueShapeId,
}

/// An operation on operands of given kinds.
#[derive(Clone, Copy)]
pub(crate) struct Inference {
    pub operation: SetOperationId,
    pub concatenation: ConcatenationId,
    pub head: ValueKindId,
    child_kinds: [ValueKindId; 2],
    child_count: u8,
}

impl Inference {
    /// The kinds of the operands that are not terminals.
    pub fn children(&self) -> &[ValueKindId] {
        &self.child_kinds[..self.child_count.into()]
    }
}

impl Specialised {
    pub fn new(automaton: &Automaton, network: &Network, budget: &Budget) -> Result<Self> {
        let mut search = KindSearch {
            automaton,
            network,
            specialised: Self::default(),
            numbers: Map::default(),
            cache: Map::default(),
            tries: 0,
            pace: Pace::new(budget),
        };
        for (index, operation) in network.operations.iter().enumerate() {
            if operation.sets().next().is_none() {
                search.apply(SetOperationId::new(index), &[])?;
            }
        }
        search.close()?;
        Ok(search.specialised)
    }

    pub fn shape(&self, kind: ValueKindId) -> &ValueShape {
        &self.shapes[self.kinds[kind].shape.index()]
    }

    /// Whether the values of a kind have no words at all.
    pub fn is_wordless(&self, kind: ValueKindId) -> bool {
        self.shape(kind).slots.is_empty()
    }

    /// A new kind of `set`, with the shape of `like`.
    pub fn add_kind_like(&mut self, set: ValueSetId, like: ValueKindId) -> ValueKindId {
        self.kinds.push(ValueKind { set, ..self.kinds[like] });
        ValueKindId::new(self.kinds.len() - 1)
    }

    pub fn kinds_of(&self, set: ValueSetId) -> impl Iterator<Item = ValueKindId> {
        (0..self.kinds.len()).map(ValueKindId::new).filter(move |&kind| self.kinds[kind].set == set)
    }

    pub fn inference_ids(&self) -> impl Iterator<Item = InferenceId> + Clone + use<> {
        (0..self.inferences.len()).map(InferenceId::new)
    }

    /// Keeps the inferences that take part in some whole string, and puts them in the order of their operations.
    pub fn keep_useful(&mut self, goal: Option<ValueKindId>) {
        let edges = self.inferences.iter().flat_map(|inference| {
            inference.children().iter().map(|child| (inference.head.index(), child.index()))
        });
        let is_useful = reachable(self.kinds.len(), goal.map(ValueKindId::index), edges);
        self.inferences.retain(|inference| is_useful[inference.head]);
        self.inferences.order_by_key(|inference| (inference.operation, inference.child_kinds));
        self.inferences.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        // A concatenation with its shape is a few small lists, as a rule is.
        size_of_val(&self.kinds[..])
            + size_of_val(&self.inferences[..])
            + self.concatenations.len() * size::RULE
    }
}

/// All that a concatenation depends on, besides the operands' shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ShapeOperation {
    Foot,
    Close(u8),
    Finish,
    Join { level: usize, only_open: bool },
}

/// The shape of an operand. A terminal's is only computed if its concatenation is new.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OperandShape {
    Known(ValueShapeId),
    Terminal { levels: u8, has_word: bool },
}

type ConcatenationKey = (ShapeOperation, [Option<OperandShape>; 2]);

struct KindSearch<'n> {
    automaton: &'n Automaton,
    network: &'n Network,
    specialised: Specialised,
    numbers: Map<ValueKind, ValueKindId>,
    /// The result of each operation on operands of given shapes, or `None` if it fails.
    cache: Map<ConcatenationKey, Option<(ConcatenationId, ValueShapeId)>>,
    tries: usize,
    pace: Pace<'n>,
}

impl KindSearch<'_> {
    /// Applies the operations to each kind in turn, until no new one is found.
    fn close(&mut self) -> Result<()> {
        let network = self.network;
        let operations = network.operations.iter().map(|operation| operation.sets().map(ValueSetId::index));
        let mut closure = Closure::new(InputUse::by_group(network.sets.len(), operations.enumerate()));
        let mut next = 0;
        while let Some(&ValueKind { set, .. }) = self.specialised.kinds.get(next) {
            closure.add(ValueKindId::new(next), set.index(), |operation, children| {
                self.apply(SetOperationId::new(operation), children)
            })?;
            next += 1;
        }
        Ok(())
    }

    fn apply(&mut self, operation: SetOperationId, children: &[ValueKindId]) -> Result<()> {
        self.count_try(operation)?;
        let Some((concatenation, shape)) = self.concatenation(operation, children)? else { return Ok(()) };
        let kind = ValueKind { set: self.network.operations[operation].target, shape };
        let head = *self.numbers.entry(kind).or_insert_with(|| {
            self.specialised.kinds.push(kind);
            ValueKindId::new(self.specialised.kinds.len() - 1)
        });
        let mut child_kinds = [ValueKindId::default(); 2];
        child_kinds[..children.len()].copy_from_slice(children);
        let child_count = children.len() as u8;
        self.specialised.inferences.push(Inference {
            operation,
            concatenation,
            head,
            child_kinds,
            child_count,
        });
        Ok(())
    }

    fn count_try(&mut self, operation: SetOperationId) -> Result<()> {
        self.tries += 1;
        let allowed = MAX_GROWTH + self.network.operations.len();
        let has_grown_too_far = self.specialised.inferences.len().max(self.cache.len()) > allowed;
        // Most combinations of kinds fail on their statuses, and so add no inference.
        if has_grown_too_far || self.tries > allowed * TRIES_PER_RULE {
            return Err(self.limit_error(Limit::Growth(MAX_GROWTH), operation));
        }
        self.pace.step(|| {
            self.specialised.bytes()
                + self.cache.len() * size::in_map::<ConcatenationKey>()
                + self.numbers.len() * size::in_map::<ValueKind>()
        })
    }

    fn limit_error(&self, limit: Limit, operation: SetOperationId) -> Error {
        Error::limit_at(limit, self.automaton.listing.place(self.network.operations[operation].line))
    }

    fn concatenation(
        &mut self,
        operation: SetOperationId,
        children: &[ValueKindId],
    ) -> Result<Option<(ConcatenationId, ValueShapeId)>> {
        let key = self.key(operation, children);
        if let Some(&known) = self.cache.get(&key) {
            return Ok(known);
        }
        let Some(concatenation) = self.compute(key) else {
            self.cache.insert(key, None);
            return Ok(None);
        };
        if concatenation.shape.slots.len().max(concatenation.shape.status.size()) > MAX_FANOUT {
            return Err(self.limit_error(Limit::Fanout(MAX_FANOUT), operation));
        }
        let shape = ValueShapeId::new(self.specialised.shapes.insert_full(concatenation.shape.clone()).0);
        let result = Some((ConcatenationId::new(self.specialised.concatenations.len()), shape));
        self.specialised.concatenations.push(concatenation);
        self.cache.insert(key, result);
        Ok(result)
    }

    fn key(&self, operation: SetOperationId, children: &[ValueKindId]) -> ConcatenationKey {
        let operation = &self.network.operations[operation];
        let mut children = children.iter();
        let mut shapes = [None; 2];
        for (shape, operand) in shapes.iter_mut().zip(&operation.operands) {
            *shape = match operand.source {
                OperandSource::Set(_) => {
                    children.next().map(|&kind| OperandShape::Known(self.specialised.kinds[kind].shape))
                }
                OperandSource::Word { levels, .. } => Some(OperandShape::Terminal { levels, has_word: true }),
                OperandSource::EmptyWord { levels } => {
                    Some(OperandShape::Terminal { levels, has_word: false })
                }
            };
        }
        let action = match operation.action {
            SetAction::Foot => ShapeOperation::Foot,
            SetAction::Close(levels) => ShapeOperation::Close(levels),
            SetAction::Finish => ShapeOperation::Finish,
            SetAction::Join { join_site, only_open } => {
                ShapeOperation::Join { level: join_site.level(), only_open }
            }
        };
        (action, shapes)
    }

    fn compute(&self, (action, operands): ConcatenationKey) -> Option<Concatenation> {
        let [first, second] = operands.map(|operand| match operand? {
            OperandShape::Known(shape) => Some(self.specialised.shapes[shape.index()].clone()),
            OperandShape::Terminal { levels, has_word } => {
                Some(ValueShape::leaf(levels.into(), true, has_word))
            }
        });
        let dimension = self.automaton.dimension();
        match action {
            ShapeOperation::Foot => ValueShape::leaf(dimension, false, false).close(dimension - 1),
            ShapeOperation::Close(levels) => first?.close(levels.into()),
            ShapeOperation::Finish => {
                Some(Concatenation { shape: ValueShape::leaf(1, true, true), ..first?.close(1)? })
            }
            ShapeOperation::Join { level, only_open } => {
                let second = second.filter(|second| !(only_open && second.status.closed))?;
                first?.join(level, &second)
            }
        }
    }
}
