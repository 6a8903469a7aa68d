//! The morphology: each word form with its analyses.
//!
//! ```text
//! saw ⇥⇥saw⇥N 3sg#see⇥V PAST STR
//! ```

use std::sync::Arc;

use smallvec::SmallVec;

use super::templates::Templates;
use crate::{
    Map, Numbered,
    features::NameId,
    formats::missing_names::MissingNames,
    tag::{Dictionary, Lexicon, WordAnalysis},
    text::{Report, Source},
};

/// The part of speech of a common noun, which is also the category of all nouns.
pub(super) const COMMON_NOUN: &str = "N";

/// For each part of speech of the morphology that has another label in the trees, that label.
pub(super) struct PartsOfSpeech<'s>(Map<&'s str, &'s str>);

impl Default for PartsOfSpeech<'_> {
    fn default() -> Self {
        Self(Map::from_iter([
            ("PropN", "N"),
            ("Pron", "N"),
            ("Adv", "Ad"),
            ("Det", "D"),
            ("Prep", "P"),
            ("Part", "PL"),
        ]))
    }
}

impl<'s> PartsOfSpeech<'s> {
    /// Lines such as `N -> N PropN Pron`.
    pub fn read(source: &'s Arc<Source>, report: &mut Report) -> Self {
        let mut labels = Map::default();
        for line in source.text().lines().filter(|line| !line.trim().is_empty()) {
            match line.split_once("->") {
                Some((label, parts)) => {
                    labels.extend(parts.split_whitespace().map(|part| (part, label.trim())))
                }
                None => report.error(source.place(line), "expected `LABEL -> PART-OF-SPEECH ...`"),
            }
        }
        Self(labels)
    }
}

/// What a part of speech with its tags says.
struct Description {
    category: NameId,
    is_common_noun: bool,
    /// One for each analysis that it stands for.
    inflections: SmallVec<[Option<usize>; 3]>,
}

pub(super) struct Morphology<'r> {
    pub parts_of_speech: &'r PartsOfSpeech<'r>,
    pub templates: &'r Templates<'r>,
    /// The lemmas that have entries, each with the category that it has there.
    pub indexed: &'r Numbered<(usize, NameId)>,
    pub lexicon: &'r mut Lexicon,
    pub dictionary: &'r mut Dictionary,
}

impl Morphology<'_> {
    pub fn read(&mut self, source: &Arc<Source>, report: &mut Report) {
        const SHAPE: &str =
            "expected a word and then its analyses, each `LEMMA POS TAG ...`, with `#` between them";
        let mut descriptions: Map<&str, Description> = Map::default();
        let mut unknown_tags = MissingNames::default();
        for line in
            source.text().lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(";;"))
        {
            // Left in a word or a tag, it would make that one unknown, which is no error.
            if let Some(control) = line.matches(|c: char| c.is_control() && !c.is_whitespace()).next() {
                report.error(source.place(control), "a control character cannot stand in the morphology");
                continue;
            }
            let (form, mut rest) = first_field(line);
            let Some(word) = self.lexicon.add_word(form) else { continue };
            loop {
                // The lemma is taken first, since it may itself be `#`.
                let (lemma, after) = first_field(rest);
                let (tags, others) =
                    after.split_once('#').map_or((after, None), |(tags, others)| (tags, Some(others)));
                let lemma = if lemma == form { Some(word) } else { self.lexicon.add_word(lemma) };
                let Some(lemma) = lemma.filter(|_| !tags.is_empty()) else {
                    report.error(source.place(if rest.is_empty() { line } else { rest }), SHAPE);
                    break;
                };
                let description = descriptions
                    .entry(tags)
                    .or_insert_with(|| self.describe(tags, source, &mut unknown_tags));
                self.add(word, lemma, description);
                let Some(others) = others else { break };
                rest = others.trim_start();
            }
        }
        self.lexicon.remarks.extend(unknown_tags.warning("some tags have no template, and are ignored"));
    }

    fn describe(&mut self, text: &str, source: &Arc<Source>, unknown_tags: &mut MissingNames) -> Description {
        let (part_of_speech, tags) = first_field(text);
        let label = self.parts_of_speech.0.get(part_of_speech).unwrap_or(&part_of_speech);
        let mut tags: Vec<&str> = tags.split_whitespace().collect();
        for tag in tags.iter().filter(|&&tag| tag != "INF" && !self.templates.has(&format!("@{tag}"))) {
            unknown_tags.add(tag, || source.place(tag));
        }
        // English spells three moods as it does the infinitive. A grammar that has them gets an analysis for each.
        let moods = ["IND", "BASE", "SBJNCT"];
        let has_moods = moods.iter().all(|mood| self.templates.has(&format!("@{mood}")));
        let inflections = match tags.iter().position(|&tag| tag == "INF").filter(|_| has_moods) {
            Some(at) => {
                let with_mood = |mood| {
                    tags[at] = mood;
                    self.templates.inflection(&tags, self.lexicon)
                };
                moods.into_iter().map(with_mood).collect()
            }
            None => [self.templates.inflection(&tags, self.lexicon)].into_iter().collect(),
        };
        Description {
            category: self.lexicon.add_name(label),
            is_common_noun: part_of_speech == COMMON_NOUN,
            inflections,
        }
    }

    fn add(&mut self, word: usize, lemma: usize, description: &Description) {
        let &Description { category, is_common_noun, ref inflections } = description;
        let analyses = &mut self.dictionary.analyses;
        analyses.resize_with(self.lexicon.words.len(), SmallVec::new);
        let takes_defaults = !self.indexed.contains(&(lemma, category));
        analyses[word].extend(inflections.iter().map(|&inflection| WordAnalysis {
            lemma,
            category,
            inflection,
            takes_defaults,
            is_common_noun,
        }));
    }
}

fn first_field(text: &str) -> (&str, &str) {
    let (field, rest) = text.split_at(text.find([' ', '\t']).unwrap_or(text.len()));
    (field, rest.trim_start())
}
