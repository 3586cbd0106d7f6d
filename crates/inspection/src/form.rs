//! Nose form: the deviations of a measured nose from the nominal one, after a rigid best fit.

use nalgebra::Rotation2;
use recontour_adaption::edge::nose::designed_turn_rad;
use recontour_adaption::part::EdgePart;
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::{Interval, V2};

use crate::scanned::Scanned;

/// The weight that holds the fit's rotation to the slope that the flanks show. A round nose alone would fit at any
/// angle.
const TURN_STIFFNESS: f64 = 0.5;

/// Returns the lowest and the highest deviation of the nose at `s`, in millimetres, or `None` if the scan misses part
/// of the nose.
pub fn nose_form(part: &EdgePart, scanned: Scanned, s: f64) -> Option<Interval> {
    let Scanned { surface: blade, scale, polish_mm, plan, .. } = scanned;
    let section = blade.section(s);
    let outline = blade.nominal.outline(s);
    let nose = scale * blade.nominal.nose_depth(s) + polish_mm;
    let tip = section.at(0.0);
    let taus = section.front(tip.x + nose).divided(80).into_iter().filter(|&tau| section.at(tau).x <= tip.x + nose);
    let points = taus.map(|tau| section.is_scanned(tau).then(|| section.at(tau) - tip)).collect::<Option<Vec<V2>>>()?;
    let nominal: Vec<(V2, V2)> = outline
        .front(2.0 * nose / scale)
        .divided(400)
        .into_iter()
        .map(|tau| (outline.at(tau) * scale + outline.normal(tau) * polish_mm, outline.normal(tau)))
        .collect();

    // The repair turns the nose with the camber line on purpose, so that turn is no error of form.
    let designed_rad = plan.map_or(0.0, |_| designed_turn_rad(part, s, tip.x));
    let slope = blade.displacement(s, 1.0) - blade.displacement(s, 0.0) + designed_rad;
    let mut shift = outline.at(0.0) - V2::x() * polish_mm;
    let mut turn = -slope;
    let mut deviations = Vec::new();
    for _ in 0..6 {
        // The unknowns are a shift in the section's plane, and a turn.
        let mut equations = NormalEquations::<3>::new(1e-9);
        equations.hold(2, -(turn + slope), TURN_STIFFNESS * nose * nose);
        deviations.clear();
        for &point in &points {
            let turned = Rotation2::new(turn) * point;
            let distance = |on: &&(V2, V2)| (turned + shift - on.0).norm_squared();
            let &(on, outward) = nominal.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            let deviation = (turned + shift - on).dot(&outward);
            let row = outward.push(turned.perp(&outward));
            equations.observe(row, -deviation, 1.0);
            deviations.push(deviation);
        }
        let step = equations.solve()?;
        shift += step.xy();
        turn += step.z;
    }
    Some(Interval::around(deviations))
}
