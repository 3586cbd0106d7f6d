//! Trims a guide to the parts that have material to cut, and lifts the tool over sound material.

use recontour_adaption::part::file::PartFile;
use recontour_adaption::part::weld::Plunge;
use recontour_adaption::weld::Restored;
use recontour_adaption::weld::grid::ROW_MM;
use recontour_cutting::{Angles, Conditions};

use super::guide::GuideStation;

/// The tool lifts off this many times sooner across the passes than along them. Across the passes, the curve of the
/// ball itself makes the run-out.
const SOONER_RATIO: f64 = 5.0;
/// The tool crosses sound material up to this length at the safe offset. A longer stretch is left out of the run.
const BRIDGE_MM: f64 = 12.0;
/// A roughing layer is cut up to this distance round the material that stands above it.
const AROUND_MM: f64 = 0.6;
/// The most material that a run-out may leave, as shares of `max_left_mm`: over an area, and in an isolated speck.
const LEFT: (f64, f64) = (0.5, 0.6);

fn above(restored: &Restored, height: f64) -> Vec<bool> {
    restored.standing.iter().map(|&standing| standing > height).collect()
}

/// Marks the cells of the grid that the finishing pass cuts. The cut runs out where the flutes would only rub, provided
/// that the material left there stays within `LEFT`.
fn finished(restored: &Restored) -> Vec<bool> {
    let grid = restored.blade.grid();
    let PartFile { tool, cutting, .. } = &restored.blade.file;
    let angles = Angles { lead: 0.0, tilt: cutting.inclination_deg };
    let most = LEFT.0 * cutting.max_left();
    let least =
        cutting.process(tool).and_then(|process| Conditions::least_depth(process, angles, tool.min_chip_mm, most));
    // Shrinking the area removes isolated specks, which are the scan's noise.
    let chipped = grid.shrunk(&above(restored, least.unwrap_or(most)), ROW_MM);
    let [chipped, high] = [(chipped, 2.0 * ROW_MM), (above(restored, LEFT.1 * cutting.max_left()), ROW_MM)]
        .map(|(it, by)| grid.grown(&it, by));
    (0..grid.cells()).map(|cell| restored.repaired[cell] && (chipped[cell] || high[cell])).collect()
}

/// Trims the guides to the runs that cut at `height` millimetres above the target. A height of zero gives the finishing
/// runs.
pub fn trim(restored: &Restored, guides: &[Vec<GuideStation>], height: f64) -> Vec<Vec<GuideStation>> {
    let grid = restored.blade.grid();
    let airfoil = &restored.blade.airfoil;
    let settings = &restored.blade.file.weld;
    let mut cut = if height > 0.0 { grid.grown(&above(restored, height), AROUND_MM) } else { finished(restored) };
    // The ball goes one row past the end face, so that it leaves no rim.
    cut[(grid.rows_on_blade + 1) * grid.columns..].fill(false);
    let distances = grid.distances(&cut, SOONER_RATIO, 2.0 * settings.plunge_mm + SOONER_RATIO);
    let placed = |station: &GuideStation| {
        let share = (grid.read(&distances, station.s, station.t) / settings.plunge_mm).min(1.0);
        let rise = if settings.plunge == Plunge::Parabolic { share * share } else { share };
        (GuideStation { lift_mm: height, clear_mm: rise * settings.safe_offset_mm, ..*station }, share < 1.0)
    };
    let way = |stretch: &[(GuideStation, bool)]| {
        let step =
            |[(a, _), (b, _)]: &[(GuideStation, bool); 2]| (b.s - a.s).hypot(airfoil.arc(b.t) - airfoil.arc(a.t));
        stretch.array_windows().map(step).sum::<f64>()
    };
    let mut runs = Vec::new();
    for guide in guides {
        let stations: Vec<(GuideStation, bool)> = guide.iter().map(placed).collect();
        let stretches: Vec<&[(GuideStation, bool)]> = stations.chunk_by(|a, b| a.1 == b.1).collect();
        let is_left_out =
            |i: usize| !stretches[i][0].1 && (i == 0 || i + 1 == stretches.len() || way(stretches[i]) > BRIDGE_MM);
        let numbers: Vec<usize> = (0..stretches.len()).collect();
        let run =
            |kept: &[usize]| kept.iter().flat_map(|&i| stretches[i]).map(|&(station, _)| station).collect::<Vec<_>>();
        runs.extend(numbers.split(|&i| is_left_out(i)).map(run).filter(|run| run.len() > 1));
    }
    runs
}

#[cfg(test)]
mod tests {
    use recontour_adaption::register::Policy;
    use recontour_adaption::testing::Vane;
    use recontour_adaption::weld::Account;
    use recontour_geometry::Interval;

    use super::*;
    use crate::Setup;
    use crate::toolpath::weld::guide;

    const BENT: Vane = Vane { bend: 0.5 };

    #[test]
    fn a_blunter_tool_runs_out_sooner() {
        let fading =
            |z: f64, u: f64| Vane::patch(z, u) + if u.sin() > 0.5 { 0.0025 * (z - 18.0).clamp(0.0, 6.0) } else { 0.0 };
        let lowest = |chip: f64| {
            let region = "[[weld.region]]\nspan_mm = [17.5, 45]\ndepth_mm = [10, 20]";
            let setup = Setup::simulated(Vane::part(
                &format!("{region}\n[tool]\nmin_chip_mm = {chip}\n[cutting]\nmax_left_mm = 0.03"),
                &[],
            ));
            let blade = setup.part.weld();
            let mut scan = BENT.scan(&|z, u| fading(z, u) * f64::from(u.cos().abs() < 0.3));
            let restored = Restored::locate(blade, &mut scan, Policy::Never, &mut Account::default()).unwrap();
            let runs = trim(&restored, &[guide::spiral(&restored, 0.2, setup.part.file().cutting.milling)], 0.0);
            Interval::around(runs.iter().flatten().filter(|it| it.clear_mm == 0.0).map(|it| it.s)).low
        };
        let sharp = lowest(0.002);
        let blunt = lowest(0.003);
        assert!(sharp < 19.5 && (20.5..23.0).contains(&blunt), "{sharp} {blunt}");
    }
}
