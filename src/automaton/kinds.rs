//! What can be said of each kind of value, from the inferences that make it.

use super::{
    network::Network,
    specialise::{InferenceId, Specialised, ValueKindId},
};
use crate::tables::Groups;

/// The kinds that only hand on another kind's strings, as they are. Such a kind needs no symbol of its own.
pub(super) struct KindCopies<'f> {
    found: &'f Specialised,
    /// For each kind that is a copy, its one inference.
    inferences: Vec<Option<InferenceId>>,
}

impl<'f> KindCopies<'f> {
    pub fn new(network: &Network, found: &'f Specialised) -> Self {
        let maker_counts = maker_counts(found);
        let mut inferences = vec![None; found.kinds.len()];
        for (id, inference) in found.inference_ids().zip(&found.inferences) {
            let only_copies = network.operations[inference.operation].is_transparent()
                && found.recipes[inference.recipe].strings.iter().all(|string| string.len() == 1);
            if only_copies && maker_counts[inference.head] == 1 {
                inferences[inference.head] = Some(id);
            }
        }
        Self { found, inferences }
    }

    pub fn is_copy(&self, kind: ValueKindId) -> bool {
        self.inferences[kind].is_some()
    }

    /// The copying inferences that lead to `kind`, outermost first.
    pub fn chain(&self, kind: ValueKindId) -> impl Iterator<Item = InferenceId> {
        std::iter::successors(self.inferences[kind], |&copy| self.inferences[self.source(copy)])
    }

    /// The kind whose values `kind` has, through any copies.
    pub fn original(&self, kind: ValueKindId) -> ValueKindId {
        self.chain(kind).last().map_or(kind, |copy| self.source(copy))
    }

    fn source(&self, copy: InferenceId) -> ValueKindId {
        self.found.inferences[copy].children()[0]
    }
}

/// For each kind, whether its strings have a greatest length: whether no recursion lies below it.
pub(super) fn bounded_kinds(found: &Specialised) -> Vec<bool> {
    let uses = found
        .inference_ids()
        .flat_map(|id| found.inferences[id].children().iter().map(move |kind| (kind.index(), id)));
    let users = Groups::new(found.kinds.len(), uses);
    // An inference is bounded once all its children are, and a kind once all its inferences are.
    let mut open_children: Vec<u8> = found.inferences.iter().map(|it| it.children().len() as u8).collect();
    let mut open_makers = maker_counts(found);
    let mut ready: Vec<_> = found.inference_ids().filter(|&id| open_children[id] == 0).collect();
    while let Some(id) = ready.pop() {
        let head = found.inferences[id].head;
        open_makers[head] -= 1;
        if open_makers[head] > 0 {
            continue;
        }
        for &user in users.of(head.index()) {
            open_children[user] -= 1;
            ready.extend((open_children[user] == 0).then_some(user));
        }
    }
    open_makers.into_iter().map(|open| open == 0).collect()
}

fn maker_counts(found: &Specialised) -> Vec<u32> {
    let mut counts = vec![0; found.kinds.len()];
    found.inferences.iter().for_each(|inference| counts[inference.head] += 1);
    counts
}
