//! Seeded random `.mcfg` grammars over the words `a` and `b`.

use fastrand::Rng;

/// What a grammar's rules may do.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Of the symbols `S`, `A` and `B`.
    pub fanouts: [usize; 3],
    /// Strings may be empty, and a child's strings may change places.
    pub free: bool,
}

/// Each symbol has one rule without children and two with up to three. Their weights add up to less than 1.
pub fn random_mcfg(seed: u64, shape: Shape) -> String {
    let mut random = Rng::with_seed(seed);
    let mut text = String::new();
    for head in [0, 0, 0, 1, 1, 1, 2, 2, 2] {
        let rank = if text.lines().count().is_multiple_of(3) { 0 } else { random.usize(1..=3) };
        text += &rule(&mut random, shape, head, rank);
    }
    text
}

fn rule(random: &mut Rng, shape: Shape, head: usize, rank: usize) -> String {
    let name = |symbol: usize| ["S", "A", "B"][symbol];
    let word = |random: &mut Rng| ["\"a\"", "\"b\""][random.usize(..2)].to_owned();
    let (mut body, mut terms) = (String::new(), Vec::new());
    for child in 0..rank {
        let symbol = random.usize(..3);
        let variables: Vec<String> =
            (0..shape.fanouts[symbol]).map(|string| format!("x{child}{string}")).collect();
        body += &format!(" {}({})", name(symbol), variables.join(", "));
        let mut at = 0;
        for variable in variables {
            at = random.usize(if shape.free { 0 } else { at }..=terms.len());
            terms.insert(at, variable);
            at += 1;
        }
    }
    let fanout = shape.fanouts[head];
    while random.u8(..3) == 0 || !shape.free && terms.len() < fanout {
        terms.insert(random.usize(..=terms.len()), word(random));
    }
    let mut strings = Vec::new();
    for later in (1..fanout).rev() {
        let length =
            if shape.free { random.usize(..=terms.len()) } else { random.usize(1..=terms.len() - later) };
        strings.push(terms.drain(..length).collect::<Vec<_>>().join(" "));
    }
    strings.push(terms.join(" "));
    format!("{}({}) <-{body} @ {}\n", name(head), strings.join(", "), 0.01 + random.f64() / 4.0)
}

/// Every string of `a` and `b` up to a length, shortest first and then in alphabetical order.
pub fn all_strings(longest: usize) -> Vec<Vec<&'static str>> {
    let of_length = |length: usize| {
        (0..1 << length)
            .map(move |bits: usize| (0..length).rev().map(|at| ["a", "b"][bits >> at & 1]).collect())
    };
    (0..=longest).flat_map(of_length).collect()
}
