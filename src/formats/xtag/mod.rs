//! The files of the XTAG English grammar (release 5.46 of 2001, and the copy in sfu-natlang/xtag-english-grammar).
//!
//! Where the files leave their meaning open, this follows Anoop Sarkar's parser, lem.

mod equations;
mod lisp;
mod manifest;
mod morphology;
mod syntax;
mod templates;
mod tree_files;
mod trees;
mod word_files;

use std::sync::Arc;

use self::{
    equations::{EquationScanner, RightSide},
    lisp::SExpressions,
    manifest::Manifest,
    tree_files::TreeFiles,
    word_files::WordFiles,
};
use super::{
    Loaded,
    cursor::{Read, fault},
    missing_names::MissingNames,
};
use crate::{
    Numbered, Options, Result,
    features::FeatureGraph,
    tag::{Deduplication, Dictionary, Lexicon},
    text::{Files, Report, Source},
};

/// The category of a whole sentence, which alone must meet the start condition.
const SENTENCE: &str = "S";

pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    let expressions = SExpressions::read(source)?;
    let manifest = Manifest::new(source, &expressions, files)?;
    let mut lexicon = Lexicon::default();
    lexicon.deduplication = Deduplication::Trees;
    lexicon.relocations.extend(manifest.relocation());

    let mut tree_files = read_trees(&manifest, &mut lexicon, files, report)?;
    let word_files = WordFiles::open(&manifest, files, report)?;
    report.stop_on_errors()?;
    let dictionary = word_files.read(&manifest, &mut tree_files, &mut lexicon, files, report)?;
    lexicon.drop_faulty_trees(source, report)?;
    remark_on_unselected_trees(&dictionary, &mut lexicon);
    lexicon.dictionary = Some(dictionary);

    lexicon.choose_start(options.start.as_deref(), &[SENTENCE], report)?;
    if let Some(condition) = manifest.start_condition()
        && options.start.as_deref().is_none_or(|start| start == SENTENCE)
    {
        add_start_condition(condition, &mut lexicon).map_err(|fault| fault.into_error(source))?;
    }
    lexicon.finish(source, options.weights.as_deref(), files, report).map(Loaded::from)
}

fn read_trees(
    manifest: &Manifest,
    lexicon: &mut Lexicon,
    files: &mut Files,
    report: &mut Report,
) -> Result<TreeFiles> {
    let mut tree_files = TreeFiles::default();
    for listed in manifest.tree_files() {
        let extension = listed.extension_or("trees");
        match tree_files::locate(&listed.folder, &listed.name, extension, files) {
            Some(path) => _ = tree_files.read(&listed.name, &path, lexicon, files, report)?,
            None => report.add(listed.absent(extension)),
        }
        tree_files.folder = listed.folder;
    }
    Ok(tree_files)
}

fn remark_on_unselected_trees(dictionary: &Dictionary, lexicon: &mut Lexicon) {
    let families: Numbered<usize> =
        dictionary.entries.iter().chain(&dictionary.defaults).map(|entry| entry.family).collect();
    let selected: Numbered<usize> =
        families.iter().flat_map(|&family| &lexicon.families[family]).copied().collect();
    let mut unselected = MissingNames::default();
    for (number, tree) in lexicon.trees.iter().enumerate() {
        // A tree that contradicts itself has a remark already.
        if !selected.contains(&number) && !lexicon.contradictory.contains(&number) {
            unselected.add(&tree.name, || tree.place().clone());
        }
    }
    lexicon.remarks.extend(unselected.warning("no entry selects these trees"));
}

fn add_start_condition<'s>(condition: &'s str, lexicon: &mut Lexicon) -> Read<'s, ()> {
    let mut graph = FeatureGraph::default();
    let top = graph.thaw_one(&lexicon.start_features);
    let mut scanner = EquationScanner { rest: condition };
    while scanner.has_more() {
        let equation = scanner.equation(&mut lexicon.names)?;
        equation.check_nodes(false)?;
        if let RightSide::Template(name) = equation.right {
            return fault(name, "the start condition cannot use a template");
        }
        if equation.impose(&mut graph, |_, _| top).is_none() {
            return fault(equation.text, "this equation contradicts the earlier ones");
        }
    }
    lexicon.start_features = graph.freeze(&[top]);
    Ok(())
}
