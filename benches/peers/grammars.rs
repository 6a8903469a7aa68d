//! The benchmark's own grammars.

use std::{collections::BTreeSet, fmt::Write, path::PathBuf};

use fastrand::Rng;

use crate::{Result, command};

/// Every span of a^n is an item, in every way.
pub const DENSE_CFG: &str = "S(l r) <- S(l) S(r)\nS(\"a\")\n";

/// Every pair of spans of a^n is an item, in every way.
pub const DENSE_TAG: &str = r#"
Start(l r) <- Gapped(l, r)
Whole("a")
Whole(l r) <- Gapped(l, r)
Gapped("a", "a")
Gapped(l inner_l, inner_r r) <- Gapped(l, r) Gapped(inner_l, inner_r)
Gapped(w l, r) <- Gapped(l, r) Whole(w)
Gapped(l w, r) <- Gapped(l, r) Whole(w)
Gapped(l, w r) <- Gapped(l, r) Whole(w)
Gapped(l, r w) <- Gapped(l, r) Whole(w)
"#;

/// Every span of a^n pairs with every span of x^m.
pub const DENSE_ITG: &str = "\
[X] ||| a ||| x
[X] ||| a ||| <eps>
[X] ||| <eps> ||| x
[X] ||| [X,1] [X,2] ||| [X,1] [X,2]
[X] ||| [X,1] [X,2] ||| [X,2] [X,1]
";

pub const COPY: &str = r#"
S(l r) <- Twice(l, r)
Twice("a" l, "a" r) <- Twice(l, r)
Twice("b" l, "b" r) <- Twice(l, r)
Twice("", "")
"#;

pub const ABCD: &str = r#"
S(l r) <- Nested(l, r)
Nested("a" l "b", "c" r "d") <- Nested(l, r)
Nested("", "")
"#;

/// JSON in which every string is `"s"` and every number is `1`.
pub const JSON: &str = r#"
Value -> '"s"' | '1' | 'true' | 'false' | 'null' | '[' Values ']' | '{' Members '}'
Values -> Value | Values ',' Value
Members -> Member | Members ',' Member
Member -> '"s"' ':' Value
"#;

/// A random array of about this many tokens, with a space between them. It is in [`JSON`], and is JSON.
pub fn json_text(tokens: usize) -> String {
    fn add_value(depth: usize, random: &mut Rng, text: &mut Vec<&str>) {
        let (opening, before_each, closing) = match random.u8(..8) {
            0 if depth < 4 => ("[", &[][..], "]"),
            1 if depth < 4 => ("{", &["\"s\"", ":"][..], "}"),
            _ => return text.push(["\"s\"", "1", "true", "false", "null"][random.usize(..5)]),
        };
        for part in 0..random.usize(1..=6) {
            text.push(if part == 0 { opening } else { "," });
            text.extend(before_each);
            add_value(depth + 1, random, text);
        }
        text.push(closing);
    }
    let mut random = Rng::with_seed(0);
    let mut text = Vec::new();
    while text.len() < tokens {
        text.push(if text.is_empty() { "[" } else { "," });
        add_value(0, &mut random, &mut text);
    }
    text.join(" ") + " ]"
}

const PHRASES: usize = 40;
const TAGS: usize = 60;
const WORDS: usize = 600;

/// A random CFG in NLTK's notation, of 2,000 rules for each of its `languages`, which share no word.
pub fn sparse_cfg(languages: usize) -> String {
    let mut text = String::new();
    for language in 0..languages {
        let mut random = Rng::with_seed(language as u64);
        let name = format!("l{language}");
        _ = writeln!(text, "S -> {name}P0");
        for phrase in 0..PHRASES {
            let mut sides = BTreeSet::new();
            while sides.len() < 20 {
                let length = random.usize(2..=3);
                let child = |_| match random.u8(..10) {
                    0..3 => format!("{name}P{}", random.usize(..PHRASES)),
                    _ => format!("{name}T{}", random.usize(..TAGS)),
                };
                sides.insert(Vec::from_iter((0..length).map(child)).join(" "));
            }
            _ = writeln!(text, "{name}P{phrase} -> {}", Vec::from_iter(sides).join(" | "));
        }
        for word in 0..WORDS {
            for tag in [word, word + random.usize(1..TAGS)] {
                _ = writeln!(text, "{name}T{} -> '{name}w{word}'", tag % TAGS);
            }
        }
    }
    text
}

/// Writes a random PLCFRS in disco-dop's notation. A fifth of its phrases have a gap.
pub fn write_lcfrs() -> Result<PathBuf> {
    let mut random = Rng::with_seed(0);
    let mut rules = String::new();
    let mut lexicon = String::new();
    let child = |random: &mut Rng, fanout: usize| match fanout {
        1 if random.u8(..5) < 3 => format!("T{}", random.usize(..8)),
        1 => format!("P{}", random.usize(..PHRASES)),
        _ => format!("G{}_2", random.usize(..PHRASES / 4)),
    };
    for phrase in 0..PHRASES + PHRASES / 4 {
        let (head, yields) = match phrase.checked_sub(PHRASES) {
            None => (format!("P{phrase}"), &["01", "01", "01", "01", "01", "010"][..]),
            Some(gapped) => (format!("G{gapped}_2"), &["0,1", "0,1", "0,1", "01,0", "0,10", "0,01"][..]),
        };
        let mut sides = BTreeSet::new();
        while sides.len() < 30 {
            let pattern = yields[random.usize(..yields.len())];
            let [left, right] = ['0', '1'].map(|side| child(&mut random, pattern.matches(side).count()));
            if sides.insert((left.clone(), right.clone(), pattern)) {
                _ = writeln!(rules, "{head}\t{left}\t{right}\t{pattern}\t{}", 1000 / sides.len());
            }
        }
    }
    (0..PHRASES).for_each(|phrase| _ = writeln!(rules, "ROOT\tP{phrase}\t0\t1"));
    (0..WORDS).for_each(|word| _ = writeln!(lexicon, "w{word}\tT{} {}", word % 8, random.u8(1..)));
    command::scratch("generated.lex", &lexicon)?;
    command::scratch("generated.rules", &rules)
}
