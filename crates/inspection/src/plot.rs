//! Line plots as inline SVG. The page's style sheet gives each class of line its colour and dashes.

use recontour_geometry::Interval;

/// Room for tick labels and axis titles: left, right, top, bottom.
const MARGINS_PX: [f64; 4] = [52.0, 12.0, 10.0, 38.0];

pub struct Plot<'a> {
    /// The size of the plotting area, in pixels.
    pub size: [f64; 2],
    pub x: Interval,
    pub y: Interval,
    pub titles: [&'a str; 2],
    /// A line breaks where two points are farther apart than this.
    pub gap: f64,
    pub lines: &'a [(&'a str, &'a [[f64; 2]])],
}

impl Plot<'_> {
    pub fn svg(&self) -> String {
        self.over("")
    }

    /// With a picture under the lines, drawn in pixels from the area's top left corner.
    pub fn over(&self, picture: &str) -> String {
        let ([left, right, top, bottom], [width, height], [x_title, y_title]) = (MARGINS_PX, self.size, self.titles);
        let across = |x: f64| (x - self.x.low) / self.x.length() * width;
        let down = |y: f64| (self.y.high - y) / self.y.length() * height;
        let mut svg = format!(
            r#"<svg role="img" aria-label="{y_title} against {x_title}" viewBox="-{left} -{top} {} {}">"#,
            left + width + right,
            top + height + bottom
        );
        for (value, label) in ticks(self.x, width / 70.0) {
            let x = across(value);
            svg += &format!(
                r#"<path class="grid" d="M{x:.1} 0V{height}"/><text x="{x:.1}" y="{}">{label}</text>"#,
                height + 15.0
            );
        }
        for (value, label) in ticks(self.y, height / 40.0) {
            let y = down(value);
            svg += &format!(
                r#"<path class="grid" d="M0 {y:.1}H{width}"/><text class="end" x="-6" y="{:.1}">{label}</text>"#,
                y + 4.0
            );
        }
        svg += &format!(r#"<text x="{}" y="{}">{x_title}</text>"#, 0.5 * width, height + 32.0);
        svg += &format!(r#"<text transform="translate(-40 {}) rotate(-90)">{y_title}</text>"#, 0.5 * height);
        // The inner element clips the lines.
        svg += &format!(r#"<svg width="{width}" height="{height}">{picture}"#);
        for (class, points) in self.lines.iter().filter(|(_, points)| !points.is_empty()) {
            let joined = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) <= self.gap;
            let pair = |&[x, y]: &[f64; 2]| format!(" {:.1},{:.1}", across(x), down(y));
            let pieces =
                points.chunk_by(joined).map(|piece| format!("M{}", piece.iter().map(pair).collect::<String>()));
            svg += &format!(r#"<path class="line {class}" d="{}"/>"#, pieces.collect::<String>());
        }
        svg + &format!(r#"</svg><rect class="frame" width="{width}" height="{height}"/></svg>"#)
    }
}

/// A picture of coloured cells. `band` gives the colour's number by column and row, which count from the bottom left.
pub fn raster(
    size: [f64; 2],
    [columns, rows]: [usize; 2],
    colours: &[&str],
    band: &dyn Fn(usize, usize) -> Option<usize>,
) -> String {
    let mut paths = vec![String::new(); colours.len()];
    for row in 0..rows {
        let (bands, mut x) = ((0..columns).map(|column| band(column, row)).collect::<Vec<Option<usize>>>(), 0);
        for run in bands.chunk_by(|a, b| a == b) {
            if let Some(band) = run[0] {
                paths[band] += &format!("M{x} {}h{}v1H{x}z", rows - 1 - row, run.len());
            }
            x += run.len();
        }
    }
    let filled = |(path, colour): (&String, &&str)| format!(r#"<path fill="{colour}" d="{path}"/>"#);
    let cells: String = paths.iter().zip(colours).filter(|(path, _)| !path.is_empty()).map(filled).collect();
    let (across, down) = (size[0] / columns.max(1) as f64, size[1] / rows.max(1) as f64);
    format!(r#"<g class="cells" transform="scale({across} {down})">{cells}</g>"#)
}

/// At most about `most` round values in a range, with their labels.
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

/// A series with its style class and its name in the legend.
pub(crate) type Line<'a> = (&'a str, &'a str, &'a [[f64; 2]]);

pub(crate) fn legend(lines: &[Line]) -> String {
    let key = |&(class, name, _): &Line| {
        format!(r#"<span><svg width="28" height="10"><path class="line {class}" d="M0 5H28"/></svg>{name}</span>"#)
    };
    format!(r#"<p class="legend">{}</p>"#, lines.iter().filter(|line| !line.2.is_empty()).map(key).collect::<String>())
}

pub(crate) fn extent(lines: &[Line], axis: usize) -> Interval {
    Interval::around(lines.iter().flat_map(|line| line.2).map(|point| point[axis]))
}

pub(crate) fn plot(size: [f64; 2], [x, y]: [Interval; 2], titles: [&str; 2], gap: f64, lines: &[Line]) -> String {
    let lines: Vec<_> = lines.iter().map(|&(class, _, points)| (class, points)).collect();
    Plot { size, x, y, titles, gap, lines: &lines }.svg()
}

/// With one scale on both axes.
pub(crate) fn to_scale(size: [f64; 2], titles: [&str; 2], lines: &[Line]) -> String {
    plot(size, equally_scaled(size, [0, 1].map(|axis| extent(lines, axis))), titles, f64::INFINITY, lines)
}

/// The ranges that show these extents with a margin.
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
