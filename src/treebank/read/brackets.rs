//! Penn brackets, `(S (N he) (V is))`, and discbrackets, `(S (V 0=is) (N 1=he))`.

use std::ops::Range;

use super::{
    answers,
    sketch::{ROOT, SketchedNode, TreeSketch},
    window::LineWindow,
};
use crate::{Result, formats::unescaped, tree::Style};

/// Whether `line` is passed over between two trees. The Penn Treebank frames its notices with `*x*`.
pub(super) fn is_comment(line: &str) -> bool {
    ["#", "%%", ";;", "*x*"].iter().any(|mark| line.starts_with(mark))
}

/// What a file of brackets has for one sentence.
pub(super) enum BracketedSentence {
    Tree(TreeSketch),
    /// With its words if they are given, and where that is said.
    Rejected(Option<Vec<String>>, Range<usize>),
}

#[derive(Default)]
pub(super) struct BracketReader {
    /// That of the last tree.
    style: Option<Style>,
}

impl BracketReader {
    pub fn next(&mut self, window: &mut LineWindow) -> Result<Option<BracketedSentence>> {
        while let Some(first) = window.skip_space()? {
            window.release();
            if first == '(' {
                return self.tree(window).map(Some);
            }
            let line = window.line();
            let text = &window.text()[line.clone()];
            if answers::is_json(text) {
                let plain = answers::plain_form(text).map_err(|why| window.error(line, why))?;
                window.replace_line(&plain);
            } else if let Some(words) = answers::rejected_words(text) {
                return Ok(Some(BracketedSentence::Rejected(Some(words), window.take_line())));
            } else if is_comment(text) {
                window.take_line();
            } else if first == ')' {
                return Err(window.error(line.start..line.start + 1, "this bracket closes nothing"));
            } else {
                return Err(window.error(line, "expected `(` and a tree"));
            }
        }
        Ok(None)
    }

    fn tree(&mut self, window: &mut LineWindow) -> Result<BracketedSentence> {
        let mut sketch = read_nodes(window)?;
        let comment = take_comment(window);
        // Other parsers print `(())` for a sentence that they cannot parse.
        if matches!(&sketch.nodes[..], [_, only] if only.label.is_empty()) {
            return Ok(BracketedSentence::Rejected(None, sketch.place_of(None)));
        }
        if let Some(nameless) = sketch.nodes.iter().find(|node| node.label.is_empty()) {
            return Err(window.error(nameless.at.clone(), "expected a label after this bracket"));
        }
        if self.is_numbered(&sketch) {
            take_positions(&mut sketch, window)?;
        } else {
            take_words_from(&comment, &mut sketch);
        }
        for node in sketch.nodes.iter_mut().filter(|node| node.label.contains('#')) {
            node.label = unescaped(&node.label).into_owned();
        }
        self.style = Some(sketch.style);
        Ok(BracketedSentence::Tree(sketch))
    }

    /// A Penn tree may have a word such as `2=2`, and discbrackets may lack a number by mistake. So most words decide,
    /// and after a Penn tree one of them must also be the first.
    fn is_numbered(&self, sketch: &TreeSketch) -> bool {
        let words = || sketch.nodes.iter().filter(|node| node.position.is_some());
        let positions = || words().filter_map(|word| Some(numbered_word(&word.label)?.0));
        let is_plausible = self.style != Some(Style::Penn) || positions().any(|position| position == 0);
        is_plausible && 2 * positions().count() >= words().count().max(1)
    }
}

/// Reads from a `(` to its `)`, and numbers the words as they come.
fn read_nodes(window: &mut LineWindow) -> Result<TreeSketch> {
    let start = window.at..window.at + 1;
    let mut sketch = TreeSketch::new(Style::Penn, start.clone());
    window.at += 1;
    let mut open = vec![ROOT];
    let mut wants_label = true;
    let mut words = 0;
    while let Some(&parent) = open.last() {
        let Some(next) = window.skip_space()? else {
            return Err(window.error(start, "this bracket is never closed"));
        };
        let rest = window.rest();
        let ends_token = |c: char| c == '(' || c == ')' || c.is_whitespace();
        let token = &rest[..rest.find(ends_token).unwrap_or(rest.len()).max(1)];
        let at = window.range_of(token);
        match next {
            // Only a root goes without a label, so this must be the next tree.
            '(' if wants_label && parent != ROOT && is_at_margin(window, &sketch.nodes[parent]) => {
                return Err(window.error(start, "this bracket is not closed before the next tree begins"));
            }
            '(' => open.push(sketch.add_phrase("", parent, at.clone())),
            ')' => drop(open.pop()),
            _ if wants_label => token.clone_into(&mut sketch.nodes[parent].label),
            _ => {
                sketch.add_word(token, None, words, parent, at.clone());
                words += 1;
            }
        }
        wants_label = next == '(';
        window.at = at.end;
    }
    Ok(sketch)
}

fn is_at_margin(window: &LineWindow, node: &SketchedNode) -> bool {
    window.text()[..node.at.start].ends_with('\n')
}

/// What disco-dop lets follow a tree on its line, after a tab.
fn take_comment(window: &mut LineWindow) -> String {
    let after_tab = window.rest().trim_start_matches(' ').strip_prefix('\t');
    if after_tab.is_none_or(begins_with_tree) {
        return String::new();
    }
    let line = window.take_line();
    window.text()[line].to_owned()
}

/// Tells a second tree, `(S ...`, from a sentence that begins with the word `(`.
fn begins_with_tree(text: &str) -> bool {
    let after_bracket = text.trim_start().strip_prefix('(');
    after_bracket.is_some_and(|rest| !rest.starts_with(' ') || rest.trim_start().starts_with('('))
}

/// The position and the word of `3=word`.
fn numbered_word(leaf: &str) -> Option<(usize, &str)> {
    let (position, word) = leaf.split_once('=')?;
    position.bytes().all(|byte| byte.is_ascii_digit()).then_some((position.parse().ok()?, word))
}

fn take_positions(sketch: &mut TreeSketch, window: &LineWindow) -> Result<()> {
    sketch.style = Style::Discbracket;
    for leaf in sketch.nodes.iter_mut().filter(|node| node.position.is_some()) {
        let Some((position, word)) = numbered_word(&leaf.label) else {
            let why = format!("expected a position before the word, as in `0={}`", leaf.label);
            return Err(window.error(leaf.at.clone(), why));
        };
        leaf.position = Some(position);
        leaf.label = word.to_owned();
    }
    Ok(())
}

/// Older discbrackets have bare positions, from 0 or from 1, and the sentence after a tab: `(S (V 0) (N 1))  is he`.
fn take_words_from(comment: &str, sketch: &mut TreeSketch) {
    let sentence: Vec<&str> = comment.split_whitespace().collect();
    let mut leaves: Vec<&mut SketchedNode> =
        sketch.nodes.iter_mut().filter(|node| node.position.is_some()).collect();
    if sentence.len() != leaves.len() {
        return;
    }
    let Ok(numbers) = leaves.iter().map(|leaf| leaf.label.parse()).collect::<Result<Vec<usize>, _>>() else {
        return;
    };
    let first = usize::from(!numbers.contains(&0));
    if numbers.iter().all(|number| number - first < sentence.len()) {
        for (leaf, number) in leaves.iter_mut().zip(numbers) {
            leaf.position = Some(number - first);
            leaf.label = sentence[number - first].to_owned();
        }
        sketch.style = Style::Discbracket;
    }
}
