//! From the lines of a Hiero grammar to rules over pairs of strings.

use std::sync::Arc;

use super::{
    Hiero,
    features::Features,
    glue,
    model::Model,
    syntax::{self, EMPTY, Fields},
};
use crate::{
    Map, Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{Read, fault},
        lines::uncommented_lines,
        rewrite::Slots,
    },
    rules::{Lowered, Piece, SymbolId},
    text::{Files, Report, Source},
};

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Lowered> {
    let weights = options.weights.as_deref().map(|path| files.open(path)).transpose()?;
    let model = weights.as_ref().map(|weights| Model::read(weights, report));
    let glue_rules = Source::new("<glue>", glue::RULES);
    let mut reader = Reader::new(source, model, report);
    reader.file(source);
    reader.builder.stop_on_errors()?;
    if options.glue && reader.glue.is_empty() {
        if reader.builder.find("X").is_none() {
            let message = "--glue joins phrases labelled `[X]`, but no rule has that label";
            reader.builder.report.warning(source.place_at(0..0), message);
        }
        reader.file(&glue_rules);
    }

    let Reader { mut builder, hiero, glue, model, .. } = reader;
    model.inspect(|model| model.warn_of_unused(builder.report));
    builder.source = source;
    builder.stop_on_errors()?;
    let has_sentence = builder.rules.rules.iter().any(|rule| builder.rules[rule.head].name == "S");
    builder.choose_start(options.start.as_deref().or(has_sentence.then_some("S")), None)?;
    builder.duplicates("it counts twice");
    let mut rules = builder.finish();
    if let Some(most) = options.max_span {
        glue::limit_spans(&mut rules, most, &glue);
    }
    Ok(Lowered { rules, front_end: Arc::new(hiero) })
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// The user's file, which `hiero` describes.
    main: &'a Arc<Source>,
    model: Option<Model<'a>>,
    hiero: Hiero,
    /// The numbers of the glue rules.
    glue: Vec<usize>,
    /// The links of the rule being read, each with its child and text until the target has used it.
    links: Map<usize, Option<(usize, &'a str)>>,
    /// The warnings that are given for the first rule only.
    said: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    fn new(main: &'a Arc<Source>, model: Option<Model<'a>>, report: &'a mut Report) -> Self {
        let mut builder = Builder::new(main, report);
        builder.rules.synchronous = true;
        let hiero =
            Hiero { probabilities: Slots::new(main), featureless: Vec::new(), alignments: Map::default() };
        Self { builder, main, model, hiero, glue: Vec::new(), links: Map::default(), said: Vec::new() }
    }

    fn file(&mut self, source: &'a Arc<Source>) {
        self.builder.source = source;
        for line in uncommented_lines(source.text()) {
            let read = self.rule(line);
            self.builder.recover(read);
        }
    }

    fn rule(&mut self, line: &'a str) -> Read<'a, ()> {
        let fields = syntax::fields(line)?;
        let head = self.builder.symbol(fields.head, 2, fields.head)?;
        let (children, source) = self.source_side(fields.source)?;
        let target = self.target_side(fields.target, &children)?;
        let features = Features::new(fields.features.unwrap_or_default());
        let weight = features.weight(self.model.as_ref())?;
        let alignment = syntax::alignment(&fields)?;

        let production = self.builder.add(head, children, vec![source, target], weight, line);
        if let Some(alignment) = alignment {
            self.hiero.alignments.insert(production, alignment);
        }
        if fields.head == "S" && features.get(glue::MARK).is_some() {
            self.glue.push(production.index());
        }
        if Arc::ptr_eq(self.builder.source, self.main) {
            self.note_probability(&fields, &features);
        }
        if !fields.extra.is_empty() {
            self.warn_once(fields.extra, "fields after the alignment are not used");
        }
        Ok(())
    }

    fn note_probability(&mut self, fields: &Fields<'a>, features: &Features<'a>) {
        let probability = features.get("prob");
        if let Some(name) = features.miswritten("prob").filter(|_| self.model.is_none()) {
            self.warn_once(name, "this is not the rule's weight; that is `prob`, in lower case");
        }
        if fields.features.is_none() {
            self.hiero.featureless.push(self.hiero.probabilities.len());
        }
        let last_field = fields.features.unwrap_or(fields.target).trim_end();
        self.hiero.probabilities.add(probability.unwrap_or(&last_field[last_field.len()..]));
        if let Some(probability) =
            probability.filter(|_| self.model.as_ref().is_some_and(|model| !model.has("prob")))
        {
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

    /// The children are numbered in the order of the source.
    fn source_side(&mut self, side: &'a str) -> Read<'a, (Vec<SymbolId>, Vec<Piece>)> {
        self.links.clear();
        let (mut children, mut pieces) = (Vec::new(), Vec::new());
        for token in side.split_whitespace().filter(|&token| token != EMPTY) {
            let Some(nonterminal) = syntax::source_nonterminal(token) else {
                if token.len() > 2 && token.starts_with('[') && token.ends_with(',') {
                    self.warn_once(token, "this is read as a word; a link has no space in it, as in `[X,1]`");
                }
                pieces.push(Piece::Word(self.builder.rules.add_word(token)));
                continue;
            };
            let link = nonterminal.link.unwrap_or(children.len() + 1);
            if self.links.insert(link, Some((children.len(), token))).is_some() {
                return fault(
                    token,
                    format!("the link {link} is repeated on the source side; expected it once"),
                );
            }
            pieces.push(Piece::child(children.len(), 0));
            children.push(self.builder.symbol(nonterminal.label.unwrap_or_default(), 2, token)?);
        }
        Ok((children, pieces))
    }

    fn target_side(&mut self, side: &'a str, children: &[SymbolId]) -> Read<'a, Vec<Piece>> {
        let mut pieces = Vec::new();
        for token in side.split_whitespace().filter(|&token| token != EMPTY) {
            let Some(nonterminal) = syntax::target_nonterminal(token) else {
                pieces.push(Piece::Word(self.builder.rules.add_word(token)));
                continue;
            };
            let link = nonterminal.link.unwrap_or_default();
            let (child, partner) = match self.links.get_mut(&link).map(Option::take) {
                Some(Some(source)) => source,
                Some(None) => {
                    return fault(
                        token,
                        format!("the link {link} is repeated on the target side; expected it once"),
                    );
                }
                None => return fault(token, format!("the link {link} is missing from the source side")),
            };
            if nonterminal.label.is_some_and(|label| label != self.builder.rules[children[child]].name) {
                return fault(token, format!("`{token}` is linked to `{partner}`; expected the same label"));
            }
            pieces.push(Piece::child(child, 1));
        }
        match self.links.iter().filter_map(|(link, source)| source.zip(Some(link))).min() {
            Some(((_, token), link)) => {
                fault(token, format!("the link {link} is missing from the target side"))
            }
            None => Ok(pieces),
        }
    }
}
