//! Lattices and scored sentences, under one grammar that has a gap, a cycle and an empty rule.

use std::sync::LazyLock;

use treefold::{Format, Grammar, Input, Result};

use crate::{check_answers, shown};

const RULES: &str = r#"
S(x y) <- S(x) S(y) @ 0.1
S(x z y) <- A(x, y) N(z) @ 0.3
S(x) <- N(x) @ 0.4
N(x) <- S(x) @ 0.1
A(x, y) <- N(x) V(y)
N("a") @ 0.5
V("b") @ 0.5
V("") @ 0.25
"#;

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::from_text(RULES, Format::Mcfg).unwrap());

/// If the input was read, all the answers about it agree.
pub fn check_input(read: Result<impl Into<Input>>) {
    if let Some(input) = shown(read) {
        shown(check_answers(&GRAMMAR, &input.into()));
    }
}
