//! Tree-adjoining grammars with top and bottom feature structures (Vijay-Shanker and Joshi 1988).
//!
//! A format reads its files into a [`Lexicon`]. For each sentence, its words then [`select`] trees,
//! [`factor`] cuts those into binary steps, [`expand`] works out which features each step can have, and [`lower`]
//! writes the result as rules. The rules have exactly one derivation for each derivation tree whose features unify.

mod elementary;
mod lexicon;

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

pub(crate) use elementary::{Draft, Elementary, Kind, Side};
pub(crate) use lexicon::{Anchoring, Entry, Equation, Lexicon, Target, Word};
pub(crate) use skeleton::check_size;

use self::{factor::Mode, lower::Expanded};
use crate::{
    Error, Limits, Numbered, Result,
    limits::Budget,
    rules::{Lexicalised, Lowered, Written},
    text::{Report, Source},
};

/// A tree-adjoining grammar, from any format.
pub(crate) struct Tag(Arc<Lexicon>);

impl Lexicalised for Tag {
    fn words(&self) -> &Numbered<String> {
        &self.0.words
    }

    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered> {
        Ok(Expanded::new(&self.0, tokens, Mode::default(), budget)?.lower())
    }

    fn starts(&self) -> Vec<String> {
        self.0.root_categories().into_iter().flatten().map(|root| self.0.name(root).to_owned()).collect()
    }

    fn relaxed(
        &self,
        tokens: &[String],
        budget: &Budget,
        parses: &mut dyn FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>> {
        self.with_fewer_features(tokens, budget, parses)
    }

    fn automaton(&self) -> Option<Result<Written>> {
        Some(self.to_automaton())
    }
}

impl Tag {
    fn to_automaton(&self) -> Result<Written> {
        let mode = Mode { every_node: true, ..Mode::default() };
        let expanded = Expanded::new(&self.0, None, mode, &Budget::start(&Limits::default()))?;
        Ok(Written { main: automaton::write(&expanded), lexicon: None })
    }

    /// Ends reading. The start is the category `asked` for, else the first `usual` one that roots an initial tree.
    pub fn new(
        mut lexicon: Lexicon,
        asked: Option<&str>,
        usual: &[&str],
        source: &Arc<Source>,
        report: &mut Report,
    ) -> Result<Self> {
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
        Ok(Self(Arc::new(lexicon)))
    }
}
