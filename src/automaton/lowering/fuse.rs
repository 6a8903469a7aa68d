//! Fuses the inferences of a local tree into larger rules, where the planner can do better with the whole. This is the
//! *unfold* transformation of logic programs (Eisner and Blatz 2007).
//!
//! The inference rules build `(X a (S b F* c) d)` from the foot outwards, so they first pair every `b` of the sentence
//! with every `c`. That is n² items, of which n ever meet an `S`:
//!
//! ```text
//! t1("b", "c")
//! t2(x u, v y)      <- S(x, y) t1(u, v)
//! S("a" x, y "d")   <- t2(x, y)
//! ```
//!
//! Fused, they are one rule, in which each word is tried only next to an `S` that is there:
//!
//! ```text
//! S("a" x "b", "c" y "d") <- S(x, y)
//! ```
//!
//! A piece of a local tree is fused into the inferences that use it if
//!
//! - its strings are [disconnected](super::pattern::FlatPattern::is_disconnected), as `t1`'s are, and fusing adds few rules; or
//! - it is otherwise made in one way and used in one way, so that fusing takes a rule away and adds none.
//!
//! Everything else stays a symbol, because stored sums are what keeps a dense grammar cheap. The names in the file
//! always stay symbols, so a rule has the weight of at most one line. Each rule keeps a *script* of the inferences that
//! it stands for, from which a parse recovers them.

use smallvec::SmallVec;

use super::{
    fused::{FusedDraft, Fusion, ScriptEntry},
    kinds::{KindCopies, bounded_kinds},
    network::{Network, ValueSet},
    operation::OperandSource,
    pattern::PatternEntry,
    specialise::{InferenceId, Specialised, ValueKindId},
};
use crate::{
    Map, Result,
    limits::{Budget, Pace},
    rules::Piece,
    tables::Ordered,
};

/// The most alternatives of one piece that may be fused. An inference gets a rule for each pair of its children's
/// alternatives.
const MAX_ALTERNATIVES: usize = 16;
/// A piece with more children that have words stays a symbol. Two such pieces make a rule of rank 10, which the planner
/// can still search exactly. With larger rules, a tree with many gaps is parsed more slowly.
const MAX_CHILDREN_WITH_WORDS: usize = 5;
/// A piece with more children of any sort stays a symbol. Each fusion copies the piece, so a long line would otherwise
/// take quadratic time.
const MAX_FUSED_CHILDREN: usize = 24;
/// The same bound for the length of a piece's left side.
const MAX_PATTERN_ENTRIES: usize = 256;
/// How many rules fusing may add in all: a twentieth of the growth limit, so that it seldom causes a refusal.
const MAX_ADDED_RULES: usize = 100_000;

/// `specialised` must have only its useful inferences.
pub(crate) fn fuse(
    network: &Network,
    specialised: &Specialised,
    goal: Option<ValueKindId>,
    budget: &Budget,
) -> Result<Fusion> {
    let mut fuser = Fuser::new(network, specialised);
    let mut pace = Pace::new(budget);
    // A piece's operation comes before the one that uses it, but a pool is fed by lines all over the file.
    for wrapping_pools in [false, true] {
        for id in
            specialised.inference_ids().filter(|&id| wraps_pool(network, specialised, id) == wrapping_pools)
        {
            pace.step(|| fuser.fusion.bytes())?;
            fuser.visit(id);
        }
    }
    debug_assert!(fuser.pieces.is_empty(), "every piece is used, and dropped after its last use");
    let mut fusion = fuser.fusion;
    fusion.start = goal.map(|goal| fuser.copies.original(goal));
    // Ties between parses go by the order of the rules, so keep that of the file.
    fusion.rules.order_by_key(|rule| rule.script.outermost(&fusion.entries));
    Ok(fusion)
}

fn wraps_pool(network: &Network, specialised: &Specialised, id: InferenceId) -> bool {
    let last_child = specialised.inferences[id].children().last();
    last_child.is_some_and(|&kind| matches!(network.sets[specialised.kinds[kind].set], ValueSet::Pool { .. }))
}

/// The ways to make a kind that is a piece of a local tree, or a pool. Each is a draft of a rule.
#[derive(Default)]
struct PieceAlternatives {
    /// Those that are not stored as rules. Once the piece is decided, these are fused into each of its uses.
    unstored: Vec<FusedDraft>,
    /// Whether some are stored, so that the piece is a symbol.
    is_symbol: bool,
    /// There were more than [`MAX_ALTERNATIVES`].
    has_overflowed: bool,
    is_decided: bool,
}

struct Fuser<'n> {
    network: &'n Network,
    specialised: &'n Specialised,
    fusion: Fusion,
    copies: KindCopies<'n>,
    /// For each kind, how many of the inferences that are yet to be visited use it.
    uses_left: Vec<u32>,
    /// For each kind, whether its strings have a greatest length.
    is_bounded: Vec<bool>,
    pieces: Map<ValueKindId, PieceAlternatives>,
    /// How many more rules there are than inferences, at most.
    added_rules: usize,
}

impl<'n> Fuser<'n> {
    fn new(network: &'n Network, specialised: &'n Specialised) -> Self {
        let copies = KindCopies::new(network, specialised);
        let mut uses_left = vec![0; specialised.kinds.len()];
        for inference in specialised.inferences.iter().filter(|inference| !copies.is_copy(inference.head)) {
            inference.children().iter().for_each(|&child| uses_left[copies.original(child)] += 1);
        }
        let is_bounded = bounded_kinds(specialised);
        Self {
            network,
            specialised,
            fusion: Fusion::default(),
            copies,
            uses_left,
            is_bounded,
            pieces: Map::default(),
            added_rules: 0,
        }
    }

    fn set_of(&self, kind: ValueKindId) -> ValueSet {
        self.network.sets[self.specialised.kinds[kind].set]
    }

    /// Whether a kind belongs to one local tree or one pool, and not to a name that any line can use.
    fn is_piece(&self, kind: ValueKindId) -> bool {
        let mut set = self.set_of(kind);
        while let ValueSet::Closed { set: open, .. } = set {
            set = self.network.sets[open];
        }
        matches!(set, ValueSet::Piece { .. } | ValueSet::Pool { .. })
    }

    /// Makes the rules that begin with this inference: one for each way to supply its children.
    fn visit(&mut self, id: InferenceId) {
        let inference = &self.specialised.inferences[id];
        if self.copies.is_copy(inference.head) {
            return;
        }
        let children: SmallVec<[_; 2]> =
            inference.children().iter().map(|&kind| self.copies.original(kind)).collect();
        children.iter().for_each(|&child| self.decide(child));
        let [firsts, seconds] = [0, 1].map(|side| self.alternatives(children.get(side)));
        let mut drafts = SmallVec::<[FusedDraft; 1]>::new();
        for &first in &firsts {
            drafts.extend(seconds.iter().map(|&second| self.splice(id, [first, second])));
        }
        drop((firsts, seconds));
        self.added_rules += drafts.len() - 1;
        drafts.into_iter().for_each(|draft| self.add_alternative(inference.head, draft));
        for child in children {
            self.uses_left[child] -= 1;
            if self.uses_left[child] == 0 && self.is_piece(child) {
                self.pieces.remove(&child);
            }
        }
    }

    /// What can stand for a child: each of its unstored drafts and, as `None`, its symbol.
    fn alternatives(&self, child: Option<&ValueKindId>) -> SmallVec<[Option<&FusedDraft>; 2]> {
        match child.and_then(|child| self.pieces.get(child)) {
            Some(alternatives) => {
                alternatives.unstored.iter().map(Some).chain(alternatives.is_symbol.then_some(None)).collect()
            }
            None => SmallVec::from_slice(&[None]),
        }
    }

    /// Stores an alternative of `head` as a rule or, for a piece, keeps it until all the alternatives are known.
    fn add_alternative(&mut self, head: ValueKindId, draft: FusedDraft) {
        if !self.is_piece(head) {
            return self.fusion.store(head, draft);
        }
        let is_small = self.is_small(&draft);
        let alternatives = self.pieces.entry(head).or_default();
        debug_assert!(!alternatives.is_decided, "a piece is made before it is used");
        alternatives.has_overflowed |= alternatives.unstored.len() == MAX_ALTERNATIVES;
        if is_small && !alternatives.has_overflowed {
            alternatives.unstored.push(draft);
        } else {
            alternatives.is_symbol = true;
            self.fusion.store(head, draft);
        }
    }

    fn is_small(&self, draft: &FusedDraft) -> bool {
        let with_words = draft.children.iter().filter(|&&child| !self.specialised.is_wordless(child)).count();
        with_words <= MAX_CHILDREN_WITH_WORDS
            && draft.children.len() <= MAX_FUSED_CHILDREN
            && draft.pattern.0.len() <= MAX_PATTERN_ENTRIES
    }

    /// Decides which alternatives of a piece are fused into its uses, and stores the rest.
    fn decide(&mut self, kind: ValueKindId) {
        let Some(alternatives) = self.pieces.get_mut(&kind).filter(|it| !it.is_decided) else { return };
        alternatives.is_decided = true;
        // A shortcut for the usual case. The code below would also keep this one draft.
        if alternatives.unstored.len() == 1 && !alternatives.is_symbol && self.uses_left[kind] == 1 {
            return;
        }
        let drafts = std::mem::take(&mut alternatives.unstored);
        let may_grow = !alternatives.has_overflowed && self.added_rules < MAX_ADDED_RULES;
        // Fusing words into a rule costs almost nothing. A child of unbounded length adds an expensive join to it. That
        // is worth while only if there is one such alternative, and never in a pool, which exists to share that join.
        let is_pool = matches!(self.set_of(kind), ValueSet::Pool { .. });
        let has_one_disconnected =
            !is_pool && drafts.iter().filter(|draft| draft.pattern.is_disconnected()).count() == 1;
        let is_bounded = |draft: &FusedDraft| draft.children.iter().all(|&child| self.is_bounded[child]);
        let (fused, stored): (Vec<_>, Vec<_>) = drafts.into_iter().partition(|draft| {
            may_grow && draft.pattern.is_disconnected() && (has_one_disconnected || is_bounded(draft))
        });
        let alternatives = self.pieces.entry(kind).or_default();
        alternatives.unstored = fused;
        if stored.len() == 1 && !alternatives.is_symbol && self.uses_left[kind] == 1 {
            return alternatives.unstored.extend(stored);
        }
        alternatives.is_symbol |= !stored.is_empty();
        stored.into_iter().for_each(|draft| self.fusion.store(kind, draft));
    }

    /// An inference, with a draft in the place of each child that has one.
    fn splice(&self, id: InferenceId, inner: [Option<&FusedDraft>; 2]) -> FusedDraft {
        let inference = &self.specialised.inferences[id];
        let mut draft = FusedDraft::default();
        draft.script.push(ScriptEntry::Apply(id));
        // For each child of the inference, where its own children begin among the draft's.
        let mut offsets = [0; 2];
        for (child, &kind) in inference.children().iter().enumerate() {
            offsets[child] = draft.children.len() as u16;
            draft.script.extend(self.copies.chain(kind).map(ScriptEntry::Apply));
            if let Some(inner) = inner[child] {
                draft.children.extend_from_slice(&inner.children);
                draft.script.extend_from_slice(&inner.script);
            } else {
                draft.children.push(self.copies.original(kind));
                draft.script.push(ScriptEntry::Child);
            }
        }
        let operation = &self.network.operations[inference.operation];
        let entries = &mut draft.pattern.0;
        for (string, operand_strings) in
            self.specialised.concatenations[inference.concatenation].strings.iter().enumerate()
        {
            if string > 0 {
                entries.push(PatternEntry::Gap);
            }
            for operand_string in operand_strings {
                if let OperandSource::Word { word, .. } = operation.operands[operand_string.input].source {
                    entries.push(PatternEntry::Piece(Piece::Word(word)));
                    continue;
                }
                let child = operation.child_index(operand_string.input);
                let offset = offsets[child];
                match inner[child].and_then(|inner| inner.pattern.strings().nth(operand_string.string)) {
                    Some(pieces) => {
                        entries.extend(pieces.map(|piece| PatternEntry::Piece(shifted(piece, offset))))
                    }
                    None => entries.push(PatternEntry::Piece(Piece::Child {
                        child: offset,
                        string: operand_string.string as u16,
                    })),
                }
            }
        }
        draft
    }
}

fn shifted(piece: Piece, offset: u16) -> Piece {
    match piece {
        Piece::Child { child, string } => Piece::Child { child: child + offset, string },
        Piece::Word(_) => piece,
    }
}
