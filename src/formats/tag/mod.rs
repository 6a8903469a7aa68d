//! Tree-adjoining grammars with top and bottom feature structures (Vijay-Shanker and Joshi 1988).
//!
//! [`tulipac`] and [`xmg`] read files into a [`Lexicon`]. For each sentence, its words then [`select`] trees,
//! [`factor`] cuts those into binary steps, [`expand`] works out which features each step can have, and [`lower`]
//! writes the result as rules. The rules have exactly one derivation for each derivation tree whose features unify.

mod elementary;
mod features;
mod lexicon;

pub(super) mod tulipac;
pub(super) mod xmg;

mod expand;
mod extent;
mod factor;
mod lower;
mod select;
mod skeleton;

mod automaton;
mod clash;
mod derivation;
mod replay;
mod trees;

use std::sync::Arc;

pub use clash::Clash;
pub(crate) use derivation::TagFrontEnd;

use self::{factor::Mode, lexicon::Lexicon, lower::Expanded};
use crate::{
    Error, Limits, Numbered, Result,
    limits::Budget,
    rules::{Lexicalised, Loaded, Lowered, Written},
    text::{Report, Source},
};

/// A tree-adjoining grammar, from either format.
pub(crate) struct Tag(Arc<Lexicon>);

impl Lexicalised for Tag {
    fn words(&self) -> &Numbered<String> {
        &self.0.words
    }

    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered> {
        Ok(Expanded::new(&self.0, tokens, Mode::default(), budget)?.lower())
    }
}

impl Tag {
    /// A 3-d automaton with the same strings and counts.
    pub fn to_automaton(&self) -> Result<Written> {
        let mode = Mode { every_node: true, ..Mode::default() };
        let expanded = Expanded::new(&self.0, None, mode, &Budget::start(&Limits::default()))?;
        Ok(Written { main: automaton::write(&expanded), lexicon: None })
    }
}

/// Ends reading. The start is the category `asked` for, else the first `usual` one that roots an initial tree.
fn finish(
    mut lexicon: Lexicon,
    asked: Option<&str>,
    usual: &[&str],
    source: &Arc<Source>,
    report: &mut Report,
) -> Result<Loaded> {
    const SHOWN: usize = 8;
    if lexicon.trees.is_empty() {
        report.stop_on_errors()?;
        report.error(source.place_at(0..0), "the grammar has no tree");
    }
    report.stop_on_errors()?;
    let roots = lexicon.root_categories();
    let names: Vec<Option<&str>> = roots.iter().map(|root| root.map(|root| lexicon.name(root))).collect();
    let rooted = usual.iter().find(|&&name| names.contains(&Some(name)));
    let start = asked.or(rooted.copied()).unwrap_or(usual[0]);
    if !names.contains(&Some(start)) && !names.contains(&None) {
        let choices: Vec<&str> = names.iter().flatten().take(SHOWN).copied().collect();
        let choices = if choices.is_empty() {
            String::new()
        } else {
            format!("; try --start {}", choices.join(" or "))
        };
        let message = format!("no initial tree has the start category `{start}` at its root{choices}");
        if asked.is_some() {
            return Err(Error::Unsupported(format!("{}: {message}", source.name())));
        }
        report.warning(lexicon.trees[0].nodes[0].place.clone(), message);
    }
    lexicon.start = lexicon.add_name(start);
    Ok(Loaded::Lexicalised(Arc::new(Tag(Arc::new(lexicon)))))
}
