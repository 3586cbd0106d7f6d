//! Finds at once a blade that the machine cannot reach, however the tool is aimed.

use recontour_adaption::part::Part;
use recontour_geometry::Interval;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::Point;
use recontour_refusal::Refusal;

use crate::Setup;

/// A shorter edge is planned so quickly that its refusal can wait for that, and so name a setup that works.
const LONG_EDGE_MM: f64 = 300.0;
const ANGLE_STEP_DEG: f64 = 2.0;
/// Between two of the angles that are tried, the slides may come nearer to their travel by up to this much.
const SLACK_MM: f64 = 20.0;

/// Refuses a long edge if no angles bring the tool to one of its ends from outside the blade.
pub fn check(setup: &Setup) -> Result<(), Refusal> {
    let Part::Edge(part) = &*setup.part else { return Ok(()) };
    if part.repaired.length() < LONG_EDGE_MM {
        return Ok(());
    }
    let machine = &setup.machine;
    let placement = setup.placement.transform();
    let travel = [machine.travel.x_mm, machine.travel.y_mm, machine.travel.z_mm];
    let angles = Interval::new(-180.0, 180.0).stepped(ANGLE_STEP_DEG);
    let all = angles.iter().flat_map(|&tilt| angles.iter().map(move |&turn| Rotary { tilt, turn }));
    let reached: Vec<Rotary> = all.filter(|&rotary| machine.rotary_ranges()[0].contains(rotary.tilt)).collect();
    for s in [part.repaired.low, part.repaired.high] {
        let frame = part.nominal.edge.frame(s);
        let apex = placement.point(Point::new(frame.origin)).coordinates();
        let facing = placement.direction(-frame.depth);
        // The axis that is furthest outside its travel at these angles, with how far that is and where it stands.
        let worst_axis = |&rotary: &Rotary| {
            let linear = machine.kinematics.reaching(apex, rotary, setup.sheet().tool_length()).linear;
            let outside = |axis: usize| (Interval::new(travel[axis][0], travel[axis][1]).distance(linear[axis]), axis);
            let (outside_mm, axis) = [0, 1, 2].map(outside).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some((outside_mm, axis, linear[axis]))
        };
        let from_outside = reached.iter().filter(|&&rotary| machine.kinematics.tool_axis(rotary).dot(&facing) > 0.0);
        let best = from_outside.filter_map(worst_axis).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, axis, value)) = best.filter(|&(outside_mm, ..)| outside_mm > SLACK_MM) {
            return Err(Refusal::OutOfTravel {
                place: format!("at any angles, the edge at span {:.0} mm", part.nominal.span_at(s)),
                axis: ['X', 'Y', 'Z'][axis],
                value,
                travel: Interval::new(travel[axis][0], travel[axis][1]),
                works: None,
            });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use recontour_adaption::testing::Shape;

    use super::*;

    #[test]
    fn a_long_blade_is_refused_before_any_scan_only_if_no_angles_reach_it() {
        let mut setup = Setup::simulated(Shape { radius: 0.6, span: 320.0 }.part(""));
        assert!(check(&setup).is_ok());
        setup.placement.shift_mm[0] += 700.0;
        let said = check(&setup).unwrap_err().to_string();
        assert!(said.starts_with("at any angles, the edge at span"), "{said}");
    }
}
