//! Reading a treebank one tree at a time, in a format that is detected from its first line.

mod alpino;
mod bracket_scanner;
mod brackets;
mod conventions;
mod encoding;
mod export;
mod leaf_counts;
mod lemmas;
mod markup;
mod parser_output;
mod raw_tree;
mod sample;
mod tiger;
mod unsupported;
mod window;
mod xml;
mod xml_sentence;

use std::{fmt, fs::File, io::Read, iter::FusedIterator, path::Path};

use self::{
    brackets::{BracketReader, BracketedSentence},
    encoding::DeclaredEncoding,
    leaf_counts::LeafCounts,
    raw_tree::RawTree,
    window::LineWindow,
    xml::XmlReader,
};
use crate::{Diagnostic, Error, Lines, Result, Severity, Tree, TreeReader, limits::Budget, tree::Style};

/// The trees of a treebank, read one at a time.
///
/// Penn brackets, discbrackets, NEGRA export, TIGER-XML, Alpino XML and the output of `treefold parse` are told apart
/// by content, and decoded as [`Lines`] are. An error ends the trees.
///
/// ```
/// let mut trees = treefold::Treebank::from_text("(S (VP (V 0=is) (A 2=rich)) (N 1=he))");
/// assert_eq!(trees.next().unwrap()?.words()?, ["is", "he", "rich"]);
/// assert!(trees.next().is_none());
/// # Ok::<(), treefold::Error>(())
/// ```
pub struct Treebank {
    window: LineWindow,
    syntax: TreebankSyntax,
    /// Reads a file that is in no treebank format.
    fallback: Option<TreeReader>,
    /// `None` once the file has ended.
    leaves: Option<LeafCounts>,
    on_warning: Option<Box<WarningHandler>>,
    /// How many warnings the handler has had.
    handled_warnings: usize,
    /// The sentence that was read last, for messages about it.
    last: RawTree,
}

type WarningHandler = dyn FnMut(&Diagnostic) + Send;

enum TreebankSyntax {
    Unknown,
    Brackets(Box<BracketReader>),
    Export,
    Xml(XmlReader),
    /// Trees that were read all at once, or none after an error.
    Listed(std::vec::IntoIter<Tree>),
}

/// What a treebank has for one sentence.
pub(super) enum TreebankEntry {
    Tree(Tree),
    /// A parser found no tree for these words, which it may not have printed.
    Rejected(Option<Vec<String>>),
}

impl Treebank {
    /// The trees of a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|source| Error::Io { path: path.into(), source })?;
        Ok(Self::new(file, path))
    }

    /// The trees of a string.
    pub fn from_text(text: &str) -> Self {
        let name = "<text>";
        Self::of_lines(Lines::of_text(text, name), name.into())
    }

    /// The trees of a stream, which errors will call `name`.
    pub fn new(stream: impl Read + Send + 'static, name: impl AsRef<Path>) -> Self {
        let name = name.as_ref();
        Self::of_lines(
            Lines::new(DeclaredEncoding::new(Box::new(stream)), name),
            name.to_string_lossy().into_owned(),
        )
    }

    fn of_lines(lines: Lines, name: String) -> Self {
        Self {
            window: LineWindow::new(lines, name),
            syntax: TreebankSyntax::Unknown,
            fallback: None,
            leaves: Some(LeafCounts::default()),
            on_warning: None,
            handled_warnings: 0,
            last: RawTree::new(Style::Penn, 0..0),
        }
    }

    /// Has `reader` read the text, all at once, if it is in none of the treebank formats. That includes brackets
    /// with marks, and JSON, of which every tree is then read and not only the best.
    #[must_use]
    pub fn or_else_read_by(self, reader: TreeReader) -> Self {
        Self { fallback: Some(reader), ..self }
    }

    /// What there was to warn about so far: a convention that was guessed, or a file with no tree or hardly a word.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.window.warnings
    }

    /// Gives each of the [warnings](Self::warnings) to `handler` as it arises. That is how to get those of a treebank that is
    /// handed to an [`Extractor`](crate::Extractor) or an [`Evaluation`](crate::Evaluation).
    #[must_use]
    pub fn on_warning(self, handler: impl FnMut(&Diagnostic) + Send + 'static) -> Self {
        Self { on_warning: Some(Box::new(handler)), ..self }
    }

    /// How many blank lines came just before the last entry or the end, in a file of one tree a line.
    pub(super) fn blank_lines(&self) -> usize {
        match &self.syntax {
            TreebankSyntax::Brackets(reader) => reader.blank_lines(),
            _ => 0,
        }
    }

    /// Has the reading count against `budget`.
    pub(super) fn within(mut self, budget: &Budget) -> Self {
        self.window.budget = budget.clone();
        self
    }

    pub(super) fn name(&self) -> &str {
        &self.window.name
    }

    /// An error at a word of the last sentence, or else at its beginning.
    pub(super) fn error_at_word(&self, position: Option<usize>, message: impl Into<String>) -> Diagnostic {
        self.window.diagnostic(Severity::Error, self.last.place_of(position), message)
    }

    /// An error about the last tree, which has this `number`. Trees that were read all at once have no places.
    pub(super) fn error_at_tree(&self, number: usize, error: &Error) -> Error {
        match self.syntax {
            TreebankSyntax::Listed(_) => {
                Error::wrong_input(format!("{}: tree {number}: {error}", self.name()))
            }
            _ => self.error_at_word(None, error.to_string()).into(),
        }
    }

    pub(super) fn next_entry(&mut self) -> Result<Option<TreebankEntry>> {
        let entry =
            self.read_entry().inspect_err(|_| self.syntax = TreebankSyntax::Listed(Default::default()));
        if let Some(handler) = &mut self.on_warning {
            self.window.warnings[self.handled_warnings..].iter().for_each(handler);
            self.handled_warnings = self.window.warnings.len();
        }
        entry
    }

    fn read_entry(&mut self) -> Result<Option<TreebankEntry>> {
        let window = &mut self.window;
        let raw_tree = match &mut self.syntax {
            TreebankSyntax::Unknown => {
                self.syntax = self.detect()?;
                return self.read_entry();
            }
            TreebankSyntax::Listed(trees) => return Ok(trees.next().map(TreebankEntry::Tree)),
            TreebankSyntax::Export => export::next(window)?,
            TreebankSyntax::Xml(reader) => reader.next(window)?,
            TreebankSyntax::Brackets(reader) => match reader.next(window)? {
                Some(BracketedSentence::Rejected(words, at)) => {
                    self.last = RawTree::new(Style::Penn, at);
                    self.leaves.iter_mut().for_each(LeafCounts::add_rejection);
                    return Ok(Some(TreebankEntry::Rejected(words)));
                }
                Some(BracketedSentence::Tree(raw_tree)) => Some(raw_tree),
                None => None,
            },
        };
        let Some(raw_tree) = raw_tree else {
            if let Some(leaves) = self.leaves.take() {
                leaves.finish(window);
            }
            return Ok(None);
        };
        if let Some(leaves) = &mut self.leaves {
            leaves.add(&raw_tree, window);
        }
        self.last = raw_tree;
        Ok(Some(TreebankEntry::Tree(self.last.tree(&self.window)?)))
    }

    /// Judges by the first line that is no comment, and goes back to the beginning.
    fn detect(&mut self) -> Result<TreebankSyntax> {
        let window = &mut self.window;
        let mut first_line = None;
        while first_line.is_none() && window.skip_space()?.is_some() {
            first_line = Some(window.take_line()).filter(|at| !is_comment(&window.text()[at.clone()]));
        }
        window.at = 0;
        if let Some(at) = first_line.clone()
            && let Some(why) = unsupported::refusal_of_line(&window.text()[at.clone()])
        {
            return Err(window.error(at, why));
        }
        if let Some(reader) = self.fallback
            && let Some(at) = first_line.clone()
        {
            if parser_output::is_json(&window.text()[at.clone()]) {
                let trees = parser_output::all_trees(&window.take_all()?, &window.name)?;
                return self.read_all(reader, &trees);
            }
            // A tree with marks may follow some that have none.
            let is_in_brackets = window.text()[at.clone()].starts_with('(');
            if is_in_brackets {
                window.look_ahead(0)?;
            }
            // Only a treebank has an outer bracket without a label.
            if is_in_brackets
                && !window.text()[at.start + 1..].trim_start().starts_with('(')
                && !unsupported::has_cgel(window.text())
                && reader.is_needed_for(window.text())
            {
                let text = window.take_all()?;
                return self.read_all(reader, &text);
            }
        }
        let is_in_tags = first_line.clone().is_some_and(|at| window.text()[at].starts_with('<'));
        let is_around_brackets = is_in_tags && markup::surrounds_brackets(window.look_ahead(0)?);
        let line = first_line.clone().map_or("", |at| &window.text()[at]);
        let is_numbered = !is_in_tags && markup::leading_markup(line).is_some();
        if line.starts_with('(') || parser_output::is_json(line) || is_around_brackets || is_numbered {
            Ok(TreebankSyntax::Brackets(Box::default()))
        } else if is_in_tags {
            Ok(TreebankSyntax::Xml(XmlReader::default()))
        } else if export::is_opening(line) {
            Ok(TreebankSyntax::Export)
        } else if let Some(reader) = self.fallback {
            let text = window.take_all()?;
            self.read_all(reader, &text)
        } else if let Some(at) = first_line {
            let why =
                "expected a treebank: Penn brackets, discbrackets, NEGRA export, TIGER-XML or Alpino XML";
            Err(window.error(at, why))
        } else {
            // There may still be rejections.
            Ok(TreebankSyntax::Brackets(Box::default()))
        }
    }

    fn read_all(&mut self, reader: TreeReader, text: &str) -> Result<TreebankSyntax> {
        let found = reader.read_from(text.as_bytes(), &self.window.name)?;
        self.window.warnings = found.warnings;
        if found.trees.is_empty() && !text.lines().any(|line| parser_output::rejected_words(line).is_some()) {
            LeafCounts::default().finish(&mut self.window);
        }
        Ok(TreebankSyntax::Listed(found.trees.into_iter()))
    }
}

fn is_comment(line: &str) -> bool {
    brackets::is_comment(line) && !export::is_opening(line) && unsupported::refusal_of_line(line).is_none()
}

/// Passes over the sentences that a parser rejected.
impl Iterator for Treebank {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Result<Tree>> {
        loop {
            match self.next_entry().transpose()? {
                Ok(TreebankEntry::Tree(tree)) => return Some(Ok(tree)),
                Ok(TreebankEntry::Rejected(_)) => {}
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for Treebank {}

impl fmt::Debug for Treebank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Treebank").field("name", &self.name()).finish_non_exhaustive()
    }
}
