//! The text of a grammar's files, and a grammar in its own format.

use std::path::{Path, PathBuf};

use crate::{
    Diagnostic, Error, Format, Grammar, Result, formats, rules::Written, tag::weights_path, weight::Weight,
};

/// The text of a grammar's files.
#[derive(Clone, Debug)]
pub struct GrammarText {
    written: Written,
    weights: Option<String>,
    relocated: Option<Relocated>,
    warnings: Vec<Diagnostic>,
}

/// A main file that names the grammar's other files by their whole paths.
#[derive(Clone, Debug)]
struct Relocated {
    /// The file that was read, beside which the text needs no change.
    original: PathBuf,
    text: String,
}

impl GrammarText {
    pub(crate) fn new(written: Written) -> Self {
        Self { written, weights: None, relocated: None, warnings: Vec::new() }
    }

    pub(in crate::api) fn with_warnings(mut self, warnings: Vec<Diagnostic>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// The main file.
    pub fn main(&self) -> &str {
        &self.written.main
    }

    /// The lexicon, in a format that keeps it in a file of its own.
    pub fn lexicon(&self) -> Option<&str> {
        self.written.lexicon.as_deref()
    }

    /// The weights of a feature grammar, whose own text has no place for them.
    pub fn weights(&self) -> Option<&str> {
        self.weights.as_deref()
    }

    /// Each file's path and text, if the main one is saved at `path`.
    ///
    /// With a lexicon, `path` must end in `.rules`, so that the lexicon cannot replace that of another grammar.
    /// [Weights](Self::weights) go to `path` with `.weights` added. If `path` is no name for a grammar, it gets them alone.
    /// A main file that goes to another folder names the grammar's other files by their whole paths.
    pub fn files(&self, path: impl AsRef<Path>) -> Result<Vec<(PathBuf, &str)>> {
        let path = path.as_ref();
        if let Some(weights) = self.weights() {
            return Ok(match Format::of_path(path) {
                Some(_) => vec![(weights_path(path), weights), (path.to_owned(), self.main_at(path))],
                None => vec![(path.to_owned(), weights)],
            });
        }
        let main = (path.to_owned(), self.main());
        Ok(match self.lexicon() {
            Some(lexicon) => vec![(formats::saved_lexicon_path(path)?, lexicon), main],
            None => vec![main],
        })
    }

    fn main_at(&self, path: &Path) -> &str {
        let folder = |file: &Path| std::path::absolute(file).ok()?.parent()?.canonicalize().ok();
        match &self.relocated {
            Some(Relocated { original, text }) if folder(original) != folder(path) => text,
            _ => self.main(),
        }
    }

    /// What the format's own tool would object to, and how the language changes if it must.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl Grammar {
    /// The grammar's own text, with its order and comments, and the weights it has now.
    ///
    /// A text that would read as another grammar is an error: one with a weight that no file may hold, such as `1e400`,
    /// or with weights that its reader would scale. A [`snapshot`](Self::snapshot) keeps any grammar.
    pub fn to_text(&self) -> Result<GrammarText> {
        if let Some(grammar) = self.lexicalised() {
            formats::check_productions(self.production_entries())?;
            let main = &self.files().opened()[0];
            return Ok(GrammarText {
                weights: Some(grammar.weights_text()),
                relocated: grammar
                    .lexicon
                    .relocated_text()
                    .map(|text| Relocated { original: main.name().into(), text }),
                ..GrammarText::new(main.text().to_owned().into())
            });
        }
        let lowered = self.lowered()?;
        let format = self.format();
        if !format.has_weights() && self.production_entries().iter().any(|line| line.weight != Weight::ONE) {
            return Err(Error::inexpressible(format!(
                "{format} cannot express weights; convert the automaton to aut"
            )));
        }
        formats::check_weights(&lowered.rules, format)?;
        lowered.front_end.rewrite(&lowered.rules).map(GrammarText::new)
    }
}
