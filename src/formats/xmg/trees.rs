//! The grammar file: entries and their trees.
//!
//! XMG gives a node one structure, with `top` and `bot` among its features. A TAG node has two sides, so the other
//! features go to each side that lacks them, and `cat` becomes the category:
//!
//! ```text
//! written     cat=np, num=sg, bot=[num=pl]
//! top         np [num=sg]
//! bottom      np [num=pl]
//! ```
//!
//! The node's `type` gives its kind. A leaf without one is a substitution site.

use super::{
    structures::{UnreadFeatures, XmgReader},
    xml::{self, Element},
};
use crate::{
    OrderedMap,
    features::{NameId, Value},
    tag::{ElementaryDraft, NodeKind, Word},
};

/// The trees of each family.
pub(super) type Families = OrderedMap<String, Vec<usize>>;

impl<'d> XmgReader<'d> {
    pub fn trees(&mut self, root: Element<'d>) -> Families {
        let mut families = Families::default();
        if let Some(list) = xml::children(root).find(|&child| matches!(xml::name(child), "lemmas" | "morphs"))
        {
            let name = xml::name(list);
            self.xml.error(
                list,
                format!("this file has no trees; give it with the option `{name}`, beside the grammar"),
            );
            return families;
        }
        for element in self.xml.children(root, &["entry", "mcset"]) {
            let entries = if xml::name(element) == "mcset" {
                self.xml.children(element, &["entry"])
            } else {
                vec![element]
            };
            let [entry] = entries[..] else {
                self.xml
                    .error(element, "an `<mcset>` of several trees (multi-component TAG) is not supported");
                continue;
            };
            if let Some((family, tree)) = self.entry(entry) {
                families.entry(family).or_default().push(tree);
            }
        }
        families
    }

    /// Gives the family and the number of the entry's tree.
    fn entry(&mut self, entry: Element<'d>) -> Option<(String, usize)> {
        self.new_scope();
        let parts = self.xml.children(entry, &["family", "trace", "tree", "interface", "semantics", "frame"]);
        for &part in parts.iter().filter(|&&part| is_semantics(part)) {
            self.ignore_semantics(part);
        }
        let mut trees = parts.iter().copied().filter(|&part| xml::name(part) == "tree");
        let tree = trees.next();
        if let Some(second) = trees.next() {
            self.xml.warning(second, "only an entry's first `<tree>` is used, as in TuLiPA");
        }
        let nodes = tree.map(|tree| self.xml.children(tree, &["node"])).unwrap_or_default();
        let Some(root) = self.xml.single(&nodes, "node") else {
            // XMG also writes out the classes that describe only a frame.
            if !parts.iter().any(|&part| is_semantics(part) && xml::children(part).next().is_some()) {
                self.xml.warning(entry, "this entry has no tree, so it is never used");
            }
            return None;
        };
        self.xml.faults = Some(Vec::new());
        let draft = self.nodes(root);
        let interface = self.xml.single(&parts, "interface").and_then(|holder| self.xml.structure(holder));
        let interface = interface.map(|structure| self.value(structure));
        let name = tree.and_then(|tree| tree.attribute("id")).or(entry.attribute("name")).unwrap_or("_");
        let number = draft.finish(name, interface, &mut self.graph, self.lexicon);
        let mut faults = self.xml.faults.take().unwrap_or_default();
        let tree = &self.lexicon.trees[number];
        if let Some(&second) = tree.anchors.get(1) {
            let message = "a second anchor is not supported; make it a `coanchor`";
            faults.push((tree.nodes[second].place.clone(), message.to_owned()));
        }
        self.lexicon.faults.extend(faults.into_iter().map(|(place, message)| (number, place, message)));
        Some((self.xml.single(&parts, "family").map(xml::text).unwrap_or_default(), number))
    }

    fn nodes(&mut self, root: Element<'d>) -> ElementaryDraft {
        let mut draft = ElementaryDraft::default();
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(element) = next else {
                draft.close();
                continue;
            };
            let mut children = self.xml.children(element, &["narg", "node"]);
            let structure = self.xml.single(&children, "narg").and_then(|holder| self.xml.structure(holder));
            let fields = structure.map(|structure| self.fields(structure)).unwrap_or_default();
            children.retain(|&child| xml::name(child) == "node");
            // As in TuLiPA, the word takes the place of whatever is below an anchor.
            if matches!(element.attribute("type"), Some("anchor" | "nadjanc")) {
                children.clear();
            }
            self.node(element, &fields, children.is_empty(), &mut draft);
            pending.push(None);
            pending.extend(children.into_iter().rev().map(Some));
        }
        draft
    }

    fn node(
        &mut self,
        element: Element<'d>,
        fields: &UnreadFeatures<'d>,
        is_leaf: bool,
        draft: &mut ElementaryDraft,
    ) {
        let mark = element.attribute("type").unwrap_or_default();
        let kind = match mark {
            "" | "std" | "nadj" | "subst" | "coanchor" | "nadjcoanc" if !is_leaf => NodeKind::Inner,
            // TuLiPA substitutes at any leaf that is not marked as something else.
            "" | "std" | "nadj" | "subst" => NodeKind::Substitution,
            "anchor" | "nadjanc" => NodeKind::Anchor,
            "coanchor" | "nadjcoanc" => NodeKind::CoAnchor(self.word(fields)),
            "lex" => NodeKind::Word(self.word(fields)),
            "foot" => NodeKind::Foot,
            _ => {
                let known = "std, nadj, subst, foot, anchor, nadjanc, coanchor, nadjcoanc or lex";
                self.xml.error(element, format!("the node type `{mark}` is not supported; expected {known}"));
                NodeKind::Inner
            }
        };
        let sides = self.sides(fields);
        let node = draft.open(kind, sides, self.xml.place(element));
        node.adjoinable &= !mark.starts_with("nadj");
        node.name = element.attribute("name").map(|name| self.lexicon.add_name(name));
    }

    /// The word that a leaf spells out: its `lex`, else its `cat`, else the empty word.
    fn word(&mut self, fields: &UnreadFeatures<'d>) -> Word {
        let Some(&value) = fields.get("lex").or(fields.get("cat")) else {
            if let Some(&phon) = fields.get("phon").filter(|phon| phon.attribute("value") != Some("e")) {
                self.xml.warning(
                    phon,
                    "TuLiPA takes a word from `lex` or `cat`, not `phon`, so this leaf is empty",
                );
            }
            return None;
        };
        let mut choices = xml::children(value);
        let first = if xml::name(value) == "vAlt" { choices.next()? } else { value };
        let word = first.attribute("value");
        if word.is_none() {
            self.xml.warning(value, "this word is not a constant, so the leaf is empty, as in TuLiPA");
        } else if choices.next().is_some() {
            self.xml.warning(value, "only the first of these words is used, as in TuLiPA");
        }
        self.add_word(value, word?)
    }

    /// A feature outside `top` and `bot` belongs to each of them that does not have it.
    fn sides(&mut self, fields: &UnreadFeatures<'d>) -> [Value; 2] {
        let outside = fields.iter().filter(|&(&name, _)| name != "top" && name != "bot");
        let mut common: Vec<(NameId, Value)> =
            outside.map(|(name, &value)| (self.lexicon.add_name(name), self.value(value))).collect();
        let cat = self.lexicon.add_name("cat");
        let category = common.iter().position(|&(name, _)| name == cat).map(|at| common.swap_remove(at).1);
        let written =
            ["top", "bot"].map(|side| fields.get(side).map(|&element| (element, self.value(element))));
        let own = written.map(|side| side.and_then(|(_, features)| self.graph.get(features, cat)));
        let category = category.or(own[0]).or(own[1]).unwrap_or_else(|| self.graph.variable());
        // The top, and then the bottom.
        [0, 1].map(|side| {
            let features = written[side].map(|(_, features)| features);
            let lacks =
                |&(name, _): &(NameId, Value)| features.and_then(|own| self.graph.get(own, name)).is_none();
            let lacking: Vec<(NameId, Value)> = common.iter().copied().filter(lacks).collect();
            let added = (!lacking.is_empty()).then(|| self.graph.record(lacking));
            if let (Some((element, features)), Some(added)) = (written[side], added) {
                self.equate(element, features, added);
            }
            self.graph.side(Some(own[side].unwrap_or(category)), features.or(added))
        })
    }
}

fn is_semantics(part: Element) -> bool {
    matches!(xml::name(part), "semantics" | "frame")
}
