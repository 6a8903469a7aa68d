//! MCFGs in the notation of the minimalist-grammar compilers.

#![no_main]

use treefold::Format;
use treefold_fuzz::check_reader;

libfuzzer_sys::fuzz_target!(|input: &str| check_reader(Format::Mcfg, &["g.wmcfg"], input));
