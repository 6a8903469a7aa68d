//! One step of a local tree, before the shapes of its values are known.
//!
//! | the line | is the operation |
//! |---|---|
//! | `X X ~` | `Foot`, into the set of `X` |
//! | `cat Noun ~` | `Close` of the word `cat`, into the set of `Noun` |
//! | `S S (X Noun)` | `Join` at level 2 of the sets of `X` and `Noun`, into the set of `S` |

use smallvec::SmallVec;

use super::factor::JoinSite;
use crate::{
    automaton::definition::{listing::LineId, model::LineChoiceId},
    rules::WordId,
    tables::ids,
};

ids! {
    /// A set of values: those of a name, or of a piece of a local tree.
    ValueSetId
    /// Indexes the operations of a network.
    SetOperationId
}

/// Makes values of one set from those of at most two others.
pub(crate) struct SetOperation {
    pub target: ValueSetId,
    pub action: SetAction,
    pub operands: SmallVec<[SetOperand; 2]>,
    /// The line that it belongs to or, if it is shared, the first that needs it.
    pub line: LineId,
    /// What this operation decides for a node. Each node of a tree has one decision.
    pub decision: Option<NodeDecision>,
    /// Whether its result is the whole value of a line, and so of a node with the label of `line`.
    pub completes_line: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum SetAction {
    /// A nonterminal leaf.
    Foot,
    /// Passes a value on, with the holes above these levels closed.
    Close(u8),
    /// Like `Close(1)`, but whether the string is empty no longer matters.
    Finish,
    Join {
        join_site: JoinSite,
        /// The second operand must be open.
        only_open: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeDecision {
    /// The node takes the operation's line.
    Line { second_head: bool },
    /// The node stays unexpanded, as this choice allows.
    Stay(LineChoiceId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SetOperand {
    pub source: OperandSource,
    node: Option<u32>,
}

/// Where an operand's values come from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum OperandSource {
    Set(ValueSetId),
    Word {
        word: WordId,
        levels: u8,
    },
    /// The terminal `""`.
    EmptyWord {
        levels: u8,
    },
}

impl SetOperand {
    pub fn new(source: OperandSource, node: Option<usize>) -> Self {
        Self { source, node: node.map(|node| node as u32) }
    }

    /// The node of the child structure whose own value this is, if it is one.
    pub fn node(self) -> Option<usize> {
        self.node.map(|node| node as usize)
    }

    pub fn set(self) -> Option<ValueSetId> {
        if let OperandSource::Set(set) = self.source { Some(set) } else { None }
    }
}

impl From<ValueSetId> for SetOperand {
    fn from(set: ValueSetId) -> Self {
        Self::new(OperandSource::Set(set), None)
    }
}

impl SetOperation {
    /// Whether it only copies a value from one set to another, and so is not a step of the deductive system.
    pub fn is_transparent(&self) -> bool {
        matches!(self.action, SetAction::Close(_) | SetAction::Finish) && self.decision.is_none()
    }

    /// The operands that are not terminals.
    pub fn sets(&self) -> impl Iterator<Item = ValueSetId> + Clone {
        self.operands.iter().filter_map(|operand| operand.set())
    }

    /// Which child of an inference stands for this operand, which must be a set. Terminals are not children.
    pub fn child_index(&self, operand: usize) -> usize {
        self.operands[..operand].iter().filter_map(|operand| operand.set()).count()
    }
}
