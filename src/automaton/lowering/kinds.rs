//! Two properties of each kind of value, found from the inferences that make it.
//!
//! ```text
//! A("a")                    A is *bounded*: its strings have a greatest length
//! B(x)     <- A(x)          B is too and, if this only moves a value from one set to another, is a *copy* of A
//! S(x y)   <- B(x) S(y)     S is neither
//! ```

use super::{
    network::Network,
    specialise::{InferenceId, Specialised, ValueKindId},
};
use crate::tables::Groups;

/// The kinds that only have another kind's strings, unchanged. Such a kind needs no symbol of its own.
pub(crate) struct KindCopies<'f> {
    specialised: &'f Specialised,
    /// For each kind that is a copy, its one inference.
    inferences: Vec<Option<InferenceId>>,
}

impl<'f> KindCopies<'f> {
    pub fn new(network: &Network, specialised: &'f Specialised) -> Self {
        let producer_counts = producer_counts(specialised);
        let mut inferences = vec![None; specialised.kinds.len()];
        for (id, inference) in specialised.inference_ids().zip(&specialised.inferences) {
            let only_copies = network.operations[inference.operation].is_transparent()
                && specialised.concatenations[inference.concatenation]
                    .strings
                    .iter()
                    .all(|string| string.len() == 1);
            if only_copies && producer_counts[inference.head] == 1 {
                inferences[inference.head] = Some(id);
            }
        }
        Self { specialised, inferences }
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
        self.specialised.inferences[copy].children()[0]
    }
}

/// For each kind, whether its strings have a greatest length: whether no recursion lies below it.
pub(crate) fn bounded_kinds(specialised: &Specialised) -> Vec<bool> {
    let uses = specialised
        .inference_ids()
        .flat_map(|id| specialised.inferences[id].children().iter().map(move |kind| (kind.index(), id)));
    let users = Groups::new(specialised.kinds.len(), uses);
    // An inference is bounded once all its children are, and a kind once all its inferences are.
    let mut pending_children: Vec<u8> =
        specialised.inferences.iter().map(|it| it.children().len() as u8).collect();
    let mut pending_producers = producer_counts(specialised);
    let mut ready: Vec<_> = specialised.inference_ids().filter(|&id| pending_children[id] == 0).collect();
    while let Some(id) = ready.pop() {
        let head = specialised.inferences[id].head;
        pending_producers[head] -= 1;
        if pending_producers[head] > 0 {
            continue;
        }
        for &user in users.of(head.index()) {
            pending_children[user] -= 1;
            if pending_children[user] == 0 {
                ready.push(user);
            }
        }
    }
    pending_producers.into_iter().map(|pending| pending == 0).collect()
}

fn producer_counts(specialised: &Specialised) -> Vec<u32> {
    let mut counts = vec![0; specialised.kinds.len()];
    specialised.inferences.iter().for_each(|inference| counts[inference.head] += 1);
    counts
}
