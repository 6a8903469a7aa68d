//! Synchronous grammars and their weights.

#![no_main]

use treefold::Format;
use treefold_fuzz::check_reader;

const FILES: [&str; 3] = ["g.scfg", "weights", "glue"];

libfuzzer_sys::fuzz_target!(|input: &str| check_reader(Format::Hiero, &FILES, input));
