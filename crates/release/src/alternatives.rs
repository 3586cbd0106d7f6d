//! Looks for another setup where the machine's travel is too short: a turn of the part, another place, another tool.

use nalgebra::Rotation3;
use recontour_cam::Setup;
use recontour_formats::number::rounded;
use recontour_geometry::V3;
use recontour_machine::scene::corners;
use recontour_machine::{FixtureBlock, Placement};
use recontour_refusal::Refusal;

/// The changes of height and of tool length that are tried.
const SHIFTS_MM: [f64; 4] = [50.0, -50.0, 100.0, -100.0];
/// A part that is tipped over starts this far from the table.
const TIPPED_HEIGHT_MM: f64 = 120.0;

/// Adds the first other setup that `works` to a refusal for travel. Any other refusal is returned as it is.
pub fn advise(mut refusal: Refusal, setup: &Setup, works: &dyn Fn(&Setup) -> bool) -> Refusal {
    // The placement of any airfoil but the first is not one that a part file could give.
    let is_as_drawn = setup.airfoil.as_ref().is_none_or(|airfoil| airfoil.number == 1);
    if let (Refusal::OutOfTravel { works: advice, .. }, true) = (&mut refusal, is_as_drawn) {
        tracing::info!("the travel is too short; trying other setups");
        *advice = others(setup).into_iter().find(|(other, _)| works(other)).map(|(_, advice)| advice);
    }
    refusal
}

/// Lists other setups, the easiest change first, each with the words that describe it.
fn others(setup: &Setup) -> Vec<(Setup, String)> {
    let normal = setup.machine.table_normal();
    let mut motions: Vec<(Rotation3<f64>, V3)> = Vec::new();
    motions
        .extend([90.0, 180.0, 270.0].map(|degrees: f64| (Rotation3::new(normal * degrees.to_radians()), V3::zeros())));
    motions.push((Rotation3::identity(), centring(setup, Rotation3::identity(), None)));
    motions.extend(SHIFTS_MM.map(|height_mm| (Rotation3::identity(), normal * height_mm)));
    let mut all: Vec<_> = motions.into_iter().map(|(turn, shift)| moved(setup, turn, shift)).collect();

    let lengths = SHIFTS_MM.map(|change_mm| setup.sheet().listed_length() + change_mm);
    for length_mm in lengths.into_iter().filter(|&length_mm| length_mm > setup.cutter.stickout_mm + 20.0) {
        let mut other = setup.clone();
        other.cutter.length_mm = Some(length_mm);
        all.push((
            other,
            format!("it works with a holder that makes the tool {length_mm} mm long (length_mm in [tool])"),
        ));
    }

    // A fixture cannot be tipped over with its part.
    if setup.fixture.is_empty() {
        let level_axes = (0..3).map(|axis| V3::ith(axis, 1.0)).filter(|axis| axis.dot(&normal).abs() < 0.5);
        for turn in level_axes.flat_map(|axis| [90.0, -90.0].map(|it: f64| Rotation3::new(axis * it.to_radians()))) {
            all.push(moved(setup, turn, centring(setup, turn, Some(TIPPED_HEIGHT_MM))));
        }
    }
    all
}

/// Returns the shift that centres the part on the table after this turn. It keeps the part's height, unless one is
/// given.
fn centring(setup: &Setup, turn: Rotation3<f64>, height_mm: Option<f64>) -> V3 {
    let normal = setup.machine.table_normal();
    let placement = setup.placement.transform();
    let origin = turn * placement.shift();
    let extent = |axis: V3| setup.part.solid().mesh.extent(placement.inverse().direction(turn.inverse() * axis));
    let middle = origin + V3::from_fn(|axis, _| extent(V3::ith(axis, 1.0)).at(0.5));
    let raised = height_mm.map_or(0.0, |height_mm| height_mm - extent(normal).low - origin.dot(&normal));
    (normal * (middle.dot(&normal) + raised) - middle).map(f64::round)
}

/// Turns the part and its fixture about the table's centre, and then shifts them.
fn moved(setup: &Setup, turn: Rotation3<f64>, shift: V3) -> (Setup, String) {
    let [x, y, z] = setup.placement.rotate_deg.map(f64::to_radians);
    let (x, y, z) = (turn * Rotation3::from_euler_angles(x, y, z)).euler_angles();
    let rotate_deg = [x, y, z].map(|angle| rounded(angle.to_degrees()));
    let shift_mm: [f64; 3] = (turn * V3::from(setup.placement.shift_mm) + shift).map(rounded).into();
    let carried = |block: &FixtureBlock| {
        let all = corners(block.min_mm, block.max_mm).map(|corner| turn * corner + shift);
        let low = all.clone().fold(V3::repeat(f64::MAX), |low, corner| low.inf(&corner));
        let high = all.fold(V3::repeat(f64::MIN), |high, corner| high.sup(&corner));
        FixtureBlock { min_mm: low.into(), max_mm: high.into() }
    };
    let fixture: Vec<FixtureBlock> = setup.fixture.iter().map(carried).collect();
    let beside = if fixture.is_empty() { "" } else { ", and the fixture moved with it" };
    let advice =
        format!("it works with rotate_deg = {rotate_deg:?} and shift_mm = {shift_mm:?} in [placement]{beside}");
    (Setup { placement: Placement { rotate_deg, shift_mm }, fixture, ..setup.clone() }, advice)
}
