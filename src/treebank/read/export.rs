//! NEGRA's export format, versions 3 and 4. Version 4 has a lemma after each word.
//!
//! ```text
//! #BOS 1
//! is    V   --  HD  500     word, tag, morphology, function, parent
//! he    N   --  SB  0       0 is the root
//! #500  VP  --  --  0       a phrase, numbered from 500
//! #EOS 1
//! ```

use super::{
    raw_tree::{ROOT, RawTree},
    window::LineWindow,
};
use crate::{Map, Result, tree::Style};

const COMMENT_MARK: &str = "%%";
const MIN_PHRASE_NUMBER: u32 = 500;

/// Whether a file in this format may begin with `line`, comments aside.
pub(super) fn is_opening(line: &str) -> bool {
    matches!(keyword(line), "#BOS" | "#FORMAT" | "#BOT")
}

pub(super) fn next(window: &mut LineWindow) -> Result<Option<RawTree>> {
    let mut is_in_table = false;
    while window.skip_space()?.is_some() {
        window.release();
        let at = window.take_line();
        let line = &window.text()[at.clone()];
        match keyword(line) {
            "#BOS" => return sentence(window, RawTree::new(Style::Discbracket, at)).map(Some),
            "#BOT" => is_in_table = true,
            "#EOT" => is_in_table = false,
            "#FORMAT" => {}
            _ if is_in_table || line.starts_with(COMMENT_MARK) || line.starts_with("# ") => {}
            _ => return Err(window.error(at, "expected `#BOS` and a sentence")),
        }
    }
    Ok(None)
}

fn keyword(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Reads the lines after `#BOS`, up to `#EOS`.
fn sentence(window: &mut LineWindow, mut raw_tree: RawTree) -> Result<RawTree> {
    let mut phrases = Map::from_iter([(0, ROOT)]);
    // Each node, with the number of its parent and where that is written.
    let mut links = Vec::new();
    let mut words = 0;
    loop {
        let at = window.skip_space()?.map(|_| window.take_line());
        let line = at.map(|at| &window.text()[at]).filter(|line| keyword(line) != "#BOS");
        let Some(line) = line else {
            return Err(window.error(raw_tree.place_of(None), "this sentence has no `#EOS`"));
        };
        if keyword(line) == "#EOS" {
            break;
        }
        if line.starts_with(COMMENT_MARK) {
            continue;
        }
        let Some(NodeLine { word, tag, parent, parent_text }) = NodeLine::of(line) else {
            let why =
                "expected a word, perhaps a lemma, a tag, morphology, a function and the number of a parent";
            return Err(window.error(window.range_of(line), why));
        };
        let at = window.range_of(word);
        let node = match word.strip_prefix('#').and_then(|number| number.parse().ok()) {
            Some(number @ MIN_PHRASE_NUMBER..) => {
                let node = raw_tree.add_phrase(tag, ROOT, at.clone());
                if phrases.insert(number, node).is_some() {
                    return Err(window.error(at, format!("this sentence already has a phrase {word}")));
                }
                node
            }
            _ => {
                words += 1;
                raw_tree.add_word(word, Some(tag), words - 1, ROOT, at)
            }
        };
        links.push((node, parent, window.range_of(parent_text)));
    }
    for (node, parent, at) in links {
        let unknown = || window.error(at, format!("this sentence has no phrase #{parent}"));
        raw_tree.nodes[node].parent = *phrases.get(&parent).ok_or_else(unknown)?;
    }
    Ok(raw_tree)
}

/// What is needed of a line. Secondary edges and a comment may follow the parent.
struct NodeLine<'a> {
    word: &'a str,
    tag: &'a str,
    parent: u32,
    parent_text: &'a str,
}

impl<'a> NodeLine<'a> {
    /// Where tabs separate the fields, a word may hold a space.
    fn of(line: &'a str) -> Option<Self> {
        let by_tabs = line.split('\t').map(str::trim).filter(|field| !field.is_empty());
        Self::from_fields(by_tabs).or_else(|| Self::from_fields(line.split_whitespace()))
    }

    /// A function is never a number, so the first number from the fifth field on tells the version.
    fn from_fields(mut fields: impl Iterator<Item = &'a str>) -> Option<Self> {
        let [word, second, third, _, fifth, sixth] = std::array::from_fn(|_| fields.next());
        let row = |tag: Option<&'a str>, parent: Option<&'a str>| {
            let parent_text = keyword(parent?);
            Some(Self { word: word?, tag: tag?, parent: parent_text.parse().ok()?, parent_text })
        };
        row(second, fifth).or_else(|| row(third, sixth))
    }
}
