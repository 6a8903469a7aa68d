//! Lattices in PLF and in OpenFst's text.

#![no_main]

use treefold::Lattice;
use treefold_fuzz::check_input;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for log_weights in [false, true] {
        check_input(Lattice::from_text(text, log_weights));
    }
});
