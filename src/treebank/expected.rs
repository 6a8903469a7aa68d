//! The tree with the most expected correct constituents, from each constituent's posterior: minimum Bayes risk
//! decoding, as in the labelled recall algorithm (Goodman 1996).
//!
//! If three parses weigh 0.4, 0.3 and 0.3, and only the last two have some `NP`, then the best parse lacks a constituent
//! that is right with probability 0.6. This tree has it.
//!
//! Any further constituent would add a little to the expectation, so the tree is held to the size that the sentence's
//! parses have on average. To that end each constituent gets a penalty, a Lagrange multiplier that is found by
//! bisection. With any penalty, no tree of the resulting size is better.

use std::{collections::BTreeMap, ops::Range};

use super::{annotation::WordRuns, labels::WRAPPER, nesting::best_nesting};
use crate::{
    OrderedMap, Result, Tree,
    limits::Budget,
    tables::Ordered,
    tree::{Brackets, Style},
};

/// How often the range of penalties is halved, at most.
const MAX_BISECTIONS: usize = 12;
/// More than the error of a sum of posteriors.
const ROUNDING_TOLERANCE: f64 = 1e-6;

/// A labelled set of words, with the expected number of such nodes in a parse.
pub(crate) struct LikelyNode<'a> {
    pub label: &'a str,
    /// Maximal runs of words, from left to right; at least one.
    pub spans: &'a [Range<usize>],
    pub probability: f64,
    pub is_tag: bool,
}

/// Labels with their probabilities.
type LikelyLabels<'a> = Vec<(&'a str, f64)>;

/// The phrases and the tags of a tree, before the labels that share their words are put in order.
pub(crate) struct ExpectedTree<'a> {
    /// Each comes before those that it holds.
    phrases: Vec<(WordRuns, Vec<&'a str>)>,
    /// A word has several if some label is a tag here and a phrase there, and stands above another.
    tags: Vec<Vec<&'a str>>,
}

impl<'a> ExpectedTree<'a> {
    /// For a sentence of at least one word.
    pub fn new(nodes: Vec<LikelyNode<'a>>, words: usize, budget: &Budget) -> Result<Self> {
        let mut tags = vec![LikelyLabels::new(); words];
        let sentence: WordRuns = std::iter::once(0..words).collect();
        let mut phrases: OrderedMap<WordRuns, LikelyLabels<'a>> =
            OrderedMap::from_iter([(sentence, Vec::new())]);
        for LikelyNode { label, spans, probability, is_tag } in nodes {
            let labels = if is_tag {
                &mut tags[spans[0].start]
            } else {
                phrases.entry(spans.iter().cloned().collect()).or_default()
            };
            // A cycle can repeat a node, but the tree has it once.
            labels.push((label, probability.min(1.0)));
        }
        let expected_size: f64 = phrases.values().map(|labels| total(labels)).sum();
        for labels in phrases.values_mut() {
            // Labels that exclude each other, and never stand one above the other, add up to at most 1.
            let max_labels = (total(labels) - ROUNDING_TOLERANCE).ceil();
            keep_likeliest(labels, max_labels as usize);
        }
        let tags: Vec<_> = tags.into_iter().map(likeliest_tags).collect();
        // The tree needs a root, whatever the penalty.
        match phrases[0].first_mut() {
            Some((_, probability)) => *probability = 1.0,
            None if words == 1 && !tags[0].is_empty() => {}
            None => phrases[0].push((WRAPPER, 1.0)),
        }
        Ok(Self { phrases: of_size(&phrases, expected_size, words, budget)?, tags })
    }

    /// `stack` puts labels that share their words in order, the highest first.
    pub fn tree(
        mut self,
        words: &[&str],
        style: Style,
        mut stack: impl FnMut(&mut [&str]) -> Result<()>,
    ) -> Result<Tree> {
        for (spans, labels) in &mut self.phrases {
            if let [run] = &spans[..]
                && run.len() == 1
            {
                // A tag may stand above a phrase, unless that would double a label.
                let (doubles, others) = self.tags[run.start].iter().partition(|tag| labels.contains(tag));
                self.tags[run.start] = doubles;
                labels.extend::<Vec<_>>(others);
            }
            stack(labels)?;
        }
        self.tags.iter_mut().try_for_each(|tags| stack(tags))?;
        let (root, children) = self.root_and_children();

        let mut brackets = Brackets::new(style);
        let mut waiting = vec![root];
        while let Some(part) = waiting.pop() {
            match part {
                Pending::Phrase(phrase) => {
                    for label in &self.phrases[phrase].1 {
                        brackets.open(label);
                        waiting.push(Pending::End);
                    }
                    waiting.extend(children[phrase].iter().rev());
                }
                Pending::Word(position) => {
                    for tag in &self.tags[position] {
                        brackets.open(tag);
                        waiting.push(Pending::End);
                    }
                    brackets.word(words[position], position);
                }
                Pending::End => brackets.close(),
            }
        }
        Ok(brackets.finish())
    }

    /// Each phrase's children are in the order of their first words.
    fn root_and_children(&self) -> (Pending, Vec<Vec<Pending>>) {
        // What has no parent yet, by its first word.
        let mut orphans: BTreeMap<usize, Pending> =
            (0..self.tags.len()).map(|position| (position, Pending::Word(position))).collect();
        let mut children = vec![Vec::new(); self.phrases.len()];
        for (phrase, (spans, _)) in self.phrases.iter().enumerate().rev() {
            for run in spans {
                while let Some((&first_word, &child)) = orphans.range(run.clone()).next() {
                    orphans.remove(&first_word);
                    children[phrase].push(child);
                }
            }
            orphans.insert(spans[0].start, Pending::Phrase(phrase));
        }
        debug_assert_eq!(orphans.len(), 1);
        (orphans[&0], children)
    }
}

/// A part of the tree that is yet to be written.
#[derive(Clone, Copy)]
enum Pending {
    Phrase(usize),
    Word(usize),
    End,
}

fn total(labels: &LikelyLabels<'_>) -> f64 {
    labels.iter().map(|(_, probability)| probability).sum()
}

fn keep_likeliest(labels: &mut LikelyLabels<'_>, max_labels: usize) {
    labels.order_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(other.0)));
    labels.truncate(max_labels);
}

/// As many as the word has on average. That is none if it most likely has no tag, as a word inside a longer rule.
fn likeliest_tags(mut tags: LikelyLabels<'_>) -> Vec<&str> {
    let max_labels = total(&tags).round();
    keep_likeliest(&mut tags, max_labels as usize);
    tags.into_iter().map(|(tag, _)| tag).collect()
}

/// The best phrases at the penalty that brings their number nearest to `wanted`.
fn of_size<'a>(
    phrases: &OrderedMap<WordRuns, LikelyLabels<'a>>,
    wanted: f64,
    words: usize,
    budget: &Budget,
) -> Result<Vec<(WordRuns, Vec<&'a str>)>> {
    let mut penalties = 0.0..1.0;
    let mut nearest = Vec::new();
    let mut min_distance = f64::INFINITY;
    for _ in 0..MAX_BISECTIONS {
        let penalty = f64::midpoint(penalties.start, penalties.end);
        let chosen = with_penalty(phrases, penalty, words, budget)?;
        let excess = chosen.iter().map(|(_, labels)| labels.len()).sum::<usize>() as f64 - wanted;
        if excess.abs() < min_distance {
            min_distance = excess.abs();
            nearest = chosen;
        }
        if excess.abs() <= 0.5 {
            break;
        }
        penalties = if excess > 0.0 { penalty..penalties.end } else { penalties.start..penalty };
    }
    Ok(nearest)
}

/// The phrases that fit into one tree, and whose probabilities exceed their penalty by the most.
fn with_penalty<'a>(
    phrases: &OrderedMap<WordRuns, LikelyLabels<'a>>,
    penalty: f64,
    words: usize,
    budget: &Budget,
) -> Result<Vec<(WordRuns, Vec<&'a str>)>> {
    let gain = |labels: &LikelyLabels<'_>| {
        labels.iter().map(|&(_, probability)| (probability - penalty).max(0.0)).sum::<f64>()
    };
    let candidates: Vec<_> =
        phrases.iter().map(|(spans, labels)| (spans, gain(labels))).filter(|&(_, gain)| gain > 0.0).collect();
    let labelled = |candidate: usize| {
        let spans = candidates[candidate].0;
        let above_penalty = phrases[spans].iter().filter(|&&(_, probability)| probability > penalty);
        (spans.clone(), above_penalty.map(|&(label, _)| label).collect())
    };
    Ok(best_nesting(&candidates, words, budget)?.into_iter().map(labelled).collect())
}

#[cfg(test)]
mod tests {
    use super::{ExpectedTree, LikelyNode};
    use crate::{Limits, limits::Budget};

    #[test]
    fn the_penalty_is_sought_until_the_tree_has_the_expected_size() {
        // Two phrases are expected. The penalty 0.5 leaves one, 0.25 leaves three, and 0.375 two.
        let phrases = [("S", 0..4, 1.0), ("A", 0..2, 0.4), ("B", 2..4, 0.35), ("C", 1..3, 0.25)];
        let nodes = phrases.iter().map(|(label, span, probability)| LikelyNode {
            label,
            spans: std::slice::from_ref(span),
            probability: *probability,
            is_tag: false,
        });
        let tree = ExpectedTree::new(nodes.collect(), 4, &Budget::start(&Limits::default())).unwrap();
        let labels: Vec<&str> = tree.phrases.into_iter().flat_map(|(_, labels)| labels).collect();
        assert_eq!(labels, ["S", "A"]);
    }
}
