//! Finds the nose on one section's outline, given only roughly where it faces.
//!
//! From a trial tip, two chords of equal arc run to either side. The arc at which they have closed to
//! 110° is the nose's *scale*: 1.22 radii on a circle. The flanks a few scales further back give the
//! nose's direction, the foremost point in that direction is the next trial tip, and so on.
//! The search starts where the scale is least, since a turbine blade's nose is the corner of a larger bulb.
//! Chords, unlike curvature, are steady on faceted and unevenly sampled outlines.

use recontour_geometry::polyline::Polyline;
use recontour_geometry::{Interval, V3, bisect};

const CLOSED_DEG: f64 = 110.0;
/// On a thick section the flanks are sampled nearer to the tip, as if the scale were this share of the perimeter.
const STOUT_SHARE: f64 = 0.03;
/// The scales that count as a nose, in millimetres.
const SCALES_MM: Interval = Interval::new(0.01, 12.0);
/// The widest angle between the flanks of a nose. Flanks that open wider make a corner, and flanks that close again
/// make a rod.
const WEDGE_DEG: f64 = 88.0;

#[derive(Clone, Copy, Debug)]
pub struct Nose {
    /// The arc length of the tip along the outline. `apex` is the same place as a point.
    pub arc_mm: f64,
    pub apex: V3,
    /// The unit direction from the tip into the blade.
    pub axis: V3,
    pub scale_mm: f64,
    /// How far the outline goes on behind the tip.
    pub depth_mm: f64,
    /// Whether the outline curves at the very tip, which a flat base does not.
    pub is_round: bool,
}

/// Finds the nose that faces roughly towards `facing`. `girth` is the perimeter of a whole section, of which the
/// outline may be only a part.
pub fn find(outline: &Polyline, facing: V3, girth: f64) -> Option<Nose> {
    let (mut arc_mm, least) = tightest(outline, foremost(outline, facing)?, facing)?;
    let mut nose = None;
    let corner = Interval::new(arc_mm, arc_mm).grown(0.3 * least);
    for _ in 0..5 {
        arc_mm = corner.clamp(arc_mm);
        let scale_mm = scale_at(outline, arc_mm)?;
        let run = scale_mm.min(STOUT_SHARE * girth);
        let flank = move |side: f64| {
            Some((outline.at(arc_mm + side * 3.0 * run)? - outline.at(arc_mm + side * 1.5 * run)?).normalize())
        };
        let axis = (flank(1.0)? + flank(-1.0)?).try_normalize(1e-6)?;
        let near = Interval::new(arc_mm - 2.0 * scale_mm, arc_mm + 2.0 * scale_mm).divided(64).into_iter();
        let depths = near.filter_map(|arc_mm| Some((arc_mm, outline.at(arc_mm)?.dot(&axis))));
        let (front, _) = depths.min_by(|a, b| a.1.total_cmp(&b.1))?;
        arc_mm = centred(outline, front, -axis, 0.2 * scale_mm)?;
        let apex = outline.at(arc_mm)?;
        let [left, right] = [outline.at(arc_mm - 0.5 * scale_mm)? - apex, outline.at(arc_mm + 0.5 * scale_mm)? - apex];
        let is_wedge = flank(1.0)?.angle(&flank(-1.0)?) < WEDGE_DEG.to_radians();
        nose = is_wedge.then(|| Nose {
            arc_mm,
            apex,
            axis,
            scale_mm,
            depth_mm: 0.0,
            is_round: left.angle(&right) < 160_f64.to_radians(),
        });
    }
    let nose = nose.filter(|nose| nose.axis.dot(&facing) < 0.0)?;
    Some(Nose {
        depth_mm: Interval::around(outline.corners().map(|(_, point)| (point - nose.apex).dot(&nose.axis))).high,
        ..nose
    })
}

/// Finds the smallest scale near `arc`, on the side towards `facing`. Returns its arc length and that scale.
fn tightest(outline: &Polyline, mut arc: f64, facing: V3) -> Option<(f64, f64)> {
    let mut least = scale_at(outline, arc)?;
    let front = outline.at(arc)?.dot(&facing);
    let lowest = Interval::around(outline.corners().map(|(_, point)| point.dot(&facing))).at(0.5).min(front);
    for _ in 0..2 {
        let near = Interval::new(arc, arc).grown(1.5 * least).divided(12).into_iter();
        let near = near.filter(|&arc| outline.at(arc).is_some_and(|point| point.dot(&facing) >= lowest));
        (arc, least) =
            near.filter_map(|arc| Some((arc, scale_at(outline, arc)?))).min_by(|a, b| a.1.total_cmp(&b.1))?;
    }
    Some((arc, least))
}

/// The arc length of the corner that lies farthest in a direction.
pub fn foremost(outline: &Polyline, direction: V3) -> Option<f64> {
    outline.corners().max_by(|a, b| a.1.dot(&direction).total_cmp(&b.1.dot(&direction))).map(|(arc, _)| arc)
}

/// Returns the arc length halfway between the two places, either side of `arc`, where the outline has fallen back by
/// `depth` against `direction`.
pub fn centred(outline: &Polyline, arc: f64, direction: V3, depth: f64) -> Option<f64> {
    let level = outline.at(arc)?.dot(&direction) - depth;
    let fallen = |side: f64| {
        let below = |run: f64| Some(outline.at(arc + side * run)?.dot(&direction) < level);
        first_run(Interval::new(depth, 0.5 * outline.length()), below)
    };
    Some(arc + 0.5 * (fallen(1.0)? - fallen(-1.0)?))
}

pub fn scale_at(outline: &Polyline, arc: f64) -> Option<f64> {
    let tip = outline.at(arc)?;
    let closed = |run: f64| {
        Some((outline.at(arc + run)? - tip).angle(&(outline.at(arc - run)? - tip)) < CLOSED_DEG.to_radians())
    };
    first_run(SCALES_MM, closed)
}

/// Returns the shortest run in `range` for which `passes` is true. `passes` returns `None` past the outline's end,
/// which ends the search.
fn first_run(range: Interval, passes: impl Fn(f64) -> Option<bool>) -> Option<f64> {
    const GROWTH_RATIO: f64 = 1.2;
    let mut run = range.low;
    while !passes(run)? {
        run *= GROWTH_RATIO;
        if run > range.high {
            return None;
        }
    }
    Some(bisect(run / GROWTH_RATIO, run, 1e-5 * run, |run| passes(run) == Some(true)))
}

#[cfg(test)]
mod tests {
    use nalgebra::Rotation3;
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;
    use crate::testing::Shape;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn the_nose_is_found_however_the_loop_is_turned_and_started(
            radius in 0.09..2.0f64,
            stagger in -1.1..1.1f64,
            start in 0..200usize,
            reversed: bool,
        ) {
            let turn = Rotation3::from_euler_angles(0.0, 0.0, stagger);
            let flat = Shape { radius, ..Shape::THIN }.outline(120);
            let mut points: Vec<V3> = flat.iter().map(|p| turn * V3::new(p.x, p.y, 0.0)).collect();
            points.rotate_left(start);
            if reversed {
                points.reverse();
            }
            let nose = find(&Polyline::new(points, true).unwrap(), -V3::x(), 200.0).unwrap();
            prop_assert!(nose.apex.norm() < 0.02 * radius && nose.axis.angle(&(turn * V3::x())) < 0.01);
            prop_assert!((nose.scale_mm / radius - 1.22).abs() < 0.03);
        }
    }
}
