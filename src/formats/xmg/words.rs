//! The lemma and morph files: a morph gives a word its lemmas, and a lemma gives it families of trees.
//!
//! ```text
//! morph    sleeps     has the lemma (sleep, v), with num=sg
//! lemma    sleep, v   anchors the family n0V
//! entry    sleeps     selects n0V; its anchor has the category v on both sides, and num=sg at the bottom
//! ```
//!
//! The two files are multiplied out, into an entry for each form and each anchor of its lemma. An anchor's filters,
//! equations and co-anchors go into each of those entries.

use super::{
    structures::XmgReader,
    xml::{self, Element},
};
use crate::{
    Map, Numbered, Result,
    features::Value,
    formats::missing_names::MissingNames,
    limits::check_feature_growth,
    tag::{Anchoring, Equation, EquationTarget, LexicalEntry, NodeSide},
};

/// The families that each lemma anchors, by its name and category.
pub(super) type Lemmas = Map<(String, String), Vec<(usize, Anchoring)>>;

impl<'d> XmgReader<'d> {
    /// The `<item>`s of `<mcgrammar><items>`.
    fn items(&mut self, root: Element<'d>, item: &str) -> Vec<Element<'d>> {
        let list = format!("{item}s");
        let is_list = |&element: &Element| xml::name(element) == list;
        let lists: Vec<Element> = xml::children(root).chain([root]).filter(is_list).collect();
        if lists.is_empty() {
            self.xml.error(root, format!("expected `<{list}>` in the file given with the option `{list}`"));
        }
        lists.into_iter().flat_map(|list| self.xml.children(list, &[item])).collect()
    }

    fn lemma_key(&mut self, element: Element) -> Option<(String, String)> {
        let name = self.xml.attribute(element, "name");
        let category = self.xml.attribute(element, "cat");
        Some((name?.to_owned(), category?.to_owned()))
    }

    /// `families` numbers the names of the lexicon's families.
    pub fn lemmas(&mut self, root: Element<'d>, families: &Numbered<String>) -> Lemmas {
        let mut lemmas = Lemmas::default();
        let mut missing = MissingNames::default();
        for lemma in self.items(root, "lemma") {
            let Some(key) = self.lemma_key(lemma) else { continue };
            let mut anchors = Vec::new();
            for anchor in self.xml.children(lemma, &["anchor"]) {
                let Some(name) = self.xml.attribute(anchor, "tree_id").map(family_name) else { continue };
                let anchoring = self.anchoring(anchor, &key.1);
                match families.get_index_of(name) {
                    Some(family) => anchors.push((family, anchoring)),
                    None => missing.add(name, || self.xml.place(anchor)),
                }
            }
            lemmas.entry(key).or_default().extend(anchors);
        }
        self.xml.add(missing.warning("some lemmas name families that the grammar does not have"));
        lemmas
    }

    fn anchoring(&mut self, anchor: Element<'d>, category: &str) -> Anchoring {
        self.new_scope();
        let side = self.graph.side(Some(Value::Atom(self.lexicon.add_name(category))), None);
        let has_category = self.lexicon.add_structure(self.graph.freeze(&[side]));
        let equations = [NodeSide::Top, NodeSide::Bottom]
            .map(|side| Equation::on(EquationTarget::Anchor(side), has_category))
            .into();
        let mut anchoring = Anchoring { equations, co_anchors: Vec::new() };
        for element in self.xml.children(anchor, &["filter", "equation", "coanchor", "sem"]) {
            match xml::name(element) {
                "filter" => anchoring
                    .equations
                    .push(Equation::on(EquationTarget::Interface, self.side_in(element, false))),
                "equation" => anchoring.equations.extend(self.equation(element)),
                "coanchor" => self.co_anchor(element, &mut anchoring),
                _ => self.semantic_arguments(element, &mut anchoring),
            }
        }
        anchoring
    }

    /// The meaning is ignored, but its arguments are unified with the interface, which may share them with any node.
    fn semantic_arguments(&mut self, semantics: Element<'d>, anchoring: &mut Anchoring) {
        self.ignore_semantics(semantics);
        let named = |parent, name| xml::children(parent).filter(move |&child| xml::name(child) == name);
        for arguments in named(semantics, "semclass").flat_map(|class| named(class, "args")) {
            let structure = named(arguments, "fs").next().unwrap_or(arguments);
            anchoring
                .equations
                .push(Equation::on(EquationTarget::Interface, self.side(Some(structure), false)));
        }
    }

    fn equation(&mut self, equation: Element<'d>) -> Option<Equation> {
        let node = self.xml.attribute(equation, "node_id");
        let side = match self.xml.attribute(equation, "type")? {
            "top" => NodeSide::Top,
            "bot" => NodeSide::Bottom,
            other => {
                self.xml.error(
                    equation,
                    format!("the equation type `{other}` is not supported; expected top or bot"),
                );
                return None;
            }
        };
        let target = EquationTarget::Named(self.lexicon.add_name(node?), side);
        Some(Equation::on(target, self.side_in(equation, true)))
    }

    fn co_anchor(&mut self, element: Element<'d>, anchoring: &mut Anchoring) {
        let Some(node) = self.xml.attribute(element, "node_id") else { return };
        let words = self.xml.children(element, &["lex"]);
        let Some(&first) = words.first() else {
            return self.xml.error(element, "`<coanchor>` needs a `<lex>`");
        };
        if let Some(&second) = words.get(1) {
            let hint = "give each word an `<anchor>` of its own";
            self.xml
                .warning(second, format!("only a co-anchor's first `<lex>` is used, as in TuLiPA; {hint}"));
        }
        anchoring.co_anchors.push((self.lexicon.add_name(node), self.add_word(first, &xml::text(first))));
    }

    pub fn morphs(&mut self, root: Element<'d>, lemmas: &Lemmas) -> Result<()> {
        let mut missing = MissingNames::default();
        for morph in self.items(root, "morph") {
            let Some(word) = self.xml.attribute(morph, "lex") else { continue };
            let Some(word) = self.add_word(morph, word) else {
                self.xml.warning(morph, "an empty word is in no sentence, so this morph is never used");
                continue;
            };
            for reference in self.xml.children(morph, &["lemmaref"]) {
                let Some(key) = self.lemma_key(reference) else { continue };
                match lemmas.get(&key) {
                    Some(anchors) => self.add_entries(word, reference, anchors)?,
                    None => {
                        let (name, category) = key;
                        missing.add_described(format!("`{name}` ({category})"), || self.xml.place(reference));
                    }
                }
            }
        }
        self.xml.add(missing.warning("some morphs name lemmas that the lemma file does not have"));
        Ok(())
    }

    fn add_entries(
        &mut self,
        word: usize,
        reference: Element<'d>,
        anchors: &[(usize, Anchoring)],
    ) -> Result<()> {
        let inflection =
            Equation::on(EquationTarget::Anchor(NodeSide::Bottom), self.side_in(reference, true));
        for (family, mut anchoring) in anchors.iter().cloned() {
            anchoring.equations.push(inflection.clone());
            let anchoring = self.lexicon.add_anchoring(anchoring);
            let place = self.xml.place(reference);
            self.lexicon.add_entry(Some(word), LexicalEntry { word: Some(word), family, anchoring, place });
        }
        // Each form of a lemma has an entry for each of its anchors, so small files can make very many.
        check_feature_growth(0, self.lexicon.bytes())
    }
}

/// `NAME` from `family[@name=NAME]`, or from `NAME` alone.
fn family_name(tree_id: &str) -> &str {
    tree_id.split_once("name=").map_or(tree_id, |(_, name)| name.trim_matches([']', '\'', '"', ' ']))
}
