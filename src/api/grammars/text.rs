//! A grammar as text: in its own format, or converted to another.

use std::path::{Path, PathBuf};

use crate::{Diagnostic, Error, Format, Grammar, Result, formats, rules::Written, tag::weights_path};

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
        if self.lexicon().is_some() && Format::of_path(path) != Some(Format::Plcfrs) {
            let why = "plcfrs is two files, X.rules and X.lex; give a name that ends in .rules or .rules.gz";
            return Err(Error::bad_argument(format!("{}: {why}", path.display())));
        }
        let lexicon = self.lexicon().map(|text| (formats::lexicon_path(path), text));
        Ok(lexicon.into_iter().chain([(path.to_owned(), self.main())]).collect())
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
    /// A weight that no file may hold, such as `1e400`, is an error. A [`snapshot`](Self::snapshot) keeps it.
    pub fn to_text(&self) -> Result<GrammarText> {
        if let Some(grammar) = self.lexicalised() {
            let main = &self.files().opened()[0];
            return Ok(GrammarText {
                weights: Some(grammar.weights_text()),
                relocated: grammar
                    .relocated_text()
                    .map(|text| Relocated { original: main.name().into(), text }),
                ..GrammarText::new(Written { main: main.text().to_owned(), lexicon: None })
            });
        }
        let lowered = self.lowered()?;
        formats::check_weights(&lowered.rules, self.format())?;
        lowered.front_end.rewrite(&lowered.rules).map(GrammarText::new)
    }

    /// A grammar in `format` with the same strings, counts and weights. If there is none, the error names a rule
    /// that does not fit.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S 'b' |", Format::Nltk)?;
    /// let text = grammar.convert(Format::Mcfg)?;
    /// assert_eq!(text.main(), "%start S\nS(\"a\" x1 \"b\") <- S(x1)\nS(\"\")\n");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn convert(&self, format: Format) -> Result<GrammarText> {
        if format == Format::Aut
            && let Some(text) = self.lexicalised().and_then(|grammar| grammar.automaton(&self.budget()))
        {
            return text.map(GrammarText::new);
        }
        let options = self.options();
        if options.tagged {
            return Err(Error::inexpressible(format!(
                "{format} cannot express the option `tagged`; leave it out"
            )));
        }
        if options.pass_through {
            return Err(Error::inexpressible(format!("{format} cannot express words that pass through")));
        }
        // Rules know nothing of Hiero's features and alignments, but its own text does.
        if format == Format::Hiero
            && self.format() == format
            && options.start.is_none()
            && options.max_span.is_none()
        {
            return self.to_text();
        }
        if let Some(text) = (format == Format::Aut).then(|| self.automaton_text()).flatten() {
            return text;
        }
        // These two can spell a word that holds spaces.
        let uncut = self.uncut().get().filter(|_| matches!(format, Format::Nltk | Format::Mcfg));
        let rules = &uncut.unwrap_or(self).lowered()?.rules;
        let written = formats::write_keeping_marks(rules, format)?;
        let mut warnings = formats::objections(rules, format);
        warnings.extend(formats::spelling_warning(rules, self.format(), format));
        Ok(GrammarText { warnings, ..GrammarText::new(written) })
    }
}
