//! Seeded random `.mcfg` grammars over the words `a` and `b`.

use std::fmt;

use fastrand::Rng;

const NAMES: [&str; 3] = ["S", "A", "B"];
const WORDS: [&str; 2] = ["a", "b"];

/// What a grammar's rules may do.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Of the symbols `S`, `A` and `B`.
    pub fanouts: [usize; 3],
    /// Strings may be empty, and a child's strings may change places.
    pub free: bool,
}

#[derive(Clone)]
pub struct Rule {
    pub head: usize,
    pub strings: Vec<Vec<Term>>,
    /// The symbol and the fan-out of each.
    pub children: Vec<(usize, usize)>,
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub enum Term {
    Word(&'static str),
    Variable { child: usize, string: usize },
}

/// Each symbol has one rule without children and two with up to three. Their weights add up to less than 1.
pub fn random_rules(seed: u64, shape: Shape) -> Vec<Rule> {
    let mut random = Rng::with_seed(seed);
    let rule = |number: usize| {
        let rank = if number.is_multiple_of(3) { 0 } else { random.usize(1..=3) };
        Rule::random(&mut random, shape, number / 3, rank)
    };
    (0..9).map(rule).collect()
}

pub fn random_mcfg(seed: u64, shape: Shape) -> String {
    random_rules(seed, shape).iter().map(Rule::to_string).collect()
}

impl Rule {
    fn random(random: &mut Rng, shape: Shape, head: usize, rank: usize) -> Self {
        let (mut children, mut terms) = (Vec::new(), Vec::new());
        for child in 0..rank {
            let symbol = random.usize(..3);
            children.push((symbol, shape.fanouts[symbol]));
            let mut at = 0;
            for string in 0..shape.fanouts[symbol] {
                at = random.usize(if shape.free { 0 } else { at }..=terms.len());
                terms.insert(at, Term::Variable { child, string });
                at += 1;
            }
        }
        let fanout = shape.fanouts[head];
        while random.u8(..3) == 0 || !shape.free && terms.len() < fanout {
            terms.insert(random.usize(..=terms.len()), Term::Word(WORDS[random.usize(..2)]));
        }
        let mut strings = Vec::new();
        for later in (1..fanout).rev() {
            let length =
                if shape.free { random.usize(..=terms.len()) } else { random.usize(1..=terms.len() - later) };
            strings.push(terms.drain(..length).collect());
        }
        strings.push(terms);
        Self { head, strings, children, weight: 0.01 + random.f64() / 4.0 }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |term: &Term| match *term {
            Term::Word(word) => format!("\"{word}\""),
            Term::Variable { child, string } => format!("x{child}{string}"),
        };
        let string = |terms: &Vec<Term>| Vec::from_iter(terms.iter().map(term)).join(" ");
        write!(f, "{}({}) <-", NAMES[self.head], Vec::from_iter(self.strings.iter().map(string)).join(", "))?;
        for (child, &(symbol, fanout)) in self.children.iter().enumerate() {
            let variables = Vec::from_iter((0..fanout).map(|string| term(&Term::Variable { child, string })));
            write!(f, " {}({})", NAMES[symbol], variables.join(", "))?;
        }
        writeln!(f, " @ {}", self.weight)
    }
}

/// Every string of `a` and `b` up to a length, shortest first and then in alphabetical order.
pub fn all_strings(longest: usize) -> Vec<Vec<&'static str>> {
    let of_length = |length: usize| {
        (0..1 << length).map(move |bits: usize| (0..length).rev().map(|at| WORDS[bits >> at & 1]).collect())
    };
    (0..=longest).flat_map(of_length).collect()
}
