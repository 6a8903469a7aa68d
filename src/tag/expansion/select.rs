//! Lexical selection (Schabes and Joshi 1990): the words of the input choose trees, and put their features on them.
//!
//! In "she sees her", `sees` selects each tree of its family, with `[tensed=yes]`: two instances, if the family has two
//! trees. `she` and `her` select the same tree with different cases, so they make two more. Words that add the same
//! features share one instance, whose leaf is a choice among them.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::input::InputWords;
use crate::{
    Limit, Map, Numbered, Result,
    features::{FeatureGraph, Mismatch},
    limits::{Budget, Countdown, MAX_GROWTH, TRIES_PER_RULE, check_feature_growth, size},
    rules::WordId,
    tag::lexicon::{
        Anchoring, Deduplication, Elementary, EquationTarget, LexicalEntry, Lexicon, LookedUp, NodeKind,
        NodeSides, Word,
    },
};

/// The terminals that a leaf may have. None is the empty word.
pub(crate) type Choices = SmallVec<[Option<WordId>; 2]>;

/// A tree with what the lexicon adds to it. Words that add the same share one instance.
#[derive(Clone, Debug)]
pub(crate) struct TreeInstance {
    pub tree: usize,
    /// Indexes [`Selection::anchorings`].
    pub anchoring: usize,
    /// For each of the tree's [`Elementary::leaves`].
    pub leaves: SmallVec<[Choices; 2]>,
    /// The input tags the word with this tree, so the input's score replaces the tree's weight.
    pub is_tagged: bool,
    /// The entries that it comes from, as indexes into [`Selection::entries`].
    pub entries: SmallVec<[usize; 2]>,
}

/// The instances whose words are all in the input.
#[derive(Debug, Default)]
pub(crate) struct Selection {
    pub entries: Vec<LexicalEntry>,
    pub anchorings: Numbered<Arc<Anchoring>>,
    pub instances: Vec<TreeInstance>,
    /// The words that took a default entry.
    pub defaulted: Vec<usize>,
    /// What the anchorings and the instances keep on the heap.
    heap_bytes: usize,
}

impl TreeInstance {
    fn heap_bytes(&self) -> usize {
        size::spilled(&self.leaves)
            + self.leaves.iter().map(size::spilled).sum::<usize>()
            + size::spilled(&self.entries)
    }
}

impl Selection {
    pub fn new(lexicon: &Lexicon, input: &InputWords, budget: &Budget) -> Result<Self> {
        let LookedUp { entries, defaulted } = match &lexicon.dictionary {
            Some(dictionary) => {
                let mut found = dictionary.look_up(&input.words(), budget)?;
                found.entries.retain(|entry| input.has_room_for(&entry.anchoring.co_anchor_words()));
                found
            }
            None => LookedUp { entries: lexicon.entries_for(&input.words()), defaulted: Vec::new() },
        };
        Ok(Self { defaulted, ..Self::of_entries(lexicon, input, entries, budget)? })
    }

    pub fn of_entries(
        lexicon: &Lexicon,
        input: &InputWords,
        mut entries: Vec<LexicalEntry>,
        budget: &Budget,
    ) -> Result<Self> {
        let pairs: usize = entries.iter().map(|entry| lexicon.families[entry.family].len()).sum();
        // Most pairs only add a word to an instance. So a blank, which selects most of XTAG's lexicon, is within the limit.
        if pairs > TRIES_PER_RULE * MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH).into());
        }
        let has_anchor_readings = input.readings.iter().any(|reading| reading.anchors.is_some());
        let mut selector = Selector {
            lexicon,
            input,
            has_anchor_readings,
            found: Self::default(),
            numbers: Map::default(),
            countdown: Countdown::default(),
        };
        let has_tags = input.readings.iter().any(|reading| reading.tag.is_some());
        let anchorings: Vec<usize> =
            entries.iter_mut().map(|entry| selector.found.share_anchoring(entry)).collect();
        let _held = budget.hold(size_of_val(&entries[..]) + size_of_val(&anchorings[..]))?;
        for (index, (entry, &anchoring)) in entries.iter().zip(&anchorings).enumerate() {
            for &tree in &lexicon.families[entry.family] {
                let instance = |is_tagged| TreeInstance {
                    tree,
                    anchoring,
                    leaves: smallvec![],
                    is_tagged,
                    entries: smallvec![index],
                };
                selector.add_candidate(instance(false), entry);
                if has_tags {
                    selector.add_candidate(instance(true), entry);
                }
                selector.check_limits(budget)?;
            }
        }
        if lexicon.deduplication != Deduplication::Never {
            selector.remove_repeated_choices();
        }
        if has_tags {
            selector.add_bare_trees();
        }
        Ok(Self { entries, ..selector.found })
    }

    /// Numbers an entry's anchoring. Entries with equal ones then share one copy.
    fn share_anchoring(&mut self, entry: &mut LexicalEntry) -> usize {
        let (number, is_new) = self.anchorings.insert_full(Arc::clone(&entry.anchoring));
        if is_new {
            self.heap_bytes += entry.anchoring.bytes();
        } else {
            entry.anchoring = Arc::clone(&self.anchorings[number]);
        }
        number
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.instances[..]) + self.heap_bytes
    }

    /// Adds an instance's features to `graph`, and returns them. Also returns the mismatch of each equation that fails,
    /// with its node, which is `None` for the interface.
    pub fn thaw(
        &self,
        instance: &TreeInstance,
        lexicon: &Lexicon,
        graph: &mut FeatureGraph,
    ) -> (NodeSides, Vec<(Option<usize>, Mismatch)>) {
        let tree = &lexicon.trees[instance.tree];
        let sides = NodeSides(graph.thaw(&tree.features).collect());
        let mut failures = Vec::new();
        for equation in &self.anchorings[instance.anchoring].equations {
            let structure = &lexicon.structures[equation.structure];
            let at = |node, side| (Some(node).filter(|&node| node < tree.nodes.len()), sides.of(node, side));
            let values_of = |target: &EquationTarget| -> SmallVec<[_; 2]> {
                match *target {
                    EquationTarget::Interface => smallvec![(None, sides.interface())],
                    EquationTarget::Anchor(side) => tree.anchors.iter().map(|&node| at(node, side)).collect(),
                    EquationTarget::Named(name, side) | EquationTarget::Mentioned(name, side) => {
                        tree.named(name).map(|node| at(node, side)).collect()
                    }
                }
            };
            // Where a target is several nodes, each gets a copy of the features, so that they are not tied together.
            let targets: SmallVec<[_; 2]> = equation.targets.iter().map(values_of).collect();
            for copy in 0..targets.iter().map(SmallVec::len).max().unwrap_or(0) {
                for (added, values) in graph.thaw(structure).zip(&targets) {
                    let Some(&(node, value)) = values.get(copy) else { continue };
                    failures.extend(graph.unify(value, added).err().map(|mismatch| (node, mismatch)));
                }
            }
        }
        (sides, failures)
    }
}

struct Selector<'a> {
    lexicon: &'a Lexicon,
    input: &'a InputWords,
    /// Whether a word has a terminal of its own for each label of the trees that it anchors.
    has_anchor_readings: bool,
    found: Selection,
    /// The instance for a tree, an anchoring, whether it is tagged, and any word that keeps it apart from others.
    numbers: Map<(usize, usize, bool, Word), usize>,
    countdown: Countdown,
}

impl Selector<'_> {
    fn check_limits(&mut self, budget: &Budget) -> Result<()> {
        if !self.countdown.is_due(1) {
            return Ok(());
        }
        check_feature_growth(self.found.instances.len(), 0)?;
        budget.check(self.found.bytes() + size::table(&self.numbers))
    }

    /// Gives `instance` its leaves and keeps it, if the input has its words.
    fn add_candidate(&mut self, mut instance: TreeInstance, entry: &LexicalEntry) {
        let tree = &self.lexicon.trees[instance.tree];
        if !has_named_nodes(tree, &entry.anchoring) || (instance.is_tagged && tree.lead.is_none()) {
            return;
        }
        let needs_anchor_reading = self.has_anchor_readings && !instance.is_tagged;
        let tagged_lead = needs_anchor_reading.then(|| self.lexicon.tagged_lead(instance.tree)).flatten();
        for (leaf, &node) in tree.leaves.iter().enumerate() {
            let anchors = tagged_lead.filter(|&(lead, _)| lead == leaf).map(|(_, family)| family);
            let mut choices = self.choices(word_at(tree, node, entry), instance.tree, anchors);
            if tree.lead == Some(leaf) {
                choices.retain(|choice| self.tag_of(*choice).is_some() == instance.is_tagged);
            }
            if choices.is_empty() {
                return;
            }
            instance.leaves.push(choices);
        }
        // Different words can share an instance only if the tree has one anchor, whose leaf is then a choice among them.
        let merges_words = tree.anchors.len() == 1;
        let key =
            (instance.tree, instance.anchoring, instance.is_tagged, entry.word.filter(|_| !merges_words));
        let keeps_duplicates = self.lexicon.deduplication == Deduplication::Never;
        match (self.numbers.get(&key), tree.lead) {
            (Some(&number), Some(lead)) if merges_words => {
                let known = &mut self.found.instances[number];
                let before = known.heap_bytes();
                known.leaves[lead].extend_from_slice(&instance.leaves[lead]);
                known.entries.extend(instance.entries);
                self.found.heap_bytes += known.heap_bytes() - before;
            }
            (Some(_), _) if !keeps_duplicates => {}
            _ => {
                self.numbers.insert(key, self.found.instances.len());
                self.found.heap_bytes += instance.heap_bytes();
                self.found.instances.push(instance);
            }
        }
    }

    /// Two entries may have brought one word to one instance.
    fn remove_repeated_choices(&mut self) {
        let mut seen = Numbered::default();
        let leaves = self.found.instances.iter_mut().flat_map(|instance| &mut instance.leaves);
        for choices in leaves.filter(|choices| choices.len() > 1) {
            seen.clear();
            choices.retain(|choice| seen.insert(*choice));
        }
    }

    fn tag_of(&self, choice: Option<WordId>) -> Option<usize> {
        self.input.readings[choice?].tag
    }

    fn is_tagged_for(&self, terminal: WordId, tree: usize) -> Option<bool> {
        Some(self.lexicon.families[self.input.readings[terminal].tag?].contains(&tree))
    }

    /// The terminals that can stand for `word` in `tree`, among those with these [`anchors`](super::input::WordReading::anchors).
    fn choices(&self, word: Word, tree: usize, anchors: Option<usize>) -> Choices {
        let Some(word) = word else { return smallvec![None] };
        let terminals = self.input.terminals_of(word).iter().copied();
        let terminals = terminals.filter(|&terminal| self.input.readings[terminal].anchors == anchors);
        terminals.filter(|&terminal| self.is_tagged_for(terminal, tree) != Some(false)).map(Some).collect()
    }

    /// A tagged word that the lexicon gives none of its tag's trees takes them as they are, without features of its own.
    fn add_bare_trees(&mut self) {
        let lexicon = self.lexicon;
        let leaves = self.found.instances.iter().flat_map(|instance| &instance.leaves);
        let placed: Numbered<WordId> = leaves.flatten().flatten().copied().collect();
        let anchoring = self.found.anchorings.insert_full(Arc::default()).0;
        for (terminal, reading) in self.input.readings.iter().enumerate() {
            let terminal = WordId::new(terminal);
            let Some(family) = reading.tag.filter(|_| !placed.contains(&terminal)) else { continue };
            let mut seen = Numbered::default();
            for &tree in &lexicon.families[family] {
                // Rules that differ only in their word are the same rule for another word.
                if lexicon.is_context_free && !seen.insert(&lexicon.trees[tree].features) {
                    continue;
                }
                if let Some(leaves) = self.bare_leaves(tree, terminal) {
                    let instance =
                        TreeInstance { tree, anchoring, leaves, is_tagged: true, entries: smallvec![] };
                    self.found.instances.push(instance);
                }
            }
        }
    }

    /// The leaves of a tree with `terminal` at its [lead](Elementary::lead). Any other anchor takes the words that are
    /// tagged for the same tree.
    fn bare_leaves(&self, tree: usize, terminal: WordId) -> Option<SmallVec<[Choices; 2]>> {
        let Elementary { nodes, leaves, lead, .. } = &self.lexicon.trees[tree];
        let lead = (*lead)?;
        let terminals = (0..self.input.readings.len()).map(WordId::new);
        let tagged = terminals.filter(|&other| self.is_tagged_for(other, tree) == Some(true)).map(Some);
        let choices = |(leaf, &node): (usize, &usize)| {
            let choices = match nodes[node].kind {
                _ if leaf == lead => smallvec![Some(terminal)],
                NodeKind::Anchor => tagged.clone().collect(),
                kind => self.choices(kind.own_word(), tree, None),
            };
            (!choices.is_empty()).then_some(choices)
        };
        leaves.iter().enumerate().map(choices).collect()
    }
}

/// The word that `entry` puts at one of the tree's leaves.
fn word_at(tree: &Elementary, node: usize, entry: &LexicalEntry) -> Word {
    let node = &tree.nodes[node];
    let given = entry.anchoring.co_anchors.iter().find(|&&(name, _)| node.name == Some(name));
    match (node.kind, given) {
        (NodeKind::Anchor | NodeKind::CoAnchor(_), Some(&(_, word))) => word,
        (NodeKind::Anchor, None) => entry.word,
        (kind, _) => kind.own_word(),
    }
}

/// An entry that names a node does not select the trees that lack it.
fn has_named_nodes(tree: &Elementary, anchoring: &Anchoring) -> bool {
    let takes_word = |&node: &usize| match tree.nodes[node].kind {
        NodeKind::Anchor => tree.anchors.len() > 1,
        kind => matches!(kind, NodeKind::CoAnchor(_)),
    };
    let has_word_node =
        |name| tree.leaves.iter().any(|node| takes_word(node) && tree.nodes[*node].name == Some(name));
    let mut targets = anchoring.equations.iter().flat_map(|equation| &equation.targets);
    anchoring.co_anchors.iter().all(|&(name, _)| has_word_node(name))
        && targets.all(
            |target| !matches!(*target, EquationTarget::Named(name, _) if tree.named(name).next().is_none()),
        )
}
