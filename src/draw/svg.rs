//! Scenes as SVG.

use std::fmt::{self, Write};

use super::{
    direction::starts_right_to_left,
    joined,
    scene::{
        Colour, Font, Graphic, Lettering, MARK_SIZE, NOTE_SIZE, Point, Rect, Scene, TINT_PERCENT, Thickness,
    },
};

const MARGIN: i64 = 16;

/// A whole SVG file. It has its own background, so that it is legible on any page.
pub(crate) struct Svg<'a>(pub &'a Scene);

/// An `<svg>` element for a page that holds the [`StyleSheet`]. Its nodes can be pointed at.
pub(super) struct InlineSvg<'a>(pub &'a Scene);

pub(super) struct StyleSheet {
    pub monochrome: bool,
}

/// Text for an XML or HTML element or attribute.
pub(super) struct XmlText<'a>(pub &'a str);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = open(f, self.0, r#" xmlns="http://www.w3.org/2000/svg""#)?;
        writeln!(f, "<style>\n{}</style>", StyleSheet { monochrome: self.0.monochrome })?;
        writeln!(
            f,
            r#"<rect class="paper" x="-{MARGIN}" y="-{MARGIN}" width="{width}" height="{height}" rx="10"/>"#
        )?;
        self.0.graphics.iter().try_for_each(|(graphic, _)| write_graphic(f, graphic))?;
        writeln!(f, "</svg>")
    }
}

impl fmt::Display for InlineSvg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        open(f, self.0, "")?;
        for (graphic, node) in &self.0.graphics {
            match (graphic, node) {
                (_, None) => {}
                (Graphic::Lettering { at, label }, Some(node)) => {
                    let area = RectAttributes(Rect::around(*at, label.size()));
                    write!(f, r#"<g data-node="{node}"><rect class="area" {area} rx="11"/>"#)?;
                }
                (_, Some(node)) => write!(f, r#"<g data-frame="{node}">"#)?,
            }
            write_graphic(f, graphic)?;
            f.write_str(if node.is_some() { "</g>" } else { "" })?;
        }
        writeln!(f, "</svg>")
    }
}

fn open(f: &mut fmt::Formatter<'_>, scene: &Scene, attributes: &str) -> Result<Point, fmt::Error> {
    let [width, height] = scene.size.map(|side| side + 2 * MARGIN);
    let class = if scene.monochrome { "treefold mono" } else { "treefold" };
    write!(f, r#"<svg{attributes} class="{class}" width="{width}" height="{height}""#)?;
    writeln!(f, r#" viewBox="-{MARGIN} -{MARGIN} {width} {height}">"#)?;
    Ok([width, height])
}

fn write_graphic(f: &mut fmt::Formatter<'_>, graphic: &Graphic) -> fmt::Result {
    let thickness_class = |thickness| match thickness {
        Thickness::Faint => " faint",
        Thickness::Normal => "",
        Thickness::Bold => " bold",
    };
    match graphic {
        Graphic::Box { rect, radius, colour, thickness } => {
            let colour = colour.name;
            let thickness = thickness_class(*thickness);
            writeln!(f, r#"<rect class="box {colour}{thickness}" {} rx="{radius}"/>"#, RectAttributes(*rect))
        }
        Graphic::Line { points, curved, pen } => {
            let colour = pen.colour.name;
            let thickness = thickness_class(pen.thickness);
            let dashes = pen.dashes();
            write!(f, r#"<path class="line {colour}{thickness}" d="{}""#, PathData(points, *curved))?;
            if !dashes.is_empty() {
                write!(f, r#" stroke-dasharray="{}""#, joined(dashes.as_flattened(), " "))?;
            }
            writeln!(f, "/>")
        }
        Graphic::Polygon { points, colour } => {
            writeln!(f, r#"<path class="{}" d="{}Z"/>"#, colour.name, PathData(points, false))
        }
        Graphic::Lettering { at, label } => write_label(f, *at, label),
    }
}

fn write_label(f: &mut fmt::Formatter<'_>, [x, y]: Point, label: &Lettering) -> fmt::Result {
    let font = match label.font {
        Font::Plain => "",
        Font::Word => " word",
        Font::Small => " small",
        Font::Title => " title",
        Font::Caption => " caption",
        Font::Feature => " feature",
    };
    let colour = label.colour.name;
    let baseline = y + label.font.baseline_drop();
    // So that a word's punctuation stands at its end. Other text is a list of things, which keep their order.
    let is_node = matches!(label.font, Font::Plain | Font::Word);
    let is_right_to_left = is_node && starts_right_to_left(&label.text) == Some(true);
    let direction = if is_right_to_left { r#" direction="rtl""# } else { "" };
    write!(f, r#"<text class="{colour}{font}" x="{x}" y="{baseline}"{direction}>{}"#, XmlText(&label.text))?;
    // Each `dy` moves on from the one before.
    let mut level = 0;
    for (text, class, drop) in
        [(&*label.subscript, colour, 3), (label.mark, "orange mark", 0), (&*label.note, "grey", -4)]
    {
        if !text.is_empty() {
            write!(f, r#"<tspan class="{class}" dy="{}">{}</tspan>"#, drop - level, XmlText(text))?;
            level = drop;
        }
    }
    writeln!(f, "</text>")
}

struct RectAttributes(Rect);

impl fmt::Display for RectAttributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rect { corner: [x, y], size: [width, height] } = self.0;
        write!(f, r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    }
}

/// Points, and whether the way between them is curved.
struct PathData<'a>(&'a [Point], bool);

impl fmt::Display for PathData<'_> {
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
                let name = colour.name;
                let full = shade(colour);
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
             .treefold{{font-family:system-ui,Helvetica,Arial,sans-serif;stroke-width:0;direction:ltr}}\n\
             .treefold text{{font-size:{plain}px;text-anchor:middle;white-space:pre}}\n\
             .treefold tspan{{font-size:{NOTE_SIZE}px;font-style:normal}}\n\
             .treefold .mark{{font-size:{MARK_SIZE}px;font-weight:700}}\n\
             .treefold .word{{font-style:italic}}\n\
             .treefold .small{{font-size:{small}px}}\n\
             .treefold .feature{{font-size:{small}px;text-anchor:start}}\n\
             .treefold .title{{font-size:{caption}px}}\n\
             .treefold .caption{{font-size:{caption}px;text-anchor:start}}\n\
             .treefold .line{{fill:none;stroke-width:1.3;stroke-linejoin:round}}\n\
             .treefold .box{{stroke-width:1.2}}\n\
             .treefold .faint{{stroke-opacity:.35;stroke-width:1}}\n\
             .treefold .bold{{stroke-width:3}}"
        )?;
        if self.monochrome {
            // Three classes outweigh the two above, and leave a coloured picture on the same page alone.
            for colour in Colour::ALL {
                let shade = colour.printed(true);
                writeln!(f, ".treefold.mono .{}{{fill:#{shade:06X};stroke:#{shade:06X}}}", colour.name)?;
            }
            writeln!(f, ".treefold.mono rect.box{{fill:#FFFFFF}}.treefold.mono path.line{{fill:none}}")?;
        }
        Ok(())
    }
}

/// Opaque, so that boxes within boxes keep their own colours.
fn tint(colour: u32, paper: u32) -> u32 {
    let channel = |shift: u32| {
        ((colour >> shift & 255) * TINT_PERCENT + (paper >> shift & 255) * (100 - TINT_PERCENT)) / 100
    };
    channel(16) << 16 | channel(8) << 8 | channel(0)
}

impl fmt::Display for XmlText<'_> {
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
