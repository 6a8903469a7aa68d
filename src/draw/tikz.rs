//! Scenes as TikZ.

use std::fmt::{self, Write};

use super::{
    joined,
    scene::{Colour, Font, Label, NOTE_SIZE, Point, Scene, Shape, TINT, Weight},
};

/// TeX points in a unit of the scene: labels come out at 10 points.
const SCALE: f64 = 0.72;

/// A file that can be `\input` in a document that loads TikZ, or compiled on its own.
pub(crate) struct Tikz<'a>(pub &'a Scene);

impl fmt::Display for Tikz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = self.0.size.map(|side| (side as f64 * SCALE) as i64 + 40);
        writeln!(f, r"% Drawn by treefold. Input it in a document that loads tikz, or compile it as it is.")?;
        writeln!(f, r"\ifdefined\tikzpicture\def\treefoldend{{}}\else\def\treefoldend{{\end{{document}}}}%")?;
        writeln!(f, r"\documentclass{{article}}\usepackage{{tikz}}\pagestyle{{empty}}")?;
        writeln!(f, r"\usepackage[papersize={{{width}pt,{height}pt}},margin=10pt]{{geometry}}")?;
        writeln!(f, r"\begin{{document}}\centering\fi")?;
        writeln!(f, r"\begin{{tikzpicture}}[x={SCALE}pt,y=-{SCALE}pt,line join=round,inner sep=0pt]")?;
        for Colour { name, light, .. } in Colour::ALL {
            writeln!(f, r"\definecolor{{tf{name}}}{{HTML}}{{{light:06X}}}")?;
        }
        self.0.shapes.iter().try_for_each(|(shape, _)| write_shape(f, shape))?;
        writeln!(f, "\\end{{tikzpicture}}%\n\\treefoldend")
    }
}

fn write_shape(f: &mut fmt::Formatter<'_>, shape: &Shape) -> fmt::Result {
    let stroke = |weight| match weight {
        Weight::Faint => "line width=.5pt,draw opacity=.35",
        Weight::Normal => "line width=.7pt",
        Weight::Bold => "line width=1.8pt",
    };
    match shape {
        Shape::Box { rect, radius, colour, weight } => {
            let radius = Length(*radius.min(&(rect.size[1] / 2)));
            write!(
                f,
                r"\filldraw[tf{0},{1},fill=tf{0}!{TINT},rounded corners={radius}]",
                colour.name,
                stroke(*weight)
            )?;
            writeln!(f, " {} rectangle {};", At(rect.corner), At(rect.far_corner()))
        }
        Shape::Line { points, curved, pen } => {
            write!(f, r"\draw[tf{},{}", pen.colour.name, stroke(pen.weight))?;
            for (n, [on, off]) in pen.dashes().into_iter().enumerate() {
                write!(
                    f,
                    "{}on {} off {}",
                    if n == 0 { ",dash pattern=" } else { " " },
                    Length(on),
                    Length(off)
                )?;
            }
            write!(f, "] {}", At(points[0]))?;
            for leg in points[1..].chunks(if *curved { 3 } else { 1 }) {
                match *leg {
                    [a, b, to] => write!(f, " .. controls {} and {} .. {}", At(a), At(b), At(to))?,
                    _ => write!(f, " -- {}", At(leg[0]))?,
                }
            }
            writeln!(f, ";")
        }
        Shape::Polygon { points, colour } => {
            writeln!(
                f,
                r"\fill[tf{}] {} -- cycle;",
                colour.name,
                joined(points.iter().copied().map(At), " -- ")
            )
        }
        Shape::Label { at, label } => write_label(f, *at, label),
    }
}

fn write_label(f: &mut fmt::Formatter<'_>, [x, y]: Point, label: &Label) -> fmt::Result {
    let (anchor, font) = match label.font {
        Font::Plain => ("base", r"\normalsize"),
        Font::Word => ("base", r"\normalsize\itshape"),
        Font::Small => ("base", r"\footnotesize"),
        Font::Caption => ("base west", r"\footnotesize"),
    };
    let at = At([x, y + (label.font.size() + 1) / 3]);
    write!(
        f,
        r"\node[tf{},anchor={anchor},font={font}] at {at} {{{}",
        label.colour.name,
        Escaped(&label.text)
    )?;
    if !label.note.is_empty() {
        write!(f, r"\raisebox{{{}}}{{\scriptsize\upshape {}}}", Length(NOTE_SIZE / 2), Escaped(&label.note))?;
    }
    writeln!(f, "}};")
}

struct At(Point);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.0[0], self.0[1])
    }
}

struct Length(i64);

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1}pt", self.0 as f64 * SCALE)
    }
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '#' | '%' | '&' => write!(f, r"\{character}"),
            // Only the typewriter font has these in every encoding.
            '\\' | '{' | '}' | '$' | '_' | '^' | '~' | '<' | '>' | '|' | '"' => {
                write!(f, r"{{\upshape\ttfamily\char{}}}", u32::from(character))
            }
            // These would make ligatures, such as a dash of two hyphens.
            '-' | '`' | '\'' | '!' | '?' | ',' => write!(f, r"{character}\kern0pt{{}}"),
            ' ' => f.write_str(r"\ "),
            _ => f.write_char(character),
        })
    }
}
