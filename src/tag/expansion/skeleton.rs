//! The selected trees as steps of at most two inputs: a rule form whose symbols still have variables.
//!
//! `V { Adv+ V* }`, anchored by "often", and with nothing to adjoin at `Adv`:
//!
//! ```text
//! part   action        inputs   strings
//! 0      Word(often)            ("often")
//! 1      Foot                   ("", "")
//! 2      Concatenate   0, 1     ("often", "")            left and right of the foot
//! 3      Skip                   ("", "")                 the site at the root takes nothing,
//! 3      Attach        5        those of 5               or any auxiliary tree for V
//! 4      Wrap          3, 2     (3.left 2.left, 2.right 3.right)
//! 5      Finish        4        those of 4
//! ```

use smallvec::SmallVec;

use super::span_sets::InputString;
use crate::{
    features::{NameId, UnifyOpId},
    rules::WordId,
};

/// What a step does to strings, and to the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// Puts a word at a leaf. None is the empty word.
    Word(Option<WordId>),
    Foot,
    /// Adjoins nothing at a site.
    Skip,
    /// Substitutes or adjoins a whole tree at a site.
    Attach,
    /// Puts siblings side by side.
    Concatenate,
    /// Puts what a site has adjoined around what is below it.
    Wrap,
    /// Completes an instance.
    Finish(usize),
}

/// The nodes of a tree where another may be attached.
pub(crate) type SiteList = SmallVec<[usize; 8]>;

/// A node of one of the lexicon's trees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeNode {
    pub tree: usize,
    pub node: usize,
}

/// For each string that a step makes, what it is made of. A leaf's strings are made of nothing.
pub(crate) type Composition = &'static [&'static [InputString]];

#[derive(Clone, Debug)]
pub(crate) struct SkeletonStep {
    /// The part that it makes.
    pub part: usize,
    pub action: Action,
    pub op: UnifyOpId,
    /// Parts.
    pub inputs: SmallVec<[usize; 2]>,
    pub strings: Composition,
    /// The node that it was first made for.
    pub origin: TreeNode,
}

impl SkeletonStep {
    pub fn word(&self) -> Option<WordId> {
        match self.action {
            Action::Word(word) => word,
            _ => None,
        }
    }
}

/// A nonterminal of the skeleton. Trees share the parts that they have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SkeletonPart {
    /// Has the strings left and right of a foot, rather than one.
    pub open: bool,
    pub category: Option<NameId>,
    /// Follows the category in its name.
    pub suffix: &'static str,
}

#[derive(Debug, Default)]
pub(crate) struct Skeleton {
    pub parts: Vec<SkeletonPart>,
    pub steps: Vec<SkeletonStep>,
    pub start: usize,
    /// For each instance, the nodes that have an `Attach` or `Skip` step, in the order a derivation has them.
    pub sites: Vec<SiteList>,
}

impl Skeleton {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.steps) + size_of_val(&*self.parts) + size_of_val(&*self.sites)
    }

    /// The strings that `action` makes of these parts.
    pub fn composition(&self, action: Action, inputs: &[usize]) -> Composition {
        const FIRST: InputString = InputString { input: 0, string: 0 };
        const FIRST_AFTER_FOOT: InputString = InputString { input: 0, string: 1 };
        const SECOND: InputString = InputString { input: 1, string: 0 };
        const SECOND_AFTER_FOOT: InputString = InputString { input: 1, string: 1 };
        let open = |input: usize| self.parts[inputs[input]].open;
        match action {
            Action::Word(_) => &[&[]],
            Action::Foot | Action::Skip => &[&[], &[]],
            Action::Attach | Action::Finish(_) if open(0) => &[&[FIRST], &[FIRST_AFTER_FOOT]],
            Action::Attach | Action::Finish(_) => &[&[FIRST]],
            Action::Concatenate if open(0) => &[&[FIRST], &[FIRST_AFTER_FOOT, SECOND]],
            Action::Concatenate if open(1) => &[&[FIRST, SECOND], &[SECOND_AFTER_FOOT]],
            Action::Concatenate => &[&[FIRST, SECOND]],
            Action::Wrap if open(1) => &[&[FIRST, SECOND], &[SECOND_AFTER_FOOT, FIRST_AFTER_FOOT]],
            Action::Wrap => &[&[FIRST, SECOND, FIRST_AFTER_FOOT]],
        }
    }
}
