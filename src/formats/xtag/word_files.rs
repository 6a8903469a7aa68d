//! Finds the templates, the syntactic lexicon and the morphology, and reads them in the order they need each other.

use std::{path::PathBuf, sync::Arc};

use smallvec::smallvec;

use super::{
    manifest::Manifest,
    morphology::{Morphology, PartsOfSpeech},
    syntax::{KnownFields, Syntax, SyntaxLine},
    templates::Templates,
    tree_files::{TreeFiles, warn_if_empty},
};
use crate::{
    Result,
    tag::{Dictionary, Lexicon},
    text::{Files, Report, Source},
};

/// The 2001 release has no file of defaults, so these stand in: a category, its trees, its families, its templates.
const USUAL_DEFAULTS: [[&str; 4]; 9] = [
    ["N", "αNXN αN βNn", "", "#N_wh- #N_refl- #N_decreas- #N_definite+ #N_gen- #N_quan-"],
    ["A", "βAn αA αAXA", "Tnx0Ax1 Ts0Ax1", "#A_WH- #A_compar-"],
    ["V", "", "Tnx0Vnx1 Tnx0V", ""],
    ["Ad", "βARBs βspuARB βARBvx βvxARB αAd", "", "#Ad_compar-"],
    ["P", "βvxPs βPss βspuPs βpuPpuvx", "", ""],
    ["P", "", "Tnx0Pnx1 Ts0Pnx1", "#p_acc"],
    ["D", "βdD βDnx", "", ""],
    ["I", "βIs βsI", "", ""],
    ["Punct", "αPu βnxPUs βPUs βnxPUnx βsPU βsPUnx βsPUs", "", ""],
];

/// Without a file of defaults, a conjunction that has no entry takes those of this one.
const MODEL_CONJUNCTION: &str = "and";

fn add_conjunction_defaults(lexicon: &Lexicon, dictionary: &mut Dictionary) {
    let Some(model) = lexicon.words.get_index_of(MODEL_CONJUNCTION) else { return };
    for &entry in dictionary.by_lemma.get(&model).into_iter().flatten() {
        let entry = &dictionary.entries[entry];
        if matches!(entry.anchors[..], [anchor] if lexicon.name(anchor.category) == "Conj") {
            dictionary.defaults.push(entry.clone());
        }
    }
}

/// The files that lead from words to trees.
pub(super) struct WordFiles {
    templates: Vec<Arc<Source>>,
    syntax: Vec<Arc<Source>>,
    defaults: Vec<Arc<Source>>,
    morphology: Vec<Arc<Source>>,
    mapping: Option<Arc<Source>>,
}

impl WordFiles {
    pub fn open(manifest: &Manifest, files: &mut Files, report: &mut Report) -> Result<Self> {
        let beside = |path: &str| manifest.home().join(path);
        let mut open = |key: &str, usual_extension: &str, stand_in: Option<PathBuf>| {
            let mut sources = Vec::new();
            for listed in manifest.files(key) {
                let extension = listed.extension_or(usual_extension);
                match [listed.path(extension)].iter().chain(&stand_in).find(|path| files.exists(path)) {
                    Some(path) => sources.push(files.open(path)?),
                    None => report.add(listed.absent(extension)),
                }
            }
            Result::<_>::Ok(sources)
        };
        let templates = open(":templates-files", "lex", None)?;
        let syntax = open(":lexicon-files", "flat", None)?;
        // The 2001 release names a morphology that was installed apart from it. The newest copy names this one.
        let morphology = open(":morphology-files", "flat", Some(beside("morphology/trunc_morph.flat")))?;
        let mut defaults = open(":syntax-default", "dat", None)?;

        let mut if_there = |path: PathBuf| files.exists(&path).then(|| files.open(&path)).transpose();
        if defaults.is_empty() {
            defaults.extend(if_there(beside("syntax/syndefaults.dat"))?);
        }
        let mapping = if_there(beside("syntax_morph.mapping"))?;
        let all = [&templates, &syntax, &defaults, &morphology].into_iter().flatten().chain(&mapping);
        all.for_each(|source| warn_if_empty(source, report));
        Ok(Self { templates, syntax, defaults, morphology, mapping })
    }

    pub fn read(
        &self,
        manifest: &Manifest,
        tree_files: &mut TreeFiles,
        lexicon: &mut Lexicon,
        files: &mut Files,
        report: &mut Report,
    ) -> Result<Dictionary> {
        let mut templates = Templates::default();
        self.templates.iter().for_each(|source| templates.read(source, lexicon, report));
        templates.resolve(report);
        report.stop_on_errors()?;

        let mut dictionary = Dictionary { unknown_category: lexicon.add_name("N"), ..Dictionary::default() };
        let mut syntax = Syntax {
            lexicon,
            templates: &templates,
            tree_files,
            files,
            report,
            known: KnownFields::default(),
        };
        self.syntax.iter().try_for_each(|source| syntax.read_entries(source, &mut dictionary))?;
        self.defaults.iter().try_for_each(|source| syntax.read_defaults(source, &mut dictionary))?;
        syntax.warn_of_missing_names();
        if self.defaults.is_empty() {
            for [category, trees, families, templates] in USUAL_DEFAULTS {
                let line = SyntaxLine {
                    index: "%s",
                    anchors: smallvec![("%s", category)],
                    trees,
                    families,
                    templates,
                };
                syntax.add_default(&line, manifest.place(), &mut dictionary)?;
            }
        }
        let indexed = syntax.into_indexed();
        if self.defaults.is_empty() {
            add_conjunction_defaults(lexicon, &mut dictionary);
        }

        let parts_of_speech =
            self.mapping.as_ref().map(|source| PartsOfSpeech::read(source, report)).unwrap_or_default();
        let mut morphology = Morphology {
            parts_of_speech: &parts_of_speech,
            templates: &templates,
            indexed: &indexed,
            lexicon,
            dictionary: &mut dictionary,
        };
        self.morphology.iter().for_each(|source| morphology.read(source, report));
        Ok(dictionary)
    }
}
