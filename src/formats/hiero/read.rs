//! From the lines of a Hiero grammar to rules over pairs of strings.

use std::sync::Arc;

use super::{
    Hiero,
    alignments::Alignments,
    features::Features,
    glue::{self, GlueRules, GlueSign, PHRASE, Top},
    links::Links,
    model::{Model, Owner},
    spans::limit_spans,
    syntax::{self, Fields},
};
use crate::{
    Result,
    formats::{Options, builder::Builder, cursor::Read, lines::uncommented_lines, rewrite::Slots},
    rules::{Lowered, PassThrough, Production, ProductionId},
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
    let weights = options.weights.as_deref().map(|path| files.open(path)).transpose()?;
    let model = weights.as_ref().map(|weights| Model::read(weights, report));
    let grammar_files = RuleFile::all(&sources, model.as_ref(), options, report);
    let glue_source;
    let pass_through_source = Source::new("<pass-through>", PASS_THROUGH_FEATURES);

    let mut reader = Reader::new(source, model, options, report);
    for file in grammar_files {
        let probabilities = reader.file(file);
        reader.hiero.probabilities.push(probabilities);
    }
    reader.builder.source = source;
    reader.builder.stop_on_errors()?;

    let top = Top::choose(&reader.builder, &reader.glue, options);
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
        model: Option<&Model<'_>>,
        options: &Options,
        report: &mut Report,
    ) -> Vec<Self> {
        let file = |source: &'a Arc<Source>| Self {
            source,
            is_glue: sources.len() > 1 && glue::is_glue_file(source, options),
            owner: None,
        };
        let mut files: Vec<Self> = sources.iter().map(file).collect();
        if let Some(model) = model {
            let has_own_owner =
                |file: &Self| !file.is_glue || model.glue_owner().is_none() && model.has_owners(2);
            let owned: Vec<_> =
                files.iter().filter(|file| has_own_owner(file)).map(|file| file.source).collect();
            for (file, owner) in
                files.iter_mut().filter(|file| has_own_owner(file)).zip(model.owners_of(&owned, report))
            {
                file.owner = owner;
            }
        }
        files
    }
}

struct Reader<'a> {
    builder: Builder<'a>,
    options: &'a Options,
    model: Option<Model<'a>>,
    hiero: Hiero,
    glue: GlueRules,
    links: Links<'a>,
    /// The warnings that are given for the first rule only.
    said: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    fn new(
        main: &'a Arc<Source>,
        model: Option<Model<'a>>,
        options: &'a Options,
        report: &'a mut Report,
    ) -> Self {
        let mut builder = Builder::new(main, report);
        builder.rules.synchronous = true;
        let hiero = Hiero {
            probabilities: Vec::new(),
            featureless: Vec::new(),
            glue_by_file: Vec::new(),
            added_glue: 0..0,
            alignments: Alignments::default(),
            pass_through: None,
            needs_markers: false,
        };
        Self {
            builder,
            options,
            model,
            hiero,
            glue: GlueRules::default(),
            links: Links::default(),
            said: Vec::new(),
        }
    }

    /// Gives the places of the rules' probabilities.
    fn file(&mut self, file: RuleFile<'a>) -> Slots {
        self.builder.source = file.source;
        let mut probabilities = Slots::new(file.source);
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
        let features = Features::new(fields.features.unwrap_or_default());
        let sign = GlueSign::of(&fields, &features, file.is_glue, self.options);
        let glue_owner = sign.and_then(|_| self.model.as_ref()?.glue_owner());
        let weight = features.weight(self.model.as_ref(), glue_owner.or(file.owner))?;
        let number = self.builder.rules.rules.len();
        self.hiero.alignments.read(ProductionId::new(number), &fields)?;

        self.builder.add_draft(head, weight, line);
        if let Some(sign) = sign {
            self.glue.add(number, sign);
        }
        if sign == Some(GlueSign::OwnFile) {
            self.hiero.glue_by_file.push(number);
        }
        if fields.features.is_none() {
            self.hiero.featureless.push(number);
        }
        self.warn_of_unread(&fields, &features);
        let last_field = fields.features.unwrap_or(fields.target).trim_end();
        Ok(features.get("prob").unwrap_or(&last_field[last_field.len()..]))
    }

    fn warn_of_unread(&mut self, fields: &Fields<'a>, features: &Features<'a>) {
        if !fields.extra.is_empty() {
            self.warn_once(fields.extra, "fields after the alignment are not used");
        }
        let Some(model) = &self.model else {
            if let Some(name) = features.miswritten("prob") {
                self.warn_once(name, "this is not the rule's weight; that is `prob`, in lower case");
            }
            return;
        };
        if let Some(probability) = features.get("prob").filter(|_| !model.has("prob")) {
            self.warn_once(
                probability,
                "`prob` counts 0, since --weights gives it no weight; to use it, leave out --weights",
            );
        }
    }

    fn warn_once(&mut self, at: &str, message: &'static str) {
        if !self.said.contains(&message) {
            self.said.push(message);
            self.builder.warn(at, message);
        }
    }

    fn warn_without_phrases(&mut self, what: &str) {
        if self.builder.find(PHRASE).is_none() {
            let place = self.hiero.probabilities[0].source().place_at(0..0);
            self.builder
                .report
                .warning(place, format!("{what} phrases labelled `[X]`, but no rule has that label"));
        }
    }

    fn add_glue(&mut self, source: &'a Arc<Source>) {
        self.warn_without_phrases("--glue joins");
        let first = self.builder.rules.productions.len();
        self.file(RuleFile { source, is_glue: false, owner: None });
        self.hiero.added_glue = first..self.builder.rules.productions.len();
    }

    /// Adds the one production that all the words that pass through will share. `source` holds its features.
    fn add_pass_through(&mut self, source: &'a Arc<Source>) {
        self.warn_without_phrases("words pass through as");
        self.builder.source = source;
        let text = source.text();
        let read = Features::new(text).weight(self.model.as_ref(), None).and_then(|weight| {
            let head = self.builder.symbol(PHRASE, 2, text)?;
            let rules = &mut self.builder.rules;
            // No symbol has this number, so training takes no weight from the rules of `X` for it.
            let group = rules.symbols.len() as u32;
            let production = rules.add_production(Production { weight, group, place: source.place(text) });
            self.hiero.pass_through = Some(PassThrough::new(rules, head, production));
            Ok(())
        });
        self.builder.recover(read);
    }

    fn finish(self, top: &Top<'_>) -> Result<Lowered> {
        let Self { mut builder, mut hiero, glue, model, options, .. } = self;
        model.inspect(|model| model.warn_of_unused(builder.report));
        builder.stop_on_errors()?;
        builder.choose_start(top.start, None)?;
        builder.duplicates("it counts twice");
        let mut rules = builder.finish();
        hiero.needs_markers = glue::needs_markers(&rules, rules.start);
        if let Some(most) = options.max_span {
            let glue = glue.of(top.glued, &rules);
            limit_spans(&mut rules, most, &glue);
        }
        Ok(Lowered { rules, front_end: Arc::new(hiero) })
    }
}
