//! Measures how far the cut has bent the blade, from a scan made after the cut.
//!
//! The target is a faired copy of the scan from before the cut. Outside the cut, a later scan's heights above the
//! target are therefore the change in shape.

use std::collections::BTreeMap;

use recontour_geometry::Interval;
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::stats::median;

use super::location::{END_BAND_MM, Touch};
use super::relief::{Relief, ReliefSample};
use super::restored::Restored;
use crate::part::face::Face;

/// The flanks are divided into square tiles of this side. The median over a tile leaves little of the scans' noise.
const TILE_MM: f64 = 3.0;
/// No distortion is reported from fewer tiles than this.
const MIN_TILES: usize = 20;
/// Samples within this distance of the cut are left out.
const BESIDE_MM: f64 = 1.0;

/// Returns the distortion across the blade from peak to valley, in millimetres. A rigid motion and a uniform change of
/// thickness are fitted and removed first. The result is `None` if too little of the flanks can be compared.
pub fn peak_to_valley(restored: &Restored, after: &Relief) -> Option<f64> {
    let grid = restored.blade.grid();
    let airfoil = &restored.blade.airfoil;
    let near = grid.grown(&restored.repaired, BESIDE_MM);
    let mut tiles = BTreeMap::<_, Vec<&ReliefSample>>::new();
    for sample @ &ReliefSample { s, t, .. } in &after.samples {
        let is_compared =
            |cell: usize| !near[cell] && restored.relief.gap(cell) < TILE_MM && s < airfoil.levels.high - END_BAND_MM;
        if matches!(airfoil.face(t), Face::Pressure | Face::Suction) && grid.cell(s, t).is_some_and(is_compared) {
            tiles
                .entry((t < 0.5, (s / TILE_MM).floor() as i32, (airfoil.arc(t) / TILE_MM) as i32))
                .or_default()
                .push(sample);
        }
    }
    let usual = median(&mut tiles.values().map(|it| it.len() as f64).collect::<Vec<_>>())?;
    tiles.retain(|_, samples| samples.len() as f64 >= 0.3 * usual);
    // The unknowns are a rigid step and the change of thickness.
    let mut equations = NormalEquations::<7>::new(1e-5 * tiles.len() as f64);
    let mut observed = Vec::new();
    for (&(is_first, ..), samples) in &tiles {
        let mean =
            |value: fn(&ReliefSample) -> f64| samples.iter().map(|it| value(it)).sum::<f64>() / samples.len() as f64;
        let on = airfoil.chart.surface.tangents(mean(|it| it.s), mean(|it| it.t));
        let touch = Touch { point: on.point, height_mm: 0.0, normal: on.normal(), place: None };
        let row = restored.location.gradient(&touch).push(1.0);
        let height = median(&mut samples.iter().map(|it| it.height_mm).collect::<Vec<f64>>())?;
        equations.observe(row, height, 1.0);
        observed.push((row, height, if is_first { 1.0 } else { -1.0 }));
    }
    let explained = equations.solve()?;
    let across = observed.iter().map(|(row, height, sign)| (height - row.dot(&explained)) * sign);
    (tiles.len() >= MIN_TILES).then(|| Interval::around(across).length())
}
