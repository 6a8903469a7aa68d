//! XTAG's files: the list of them, trees, entries, templates, morphology, defaults, parts of speech and weights.

#![no_main]

use treefold::Format;
use treefold_fuzz::check_reader;

const FILES: [&str; 8] = [
    "g.gram",
    "T.trees",
    "s.flat",
    "t.lex",
    "m.flat",
    "syntax/syndefaults.dat",
    "syntax_morph.mapping",
    "g.gram.weights",
];

libfuzzer_sys::fuzz_target!(|input: &str| check_reader(Format::Xtag, &FILES, input));
