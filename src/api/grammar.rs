//! A grammar, ready to parse with.

use std::{
    path::Path,
    sync::{Arc, OnceLock},
};

use crate::{
    Diagnostic, Format, Limit, Limits, Numbered, Options, Result,
    automaton::Deduction,
    compile::{Compiled, Sides},
    forest::Model,
    formats::{self, Loaded},
    limits::Budget,
    rules::{Lexicalised, Lowered, Production},
    text::{Files, Report, Source},
    weight::Weight,
};

/// A grammar in any format. It is immutable, and cheap to clone and to share between threads.
#[derive(Clone)]
pub struct Grammar(Arc<Inner>);

struct Inner {
    origin: Arc<Origin>,
    rules: Rules,
    /// For each of [`Sides`], compiled when first wanted.
    models: [OnceLock<Result<Arc<Model>, Limit>>; 2],
    spelled_out: OnceLock<bool>,
    /// The same grammar before its words that hold spaces were cut, if it had any.
    uncut: OnceLock<Grammar>,
}

/// How a grammar was read.
struct Origin {
    format: Format,
    options: Options,
    files: Files,
    warnings: Vec<Diagnostic>,
    automaton: Option<Arc<Deduction>>,
}

enum Rules {
    Whole(Arc<Lowered>),
    /// With all its rules, once something needs them.
    Lexicalised(Arc<dyn Lexicalised>, OnceLock<Arc<Lowered>>),
}

impl Grammar {
    /// Reads a grammar file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::default())
    }

    /// Reads a grammar file with options.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::read(path.as_ref(), options, Files::default())
    }

    /// Reads a grammar from a string.
    pub fn from_text(text: &str, format: Format) -> Result<Self> {
        Self::from_text_with(text, &Options { format: Some(format), ..Options::default() })
    }

    /// Reads a grammar from a string, with options.
    pub fn from_text_with(text: &str, options: &Options) -> Result<Self> {
        let name = "<text>";
        Self::read(Path::new(name), options, Files::holding(vec![Source::new(name, text)]))
    }

    pub(crate) fn read(path: &Path, options: &Options, mut files: Files) -> Result<Self> {
        let source = files.open(path)?;
        let mut report = Report::default();
        let (format, loaded) = formats::read(&source, options, &mut files, &mut report)?;
        let mut origin =
            Origin { format, options: options.clone(), files, warnings: report.finish()?, automaton: None };
        let rules = match loaded {
            Loaded::Whole(lowered) => Rules::Whole(Arc::new(lowered)),
            Loaded::Automaton(rules, automaton) => {
                origin.automaton = Some(Arc::clone(&automaton));
                Rules::Whole(Arc::new(Lowered { rules, front_end: automaton }))
            }
            Loaded::Lexicalised(grammar) => Rules::Lexicalised(grammar, OnceLock::new()),
        };
        Ok(Self::new(Arc::new(origin), rules).with_spaced_words_split())
    }

    fn new(origin: Arc<Origin>, rules: Rules) -> Self {
        Self(Arc::new(Inner {
            origin,
            rules,
            models: Default::default(),
            spelled_out: OnceLock::new(),
            uncut: OnceLock::new(),
        }))
    }

    /// The format it was read from.
    pub fn format(&self) -> Format {
        self.0.origin.format
    }

    /// What reading it had to warn about.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.origin.warnings
    }

    /// Whether it derives pairs of strings.
    pub fn is_synchronous(&self) -> bool {
        self.0.origin.format == Format::Hiero
    }

    pub(crate) fn options(&self) -> &Options {
        &self.0.origin.options
    }

    pub(crate) fn files(&self) -> &Files {
        &self.0.origin.files
    }

    /// The automaton that it was read from, if any.
    pub(super) fn automaton(&self) -> Option<&Deduction> {
        self.0.origin.automaton.as_deref()
    }

    pub(super) fn uncut(&self) -> &OnceLock<Self> {
        &self.0.uncut
    }

    /// All the rules. A lexicalised grammar is expanded on the first call.
    pub(crate) fn lowered(&self) -> Result<&Lowered> {
        self.whole().map(Arc::as_ref)
    }

    fn whole(&self) -> Result<&Arc<Lowered>> {
        match &self.0.rules {
            Rules::Whole(lowered) => Ok(lowered),
            Rules::Lexicalised(grammar, expanded) => {
                if let Some(whole) = expanded.get() {
                    return Ok(whole);
                }
                let whole = grammar
                    .lower(None, &Budget::start(&Limits::default()))
                    .map_err(|error| self.options().as_asked(error))?;
                Ok(expanded.get_or_init(|| Arc::new(whole)))
            }
        }
    }

    pub(crate) fn lexicalised(&self) -> Option<&dyn Lexicalised> {
        match &self.0.rules {
            Rules::Whole(_) => None,
            Rules::Lexicalised(grammar, _) => Some(&**grammar),
        }
    }

    /// Every terminal.
    pub(crate) fn vocabulary(&self) -> &Numbered<String> {
        match &self.0.rules {
            Rules::Whole(lowered) => &lowered.rules.words,
            Rules::Lexicalised(grammar, _) => grammar.words(),
        }
    }

    /// Whether there are terminals, and each is one character.
    pub(super) fn is_spelled_out(&self) -> bool {
        let are_letters = || self.vocabulary().iter().all(|word| word.chars().nth(1).is_none());
        !self.vocabulary().is_empty() && *self.0.spelled_out.get_or_init(are_letters)
    }

    /// What parses a sentence of these words, and that sentence's budget. Work that serves every sentence is not
    /// charged to the first.
    pub(super) fn model_for(
        &self,
        words: &[String],
        sides: Sides,
        limits: &Limits,
    ) -> Result<(Arc<Model>, Budget)> {
        let compile = |lowered: Arc<Lowered>| {
            let compiled = Compiled::new(&lowered.rules, sides)?;
            Ok(Arc::new(Model::new(lowered, Arc::new(compiled))))
        };
        match &self.0.rules {
            Rules::Whole(lowered) => {
                let model =
                    self.0.models[sides as usize].get_or_init(|| compile(Arc::clone(lowered))).clone()?;
                Ok((model, Budget::start(limits)))
            }
            Rules::Lexicalised(grammar, _) => {
                let budget = Budget::start(limits);
                Ok((
                    compile(Arc::new(
                        grammar
                            .lower(Some(words), &budget)
                            .map_err(|error| self.options().as_asked(error))?,
                    ))?,
                    budget,
                ))
            }
        }
    }

    /// A grammar of other rules that reports this one's format, options, files and warnings.
    pub(crate) fn derived(&self, lowered: Lowered) -> Self {
        Self::new(Arc::clone(&self.0.origin), Rules::Whole(Arc::new(lowered)))
    }

    /// What has a weight, in file order. A lexicalised grammar is not expanded for this.
    pub(crate) fn productions(&self) -> &[Production] {
        match &self.0.rules {
            Rules::Whole(lowered) => &lowered.rules.productions,
            Rules::Lexicalised(grammar, _) => grammar.productions(),
        }
    }

    /// The same rules with a new weight for each production. What was compiled is shared.
    pub(crate) fn reweighted(&self, mut weights: impl Iterator<Item = Weight>) -> Result<Self> {
        if let Some(grammar) = self.lexicalised() {
            let rules = Rules::Lexicalised(grammar.reweighted(&mut weights), OnceLock::new());
            return Ok(Self::new(Arc::clone(&self.0.origin), rules));
        }
        let mut lowered = self.lowered()?.clone();
        lowered
            .rules
            .productions
            .iter_mut()
            .zip(weights)
            .for_each(|(production, weight)| production.weight = weight);
        let grammar = self.derived(lowered);
        self.pass_on_uncut(&grammar)?;
        for (old, new) in self.0.models.iter().zip(&grammar.0.models) {
            if let Some(Ok(model)) = old.get() {
                _ = new
                    .set(Ok(Arc::new(Model::new(Arc::clone(grammar.whole()?), Arc::clone(&model.compiled)))));
            }
        }
        Ok(grammar)
    }
}
