//! XML that stays inside its file: no external entity or DTD is ever read, and entities cannot expand without bound.

use std::sync::Arc;

use roxmltree::{Document, Error, ParsingOptions};

use crate::{
    Diagnostic,
    text::{Place, Report, Source, below_title, xml_error_message, xml_error_offset},
};

pub(super) type Element<'d> = roxmltree::Node<'d, 'd>;

/// Bytes that the entities of one file may expand to. This stops the "billion laughs" of nested entities.
const MAX_EXPANDED_BYTES: usize = 64 << 20;
/// References that roxmltree follows within one entity, and the entity itself.
const MAX_NESTED_REFERENCES: usize = 256;

/// One file, and the report on it.
pub(super) struct Xml<'d> {
    source: &'d Arc<Source>,
    report: &'d mut Report,
    /// While a tree is being read, its errors. They need not stop the rest of the grammar.
    pub faults: Option<Vec<(Place, String)>>,
}

/// The text without the title and the blank lines that XML forbids before its declaration.
fn body(source: &Source) -> &str {
    below_title(source.text()).trim_start()
}

pub(super) fn parse(source: &Arc<Source>) -> Result<Document<'_>, Diagnostic> {
    let text = body(source);
    if let Some(at) = text.find("<!ENTITY")
        && expansion_bound(text) > MAX_EXPANDED_BYTES
    {
        let message = format!(
            "this file's entities may expand to more than the limit of {} MiB",
            MAX_EXPANDED_BYTES >> 20
        );
        return Err(Diagnostic::error(source.place(&text[at..at + "<!ENTITY".len()]), message));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let message = match &error {
            Error::UnknownEntityReference(name, _) => {
                format!("the entity `{name}` has no text in this file, and external entities are never read")
            }
            Error::EntityReferenceLoop(_) => {
                "this entity refers to itself, or expands beyond the limit".to_owned()
            }
            _ => xml_error_message(&error),
        };
        Diagnostic::error(source.place(&text[offset(text, &error)..][..0]), message)
    })
}

fn offset(text: &str, error: &Error) -> usize {
    if matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream) {
        return text.trim_end().len();
    }
    xml_error_offset(text, error)
}

/// At least the work of expanding every entity reference. Whatever looks like a declaration counts, even in a comment.
fn expansion_bound(text: &str) -> usize {
    let positions = |mark: char| text.match_indices(mark).map(|(at, _)| at).collect::<Vec<_>>();
    let after = |positions: &[usize], at: usize| {
        positions.get(positions.partition_point(|&other| other <= at)).copied()
    };
    let quotes = [positions('"'), positions('\'')];
    let references = positions('&');
    let mut declarations = 0;
    let mut longest = 0;
    let mut nested = 1;
    for (at, _) in text.match_indices("<!ENTITY") {
        let opened =
            quotes.iter().filter_map(|quotes| Some((after(quotes, at)?, quotes))).min_by_key(|&(at, _)| at);
        let Some((start, quotes)) = opened else { break };
        let end = after(quotes, start).unwrap_or(start);
        declarations += 1;
        longest = longest.max(end - start);
        if after(&references, start).is_some_and(|reference| reference < end) {
            nested = MAX_NESTED_REFERENCES;
        }
    }
    references.len().saturating_mul(nested).saturating_mul(longest + declarations)
}

pub(super) fn name<'d>(element: Element<'d>) -> &'d str {
    element.tag_name().name()
}

pub(super) fn children(element: Element<'_>) -> impl DoubleEndedIterator<Item = Element<'_>> {
    element.children().filter(Element::is_element)
}

pub(super) fn text(element: Element) -> String {
    let text: String = element.children().filter(Element::is_text).filter_map(|child| child.text()).collect();
    text.trim().to_owned()
}

impl<'d> Xml<'d> {
    pub fn new(source: &'d Arc<Source>, report: &'d mut Report) -> Self {
        Self { source, report, faults: None }
    }

    /// Where `<name` stands.
    pub fn place(&self, element: Element) -> Place {
        let text = body(self.source);
        let start = element.range().start;
        let opening = text.get(start..start + 1 + name(element).len());
        self.source.place(opening.unwrap_or(&text[..0]))
    }

    pub fn error(&mut self, element: Element, message: impl Into<String>) {
        let place = self.place(element);
        match &mut self.faults {
            Some(faults) => faults.push((place, message.into())),
            None => self.report.error(place, message),
        }
    }

    pub fn warning(&mut self, element: Element, message: impl Into<String>) {
        self.report.warning(self.place(element), message);
    }

    pub fn add(&mut self, warning: Option<Diagnostic>) {
        warning.into_iter().for_each(|warning| self.report.add(warning));
    }

    pub fn attribute<'e>(&mut self, element: Element<'e>, attribute: &str) -> Option<&'e str> {
        let value = element.attribute(attribute);
        if value.is_none() {
            self.error(element, format!("`<{}>` needs the attribute `{attribute}`", name(element)));
        }
        value
    }

    /// The children with one of the `known` names. Any other is refused.
    pub fn children<'e>(&mut self, element: Element<'e>, known: &[&str]) -> Vec<Element<'e>> {
        let (found, others): (Vec<_>, Vec<_>) =
            children(element).partition(|&child| known.contains(&name(child)));
        for other in others {
            let other_name = name(other);
            let parent = name(element);
            let expected = known.join(">`, `<");
            self.error(
                other,
                format!("`<{other_name}>` is not supported in `<{parent}>`; expected `<{expected}>`"),
            );
        }
        found
    }

    /// The one element called `wanted`, if there is one. A second is an error.
    pub fn single<'e>(&mut self, elements: &[Element<'e>], wanted: &str) -> Option<Element<'e>> {
        let mut found = elements.iter().copied().filter(|&element| name(element) == wanted);
        let first = found.next();
        found.for_each(|other| self.error(other, format!("expected only one `<{wanted}>` here")));
        first
    }

    /// The `<fs>` that is all an element may hold.
    pub fn structure<'e>(&mut self, holder: Element<'e>) -> Option<Element<'e>> {
        let children = self.children(holder, &["fs"]);
        self.single(&children, "fs")
    }
}
