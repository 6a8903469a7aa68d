//! A whole grammar: its trees, and the entries by which words select them.

use std::sync::Arc;

use super::{
    dictionary::Dictionary,
    elementary::{Elementary, ElementaryNode, NodeKind, Word},
    entry::{Anchoring, Deduplication, LexicalEntry},
};
use crate::{
    Diagnostic, Numbered, OrderedMap,
    features::{CATEGORY, FeatureNames, Frozen, NameId},
    text::Place,
};

/// Text in the main file that names other files by relative paths, and a replacement that is valid in any folder.
#[derive(Debug)]
pub(crate) struct Relocation {
    pub place: Place,
    pub replacement: String,
}

#[derive(Debug, Default)]
pub(crate) struct Lexicon {
    pub names: FeatureNames,
    pub words: Numbered<String>,
    pub trees: Vec<Elementary>,
    /// Lists of trees.
    pub families: Vec<Vec<usize>>,
    /// The sets of trees that nodes with selective adjunction allow. Each is sorted.
    pub adjunction_sets: Numbered<Vec<usize>>,
    /// The family that each name stands for, when the input tags a word with it.
    pub tags: OrderedMap<String, usize>,
    /// The features of the entries.
    pub structures: Numbered<Frozen>,
    anchorings: Numbered<Arc<Anchoring>>,
    bytes: usize,
    pub entries: Vec<LexicalEntry>,
    /// The entries that each word selects.
    by_word: Vec<Vec<usize>>,
    /// The entries that every sentence selects.
    always: Vec<usize>,
    /// If there is one, words select their trees through it, and not through `entries`.
    pub dictionary: Option<Dictionary>,
    pub deduplication: Deduplication,
    /// Each tree is the rule of a context-free grammar: a root above words and substitution nodes.
    pub is_context_free: bool,
    /// The category that a derivation starts from.
    pub start: Option<NameId>,
    /// What the top of its root unifies with, including the category.
    pub start_features: Frozen,
    /// What is wrong with some trees, by their numbers.
    pub faults: Vec<(usize, Place, String)>,
    /// Trees that nothing selects, because their own features clash.
    pub contradictory: Vec<usize>,
    /// Minor problems, which only a check reports.
    pub remarks: Vec<Diagnostic>,
    /// In the order of the text.
    pub relocations: Vec<Relocation>,
}

impl Lexicon {
    pub fn add_name(&mut self, name: &str) -> NameId {
        self.names.add(name)
    }

    pub fn name(&self, name: NameId) -> &str {
        self.names.text(name)
    }

    /// The name of a category, or `_` for one that is not known.
    pub fn category_name(&self, category: Option<NameId>) -> &str {
        category.map_or("_", |category| self.name(category))
    }

    pub fn add_word(&mut self, word: &str) -> Word {
        if word.is_empty() {
            return None;
        }
        Some(self.words.get_index_of(word).unwrap_or_else(|| self.words.insert_full(word.to_owned()).0))
    }

    pub fn add_family(&mut self, trees: Vec<usize>) -> usize {
        self.families.push(trees);
        self.families.len() - 1
    }

    /// Equal structures get one number.
    pub fn add_structure(&mut self, structure: Frozen) -> usize {
        let bytes = structure.bytes();
        let (number, is_new) = self.structures.insert_full(structure);
        self.bytes += if is_new { bytes } else { 0 };
        number
    }

    /// Equal anchorings share their memory.
    pub fn add_anchoring(&mut self, anchoring: Anchoring) -> Arc<Anchoring> {
        let bytes = anchoring.bytes();
        let (number, is_new) = self.anchorings.insert_full(Arc::new(anchoring));
        self.bytes += if is_new { bytes } else { 0 };
        Arc::clone(&self.anchorings[number])
    }

    /// About how much memory the entries take.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.entries)
    }

    /// Adds an entry for the sentences that have the word `needed`.
    pub fn add_entry(&mut self, needed: Word, entry: LexicalEntry) {
        self.by_word.resize(self.words.len(), Vec::new());
        needed.map_or(&mut self.always, |word| &mut self.by_word[word]).push(self.entries.len());
        self.entries.push(entry);
    }

    /// For a grammar without a lexicon.
    pub fn select_every_tree(&mut self) {
        self.select_by_own_words(0..self.trees.len());
    }

    /// For trees that need no lexicon: each is there for any sentence that has its first word.
    pub fn select_by_own_words(&mut self, trees: impl IntoIterator<Item = usize>) {
        let anchoring = self.add_anchoring(Anchoring::default());
        for tree in trees {
            let first_word = self.trees[tree].nodes.iter().find_map(|node| node.kind.own_word());
            let place = self.trees[tree].place().clone();
            let family = self.add_family(vec![tree]);
            self.add_entry(
                first_word,
                LexicalEntry { word: None, family, anchoring: Arc::clone(&anchoring), place },
            );
        }
    }

    /// The entries for a sentence with these words, in file order.
    pub fn entries_for(&self, words: &[usize]) -> Vec<LexicalEntry> {
        let selected = words.iter().filter_map(|&word| self.by_word.get(word)).flatten();
        let mut entries: Vec<usize> = selected.chain(&self.always).copied().collect();
        entries.sort_unstable();
        entries.into_iter().map(|entry| self.entries[entry].clone()).collect()
    }

    /// The categories at the roots of initial trees, in file order.
    pub fn root_categories(&self) -> Numbered<Option<NameId>> {
        self.trees.iter().filter(|tree| tree.foot.is_none()).map(Elementary::category).collect()
    }

    /// Whether some tree has more than categories.
    pub fn has_features(&self) -> bool {
        self.trees.iter().any(|tree| tree.features.features().any(|name| name != CATEGORY))
    }

    /// What the user calls a use of the tree: a rule's category, or an elementary tree's name.
    pub fn label(&self, tree: usize) -> &str {
        let tree = &self.trees[tree];
        if self.is_context_free { self.category_name(tree.category()) } else { &tree.name }
    }

    /// A tree's [lead](Elementary::lead) and the family of its label, if that label is the tag of the word there.
    pub fn tagged_lead(&self, tree: usize) -> Option<(usize, usize)> {
        let Elementary { lead, nodes, .. } = &self.trees[tree];
        // A rule gives its category to a word only if it has nothing else.
        let lead = lead.filter(|_| !self.is_context_free || nodes.len() == 2)?;
        Some((lead, *self.tags.get(self.label(tree))?))
    }

    /// How messages name a tree: ``tree `αNXN` ``, or ``rule `S -> NP VP` ``. A rule goes without its features, which
    /// can run to thousands of characters.
    pub fn title(&self, tree: &Elementary) -> String {
        if !self.is_context_free {
            return format!("tree `{}`", tree.name);
        }
        let symbol = |node: &ElementaryNode| match node.kind {
            NodeKind::Word(word) => Some(format!("'{}'", self.words[word?])),
            _ => Some(self.category_name(node.category).to_owned()),
        };
        let mut symbols: Vec<String> = tree.nodes.iter().filter_map(symbol).collect();
        symbols.insert(1, "->".to_owned());
        format!("rule `{}`", symbols.join(" "))
    }

    /// The main file as it must read if it is saved in another folder. Nothing if it names no other file.
    pub fn relocated_text(&self) -> Option<String> {
        let mut text = self.relocations.first()?.place.source.text().to_owned();
        for Relocation { place, replacement } in self.relocations.iter().rev() {
            text.replace_range(place.bytes.get(), replacement);
        }
        Some(text)
    }

    /// What messages call a tree.
    pub fn noun(&self) -> &'static str {
        if self.is_context_free { "rule" } else { "tree" }
    }
}
