//! A grammar's own trees, drawn side by side.

use std::fmt;

use super::drawing::{draw_figure_set, write_figure_set};
use crate::{
    DrawOptions, Error, Grammar, Limits, Numbered, Picture, Result,
    automaton::LineSketcher,
    draw::{Figure, FigureKind, FigureSet, mostly_right_to_left, rule_figure},
    limits::{Budget, GrowingMemory, TextWithin, size},
    rules::{Rule, RuleSet},
    tag::FeatureGrammar,
    text::nearest,
    weight::Weight,
};

/// Which of a grammar's trees a [`Sheet`] has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SheetOptions {
    /// Keeps the trees with one of these names, unless there are none. A name is that of an elementary tree or its
    /// family, the state or the label of an automaton's line, or the left side of a rule. `*` stands for any
    /// characters, `?` for one, and `alpha` and `beta` for α and β.
    pub names: Vec<String>,
    /// Keeps the trees that these words select or stand in, unless there are none.
    pub words: Vec<String>,
    /// Keeps the first so many of those: 100 by default.
    pub most: Option<usize>,
}

impl Default for SheetOptions {
    fn default() -> Self {
        Self { names: Vec::new(), words: Vec::new(), most: Some(100) }
    }
}

/// Some of a grammar's elementary trees, local trees or rules, in the order of its file.
#[derive(Clone)]
pub struct Sheet {
    figures: Vec<Figure>,
    matched: usize,
    is_right_to_left: bool,
}

impl Grammar {
    /// Its own trees, to be drawn. It is an error if a name matches none, or if none is left. The grammar's
    /// limits hold for this work.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Picture, SheetOptions};
    ///
    /// let text = "tree clause: S { NP! V+ }  tree name: NP+  word runs: clause  word Ada: name";
    /// let mut options = SheetOptions::default();
    /// options.words = vec!["Ada".to_owned()];
    /// let sheet = Grammar::from_text(text, Format::Tulipac)?.sheet(&options)?;
    /// assert_eq!(sheet.draw(Picture::Text), "# name\nNP◇\n");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn sheet(&self, options: &SheetOptions) -> Result<Sheet> {
        let trees = GrammarTrees::of(self)?;
        let mut picked = Vec::from_iter(0..trees.len());
        if !options.names.is_empty() {
            picked = trees.named(&options.names)?;
        }
        if !options.words.is_empty() {
            picked = trees.with_words(picked, &options.words)?;
        }
        let matched = picked.len();
        picked.truncate(options.most.unwrap_or(matched));
        let weights = self.production_entries();
        let budget = self.budget();
        let mut memory = GrowingMemory::new(&budget);
        let captioned = |number: usize| {
            let (name, figure) = trees.figure(number);
            memory.add(size_of::<Figure>() + nodes(&figure) * size::TREE_NODE)?;
            let weight =
                trees.production(number).map_or(Weight::ONE, |production| weights[production].weight);
            let caption = if weight == Weight::ONE { name } else { format!("{name} @ {weight}") };
            Ok(Figure { caption: Some(caption), ..figure })
        };
        let is_right_to_left =
            !self.is_synchronous() && mostly_right_to_left(self.vocabulary().iter().map(String::as_str));
        Ok(Sheet {
            figures: picked.into_iter().map(captioned).collect::<Result<_>>()?,
            matched,
            is_right_to_left,
        })
    }
}

impl Sheet {
    /// What stands above each of its trees: the name, and the weight unless that is 1.
    pub fn captions(&self) -> Vec<&str> {
        self.figures.iter().filter_map(|figure| figure.caption.as_deref()).collect()
    }

    /// How many trees had the names and words asked for, before [`SheetOptions::most`] left some out.
    pub fn matched(&self) -> usize {
        self.matched
    }

    /// The text of the picture's file.
    pub fn draw(&self, picture: Picture) -> String {
        self.draw_with(picture, &DrawOptions::default())
    }

    /// [`Self::draw`], with options.
    pub fn draw_with(&self, picture: Picture, options: &DrawOptions) -> String {
        draw_figure_set(self.figure_set(options), picture)
    }

    /// [`Self::draw_with`], unless that goes beyond `limits`.
    pub fn draw_within(&self, picture: Picture, options: &DrawOptions, limits: &Limits) -> Result<String> {
        let budget = Budget::start(limits);
        // The other formats write one figure at a time.
        let is_laid_out_whole = matches!(picture, Picture::Svg | Picture::Tikz);
        let bytes_per_node = size::TREE_NODE + if is_laid_out_whole { size::DRAWN_NODE } else { 0 };
        let _held = budget.hold(self.figures.iter().map(nodes).sum::<usize>() * bytes_per_node)?;
        TextWithin::write(&budget, |text| write_figure_set(self.figure_set(options), picture, text))
    }

    fn figure_set(&self, options: &DrawOptions) -> FigureSet<'_> {
        // Trees without words run the same way as the others.
        let right_to_left = options.right_to_left.or(self.is_right_to_left.then_some(true));
        let options = DrawOptions { right_to_left, ..*options };
        FigureSet { figures: &self.figures, is_sheet: true, options }
    }
}

fn nodes(figure: &Figure) -> usize {
    figure.tree.len() + figure.target.as_ref().map_or(0, |target| target.tree.len())
}

impl fmt::Debug for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sheet").field("captions", &self.captions()).field("matched", &self.matched).finish()
    }
}

/// All of a grammar's trees, numbered from 0.
enum GrammarTrees<'g> {
    Elementary(&'g FeatureGrammar),
    Local(LineSketcher<'g>),
    Rules(&'g RuleSet, Vec<&'g Rule>),
}

impl<'g> GrammarTrees<'g> {
    fn of(grammar: &'g Grammar) -> Result<Self> {
        if let Some(lexicalised) = grammar.lexicalised() {
            return Ok(Self::Elementary(lexicalised));
        }
        if let Some(deduction) = grammar.automaton() {
            return Ok(Self::Local(deduction.sketcher()));
        }
        let rules = &grammar.lowered()?.rules;
        // A rule without a production is one that reading added.
        Ok(Self::Rules(rules, rules.rules.iter().filter(|rule| rule.production.is_some()).collect()))
    }

    fn len(&self) -> usize {
        match self {
            Self::Elementary(grammar) => grammar.productions().len(),
            Self::Local(sketcher) => sketcher.line_count(),
            Self::Rules(_, written) => written.len(),
        }
    }

    fn production(&self, number: usize) -> Option<usize> {
        match self {
            Self::Rules(_, written) => written[number].production.map(|production| production.index()),
            _ => Some(number),
        }
    }

    /// A tree, after what its caption calls it.
    fn figure(&self, number: usize) -> (String, Figure) {
        match self {
            Self::Elementary(grammar) => {
                let figure = Figure::of_sketch(grammar.lexicon.sketch_tree(number), FigureKind::GrammarTree);
                (grammar.production_name(number).to_owned(), figure)
            }
            Self::Local(sketcher) => {
                let line = sketcher.sketch(number);
                let kind = if line.has_either_head {
                    FigureKind::HeadlessLocalTree
                } else {
                    FigureKind::GrammarTree
                };
                (line.state.to_owned(), Figure::of_sketch(line.sketch, kind))
            }
            Self::Rules(rules, written) => {
                let rule = written[number];
                (format!("{}, line {}", rules[rule.head].name, rule.place.line()), rule_figure(rules, rule))
            }
        }
    }

    /// Each name that a tree goes by, with the tree.
    fn names(&self) -> Vec<(&'g str, usize)> {
        match *self {
            Self::Elementary(grammar) => grammar.lexicon.named_trees(),
            Self::Local(ref sketcher) => (0..sketcher.line_count())
                .flat_map(|line| sketcher.names(line).map(|name| (name, line)))
                .collect(),
            Self::Rules(rules, ref written) => {
                written.iter().map(|rule| rules[rule.head].name.as_str()).zip(0..).collect()
            }
        }
    }

    fn named(&self, patterns: &[String]) -> Result<Vec<usize>> {
        let names = self.names();
        let mut picked = Vec::new();
        for pattern in patterns {
            let before = picked.len();
            let wanted = spelled_in_latin(pattern);
            let matching = names.iter().filter(|(name, _)| fits_pattern(&spelled_in_latin(name), &wanted));
            picked.extend(matching.map(|&(_, tree)| tree));
            if picked.len() == before {
                return Err(no_such_name(pattern, names.iter().map(|&(name, _)| name).collect()));
            }
        }
        picked.sort_unstable();
        picked.dedup();
        Ok(picked)
    }

    fn with_words(&self, mut trees: Vec<usize>, words: &[String]) -> Result<Vec<usize>> {
        let is_wanted = |word: &str| words.iter().any(|wanted| wanted == word);
        let among_all = trees.len() == self.len();
        match self {
            Self::Elementary(grammar) => {
                let selected: Numbered<usize> = grammar.lexicon.trees_of_words(words)?.into_iter().collect();
                trees.retain(|tree| selected.contains(tree));
            }
            Self::Local(sketcher) => trees.retain(|&line| {
                let tree = sketcher.sketch(line).sketch.tree;
                tree.nodes().any(|node| node.is_word() && is_wanted(node.label()))
            }),
            Self::Rules(rules, written) => {
                trees.retain(|&rule| written[rule].words().any(|word| is_wanted(&rules[word])));
            }
        }
        if trees.is_empty() {
            let which =
                if among_all { "the grammar has no tree" } else { "none of the named trees is a tree" };
            return Err(Error::unknown_name(format!("{which} for `{}`", words.join("` or `"))));
        }
        Ok(trees)
    }
}

fn no_such_name(pattern: &str, names: Numbered<&str>) -> Error {
    let in_latin: Vec<String> = names.iter().map(|name| spelled_in_latin(name)).collect();
    let near = nearest(&spelled_in_latin(pattern), in_latin.iter().map(String::as_str));
    let meant = in_latin.iter().position(|name| near.contains(&name.as_str()));
    let advice = match (meant, names.first()) {
        (Some(meant), _) => format!("; did you mean `{}`?", names[meant]),
        (None, Some(first)) => format!("; expected a name such as `{first}`"),
        (None, None) => String::new(),
    };
    Error::unknown_name(format!("the grammar has no tree called `{pattern}`{advice}"))
}

/// XTAG's names begin with letters that few keyboards have.
fn spelled_in_latin(name: &str) -> String {
    name.replace('α', "alpha").replace('β', "beta")
}

/// In the pattern, `*` stands for any characters and `?` for one.
fn fits_pattern(name: &str, pattern: &str) -> bool {
    let name: Vec<char> = name.chars().collect();
    // Whether the pattern so far can stand for the name's first so many characters.
    let mut covers = vec![false; name.len() + 1];
    covers[0] = true;
    for wanted in pattern.chars() {
        if wanted == '*' {
            let shortest = covers.iter().position(|&is_covered| is_covered).unwrap_or(covers.len());
            covers[shortest..].fill(true);
            continue;
        }
        for (at, &character) in name.iter().enumerate().rev() {
            covers[at + 1] = covers[at] && (wanted == '?' || wanted == character);
        }
        covers[0] = false;
    }
    covers[name.len()]
}
