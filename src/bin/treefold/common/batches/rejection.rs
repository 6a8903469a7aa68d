//! What to tell someone whose string was rejected.

use treefold::{Adviser, Forest, Grammar, Hint, Input, Limits, Tokens};

use crate::common::printing::messages::{self, quoted};

/// More unknown words than this in one string are counted and not named.
const MAX_WORDS_NAMED: usize = 10;
/// Hints on a whole sentence take several more parses. They are looked for only in the first few inputs of a run, and
/// only while none has been accepted.
const MAX_REJECTIONS_ANALYSED: usize = 3;

/// Writes notes on standard error about the rejections of one run.
pub struct RejectionNotes<'g> {
    grammar: &'g Grammar,
    adviser: Adviser,
    /// Whether the output lists the unknown words.
    lists_unknown: bool,
    /// Whether a string need only begin a sentence.
    takes_prefixes: bool,
    accepted: usize,
    rejected: usize,
    /// Whether some string had more than one word.
    saw_sentence: bool,
    language_has_no_words: bool,
}

impl<'g> RejectionNotes<'g> {
    pub fn new(grammar: &'g Grammar, lists_unknown: bool, takes_prefixes: bool) -> Self {
        Self {
            grammar,
            adviser: grammar.adviser(),
            lists_unknown,
            takes_prefixes,
            accepted: 0,
            rejected: 0,
            saw_sentence: false,
            language_has_no_words: false,
        }
    }

    pub fn report(&mut self, forest: &Forest, accepted: bool) {
        self.saw_sentence |= forest.sentence().len() > 1;
        if accepted {
            self.accepted += 1;
            return;
        }
        self.rejected += 1;
        if self.language_has_no_words {
            return;
        }
        let is_plain = matches!(forest.input(), Input::Sentence(_));
        let is_analysed = is_plain
            && self.accepted == 0
            && self.rejected <= MAX_REJECTIONS_ANALYSED
            && !self.takes_prefixes;
        let hints = match is_analysed {
            true => self.adviser.hints(forest),
            false => self.adviser.hints_on_unknown_words(forest),
        };
        self.language_has_no_words = matches!(hints[..], [Hint::EmptyLanguage | Hint::NoWords]);
        let unknown = forest.unknown_words();
        for word in unknown.iter().take(MAX_WORDS_NAMED) {
            match hints.iter().find(|hint| hint.word() == Some(word)) {
                Some(hint) => messages::note(hint),
                None if self.lists_unknown => {}
                None => messages::note(format_args!("unknown word {}", quoted(word))),
            }
        }
        if unknown.len() > MAX_WORDS_NAMED && !self.lists_unknown {
            messages::note(format_args!(
                "and {} more; --json lists them all",
                unknown.len() - MAX_WORDS_NAMED
            ));
        }
        for hint in hints.iter().filter(|hint| !unknown.iter().any(|word| hint.word() == Some(word))) {
            messages::note(format_args!("{hint}{}", remedy(hint)));
        }
    }

    /// Says so if the `arguments`, which were taken for a string each, look like the words of one.
    pub fn finish(&self, arguments: &[String], tokens: Tokens, limits: Limits) {
        let are_words =
            arguments.len() > 1 && arguments.len() == self.accepted + self.rejected && !self.saw_sentence;
        if !are_words || self.rejected == 0 || self.language_has_no_words {
            return;
        }
        let line = arguments.join(" ");
        let forest =
            self.grammar.parser().with_limits(limits).parse_sentence(&self.grammar.sentence(&line, tokens));
        if self.accepted == 0 || forest.and_then(|forest| forest.accepted()).unwrap_or(false) {
            messages::note(format_args!(
                "each argument is a string of its own; for one sentence, put quotes around it: {}",
                quoted(&format!("\"{line}\""))
            ));
        }
    }
}

fn remedy(hint: &Hint) -> &'static str {
    match hint {
        Hint::EmptyLanguage | Hint::NoWords => "; `treefold check` says why",
        Hint::Characters => "; --chars reads it so",
        Hint::Tokenized(_) => "; --tokenize reads it so",
        _ => "",
    }
}
