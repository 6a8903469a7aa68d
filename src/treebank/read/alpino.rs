//! A sentence of Alpino XML: nested `<node>`s, with `cat` for a phrase, and `word`, `begin` and `pt` or `pos` for a word.

use roxmltree::Node;

use super::{
    raw_tree::{ROOT, RawTree},
    xml_sentence::XmlSentence,
};
use crate::{
    Result,
    tree::Style,
    treebank::labels::{ALPINO_WRAPPER, is_wrapper},
};

/// A node with nothing but an `index` stands for a phrase that is elsewhere too. It is passed over, and so is a phrase
/// that has only such nodes.
pub(super) fn raw_tree(sentence: &XmlSentence<'_>) -> Result<RawTree> {
    let mut raw_tree = RawTree::new(Style::Discbracket, sentence.place(sentence.element));
    raw_tree.nodes[ROOT].label = ALPINO_WRAPPER.into();
    let mut waiting: Vec<_> = nodes_in(sentence.element).map(|node| (node, ROOT)).collect();
    if waiting.is_empty() {
        return Err(sentence.error(sentence.element, "expected a `<node>` in this sentence"));
    }
    while let Some((node, parent)) = waiting.pop() {
        let at = sentence.place(node);
        if nodes_in(node).next().is_some() {
            let label = sentence.attribute(node, "cat")?;
            let is_root = parent == ROOT && (label == ALPINO_WRAPPER || is_wrapper(label));
            let phrase = if is_root { ROOT } else { raw_tree.add_phrase(label, parent, at) };
            waiting.extend(nodes_in(node).map(|child| (child, phrase)));
        } else if let Some(word) = node.attribute("word") {
            let tag = node.attribute("pt").or(node.attribute("pos"));
            raw_tree.add_word(word, tag, position(sentence, node)?, parent, at);
        } else if !node.has_attribute("index") && !node.has_attribute("cat") {
            return Err(sentence.error(node, "expected the attribute `word`, `cat` or `index`"));
        }
    }
    renumber_positions(&mut raw_tree);
    raw_tree.drop_wordless_phrases();
    Ok(raw_tree)
}

fn nodes_in<'a>(element: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    element.children().filter(|child| child.has_tag_name("node"))
}

fn position<'a>(sentence: &XmlSentence<'a>, word: Node<'a, 'a>) -> Result<usize> {
    let begin = sentence.attribute(word, "begin")?;
    begin
        .parse()
        .map_err(|_| sentence.error(word, format!("expected a number for `begin`, but found `{begin}`")))
}

/// Older files give a name of several tokens one node, and no node to punctuation, so their positions have holes.
fn renumber_positions(raw_tree: &mut RawTree) {
    let mut taken: Vec<usize> = raw_tree.nodes.iter().filter_map(|node| node.position).collect();
    taken.sort_unstable();
    for position in raw_tree.nodes.iter_mut().filter_map(|node| node.position.as_mut()) {
        *position = taken.partition_point(|other| other < position);
    }
}
