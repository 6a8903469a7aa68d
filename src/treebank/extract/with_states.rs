//! The rules of a treebank's grammar with hidden states.
//!
//! A state is a mark on its label, so trees print without it. Several grammars from different seeds share one file, as
//! an *ensemble* in which the start symbol picks one of them:
//!
//! ```text
//! ROOT -> ROOT|<grammar>^<0> [0.5]        ROOT|<grammar>^<0> -> S^<0-3> [0.41]       state 3 of grammar 0
//! ROOT -> ROOT|<grammar>^<1> [0.5]        ROOT|<grammar>^<1> -> S^<1-0> [0.27]
//! ```

use super::{
    binarised::{BinarisedTrees, XBarRule, XBarSymbol},
    categories::{Categories, NodeRole},
    compact::{MIN_EXPECTED_COUNT, rounded_probabilities},
    lexicon::{WordCounts, large_classes},
};
use crate::{
    Map, Numbered, Result,
    formats::{ENSEMBLE_MEMBER, word_classes},
    latent::{BaseRule, Corpus, Estimate, START, WordClass},
    limits::{Budget, GrowingMemory, size},
    rules::{Children, Piece, RuleSet, Strings, SymbolId},
    tables::Ordered,
    text::Place,
    treebank::labels::WRAPPER,
    weight::Weight,
};

/// A word gets a tag that it was never seen with if that is at least this likely. The tag then takes a rule for each of
/// its states: leaving out the unlikely ones undoes the smoothing, which costs up to 0.03 of F1.
const MIN_UNSEEN_TAG_PROBABILITY: f64 = 0.03;

/// A word or a class of unseen words, with one of its tags.
struct TaggedTerminal {
    word: String,
    /// A class of the corpus, which knows the tag.
    class: usize,
    /// Its rule, if the corpus has the word with this tag.
    rule: Option<usize>,
    /// How often it is expected with this tag.
    count: f64,
}

/// A treebank, ready to learn from.
pub(super) struct PhraseCorpus<'a> {
    pub corpus: Corpus,
    trees: &'a BinarisedTrees,
    categories: &'a Categories,
    lexicon: Vec<TaggedTerminal>,
}

impl<'a> PhraseCorpus<'a> {
    pub fn new(trees: &'a BinarisedTrees, words: &WordCounts, categories: &'a Categories) -> Result<Self> {
        // How many different words each class has with each tag.
        let mut members: Map<(usize, String), usize> = Map::default();
        for rule in &trees.rules {
            if let XBarRule::Word { tag, word } = rule {
                for class in word_classes(word) {
                    *members.entry((*tag, class)).or_default() += 1;
                }
            }
        }
        let mut names = Numbered::default();
        let mut classes = Vec::new();
        // `chain` goes from the class of all words to the narrowest.
        let mut narrowest = |tag: usize, chain: &[String]| {
            let size = |name: &str| members.get(&(tag, name.to_owned())).copied().unwrap_or(0);
            let mut wider = None;
            for name in large_classes(chain, size) {
                let (class, is_new) = names.insert_full((tag, name.clone()));
                if is_new {
                    classes.push(WordClass { tag, wider });
                }
                wider = Some(class);
            }
            wider.expect("every word is in the widest class")
        };

        let base_rule = |rule: &XBarRule| match rule {
            XBarRule::Phrase { head, children, .. } => {
                BaseRule { head: *head, children: children.clone(), class: None }
            }
            XBarRule::Word { tag, word } => BaseRule {
                head: *tag,
                children: Default::default(),
                class: Some(narrowest(*tag, &word_classes(word))),
            },
        };
        let rules = trees.rules.iter().map(base_rule).collect();
        let mut lexicon = Vec::new();
        words.each_entry(categories, MIN_UNSEEN_TAG_PROBABILITY, |entry| {
            for (&tag, probability) in entry.tags {
                let Some(tag) = trees.symbols.get_index_of(&XBarSymbol::Node(tag)) else { continue };
                let word = entry.word.to_owned();
                lexicon.push(TaggedTerminal {
                    class: narrowest(tag, entry.classes),
                    rule: trees.rules.get_index_of(&XBarRule::Word { tag, word: word.clone() }),
                    word,
                    count: entry.occurrences * probability,
                });
            }
            Ok(())
        })?;
        let corpus = Corpus::new(trees.symbols.len(), rules, classes, &trees.preorder);
        Ok(Self { corpus, trees, categories, lexicon })
    }

    /// The rules of an ensemble, or of one grammar.
    pub fn rules(&self, grammars: &[&Estimate], budget: &Budget) -> Result<RuleSet> {
        let mut counted = CountedRules {
            rules: RuleSet::default(),
            by_head: Vec::new(),
            memory: GrowingMemory::new(budget),
        };
        let start = counted.add_symbol(WRAPPER.into(), 1);
        for (number, grammar) in grammars.iter().enumerate() {
            let number = (grammars.len() > 1).then_some(number);
            let mut own_start = start;
            if let Some(number) = number {
                own_start = counted.add_symbol(format!("{ENSEMBLE_MEMBER}^<{number}>"), 1);
                let unary = vec![vec![Piece::child(0, 0)]].into();
                counted.add(start, Children::from_slice(&[own_start]), &unary, 1.0)?;
            }
            let mut symbols = vec![vec![own_start]];
            for symbol in START + 1..self.corpus.symbols {
                let add = |state| {
                    let (name, fanout) = self.name(symbol, number, state);
                    counted.add_symbol(name, fanout)
                };
                symbols.push((0..grammar.states(symbol)).map(add).collect());
            }
            self.add_phrases(grammar, &symbols, &mut counted)?;
            self.add_words(grammar, &symbols, &mut counted)?;
        }
        Ok(counted.finish())
    }

    /// The name and the fan-out of a state. `grammar` is its number in an ensemble.
    fn name(&self, symbol: usize, grammar: Option<usize>, state: usize) -> (String, usize) {
        let (category, helper_fanout) = match self.trees.symbols[symbol] {
            XBarSymbol::Start => return (WRAPPER.into(), 1),
            XBarSymbol::Node(category) => (category, None),
            XBarSymbol::Helper { phrase, fanout } => (phrase, Some(fanout)),
        };
        let mut marked = self.categories.marked(category);
        let numbers: Vec<String> =
            grammar.into_iter().chain([state]).map(|number| number.to_string()).collect();
        marked.context.extend(numbers.iter().map(String::as_str));
        let category = self.categories.get(category);
        if category.role == NodeRole::Tag && self.categories.is_phrase_label(category.label) {
            marked.context.push("tag");
        }
        // Helpers of phrases with different fan-outs must not share a name.
        let phrase_fanout = marked.fanout.to_string();
        if let Some(fanout) = helper_fanout {
            marked.siblings = Some(Vec::from_iter((marked.fanout > 1).then_some(&*phrase_fanout)));
            marked.fanout = fanout;
        }
        (marked.name(), marked.fanout)
    }

    fn add_phrases(
        &self,
        grammar: &Estimate,
        symbols: &[Vec<SymbolId>],
        counted: &mut CountedRules<'_>,
    ) -> Result<()> {
        let mut choices: Vec<(Children, f64)> = Vec::new();
        for (number, rule) in self.trees.rules.iter().enumerate() {
            let XBarRule::Phrase { head, strings, .. } = rule else { continue };
            let base = &self.corpus.rules[number];
            let count = |states: &[usize], weight: f64| weight * grammar.frequency(*head, states[0]);
            // The likeliest choice stays in any case, so that no rule of the treebank is lost.
            let mut max_count = 0.0;
            grammar.each_weight(&self.corpus, number, |states, weight| {
                max_count = count(states, weight).max(max_count)
            });
            let min_count = MIN_EXPECTED_COUNT.min(max_count);
            grammar.each_weight(&self.corpus, number, |states, weight| {
                if count(states, weight) >= min_count {
                    let chosen = base.symbols().zip(states).map(|(symbol, &state)| symbols[symbol][state]);
                    choices.push((chosen.collect(), weight));
                }
            });
            for (mut children, weight) in choices.drain(..) {
                let head = children.remove(0);
                counted.add(head, children, strings, weight)?;
            }
        }
        Ok(())
    }

    fn add_words(
        &self,
        grammar: &Estimate,
        symbols: &[Vec<SymbolId>],
        counted: &mut CountedRules<'_>,
    ) -> Result<()> {
        for entry in &self.lexicon {
            let tag = self.corpus.classes[entry.class].tag;
            let shares = grammar.word_shares(&self.corpus, entry.class, entry.rule);
            let strings = vec![vec![Piece::Word(counted.rules.add_word(&entry.word))]].into();
            for (&symbol, share) in symbols[tag].iter().zip(shares) {
                counted.add(symbol, Children::new(), &strings, entry.count * share)?;
            }
        }
        Ok(())
    }
}

/// Rules that all differ, each with a count.
struct CountedRules<'b> {
    rules: RuleSet,
    by_head: Vec<Vec<(f64, Children, Strings)>>,
    memory: GrowingMemory<'b>,
}

impl CountedRules<'_> {
    fn add_symbol(&mut self, name: String, fanout: usize) -> SymbolId {
        self.by_head.push(Vec::new());
        self.rules.add_symbol(name, fanout)
    }

    fn add(&mut self, head: SymbolId, children: Children, strings: &Strings, count: f64) -> Result<()> {
        self.by_head[head].push((count, children, strings.clone()));
        self.memory.add(size::RULE)
    }

    /// Each symbol's rules stand together, the likeliest first. The first symbol is the start.
    fn finish(self) -> RuleSet {
        let Self { mut rules, by_head, .. } = self;
        rules.separated = rules.has_gaps();
        let place = Place::nowhere();
        for (head, mut own) in by_head.into_iter().enumerate() {
            own.order_by(|one, other| other.0.total_cmp(&one.0));
            let counts: Vec<f64> = own.iter().map(|rule| rule.0).collect();
            for ((_, children, strings), weight) in own.into_iter().zip(rounded_probabilities(&counts)) {
                rules.add_weighted_rule(
                    SymbolId::new(head),
                    children,
                    strings,
                    Weight::new(weight),
                    place.clone(),
                );
            }
        }
        rules
    }
}
