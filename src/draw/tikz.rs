//! Scenes as TikZ.

use std::fmt::{self, Write};

use super::{
    assemble::{captioned_scenes, figure_set_scene},
    figure_set::FigureSet,
    joined,
    key::key,
    scene::{Font, Graphic, Lettering, Point, Scene, TINT_PERCENT, Thickness},
    tex::{A4, TexFile, TexLettering},
};

/// TeX points in a unit of the scene: labels come out at 10 points.
const SCALE: f64 = 0.72;

/// A file that can be `\input` in a document that loads TikZ, or compiled on its own.
pub(crate) struct Tikz {
    /// A picture each, so that a page can break between them.
    scenes: Vec<Scene>,
    /// They stand side by side, as far as the line allows.
    fills_lines: bool,
    key: Option<Scene>,
    monochrome: bool,
}

impl Tikz {
    pub fn of_scene(scene: Scene) -> Self {
        Self { monochrome: scene.monochrome, scenes: vec![scene], fills_lines: false, key: None }
    }

    pub fn of_figure_set(figure_set: FigureSet) -> Self {
        let monochrome = figure_set.options.monochrome;
        if figure_set.figures.len() <= 1 {
            return Self::of_scene(figure_set_scene(figure_set));
        }
        Self {
            scenes: captioned_scenes(figure_set),
            fills_lines: figure_set.is_sheet,
            key: key(figure_set),
            monochrome,
        }
    }

    /// Large enough for any of the pictures at its own size.
    fn paper(&self) -> Point {
        let least = if self.scenes.len() > 1 { A4 } else { [0, 0] };
        [0, 1].map(|axis| {
            let largest = self.scenes.iter().map(|scene| scene.size[axis]).max().unwrap_or(0);
            ((largest as f64 * SCALE) as i64 + 40).max(least[axis])
        })
    }

    fn write_picture(&self, f: &mut String, scene: &Scene) -> fmt::Result {
        write!(
            f,
            r"\treefoldfit{{\begin{{tikzpicture}}[x={SCALE}pt,y=-{SCALE}pt,line join=round,inner sep=0pt"
        )?;
        writeln!(f, "{}]", if self.fills_lines { ",baseline=0pt" } else { "" })?;
        let tint = if self.monochrome { 0 } else { TINT_PERCENT };
        scene.graphics.iter().try_for_each(|(graphic, _)| write_graphic(f, graphic, tint))?;
        writeln!(f, r"\end{{tikzpicture}}}}%")
    }

    fn write_pictures(&self, f: &mut String) -> fmt::Result {
        if self.fills_lines {
            writeln!(f, r"\par\centering\lineskip=14pt")?;
        }
        for (number, scene) in self.scenes.iter().enumerate() {
            if number > 0 {
                writeln!(f, "{}", if self.fills_lines { r"\hspace{18pt}%" } else { r"\par\bigskip" })?;
            }
            self.write_picture(f, scene)?;
        }
        if let Some(key) = &self.key {
            writeln!(f, r"\par\bigskip")?;
            self.write_picture(f, key)?;
        }
        if self.fills_lines {
            writeln!(f, r"\par")?;
        }
        Ok(())
    }
}

impl fmt::Display for Tikz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut body = String::new();
        self.write_pictures(&mut body)?;
        let file = TexFile { package: "tikz", environment: "tikzpicture", paper: self.paper() };
        file.write(f, &body, self.monochrome)
    }
}

fn write_graphic(f: &mut String, graphic: &Graphic, tint: u32) -> fmt::Result {
    let stroke = |thickness| match thickness {
        Thickness::Faint => "line width=.5pt,draw opacity=.35",
        Thickness::Normal => "line width=.7pt",
        Thickness::Bold => "line width=1.8pt",
    };
    match graphic {
        Graphic::Box { rect, radius, colour, thickness } => {
            let radius = TikzLength(*radius.min(&(rect.size[1] / 2)));
            write!(
                f,
                r"\filldraw[tf{0},{1},fill=tf{0}!{tint},rounded corners={radius}]",
                colour.name,
                stroke(*thickness)
            )?;
            writeln!(f, " {} rectangle {};", TikzPoint(rect.corner), TikzPoint(rect.far_corner()))
        }
        Graphic::Line { points, curved, pen } => {
            write!(f, r"\draw[tf{},{}", pen.colour.name, stroke(pen.thickness))?;
            for (n, [on, off]) in pen.dashes().into_iter().enumerate() {
                write!(
                    f,
                    "{}on {} off {}",
                    if n == 0 { ",dash pattern=" } else { " " },
                    TikzLength(on),
                    TikzLength(off)
                )?;
            }
            write!(f, "] {}", TikzPoint(points[0]))?;
            for leg in points[1..].chunks(if *curved { 3 } else { 1 }) {
                match *leg {
                    [a, b, to] => {
                        write!(f, " .. controls {} and {} .. {}", TikzPoint(a), TikzPoint(b), TikzPoint(to))?
                    }
                    _ => write!(f, " -- {}", TikzPoint(leg[0]))?,
                }
            }
            writeln!(f, ";")
        }
        Graphic::Polygon { points, colour } => {
            writeln!(
                f,
                r"\fill[tf{}] {} -- cycle;",
                colour.name,
                joined(points.iter().copied().map(TikzPoint), " -- ")
            )
        }
        Graphic::Lettering { at, label } => write_label(f, *at, label),
    }
}

fn write_label(f: &mut String, [x, y]: Point, label: &Lettering) -> fmt::Result {
    let font = match label.font {
        Font::Plain | Font::Word => r"\normalsize",
        Font::Small | Font::Title | Font::Caption => r"\footnotesize",
        Font::Feature => r"\scriptsize",
    };
    let anchor = if matches!(label.font, Font::Caption | Font::Feature) { "base west" } else { "base" };
    let at = TikzPoint([x, y + label.font.baseline_drop()]);
    writeln!(
        f,
        r"\node[tf{},anchor={anchor},font={font}] at {at} {{{}}};",
        label.colour.name,
        TexLettering(label)
    )
}

struct TikzPoint(Point);

impl fmt::Display for TikzPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.0[0], self.0[1])
    }
}

struct TikzLength(i64);

impl fmt::Display for TikzLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1}pt", self.0 as f64 * SCALE)
    }
}
