//! What all commands have in common.

use crate::run::treefold;

#[test]
fn a_missing_grammar_is_named() {
    let run = treefold(&["recognize", "none.aut", "a"]);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.starts_with("error: none.aut: "), "{run:?}");
}
