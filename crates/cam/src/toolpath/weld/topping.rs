//! Cuts the tip to length: passes along the camber line, side by side, and in layers if need be.

use recontour_adaption::part::cutting::Milling;
use recontour_adaption::weld::Restored;
use recontour_geometry::Interval;
use recontour_machine::Speed;

use crate::Setup;
use crate::toolpath::contact::Contact;
use crate::toolpath::moves::LINK_HEIGHT_MM;

const STEP_MM: f64 = 0.5;
/// The passes reach this far beyond the weld that was measured.
const MARGIN_MM: f64 = 0.4;

/// Plans the passes that cut the tip to length. `coarse` and `fine` are the stepovers of roughing and of finishing, in
/// millimetres.
pub(super) fn plan(setup: &Setup, restored: &Restored, [coarse, fine]: [f64; 2]) -> Vec<Contact> {
    let cap = &restored.cap;
    let file = setup.part.file();
    let mut path = Vec::new();
    let Some(highest) = cap.highest_mm else { return path };
    let radius = file.tool.radius();
    let lean = file.cutting.inclination_deg.to_radians();
    // Each pass starts this far outside the weld, so that the ball meets no material as it comes down.
    let reach = (highest.min(radius) * (2.0 * radius - highest.min(radius))).sqrt() + MARGIN_MM;
    let aim = |c: f64, v: f64, height: f64, speed: Speed| {
        let on = cap.face.surface.tangents(c, v);
        let axis = on.normal() * lean.cos() - on.across.normalize() * lean.sin();
        Contact { point: on.point + on.normal() * height, normal: on.normal(), axis, speed }
    };
    let across = Interval::around(cap.sites.iter().map(|site| site.place.y)).grown(MARGIN_MM);
    let finishing = file.repair.rough_stock_mm.is_none().then_some((0.0, fine));
    for (height, pitch) in super::roughing_layers(restored, highest).map(|it| (it, coarse)).chain(finishing) {
        for v in across.stepped(pitch) {
            let beside = cap.sites.iter().filter(|site| (site.place.y - v).abs() < MARGIN_MM + pitch);
            let along = Interval::around(beside.map(|site| site.place.x));
            if along.length() < 0.0 {
                continue;
            }
            let mut stations = along.grown(reach).stepped(STEP_MM);
            // The passes advance in +v, and climb milling has the uncut material on the feed's right.
            if file.cutting.milling == Milling::Climb {
                stations.reverse();
            }
            let ends = [stations[0], stations[stations.len() - 1]];
            let above = highest + LINK_HEIGHT_MM;
            // The face may be curved, so the way back follows it.
            let back = stations.iter().rev().filter(|_| !path.is_empty()).map(|&c| aim(c, v, above, Speed::Rapid));
            path.extend(back.collect::<Vec<Contact>>());
            path.push(aim(ends[0], v, above, Speed::Rapid));
            path.extend(stations.iter().map(|&c| aim(c, v, height, Speed::Feed)));
            path.push(aim(ends[1], v, above, Speed::Feed));
        }
    }
    path
}
