//! Keeps of a guide what has material to cut, and lifts it over sound material.

use super::guide::Station;
use crate::part::weld::Plunge;
use crate::weld::Restored;

/// Across the passes, the ball's own round makes the run-out, so the lift comes this many times sooner there.
const SOONER: f64 = 5.0;
/// A shorter stretch of sound material is followed at the safe offset, and a longer one is left out.
const BRIDGE: f64 = 12.0;
/// A roughing layer is cut this far round what stands above it.
const AROUND: f64 = 0.6;

/// The runs at one height above the target.
pub fn trim(restored: &Restored, guides: &[Vec<Station>], height: f64) -> Vec<Vec<Station>> {
    let (grid, airfoil, settings) = (restored.blade.grid(), restored.blade.airfoil, &restored.blade.part.file.weld);
    let mut cut = restored.repaired.clone();
    if height > 0.0 {
        cut = grid.grown(&restored.standing.iter().map(|&standing| standing > height).collect::<Vec<bool>>(), AROUND);
    }
    // The ball goes one row past the end face, so that it leaves no rim.
    cut[(grid.rows_on_blade + 1) * grid.columns..].fill(false);
    let distances = grid.distances(&cut, SOONER, 2.0 * settings.plunge_mm + SOONER);
    let placed = |station: &Station| {
        let share = (grid.read(&distances, station.s, station.t) / settings.plunge_mm).min(1.0);
        let rise = if settings.plunge == Plunge::Parabolic { share * share } else { share };
        (Station { lift: height + rise * settings.safe_offset_mm, ..*station }, share < 1.0)
    };
    let way = |stretch: &[(Station, bool)]| {
        let step = |[(a, _), (b, _)]: &[(Station, bool); 2]| (b.s - a.s).hypot(airfoil.arc(b.t) - airfoil.arc(a.t));
        stretch.array_windows().map(step).sum::<f64>()
    };
    let mut runs = Vec::new();
    for guide in guides {
        let stations: Vec<(Station, bool)> = guide.iter().map(placed).collect();
        let stretches: Vec<&[(Station, bool)]> = stations.chunk_by(|a, b| a.1 == b.1).collect();
        let is_left_out =
            |i: usize| !stretches[i][0].1 && (i == 0 || i + 1 == stretches.len() || way(stretches[i]) > BRIDGE);
        let numbers: Vec<usize> = (0..stretches.len()).collect();
        let run =
            |kept: &[usize]| kept.iter().flat_map(|&i| stretches[i]).map(|&(station, _)| station).collect::<Vec<_>>();
        runs.extend(numbers.split(|&i| is_left_out(i)).map(run).filter(|run| run.len() > 1));
    }
    runs
}
