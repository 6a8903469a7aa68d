//! From the text of an input to what is parsed, as far as that depends on the grammar.

use crate::{
    Error, Grammar, Input, InputFormat, InputText, Lattice, Numbered, Result, ScoredSentence, Sentence,
    SymbolTable,
    formats::LatticeNotation,
    limits::size,
    rules::MARKERS,
    text::{WordList, nfc},
};

/// What stands between the source and the target of a pair.
const SEPARATOR: &str = "|||";

/// How a line of text is cut into words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// By character if every terminal of the grammar is one character, else at white space.
    #[default]
    Auto,
    /// At white space.
    Words,
    /// Each character is a word. White space is passed over, unless the grammar has it as a word.
    Chars,
    /// As the Penn Treebank cuts English: `won't.` is `wo n't .`. A word that the grammar has stays whole.
    Treebank,
}

/// How [`Grammar::input`] reads a text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InputOptions {
    /// What kind of text it is.
    pub format: InputFormat,
    /// How a sentence is cut into words.
    pub tokens: Tokens,
    /// The token that stands for any one word in a sentence.
    pub blank: Option<String>,
    /// Whether the numbers of a PLF lattice are natural logarithms.
    pub log_weights: bool,
    /// The words for a lattice in OpenFst's text whose labels are all numbers. The label 0 is then empty.
    pub symbols: Option<SymbolTable>,
    /// What the acoustic costs of a Kaldi lattice are multiplied by. By default 1.
    pub acoustic_scale: Option<f64>,
}

/// A scale of NaN is refused where it is used, so options that work equal themselves.
impl Eq for InputOptions {}

impl Lattice {
    /// [`Self::read`], with all the options that are about lattices.
    pub fn read_with(text: &InputText, options: &InputOptions) -> Result<Self> {
        let acoustic_scale = options.acoustic_scale.unwrap_or(1.0);
        if !(0.0..f64::INFINITY).contains(&acoustic_scale) {
            return Err(Error::bad_argument(format!(
                "expected an acoustic scale of 0 or more, but got {acoustic_scale}"
            )));
        }
        let symbols = options.symbols.as_ref();
        Self::read_in(text, &LatticeNotation { log_weights: options.log_weights, symbols, acoustic_scale })
    }
}

impl Grammar {
    /// Cuts a line into words.
    ///
    /// `""` stands for the empty string. For a synchronous grammar `|||` separates source from target, and `<eps>` is
    /// empty too. If its rules want `<s>` and `</s>` around every sentence, as Joshua's do, they are added.
    pub fn sentence(&self, line: &str, tokens: Tokens) -> Sentence {
        self.sentence_keeping(line, tokens, None)
    }

    /// The same, with `blank` kept whole.
    fn sentence_keeping(&self, line: &str, tokens: Tokens, blank: Option<&str>) -> Sentence {
        let line = nfc(line);
        let by_character = match tokens {
            Tokens::Auto => self.is_character_level(),
            Tokens::Words | Tokens::Treebank => false,
            Tokens::Chars => true,
        };
        let is_word =
            |character: &&str| !character.trim().is_empty() || self.vocabulary().contains(*character);
        let cut = |text: &str| match text.trim() {
            "\"\"" => WordList::default(),
            "<eps>" if self.is_synchronous() => WordList::default(),
            text if tokens == Tokens::Treebank => self.tokenized_keeping(text, blank).into_iter().collect(),
            _ if by_character => characters_keeping(text, blank)
                .filter(|token| is_word(token) || blank == Some(token))
                .collect(),
            text => text.split_whitespace().collect(),
        };
        let sentence = match self.is_synchronous().then(|| line.split_once(SEPARATOR)).flatten() {
            Some((source, target)) => Sentence::of_lists(cut(source), Some(cut(target))),
            None => Sentence::of_lists(cut(&line), None),
        };
        if self.needs_markers() { sentence.marked() } else { sentence }
    }

    /// Reads one input of any kind.
    pub fn input(&self, text: &InputText, options: &InputOptions) -> Result<Input> {
        Ok(match options.format {
            InputFormat::Lattice => Lattice::read_with(text, options)?.into(),
            InputFormat::Scored => ScoredSentence::read(text)?.into(),
            InputFormat::Sentence => {
                let sentence = self.sentence_keeping(
                    text.as_str(),
                    options.tokens,
                    options.blank.as_deref().map(nfc).as_deref(),
                );
                match &options.blank {
                    Some(blank) => self.with_blanks(&sentence, blank)?,
                    None => sentence.into(),
                }
            }
        })
    }

    /// A lattice in which each `blank` of the sentence is any one word of the grammar. A sentence without one stays as
    /// it is.
    pub fn with_blanks(&self, sentence: &Sentence, blank: &str) -> Result<Input> {
        let sentence = if self.needs_markers() { &sentence.marked() } else { sentence };
        let blank = nfc(blank);
        let sides = [Some(sentence.words()), sentence.target()];
        let blanks = sides.into_iter().flatten().flatten().filter(|&word| *word == blank).count();
        if blanks == 0 {
            return Ok(sentence.clone().into());
        }
        if self.options().tagged {
            return Err(Error::wrong_input(
                "a blank has no tag, so it cannot stand in a tagged sentence".into(),
            ));
        }
        let arcs = blanks.saturating_mul(self.vocabulary().len());
        self.budget().check(arcs.saturating_mul(size::ARC))?;
        let [source, target] = [0, 1].map(|side| self.words_of_side(side));
        Ok(Lattice::with_blanks(sentence, &blank, [&source, &target]).into())
    }

    /// The words that a source (0) or a target (1) can hold. A grammar of single strings has only a source.
    fn words_of_side(&self, side: usize) -> Vec<&str> {
        let Some(lowered) = self.unlexicalised().filter(|_| self.is_synchronous()) else {
            return if side == 0 { self.words().collect() } else { Vec::new() };
        };
        let rules = &lowered.rules;
        let words = rules.rules.iter().flat_map(|rule| rule.words_of(side)).map(|word| &rules[word]);
        let words: Numbered<&str> = words.filter(|word| !MARKERS.contains(word)).collect();
        words.into_iter().collect()
    }

    /// Whether the rules want `<s>` and `</s>` around every input.
    pub(in crate::api) fn needs_markers(&self) -> bool {
        self.hiero().is_some_and(|hiero| hiero.needs_markers)
    }
}

/// Each character of `text`, but for `blank`, which stays whole.
fn characters_keeping<'t>(mut text: &'t str, blank: Option<&str>) -> impl Iterator<Item = &'t str> {
    std::iter::from_fn(move || {
        let character = text.chars().next()?.len_utf8();
        let length = blank.filter(|blank| text.starts_with(blank)).map_or(0, str::len).max(character);
        let (token, rest) = text.split_at(length);
        text = rest;
        Some(token)
    })
}
