//! Any text, as a grammar whose format is not named.

#![no_main]

use treefold::{Grammar, Options};
use treefold_fuzz::shown;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A tulipac grammar would look for its includes on the disk.
    if text.contains("include") {
        return;
    }
    if let Some(grammar) = shown(Grammar::from_text_with(text, &Options::default())) {
        let named = Grammar::from_text(text, grammar.format()).unwrap();
        assert!(named.words().eq(grammar.words()));
    }
});
