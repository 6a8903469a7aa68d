//! tulipac grammars, with two files to include.

#![no_main]

use treefold::Format;
use treefold_fuzz::check_reader;

libfuzzer_sys::fuzz_target!(|input: &str| check_reader(Format::Tulipac, &["g.tag", "a", "b"], input));
