//! The sensor's two views of the trailing edge, which give the chord.

use recontour_adaption::part::EdgePart;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::frames::Point;
use recontour_geometry::knots::Knots;
use recontour_geometry::polyline::thin;
use recontour_geometry::{Interval, V3};
use recontour_machine::scan_path::{ScanPath, Subject, View, run_up};

use super::orient::Orienter;
use super::scan;
use crate::Setup;

/// Each view is tilted this far from straight behind, so that it shows the edge's end and one flank.
const TILT_DEG: f64 = 50.0;
/// The views aim this far before the edge's end.
const AIM_MM: f64 = 1.0;
/// The cosine of the greatest angle allowed between a pass and its motion axis.
const LEAST_ALIGNMENT_COS: f64 = 0.7;

/// Plans the two views of the trailing edge that follow the views of `path`. Returns `None` if the machine cannot turn
/// the trailing edge to the sensor.
pub fn views(setup: &Setup, part: &EdgePart, path: &ScanPath) -> Option<[View; 2]> {
    let machine = &setup.machine;
    let chords = part.nominal.chords();
    let motion = path.views.first()?.motion;
    let stretch = Interval::around(chords.all().map(|chord| chord.s)).within(scan::stretch(part));
    if stretch.length() < run_up(machine.scan.feed_mm_min) {
        return None;
    }
    let aims = chords.all().map(|chord| (chord.s, chord.rear - chord.tail_direction * AIM_MM));
    let line = Curve::fit(Knots::new(stretch.divided(4)), aims, Smoothing::bending(0.2 * stretch.length()));

    let placement = setup.placement.transform();
    let along = placement.direction(line.at(stretch.high) - line.at(stretch.low)).normalize();
    // Views square to the edge of a twisted blade would look up from the table, so they are square to the span.
    let span = placement.direction(part.nominal.edge.span_axis);
    let across = span.cross(&placement.direction(chords.all().map(|chord| chord.tail_direction).sum())).normalize();
    let looks =
        [TILT_DEG, -TILT_DEG].map(f64::to_radians).map(|tilt| across.cross(&span) * tilt.cos() + across * tilt.sin());
    let orienter = Orienter::new(machine, &looks, along);
    let view = |look: V3| {
        let rotary = orienter.indexed(look).map(f64::round);
        let is_aligned = motion.of(machine.kinematics.rotation(rotary).inverse() * along).abs() > LEAST_ALIGNMENT_COS;
        let to_machine = setup.machine_to_workpiece(rotary).inverse();
        let origin = machine.sensor_pose(rotary, motion).shift();
        let stations = stretch.grown(run_up(machine.scan.feed_mm_min)).stepped(1.0).into_iter();
        let dense: Vec<V3> =
            stations.map(|s| to_machine.point(Point::new(line.at(s))).coordinates() - origin).collect();
        let points = thin(&dense, 0.002, |_, _| true).into_iter().map(|i| dense[i]).collect();
        // A clamp may hide any part of the trailing edge, so `sees` is empty and no gap fails the scan.
        let view = View { rotary, motion, points, sees: Interval::new(0.0, 0.0), subject: Subject::TrailingEdge };
        (is_aligned && machine.reaches(rotary, 0.0)).then_some(view)
    };
    Some([view(looks[0])?, view(looks[1])?])
}
