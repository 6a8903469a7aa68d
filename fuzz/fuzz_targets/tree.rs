//! Tree text: what is read can be printed in each notation and read back, projected, and drawn.

#![no_main]

use treefold::{Notation, Picture, Tree, TreeReader};
use treefold_fuzz::shown;

const NOTATIONS: [Notation; 4] =
    [Notation::Threaded, Notation::External, Notation::Heights, Notation::Brackets];

libfuzzer_sys::fuzz_target!(|text: &str| {
    for notation in [Notation::Threaded, Notation::External, Notation::Brackets, Notation::Penn] {
        for reader in [TreeReader::new(), TreeReader::new().dimension(3)] {
            let Some(read) = shown(reader.notation(notation).read(text)) else { continue };
            read.trees.iter().for_each(check);
        }
    }
});

fn check(tree: &Tree) {
    for notation in NOTATIONS {
        let text = tree.display(notation).to_string();
        let reader = TreeReader::new().notation(notation).dimension(tree.dimension());
        let again = reader.read(&text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(again.trees, std::slice::from_ref(tree), "{text}");
        // With no empty slot, threaded text looks like a list of children, and the reader says so.
        let may_warn = notation == Notation::Threaded && !has_empty_slot(tree, &text);
        assert!(again.warnings.is_empty() || may_warn, "{text}");
    }
    assert_eq!(&Tree::from_snapshot(&tree.snapshot()).unwrap(), tree);
    for dimension in 1..tree.dimension().min(5) {
        if let Some(projected) = shown(tree.project(dimension)) {
            assert_eq!(projected.dimension(), dimension);
        }
    }
    for picture in [Picture::Text, Picture::Svg, Picture::Dot, Picture::Tikz] {
        assert!(!tree.draw(picture).is_empty());
    }
}

/// Whether the tree's `text` has a `~` that is no part of a label.
fn has_empty_slot(tree: &Tree, text: &str) -> bool {
    let in_labels: usize = tree.nodes().map(|node| node.label().matches('~').count()).sum();
    text.matches('~').count() > in_labels
}
