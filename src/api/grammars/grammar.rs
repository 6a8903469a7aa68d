//! A grammar, ready to parse with.

use std::{
    fmt,
    path::Path,
    sync::{Arc, OnceLock},
};

use crate::{
    Diagnostic, Format, Limits, Numbered, Options, Result,
    api::parsing::labels::LabelNames,
    automaton::Deduction,
    compile::Sides,
    forest::Model,
    formats::{self, Loaded},
    limits::{Budget, LazyWithin},
    prune::CoarseToFine,
    rules::{Lowered, ProductionEntry, RuleSet},
    tag::FeatureGrammar,
    text::{Files, Place, Report, Source},
    weight::Weight,
};

/// A grammar in any format. It is immutable, and cheap to clone and to share between threads.
///
/// ```
/// use treefold::{Format, Grammar};
///
/// let from_file = Grammar::open("grammars/abcd.aut")?;
/// assert!(from_file.parser().recognize("aabbccdd")?);
///
/// let from_text = Grammar::from_text("S -> 'a' S 'b' | 'a' 'b'", Format::Nltk)?;
/// assert!(!from_text.parser().recognize("a a b")?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    origin: Arc<Origin>,
    body: Arc<GrammarBody>,
}

/// The rules, and all that is worked out from them. Grammars that differ only in their limits share it.
struct GrammarBody {
    rules: Rules,
    /// The grammar that this one has new weights for. That one does the compiling, once for all such grammars.
    original: Option<Arc<GrammarBody>>,
    /// For each of [`Sides`], compiled when first wanted.
    models: [LazyWithin<Arc<Model>>; 2],
    coarse_to_fine: LazyWithin<Option<Arc<CoarseToFine>>>,
    is_character_level: OnceLock<bool>,
    /// The same grammar before its words that hold spaces were cut, if it had any.
    uncut: OnceLock<Grammar>,
    label_names: OnceLock<LabelNames>,
    /// The same grammar with a rule of one word for every symbol.
    with_stand_ins: OnceLock<Grammar>,
}

/// How a grammar was read.
#[derive(Clone)]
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
    Lexicalised(FeatureGrammar, LazyWithin<Arc<Lowered>>),
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("format", &self.format()).finish_non_exhaustive()
    }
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
            Loaded::Lexicalised(grammar) => return Ok(Self::of_lexicalised(&Arc::new(origin), grammar)),
        };
        Ok(Self::new(Arc::new(origin), rules).with_spaced_words_split())
    }

    fn of_lexicalised(origin: &Arc<Origin>, lexicalised: FeatureGrammar) -> Self {
        let uncut = lexicalised.uncut();
        let grammar = Self::new(Arc::clone(origin), Rules::Lexicalised(lexicalised, LazyWithin::default()));
        if let Some(uncut) = uncut {
            grammar.uncut().get_or_init(|| Self::of_lexicalised(origin, uncut));
        }
        grammar
    }

    fn new(origin: Arc<Origin>, rules: Rules) -> Self {
        Self::with_original(origin, rules, None)
    }

    fn with_original(origin: Arc<Origin>, rules: Rules, original: Option<Arc<GrammarBody>>) -> Self {
        let body = GrammarBody {
            rules,
            original,
            models: Default::default(),
            coarse_to_fine: LazyWithin::default(),
            is_character_level: OnceLock::new(),
            uncut: OnceLock::new(),
            label_names: OnceLock::new(),
            with_stand_ins: OnceLock::new(),
        };
        Self { origin, body: Arc::new(body) }
    }

    /// The same grammar with other [`Options::limits`], for one that was built, converted or read from a snapshot.
    /// The two share what is compiled. The limits for a sentence are those of its [`Parser`](crate::Parser).
    #[must_use]
    pub fn with_limits(&self, limits: &Limits) -> Self {
        self.with_origin(|origin| origin.options.limits = limits.clone())
    }

    pub(in crate::api) fn with_warnings(&self, warnings: &[Diagnostic]) -> Self {
        self.with_origin(|origin| origin.warnings = warnings.to_vec())
    }

    fn with_origin(&self, change: impl FnOnce(&mut Origin)) -> Self {
        let mut changed = self.clone();
        change(Arc::make_mut(&mut changed.origin));
        changed
    }

    /// The format it was read from.
    pub fn format(&self) -> Format {
        self.origin.format
    }

    /// What reading it had to warn about.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.origin.warnings
    }

    /// Whether it derives pairs of strings.
    pub fn is_synchronous(&self) -> bool {
        self.origin.format.is_synchronous()
    }

    pub(crate) fn options(&self) -> &Options {
        &self.origin.options
    }

    pub(crate) fn files(&self) -> &Files {
        &self.origin.files
    }

    /// Where a message about the whole grammar points.
    pub(super) fn start_of_file(&self) -> Place {
        self.files().opened()[0].place_at(0..0)
    }

    /// The automaton that it was read from, if any.
    pub(in crate::api) fn automaton(&self) -> Option<&Deduction> {
        self.origin.automaton.as_deref()
    }

    pub(in crate::api) fn uncut(&self) -> &OnceLock<Self> {
        &self.body.uncut
    }

    pub(in crate::api) fn label_names_cache(&self) -> &OnceLock<LabelNames> {
        &self.body.original.as_ref().unwrap_or(&self.body).label_names
    }

    /// The grammar that this one has new weights for, if any.
    pub(in crate::api) fn original(&self) -> Option<Self> {
        Some(Self { origin: Arc::clone(&self.origin), body: Arc::clone(self.body.original.as_ref()?) })
    }

    pub(in crate::api) fn stand_ins_cache(&self) -> &OnceLock<Self> {
        &self.body.with_stand_ins
    }

    /// For one piece of work on the grammar alone, within the limits that it was read under.
    pub(crate) fn budget(&self) -> Budget {
        Budget::start(&self.options().limits)
    }

    /// All the rules. A lexicalised grammar is expanded on the first call, within the limits that it was read under.
    pub(crate) fn lowered(&self) -> Result<&Lowered> {
        match &self.body.rules {
            Rules::Whole(lowered) => Ok(lowered),
            Rules::Lexicalised(..) => self.lowered_within(&self.budget()),
        }
    }

    /// The same within `budget`.
    pub(crate) fn lowered_within(&self, budget: &Budget) -> Result<&Lowered> {
        let lowered = match &self.body.rules {
            Rules::Whole(lowered) => Ok(lowered),
            Rules::Lexicalised(grammar, expanded) => {
                expanded.get(budget, || grammar.lower(None, budget).map(Arc::new))
            }
        };
        lowered.map(Arc::as_ref).map_err(|error| self.options().as_asked(error))
    }

    pub(crate) fn lexicalised(&self) -> Option<&FeatureGrammar> {
        match &self.body.rules {
            Rules::Whole(_) => None,
            Rules::Lexicalised(grammar, _) => Some(grammar),
        }
    }

    /// The rules, unless getting them would expand a lexicalised grammar.
    pub(in crate::api) fn unlexicalised(&self) -> Option<&Lowered> {
        match &self.body.rules {
            Rules::Whole(lowered) => Some(lowered),
            Rules::Lexicalised(..) => None,
        }
    }

    /// Every terminal.
    pub(crate) fn vocabulary(&self) -> &Numbered<String> {
        match &self.body.rules {
            Rules::Whole(lowered) => &lowered.rules.words,
            Rules::Lexicalised(grammar, _) => grammar.words(),
        }
    }

    /// Whether there are terminals, and each is one character.
    pub(in crate::api) fn is_character_level(&self) -> bool {
        let are_letters = || self.vocabulary().iter().all(|word| word.chars().nth(1).is_none());
        !self.vocabulary().is_empty() && *self.body.is_character_level.get_or_init(are_letters)
    }

    /// The compiled rules for a sentence of these words. Only a lexicalised grammar looks at them.
    pub(in crate::api) fn model_within(
        &self,
        words: &[String],
        sides: Sides,
        budget: &Budget,
    ) -> Result<Arc<Model>> {
        let compile = |lowered| Model::new(lowered, sides, budget).map(Arc::new);
        let model = match &self.body.rules {
            Rules::Whole(lowered) => {
                let prepare = || match self.original() {
                    Some(original) => {
                        let model = original.model_within(words, sides, budget)?;
                        Ok(Arc::new(model.reweighted_as(Arc::clone(lowered))))
                    }
                    None => compile(Arc::clone(lowered)),
                };
                self.body.models[sides as usize].get(budget, prepare).cloned()
            }
            Rules::Lexicalised(grammar, _) => {
                grammar.lower(Some(words), budget).map(Arc::new).and_then(compile)
            }
        };
        model.map_err(|error| self.options().as_asked(error))
    }

    /// The coarse-to-fine parser, unless this grammar is always parsed exactly.
    pub(in crate::api) fn coarse_to_fine(&self, budget: &Budget) -> Result<Option<&Arc<CoarseToFine>>> {
        // An automaton's traces are read off its own rules, and a lexicalised grammar has others for each sentence.
        let (Rules::Whole(lowered), None) = (&self.body.rules, self.automaton()) else { return Ok(None) };
        let prepare = || Ok(CoarseToFine::new(lowered, budget)?.map(Arc::new));
        self.body.coarse_to_fine.get(budget, prepare).map(Option::as_ref)
    }

    /// A grammar of other rules that reports this one's format, options, files and warnings.
    pub(crate) fn derived(&self, lowered: Lowered) -> Self {
        Self::new(Arc::clone(&self.origin), Rules::Whole(Arc::new(lowered)))
    }

    /// The same for `rules` that keep the front end of `like`.
    pub(in crate::api) fn with_rules(&self, like: &Lowered, rules: RuleSet) -> Self {
        self.derived(Lowered { rules, front_end: Arc::clone(&like.front_end) })
    }

    /// What has a weight, in file order. A lexicalised grammar is not expanded for this.
    pub(crate) fn production_entries(&self) -> &[ProductionEntry] {
        match &self.body.rules {
            Rules::Whole(lowered) => &lowered.rules.productions,
            Rules::Lexicalised(grammar, _) => grammar.productions(),
        }
    }

    /// The same rules with a new weight for each production. What was compiled is shared.
    pub(crate) fn reweighted(&self, mut weights: impl Iterator<Item = Weight>) -> Result<Self> {
        if let Some(grammar) = self.lexicalised() {
            return Ok(Self::of_lexicalised(&self.origin, grammar.reweighted(weights)));
        }
        let grammar = self.with_reweighted_rules(self.lowered()?, &mut weights);
        self.pass_on_uncut(&grammar)?;
        Ok(grammar)
    }

    /// `lowered` is this grammar's own. The productions beyond the last of `weights` keep theirs.
    pub(in crate::api) fn with_reweighted_rules(
        &self,
        lowered: &Lowered,
        weights: &mut dyn Iterator<Item = Weight>,
    ) -> Self {
        let mut lowered = lowered.clone();
        for (production, weight) in lowered.rules.productions.iter_mut().zip(weights) {
            production.weight = weight;
        }
        let original = Arc::clone(self.body.original.as_ref().unwrap_or(&self.body));
        Self::with_original(Arc::clone(&self.origin), Rules::Whole(Arc::new(lowered)), Some(original))
    }
}
