//! The sensor's views all round an airfoil and of its end face, for a weld that may be anywhere on it.
//!
//! Each view runs along the span, and keeps one line of the surface at the reference distance.

use rayon::prelude::*;
use recontour_adaption::part::airfoil::Airfoil;
use recontour_geometry::frames::Point;
use recontour_geometry::polyline::thin;
use recontour_geometry::{Interval, V3, bisect};
use recontour_machine::scan_path::{ScanPath, Subject, View, run_up};
use recontour_machine::sensor::{FINE_HALF_WIDTH_MM, MotionAxis};
use recontour_refusal::Refusal;

use super::orient::{Follower, reachable};
use super::sight;
use super::sight::RequiredSpot;
use crate::Setup;

/// Unless `span_mm` says otherwise, this share of the airfoil next to the root is left out: the clamp hides it.
const HIDDEN_SHARE: f64 = 0.3;
/// A weld may stand this far past the tip.
const OVERHANG_MM: f64 = 2.0;
/// The angles by which views are raised from the surface normal towards the blade's tip. The shallow view shows the
/// flanks, and the steep view shows the end face.
const RAISED_DEG: [f64; 2] = [10.0, 50.0];
/// The stretch of span that a steep view runs over.
const TOP_SPAN_MM: f64 = 6.0;
/// The spacing of the spanwise lines on which candidate views aim. A new line starts after this share of the airfoil's
/// girth, or once the normal has turned by this many degrees.
const LINE_STEP: (f64, f64) = (1.0 / 32.0, 8.0);
/// The most views that may be taken of the flanks. The end face may have as many again.
const MAX_VIEWS: usize = 16;
/// Each required spot must be seen this many degrees inside the incidence limit. That makes the views overlap, so they
/// can be checked against each other.
const OVERLAP_DEG: f64 = 5.0;
/// The least number of flank spots that each view must show, so that it can be checked against the others. A view
/// straight at a thin edge would share no surface with them.
const SHARED: usize = 12;

/// Returns the range of the span parameter `s` that is scanned. It ends at the end face.
pub fn stretch(setup: &Setup, airfoil: &Airfoil) -> Interval {
    let levels = airfoil.levels;
    let sign = airfoil.span.sum();
    let given = setup.part.file().repair.span_mm.map(|ends| Interval::around(ends.map(|end| end * sign)).low);
    Interval::new(
        levels.grown(-TOP_SPAN_MM.min(0.4 * levels.length())).clamp(given.unwrap_or(levels.at(HIDDEN_SHARE))),
        levels.high,
    )
}

pub fn plan(setup: &Setup, airfoil: &Airfoil) -> Result<ScanPath, Refusal> {
    let machine = &setup.machine;
    let surface = &airfoil.chart.surface;
    let stretch = stretch(setup, airfoil);
    let placement = setup.placement.transform();
    let rotary = |t: f64, raised: f64| {
        let s = if raised == RAISED_DEG[0] { stretch.at(0.5) } else { stretch.high };
        let raised = raised.to_radians();
        let normal = surface.tangents(s, t).normal();
        let level = (normal - airfoil.span * normal.dot(&airfoil.span)).normalize();
        let look = placement.direction(level * raised.cos() + airfoil.span * raised.sin());
        reachable(machine, Follower::new(machine).rotary(look)).map(f64::round)
    };
    let seen = machine.kinematics.rotation(rotary(0.25, RAISED_DEG[0])).inverse() * placement.direction(airfoil.span);
    let motion = if seen.x.abs() >= seen.y.abs() { MotionAxis::X } else { MotionAxis::Y };
    let view = |(t, raised): (f64, f64)| {
        let rotary = rotary(t, raised);
        let origin = machine.sensor_pose(rotary, motion).shift();
        let sweep = motion.sweep(&machine.kinematics, rotary);
        let to_machine = setup.machine_to_workpiece(rotary).inverse();
        let scanned =
            if raised == RAISED_DEG[0] { stretch } else { Interval::new(stretch.high - TOP_SPAN_MM, stretch.high) };
        // A steep view runs straight, which keeps the feed steady; the sensor's accurate band takes up the blade's bow.
        // A shallow view follows the bow.
        let [root, tip] =
            [scanned.low, scanned.high].map(|s| to_machine.point(Point::new(surface.at(s, t))).coordinates() - origin);
        let bowed = |s: f64| {
            let straight = root.lerp(&tip, (s - scanned.low) / scanned.length());
            let on = scanned.clamp(s);
            let bow = to_machine.point(Point::new(surface.at(on, t))).coordinates()
                - origin
                - root.lerp(&tip, (on - scanned.low) / scanned.length());
            if raised == RAISED_DEG[0] { straight + bow } else { straight }
        };
        // Seen from above, the end face reaches further than the line that the view aims on, so a steep view runs on.
        let beyond = OVERHANG_MM + if raised == RAISED_DEG[0] { 0.0 } else { 2.0 * TOP_SPAN_MM };
        let run_up = run_up(machine.scan.feed_mm_min) / raised.to_radians().cos();
        let dense: Vec<V3> = Interval::new(scanned.low, scanned.high + beyond)
            .grown(run_up)
            .stepped(1.0)
            .into_iter()
            .map(bowed)
            .collect();
        let sees = Interval::around([root, tip].map(|end| sweep.dot(&end))).grown(-3.0);
        let from_edge = airfoil.arc(t).min(airfoil.girth() - airfoil.arc(t));
        let subject = if raised == RAISED_DEG[0] && from_edge < FINE_HALF_WIDTH_MM {
            Subject::LeadingEdge
        } else {
            Subject::Other
        };
        View {
            rotary,
            motion,
            points: thin(&dense, 1.0, |_, _| true).into_iter().map(|i| dense[i]).collect(),
            sees,
            subject,
        }
    };
    let incidence = machine.scan.max_incidence_deg - OVERLAP_DEG;
    let lines = lines(airfoil, stretch.at(0.5));
    let flanks = flanks(airfoil, stretch);
    let mut views = Vec::new();
    // A steep view does not count for the flanks: a weld would hide its own toe from it.
    for (raised, spots) in RAISED_DEG.into_iter().zip(spots(airfoil, stretch)) {
        let slant = incidence.max(raised + 2.0 * OVERLAP_DEG);
        let shows_flank = |view: &View| flanks.len() - sight::unseen(setup, view, &flanks, slant).len() >= SHARED;
        let mut candidates: Vec<View> = lines.iter().map(|&t| view((t, raised))).collect();
        candidates.retain(|view| machine.reaches(view.rotary, 0.0) && shows_flank(view));
        let out_of_sight =
            |it: RequiredSpot| Refusal::OutOfSight { span_mm: it.s * airfoil.span.sum(), depth_mm: it.depth_mm };
        views.extend(cover(setup, candidates, &spots, incidence).map_err(out_of_sight)?);
    }
    // With the views sorted by their turn, that axis goes round only once.
    views.sort_by(|a, b| a.rotary.turn.total_cmp(&b.rotary.turn));
    Ok(ScanPath { feed_mm_min: machine.scan.feed_mm_min, views })
}

/// Chooses few candidates that together show all spots. It takes the best one each time, and then drops any that the
/// others make redundant. The error is a spot that could not be covered.
fn cover(
    setup: &Setup,
    mut candidates: Vec<View>,
    spots: &[RequiredSpot],
    incidence: f64,
) -> Result<Vec<View>, RequiredSpot> {
    let mut unseen = spots.to_vec();
    let mut views = Vec::new();
    while let Some(&first) = unseen.first() {
        let left: Vec<Vec<RequiredSpot>> =
            candidates.par_iter().map(|view| sight::unseen(setup, view, &unseen, incidence)).collect();
        let best = left.into_iter().enumerate().min_by_key(|(_, left)| left.len());
        let (i, left) = best.filter(|(_, left)| left.len() < unseen.len() && views.len() < MAX_VIEWS).ok_or(first)?;
        views.push(candidates.remove(i));
        unseen = left;
    }
    for i in (0..views.len()).rev() {
        let others = views.iter().enumerate().filter(|&(j, _)| j != i);
        if others.fold(spots.to_vec(), |left, (_, view)| sight::unseen(setup, view, &left, incidence)).is_empty() {
            views.remove(i);
        }
    }
    Ok(views)
}

fn lines(airfoil: &Airfoil, s: f64) -> Vec<f64> {
    let normal = |t: f64| airfoil.chart.surface.tangents(s, t).normal();
    let mut lines = vec![0.0];
    for t in Interval::new(0.0, 1.0).divided(4 * airfoil.columns) {
        let last = lines[lines.len() - 1];
        let is_far = airfoil.arc(t) - airfoil.arc(last) > LINE_STEP.0 * airfoil.girth();
        lines.extend((is_far || normal(t).angle(&normal(last)).to_degrees() > LINE_STEP.1).then_some(t));
    }
    lines
}

fn spot(airfoil: &Airfoil, s: f64, t: f64, is_on_face: bool) -> RequiredSpot {
    let on = airfoil.chart.surface.tangents(s, t);
    let normal = if is_on_face { airfoil.span } else { on.normal() };
    RequiredSpot {
        s,
        depth_mm: airfoil.place(s, t)[1],
        point: on.point + airfoil.span * f64::from(is_on_face) * 0.5,
        normal,
    }
}

/// Returns spots at even distances all round the airfoil, so that hardly any of them lie on an edge.
fn flanks(airfoil: &Airfoil, stretch: Interval) -> Vec<RequiredSpot> {
    let arcs = Interval::new(0.0, airfoil.girth()).grown(-0.5).stepped(1.0);
    let sites = arcs.into_iter().map(|arc| bisect(0.0, 1.0, 1e-4, |t| airfoil.arc(t) >= arc));
    let levels = [stretch.at(0.1), stretch.at(0.5), stretch.high - 0.5 * TOP_SPAN_MM, stretch.high - 1.0];
    sites.flat_map(|t| levels.map(|s| spot(airfoil, s, t, false))).collect()
}

/// Returns the spots that the scan must show: first those on the flanks and edges, then those on the end face.
fn spots(airfoil: &Airfoil, stretch: Interval) -> [Vec<RequiredSpot>; 2] {
    let sites = Interval::new(0.0, 1.0).divided(airfoil.columns / 2);
    let ring = |s: f64, is_on_face: bool| sites.iter().map(move |&t| spot(airfoil, s, t, is_on_face));
    [stretch.divided(8).into_iter().flat_map(|s| ring(s, false)).collect(), ring(stretch.high, true).collect()]
}

#[cfg(test)]
mod tests {
    use recontour_adaption::testing::Vane;

    use super::*;
    use crate::toolpath::scan;

    #[test]
    fn level_views_go_all_round_and_steep_ones_show_the_end() {
        let views = scan::plan(&Setup::simulated(Vane::part("", &[]))).unwrap().views;
        let level: Vec<f64> = views.iter().filter(|it| it.rotary.tilt == 80.0).map(|it| it.rotary.turn).collect();
        let gaps = level.iter().zip(level.iter().cycle().skip(1)).map(|(from, to)| (to - from).rem_euclid(360.0));
        assert!(gaps.clone().all(|gap| gap < 100.0) && gaps.sum::<f64>() == 360.0, "{level:?}");
        assert!(views.iter().any(|view| view.rotary.tilt == 40.0) && views.len() < 12, "{}", views.len());
    }
}
