//! The numbered derivation that the page and the table list for a parse, each step with its meaning in words.

use std::ops::Range;

use crate::{
    Item, Step,
    tree::{Node, Tree},
};

/// A longer span is quoted by its ends, so that the page stays linear in the size of the parse.
const MAX_WORDS_QUOTED: usize = 7;

/// A line of a numbered derivation.
#[derive(Clone, Debug)]
pub(crate) struct NumberedStep {
    /// An item, or a phrase's rule.
    pub conclusion: String,
    /// The inference rule that gives an item.
    pub rule: Option<&'static str>,
    pub meaning: String,
    /// The node that it is about.
    pub node: Option<usize>,
    /// The positions of its words, unless it completes the node and so has all the node's.
    pub words: Option<Vec<Range<usize>>>,
    /// The steps that it is made from, counted from 0.
    pub premises: Vec<usize>,
}

impl NumberedStep {
    /// A step of an automaton's derivation of `sentence`.
    pub fn of_inference(step: &Step, sentence: &[String], dimension: usize) -> Self {
        Self {
            conclusion: step.item.to_string(),
            rule: Some(step.rule),
            meaning: format!("{} {}", item_meaning(&step.item, sentence, dimension), rule_meaning(step)),
            node: step.item.node,
            words: Some(step.item.spans()),
            premises: step.from.iter().map(|number| number - 1).collect(),
        }
    }

    /// A step for each phrase of an ordinary tree, from the bottom up and from left to right.
    pub fn of_phrases(tree: &Tree) -> Vec<Self> {
        let mut phrases = Vec::new();
        let mut open = vec![tree.root()];
        while let Some(phrase) = open.pop() {
            phrases.push(phrase);
            open.extend(phrase.children().filter(|child| !child.is_word()));
        }
        let mut numbers = vec![None; tree.len()];
        let step = |(number, phrase): (usize, &Node)| {
            numbers[phrase.index()] = Some(number);
            let children: Vec<&str> = phrase.children().map(Node::label).collect();
            let premises: Vec<usize> = phrase.children().filter_map(|child| numbers[child.index()]).collect();
            let parts = if children.is_empty() { "nothing".to_owned() } else { children.join(", ") };
            let sources = from_steps(premises.iter().map(|premise| premise + 1));
            Self {
                conclusion: format!("{} → {}", phrase.label(), children.join(" ")),
                rule: None,
                meaning: format!("The phrase {} is made of {parts}{sources}.", phrase.label()),
                node: Some(phrase.index()),
                words: None,
                premises,
            }
        };
        phrases.iter().rev().enumerate().map(step).collect()
    }

    /// On one line: `[S,4,5,~,~,3,True] (I2,5,9)`, or `S → NP VP`.
    pub(super) fn text(&self) -> String {
        let Some(rule) = self.rule else { return self.conclusion.clone() };
        let premises: String = self.premises.iter().map(|premise| format!(",{}", premise + 1)).collect();
        format!("{} ({rule}{premises})", self.conclusion)
    }
}

/// `[S,1,2,~,~,3,True]` says: S, a node of local tree 3, yields “b” (1–2) left of its foot and nothing right of it.
fn item_meaning(item: &Item, sentence: &[String], dimension: usize) -> String {
    let label = if item.label.is_empty() { "The empty word" } else { &item.label };
    let place =
        item.local_tree.as_ref().map_or("the root".to_owned(), |id| format!("a node of local tree {id}"));
    let quote = |start: usize, end: usize| quoted(sentence, start..end);
    let words = match item.positions[..] {
        [Some(i), Some(j), Some(k), Some(l)] => {
            format!("{} left of its foot and {} right of it", quote(i, j), quote(k, l))
        }
        [Some(i), Some(j), None, None] => format!("{} left of its foot and nothing right of it", quote(i, j)),
        [None, None, Some(k), Some(l)] => format!("nothing left of its foot and {} right of it", quote(k, l)),
        _ => {
            let spans = item.spans();
            let spans: Vec<String> = spans.into_iter().map(|span| quoted(sentence, span)).collect();
            if spans.is_empty() { "no words".to_owned() } else { spans.join(", then a gap, then ") }
        }
    };
    let flag = if item.flag { "may still take a" } else { "can take no further" };
    format!("{label}, {place}, yields {words}, and {flag} {dimension}-successor.")
}

fn quoted(sentence: &[String], span: Range<usize>) -> String {
    let words = match sentence.get(span.clone()).unwrap_or_default() {
        all @ [first, second, .., last_but_one, last] if all.len() > MAX_WORDS_QUOTED => {
            format!("{first} {second} … {last_but_one} {last}")
        }
        all => all.join(" "),
    };
    format!("“{words}” ({}–{})", span.start, span.end)
}

fn rule_meaning(step: &Step) -> String {
    let does = match step.rule {
        "A1" => "reads a word",
        "A2" => "leaves a nonterminal leaf unexpanded",
        "I1" | "I2" | "left" => "adds a sibling to the left of the head",
        "I3" | "I4" | "right" => "adds a sibling to the right of the head",
        "I5" | "unary" => "passes an only child up to its parent",
        "I15" | "lift" => "gives a node without children the words of its child structure",
        _ => "wraps a child structure around what the node has so far",
    };
    format!("The rule “{}” {does}{}.", step.rule, from_steps(step.from.iter().copied()))
}

/// `, from steps 2 and 5`, or nothing.
fn from_steps(numbers: impl Iterator<Item = usize>) -> String {
    let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
    match numbers.split_last() {
        None => String::new(),
        Some((only, [])) => format!(", from step {only}"),
        Some((last, others)) => format!(", from steps {} and {last}", others.join(", ")),
    }
}
