//! Pictures of trees, parses and plans.

use std::{path::Path, str::FromStr};

use crate::{
    Error, Parse, Plan, Result, Tree,
    draw::{Dot, Figure, Page, Step, Svg, Target, Terminal, Tikz, gallery, plan_scene},
    tree::Style,
};

/// Characters of a sentence that a caption shows.
const CAPTION: usize = 80;

/// A format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    /// For a terminal.
    Text,
    /// Legible on light and dark pages.
    Svg,
    /// One interactive page that shows each tree beside its projections, and needs no network.
    Html,
    /// For LaTeX, to `\input` or to compile on its own.
    Tikz,
    /// For Graphviz.
    Dot,
}

impl Picture {
    /// The format that a file's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        path.extension().unwrap_or_default().to_string_lossy().parse().map_err(|_| {
            let expected = "expected a name that ends in .svg, .html, .tex, .tikz, .dot or .txt";
            Error::Unsupported(format!("cannot tell what kind of picture {} is: {expected}", path.display()))
        })
    }
}

/// Reads a format's name or extension.
impl FromStr for Picture {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "text" | "txt" => Ok(Self::Text),
            "svg" => Ok(Self::Svg),
            "html" | "htm" => Ok(Self::Html),
            "tikz" | "tex" => Ok(Self::Tikz),
            "dot" | "gv" => Ok(Self::Dot),
            _ => {
                Err(Error::Unsupported(format!("expected text, svg, html, tikz or dot, but found {name:?}")))
            }
        }
    }
}

/// Trees and parses to be drawn in one picture. For one alone, there are [`Tree::draw`] and [`Parse::draw`].
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    figures: Vec<Figure>,
}

impl Drawing {
    /// Adds a tree.
    pub fn add_tree(&mut self, tree: Tree) {
        self.figures.push(Figure::of(tree));
    }

    /// Adds parses of one sentence, best first. Each is captioned with its place and its weight.
    pub fn add_parses(&mut self, parses: &[Parse]) {
        for (parse, place) in parses.iter().zip(1..) {
            let (tree, caption) = (parse.tree(), Some(caption(parse, place, parses.len())));
            let target = parse.target_tree().map(|tree| Target {
                tree,
                links: parse.node_links().into_iter().map(<[usize; 2]>::from).collect(),
                alignment: parse.alignment().unwrap_or_default(),
            });
            self.figures.push(Figure { caption, steps: steps(parse, &tree), tree, target });
        }
    }

    /// Whether nothing has been added.
    pub fn is_empty(&self) -> bool {
        self.figures.is_empty()
    }

    /// The text of the picture's file. HTML shows one tree at a time, and the others all, one below another.
    pub fn draw(&self, picture: Picture) -> String {
        match picture {
            Picture::Text => Terminal(&self.figures).to_string(),
            Picture::Svg => Svg(&gallery(&self.figures)).to_string(),
            Picture::Html => Page(&self.figures).to_string(),
            Picture::Tikz => Tikz(&gallery(&self.figures)).to_string(),
            Picture::Dot => Dot(&self.figures).to_string(),
        }
    }
}

fn steps(parse: &Parse, tree: &Tree) -> Vec<Step> {
    if tree.style() != Style::Threaded {
        return Step::of_phrases(tree);
    }
    // A tree of too many dimensions for its items to be written is still drawn.
    let (steps, length) = (parse.steps().unwrap_or_default(), parse.sentence().words().len());
    steps.iter().map(|step| Step::of_inference(step, length)).collect()
}

fn caption(parse: &Parse, place: usize, among: usize) -> String {
    let sides = [Some(parse.sentence().words()), parse.sentence().target()];
    let mut caption = sides.iter().flatten().map(|words| words.join(" ")).collect::<Vec<_>>().join(" ||| ");
    if let Some((end, _)) = caption.char_indices().nth(CAPTION) {
        caption.replace_range(end.., "...");
    }
    let place = (among > 1).then(|| format!("parse {place} of {among}"));
    let weight = (parse.log_weight() != 0.0).then(|| format!("log weight {:.4}", parse.log_weight()));
    let remarks: Vec<String> = place.into_iter().chain(weight).collect();
    if remarks.is_empty() { caption } else { format!("{caption}  ({})", remarks.join(", ")) }
}

impl Tree {
    /// A picture of it.
    ///
    /// ```
    /// let tree: treefold::Tree = "a(b(c))".parse()?;
    /// assert_eq!(tree.draw(treefold::Picture::Text), "a → b → c\n");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn draw(&self, picture: Picture) -> String {
        Drawing { figures: vec![Figure::of(self.clone())] }.draw(picture)
    }
}

impl Parse {
    /// A picture of its tree; of both, with their links, if it is synchronous.
    pub fn draw(&self, picture: Picture) -> String {
        let mut drawing = Drawing::default();
        drawing.add_parses(std::slice::from_ref(self));
        drawing.draw(picture)
    }
}

impl Plan {
    /// Its permutation matrix, Markov random field and junction tree. Fails for any format but SVG and TikZ.
    pub fn draw(&self, picture: Picture) -> Result<String> {
        let proof = if self.is_optimal() { "optimal" } else { "not proved optimal" };
        let place = self.location().map(|location| format!("{location}: ")).unwrap_or_default();
        let title = format!("{place}exponent {}, {proof}", self.exponent());
        let (field, strategy) = self.junction_tree();
        let scene = plan_scene(&title, field, strategy, self.permutation().map(|it| it.children()));
        match picture {
            Picture::Svg => Ok(Svg(&scene).to_string()),
            Picture::Tikz => Ok(Tikz(&scene).to_string()),
            _ => Err(Error::Unsupported("a plan is drawn as SVG (.svg) or TikZ (.tex)".into())),
        }
    }
}
