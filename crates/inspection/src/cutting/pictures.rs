//! The simulated surface, and the table of cut volumes as a heat map.

use maud::{Markup, html};
use recontour_cam::engagement::Flank;
use recontour_cam::toolpath::weld::Compensation;
use recontour_cutting::{Angles, Process, Table};
use recontour_geometry::Interval;

use crate::html::capitalised;
use crate::plot::{Plot, raster, tenths};

const BLUES: [&str; 8] = ["#eef5fc", "#d7e7f7", "#bcd6f0", "#9cc2e8", "#7babdd", "#5a92cf", "#3e78ba", "#285c9b"];
/// The length of a surface picture along the feed, in multiples of the feed per tooth.
const FEEDS: usize = 8;

fn shade(value: f64, range: Interval) -> usize {
    (((value - range.low) / range.length() * BLUES.len() as f64) as usize).min(BLUES.len() - 1)
}

/// Draws two pictures of a simulated surface: its heights, and the pattern of its negative cuts.
pub fn surface(process: &Process, flank: &Flank) -> Markup {
    let size_px = [440.0, 200.0];
    let draw = |title: String, rows: &[Vec<i32>], band: &dyn Fn(f64) -> Option<usize>| {
        let count = rows.first().map_or(1, Vec::len).max(1);
        let band = |column: usize, row: usize| band(f64::from(*rows[row].get(column % count)?));
        let [x, y] = [FEEDS as f64 * process.feed_per_tooth_mm, (rows.len() / count) as f64 * process.stepover_mm];
        let x = Interval::new(0.0, x);
        let y = Interval::new(0.0, y);
        let titles = ["Along the feed, mm", "Across, mm"];
        let picture = raster(size_px, [FEEDS * count, rows.len()], &BLUES, &band);
        let svg = Plot { size_px, x, y, titles, gap: 0.0, lines: &[] }.over(picture);
        html! { div { p.note { (capitalised(&flank.name)) ": " (title) } (svg) } }
    };
    let [heights, plunging] = [&flank.height_nm, &flank.plunging]
        .map(|rows| Interval::around(rows.iter().flatten().map(|&it| f64::from(it))));
    let steepest = Interval::new(0.0, -plunging.low);
    let topography = format!("the surface, darkest at {:.2} µm above the target", 1e-3 * heights.high);
    let negative =
        format!("negative cuts, darkest at {:.1}° into it; others white", (1e-4 * steepest.high).asin().to_degrees());
    html! {
        div.two {
            (draw(topography, &flank.height_nm, &|height| Some(shade(height, heights))))
            (draw(negative, &flank.plunging, &|part| (part < 0.0).then(|| shade(-part, steepest).max(1))))
        }
    }
}

pub fn table(Compensation { table, start, radius_deg, balance, .. }: &Compensation) -> Markup {
    const SIDE_PX: f64 = 360.0;
    let range = Interval::new(5.0, 65.0);
    let values = Interval::around(table.sgcv.as_flattened().iter().copied());
    let place = |at: Angles| [at.lead - range.low, range.high - at.tilt].map(|angle| angle / range.length() * SIDE_PX);
    let [start_x, start_y] = place(*start);
    let is_shared = balance.side1.angles == balance.side2.angles;
    let marks = [(balance.side2, "2"), (balance.side1, if is_shared { "1,2" } else { "1" })];
    let picture = html! {
        (raster([SIDE_PX; 2], [6, 6], &BLUES[..], &|lead, tilt| Some(shade(table.sgcv[lead][tilt], values))))
        @for at in Table::entries() {
            @let [x, y] = place(at);
            @let class = if shade(table.at(at), values) > 4 { "light" } else { "dark" };
            text class=(class) x=(x) y=(y + 24.0) { (format!("{:.3}", 1e3 * table.at(at))) }
        }
        circle.line.limit cx=(tenths(start_x)) cy=(tenths(start_y)) r=(tenths(radius_deg / range.length() * SIDE_PX)) {}
        @for (side, label) in marks {
            @let [x, y] = place(side.angles);
            circle.chosen cx=(tenths(x)) cy=(tenths(y)) r="11" {}
            text.dark x=(tenths(x)) y=(tenths(y + 4.0)) { (label) }
        }
    };
    let titles = ["Lead, degrees", "Tilt, degrees"];
    Plot { size_px: [SIDE_PX; 2], x: range, y: range, titles, gap: 0.0, lines: &[] }.over(picture)
}
