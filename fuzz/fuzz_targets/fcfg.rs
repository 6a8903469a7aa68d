//! NLTK's feature grammars, with the file of their weights.

#![no_main]

use treefold::Format;
use treefold_fuzz::check_reader;

libfuzzer_sys::fuzz_target!(|input: &str| check_reader(Format::Fcfg, &["g.fcfg", "g.fcfg.weights"], input));
