//! Scenes as SVG.

use std::fmt::{self, Write};

use super::{
    joined,
    scene::{Colour, Font, Label, NOTE_SIZE, Point, Rect, Scene, Shape, TINT, Weight},
};

const MARGIN: i64 = 16;

/// A whole SVG file. It brings its own paper, so that it is legible on any page.
pub(crate) struct Svg<'a>(pub &'a Scene);

/// An `<svg>` element for a page that holds the [`StyleSheet`]. Its nodes can be pointed at.
pub(super) struct Inline<'a>(pub &'a Scene);

pub(super) struct StyleSheet;

/// Text for an XML or HTML element or attribute.
pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = open(f, self.0, r#" xmlns="http://www.w3.org/2000/svg""#)?;
        writeln!(f, "<style>\n{StyleSheet}</style>")?;
        writeln!(
            f,
            r#"<rect class="paper" x="-{MARGIN}" y="-{MARGIN}" width="{width}" height="{height}" rx="10"/>"#
        )?;
        self.0.shapes.iter().try_for_each(|(shape, _)| write_shape(f, shape))?;
        writeln!(f, "</svg>")
    }
}

impl fmt::Display for Inline<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        open(f, self.0, r#" preserveAspectRatio="xMidYMin""#)?;
        for (shape, node) in &self.0.shapes {
            match (shape, node) {
                (_, None) => {}
                (Shape::Label { at, label }, Some(node)) => {
                    let area = Placed(Rect::around(*at, label.size()));
                    write!(f, r#"<g data-node="{node}"><rect class="area" {area} rx="11"/>"#)?;
                }
                (_, Some(node)) => write!(f, r#"<g data-frame="{node}">"#)?,
            }
            write_shape(f, shape)?;
            f.write_str(if node.is_some() { "</g>" } else { "" })?;
        }
        writeln!(f, "</svg>")
    }
}

fn open(f: &mut fmt::Formatter<'_>, scene: &Scene, attributes: &str) -> Result<Point, fmt::Error> {
    let [width, height] = scene.size.map(|side| side + 2 * MARGIN);
    write!(f, r#"<svg{attributes} class="treefold" width="{width}" height="{height}""#)?;
    writeln!(f, r#" viewBox="-{MARGIN} -{MARGIN} {width} {height}">"#)?;
    Ok([width, height])
}

fn write_shape(f: &mut fmt::Formatter<'_>, shape: &Shape) -> fmt::Result {
    let weight_class = |weight| match weight {
        Weight::Faint => " faint",
        Weight::Normal => "",
        Weight::Bold => " bold",
    };
    match shape {
        Shape::Box { rect, radius, colour, weight } => {
            let (colour, weight) = (colour.name, weight_class(*weight));
            writeln!(f, r#"<rect class="box {colour}{weight}" {} rx="{radius}"/>"#, Placed(*rect))
        }
        Shape::Line { points, curved, pen } => {
            let (colour, weight, dashes) = (pen.colour.name, weight_class(pen.weight), pen.dashes());
            write!(f, r#"<path class="line {colour}{weight}" d="{}""#, Path(points, *curved))?;
            if !dashes.is_empty() {
                write!(f, r#" stroke-dasharray="{}""#, joined(dashes.as_flattened(), " "))?;
            }
            writeln!(f, "/>")
        }
        Shape::Polygon { points, colour } => {
            writeln!(f, r#"<path class="{}" d="{}Z"/>"#, colour.name, Path(points, false))
        }
        Shape::Label { at, label } => write_label(f, *at, label),
    }
}

fn write_label(f: &mut fmt::Formatter<'_>, [x, y]: Point, label: &Label) -> fmt::Result {
    let font = match label.font {
        Font::Plain => "",
        Font::Word => " word",
        Font::Small => " small",
        Font::Caption => " caption",
    };
    let (size, colour) = (label.font.size(), label.colour.name);
    let baseline = y + (size + 1) / 3;
    write!(f, r#"<text class="{colour}{font}" x="{x}" y="{baseline}">{}"#, Escaped(&label.text))?;
    if !label.note.is_empty() {
        write!(f, r#"<tspan class="grey" dy="-4">{}</tspan>"#, Escaped(&label.note))?;
    }
    writeln!(f, "</text>")
}

struct Placed(Rect);

impl fmt::Display for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rect { corner: [x, y], size: [width, height] } = self.0;
        write!(f, r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    }
}

/// Points, and whether the way between them is curved.
struct Path<'a>(&'a [Point], bool);

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(points, curved) = *self;
        write!(f, "M{}", joined(points[0], " "))?;
        write!(f, "{}{}", if curved { 'C' } else { 'L' }, joined(points[1..].as_flattened(), " "))
    }
}

/// Every rule is under `.treefold`, as the style of an SVG that is pasted into a page applies to the whole page.
impl fmt::Display for StyleSheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let palette = |f: &mut fmt::Formatter<'_>, shade: fn(Colour) -> u32| {
            Colour::ALL.into_iter().try_for_each(|colour| {
                let (name, full) = (colour.name, shade(colour));
                write!(f, ".treefold .{name}{{fill:#{full:06X};stroke:#{full:06X}}}")?;
                writeln!(f, ".treefold .box.{name}{{fill:#{:06X}}}", tint(full, shade(Colour::PAPER)))
            })
        };
        palette(f, |colour| colour.light)?;
        writeln!(f, "@media (prefers-color-scheme:dark){{")?;
        palette(f, |colour| colour.dark)?;
        let [plain, small, caption] = [Font::Plain, Font::Small, Font::Caption].map(Font::size);
        writeln!(
            f,
            "}}\n\
             .treefold{{font-family:system-ui,Helvetica,Arial,sans-serif;stroke-width:0}}\n\
             .treefold text{{font-size:{plain}px;text-anchor:middle;white-space:pre}}\n\
             .treefold tspan{{font-size:{NOTE_SIZE}px;font-style:normal}}\n\
             .treefold .word{{font-style:italic}}\n\
             .treefold .small{{font-size:{small}px}}\n\
             .treefold .caption{{font-size:{caption}px;text-anchor:start}}\n\
             .treefold .line{{fill:none;stroke-width:1.3;stroke-linejoin:round}}\n\
             .treefold .box{{stroke-width:1.2}}\n\
             .treefold .faint{{stroke-opacity:.35;stroke-width:1}}\n\
             .treefold .bold{{stroke-width:3}}"
        )
    }
}

/// Opaque, so that boxes within boxes keep their own colours.
fn tint(colour: u32, paper: u32) -> u32 {
    let channel = |shift: u32| ((colour >> shift & 255) * TINT + (paper >> shift & 255) * (100 - TINT)) / 100;
    channel(16) << 16 | channel(8) << 8 | channel(0)
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}
