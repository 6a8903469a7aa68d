//! From the lines of a Hiero grammar to rules over pairs of strings.
//!
//! For `[X] ||| [X,1] mao ||| [1] cat ||| prob=0.5 ||| 1-1`, `syntax` cuts the line into its five fields, `links` puts
//! the two sides into the builder's draft, `features` gives the weight, and `alignments` checks the last field. The start
//! symbol, the added glue and the span limit depend on all the files, so they come when those are read.

use std::sync::Arc;

use super::{
    alignments,
    features::RuleFeatures,
    front_end::HieroFrontEnd,
    glue::{self, GlueEvidence, GlueRules, PHRASE, TopSymbols},
    links::Links,
    spans::limit_spans,
    syntax::{self, RuleFields},
    weights::{FeatureWeights, Owner},
};
use crate::{
    Result,
    formats::{Options, builder::Builder, cursor::Read, lines::uncommented_lines, rewrite::WeightSlots},
    rules::{Lowered, PassThrough, ProductionEntry},
    text::{Files, Report, Source},
};

/// The features that cdec and Joshua give to a word that passes through.
const PASS_THROUGH_FEATURES: &str = "PassThrough=1 OOVPenalty=-100";

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Lowered> {
    let mut sources = vec![Arc::clone(source)];
    for path in &options.extra_grammars {
        sources.push(files.open(path)?);
    }
    let weights_file = options.weights.as_deref().map(|path| files.open(path)).transpose()?;
    let weights = weights_file.as_ref().map(|file| FeatureWeights::read(file, report));
    let grammar_files = RuleFile::all(&sources, weights.as_ref(), options, report);
    let glue_source;
    let pass_through_source = Source::new("<pass-through>", PASS_THROUGH_FEATURES);

    let mut reader = HieroReader::new(source, weights, options, report);
    for file in grammar_files {
        let probabilities = reader.file(file);
        reader.front_end.probabilities.push(probabilities);
    }
    reader.builder.source = source;
    reader.builder.stop_on_errors()?;

    let top = TopSymbols::choose(&reader.builder, &reader.glue, options);
    if options.glue && reader.glue.of(top.glued, &reader.builder.rules).is_empty() {
        glue_source = glue::added_rules(top.glued);
        reader.add_glue(&glue_source);
    }
    if options.pass_through {
        reader.add_pass_through(&pass_through_source);
    }
    reader.builder.source = source;
    reader.finish(&top)
}

/// A file of rules.
#[derive(Clone, Copy)]
struct RuleFile<'a> {
    source: &'a Arc<Source>,
    is_glue: bool,
    owner: Option<Owner>,
}

impl<'a> RuleFile<'a> {
    fn all(
        sources: &'a [Arc<Source>],
        weights: Option<&FeatureWeights<'_>>,
        options: &Options,
        report: &mut Report,
    ) -> Vec<Self> {
        let file = |source: &'a Arc<Source>| Self {
            source,
            is_glue: sources.len() > 1 && glue::is_glue_file(source, options),
            owner: None,
        };
        let mut files: Vec<Self> = sources.iter().map(file).collect();
        if let Some(weights) = weights {
            let has_own_owner =
                |file: &Self| !file.is_glue || weights.glue_owner().is_none() && weights.has_several_owners();
            let owned: Vec<_> =
                files.iter().filter(|file| has_own_owner(file)).map(|file| file.source).collect();
            for (file, owner) in
                files.iter_mut().filter(|file| has_own_owner(file)).zip(weights.owners_of(&owned, report))
            {
                file.owner = owner;
            }
        }
        files
    }
}

struct HieroReader<'a> {
    builder: Builder<'a>,
    options: &'a Options,
    weights: Option<FeatureWeights<'a>>,
    front_end: HieroFrontEnd,
    glue: GlueRules,
    links: Links<'a>,
    /// The warnings that are given for the first rule only.
    warnings_given: Vec<&'static str>,
}

impl<'a> HieroReader<'a> {
    fn new(
        main: &'a Arc<Source>,
        weights: Option<FeatureWeights<'a>>,
        options: &'a Options,
        report: &'a mut Report,
    ) -> Self {
        let mut builder = Builder::new(main, report);
        builder.rules.synchronous = true;
        Self {
            builder,
            options,
            weights,
            front_end: HieroFrontEnd::default(),
            glue: GlueRules::default(),
            links: Links::default(),
            warnings_given: Vec::new(),
        }
    }

    /// Gives the places of the rules' probabilities.
    fn file(&mut self, file: RuleFile<'a>) -> WeightSlots {
        self.builder.source = file.source;
        let mut probabilities = WeightSlots::new(file.source);
        for line in uncommented_lines(file.source.text()) {
            let read = self.rule(line, file).map(|slot| probabilities.add(slot));
            self.builder.recover(read);
        }
        if let Some(token) = self.links.broken_link.take() {
            self.warn_once(token, "this is read as a word; a link has no space in it, as in `[X,1]`");
        }
        probabilities
    }

    /// Gives the text of the rule's `prob`, or the empty slice where it would go.
    fn rule(&mut self, line: &'a str, file: RuleFile<'a>) -> Read<'a, &'a str> {
        let fields = syntax::fields(line)?;
        let head = self.builder.symbol(fields.head, 2, fields.head)?;
        self.links.read_sides(&fields, &mut self.builder)?;
        let features = RuleFeatures::new(fields.features.unwrap_or_default());
        let evidence = GlueEvidence::of(&fields, &features, file.is_glue, self.options);
        let glue_owner = evidence.and_then(|_| self.weights.as_ref()?.glue_owner());
        let weight = features.weight(self.weights.as_ref(), glue_owner.or(file.owner))?;
        let number = self.builder.rules.rules.len();
        alignments::points(&fields)?;

        self.builder.add_draft(head, weight, line);
        if let Some(evidence) = evidence {
            self.glue.add(number, evidence);
        }
        if evidence == Some(GlueEvidence::OwnFile) {
            self.front_end.glue_by_file.push(number);
        }
        if fields.features.is_none() {
            self.front_end.featureless.push(number);
        }
        self.warn_of_unread(&fields, &features);
        let last_field = fields.features.unwrap_or(fields.target).trim_end();
        Ok(features.get("prob").unwrap_or(&last_field[last_field.len()..]))
    }

    fn warn_of_unread(&mut self, fields: &RuleFields<'a>, features: &RuleFeatures<'a>) {
        if !fields.extra.is_empty() {
            self.warn_once(fields.extra, "fields after the alignment are not used");
        }
        let Some(weights) = &self.weights else {
            if let Some(name) = features.name_in_other_case("prob") {
                self.warn_once(name, "this is not the rule's weight; that is `prob`, in lower case");
            }
            return;
        };
        if let Some(probability) = features.get("prob").filter(|_| !weights.has("prob")) {
            self.warn_once(
                probability,
                "`prob` counts 0, since the file of weights does not name it; to use it, leave out the option `weights`",
            );
        }
    }

    fn warn_once(&mut self, at: &str, message: &'static str) {
        if !self.warnings_given.contains(&message) {
            self.warnings_given.push(message);
            self.builder.warn(at, message);
        }
    }

    fn warn_without_phrases(&mut self, what: &str, label: &str) {
        if self.builder.find(label).is_none() {
            let place = self.front_end.probabilities[0].source().place_at(0..0);
            self.builder
                .report
                .warning(place, format!("{what} phrases labelled `[{label}]`, but no rule has that label"));
        }
    }

    fn add_glue(&mut self, source: &'a Arc<Source>) {
        self.warn_without_phrases("glue joins", PHRASE);
        let first = self.builder.rules.productions.len();
        self.file(RuleFile { source, is_glue: false, owner: None });
        self.front_end.added_glue = first..self.builder.rules.productions.len();
    }

    /// Adds the one production that all the words that pass through will share. `source` holds its features.
    fn add_pass_through(&mut self, source: &'a Arc<Source>) {
        let label = self.weights.as_ref().and_then(|weights| weights.unknown_label).unwrap_or(PHRASE);
        self.warn_without_phrases("words pass through as", label);
        self.builder.source = source;
        let text = source.text();
        let read = RuleFeatures::new(text).weight(self.weights.as_ref(), None).and_then(|weight| {
            let head = self.builder.symbol(label, 2, text)?;
            let rules = &mut self.builder.rules;
            // No symbol has this number, so training takes no weight from the rules of `X` for it.
            let group = rules.symbols.len() as u32;
            let production =
                rules.add_production(ProductionEntry { weight, group, place: source.place(text) });
            self.front_end.pass_through = Some(PassThrough::new(rules, head, production));
            Ok(())
        });
        self.builder.recover(read);
    }

    fn finish(self, top: &TopSymbols<'_>) -> Result<Lowered> {
        let Self { mut builder, mut front_end, glue, weights, options, .. } = self;
        weights.inspect(|weights| weights.warn_of_unused(builder.report));
        builder.stop_on_errors()?;
        builder.choose_start(top.start, None)?;
        builder.duplicates("it counts twice");
        let mut rules = builder.finish();
        front_end.needs_markers = glue::needs_markers(&rules, rules.start);
        if let Some(max_span) = options.max_span {
            let glue = glue.of(top.glued, &rules);
            limit_spans(&mut rules, max_span, &glue);
        }
        Ok(Lowered { rules, front_end: Arc::new(front_end) })
    }
}
