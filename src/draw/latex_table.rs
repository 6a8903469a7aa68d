//! A parse's numbered derivation as a LaTeX table.
//!
//! ```text
//! step   item                    rule   from
//!    1   [a,0,~,~,1,0,False]     A1
//!    2   [X,~,~,~,~,0,False]     A2
//!    3   [S,0,1,~,~,0,True]      I2     1, 2
//! ```
//!
//! A table cannot break across pages. So a long one is cut into blocks, which stand side by side in pairs.

use std::fmt::{self, Write};

use super::{
    figure_set::FigureSet,
    joined,
    label::visible,
    steps::NumberedStep,
    tex::{A4, TexFile, TexText},
};

/// About as many as a slide holds, once two blocks have shrunk to its width.
const MAX_ROWS: usize = 24;
const BLOCKS_PER_LINE: usize = 2;

/// A file that can be `\input` in a document that loads `graphicx` and `xcolor`, as Beamer does, or compiled on its own.
pub(crate) struct LatexTable<'a>(pub FigureSet<'a>);

impl fmt::Display for LatexTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut body = String::new();
        for (caption, figure) in self.0.captioned() {
            if let Some(caption) = caption {
                writeln!(body, r"{{\footnotesize {}\par}}\nopagebreak", TexText(&visible(caption)))?;
            }
            write_steps(&mut body, &figure.steps)?;
        }
        let file = TexFile { package: "graphicx,xcolor", environment: "resizebox", paper: A4 };
        file.write(f, &body, self.0.options.monochrome)
    }
}

fn write_steps(f: &mut String, steps: &[NumberedStep]) -> fmt::Result {
    if steps.is_empty() {
        return writeln!(f, r"This tree has no numbered derivation.\par");
    }
    // A block that stood alone among pairs would shrink less than they do.
    let block_count = match steps.len().div_ceil(MAX_ROWS) {
        1 => 1,
        several => several.next_multiple_of(BLOCKS_PER_LINE),
    };
    let rows = steps.len().div_ceil(block_count);
    let blocks = Vec::from_iter(steps.chunks(rows).zip((1..).step_by(rows)));
    for line in blocks.chunks(BLOCKS_PER_LINE) {
        // The blocks hang from the baseline, and Beamer does not count what does so when it breaks a frame.
        writeln!(f, r"\treefoldfit{{\raisebox{{\depth}}{{%")?;
        for (place, &(block, first_number)) in line.iter().enumerate() {
            f.write_str(if place > 0 { r"\quad" } else { "" })?;
            write_block(f, block, first_number)?;
        }
        writeln!(f, r"}}}}\par\medskip")?;
    }
    Ok(())
}

fn write_block(f: &mut String, steps: &[NumberedStep], first_number: usize) -> fmt::Result {
    let has_items = steps[0].rule.is_some();
    let [columns, headings] = if has_items { ["rlll", "item & rule"] } else { ["rll", "rule"] };
    writeln!(f, r"\begin{{tabular}}[t]{{{columns}}}")?;
    writeln!(f, r"step & {headings} & from\\\hline")?;
    for (step, number) in steps.iter().zip(first_number..) {
        let conclusion = visible(&step.conclusion);
        match step.rule {
            Some(rule) => write!(f, r"{number} & \texttt{{{}}} & {rule}", TexText(&conclusion))?,
            None => write!(f, "{number} & {}", TexText(&conclusion))?,
        }
        writeln!(f, r" & {}\\", joined(step.premises.iter().map(|premise| premise + 1), ", "))?;
    }
    writeln!(f, r"\end{{tabular}}%")
}
