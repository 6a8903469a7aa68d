//! The weights of elementary trees, and the file that keeps them: a line `NAME WEIGHT` for each tree.
//!
//! The weight is what follows the last white space, since a rule's name is its text: `S -> NP VP  0.25`.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{elementary::Elementary, model::Lexicon};
use crate::{
    Map, Numbered,
    rules::ProductionEntry,
    text::{Report, Source, below_title},
    weight::Weight,
};

/// Where the weights of the grammar at `path` are kept.
pub(crate) fn weights_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".weights");
    name.into()
}

/// A production for each tree. Trees that could go at the same sites are a group.
pub(crate) fn unweighted(lexicon: &Lexicon) -> Vec<ProductionEntry> {
    let mut groups = Numbered::default();
    let production = |tree: &Elementary| ProductionEntry {
        weight: Weight::ONE,
        group: groups.insert_full((tree.category(), tree.foot.is_some())).0 as u32,
        place: tree.place().clone(),
    };
    lexicon.trees.iter().map(production).collect()
}

/// A name as one line can hold it.
fn key(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Where trees share a name, each line with it weights the next of them and all after that.
pub(crate) fn read(
    source: &Arc<Source>,
    lexicon: &Lexicon,
    productions: &mut [ProductionEntry],
    report: &mut Report,
) {
    let mut unweighted: Map<String, Vec<usize>> = Map::default();
    for (index, tree) in lexicon.trees.iter().enumerate().rev() {
        unweighted.entry(key(&tree.name)).or_default().push(index);
    }
    let mut given: Vec<Option<Weight>> = vec![None; productions.len()];
    let mut last: Map<String, Weight> = Map::default();
    for line in below_title(source.text()).lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (name, number) = line.rsplit_once(char::is_whitespace).unwrap_or((&line[..0], line));
        let noun = lexicon.noun();
        let trees = match unweighted.get_mut(&key(name)) {
            Some(trees) => trees,
            None if line.starts_with('#') => continue,
            None if name.is_empty() => {
                report.error(source.place(line), format!("expected a {noun} and then its weight"));
                continue;
            }
            None => {
                report.error(source.place(name), format!("the grammar has no {noun} `{}`", name.trim_end()));
                continue;
            }
        };
        match (trees.pop(), Weight::parse(number)) {
            (Some(tree), Ok(weight)) => {
                given[tree] = Some(weight);
                last.insert(key(name), weight);
            }
            (None, _) => report.error(source.place(name), format!("this {noun} already has a weight")),
            (_, Err(why)) => report.error(source.place(number), why),
        }
    }
    for ((production, given), tree) in productions.iter_mut().zip(given).zip(&lexicon.trees) {
        production.weight = given.or_else(|| last.get(&key(&tree.name)).copied()).unwrap_or(Weight::ONE);
    }
}

pub(crate) fn write(lexicon: &Lexicon, productions: &[ProductionEntry]) -> String {
    let mut text = String::new();
    for (tree, production) in lexicon.trees.iter().zip(productions) {
        let _ = writeln!(text, "{}\t{}", key(&tree.name), production.weight);
    }
    text
}
