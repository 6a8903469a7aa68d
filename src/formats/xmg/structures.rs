//! XMG's feature structures: `<fs>`, `<f>`, `<sym>` and `<vAlt>`.
//!
//! ```text
//! <fs coref="@A">                                           @A is a record, in which
//!   <f name="num"><sym varname="@N"/></f>                   num is the variable @N
//!   <f name="case"><vAlt>                                   and case is nom or acc
//!     <sym value="nom"/><sym value="acc"/></vAlt></f>
//! </fs>
//! ```
//!
//! A structure starts as the variable that its `coref` names, and is unified with its features once those are read. So
//! all that have one name within a scope, such as an entry, are one value, in whatever order they come.

use super::xml::{self, Element, Xml};
use crate::{
    Map, OrderedMap,
    features::{FeatureGraph, NameId, Value},
    formats::messages::spaced_word,
    tag::{Lexicon, Word},
    text::{Place, normalize},
};

/// The features of one `<fs>`, with their values not yet read.
pub(super) type UnreadFeatures<'d> = OrderedMap<&'d str, Element<'d>>;

/// Reads one of the three files into the lexicon.
pub(super) struct XmgReader<'d> {
    pub xml: Xml<'d>,
    pub lexicon: &'d mut Lexicon,
    /// The first semantics or frame that was skipped.
    pub semantics: &'d mut Option<Place>,
    pub graph: FeatureGraph,
    /// Variables and `coref`s, which are one kind of name.
    variables: Map<&'d str, Value>,
    /// Structures that are still to be read, so that nesting needs no recursion.
    unread: Vec<(Element<'d>, Value)>,
}

impl<'d> XmgReader<'d> {
    pub fn new(xml: Xml<'d>, lexicon: &'d mut Lexicon, semantics: &'d mut Option<Place>) -> Self {
        Self {
            xml,
            lexicon,
            semantics,
            graph: FeatureGraph::default(),
            variables: Map::default(),
            unread: Vec::new(),
        }
    }

    /// Forgets every value and variable.
    pub fn new_scope(&mut self) {
        self.graph.clear();
        self.variables = Map::default();
    }

    /// Character references such as `&#769;` are not seen by the decoder, so a word is normalised again.
    pub fn add_word(&mut self, element: Element, word: &str) -> Word {
        let word = normalize(word.to_owned()).replace('\n', " ");
        if word.contains(char::is_whitespace) {
            self.xml.warning(element, spaced_word(&word));
        }
        self.lexicon.add_word(&word)
    }

    pub fn ignore_semantics(&mut self, element: Element) {
        if self.semantics.is_none() && xml::children(element).next().is_some() {
            *self.semantics = Some(self.xml.place(element));
        }
    }

    pub fn fields(&mut self, structure: Element<'d>) -> UnreadFeatures<'d> {
        let mut fields = UnreadFeatures::default();
        for feature in self.xml.children(structure, &["f", "ctype"]) {
            if xml::name(feature) == "ctype" {
                self.ignore_semantics(feature);
                continue;
            }
            let Some(name) = self.xml.attribute(feature, "name") else { continue };
            match self.xml.children(feature, &["sym", "vAlt", "fs"])[..] {
                [_] if fields.contains_key(name) => {
                    self.xml.warning(feature, format!("`{name}` is given twice; the first value holds"));
                }
                [value] => drop(fields.insert(name, value)),
                [] if xml::children(feature).next().is_some() => {}
                _ => self
                    .xml
                    .error(feature, format!("`{name}` needs one value: a `<sym>`, a `<vAlt>` or an `<fs>`")),
            }
        }
        fields
    }

    /// Reads a `<sym>`, a `<vAlt>` or an `<fs>`, with all that is in it.
    pub fn value(&mut self, element: Element<'d>) -> Value {
        let value = self.shallow(element);
        while let Some((structure, value)) = self.unread.pop() {
            let fields = self.fields(structure);
            // An empty structure is only its `coref`, and one with a type is a frame.
            if !fields.is_empty() && !is_frame(structure) {
                let arcs: Vec<(NameId, Value)> = fields
                    .iter()
                    .map(|(name, &value)| (self.lexicon.add_name(name), self.shallow(value)))
                    .collect();
                let record = self.graph.record(arcs);
                self.equate(structure, value, record);
            }
        }
        value
    }

    fn shallow(&mut self, element: Element<'d>) -> Value {
        if xml::name(element) == "sym" {
            return self.symbol(element);
        }
        let value = self.variable(element.attribute("coref"));
        if xml::name(element) != "vAlt" {
            self.unread.push((element, value));
            return value;
        }
        let mut atoms = Vec::new();
        for symbol in self.xml.children(element, &["sym"]) {
            match self.symbol(symbol) {
                Value::Atom(atom) => atoms.push(atom),
                Value::Cell(_) => {
                    self.xml.error(symbol, "a variable is not supported in `<vAlt>`; use its `coref`")
                }
            }
        }
        match self.graph.one_of(atoms) {
            Some(choice) => self.equate(element, value, choice),
            // XMG writes a shared choice once, and after that only its `coref`.
            None if element.attribute("coref").is_some_and(|name| !name.is_empty()) => {}
            None => {
                self.xml.error(element, "`<vAlt>` needs at least one value, or the `coref` of one that has")
            }
        }
        value
    }

    fn symbol(&mut self, symbol: Element<'d>) -> Value {
        if let Some(atom) = symbol.attribute("value") {
            return Value::Atom(self.lexicon.add_name(atom));
        }
        if !symbol.has_attribute("varname") {
            self.xml.error(symbol, "`<sym>` needs the attribute `value` or `varname`");
        }
        self.variable(symbol.attribute("varname"))
    }

    fn variable(&mut self, name: Option<&'d str>) -> Value {
        match name.filter(|name| !name.is_empty()) {
            Some(name) => *self.variables.entry(name).or_insert_with(|| self.graph.variable()),
            None => self.graph.variable(),
        }
    }

    pub fn equate(&mut self, element: Element, a: Value, b: Value) {
        if self.graph.unify(a, b).is_err() {
            self.xml.error(element, "this value clashes with another that has the same `coref` or variable");
        }
    }

    /// The `<fs>` in `holder` as a side with variables of its own, by its number among the lexicon's structures.
    pub fn side_in(&mut self, holder: Element<'d>, with_category: bool) -> usize {
        let structure = self.xml.structure(holder);
        self.side(structure, with_category)
    }

    /// As [`Self::side_in`], for an element that holds the features themselves.
    pub fn side(&mut self, structure: Option<Element<'d>>, with_category: bool) -> usize {
        self.new_scope();
        let features = structure.map(|structure| self.value(structure));
        let name = self.lexicon.add_name("cat");
        let category = features.filter(|_| with_category).and_then(|features| self.graph.get(features, name));
        let side = self.graph.side(category, features);
        self.lexicon.add_structure(self.graph.freeze(&[side]))
    }
}

fn is_frame(structure: Element) -> bool {
    xml::children(structure).any(|child| xml::name(child) == "ctype" && xml::children(child).next().is_some())
}
