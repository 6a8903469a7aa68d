//! Horizontal and vertical markovisation (Klein and Manning 2003).
//!
//! A phrase takes its children one at a time, and each choice depends on a little context.
//!
//! With one sibling and one ancestor, `(S (NP DT JJ JJ NN) ...)` is these three choices:
//!
//! ```text
//! NP^<S>       -> DT  NP|<DT>^<S>
//! NP|<DT>^<S>  -> JJ  NP|<JJ>^<S>
//! NP|<JJ>^<S>  -> JJ  NN
//! ```
//!
//! Each choice is also counted in ever shorter contexts. A context's probabilities are interpolated with those of the
//! next shorter one, whose weight grows with the number of different choices that were seen (Witten-Bell smoothing). A
//! rare context gets no symbol, and backs off to a shorter one.

use smallvec::SmallVec;

use super::{
    categories::{Categories, CategoryId, NameId, NodeRole, PhraseWithChildren, TreeParts, left_side},
    lexicon::{TagSymbols, WordCounts},
    strings_bytes,
    weighted::WeightedRules,
};
use crate::{
    Map, Numbered, OrderedMap, Result,
    limits::{GrowingMemory, size},
    rules::{Children, Strings, SymbolId},
    treebank::Frequencies,
};

/// How many uses of the next shorter context each different choice is worth.
const WITTEN_BELL_FACTOR: f64 = 3.0;
/// A choice that a context never made gets a rule if it is at least this likely.
const MIN_BACKOFF_PROBABILITY: f64 = 0.01;
/// More than the relative error of a sum of probabilities.
const ROUNDING_TOLERANCE: f64 = 1e-9;
/// How often a context must occur to get a symbol. A second sibling tells so little that it needs more.
const MIN_USES: f64 = 5.0;
const MIN_USES_WITH_FAR_SIBLING: f64 = 30.0;

/// Labels, the nearest first.
type NearLabels = SmallVec<[NameId; 4]>;

/// What is known when a phrase takes its next child.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ChoiceContext {
    phrase: CategoryId,
    ancestors: NearLabels,
    /// The children that it has; `None` before the first.
    siblings: Option<NearLabels>,
    /// Of the children that are yet to come.
    fanout: usize,
}

impl ChoiceContext {
    /// Forgets the least useful thing: further siblings, then the ancestors, then the nearest sibling.
    fn shorter(&self) -> Option<Self> {
        let mut shorter = self.clone();
        match &mut shorter.siblings {
            Some(siblings) if siblings.len() > 1 => siblings.pop(),
            _ if !shorter.ancestors.is_empty() => shorter.ancestors.pop(),
            siblings => siblings.as_mut()?.pop(),
        }?;
        Some(shorter)
    }

    /// Its memory as a key, with an empty table of choices.
    fn bytes(&self) -> usize {
        let labels = self.ancestors.len() + self.siblings.as_ref().map_or(0, NearLabels::len);
        size::in_numbered::<(Self, PooledChoices)>() + labels * size_of::<NameId>()
    }
}

/// The next child, and what follows it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ChildChoice {
    child: CategoryId,
    remainder: Remainder,
    strings: Strings,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Remainder {
    /// It is the only child.
    Nothing,
    LastChild(CategoryId),
    Several {
        fanout: usize,
    },
}

#[derive(Clone)]
pub(super) struct MarkovCounts {
    max_siblings: usize,
    max_ancestors: usize,
    choices: Numbered<ChildChoice>,
    /// For each longest context, how often it made each choice.
    counts: OrderedMap<ChoiceContext, Frequencies<usize>>,
    bytes: usize,
}

impl MarkovCounts {
    pub fn new(max_siblings: usize, max_ancestors: usize) -> Self {
        Self {
            max_siblings,
            max_ancestors,
            choices: Numbered::default(),
            counts: Default::default(),
            bytes: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn add(
        &mut self,
        tree: &TreeParts<'_>,
        categories: &Categories,
        memory: &mut GrowingMemory<'_>,
    ) -> Result<()> {
        // A tree that goes beyond the limit must leave the counts as they were.
        let mut found = Vec::new();
        let label = |category| categories.get(category).label;
        for phrase in &tree.phrases {
            let above = std::iter::successors(phrase.parent, |&parent| tree.phrases[parent].parent);
            let ancestors: NearLabels = above
                .take(self.max_ancestors)
                .map(|ancestor| label(tree.phrases[ancestor].category))
                .collect();
            for (taken, choice) in choices_of(phrase)? {
                let before = phrase.children[..taken].iter().rev().take(self.max_siblings);
                let context = ChoiceContext {
                    phrase: phrase.category,
                    ancestors: ancestors.clone(),
                    siblings: (taken > 0).then(|| before.map(|&(sibling, _)| label(sibling)).collect()),
                    fanout: choice.strings.len(),
                };
                memory.add(context.bytes() + strings_bytes(&choice.strings))?;
                found.push((context, choice));
            }
        }
        for (context, choice) in found {
            let choice_bytes = size::in_numbered::<ChildChoice>() + strings_bytes(&choice.strings);
            let (choice, is_new) = self.choices.insert_full(choice);
            if is_new {
                self.bytes += choice_bytes;
            }
            let counts = self.counts.entry(context).or_insert_with_key(|context| {
                self.bytes += context.bytes();
                Frequencies::default()
            });
            *counts.entry(choice).or_insert_with(|| {
                self.bytes += size::in_numbered::<usize>();
                0.0
            }) += 1.0;
        }
        Ok(())
    }

    /// Adds the rules of every context that the wrapper leads to, and gives the tags that they use.
    pub fn write(
        &self,
        categories: &Categories,
        words: &WordCounts,
        rules: &mut WeightedRules<'_>,
    ) -> Result<TagSymbols> {
        let mut memory = GrowingMemory::new(rules.budget());
        let pooled = self.pooled(&mut memory)?;
        let mut writer = MarkovWriter {
            markov: self,
            categories,
            words,
            pooled: &pooled,
            rules,
            symbols: Default::default(),
            tags: TagSymbols::default(),
        };
        // The wrapper is the first phrase of the first tree.
        writer.phrase_symbol(CategoryId::new(0), NearLabels::new());
        let mut done = 0;
        while let Some((context, &symbol)) = writer.symbols.get_index(done) {
            writer.expand(&context.clone(), symbol)?;
            done += 1;
        }
        Ok(writer.tags)
    }

    /// The choices of every context, of any length.
    fn pooled(&self, memory: &mut GrowingMemory<'_>) -> Result<Map<ChoiceContext, PooledChoices>> {
        let mut pooled: Map<ChoiceContext, PooledChoices> = Map::default();
        for (longest, choices) in &self.counts {
            memory.budget().check(0)?;
            for context in std::iter::successors(Some(longest.clone()), ChoiceContext::shorter) {
                let context_bytes = context.bytes();
                let pool = pooled.entry(context).or_default();
                let known = pool.counts.len();
                for (&choice, count) in choices {
                    *pool.counts.entry(choice).or_default() += count;
                    pool.total += count;
                }
                let new_context_bytes = if known == 0 { context_bytes } else { 0 };
                memory.add(new_context_bytes + (pool.counts.len() - known) * size::in_numbered::<usize>())?;
            }
        }
        for PooledChoices { counts, total, likely } in pooled.values_mut() {
            let is_likely = |(_, count): &(_, &f64)| {
                **count >= MIN_BACKOFF_PROBABILITY * *total * (1.0 - ROUNDING_TOLERANCE)
            };
            likely.extend(counts.iter().filter(is_likely).map(|(&choice, _)| choice));
        }
        Ok(pooled)
    }
}

/// The choices that make a phrase, each with the number of children that were taken before it.
fn choices_of(phrase: &PhraseWithChildren) -> Result<Vec<(usize, ChildChoice)>> {
    let Some(((last, last_spans), others)) = phrase.children.split_last() else { return Ok(Vec::new()) };
    if others.is_empty() {
        let (strings, _) = left_side(&[last_spans])?;
        return Ok(vec![(0, ChildChoice { child: *last, remainder: Remainder::Nothing, strings })]);
    }
    // From right to left, since a choice says how its child fits together with all the later ones.
    let mut choices = Vec::new();
    let mut remainder = Remainder::LastChild(*last);
    let mut later_spans = last_spans.clone();
    for (taken, (child, spans)) in others.iter().enumerate().rev() {
        let (strings, joined_spans) = left_side(&[spans, &later_spans])?;
        choices.push((taken, ChildChoice { child: *child, remainder, strings }));
        remainder = Remainder::Several { fanout: joined_spans.len() };
        later_spans = joined_spans;
    }
    Ok(choices)
}

/// The choices of all the longest contexts that shorten to one context.
#[derive(Default)]
struct PooledChoices {
    counts: Frequencies<usize>,
    total: f64,
    /// The few choices that are frequent enough for another context to borrow them.
    likely: Vec<usize>,
}

struct MarkovWriter<'a, 'b> {
    markov: &'a MarkovCounts,
    categories: &'a Categories,
    words: &'a WordCounts,
    pooled: &'a Map<ChoiceContext, PooledChoices>,
    rules: &'a mut WeightedRules<'b>,
    /// The contexts that some rule leads to.
    symbols: OrderedMap<ChoiceContext, SymbolId>,
    tags: TagSymbols,
}

impl MarkovWriter<'_, '_> {
    fn expand(&mut self, context: &ChoiceContext, head: SymbolId) -> Result<()> {
        let markov = self.markov;
        let label = |category| self.categories.get(category).label;
        let ancestors = with_nearest(label(context.phrase), &context.ancestors, markov.max_ancestors);
        for (choice, probability) in self.probabilities(context) {
            let ChildChoice { child, remainder, ref strings } = markov.choices[choice];
            let mut children = Children::new();
            children.push(self.child_symbol(child, &ancestors));
            match remainder {
                Remainder::Nothing => {}
                Remainder::LastChild(last) => children.push(self.child_symbol(last, &ancestors)),
                Remainder::Several { fanout } => {
                    let before = context.siblings.as_deref().unwrap_or_default();
                    let siblings =
                        Some(with_nearest(self.categories.get(child).label, before, markov.max_siblings));
                    children.push(self.symbol(ChoiceContext { siblings, fanout, ..context.clone() }));
                }
            }
            self.rules.add(head, children, strings.clone(), probability)?;
        }
        Ok(())
    }

    /// The context's own choices, and those of shorter contexts that are likely enough to be worth a rule.
    fn probabilities(&self, context: &ChoiceContext) -> Vec<(usize, f64)> {
        let contexts = std::iter::successors(Some(context.clone()), ChoiceContext::shorter);
        let pools: Vec<&PooledChoices> = contexts.map(|context| &self.pooled[&context]).collect();
        let own = &pools[0].counts;
        // A mixture is no likelier than its likeliest part, so the many rare choices of a short context can be skipped.
        let borrowed = pools[1..].iter().flat_map(|pool| &pool.likely);
        let candidates: Numbered<usize> = own.keys().chain(borrowed).copied().collect();
        let mut mixed: Vec<(usize, f64)> = candidates.into_iter().map(|choice| (choice, 0.0)).collect();
        let mut backoff_mass = 1.0;
        for (number, PooledChoices { counts, total, .. }) in pools.iter().enumerate() {
            let has_shorter = number + 1 < pools.len();
            let backoff_count = if has_shorter { WITTEN_BELL_FACTOR * counts.len() as f64 } else { 0.0 };
            for (choice, probability) in &mut mixed {
                *probability += backoff_mass * counts.get(choice).unwrap_or(&0.0) / (total + backoff_count);
            }
            backoff_mass *= backoff_count / (total + backoff_count);
        }
        mixed.retain(|(choice, probability)| {
            *probability >= MIN_BACKOFF_PROBABILITY || own.contains_key(choice)
        });
        mixed
    }

    fn child_symbol(&mut self, child: CategoryId, ancestors: &NearLabels) -> SymbolId {
        if self.categories.get(child).role == NodeRole::Phrase {
            return self.phrase_symbol(child, ancestors.clone());
        }
        self.tags.symbol(child, ancestors.first().copied(), self.words, self.categories, self.rules)
    }

    fn phrase_symbol(&mut self, phrase: CategoryId, ancestors: NearLabels) -> SymbolId {
        let fanout = self.categories.get(phrase).fanout;
        self.symbol(ChoiceContext { phrase, ancestors, siblings: None, fanout })
    }

    /// The symbol of the longest part of `context` that is not rare.
    fn symbol(&mut self, mut context: ChoiceContext) -> SymbolId {
        while let Some(shorter) = context.shorter() {
            let seen = self.pooled.get(&context).map_or(0.0, |pool| pool.total);
            let has_far_sibling = context.siblings.as_ref().is_some_and(|siblings| siblings.len() > 1);
            let needed = if has_far_sibling { MIN_USES_WITH_FAR_SIBLING } else { MIN_USES };
            if seen >= needed {
                break;
            }
            context = shorter;
        }
        *self.symbols.entry(context).or_insert_with_key(|context| {
            let names = |labels: &NearLabels| {
                labels.iter().map(|&label| self.categories.name(label)).collect::<Vec<_>>()
            };
            let mut marked = self.categories.marked(context.phrase);
            marked.context.splice(0..0, names(&context.ancestors));
            if let Some(siblings) = &context.siblings {
                marked.siblings = Some(names(siblings).into_iter().rev().collect());
            }
            // Helpers of phrases with different fan-outs must not share a name.
            let phrase_fanout = marked.fanout.to_string();
            if marked.siblings.is_some() && marked.fanout > 1 {
                marked.context.push(&phrase_fanout);
            }
            marked.fanout = context.fanout;
            self.rules.symbol(marked.name(), context.fanout)
        })
    }
}

/// `nearest` and then `others`, cut off at `max_len` labels.
fn with_nearest(nearest: NameId, others: &[NameId], max_len: usize) -> NearLabels {
    std::iter::once(nearest).chain(others.iter().copied()).take(max_len).collect()
}
