//! Why a string is not in the language.

use std::fmt;

use super::pieces::PieceFinder;
use crate::{
    Error, Forest, Grammar, Limit, Limits, Phrase, Result, Sentence,
    analysis::{PrefixTransform, Wildcard},
    limits::Budget,
    text::nearest,
};

/// Looking for near spellings reads the whole vocabulary, so it is done for this many words only.
const MAX_WORDS_RESPELT: usize = 20;

/// Explains rejections. Making one costs about as much as loading the grammar, so keep it; threads can share it.
pub struct Explainer {
    grammar: Grammar,
    /// The grammar of prefixes that end in a wildcard, or why there is none.
    prefixes: Result<(Grammar, Wildcard)>,
    piece_finder: PieceFinder,
}

impl fmt::Debug for Explainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explainer").finish_non_exhaustive()
    }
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
    /// The nonterminals that derive the whole string, and so would accept it as [`Options::start`](crate::Options).
    pub other_starts: Vec<String>,
    /// Why the viable prefix and what may follow it are not known, if they are not. Only an explainer from
    /// [`Grammar::explainer_within`] does without them.
    pub prefix_unknown: Option<String>,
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
        let explainer = self.explainer_within(&self.options().limits)?;
        Ok(Explainer { prefixes: Ok(explainer.prefixes?), ..explainer })
    }

    /// The same, within `limits`. If the grammar is too large ever to be taken whole, this explainer still gives what
    /// a sentence's own rules show.
    pub fn explainer_within(&self, limits: &Limits) -> Result<Explainer> {
        if self.is_synchronous() {
            return Err(Error::wrong_grammar("a synchronous grammar cannot explain a rejection".into()));
        }
        let budget = Budget::start(limits);
        let whole = self.lowered_within(&budget);
        let is_expanded = whole.is_ok();
        let transformed = whole
            .and_then(|whole| PrefixTransform::unweighted(&whole.rules, &budget)?.open_prefixes(&budget));
        let prefixes = match transformed {
            Ok((rules, wildcard)) => Ok((self.auxiliary(rules), wildcard)),
            Err(stop @ (Error::Interrupted | Error::Limit(Limit::Time(_)))) => return Err(stop),
            Err(stop @ Error::Limit(Limit::Memory(_))) if is_expanded => return Err(stop),
            Err(too_large) => Err(too_large),
        };
        Ok(Explainer { grammar: self.clone(), prefixes, piece_finder: PieceFinder::new(self, &budget)? })
    }
}

impl Explainer {
    /// Explains the sentence of `forest`, which comes from this explainer's grammar, within its parser's limits.
    pub fn explain(&self, forest: &Forest) -> Result<Explanation> {
        let words = forest.plain_sentence("an explanation")?.words();
        let mut explanation = match &self.prefixes {
            Ok((prefixes, wildcard)) => {
                forest.timed(|budget| self.find_viable_prefix(words, prefixes, wildcard, budget))?
            }
            Err(why) => Explanation { prefix_unknown: Some(why.to_string()), ..Explanation::default() },
        };
        let found = self.piece_finder.find(forest)?;
        explanation.pieces = found.pieces;
        explanation.other_starts = found.other_starts;
        explanation.spellings = forest.timed(|budget| self.spellings(forest.unknown_words(), budget))?;
        Ok(explanation)
    }

    /// Finds the viable prefix, and what may follow it.
    fn find_viable_prefix(
        &self,
        tokens: &[String],
        prefixes: &Grammar,
        wildcard: &Wildcard,
        budget: &Budget,
    ) -> Result<Explanation> {
        let known: Vec<&str> = self.grammar.terminals(tokens)?.map_while(|terminal| terminal).collect();
        let prefix = |length: usize| Sentence::new(known[..length].iter().chain([&wildcard.word.as_str()]));

        // If a word can follow a prefix, one can follow each shorter prefix too.
        let mut length = 0;
        let mut too_long = known.len() + 1;
        while too_long - length > 1 {
            let middle = length.midpoint(too_long);
            match prefixes.accepts_within(&prefix(middle), budget)? {
                true => length = middle,
                false => too_long = middle,
            }
        }
        let rules = &prefixes.lowered()?.rules;
        let used = prefixes.parse_within(prefix(length).into(), budget)?.useful_rules()?;
        let meanings = used.into_iter().flat_map(|rule| wildcard.meanings(rule));
        let mut expected: Vec<&str> = meanings.map(|&(word, _)| &rules[word]).collect();
        if known.get(length).is_some_and(|word| expected.contains(word)) {
            // That word ends a string of the language, and nothing can follow it.
            length += 1;
            expected.clear();
        }
        expected.sort_unstable();
        expected.dedup();
        Ok(Explanation {
            viable_prefix: length,
            expected: expected.into_iter().map(str::to_owned).collect(),
            could_end: self.grammar.accepts_within(&Sentence::new(&tokens[..length]), budget)?,
            ..Explanation::default()
        })
    }

    fn spellings(&self, unknown: &[String], budget: &Budget) -> Result<Vec<(String, Vec<String>)>> {
        let mut spellings = Vec::new();
        for word in unknown.iter().take(MAX_WORDS_RESPELT) {
            budget.check(0)?;
            let near = nearest(word, self.grammar.words());
            if !near.is_empty() {
                spellings.push((word.clone(), near.into_iter().map(str::to_owned).collect()));
            }
        }
        Ok(spellings)
    }
}
