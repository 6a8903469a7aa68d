//! Why a string is not in the language.

use std::{cmp::Reverse, ops::Range, sync::Arc};

use crate::{
    Error, Forest, Grammar, Limit, Limits, Result, Sentence, Tree,
    analysis::{Prefixes, nearest},
    limits::Budget,
    rules::{Derivation, FrontEnd, Lowered, RuleSet, Side, SymbolId, Written},
    tree::Style,
};

/// Looking for near spellings reads the whole vocabulary, so it is done for this many words only.
const SPELLINGS: usize = 20;

/// Explains rejections. Making one costs about as much as loading the grammar, so keep it; threads can share it.
pub struct Explainer {
    grammar: Grammar,
    prefixes: Prefixes,
    prefix_grammar: Grammar,
    /// All the rules of a lexicalised grammar, as a rejected sentence's own forest keeps none.
    expanded: Option<Grammar>,
}

/// How far a string gets.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Explanation {
    /// How many leading words start some string of the language.
    pub viable_prefix: usize,
    /// Every word that could come after those, sorted.
    pub expected: Vec<String>,
    /// Whether those words are a string of the language by themselves.
    pub could_end: bool,
    /// The largest pieces that parse and do not overlap, from left to right.
    pub pieces: Vec<Phrase>,
    /// Unknown words, each with the known ones that are spelt most like it.
    pub spellings: Vec<(String, Vec<String>)>,
}

/// A part of a string that a nonterminal derives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The nonterminal.
    pub label: String,
    /// The positions of its words, counted from 0. A discontinuous phrase has several ranges.
    pub spans: Vec<Range<usize>>,
}

impl Grammar {
    /// Prepares to explain rejections. It fails for a synchronous grammar, whose pairs have no prefixes.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S 'b' | 'c'", Format::Nltk)?;
    /// let forest = grammar.parser().parse("a a b")?;
    /// let explanation = grammar.explainer()?.explain(&forest)?;
    /// assert_eq!(explanation.viable_prefix, 2);
    /// assert_eq!(explanation.expected, ["a", "c"]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn explainer(&self) -> Result<Explainer> {
        if self.is_synchronous() {
            return Err(Error::Unsupported(
                "only a grammar of single strings can explain a rejection".into(),
            ));
        }
        let lowered = self.lowered()?;
        let expanded = self.lexicalised().map(|_| self.derived(lowered.clone()));
        let (prefixes, rules) = Prefixes::new(&lowered.rules)?;
        let prefix_grammar = self.derived(Lowered { rules, front_end: Arc::new(Unwritten) });
        Ok(Explainer { grammar: self.clone(), prefixes, prefix_grammar, expanded })
    }
}

impl Explainer {
    /// Explains the sentence of `forest`, which comes from this explainer's grammar, within its parser's limits.
    pub fn explain(&self, forest: &Forest) -> Result<Explanation> {
        let mut explanation = forest.timed(|budget| self.follow(forest.sentence().words(), budget))?;
        explanation.pieces = match &self.expanded {
            Some(grammar) => {
                forest.timed(|budget| ask(budget, grammar, forest.sentence(), largest_pieces))?
            }
            None => largest_pieces(forest)?,
        };
        for word in forest.unknown_words().iter().take(SPELLINGS) {
            let near = nearest(word, self.grammar.words());
            if !near.is_empty() {
                explanation.spellings.push((word.clone(), near.into_iter().map(str::to_owned).collect()));
            }
        }
        Ok(explanation)
    }

    /// Finds the viable prefix, and what may follow it.
    fn follow(&self, tokens: &[String], budget: &Budget) -> Result<Explanation> {
        let Lowered { rules, front_end } = self.grammar.lowered()?;
        let known: Vec<&str> =
            tokens.iter().map_while(|token| Some(&rules[front_end.word(rules, token)?])).collect();
        let prefix = |length: usize| Sentence::new(known[..length].iter().chain([&&*self.prefixes.wildcard]));

        // If a word can follow a prefix, one can follow each shorter prefix too.
        let (mut length, mut too_long) = (0, known.len() + 1);
        while too_long - length > 1 {
            let middle = length.midpoint(too_long);
            match ask(budget, &self.prefix_grammar, &prefix(middle), Forest::accepted)? {
                true => length = middle,
                false => too_long = middle,
            }
        }
        let used = ask(budget, &self.prefix_grammar, &prefix(length), Forest::useful_rules)?;
        let mut expected: Vec<&str> = self.prefixes.next_words(&used).map(|word| &rules[word]).collect();
        if known.get(length).is_some_and(|word| expected.contains(word)) {
            // That word ends a string of the language, and nothing can follow it.
            (length, expected) = (length + 1, Vec::new());
        }
        expected.sort_unstable();
        expected.dedup();
        Ok(Explanation {
            viable_prefix: length,
            expected: expected.into_iter().map(str::to_owned).collect(),
            could_end: ask(budget, &self.grammar, &Sentence::new(&tokens[..length]), Forest::accepted)?,
            ..Explanation::default()
        })
    }
}

/// Parses in the time that `budget` has left.
pub(super) fn ask<T>(
    budget: &Budget,
    grammar: &Grammar,
    sentence: &Sentence,
    question: fn(&Forest) -> Result<T>,
) -> Result<T> {
    let limits = budget.limits();
    let time = limits.time.map(|time| time.saturating_sub(budget.spent()));
    let forest = grammar.parser().with_limits(Limits { time, ..limits.clone() }).parse_sentence(sentence);
    forest.and_then(|forest| question(&forest)).map_err(|error| match (error, limits.time) {
        (Error::Limit(Limit::Time(_)), Some(whole)) => Limit::Time(whole).into(),
        (error, _) => error,
    })
}

/// Takes the pieces with the most words first. Symbols that only compiling made are passed over.
fn largest_pieces(forest: &Forest) -> Result<Vec<Phrase>> {
    let lowered = &forest.packed().model.lowered;
    let names = lowered.front_end.written_names(&lowered.rules);
    let named = |(symbol, spans): (SymbolId, Vec<Range<usize>>)| {
        Some((symbol, names[symbol.index()].filter(|_| !spans.is_empty())?, spans))
    };
    let mut pieces: Vec<_> = forest.pieces()?.into_iter().filter_map(named).collect();
    pieces.sort_by_cached_key(|&(symbol, name, ref spans)| {
        let words: usize = spans.iter().map(Range::len).sum();
        (Reverse(words), spans.len(), spans[0].start, symbol != lowered.rules.start, name.len(), symbol)
    });
    let mut taken = vec![false; forest.sentence().words().len()];
    let mut phrases = Vec::new();
    for (_, name, mut spans) in pieces {
        if spans.iter().all(|span| !taken[span.clone()].contains(&true)) {
            spans.iter().for_each(|span| taken[span.clone()].fill(true));
            spans.sort_by_key(|span| span.start);
            phrases.push(Phrase { label: name.to_owned(), spans });
        }
    }
    phrases.sort_by_key(|phrase| phrase.spans[0].start);
    Ok(phrases)
}

/// The front end of rules that come from no file.
struct Unwritten;

impl FrontEnd for Unwritten {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        derivation.bracketed(rules, Side::Source, &Style::Discbracket).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        crate::formats::write(rules, crate::Format::Mcfg)
    }
}
