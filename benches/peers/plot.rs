//! Time against length, as SVG.

use std::path::Path;

use plotters::prelude::*;

use crate::{Result, table};

pub struct Panel {
    pub title: String,
    /// For each length, the seconds that each parser took.
    pub times: Vec<(usize, [f64; 2])>,
}

const COLOURS: [RGBColor; 2] = [RGBColor(0, 90, 181), RGBColor(200, 80, 0)];

pub fn draw(path: &Path, parsers: [&'static str; 2], panels: &[Panel]) -> Result {
    let page = SVGBackend::new(path, (900, 300)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, Panel { title, times }) in page.split_evenly((1, panels.len())).iter().zip(panels) {
        let longest = times.last().map_or(1, |&(length, _)| length);
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 18))
            .margin(14)
            .x_label_area_size(36)
            .y_label_area_size(56)
            .build_cartesian_2d(0..longest, (1e-4..30.0).log_scale())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("words").x_labels(7).light_line_style(TRANSPARENT).label_style(("sans-serif", 14));
        mesh.y_label_formatter(&|&seconds| table::time(seconds).replace(".00", "")).draw()?;
        for (parser, (name, colour)) in parsers.into_iter().zip(COLOURS).enumerate() {
            let points =
                Vec::from_iter(times.iter().map(|&(length, seconds)| (length, seconds[parser].max(1e-4))));
            chart.draw_series(
                LineSeries::new(points.clone(), colour.filled().stroke_width(2)).point_size(2),
            )?;
            let label = |&end| {
                EmptyElement::at(end)
                    + Text::new(name, (-56, -20), ("sans-serif", 15).into_font().color(&colour))
            };
            chart.draw_series(points.last().map(label))?;
        }
    }
    Ok(page.present()?)
}
