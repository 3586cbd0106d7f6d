//! How far the edge gives way under a unit force across the blade: as a plate behind the edge, and as a beam.

use recontour_adaption::part::EdgePart;
use recontour_adaption::part::clamping::Support;
use recontour_geometry::Interval;

use super::beam::{Beam, POISSON_RATIO};

const STATIONS: usize = 20;
const PLATE_STEPS: usize = 50;
/// The width of plate that carries a point load on its free edge, as a multiple of the distance from the load. With
/// this, an even plate gives way as Timoshenko's solution for a long cantilever plate does.
const SPREAD: f64 = 3.0;

/// Returns the `s` at which the repaired edge is most compliant, and that compliance in mm/N.
pub fn greatest(part: &EdgePart, modulus_n_mm2: f64) -> Option<(f64, f64)> {
    let nominal = &part.nominal;
    let clamping = &part.file.clamping;
    let support = clamping.support.unwrap_or(Support::Root);
    let span = part.file.nominal.span_axis.vector();
    let tip = |s: f64| nominal.edge.frame(s).origin;
    let domain = nominal.edge.domain();
    let levels = Interval::around([domain.low, domain.high].map(|s| tip(s).dot(&span)));
    let beam = (support != Support::Along).then(|| Beam::of(&nominal.solid.mesh, span, levels));

    let at = |s: f64| {
        // Behind the known sections, the blade is taken to be as thick as at their end.
        let thickness_mm =
            |depth_mm: f64| 2.0 * nominal.camber(s, depth_mm.min(nominal.reach_mm).max(nominal.nose_depth(s))).1;
        let as_plate = plate(thickness_mm, clamping.free_depth_mm);
        let as_beam = beam.as_ref().map_or(0.0, |beam| beam.compliance(tip(s), support == Support::Ends));
        (s, (as_plate + as_beam) / modulus_n_mm2)
    };
    let all = part.repaired.within(domain).divided(STATIONS).into_iter().map(at);
    all.filter(|(_, compliance)| compliance.is_normal()).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Returns the compliance at the free edge of a plate with a unit modulus, which is clamped `free_mm` behind that edge.
fn plate(thickness_mm: impl Fn(f64) -> f64, free_mm: f64) -> f64 {
    let step_mm = free_mm / PLATE_STEPS as f64;
    let strip = |index: usize| {
        let depth_mm = (index as f64 + 0.5) * step_mm;
        let rigidity = thickness_mm(depth_mm).powi(3) / (12.0 * (1.0 - POISSON_RATIO * POISSON_RATIO));
        depth_mm * step_mm / (SPREAD * rigidity)
    };
    (0..PLATE_STEPS).map(strip).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_even_plate_gives_way_as_the_known_solution_does() {
        let rigidity = 8.0 / (12.0 * 0.91);
        assert!((super::plate(|_| 2.0, 10.0) / (0.168 * 100.0 / rigidity) - 1.0).abs() < 0.01);
    }
}
