//! Reading a treebank one tree at a time, in a format that its first line gives away.

mod alpino;
mod answers;
mod brackets;
mod encoding;
mod export;
mod sketch;
mod tiger;
mod window;
mod xml;
mod xml_sentence;

use std::{fmt, fs::File, io::Read, iter::FusedIterator, path::Path};

use self::{
    brackets::{BracketReader, BracketedSentence},
    encoding::DeclaredEncoding,
    sketch::TreeSketch,
    window::LineWindow,
    xml::XmlReader,
};
use crate::{Diagnostic, Error, Lines, Result, Tree, TreeReader, tree::Style};

/// How many bytes of brackets are searched for marks such as a foot's, which no treebank has.
const SEARCHED_FOR_MARKS: usize = 64 << 10;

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
    /// For a file that is no treebank.
    fallback: Option<TreeReader>,
    warnings: Vec<Diagnostic>,
    /// The sentence that was read last, for messages about it.
    last: TreeSketch,
}

enum TreebankSyntax {
    Unknown,
    Brackets(BracketReader),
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
            warnings: Vec::new(),
            last: TreeSketch::new(Style::Penn, 0..0),
        }
    }

    /// Has `reader` read the text, all at once, if it is in none of the treebank formats. That includes brackets
    /// with marks, and JSON, of which every tree is then read and not only the best.
    #[must_use]
    pub fn or_else_read_by(self, reader: TreeReader) -> Self {
        Self { fallback: Some(reader), ..self }
    }

    /// What the reader given to [`Self::or_else_read_by`] had to warn about.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(super) fn name(&self) -> &str {
        &self.window.name
    }

    /// An error at a word of the last sentence, or else at its beginning.
    pub(super) fn error_at_word(&self, position: Option<usize>, message: impl Into<String>) -> Diagnostic {
        self.window.diagnostic(self.last.place_of(position), message)
    }

    pub(super) fn next_entry(&mut self) -> Result<Option<TreebankEntry>> {
        self.read_entry().inspect_err(|_| self.syntax = TreebankSyntax::Listed(Default::default()))
    }

    fn read_entry(&mut self) -> Result<Option<TreebankEntry>> {
        let window = &mut self.window;
        let sketch = match &mut self.syntax {
            TreebankSyntax::Unknown => {
                self.syntax = self.detect()?;
                return self.read_entry();
            }
            TreebankSyntax::Listed(trees) => return Ok(trees.next().map(TreebankEntry::Tree)),
            TreebankSyntax::Export => export::next(window)?,
            TreebankSyntax::Xml(reader) => reader.next(window)?,
            TreebankSyntax::Brackets(reader) => match reader.next(window)? {
                Some(BracketedSentence::Rejected(words, at)) => {
                    self.last = TreeSketch::new(Style::Penn, at);
                    return Ok(Some(TreebankEntry::Rejected(words)));
                }
                Some(BracketedSentence::Tree(sketch)) => Some(sketch),
                None => None,
            },
        };
        let Some(sketch) = sketch else { return Ok(None) };
        self.last = sketch;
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
        if let Some(reader) = self.fallback
            && let Some(at) = first_line.clone()
        {
            if answers::is_json(&window.text()[at.clone()]) {
                let trees = answers::all_trees(&window.take_all()?, &window.name)?;
                return self.read_all(reader, &trees);
            }
            // A tree with marks may follow some that have none.
            let is_in_brackets = window.text()[at.clone()].starts_with('(');
            while is_in_brackets && window.text().len() < SEARCHED_FOR_MARKS && window.extend()? {}
            // Only a treebank has an outer bracket without a label.
            if is_in_brackets
                && !window.text()[at.start + 1..].trim_start().starts_with('(')
                && reader.is_needed_for(window.text())
            {
                let text = window.take_all()?;
                return self.read_all(reader, &text);
            }
        }
        let line = first_line.clone().map_or("", |at| &window.text()[at]);
        if line.starts_with('(') || answers::is_json(line) {
            Ok(TreebankSyntax::Brackets(BracketReader::default()))
        } else if line.starts_with('<') {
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
            Ok(TreebankSyntax::Brackets(BracketReader::default()))
        }
    }

    fn read_all(&mut self, reader: TreeReader, text: &str) -> Result<TreebankSyntax> {
        let found = reader.read_from(text.as_bytes(), &self.window.name)?;
        self.warnings = found.warnings;
        Ok(TreebankSyntax::Listed(found.trees.into_iter()))
    }
}

fn is_comment(line: &str) -> bool {
    brackets::is_comment(line) && !export::is_opening(line)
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
