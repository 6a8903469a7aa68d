//! The lexicon, with a model of unknown words by their signatures: shape and suffix.
//!
//! If the words that occur once or twice and end in `ing` are mostly `VBG`, then so is the class `<unseen:a:ing>`. A
//! narrow class has few examples, so it is smoothed with the next wider one. A rare word is smoothed with its class in
//! the same way, since it may well have tags that it was not seen with.

use super::{
    categories::{Categories, CategoryId, NameId, NodeRole, TreeParts},
    weighted::WeightedRules,
};
use crate::{
    Map, OrderedMap, Result,
    formats::word_classes,
    limits::size,
    rules::{Children, SymbolId},
    treebank::Frequencies,
};

/// A word is rare if it occurs at most this many times as often as the rarest, which is normally once.
const MAX_USES_OF_RARE_WORD: f64 = 2.0;
/// How many different words a class needs, to have probabilities of its own.
const MIN_CLASS_SIZE: usize = 3;
/// How many examples a prior is worth. For the tags of a class, the prior is the next wider class.
const CLASS_PSEUDOCOUNT: f64 = 5.0;
/// For the tags of a word, it is the word's class.
const WORD_PSEUDOCOUNT: f64 = 0.5;
/// For the labels above a tagged word, it is the labels above its tag.
const PARENT_PSEUDOCOUNT: f64 = 2.0;
/// A word gets a tag that it was never seen with if that is at least this likely.
const MIN_UNSEEN_TAG_PROBABILITY: f64 = 0.01;
/// A tag gets a symbol of its own below a label if it stands there this often, and in this share of its uses.
const MIN_USES_BELOW_PARENT: f64 = 20.0;
const MIN_SHARE_BELOW_PARENT: f64 = 0.04;

/// A tag, and the label of the phrase above it.
type TagWithParent = (CategoryId, NameId);

#[derive(Clone, Default)]
pub(super) struct WordCounts {
    words: OrderedMap<String, TagCounts>,
    tags_with_parents: Map<TagWithParent, f64>,
    tags: Map<CategoryId, f64>,
    bytes: usize,
}

/// How often a word or a class had each tag below each label.
#[derive(Clone, Default)]
struct TagCounts(Frequencies<TagWithParent>);

impl TagCounts {
    /// Says whether the tag is new in that place.
    fn add(&mut self, tag: TagWithParent, count: f64) -> bool {
        let known = self.0.len();
        *self.0.entry(tag).or_default() += count;
        self.0.len() > known
    }

    fn total(&self) -> f64 {
        self.0.values().sum()
    }

    fn by_tag(&self) -> Frequencies<CategoryId> {
        let mut counts = Frequencies::default();
        for (&(tag, _), count) in &self.0 {
            *counts.entry(tag).or_default() += count;
        }
        counts
    }

    /// The probability of each tag, as if `pseudocount` more examples had had their tags by `prior`.
    fn tag_probabilities(&self, prior: &TagPrior, pseudocount: f64) -> Frequencies<CategoryId> {
        let pseudocount = if prior.all.is_empty() { 0.0 } else { pseudocount };
        let total = self.total() + pseudocount;
        let mut mixed = self.by_tag();
        for (tag, count) in &mut mixed {
            *count = (*count + pseudocount * prior.all.get(tag).unwrap_or(&0.0)) / total;
        }
        for &(tag, probability) in &prior.likely {
            let share = probability * pseudocount / total;
            if share >= prior.min_probability {
                mixed.entry(tag).or_insert(share);
            }
        }
        mixed
    }
}

/// The probabilities of a class's tags.
#[derive(Default)]
struct TagPrior {
    all: Frequencies<CategoryId>,
    /// The few that are likely enough to be given to a word that was never seen with them.
    likely: Vec<(CategoryId, f64)>,
    /// How likely such a tag must be for the word.
    min_probability: f64,
}

impl TagPrior {
    fn new(all: Frequencies<CategoryId>, min_probability: f64) -> Self {
        let tags = all.iter().map(|(&tag, &probability)| (tag, probability));
        let likely = tags.filter(|&(_, probability)| probability >= min_probability).collect();
        Self { all, likely, min_probability }
    }
}

/// The symbols that rules use for each tag: one for each label that it is often below, and one for anywhere else.
#[derive(Default)]
pub(super) struct TagSymbols(Map<CategoryId, Vec<(Option<NameId>, SymbolId)>>);

impl TagSymbols {
    pub fn symbol(
        &mut self,
        tag: CategoryId,
        parent: Option<NameId>,
        words: &WordCounts,
        categories: &Categories,
        rules: &mut WeightedRules<'_>,
    ) -> SymbolId {
        let parent = parent.filter(|&parent| words.has_own_symbol((tag, parent)));
        let symbols = self.0.entry(tag).or_default();
        if let Some(&(_, symbol)) = symbols.iter().find(|(known, _)| *known == parent) {
            return symbol;
        }
        let mut marked = categories.marked(tag);
        marked.context.splice(0..0, parent.map(|parent| categories.name(parent)));
        if categories.is_phrase_label(categories.get(tag).label) {
            marked.context.push("tag");
        }
        let symbol = rules.symbol(marked.name(), 1);
        symbols.push((parent, symbol));
        symbol
    }
}

/// A terminal of the grammar: a word, or a class of unseen words.
pub(super) struct WordEntry<'a> {
    pub word: &'a str,
    /// The classes that it is in, from the widest to the narrowest.
    pub classes: &'a [String],
    /// The probability of each tag.
    pub tags: &'a Frequencies<CategoryId>,
    pub occurrences: f64,
    seen: &'a TagCounts,
}

/// The rare words of a class.
#[derive(Default)]
struct ClassExamples {
    tags: TagCounts,
    /// Indexes the classes.
    wider: Option<usize>,
    /// How many of the examples are in no narrower class that is kept.
    own_uses: f64,
}

impl WordCounts {
    pub fn add(&mut self, tree: &TreeParts<'_>, categories: &Categories) {
        for word in &tree.words {
            let tag_with_parent = (word.tag, categories.get(tree.phrases[word.parent].category).label);
            let index = self.words.get_index_of(word.text);
            let index = index.unwrap_or_else(|| {
                self.bytes += size::in_numbered::<(String, TagCounts)>() + word.text.len();
                self.words.insert_full(word.text.to_owned(), TagCounts::default()).0
            });
            if self.words[index].add(tag_with_parent, 1.0) {
                self.bytes += 2 * size::in_numbered::<TagWithParent>();
            }
            *self.tags_with_parents.entry(tag_with_parent).or_default() += 1.0;
            *self.tags.entry(word.tag).or_default() += 1.0;
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn has_own_symbol(&self, tag_with_parent: TagWithParent) -> bool {
        let count = self.tags_with_parents.get(&tag_with_parent).copied().unwrap_or_default();
        count >= MIN_USES_BELOW_PARENT && count >= MIN_SHARE_BELOW_PARENT * self.tags[&tag_with_parent.0]
    }

    pub fn write(
        &self,
        symbols: &TagSymbols,
        categories: &Categories,
        rules: &mut WeightedRules<'_>,
    ) -> Result<()> {
        self.each_entry(categories, MIN_UNSEEN_TAG_PROBABILITY, |entry| {
            let strings = rules.word(entry.word);
            let seen_anywhere = entry.seen.by_tag();
            for (&tag, probability) in entry.tags {
                let anywhere = seen_anywhere.get(&tag).copied().unwrap_or_default();
                for &(parent, symbol) in symbols.0.get(&tag).into_iter().flatten() {
                    let place = parent
                        .map_or(1.0, |parent| self.parent_probability(entry.seen, (tag, parent), anywhere));
                    rules.add(
                        symbol,
                        Children::new(),
                        strings.clone(),
                        entry.occurrences * probability * place,
                    )?;
                }
            }
            Ok(())
        })
    }

    /// Visits each word, and then each class of unseen words. An entry also gets the tags that it was never seen
    /// with, if their smoothed probability is at least `min_probability`.
    pub fn each_entry(
        &self,
        categories: &Categories,
        min_probability: f64,
        mut visit: impl FnMut(WordEntry<'_>) -> Result<()>,
    ) -> Result<()> {
        let classes = self.classes(categories);
        // A class comes after the wider ones.
        let mut class_tags: Vec<TagPrior> = Vec::with_capacity(classes.len());
        let no_prior = TagPrior::default();
        for class in classes.values() {
            let prior = class.wider.map_or(&no_prior, |wider| &class_tags[wider]);
            class_tags
                .push(TagPrior::new(class.tags.tag_probabilities(prior, CLASS_PSEUDOCOUNT), min_probability));
        }
        for (word, seen) in &self.words {
            let own_classes = word_classes(word);
            let class = own_classes.iter().rev().find_map(|class| classes.get_index_of(class));
            let prior = class.map_or(&no_prior, |class| &class_tags[class]);
            let tags = &seen.tag_probabilities(prior, WORD_PSEUDOCOUNT);
            visit(WordEntry { word, classes: &own_classes, tags, occurrences: seen.total(), seen })?;
        }
        for (number, ((word, class), tags)) in classes.iter().zip(&class_tags).enumerate() {
            let widening = std::iter::successors(Some(number), |&class| classes[class].wider);
            let mut own_classes: Vec<_> =
                widening.filter_map(|class| Some(classes.get_index(class)?.0.clone())).collect();
            own_classes.reverse();
            let occurrences = class.own_uses.max(1.0);
            visit(WordEntry {
                word,
                classes: &own_classes,
                tags: &tags.all,
                occurrences,
                seen: &class.tags,
            })?;
        }
        Ok(())
    }

    /// The probability of a parent's label, given a word and its tag. `seen` has the word's counts, and `anywhere` is
    /// their sum for this tag.
    fn parent_probability(&self, seen: &TagCounts, tag_with_parent: TagWithParent, anywhere: f64) -> f64 {
        let usual = self.tags_with_parents[&tag_with_parent] / self.tags[&tag_with_parent.0];
        let here = seen.0.get(&tag_with_parent).copied().unwrap_or_default();
        (here + PARENT_PSEUDOCOUNT * usual) / (anywhere + PARENT_PSEUDOCOUNT)
    }

    /// The classes that have enough rare words, each after the wider ones.
    fn classes(&self, categories: &Categories) -> OrderedMap<String, ClassExamples> {
        let is_tagged =
            |seen: &&TagCounts| seen.0.keys().all(|&(tag, _)| categories.get(tag).role == NodeRole::Tag);
        // A treebank in which every sentence is repeated has rare words too.
        let min_uses =
            self.words.values().filter(is_tagged).map(TagCounts::total).fold(f64::INFINITY, f64::min);
        let is_rare = |seen: &&TagCounts| is_tagged(seen) && seen.total() <= MAX_USES_OF_RARE_WORD * min_uses;
        let rare: Vec<_> = self
            .words
            .iter()
            .filter(|(_, seen)| is_rare(seen))
            .map(|(word, seen)| (word_classes(word), seen))
            .collect();
        let mut members: Map<&str, usize> = Map::default();
        for class in rare.iter().flat_map(|(classes, _)| classes) {
            *members.entry(class).or_default() += 1;
        }

        let mut kept: OrderedMap<String, ClassExamples> = Default::default();
        for (classes, seen) in &rare {
            let mut wider = None;
            for class in large_classes(classes, |class| members[class]) {
                let entry = kept.entry(class.clone());
                let index = entry.index();
                let examples = entry.or_insert_with(|| ClassExamples { wider, ..ClassExamples::default() });
                for (&tag, count) in &seen.0 {
                    examples.tags.add(tag, count / min_uses);
                }
                wider = Some(index);
            }
            if let Some(narrowest) = wider {
                kept[narrowest].own_uses += seen.total();
            }
        }
        kept
    }
}

/// A word's `classes`, from the widest, up to the first whose `size` is too small. The widest is kept in any case.
pub(super) fn large_classes(classes: &[String], size: impl Fn(&str) -> usize) -> &[String] {
    let narrower = classes[1..].iter().take_while(|class| size(class) >= MIN_CLASS_SIZE).count();
    &classes[..=narrower]
}
