//! Compiles a random grammar and parses with it.

#![no_main]

use treefold::{Grammar, Tokens};
use treefold_fuzz::{RandomCase, check_answers, shown};

libfuzzer_sys::fuzz_target!(|case: RandomCase| {
    let Some(grammar) = shown(Grammar::from_text(&case.text, case.format)) else { return };
    for sentence in &case.sentences {
        shown(check_answers(&grammar, &grammar.sentence(sentence, Tokens::Auto).into()));
    }
});
