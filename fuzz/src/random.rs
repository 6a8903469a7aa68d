//! Well-formed grammars, so that the fuzzer's time goes into the compiler and the parser.

use std::fmt;

use arbitrary::{Arbitrary, Result, Unstructured};
use treefold::Format;

const WORDS: [&str; 3] = ["a", "b", "c"];
const WEIGHTS: [&str; 6] = ["1", "0.5", "0.25", "0.125", "0", "3"];
const SYMBOLS: usize = 5;

/// An MCFG or a synchronous grammar, with empty strings, cycles and permutations, and sentences to parse with it.
pub struct RandomCase {
    pub format: Format,
    pub text: String,
    pub sentences: Vec<String>,
}

impl<'a> Arbitrary<'a> for RandomCase {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let synchronous = bytes.ratio(1, 4)?;
        let sentence = |bytes: &mut Unstructured| match synchronous {
            true => Ok(format!("{} ||| {}", words(bytes, 4)?.join(" "), words(bytes, 4)?.join(" "))),
            false => Ok(words(bytes, 8)?.join(" ")),
        };
        let sentences = several(bytes, 1, 3, sentence)?;
        let (format, text) =
            if synchronous { (Format::Hiero, hiero(bytes)?) } else { (Format::Mcfg, mcfg(bytes)?) };
        Ok(Self { format, text, sentences })
    }
}

/// The grammar's text, ready to be saved and parsed with.
impl fmt::Debug for RandomCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}# {:?}", self.text, self.sentences)
    }
}

fn mcfg(bytes: &mut Unstructured) -> Result<String> {
    let mut fanouts = [1; SYMBOLS];
    for fanout in &mut fanouts[1..] {
        *fanout = bytes.int_in_range(1..=3)?;
    }
    let rules = several(bytes, 1, 12, |bytes| {
        let head = symbol(bytes)?;
        let (mut terms, mut body) = (Vec::new(), String::new());
        for (number, child) in several(bytes, 0, 4, symbol)?.into_iter().enumerate() {
            let variables: Vec<String> = (0..fanouts[child]).map(|at| format!("x{number}{at}")).collect();
            body += &format!(" N{child}({})", variables.join(", "));
            terms.extend(variables);
        }
        terms.extend(words(bytes, 3)?.iter().map(|word| format!("{word:?}")));
        terms.extend((1..fanouts[head]).map(|_| ",".to_owned()));
        Ok(format!("N{head}({}) <-{body} @ {}\n", shuffled(bytes, terms)?, bytes.choose(&WEIGHTS)?))
    })?;
    Ok(format!("%start N0\n{}", rules.concat()))
}

fn hiero(bytes: &mut Unstructured) -> Result<String> {
    let rules = several(bytes, 1, 10, |bytes| {
        let head = symbol(bytes)?;
        let children = several(bytes, 0, 5, symbol)?;
        let mut side = || {
            let links = children.iter().zip(1..).map(|(child, link)| format!("[N{child},{link}]"));
            let tokens = links.chain(words(bytes, 2)?.into_iter().map(String::from)).collect();
            shuffled(bytes, tokens)
        };
        let (source, target) = (side()?, side()?);
        Ok(format!("[N{head}] ||| {source} ||| {target} ||| prob={}\n", bytes.choose(&WEIGHTS)?))
    })?;
    Ok(rules.concat())
}

fn symbol(bytes: &mut Unstructured) -> Result<usize> {
    bytes.choose_index(SYMBOLS)
}

fn words(bytes: &mut Unstructured, most: usize) -> Result<Vec<&'static str>> {
    several(bytes, 0, most, |bytes| bytes.choose(&WORDS).copied())
}

fn several<T>(
    bytes: &mut Unstructured,
    least: usize,
    most: usize,
    mut one: impl FnMut(&mut Unstructured) -> Result<T>,
) -> Result<Vec<T>> {
    (0..bytes.int_in_range(least..=most)?).map(|_| one(bytes)).collect()
}

fn shuffled(bytes: &mut Unstructured, mut tokens: Vec<String>) -> Result<String> {
    for at in 0..tokens.len() {
        let other = bytes.int_in_range(at..=tokens.len() - 1)?;
        tokens.swap(at, other);
    }
    Ok(tokens.join(" "))
}
