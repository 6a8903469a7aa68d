//! The kinds of node that a grammar tells apart, and a tree taken apart into nodes of those kinds.
//!
//! With marks, `(S (VP (V 0=is) (A 2=rich)) (N 1=he))` has these phrases, and a tag for each word:
//!
//! ```text
//! label   mark   fan-out   children, by their first words
//! ROOT           1         S at 0..3
//! S              1         VP at 0..1, 2..3, and N at 1..2
//! VP      flat   2         V at 0..1, and A at 2..3
//! ```
//!
//! A `VP` without a gap, or with a phrase below it, is another category.

use crate::{
    Limit, Numbered, Result,
    formats::MarkedLabel,
    limits::{GrowingMemory, MAX_FANOUT, size},
    rules::{Piece, Strings},
    tables::{Ordered, ids},
    treebank::{
        annotation::{AnnotatedTree, TOP, WordRuns, merged_runs},
        labels::WRAPPER,
    },
};

/// The mark of a node below the root that has the wrapper's label. disco-dop lets no rule have the start for a child.
pub(super) const INNER: &str = "inner";

ids! {
    /// Indexes [`Categories::names`].
    NameId
    /// Indexes [`Categories::categories`].
    CategoryId
}

/// What a node is in itself, wherever it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Category {
    pub label: NameId,
    pub role: NodeRole,
    /// What tells it from other nodes with its label.
    pub mark: Option<NameId>,
    pub fanout: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum NodeRole {
    Phrase,
    Tag,
    /// Stands over a word that has no tag, and is in no tree. Its label is that of the phrase above.
    StandInTag,
}

#[derive(Clone, Default)]
pub(super) struct Categories {
    names: Numbered<String>,
    categories: Numbered<Category>,
    phrase_labels: Numbered<NameId>,
    name_bytes: usize,
}

impl Categories {
    fn name_id(&mut self, name: &str) -> NameId {
        NameId::new(self.names.get_index_of(name).unwrap_or_else(|| {
            self.name_bytes += name.len();
            self.names.insert_full(name.to_owned()).0
        }))
    }

    fn id(&mut self, label: &str, role: NodeRole, mark: Option<&str>, fanout: usize) -> CategoryId {
        let category =
            Category { label: self.name_id(label), role, mark: mark.map(|mark| self.name_id(mark)), fanout };
        let (number, is_new) = self.categories.insert_full(category);
        if is_new && role == NodeRole::Phrase {
            self.phrase_labels.insert(category.label);
        }
        CategoryId::new(number)
    }

    pub fn bytes(&self) -> usize {
        self.name_bytes
            + self.names.len() * size::in_numbered::<String>()
            + self.categories.len() * size::in_numbered::<Category>()
    }

    pub fn get(&self, category: CategoryId) -> Category {
        self.categories[category.index()]
    }

    pub fn name(&self, name: NameId) -> &str {
        &self.names[name.index()]
    }

    /// The parts of the name of a symbol for `category`, to which more context may be added.
    pub fn marked(&self, category: CategoryId) -> MarkedLabel<'_> {
        let Category { label, role, mark, fanout } = self.get(category);
        let mark = mark.map(|mark| self.name(mark));
        MarkedLabel {
            label: self.name(label),
            siblings: (role == NodeRole::StandInTag).then(|| vec!["word"]),
            context: mark.into_iter().collect(),
            fanout,
        }
    }

    /// Whether some phrase has this label. Alpino has `pp` for a phrase and for a tag.
    pub fn is_phrase_label(&self, label: NameId) -> bool {
        self.phrase_labels.contains(&label)
    }

    pub fn label_with_gap(&self) -> Option<&str> {
        self.categories.iter().find(|category| category.fanout > 1).map(|category| self.name(category.label))
    }
}

/// A tree, taken apart.
pub(super) struct TreeParts<'t> {
    /// The wrapper's is the first, and each comes after its parent's.
    pub phrases: Vec<PhraseWithChildren>,
    pub words: Vec<TaggedWord<'t>>,
}

/// A phrase with its children.
pub(super) struct PhraseWithChildren {
    pub category: CategoryId,
    /// Indexes [`TreeParts::phrases`].
    pub parent: Option<usize>,
    /// In the order of their first words. There is at least one.
    pub children: Vec<(CategoryId, WordRuns)>,
}

pub(super) struct TaggedWord<'t> {
    pub text: &'t str,
    pub tag: CategoryId,
    /// Indexes [`TreeParts::phrases`].
    pub parent: usize,
}

impl<'t> TreeParts<'t> {
    /// Leaves out the phrases without words. Unless `is_marked`, a category is just a label and a fan-out.
    pub fn of(
        tree: &AnnotatedTree<'t>,
        categories: &mut Categories,
        is_marked: bool,
        memory: &mut GrowingMemory<'_>,
    ) -> Result<Self> {
        let spans = tree.spans(memory)?;
        if spans.iter().any(|runs| runs.len() > MAX_FANOUT) {
            return Err(Limit::Fanout(MAX_FANOUT).into());
        }
        let marks = if is_marked { phrase_marks(tree, &spans) } else { vec![None; spans.len()] };
        let mut phrases: Vec<PhraseWithChildren> = Vec::new();
        let mut numbers = vec![0; spans.len()];
        for (old_number, runs) in spans.into_iter().enumerate().filter(|(_, runs)| !runs.is_empty()) {
            let phrase = &tree.phrases[old_number];
            let category = categories.id(phrase.label, NodeRole::Phrase, marks[old_number], runs.len());
            let parent = (old_number != TOP).then(|| numbers[phrase.parent]);
            if let Some(parent) = parent {
                phrases[parent].children.push((category, runs));
            }
            numbers[old_number] = phrases.len();
            phrases.push(PhraseWithChildren { category, parent, children: Vec::new() });
        }

        let mut words = Vec::with_capacity(tree.words.len());
        for (position, word) in tree.words.iter().enumerate() {
            let tag = match word.tag {
                Some(tag) => categories.id(tag, NodeRole::Tag, None, 1),
                None => {
                    categories.id(tree.phrases[word.parent].label, NodeRole::StandInTag, Some(word.text), 1)
                }
            };
            let parent = numbers[word.parent];
            phrases[parent].children.push((tag, std::iter::once(position..position + 1).collect()));
            words.push(TaggedWord { text: word.text, tag, parent });
        }
        for phrase in &mut phrases {
            phrase.children.order_by_key(|(_, runs)| runs[0].start);
        }
        Ok(Self { phrases, words })
    }
}

/// Marks a phrase whose children are all words, and one whose only child is a phrase. Both stand in other places than
/// the rest of their label: a bare noun phrase is what modifiers attach to, and a clause without a subject is no sentence.
fn phrase_marks(tree: &AnnotatedTree<'_>, spans: &[WordRuns]) -> Vec<Option<&'static str>> {
    let mut phrases_below = vec![0; spans.len()];
    for (phrase, runs) in tree.phrases.iter().zip(spans).skip(1) {
        phrases_below[phrase.parent] += usize::from(!runs.is_empty());
    }
    let mut has_word = vec![false; spans.len()];
    for word in &tree.words {
        has_word[word.parent] = true;
    }
    let mark = |phrase: usize| match phrases_below[phrase] {
        _ if phrase == TOP => None,
        0 => Some("flat"),
        1 if !has_word[phrase] => Some("unary"),
        _ if tree.phrases[phrase].label == WRAPPER => Some(INNER),
        _ => None,
    };
    (0..spans.len()).map(mark).collect()
}

/// The left side of the rule that joins children with these spans, and the spans that they make.
///
/// Children at `0..1, 3..4` and `1..2` give `x1 y1, x2`, at `0..2, 3..4`.
pub(super) fn left_side(children: &[&WordRuns]) -> Result<(Strings, WordRuns)> {
    let mut pieces = Vec::new();
    for (child, runs) in children.iter().enumerate() {
        pieces
            .extend(runs.iter().enumerate().map(|(string, run)| (run.clone(), Piece::child(child, string))));
    }
    pieces.order_by_key(|(run, _)| run.start);
    let strings = pieces.chunk_by(|(one, _), (next, _)| one.end == next.start);
    let strings = strings.map(|string| string.iter().map(|&(_, piece)| piece).collect()).collect();
    let spans = merged_runs(pieces.into_iter().map(|(run, _)| run).collect());
    if spans.len() > MAX_FANOUT {
        return Err(Limit::Fanout(MAX_FANOUT).into());
    }
    Ok((strings, spans))
}
