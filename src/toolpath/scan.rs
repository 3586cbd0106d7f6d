//! The sensor's path: one view straight at the edge and one at each flank, with A and C fixed in each.
//!
//! In every view the linear axes keep the edge at the sensor's reference distance, however it twists.

use super::orient::Orienter;
use crate::acquire::setup::MotionAxis;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::Rotary;
use crate::geometry::polyline::thin;
use crate::geometry::{V2, V3};
use crate::machine::Setup;

/// The sensor aims this far behind the nominal tip, near the middle of what it must see.
const AIM_DEPTH: f64 = 2.5;
/// Seconds of steady feed before and after the blade, which give its first and last profiles their poses.
const RUN_UP: f64 = 0.2;
/// An edge that faces up to within this many degrees is viewed with the table level.
const NEARLY_LEVEL: f64 = 10.0;

pub struct ScanPath {
    pub motion: MotionAxis,
    pub views: Vec<View>,
}

pub struct View {
    pub rotary: Rotary,
    /// The spindle's gauge point, in machine coordinates.
    pub points: Vec<V3>,
}

pub fn plan(setup: &Setup) -> ScanPath {
    let Setup { machine, part, .. } = setup;
    let (edge, placement) = (&part.nominal.edge, setup.placement.transform());
    // Room for a run-out of 1 mm depth, and for the tool beyond it.
    let stretch = part.repaired.grown(part.file.repair.blend_ratio + part.file.tool.diameter_mm).within(edge.domain());
    let frames: Vec<_> = stretch.divided(10).into_iter().map(|s| edge.frame(s)).collect();
    let along = placement.direction(frames.iter().map(|frame| frame.along).sum::<V3>().normalize());
    let across = along.cross(&placement.direction(frames.iter().map(|frame| frame.depth).sum())).normalize();
    let directions = [0.0, 1.0, -1.0].map(|side| {
        let (sin, cos) = (side * machine.scan.side_view_deg).to_radians().sin_cos();
        along.cross(&across) * cos + across * sin
    });

    let orienter = Orienter::new(&directions, along, machine.travel.a());
    let rotaries = directions.map(|direction| {
        let Rotary { a, c } = orienter.indexed(direction);
        Rotary { a: if a.abs() < NEARLY_LEVEL { 0.0 } else { a.round() }, c: c.round() }
    });
    let seen = rotaries[0].rotation().inverse() * along;
    let motion = if seen.x.abs() >= seen.y.abs() { MotionAxis::X } else { MotionAxis::Y };
    let origin = machine.mounting.transform(motion).shift();

    let stations = stretch.grown(2.0 + RUN_UP * machine.scan.feed_mm_min / 60.0).stepped(1.0);
    let view = |rotary: Rotary| {
        let to_machine = setup.machine_to_workpiece(rotary).inverse();
        let aim = |&s: &f64| to_machine.point(Point::new(edge.frame(s).place(V2::new(AIM_DEPTH, 0.0)))).coordinates();
        let dense: Vec<V3> = stations.iter().map(|s| aim(s) - origin).collect();
        View { rotary, points: thin(&dense, 0.002, |_, _| true).into_iter().map(|i| dense[i]).collect() }
    };
    ScanPath { motion, views: rotaries.into_iter().map(view).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Shape;

    #[test]
    fn every_view_keeps_a_twisted_edge_at_the_reference_distance() {
        let upright = "[placement]\nrotate_deg = [0, -90, 0]\nshift_mm = [0, 0, 60]";
        for (keys, motion) in [("", MotionAxis::X), (upright, MotionAxis::Y)] {
            let setup = Shape::THIN.setup(keys);
            let (path, edge) = (plan(&setup), &setup.part.nominal.edge);
            assert_eq!((path.motion, path.views.len()), (motion, 3));
            let mounting = setup.machine.mounting.transform(motion);
            let mut looks = Vec::new();
            for view in &path.views {
                let to_workpiece = setup.machine_to_workpiece(view.rotary);
                for spindle in &view.points {
                    let (_, aim) =
                        edge.locate(to_workpiece.point(Point::new(spindle + mounting.shift())).coordinates());
                    assert!((aim - V2::new(AIM_DEPTH, 0.0)).norm() < 0.01);
                }
                let middle = edge.frame(edge.domain().at(0.5));
                assert!(to_workpiece.direction(mounting.direction(V3::x())).dot(&middle.along).abs() < 0.2);
                looks.push(to_workpiece.direction(V3::z()).dot(&middle.across).asin().to_degrees());
            }
            assert!(
                looks.iter().zip([0.0, 60.0, -60.0]).all(|(look, wanted)| (look - wanted).abs() < 3.0),
                "{looks:?}"
            );
        }
    }
}
