//! The words of each tag, with what rare words teach about unseen ones.
//!
//! If the words that occur once or twice and end in `ing` are mostly `VBG`, then so is the class `<unseen:a:ing>`. A
//! narrow class has few examples, so it borrows a little from the next wider one. A rare word borrows from its class in
//! the same way, since it may well have tags that it was not seen with.

use super::{
    categories::{Categories, CategoryId, NameId, NodeRole, TreeParts},
    weighted::WeightedRules,
};
use crate::{
    Map,
    formats::word_classes,
    rules::{Children, SymbolId},
    treebank::{Frequencies, OrderedMap},
};

/// A word is rare if it occurs at most this many times as often as the rarest, which is normally once.
const MOST_USES_OF_RARE_WORD: f64 = 2.0;
/// How many different rare words a class needs.
const FEWEST_MEMBERS: f64 = 3.0;
/// How many examples a class borrows from the next wider one, a word from its class, and a word's places from its tag's.
const BORROWED_BY_CLASS: f64 = 5.0;
const BORROWED_BY_WORD: f64 = 0.5;
const BORROWED_PLACES: f64 = 2.0;
/// A word gets a tag that it was never seen with if that is at least this likely.
const LEAST_BORROWED_TAG: f64 = 0.01;
/// A tag gets a symbol of its own below a label if it stands there this often, and in this share of its uses.
const FEWEST_PLACED: f64 = 20.0;
const LEAST_PLACED_SHARE: f64 = 0.04;

/// A tag, and the label of the phrase above it.
type PlacedTag = (CategoryId, NameId);

#[derive(Clone, Default)]
pub(super) struct WordCounts {
    words: OrderedMap<String, PlacedTagCounts>,
    placed_tags: Map<PlacedTag, f64>,
    tags: Map<CategoryId, f64>,
}

/// How often a word or a class had each tag below each label. Most words have only one.
#[derive(Clone, Default)]
struct PlacedTagCounts(Vec<(PlacedTag, f64)>);

impl PlacedTagCounts {
    fn add(&mut self, tag: PlacedTag, count: f64) {
        match self.0.iter_mut().find(|(known, _)| *known == tag) {
            Some((_, sum)) => *sum += count,
            None => self.0.push((tag, count)),
        }
    }

    fn total(&self) -> f64 {
        self.sum(|_| true)
    }

    fn sum(&self, is_wanted: impl Fn(PlacedTag) -> bool) -> f64 {
        self.0.iter().filter(|&&(tag, _)| is_wanted(tag)).map(|(_, count)| count).sum()
    }

    /// The probability of each tag, as if `borrowed` more examples had had their tags by `prior`.
    fn tag_probabilities(&self, prior: &Frequencies<CategoryId>, borrowed: f64) -> Frequencies<CategoryId> {
        let borrowed = if prior.is_empty() { 0.0 } else { borrowed };
        let total = self.total() + borrowed;
        let mut mixed = Frequencies::default();
        for &((tag, _), count) in &self.0 {
            *mixed.entry(tag).or_default() += count / total;
        }
        let own_tags = mixed.len();
        for (&tag, probability) in prior {
            let share = probability * borrowed / total;
            if share >= LEAST_BORROWED_TAG || mixed.get_index_of(&tag).is_some_and(|index| index < own_tags) {
                *mixed.entry(tag).or_default() += share;
            }
        }
        mixed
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
        rules: &mut WeightedRules,
    ) -> SymbolId {
        let parent = parent.filter(|&parent| words.is_worth_a_symbol((tag, parent)));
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

/// The rare words of a class.
#[derive(Default)]
struct ClassExamples {
    tags: PlacedTagCounts,
    /// Indexes the classes.
    wider: Option<usize>,
    /// How many of the examples are in no narrower class that is kept.
    own_share: f64,
}

impl WordCounts {
    pub fn add(&mut self, tree: &TreeParts<'_>, categories: &Categories) {
        for word in &tree.words {
            let placed = (word.tag, categories.get(tree.phrases[word.parent].category).label);
            let index = self.words.get_index_of(word.text);
            let index = index.unwrap_or_else(|| {
                self.words.insert_full(word.text.to_owned(), PlacedTagCounts::default()).0
            });
            self.words[index].add(placed, 1.0);
            *self.placed_tags.entry(placed).or_default() += 1.0;
            *self.tags.entry(word.tag).or_default() += 1.0;
        }
    }

    fn is_worth_a_symbol(&self, placed: PlacedTag) -> bool {
        let count = self.placed_tags.get(&placed).copied().unwrap_or_default();
        count >= FEWEST_PLACED && count >= LEAST_PLACED_SHARE * self.tags[&placed.0]
    }

    pub fn write(&self, symbols: &TagSymbols, categories: &Categories, rules: &mut WeightedRules) {
        let classes = self.classes(categories);
        // A class comes after the wider ones.
        let mut class_tags: Vec<Frequencies<CategoryId>> = Vec::with_capacity(classes.len());
        let no_prior = Frequencies::default();
        for class in classes.values() {
            let prior = class.wider.map_or(&no_prior, |wider| &class_tags[wider]);
            class_tags.push(class.tags.tag_probabilities(prior, BORROWED_BY_CLASS));
        }

        let mut write_word = |word: &str,
                              seen: &PlacedTagCounts,
                              tags: &Frequencies<CategoryId>,
                              occurrences: f64| {
            let strings = rules.word(word);
            for (&tag, probability) in tags {
                for &(parent, symbol) in symbols.0.get(&tag).into_iter().flatten() {
                    let place = parent.map_or(1.0, |parent| self.chance_of_place(seen, (tag, parent)));
                    rules.add(symbol, Children::new(), strings.clone(), occurrences * probability * place);
                }
            }
        };
        for (word, seen) in &self.words {
            let class = word_classes(word).iter().rev().find_map(|class| classes.get_index_of(class));
            let prior = class.map_or(&no_prior, |class| &class_tags[class]);
            write_word(word, seen, &seen.tag_probabilities(prior, BORROWED_BY_WORD), seen.total());
        }
        for ((name, class), tags) in classes.iter().zip(&class_tags) {
            write_word(name, &class.tags, tags, class.own_share.max(1.0));
        }
    }

    /// The probability that a word which was `seen` so, and has this tag, is below this label.
    fn chance_of_place(&self, seen: &PlacedTagCounts, placed: PlacedTag) -> f64 {
        let usual = self.placed_tags[&placed] / self.tags[&placed.0];
        let here = seen.sum(|other| other == placed);
        let anywhere = seen.sum(|(tag, _)| tag == placed.0);
        (here + BORROWED_PLACES * usual) / (anywhere + BORROWED_PLACES)
    }

    /// The classes that have enough rare words, each after the wider ones.
    fn classes(&self, categories: &Categories) -> OrderedMap<String, ClassExamples> {
        let is_tagged = |seen: &&PlacedTagCounts| {
            seen.0.iter().all(|&((tag, _), _)| categories.get(tag).role == NodeRole::Tag)
        };
        // A treebank in which every sentence is repeated has rare words too.
        let fewest =
            self.words.values().filter(is_tagged).map(PlacedTagCounts::total).fold(f64::INFINITY, f64::min);
        let is_rare =
            |seen: &&PlacedTagCounts| is_tagged(seen) && seen.total() <= MOST_USES_OF_RARE_WORD * fewest;
        let rare: Vec<_> = self
            .words
            .iter()
            .filter(|(_, seen)| is_rare(seen))
            .map(|(word, seen)| (word_classes(word), seen))
            .collect();
        let mut members: Map<&str, f64> = Map::default();
        for class in rare.iter().flat_map(|(classes, _)| classes) {
            *members.entry(class).or_default() += 1.0;
        }

        let mut kept: OrderedMap<String, ClassExamples> = Default::default();
        for (classes, seen) in &rare {
            let mut wider = None;
            for class in classes {
                if wider.is_some() && members[class.as_str()] < FEWEST_MEMBERS {
                    break;
                }
                let entry = kept.entry(class.clone());
                let index = entry.index();
                let examples = entry.or_insert_with(|| ClassExamples { wider, ..ClassExamples::default() });
                seen.0.iter().for_each(|&(tag, count)| examples.tags.add(tag, count / fewest));
                wider = Some(index);
            }
            if let Some(narrowest) = wider {
                kept[narrowest].own_share += seen.total();
            }
        }
        kept
    }
}
