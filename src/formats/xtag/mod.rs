//! The files of the XTAG English grammar (release 5.46 of 2001, and the copy in sfu-natlang/xtag-english-grammar).
//!
//! Where the files leave their meaning open, this follows Anoop Sarkar's parser, lem.

mod equations;
mod lisp;
mod manifest;
mod missing;
mod morphology;
mod syntax;
mod templates;
mod tree_files;
mod trees;

use std::{path::PathBuf, sync::Arc};

use smallvec::smallvec;

use self::{
    equations::{EquationScanner, RightSide},
    lisp::Expressions,
    manifest::{ListedFile, Manifest},
    missing::MissingNames,
    morphology::{Morphology, PartsOfSpeech},
    syntax::{KnownFields, Syntax, SyntaxLine},
    templates::Templates,
    tree_files::TreeFiles,
};
use super::Loaded;
use crate::{
    Diagnostic, Numbered, Options, Result,
    features::FeatureGraph,
    tag::{Dictionary, Lexicon, Sameness},
    text::{Files, Report, Source},
};

/// The category of a whole sentence, which alone must meet the start condition.
const SENTENCE: &str = "S";

/// The 2001 release has no file of defaults, so these stand in: a category, its trees, its families, its templates.
const USUAL_DEFAULTS: [[&str; 4]; 8] = [
    ["N", "αNXN αN βNn", "", "#N_wh- #N_refl- #N_decreas- #N_definite+ #N_gen- #N_quan-"],
    ["A", "βAn αA αAXA", "Tnx0Ax1 Ts0Ax1", "#A_WH- #A_compar-"],
    ["V", "", "Tnx0Vnx1 Tnx0V", ""],
    ["Ad", "βARBs βspuARB βARBvx βvxARB αAd", "", "#Ad_compar-"],
    ["P", "βvxPs βPss βspuPs βpuPpuvx", "", ""],
    ["P", "", "Tnx0Pnx1 Ts0Pnx1", "#p_acc"],
    ["D", "βdD βDnx", "", ""],
    ["I", "βIs βsI", "", ""],
];

pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    let expressions = Expressions::read(source)?;
    let manifest = Manifest::new(source, &expressions)?;
    let mut lexicon = Lexicon::default();
    lexicon.sameness = Sameness::Trees;

    let mut tree_files = read_trees(&manifest, &mut lexicon, files, report)?;
    let word_files = WordFiles::open(&manifest, files, report)?;
    report.stop_on_errors()?;
    let dictionary = word_files.read(&manifest, &mut tree_files, &mut lexicon, files, report)?;
    lexicon.settle_faults(source, report)?;
    remark_on_unselected_trees(&dictionary, &mut lexicon);
    lexicon.dictionary = Some(dictionary);

    lexicon.choose_start(options.start.as_deref(), &[SENTENCE], report)?;
    if let Some(condition) = manifest.start_condition()
        && options.start.as_deref().is_none_or(|start| start == SENTENCE)
    {
        add_start_condition(condition, source, &mut lexicon)?;
    }
    lexicon.seal(source, options.weights.as_deref(), files, report).map(Loaded::from)
}

fn read_trees(
    manifest: &Manifest,
    lexicon: &mut Lexicon,
    files: &mut Files,
    report: &mut Report,
) -> Result<TreeFiles> {
    let mut tree_files = TreeFiles::default();
    for listed in [":tree-files", ":family-files"].into_iter().flat_map(|key| manifest.files(key)) {
        let extension = listed.extension.as_deref().unwrap_or("trees");
        match tree_files::locate(&listed.folder, &listed.name, extension, files) {
            Some(path) => _ = tree_files.read(&listed.name, &path, lexicon, files, report)?,
            None => report.add(absent(&listed, extension)),
        }
        tree_files.folder = listed.folder;
    }
    Ok(tree_files)
}

fn absent(listed: &ListedFile, extension: &str) -> Diagnostic {
    let path = listed.folder.join(format!("{}.{extension}", listed.name));
    Diagnostic::error(listed.place.clone(), format!("there is no file `{}`", path.display()))
}

/// The files that lead from words to trees.
struct WordFiles {
    templates: Vec<Arc<Source>>,
    syntax: Vec<Arc<Source>>,
    defaults: Vec<Arc<Source>>,
    morphology: Vec<Arc<Source>>,
    mapping: Option<Arc<Source>>,
}

impl WordFiles {
    fn open(manifest: &Manifest, files: &mut Files, report: &mut Report) -> Result<Self> {
        let beside = |path: &str| manifest.folder().join(path);
        // The clauses name databases that XTAG built from the text files, and a morphology that lived elsewhere.
        let mut open = |key: &str, extension: &str, elsewhere: &dyn Fn(&str) -> Vec<PathBuf>| {
            let mut sources = Vec::new();
            for listed in manifest.files(key) {
                let own = listed.extension.as_deref().filter(|&own| own != "db").unwrap_or(extension);
                let named = listed.folder.join(format!("{}.{own}", listed.name));
                match [named].into_iter().chain(elsewhere(&listed.name)).find(|path| files.exists(path)) {
                    Some(path) => sources.push(files.open(&path)?),
                    None => report.add(absent(&listed, own)),
                }
            }
            Result::<_>::Ok(sources)
        };
        let morphologies = |name: &str| {
            vec![beside(&format!("morphology/{name}.flat")), beside("morphology/trunc_morph.flat")]
        };
        let templates = open(":templates-files", "lex", &|_| Vec::new())?;
        let syntax = open(":lexicon-files", "flat", &|_| Vec::new())?;
        let morphology = open(":morphology-files", "flat", &morphologies)?;
        let mut defaults = open(":syntax-default", "dat", &|_| Vec::new())?;

        let mut if_there = |path: PathBuf| files.exists(&path).then(|| files.open(&path)).transpose();
        if defaults.is_empty() {
            defaults.extend(if_there(beside("syntax/syndefaults.dat"))?);
        }
        Ok(Self {
            templates,
            syntax,
            defaults,
            morphology,
            mapping: if_there(beside("syntax_morph.mapping"))?,
        })
    }

    fn read(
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

fn remark_on_unselected_trees(dictionary: &Dictionary, lexicon: &mut Lexicon) {
    let families: Numbered<usize> =
        dictionary.entries.iter().chain(&dictionary.defaults).map(|entry| entry.family).collect();
    let selected: Numbered<usize> =
        families.iter().flat_map(|&family| &lexicon.families[family]).copied().collect();
    let mut unselected = MissingNames::default();
    for (_, tree) in lexicon
        .trees
        .iter()
        .enumerate()
        .filter(|(number, _)| !selected.contains(number) && !lexicon.contradictory.contains(number))
    {
        unselected.add(&tree.name, || tree.place().clone());
    }
    lexicon.remarks.extend(unselected.warning("no entry selects these trees"));
}

fn add_start_condition(
    condition: &str,
    source: &Arc<Source>,
    lexicon: &mut Lexicon,
) -> Result<(), Diagnostic> {
    let error = |(at, message): (&str, String)| Diagnostic::error(source.place(at), message);
    let mut graph = FeatureGraph::default();
    let top = graph.thaw_one(&lexicon.start_features);
    let mut scanner = EquationScanner { rest: condition };
    while scanner.has_more() {
        let equation = scanner.equation(&mut lexicon.names).map_err(error)?;
        equation.check_nodes(false).map_err(|message| error((equation.text, message)))?;
        if let RightSide::Template(name) = equation.right {
            return Err(error((name, "the start condition cannot use a template".to_owned())));
        }
        let clash = || error((equation.text, "this equation contradicts the earlier ones".to_owned()));
        equation.impose(&mut graph, |_, _| top).ok_or_else(clash)?;
    }
    lexicon.start_features = graph.freeze(&[top]);
    Ok(())
}
