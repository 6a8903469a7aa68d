//! Other people's grammars, against NLTK and disco-dop.

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};

use crate::{
    Result,
    parsers::{self, Peer},
    python::Python,
    table,
};

/// Parses the sentences in `NAME.txt`, for each `NAME.cfg`, `.pcfg`, `.fcfg` and `.rules` in `folder`.
pub fn run(python: &Python, folder: &Path) -> Result {
    table::heading("Real grammars", table::COMPARISON);
    for grammar in files_in(folder)? {
        let peer = match grammar.extension().and_then(OsStr::to_str) {
            Some("cfg" | "pcfg" | "fcfg") => Peer::Nltk(python),
            Some("rules") => Peer::DiscoDop(python),
            _ => continue,
        };
        let sentences = sentences_in(&grammar.with_extension("txt"))?;
        parsers::compare(&format!("`{}`", file_name(&grammar)), &grammar, &sentences, &[peer])?;
    }
    Ok(())
}

/// In the order of their names.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    Ok(files)
}

pub fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// There is at least one.
pub fn sentences_in(file: &Path) -> Result<Vec<String>> {
    let text = fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let sentences = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()).map(String::from));
    if sentences.is_empty() {
        return Err(format!("{} has no sentences", file.display()).into());
    }
    Ok(sentences)
}
