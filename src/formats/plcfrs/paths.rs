//! Where the lexicon lies: beside the rules, under the same name.

use std::path::{Path, PathBuf};

use crate::text::Files;

/// Where the lexicon of the file `rules` belongs: `X.lex` for `X.rules`, and `X.lex.gz` for `X.rules.gz`.
pub(crate) fn lexicon_path(rules: &Path) -> PathBuf {
    if is_zipped(rules) {
        rules.with_extension("").with_extension("lex.gz")
    } else {
        rules.with_extension("lex")
    }
}

fn is_zipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The lexicon beside the file `rules`, zipped or not, and with its extension in either case.
pub(in crate::formats) fn find_lexicon(rules: &str, files: &Files) -> Option<PathBuf> {
    let rules = Path::new(rules);
    let unzipped = if is_zipped(rules) { rules.with_extension("") } else { rules.to_owned() };
    let others = ["lex", "LEX", "Lex", "lex.gz", "LEX.GZ", "LEX.gz"]
        .map(|extension| unzipped.with_extension(extension));
    std::iter::once(lexicon_path(rules)).chain(others).find(|path| files.exists(path))
}
