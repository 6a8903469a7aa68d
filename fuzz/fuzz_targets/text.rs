//! From bytes to text: files of sentences, whole files, and telling a grammar's format by its content.

#![no_main]

use std::io::Cursor;

use treefold::{Error, Grammar, Lines, Options, Result, Tokens, TreeReader};
use treefold_fuzz::shown;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let whole = TreeReader::new().read_from(bytes, "input");
    let Some(lines) = shown(lines_of(bytes.to_vec())) else {
        assert!(matches!(whole, Err(Error::Io { .. } | Error::Limit(_))), "only a stream is refused");
        return;
    };
    assert!(!lines.iter().any(|line| line.contains(['\n', '\r', '\u{a0}', '\u{feff}'])));
    let text = lines.join("\n");
    // A stream and a whole file decode alike.
    assert_eq!(
        shown(whole).map(|read| read.trees),
        shown(TreeReader::new().read(&text)).map(|read| read.trees)
    );

    // An include would open a file.
    if text.contains("#include") {
        return;
    }
    let Some(grammar) = shown(Grammar::from_text_with(&text, &Options::default())) else { return };
    for line in &lines {
        for word in grammar.sentence(line, Tokens::Auto).words() {
            assert!(!word.is_empty());
            assert_ne!(grammar.repaired(word), Some(word.as_str()));
        }
    }
});

fn lines_of(bytes: Vec<u8>) -> Result<Vec<String>> {
    Lines::new(Cursor::new(bytes), "input").collect()
}
