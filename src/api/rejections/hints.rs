//! Detects the typing mistakes that get a good sentence rejected.
//!
//! Each unknown word is looked up in other spellings. Then the whole text is corrected in a few ways, until one is
//! accepted. Under `S -> 'she' 'sleeps'`, for the text "She sleeps.":
//!
//! ```text
//! punctuation split off              She sleeps .      not parsed, since it has unknown words
//! a word for each character          S h e s l ...     likewise
//! known case, no unknown marks       she sleeps        accepted, so this is the hint
//! ```

use std::{fmt, sync::OnceLock};

use crate::{
    Forest, Grammar, Limits, Map, Sentence, analysis::Lengths, limits::Budget, rules::RuleSet,
    text::undo_double_encoding,
};

/// A lexicalised grammar is expanded no further than this to see whether its language is empty.
const MAX_EXPANDED_BYTES: usize = 1 << 22;
const FINAL_MARKS: [&str; 3] = [".", "?", "!"];

/// A likely cause of a rejection. It prints as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The grammar rejects everything.
    EmptyLanguage,
    /// The grammar accepts the empty string and no other.
    NoWords,
    /// An unknown word is a known one in another letter case.
    #[non_exhaustive]
    LetterCase {
        /// As it was typed.
        word: String,
        /// As the grammar has it.
        known: String,
    },
    /// An unknown word is a known one with curly quotes for straight ones.
    #[non_exhaustive]
    CurlyQuotes {
        /// As it was typed.
        word: String,
        /// As the grammar has it.
        known: String,
    },
    /// An unknown word is a known one whose UTF-8 was once taken for Latin-1.
    #[non_exhaustive]
    EncodedTwice {
        /// As it was typed.
        word: String,
        /// As the grammar has it.
        known: String,
    },
    /// The text is accepted under [`Tokens::Chars`](crate::Tokens::Chars).
    Characters,
    /// The text is accepted under [`Tokens::Treebank`](crate::Tokens::Treebank), as this sentence.
    Tokenized(Sentence),
    /// This sentence is accepted, and differs only in letter case, in punctuation, or in both.
    Retyped(Sentence),
}

impl Hint {
    /// The unknown word that the hint is about, if it is about one.
    pub fn word(&self) -> Option<&str> {
        match self {
            Self::LetterCase { word, .. }
            | Self::CurlyQuotes { word, .. }
            | Self::EncodedTwice { word, .. } => Some(word),
            _ => None,
        }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyLanguage => write!(f, "the grammar's language is empty, so every string is rejected"),
            Self::NoWords => write!(f, "the grammar's language has only the empty string"),
            Self::LetterCase { word, known } => {
                write!(f, "unknown word `{word}`: the grammar has `{known}`, which differs in letter case")
            }
            Self::CurlyQuotes { word, known } => {
                write!(
                    f,
                    "unknown word `{word}`: the grammar has `{known}`, which differs in its curly quotes"
                )
            }
            Self::EncodedTwice { word, known } => write!(
                f,
                "unknown word `{word}`: it is `{known}` encoded twice, as when UTF-8 is taken for Latin-1"
            ),
            Self::Characters => write!(f, "the string is accepted if each character is a word"),
            Self::Tokenized(sentence) => {
                write!(
                    f,
                    "only the spaces around punctuation are wrong: `{}` is accepted",
                    sentence.words().join(" ")
                )
            }
            Self::Retyped(sentence) => {
                write!(
                    f,
                    "only punctuation or a capital is wrong: `{}` is accepted",
                    sentence.words().join(" ")
                )
            }
        }
    }
}

/// Gives [hints](Hint) on rejections. It keeps what it learns of the grammar; threads can share it.
pub struct Adviser {
    grammar: Grammar,
    /// Each word's number, by its lower case.
    by_lower_case: OnceLock<Map<String, usize>>,
    on_language: OnceLock<Option<Hint>>,
}

impl fmt::Debug for Adviser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adviser").finish_non_exhaustive()
    }
}

impl Grammar {
    /// Prepares to give hints. That costs nothing until one is asked for.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Hint, Sentence};
    ///
    /// let grammar = Grammar::from_text("S -> 'she' 'sleeps'", Format::Nltk)?;
    /// let hints = grammar.adviser().hints(&grammar.parser().parse("She sleeps.")?);
    /// assert_eq!(hints, [Hint::Retyped(Sentence::new(["she", "sleeps"]))]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn adviser(&self) -> Adviser {
        Adviser { grammar: self.clone(), by_lower_case: OnceLock::new(), on_language: OnceLock::new() }
    }
}

impl Adviser {
    /// What may be why the sentence of `forest`, which comes from this adviser's grammar, is rejected.
    ///
    /// A hint that another sentence is accepted has been tried. One that could not be tried within the parser's limits
    /// is left out.
    pub fn hints(&self, forest: &Forest) -> Vec<Hint> {
        if !matches!(forest.accepted(), Ok(false)) {
            return Vec::new();
        }
        if let Some(hint) = self.on_language.get_or_init(|| self.on_language()) {
            return vec![hint.clone()];
        }
        self.on_text(forest)
    }

    /// The same, but only if the sentence has unknown words. That is cheap enough for every line of a corpus.
    pub fn hints_on_unknown_words(&self, forest: &Forest) -> Vec<Hint> {
        if forest.unknown_words().is_empty() {
            return Vec::new();
        }
        self.on_text(forest)
    }

    fn on_language(&self) -> Option<Hint> {
        let on_rules = |rules: &RuleSet| {
            let lengths = Lengths::new(rules);
            let has_words = lengths.useful(rules).any(|(_, rule)| rule.words().next().is_some());
            let is_empty = lengths.inside(rules.start).is_none();
            (!has_words).then_some(if is_empty { Hint::EmptyLanguage } else { Hint::NoWords })
        };
        let Some(lexicalised) = self.grammar.lexicalised() else {
            return on_rules(&self.grammar.unlexicalised()?.rules);
        };
        let budget = Budget::start(&Limits { memory: Some(MAX_EXPANDED_BYTES), ..Limits::default() });
        on_rules(&lexicalised.lower(None, &budget).ok()?.rules)
    }

    /// A capital is reported once: with its word if letter case is all that is wrong, and else with the sentence.
    fn on_text(&self, forest: &Forest) -> Vec<Hint> {
        let mut hints = self.on_words(forest);
        let on_sentence = self.on_sentence(forest);
        if let Some(Hint::Retyped(accepted)) = &on_sentence {
            let typed = forest.sentence().words().iter();
            if typed.map(|word| recased(word, &hints)).eq(accepted.words()) {
                return hints;
            }
            hints.retain(|hint| !matches!(hint, Hint::LetterCase { .. }));
        }
        hints.extend(on_sentence);
        hints
    }

    fn on_words(&self, forest: &Forest) -> Vec<Hint> {
        let mut hints: Vec<Hint> =
            forest.unknown_words().iter().filter_map(|word| self.on_word(word)).collect();
        // Cut into characters, `Ã©` is two unknown words.
        if hints.is_empty() && !forest.unknown_words().is_empty() && self.grammar.is_character_level() {
            let word = forest.sentence().words().concat();
            let repaired = undo_double_encoding(&word).filter(|known| self.knows_all(&characters(known)));
            hints.extend(repaired.map(|known| Hint::EncodedTwice { word, known }));
        }
        hints
    }

    fn on_word(&self, word: &str) -> Option<Hint> {
        if let Some(known) = self.grammar.repaired(word) {
            return Some(Hint::EncodedTwice { word: word.into(), known: known.into() });
        }
        let straight = word.replace(['‘', '’'], "'").replace(['“', '”'], "\"");
        let known = self.in_any_case(&straight).filter(|&known| known != word)?.to_owned();
        Some(match straight == word {
            true => Hint::LetterCase { word: straight, known },
            false => Hint::CurlyQuotes { word: word.into(), known },
        })
    }

    fn in_any_case(&self, word: &str) -> Option<&str> {
        let vocabulary = self.grammar.vocabulary();
        let lower_cases =
            || vocabulary.iter().enumerate().map(|(number, known)| (known.to_lowercase(), number));
        let number = self.by_lower_case.get_or_init(|| lower_cases().collect()).get(&word.to_lowercase())?;
        Some(&vocabulary[*number])
    }

    fn knows_all(&self, words: &[String]) -> bool {
        words.iter().all(|word| self.grammar.knows(word))
    }

    fn on_sentence(&self, forest: &Forest) -> Option<Hint> {
        // A hint shows one string, as the user should type it.
        if forest.sentence().is_pair() || forest.sentence().has_added_markers() {
            return None;
        }
        let typed = forest.sentence().words();
        let mut tried = vec![typed.to_vec()];
        let mut is_accepted = |words: &[String]| {
            if words.is_empty() || !self.knows_all(words) || tried.iter().any(|old| old == words) {
                return false;
            }
            tried.push(words.to_vec());
            let sentence = Sentence::new(words);
            forest.timed(|budget| self.grammar.accepts_within(&sentence, budget)).unwrap_or(false)
        };
        let tokenized = self.grammar.tokenized(&typed.join(" "));
        if is_accepted(&tokenized) {
            return Some(Hint::Tokenized(Sentence::new(tokenized)));
        }
        let letters = characters(&typed.concat());
        if letters.iter().all(|letter| self.grammar.knows_without_class(letter)) && is_accepted(&letters) {
            return Some(Hint::Characters);
        }
        // In a language of letters, marks and capitals are symbols like any other.
        let is_prose = !self.grammar.is_character_level();
        let retyped =
            is_prose.then(|| self.retypings(tokenized))?.into_iter().find(|words| is_accepted(words))?;
        Some(Hint::Retyped(Sentence::new(retyped)))
    }

    /// The words with unknown ones in the grammar's letter case, and without unknown marks. Then the same with the first
    /// word's case and the final mark changed.
    fn retypings(&self, words: Vec<String>) -> Vec<Vec<String>> {
        let correct = |word: String| match self.in_any_case(&word) {
            _ if self.grammar.knows(&word) => Some(word),
            Some(known) => Some(known.to_owned()),
            None => word.contains(|character| !is_punctuation(character)).then_some(word),
        };
        let corrected: Vec<String> = words.into_iter().filter_map(correct).collect();
        let Some((first, rest)) = corrected.split_first() else { return Vec::new() };
        let other_initial = [&[with_other_initial(first)], rest].concat();
        let mut retypings = Vec::new();
        for words in [corrected, other_initial] {
            let ends_in_mark = words.last().is_some_and(|last| FINAL_MARKS.contains(&last.as_str()));
            let bare = &words[..words.len() - usize::from(ends_in_mark)];
            retypings.extend([words.clone(), bare.to_vec()]);
            retypings.extend(FINAL_MARKS.map(|mark| [bare, &[mark.to_owned()]].concat()));
        }
        retypings
    }
}

/// `typed` in the letter case that one of the `hints` gives it.
fn recased<'a>(typed: &'a String, hints: &'a [Hint]) -> &'a String {
    let known = hints.iter().find_map(|hint| match hint {
        Hint::LetterCase { word, known } if word == typed => Some(known),
        _ => None,
    });
    known.unwrap_or(typed)
}

fn characters(text: &str) -> Vec<String> {
    text.chars().map(String::from).collect()
}

fn is_punctuation(character: char) -> bool {
    ".,;:!?'`\"-()¿¡«»。、，！？।".contains(character)
}

fn with_other_initial(word: &str) -> String {
    let (initial, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    let lower = initial.to_lowercase();
    (if lower == initial { initial.to_uppercase() } else { lower }) + rest
}
