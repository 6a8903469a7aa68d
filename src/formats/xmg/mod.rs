//! XMG's XML with TuLiPA's lemma and morph files, as TuLiPA reads them (`XMLTTMCTAGReader`, `TreeSelector` and
//! `SlimTAGParser` in spetitjean/TuLiPA-frames).

mod structures;
mod trees;
mod words;
mod xml;

use std::{path::Path, sync::Arc};

use self::{structures::XmgReader, trees::Families, xml::Xml};
use super::Loaded;
use crate::{
    Diagnostic, Numbered, Options, Result, Severity,
    tag::Lexicon,
    text::{Files, Place, Report, Source},
};

/// What the three files are read into.
struct XmgGrammar<'r> {
    lexicon: Lexicon,
    semantics: Option<Place>,
    report: &'r mut Report,
}

pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    let mut grammar = XmgGrammar { lexicon: Lexicon::default(), semantics: None, report };
    let families = grammar.file(source, |reader, root| reader.trees(root))?;
    let anchored =
        grammar.lexicon.trees.iter().find_map(|tree| Some(tree.nodes[*tree.anchors.first()?].place.clone()));
    match (anchored, &options.lemmas, &options.morphs) {
        (None, None, None) => grammar.lexicon.select_every_tree(),
        (None, ..) => {
            let message = "no tree has an anchor, so the lemma and morph files are not read";
            grammar.report.warning(source.place_at(0..0), message);
            grammar.lexicon.select_every_tree();
        }
        (Some(_), Some(lemmas), Some(morphs)) => grammar.select_by_words(families, lemmas, morphs, files)?,
        (Some(anchor), ..) => {
            let message = "a grammar with anchors needs its words: give both the option `lemmas` and the option `morphs`";
            grammar.report.error(anchor, message);
        }
    }
    if let Some(place) = grammar.semantics {
        let message = "semantics and frames are ignored, so parses that only they would rule out are kept";
        grammar.report.add(Diagnostic::new(Severity::Note, place, message));
    }
    let mut lexicon = grammar.lexicon;
    lexicon.drop_faulty_trees(source, report)?;
    lexicon.choose_start(options.start.as_deref(), &["s", "S"], report)?;
    lexicon.finish(source, options.weights.as_deref(), files, report).map(Loaded::from)
}

impl XmgGrammar<'_> {
    fn file<T>(
        &mut self,
        source: &Arc<Source>,
        read: impl for<'d> FnOnce(&mut XmgReader<'d>, xml::Element<'d>) -> T,
    ) -> Result<T> {
        let document = xml::parse(source)?;
        let mut reader =
            XmgReader::new(Xml::new(source, self.report), &mut self.lexicon, &mut self.semantics);
        Ok(read(&mut reader, document.root_element()))
    }

    fn select_by_words(
        &mut self,
        families: Families,
        lemmas: &Path,
        morphs: &Path,
        files: &mut Files,
    ) -> Result<()> {
        let mut unanchored = self.lexicon.trees.iter().filter(|tree| tree.anchors.is_empty());
        if let Some(tree) = unanchored.next() {
            let others = match unanchored.count() {
                0 => String::new(),
                count => format!("; nor do {count} more"),
            };
            let message =
                format!("tree `{}` has no anchor, so no word selects it, as in TuLiPA{others}", tree.name);
            self.report.warning(tree.nodes[0].place.clone(), message);
        }
        let mut names = Numbered::default();
        for (name, mut trees) in families {
            trees.retain(|&tree| !self.lexicon.trees[tree].anchors.is_empty());
            let family = self.lexicon.add_family(trees);
            self.lexicon.tags.insert(name.clone(), family);
            names.insert(name);
        }
        let lemmas = self.file(&files.open(lemmas)?, |reader, root| reader.lemmas(root, &names))?;
        self.file(&files.open(morphs)?, |reader, root| reader.morphs(root, &lemmas))?
    }
}
