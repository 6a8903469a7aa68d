//! Scored sentences in JSON.

#![no_main]

use treefold::ScoredSentence;
use treefold_fuzz::check_input;

libfuzzer_sys::fuzz_target!(|text: &str| check_input(text.parse::<ScoredSentence>()));
