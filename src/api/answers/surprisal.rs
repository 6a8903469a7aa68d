//! How unexpected each word of a sentence is, given those before it.
//!
//! The sentence is parsed with the grammar of prefixes, which gives the total weight of the strings that start with
//! each prefix. A word's surprisal is how far that falls. Under `S -> 'a' S [0.25] | 'b' [0.75]`, with "a b":
//!
//! ```text
//! prefix     weight     bits
//! (none)     1
//! a          0.25       log2(1 / 0.25)      = 2
//! a b        0.1875     log2(0.25 / 0.1875) = 0.415
//! ```

use std::{f64::consts::LN_2, fmt, sync::OnceLock};

use crate::{
    Error, Forest, Grammar, Input, Lattice, Limits, Map, Result, Sentence,
    analysis::{PrefixTransform, Wildcard},
    draw::{Svg, surprisal_scene},
    forest::PackedForest,
    formats::is_word_class,
    input::Link,
    limits::Budget,
    rules::{Lowered, RuleId, WordId},
    tables::Ordered,
    weight::Weight,
};

/// Gives the surprisal of sentences. Making one costs a few times as much as loading the grammar, so keep it; threads
/// can share it.
pub struct Predictor {
    pub(super) grammar: Grammar,
    transform: PrefixTransform,
    prefixes: Grammar,
    /// The prefixes with a wildcard for their last word, once next words are asked for.
    open_prefixes: OnceLock<(Grammar, Wildcard)>,
}

/// What a [`Predictor`] says of one sentence, or of the beginning of one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surprisal {
    /// The sentence.
    pub words: Vec<String>,
    /// The natural logarithm of the total weight of the language.
    pub log_total: f64,
    /// For each word, that of the total weight of the strings that start with the words up to and including it.
    pub log_prefix: Vec<f64>,
    /// For each word, its surprisal in bits. It is infinite at the word that no string has there, and `None` after it.
    pub bits: Vec<Option<f64>>,
    /// For each word, whether the grammar lacks it and took it as a class of unseen words. Its surprisal is then that of
    /// the whole class, which is less than a rare word's.
    pub unseen: Vec<bool>,
    /// The probability that a string which starts with these words ends with them. `None` if no string starts so.
    pub end: Option<f64>,
    /// The likeliest next words with their probabilities, likeliest first.
    pub next: Vec<(String, f64)>,
}

impl Grammar {
    /// Prepares to give surprisals, within `limits`. It fails for a synchronous grammar, and if the weights of the
    /// language have no finite total.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Limits};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S [0.25] | 'b' [0.75]", Format::Nltk)?;
    /// let predictor = grammar.predictor(&Limits::default())?;
    /// let surprisal = predictor.surprisal(&grammar.parser().parse("a a")?, 1)?;
    /// assert!((surprisal.bits[1].unwrap() - 2.0).abs() < 1e-12);
    /// assert_eq!(surprisal.next[0].0, "b");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn predictor(&self, limits: &Limits) -> Result<Predictor> {
        let wrong_grammar = |why: &str| Err(Error::wrong_grammar(why.into()));
        if self.is_synchronous() {
            return wrong_grammar("a synchronous grammar gives no surprisals");
        }
        if self.options().tagged {
            return wrong_grammar("tagged sentences have no surprisal, since any word may have any tag");
        }
        let budget = Budget::start(limits);
        let transform = PrefixTransform::weighted(&self.lowered_within(&budget)?.rules, &budget)?;
        if !transform.total().is_finite() {
            let why = "the language has no finite total weight, so words have no probabilities: give the rules probabilities, or train them";
            return Err(Error::diverges(why.into()));
        }
        let prefixes = self.auxiliary(transform.prefixes(&budget)?);
        Ok(Predictor { grammar: self.clone(), transform, prefixes, open_prefixes: OnceLock::new() })
    }
}

impl fmt::Debug for Predictor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Predictor").field("log_total", &self.log_total()).finish_non_exhaustive()
    }
}

impl Predictor {
    /// The natural logarithm of the total weight of the language.
    pub fn log_total(&self) -> f64 {
        self.transform.total().ln()
    }

    /// Whether the grammar has classes of unseen words, so that a word can be [unseen](Surprisal::unseen).
    pub fn has_word_classes(&self) -> bool {
        self.prefixes.words().any(is_word_class)
    }

    /// The surprisal of the sentence of `forest`, which comes from this predictor's grammar, within its parser's
    /// limits. It lists at most `next_words` of the words that could come next.
    pub fn surprisal(&self, forest: &Forest, next_words: usize) -> Result<Surprisal> {
        let slots = self.slots(forest.input())?;
        let words: Vec<String> = slots.iter().map(|slot| slot.shown.clone()).collect();
        let mut log_prefix = forest.timed(|budget| self.log_prefixes(&slots, budget))?;

        let mut bits = Vec::new();
        let mut log_before = self.log_total();
        for log_after in &mut log_prefix {
            if *log_after == f64::INFINITY {
                return Err(prefix_diverges());
            }
            // A longer prefix of a sentence can be the heavier only by rounding. The weights of a lattice may make it so.
            if matches!(forest.input(), Input::Sentence(_)) {
                *log_after = log_after.min(log_before);
            }
            bits.push(log_before.is_finite().then(|| (log_before - *log_after) / LN_2));
            log_before = *log_after;
        }

        let unseen = slots.iter().map(Slot::is_unseen).collect();
        let mut surprisal = Surprisal {
            words,
            log_total: self.log_total(),
            log_prefix,
            bits,
            unseen,
            end: None,
            next: Vec::new(),
        };
        if log_before.is_finite() {
            surprisal.end = Some((forest.log_inside()? - log_before).exp().min(1.0));
            if next_words > 0 {
                surprisal.next =
                    forest.timed(|budget| self.next_words(&slots, log_before, next_words, budget))?;
            }
        }
        Ok(surprisal)
    }

    /// What may stand at each position.
    pub(super) fn slots(&self, input: &Input) -> Result<Vec<Slot>> {
        let Lowered { rules, front_end } = self.grammar.lowered()?;
        let choice = |token: &str, weight| Some((rules[front_end.word(rules, token)?].to_owned(), weight));
        match input {
            Input::Sentence(sentence) => {
                let slot = |token: &String| Slot {
                    shown: token.clone(),
                    choices: Vec::from_iter(choice(token, Weight::ONE)),
                };
                Ok(sentence.words().iter().map(slot).collect())
            }
            Input::Lattice(lattice) => {
                let mut slots = vec![Slot::default(); lattice.last_state()];
                for link in lattice.links() {
                    let Some(token) = link.word.as_deref().filter(|_| link.to == link.from + 1) else {
                        let why = "surprisal is for a string, or a lattice in which every arc is a word that leads to \
                                   the next state";
                        return Err(Error::wrong_input(why.into()));
                    };
                    slots[link.from].show(token);
                    slots[link.from].choices.extend(choice(token, link.weight));
                }
                Ok(slots)
            }
            Input::Scored(_) => {
                Err(Error::wrong_input("surprisal is for a string or a lattice, not for scores".into()))
            }
        }
    }

    /// All the prefixes share one chart.
    fn log_prefixes(&self, slots: &[Slot], budget: &Budget) -> Result<Vec<f64>> {
        let known = slots.iter().take_while(|slot| !slot.choices.is_empty()).count();
        let mut log_prefixes = Vec::new();
        if known > 0 {
            let forest = self.prefixes.parse_within(input_of(&slots[..known]), budget)?;
            log_prefixes.extend(forest.work(PackedForest::insides_of_prefixes)?.into_iter().map(Weight::ln));
        }
        log_prefixes.resize(slots.len(), f64::NEG_INFINITY);
        Ok(log_prefixes)
    }

    fn next_words(
        &self,
        slots: &[Slot],
        log_prefix: f64,
        max_words: usize,
        budget: &Budget,
    ) -> Result<Vec<(String, f64)>> {
        let (continues, probabilities) = self.continuations(slots, budget)?;
        let continues = (continues.ln() - log_prefix).exp();
        let rules = &self.prefixes.lowered()?.rules;
        let mut next: Vec<(&str, f64)> = probabilities
            .into_iter()
            .map(|(word, probability)| (&rules[word], continues * probability))
            .collect();
        next.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        Ok(next
            .into_iter()
            .take(max_words)
            .map(|(word, probability)| (word.to_owned(), probability.min(1.0)))
            .collect())
    }

    /// The weight of the strings that go on after `slots`, and each next word's probability among those.
    ///
    /// A derivation of the words and a wildcard makes the wildcard with just one rule. So how often each rule is expected
    /// to be used says how likely each word is.
    pub(super) fn continuations(
        &self,
        slots: &[Slot],
        budget: &Budget,
    ) -> Result<(Weight, Map<WordId, f64>)> {
        let (grammar, wildcard) = match self.open_prefixes.get() {
            Some(prepared) => prepared,
            None => {
                let (rules, wildcard) = self.transform.open_prefixes(budget)?;
                self.open_prefixes.get_or_init(|| (self.grammar.auxiliary(rules), wildcard))
            }
        };
        let last = Slot { shown: String::new(), choices: vec![(wildcard.word.clone(), Weight::ONE)] };
        let input = input_of(&[slots, &[last]].concat());
        let forest = grammar.parse_within(input, budget)?;
        let mut probabilities: Map<WordId, f64> = Map::default();
        let Some(expected) = forest.ask(PackedForest::expected_over_words)? else {
            return Ok((Weight::ZERO, probabilities));
        };
        let rules = &grammar.lowered()?.rules;
        for (production, uses) in expected.counts.iter() {
            let rule = RuleId::new(production);
            for &(word, weight) in wildcard.meanings(rule) {
                *probabilities.entry(word).or_default() +=
                    uses * (weight / rules.weight(&rules[rule])).to_f64();
            }
        }
        Ok((expected.inside, probabilities))
    }
}

pub(super) fn prefix_diverges() -> Error {
    Error::diverges("the total weight of a prefix diverges, or is too close to that to be computed".into())
}

/// One position of the input.
#[derive(Clone, Default)]
pub(super) struct Slot {
    /// Its word, or the first few of several, as in `a|the`.
    shown: String,
    /// The terminals that may stand here, with their weights.
    choices: Vec<(String, Weight)>,
}

impl Slot {
    fn is_unseen(&self) -> bool {
        !self.choices.is_empty() && self.choices.iter().all(|(terminal, _)| is_word_class(terminal))
    }

    fn show(&mut self, token: &str) {
        const MAX_SHOWN_BYTES: usize = 24;
        const MORE: &str = "|...";
        match self.shown.len() {
            0 => self.shown.push_str(token),
            1..MAX_SHOWN_BYTES => self.shown.extend(["|", token]),
            _ if self.shown.ends_with(MORE) => {}
            _ => self.shown.push_str(MORE),
        }
    }
}

pub(super) fn input_of(slots: &[Slot]) -> Input {
    let sure_word = |slot: &Slot| match &slot.choices[..] {
        [(word, weight)] if *weight == Weight::ONE => Some(word.clone()),
        _ => None,
    };
    if let Some(words) = slots.iter().map(sure_word).collect::<Option<Vec<_>>>() {
        return Sentence::new(words).into();
    }
    let links = slots.iter().enumerate().flat_map(|(from, slot)| {
        slot.choices.iter().map(move |(word, weight)| Link {
            from,
            to: from + 1,
            word: Some(word.clone()),
            weight: *weight,
        })
    });
    Lattice::of_sorted(links.collect(), slots.len()).into()
}

impl Surprisal {
    /// An SVG picture with a bar for each word. Several sentences stand one above the other, on one scale.
    pub fn plot(sentences: &[Self]) -> String {
        let series: Vec<_> =
            sentences.iter().map(|sentence| (&sentence.words[..], &sentence.bits[..])).collect();
        Svg(&surprisal_scene(&series)).to_string()
    }
}
