//! Penn brackets, `(S (N he) (V is))`, and discbrackets, `(S (V 0=is) (N 1=he))`.

use std::ops::Range;

use super::{
    bracket_scanner::BracketScanner,
    conventions::Conventions,
    markup, parser_output,
    raw_tree::{RawNode, RawTree},
    unsupported,
    window::LineWindow,
};
use crate::{Result, formats::unescaped, tree::Style, treebank::labels::EMPTY_ELEMENT};

/// What stands for the word of disco-dop's empty leaf, `2=`.
const EMPTY_LEAF: &str = "*";

/// Whether `line` is passed over between two trees. The Penn Treebank frames its notices with `*x*`.
pub(super) fn is_comment(line: &str) -> bool {
    ["#", "%%", ";;", "*x*"].iter().any(|mark| line.starts_with(mark))
}

/// What a file of brackets has for one sentence.
pub(super) enum BracketedSentence {
    Tree(RawTree),
    /// With its words if they are given, and where that is said.
    Rejected(Option<Vec<String>>, Range<usize>),
}

#[derive(Default)]
pub(super) struct BracketReader {
    scanner: BracketScanner,
    conventions: Conventions,
    /// The style of the last tree.
    style: Option<Style>,
    /// How many blank lines came just before the last sentence, or before the end.
    blank_lines: usize,
    has_tree_of_many_lines: bool,
}

impl BracketReader {
    pub fn next(&mut self, window: &mut LineWindow) -> Result<Option<BracketedSentence>> {
        self.blank_lines = 0;
        // A tree from the JSON of `parse` follows no treebank's conventions.
        let mut is_answer = false;
        while let Some(first) = self.skip_space(window)? {
            window.release();
            if first == '(' {
                match self.tree(window, is_answer)? {
                    Some(sentence) => return Ok(Some(sentence)),
                    None => continue,
                }
            }
            let line = window.line();
            let text = &window.text()[line.clone()];
            if parser_output::is_json(text) {
                let plain = parser_output::plain_form(text).map_err(|why| window.error(line, why))?;
                window.replace_line(&plain);
                is_answer = true;
            } else if let Some(words) = parser_output::rejected_words(text) {
                return Ok(Some(BracketedSentence::Rejected(Some(words), window.take_line())));
            } else if let Some(why) = unsupported::refusal_of_line(text) {
                return Err(window.error(line, why));
            } else if is_comment(text) {
                window.take_line();
            } else if let Some(length) = markup::leading_markup(text) {
                window.at += length;
            } else if first == ')' {
                return Err(window.error(line.start..line.start + 1, "this bracket closes nothing"));
            } else {
                return Err(window.error(line, "expected `(` and a tree"));
            }
        }
        Ok(None)
    }

    /// How many blank lines came just before the last sentence or the end, if each tree so far took one line.
    pub fn blank_lines(&self) -> usize {
        if self.has_tree_of_many_lines { 0 } else { self.blank_lines }
    }

    /// Counts the blank lines on the way.
    fn skip_space(&mut self, window: &mut LineWindow) -> Result<Option<char>> {
        let start = window.at;
        let next = window.skip_space()?;
        let line_breaks = window.text()[start..window.at].matches('\n').count();
        // The first break ends the line that was being read, unless none was.
        self.blank_lines += line_breaks.saturating_sub(usize::from(start > 0));
        Ok(next)
    }

    /// `None` if the brackets hold only metadata.
    fn tree(&mut self, window: &mut LineWindow, is_answer: bool) -> Result<Option<BracketedSentence>> {
        let start = window.at;
        let mut raw_tree = self.scanner.scan(window)?;
        self.has_tree_of_many_lines |= window.text()[start..window.at].contains('\n');
        let comment = take_comment(window);
        // Other parsers print `(())` for a sentence that they cannot parse.
        if matches!(&raw_tree.nodes[..], [_, only] if only.label.is_empty()) {
            return Ok(Some(BracketedSentence::Rejected(None, raw_tree.place_of(None))));
        }
        if let Some(nameless) = raw_tree.nodes.iter().find(|node| node.label.is_empty()) {
            return Err(window.error(nameless.at.clone(), "expected a label after this bracket"));
        }
        if self.is_numbered(&raw_tree) {
            take_positions(&mut raw_tree, window)?;
        } else {
            take_words_from(&comment, &mut raw_tree);
        }
        for node in raw_tree.nodes.iter_mut().filter(|node| node.label.contains('#')) {
            if !node.is_word() {
                drop_features(&mut node.label);
            }
            node.label = unescaped(&node.label).into_owned();
        }
        self.style = Some(raw_tree.style);
        let has_conventions = raw_tree.style == Style::Penn && !is_answer;
        let is_sentence = !has_conventions || self.conventions.apply(&mut raw_tree, window)?;
        Ok(is_sentence.then_some(BracketedSentence::Tree(raw_tree)))
    }

    /// A Penn tree may have a word such as `2=2`, and discbrackets may lack a number by mistake. So most words decide,
    /// and after a Penn tree one of them must also be the first.
    fn is_numbered(&self, raw_tree: &RawTree) -> bool {
        let words = || raw_tree.nodes.iter().filter(|node| node.position.is_some());
        let positions = || words().filter_map(|word| Some(numbered_word(&word.label)?.0));
        let is_plausible = self.style != Some(Style::Penn) || positions().any(|position| position == 0);
        is_plausible && 2 * positions().count() >= words().count().max(1)
    }
}

/// `N` for `N##lem=owl|n=p##`, as the SPMRL treebanks write a tag.
fn drop_features(label: &mut String) {
    let without_end = label.strip_suffix("##");
    if let Some(start @ 1..) = without_end.and_then(|rest| rest.find("##")) {
        label.truncate(start);
    }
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

fn take_positions(raw_tree: &mut RawTree, window: &LineWindow) -> Result<()> {
    raw_tree.style = Style::Discbracket;
    for leaf in raw_tree.nodes.iter_mut().filter(|node| node.position.is_some()) {
        let Some((position, word)) = numbered_word(&leaf.label) else {
            let why = format!("expected a position before the word, as in `0={}`", leaf.label);
            return Err(window.error(leaf.at.clone(), why));
        };
        leaf.position = Some(position);
        leaf.label = word.to_owned();
    }
    for number in 0..raw_tree.nodes.len() {
        if raw_tree.nodes[number].label.is_empty() {
            raw_tree.nodes[number].label = EMPTY_LEAF.into();
            if raw_tree.nodes[raw_tree.nodes[number].parent].label != EMPTY_ELEMENT {
                raw_tree.add_tag(number, EMPTY_ELEMENT);
            }
        }
    }
    Ok(())
}

/// Older discbrackets have bare positions, from 0 or from 1, and the sentence after a tab: `(S (V 0) (N 1))  is he`.
fn take_words_from(comment: &str, raw_tree: &mut RawTree) {
    let sentence: Vec<&str> = comment.split_whitespace().collect();
    let mut leaves: Vec<&mut RawNode> =
        raw_tree.nodes.iter_mut().filter(|node| node.position.is_some()).collect();
    if sentence.is_empty() || sentence.len() != leaves.len() {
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
        raw_tree.style = Style::Discbracket;
    }
}
