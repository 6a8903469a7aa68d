//! Pictures of trees, parses and plans.

use std::{path::Path, str::FromStr};

use crate::{
    DrawOptions, Error, Parse, Plan, Result, Tree,
    draw::{
        Dot, Figure, FigureKind, FigureSet, HtmlPage, LatexForest, LatexTable, NumberedStep, Svg, TargetSide,
        Terminal, Tikz, figure_set_scene, plan_scene,
    },
    tree::Style,
};

/// A caption shows only the beginning of a longer sentence.
const MAX_CAPTION_CHARACTERS: usize = 80;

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
    /// For LaTeX's `forest` package: brackets that are easy to edit.
    Forest,
    /// For LaTeX: the numbered derivation of a parse, as a table. Only [`ParseView::Tree`] has one; for any other tree
    /// the file says so.
    Table,
}

impl Picture {
    /// The format that a file's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        path.extension().unwrap_or_default().to_string_lossy().parse().map_err(|_| {
            let expected = "expected a name that ends in .svg, .html, .tex, .tikz, .dot or .txt";
            Error::unknown_name(format!("cannot tell what kind of picture {} is: {expected}", path.display()))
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
            "forest" => Ok(Self::Forest),
            "table" => Ok(Self::Table),
            _ => Err(Error::unknown_name(format!(
                "expected text, svg, html, tikz, forest, table or dot, but found {name:?}"
            ))),
        }
    }
}

/// Which tree of a parse is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParseView {
    /// [`Parse::tree`], with the target tree of a pair.
    #[default]
    Tree,
    /// [`Parse::derived_tree`], which has no frames or heads.
    Derived,
    /// A TAG's derivation tree: names and anchors in the nodes, addresses on the edges, and adjunction dashed.
    Derivation,
    /// [`Parse::feature_tree`], with a matrix below each category.
    Features,
    /// [`Parse::tree`], projected to this dimension.
    Projection(usize),
}

/// Trees and parses to be drawn in one picture. For one alone, there are [`Tree::draw`] and [`Parse::draw`].
///
/// ```
/// use treefold::{Drawing, Format, Grammar, ParseView, Picture};
///
/// let text = "tree clause: S { NP! V+ }  tree name: NP+  word runs: clause  word Ada: name";
/// let parse = Grammar::from_text(text, Format::Tulipac)?.parser().parse("Ada runs")?.best()?.unwrap();
/// let mut drawing = Drawing::default();
/// drawing.add_parses_as(&[parse], ParseView::Derivation)?;
/// assert_eq!(drawing.draw(Picture::Text), "clause[runs]\n└──1── name[Ada]\n");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    figures: Vec<Figure>,
}

impl Drawing {
    /// Adds a tree.
    pub fn add_tree(&mut self, tree: Tree) {
        self.figures.push(Figure::of(tree, FigureKind::Whole));
    }

    /// Adds parses of one sentence, best first. Each is captioned with its place and its weight.
    pub fn add_parses(&mut self, parses: &[Parse]) {
        self.add_captioned(parses, parses.iter().map(whole_figure).collect());
    }

    /// [`Self::add_parses`], for another of their trees. Fails, and adds nothing, if their grammar has no such tree.
    pub fn add_parses_as(&mut self, parses: &[Parse], view: ParseView) -> Result<()> {
        let figures = parses.iter().map(|parse| figure(parse, view)).collect::<Result<_>>()?;
        self.add_captioned(parses, figures);
        Ok(())
    }

    fn add_captioned(&mut self, parses: &[Parse], figures: Vec<Figure>) {
        for ((parse, figure), place) in parses.iter().zip(figures).zip(1..) {
            self.figures.push(Figure { caption: Some(caption(parse, place, parses.len())), ..figure });
        }
    }

    /// Whether nothing has been added.
    pub fn is_empty(&self) -> bool {
        self.figures.is_empty()
    }

    /// The text of the picture's file. HTML shows one tree at a time, and the others all, one below another.
    pub fn draw(&self, picture: Picture) -> String {
        self.draw_with(picture, &DrawOptions::default())
    }

    /// [`Self::draw`], with options.
    pub fn draw_with(&self, picture: Picture, options: &DrawOptions) -> String {
        draw_figure_set(FigureSet { figures: &self.figures, is_sheet: false, options: *options }, picture)
    }
}

pub(in crate::api) fn draw_figure_set(figure_set: FigureSet, picture: Picture) -> String {
    let mut text = String::new();
    write_figure_set(figure_set, picture, &mut text).expect("a string takes any text");
    text
}

pub(super) fn write_figure_set(
    figure_set: FigureSet,
    picture: Picture,
    out: &mut dyn std::fmt::Write,
) -> std::fmt::Result {
    match picture {
        Picture::Text => write!(out, "{}", Terminal(figure_set)),
        Picture::Svg => write!(out, "{}", Svg(&figure_set_scene(figure_set))),
        Picture::Html => write!(out, "{}", HtmlPage(figure_set)),
        Picture::Tikz => write!(out, "{}", Tikz::of_figure_set(figure_set)),
        Picture::Dot => write!(out, "{}", Dot(figure_set)),
        Picture::Forest => write!(out, "{}", LatexForest(figure_set)),
        Picture::Table => write!(out, "{}", LatexTable(figure_set)),
    }
}

fn figure(parse: &Parse, view: ParseView) -> Result<Figure> {
    let only = |what: &str| Error::wrong_grammar(format!("only {what}"));
    let tree = match view {
        ParseView::Derived if parse.grammar().tree_dimension().is_some() => parse.derived_tree(),
        ParseView::Tree | ParseView::Derived => return Ok(whole_figure(parse)),
        ParseView::Derivation => {
            let sketch =
                parse.lowered().tree_adjoining().map(|tag| tag.sketch_derivation(parse.derivation()));
            let sketch = sketch.ok_or_else(|| only("a tree-adjoining grammar has derivation trees"))?;
            return Ok(Figure::of_sketch(sketch, FigureKind::Derivation));
        }
        ParseView::Features => {
            parse.feature_tree().ok_or_else(|| only("a grammar with features has trees with features"))?
        }
        ParseView::Projection(dimension) => parse.tree().project(dimension)?,
    };
    Ok(Figure::of(tree, FigureKind::Whole))
}

fn whole_figure(parse: &Parse) -> Figure {
    let tree = parse.tree();
    let target = parse.target_tree().map(|tree| TargetSide {
        tree,
        links: parse.node_links().into_iter().map(<[usize; 2]>::from).collect(),
        alignment: parse.alignment().unwrap_or_default(),
    });
    Figure { steps: steps(parse, &tree), target, ..Figure::of(tree, FigureKind::Whole) }
}

fn steps(parse: &Parse, tree: &Tree) -> Vec<NumberedStep> {
    if tree.style() != Style::Threaded {
        return NumberedStep::of_phrases(tree);
    }
    // A tree of too many dimensions for its items to be written is still drawn.
    let steps = parse.steps().unwrap_or_default();
    let sentence = parse.sentence().words();
    steps.iter().map(|step| NumberedStep::of_inference(step, sentence, tree.dimension())).collect()
}

fn caption(parse: &Parse, place: usize, among: usize) -> String {
    let sides = [Some(parse.sentence().words()), parse.sentence().target()];
    let mut caption = sides.iter().flatten().map(|words| words.join(" ")).collect::<Vec<_>>().join(" ||| ");
    if let Some((end, _)) = caption.char_indices().nth(MAX_CAPTION_CHARACTERS) {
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
        Drawing { figures: vec![Figure::of(self.clone(), FigureKind::Whole)] }.draw(picture)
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
        self.draw_with(picture, &DrawOptions::default())
    }

    /// [`Self::draw`], with options. Only [`DrawOptions::monochrome`] bears on a plan.
    pub fn draw_with(&self, picture: Picture, options: &DrawOptions) -> Result<String> {
        let proof = if self.is_optimal() { "optimal" } else { "not proved optimal" };
        let place = self.location().map(|location| format!("{location}: ")).unwrap_or_default();
        let title = format!("{place}exponent {}, {proof}", self.exponent());
        let (field, strategy) = self.junction_tree();
        let scene = plan_scene(&title, field, strategy, self.permutation().map(|it| it.children()));
        let scene = scene.with_monochrome(options.monochrome);
        match picture {
            Picture::Svg => Ok(Svg(&scene).to_string()),
            Picture::Tikz => Ok(Tikz::of_scene(scene).to_string()),
            _ => Err(Error::inexpressible("a plan is drawn as SVG (.svg) or TikZ (.tex)".into())),
        }
    }
}
