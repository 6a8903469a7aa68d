//! Random feature TAGs, against a plain enumeration of their derivations.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use treefold::{Format, Grammar};

use super::{count, trees};

const MOST_WORDS: usize = 4;
/// Derivations to compare.
const ENOUGH: usize = 500;
const FEATURES: usize = 2;
const ANY: u8 = 0b111;

#[derive(Clone, Copy)]
enum Value {
    /// One bit for each atom that it may be.
    Atoms(u8),
    Variable(u8),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Inner,
    Anchor(char),
    Substitution,
    Foot,
}

struct Node {
    category: char,
    kind: Kind,
    adjoinable: bool,
    /// Top and bottom.
    sides: [[Value; FEATURES]; 2],
    children: Vec<Node>,
}

struct Maker {
    rng: Rng,
    /// XMG has choices of atoms, and features at the bottom of a foot.
    format: Format,
}

impl Maker {
    fn value(&mut self) -> Value {
        match self.rng.u8(..10) {
            0 => Value::Atoms(1 << self.rng.u8(..3)),
            1 if self.format == Format::Xmg => Value::Atoms(ANY ^ (1 << self.rng.u8(..3))),
            1 => Value::Atoms(1 << self.rng.u8(..2)),
            2..6 => Value::Variable(self.rng.u8(..2)),
            _ => Value::Atoms(ANY),
        }
    }

    fn node(&mut self, category: char, kind: Kind, children: Vec<Node>) -> Node {
        let mut sides = [(); 2].map(|()| [(); FEATURES].map(|()| self.value()));
        if kind == Kind::Substitution || (kind == Kind::Foot && self.format == Format::Tulipac) {
            sides[1] = [Value::Atoms(ANY); FEATURES];
        }
        let adjoinable = matches!(kind, Kind::Inner | Kind::Anchor(_)) && self.rng.u8(..3) > 0;
        Node { category, kind, adjoinable, sides, children }
    }

    fn category(&mut self) -> char {
        self.rng.choice(['S', 'S', 'T']).unwrap()
    }

    fn tree(&mut self, root: char, auxiliary: bool) -> Node {
        let anchor = (self.category(), Kind::Anchor(self.rng.char('a'..='b')));
        let substitution = (self.rng.u8(..3) == 0).then(|| (self.category(), Kind::Substitution));
        let leaves =
            [Some(anchor), auxiliary.then_some((root, Kind::Foot)), substitution].into_iter().flatten();
        let mut row: Vec<Node> =
            leaves.map(|(category, kind)| self.node(category, kind, Vec::new())).collect();
        self.rng.shuffle(&mut row);
        while self.rng.u8(..3) == 0 {
            let start = self.rng.usize(..row.len());
            let children = row.drain(start..self.rng.usize(start + 1..=row.len())).collect();
            let category = self.category();
            row.insert(start, self.node(category, Kind::Inner, children));
        }
        self.node(root, Kind::Inner, row)
    }

    fn grammar(&mut self) -> Vec<Node> {
        let other = self.category();
        let roots = [('S', false), ('S', false), ('T', false), ('S', true), (other, true)];
        roots.into_iter().map(|(root, auxiliary)| self.tree(root, auxiliary)).collect()
    }
}

fn atoms(mask: u8) -> impl Iterator<Item = u8> {
    (0..3).filter(move |atom| mask >> atom & 1 == 1)
}

impl Node {
    fn find(&self, test: fn(Kind) -> bool) -> Option<Kind> {
        Some(self.kind)
            .filter(|&kind| test(kind))
            .or_else(|| self.children.iter().find_map(|child| child.find(test)))
    }

    fn tulipac(&self) -> String {
        let feature = |(name, value): (usize, &Value)| match *value {
            Value::Atoms(ANY) => String::new(),
            Value::Atoms(mask) => format!("f{name}=v{mask},"),
            Value::Variable(variable) => format!("f{name}=?x{variable},"),
        };
        let [top, bottom] = self.sides.map(|side| side.iter().enumerate().map(feature).collect::<String>());
        let (mark, below) = match self.kind {
            Kind::Inner => {
                ("", format!("{{ {} }}", self.children.iter().map(Self::tulipac).collect::<String>()))
            }
            Kind::Anchor(_) => ("+", String::new()),
            Kind::Substitution => ("!", String::new()),
            Kind::Foot => ("*", String::new()),
        };
        format!(
            "{}{mark} {} [{top}] [{bottom}] {below} ",
            self.category,
            if self.adjoinable { "" } else { "@NA" }
        )
    }

    fn xmg(&self) -> String {
        let feature = |(name, value): (usize, &Value)| match *value {
            Value::Atoms(ANY) => String::new(),
            Value::Atoms(mask) => {
                let choices: String = atoms(mask).map(|atom| format!("<sym value='v{atom}'/>")).collect();
                format!("<f name='f{name}'><vAlt>{choices}</vAlt></f>")
            }
            Value::Variable(variable) => format!("<f name='f{name}'><sym varname='@x{variable}'/></f>"),
        };
        let [top, bottom] = self.sides.map(|side| side.iter().enumerate().map(feature).collect::<String>());
        let sides = format!("<f name='top'><fs>{top}</fs></f><f name='bot'><fs>{bottom}</fs></f>");
        let node = |mark: &str, category: char, sides: &str, below: String| {
            format!(
                "<node type='{mark}'><narg><fs><f name='cat'><sym value='{category}'/></f>{sides}</fs></narg>{below}</node>"
            )
        };
        let inner = if self.adjoinable { "std" } else { "nadj" };
        let (mark, below) = match self.kind {
            Kind::Inner => (inner, self.children.iter().map(Self::xmg).collect()),
            Kind::Anchor(word) => (inner, node("lex", word, "", String::new())),
            Kind::Substitution => ("subst", String::new()),
            Kind::Foot => ("foot", String::new()),
        };
        node(mark, self.category, &sides, below)
    }
}

fn text(grammar: &[Node], format: Format) -> String {
    let entry =
        |(name, tree): (usize, &Node)| match (format, tree.find(|kind| matches!(kind, Kind::Anchor(_)))) {
            (Format::Tulipac, Some(Kind::Anchor(word))) => {
                format!("tree t{name}: {}\nword {word}: t{name}\n", tree.tulipac())
            }
            _ => format!("<entry><tree id='t{name}'>{}</tree></entry>\n", tree.xmg()),
        };
    let entries: String = grammar.iter().enumerate().map(entry).collect();
    if format == Format::Xmg { format!("<grammar>{entries}</grammar>") } else { entries }
}

/// A derived tree, with `*` below its foot, and all that its features must satisfy. Slots are named by paths.
#[derive(Clone, Default)]
struct Derived {
    brackets: String,
    words: usize,
    equal: Vec<(String, String)>,
    within: Vec<(String, u8)>,
}

impl Derived {
    fn with(&self, other: &Self, brackets: String) -> Self {
        let (equal, within) =
            ([&self.equal[..], &other.equal].concat(), [&self.within[..], &other.within].concat());
        Self { brackets, words: self.words + other.words, equal, within }
    }

    fn unifying(mut self, a: String, b: String) -> Self {
        self.equal.extend((0..FEATURES).map(|feature| (format!("{a}{feature}"), format!("{b}{feature}"))));
        self
    }

    fn is_consistent(&self) -> bool {
        let mut allowed: HashMap<&str, u8> =
            self.within.iter().map(|(slot, mask)| (&**slot, *mask)).collect();
        loop {
            let before = allowed.clone();
            for (a, b) in &self.equal {
                let both = allowed.get(&**a).unwrap_or(&ANY) & allowed.get(&**b).unwrap_or(&ANY);
                allowed.extend([(&**a, both), (&**b, both)]);
            }
            if allowed == before {
                return allowed.values().all(|&mask| mask != 0);
            }
        }
    }
}

/// Every way to complete a tree that fits at `path` with at most `words` words.
fn complete(grammar: &[Node], category: char, auxiliary: bool, path: &str, words: usize) -> Vec<Derived> {
    let fits = |tree: &&Node| {
        tree.category == category && tree.find(|kind| kind == Kind::Foot).is_some() == auxiliary
    };
    let Some(spare) = words.checked_sub(1) else { return Vec::new() };
    let all = grammar.iter().filter(fits).flat_map(|tree| derive(grammar, tree, path, path, spare));
    all.map(|derived| Derived { words: derived.words + 1, ..derived }).collect()
}

/// Every way to complete a node of the tree at `tree`, adding at most `spare` words.
fn derive(grammar: &[Node], node: &Node, tree: &str, path: &str, spare: usize) -> Vec<Derived> {
    let [top, bottom, attached] = ["t", "b", "/"].map(|suffix| format!("{path}{suffix}"));
    let mut own = Derived::default();
    for (side, values) in [&top, &bottom].into_iter().zip(node.sides) {
        for (feature, value) in values.into_iter().enumerate() {
            match value {
                Value::Atoms(mask) => own.within.push((format!("{side}{feature}"), mask)),
                Value::Variable(name) => {
                    own.equal.push((format!("{side}{feature}"), format!("{tree}?{name}")))
                }
            }
        }
    }
    let mut insides = vec![match node.kind {
        Kind::Anchor(word) => Derived { brackets: format!(" {word}"), ..own },
        Kind::Foot => Derived { brackets: "*".into(), ..own }.unifying(bottom.clone(), format!("{tree}foot")),
        _ => own,
    }];
    for (rank, child) in node.children.iter().enumerate() {
        let longer = |left: &Derived| -> Vec<Derived> {
            let rights = derive(grammar, child, tree, &format!("{path}.{rank}"), spare - left.words);
            rights
                .iter()
                .map(|right| left.with(right, format!("{} {}", left.brackets, right.brackets)))
                .collect()
        };
        insides = insides.iter().flat_map(longer).collect();
    }
    let mut all = Vec::new();
    for inside in insides {
        if node.adjoinable || node.kind == Kind::Substitution {
            for other in complete(grammar, node.category, node.adjoinable, &attached, spare - inside.words) {
                let whole = inside.with(&other, other.brackets.replace('*', &inside.brackets));
                let whole = whole.unifying(top.clone(), format!("{attached}t"));
                all.push(whole.unifying(bottom.clone(), format!("{attached}foot")));
            }
        }
        if node.kind != Kind::Substitution {
            let brackets = format!("({}{})", node.category, inside.brackets);
            all.push(Derived { brackets, ..inside }.unifying(top.clone(), bottom.clone()));
        }
    }
    all.retain(Derived::is_consistent);
    all
}

/// The derived trees of every string of `a` and `b` that is short enough.
fn language(grammar: &[Node]) -> BTreeMap<String, Vec<String>> {
    let spell = |length, bits: usize| (0..length).map(|at: usize| ['a', 'b'][bits >> at & 1]).collect();
    let strings = (1..=MOST_WORDS).flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits)));
    let mut language: BTreeMap<String, Vec<String>> = strings.map(|string| (string, Vec::new())).collect();
    for derived in complete(grammar, 'S', false, "", MOST_WORDS) {
        let string: String = derived.brackets.chars().filter(char::is_ascii_lowercase).collect();
        language.entry(string).or_default().push(derived.brackets);
    }
    language.values_mut().for_each(|trees| trees.sort());
    language
}

fn agrees_with_enumeration(format: Format) {
    let mut derivations = 0;
    for seed in 0..100 {
        if derivations > ENOUGH {
            break;
        }
        let made = Maker { rng: Rng::with_seed(seed), format }.grammar();
        let text = text(&made, format);
        let grammar = Grammar::from_text(&text, format).unwrap();
        let convert = |to| Grammar::from_text(grammar.convert(to).unwrap().main(), to).unwrap();
        let converted = [convert(Format::Aut), convert(Format::Mcfg)];
        for (string, expected) in language(&made) {
            assert_eq!(trees(&grammar, &string), expected, "{string} in\n{text}");
            for grammar in converted.iter().chain([&grammar]) {
                assert_eq!(count(grammar, &string), expected.len().to_string(), "{string} in\n{text}");
            }
            derivations += expected.len();
        }
    }
    assert!(derivations > ENOUGH, "only {derivations} derivations were compared");
}

#[test]
fn tulipac_agrees_with_enumeration() {
    agrees_with_enumeration(Format::Tulipac);
}

#[test]
fn xmg_agrees_with_enumeration() {
    agrees_with_enumeration(Format::Xmg);
}
