//! The `.trees` files of a grammar, and the trees and families in them by name.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::trees;
use crate::{
    Map, Result,
    tag::Lexicon,
    text::{Files, Report, Source},
};

#[derive(Default)]
pub(super) struct TreeFiles {
    /// Where a family is looked for that the grammar does not list.
    pub folder: PathBuf,
    trees: Map<String, usize>,
}

/// Two pairs of XTAG's families differ only in a `p` and a `P`. For file systems that ignore case, later copies
/// write the capital as `_p`, though not everywhere.
fn true_name(family: &str) -> String {
    family.replace("_p", "P")
}

/// The file of trees called `name`, under either spelling.
pub(super) fn locate(folder: &Path, name: &str, extension: &str, files: &Files) -> Option<PathBuf> {
    let proper = true_name(name);
    // The escaped name comes first, since the other may open the wrong file.
    let escaped = proper.rsplit_once('P').map(|(before, after)| format!("{before}_p{after}"));
    let names = escaped.into_iter().chain([name.to_owned(), proper]);
    names.map(|name| folder.join(format!("{name}.{extension}"))).find(|path| files.exists(path))
}

/// The grammar would load without what such a file should hold, and then give other parses.
pub(super) fn warn_if_empty(source: &Arc<Source>, report: &mut Report) {
    if source.text().trim().is_empty() {
        report.warning(source.place_at(0..0), "this file is empty");
    }
}

impl TreeFiles {
    /// Reads a file, unless one of that name has been read, and gives the family of all its trees.
    pub fn read(
        &mut self,
        name: &str,
        path: &Path,
        lexicon: &mut Lexicon,
        files: &mut Files,
        report: &mut Report,
    ) -> Result<usize> {
        if let Some(&family) = lexicon.tags.get(&true_name(name)) {
            return Ok(family);
        }
        let source = files.open(path)?;
        warn_if_empty(&source, report);
        let trees = trees::read(&source, lexicon, report)?;
        for &number in &trees {
            let tree = &lexicon.trees[number];
            if self.trees.insert(tree.name.clone(), number).is_some() {
                let message = format!(
                    "there is another tree called `{}`; entries that name it get this one",
                    tree.name
                );
                report.warning(tree.place().clone(), message);
            }
        }
        let family = lexicon.add_family(trees);
        lexicon.tags.insert(true_name(name), family);
        Ok(family)
    }

    /// A name may lack its α or β, if only one of them fits.
    pub fn tree(&self, name: &str) -> Option<usize> {
        let prefixed = ["α", "β"].map(|prefix| self.trees.get(&format!("{prefix}{name}")));
        self.trees.get(name).or(prefixed[0].xor(prefixed[1])).copied()
    }

    /// The family called `name`. The newest copy of XTAG lists two families too few, so one that is not listed is
    /// read if its file is there.
    pub fn family(
        &mut self,
        name: &str,
        lexicon: &mut Lexicon,
        files: &mut Files,
        report: &mut Report,
    ) -> Result<Option<usize>> {
        if let Some(&family) = lexicon.tags.get(&true_name(name)) {
            return Ok(Some(family));
        }
        let path = locate(&self.folder, name, "trees", files).filter(|_| !name.contains(['/', '\\']));
        path.map(|path| self.read(name, &path, lexicon, files, report)).transpose()
    }
}
