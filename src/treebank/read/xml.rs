//! Cuts an XML treebank into its sentences, so that only one of them is parsed and held at a time.
//!
//! Tags are only skimmed until one opens a sentence, `<s>` or `<alpino_ds>`. The text from there to its closing tag is
//! then parsed as a document of its own.

use std::ops::Range;

use roxmltree::Document;

use super::{alpino, raw_tree::RawTree, tiger, window::LineWindow, xml_sentence::XmlSentence};
use crate::{
    Error, Result,
    text::{xml_error_message, xml_error_offset},
};

/// Markup that holds no tags, whatever it looks like: how it begins and how it ends.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

#[derive(Default)]
pub(super) struct XmlReader {
    /// How many elements are open around the sentences.
    depth: usize,
    has_sentences: bool,
}

impl XmlReader {
    pub fn next(&mut self, window: &mut LineWindow) -> Result<Option<RawTree>> {
        loop {
            window.release();
            let Some(at) = next_tag(window)? else { return self.end(window) };
            let tag = &window.text()[at.clone()];
            let read = match name(tag) {
                "s" => tiger::raw_tree,
                "alpino_ds" => alpino::raw_tree,
                _ if tag.starts_with("</") => {
                    self.depth = self
                        .depth
                        .checked_sub(1)
                        .ok_or_else(|| window.error(at, "this tag closes nothing"))?;
                    continue;
                }
                // Without this, a sentence whose first tag is damaged would be passed over.
                "graph" | "node" => return Err(window.error(at, "this is in no `<s>` or `<alpino_ds>`")),
                _ => {
                    self.depth += usize::from(!tag.starts_with("<!") && !tag.ends_with("/>"));
                    continue;
                }
            };
            self.has_sentences = true;
            let element = element_from(window, at)?;
            let text = &window.text()[element.clone()];
            let document =
                Document::parse(text).map_err(|error| malformed(window, element.clone(), &error))?;
            let sentence = XmlSentence::new(document.root_element(), window, element.start);
            return read(&sentence).map(Some);
        }
    }

    fn end(&self, window: &LineWindow) -> Result<Option<RawTree>> {
        let end = window.text().trim_end().len();
        if !self.has_sentences {
            Err(window.error(
                end..end,
                "this XML has no sentence: neither TIGER's `<s>` nor Alpino's `<alpino_ds>`",
            ))
        } else if self.depth > 0 {
            Err(window.error(end..end, "the file ends before its last tag; it may be cut short"))
        } else {
            Ok(None)
        }
    }
}

/// Empty for a closing tag.
fn name(tag: &str) -> &str {
    tag["<".len()..].split(|c: char| c.is_whitespace() || c == '/' || c == '>').next().unwrap_or_default()
}

/// The whole element that begins with the tag `start`.
fn element_from(window: &mut LineWindow, start: Range<usize>) -> Result<Range<usize>> {
    let tag = &window.text()[start.clone()];
    if tag.ends_with("/>") {
        return Ok(start);
    }
    let own_name = name(tag).to_owned();
    while let Some(at) = next_tag(window)? {
        let tag = &window.text()[at.clone()];
        if tag.strip_prefix("</").is_some_and(|rest| rest.trim_end_matches('>').trim_end() == own_name) {
            return Ok(start.start..at.end);
        }
        if name(tag) == own_name {
            break;
        }
    }
    Err(window.error(start, format!("this sentence has no `</{own_name}>`")))
}

/// Moves past the next tag, and says where it stands.
fn next_tag(window: &mut LineWindow) -> Result<Option<Range<usize>>> {
    while move_past(window, "<")? {
        let start = window.at - "<".len();
        let opaque = OPAQUE.iter().find(|(opening, _)| window.text()[start..].starts_with(opening));
        let is_closed = match opaque {
            Some((_, closing)) => move_past(window, closing)?,
            None => move_past_tag(window)?,
        };
        if !is_closed {
            return Err(window.error(start..start + 1, "what begins here is never closed"));
        }
        if opaque.is_none() {
            return Ok(Some(start..window.at));
        }
    }
    Ok(None)
}

/// False if the file ends before `mark`, which has no line break.
fn move_past(window: &mut LineWindow, mark: &str) -> Result<bool> {
    loop {
        if let Some(found) =
            window.rest().as_bytes().windows(mark.len()).position(|next| next == mark.as_bytes())
        {
            window.at += found + mark.len();
            return Ok(true);
        }
        window.at = window.text().len();
        if !window.extend()? {
            return Ok(false);
        }
    }
}

/// Moves past the first `>` that is in no attribute's value. False if a `<` or the end of the file comes first.
fn move_past_tag(window: &mut LineWindow) -> Result<bool> {
    let mut open_quote = None;
    // The declarations within a `<!DOCTYPE [...]>` are taken as tags of their own.
    let is_declaration = window.rest().starts_with('!');
    loop {
        for (at, byte) in window.rest().bytes().enumerate() {
            match (open_quote, byte) {
                (None, b'"' | b'\'') => open_quote = Some(byte),
                (Some(quote), _) if quote == byte => open_quote = None,
                (None, b'>' | b'[') if byte == b'>' || is_declaration => {
                    window.at += at + 1;
                    return Ok(true);
                }
                (_, b'<') if !is_declaration => return Ok(false),
                _ => {}
            }
        }
        window.at = window.text().len();
        if !window.extend()? {
            return Ok(false);
        }
    }
}

/// The parser's error about the text of `element`, at its place in the file.
fn malformed(window: &LineWindow, element: Range<usize>, error: &roxmltree::Error) -> Error {
    let at = element.start + xml_error_offset(&window.text()[element], error);
    window.error(at..at, xml_error_message(error))
}
