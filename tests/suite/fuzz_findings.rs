//! What fuzzing has found, each cut down to its cause.

use treefold::{Format, Grammar};

fn grammar(text: &str, format: Format) -> Grammar {
    Grammar::from_text(text, format).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_grammar_without_words_is_not_written_with_an_empty_lexicon() {
    let error = grammar("S -> A", Format::Nltk).convert(Format::Plcfrs).unwrap_err();
    assert_eq!(error.to_string(), "plcfrs needs a lexicon, but no rule has a word");
}
