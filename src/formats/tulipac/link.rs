//! Resolves the names of trees and families, over all the files of a grammar.
//!
//! An entry of the lexicon always selects a family, so each tree also gets one of its own. With the trees `a` and `b`:
//!
//! ```text
//! family f: { a, b }      the families are 0 = {a, b}, 1 = {a} and 2 = {b}
//! word 'x': <f>           selects 0
//! word 'y': b             selects 2
//! ```
//!
//! A tree's name means its last definition. A family's name means what it did at the end of the word's own file, or, if
//! it meant nothing yet, its last definition.

use super::{
    cursor::PlacedName,
    declarations::{Declarations, TreeOrFamily, WordDeclaration},
    textbook::{self, Doubt},
};
use crate::{
    Map, Numbered,
    tag::{Elementary, LexicalEntry, Lexicon, NodeKind},
    text::Report,
};

#[derive(Default)]
pub(super) struct Linker {
    /// Each with the number of its last definition, among all those that were read.
    trees: Vec<(PlacedName, usize)>,
    doubts: Vec<Doubt>,
    tree_named: Map<String, usize>,
    families: Vec<Vec<PlacedName>>,
    family_named: Map<String, usize>,
    /// Each with the family that its name meant at the end of its own file.
    selections: Vec<(WordDeclaration, Option<usize>)>,
}

impl Linker {
    pub fn add(&mut self, declarations: Declarations, report: &mut Report) {
        let mut redefined = |what: &str, name: &PlacedName| {
            let message =
                format!("{what} `{}` is defined again; this definition replaces the other", name.name);
            report.warning(name.place.clone(), message);
        };
        self.doubts.extend(declarations.doubts);
        for (name, tree) in declarations.trees {
            if let Some(&index) = self.tree_named.get(&name.name) {
                redefined("tree", &name);
                self.trees[index] = (name, tree);
            } else {
                self.tree_named.insert(name.name.clone(), self.trees.len());
                self.trees.push((name, tree));
            }
        }
        for (name, trees) in declarations.families {
            if self.family_named.insert(name.name.clone(), self.families.len()).is_some() {
                redefined("family", &name);
            }
            self.families.push(trees);
        }
        for selection in declarations.selections {
            let family = match &selection.selected {
                TreeOrFamily::Family(family) => self.family_named.get(&family.name).copied(),
                TreeOrFamily::Tree(_) => None,
            };
            self.selections.push((selection, family));
        }
    }

    pub fn finish(self, lexicon: &mut Lexicon, report: &mut Report) {
        let is_textbook =
            self.selections.is_empty() && lexicon.trees.iter().all(|tree| tree.anchors.is_empty());
        if is_textbook {
            textbook::read_as_textbook(&self.doubts, lexicon, report);
        } else {
            textbook::read_as_alto(&self.doubts, lexicon, report);
        }
        self.drop_replaced_trees(lexicon);
        // The declared families come first, then a family of its own for each tree.
        let known = |trees: &Vec<PlacedName>| {
            trees.iter().filter_map(|tree| self.tree_named.get(&tree.name)).copied().collect()
        };
        lexicon.families =
            self.families.iter().map(known).chain((0..self.trees.len()).map(|tree| vec![tree])).collect();
        let mut named: Vec<(&String, &usize)> = self.family_named.iter().collect();
        named.sort_by_key(|&(_, family)| family);
        lexicon.tags.extend(named.into_iter().map(|(name, &family)| (name.clone(), family)));
        let mut used = vec![false; lexicon.families.len()];
        if is_textbook {
            lexicon.select_every_tree();
        }
        let mut seen = Numbered::default();
        for (selection, family) in &self.selections {
            let Some(family) = family.or_else(|| self.family(&selection.selected, report)) else { continue };
            used[family] = true;
            let anchored =
                lexicon.families[family].iter().all(|&tree| !lexicon.trees[tree].anchors.is_empty());
            for (word, anchoring, place) in selection.words.iter().cloned() {
                if !seen.insert((word, family, anchoring.clone())) {
                    report.warning(
                        place.clone(),
                        "this entry repeats an earlier one; as in Alto, it counts once",
                    );
                }
                lexicon.add_entry(word.filter(|_| anchored), LexicalEntry { word, family, anchoring, place });
            }
        }
        self.check_families(&used, report);
        if !is_textbook {
            self.check_selection(lexicon, &used, report);
        }
        lexicon.trees.iter().for_each(|tree| check_foot(tree, report));
    }

    /// Leaves the lexicon with the last definition of each tree, numbered as in `self.trees`.
    fn drop_replaced_trees(&self, lexicon: &mut Lexicon) {
        let mut read: Vec<Option<Elementary>> = lexicon.trees.drain(..).map(Some).collect();
        lexicon.trees.extend(self.trees.iter().filter_map(|&(_, tree)| read[tree].take()));
        let kept: Numbered<usize> = self.trees.iter().map(|&(_, tree)| tree).collect();
        lexicon
            .faults
            .retain_mut(|(tree, ..)| kept.get_index_of(tree).map(|number| *tree = number).is_some());
    }

    fn family(&self, selected: &TreeOrFamily, report: &mut Report) -> Option<usize> {
        let (TreeOrFamily::Tree(PlacedName { name, place })
        | TreeOrFamily::Family(PlacedName { name, place })) = selected;
        let family = self.family_named.get(name).copied();
        let tree = self.tree_named.get(name).map(|tree| self.families.len() + tree);
        let message = match (selected, family, tree) {
            (TreeOrFamily::Family(_), Some(found), _) | (TreeOrFamily::Tree(_), _, Some(found)) => {
                return Some(found);
            }
            (TreeOrFamily::Family(_), _, Some(_)) => {
                format!("there is no family `{name}`; the tree is written `{name}`")
            }
            (TreeOrFamily::Tree(_), Some(_), _) => {
                format!("there is no tree `{name}`; the family is written `<{name}>`")
            }
            (TreeOrFamily::Family(_), ..) => format!("there is no family `{name}`"),
            (TreeOrFamily::Tree(_), ..) => format!("there is no tree `{name}`"),
        };
        report.error(place.clone(), message);
        None
    }

    /// Alto lets a family name unknown trees as long as no word selects it.
    fn check_families(&self, used: &[bool], report: &mut Report) {
        for (trees, &used) in self.families.iter().zip(used) {
            for tree in trees.iter().filter(|tree| !self.tree_named.contains_key(&tree.name)) {
                let add = if used { Report::error } else { Report::warning };
                add(report, tree.place.clone(), format!("there is no tree `{}`", tree.name));
            }
        }
    }

    fn check_selection(&self, lexicon: &Lexicon, used: &[bool], report: &mut Report) {
        let families = lexicon.families.iter().zip(used).filter(|&(_, &used)| used);
        let selected: Numbered<usize> = families.flat_map(|(trees, _)| trees).copied().collect();
        for (index, ((PlacedName { name, place }, _), tree)) in
            self.trees.iter().zip(&lexicon.trees).enumerate()
        {
            if !selected.contains(&index) {
                report.warning(place.clone(), format!("no word selects tree `{name}`"));
            } else if tree.anchors.is_empty() {
                let message =
                    format!("tree `{name}` has no anchor (`+`), so the words that select it do not appear");
                report.warning(place.clone(), message);
            }
        }
    }
}

fn check_foot(tree: &Elementary, report: &mut Report) {
    let root = tree.place().text();
    if let Some(foot) =
        tree.nodes.iter().find(|node| node.kind == NodeKind::Foot && node.place.text() != root)
    {
        let message = format!("this foot's label is not the root's; the tree adjoins at `{root}`");
        report.warning(foot.place.clone(), message);
    }
}
