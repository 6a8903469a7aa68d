//! A picture as boxes, lines and labels. Units are CSS pixels, and y grows downwards.
//!
//! A scene knows nothing of trees or of output formats. Each is drawn from its own corner, and moved when it is put
//! into a larger one. To stack a scene of 60 by 22 under one of 40 by 22, with a gap of 8:
//!
//! ```text
//! its graphics move by (0, 30), and are listed after the others; the whole is now 60 by 52
//! ```

use super::label;

pub(super) type Point = [i64; 2];

/// How tall a label's box is.
pub(super) const LINE_HEIGHT: i64 = 22;
/// How much of its colour fills a box, in percent.
pub(super) const TINT_PERCENT: u32 = 7;
/// The font size of a label's note and of its subscript.
pub(super) const NOTE_SIZE: i64 = 10;
/// The font size of the mark of a foot, a substitution site or an anchor.
pub(super) const MARK_SIZE: i64 = 15;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub corner: Point,
    pub size: Point,
}

impl Rect {
    pub fn around([x, y]: Point, size: Point) -> Self {
        Self { corner: [x - size[0] / 2, y - size[1] / 2], size }
    }

    pub fn between(corner: Point, [right, bottom]: Point) -> Self {
        Self { corner, size: [right - corner[0], bottom - corner[1]] }
    }

    pub fn far_corner(self) -> Point {
        plus(self.corner, self.size)
    }

    pub fn centre(self) -> Point {
        plus(self.corner, self.size.map(|side| side / 2))
    }

    pub fn top(self) -> Point {
        [self.centre()[0], self.corner[1]]
    }

    pub fn bottom(self) -> Point {
        [self.centre()[0], self.far_corner()[1]]
    }
}

pub(super) fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

/// Swaps x and y.
pub(super) fn transposed([x, y]: Point) -> Point {
    [y, x]
}

/// The points of a curved [`Graphic::Line`] that goes straight down through each of `points`.
pub(super) fn curve(points: &[Point]) -> Vec<Point> {
    let leg = |(&from, &to): (&Point, &Point)| {
        let middle = (from[1] + to[1]) / 2;
        [[from[0], middle], [to[0], middle], to]
    };
    [points[0]].into_iter().chain(points.iter().zip(&points[1..]).flat_map(leg)).collect()
}

/// A colour, as `0xRRGGBB` for light and for dark paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour {
    pub name: &'static str,
    pub light: u32,
    pub dark: u32,
}

impl Colour {
    pub const PAPER: Self = Self { name: "paper", light: 0xFFFFFF, dark: 0x14181F };
    pub const INK: Self = Self { name: "ink", light: 0x1F2933, dark: 0xE4E9F0 };
    pub const GREY: Self = Self { name: "grey", light: 0x66717E, dark: 0x98A3B1 };
    pub const BLUE: Self = Self { name: "blue", light: 0x1F66B8, dark: 0x72B1F5 };
    pub const ORANGE: Self = Self { name: "orange", light: 0xB8540A, dark: 0xF5A55F };
    pub const GREEN: Self = Self { name: "green", light: 0x177552, dark: 0x62CFA2 };
    pub const PURPLE: Self = Self { name: "purple", light: 0x7C45B8, dark: 0xC39CF2 };
    pub const ALL: [Self; 7] =
        [Self::PAPER, Self::INK, Self::GREY, Self::BLUE, Self::ORANGE, Self::GREEN, Self::PURPLE];

    /// On light paper, where only black may be allowed.
    pub fn printed(self, monochrome: bool) -> u32 {
        if monochrome && self != Self::PAPER { 0 } else { self.light }
    }

    pub fn of_dimension(dimension: usize) -> Self {
        match dimension {
            ..=2 => Self::GREY,
            _ => [Self::BLUE, Self::ORANGE, Self::PURPLE, Self::GREEN][(dimension - 3) % 4],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Thickness {
    Faint,
    Normal,
    Bold,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub colour: Colour,
    pub thickness: Thickness,
    /// The dimension whose pattern of dashes it has.
    dimension: usize,
}

impl Pen {
    pub fn solid(colour: Colour, thickness: Thickness) -> Self {
        Self { colour, thickness, dimension: 2 }
    }

    pub fn link(dimension: usize, on_spine: bool) -> Self {
        let colour = if on_spine && dimension <= 2 { Colour::INK } else { Colour::of_dimension(dimension) };
        Self { colour, thickness: if on_spine { Thickness::Bold } else { Thickness::Normal }, dimension }
    }

    /// For an edge of a derivation tree. Adjunction is what dimension 3 does, and has its dashes.
    pub fn attachment(is_adjunction: bool) -> Self {
        Self::link(if is_adjunction { 3 } else { 2 }, false)
    }

    /// Lengths on and off: dots for dimension 1, none for 2, and from 3 a dash with one more dot for each.
    pub fn dashes(self) -> Vec<[i64; 2]> {
        match self.dimension {
            ..=1 => vec![[1, 3]],
            2 => Vec::new(),
            3 => vec![[6, 3]],
            higher => [[10, 3]].into_iter().chain(vec![[2, 3]; (higher - 3).min(4)]).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Font {
    Plain,
    Word,
    Small,
    /// Above a figure.
    Title,
    /// This and the next start at their point, and the others are centred on it.
    Caption,
    Feature,
}

impl Font {
    pub fn size(self) -> i64 {
        match self {
            Self::Plain | Self::Word => 14,
            Self::Small | Self::Feature => 11,
            Self::Title | Self::Caption => 12,
        }
    }

    /// From the middle of a line of text down to its baseline.
    pub fn baseline_drop(self) -> i64 {
        (self.size() + 1) / 3
    }
}

/// One line of text: `NP`, then a lowered `0`, a mark `↓` and a raised `NA`.
#[derive(Clone, Debug)]
pub(super) struct Lettering {
    /// Already [`label::visible`].
    pub text: String,
    pub subscript: String,
    pub mark: &'static str,
    /// Small and raised.
    pub note: String,
    pub font: Font,
    pub colour: Colour,
}

impl Lettering {
    pub fn new(text: impl Into<String>, font: Font, colour: Colour) -> Self {
        Self { text: text.into(), subscript: String::new(), mark: "", note: String::new(), font, colour }
    }

    /// With room around the text.
    pub fn size(&self) -> Point {
        let text = label::width(&self.text, self.font.size())
            + label::width(&self.subscript, NOTE_SIZE)
            + label::width(self.mark, MARK_SIZE)
            + label::width(&self.note, NOTE_SIZE);
        [(text + 12).max(LINE_HEIGHT) / 2 * 2, LINE_HEIGHT]
    }
}

#[derive(Clone, Debug)]
pub(super) enum Graphic {
    /// Lightly filled, with a border of this thickness.
    Box {
        rect: Rect,
        radius: i64,
        colour: Colour,
        thickness: Thickness,
    },
    /// If it is curved, two Bézier control points come before each point but the first.
    Line {
        points: Vec<Point>,
        curved: bool,
        pen: Pen,
    },
    /// Filled.
    Polygon {
        points: Vec<Point>,
        colour: Colour,
    },
    Lettering {
        at: Point,
        label: Lettering,
    },
}

impl Graphic {
    /// The mark of a head.
    pub fn ring(rect: Rect) -> Self {
        Self::Box { rect, radius: LINE_HEIGHT / 2, colour: Colour::INK, thickness: Thickness::Normal }
    }
}

/// Later graphics cover earlier ones.
#[derive(Default)]
pub(crate) struct Scene {
    pub(super) size: Point,
    /// Each with the node that it is the label of, or frames the child structure of.
    pub(super) graphics: Vec<(Graphic, Option<usize>)>,
    /// It is to be shown in black and white, whatever the colours of its graphics.
    pub(super) monochrome: bool,
}

impl Scene {
    pub(super) fn of_size(size: Point) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn with_monochrome(self, monochrome: bool) -> Self {
        Self { monochrome, ..self }
    }

    pub(super) fn add(&mut self, graphic: Graphic) {
        self.graphics.push((graphic, None));
    }

    pub(super) fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.add(Graphic::Line { points: points.into(), curved: false, pen });
    }

    pub(super) fn label(&mut self, at: Point, label: Lettering) {
        self.add(Graphic::Lettering { at, label });
    }

    pub(super) fn caption(text: &str) -> Self {
        let label = Lettering::new(label::visible(text), Font::Caption, Colour::GREY);
        let mut scene = Self::of_size(label.size());
        scene.label([0, LINE_HEIGHT / 2], label);
        scene
    }

    pub(super) fn title(text: &str) -> Self {
        let label = Lettering::new(label::visible(text), Font::Title, Colour::GREY);
        let mut scene = Self::of_size(label.size());
        scene.label([scene.size[0] / 2, LINE_HEIGHT / 2], label);
        scene
    }

    /// Adds `other` with its corner at `at`, and grows to hold it.
    pub(super) fn place(&mut self, mut other: Scene, at: Point) {
        other.transform(|point| plus(point, at));
        self.size = [0, 1].map(|axis| self.size[axis].max(at[axis] + other.size[axis]));
        self.graphics.append(&mut other.graphics);
    }

    /// Adds `other` below all that is here, `gap` away from it.
    pub(super) fn stack(&mut self, other: Scene, gap: i64) {
        self.place(other, [0, if self.graphics.is_empty() { 0 } else { self.size[1] + gap }]);
    }

    pub(super) fn turn_upside_down(&mut self) {
        let height = self.size[1];
        self.transform(|[x, y]| [x, height - y]);
    }

    /// Swaps left and right. Text stays as it is.
    pub(super) fn mirror(&mut self) {
        let width = self.size[0];
        self.transform(|[x, y]| [width - x, y]);
    }

    fn transform(&mut self, moved: impl Fn(Point) -> Point) {
        for (graphic, _) in &mut self.graphics {
            match graphic {
                Graphic::Box { rect, .. } => *rect = Rect::around(moved(rect.centre()), rect.size),
                Graphic::Lettering { at, .. } => *at = moved(*at),
                Graphic::Line { points, .. } | Graphic::Polygon { points, .. } => {
                    points.iter_mut().for_each(|point| *point = moved(*point));
                }
            }
        }
    }
}
