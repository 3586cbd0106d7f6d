//! The sensor's path: views of the edge with the rotary axes fixed in each, and the moves that join them.
//!
//! In every view the linear axes keep the edge at the sensor's reference distance, however it twists.
//! One view looks straight at the edge and one at each flank. More are added, best first, until all that
//! could be cut lies in some view's accurate band and below the incidence limit.
//!
//! Among other airfoils, a view must keep the sensor's body clear of them, and counts only for what they hide neither
//! from the laser nor from the receiver. The edge may then lie towards one end of the laser line, which lifts the body.

use rayon::prelude::*;
use recontour_adaption::part::{EdgePart, Part};
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::Point;
use recontour_geometry::polyline::thin;
use recontour_geometry::{Interval, V2, V3};
use recontour_machine::scan_path::{ScanPath, Subject, View, run_up};
use recontour_machine::sensor::MotionAxis;
use recontour_refusal::Refusal;

use super::orient::Orienter;
use super::sight;
use super::sight::RequiredSpot;
use crate::Setup;

/// The first views aim this far behind the apex of the nominal nose.
const AIM_DEPTH_MM: f64 = 2.5;
/// An edge that faces up to within this many degrees is viewed with no tilt.
const NEARLY_LEVEL_DEG: f64 = 10.0;
const MAX_VIEWS: usize = 12;
/// What a repair of this depth cuts must be in sight. What a more generous limit adds is scanned if it can be.
const USUAL_LOSS_MM: f64 = 1.0;
/// The view from ahead and a view from the side must share this much of the nose's arc, which is two or three of the
/// sensor's points. On a small nose the side views are tilted less for that, but no less than shows the flanks.
const SHARED_ARC_MM: f64 = 0.15;
/// A flank is taken to face this far from straight ahead.
const FLANK_DEG: f64 = 95.0;
/// A view need not show this last length of the blade at either end.
const END_MARGIN_MM: f64 = 1.0;

/// Where in the sensor's field the edge may be put, in the order in which that is tried. Each place is a share of the
/// way from the middle of the laser line to its usable end, and a share of the accurate band behind the reference distance.
const AIMS: [(f64, f64); 5] = [(0.0, 0.0), (7.0 / 15.0, 0.0), (-7.0 / 15.0, 0.0), (0.9, 0.5), (-0.9, 0.5)];
/// Views among other airfoils are tried in steps of this angle, and other views in steps of the second.
const TILT_STEPS_DEG: [f64; 2] = [1.0, 10.0];
const MOST_TILT_DEG: f64 = 110.0;
/// Among other airfoils, a flank may be seen up to this near to the incidence at which the sensor stops measuring.
const INCIDENCE_RESERVE_DEG: f64 = 1.0;

struct ScanPlanner<'a> {
    setup: &'a Setup,
    part: &'a EdgePart,
    stretch: Interval,
    motion: MotionAxis,
}

/// Returns the range of `s` that must be scanned: the part of the edge that is cut, and every zone that has limits.
pub(super) fn stretch(part: &EdgePart) -> Interval {
    let domain = part.nominal.edge.domain();
    // The repaired range is widened for a run-out from 1 mm of depth, and for the tool beyond that.
    let cut = part.repaired.grown(part.file.repair.blend_ratio + part.file.tool.diameter_mm).within(domain);
    let is_limited = |&s: &f64| {
        part.file.zone.iter().any(|zone| zone.has_limits() && zone.span().grown(2.0).contains(part.nominal.span_at(s)))
    };
    Interval::around(domain.stepped(0.5).into_iter().filter(is_limited).chain([cut.low, cut.high]))
}

pub fn plan(setup: &Setup) -> Result<ScanPath, Refusal> {
    match &*setup.part {
        // From the other side of the table the receiver looks the other way along the span, and a hub may not shade it.
        Part::Edge(part) if setup.airfoil.is_some() => {
            plan_edge(setup, part, |orienter| orienter).or_else(|_| plan_edge(setup, part, Orienter::turned_round))
        }
        Part::Edge(part) => plan_edge(setup, part, |orienter| orienter),
        Part::Weld(part) => super::around::plan(setup, &part.airfoil),
    }
}

fn plan_edge<'a>(
    setup: &'a Setup,
    part: &EdgePart,
    side: fn(Orienter<'a>) -> Orienter<'a>,
) -> Result<ScanPath, Refusal> {
    let machine = &setup.machine;
    let edge = &part.nominal.edge;
    let placement = setup.placement.transform();
    let stretch = stretch(part);
    let frames: Vec<_> = stretch.divided(10).into_iter().map(|s| edge.frame(s)).collect();
    let along = placement.direction(frames.iter().map(|frame| frame.along).sum::<V3>().normalize());
    let across = along.cross(&placement.direction(frames.iter().map(|frame| frame.depth).sum())).normalize();
    let direction = |tilt: f64| along.cross(&across) * tilt.to_radians().cos() + across * tilt.to_radians().sin();
    let incidence_deg = machine.scan.max_incidence_deg;
    let meeting_deg = 2.0 * incidence_deg - (SHARED_ARC_MM / edge.scales.low).to_degrees();
    let side_deg = machine.scan.side_view_deg.min(meeting_deg.max(FLANK_DEG - incidence_deg));
    let tilts = [0.0, side_deg, -side_deg];
    let orienter = side(Orienter::new(machine, &tilts.map(direction), along));
    let rotary = |tilt: f64| {
        let rotary = orienter.indexed(direction(tilt));
        Rotary { tilt: if rotary.tilt.abs() < NEARLY_LEVEL_DEG { 0.0 } else { rotary.tilt }, ..rotary }.map(f64::round)
    };
    let seen = machine.kinematics.rotation(rotary(0.0)).inverse() * along;
    let planner = ScanPlanner {
        setup,
        part,
        stretch,
        motion: if seen.x.abs() >= seen.y.abs() { MotionAxis::X } else { MotionAxis::Y },
    };

    let usual = |tilt: f64| planner.nearest_clear(tilt, &rotary);
    let mut views: Vec<View> = tilts.into_iter().map(usual).collect();
    let mut unseen = views.iter().fold(planner.spots(), |spots, view| planner.unseen(view, &spots));
    while !unseen.is_empty() {
        let tilts = Interval::new(-MOST_TILT_DEG, MOST_TILT_DEG).stepped(planner.tilt_step_deg());
        let rotaries = tilts.into_iter().map(rotary).filter(|&at| machine.reaches(at, 0.0));
        let depths = Interval::new(0.0, part.nominal.reach_mm).stepped(AIM_DEPTH_MM);
        let candidates = rotaries.flat_map(|rotary| depths.iter().map(move |&depth_mm| (rotary, depth_mm)));
        let candidates = candidates.collect::<Vec<(Rotary, f64)>>().into_par_iter();
        let candidates = candidates.filter_map(|(rotary, depth_mm)| planner.clear_view(rotary, depth_mm));
        let judged = candidates.map(|view| (planner.unseen(&view, &unseen), view));
        let best = judged
            .collect::<Vec<_>>()
            .into_iter()
            .min_by_key(|(left, view)| (left.len(), view.rotary.tilt.abs() as u32));
        let Some((left, view)) = best.filter(|(left, _)| left.len() < unseen.len() && views.len() < MAX_VIEWS) else {
            // A blade that is worn so deeply that it needs more is refused for the hole in its scan.
            let usual_loss_mm = part.repairable_loss_mm().min(USUAL_LOSS_MM);
            match unseen.iter().find(|spot| spot.depth_mm <= planner.depth_to_see_mm(spot.s, usual_loss_mm)) {
                Some(spot) => {
                    let (span_mm, depth_mm) = (part.nominal.span_at(spot.s), spot.depth_mm);
                    return Err(match setup.airfoil {
                        Some(_) => Refusal::HiddenByNeighbours { span_mm, depth_mm },
                        None => Refusal::OutOfSight { span_mm, depth_mm },
                    });
                }
                None => break,
            }
        };
        views.push(view);
        unseen = left;
    }
    Ok(ScanPath { feed_mm_min: machine.scan.feed_mm_min, views })
}

impl ScanPlanner<'_> {
    fn tilt_step_deg(&self) -> f64 {
        TILT_STEPS_DEG[usize::from(self.setup.airfoil.is_none())]
    }

    /// Returns the view at this tilt, or the nearest towards straight ahead that keeps clear of the other airfoils. If
    /// none does, it returns the wanted one, and verification says what that comes too near to.
    fn nearest_clear(&self, tilt_deg: f64, rotary: &dyn Fn(f64) -> Rotary) -> View {
        let backs_deg = Interval::new(0.0, tilt_deg.abs()).stepped(self.tilt_step_deg()).into_iter();
        let mut rotaries = backs_deg.map(|back_deg| rotary(tilt_deg - back_deg.copysign(tilt_deg)));
        let clear = rotaries.find_map(|rotary| self.clear_view(rotary, AIM_DEPTH_MM));
        clear.unwrap_or_else(|| self.view(rotary(tilt_deg), AIM_DEPTH_MM, V3::zeros()))
    }

    fn clear_view(&self, rotary: Rotary, depth_mm: f64) -> Option<View> {
        let machine = &self.setup.machine;
        let half_width_mm = machine.optics.usable_half_width_mm(0.0);
        let aims = AIMS.map(|(aside, behind)| V3::new(aside * half_width_mm, 0.0, -behind * machine.band_mm));
        let mut views = aims.into_iter().map(|aim| self.view(rotary, depth_mm, aim));
        views.find(|view| sight::is_clear(self.setup, view))
    }

    /// Returns the view that follows the edge at a depth, and has it at `aim` in the sensor's frame.
    fn view(&self, rotary: Rotary, depth: f64, aim: V3) -> View {
        let machine = &self.setup.machine;
        let part = self.part;
        let motion = self.motion;
        let to_machine = self.setup.machine_to_workpiece(rotary).inverse();
        let origin = machine.sensor_pose(rotary, motion).point(Point::new(aim)).coordinates();
        let sweep = motion.sweep(&machine.kinematics, rotary);
        let over = |s: f64, depth: f64| {
            to_machine.point(Point::new(part.nominal.edge.frame(s).place(V2::new(depth, 0.0)))).coordinates() - origin
        };
        let stations = self.stretch.grown(run_up(machine.scan.feed_mm_min)).stepped(1.0);
        let dense: Vec<V3> = stations.into_iter().map(|s| over(s, depth)).collect();
        let ends =
            |depth: f64| Interval::around([part.repaired.low, part.repaired.high].map(|s| sweep.dot(&over(s, depth))));
        let sees = ends(0.0).within(ends(part.nominal.reach_mm)).grown(-3.0 * END_MARGIN_MM);
        let points = thin(&dense, 0.002, |_, _| true).into_iter().map(|i| dense[i]).collect();
        let subject = if aim.x == 0.0 { Subject::LeadingEdge } else { Subject::Other };
        View { rotary, motion, points, sees, subject }
    }

    /// Returns how far back a repair or a gauge reaches at `s`, on a blade that has lost so much chord.
    fn depth_to_see_mm(&self, s: f64, loss_mm: f64) -> f64 {
        let file = &self.part.file;
        let gauge_mm = file.gauges().last().copied().unwrap_or(0.0);
        loss_mm + gauge_mm.max(self.part.nominal.nose_depth(s) + file.repair.transition_mm)
    }

    /// Returns the spots that the scan must show. They cover the nominal surface as far back as a repair or a gauge can
    /// reach, and the blunt front that wear may have left.
    fn spots(&self) -> Vec<RequiredSpot> {
        let nominal = &self.part.nominal;
        let mut spots = Vec::new();
        let mut stretch = self.stretch.grown(-END_MARGIN_MM.min(0.25 * self.stretch.length()));
        if self.setup.airfoil.is_some() {
            stretch = stretch.within(nominal.free.grown(-self.part.file.tool.radius()));
        }
        for s in stretch.divided(24) {
            let frame = nominal.edge.frame(s);
            let outline = nominal.outline(s);
            let deepest = self.depth_to_see_mm(s, self.part.repairable_loss_mm());
            let taus = outline.front(deepest.min(nominal.reach_mm)).stepped(0.15);
            let flanks = taus.into_iter().map(|tau| (outline.at(tau), outline.normal(tau)));
            let fronts = Interval::new(0.0, self.part.repairable_loss_mm()).stepped(1.0).into_iter();
            for (point, normal) in flanks.chain(fronts.map(|depth| (V2::new(depth, 0.0), -V2::x()))) {
                spots.push(RequiredSpot {
                    s,
                    depth_mm: point.x,
                    point: frame.place(point),
                    normal: frame.place(normal) - frame.origin,
                });
            }
        }
        spots
    }

    fn unseen(&self, view: &View, spots: &[RequiredSpot]) -> Vec<RequiredSpot> {
        let machine = &self.setup.machine;
        let usual_deg = machine.scan.max_incidence_deg;
        let steepest_deg = usual_deg.max(machine.mounting.sound_incidence_deg - INCIDENCE_RESERVE_DEG);
        sight::unseen(self.setup, view, spots, if self.setup.airfoil.is_some() { steepest_deg } else { usual_deg })
    }
}

#[cfg(test)]
mod tests {
    use recontour_adaption::testing::Shape;

    use super::*;

    #[test]
    fn every_view_keeps_a_twisted_edge_at_the_reference_distance() {
        let upright = "[placement]\nrotate_deg = [0, -90, 0]\nshift_mm = [0, 0, 60]";
        for (keys, motion) in [("", MotionAxis::X), (upright, MotionAxis::Y)] {
            let setup = Setup::simulated(Shape::THIN.part(keys));
            let path = plan(&setup).unwrap();
            let edge = &setup.part.edge().nominal.edge;
            assert_eq!((path.views[0].motion, path.views.len()), (motion, 3));
            let mounting = setup.machine.mounting.transform(motion);
            let mut looks = Vec::new();
            for view in &path.views {
                let to_workpiece = setup.machine_to_workpiece(view.rotary);
                for spindle in &view.points {
                    let (_, aim) =
                        edge.locate(to_workpiece.point(Point::new(spindle + mounting.shift())).coordinates());
                    assert!((aim - V2::new(AIM_DEPTH_MM, 0.0)).norm() < 0.01);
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

    #[test]
    fn views_are_added_for_a_tight_band_or_incidence_limit() {
        for (band_mm, incidence) in [(1.7, 55.0), (5.0, 28.0)] {
            let mut setup = Setup::simulated(Shape::THIN.part(""));
            (setup.machine.band_mm, setup.machine.scan.max_incidence_deg) = (band_mm, incidence);
            let views = plan(&setup).unwrap().views;
            assert!((4..=8).contains(&views.len()), "{}", views.len());
            // The far end of a flank, worked out from the shape itself.
            let sees = |view: &View, x: f64| {
                let point = Shape::THIN.place(x, V2::new(7.5, 0.66));
                let inside = Shape::THIN.place(x, V2::new(7.55, -0.34));
                let to_machine = setup.machine_to_workpiece(view.rotary).inverse();
                let spindle = to_machine.point(Point::new(point)).coordinates()
                    - setup.machine.mounting.transform(view.motion).shift();
                let [from, to] = *view.points.array_windows().find(|[_, to]| to.x > spindle.x).unwrap();
                let height = spindle.z - from.lerp(&to, (spindle.x - from.x) / (to.x - from.x)).z;
                height.abs() < band_mm
                    && to_machine.direction(point - inside).angle(&V3::z()).to_degrees() < incidence + 1.0
            };
            let is_covered = |views: &[View]| [3.0, 37.0].into_iter().all(|x| views.iter().any(|view| sees(view, x)));
            assert!(!is_covered(&views[..3]) && is_covered(&views), "{band_mm}");
        }
    }

    #[test]
    fn what_no_view_can_show_is_refused() {
        let mut setup =
            Setup::simulated(Shape::THIN.part("[placement]\nrotate_deg = [0, 25, 0]\nshift_mm = [0, 0, 80]"));
        setup.machine.scan.max_incidence_deg = 15.0;
        assert!(matches!(plan(&setup), Err(Refusal::OutOfSight { .. })));
    }
}
