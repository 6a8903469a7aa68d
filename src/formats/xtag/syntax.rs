//! The syntactic lexicon and its defaults: which trees a lemma selects.
//!
//! ```text
//! <<INDEX>>look<<ENTRY>>look<<POS>>V<<ENTRY>>up<<POS>>PL<<FAMILY>>Tnx0Vplnx1<<FEATURES>>#N1_sing
//! ```

use std::sync::Arc;

use smallvec::SmallVec;

use super::{lisp::spelled, morphology::COMMON_NOUN, templates::Templates, tree_files::TreeFiles};
use crate::{
    Diagnostic, Map, Numbered, Result,
    features::NameId,
    formats::{
        cursor::{Read, fault},
        missing_names::MissingNames,
    },
    tag::{AnchorLemma, Dictionary, Equation, LemmaEntry, Lexicon},
    text::{Files, Place, Report, Source},
};

/// The default for nouns has this template, which suits a name. A common noun goes without it, as in lem, since `a`
/// and `which` cannot adjoin to a noun that is definite already.
const DEFINITE: &str = "#N_definite+";

/// One line, with its fields told apart.
#[derive(Clone, Debug, Default)]
pub(super) struct SyntaxLine<'s> {
    pub index: &'s str,
    /// Lemmas, each with its node's label and subscript.
    pub anchors: SmallVec<[(&'s str, &'s str); 2]>,
    pub trees: &'s str,
    pub families: &'s str,
    pub templates: &'s str,
}

impl<'s> SyntaxLine<'s> {
    fn read(line: &'s str) -> Read<'s, Self> {
        let mut found = Self::default();
        let mut lemma = None;
        let mut rest = line;
        while !rest.is_empty() {
            let Some((key, after)) = rest.strip_prefix("<<").and_then(|rest| split_at_pair(rest, '>')) else {
                return fault(rest, "expected a field, such as `<<ENTRY>>`");
            };
            let after = &after[2..];
            let (value, next) = split_at_pair(after, '<').unwrap_or((after, &after[after.len()..]));
            match (key, lemma.take()) {
                ("POS", Some(lemma)) => found.anchors.push((lemma, value.trim())),
                ("POS", None) => return fault(key, "`<<POS>>` needs an `<<ENTRY>>` before it"),
                (_, Some(_)) => {
                    return fault(key, "expected the `<<POS>>` of the `<<ENTRY>>` before this");
                }
                ("INDEX", _) => found.index = value,
                ("ENTRY", _) => lemma = Some(value.trim()),
                ("TREES", _) => found.trees = value,
                ("FAMILY", _) => found.families = value,
                ("FEATURES", _) => found.templates = value,
                ("EXAMPLES", _) => {}
                _ => {
                    return fault(
                        key,
                        "the fields are INDEX, ENTRY, POS, TREES, FAMILY, FEATURES and EXAMPLES",
                    );
                }
            }
            rest = next;
        }
        if lemma.is_some() || found.anchors.is_empty() || found.trees.is_empty() && found.families.is_empty()
        {
            return fault(
                line,
                "an entry needs `<<ENTRY>>` with its `<<POS>>`, and `<<TREES>>` or `<<FAMILY>>`",
            );
        }
        Ok(found)
    }
}

/// Splits before the first two `mark`s in a row. Of three, the first belongs to the text before them if they are `<`.
fn split_at_pair(text: &str, mark: char) -> Option<(&str, &str)> {
    let is_pair = |bytes: &[u8]| bytes[0] == mark as u8 && bytes[1] == mark as u8;
    let at = text.as_bytes().windows(2).position(is_pair)?;
    let extra = if mark == '<' { text[at + 2..].bytes().take_while(|&byte| byte == b'<').count() } else { 0 };
    Some(text.split_at(at + extra))
}

/// The trees and the families that a line lists, and the nodes that it anchors.
type FamilyKey<'s> = (&'s str, &'s str, SmallVec<[NameId; 2]>);

pub(super) struct Syntax<'r, 's> {
    pub lexicon: &'r mut Lexicon,
    pub templates: &'r Templates<'r>,
    pub tree_files: &'r mut TreeFiles,
    pub files: &'r mut Files,
    pub report: &'r mut Report,
    pub known: KnownFields<'s>,
}

/// Thousands of lines have the same few fields, so each is worked out once.
#[derive(Default)]
pub(super) struct KnownFields<'s> {
    /// The category and the node that a POS stands for.
    nodes: Map<&'s str, (NameId, NameId)>,
    families: Map<FamilyKey<'s>, usize>,
    /// None if the templates clash.
    equations: Map<&'s str, Option<Arc<Equation>>>,
    missing_trees: MissingNames,
    missing_templates: MissingNames,
    /// The lemmas that are the INDEX of an entry, each with the category that it has there.
    indexed: Numbered<(usize, NameId)>,
}

impl<'s> Syntax<'_, 's> {
    pub fn read_entries(&mut self, source: &'s Arc<Source>, dictionary: &mut Dictionary) -> Result<()> {
        self.each_line(source, |syntax, line, place| {
            let (entry, is_usable) = syntax.entry(line, place)?;
            for (anchor, &(lemma, _)) in entry.anchors.iter().zip(&line.anchors) {
                dictionary.by_lemma.entry(anchor.lemma).or_default();
                if lemma == line.index {
                    syntax.known.indexed.insert((anchor.lemma, anchor.category));
                }
            }
            if is_usable {
                dictionary.by_lemma.entry(entry.anchors[0].lemma).or_default().push(dictionary.entries.len());
                dictionary.entries.push(entry);
            }
            Ok(())
        })
    }

    pub fn read_defaults(&mut self, source: &'s Arc<Source>, dictionary: &mut Dictionary) -> Result<()> {
        self.each_line(source, |syntax, line, place| syntax.add_default(line, place, dictionary))
    }

    pub fn add_default(
        &mut self,
        line: &SyntaxLine<'s>,
        place: Place,
        dictionary: &mut Dictionary,
    ) -> Result<()> {
        if line.anchors.len() > 1 {
            self.report.warning(place, "a default with several anchors is not used");
        } else if let (entry, true) = self.entry(line, place)? {
            if line.anchors[0].1 == COMMON_NOUN {
                let templates = line.templates.split_whitespace().filter(|&name| name != DEFINITE);
                let equation = self.templates.equation(templates, self.lexicon).map(Arc::new);
                dictionary.common_noun_defaults.push(LemmaEntry { equation, ..entry.clone() });
            }
            dictionary.defaults.push(entry);
        }
        Ok(())
    }

    fn each_line(
        &mut self,
        source: &'s Arc<Source>,
        mut take: impl FnMut(&mut Self, &SyntaxLine<'s>, Place) -> Result<()>,
    ) -> Result<()> {
        for text in
            source.text().lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'))
        {
            match SyntaxLine::read(text) {
                Ok(line) => take(self, &line, source.place(text))?,
                Err(fault) => self.report.add(fault.into_error(source)),
            }
        }
        Ok(())
    }

    /// The line's entry, and whether it can select anything.
    fn entry(&mut self, line: &SyntaxLine<'s>, place: Place) -> Result<(LemmaEntry, bool)> {
        let anchors: SmallVec<_> =
            line.anchors.iter().map(|&(lemma, node)| self.anchor(lemma, node)).collect();
        let family =
            self.family(line, anchors.iter().map(|anchor: &AnchorLemma| anchor.node).collect(), &place)?;
        let equation = self.equation(line.templates, &place);
        // An anchor without a word would let a tree go anywhere, any number of times.
        let has_empty_anchor = line.anchors.iter().any(|(lemma, _)| lemma.is_empty() || is_epsilon(lemma));
        let is_usable = equation.is_some() && !has_empty_anchor;
        Ok((LemmaEntry { anchors, family, equation, place }, is_usable))
    }

    /// The POS `D1` is the node `D_1`, of category `D`.
    fn anchor(&mut self, lemma: &str, pos: &'s str) -> AnchorLemma {
        let (category, node) = *self.known.nodes.entry(pos).or_insert_with(|| {
            let (label, subscript) = pos.split_at(pos.trim_end_matches(|c: char| c.is_ascii_digit()).len());
            let node = if subscript.is_empty() { label.to_owned() } else { format!("{label}_{subscript}") };
            (self.lexicon.add_name(label), self.lexicon.add_name(&node))
        });
        let lemma =
            self.lexicon.add_word(lemma).or_else(|| self.lexicon.add_word("ε")).expect("it is not empty");
        AnchorLemma { lemma, category, node }
    }

    /// The line's trees whose anchors are just these `nodes`.
    fn family(
        &mut self,
        line: &SyntaxLine<'s>,
        nodes: SmallVec<[NameId; 2]>,
        place: &Place,
    ) -> Result<usize> {
        let key = (line.trees, line.families, nodes);
        if let Some(&family) = self.known.families.get(&key) {
            return Ok(family);
        }
        let mut trees = Numbered::default();
        for name in line.trees.split_whitespace().map(spelled) {
            match self.tree_files.tree(&name) {
                Some(tree) => _ = trees.insert(tree),
                None => self.known.missing_trees.add(&name, || place.clone()),
            }
        }
        for name in line.families.split_whitespace() {
            match self.tree_files.family(name, self.lexicon, self.files, self.report)? {
                Some(family) => trees.extend(&self.lexicon.families[family]),
                None => self.known.missing_trees.add(name, || place.clone()),
            }
        }
        let fits = |&tree: &usize| {
            let tree = &self.lexicon.trees[tree];
            let has =
                |&node: &NameId| tree.anchors.iter().any(|&anchor| tree.nodes[anchor].name == Some(node));
            tree.anchors.len() == key.2.len() && key.2.iter().all(has)
        };
        let fitting: Vec<usize> = trees.iter().copied().filter(fits).collect();
        if fitting.is_empty() && !trees.is_empty() {
            let message = "none of this entry's trees has just the anchors that its POS fields name";
            self.lexicon.remarks.push(Diagnostic::warning(place.clone(), message));
        }
        let family = self.lexicon.add_family(fitting);
        self.known.families.insert(key, family);
        Ok(family)
    }

    fn equation(&mut self, templates: &'s str, place: &Place) -> Option<Arc<Equation>> {
        let equation = self.known.equations.entry(templates).or_insert_with(|| {
            for name in templates
                .split_whitespace()
                .filter(|name| !name.starts_with('#') || !self.templates.has(name))
            {
                self.known.missing_templates.add(name, || place.clone());
            }
            let equation = self.templates.equation(templates.split_whitespace(), self.lexicon);
            if equation.is_none() {
                let message = "this entry's templates contradict each other, so it selects nothing";
                self.lexicon.remarks.push(Diagnostic::warning(place.clone(), message));
            }
            equation.map(Arc::new)
        });
        equation.clone()
    }

    /// Warns of the names that have meant nothing so far.
    pub fn warn_of_missing_names(&mut self) {
        let trees = std::mem::take(&mut self.known.missing_trees);
        let templates = std::mem::take(&mut self.known.missing_templates);
        let warnings = [
            trees.warning("some entries name trees or families that the grammar does not have"),
            templates.warning("some entries name templates that do not exist, and go without them"),
        ];
        warnings.into_iter().flatten().for_each(|warning| self.report.add(warning));
    }

    /// The lemmas that are the INDEX of an entry, each with the category that it has there.
    pub fn into_indexed(self) -> Numbered<(usize, NameId)> {
        self.known.indexed
    }
}

/// `ε`, perhaps with a subscript.
fn is_epsilon(lemma: &str) -> bool {
    lemma.strip_prefix(['\x06', 'ε']).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
}
