//! Alpino XML. The first line keeps the input in this format.

#![no_main]

use treefold_fuzz::check_treebank;

libfuzzer_sys::fuzz_target!(|text: &str| check_treebank(&format!("<!-- Alpino -->\n{text}")));
