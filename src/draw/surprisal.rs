//! A bar for each word of a sentence, as tall as its surprisal.

use super::{
    label,
    scene::{Colour, Font, Graphic, LINE_HEIGHT, Lettering, Pen, Rect, Scene, Thickness},
};

/// From zero to the top of the scale.
const HEIGHT: i64 = 160;
/// Room for the numbers of the scale.
const AXIS_WIDTH: i64 = 40;
const BAR_WIDTH: i64 = 24;
const MIN_COLUMN_WIDTH: i64 = 40;
/// Above the scale there is room for its unit, and for the number on the tallest bar.
const BASELINE: i64 = LINE_HEIGHT + HEIGHT;
const MAX_STEPS: f64 = 5.0;

/// The vertical axis: the bits from one grid line to the next, and how many such steps there are.
#[derive(Clone, Copy)]
struct Scale {
    step: f64,
    steps: u32,
}

impl Scale {
    fn up_to(bits: f64) -> Self {
        let min_step = bits.max(1.0) / MAX_STEPS;
        let decade = 10f64.powf(min_step.log10().floor());
        let round_steps = [1.0, 2.0, 5.0].map(|digit| digit * decade);
        let step = round_steps.into_iter().find(|&step| step >= min_step).unwrap_or(10.0 * decade);
        Self { step, steps: (bits.max(1.0) / step).ceil() as u32 }
    }

    fn y(self, bits: f64) -> i64 {
        let share = (bits / (self.step * f64::from(self.steps))).min(1.0);
        BASELINE - (share * HEIGHT as f64).round() as i64
    }
}

/// Each sentence is its words, and the bits of those that have a surprisal.
pub(crate) fn surprisal_scene(sentences: &[(&[String], &[Option<f64>])]) -> Scene {
    let finite = sentences.iter().flat_map(|(_, bits)| bits.iter().flatten()).filter(|bits| bits.is_finite());
    let scale = Scale::up_to(finite.copied().fold(0.0, f64::max));
    let mut scene = Scene::default();
    for (words, bits) in sentences {
        scene.stack(bars(words, bits, scale), LINE_HEIGHT);
    }
    scene
}

fn bars(words: &[String], bits: &[Option<f64>], scale: Scale) -> Scene {
    let mut columns = Scene::default();
    let mut right = AXIS_WIDTH;
    for (word, &bits) in words.iter().zip(bits) {
        let font = if label::has_italics(word) { Font::Word } else { Font::Plain };
        let name = Lettering::new(
            label::visible(word),
            font,
            if bits.is_some() { Colour::INK } else { Colour::GREY },
        );
        let width = name.size()[0].max(MIN_COLUMN_WIDTH);
        let middle = right + width / 2;
        right += width;
        columns.label([middle, BASELINE + LINE_HEIGHT / 2 + 2], name);
        let Some(bits) = bits else { continue };
        let colour = if bits.is_finite() { Colour::BLUE } else { Colour::ORANGE };
        let top = scale.y(bits);
        let rect = Rect::between([middle - BAR_WIDTH / 2, top], [middle + BAR_WIDTH / 2, BASELINE]);
        columns.add(Graphic::Box { rect, radius: 0, colour, thickness: Thickness::Normal });
        let number = if bits.is_finite() { format!("{bits:.1}") } else { "∞".into() };
        columns.label([middle, top - LINE_HEIGHT / 3], Lettering::new(number, Font::Small, colour));
    }

    let right = right.max(AXIS_WIDTH + MIN_COLUMN_WIDTH);
    let mut scene = Scene::of_size([right, BASELINE + LINE_HEIGHT]);
    scene.label([AXIS_WIDTH / 2, LINE_HEIGHT / 4], Lettering::new("bits", Font::Small, Colour::GREY));
    for step in 0..=scale.steps {
        let bits = scale.step * f64::from(step);
        let y = scale.y(bits);
        scene.line([[AXIS_WIDTH, y], [right, y]], Pen::solid(Colour::GREY, Thickness::Faint));
        let decimals = usize::from(scale.step < 1.0);
        scene.label(
            [AXIS_WIDTH / 2, y],
            Lettering::new(format!("{bits:.decimals$}"), Font::Small, Colour::GREY),
        );
    }
    scene.graphics.append(&mut columns.graphics);
    scene
}
