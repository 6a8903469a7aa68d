//! Two generated PCFGs: one with the shape of a treebank's, and the complete one that grammar induction starts from.

use std::{collections::BTreeMap, fmt::Write, ops::RangeInclusive, path::PathBuf};

use fastrand::Rng;

use crate::{Result, command};

const START: &str = "ROOT";

/// Rules with counts. Only tags have words.
#[derive(Default)]
pub struct Pcfg {
    /// A head, and one or two children.
    rules: BTreeMap<(String, Vec<String>), u32>,
    /// The tags of each word.
    lexicon: BTreeMap<String, BTreeMap<String, u32>>,
    /// All of these are in the language.
    sentences: Vec<Vec<String>>,
}

impl Pcfg {
    /// Read off `trees` random trees, with parent marks and one sibling of context. So it has thousands of symbols, a
    /// long tail of rare rules, and unary cycles.
    pub fn treebank_shaped(trees: usize) -> Self {
        let mut pcfg = Self::default();
        let mut random = Rng::with_seed(0);
        for _ in 0..trees {
            pcfg.sentences.push(Vec::new());
            let top = pcfg.random_phrase(skewed(&mut random, 3), LABELS, 0, &mut random);
            pcfg.add_rule(START, vec![top], 1);
        }
        pcfg
    }

    /// Every phrase has every pair of symbols as children, and every tag has every word.
    pub fn complete(phrases: usize, tags: usize, words: usize) -> Self {
        let names = |prefix: &str, count: usize| Vec::from_iter((0..count).map(|n| format!("{prefix}{n}")));
        let phrases = names("P", phrases);
        let tags = names("T", tags);
        let words = names("w", words);
        let symbols = [&phrases[..], &tags].concat();
        let mut pcfg = Self::default();
        let mut random = Rng::with_seed(0);
        for phrase in &phrases {
            pcfg.add_rule(START, vec![phrase.clone()], random.u32(1..1000));
            for left in &symbols {
                for right in &symbols {
                    pcfg.add_rule(phrase, vec![left.clone(), right.clone()], random.u32(1..1000));
                }
            }
        }
        for word in &words {
            let counts = tags.iter().map(|tag| (tag.clone(), random.u32(1..1000)));
            pcfg.lexicon.insert(word.clone(), counts.collect());
        }
        for length in (2..=40).cycle().take(2000) {
            pcfg.sentences.push((0..length).map(|_| words[random.usize(..words.len())].clone()).collect());
        }
        pcfg
    }

    /// The number of rules, without the lexicon.
    pub fn rules(&self) -> usize {
        self.rules.len()
    }

    pub fn sentences(&self, lengths: RangeInclusive<usize>, wanted: usize) -> Vec<String> {
        let fitting = self.sentences.iter().filter(|words| lengths.contains(&words.len()));
        fitting.take(wanted).map(|words| words.join(" ")).collect()
    }

    /// Writes `NAME.rules` and `NAME.lex` in BitPar's layout, and gives the first.
    pub fn write(&self, name: &str) -> Result<PathBuf> {
        let mut lexicon = String::new();
        for (word, tags) in &self.lexicon {
            let entries = String::from_iter(tags.iter().map(|(tag, count)| format!("\t{tag} {count}")));
            writeln!(lexicon, "{word}{entries}")?;
        }
        command::scratch(&format!("{name}.lex"), &lexicon)?;
        let mut rules = String::new();
        for ((head, children), count) in self.start_first() {
            writeln!(rules, "{count}\t{head}\t{}", children.join("\t"))?;
        }
        command::scratch(&format!("{name}.rules"), &rules)
    }

    /// Writes `NAME.lt`, for Johnson's CKY.
    pub fn write_local_trees(&self, name: &str) -> Result<PathBuf> {
        let mut text = String::new();
        for ((head, children), count) in self.start_first() {
            writeln!(text, "{count} {head} --> {}", children.join(" "))?;
        }
        for (word, tags) in &self.lexicon {
            for (tag, count) in tags {
                writeln!(text, "{count} {tag} --> _{word}_")?;
            }
        }
        command::scratch(&format!("{name}.lt"), &text)
    }

    fn start_first(&self) -> Vec<(&(String, Vec<String>), &u32)> {
        let mut rules = Vec::from_iter(&self.rules);
        rules.sort_by_key(|((head, _), _)| head != START);
        rules
    }

    fn add_rule(&mut self, head: &str, children: Vec<String>, count: u32) {
        *self.rules.entry((head.to_owned(), children)).or_default() += count;
    }
}

/// As many as the Penn Treebank has.
const LABELS: usize = 26;
const TAGS: usize = 45;

impl Pcfg {
    /// Counts the rules of a random phrase, adds its words to the last sentence, and gives its symbol.
    fn random_phrase(&mut self, label: usize, parent: usize, depth: usize, random: &mut Rng) -> String {
        const ARITIES: [usize; 10] = [1, 1, 2, 2, 2, 2, 3, 3, 4, 5];
        let symbol = format!("P{label}^<{parent}>");
        // Phrases grow rarer with depth, so that every tree ends.
        let phrase_share = 0.6 * 0.85_f64.powi(depth as i32);
        let mut children = Vec::new();
        let mut previous = 0;
        for _ in 0..ARITIES[random.usize(..ARITIES.len())] {
            // What is likely depends on the label and on the child before.
            let mut context = Rng::with_seed((label * (LABELS + TAGS) + previous) as u64);
            let is_phrase = random.f64() < phrase_share;
            let kinds = if is_phrase { LABELS } else { TAGS };
            // The lesser of two draws seldom strays from the context's favourite.
            let kind =
                (skewed(&mut context, kinds) + skewed(random, kinds).min(skewed(random, kinds))) % kinds;
            previous = if is_phrase { kind } else { LABELS + kind };
            let child = if is_phrase {
                self.random_phrase(kind, label, depth + 1, random)
            } else {
                self.random_word(kind, random)
            };
            children.push((child, previous));
        }

        let mut head = symbol.clone();
        while children.len() > 2 {
            let (first, its_kind) = children.remove(0);
            let rest = format!("P{label}|<{its_kind}>^<{parent}>");
            self.add_rule(&head, vec![first, rest.clone()], 1);
            head = rest;
        }
        self.add_rule(&head, children.into_iter().map(|(child, _)| child).collect(), 1);
        symbol
    }

    /// Counts a random word of a tag, adds it to the last sentence, and gives the tag's symbol.
    fn random_word(&mut self, tag: usize, random: &mut Rng) -> String {
        const RANKS: usize = 500;
        const WORDS_OF_A_RANK: usize = 10;
        // One word in fifty is borrowed from another tag, which makes the frequent words ambiguous.
        let lender = if random.u8(..50) == 0 { skewed(random, TAGS) } else { tag };
        let word = format!("w{lender}x{}x{}", skewed(random, RANKS), random.usize(..WORDS_OF_A_RANK));
        let symbol = format!("T{tag}");
        *self.lexicon.entry(word.clone()).or_default().entry(symbol.clone()).or_default() += 1;
        if let Some(sentence) = self.sentences.last_mut() {
            sentence.push(word);
        }
        symbol
    }
}

/// A number below `count`, by Zipf's law: half of them are 0, a sixth are 1, a twelfth are 2, and so on.
fn skewed(random: &mut Rng, count: usize) -> usize {
    ((1.0 - random.f64()).recip() as usize - 1) % count
}
