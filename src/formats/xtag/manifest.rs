//! The `.gram` file: which other files there are, and what a whole sentence must be.
//!
//! It is Lisp code that builds paths on the machine where it was installed, which is not run. A clause's files are
//! looked for in the folder that its last string names, beside the `.gram` file.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::lisp::{Expression, Expressions, spelled};
use crate::{
    Diagnostic,
    text::{Place, Source},
};

/// A file that the grammar names.
pub(super) struct ListedFile {
    pub name: String,
    pub folder: PathBuf,
    pub extension: Option<String>,
    pub place: Place,
}

pub(super) struct Manifest<'e, 's> {
    source: &'s Arc<Source>,
    definition: Expression<'e, 's>,
}

impl<'e, 's> Manifest<'e, 's> {
    pub fn new(source: &'s Arc<Source>, expressions: &'e Expressions<'s>) -> Result<Self, Diagnostic> {
        let definition = expressions.top().find(|&list| starts_with(list, "defgrammar")).ok_or_else(|| {
            let message = "expected `(defgrammar ...)`; of XTAG's files, name the one that lists the others, such as english.gram";
            Diagnostic::error(source.place_at(0..0), message)
        })?;
        Ok(Self { source, definition })
    }

    pub fn folder(&self) -> &'s Path {
        Path::new(self.source.name()).parent().unwrap_or(Path::new(""))
    }

    pub fn place(&self) -> Place {
        self.source.place(self.definition.text())
    }

    /// The equations on the root of a whole sentence.
    pub fn start_condition(&self) -> Option<&'s str> {
        self.definition.members().find_map(|clause| clause.property(":start-feature"))?.string()
    }

    /// The files of the clauses `(KEY "name" ... (:default-pathname FOLDER :type "extension"))`.
    pub fn files(&self, key: &str) -> Vec<ListedFile> {
        let mut files = Vec::new();
        for clause in self.definition.members().filter(|&clause| starts_with(clause, key)) {
            let location = clause.members().find(|member| member.is_list());
            let string_of = |key| location?.property(key)?.last_string().map(spelled);
            let written = string_of(":default-pathname").unwrap_or_default();
            let last_folder = Path::new(&written).file_name().filter(|_| Path::new(&written).is_absolute());
            let folder = self.folder().join(last_folder.map_or(Path::new(&written), Path::new));
            files.extend(clause.members().filter_map(Expression::string).map(|name| ListedFile {
                name: spelled(name),
                folder: folder.clone(),
                extension: string_of(":type"),
                place: self.source.place(name),
            }));
        }
        files
    }
}

fn starts_with(list: Expression, symbol: &str) -> bool {
    list.members().next().is_some_and(|first| first.is(symbol))
}
