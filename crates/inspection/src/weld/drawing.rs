//! A welded blade's sections, curvature combs and deviation map.

use recontour_adaption::weld::Restored;
use recontour_adaption::weld::location::END_BAND_MM;
use recontour_adaption::weld::relief::Relief;
use recontour_formats::number::rounded as round;
use recontour_geometry::{Interval, V2, V3, bisect};

use crate::map::Map;
use crate::report::{Section, Series};

/// The length of a tooth of the curvature comb, in millimetres, is this factor times the square root of the curvature.
/// The root lets both the flanks and the edges show.
const TOOTH: f64 = 12.0;
const LONGEST_TOOTH_MM: f64 = 4.0;
/// The map shows this much of the span beside the weld.
const BESIDE_MM: f64 = 8.0;

/// Returns the `s` of the three sections that are drawn: at the seam nearest the root, in the middle of the repair, and
/// at its other end.
pub fn levels(restored: &Restored) -> [f64; 3] {
    let extent = restored.extent();
    [extent.low + END_BAND_MM, extent.at(0.5), extent.high - 1.5 * END_BAND_MM]
}

/// Returns a function that maps a point of the section at `s` to its depth behind the target's leading edge and its
/// distance across the chord, in millimetres.
fn flattened(restored: &Restored, s: f64) -> impl Fn(V3) -> [f64; 2] {
    let [front, back] = [0.0, 0.5].map(|t| restored.target.surface.at(s, t));
    let chord = (back - front).normalize();
    let across = restored.blade.airfoil.span.cross(&chord).normalize();
    move |point: V3| [chord, across].map(|way| round((point - front).dot(&way)))
}

/// Returns the values of `t` that run from the trailing edge round the leading edge and back.
fn sites(restored: &Restored) -> Vec<f64> {
    let columns = restored.blade.airfoil.columns;
    (0..=columns).map(|column| ((column + columns / 2) % columns) as f64 / columns as f64).collect()
}

pub fn outline(restored: &Restored, relief: &Relief, s: f64) -> Series {
    let grid = restored.blade.grid();
    let flatten = flattened(restored, s);
    let height = |t: f64| {
        relief.height(grid.cell(s, t).filter(|&cell| relief.gap(cell) < restored.blade.file.repair.max_gap_mm)?)
    };
    sites(restored).into_iter().filter_map(|t| Some(flatten(restored.target.above(s, t, height(t)?)))).collect()
}

/// Returns the drawn section at `s`, and the curvature comb of its target.
pub fn section(restored: &Restored, s: f64) -> (Section, Series) {
    let airfoil = &restored.blade.airfoil;
    let flatten = flattened(restored, s);
    let sites = sites(restored);
    let curve = restored.target.surface.section(s);
    let tooth = |&t: &f64| {
        let first = curve.derivative(t, 1);
        let on = restored.target.surface.tangents(s, t);
        let curvature = -curve.derivative(t, 2).dot(&on.normal()) / first.norm_squared();
        let length = (TOOTH * curvature.abs().sqrt()).min(LONGEST_TOOTH_MM).copysign(curvature);
        [on.point, on.point + on.normal() * length].map(&flatten)
    };
    let section = Section {
        span_mm: round(airfoil.place(s, 0.0)[0]),
        nose_end_mm: 2.0,
        nominal: sites.iter().map(|&t| flatten(airfoil.chart.surface.at(s, t))).collect(),
        worn: outline(restored, &restored.relief, s),
        target: sites.iter().map(|&t| flatten(curve.at(t))).collect(),
        as_cut: Vec::new(),
    };
    (section, sites.iter().step_by(2).flat_map(tooth).collect())
}

pub fn map(restored: &Restored, relief: &Relief) -> Map {
    const ROWS: u32 = 161;
    let airfoil = &restored.blade.airfoil;
    let grid = restored.blade.grid();
    let levels = restored.extent().grown(BESIDE_MM).within(airfoil.levels);
    let sign = airfoil.span.sum();
    let span = Interval::around([levels.low * sign, levels.high * sign]);
    let around = Interval::new(airfoil.arc(-0.5), airfoil.arc(0.5));
    let middles =
        |range: Interval, count: u32| (0..count).map(move |i| range.at((f64::from(i) + 0.5) / f64::from(count)));
    let sites: Vec<f64> =
        middles(around, ROWS).map(|arc| bisect(-0.5, 0.5, 1e-5, |t| airfoil.arc(t) >= arc).rem_euclid(1.0)).collect();
    let cell = |at: V2| {
        let height = relief
            .height(grid.cell(at.x, at.y).filter(|&cell| relief.gap(cell) < restored.blade.file.repair.max_gap_mm)?)?;
        Some(((1e3 * height).round() as i32, restored.target.above(at.x, at.y, height)))
    };
    let column = |span: f64| sites.iter().map(|&t| cell(V2::new(span * sign, t)).unzip()).unzip();
    let (deviation_um, places) = middles(span, (4.0 * span.length()).ceil().min(240.0) as u32).map(column).unzip();
    Map {
        span_mm: [span.low, span.high].map(round),
        round_mm: [around.low, around.high].map(round),
        sides: [0.75, 0.25].map(|t| airfoil.face(t).name().trim_end_matches(" side").into()),
        deviation_um,
        places,
    }
}
