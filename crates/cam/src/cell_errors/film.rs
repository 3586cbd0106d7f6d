//! Measures the film that a cut leaves on the blade.
//!
//! Coolant makes every surface read higher. On the cut, that would pass for a smaller ball, and the next cut would go
//! too deep all round. The flanks behind the cut show it alone: they must read as they did before. The mean of both is
//! taken, in which a sideways drift cancels.

use recontour_geometry::stats::median;

use super::cut_model::{CutModel, Machined};
use super::observations::Reading;

/// The ranges of the target's `t` that lie on the flanks. A worn nose is too rough to be compared.
const FLANKS_T: [std::ops::Range<f64>; 2] = [0.0..0.2, 0.8..1.0];
/// A place is untouched if the ball was expected to pass this far above it.
const UNTOUCHED_MM: f64 = 0.03;
/// So many points on a flank bring the noise of their median below 0.5 µm.
const FEWEST_POINTS: usize = 500;

/// Returns how much higher the untouched flanks read than in the scan from which `cut` was planned. It is `None` if
/// too little of either is untouched.
pub(super) fn growth_mm(cut: &CutModel, machined: &Machined, readings: &[(usize, Reading)]) -> Option<f64> {
    let mut heights_mm = [Vec::new(), Vec::new()];
    for (_, reading) in readings {
        let foot = cut.foot(reading.point);
        let Some(flank) = FLANKS_T.iter().position(|range| range.contains(&foot.t)) else { continue };
        let Some(stock_mm) = machined.stock_mm(foot) else { continue };
        if machined.at(foot).is_none_or(|spot| spot.cut_mm > stock_mm + UNTOUCHED_MM) {
            heights_mm[flank].push(foot.height_mm - stock_mm);
        }
    }
    let [first, second] = heights_mm.map(|mut heights| median(&mut heights).filter(|_| heights.len() >= FEWEST_POINTS));
    Some(0.5 * (first? + second?))
}
