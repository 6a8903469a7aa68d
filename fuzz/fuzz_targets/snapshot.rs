//! Snapshots of grammars and trees: whatever is restored can be saved and restored again.

#![no_main]

use treefold::{Grammar, Notation, Tree};
use treefold_fuzz::shown;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(grammar) = shown(Grammar::from_snapshot(text)) {
        let again = Grammar::from_snapshot(&grammar.snapshot()).unwrap();
        assert!(again.words().eq(grammar.words()));
        shown(grammar.to_text());
    }
    if let Some(tree) = shown(Tree::from_snapshot(text)) {
        let again = Tree::from_snapshot(&tree.snapshot()).unwrap();
        assert_eq!(again.to_string(), tree.to_string());
        assert_eq!(again.display(Notation::Heights).to_string(), tree.display(Notation::Heights).to_string());
    }
});
