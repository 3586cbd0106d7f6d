//! Line plots as inline SVG. The page's style sheet gives each class of line its colour and dashes.

use maud::{Markup, html};
use recontour_geometry::Interval;

/// A line of a plot, as pairs of millimetres.
pub type Series = Vec<[f64; 2]>;

/// The room for tick labels and axis titles, in the order left, right, top, bottom.
const MARGINS_PX: [f64; 4] = [52.0, 12.0, 10.0, 38.0];

pub struct Plot<'a> {
    /// The size of the plotting area, in pixels.
    pub size_px: [f64; 2],
    pub x: Interval,
    pub y: Interval,
    pub titles: [&'a str; 2],
    /// A line is broken where two successive points are farther apart than this, in the units of the axes.
    pub gap: f64,
    pub lines: &'a [(&'a str, &'a [[f64; 2]])],
}

impl Plot<'_> {
    pub fn svg(&self) -> Markup {
        self.over(html! {})
    }

    /// Draws the plot with `picture` under its lines. The picture's coordinates are pixels from the top left corner of
    /// the plotting area.
    pub fn over(&self, picture: Markup) -> Markup {
        let [left, right, top, bottom] = MARGINS_PX;
        let [width, height] = self.size_px;
        let [x_title, y_title] = self.titles;
        let view_box = format!("-{left} -{top} {} {}", left + width + right, top + height + bottom);
        html! {
            svg role="img" aria-label={ (y_title) " against " (x_title) } viewBox=(view_box) {
                @for (value, label) in ticks(self.x, width / 70.0) {
                    @let x = tenths(self.across_px(value));
                    path.grid d={ "M" (x) " 0V" (height) } {}
                    text x=(x) y=(height + 15.0) { (label) }
                }
                @for (value, label) in ticks(self.y, height / 40.0) {
                    @let y = self.down_px(value);
                    path.grid d={ "M0 " (tenths(y)) "H" (width) } {}
                    text.end x="-6" y=(tenths(y + 4.0)) { (label) }
                }
                text x=(0.5 * width) y=(height + 32.0) { (x_title) }
                text transform={ "translate(-40 " (0.5 * height) ") rotate(-90)" } { (y_title) }
                // The inner element clips the lines.
                svg width=(width) height=(height) {
                    (picture)
                    @for (class, points) in self.lines.iter().filter(|(_, points)| !points.is_empty()) {
                        path class={ "line " (class) } d=(self.path_data(points)) {}
                    }
                }
                rect.frame width=(width) height=(height) {}
            }
        }
    }

    fn across_px(&self, x: f64) -> f64 {
        (x - self.x.low) / self.x.length() * self.size_px[0]
    }

    fn down_px(&self, y: f64) -> f64 {
        (self.y.high - y) / self.y.length() * self.size_px[1]
    }

    fn path_data(&self, points: &[[f64; 2]]) -> String {
        let are_joined = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) <= self.gap;
        let pair = |&[x, y]: &[f64; 2]| format!(" {:.1},{:.1}", self.across_px(x), self.down_px(y));
        points.chunk_by(are_joined).map(|piece| format!("M{}", piece.iter().map(pair).collect::<String>())).collect()
    }
}

/// Formats a pixel coordinate to one decimal, which is as fine as a page needs.
pub fn tenths(pixels: f64) -> String {
    format!("{pixels:.1}")
}

/// Draws a grid of coloured cells. `band` gives a cell's index into `colours` from its column and row, which count from
/// the bottom left.
pub fn raster(
    size: [f64; 2],
    [columns, rows]: [usize; 2],
    colours: &[&str],
    band: &dyn Fn(usize, usize) -> Option<usize>,
) -> Markup {
    let mut paths = vec![String::new(); colours.len()];
    for row in 0..rows {
        let bands = (0..columns).map(|column| band(column, row)).collect::<Vec<Option<usize>>>();
        let mut x = 0;
        for run in bands.chunk_by(|a, b| a == b) {
            if let Some(band) = run[0] {
                paths[band] += &format!("M{x} {}h{}v1H{x}z", rows - 1 - row, run.len());
            }
            x += run.len();
        }
    }
    let across = size[0] / columns.max(1) as f64;
    let down = size[1] / rows.max(1) as f64;
    html! {
        g.cells transform={ "scale(" (across) " " (down) ")" } {
            @for (cells, colour) in paths.iter().zip(colours).filter(|(cells, _)| !cells.is_empty()) {
                path fill=(colour) d=(cells) {}
            }
        }
    }
}

/// Returns round tick values within `range`, with their labels. There are at most about `most` of them.
fn ticks(range: Interval, most: f64) -> Vec<(f64, String)> {
    let rough = range.length() / most;
    if !rough.is_normal() || rough < 0.0 {
        return Vec::new();
    }
    let decade = 10_f64.powf(rough.log10().floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= rough).unwrap_or(10.0);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let counts = (range.low / step).ceil() as i64..=(range.high / step).floor() as i64;
    counts.map(|count| count as f64 * step).map(|value| (value, format!("{value:.decimals$}"))).collect()
}

/// One line of a plot: its style class, its name in the legend, and its points.
pub(crate) type PlotLine<'a> = (&'a str, &'a str, &'a [[f64; 2]]);

pub(crate) fn legend(lines: &[PlotLine]) -> Markup {
    html! {
        p.legend {
            @for (class, name, _) in lines.iter().filter(|(.., points)| !points.is_empty()) {
                span { svg width="28" height="10" { path class={ "line " (class) } d="M0 5H28" {} } (name) }
            }
        }
    }
}

pub(crate) fn extent(lines: &[PlotLine], axis: usize) -> Interval {
    Interval::around(lines.iter().flat_map(|line| line.2).map(|point| point[axis]))
}

pub(crate) fn plot(
    size_px: [f64; 2],
    [x, y]: [Interval; 2],
    titles: [&str; 2],
    gap: f64,
    lines: &[PlotLine],
) -> Markup {
    let lines: Vec<_> = lines.iter().map(|&(class, _, points)| (class, points)).collect();
    Plot { size_px, x, y, titles, gap, lines: &lines }.svg()
}

/// Draws a plot with the same scale on both axes.
pub(crate) fn to_scale(size: [f64; 2], titles: [&str; 2], lines: &[PlotLine]) -> Markup {
    plot(size, equally_scaled(size, [0, 1].map(|axis| extent(lines, axis))), titles, f64::INFINITY, lines)
}

/// Returns axis ranges that show these extents with a margin, and at the same scale on both axes.
pub(crate) fn equally_scaled(size: [f64; 2], [x, y]: [Interval; 2]) -> [Interval; 2] {
    let scale = (1.06 * x.length() / size[0]).max(1.12 * y.length() / size[1]);
    [(x, size[0]), (y, size[1])]
        .map(|(all, pixels)| Interval::new(all.at(0.5), all.at(0.5)).grown(0.5 * scale * pixels))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let labels =
            |low, high| ticks(Interval::new(low, high), 5.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(labels(-0.13, 0.31), ["-0.1", "0.0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(178.0, 252.0), ["180", "200", "220", "240"]);
        assert!(labels(1.0, 1.0).is_empty());
    }
}
